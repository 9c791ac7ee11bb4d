"""Evenly spread random points, the error of a mean over them, and whose the variance is.

Sobol's points fill the unit cube more evenly than independent ones. Scrambling makes each
uniformly random and keeps them even. The means over several independent scramblings are an
ordinary sample, so their spread gives the error of the whole mean.
"""

import inspect
import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from mssteach.model.checks import Array

SCRAMBLINGS = 8
MOST_PIECES = 12
_GENERATOR = "rng" if "rng" in inspect.signature(qmc.Sobol).parameters else "seed"


def sobol_points(draws: int, dimensions: int, seed: int) -> Array:
    """A row for each draw. Row i belongs to scrambling i modulo their number."""
    power = math.ceil(math.log2(draws / SCRAMBLINGS))
    sets = [
        qmc.Sobol(dimensions, **{_GENERATOR: np.random.default_rng([seed, n])}).random_base2(power)
        for n in range(SCRAMBLINGS)
    ]
    # They are multiples of 2⁻³⁰. Half a step keeps them off 0, where a quantile may be infinite.
    return np.stack(sets, axis=1).reshape(-1, dimensions)[:draws] + 2.0**-31


def mean_error(samples: Array) -> Array:
    """The standard error of the mean of answers at `sobol_points`."""
    means = [samples[n::SCRAMBLINGS].mean(axis=0) for n in range(SCRAMBLINGS)]
    return np.asarray(np.std(means, axis=0, ddof=1) / math.sqrt(SCRAMBLINGS))


def variance_shares(points: Array, samples: Array, labels: Sequence[str]) -> dict[str, float]:
    """For each label, Var E[answer | its columns] / Var answer: Sobol's first-order index.

    The answers are fitted by a sum of one broken line for each column, so no further draws are
    needed. For an array of answers, the variances of its entries are added. With under two
    draws for each column, there are no shares.
    """
    draws, columns = points.shape
    if draws < 2 * columns:
        return {}
    answers = (samples - samples.mean(axis=0)).reshape(draws, -1)
    shares, size = dict.fromkeys(labels, 0.0), np.abs(answers).max()
    if size <= 1e-14 * np.abs(samples).max():
        return shares
    answers = answers / size
    answers /= np.linalg.norm(answers)
    pieces = min(max(draws // (8 * columns), 1), MOST_PIECES)
    knots = np.r_[-10, ndtri(np.sin(np.pi / 2 * np.arange(1, pieces) / pieces) ** 2)]
    lines = np.maximum(ndtri(points).T[:, :, None] - knots, 0)
    bases = np.linalg.qr(lines - lines.mean(axis=1, keepdims=True))[0]
    basis = np.hstack(list(bases))
    weights = np.linalg.lstsq(basis, answers, rcond=None)[0]
    noise = np.sum((answers - basis @ weights) ** 2) / (draws - 1 - columns * pieces)
    explained = (weights**2).reshape(columns, -1).sum(axis=1) - pieces * noise
    explained = np.maximum(explained, 0)
    for label, share in zip(labels, explained / max(explained.sum(), 1), strict=True):
        shares[label] += float(share)
    return dict(sorted(shares.items(), key=lambda item: -item[1]))
