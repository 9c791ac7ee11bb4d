"""Does a system stay on one side of its demand for a whole stretch of time?

Components may fail and be repaired meanwhile, so this asks about whole paths, and a product of
the components' probabilities cannot answer it. It takes the system's own chain, stopped when it
first crosses the demand. Three things keep that chain small, or spare it:

- twins are counted, and only the states on the right side are listed (`chains.group`);
- independent blocks in series must each stay up, so their chances multiply;
- without repair a monotone system never recovers, so it has been up if it is up now.
"""

from collections.abc import Callable

import numpy as np

from mssteach.chains.group import Chain, group_chain
from mssteach.chains.passage import stay_and_leave
from mssteach.model.blocks import Block, System, is_monotone, simplest
from mssteach.model.checks import Array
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
    return all(after < before for before, after in moves) and is_monotone(system)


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
    chain = stopped_chain(system, demand, crews, is_up, start)
    inside = np.arange(len(chain.initial)) < len(chain.initial) - 1
    return lambda lengths: stay_and_leave(chain.rates, chain.initial, inside, 0, lengths)
