"""Bounds for a system whose levels have no common grid, and so too many terms to add up.

No block's output falls when one of its inputs rises. So with every level rounded down the
system performs no better in any state, and with every level rounded up no worse.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mssteach.model.blocks import Block, System, checked_system, map_components
from mssteach.model.checks import Array, ModelError, number
from mssteach.model.component import Component, altered
from mssteach.model.couplings import CommonCause, SharedRepair
from mssteach.model.levels import TOLERANCE, tidy
from mssteach.model.network import Network
from mssteach.model.vectors import VectorRule
from mssteach.solver.methods import solve
from mssteach.structures.ugf import UGF


@dataclass(frozen=True)
class RoundingBounds:
    """The exact availability and mean output lie between those of `lower` and `upper`.

    For unavailability and deficiency it is the other way round.
    """

    lower: UGF
    upper: UGF


def rounding_bounds(system: System, step: float, t: ArrayLike = math.inf) -> RoundingBounds:
    """Solve with all levels rounded down to a multiple of `step`, and again rounded up.

    >>> from mssteach import Component
    >>> bounds = rounding_bounds(Component("pump", [0, math.pi], 1, 9), step=0.5)
    >>> bounds.lower, bounds.upper
    (0.1 z^0 + 0.9 z^3, 0.1 z^0 + 0.9 z^3.5)
    """
    system, step = checked_system(system, "rounding_bounds"), number(step, "The rounding step")
    if not 1e-100 <= step <= 1e100:
        raise ModelError(f"The rounding step is {step:g}. Give a small share of a typical level.")
    _check_blocks(system)

    def solved(rounding: Callable[[Array], Array]) -> UGF:
        def rounded(component: Component) -> Component:
            steps = np.array(component.levels) / step
            on_grid = np.abs(steps - np.rint(steps)) <= TOLERANCE / 10 * steps
            levels = tidy(step * np.where(on_grid, np.rint(steps), rounding(steps)))
            return altered(component, levels=tuple(levels.tolist()))

        return solve(map_components(system, rounded), t)

    return RoundingBounds(solved(np.floor), solved(np.ceil))


def _check_blocks(system: System) -> None:
    if not isinstance(system, Block):
        return
    if system.phi is not None and not isinstance(system.phi, Network | SharedRepair | CommonCause):
        kind = "vectors" if isinstance(system.phi, VectorRule) else "a function"
        raise ModelError(
            f"rounding_bounds: {system!r} is defined by {kind} on its exact levels, so rounding "
            "guarantees nothing. Solve that block alone, and put it in with "
            "Component.from_probabilities."
        )
    for block in system.blocks:
        _check_blocks(block)
