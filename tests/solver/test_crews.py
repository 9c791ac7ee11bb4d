"""Repair crews against closed forms, and against a chain written out state by state."""

import numpy as np
import pytest
from scipy.linalg import expm

import mssteach as mss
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
