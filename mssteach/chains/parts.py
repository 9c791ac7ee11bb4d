"""The independent parts of a system, and the states of each over time.

The combined method does not care how a part's probabilities arise. So a coupled group becomes one
part, with a state for each case that the rest of the system can tell apart. If the group fills a
block, the cases are that block's levels. If its members stand in several places, each place reads
its level off the case, and the part is shared between them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import sparse

from mssteach.chains import evolution
from mssteach.chains.coupled import Twins, group_process, levels_in, twins_of
from mssteach.chains.events import Group, coupled_groups
from mssteach.chains.process import KEPT, Process
from mssteach.model.blocks import Block, System, couplings, is_plain, reading, simplest
from mssteach.model.checks import Array, Indices
from mssteach.model.component import Component, Transition, altered, varying
from mssteach.model.couplings import with_crews
from mssteach.model.levels import distinct
from mssteach.model.pairs import numbered
from mssteach.model.performance import performance
from mssteach.model.schedule import Schedule
from mssteach.model.symmetry import parents


@dataclass(frozen=True)
class Source:
    """Where a part's probabilities come from: a process, and the part's state in each of its."""

    process: Process
    cases: tuple[int, ...]
    is_settled: bool = False

    def probabilities(self, times: Array) -> Array:
        """The probability of each of the part's states (column) at each time (row)."""
        return evolution.probabilities(self.process, times, np.array(self.cases), self.is_settled)

    def flows(self, times: Array) -> dict[Transition, Array]:
        """How often each of the part's transitions is made, at each time."""
        origins, targets = np.take(self.cases, self.process.rough_rates.nonzero())
        keys, kinds = np.unique(numbered(origins, targets, len(self.cases)), return_inverse=True)
        sums = np.zeros((len(keys), len(times)))
        np.add.at(sums, kinds, evolution.flows(self.process, times, self.is_settled).T)
        moves = (divmod(key, len(self.cases)) for key in keys.tolist())
        return {(i, j): flow for (i, j), flow in zip(moves, sums, strict=True) if i != j}


def source_of(part: Component) -> Source | None:
    """None for a component with constant rates and no tests."""
    if isinstance(part._group, Source):
        return part._group
    return (
        _own_source(_nameless(part)) if part.tests or (part.lifetimes and varying(part)) else None
    )


def equations(part: Component) -> int:
    """The size of the part's own chain."""
    return len(part._group.cases if isinstance(part._group, Source) else part.levels)


def schedules(system: System) -> set[Schedule]:
    """Those of the components' tests, and of the tests within coupled groups."""
    joint = (part._group.process for part in system.components if isinstance(part._group, Source))
    within = {schedule for process in joint for schedule, _ in process.tests}
    return within | {part.tests for part in system.components if part.tests}


def uncoupled(system: System) -> System:
    """An equivalent system of independent parts, with one part for each coupled group."""
    return _uncoupled(system) if couplings(system) else system


def independent(system: System, crews: int | None) -> tuple[System, int | None]:
    """The same, with scarce crews as one more coupling. A plain system keeps its crews apart."""
    if is_plain(system):
        return system, crews
    return uncoupled(system if crews is None else with_crews(system, crews)), None


def joint_part(name: str, levels: Array, process: Process, cases: Indices) -> Component:
    """One part whose state is `cases[s]` when the process is in state s."""
    moves = process.rough_rates.tocoo()
    pairs = numbered(cases[moves.row], cases[moves.col], len(levels))
    fastest = np.zeros(len(keys := np.unique(pairs)))
    np.maximum.at(fastest, keys.searchsorted(pairs), moves.data)
    steps = (divmod(key, len(levels)) for key in keys.tolist())
    return altered(
        Component.from_probabilities(name, [0], [1]),
        levels=tuple(levels.tolist()),
        transitions=tuple(
            (s, r) for s, r in zip(steps, fastest.tolist(), strict=True) if s[0] != s[1]
        ),
        initial=tuple(np.bincount(cases, process.initial, len(levels)).tolist()),
        _group=Source(process, tuple(cases.tolist())),
    )


@lru_cache(maxsize=KEPT)
def _own_source(part: Component) -> Source:
    size, lifetimes = len(part.levels), varying(part)

    def matrix(moves: dict[Transition, float]) -> sparse.csr_array:
        """From moves in order. Every slider move comes this way, and this form is the quickest."""
        origins, targets = np.array(list(moves), dtype=np.int32).reshape(-1, 2).T
        firsts = origins.searchsorted(np.arange(size + 1)).astype(np.int32)
        return sparse.csr_array((np.array(list(moves.values())), targets, firsts), (size, size))

    rates = matrix(
        {move: rate for move, rate in part.transitions if rate and move not in lifetimes}
    )
    clocks = tuple((lifetime, matrix({move: 1.0})) for move, lifetime in lifetimes.items())
    mended = {(state, size - 1): 1.0 for state in range(size - 1)}
    tests = ((part.tests, matrix(mended)),) if part.tests else ()
    return Source(Process(np.array(part.initial), rates, clocks, tests), tuple(range(size)))


@lru_cache(maxsize=64)
def _chain(group: Group, twins: Twins) -> tuple[Indices, Process]:
    """Groups that differ only in their names share a chain."""
    return group_process(group, twins)


def _nameless(part: Component) -> Component:
    return altered(part, name="", copy_of=None, unit="", time_unit="")


def _uncoupled(system: System) -> System:
    groups = [group for group in coupled_groups(system) if group.ties]
    owner = {part.name: number for number, group in enumerate(groups) for part in group.parts}
    places, pieces = parents(system), [dict[System, None]() for _ in groups]

    def group_of(block: System) -> int | None:
        numbers = {owner.get(part.name) for part in block.components}
        return numbers.pop() if len(numbers) == 1 else None

    def rebuilt(block: System, change: Callable[[int, System], System]) -> System:
        """With each largest piece that lies within one group changed."""
        if (number := group_of(block := simplest(block))) is not None:
            return change(number, block)
        if isinstance(block, Component):
            return block
        parts = list(block.blocks)
        if block.phi is None and block.k is None:  # Members side by side make one piece.
            sets: dict[int, list[System]] = {}
            for place, part in enumerate(parts):
                number = group_of(simplest(part))
                sets.setdefault(~place if number is None else number, []).append(part)
            parts = [
                Block(block.kind, tuple(some)) if some[1:] else some[0] for some in sets.values()
            ]
        return replace(block, blocks=tuple(rebuilt(part, change) for part in parts))

    rebuilt(system, lambda number, piece: pieces[number].setdefault(piece) or piece)
    taken, stand_ins = {part.name for part in system.components}, dict[System, System]()
    for group, own in zip(groups, pieces, strict=True):
        if own:
            name = f"group of {group.parts[0].name}"
            name = next(new for n in range(len(taken) + 1) if (new := name + "′" * n) not in taken)
            taken.add(name)
            stand_ins |= zip(own, _stand_ins(name, group, list(own), places), strict=True)
    return rebuilt(system, lambda _, piece: stand_ins[piece])


def _stand_ins(
    name: str, group: Group, pieces: list[System], places: dict[str, list[Block]]
) -> list[System]:
    twins = twins_of(group, places)
    try:
        states, process = _chain(group._replace(parts=tuple(map(_nameless, group.parts))), twins)
    except ValueError:
        states, process = group_process(group, twins)  # To refuse it by name.
    columns = [distinct(performance(piece, levels_in(states, group))) for piece in pieces]
    table, cases = np.unique([ranks for _, ranks in columns], axis=1, return_inverse=True)
    if len(pieces) == 1:
        return [joint_part(name, columns[0][0], process, cases.ravel())]
    part = joint_part(name, np.arange(table.shape[1] * 1.0), process, cases.ravel())
    readings = (levels[ranks] for (levels, _), ranks in zip(columns, table, strict=True))
    return [reading(part, column) for column in readings]
