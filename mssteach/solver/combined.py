"""The combined method, in the five steps of Qin, Niu and Li.

1. Draw each component's state diagram: that is the `Component`.
2. Solve each component's own small system of differential equations (13).
3. Write each component's UGF (15).
4. Compose the UGFs, block by block (17 to 19).
5. Read the indices from the system's UGF (21 to 24): those are the methods of `UGF`.
"""

import itertools
import math
from collections.abc import Mapping

import numpy as np

from mssteach import limits
from mssteach.chains.markov import distribution
from mssteach.model.blocks import System
from mssteach.model.checks import Array, check_limit, check_terms
from mssteach.model.component import Component, behaviour, rate_matrix
from mssteach.model.levels import TOLERANCE
from mssteach.progress import report
from mssteach.structures.compose import compose
from mssteach.structures.sharing import check_sharing, conditioned
from mssteach.structures.ugf import UGF, collect


def solve(system: System, times: Array) -> UGF:
    """The system's UGF at each of a flat array of times."""
    check_sharing(system, len(times))
    return system_ugf(system, component_ugfs(system, times))


def state_probabilities(component: Component, times: Array) -> Array:
    """Step 2: the probability of each state (column) at each time (row)."""
    if not component.transitions:
        return np.array([component.initial]).repeat(len(times), axis=0)
    return distribution(rate_matrix(component), np.array(component.initial), times)


def component_ugfs(system: System, times: Array) -> dict[str, UGF]:
    """Step 3, for each component by name. Identical components are solved once."""
    kinds = {behaviour(component): component for component in system.components}
    check_terms(sum(len(component.levels) for component in kinds.values()), len(times))
    work = sum(len(part.levels) ** 3 for part in kinds.values() if part.transitions)
    if work > limits.COMPONENT_WORK and (times < math.inf).any():
        what = "The components' own chains take over {} operations"
        check_limit(work, limits.COMPONENT_WORK, what, "Merge similar states.")
    solved: dict[object, UGF] = {}
    for kind, component in kinds.items():
        report(len(solved) / len(kinds))
        rising = all(a < b * (1 - 2 * TOLERANCE) for a, b in itertools.pairwise(component.levels))
        terms = np.array(component.levels), state_probabilities(component, times)
        solved[kind] = UGF(*terms) if rising else collect(*terms)
    return {component.name: solved[behaviour(component)] for component in system.components}


def system_ugf(system: System, known: Mapping[str, UGF]) -> UGF:
    """Step 4: compose the components' UGFs from the inside out."""
    if isinstance(system, Component):
        return known[system.name]
    if system.simplified is not None:
        return system_ugf(system.simplified, known)
    shared = [part.name for part in system.shared if len(known[part.name].levels) > 1]
    if shared:
        return conditioned(system, known, shared[0], system_ugf)
    return compose(system, [system_ugf(block, known) for block in system.blocks])
