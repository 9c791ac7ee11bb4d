"""Importance the plain way: change one component, and solve the whole system again.

That is needed where the components do not act apart. A unit that is held in a state stays there,
and the rest go on: its spare takes over or waits, its crew is free, and shocks pass it by.
"""

import math
from dataclasses import replace

import numpy as np

from mssteach.model.blocks import Block, System, couplings, map_components
from mssteach.model.checks import Array
from mssteach.model.component import Component, Transition, altered, sped_up
from mssteach.model.couplings import CommonCause, Standby
from mssteach.model.demand import Demand
from mssteach.solver.methods import solve

STEP = 2.0**-13  # The relative change of a rate from which its effect is measured.


def when_held(system: System, part: Component, demand: float | Demand | None, t: float) -> Array:
    """The system's unavailability with the component held in each of its states."""

    def changed(block: System, held: Component) -> System:
        if isinstance(block, Component):
            return held if block.name == part.name else block
        blocks, rule = tuple(changed(inner, held) for inner in block.blocks), block.phi
        if isinstance(rule, Standby):
            pairs = zip(rule.units(block), rule.dormant_failure, strict=True)
            rule = replace(rule, dormant_failure=tuple(x * (u.name != part.name) for u, x in pairs))
        elif isinstance(rule, CommonCause):
            rule = replace(rule, names=tuple(name for name in rule.names if name != part.name))
            if len(rule.names) < 2:
                return blocks[0]
        return replace(block, blocks=blocks, phi=rule)

    still = altered(part, tests=None, repairers=()).with_rates(dict.fromkeys(part.rates, 0.0))
    starts = (altered(still, initial=tuple(row)) for row in np.eye(len(part.levels)).tolist())
    return np.array([solve(changed(system, one), t).unavailability(demand) for one in starts])


def rate_effects(
    system: System, part: Component, demand: float | Demand | None, t: float
) -> dict[Transition, float]:
    """For each rate above 0: rate × ∂A/∂rate.

    The members of a common cause have one failure rate, so they move together and share its effect.
    """

    def unavailability(move: Transition, names: tuple[str, ...], nudge: float) -> float:
        def nudged(one: Component) -> Component:
            return sped_up(one, [move], math.exp(nudge)) if one.name in names else one

        return solve(map_components(system, nudged), t).unavailability(demand)

    effects = {}
    for move in (move for move, rate in part.transitions if rate > 0):
        names = _fellows(system, part) if move == (1, 0) else (part.name,)
        low, high = (unavailability(move, names, nudge) for nudge in (-STEP, STEP))
        effects[move] = (low - high) * (abs(low - high) > 1e-14 * low) / (2 * STEP * len(names))
    return effects


def _fellows(system: System, part: Component) -> tuple[str, ...]:
    blocks: tuple[Block, ...] = couplings(system)
    causes = (block.phi.names for block in blocks if isinstance(block.phi, CommonCause))
    return next((names for names in causes if part.name in names), (part.name,))
