"""The lumped method, in the steps of Guilani, Sharifi, Niaki and Zaretalab (their Figure 4).

1. Find the groups of interchangeable components.
2. List each group's states, which are counts, and the rates between them (`counts.py`).
3. Solve that chain's differential equations.
4. Read the group's level off each state, and compose the groups as independent parts.

A block of several kinds of component has one chain for each kind. A component with no twin
is a group of one, whose chain is its own.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mssteach import limits
from mssteach.chains.counts import check_chain, count_chain, groups, simplest, state_count
from mssteach.chains.markov import distribution, sum_groups
from mssteach.chains.steady import STEP_OVERHEAD
from mssteach.model.blocks import Block, System
from mssteach.model.checks import Array, Indices, check_limit, check_terms
from mssteach.model.component import Component, behaviour
from mssteach.model.levels import distinct, meets, threshold
from mssteach.progress import report
from mssteach.solver.combined import state_probabilities, system_ugf
from mssteach.structures.compose import compose
from mssteach.structures.ugf import UGF, collect


@dataclass(frozen=True, eq=False)
class Group:
    """A solved chain: one member's levels, the counts in each state, and their probabilities."""

    levels: Array
    counts: Indices
    probabilities: Array


Part = Group | UGF


def solve(system: System, times: Array) -> UGF:
    """The system's UGF at each of a flat array of times."""
    found = groups(system)
    chains = {(behaviour(members[0]), len(members)): members[0] for members, _ in found}
    for (_, n), component in chains.items():
        check_chain(component, n)
    states = sum(state_count(component, n) for (_, n), component in chains.items())
    advice = 'Use method="combined", which solves each component alone.'
    check_limit(states, limits.LUMPED_STATES, "The lumped chains have {} states in all", advice)
    sizes = {members[0].name: state_count(members[0], len(members)) for members, _ in found}
    what = "Trying every state of the shared groups means composing {} parts"
    advice = 'Share fewer components between branches, or try method="direct" or simulate.'
    check_limit(_work(system, sizes, frozenset()), limits.X1, what, advice)

    solved: dict[object, Part] = {}
    known: dict[str, Part] = {}  # Each group goes by the name of its first member.
    kept = 0
    for members, parents in found:
        report(len(known) / len(found))
        # Keep the counts only where more than one sum, minimum or maximum is read from them.
        only = parents[0] if len(parents) == 1 and parents[0].k is None else None
        key = (behaviour(members[0]), len(members), only and only.kind)
        if key not in solved:
            part = solve_group(members[0], len(members), times)
            solved[key] = group_ugf(only, part) if only else part
            kept += solved[key].probabilities.shape[-1]
            check_terms(kept, len(times))
        known[members[0].name] = solved[key]
    return _system_ugf(system, known)


def solve_group(component: Component, n: int, times: Array) -> Part:
    """Steps 2 and 3, for n components like this one."""
    levels = np.array(component.levels)
    if n == 1:
        return collect(levels, state_probabilities(component, times))
    counts, rates, initial = count_chain(component, n)
    return Group(levels, counts, distribution(rates, initial, times))


def group_ugf(block: Block, part: Part) -> UGF:
    """Step 4: the UGF of a group's members, joined as the block joins them."""
    if isinstance(part, UGF):
        return part
    if block.kind == "parallel":
        return collect(part.counts @ part.levels, part.probabilities)
    k = {"series": part.counts[0].sum(), "best_of": 1}.get(block.kind, block.k)
    reached = part.counts[:, ::-1].cumsum(axis=1) >= k
    return collect(part.levels[::-1][reached.argmax(axis=1)], part.probabilities)


def _system_ugf(system: System, known: Mapping[str, Part]) -> UGF:
    """Compose from the inside out, trying each state of a group that branches share."""
    system = simplest(system)
    if isinstance(system, Component):
        alone = known[system.name]
        assert isinstance(alone, UGF)
        return alone
    if system.shared:
        singles = {c.name: p for c in system.components if isinstance(p := known.get(c.name), UGF)}
        if len(singles) == len(system.components):  # No component here has a twin.
            return system_ugf(system, singles)
    for name in [component.name for component in system.shared if component.name in known]:
        pivot = known[name]
        if pivot.probabilities.shape[-1] > 1:
            levels, probabilities = [], []
            for state, weight in enumerate(pivot.probabilities.T):
                case = _system_ugf(system, {**known, name: _certain(pivot, state)})
                levels.append(case.levels)
                probabilities.append(case.probabilities * weight[:, None])
                check_terms(sum(map(len, levels)), len(weight))
            return collect(np.concatenate(levels), np.concatenate(probabilities, axis=-1))
    parts = [
        known[part.name] if isinstance(part, Component) else _system_ugf(part, known)
        for part in _standing(system, known)
    ]
    if system.k is None or all(isinstance(part, UGF) for part in parts):
        return compose(system, [group_ugf(system, part) for part in parts])
    return group_ugf(system, parts[0]) if len(parts) == 1 else _kth_highest(system.k, parts)


def _standing(block: Block, leaders: Mapping[str, object]) -> list[System]:
    """The block's parts, with the first member of each group standing for the rest."""
    parts = map(simplest, block.blocks)
    return [part for part in parts if isinstance(part, Block) or part.name in leaders]


def _certain(part: Part, state: int) -> Part:
    ones = np.ones((len(part.probabilities), 1))
    if isinstance(part, UGF):
        return UGF(part.levels[[state]], ones)
    return Group(part.levels, part.counts[[state]], ones)


def _work(system: System, sizes: Mapping[str, int], given: frozenset[str]) -> int:
    system = simplest(system)
    if isinstance(system, Component):
        return 1
    shared = {part.name for part in system.shared} - given
    cases = math.prod(sizes.get(name, 1) for name in shared)
    return cases * sum(_work(part, sizes, given | shared) for part in _standing(system, sizes))


def _kth_highest(k: int, parts: Sequence[Part]) -> UGF:
    """The k-th highest level among the members of several parts, as in `compose.kth_highest`.

    It is g when some member stands at g and exactly k − 1 others rank above that member.
    """
    levels = distinct(np.concatenate([part.levels for part in parts]))[0]
    times, states = len(parts[0].probabilities), sum(part.probabilities.size for part in parts)
    members = sum(min(k, part.counts[0].sum()) if isinstance(part, Group) else 1 for part in parts)
    work = len(levels) * (members * (states + 3 * k * times + 5 * STEP_OVERHEAD))
    what = "Ranking the members of these groups takes about {} operations"
    check_limit(work, limits.WORK, what, 'Use method="combined".')
    check_terms(len(levels) + 4 * k, times)
    possible, probabilities = [], []
    for done, level in enumerate(levels):
        report(done / len(levels))
        # Column j: j members so far rank above g, and the one at g is to come, or is found.
        waiting, found = np.zeros((2, times, k))
        waiting[:, 0], fewest_above, most_reaching = 1, 0, 0
        for part in parts:
            above, reaching = threshold(part.levels) > level, meets(part.levels, level)
            tally = [
                part.counts @ x if isinstance(part, Group) else x * 1 for x in (above, reaching)
            ]
            ranks = range(min(k, tally[1].max()))
            holds = [part.probabilities @ ((tally[0] <= j) & (j < tally[1])) for j in ranks]
            found = _add(found, sum_groups(part.probabilities, tally[0]).T) + _add(waiting, holds)
            waiting[:] = _add(waiting, sum_groups(part.probabilities, tally[1]).T)
            fewest_above += tally[0].min()
            most_reaching += tally[1].max()
        if fewest_above < k <= most_reaching:
            possible.append(level)
            probabilities.append(found[:, -1])
    return UGF(np.array(possible), np.column_stack(probabilities))


def _add(first: Array, second: Sequence[Array] | Array) -> Array:
    """The distribution of the sum of two counts, as far as the columns of the first go."""
    total, width = np.zeros_like(first), first.shape[1]
    for count, chance in enumerate(second[:width]):
        total[:, count:] += first[:, : width - count] * chance[:, None]
    return total
