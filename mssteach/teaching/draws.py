"""Each student's own numbers.

The n-th draw is the SHA-256 hash of a key and n, scaled with exact arithmetic. So it does not
depend on the machine, nor on any library's random generator.
"""

import hashlib
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import TypeVar

from mssteach import limits
from mssteach.model.checks import ModelError, check_limit, is_list, number, quoted, whole_number

Item = TypeVar("Item")


class UnsuitableDraw(Exception):
    """The numbers drawn fail the exercise's own condition, so others are drawn."""


class Draw:
    """The source of an exercise's numbers.

    >>> draw = Draw("example")
    >>> draw.integer(1, 6), draw.number(0.5, 2.5), draw.choice(["pump", "valve"])
    (4, 0.5, 'pump')
    """

    def __init__(self, key: str) -> None:
        self._key, self._count = key, 0

    def integer(self, low: int, high: int, step: int = 1) -> int:
        """One of low, low + step, ... up to and including high."""
        low = whole_number(low, "draw.integer: the lowest value", 0)
        high = whole_number(high, "draw.integer: the highest value", low)
        step = whole_number(step, "draw.integer: the step", 1)
        return low + step * self._below((high - low) // step + 1)

    def number(self, low: float, high: float, step: float | None = None) -> float:
        """The same with decimals. The default step gives from 10 to 100 short decimals."""
        first, last = (_decimal(end, "draw.number: an end of the range") for end in (low, high))
        if last < first or step == 0:
            raise ModelError(
                f"draw.number cannot go from {low} to {high} in steps of {step}. "
                "Give the lower end first, and a step above 0."
            )
        if step is None:
            step = float(f"1e{(last - first).adjusted() - 1}")
        size = Fraction(_decimal(step, "draw.number: the step"))
        steps = (Fraction(last) - Fraction(first)) // size
        return float(Fraction(first) + size * self._below(steps + 1))

    def choice(self, items: Iterable[Item]) -> Item:
        """One of the items."""
        return self.sample(items, 1)[0]

    def sample(self, items: Iterable[Item], count: int) -> list[Item]:
        """So many different items, in random order."""
        pool = _in_order(items)
        count = whole_number(count, "draw: the number of items to take", 0, len(pool))
        return [pool.pop(self._below(len(pool))) for _ in range(count)]

    def shuffled(self, items: Iterable[Item]) -> list[Item]:
        """All the items, in random order."""
        pool = _in_order(items)
        return self.sample(pool, len(pool))

    def probabilities(self, count: int, step: float = 0.05) -> list[float]:
        """Ascending multiples of `step`, none of them 0, that sum to 1."""
        size = _decimal(step, "draw.probabilities: the step")
        if not size or (1 / Fraction(size)).denominator != 1:
            raise ModelError(f"Steps of {step} do not add up to 1. Give a step like 0.05 or 0.01.")
        parts = int(1 / Fraction(size))
        check_limit(
            parts, limits.PROBABILITY_STEPS, "That step makes {} parts of 1", "Give a larger step."
        )
        count = whole_number(count, "draw.probabilities: the count", 1, parts)
        cuts = [0, *sorted(self.sample(range(1, parts), count - 1)), parts]
        return sorted((right - left) / parts for left, right in pairwise(cuts))

    def require(self, condition: object) -> None:
        """Start the exercise again with other numbers, unless the condition holds."""
        if not condition:
            raise UnsuitableDraw

    def _below(self, count: int) -> int:
        self._count += 1
        text = f"{self._key}\n{self._count}".encode(errors="backslashreplace")
        return int.from_bytes(hashlib.sha256(text).digest(), "big") % count


def _decimal(value: float, what: str) -> Decimal:
    return Decimal(repr(number(value, what)))


def _in_order(items: Iterable[Item]) -> list[Item]:
    """A set's order changes from run to run, so only lists will do."""
    if not is_list(items) or not (pool := list(items)):
        raise ModelError(f"Cannot draw from {quoted(items)}. Give a list of one or more items.")
    return pool
