"""The most likely rates when states are seen only at visits.

A component seen in state i, and a gap Δ later in state j, adds log Pᵢⱼ(Δ) to the
log-likelihood, where P(Δ) = exp(QΔ) allows for every path between the two. If j is entered at
exactly that time, as a death is, it adds log Σₖ Pᵢₖ(Δ) qₖⱼ instead. No formula gives the
maximum, so it is searched for, over the logarithms of the rates. The curvature there gives the
intervals, and shows which rates the visits cannot tell.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import minimize
from scipy.sparse.csgraph import shortest_path
from scipy.special import ndtri

from mssteach import limits
from mssteach.analysis.estimation.exponentials import Exponentials
from mssteach.analysis.estimation.fits import ComponentFit, Joint, Spread
from mssteach.model.checks import Array, Indices, ModelError, check_limit, quoted
from mssteach.model.log import Log
from mssteach.progress import report

SEARCH_STEPS = 400
LARGEST_ERROR = 5.0  # Of a log rate. Past it, a 95% interval spans eight powers of ten.

Cost = Callable[[Array], tuple[float, Array]]


def fit_visits(
    log: Log, rows: Indices, blank: ComponentFit, confidence: float, exact: Sequence[int] = ()
) -> ComponentFit:
    """One component's rates, from each pair of its consecutive rows."""
    rows = rows[log.following[rows] >= 0]
    before, after = log.state[rows], log.next_state[rows]
    pairs, size = list(blank.counts), blank.states
    owner = f"Component {quoted(blank.name)}"
    advice = "List fewer in transitions=[...], and check that the log holds states, not levels."
    check_limit(len(pairs), limits.VISIT_RATES, f"{owner} has {{}} rates to fit", advice)
    links = np.zeros((size, size))
    for pair in pairs:
        links[pair] = 1
    distance = shortest_path(links)
    for row in rows[np.isinf(distance[before, after])][:1]:
        raise ModelError(
            f"{log.where(log.following[row])}: {log.subject(row)} went from state "
            f"{log.state[row]} to {log.next_state[row]}, but the transitions allowed lead no such "
            "way. Allow more, or correct the row."
        )
    if not len(rows) or not pairs:
        reasons = dict.fromkeys(pairs, "no unit was visited twice")
        return replace(blank, not_estimable=reasons, log_likelihood=0.0)

    gaps = log.until[rows] - log.time[rows]
    scale = float(gaps.mean())  # Times count in mean gaps, so that their unit does not matter.
    _, example, place = np.unique(np.round(np.log(gaps), 9), True, True)
    work = len(example) * (size**3 + 300) * (100 + 2 * len(pairs))
    what = f"{owner}: fitting {len(example):,} different gaps between visits takes {{}} operations"
    check_limit(
        work, limits.VISIT_WORK, what, "Round the times, to whole days say, or merge states."
    )
    is_entry = np.isin(after, exact) & (before != after)
    counts = np.zeros((2, len(example), size, size))
    np.add.at(counts, (is_entry.astype(int), place, before, after), 1)
    origin, target = np.array(pairs).T
    cost = _cost(counts[0], counts[1], gaps[example] / scale, origin, target)

    # Start from the rates that equation 1 would give if each change took a shortest path.
    seen = counts.sum(axis=(0, 1))
    routes = distance[:, origin].T[:, :, None] + 1 + distance[target][:, None, :] == distance
    exposure = (seen.sum(axis=0) + seen.sum(axis=1)) / 2
    guess = np.log(((routes * seen).sum(axis=(1, 2)) + 0.5) / (exposure[origin] + 1))
    ends = math.log(1e-7 / len(rows)), math.log(min(1e6 * scale / gaps.min(), 1e9))
    best, errors, covariance = _maximum(cost, guess, ends)

    z = float(ndtri((1 + confidence) / 2))
    rates, intervals, reasons, unclear = {}, {}, {}, []
    for pair, value, error in zip(pairs, best.tolist(), errors.tolist(), strict=True):
        rate = math.exp(value) / scale
        if error < LARGEST_ERROR:
            rates[pair] = rate
            intervals[pair] = rate * math.exp(-z * error), rate * math.exp(z * error)
        elif not seen[pair[0]].any():
            reasons[pair] = f"no component was found in state {pair[0]} and then visited again"
        elif math.exp(value) * exposure[pair[0]] < 0.1:
            reasons[pair] = "the visits are explained best without it"
        else:
            reasons[pair] = "very different values fit equally well; visit more often or more units"
            unclear.append(pair)
    # Half of each gap counts for the state at either end.
    times = (np.bincount(before, gaps, size) + np.bincount(after, gaps, size)) / 2
    is_known = errors < LARGEST_ERROR
    known = [(blank.name, pair) for pair in rates], np.log(list(rates.values()))
    joint = partial(Joint, *known, covariance[np.ix_(is_known, is_known)])
    spread = Spread(dict(enumerate(times.tolist())), unclear, joint)
    # An exact time has a density, which is per the log's unit of time and not per mean gap.
    blank = replace(blank, log_likelihood=-cost(best)[0] - int(is_entry.sum()) * math.log(scale))
    return replace(blank, rates=rates, not_estimable=reasons, intervals=intervals, _spread=spread)


def _cost(sightings: Array, entries: Array, gaps: Array, origin: Indices, target: Indices) -> Cost:
    """Minus the log-likelihood and its gradient, as a function of the log rates."""
    size, calls = sightings.shape[1], 0

    def cost(log_rates: Array) -> tuple[float, Array]:
        nonlocal calls
        calls += 1
        report(calls / (calls + 30))
        rates = np.zeros((size, size))
        rates[origin, target] = np.exp(log_rates)
        over_gaps = Exponentials(rates, gaps)
        chances = np.maximum(over_gaps.matrices, 1e-150)
        densities = np.maximum(chances @ rates, 1e-150)
        value = (sightings * np.log(chances)).sum() + (entries * np.log(densities)).sum()
        by_density = entries / densities
        slope = over_gaps.gradient(sightings / chances + by_density @ rates.T)
        direct = np.tensordot(chances, by_density, ([0, 1], [0, 1]))
        gradient = rates * (slope - np.diag(slope)[:, None] + direct)
        return -float(value), -gradient[origin, target]

    return cost


def _maximum(cost: Cost, guess: Array, ends: tuple[float, float]) -> tuple[Array, Array, Array]:
    """The most likely log rates, their standard errors and their covariance."""
    best = _search(cost, guess, ends)
    errors, covariance = _standard_errors(cost, best, ends)
    if (errors < LARGEST_ERROR).all():
        return best, errors, covariance
    # A rate near 0 or infinity may hide a better summit, or a level ridge. So start afresh.
    other = _search(cost, np.where(errors < LARGEST_ERROR, best, 0), ends)
    gain = cost(best)[0] - cost(other)[0]
    if gain > 1e-3:
        return other, *_standard_errors(cost, other, ends)
    is_level = (gain > -1e-3) & (np.abs(other - best) > 0.05 * errors + 0.01)
    return best, np.where(is_level, np.inf, errors), covariance


def _search(cost: Cost, guess: Array, ends: tuple[float, float]) -> Array:
    """Go downhill, a factor e² at a time: a longer leap can land on the plateau of huge rates."""
    best = guess
    for _ in range(20):
        box = np.clip(np.c_[best - 2, best + 2], *ends)
        options = {"maxfun": SEARCH_STEPS, "ftol": 1e-14, "gtol": 1e-6, "maxcor": 30}
        result = minimize(cost, best, jac=True, method="L-BFGS-B", bounds=box, options=options)
        moved, best = np.abs(result.x - best).max(), result.x
        if moved < 1.99 and result.status != 1:
            break
    return best


def _standard_errors(cost: Cost, best: Array, ends: tuple[float, float]) -> tuple[Array, Array]:
    """And the covariance, from the observed information. Along a flat direction they are huge."""
    nudges = 1e-3 * np.eye(len(best))
    curvature = np.array([cost(best + h)[1] - cost(best - h)[1] for h in nudges]) / 2e-3
    values, vectors = np.linalg.eigh((curvature + curvature.T) / 2)
    covariance = vectors / np.maximum(values, 1e-6) @ vectors.T
    is_inside = (ends[0] + 1 < best) & (best < ends[1] - 1)
    return np.where(is_inside, np.sqrt(np.diag(covariance)), np.inf), covariance
