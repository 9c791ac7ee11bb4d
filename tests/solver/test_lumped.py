import itertools
import math

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import binom, multinomial

import mssteach as mss
from mssteach.chains.group import group_chain
from mssteach.chains.markov import distribution
from tests.systems import capped_sum, generator_by_hand, random_component, random_system

TIMES = [0, 0.013, 0.7, 6, math.inf]
PUMP = mss.Component("pump", [0, 1, 2], failure=[1, 2], repair=[5, 7])
VALVE = mss.Component("valve", [0, 1.5], failure=1, repair=3)


def assert_same(system, method, witness="combined"):
    ours, theirs = (mss.solve(system, TIMES, method=name) for name in (method, witness))
    np.testing.assert_allclose(ours.levels, theirs.levels, rtol=1e-13)
    np.testing.assert_allclose(ours.probabilities, theirs.probabilities, rtol=1e-10, atol=0)


@pytest.mark.parametrize("seed", range(60))
def test_agrees_on_random_systems(seed):
    assert_same(random_system(seed), "lumped")


@pytest.mark.parametrize("seed", range(60))
def test_mixed_and_shared_groups_in_every_kind_of_block(seed):
    random = np.random.default_rng(seed)
    first, second = (random_component(random, name).copies(random.integers(2, 4)) for name in "ab")
    single = random_component(random, "c")

    def join(*parts):
        kind = int(random.integers(5))
        if kind >= 3:
            return mss.k_out_of_n(int(random.integers(1, len(parts) + 1)), *parts)
        return [mss.series, mss.parallel, mss.best_of][kind](*parts)

    system = [
        join(*first, mss.series(single), *second),
        mss.structure(capped_sum, join(*first), join(*second, single)),
        join(join(*first, single), join(*first)),
        join(join(*first, *second), join(first[0], single)),
    ][seed % 4]
    assert_same(system, "lumped")


def test_the_chain_of_counts_is_multinomial():
    unit = mss.Component("u", [0, 1, 2, 3], [1, 2, 3], [4, 0, 6], initial=[0.1, 0, 0.4, 0.5])
    chain = group_chain([unit.copies(5)])
    counts, rates, initial = chain.states.counts[0], chain.rates, chain.initial
    assert len({tuple(row) for row in counts}) == math.comb(8, 3)
    single = np.array(unit.initial) @ expm(generator_by_hand(unit) * 0.3)
    computed = distribution(rates, initial, np.array([0.3]))[0]
    np.testing.assert_allclose(computed, multinomial.pmf(counts, 5, single), rtol=1e-11)


def test_a_tiny_probability_keeps_its_accuracy():
    group = mss.parallel(mss.Component("u", [0, 1], 1e-3).copies(10))
    lost = mss.solve(group, 1, method="lumped").unavailability()
    assert lost == pytest.approx((-math.expm1(-1e-3)) ** 10, rel=1e-12, abs=0)


def test_a_large_mixed_vote_is_binomial():
    other = mss.Component("other", [0, 1.5], failure=2, repair=6)
    vote = mss.k_out_of_n(150, *VALVE.copies(120), *other.copies(80))
    computed = mss.solve(vote, method="lumped").availability()
    assert computed == pytest.approx(binom.sf(149, 200, 0.75), rel=1e-11)


def test_a_shared_group_is_conditioned_on_its_counts():
    valves = VALVE.copies(40)
    system = mss.series(mss.parallel(valves), mss.k_out_of_n(30, valves))
    computed = mss.solve(system, method="lumped").availability()
    assert computed == pytest.approx(binom.sf(29, 40, 0.75), rel=1e-12)


def test_networks():
    a, b, c, d, e = VALVE.copies(5)
    links = [("s", "x", a), ("s", "y", b), ("x", "y", c), ("x", "t", d), ("y", "t", e)]
    links += [("s", "t", pump) for pump in PUMP.copies(2)]
    assert_same(mss.network("s", "t", two_way=links), "lumped", "direct")


@pytest.mark.parametrize(
    ("system", "chains"),
    [
        (PUMP, (3,)),
        (mss.parallel(PUMP.copies(20)), (231,)),
        (mss.parallel(*PUMP.copies(3), *VALVE.copies(4)), (10, 5)),
        (mss.parallel(mss.Component(name, [0, 1], 1) for name in "abc"), (4,)),
        (mss.series(mss.parallel(PUMP.copies(4)[:2]), mss.parallel(PUMP.copies(4)[2:])), (6, 6)),
        (mss.series(mss.parallel(PUMP.copies(3)), PUMP.copies(1)), (3, 6)),
        (mss.structure(capped_sum, PUMP.copies(2)), (3, 3)),
    ],
)
def test_state_counts(system, chains):
    assert mss.state_counts(system).lumped == chains


def test_huge_groups_are_counted_but_refused():
    group = mss.parallel(PUMP.copies(20_000))
    assert mss.state_counts(group).lumped == (20_001 * 20_002 // 2,)
    with pytest.raises(mss.TooLargeError, match=r"200,030,001 states.*combined"):
        mss.solve(group, 1, method="lumped")


def test_too_many_chains_are_refused():
    units = [mss.Component(f"u{i}", [0, 1, 2], 1 + i) for i in range(20)]
    with pytest.raises(mss.TooLargeError, match="in all"):
        mss.solve(mss.series(mss.parallel(u.copies(500)) for u in units), 1, method="lumped")


def test_a_row_of_twenty_shared_components():
    units = [mss.Component(f"u{i}", [0, 1, 2], 1 + i, 9) for i in range(20)]
    row = mss.parallel(mss.series(pair) for pair in itertools.pairwise(units))
    tails = np.cumsum([mss.state_probabilities(unit, 1)[:0:-1] for unit in units], axis=1)
    found = mss.solve(row, 1, method="lumped").expected_performance()
    assert found == pytest.approx((tails[1:] * tails[:-1]).sum())


@pytest.mark.parametrize("method", ["lumped", "recursive"])
@pytest.mark.parametrize("t", [1, [], [[0, 1], [2, math.inf]]])
def test_times_keep_their_shape(method, t):
    system = mss.series(mss.k_out_of_n(2, *PUMP.copies(2), VALVE), mss.parallel(VALVE.copies(2)))
    assert mss.solve(system, t, method=method).probabilities.shape == (*np.shape(t), 4)


def test_thousands_of_two_state_units_settle_binomially():
    group = mss.parallel(mss.Component("unit", [0, 1], 1, 19).copies(8000))
    expected = binom.pmf(np.arange(8001), 8000, 0.95)
    found = mss.solve(group, method="lumped").probabilities
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-200)


def test_sums_of_decimals_stay_decimals():
    group = mss.parallel(mss.Component("unit", [0, 0.1], 1, 9).copies(3))
    assert mss.solve(group, method="lumped").levels.tolist() == [0, 0.1, 0.2, 0.3]
