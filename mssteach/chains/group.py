"""One Markov chain for several components together.

Twins are counted, not named (`counts.py`). Each set of twins is added to the chain in its turn:
every state so far is paired with every count of the new set. Scarce crews serve the sets in
that order, so a set's repairs depend only on the crews that the earlier sets leave free.

If the question ends when the system leaves some set of states, the others become one state, the
*outside*. A state that is outside whatever the later sets do is dropped at once, so the work
follows the states inside, however many the others are.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from mssteach import limits
from mssteach.chains.counts import count_states, moves, multinomial
from mssteach.chains.markov import distribution
from mssteach.model.checks import Array, Indices, Mask, check_limit
from mssteach.model.component import Component, crews_wanted, rate_matrix
from mssteach.model.flow import reachable
from mssteach.model.symmetry import Group, count_of_states
from mssteach.progress import report


@dataclass(frozen=True, eq=False)
class States:
    """`rows[state, group]` is the row of `counts[group]` that the state has."""

    groups: Sequence[Group]
    counts: Sequence[Indices]
    rows: Indices

    def level_of(self, part: Component) -> Array:
        """Its level in each state. Twins can change places, so let the first be the worst off."""
        group, seat = self._seats[part.name]
        return np.take(part.levels, (self._totals[group] <= seat).sum(axis=1))[self.rows[:, group]]

    @cached_property
    def _seats(self) -> dict[str, tuple[int, int]]:
        return {m.name: (g, n) for g, group in enumerate(self.groups) for n, m in enumerate(group)}

    @cached_property
    def _totals(self) -> list[Indices]:
        return [counts.cumsum(axis=1) for counts in self.counts]


@dataclass(frozen=True, eq=False)
class Chain:
    """If the chain has an outside, that is one more state, the last."""

    states: States
    rates: sparse.csr_array
    initial: Array


def group_chain(
    groups: Sequence[Group],
    crews: int | None = None,
    *,
    inside: Callable[[States], Mask] | None = None,
    hope: int | None = None,
    start: float = 0.0,
) -> Chain:
    """The chain of these sets of twins, begun as independent members stand at time `start`.

    `inside` picks the states to keep. `hope` is the members' state that most favours being
    inside, 0 or -1, if there is one that always does.
    """
    for members in groups:
        size = count_of_states(members)
        _check(size, size * len(members[0].levels), f"{len(members):,} like {members[0].name!r}")
    counts = [count_states(len(members), len(members[0].levels)) for members in groups]
    rows = np.full((1, len(groups)), hope or 0, dtype=np.int32)
    initial, free = np.ones(1), np.array([math.inf if crews is None else crews])
    origins, targets, rates = np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
    leaks, outside = np.zeros(1), 0.0
    for g, (members, own) in enumerate(zip(groups, counts, strict=True)):
        report(g / len(groups))
        kind, size = members[0], len(own)
        steps = [(step, rate, moves(own, *step)) for step, rate in kind.transitions if rate > 0]
        arrows = len(rates) * size + len(rows) * sum(len(move[0]) for _, _, move in steps)
        _check(0 if inside else len(rows) * size, max(arrows, rows.size * size))
        rows = rows.repeat(size, axis=0)
        rows[:, g] = np.arange(len(rows)) % size
        kept = np.ones(len(rows), dtype=bool)
        if inside:
            kept = own[:, _unreachable(kind)].sum(axis=1)[rows[:, g]] == 0
            if hope is not None or g == len(groups) - 1:
                kept &= inside(States(groups, counts, rows))
        _check(int(kept.sum()), 0)
        numbers = np.where(kept, kept.cumsum(dtype=np.int32) - 1, -1).reshape(-1, size)
        # The earlier sets move while this one stays, and then this one moves while they stay.
        found = [_arrows(numbers[origins], numbers[targets], rates[:, None])]
        wanted = np.array(crews_wanted(kind))
        for (before, after), rate, (leaving, arriving, movers) in steps:
            if after > before:  # Under scarce crews, twins await repair in one state only.
                movers = np.minimum(movers, free[:, None] / wanted[before])
            found.append(_arrows(numbers[:, leaving], numbers[:, arriving], movers * rate))
        origins, targets, rates = map(np.concatenate, zip(*found, strict=True))
        del found
        rows, out = rows[kept], targets < 0
        leaks = leaks.repeat(size)[kept] + np.bincount(origins[out], rates[out], len(rows))
        origins, targets, rates = origins[~out], targets[~out], rates[~out]
        chances = np.array(kind.initial)
        if start > 0:
            chances = distribution(rate_matrix(kind), chances, np.array([start]))[0]
        initial = np.outer(initial, multinomial(own, chances)).ravel()
        initial, outside = initial[kept], outside + initial[~kept].sum()
        free = np.maximum(free[:, None] - own @ wanted, 0).ravel()[kept]
        if not len(rows):
            break
    if inside:
        leaking = np.flatnonzero(leaks).astype(np.int32)
        origins, rates = np.append(origins, leaking), np.append(rates, leaks[leaking])
        targets = np.append(targets, np.full_like(leaking, len(rows)))
        initial = np.append(initial, outside)
    matrix = sparse.csr_array((rates, (origins, targets)), shape=(len(initial),) * 2)
    return Chain(States(groups, counts, rows), matrix, initial)


def _arrows(origins: Indices, targets: Indices, rates: Array) -> tuple[Indices, Indices, Array]:
    """Flat lists of the arrows that leave a state that is kept."""
    real = (origins >= 0) & (rates > 0)
    return origins[real], targets[real], np.broadcast_to(rates, real.shape)[real]


def _unreachable(kind: Component) -> list[int]:
    arcs = [step for step, rate in kind.transitions if rate > 0]
    arcs += [(-1, state) for state, chance in enumerate(kind.initial) if chance > 0]
    return sorted(set(range(len(kind.levels))) - reachable(-1, arcs))


def _check(states: int, entries: int, members: str = "the whole system") -> None:
    check_limit(states, limits.CHAIN_STATES, f"The chain of {members} has {{}} states or more")
    check_limit(entries, limits.CHAIN_ENTRIES, f"The chain of {members} has {{}} entries or more")
