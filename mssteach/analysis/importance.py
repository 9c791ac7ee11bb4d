"""Which component, and which of its rates, matters most to meeting the demand?

Every measure compares the system as it is with the system when one component is held in one
state. With two states they are the classical measures. With more, "failed" is the worst state
and "perfect" is the best. A lifetime's "rate" is 1/mean, which is changed by stretching it.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mssteach import limits
from mssteach.analysis.critical import effects
from mssteach.analysis.holding import rate_effects, when_held
from mssteach.chains.events import coupled_groups
from mssteach.chains.markov import distribution
from mssteach.chains.parts import uncoupled
from mssteach.model.blocks import System, checked_system, couplings, is_plain
from mssteach.model.checks import (
    Array,
    ModelError,
    TooLargeError,
    advising,
    check_limit,
    one_time,
    quoted,
)
from mssteach.model.component import Component, Transition, behaviour, rate_matrix, sped_up
from mssteach.model.couplings import switches
from mssteach.model.demand import Demand
from mssteach.model.symmetry import Group, interchangeable
from mssteach.progress import report
from mssteach.solver.methods import solve, state_probabilities

STEP = 2.0**-10  # The relative change of a rate from which its effect is measured.
MEASURES = ("birnbaum", "improvement_potential", "risk_achievement_worth", "risk_reduction_worth")


@dataclass(frozen=True, repr=False)
class Importance:
    """Each measure by component name. A is the availability, and Q = 1 − A."""

    unavailability: float
    birnbaum: dict[str, float]  # A in the best state less A in the worst.
    birnbaum_steps: dict[str, tuple[float, ...]]  # A in state s+1 less A in state s.
    improvement_potential: dict[str, float]  # A in the best state less A.
    risk_achievement_worth: dict[str, float]  # Q in the worst state over Q.
    risk_reduction_worth: dict[str, float]  # Q over Q in the best state.
    sensitivity: dict[str, dict[Transition, float]]  # ∂A/∂rate.
    elasticity: dict[str, dict[Transition, float]]  # Per cent more Q for 1% more of the rate.
    groups: tuple[tuple[str, ...], ...]  # Names of interchangeable components.

    def ranking(self, measure: str = "improvement_potential") -> list[tuple[str, float]]:
        """Each component's name and value, the most important first."""
        if not isinstance(measure, str) or measure not in MEASURES:
            choices = ", ".join(map(repr, MEASURES))
            raise ModelError(f"There is no ranking by {quoted(measure)}. Choose one of {choices}.")
        # Rounded, so that ties keep the order of the components on every machine.
        return sorted(getattr(self, measure).items(), key=lambda item: -float(f"{item[1]:.11e}"))

    def __repr__(self) -> str:
        ranked = self.ranking()
        shown = ", ".join(f"{name} {value:.4g}" for name, value in ranked[:3])
        return f"<Importance: improvement potential {shown}{', …' * (len(ranked) > 3)}>"


@advising("You can study one subsystem at a time.", (TooLargeError,))
def importance(
    system: System, demand: float | Demand | None = None, t: float = math.inf
) -> Importance:
    """Rank the components, and their rates, by their effect on A(t, w).

    >>> from mssteach import Component, series
    >>> importance(series(Component("pump", [0, 1], 1, 4), Component("valve", [0, 1], 1, 9)))
    <Importance: improvement potential pump 0.18, valve 0.08>
    """
    system, time = checked_system(system, "importance"), np.array([one_time(t, "importance")])
    kinds = {behaviour(part): part for part in system.components}
    check_limit(
        sum(len(part.transitions) * len(part.levels) ** 2 for part in kinds.values()),
        limits.SENSITIVITY_WORK,
        "Varying every rate in turn changes {} entries of the components' matrices",
        "Merge similar states.",
    )
    if not is_plain(system):
        solve(system, time)  # Any refusal comes from here, with its advice.
    is_long_run = time[0] == math.inf and any(part.tests for part in system.components)
    measure = _by_solving if couplings(system) or is_long_run else _from_effects
    measured: dict[str, dict[str, Any]] = {}
    groups, risk = [], 0.0
    for group, risk, given, steps, potential, changes in measure(system, demand, time):
        rates = dict(group[0].transitions)
        values = {
            "birnbaum": float(steps.sum()),
            "birnbaum_steps": tuple(steps.tolist()),
            "improvement_potential": float(potential),
            "risk_achievement_worth": _ratio(given[0], risk),
            "risk_reduction_worth": _ratio(risk, given[-1]),
            "sensitivity": {move: change / rates[move] for move, change in changes.items()},
            "elasticity": {move: 0.0 - x / risk if risk else 0.0 for move, x in changes.items()},
        }
        groups.append(tuple(member.name for member in group))
        measured |= dict.fromkeys(groups[-1], values)
    names = [part.name for part in system.components if part.name in measured]
    by_name = {key: {name: measured[name][key] for name in names} for key in values}
    return Importance(unavailability=risk, groups=tuple(groups), **by_name)


class _Finding(NamedTuple):
    components: Group
    risk: float  # The system's unavailability.
    given: Array  # The same, with one of these components held in each state.
    steps: Array
    potential: float
    changes: dict[Transition, float]  # Rate × ∂A/∂rate.


def _from_effects(system: System, demand: float | Demand | None, time: Array) -> Iterator[_Finding]:
    kinds = {behaviour(part): part for part in system.components}
    shifts = cache(lambda kind: _shifts(kinds[kind], time))
    for effect in effects(system, demand, time):
        part, chances, given = effect.components[0], *effect.probabilities, *effect.unavailability
        gains = [effect.harm[s + 1, s] - effect.harm[s, s + 1] for s in range(len(chances) - 1)]
        steps, risk = np.ravel(gains), min(float(chances @ given), 1.0)
        changes = {move: float(shift @ steps) for move, shift in shifts(behaviour(part)).items()}
        potential = np.cumsum(chances)[:-1] @ steps
        yield _Finding(effect.components, risk, given, steps, potential, changes)


def _by_solving(system: System, demand: float | Demand | None, time: Array) -> Iterator[_Finding]:
    t, left_out = float(time[0]), switches(system)
    risk = solve(system, t).unavailability(demand)
    coupled = {part.name for one in coupled_groups(system) if one.ties for part in one.parts}
    apart = {part.name for part in system.components} - coupled
    groups = [group for group in interchangeable(uncoupled(system)) if group[0].name in apart]
    listed = left_out | {part.name for group in groups for part in group}
    groups += [(part,) for part in system.components if part.name not in listed]
    solves = sum(len(group[0].levels) + 2 * len(group[0].transitions) for group in groups)
    what = f"Solving the system {solves:,} times composes {{}} parts"
    check_limit(solves * len(system.components), limits.SCANNED_PARTS, what)
    for done, group in enumerate(groups):
        report(done / len(groups))
        given, changes = (
            when_held(system, group[0], demand, t),
            rate_effects(system, group[0], demand, t),
        )
        yield _Finding(group, risk, given, 0.0 - np.diff(given), risk - given[-1], changes)


def _shifts(part: Component, time: Array) -> dict[Transition, Array]:
    """For each rate above 0: rate × ∂/∂rate of the probability of being above each state.

    These are five-point differences of the component's own chain. Each is taken on the smaller
    of the two tails, which is known to full relative accuracy.
    """

    def tails(move: Transition, nudge: float) -> Array:
        if is_plain(part):
            nudged = rates.copy()
            nudged[move] *= math.exp(nudge)
            chances = distribution(nudged, np.array(part.initial), time)[0]
        else:
            chances = state_probabilities(sped_up(part, [move], math.exp(nudge)), time)[0]
        return np.array([np.cumsum(chances[::-1])[-2::-1], -np.cumsum(chances)[:-1]])

    rates, shifts = rate_matrix(part), {}
    for done, (move, rate) in enumerate(part.transitions):
        report(done / len(part.transitions))
        if rate > 0:
            far_low, low, high, far_high = (tails(move, n * STEP) for n in (-2, -1, 1, 2))
            change = 8 * (high - low) - (far_high - far_low)
            change[np.abs(change) < 1e-14 * np.abs(low)] = 0  # Rounding, not an effect.
            shifts[move] = np.where(low[0] < 0.5, change[0], change[1]) / (12 * STEP)
    return shifts


def _ratio(top: float, bottom: float) -> float:
    """0/0 is 1: holding the component in that state changes nothing."""
    return float(top) / float(bottom) if bottom else math.inf if top else 1.0
