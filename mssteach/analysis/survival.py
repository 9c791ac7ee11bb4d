"""Does a system stay on one side of its demand for a whole stretch of time?

Components may fail and be repaired meanwhile, so this asks about whole paths, and a product of
the components' probabilities cannot answer it. It takes the system's own chain, stopped when it
first crosses the demand. Three things keep that chain small, or spare it:

- twins are counted, and only the states on the right side are listed (`chains.group`);
- independent blocks in series must each stay up, so their chances multiply;
- without repair a monotone system never recovers, so it has been up if it is up now.

Only the last two help with lifetimes, unless no other part can move while a lifetime runs.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mssteach.chains import evolution
from mssteach.chains.group import Chain, group_chain
from mssteach.chains.parts import independent, schedules, source_of
from mssteach.chains.passage import stay_and_leave
from mssteach.chains.process import Process
from mssteach.chains.stopped import stopped_process
from mssteach.model.blocks import Block, System, is_monotone, is_plain, simplest
from mssteach.model.checks import Array, Indices, Mask
from mssteach.model.component import Component
from mssteach.model.levels import meets
from mssteach.model.performance import performance
from mssteach.model.symmetry import groups, names, shape
from mssteach.progress import report
from mssteach.solver.methods import solve

# From a flat array of lengths of time to the chances of staying, and of not staying.
Survival = Callable[[Array], tuple[Array, Array]]


def survival(
    system: System, demand: float | None, crews: int | None, is_up: bool = True, start: float = 0.0
) -> Survival:
    """The chance of staying up, or down, from `start` on. With crews, `start` must be 0."""
    if not is_plain(system) and never_recovers(system):
        return _of_stage(system, demand, None, is_up, start)
    system, crews = independent(system, crews)
    parts = stages(system, is_up) if crews is None else [system]
    shapes = list(map(shape, parts))
    kinds = dict(zip(shapes, parts, strict=True))
    curves = {key: _of_stage(part, demand, crews, is_up, start) for key, part in kinds.items()}

    def curve(lengths: Array) -> tuple[Array, Array]:
        stay, leave, solved = np.ones(len(lengths)), np.zeros(len(lengths)), {}
        for done, key in enumerate(shapes):
            report(done / len(shapes))
            if key not in solved:
                solved[key] = curves[key](lengths)
            stay, leave = stay * solved[key][0], leave + stay * solved[key][1]
        return stay, np.minimum(leave, 1)

    return curve


def stages(system: System, is_up: bool = True) -> list[System]:
    """Independent parts, each of which must be up for the system to be, or each down."""
    system, kind = simplest(system), "series" if is_up else "best_of"
    if isinstance(system, Block) and system.kind == kind and not system.shared:
        return [stage for block in system.blocks for stage in stages(block, is_up)]
    return [system]


def never_recovers(system: System) -> bool:
    moves = [move for part in system.components for move, rate in part.transitions if rate]
    is_tested = bool(schedules(system))
    return all(after < before for before, after in moves) and is_monotone(system) and not is_tested


def foregone(system: System, demand: float | None) -> bool | None:
    """True if a monotone system meets the demand in every state, and False if in none."""
    if not is_monotone(system):
        return None
    worst, best = meets(performance(system, lambda part: np.take(part.levels, [0, -1])), demand)
    return bool(worst) if worst == best else None


def stopped_chain(
    system: System, demand: float | None, crews: int | None, is_up: bool = True, start: float = 0.0
) -> Chain:
    """The chain of the states on one side of the demand, and one last state for all the others."""
    used = set(names(system))  # The others matter only if they can hold up a crew.
    return group_chain(
        [members for members in groups(system, crews) if crews or members[0].name in used],
        crews,
        inside=lambda states: meets(performance(system, states.level_of), demand) == is_up,
        hope=-int(is_up) if is_monotone(system) else None,
        start=start,
    )


def stopped_parts(
    system: System, demand: float | None, is_up: bool = True, start: float = 0.0
) -> Process:
    """The same for independent parts of any kind. The plain ones make one chain, twins counted."""
    used = set(names(system))
    special = {
        p.name: source for p in system.components if p.name in used and (source := source_of(p))
    }
    plain = group_chain([g for g in groups(system) if g[0].name in used - special.keys()])
    position = {name: i for i, name in enumerate(special, 1)}

    def is_inside(states: list[Indices]) -> Mask:
        def level_of(part: Component) -> Array:
            if part.name not in special:
                return plain.states.level_of(part)[states[0]]
            return np.take(part.levels, special[part.name].cases)[states[position[part.name]]]

        return meets(performance(system, level_of), demand) == is_up

    factors = [Process(plain.initial, plain.rates), *(one.process for one in special.values())]
    return stopped_process(factors, is_inside, start)


def _stay_and_leave(process: Process, lengths: Array) -> tuple[Array, Array]:
    inside = np.arange(len(process.initial)) < len(process.initial) - 1
    if not (process.clocks or process.tests):
        return stay_and_leave(process.rates, process.initial, inside, 0, lengths)
    result, endless = np.empty((len(lengths), 2)), lengths == math.inf
    for some, is_settled in [(~endless, False), (endless, True)]:
        if some.any():
            times = np.zeros(some.sum()) if is_settled else lengths[some]
            result[some] = evolution.probabilities(process, times, 1 - inside, is_settled)
    return result[:, 0], result[:, 1]


def _of_stage(
    system: System, demand: float | None, crews: int | None, is_up: bool, start: float
) -> Survival:
    def snapshots(lengths: Array) -> tuple[Array, Array]:
        ugf = solve(system, start + lengths if is_up else np.full_like(lengths, start))
        sides = ugf.availability(demand), ugf.unavailability(demand)
        return sides if is_up else sides[::-1]

    if never_recovers(system):
        return snapshots
    if (ending := foregone(system, demand)) is not None:
        stay = float(ending == is_up)
        return lambda lengths: (np.full(len(lengths), stay), np.full(len(lengths), 1 - stay))
    if not is_plain(system):
        return partial(_stay_and_leave, stopped_parts(system, demand, is_up, start))
    chain = stopped_chain(system, demand, crews, is_up, start)
    return partial(_stay_and_leave, Process(chain.initial, chain.rates))
