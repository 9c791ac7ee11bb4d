"""The time until a system first falls below its demand. `survival.py` has the method."""

import math
from functools import partial, reduce

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mssteach import limits
from mssteach.analysis.average import GAUSS, LOBATTO, integral, precision, quickest_change
from mssteach.analysis.survival import (
    foregone,
    never_recovers,
    stages,
    stopped_chain,
    stopped_parts,
    survival,
)
from mssteach.chains import evolution, renewal
from mssteach.chains.parts import independent, schedules
from mssteach.chains.passage import mean_time_inside
from mssteach.chains.periodic import as_constant_rates
from mssteach.chains.stopped import in_series
from mssteach.model.blocks import System, checked_system, is_plain
from mssteach.model.checks import (
    Array,
    ModelError,
    PerTime,
    advising,
    checked_times,
    number,
    shaped_like,
)
from mssteach.model.component import varying
from mssteach.model.demand import constant_demand
from mssteach.model.lifetimes import Ageing
from mssteach.model.schedule import cycle
from mssteach.model.symmetry import scarce
from mssteach.model.workload import lumped_states, simulation_advice

SMALL_CHAIN = 500
NEVER = 1e280  # A time beyond this counts as infinite.


def reliability(
    system: System, demand: float | None, t: ArrayLike, *, repair_crews: int | None = None
) -> PerTime:
    """R(t): the probability that the system meets the demand without a break from 0 to `t`.

    >>> from mssteach import Component
    >>> round(reliability(Component("pump", [0, 5], failure=2, repair=8), 5, 0.5), 6)
    0.367879
    """
    return _by_time(0, checked_system(system, "reliability"), demand, t, repair_crews)


def unreliability(
    system: System, demand: float | None, t: ArrayLike, *, repair_crews: int | None = None
) -> PerTime:
    """1 − R(t), summed from its own terms, so that a chance of 1e-20 survives.

    >>> from mssteach import Component
    >>> f"{unreliability(Component('seal', failure=1e-20), 1, 2):.6g}"
    '2e-20'
    """
    return _by_time(1, checked_system(system, "unreliability"), demand, t, repair_crews)


def design_life(
    system: System, demand: float | None, reliability: float, *, repair_crews: int | None = None
) -> float:
    """The time at which R(t) falls to `reliability`.

    It is 0 if R(0) is no higher than that, and infinite if R(t) never gets there.

    >>> from mssteach import Component
    >>> round(design_life(Component("lamp", mttf=1000), 1, 0.9), 4)
    105.3605
    """
    from scipy.optimize import brentq

    system, demand = checked_system(system, "design_life"), constant_demand(demand)
    goal, crews = number(reliability, "The reliability"), scarce(system, repair_crews)
    if goal > 1:
        raise ModelError(f"The reliability is {goal:g}. Give one from 0 to 1, like 0.9.")
    with advising(partial(_way_forward, system, demand, crews)):
        curve = survival(system, demand, crews)

        def margin(t: float) -> float:
            """How far R(t) is above the goal, judged by the smaller of it and 1 − R(t)."""
            stay, leave = curve(np.array([t]))
            return stay[0] - goal if goal < 0.5 else (1 - goal) - leave[0]

        if margin(0) <= 0:
            return 0.0
        low, high = 0.0, quickest_change(system)
        while high < NEVER and margin(high) >= 0:
            if low == 0 and _has_an_end(system) and margin(math.inf) >= 0:
                return math.inf
            low, high = high, 4 * high
        if high >= NEVER:
            return math.inf
        return brentq(margin, low, high, xtol=1e-300, rtol=1e-13, maxiter=500)


def mean_time_to_failure(
    system: System, demand: float | None, *, repair_crews: int | None = None
) -> float:
    """The mean time until the first fall below the demand: the area under R(t).

    It is 0 for a system that starts below the demand, and infinite if it may never fall.

    >>> from mssteach import Component, parallel
    >>> pair = parallel(Component("pump", [0, 5], failure=2, repair=8).copies(2))
    >>> round(mean_time_to_failure(pair, 5), 6)
    1.75
    """
    system, demand = checked_system(system, "mean_time_to_failure"), constant_demand(demand)
    crews = scarce(system, repair_crews)
    with advising(partial(_way_forward, system, demand, crews)):
        if not is_plain(system):
            return _mean_of_parts(system, demand, crews)
        if crews is None and lumped_states(system, None) > SMALL_CHAIN:
            parts = stages(system)
            if never_recovers(system) or (parts[1:] and all(_is_quick(p, demand) for p in parts)):
                return _area(system, demand)
        if (ending := foregone(system, demand)) is not None:
            return math.inf if ending else 0.0
        chain = stopped_chain(system, demand, crews)
        return mean_time_inside(chain.rates, chain.initial)


def _by_time(side: int, system: System, demand: object, t: ArrayLike, crews: object) -> PerTime:
    level, times, few = constant_demand(demand), checked_times(t), scarce(system, crews)
    with advising(partial(_way_forward, system, level, few)):
        return shaped_like(times, survival(system, level, few)(times.ravel())[side])


def _mean_of_parts(system: System, demand: float | None, crews: int | None) -> float:
    """With lifetimes, couplings or tests."""
    if never_recovers(system):
        return _area(system, demand)
    parts = independent(system, crews)[0]
    each = stages(parts)
    if any(map(varying, system.components)):
        if each[1:] or never_recovers(parts) or foregone(parts, demand) is not None:
            return _area(system, demand, crews)
    elif each[1:] and not schedules(parts):
        return _area(parts, demand)
    process = reduce(in_series, (stopped_parts(stage, demand) for stage in each))
    if process.clocks:  # The mean depends only on the mean stays, if each starts afresh.
        if evolution.method(process) is not renewal:
            return _area(system, demand, crews)
        return mean_time_inside(sparse.csr_array(renewal.long_run(process)[1]), process.initial)
    if not process.tests:
        return mean_time_inside(process.rates, process.initial)
    before, rates, initial = as_constant_rates(process)
    return float(before) + mean_time_inside(rates, initial)


def _has_an_end(system: System) -> bool:
    """Whether R(∞) is known. Under ageing, or tests that never repeat, R(t) must be followed."""
    if (plans := schedules(system)) and cycle(plans).tests > limits.PROOF_TESTS:
        return False
    lives = (life for part in system.components for life in varying(part).values())
    return not any(isinstance(life, Ageing) for life in lives)


def _is_quick(stage: System, demand: float | None) -> bool:
    """Whether its R(t) costs little at any time, however late."""
    if never_recovers(stage) or lumped_states(stage, None) <= SMALL_CHAIN:
        return True
    is_certain = foregone(stage, demand) is not None
    return is_certain or len(stopped_chain(stage, demand, None).initial) <= SMALL_CHAIN


def _area(system: System, demand: float | None, crews: int | None = None) -> float:
    chances, is_exact = survival(system, demand, crews), not any(map(varying, system.components))

    def curve(times: Array) -> Array:
        return chances(times.ravel())[0].reshape(times.shape)

    if _has_an_end(system) and curve(np.array([math.inf])) > 0:
        return math.inf
    if curve(np.zeros(1)) == 0:
        return 0.0
    end = scale = quickest_change(system)
    least = 0.0  # The area is at least t·R(t), for any t.
    while (left := float(curve(np.array([end]))[0])) > (
        1e-250 if is_exact else 1e-11 * least / end
    ):
        least = max(least, end * left)
        if (end := (256 if is_exact else 4) * end) > NEVER:
            return math.inf
    return integral(curve, 0, end, scale, (), precision(system), GAUSS if is_exact else LOBATTO)


def _way_forward(system: System, demand: float | None, crews: int | None) -> str:
    estimate = simulation_advice(system, crews, f"horizon, until_failure=True, demand={demand}")
    if crews is not None:
        return estimate
    return (
        f"{estimate} If failures are rare, failure_frequency and mean_up_time are close to the "
        "rate and the mean time, and need only the components' own chains."
    )
