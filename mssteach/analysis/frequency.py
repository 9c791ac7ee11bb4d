"""How often a system falls below its demand, and how long it stays up or down.

The system fails when one component moves at a moment when that move is critical. So

    f(t) = Σ over components Σ over transitions i → j   pᵢ(t) · rateᵢⱼ · P(i → j is critical)

needs only the components' own chains. Under a lifetime, the flow from i to j takes the place of
pᵢ · rateᵢⱼ, and a coupled group counts as one component. With repair crews for the whole system,
the same flow of probability is read from its lumped chain.

A demand curve repeats, in its order. The system then also fails when the demand rises past it.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mssteach.analysis.average import quickest_change, snapshot
from mssteach.analysis.critical import effects
from mssteach.chains.cycles import with_long_run
from mssteach.chains.group import group_chain
from mssteach.chains.markov import distribution
from mssteach.chains.parts import independent, schedules, source_of
from mssteach.model.blocks import System, checked_system, is_monotone
from mssteach.model.checks import (
    Array,
    InexactError,
    ModelError,
    PerTime,
    advising,
    checked_times,
    shaped_like,
)
from mssteach.model.demand import Demand, checked_demand, coverage, overtaking
from mssteach.model.levels import distinct
from mssteach.model.performance import performance
from mssteach.model.symmetry import groups, scarce
from mssteach.model.workload import admit, simulation_advice


def failure_frequency(
    system: System,
    demand: float | Demand | None,
    t: ArrayLike = math.inf,
    *,
    repair_crews: int | None = None,
) -> PerTime:
    """The expected number of falls below the demand per unit of time, at time `t`.

    >>> from mssteach import Component
    >>> round(failure_frequency(Component("pump", [0, 5], failure=2, repair=8), 5), 6)
    1.6
    """
    system = checked_system(system, "failure_frequency")
    demand, times, crews = checked_demand(demand), checked_times(t), scarce(system, repair_crews)
    with advising(lambda: simulation_advice(system, crews)):
        if (times == math.inf).any() and schedules(system) and not is_monotone(system):
            raise InexactError(
                "There is no exact mean frequency here: a test can lower this system's level, as "
                "when a mended unit takes its place back from a stronger spare."
            )
        parts, queue = independent(system, crews)
        if queue is not None:
            return shaped_like(times, _with_crews(parts, demand, times.ravel(), queue))
        return shaped_like(times, with_long_run(parts, times.ravel(), partial(_of_parts, demand)))


def mean_up_time(
    system: System, demand: float | Demand | None, *, repair_crews: int | None = None
) -> float:
    """The mean length of a spell that meets the demand, in the long run: A / f."""
    return _mean_spell(checked_system(system, "mean_up_time"), demand, repair_crews, is_up=True)


def mean_down_time(
    system: System, demand: float | Demand | None, *, repair_crews: int | None = None
) -> float:
    """The mean length of a spell below the demand, in the long run: (1 − A) / f."""
    return _mean_spell(checked_system(system, "mean_down_time"), demand, repair_crews, is_up=False)


def _mean_spell(
    system: System, demand: float | Demand | None, crews: int | None, *, is_up: bool
) -> float:
    def share(t: float) -> float:
        ugf = snapshot(system, t, crews)
        return ugf.availability(demand) if is_up else ugf.unavailability(demand)

    frequency = failure_frequency(system, demand, repair_crews=crews)
    if (in_the_end := share(math.inf)) > 0:
        return in_the_end / frequency if frequency else math.inf
    if share(0) > 0 or share(quickest_change(system)) > 0:
        ending, remedy = "below", "Give it repair rates, or use mean_time_to_failure."
        if not is_up:
            ending, remedy = "at or above", "Check its failure rates and the demand."
        raise ModelError(
            f"This system ends {ending} the demand for good, so it has no long run of "
            f"{'up' if is_up else 'down'} times to average. {remedy}"
        )
    return 0.0


def _of_parts(demand: float | Demand | None, system: System, times: Array) -> Array:
    frequency = np.zeros(len(times))
    if not len(times):
        return frequency
    for effect in effects(system, demand, times):
        part = effect.components[0]
        if source := source_of(part):
            flows = source.flows(times)
        else:
            flows = {(i, j): effect.probabilities[:, i] * rate for (i, j), rate in part.transitions}
        for move, flow in flows.items():  # At time 0 a hazard may be infinite.
            frequency += (
                len(effect.components) * effect.harm[move] * np.where(effect.harm[move], flow, 0)
            )
    if isinstance(demand, Demand):
        ugf = snapshot(system, times, None)
        frequency += ugf.probabilities @ overtaking(ugf.levels, demand)
    return frequency


def _with_crews(system: System, demand: float | Demand | None, times: Array, crews: int) -> Array:
    admit(system, times, "lumped", crews)
    chain = group_chain(groups(system, crews), crews)
    levels, moves = performance(system, chain.states.level_of), chain.rates.tocoo()
    short = coverage(levels, demand)[1]
    flows = moves.data * np.maximum(short[moves.col] - short[moves.row], 0)
    rises = overtaking(levels, demand) if isinstance(demand, Demand) else 0.0
    falls, kinds = distinct(np.bincount(moves.row, flows, len(levels)) + rises)  # From each state.
    return distribution(chain.rates, chain.initial, times, kinds) @ falls
