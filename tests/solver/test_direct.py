"""The whole system's chain: that it is the right one, and that it is what gets solved."""

import math
from functools import reduce

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mssteach as mss
from mssteach.papers import qin
from mssteach.solver import direct
from tests.systems import generator_by_hand, random_system


def assert_methods_agree(system, t, atol=0):
    found = mss.solve(system, t, method="direct")
    assert_allclose(found.probabilities, mss.solve(system, t).probabilities, rtol=1e-10, atol=atol)
    return found


@pytest.mark.parametrize("seed", range(10))
def test_the_generator_is_the_kronecker_sum(seed):
    def kronecker_sum(a, b):
        return np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b)

    system = random_system(seed, most=4)
    rates, initial = direct.joint_chain(system)
    generator = rates.toarray() - np.diag(rates.sum(axis=1))
    assert_allclose(generator, reduce(kronecker_sum, map(generator_by_hand, system.components)))
    assert_allclose(initial, reduce(np.kron, [part.initial for part in system.components]))


def test_all_12_equations_are_solved_together_once(monkeypatch):
    shapes, real = [], direct.distribution

    def spy(rates, *others):
        shapes.append(rates.shape)
        return real(rates, *others)

    monkeypatch.setattr(direct, "distribution", spy)
    mss.solve(qin.example_1(), np.linspace(0, 1, 50), method="direct")
    assert shapes == [(12, 12)]


def test_a_stiff_system_over_a_long_time():
    rates = [(1e-9, 1e6), (1e-9, 1e-7), (1e3, 1e6), (1e-4, 0)]
    parts = [mss.Component(f"U{i}", [0, 1, 2], *pair) for i, pair in enumerate(rates)]
    assert_methods_agree(mss.parallel(parts), [1e-7, 1, 1e4, 1e9, math.inf], atol=1e-200)


def test_thousands_of_states_keep_a_tail_below_1e_30():
    system = mss.parallel(mss.Component("a", [0, 1], 0.002, 1).copies(13))
    times = np.array([1e-3, 0.5, 20, math.inf])
    down = 0.002 / 1.002 * -np.expm1(-1.002 * times)
    assert_allclose(assert_methods_agree(system, times).unavailability(), down**13, rtol=1e-10)


@pytest.mark.parametrize("spares", [2, 5], ids=["eliminated", "stepped"])
def test_a_large_reducible_steady_state(spares):
    fork = mss.Component.from_rates("fork", [0, 1, 2], {(1, 0): 1e-6, (1, 2): 2}, initial=1)
    stuck = mss.Component.from_probabilities("stuck", [0, 10], [1e-20, 1])
    worn = mss.Component("worn", [0, 1], failure=0.7)
    spare = mss.Component("spare", [0, 1, 3], failure=0.3, repair=2)
    system = mss.parallel(*fork.copies(2), stuck, worn, spare.copies(spares))
    expected = (1e-6 / 2.000001) ** 2 * 1e-20 * (0.09 / 4.69) ** spares
    assert_allclose(assert_methods_agree(system, math.inf).unavailability(), expected, rtol=1e-10)


def test_a_large_system_without_repair_ends_at_zero():
    system = mss.parallel(mss.Component("a", [0, 1, 2], failure=[1e-9, 1e6]).copies(8))
    assert mss.solve(system, method="direct").unavailability() == 1


@pytest.mark.parametrize("crews", [1, 2, 4, 9])
def test_repair_crews_give_the_machine_repair_queue(crews):
    weights = [1.0]
    for down in range(4):
        weights.append(weights[-1] * (4 - down) / (3 * min(down + 1, crews)))
    system = mss.parallel(mss.Component("a", [0, 1], 1, 3).copies(4))
    u = mss.solve(system, method="direct", repair_crews=crews)
    assert_allclose(u.probabilities[::-1], np.array(weights) / sum(weights), rtol=1e-13)


def test_without_a_crew_nothing_is_repaired():
    u = mss.solve(mss.Component("a", [0, 1], 1, 3), 2, method="direct", repair_crews=0)
    assert u.availability() == pytest.approx(math.exp(-2), rel=1e-13)


@pytest.mark.parametrize(("method", "crews"), [("combined", 1), ("direct", -1), ("direct", 1.5)])
def test_bad_repair_crews(method, crews):
    with pytest.raises(mss.ModelError, match="repair_crews"):
        mss.solve(qin.example_1(), method=method, repair_crews=crews)


@pytest.mark.parametrize(("feeders", "count"), [(10, "9,437,184"), (2000, r"1\.2e\+1205")])
def test_too_many_states_are_refused_with_the_count_and_the_method_that_copes(feeders, count):
    with pytest.raises(mss.TooLargeError, match=f"{count} states.*combined"):
        mss.solve(qin.example_2(feeders), 1, method="direct")


def test_thirteen_units_whose_rates_span_six_decades():
    paces = 10 ** (-np.arange(13) / 2)
    units = [mss.Component(f"U{i}", [0, 1], pace, (9 + i) * pace) for i, pace in enumerate(paces)]
    found = mss.solve(mss.parallel(units), method="direct")
    expected = reduce(np.convolve, [[1 / (10 + i), (9 + i) / (10 + i)] for i in range(13)])
    assert_allclose(found.probabilities, expected, rtol=1e-11)
