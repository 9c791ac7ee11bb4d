"""Repair crews against closed forms, and against a chain written out state by state."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

import mssteach as mss
from mssteach.model.symmetry import groups
from tests.by_hand import chain_by_hand, random_case


def test_the_first_component_never_waits():
    first, second = mss.Component("first", [0, 1], 1, 4), mss.Component("second", [0, 2], 2, 3)
    found = mss.solve(mss.parallel(first, second), method="direct", repair_crews=1).probabilities
    # Balance, with both up as 1: only the first down, only the second down, both down.
    only_first = 1 / (4 + 2)
    only_second = (2 + 2 * only_first) / 3
    weights = np.array([(2 * only_first + only_second) / 4, only_second, only_first, 1])
    assert found == pytest.approx(weights / weights.sum())
    assert found[1] + found[3] == pytest.approx(4 / 5)


def test_a_component_beyond_repair_holds_no_crew():
    lamp, pump = mss.Component("lamp", [0, 1], 5), mss.Component("pump", [0, 1], 1, 4)
    result = mss.solve(mss.parallel(lamp, pump), method="direct", repair_crews=1)
    assert result.availability() == pytest.approx(4 / 5)


@pytest.mark.parametrize("crews", [0, 1, 2, 9])
def test_any_system_matches_the_chain_by_hand(crews):
    for seed in range(20):
        system, demand = random_case(seed)
        generator, initial, is_up = chain_by_hand(system, demand, crews)
        result = mss.solve(system, 0.6, method="direct", repair_crews=crews)
        assert result.availability(demand) == pytest.approx(initial @ expm(generator * 0.6) @ is_up)


@pytest.mark.parametrize(("machines", "crews"), [(20, 1), (200, 1), (200, 3), (200, 150)])
def test_identical_machines_make_the_machine_repair_queue(machines, crews):
    weights = [Fraction(1)]
    for down in range(machines):
        weights.append(weights[-1] * Fraction(machines - down, 50 * min(down + 1, crews)))
    total, machine = sum(weights), mss.Component("machine", mttf=50, mttr=1)
    found = mss.solve(mss.parallel(machine.copies(machines)), method="lumped", repair_crews=crews)
    expected = [float(weight / total) for weight in weights]
    assert_allclose(found.probabilities[::-1], expected, rtol=1e-10, atol=1e-290)
    if machines == 20:
        assert 20 - found.expected_performance() == pytest.approx(0.60473, abs=5e-6)


@pytest.mark.parametrize("method", ["direct", "lumped"])
def test_one_crew_mends_one_unit_of_a_standby_pair_at_a_time(method):
    spared = mss.Component("pump", failure=1, repair=10).with_standby()
    for crews, weights in (1, [0.01, 0.1, 1]), (2, [0.005, 0.1, 1]):
        found = mss.solve(spared, method=method, repair_crews=crews).unavailability()
        assert found == pytest.approx(weights[0] / sum(weights))
        assert mss.mean_down_time(spared, 1, repair_crews=crews) == pytest.approx(0.1 / crews)


def test_a_simulated_crew_does_the_same():
    spared = mss.Component("pump", failure=1, repair=2).with_standby()
    band = mss.simulate(spared, 10, runs=8000, repair_crews=1).availability(10, confidence=0.999)
    assert band.lower < 6 / 7 < band.upper < 12 / 13  # The last is the value with two crews.


def test_a_repair_that_lacks_a_crew_keeps_its_choice_of_states():
    rates = {(1, 0): 1, (1, 2): 2, (1, 3): 6}
    unit = mss.Component.from_rates("unit", range(4), rates, initial=1, repairers=[1, 4, 1])
    expected = np.array([1, 0, 0.5, 1.5]) / 3
    assert_allclose(mss.solve(unit, method="lumped", repair_crews=1).probabilities, expected)
    histories = mss.simulate(unit, 50, runs=5000, repair_crews=1)
    found = [histories.availability(50, level).estimate for level in (2, 3)]
    assert_allclose(found, [2 / 3, 1 / 2], atol=0.025)


def test_twins_are_counted_only_where_the_order_of_repair_allows():
    a, b, c = mss.Component("twin", failure=1, repair=3).copies(3)
    other, graded = (
        mss.Component("other", [0, 2], 2, 1),
        mss.Component("graded", [0, 1, 2], 1, [2, 5]),
    )
    for parts in [a, b, other, c], [a, b, *graded.copies(2)]:
        system = mss.parallel(parts)
        assert [len(group) for group in groups(system, 1)] == [2, 1, 1]
        generator, initial, is_up = chain_by_hand(system, 3, 1)
        found = mss.solve(system, 2, method="lumped", repair_crews=1).availability(3)
        assert found == pytest.approx(initial @ expm(generator * 2) @ is_up)
