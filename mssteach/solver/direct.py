"""The direct method: one Markov chain for the whole system.

Its states are all combinations of the components' states, and its generator is the Kronecker
sum of theirs. It never multiplies component solutions together, so it is an independent
witness for the combined method, and it still holds when components wait for a repair crew.
"""

import math
from functools import reduce
from typing import Any

import numpy as np
from scipy import sparse

from mssteach import limits
from mssteach.chains.markov import distribution
from mssteach.model.blocks import System
from mssteach.model.checks import Array, check_limit
from mssteach.model.component import rate_matrix
from mssteach.model.levels import distinct
from mssteach.model.performance import joint_levels, joint_states, state_count
from mssteach.progress import report
from mssteach.structures.ugf import UGF


def solve(system: System, times: Array, repair_crews: int | None = None) -> UGF:
    """The system's UGF at each of a flat array of times."""
    rates, initial = joint_chain(system, repair_crews)
    levels, groups = distinct(joint_levels(system))
    return UGF(levels, distribution(rates, initial, times, groups))


def joint_chain(system: System, repair_crews: int | None = None) -> tuple[Any, Array]:
    """The whole system's sparse matrix of rates, and its initial distribution.

    With `repair_crews`, only that many components are repaired at once: the first in
    `system.components` that have a repair to wait for.
    """
    components, states = system.components, state_count(system)
    advice = 'Use method="combined", which solves each component alone, or simulate.'
    check_limit(states, limits.CHAIN_STATES, "The direct model has {} states", advice)
    moves = sum(len(part.transitions) * (states // len(part.levels)) for part in components)
    check_limit(moves, limits.CHAIN_ENTRIES, "The direct model has {} transitions", advice)
    sizes = [len(component.levels) for component in components]
    rows, columns, rates = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)], [np.zeros(0)]
    busy_crews = np.zeros(states, dtype=np.int32)
    for position, component in enumerate(components):
        report(position / len(components))
        # One term I ⊗ Q ⊗ I of the Kronecker sum: this component moves, and the others stay.
        stride = math.prod(sizes[position + 1 :])
        numbering = np.arange(states, dtype=np.int32).reshape(-1, sizes[position], stride)
        for (before, after), rate in component.transitions:
            origins = numbering[:, before].ravel()
            if after > before and repair_crews is not None:
                origins = origins[busy_crews[origins] < repair_crews]
            if rate > 0:
                rows.append(origins)
                columns.append(origins + (after - before) * stride)
                rates.append(np.full(len(origins), rate))
        if repair_crews is not None:
            awaits_repair = np.triu(rate_matrix(component)).sum(axis=1) > 0
            busy_crews += awaits_repair[joint_states(sizes, position)]
    entries = np.concatenate(rates), (np.concatenate(rows), np.concatenate(columns))
    del rows, columns, rates
    starts = [np.array(component.initial) for component in components]
    initial = reduce(lambda first, second: np.outer(first, second).ravel(), starts)
    return sparse.csr_array(entries, shape=(states, states)), initial
