"""Monte Carlo simulation: draw histories of a system, event by event.

In each state the possible transitions race. The wait for the winner is exponential with the sum
of their rates, and each wins in proportion to its own rate (Gillespie's algorithm).

All runs advance together, one event for each turn of the loop. A *lane* holds the components
that must share a clock: all those of a run when they wait for crews or stop with the system,
and otherwise just one.

That takes constant rates and no couplings. Any other system runs on `clocks.py`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mssteach import limits
from mssteach.chains.clocks import histories
from mssteach.chains.events import coupled_groups, one_group
from mssteach.chains.histories import Simulation
from mssteach.model.blocks import System, checked_system, is_plain
from mssteach.model.checks import (
    Array,
    Indices,
    Mask,
    ModelError,
    check_limit,
    one_time,
    quoted,
    whole_number,
)
from mssteach.model.component import behaviour, crews_wanted
from mssteach.model.couplings import with_crews
from mssteach.model.demand import constant_demand
from mssteach.model.levels import meets
from mssteach.model.log import Log
from mssteach.model.performance import joint_levels, performance, state_count
from mssteach.progress import report

TURN_WORK = 3_000  # What one turn of the loop costs, in the same measure.
TABULATED_STATES = 5_000  # So few that the structure function is worked out once for all.


def simulate(
    system: System,
    horizon: float = math.inf,
    *,
    runs: int = 1000,
    seed: int | None = 0,
    until_failure: bool = False,
    demand: float | None = None,
    repair: bool = True,
    repair_crews: int | None = None,
) -> Simulation:
    """Draw `runs` histories from time 0 to `horizon`. The same `seed` gives the same histories.

    With `until_failure`, a run also ends when the system first falls short of `demand`.
    `repair=False` switches all repair off, and `repair_crews` limits it as in `solve`.

    >>> from mssteach import Component
    >>> histories = simulate(Component("pump", [0, 5], failure=1, repair=9), 2, runs=4000)
    >>> histories.availability(2)
    0.9087 (95% interval 0.8994 to 0.9173)
    """
    system, demand = checked_system(system, "simulate"), constant_demand(demand)
    runs = whole_number(runs, "The number of runs", 1)
    random = np.random.default_rng(None if seed is None else whole_number(seed, "The seed", 0))
    for name, switch in [("until_failure", until_failure), ("repair", repair)]:
        if not isinstance(switch, bool | np.bool_):
            raise ModelError(f"simulate: {name} is {quoted(switch)}. Give True or False.")
    end = one_time(horizon, "simulate")
    if end == math.inf and not until_failure:
        raise ModelError(
            "simulate needs to know when to stop. Give one finite time, like "
            "simulate(system, 10), or until_failure=True."
        )
    crews = None if repair_crews is None else whole_number(repair_crews, "repair_crews", 0)
    count = len(system.components)
    what = "Starting and ending the runs takes {} events"
    check_limit(2 * runs * count, limits.EVENTS, what, "Ask for fewer runs.")
    if end == math.inf and _always_meets(system, demand):
        raise ModelError(
            "The runs would never end: the system meets this demand in every state. "
            "Give a horizon or a higher demand."
        )
    watch = _failure_test(system, demand) if until_failure else None
    if not is_plain(system):
        log = _by_clocks(system, runs, end, repair, crews, watch, random)
        return Simulation(system, log, end, bool(until_failure), demand)
    moves = _moves(system, repair)
    start = np.empty((runs, count), dtype=np.intp)
    for position, part in enumerate(system.components):
        chances = np.cumsum(part.initial)
        start[:, position] = np.searchsorted(chances, random.random(runs) * chances[-1], "right")
    log = _run(system, moves, start, end, crews, watch, random)
    return Simulation(system, log, end, bool(until_failure), demand)


@dataclass(frozen=True)
class _Moves:
    """The ways out of every state of every kind of component, a row each, failures first."""

    offset: Indices  # The row of each component's state 0.
    target: Indices
    running: Array  # The running sum of the rates along the row.
    failure: Array  # The total rate downwards.
    total: Array
    crews: Indices  # How many the repairs from this state can keep busy.


def _moves(system: System, repair: bool) -> _Moves:
    offsets: dict[object, int] = {}
    exits: list[list[tuple[int, float, bool]]] = []
    crews: list[int] = []
    for part in system.components:
        if offsets.setdefault(behaviour(part), first := len(exits)) == first:
            exits += [[] for _ in part.levels]
            crews += crews_wanted(part)
            for (before, after), rate in part.transitions:
                if rate > 0 and (repair or after < before):
                    exits[first + before].append((after, rate, after < before))
    width = max(1, *map(len, exits))
    what = "The table of transitions has {} entries"
    check_limit(len(exits) * width, limits.EVENTS, what, "Merge similar states.")
    table = np.array([row + [(0, 0.0, False)] * (width - len(row)) for row in exits])
    running = np.cumsum(table[..., 1], axis=1)
    failure = (running * table[..., 2]).max(axis=1)
    offset = np.array([offsets[behaviour(part)] for part in system.components])
    target = table[..., 0].astype(np.intp)
    return _Moves(offset, target, running, failure, running[:, -1], np.array(crews))


def _always_meets(system: System, demand: float | None) -> bool:
    """Whether the system is small enough to try every state, and falls short in none."""
    return (
        state_count(system) <= TABULATED_STATES and meets(joint_levels(system), demand).all().item()
    )


def _failure_test(system: System, demand: float | None) -> tuple[Callable[[Indices], Mask], int]:
    """A function that tells which rows of states fall short, and its cost for each call."""
    parts = system.components
    if state_count(system) <= TABULATED_STATES:
        short = ~meets(joint_levels(system), demand)
        sizes = [len(part.levels) for part in parts]
        strides = np.array([math.prod(sizes[i + 1 :]) for i in range(len(sizes))])
        return lambda states: short[states @ strides], 0
    position = {part.name: i for i, part in enumerate(parts)}

    def falls_short(states: Indices) -> Mask:
        levels = performance(system, lambda c: np.take(c.levels, states[:, position[c.name]]))
        return ~meets(levels, demand)

    return falls_short, TURN_WORK * len(parts) // 2


def _run(
    system: System,
    moves: _Moves,
    start: Indices,
    horizon: float,
    crews: int | None,
    watch: tuple[Callable[[Indices], Mask], int] | None,
    random: np.random.Generator,
) -> Log:
    runs, count = start.shape
    width = 1 if crews is None and watch is None else count
    slots = np.arange(start.size).reshape(-1, width)  # Run × count + component.
    offset, states = moves.offset[slots % count], start.reshape(-1, width).copy()
    clock, lanes = np.zeros(len(slots)), np.arange(len(slots))
    events = [(slots.ravel(), np.zeros(start.size), start.ravel())]
    drawn, work = 2 * start.size, 0
    while len(lanes):
        if watch:
            lanes = lanes[~watch[0](states[lanes])]
        rows = offset[lanes] + states[lanes]
        rates = moves.total[rows]
        if crews is not None:
            wanted, failure = moves.crews[rows], moves.failure[rows]
            lacking = np.clip(np.cumsum(wanted, axis=1) - crews, 0, wanted)
            pace = 1 - lacking / np.maximum(wanted, 1)  # A repair goes as fast as it has crews.
            rates = np.where(lacking > 0, failure + pace * (rates - failure), rates)
        sums = np.cumsum(rates, axis=1)
        wait, who, where = random.random((3, len(lanes)))
        with np.errstate(divide="ignore", invalid="ignore"):
            then = clock[lanes] - np.log1p(-wait) / sums[:, -1]
        then = np.maximum(then, np.nextafter(clock[lanes], math.inf))  # No two at one time.
        goes_on = then < horizon
        if not goes_on.all():
            ended = lanes[~goes_on]
            if horizon == math.inf:
                raise ModelError(
                    f"Run {ended[0] + 1} would never end: it has reached states that it cannot "
                    "leave, and still meets the demand. Give a horizon or a higher demand."
                )
            closing = slots[ended].ravel()
            events.append((closing, np.full(len(closing), horizon), states[ended].ravel()))
        going = np.flatnonzero(goes_on)
        winner = (sums <= who[:, None] * sums[:, -1:]).sum(axis=1)[going]
        lanes, row, share = lanes[going], rows[going, winner], (where[going] * rates[going, winner])
        if crews is not None:  # Slowed repairs keep their shares among themselves.
            falls, slowed = moves.failure[row], pace[going, winner]
            is_slowed = (share > falls) & (slowed > 0) & (slowed < 1)
            share[is_slowed] = (falls + (share - falls) / (slowed + ~is_slowed))[is_slowed]
        after = moves.target[row, (moves.running[row] <= share[:, None]).sum(axis=1)]
        states[lanes, winner], clock[lanes] = after, then[going]
        events.append((slots[lanes, winner], then[going], after))
        drawn += len(lanes)
        work += (
            TURN_WORK + len(lanes) * (width + moves.target.shape[1]) + (watch[1] if watch else 0)
        )
        if len(events) % 16 < 2 or drawn > limits.EVENTS or work > limits.SIMULATION_WORK:
            _check_progress(1 - (1 - clock[lanes] / horizon).sum() / len(slots), drawn, work)
    slot, time, state = (np.concatenate(column) for column in zip(*events, strict=True))
    del events
    return _log(system, runs, slot, time, state)


def _by_clocks(
    system: System,
    runs: int,
    horizon: float,
    repair: bool,
    crews: int | None,
    watch: tuple[Callable[[Indices], Mask], int] | None,
    random: np.random.Generator,
) -> Log:
    """Each coupled group runs by itself, unless the runs stop with the system."""
    system = system if crews is None else with_crews(system, crews)
    groups = [one_group(system)] if watch else coupled_groups(system)
    position = {part.name: i for i, part in enumerate(system.components)}
    drawn, work, events = 2 * runs * len(position), 0, list[tuple[np.ndarray, ...]]()

    def spend(done: float, rows: int, looks: int) -> None:
        nonlocal drawn, work
        drawn, work = drawn + rows, work + 2 * TURN_WORK + looks + (watch[1] if watch else 0)
        _check_progress((len(events) + done) / len(groups), drawn, work)

    for group in groups:
        rows = histories(group, runs, horizon, repair, watch and watch[0], random, spend)
        run, member, time, state = map(np.concatenate, zip(*rows, strict=True))
        places = np.array([position[part.name] for part in group.parts])
        events.append((run * len(position) + places[member], time, state))
    return _log(system, runs, *map(np.concatenate, zip(*events, strict=True)))


def _log(system: System, runs: int, slot: Indices, time: Array, state: Indices) -> Log:
    names = tuple(part.name for part in system.components)
    order = np.lexsort((time, slot // len(names)))
    run, component = np.divmod(slot[order], len(names))
    return Log(
        range(1, runs + 1), names, run, component, time[order], state[order], system.time_unit
    )


def _check_progress(done: float, events: int, work: int) -> None:
    """How long random runs last is known only by running, so the limits are checked on the way."""
    report(done)
    advice = "Ask for fewer runs or a shorter horizon."
    for count, limit, noun in [
        (events, limits.EVENTS, "events"),
        (work, limits.SIMULATION_WORK, "operations"),
    ]:
        if count > limit:
            size, whole = ("about", count / done) if done > 1e-12 else ("over", count)
            check_limit(whole, limit, f"The simulation would take {size} {{}} {noun}", advice)
