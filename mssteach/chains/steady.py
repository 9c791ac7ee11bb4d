"""Where a Markov chain ends up.

The chain drains into its closed classes, the sets of states that it cannot leave, and
settles within each. Both parts use the state elimination of Grassmann, Taksar and Heyman
(GTH), which never subtracts. A large chain is thinned first: states that are not neighbours
can all be eliminated at once. One that is still too large is stepped until it stands still.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import sparse

from mssteach import limits
from mssteach.model.checks import Array, Indices, Mask, TooLargeError, check_limit
from mssteach.progress import report

STEP_OVERHEAD = 20_000  # What one turn of a Python loop costs, in the same measure.
THIN_ENOUGH = 600  # States.

Rates: TypeAlias = "Array | sparse.csr_array"


def steady_state(rates: Rates, initial: Array) -> Array:
    """The limit of the state probabilities. It depends on `initial` if the chain is reducible."""
    up, down = rates.diagonal(1), rates.diagonal(-1)
    if up.all() and down.all():  # Every state leads to every other.
        if len(initial) > 64 and (rates > 0).sum() == 2 * len(up):
            return _ladder(up, down)
        if len(initial) <= min(THIN_ENOUGH, limits.ELIMINATED_STATES):
            return balance(rates)
    from scipy.sparse.csgraph import connected_components  # Slow to load, and seldom needed.

    rates = sparse.csr_array(rates)
    _, labels = connected_components(rates > 0, connection="strong")
    rows, columns = rates.nonzero()
    passing = np.isin(labels, labels[rows[labels[rows] != labels[columns]]])
    try:
        result = _drain(rates, initial, labels, passing)
        for label in np.unique(labels[(result > 0) & (np.bincount(labels)[labels] > 1)]):
            members = np.flatnonzero(labels == label)
            result[members] = result[members].sum() * balance(rates[members][:, members])
    except TooLargeError:
        return _by_stepping(rates, initial, labels, passing)
    return result


def balance(rates: Rates) -> Array:
    """The steady state of a chain in which every state leads to every other."""
    rounds = []
    while THIN_ENOUGH < rates.shape[0] <= limits.THINNED_STATES:
        report(THIN_ENOUGH / rates.shape[0])
        gone = _strangers(rates := sparse.csr_array(rates))
        into, out = rates[~gone][:, gone], rates[gone][:, ~gone]
        fill = np.bincount(into.indices, minlength=out.shape[0]) @ np.diff(out.indptr)
        if gone.mean() < 0.03 or rates.nnz + fill > limits.CHAIN_ENTRIES:
            break
        exits = np.maximum(out.sum(axis=1), 1e-200)
        rates = rates[~gone][:, ~gone] + into @ (sparse.diags_array(1 / exits) @ out)
        rates = sparse.csr_array(rates - sparse.diags_array(rates.diagonal()))
        rounds.append((gone, into, exits))
    check_limit(rates.shape[0], limits.ELIMINATED_STATES, "{} states are left to eliminate")
    flows = rates.copy() if isinstance(rates, np.ndarray) else rates.toarray()
    exits, weights = _eliminate(flows, len(flows) - 1), np.ones(len(flows))
    for s in reversed(range(len(exits))):
        inflow = weights[s + 1 :] @ flows[s + 1 :, s]
        if inflow > exits[s]:  # Keep the largest weight at 1, so that none overflows.
            weights[s + 1 :] *= exits[s] / inflow
        else:
            weights[s] = inflow / exits[s]
    for gone, into, exits in reversed(rounds):
        known, weights = weights / weights.max(), np.empty(len(gone))
        weights[~gone], weights[gone] = known, known @ into / exits
    return weights / weights.sum()


def _strangers(rates: sparse.csr_array) -> Mask:
    """Many states of which no two are neighbours, those with the fewest neighbours first."""
    links = sparse.csr_array(rates + rates.T)
    free, chosen = np.ones(rates.shape[0], dtype=bool), np.zeros(rates.shape[0], dtype=bool)
    for state in np.argsort(np.diff(links.indptr), kind="stable").tolist():
        if free[state]:
            chosen[state] = True
            free[links.indices[links.indptr[state] : links.indptr[state + 1]]] = False
    return chosen


def _eliminate(flows: Array, count: int) -> Array:
    """Remove the first `count` states in place, sending what entered each to where it leads.

    Returns each removed state's rate of leaving for the later states. States go in batches,
    so that most of the work is one matrix product.
    """
    exits = np.empty(count)
    for start in range(0, count, 64):
        report(start / count)
        stop = min(start + 64, count)
        for s in range(start, stop):
            flows[s, s + 1 :] += flows[s, start:s] @ flows[start:s, s + 1 :]
            flows[s + 1 :, s] += flows[s + 1 :, start:s] @ flows[start:s, s]
            exits[s] = max(flows[s, s + 1 :].sum(), 1e-300)
            flows[s, s + 1 :] /= exits[s]
        flows[stop:, stop:] += flows[stop:, start:stop] @ flows[start:stop, stop:]
    return exits


def _ladder(up: Array, down: Array) -> Array:
    """The steady state of a chain of single steps: across each, as much flows up as down."""
    climbs = np.log(up / down)
    peak = np.append(0, climbs.cumsum()).argmax()  # Summed from here, likely states err least.
    logs = np.concatenate([-climbs[:peak][::-1].cumsum()[::-1], [0], climbs[peak:].cumsum()])
    return np.exp(logs) / np.exp(logs).sum()


def _drain(rates: sparse.csr_array, initial: Array, labels: Indices, passing: Mask) -> Array:
    """The probability that each state is the first that the chain visits in a closed class.

    If there is only one such class, any of its states will do.
    """
    if (classes := len(np.unique(labels[~passing]))) == 1:
        return ~passing / np.count_nonzero(~passing)
    size = len(initial) if passing.any() else classes
    check_limit(size, limits.ELIMINATED_STATES, "{} states are left to eliminate")
    count, order = int(passing.sum()), np.argsort(~passing, kind="stable")
    result = np.where(passing, 0.0, initial)
    if count:
        # One more row stands for the start: it leads to the initial distribution.
        flows = sparse.vstack([rates[order][:, order], sparse.csr_array(initial[None, order])])
        flows = flows.toarray()
        _eliminate(flows, count)
        result[order[count:]] = flows[-1, count:]
    return result


def _by_stepping(rates: sparse.csr_array, initial: Array, labels: Indices, passing: Mask) -> Array:
    exits = rates.sum(axis=1)
    fastest = 1.05 * exits.max()  # The margin keeps the steps from cycling.
    if fastest == 0:
        return initial
    forward = sparse.csr_array((rates + sparse.diags_array(fastest - exits)).T) / fastest
    most_steps = int(limits.WORK / 10 / (forward.nnz + STEP_OVERHEAD))

    def step_until(vector: Array, settled: Callable[[Array, Array], bool]) -> Array:
        before, next_look = vector, 16
        for step in range(1, most_steps):
            report(step / most_steps)
            vector = forward @ vector
            if step == next_look:
                if settled(before, vector):
                    return vector
                before, next_look = vector, step + max(16, step // 4)
        raise TooLargeError(
            f"The chain of {len(initial):,} states has not settled after {most_steps:,} steps: "
            "it is too long, or its rates lie too far apart."
        )

    def class_totals(vector: Array) -> Array:
        return np.bincount(labels, np.where(passing, 0.0, vector)).astype(float)

    def drained(_: Array, now: Array) -> bool:
        totals = class_totals(now)
        return bool(now[passing].sum() <= 1e-14 * totals[totals > 0].min(initial=1))

    def still(before: Array, now: Array) -> bool:
        return bool((np.abs(now - before) <= 1e-12 * now + 1e-290).all())

    one_class = len(np.unique(labels[~passing])) == 1
    vector = step_until(initial, drained) if passing.any() and not one_class else initial
    totals = class_totals(~passing * 1.0 if one_class else vector)
    # Start each class from one state. A slow transition then shows as a small probability
    # that keeps growing, and cannot pass for a standstill.
    last_states = len(labels) - 1 - np.unique(labels[::-1], return_index=True)[1]
    start = np.zeros(len(initial))
    start[last_states] = totals / totals.sum()
    return step_until(start, still)
