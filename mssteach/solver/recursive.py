"""The recursive method of Li and Zuo, for multi-state weighted k-out-of-n groups.

Such a group works while its members' levels, the weights, add up to k or more: it is a
`parallel` block under a demand of k. If member i has weight wᵢᵣ with probability pᵢᵣ, then the
first i members reach k with probability

    R(k, i) = Σᵣ pᵢᵣ · R(k − wᵢᵣ, i − 1),

which is equation 9 of Guilani, Sharifi, Niaki and Zaretalab. The recursion is linear, so the
steps of R from one k to the next, the probabilities of exactly k, obey it too. Those are what
is stored: adding them up gives R for every demand, and 1 − R without a subtraction.

The values for i − 1 are the memo for i. They are filled from i = 0 upwards, so none is worked
out twice and no call nests. Whole groups are then joined as in the combined method.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from mssteach.model.blocks import System, simplest
from mssteach.model.checks import Array, ModelError
from mssteach.model.component import Component
from mssteach.solver.combined import component_ugfs
from mssteach.structures.compose import compose, sums_of_pairs
from mssteach.structures.ugf import UGF


def solve(system: System, times: Array) -> UGF:
    """The system's UGF at each of a flat array of times."""
    return _system_ugf(system, component_ugfs(system, times))


def total_weight(members: Sequence[UGF]) -> UGF:
    """The distribution of the sum of the members' weights."""
    times = len(members[0].probabilities)
    weights: Array = np.zeros(1)  # No members weigh nothing, for certain.
    memo = np.ones((1, times))
    for member in members:
        # Row `places[r, j]` of the new memo is the k for which k − wᵢᵣ is row j of the old.
        weights, places = sums_of_pairs(member.levels, weights, times)
        earlier, memo = memo, np.zeros((len(weights), times))
        for rows, chance in zip(places, member.probabilities.T, strict=True):
            np.add.at(memo, rows, chance * earlier)
    return UGF(weights, memo.T)


def _system_ugf(system: System, known: Mapping[str, UGF]) -> UGF:
    system = simplest(system)
    if isinstance(system, Component):
        return known[system.name]
    parts = [_system_ugf(block, known) for block in system.blocks]
    return total_weight(parts) if system.kind == "parallel" else compose(system, parts)


def check_fit(system: System) -> None:
    """Refuse a system that is not made of independent groups."""
    system = simplest(system)
    if isinstance(system, Component):
        return
    if system.kind == "structure":
        raise ModelError(
            f"The recursive method adds up weights, but {system!r} has a rule of its own for "
            'its level. Use method="combined", which takes any structure.'
        )
    if system.shared:
        raise ModelError(
            "The recursive method takes in one independent component at a time, but "
            f"{system.shared[0].name!r} is shared between branches of {system!r}. "
            'Use method="combined", which allows for sharing.'
        )
    for block in system.blocks:
        check_fit(block)
