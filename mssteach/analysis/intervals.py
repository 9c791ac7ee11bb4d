"""Availability and unavailability throughout an interval (Natvig, Definition 7), exactly.

To stay in a set of states is never to leave it. So follow the direct model to the start of the
interval, make every state outside the set absorbing, and see what is left inside at the end.
"""

import math
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from mssteach import limits
from mssteach.chains.markov import distribution
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import Array, ModelError, check_limit, checked_times, quoted
from mssteach.model.demand import constant_demand
from mssteach.model.levels import meets
from mssteach.model.performance import joint_levels
from mssteach.solver import direct
from mssteach.solver.combined import state_probabilities

Interval = tuple[float, ArrayLike]


def interval_availability(system: System, level: float, interval: Interval) -> Any:
    """The probability that the system is at or above `level` at every moment of the interval.

    `interval` is `(start, end)`. The end may be `math.inf`, or an array, which gives an array.

    >>> from mssteach import Component
    >>> pump = Component("pump", [0, 5], failure=1, repair=9)
    >>> round(interval_availability(pump, 5, (0, 2)), 6), round(math.exp(-2), 6)
    (0.135335, 0.135335)
    """
    return _throughout("availability", system, level, interval)


def interval_unavailability(system: System, level: float, interval: Interval) -> Any:
    """The probability that the system is below `level` at every moment of the interval.

    This is not one minus the availability: a system that crosses the level counts for neither.
    """
    return _throughout("unavailability", system, level, interval)


def stay_and_leave(
    rates: Any, initial: Array, inside: NDArray[np.bool_], start: float, ends: Array
) -> tuple[Array, Array]:
    """For each of a flat array of ends, the chance that a chain is `inside` from start to end.

    The second array is the chance that it is not. Each keeps its own relative accuracy.
    """
    if start > 0:
        initial = distribution(rates, initial, np.array([start]))[0]
    kept, others = np.flatnonzero(inside), np.flatnonzero(~inside)
    if not len(others) or not initial[kept].any():
        stay = np.full(len(ends), float(inside.all()))
        return stay, 1 - stay
    # The states outside become one absorbing state, the last.
    rows, size = rates[kept], len(kept) + 1
    leaks = np.asarray(rows[:, others].sum(axis=1)).reshape(-1, 1)
    if sparse.issparse(rates):
        chain = sparse.csr_array(sparse.hstack([rows[:, kept], sparse.csr_array(leaks)]))
        chain.resize(size, size)
    else:
        chain = np.vstack([np.hstack([rows[:, kept], leaks]), np.zeros(size)])
    initial = np.append(initial[kept], initial[others].sum())
    lengths = np.zeros(len(ends)) if start == math.inf else ends - start
    doomed = lengths == math.inf
    if doomed.any():  # If every state leads outside, an endless stay needs no solving.
        backwards = sparse.csr_array(chain.T > 0)
        doomed &= len(breadth_first_order(backwards, size - 1, return_predecessors=False)) == size
    result = np.tile([0.0, 1.0], (len(ends), 1))
    result[~doomed] = distribution(chain, initial, lengths[~doomed], np.arange(size) // (size - 1))
    return result[:, 0], result[:, 1]


def checked_interval(interval: Any) -> tuple[float, Array]:
    """The start, and the end or ends in the shape given."""
    is_array = isinstance(interval, np.ndarray) and interval.ndim > 0
    if not (is_array or isinstance(interval, tuple | list)) or len(interval) != 2:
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


def shaped_like(ends: Array, values: Array) -> Any:
    """A float for one end, and otherwise an array shaped like the ends."""
    return values.reshape(ends.shape) if ends.ndim else float(values[0])


def _throughout(index: str, system: System, level: float, interval: Interval) -> Any:
    system, demand = checked_system(system, f"interval_{index}"), constant_demand(level)
    start, ends = checked_interval(interval)
    advice = f"{index}_bounds brackets the answer from the components alone."
    states = direct.state_count(system)
    check_limit(states, limits.CHAIN_STATES, "The exact answer needs a chain of {} states", advice)
    rates, _ = direct.joint_chain(system)
    inside = meets(joint_levels(system), demand) == (index == "availability")
    # The components are independent, so even a very late start costs next to nothing.
    starts = [state_probabilities(part, np.array([start]))[0] for part in system.components]
    at_start = reduce(lambda first, second: np.outer(first, second).ravel(), starts)
    lengths = np.zeros(ends.size) if start == math.inf else ends.ravel() - start
    return shaped_like(ends, stay_and_leave(rates, at_start, inside, 0, lengths)[0])
