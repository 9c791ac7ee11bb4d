import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mssteach as mss
from mssteach.papers import qin

UNIT = mss.Component.from_probabilities("unit", [0, 50, 100], [0.1, 0.2, 0.7])
METHODS = ["combined", "direct"]


@pytest.mark.parametrize(
    ("demand", "met", "shortfall"),
    [(0, 1, 0), (10, 0.9, 1), (50, 0.9, 5), (80, 0.7, 14), (100, 0.7, 20), (130, 0, 50)],
)
def test_the_indices_by_hand(demand, met, shortfall):
    u = mss.solve(UNIT)
    found = u.availability(demand), u.unavailability(demand), u.expected_deficiency(demand)
    assert_allclose(found, [met, 1 - met, shortfall], rtol=1e-14)


def test_no_demand_means_any_output():
    u = mss.solve(UNIT)
    assert_allclose([u.availability(), u.unavailability()], [0.9, 0.1])
    assert u.expected_performance() == pytest.approx(80)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("system", [qin.example_1(), UNIT], ids=["rates", "fixed"])
@pytest.mark.parametrize("shape", [(), (1,), (0,), (4,), (2, 3), (2, 0)])
def test_results_take_the_shape_of_the_times(shape, system, method):
    u = mss.solve(system, np.full(shape, 0.1), method=method)
    assert u.probabilities.shape == (*shape, len(u.levels))
    found = u.availability(2), u.unavailability(), u.expected_performance()
    for index in (*found, u.expected_deficiency(2)):
        assert np.shape(index) == shape
        assert type(index) is (np.ndarray if shape else float)


@pytest.mark.parametrize("method", METHODS)
def test_times_may_come_in_any_order_with_repeats_and_infinity(method):
    times = [0.05, math.inf, 0, 0.01, 0.05, 1e300]
    together = mss.solve(qin.example_1(), times, method=method).probabilities
    apart = [mss.solve(qin.example_1(), t).probabilities for t in times]
    assert_allclose(together, apart, rtol=1e-12)
    assert_allclose(together[-1], together[1], rtol=1e-12)


@pytest.mark.parametrize("t", [-1, -1e-300, [0, -2], math.nan, -math.inf, [1, None]])
def test_impossible_times(t):
    with pytest.raises(mss.ModelError, match=r"The time .*(0 or more|Give a number)"):
        mss.solve(UNIT, t)


@pytest.mark.parametrize("t", ["1", None, True, 1j, [[1], [1, 2]], {1, 2}, 10**400, UNIT])
def test_times_that_are_not_numbers(t):
    with pytest.raises(mss.ModelError, match="Give a number"):
        mss.solve(UNIT, t)


@pytest.mark.parametrize("method", ["markov", "", None, ["direct"]])
def test_an_unknown_method_lists_the_known_ones(method):
    with pytest.raises(mss.ModelError, match=r"'combined'.*'direct'") as caught:
        mss.solve(UNIT, method=method)
    assert repr(method) in str(caught.value)


@pytest.mark.parametrize("call", [mss.solve, mss.state_counts])
@pytest.mark.parametrize("system", [None, [UNIT], UNIT.copies(2), qin.example_1])
def test_what_is_not_a_system(call, system):
    with pytest.raises(mss.ModelError, match="not a system"):
        call(system)


@pytest.mark.parametrize("index", ["availability", "unavailability", "expected_deficiency"])
@pytest.mark.parametrize("demand", [-1, math.nan, math.inf, "2", [1, 2], np.ones(2)])
def test_bad_demands(index, demand):
    with pytest.raises(mss.ModelError, match=r"demand.*Give"):
        getattr(mss.solve(UNIT), index)(demand)


def test_indices_that_need_a_demand_or_a_curve_say_so():
    with pytest.raises(mss.ModelError, match="from a demand"):
        mss.solve(UNIT).expected_deficiency(None)
    with pytest.raises(mss.ModelError, match="curve"):
        mss.solve(UNIT).loss_of_load_expectation(50)


def test_a_result_cannot_be_overwritten():
    u = mss.solve(UNIT)
    for array in (u.levels, u.probabilities):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_pruning_drops_the_unlikely_terms_and_leaves_the_rest_alone():
    u = mss.solve(UNIT).pruned(0.2)
    assert (u.levels.tolist(), u.probabilities.tolist()) == ([50, 100], [0.2, 0.7])
    assert u.unavailability() == 0


def test_pruning_keeps_a_term_that_is_likely_at_any_time():
    u = mss.solve(mss.Component("a", [0, 1, 2], [100, 1]), [0, 50]).pruned(0.5)
    assert u.levels.tolist() == [0, 2]


@pytest.mark.parametrize("threshold", [0.9, -1, math.nan, "small"])
def test_bad_pruning_thresholds(threshold):
    with pytest.raises(mss.ModelError, match="threshold"):
        mss.solve(UNIT).pruned(threshold)


def test_the_text_is_the_polynomial_and_a_long_one_is_cut():
    assert repr(mss.solve(UNIT)) == "0.1 z^0 + 0.2 z^50 + 0.7 z^100"
    text = repr(mss.solve(mss.parallel(UNIT.copies(100))))
    assert "194 more terms" in text
    assert len(text) < 200
