"""The state probabilities of a Markov chain: the solution of dp/dt = p Q.

Let q be the highest rate of leaving any state. Then P = I + Q/q has no negative entry, and

    p(t) = Σₖ exp(−qt) (qt)ᵏ/k! · p(0) Pᵏ          (uniformisation)

is a sum of terms that are never negative. Nothing cancels, so a probability of 1e-30 is as
accurate as one of 0.5, and repeated eigenvalues do no harm. A small chain takes one short
step this way and reaches long times by squaring it, whatever its stiffness. A large sparse
chain sums the series term by term, once for all times.

A chain is given by `rates`, dense or sparse, which is Q with zeros on the diagonal.
"""

import math

import numpy as np
from scipy import sparse

from mssteach import limits
from mssteach.chains.steady import STEP_OVERHEAD, Rates, steady_state
from mssteach.model.checks import Array, Indices, check_limit, check_terms
from mssteach.progress import report

EXTRA_TERMS = 18  # 1/19! is below the precision of a float.


def distribution(
    rates: Rates, initial: Array, times: Array, groups: Indices | None = None
) -> Array:
    """The probability of each state (column) at each time (row); `inf` is the steady state.

    With `groups`, which numbers a group for each state, the columns are those groups.

    >>> distribution(np.array([[0, 3.0], [1, 0]]), np.array([0, 1.0]), np.array([0, math.inf]))
    array([[0.  , 1.  ],
           [0.25, 0.75]])
    """
    width = len(initial) if groups is None else int(groups.max()) + 1
    check_terms(width, len(times))
    result = np.empty((len(times), width))
    finite = times < math.inf
    if finite.any():
        result[finite] = _transient(rates, initial, times[finite], groups)
    if not finite.all():
        result[~finite] = sum_groups(steady_state(rates, initial), groups)
    result /= result.sum(axis=1, keepdims=True)
    return result


def from_each(rates: Array, starts: Array, times: Array) -> Array:
    """Each row of `starts` after its own time, in a small chain."""
    exits = rates.sum(axis=1)
    if (fastest := float(exits.max())) == 0 or not times.any():
        return starts
    result = _by_squaring((rates + np.diag(fastest - exits)) / fastest, fastest, starts, times)
    return result / result.sum(axis=1, keepdims=True)


def _transient(rates: Rates, initial: Array, times: Array, groups: Indices | None) -> Array:
    """Estimate the work of both ways, and take the cheaper."""
    states, exits = len(initial), rates.sum(axis=1)
    fastest, horizon = float(exits.max()), float(times.max())
    if fastest == 0 or horizon == 0:
        return sum_groups(initial, groups)
    if states <= 64 and states * len(times) <= 1e6:
        dense = rates if isinstance(rates, np.ndarray) else rates.toarray()
        jump = (dense + np.diag(fastest - exits)) / fastest
        return sum_groups(_by_squaring(jump, fastest, initial, times), groups)
    jump = sparse.csr_array(sparse.csr_array(rates) + sparse.diags_array(fastest - exits)) / fastest
    mean = min(fastest * horizon, 1e300)
    # The margin lets the series reach the farthest, least likely states.
    spread = math.sqrt(mean)
    steps = mean + 10 * spread + min(states, 5 * spread + 40) + EXTRA_TERMS
    stepping = steps * (jump.nnz + STEP_OVERHEAD + 20 * len(times))
    squaring = math.log2(2 + mean) * (states + len(times)) * states**2 / 30 + 40 * states * jump.nnz
    if states <= limits.SQUARED_STATES and states * len(times) <= 5e6 and squaring < stepping:
        work, by_squaring = squaring, True
    else:
        work, by_squaring = stepping, False
    check_limit(
        work,
        limits.WORK,
        f"Following {states:,} states, with rates up to {fastest:.3g}, to time {horizon:.3g} "
        "takes about {} operations",
        "Ask for a shorter time.",
    )
    if by_squaring:
        return sum_groups(_by_squaring(jump, fastest, initial, times), groups)
    if len(times) <= 4:  # Then it is quicker to add up the groups once, not at every step.
        return sum_groups(_by_stepping(jump, fastest * times, initial, math.ceil(steps)), groups)
    return _by_stepping(jump, fastest * times, initial, math.ceil(steps), groups)


def _by_squaring(jump: Rates, fastest: float, initial: Array, times: Array) -> Array:
    """Write each time as a remainder plus binary multiples of one short step."""
    step = 2.0 ** math.floor(-math.log2(fastest))
    size, shares = jump.shape[0], (np.fmod(times, step) / step)[:, None]
    term, matrix, series = np.eye(size), np.eye(size), [initial]
    jump = jump * (fastest * step)
    for k in range(1, min(size, 160) + EXTRA_TERMS):
        term = jump @ term
        term /= k
        matrix += term
        if initial.ndim == 1:
            series.append(initial @ term)
        else:  # Each time has a start of its own.
            series = [series[0] + shares**k * (initial @ term)]
        if k > EXTRA_TERMS + 4 and (term <= 1e-17 * matrix).all():
            break
    result = series[0]
    if initial.ndim == 1:
        result = np.vander(shares[:, 0], len(series), increasing=True) @ np.array(series)
    squarings = math.frexp(times.max())[1] - math.frexp(step)[1] + 1
    for done in range(squarings):
        report(done / squarings)
        matrix /= matrix.sum(axis=1, keepdims=True)  # Or each squaring would double the error.
        takes_step = np.fmod(times, 2 * step) >= step
        result = np.where(takes_step[:, None], result @ matrix, result)
        matrix = matrix @ matrix
        step *= 2
    return result


def _by_stepping(
    jump: Rates, means: Array, initial: Array, steps: int, groups: Indices | None = None
) -> Array:
    """Sum the Poisson-weighted series, a batch of its terms at a time."""
    from scipy.special import gammaln, xlogy  # Slow to load, and small chains do without.

    forward, vector = sparse.csr_array(jump.T), initial
    result = np.zeros((len(means), len(sum_groups(initial, groups))))
    batch = max(1, min(64, 2_000_000 // max(result.shape)))
    for start in range(0, steps, batch):
        counts = np.arange(start, min(start + batch, steps))
        terms = np.empty((len(counts), result.shape[1]))
        for row in range(len(counts)):
            report((start + row) / steps)
            terms[row] = sum_groups(vector, groups)
            vector = forward @ vector
        weights = np.exp(xlogy(counts, means[:, None]) - means[:, None] - gammaln(counts + 1))
        result += weights @ terms
    return result


def sum_groups(probabilities: Array, groups: Indices | None) -> Array:
    """Add up the entries along the last axis that have the same group number."""
    if groups is None:
        return probabilities
    if probabilities.ndim == 1:
        return np.asarray(np.bincount(groups, probabilities), dtype=float)
    if len(groups) <= 100:
        return probabilities @ np.eye(groups.max() + 1)[groups]
    members = sparse.csr_array((np.ones(len(groups)), groups, np.arange(len(groups) + 1)))
    rows = probabilities.reshape(-1, len(groups)) @ members
    return rows.reshape(*probabilities.shape[:-1], members.shape[1])
