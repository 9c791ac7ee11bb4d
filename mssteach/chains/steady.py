"""Where a Markov chain ends up.

The chain drains into its closed classes, the sets of states that it cannot leave, and
settles within each. Both parts use the state elimination of Grassmann, Taksar and Heyman
(GTH), which never subtracts. A chain too large for that is stepped until it stands still.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from mssteach import limits
from mssteach.model.checks import Array, TooLargeError
from mssteach.progress import report

STEP_OVERHEAD = 20_000  # What one turn of a Python loop costs, in the same measure.


def steady_state(rates: Any, initial: Array) -> Array:
    """The limit of the state probabilities. It depends on `initial` if the chain is reducible."""
    small = len(initial) <= limits.ELIMINATED_STATES
    up, down = rates.diagonal(1), rates.diagonal(-1)
    if up.all() and down.all():  # Every state leads to every other.
        if len(initial) > 64 and (rates > 0).sum() == 2 * len(up):
            return _ladder(up, down)
        if small:
            return _balance(_dense(rates))
    rates = sparse.csr_array(rates)
    _, labels = connected_components(rates > 0, connection="strong")
    rows, columns = rates.nonzero()
    passing = np.isin(labels, labels[rows[labels[rows] != labels[columns]]])
    if not small:
        return _by_stepping(rates, initial, labels, passing)
    result = _drain(rates, initial, passing)
    for label in np.unique(labels[result > 0]):
        members = np.flatnonzero(labels == label)
        if len(members) > 1:
            result[members] = result[members].sum() * _balance(_dense(rates[members][:, members]))
    return result


def eliminate(flows: Array, count: int) -> Array:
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


def _dense(rates: Any) -> Array:
    return rates.toarray() if sparse.issparse(rates) else rates.copy()


def _ladder(up: Array, down: Array) -> Array:
    """The steady state of a chain of single steps: across each, as much flows up as down."""
    climbs = np.log(up / down)
    peak = np.append(0, climbs.cumsum()).argmax()  # Summed from here, likely states err least.
    logs = np.concatenate([-climbs[:peak][::-1].cumsum()[::-1], [0], climbs[peak:].cumsum()])
    return np.exp(logs) / np.exp(logs).sum()


def _balance(flows: Array) -> Array:
    """The steady state of a chain in which every state leads to every other."""
    last = len(flows) - 1
    exits = eliminate(flows, last)
    weights = np.ones(last + 1)
    for s in reversed(range(last)):
        inflow = weights[s + 1 :] @ flows[s + 1 :, s]
        if inflow > exits[s]:  # Keep the largest weight at 1, so that none overflows.
            weights[s + 1 :] *= exits[s] / inflow
        else:
            weights[s] = inflow / exits[s]
    return weights / weights.sum()


def _drain(rates: Any, initial: Array, passing: Any) -> Array:
    """The probability that each state is the first that the chain visits in a closed class."""
    count, order = int(passing.sum()), np.argsort(~passing, kind="stable")
    result = np.where(passing, 0.0, initial)
    if count:
        # One more row stands for the start: it leads to the initial distribution.
        flows = sparse.vstack([rates[order][:, order], sparse.csr_array(initial[None, order])])
        flows = flows.toarray()
        eliminate(flows, count)
        result[order[count:]] = flows[-1, count:]
    return result


def _by_stepping(rates: Any, initial: Array, labels: Any, passing: Any) -> Array:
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
            f"it is too long, or its rates lie too far apart. Up to {limits.ELIMINATED_STATES:,} "
            'states, any chain will do. Use method="combined", or ask for a finite time.'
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
