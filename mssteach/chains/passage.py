"""Whether a Markov chain stays inside a set of states, and the mean time until it leaves.

The mean solves a linear system, but an ordinary solver loses one digit for every factor of ten
by which repair outruns system failure. Nothing here subtracts, so no digit is lost.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from mssteach import limits
from mssteach.chains.markov import distribution
from mssteach.chains.steady import STEP_OVERHEAD, Rates, balance
from mssteach.model.checks import Array, Indices, Mask, TooLargeError
from mssteach.progress import report

ACCURACY = 1e-10


def stay_and_leave(
    rates: Rates, initial: Array, inside: Mask, start: float, ends: Array
) -> tuple[Array, Array]:
    """For each of a flat array of ends, the chance that a chain is `inside` from start to end.

    The second array is the chance that it is not. Each keeps its own relative accuracy.
    """
    if start > 0:
        initial = distribution(rates, initial, np.array([start]))[0]
    kept, others = np.flatnonzero(inside), np.flatnonzero(~inside)
    if not len(others) or not initial[kept].any():
        stay = np.full(len(ends), float(inside.all()))
        return stay, 1 - stay
    # The states outside become one absorbing state, the last.
    rows, size = rates[kept], len(kept) + 1
    leaks = np.asarray(rows[:, others].sum(axis=1)).reshape(-1, 1)
    if sparse.issparse(rates):
        chain = sparse.csr_array(sparse.hstack([rows[:, kept], sparse.csr_array(leaks)]))
        chain.resize(size, size)
    else:
        chain = np.vstack([np.hstack([rows[:, kept], leaks]), np.zeros(size)])
    initial = np.append(initial[kept], initial[others].sum())
    lengths = np.zeros(len(ends)) if start == math.inf else ends - start
    doomed = lengths == math.inf
    if doomed.any():  # If every state leads outside, an endless stay needs no solving.
        doomed &= len(_reached(sparse.csr_array(chain.T), np.eye(1, size, size - 1)[0])) == size
    result = np.tile([0.0, 1.0], (len(ends), 1))
    result[~doomed] = distribution(chain, initial, lengths[~doomed], np.arange(size) // (size - 1))
    return result[:, 0], result[:, 1]


def mean_time_inside(rates: sparse.csr_array, initial: Array) -> float:
    """The mean time until the chain is first in its last state. It may be 0, or infinite."""
    leaving = (rates @ np.eye(1, len(initial), len(initial) - 1)[0])[:-1]
    rates, initial = rates[:-1, :-1], initial[:-1]
    if not initial.any():
        return 0.0
    met = _reached(rates, initial)
    rates, initial, leaving = rates[met][:, met], initial[met], leaving[met]
    if len(_reached(rates.T, leaving)) < len(met):
        return math.inf  # It can get to a state from which there is no way out.
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        try:
            mean = _by_elimination(rates, initial, leaving)
        except TooLargeError:
            mean = _by_bracketing(rates, initial, leaving)
    return mean if mean < 1e280 else math.inf


def _reached(rates: sparse.csr_array, starts: Array) -> Indices:
    """The states to which the rates lead from those with a start above 0."""
    size = len(starts)
    graph = sparse.csr_matrix(sparse.vstack([rates, sparse.csr_array(starts[None])]))
    graph.resize(size + 1, size + 1)
    return np.sort(breadth_first_order(graph, size, return_predecessors=False)[1:])


def _by_elimination(rates: sparse.csr_array, initial: Array, leaving: Array) -> float:
    """One more state stands for the outside, and leads back to the start."""
    out, back = sparse.csr_array(leaving[:, None]), sparse.csr_array(initial[None])
    shares = balance(sparse.block_array([[rates, out], [back, None]], format="csr"))
    return float(shares[:-1].sum() / shares[-1])


def _by_bracketing(rates: sparse.csr_array, initial: Array, leaving: Array) -> float:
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
        f"{least:.6g} and {most:.6g}: the rates lie too far apart."
    )
