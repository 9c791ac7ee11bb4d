import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

import mssteach as mss
from mssteach.papers import ieee_rts
from mssteach.structures import critical
from tests.by_hand import chain_by_hand, random_case

PUMP = mss.Component("pump", [0, 1], failure=2, repair=8)


def frequency_by_hand(system, demand, t, crews=None):
    generator, initial, is_up = chain_by_hand(system, demand, crews)
    return (initial @ expm(generator * t))[is_up] @ generator[is_up][:, ~is_up].sum(axis=1)


@pytest.mark.parametrize("crews", [None, 1])
def test_frequency_is_the_flow_from_up_to_down_in_the_whole_chain(crews):
    for seed in range(90 if crews is None else 20):
        system, demand = random_case(seed)
        expected = [frequency_by_hand(system, demand, t, crews) for t in (0, 0.4)]
        found = mss.failure_frequency(system, demand, [0, 0.4], repair_crews=crews)
        assert_allclose(found, expected, rtol=1e-9, atol=1e-14, err_msg=f"seed {seed}")


@pytest.mark.parametrize("k", range(1, 7))
def test_k_out_of_n_with_a_component_in_two_of_its_places(k):
    a, b, c, d, e = (mss.Component(f"C{i}", [0, 1 + i / 4, 3], 1 + i, 4) for i in range(5))
    system = mss.k_out_of_n(k, a, b, c, mss.series(a, d), e, mss.best_of(a))
    expected = frequency_by_hand(system, 1.5, 0.3)
    assert mss.failure_frequency(system, 1.5, 0.3) == pytest.approx(expected)


def test_a_knot_with_too_many_pairs_is_solved_by_differences_unless_it_may_decrease(monkeypatch):
    pumps, line = PUMP.copies(3), mss.Component("line", [0, 2, 3], 1, 5)
    system = mss.series(mss.parallel(pumps), line, mss.k_out_of_n(1, pumps))
    monkeypatch.setattr(critical, "FOLLOWED_PAIRS", 0)
    for block in (system, mss.structure(lambda *x: sum(x) % 2, pumps, line)):
        expected = frequency_by_hand(block, 1, 0.3)
        assert mss.failure_frequency(block, 1, 0.3) == pytest.approx(expected)


def test_a_twin_at_a_dead_end_causes_no_failure():
    a, b = mss.Component("pipe", [0, 1], 1, 9).copies(2)
    system = mss.network("s", "t", one_way=[("s", "x", b), ("s", "t", a)])
    assert mss.failure_frequency(system, 1) == pytest.approx(0.9)
    assert mss.importance(system, 1).birnbaum == {a.name: 1, b.name: 0}


@pytest.mark.parametrize("crews", [None, 2])
def test_a_rise_in_demand_causes_falls_too(crews):
    units = mss.parallel(mss.Component("unit", [0, 20], mttf=450, mttr=50).copies(2))
    day = mss.Demand([40, 20], [12, 12])
    # Half the time at 0.81 · 2/450 and half at 0.18/450, and once a day with the chance 0.18.
    assert mss.failure_frequency(units, day, repair_crews=crews) == pytest.approx(0.0095)
    assert mss.mean_down_time(units, day, repair_crews=crews) == pytest.approx(0.1 / 0.0095)


def test_a_curve_counts_in_its_order_and_without_its_empty_periods():
    steady = mss.Component.from_probabilities("steady", [1], [1])
    assert mss.failure_frequency(steady, mss.Demand([0, 2, 0, 2])) == 1 / 2
    assert mss.failure_frequency(steady, mss.Demand([2, 0, 0, 2])) == 1 / 4
    assert mss.failure_frequency(steady, mss.Demand([0, 2, 0, 2], [1, 0, 1, 2])) == 1 / 4


def test_a_bridge_has_the_frequency_of_its_polynomial():
    ends = ["sa", "sb", "ab", "at", "bt"]
    links = [(*pair, pipe) for pair, pipe in zip(ends, PUMP.copies(5), strict=True)]
    p = 0.8
    slope = 4 * p + 6 * p**2 - 20 * p**3 + 10 * p**4
    bridge = mss.network("s", "t", two_way=links)
    assert mss.failure_frequency(bridge, 1) == pytest.approx(2 * p * slope)


@pytest.mark.parametrize("k", [1, 150, 200])
@pytest.mark.parametrize("as_sum", [False, True])
def test_200_copies_have_the_binomial_frequency(k, as_sum):
    pumps = PUMP.copies(200)
    system, demand = (mss.parallel(pumps), k) if as_sum else (mss.k_out_of_n(k, pumps), 1)
    expected = math.comb(200, k) * 0.8**k * 0.2 ** (200 - k) * k * 2
    assert_allclose(mss.failure_frequency(system, demand), expected, rtol=1e-11)


def test_rare_failures_are_not_lost_beside_a_component_that_is_often_down():
    weak = mss.Component.from_probabilities("weak", [0, 1], [0.5, 0.5])
    system = mss.series(weak, mss.parallel(mss.Component("unit", [0, 1], 1e-9, 1).copies(4)))
    q = 1e-9 / (1 + 1e-9)
    assert_allclose(mss.failure_frequency(system, 1), 0.5 * 4 * q**4, rtol=1e-12)


def test_the_power_system_is_repaired_as_often_as_it_fails():
    units = ieee_rts.generators()
    repairs = 0
    for unit in units.components:
        others = mss.solve(mss.parallel([one for one in units.components if one is not unit]))
        critical_share = others.unavailability(2850) - others.unavailability(2850 - unit.levels[1])
        repairs += mss.solve(unit).unavailability() * unit.rates[0, 1] * critical_share
    assert mss.failure_frequency(units, 2850) == pytest.approx(repairs, rel=1e-10)


def test_the_result_is_shaped_like_the_times():
    assert type(mss.failure_frequency(PUMP, 1, 0)) is float
    assert mss.failure_frequency(PUMP, 1, np.zeros((2, 3))).tolist() == [[2] * 3] * 2
    assert mss.failure_frequency(PUMP, 1, []).shape == (0,)


@pytest.mark.parametrize(("crews", "repairs"), [(None, 16), (2, 16), (1, 8)])
def test_up_and_down_times_of_a_pair(crews, repairs):
    pair = mss.parallel(PUMP.copies(2))
    assert mss.mean_down_time(pair, 1, repair_crews=crews) == pytest.approx(1 / repairs)
    assert mss.mean_up_time(pair, 1, repair_crews=crews) == pytest.approx((2 * 2 + 8) / (2 * 2**2))


def test_limits_of_up_and_down_times():
    assert (mss.mean_up_time(PUMP, 0), mss.mean_down_time(PUMP, 0)) == (math.inf, 0)
    assert (mss.mean_up_time(PUMP, 2), mss.mean_down_time(PUMP, 2)) == (0, math.inf)
    lamp = mss.Component("lamp", [0, 1], 1)
    assert (mss.failure_frequency(lamp, 1), mss.mean_down_time(lamp, 1)) == (0, math.inf)
    with pytest.raises(mss.ModelError, match="mean_time_to_failure"):
        mss.mean_up_time(lamp, 1)
    with pytest.raises(mss.ModelError, match="no long run of down times"):
        mss.mean_down_time(mss.Component("new", [0, 1], 0, 1, initial=0), 1)


@pytest.mark.parametrize("function", [mss.failure_frequency, mss.mean_up_time, mss.mean_down_time])
def test_bad_arguments(function):
    with pytest.raises(mss.ModelError, match="is a list"):
        function(PUMP, [1])
    with pytest.raises(mss.ModelError, match="not a system"):
        function("pump", 1)
    with pytest.raises(mss.ModelError, match="repair_crews"):
        function(PUMP, 1, repair_crews=-1)


def test_a_thousand_different_components_in_series():
    system = mss.series([mss.Component(f"C{i}", [0, 1], 1 + i, 1e6) for i in range(1000)])
    available = math.prod(1e6 / (1e6 + rate) for rate in range(1, 1001))
    assert mss.failure_frequency(system, 1) == pytest.approx(available * 500_500)


def test_rare_failures_keep_their_digits_inside_a_knot():
    weak = mss.Component.from_probabilities("weak", [0, 1], [0.5, 0.5])
    units, q = mss.Component("unit", [0, 1], 1e-9, 1).copies(4), 1e-9 / (1 + 1e-9)
    for blocks in ([(unit, weak) for unit in units], [(weak, unit) for unit in units]):
        system = mss.parallel(map(mss.series, blocks))
        assert_allclose(mss.failure_frequency(system, 1), 0.5 * 4 * q**4, rtol=1e-12)


def test_a_component_shared_with_itself_keeps_its_decimal_levels():
    pump = mss.Component("pump", [0, 0.3], 2, 8)
    twice = mss.parallel(mss.series(pump), mss.best_of(pump))
    assert mss.failure_frequency(twice, 0.6) == pytest.approx(1.6)
