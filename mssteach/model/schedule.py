"""When a component is proof tested."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mssteach import limits
from mssteach.model.checks import Array, check_limit

SLACK = 1e-13  # So that the third test, 0.1 apart, has been made at time 0.3.


@dataclass(frozen=True)
class Schedule:
    """A test at `first`, and then one each `every`. Without `first`, one interval from 0."""

    every: float
    first: float | None = None

    @property
    def start(self) -> float:
        return self.every if self.first is None else self.first

    def made(self, times: Array) -> Array:
        """How many tests have been made by each time, one at that very time included."""
        return np.maximum(np.floor((times * (1 + SLACK) - self.start) / self.every) + 1, 0)

    def time_of(self, earlier: Array) -> Array:
        """When the test is that comes after so many."""
        return self.start + earlier * self.every

    def between(self, start: float, end: float) -> Array:
        """The times of the tests from `start` to `end`."""
        low, high = max(math.ceil((start - self.start) / self.every), 0), self.made(np.array(end))
        what = f"A test every {self.every:g}, up to time {end:g}, makes {{}} tests"
        check_limit(float(high - low), limits.PROOF_TESTS, what, "Ask for a shorter time.")
        return self.time_of(np.arange(low, float(high)))


class Cycle(NamedTuple):
    """From `start` on, some tests repeat after this `length`, and a cycle has so many."""

    start: float
    length: float
    tests: float


def cycle(schedules: Iterable[Schedule]) -> Cycle:
    """When all these tests fall in the same pattern again.

    >>> cycle([Schedule(0.2), Schedule(0.3, first=0.1)])
    Cycle(start=0.2, length=0.6, tests=5.0)
    """
    schedules = set(schedules)
    longest = max(schedule.every for schedule in schedules)
    ratios = [longest / schedule.every for schedule in schedules]
    fractions = [Fraction(ratio).limit_denominator(10**6) for ratio in ratios]
    rounds = min(math.lcm(*(fraction.denominator for fraction in fractions)), 10**15)
    if any(abs(x / ratio - 1) > 1e-14 for x, ratio in zip(fractions, ratios, strict=True)):
        rounds = 10**15  # They never do.
    start = max(schedule.start for schedule in schedules)
    return Cycle(start, rounds * longest, float(rounds * sum(fractions)))
