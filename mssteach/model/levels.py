"""Performance levels are decimal quantities, though they are stored as binary floats.

Two levels are equal when they differ by less than one part in 10¹³ of their size. The
tolerance is relative, so that a change of unit changes no probability.
"""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from mssteach.model.checks import Array, Indices, Mask

TOLERANCE = 1e-13


def threshold(demand: ArrayLike) -> Array:
    """The lowest float that counts as meeting the demand."""
    return np.subtract(demand, TOLERANCE * np.abs(demand))


def meets(levels: ArrayLike, demand: float | None) -> Mask:
    """Which levels meet the demand. No demand means any output at all.

    >>> meets([0.7 + 0.1, 0.79], 0.8).tolist()
    [True, False]
    """
    return np.greater(levels, 0) if demand is None else np.greater_equal(levels, threshold(demand))


def tidy(levels: Array) -> Array:
    """Put levels that rounding has nudged off a short decimal back on it.

    >>> tidy(np.array([0.7 + 0.1, 1 / 3])).tolist()
    [0.8, 0.3333333333333333]
    """
    if (levels == np.rint(levels)).all():
        return levels + 0.0
    digits = 9 - np.floor(np.log10(np.maximum(np.abs(levels), 1e-290)))
    scale = 10.0 ** np.maximum(digits, 0)
    short = np.rint(levels * scale) / scale
    return np.where(np.abs(short - levels) <= TOLERANCE / 10 * np.abs(levels), short, levels) + 0.0


def without_cancellation(outputs: Array, inputs: Array) -> Array:
    """Mend a function's outputs, each from one row of `inputs`, where it subtracted levels.

    A difference carries the rounding error of its largest term, however small it is itself.

    >>> inputs = np.array([[1000.3, 1000.1], [0.3, 0.1]])
    >>> without_cancellation(np.array([1000.3 - 1000.1, 0.3 - 0.1 - 0.2]), inputs).tolist()
    [0.2, 0.0]
    """
    largest = np.maximum(np.abs(inputs).max(axis=1), 1e-290)
    smallest = np.where(inputs != 0, np.abs(inputs), math.inf).min(axis=1)
    scale = 10.0 ** (11 - np.floor(np.log10(largest)))
    short = np.rint(np.clip(outputs, -10 * largest, 10 * largest) * scale) / scale
    # Tiny outputs are real if an input is as tiny, or if all are tiny and have all their digits.
    few_digits = np.frexp(outputs)[0] * 2**12 % 1 == 0
    sizeable = np.abs(outputs).max(initial=0) > 1e-9 * largest
    is_error = (np.abs(short - outputs) <= 1e-15 * largest) & (smallest > 1e-9 * largest)
    return np.where(is_error & (few_digits | sizeable), short, outputs) + 0.0


def distinct(levels: Array) -> tuple[Array, Indices]:
    """The different levels in ascending order, and where each given level is among them."""
    order = np.argsort(levels, kind="stable")
    ascending = levels[order]
    is_new = np.ones(len(levels), dtype=bool)
    is_new[1:] = ascending[:-1] < threshold(ascending[1:])
    places = np.empty(len(levels), dtype=np.intp)
    places[order] = np.cumsum(is_new) - 1
    return tidy(ascending[is_new]), places


def common_step(levels: Array, most_steps: int) -> float | None:
    """The largest step of which every level is a multiple, if `most_steps` reach the highest.

    >>> common_step(np.array([0, 1.5, 2]), 100), common_step(np.array([1, math.pi]), 100)
    (0.5, None)
    """
    top = float(np.abs(levels).max())
    if top == 0:
        return 1.0
    if top < 2**53 and (levels == np.rint(levels)).all():
        step = float(np.gcd.reduce(levels.astype(np.int64)))
        return step if top / step <= most_steps else None
    parts, shares = 1, np.abs(levels) / top
    while (off := np.abs(np.rint(shares * parts) / parts - shares) > TOLERANCE / 10 * shares).any():
        fraction = Fraction(shares[off.argmax()]).limit_denominator(most_steps)
        parts, before = math.lcm(parts, fraction.denominator), parts
        if not before < parts <= most_steps:
            return None
    return top / parts


def ranked(ladders: Sequence[Array]) -> tuple[Array, list[Indices]]:
    """The different levels of several lists together, and where each list's are among them."""
    levels, places = distinct(np.concatenate(ladders))
    ends = itertools.accumulate(map(len, ladders), initial=0)
    return levels, [places[start:end] for start, end in itertools.pairwise(ends)]


def added(first: Array, second: Array) -> Array:
    """The sums of two arrays of levels. A negative level may cancel a positive one exactly."""
    sums = first + second
    return np.where(np.abs(sums) < 1e-15 * np.abs(first), 0.0, sums)
