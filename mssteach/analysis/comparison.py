"""The combined and the direct method side by side, over the system's own time scale."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from mssteach.analysis.average import snapshot
from mssteach.chains.cycles import system_corners
from mssteach.chains.events import Group, coupled_groups
from mssteach.chains.histories import Simulation
from mssteach.chains.parts import uncoupled
from mssteach.model.blocks import System, is_plain
from mssteach.model.checks import Array, InexactError, TooLargeError
from mssteach.model.couplings import Standby
from mssteach.model.demand import Demand
from mssteach.model.levels import distinct
from mssteach.model.lifetimes import Fixed
from mssteach.model.performance import state_count
from mssteach.model.workload import lumped_states
from mssteach.solver.methods import possible_levels, solve
from mssteach.structures.ugf import UGF

JUMPS_DRAWN = 300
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


def plot_times(system: System, times: Array) -> Array:
    """These times, and one just before and at each jump among them, so that it is drawn sharp."""
    end, jumps = times[-1], list[Array]([np.zeros(0)])
    for tests in {part.tests for part in system.components if part.tests}:
        jumps.append(tests.time_of(_some(float(tests.made(end)))))
    laws = (law for part in system.components for _, law in part.lifetimes)
    if delays := [law.time for law in laws if isinstance(law, Fixed)]:
        jumps.append(np.array(delays))
        with suppress(InexactError, TooLargeError):
            corners = system_corners(uncoupled(system), 0, end)
            jumps.append(corners[_some(len(corners)).astype(int)])
    found = np.concatenate(jumps)
    found = np.minimum(found[found <= end * (1 + 1e-9)], end)
    return np.union1d(times, np.outer(found, [1 - 1e-9, 1]))


def _some(count: float) -> Array:
    """The whole numbers below the count, or as many of them as a plot can tell apart."""
    return np.unique(np.linspace(0, count - 1, int(min(count, JUMPS_DRAWN))).round())


def solve_beside(system: System, t: float, times: Array) -> UGF:
    """The UGF at time `t`. With a plot's first step beside it, both share a lifetime's curve."""
    if not any(part.lifetimes for part in system.components):
        return solve(system, t)
    both = solve(system, [t, times[1]])
    return replace(both, probabilities=both.probabilities[0], t=t)


def sampled_outputs(simulation: Simulation, times: Array, lowest: bool = False) -> Array:
    """Each run's (row) output at each time (column), or its `lowest` up to then."""
    return np.array(
        [
            (np.minimum.accumulate(levels) if lowest else levels)[
                when.searchsorted(times, "right") - 1
            ]
            for when, levels in simulation.paths(simulation.runs)
        ]
    )


def sampled_ugf(simulation: Simulation, t: float | Array) -> UGF:
    """The share of the runs at each level, to stand in where there is no exact method."""
    system, outputs = simulation.system, sampled_outputs(simulation, np.atleast_1d(t))
    levels, places = distinct(np.append(outputs, possible_levels(system)))
    columns = places[: outputs.size].reshape(outputs.shape).T
    counts = np.array([np.bincount(column, minlength=len(levels)) for column in columns])
    shares = counts.reshape(*np.shape(t), -1) / simulation.runs
    return UGF(levels, shares, t, system.unit, system.time_unit)
