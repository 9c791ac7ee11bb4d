"""The combined method, in the five steps of Qin, Niu and Li.

1. Draw each component's state diagram: that is the `Component`.
2. Solve each component's own small system of differential equations (13).
3. Write each component's UGF (15).
4. Compose the UGFs, block by block (17 to 19).
5. Read the indices from the system's UGF (21 to 24): those are the methods of `UGF`.
"""

from collections.abc import Mapping

import numpy as np

from mssteach.chains.markov import distribution
from mssteach.chains.parts import source_of
from mssteach.model.blocks import System, simplest
from mssteach.model.checks import Array
from mssteach.model.component import Component, behaviour, rate_matrix
from mssteach.structures.compose import compose
from mssteach.structures.knots import is_knot, knot
from mssteach.structures.ugf import UGF, component_ugf
from mssteach.structures.untie import knot_ugf


def solve(system: System, times: Array) -> UGF:
    """The system's UGF at each of a flat array of times."""
    return system_ugf(system, component_ugfs(system, times))


def state_probabilities(component: Component, times: Array) -> Array:
    """Step 2: the probability of each state (column) at each time (row)."""
    if source := source_of(component):  # It has lifetimes or tests, or stands for a coupled group.
        return source.probabilities(times)
    if not component.transitions:
        return np.array([component.initial]).repeat(len(times), axis=0)
    return distribution(rate_matrix(component), np.array(component.initial), times)


def component_ugfs(system: System, times: Array) -> dict[str, UGF]:
    """Step 3, for each component by name. Identical components are solved once."""
    kinds = {behaviour(component): component for component in system.components}
    solved = {
        kind: component_ugf(component.levels, state_probabilities(component, times))
        for kind, component in kinds.items()
    }
    return {component.name: solved[behaviour(component)] for component in system.components}


def system_ugf(system: System, known: Mapping[str, UGF]) -> UGF:
    """Step 4: compose the components' UGFs from the inside out.

    The operator ⊗ needs independent parts. Where they share a component, or form a network, a
    decision diagram joins the independent pieces in its place.
    """
    system = simplest(system)
    if isinstance(system, Component):
        return known[system.name]
    if is_knot(system):
        tangle = knot(system)
        return knot_ugf(tangle, [system_ugf(piece, known) for piece in tangle.variables])
    return compose(system, [system_ugf(block, known) for block in system.blocks])
