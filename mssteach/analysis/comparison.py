"""The combined and the direct method side by side, over the system's own time scale."""

import math
import time
from dataclasses import dataclass

import numpy as np

from mssteach.analysis.average import snapshot
from mssteach.chains.events import Group, coupled_groups
from mssteach.chains.markov import distribution
from mssteach.chains.parts import joint_part, source_of
from mssteach.model.blocks import System, is_plain
from mssteach.model.checks import Array
from mssteach.model.component import Component
from mssteach.model.couplings import Standby
from mssteach.model.demand import Demand
from mssteach.model.levels import meets
from mssteach.model.performance import joint_levels, performance, state_count
from mssteach.model.workload import admit, lumped_states
from mssteach.solver.direct import as_one_part, joint_chain
from mssteach.solver.methods import solve, state_probabilities
from mssteach.structures.ugf import UGF

FEWEST_STATES = 2_000  # Below this, a method's time is mostly overhead, and either may win.


@dataclass(frozen=True)
class Timed:
    """A solution, and how long it took."""

    ugf: UGF
    seconds: float


@dataclass(frozen=True)
class Lap:
    """One method on one system. `seconds` is None if it dropped out, for the `reason` given."""

    method: str
    components: int
    seconds: float | None
    reliability: float | None = None
    reason: str = ""


def timed_solve(system: System, times: Array, method: str, crews: int | None = None) -> Timed:
    started = time.perf_counter()
    ugf = solve(system, times, method=method, repair_crews=crews)
    return Timed(ugf, time.perf_counter() - started)


def four_indices(ugf: UGF, demand: float | Demand) -> Array:
    """A(t), A(t, w), E(t) and D(t, w), along the first axis."""
    available = [ugf.availability(), ugf.availability(demand)]
    return np.array([*available, ugf.expected_performance(), ugf.expected_deficiency(demand)])


def largest_difference(first: UGF, second: UGF, demand: float | Demand) -> float:
    """The widest gap between two solutions in any of the four indices."""
    return float(np.abs(four_indices(first, demand) - four_indices(second, demand)).max())


def whole_chain(system: System, crews: int | None) -> tuple[str, int]:
    """The method that checks the combined one, and its number of states.

    That is the direct method, unless repairs queue among so many twins that counting them pays.
    """
    states = state_count(system)
    is_large = states > 1_000 and is_plain(system)
    if crews is not None and is_large and (counted := lumped_states(system, crews)) < states:
        return "lumped", counted
    return "direct", states


def time_scale(system: System, crews: int | None = None) -> float:
    """When the system's distribution has made all but half a percent of its way to the limit.

    A long queue for repairs builds up slowly, so the crews count where that is quick to work out.
    """
    rates = [rate for part in system.components for _, rate in part.transitions if rate > 0]
    if not rates:
        return 1.0
    if any(part.tests or part.lifetimes for part in system.components):
        return max(map(_group_scale, coupled_groups(system)))
    states = max(len(part.levels) for part in system.components)
    times = np.geomspace(0.1 / sum(rates), 20 * states / min(rates), 60)
    method, size = whole_chain(system, crews)
    queue = crews if method == "lumped" and size <= 300 else None
    below = snapshot(system, [0, *times, math.inf], queue).probabilities.cumsum(axis=1)
    distance = np.abs(below[:-1] - below[-1]).max(axis=1)
    if distance.max() < 1e-13:  # Nothing moves that a plot could show.
        return 5 / max(rates)
    return float(times[min(np.flatnonzero(distance > 0.005 * distance.max())[-1], len(times) - 1)])


def _group_scale(group: Group) -> float:
    """A few rounds of its tests, or a few lives. Neither need ever settle."""
    if rounds := [part.tests.start + 3 * part.tests.every for part in group.parts if part.tests]:
        return max(rounds)
    if not any(part.lifetimes for part in group.parts):
        return max(time_scale(part) if part.transitions else 0 for part in group.parts)
    lives = [sum(1 / rate for _, rate in part.transitions if rate) for part in group.parts]
    is_in_turn = any(isinstance(rule, Standby) for rule, _ in group.ties)
    return 2 * max(lives) + (sum(lives) if is_in_turn else max(lives))


@dataclass(frozen=True)
class JointStates:
    """Each state of the direct model at one time, in the order of `joint_states`."""

    levels: Array
    probabilities: Array


def solve_states(system: System, t: float, crews: int | None = None) -> JointStates:
    admit(system, np.array([t]), "direct", crews)
    if is_plain(system):
        probabilities = distribution(*joint_chain(system, crews), np.array([t]))[0]
    else:  # With a "level" for each state, that tells them all apart.
        source, states = source_of(as_one_part(system, crews)), np.arange(state_count(system))
        assert source is not None
        probabilities = state_probabilities(
            joint_part("all", 1.0 * states, source.process, states), t
        )
    return JointStates(joint_levels(system), probabilities)


def enough_states(system: System, component: Component, demand: float) -> list[bool]:
    """For each of a component's states: is the demand met, with all others at their best?"""
    own = np.array(component.levels)

    def level_of(part: Component) -> Array:
        return own if part.name == component.name else np.full(len(own), part.levels[-1])

    return meets(performance(system, level_of), demand).tolist()
