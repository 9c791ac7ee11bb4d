"""Mihova and Popeska's ratio estimator: rates from the order of events and one time.

In the system state x, transitions a and b race, and each wins in proportion to its rate. If x
was visited N times, and a came next Nₐ times and b N_b times, then over all such states

    λₐ/λ_b ≈ Σ N·Nₐ/N_b / Σ N.          (2)

That gives every rate as a multiple α of one reference rate λ. The time to a unit's first
transition is exponential with rate λ·Σα, summed over its starting state, and that fixes λ.

The paper leaves two cases open. A state with N_b = 0 is left out of both sums. A rate that never
races the reference, such as the reference component's own lower ones, is compared with a rate
already known: the one that it has met most often.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from mssteach import limits
from mssteach.analysis.estimation.fits import ComponentFit, Joint, Spread
from mssteach.model.checks import Array, Indices, ModelError, check_limit, quoted
from mssteach.model.component import Transition
from mssteach.model.log import Log
from mssteach.progress import report

FORMS = ("weighted", "most_frequent")
_ADVICE = 'Use method="mle", or a log with fewer components.'


def fit_ratios(
    log: Log, blanks: dict[str, ComponentFit], form: str, reference: str | None
) -> tuple[dict[str, ComponentFit], tuple[str, ...]]:
    """Each component's fit, and notes. The reference is a component's highest observed failure."""
    moves = [(name, pair) for name, fit in blanks.items() for pair, n in fit.counts.items() if n]
    if reference is not None and not isinstance(reference, str):
        raise ModelError(f"The reference is {quoted(reference)}. Give one component's name.")
    anchors = [i for i, (name, _) in enumerate(moves) if reference in (None, name)]
    if reference is not None and not anchors:
        raise ModelError(
            f"The reference {quoted(reference)} never changes state in the log. Choose one of "
            f"{quoted(sorted({name for name, _ in moves}))}."
        )
    position = {name: i for i, name in enumerate(log.names)}
    owner = np.array([position[name] for name, _ in moves], dtype=np.intp)
    pairs = np.array([pair for _, pair in moves], dtype=np.intp).reshape(-1, 2)
    unit, time, states = _system_states(log)
    # A step leads from one system state to the next. It shows an order only if one thing changed.
    has_next = np.append(np.diff(unit) == 0, False)
    changed = (np.roll(states, -1, axis=0) != states) & has_next[:, None]
    tied = changed.sum(axis=1) > 1
    step, part = np.nonzero(changed)
    shape = len(log.names), limits.COMPONENT_STATES, limits.COMPONENT_STATES
    listed = np.ravel_multi_index((owner, *pairs.T), shape)
    made = np.ravel_multi_index((part, states[step, part], states[step + 1, part]), shape)
    move = np.argsort(listed)[np.searchsorted(np.sort(listed), made)]
    rows = np.ascontiguousarray(states).view(f"V{states.itemsize * states.shape[1]}").ravel()
    _, example, place = np.unique(rows, return_index=True, return_inverse=True)
    what = "Comparing the rates in every system state takes {} "
    check_limit(len(example) * len(moves), limits.RATIO_ENTRIES, what + "counts", _ADVICE)
    check_limit(len(example) * len(moves) ** 2, limits.RATIO_WORK, what + "operations", _ADVICE)
    possible = states[example][:, owner] == pairs[:, 0]
    wins = np.zeros(possible.shape)
    np.add.at(wins, (place[step[~tied[step]]], move[~tied[step]]), 1)
    visits = np.bincount(place[~tied], minlength=len(example))
    alpha = _multiples(visits, possible, wins, anchors[0], form) if moves else np.zeros(0)

    is_start = np.diff(unit, prepend=-1) != 0
    waits = np.where(has_next, np.roll(time, -1), log.ends[unit]) - time
    firsts = len(np.unique(step[is_start[step] & (alpha[move] > 0)]))
    exposure = waits[is_start] @ (possible @ alpha)[place[is_start]]
    rates = alpha * (firsts / exposure if firsts else 0)
    unknown = "it never competes with a known rate in a system state where both are seen to happen"
    if not firsts:
        unknown = "no rate linked to the reference is ever a unit's first transition"
    found = {key: rate for key, rate in zip(moves, rates.tolist(), strict=True) if rate}
    # A race lasts 1 over the sum of its rates, on average.
    leaving = possible @ rates
    stays = np.divide(wins.sum(axis=1), leaving, out=np.zeros(len(leaving)), where=leaving > 0)
    first_waits = np.bincount(place[is_start], waits[is_start], len(example)).astype(float)
    joint = partial(_likeliest, moves, possible, wins, rates, first_waits)
    fits = {}
    for name, blank in blanks.items():
        own = {pair: found[name, pair] for pair in blank.counts if (name, pair) in found}
        absent = [(pair, count) for pair, count in blank.counts.items() if pair not in own]
        reasons = {pair: unknown if count else "it never happened" for pair, count in absent}
        times = np.bincount(states[example, position[name]], stays).tolist()
        spread = Spread(dict(enumerate(times)), [pair for pair, n in absent if n], joint)
        fits[name] = replace(blank, rates=own, not_estimable=reasons, _spread=spread)
    note = (
        f"Left out of the ratios: {tied.sum():,} of the steps, in which several components "
        "changed at one time, so that their order is unknown."
    )
    return fits, (note,) if tied.any() else ()


def _multiples(
    visits: Indices, possible: NDArray[np.bool_], wins: Array, anchor: int, form: str
) -> Array:
    """Each rate as a multiple α of the reference rate, or 0 if no chain of ratios reaches it."""
    alpha = np.zeros(wins.shape[1])
    alpha[anchor], newest = 1, [anchor]
    while len(newest):
        support, candidate = np.zeros(len(alpha)), np.zeros(len(alpha))
        for b in newest:
            report(np.count_nonzero(alpha) / len(alpha))
            usable = np.flatnonzero(wins[:, b])
            if not len(usable):
                continue
            ratios = wins[usable] / wins[usable, b, None]
            weights = visits[usable, None] * possible[usable]
            if form == "most_frequent":
                weights = weights * (ratios > 0)
                weights *= weights == weights.max(axis=0)  # Equally frequent states share.
            total = weights.sum(axis=0)
            ratio = (weights * ratios).sum(axis=0) / np.maximum(total, 1)
            better = (alpha == 0) & (ratio > 0) & (total > support)
            support[better], candidate[better] = total[better], alpha[b] * ratio[better]
        alpha += candidate
        newest = np.flatnonzero(candidate).tolist()
    return alpha


def _likeliest(
    moves: Sequence[tuple[str, Transition]],
    possible: NDArray[np.bool_],
    wins: Array,
    rates: Array,
    first_waits: Array,
) -> Joint:
    """The most likely rates given the same races and first times, by Fisher's scoring.

    Equation 2 is biased, and has no known variance, so `uncertainty` draws around these instead.
    """
    known = np.flatnonzero(rates)
    possible, wins, logarithms = possible[:, known], wins[:, known], np.log(rates[known])
    races, waits = wins.sum(axis=1), first_waits @ possible
    firsts = waits @ rates[known]
    for _ in range(100):
        report(0)
        chances = np.where(possible, np.exp(logarithms), 0.0)
        chances /= np.maximum(chances.sum(axis=1, keepdims=True), 1e-300)
        expected, shares = races @ chances, waits * np.exp(logarithms)
        mean_firsts = shares.sum()
        shares /= mean_firsts
        information = np.diag(expected) - chances.T * races @ chances
        covariance = np.linalg.inv(information + firsts * np.outer(shares, shares))
        step = covariance @ (wins.sum(axis=0) - expected + (firsts - mean_firsts) * shares)
        logarithms = logarithms + step / max(np.abs(step).max(), 1)
        if np.abs(step).max() < 1e-9:
            break
    return Joint([moves[i] for i in known.tolist()], logarithms, covariance)


def _system_states(log: Log) -> tuple[Indices, Array, NDArray[np.int16]]:
    """Each unit's system states in order: the unit, the time of entry, and a row of states."""
    count = len(log.names)
    is_first = np.ones(len(log), dtype=bool)
    is_first[log.following[log.following >= 0]] = False
    matters = is_first.copy()
    matters[log.following[log.next_state != log.state]] = True
    rows = np.flatnonzero(matters)
    rows = rows[np.lexsort((log.time[rows], log.unit[rows]))]
    unit, time = log.unit[rows], log.time[rows]
    is_new = (np.diff(unit, prepend=-1) != 0) | (np.diff(time, prepend=0) != 0)
    moment = np.cumsum(is_new) - 1
    what = "Listing every component at every step takes {} entries"
    check_limit(int(is_new.sum()) * count, limits.RATIO_ENTRIES, what, _ADVICE)
    states = np.full((is_new.sum(), count), -1, dtype=np.int16)
    states[moment, log.component[rows]] = log.state[rows]
    unit, time = unit[is_new], time[is_new]
    for start, part in np.argwhere((states < 0) & (np.diff(unit, prepend=-1) != 0)[:, None])[:1]:
        raise ModelError(
            f"{log.where(rows[is_new][start])}: unit {quoted(log.units[unit[start]])} starts here "
            f"without a state for component {quoted(log.names[part])}. The ratio method follows "
            'whole systems: add that row, or use method="mle".'
        )
    for column in states.T:
        known = np.flatnonzero(column >= 0)
        column[:] = np.repeat(column[known], np.diff(known, append=len(column)))
    return unit, time, states
