"""Histories to be watched: one plant for a long time, and many plants for a short one."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from mssteach.analysis.comparison import plot_times, sampled_outputs, time_scale
from mssteach.analysis.frequency import mean_up_time
from mssteach.chains.clocks import histories
from mssteach.chains.events import Group, coupled_groups
from mssteach.chains.simulation import simulate
from mssteach.model.blocks import System, couplings, is_plain
from mssteach.model.checks import Array, Indices, Mask, ModelError, TooLargeError
from mssteach.model.component import (
    Component,
    altered,
    behaviour,
    crews_wanted,
    rate_matrix,
    varying,
)
from mssteach.model.couplings import SharedRepair, Standby
from mssteach.model.demand import Demand
from mssteach.model.levels import meets, threshold, tidy
from mssteach.model.lifetimes import Ageing, Fixed
from mssteach.model.performance import system_output
from mssteach.progress import report
from mssteach.solver.methods import state_probabilities

EVENTS_OF_ONE = 2_000  # About so many changes make the history of one plant,
EVENTS_OF_EACH = 200  # and at most about so many that of each of many plants.
DEMAND_STEPS = 10_000  # The most changes of a demand curve in one history.
PLANTS = 1_000
FRAMES = 240

Obstacle = Literal["fixed", "in step", "luck", "unrepaired", "slow"]
Changes = tuple[Array, Indices]  # When a component entered a state, and which.


def history_spans(system: System, demand: float | Demand) -> tuple[float, float]:
    """A time in which a few changes can be told apart, and one in which they average out."""
    parts = _rough(system)
    few = min(6 + 3 * len(parts), 60)
    window = min(_time_for(parts, few), _worn_out(system, few))
    end = max(4 * window, _time_for(parts, EVENTS_OF_ONE))
    if isinstance(demand, Demand):
        step = demand.duration / len(demand.levels)
        window = min(window, 200 * step)
        end = min(max(end, demand.duration), DEMAND_STEPS * step)
    # A unit that is broken by hand may be far busier than it would ever be by itself.
    end = min(end, _time_for([_failed(part) for part in parts], 4 * EVENTS_OF_ONE, np.inf))
    end = min(end, _worn_out(system, EVENTS_OF_ONE / 2))
    return min(window, end / 4), end


def fleet_span(system: System, demand: float, wanted: float | None) -> float:
    """As wanted, or until A(t, w) has settled and R(t, w) fallen, if the events are few enough."""
    most = _time_for(_rough(system), EVENTS_OF_EACH, np.inf)
    return min(wanted or _settled(system, demand), most, _worn_out(system, EVENTS_OF_EACH))


def _rough(system: System) -> list[Component]:
    """Independent components with constant rates, which change about as often as the real ones."""
    dormant = {
        unit.name: rate
        for block in couplings(system)
        if isinstance(block.phi, Standby)
        for unit, rate in zip(block.components, block.phi.dormant_failure, strict=False)
    }

    def rough(part: Component) -> Component:
        rates, best = dict(part.transitions), len(part.levels) - 1
        if dormant.get(part.name, 0) > rates.get((best, 0), 0):
            rates[best, 0] = dormant[part.name]
        if part.tests:
            rates |= {(state, best): 2 / part.tests.every for state in range(best)}
        return altered(part, transitions=tuple(sorted(rates.items())), lifetimes=(), tests=None)

    return list(map(rough, system.components))


def _worn_out(system: System, events: float) -> float:
    """The time by which ageing units may have made so many changes, at their quickening pace."""
    laws = [law for part in system.components for law in varying(part).values()]
    ageing = [law for law in laws if isinstance(law, Ageing)]
    return min((law.age_at(events / 2 / len(ageing)) for law in ageing), default=np.inf)


def _settled(system: System, demand: float) -> float:
    end = time_scale(system)
    with suppress(ModelError, TooLargeError):  # It may not go up and down for ever.
        longest = max(20 * end, _time_for(_rough(system), 2))
        end = max(end, min(2 * mean_up_time(system, demand), longest))
    return end


def _time_for(parts: Sequence[Component], events: float, never: float | None = None) -> float:
    """When so many changes of state are to be expected.

    If there will never be so many: `never`, or without that the time by which most are over.
    """
    rates = [rate for part in parts for _, rate in part.transitions if rate > 0]
    if not rates:
        return never or 1.0
    times = np.append(0, np.geomspace(0.01 / sum(rates), 10 * events / min(rates), 120))
    kinds, pace = {behaviour(part): part for part in parts}, np.zeros(len(times))
    for kind, count in Counter(map(behaviour, parts)).items():
        leaving = rate_matrix(kinds[kind]).sum(axis=1)
        pace += count * state_probabilities(kinds[kind], times) @ leaving
    expected = np.append(0, np.cumsum(np.diff(times) * (pace[1:] + pace[:-1]) / 2))
    if not expected[-1] or (never and expected[-1] < events):
        return never or 1 / max(rates)
    return float(np.interp(min(events, 0.95 * expected[-1]), expected, times))


def _failed(part: Component) -> Component:
    return altered(part, initial=(1.0,) + (0.0,) * (len(part.levels) - 1))


def obstacle(system: System, end: float) -> tuple[Obstacle, str] | None:
    """Why one history of this length may not close in on A(w), and which component is the cause."""
    parts = _rough(system)
    if not any(rate for part in parts for _, rate in part.transitions):
        return "fixed", ""
    found: dict[Obstacle, str] = {}
    for part in {behaviour(part): part for part in reversed(parts)}.values():
        limit, rates = state_probabilities(part), rate_matrix(part)
        lasting, pace = limit > 0, limit @ rates.sum(axis=1)
        if connected_components(rates[lasting][:, lasting] > 0, connection="strong")[0] > 1:
            found["luck"] = part.name
        elif not pace and rates.any() and not lasting[-1]:
            found["unrepaired"] = part.name
        elif pace and (pace * end < 10 or time_scale(part) > end / 2):
            found["slow"] = part.name
    if len(regular := [part.name for part in system.components if _is_regular(part)]) > 1:
        found["in step"] = regular[0]
    return min(found.items(), default=None)


def _is_regular(part: Component) -> bool:
    """Whether it goes up and down, always after fixed times."""
    laws = [law for law in part.rates.values() if law]
    return len(laws) > 1 and all(isinstance(law, Fixed) for law in laws)


@dataclass(frozen=True, eq=False)
class History:
    """One plant from time 0 to `end`: when each component entered a state, and which."""

    system: System
    end: float
    seed: int
    changes: tuple[Changes, ...]
    breaks: tuple[tuple[int, float], ...] = ()  # Which component was broken by hand, and when.


def one_history(system: System, end: float, seed: int) -> History:
    if not is_plain(system):
        return _replayed(History(system, end, seed, ()), coupled_groups(system))
    log = simulate(system, end, runs=1, seed=seed).log
    # A component's last row only closes the log.
    changes = [(log.time[rows[:-1]], log.state[rows[:-1]]) for rows in log.by_component()]
    return History(system, end, seed, tuple(changes))


def broken(history: History, position: int, t: float) -> History:
    """The history with one component put in state 0 at time `t`.

    Only its own future changes, and that of the components that are coupled to it.
    """
    parts = history.system.components
    group = next(one for one in coupled_groups(history.system) if parts[position] in one.parts)
    kept = [(i, when) for i, when in history.breaks if when <= t or parts[i] not in group.parts]
    history = replace(history, breaks=tuple(dict.fromkeys([*kept, (position, t)])))
    if not is_plain(history.system):
        return _replayed(history, [group])
    entropy = [history.seed, position, int(np.float64(t).view(np.uint64))]
    seed = int(np.random.SeedSequence(entropy).generate_state(1)[0])
    # A chain has no memory, so a new one can take over.
    waits, later = one_history(_failed(parts[position]), history.end - t, seed).changes[0]
    changes, (times, states) = list(history.changes), history.changes[position]
    changes[position] = np.append(times[times < t], t + waits), np.append(states[times < t], later)
    return replace(history, changes=tuple(changes))


def _replayed(history: History, groups: Sequence[Group]) -> History:
    """Each group has random numbers of its own, so it can run again from 0 with its breaks."""
    position = {part.name: i for i, part in enumerate(history.system.components)}
    changes = dict(enumerate(history.changes))
    for group in groups:
        places = [position[part.name] for part in group.parts]
        random = np.random.default_rng([history.seed, 1 + places[0]])
        breaks = [(places.index(i), when) for i, when in history.breaks if i in places]
        rows = histories(
            group, 1, history.end, True, None, random, lambda done, *_: report(done), breaks
        )
        # The last rows only close the log.
        _, member, time, state = map(np.concatenate, zip(*rows[:-1], strict=True))
        changes |= {i: (time[member == n], state[member == n]) for n, i in enumerate(places)}
    return replace(history, changes=tuple(changes[i] for i in position.values()))


class Pause(NamedTuple):
    """Whether a unit is "waiting" as a spare, or "queued" for a crew, from each time on."""

    position: int
    why: str
    times: Array
    holds: Mask


def pauses(history: History) -> list[Pause]:
    parts, found = history.system.components, list[Pause]()
    position = {part.name: i for i, part in enumerate(parts)}
    for block in couplings(history.system):
        if not isinstance(rule := block.phi, Standby | SharedRepair) or not rule.members(block):
            continue
        places = [position[part.name] for part in rule.members(block)]
        times = np.unique(np.concatenate([history.changes[i][0] for i in places]))
        states = {i: _held(*history.changes[i], times) for i in places}
        if isinstance(rule, Standby):
            levels = [np.take(parts[i].levels, states[i]) for i in places]
            works = rule.working(levels)
            why, idle = "waiting", (np.array(levels[: len(works)]) > 0) & ~works
        else:
            wanted = np.array([np.take(crews_wanted(parts[i]), states[i]) for i in places])
            why, idle = "queued", (wanted > 0) & (wanted.cumsum(axis=0) - wanted >= rule.crews)
        found += [Pause(i, why, times, row) for i, row in zip(places, idle, strict=False)]
    return found


@dataclass(frozen=True, eq=False)
class Record:
    """A history against a demand. Each value but `share` holds from its time until the next."""

    times: Array
    is_change: Mask  # The other times are there for `share`, which bends between changes.
    output: Array
    demand: Array
    is_met: Mask
    share: Array  # Of the time so far in which the demand was met.

    @property
    def shortfalls(self) -> Array:
        """When each began."""
        return self.times[~self.is_met & np.append(True, self.is_met[:-1])]


def record(history: History, demand: float | Demand) -> Record:
    """A demand curve starts at time 0, and repeats."""
    end, starts, asked = history.end, np.zeros(1), np.array([demand])
    if isinstance(demand, Demand):
        rounds = np.arange(end // demand.duration + 1)
        offsets = np.append(0, np.cumsum(demand.durations)[:-1])
        starts = np.maximum.accumulate((demand.duration * rounds[:, None] + offsets).ravel())
        asked = np.tile(demand.levels, len(rounds))
    changes = np.concatenate([starts[starts < end], *(times for times, _ in history.changes)])
    times = np.union1d(changes, np.geomspace(end / 1e4, end, 500))
    levels = [
        _held(when, np.take(part.levels, states), times)
        for part, (when, states) in zip(history.system.components, history.changes, strict=True)
    ]
    output, asked = tidy(system_output(history.system, levels)), _held(starts, asked, times)
    is_met = output >= threshold(asked)
    share = np.append(is_met[0], np.cumsum(np.diff(times) * is_met[:-1]) / times[1:])
    return Record(times, np.isin(times, changes), output, asked, is_met, share)


@dataclass(frozen=True, eq=False)
class Fleet:
    """Many plants at the same times, a row for each plant."""

    times: Array
    output: Array
    lowest: Array  # The lowest output so far, between those times too.

    def counted(self, plants: int, demand: float, never_short: bool) -> Mask:
        """Which of the first plants are up at each time, or have never been short."""
        return meets((self.lowest if never_short else self.output)[:plants], demand)


def fleet(system: System, end: float, seed: int) -> Fleet:
    times = plot_times(system, np.linspace(0, end, FRAMES + 1))
    runs = simulate(system, end, runs=PLANTS, seed=seed)
    return Fleet(times, sampled_outputs(runs, times), sampled_outputs(runs, times, lowest=True))


def _held(starts: Array, values: np.ndarray, times: Array) -> np.ndarray:
    """The value at each of the times, if each holds from its start until the next."""
    return values[np.searchsorted(starts, times, "right") - 1]
