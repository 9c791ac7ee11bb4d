"""The lumped method, in the steps of Guilani, Sharifi, Niaki and Zaretalab (their Figure 4).

1. Find the groups of interchangeable components.
2. List each group's states, which are counts, and the rates between them.
3. Solve that chain's differential equations.
4. Read the group's level off each state, and compose the groups as independent parts.

A block of several kinds of component has one chain for each kind. Groups that wait for the same
repair crews are not independent, so they make one chain together.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mssteach.chains.group import group_chain
from mssteach.chains.markov import distribution
from mssteach.model.blocks import Block, System, reading, simplest
from mssteach.model.checks import Array, Indices
from mssteach.model.component import Component, behaviour
from mssteach.model.levels import distinct
from mssteach.model.performance import performance
from mssteach.model.symmetry import Group, groups, parents
from mssteach.solver.combined import state_probabilities, system_ugf
from mssteach.structures.diagram import distinct_rows
from mssteach.structures.ugf import UGF, component_ugf

Rank = int | None  # Which of its members' levels a block takes from a group; None for their sum.


def solve(system: System, times: Array, repair_crews: int | None = None) -> UGF:
    """The system's UGF at each of a flat array of times."""
    if repair_crews is not None:
        chain = group_chain(groups(system, repair_crews), repair_crews)
        levels, kinds = distinct(performance(system, chain.states.level_of))
        return UGF(levels, distribution(chain.rates, chain.initial, times, kinds))
    blocks, solved = parents(system), dict[object, tuple[UGF, Array]]()
    known: dict[str, UGF] = {}
    readings: dict[tuple[int, str], Array | None] = {}
    for members in groups(system):
        first, places = members[0], blocks[members[0].name]
        # A vote with other parts in it needs each member's level, not one for the group.
        is_whole = all(b.k is None or len(b.blocks) == len(members) for b in places)
        ranks = tuple(_rank(b, members) for b in places) if is_whole and members[1:] else ()
        if (key := (behaviour(first), len(members), ranks)) not in solved:
            solved[key] = solve_group(members, ranks, times)
        ugf, table = solved[key]
        known |= {member.name: ugf for member in members}
        for block, column in zip(places, table.T, strict=False):
            readings |= {(id(block), m.name): column if m is first else None for m in members}
    return system_ugf(_counted(system, readings), known)


def solve_group(members: Group, ranks: tuple[Rank, ...], times: Array) -> tuple[UGF, Array]:
    """Steps 2 and 3: the chance of each case that the blocks can tell apart, and its levels.

    The UGF's "levels" number the rows of the table, which has a column for each rank. Without
    ranks, it is the UGF of any one member.
    """
    levels, no_table = np.array(members[0].levels), np.zeros((0, 0))
    if len(members) == 1:
        return component_ugf(members[0].levels, state_probabilities(members[0], times)), no_table
    chain = group_chain([members])
    counts = chain.states.counts[0]
    if not ranks:
        shares = distribution(chain.rates, chain.initial, times) @ counts / len(members)
        return component_ugf(members[0].levels, shares), no_table
    table = np.column_stack([group_level(rank, levels, counts) for rank in ranks])
    first, cases = distinct_rows(table)
    chances = distribution(chain.rates, chain.initial, times, cases)
    return UGF(np.arange(len(first)) * 1.0, chances), table[first]


def group_level(rank: Rank, levels: Array, counts: Indices) -> Array:
    """Step 4: in each state, the sum of the members' levels, or the level of that rank."""
    if rank is None:
        return counts @ levels
    return levels[::-1][(counts[:, ::-1].cumsum(axis=1) >= rank).argmax(axis=1)]


def _rank(block: Block, members: Group) -> Rank:
    return len(members) if block.kind == "series" else block.needed


def _counted(system: System, readings: Mapping[tuple[int, str], Array | None]) -> System:
    """The system with one part for each group, which reads its level off the group's case."""
    system = simplest(system)
    if isinstance(system, Component):
        return system
    parts: list[System] = []
    for part in map(simplest, system.blocks):
        if (key := (id(system), getattr(part, "name", ""))) not in readings:
            parts.append(_counted(part, readings))
        elif (column := readings[key]) is not None:
            parts.append(reading(part.components[0], column))
    return replace(system, blocks=tuple(parts), k=system.k and min(system.k, len(parts)))
