"""One Markov chain for a group of interchangeable components: count them, do not name them.

A state says how many members are in each of their own states. If c members are in state i,
then one of them moves to state j at c times the rate of a single member. For three states
without repair this is the (w, m) chain of Guilani, Sharifi, Niaki and Zaretalab (equation 13).
"""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import gammaln, xlogy

from mssteach import limits
from mssteach.model.blocks import Block, System
from mssteach.model.checks import Array, Indices, check_limit
from mssteach.model.component import Component, behaviour


def groups(system: System) -> list[tuple[list[Component], list[Block]]]:
    """The sets of interchangeable components, each with the blocks that it stands in.

    Components are interchangeable if they behave alike and stand side by side wherever they
    appear. A structure function may tell its arguments apart, so each of those stands alone.
    """
    parents: dict[str, list[Block]] = defaultdict(list)

    def visit(block: System) -> None:
        if isinstance(block, Block):
            for part in map(simplest, block.blocks):
                if isinstance(part, Component):
                    parents[part.name].append(block)
                visit(part)

    visit(simplest(system))
    found: dict[object, list[Component]] = defaultdict(list)
    for component in system.components:
        places = parents[component.name]
        alone = not places or any(block.kind == "structure" for block in places)
        key = component.name if alone else (behaviour(component), *map(id, places))
        found[key].append(component)
    return [(members, parents[members[0].name]) for members in found.values()]


def simplest(system: System) -> System:
    """The system itself, or the cheaper equivalent that its rule knows."""
    while isinstance(system, Block) and system.simplified is not None:
        system = system.simplified
    return system


def state_count(component: Component, n: int) -> int:
    """The ways to spread n members over the states: (n + 1)(n + 2)/2 for three."""
    return math.comb(n + len(component.levels) - 1, n)


def check_chain(component: Component, n: int) -> None:
    """Refuse a chain that would not fit in memory."""
    states = state_count(component, n)
    what = f"The lumped chain of {n:,} components like {component.name!r} has {{}}"
    advice = 'Use method="combined", which solves one of them alone.'
    check_limit(states, limits.CHAIN_STATES, f"{what} states", advice)
    moves = len(component.transitions) * state_count(component, n - 1)
    entries = max(moves, states * len(component.levels))
    check_limit(entries, limits.CHAIN_ENTRIES, f"{what} counts or transitions", advice)


def count_states(n: int, states: int) -> Indices:
    """How many of n members are in each state (column), in every way (row).

    Rows are in dictionary order, reading from the best state.

    >>> count_states(2, 3).tolist()
    [[2, 0, 0], [1, 1, 0], [0, 2, 0], [1, 0, 1], [0, 1, 1], [0, 0, 2]]
    """
    counts = np.array([[n]])
    for _ in range(states - 1):  # Split the first column in two, in every way.
        ways = counts[:, 0] + 1
        moved = np.arange(ways.sum()) - np.repeat(ways.cumsum() - ways, ways)
        counts = np.repeat(counts, ways, axis=0)
        counts = np.column_stack([counts[:, 0] - moved, moved, counts[:, 1:]])
    return counts


def moves(counts: Indices, before: int, after: int) -> tuple[Indices, Indices, Indices]:
    """One member changes state: from which rows, to which rows, and how many could do so.

    The move keeps rows in order, so the rows with a member in `before` pair off with the
    rows that have one in `after`.
    """
    origins = np.flatnonzero(counts[:, before])
    return origins, np.flatnonzero(counts[:, after]), counts[origins, before]


def count_chain(component: Component, n: int) -> tuple[Indices, Any, Array]:
    """The states of n such components, the sparse rates between them, and where they start."""
    check_chain(component, n)
    counts = count_states(n, len(component.levels))
    arrows: list[Any] = [(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))]
    for transition, rate in component.transitions:
        if rate > 0:
            origins, targets, members = moves(counts, *transition)
            arrows.append((origins, targets, members * rate))
    rows, columns, rates = map(np.concatenate, zip(*arrows, strict=True))
    # The members start independently, so their counts start multinomial.
    logs = (xlogy(counts, component.initial) - gammaln(counts + 1)).sum(axis=1) + gammaln(n + 1)
    return counts, sparse.csr_array((rates, (rows, columns)), (len(counts),) * 2), np.exp(logs)
