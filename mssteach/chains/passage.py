"""The mean time that a Markov chain takes to leave a set of states.

It solves a linear system, but an ordinary solver loses one digit for every factor of ten by
which repair outruns system failure. Nothing here subtracts, so no digit is lost.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from mssteach import limits
from mssteach.chains.steady import STEP_OVERHEAD, eliminate
from mssteach.model.checks import Array, Indices, TooLargeError
from mssteach.progress import report

ACCURACY = 1e-10


def mean_time_inside(rates: Any, initial: Array, inside: Any) -> float:
    """The mean time until the chain is first outside. It may be 0, or infinite."""
    leaving = (rates @ (~inside * 1.0))[inside]
    rates, initial = sparse.csr_array(rates[inside][:, inside]), initial[inside]
    met = _reached(rates, initial)
    rates, initial, leaving = rates[met][:, met], initial[met], leaving[met]
    if not len(met):
        return 0.0
    if len(_reached(rates.T, leaving)) < len(met):
        return math.inf  # It can get to a state from which there is no way out.
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        small = len(met) <= limits.ELIMINATED_STATES
        mean = (_by_elimination if small else _by_bracketing)(rates, initial, leaving)
    return mean if mean < 1e280 else math.inf


def _reached(rates: Any, starts: Array) -> Indices:
    """The states to which the rates lead from those with a start above 0."""
    size = len(starts)
    graph = sparse.csr_matrix(sparse.vstack([rates, sparse.csr_array(starts[None])]))
    graph.resize(size + 1, size + 1)
    return np.sort(breadth_first_order(graph, size, return_predecessors=False)[1:])


def _by_elimination(rates: Any, initial: Array, leaving: Array) -> float:
    """One more state stands for the outside, and leads back to the start."""
    size = len(initial)
    flows = np.zeros((size + 1, size + 1))
    flows[rates.nonzero()] = rates.data
    flows[:size, size], flows[size, :size] = leaving, initial
    exits, times = eliminate(flows, size), np.ones(size + 1)
    for s in reversed(range(size)):
        times[s] = times[s + 1 :] @ flows[s + 1 :, s] / exits[s]
    return float(times[:size].sum())


def _by_bracketing(rates: Any, initial: Array, leaving: Array) -> float:
    """Add up the time jump by jump, until the time still to come is known closely enough.

    For each starting state follow three means, k jumps on: the time until the next jump, the
    chance that it leads out, and the chance of being inside. Each is an average of its values
    one jump earlier, so the ratio of the first two can never leave its present range. The time
    to come therefore lies within that range times the third.
    """
    pace = 1.25 * (rates.sum(axis=1) + leaving)  # One jump in five stays put, to damp cycles.
    size = len(pace)
    jump = sparse.csr_array(sparse.diags_array(1 / pace) @ rates + 0.2 * sparse.eye_array(size))
    parts, labels = connected_components(rates, directed=False)  # Each has its own range.
    means = np.column_stack([1 / pace, leaving / pace, np.ones(size)])
    steps, so_far = int(limits.PASSAGE_WORK / (3 * jump.nnz + STEP_OVERHEAD)), 0.0
    for step in range(steps):
        if step % 16 == 0:
            report(step / steps)
            stays, outs, alive = means.T
            ratios = np.where(outs > 0, stays / outs, math.inf)
            low, high = np.full(parts, math.inf), np.zeros(parts)
            np.minimum.at(low, labels[stays > 0], ratios[stays > 0])
            np.maximum.at(high, labels[stays > 0], ratios[stays > 0])
            weights = np.bincount(labels, initial * alive)
            live = (weights > 0) & (high > 0)
            least, most = (so_far + weights[live] @ end[live] for end in (low, high))
            if most <= least * (1 + ACCURACY) < math.inf:
                return float(least + most) / 2
        so_far += float(initial @ means[:, 0])
        means = jump @ means
    raise TooLargeError(
        f"After {steps:,} jumps among {size:,} states, the mean time is only known to lie between "
        f"{least:.6g} and {most:.6g}: the rates lie too far apart. Up to "
        f"{limits.ELIMINATED_STATES:,} states, any rates will do. Try mean_up_time, which is close "
        "to it when failures are rare."
    )
