"""Single chains, against mpmath and closed forms, down to their least likely states."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import mssteach as mss
from mssteach import limits
from mssteach.chains import markov, steady


def exact(rates, initial, t):
    """p(0) exp(Qt) in 120 digits. Infinity is a time long past the slowest rate."""
    with mpmath.workdps(120):
        generator = mpmath.matrix(rates.tolist())
        for i in range(len(rates)):
            generator[i, i] = -mpmath.fsum(generator[i, :])
        row = mpmath.matrix([list(initial)]) * mpmath.expm(generator * min(t, 1e50))
        return np.array([float(p) for p in row])


def stiff_chain(seed):
    """Any pattern of transitions, often reducible, with rates from 1e-9 to 1e6."""
    random = np.random.default_rng(seed)
    states = int(random.integers(3, 6))
    rates = 10 ** random.uniform(-9, 6, (states, states)) * (random.random((states, states)) < 0.45)
    np.fill_diagonal(rates, 0)
    return rates, np.eye(states)[-1] if seed % 2 else random.dirichlet([1] * states)


def ladder(states, down, up):
    """The sparse rates of a birth-and-death chain, and a start at its top."""
    bands = [np.full(states - 1, float(rate)) for rate in (down, up)]
    return sparse.diags_array(bands, offsets=[-1, 1], format="csr"), np.eye(1, states, states - 1)[
        0
    ]


def poisson(mean, count):
    with mpmath.workdps(30):
        mean = mpmath.mpf(mean)
        return np.array([float(mean**k / mpmath.exp(mean) / mpmath.fac(k)) for k in range(count)])


@pytest.fixture(params=["squaring", "stepping"])
def way(request, monkeypatch):
    """Insist on one way of summing the series, and fail if the other is taken."""
    monkeypatch.setattr(markov, "STEP_OVERHEAD", 1e12 if request.param == "squaring" else 0)
    monkeypatch.setattr(limits, "SQUARED_STATES", 2500 if request.param == "squaring" else 0)
    monkeypatch.delattr(markov, "_by_stepping" if request.param == "squaring" else "_by_squaring")


@pytest.mark.parametrize("seed", range(20))
def test_stiff_chains_match_mpmath(seed):
    rates, initial = stiff_chain(seed)
    times = np.array([1e-9, 3e-4, 7.7, 2e9, math.inf])
    expected = [exact(rates, initial, t) for t in times]
    assert_allclose(markov.distribution(rates, initial, times), expected, rtol=1e-11, atol=1e-60)


@pytest.mark.parametrize("t", [1e-8, 1e-3, 50, math.inf])
def test_rare_failures_and_fast_repairs_leave_a_tail_below_1e_30(t):
    part = mss.Component("a", range(4), failure=[1e-9, 1e-4, 1e-6], repair=[1e6, 1e3, 1e4])
    rates = np.diag([1e-9, 1e-4, 1e-6], -1) + np.diag([1e6, 1e3, 1e4], 1)
    expected = exact(rates, part.initial, t)
    assert 0 < expected[0] < 1e-30
    assert_allclose(mss.solve(part, t).probabilities, expected, rtol=1e-12)


@pytest.mark.parametrize("gap", [0, 1e-15, 1e-9])
def test_equal_rates_without_repair_are_a_poisson_count(gap):
    part = mss.Component("a", range(5), failure=[2, 2 + gap, 2, 2 - gap])
    for t in (1e-8, 0.5, 40):
        found = mss.solve(part, t).probabilities[:0:-1]
        assert_allclose(found, poisson(2 * t, 4), rtol=1e-12 + 100 * gap)


@pytest.mark.parametrize("mean", [0.01, 5, 120])
@pytest.mark.usefixtures("way")
def test_both_ways_reach_the_far_end_of_a_long_chain(mean):
    found = markov.distribution(*ladder(300, down=1, up=0), np.array([mean]))[0, :0:-1]
    assert_allclose(found, poisson(mean, 299), rtol=1e-10, atol=1e-40)


def test_a_tail_of_1e_30_survives_thousands_of_steps():
    found = markov.distribution(*ladder(6000, down=1, up=0), np.array([4000.0]))[0, :0:-1]
    assert_allclose(found, poisson(4000, 5999), rtol=1e-9, atol=1e-39)


@pytest.mark.usefixtures("way")
def test_both_ways_serve_many_times_and_groups_of_states():
    # 99 independent units, counted: the number that work is binomial.
    working, times = np.arange(100), np.array([0.3, 0, 0.001, 2, 0.3])
    rates = np.diag(1.0 * working[1:], -1) + np.diag(3.0 * working[:0:-1], 1)
    found = markov.distribution(rates, np.eye(100)[-1], times, groups=working // 10)
    down = -np.expm1(-4 * times[:, None]) / 4
    ways = np.array([float(math.comb(99, up)) for up in working])
    expected = ways * (1 - down) ** working * down ** (99 - working)
    assert_allclose(found, expected.reshape(5, 10, 10).sum(axis=2), rtol=1e-10, atol=1e-40)


@pytest.mark.parametrize(("initial", "limit"), [(0, 1), (1, 0.25), (2, 0), ([0.2, 0.4, 0.4], 0.3)])
def test_where_a_reducible_chain_ends_depends_on_its_start(initial, limit):
    part = mss.Component.from_rates("a", [0, 1, 2], {(1, 0): 1, (1, 2): 3}, initial=initial)
    assert_allclose(mss.solve(part).probabilities, [limit, 0, 1 - limit], rtol=1e-14)


def test_a_rate_of_zero_is_no_transition():
    times = [0, 5, math.inf]
    assert mss.solve(mss.Component("a", [0, 1], 0, 0), times).availability().tolist() == [1, 1, 1]
    assert mss.solve(mss.Component("a", [0, 1], 1, 0)).availability() == 0
    assert mss.solve(mss.Component("a", [3], []), times).expected_performance().tolist() == [3] * 3


@pytest.mark.parametrize("ratio", [0.5, 1e-12, 1e12])
def test_a_long_ladder_settles_geometrically_without_overflow(ratio):
    found = steady.steady_state(*ladder(200, down=ratio, up=1))
    small = min(ratio, 1 / ratio)
    expected = (1 - small) * small ** np.arange(200)
    assert_allclose(found[::-1] if ratio < 1 else found, expected, rtol=1e-12, atol=1e-290)


def test_a_gamblers_ruin_spans_several_batches_of_elimination():
    rates = ladder(201, down=1, up=2)[0].toarray()
    rates[[0, -1]] = 0
    found = steady.steady_state(rates, np.eye(201)[100])
    assert_allclose(found[[0, -1]], [1 / (2**100 + 1), 1], rtol=1e-12)
    assert not found[1:-1].any()


@pytest.mark.parametrize("seed", range(25))
def test_stepping_to_a_standstill_agrees_with_mpmath(seed, monkeypatch):
    monkeypatch.setattr(limits, "ELIMINATED_STATES", 0)
    rates, initial = stiff_chain(seed)
    rates **= 0.1
    expected = exact(rates, initial, math.inf)
    assert_allclose(steady.steady_state(rates, initial), expected, rtol=1e-10, atol=1e-60)


def test_a_slow_transition_is_not_taken_for_a_standstill(monkeypatch):
    monkeypatch.setattr(limits, "ELIMINATED_STATES", 0)
    monkeypatch.setattr(limits, "WORK", 1e9)
    rates = np.diag([1, 1e-18, 1], -1) + np.diag([1, 1e-18, 1], 1)
    with pytest.raises(mss.TooLargeError, match="not settled"):
        steady.steady_state(rates, np.array([0.05, 0.05, 0.45, 0.45]))


def test_stiffness_times_horizon_is_refused_for_a_large_chain():
    with pytest.raises(mss.TooLargeError, match=r"5,000 states.*shorter time"):
        markov.distribution(*ladder(5000, down=1, up=1e6), np.array([1e6]))
