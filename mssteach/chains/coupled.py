"""The chain of a coupled group: start from its first states, and follow every event.

Only the states that can be reached are visited. Twins are kept in order from the worst to the
best, so that all the ways of sharing out the same states among them are one state.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
from scipy import sparse

from mssteach import limits
from mssteach.chains.events import Events, Group, Law
from mssteach.chains.process import Process, Spares
from mssteach.model.blocks import Block
from mssteach.model.checks import Array, Indices, InexactError, check_limit
from mssteach.model.component import Component, behaviour, crews_wanted, varying
from mssteach.model.couplings import CommonCause, Standby
from mssteach.model.lifetimes import Ageing, Fixed, Lifetime, Weibull
from mssteach.model.schedule import Schedule
from mssteach.progress import report

Twins = tuple[tuple[int, ...], ...]  # The positions of each set.


def group_process(
    group: Group, twins: Twins = (), listed: Indices | None = None
) -> tuple[Indices, Process]:
    """The group's states, a row each, and how it moves among them.

    The `listed` states come first, whether they can be reached or not.
    """
    events, width, in_turn = Events(group), len(group.parts), _fail_in_turn(group)
    twins = () if in_turn else twins
    numbers: dict[bytes, int] = {}
    found: list[Indices] = []

    def numbered(states: Indices) -> Indices:
        """Each state's number. Those not seen before are added to `found`."""
        (states, places), known = _merged(states, twins), len(numbers)
        result = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in states], int)
        _check(len(numbers), len(numbers) * len(events.laws), group)
        new, batch = states[result >= known], max(1, 4_000_000 // (width * len(events.laws) + 1))
        found.extend(new[start : start + batch] for start in range(0, len(new), batch))
        return result[places]

    if listed is not None:
        numbered(listed)
    elif any(isinstance(rule, CommonCause) and rule.beta == 1 for rule, _ in group.ties):
        # None fails alone, but a UGF has every level of its structure.
        numbered(
            _combinations([np.ones(len(part.levels)) for part in group.parts], group, twins)[0]
        )
    starts, chances = _starts(events, twins)
    first, arrows, done, work = numbered(starts), list[tuple[np.ndarray, ...]](), 0, 0
    for states in found:  # It grows on the way.
        report(done / len(numbers))
        paces = events.paces(states)
        if not in_turn:
            _check_clocks(events, paces)
        rows, which = np.nonzero(paces)
        moves, after, shares = _switched(events, states[rows], events.after(states[rows], which))
        rows, which = rows[moves], which[moves]
        arrows.append((which, done + rows, numbered(after), paces[rows, which] * shares))
        done, work = (
            done + len(states),
            work + (len(rows) + 200) * width + paces.size * 200 // len(states),
        )
        what = f"Listing the states of {_name(group)} takes {{}} operations or more"
        check_limit(work, limits.LISTING_WORK, what)
    initial = np.bincount(first, chances, done).astype(float)
    states, process = np.concatenate(found), _process(events.laws, arrows, initial)
    return states, replace(process, spares=_spares(group, states, process)) if in_turn else process


def twins_of(group: Group, places: dict[str, list[Block]]) -> Twins:
    """Neighbours that behave alike, stand side by side, and are alike to each coupling.

    `places` has the blocks in which each component stands. Spares and crews take their members
    in order, so counts must say which of them work, and which are being repaired.
    """
    roles: list[list[Hashable]] = [[behaviour(part)] for part in group.parts]
    for role, part in zip(roles, group.parts, strict=True):
        is_fair = (b.phi is None or isinstance(b.phi, Standby) for b in places[part.name])
        role += map(id, places[part.name]) if all(is_fair) else [part.name]
    for number, (rule, positions) in enumerate(group.ties):
        for rank, position in enumerate(positions):
            part = group.parts[position]
            if isinstance(rule, CommonCause):
                roles[position].append(number)
                continue
            if isinstance(rule, Standby):
                is_counted = len(part.levels) == 2 and part.levels[1] > 0 and bool(part.transitions)
                roles[position].append(rule.dormant_failure[rank : rank + 1])
            else:
                is_counted = np.count_nonzero(crews_wanted(part)) == 1
            roles[position].append((number, position - rank) if is_counted else part.name)
    runs = (tuple(run) for _, run in groupby(range(len(roles)), roles.__getitem__))
    return tuple(run for run in runs if len(run) > 1)


def levels_in(states: Indices, group: Group) -> Callable[[Component], Array]:
    """A function that gives a member's level in each of the states, as `performance` takes it."""
    position = {part.name: i for i, part in enumerate(group.parts)}
    return lambda part: np.take(part.levels, states[:, position[part.name]])


def _combinations(each: Sequence[Array], group: Group, twins: Twins) -> tuple[Indices, Array]:
    """The states of independent members that have these chances, and their probabilities."""
    states: Indices = np.full((1, len(each)), -1, dtype=np.int16)
    chances: Array = np.ones(1)
    for position, own in enumerate(each):
        possible = np.flatnonzero(own)
        _check(len(states) * len(possible), states.size * len(possible), group)
        states, chances = states.repeat(len(possible), axis=0), np.outer(chances, own[possible])
        states[:, position], chances = np.resize(possible, len(states)), chances.ravel()
        if len(possible) > 1:
            states, places = _merged(states, [[p for p in run if p <= position] for run in twins])
            chances = np.bincount(places, chances).astype(float)
    return states, chances


def _starts(events: Events, twins: Twins) -> tuple[Indices, Array]:
    """The states in which the group can start, and their probabilities."""
    states, chances = _combinations(events.starts, events.group, twins)
    for positions, chance in events.early_shocks:
        states, chances = np.tile(states, (2, 1)), np.outer([chance, 1 - chance], chances).ravel()
        states[: len(states) // 2, positions] = 0
    rows, states, shares = _switched(events, events.before_start(states), states)
    return states, chances[rows] * shares


def _switched(events: Events, before: Indices, after: Indices) -> tuple[Indices, Indices, Array]:
    """Each way in which the moves' switch-overs can turn out: the move, its end and its chance."""
    calls = list(events.switch_overs(before, after))
    moves, chances = np.arange(len(after)), np.ones(len(after))
    for position, counts, success in calls:
        ways = counts[moves] + 1
        failures = np.arange(ways.sum()) - np.repeat(ways.cumsum() - ways, ways)
        moves, after, chances = moves.repeat(ways), after.repeat(ways, 0), chances.repeat(ways)
        orders = np.vectorize(math.comb, otypes=[float])(counts[moves], failures)
        chances = (
            chances * orders * (1 - success) ** failures * success ** (counts[moves] - failures)
        )
        after[:, position] -= failures
    return moves[chances > 0], after[chances > 0], chances[chances > 0]


def _merged(states: Indices, twins: Sequence[Sequence[int]]) -> tuple[Indices, Indices]:
    """The different states once their twins are in order, and where each given one is."""
    states = np.array(states, dtype=">i2", order="C")  # So that bytes sort as numbers do.
    for run in map(list, twins):
        states[:, run] = np.sort(states[:, run], axis=1)
    keys, places = np.unique(states.view(f"V{2 * states.shape[1]}")[:, 0], return_inverse=True)
    return keys.view(">i2").reshape(-1, states.shape[1]).astype(np.int16), places


def _process(laws: Sequence[Law], arrows: list[tuple[np.ndarray, ...]], initial: Array) -> Process:
    """Sort the arrows by their laws. Clocks that ageing drives are alike wherever they run."""
    events, origins, targets, weights = map(np.concatenate, zip(*arrows, strict=True))
    size = len(initial)

    def matrix(factors: Sequence[float]) -> sparse.csr_array:
        values = weights * np.array(factors, dtype=float)[events]
        entries = values[values > 0], (origins[values > 0], targets[values > 0])
        return sparse.csr_array(entries, shape=(size, size))

    def of_kind(kind: type) -> Iterator[tuple[Any, sparse.csr_array]]:
        keys = [law if isinstance(law, Ageing) else n for n, law in enumerate(laws)]
        for key, law in dict(zip(keys, laws, strict=True)).items():
            if isinstance(law, kind) and (moves := matrix([one == key for one in keys])).nnz:
                yield law, moves

    rates = matrix([law if isinstance(law, int | float) else 0 for law in laws])
    return Process(initial, rates, tuple(of_kind(Lifetime)), tuple(of_kind(Schedule)))


def _fail_in_turn(group: Group) -> bool:
    """Whether it is a cold standby without repair, with several lifetimes running at once."""
    if len(group.ties) != 1 or not isinstance(rule := group.ties[0][0], Standby):
        return False
    units = group.parts[: len(rule.dormant_failure)]
    lives = [life for unit in units for life in varying(unit).values()]
    return (
        rule.running > 1
        and not any(rule.dormant_failure)
        and all(
            len(u.levels) == 2 and u.levels[1] and not (u.tests or any(crews_wanted(u)))
            for u in units
        )
        and bool(lives)
        and not any(isinstance(life, Ageing | Fixed) for life in lives)
    )


def _spares(group: Group, states: Indices, process: Process) -> Spares | None:
    rule = group.ties[0][0]
    assert isinstance(rule, Standby)
    units = group.parts[: (count := len(rule.dormant_failure))]
    rates = (dict(unit.transitions).get((1, 0)) for unit in units)
    lives = (
        varying(u).get((1, 0)) or Weibull(1 / x, 1) if x else None
        for u, x in zip(units, rates, strict=True)
    )
    moved = (
        states[moves.nonzero()[0][0]] - states[moves.indices[0]] for _, moves in process.clocks
    )
    clocked = tuple(int(change[:count].argmax()) for change in moved)
    places = states[:, count].tolist() if len(group.parts) > count else [rule.running] * len(states)
    sound = (tuple(np.flatnonzero(state[:count]).tolist()) for state in states)
    described = tuple(zip(sound, places, strict=True))
    return Spares(tuple(lives), clocked, rule.running, rule.switch, described) if clocked else None


def _check_clocks(events: Events, paces: Array) -> None:
    """A state must say all about the future. It does if a lifetime's clock always runs alone."""
    for event, law in enumerate(events.laws):
        if isinstance(law, Lifetime) and not isinstance(law, Ageing):
            runs, position = paces[:, event] > 0, events.who[event]
            others = np.delete(events.sets, position, axis=1).max(axis=1, initial=-1) >= 0
            if paces[runs][:, others].any() or (paces[runs, event] < 1).any():
                raise InexactError(
                    f"There is no exact method for this: what {_name(events.group)} do next "
                    f"depends on how long the clock {law!r} of "
                    f"{events.group.parts[position].name!r} has run while the others moved."
                )


def _name(group: Group) -> str:
    names = [repr(part.name) for part in [p for p in group.parts if p.transitions] or group.parts]
    return ", ".join(names[:3]) + f" and {len(names) - 3:,} more" * (len(names) > 3)


def _check(states: int, entries: int, group: Group) -> None:
    what = f"The chain of {_name(group)} has {{}}"
    check_limit(states, limits.COUPLED_STATES, f"{what} states or more")
    check_limit(entries, limits.CHAIN_ENTRIES, f"{what} entries or more")
