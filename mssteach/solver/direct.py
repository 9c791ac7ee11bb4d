"""The direct method: one Markov chain for the whole system.

Its states are all combinations of the components' states, and its generator is the Kronecker
sum of theirs. It never multiplies component solutions together, so it is an independent
witness for the combined method, and it still holds when components wait for a repair crew.
"""

import math
from functools import reduce

import numpy as np
from scipy import sparse

from mssteach.chains.coupled import group_process
from mssteach.chains.events import one_group
from mssteach.chains.markov import distribution
from mssteach.chains.parts import joint_part
from mssteach.model.blocks import System
from mssteach.model.checks import Array
from mssteach.model.component import Component, crews_wanted
from mssteach.model.couplings import with_crews
from mssteach.model.levels import distinct
from mssteach.model.performance import joint_levels, joint_states, state_count
from mssteach.structures.ugf import UGF


def solve(system: System, times: Array, repair_crews: int | None = None) -> UGF:
    """The system's UGF at each of a flat array of times."""
    levels, groups = distinct(joint_levels(system))
    return UGF(levels, distribution(*joint_chain(system, repair_crews), times, groups))


def as_one_part(system: System, repair_crews: int | None = None) -> Component:
    """The whole chain of a system with couplings or tests, as a part with the system's levels."""
    group = one_group(system if repair_crews is None else with_crews(system, repair_crews))
    sizes = [len(component.levels) for component in group.parts]
    states = np.column_stack([joint_states(sizes, position) for position in range(len(sizes))])
    levels, groups = distinct(joint_levels(system))
    return joint_part("system", levels, group_process(group, listed=states)[1], groups)


def joint_chain(system: System, repair_crews: int | None = None) -> tuple[sparse.csr_array, Array]:
    """The whole system's matrix of rates, and its initial distribution.

    With `repair_crews`, the components take the crews in the order of `system.components`.
    """
    components, states = system.components, state_count(system)
    sizes = [len(component.levels) for component in components]
    rows, columns, rates = [np.zeros(0, np.int32)], [np.zeros(0, np.int32)], [np.zeros(0)]
    free_crews = np.full(states, math.inf if repair_crews is None else repair_crews)
    for position, component in enumerate(components):
        # One term I ⊗ Q ⊗ I of the Kronecker sum: this component moves, and the others stay.
        stride, wanted = math.prod(sizes[position + 1 :]), np.array(crews_wanted(component))
        numbering = np.arange(states, dtype=np.int32).reshape(-1, sizes[position], stride)
        for (before, after), rate in component.transitions:
            origins = numbering[:, before].ravel()
            pace = np.full(len(origins), rate)
            if after > before and rate > 0:  # A repair goes as fast as it has crews.
                pace *= np.clip(free_crews[origins] / wanted[before], 0, 1)
            rows.append(origins[pace > 0])
            columns.append(rows[-1] + (after - before) * stride)
            rates.append(pace[pace > 0])
        if repair_crews is not None:
            free_crews = free_crews - wanted[joint_states(sizes, position)]
    entries = np.concatenate(rates), (np.concatenate(rows), np.concatenate(columns))
    del rows, columns, rates
    starts = [np.array(component.initial) for component in components]
    initial = reduce(lambda first, second: np.outer(first, second).ravel(), starts)
    return sparse.csr_array(entries, shape=(states, states)), initial
