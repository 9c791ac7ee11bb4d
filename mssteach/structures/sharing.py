"""Components that stand in several branches of a block.

Branches that share a component are independent once its level is given. So solve the block for
each level, and weigh the answers by how likely that level is.
"""

import math
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Block, System
from mssteach.model.checks import check_limit, check_terms
from mssteach.model.component import Component
from mssteach.model.performance import system_output
from mssteach.progress import report
from mssteach.structures.compose import term_table
from mssteach.structures.ugf import UGF, collect

FEW_UNSHARED = 256  # Combinations of levels, beside each one of the shared components.
TABLE_SIZE = 2_000_000  # Levels and probabilities in one table of combinations.
PART_WORK = 3_000  # Entries of such a table that cost as much as composing one part.


def conditioned(
    block: Block,
    known: Mapping[str, UGF],
    name: str,
    solve: Callable[[Block, Mapping[str, UGF]], UGF],
) -> UGF:
    """The block's UGF, from one `solve` for each level of the shared component `name`."""
    if fits_table(block, known):  # The same cases as below, all at once.
        parts = [known[part.name] for part in block.components]
        return collect(*term_table(partial(system_output, block), parts))
    pivot, levels, probabilities = known[name], [], []
    for term, level in enumerate(pivot.levels):
        report(term / len(pivot.levels))
        case = solve(block, {**known, name: UGF(np.array([level]), np.ones(1))})
        levels.append(case.levels)
        probabilities.append(case.probabilities * pivot.probabilities[..., term, None])
        check_terms(sum(map(len, levels)), probabilities[-1][..., 0].size)
    shape = np.broadcast_shapes(*(case.shape[:-1] for case in probabilities))
    cases = [np.broadcast_to(case, (*shape, case.shape[-1])) for case in probabilities]
    return collect(np.concatenate(levels), np.concatenate(cases, axis=-1))


def fits_table(block: Block, known: Mapping[str, UGF]) -> bool:
    """Whether it is quickest to multiply out every combination of the components' terms."""
    parts = [known[part.name] for part in block.components]
    terms = math.prod(len(part.levels) for part in parts)
    cases = math.prod(len(known[part.name].levels) for part in block.shared)
    times = max(part.probabilities.size // len(part.levels) for part in parts)
    return terms <= FEW_UNSHARED * cases and terms * (block.places + times) <= TABLE_SIZE


def check_sharing(system: System, times: int = 1, repeats: int = 1) -> None:
    """Refuse a system whose shared components make too many cases to solve `repeats` times."""

    def work(block: System, given: frozenset[str]) -> int:
        if isinstance(block, Component):
            return 1
        if block.simplified is not None:
            return work(block.simplified, given)
        shared = [part for part in block.shared if part.name not in given]
        given = given.union(part.name for part in shared)
        cases = math.prod(len(set(part.levels)) for part in shared)
        if cases > 1:
            free = math.prod(len(set(p.levels)) for p in block.components if p.name not in given)
            if free <= FEW_UNSHARED and (row := free * (block.places + times)) <= TABLE_SIZE / 100:
                return cases * row // PART_WORK + block.places
        return cases * sum([work(inner, given) for inner in block.blocks])

    check_limit(
        work(system, frozenset()) * repeats,
        limits.X1,
        "Trying every level of the shared components means composing {} parts",
        'Share fewer components between branches, or try method="direct" or simulate.',
    )
