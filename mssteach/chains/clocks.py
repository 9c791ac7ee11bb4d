"""Histories under lifetimes, tests and couplings: every event has a clock of its own.

A clock is wound when its component enters a state, with a time drawn from its law. It runs down
at its pace (`events.py`), so a spare does not wear while it waits, and a repair that loses its
crew goes on later where it stopped. The first clock to run out decides the next event. A clock
for `Ageing` is wound with an amount of hazard instead, which the passing time uses up.

All runs advance together, one event for each turn of the loop.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from mssteach.chains.events import Events, Group
from mssteach.model.checks import Array, Indices, Mask, ModelError
from mssteach.model.levels import tidy
from mssteach.model.lifetimes import Ageing, Lifetime
from mssteach.model.schedule import SLACK, Schedule

Rows = tuple[Indices, Indices, Array, Indices]  # Run, component, time and state.


def histories(
    group: Group,
    runs: int,
    horizon: float,
    repair: bool,
    falls_short: Callable[[Indices], Mask] | None,
    random: np.random.Generator,
    spend: Callable[[float, int, int], None],
    breaks: Sequence[tuple[int, float]] = (),
) -> list[Rows]:
    """A log of the group. `spend` is told how far it is, and of each turn's rows and work.

    `breaks`, for one run, say which component is put in state 0 by hand, and when. Up to a break
    the same random numbers give the same history, and the others' clocks run on through it.
    """
    to_break = sorted(breaks, key=lambda one: one[1])
    events = Events(group, repair)
    states, lanes, now = _first_states(events, runs, random), np.arange(runs), np.zeros(runs)
    laws = dict[object, list[int]]()
    for event, own in enumerate(events.laws):
        laws.setdefault(own if isinstance(own, Lifetime | Schedule) else None, []).append(event)
    rates = np.array([law if isinstance(law, float) and law else 1.0 for law in events.laws])

    def wound(which: Mask) -> Array:
        column = np.nonzero(which)[1]
        drawn = random.standard_exponential(len(column)) / rates[column]
        for law, columns in laws.items():
            if isinstance(law, Lifetime) and not isinstance(law, Ageing):
                own = np.isin(column, columns)
                drawn[own] = law.age_at(drawn[own])
        return drawn

    def rows(which: Mask) -> Rows:
        lane, part = np.nonzero(which)
        return lanes[lane], part, now[lane], states[lane, part]

    everything = np.ones(states.shape, dtype=bool)
    left = np.zeros((runs, len(events.laws)))
    log, spent = [rows(everything)], np.ones(left.shape, dtype=bool)
    while True:
        if falls_short:
            going = ~falls_short(states)
            lanes, states, now = lanes[going], states[going], now[going]
            left, spent = left[going], spent[going]
        if not len(lanes):
            return log
        left[spent] = wound(spent)
        paces = events.paces(states)
        rings = _rings(laws, left, paces, now)
        then = rings.min(axis=1, initial=math.inf)
        if is_forced := bool(to_break) and to_break[0][1] < then[0]:
            victim, then[0] = to_break.pop(0)
        if not (going := (then <= horizon * (1 + SLACK)) & (then < math.inf)).all():
            if horizon == math.inf:
                raise ModelError(
                    f"Run {lanes[~going][0] + 1} would never end: it has reached states that it "
                    "cannot leave, and still meets the demand. Give a horizon or a higher demand."
                )
            now[~going] = horizon
            log.append(rows(~going[:, None] & everything[: len(lanes)]))
            if not going.any():
                return log
            lanes, states, now, left = lanes[going], states[going], now[going], left[going]
            paces, rings, then = paces[going], rings[going], then[going]
        if is_forced:
            winner, after = np.array([-1]), states.copy()
            after[0, victim] = 0
        else:
            after = events.after(states, winner := rings.argmin(axis=1))
        then = np.minimum(then, horizon)
        used = np.repeat((then - now)[:, None], len(events.laws), axis=1)
        for law, columns in laws.items():
            if isinstance(law, Ageing):
                used[:, columns] = _hazard_between(law, now, then)[:, None]
        before, left = states, np.maximum(left - paces * used, 0)
        states, now = _switched(events, states, after, random), then
        log.append(rows(moved := states != before))
        if is_forced:  # A test at this very moment is over.
            now = now * (1 + 5 * SLACK) + 1e-290
        spent = np.arange(len(events.laws)) == winner[:, None]
        spent[:, : len(events.who)] |= moved[:, events.who]
        spend(1 - (1 - now / horizon).sum() / runs, len(log[-1][0]), left.size)


def _rings(laws: dict[object, list[int]], left: Array, paces: Array, now: Array) -> Array:
    """When each clock (column) would ring in each run (row), if nothing else happened first."""
    waits = np.divide(left, paces, out=np.full(left.shape, math.inf), where=paces > 0)
    rings = now[:, None] + waits
    for law, columns in laws.items():
        if isinstance(law, Ageing):
            due = law.age_at(law.cumulative_hazard(now)[:, None] + waits[:, columns])
        elif isinstance(law, Schedule):  # A test at this very moment is still to come.
            due = tidy(law.time_of(law.made(now * (1 - 3 * SLACK) - 1e-300)))[:, None]
        else:
            continue
        rings[:, columns] = np.where(paces[:, columns] > 0, np.maximum(due, now[:, None]), math.inf)
    return rings


def _hazard_between(law: Ageing, now: Array, then: Array) -> Array:
    before, after = law.cumulative_hazard([now, then])
    if after.max() == math.inf:
        raise ModelError(
            f"The hazard of {law!r} cannot be worked out as late as time {then.max():.3g}. Take a "
            "shorter horizon, or Weibull, Gamma or Lognormal."
        )
    return after - before


def _first_states(events: Events, runs: int, random: np.random.Generator) -> Indices:
    states = np.transpose([random.choice(len(own), runs, p=own) for own in events.starts])
    for positions, chance in events.early_shocks:
        states[np.flatnonzero(random.random(runs) < chance)[:, None], positions] = 0
    return _switched(events, events.before_start(states), states, random)


def _switched(
    events: Events, before: Indices, after: Indices, random: np.random.Generator
) -> Indices:
    for position, calls, success in list(events.switch_overs(before, after)):
        after[:, position] -= random.binomial(calls, 1 - success)
    return after
