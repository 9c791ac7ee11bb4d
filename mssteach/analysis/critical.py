"""What each component does to the system: the demand, passed down block by block.

`structures.critical` takes one step down. This takes them all, and stops at the components.
"""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass

import numpy as np

from mssteach.model.blocks import Block, System, simplest
from mssteach.model.checks import Array, Indices
from mssteach.model.component import Component, Transition
from mssteach.model.demand import Demand, coverage
from mssteach.model.levels import distinct
from mssteach.model.symmetry import Group, interchangeable
from mssteach.model.workload import admit
from mssteach.solver.combined import component_ugfs, state_probabilities, system_ugf
from mssteach.structures.critical import range_sums, through_block, through_diagram
from mssteach.structures.knots import is_knot, knot
from mssteach.structures.ugf import UGF
from mssteach.structures.untie import knot_diagram

# A component's name, the system's unavailability at each of its levels, and its moves' harms.
Finding = tuple[str, tuple[Array, Array]]


@dataclass(frozen=True)
class Effect:
    """What one component does to the system. Each array has a row for each time."""

    components: Group  # It holds for each of these, which are interchangeable.
    probabilities: Array  # Of each state.
    unavailability: Array  # Of the system, given each state.
    harm: dict[Transition, Array]  # The probability that a move takes the system down.


def effects(system: System, demand: float | Demand | None, times: Array) -> Iterator[Effect]:
    """The effect of each component, with the harm of its transitions and of every single step."""
    admit(system, times, "combined")
    groups, known = interchangeable(system), component_ugfs(system, times)
    whole = system_ugf(system, known)
    gaps = -np.diff(coverage(whole.levels, demand)[1], append=0)[:, None].repeat(len(times), 1)
    wanted, risk = {group[0].name for group in groups}, whole.unavailability(demand)
    found = dict(_descend(system, whole.levels, gaps, known, wanted))
    for group in groups:
        part = group[0]
        ranks, moves = _ranks(part), _moves(part)
        idle = np.tile(risk, (len(ranks), 1)), np.zeros((len(moves), len(times)))
        short, harms = found.get(part.name, idle)  # A link that no flow can use is not found.
        harm = dict(zip(moves, harms, strict=True))
        yield Effect(group, state_probabilities(part, times), short[ranks].T, harm)


def _descend(
    system: System, levels: Array, gaps: Array, known: Mapping[str, UGF], wanted: Set[str]
) -> Iterator[Finding]:
    system = simplest(system)
    if isinstance(system, Component):
        before, after = _ranked_moves(system).T
        yield system.name, (gaps[::-1].cumsum(axis=0)[::-1], range_sums(gaps, after, before))
    elif is_knot(system):
        yield from _through_knot(system, gaps, known, wanted)
    else:
        parts = [system_ugf(block, known) for block in system.blocks]
        chosen = [i for i, block in enumerate(system.blocks) if _holds(block, wanted)]
        for i, own in zip(chosen, through_block(system, levels, gaps, parts, chosen), strict=True):
            yield from _descend(system.blocks[i], parts[i].levels, own, known, wanted)


def _through_knot(
    block: Block, gaps: Array, known: Mapping[str, UGF], wanted: Set[str]
) -> Iterator[Finding]:
    tangle = knot(block)
    pieces = [system_ugf(piece, known) for piece in tangle.variables]
    diagram = knot_diagram(tangle, [piece.levels for piece in pieces])
    moves: list[Indices] = [
        np.add.outer(np.arange(len(piece.levels) - 1), [1, 0]) for piece in pieces
    ]
    if tangle.has_function:
        moves = [np.concatenate([down, down[:, ::-1]]) for down in moves]
    found = through_diagram(diagram, gaps, pieces, moves, rises=not tangle.has_function)
    if not any(harms[len(short) - 1 :].any() for short, harms in found):
        for part, piece, (short, harms) in zip(tangle.variables, pieces, found, strict=True):
            if _holds(part, wanted):
                own = np.concatenate([harms[: len(short) - 1], short[-1:]])
                yield from _descend(part, piece.levels, own, known, wanted)
        return
    # A step up can do harm, so no demand describes the rest. Follow each component's own moves.
    tangle = knot(block, flat=True)
    parts = [part for piece in tangle.variables for part in piece.components]
    pieces = [known[part.name] for part in parts]
    diagram = knot_diagram(tangle, [piece.levels for piece in pieces])
    moves = [_ranked_moves(part)[: None if part.name in wanted else 0] for part in parts]
    found = through_diagram(diagram, gaps, pieces, moves, rises=False)
    yield from zip((part.name for part in parts), found, strict=True)


def _holds(system: System, wanted: Set[str]) -> bool:
    return any(part.name in wanted for part in simplest(system).components)


def _moves(part: Component) -> list[Transition]:
    steps = [(s, s + 1) for s in range(len(part.levels) - 1)]
    return sorted({*part.rates, *steps, *((j, i) for i, j in steps)})


def _ranks(part: Component) -> Indices:
    return distinct(np.array(part.levels))[1]


def _ranked_moves(part: Component) -> Indices:
    return _ranks(part)[np.array(_moves(part), dtype=int).reshape(-1, 2)]
