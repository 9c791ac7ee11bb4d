"""Availability and unavailability throughout an interval (Natvig, Definition 7), exactly.

The components are independent, so their states at the start come from their own chains, and
even a very late start costs next to nothing. From there on it is a question for `survival`.
"""

import math
from collections.abc import Sized

import numpy as np
from numpy.typing import ArrayLike

from mssteach.analysis.survival import survival
from mssteach.model.blocks import System, checked_system, is_plain
from mssteach.model.checks import (
    Array,
    ModelError,
    PerTime,
    advising,
    checked_times,
    is_list,
    quoted,
    shaped_like,
)
from mssteach.model.demand import constant_demand

Interval = tuple[float, ArrayLike]


def interval_availability(system: System, level: float, interval: Interval) -> PerTime:
    """The probability that the system is at or above `level` at every moment of the interval.

    `interval` is `(start, end)`. The end may be `math.inf`, or an array, which gives an array.
    For an interval in the steady state, give a late start: an infinite one leaves no length.

    >>> from mssteach import Component
    >>> pump = Component("pump", [0, 5], failure=1, repair=9)
    >>> round(interval_availability(pump, 5, (0, 2)), 6), round(math.exp(-2), 6)
    (0.135335, 0.135335)
    """
    return _throughout("availability", system, level, interval)


def interval_unavailability(system: System, level: float, interval: Interval) -> PerTime:
    """The probability that the system is below `level` at every moment of the interval.

    This is not one minus the availability: a system that crosses the level counts for neither.
    """
    return _throughout("unavailability", system, level, interval)


def checked_interval(interval: object) -> tuple[float, Array]:
    """The start, and the end or ends in the shape given."""
    if not is_list(interval) or not isinstance(interval, Sized) or len(interval) != 2:
        raise ModelError(
            f"The interval is {quoted(interval)}. Give its start and its end, like (0, 10), "
            "or (5, 5) for a single moment."
        )
    start, ends = map(checked_times, interval)
    if start.ndim:
        raise ModelError("The interval has several starts. Give one; only the end may be a list.")
    if (ends < start).any():
        raise ModelError(
            f"The interval ends at {ends.min():g}, before its start at {start:g}. "
            "Give (start, end), not (start, length)."
        )
    return float(start), ends


def _throughout(index: str, system: System, level: float, interval: Interval) -> PerTime:
    system, demand = checked_system(system, f"interval_{index}"), constant_demand(level)
    start, ends = checked_interval(interval)
    lengths = np.zeros(ends.size) if start == math.inf else ends.ravel() - start
    runs = "count the runs that stay among simulate(system, end).paths(1000)."
    with advising(
        f"{index}_bounds brackets the answer if the system is monotone and has few minimal paths "
        f"or cuts. Otherwise {runs}"
        if is_plain(system)
        else f"For an estimate, {runs}"
    ):
        curve = survival(system, demand, None, index == "availability", start)
        return shaped_like(ends, curve(lengths)[0])
