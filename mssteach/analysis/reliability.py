"""The time until a system first falls below its demand.

Components may fail and be repaired meanwhile, so this asks about whole paths, and a product of
the components' probabilities cannot answer it. It takes the system's own chain, stopped at the
first fall. Three things keep that chain small, or spare it:

- interchangeable components are counted, not named;
- independent blocks in series must each hold, so their reliabilities multiply;
- without repair a monotone system never recovers, so R(t) = A(t, w).
"""

import math
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from mssteach import limits
from mssteach.analysis.average import integral, quickest_change
from mssteach.analysis.critical import is_monotone
from mssteach.analysis.intervals import shaped_like, stay_and_leave
from mssteach.chains import counts
from mssteach.chains.passage import mean_time_inside
from mssteach.model.blocks import Block, System, checked_system
from mssteach.model.checks import Array, check_limit, checked_crews, checked_times
from mssteach.model.component import Component, behaviour
from mssteach.model.demand import constant_demand
from mssteach.model.levels import meets
from mssteach.model.performance import joint_levels, joint_states, performance
from mssteach.progress import report
from mssteach.solver import direct
from mssteach.solver.methods import solve

SMALL_CHAIN = 500


def reliability(
    system: System, demand: float | None, t: ArrayLike, *, repair_crews: int | None = None
) -> Any:
    """R(t): the probability that the system meets the demand without a break from 0 to `t`.

    >>> from mssteach import Component
    >>> round(reliability(Component("pump", [0, 5], failure=2, repair=8), 5, 0.5), 6)
    0.367879
    """
    system, demand = checked_system(system, "reliability"), constant_demand(demand)
    times = checked_times(t)
    result = _reliability(system, demand, times.ravel(), checked_crews(repair_crews))
    return shaped_like(times, result)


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
    crews = checked_crews(repair_crews)
    if crews is None and _states(system) > SMALL_CHAIN:
        stages = _stages(system)
        if all(_never_recovers(stage) or _states(stage) <= SMALL_CHAIN for stage in stages):
            return _area(system, demand)
    if (ending := _foregone(system, demand)) is not None:
        return math.inf if ending else 0.0
    return mean_time_inside(*_chain(system, demand, crews))


def _reliability(system: System, demand: float | None, times: Array, crews: int | None) -> Array:
    stages = _stages(system) if crews is None else [system]
    result, solved = np.ones(len(times)), dict[object, Array]()
    for done, stage in enumerate(stages):
        report(done / len(stages))
        if (shape := _shape(stage)) not in solved:
            solved[shape] = _of_stage(stage, demand, times, crews)
        result *= solved[shape]
    return result


def _of_stage(system: System, demand: float | None, times: Array, crews: int | None) -> Array:
    if crews is None and _never_recovers(system):
        return solve(system, times).availability(demand)
    if (ending := _foregone(system, demand)) is not None:
        return np.full(len(times), float(ending))
    return stay_and_leave(*_chain(system, demand, crews), 0, times)[0]


def _area(system: System, demand: float | None) -> float:
    def curve(times: Array) -> Array:
        return _reliability(system, demand, times.ravel(), None).reshape(times.shape)

    if curve(np.array([math.inf])) > 0:
        return math.inf
    if curve(np.zeros(1)) == 0:
        return 0.0
    end = scale = quickest_change(system)
    while curve(np.array([end])) > 1e-250:
        if (end := 256 * end) > 1e280:
            return math.inf
    return integral(curve, 0, end, scale)


def _stages(system: System) -> list[System]:
    """Independent parts, each of which must meet the demand."""
    system = counts.simplest(system)
    if isinstance(system, Block) and system.kind == "series" and not system.shared:
        return [stage for block in system.blocks for stage in _stages(block)]
    return [system]


def _shape(system: System) -> object:
    """What two systems have in common if they differ only in their names."""
    numbers = {part.name: number for number, part in enumerate(system.components)}

    def shape(block: System) -> object:
        if isinstance(block, Component):
            return numbers[block.name], behaviour(block)
        return block.kind, block.k, id(block.phi), tuple(map(shape, block.blocks))

    return shape(system)


def _never_recovers(system: System) -> bool:
    moves = [move for part in system.components for move, rate in part.transitions if rate]
    return all(after < before for before, after in moves) and is_monotone(system)


def _foregone(system: System, demand: float | None) -> bool | None:
    """True if a monotone system meets the demand in every state, and False if in none."""
    if not is_monotone(system):
        return None
    worst, best = meets(performance(system, lambda part: np.take(part.levels, [0, -1])), demand)
    return bool(worst) if worst == best else None


def _states(system: System) -> int:
    groups = counts.groups(system)
    return math.prod(counts.state_count(members[0], len(members)) for members, _ in groups)


def _chain(system: System, demand: float | None, crews: int | None) -> tuple[Any, Array, Any]:
    """The system's rates, its initial distribution, and which states meet the demand."""
    if crews is not None:
        rates, initial = direct.joint_chain(system, crews)
        return rates, initial, meets(joint_levels(system), demand)
    groups, states = [members for members, _ in counts.groups(system)], _states(system)
    advice = (
        "Use failure_frequency or mean_up_time, which need only the components' own chains, "
        "or simulate."
    )
    what = "The time to the first failure needs the whole system's chain, which has {}"
    check_limit(states, limits.X4, f"{what} states", advice)
    moves = sum(len(members[0].transitions) for members in groups)
    entries = states * max(len(system.components), moves)
    check_limit(entries, limits.X5, f"{what} entries", advice)
    tallies, own_rates, starts = zip(
        *(counts.count_chain(members[0], len(members)) for members in groups), strict=True
    )
    rates = reduce(lambda first, second: sparse.kronsum(second, first, "csr"), own_rates)
    initial = reduce(lambda first, second: np.outer(first, second).ravel(), starts)
    # The members of a group are interchangeable, so let the first ones be in the worst states.
    sizes, totals = list(map(len, tallies)), [tally.cumsum(axis=1) for tally in tallies]
    seats = {
        part.name: (g, n) for g, members in enumerate(groups) for n, part in enumerate(members)
    }

    def level_of(part: Component) -> Array:
        group, seat = seats[part.name]
        return np.take(part.levels, (totals[group] <= seat).sum(axis=1))[joint_states(sizes, group)]

    rates = sparse.csr_array(rates)
    rates.eliminate_zeros()
    return rates, initial, meets(performance(system, level_of), demand)
