"""The short cuts of the composition operator, against exact rational arithmetic."""

import itertools
import math
from collections import defaultdict
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mssteach as mss

fixed = mss.Component.from_probabilities


def multiplied_out(phi, parts):
    terms = defaultdict(Fraction)
    for states in itertools.product(*(zip(p.levels, p.initial, strict=True) for p in parts)):
        levels, chances = zip(*states, strict=True)
        terms[round(phi(levels), 9)] += math.prod(map(Fraction, chances))
    return np.array(sorted(terms.items()), dtype=float).T


def lopsided_parts(seed, unit):
    """Four parts whose rare states, at either end, are as unlikely as 1e-12."""
    random, parts = np.random.default_rng(seed), []
    for i in range(4):
        levels = np.sort(random.integers(0, 7, random.integers(1, 5))) * (unit if i % 2 else 1)
        weights = 10 ** random.uniform(-12, 0, len(levels))
        parts.append(fixed(f"P{i}", levels, weights / weights.sum()))
    return parts


BLOCKS = {
    "series": (mss.series, min),
    "parallel": (mss.parallel, sum),
    "best_of": (mss.best_of, max),
    "second": (partial(mss.k_out_of_n, 2), lambda g: sorted(g)[-2]),
    "third": (partial(mss.k_out_of_n, 3), lambda g: sorted(g)[-3]),
    "structure": (partial(mss.structure, lambda *g: g[0] * g[1]), lambda g: g[0] * g[1]),
}


@pytest.mark.parametrize("unit", [1, 0.1, math.sqrt(2)], ids=["whole", "decimal", "no grid"])
@pytest.mark.parametrize("kind", BLOCKS)
def test_every_term_keeps_its_relative_accuracy(kind, unit):
    join, phi = BLOCKS[kind]
    for seed in range(15):
        parts = lopsided_parts(seed, unit)
        levels, probabilities = multiplied_out(phi, parts)
        u = mss.solve(join(parts))
        assert_allclose(u.levels, levels, atol=1e-9)
        assert_allclose(u.probabilities, probabilities, rtol=1e-13)


@pytest.mark.parametrize("count", [1, 2, 5, 6, 11, 64, 101])
def test_copies_in_parallel_are_binomial(count):
    u = mss.solve(mss.parallel(fixed("a", [0, 0.1], [0.125, 0.875]).copies(count)))
    assert u.levels.tolist() == [up / 10 for up in range(count + 1)]
    expected = [math.comb(count, up) * 7**up / 8**count for up in range(count + 1)]
    assert_allclose(u.probabilities, expected, rtol=1e-13)


@pytest.mark.parametrize("k", [1, 2, 15, 16, 29, 30])
def test_k_out_of_n_is_a_binomial_tail(k):
    u = mss.solve(mss.k_out_of_n(k, fixed("a", [0, 1], [0.125, 0.875]).copies(30)))
    counts = [math.comb(30, up) * 7**up for up in range(31)]
    assert_allclose(u.probabilities, [sum(counts[:k]) / 8**30, sum(counts[k:]) / 8**30], rtol=1e-13)


def test_a_long_series_keeps_a_tiny_unavailability():
    u = mss.solve(mss.series(fixed("a", [0, 1], [1e-30, 1]).copies(1000)))
    assert_allclose(u.unavailability(), 1e-27, rtol=1e-13)
    assert u.availability() == 1


def test_a_level_that_no_combination_gives_is_not_a_term():
    parts = fixed("a", [0, 2, 3], [0.2, 0.3, 0.5]), fixed("b", [0, 3], [0, 1])
    assert mss.solve(mss.parallel(parts)).levels.tolist() == [0, 2, 3, 5, 6]


def test_too_many_terms_are_refused_with_a_way_forward():
    parts = [fixed(f"P{i}", np.arange(100) * math.e ** (i / 7), [0.01] * 100) for i in range(5)]
    with pytest.raises(mss.TooLargeError, match=r"terms.*rounding_bounds"):
        mss.solve(mss.parallel(parts))
    with pytest.raises(mss.TooLargeError, match=r"10,000,000,000 combinations.*simulate"):
        mss.solve(mss.structure(max, parts))
