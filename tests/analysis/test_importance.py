import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm, expm_frechet

import mssteach as mss
from mssteach.model.blocks import map_components
from mssteach.papers import ieee_rts
from tests.by_hand import chain_by_hand, random_case
from tests.systems import brute_force

PUMP = mss.Component("pump", [0, 1], failure=1, repair=4)
VALVE = mss.Component("valve", [0, 1], failure=1, repair=9)


def swapped(system, new):
    return map_components(system, lambda part: new if part.name == new.name else part)


def availability_by_hand(system, demand, t):
    return sum(p for level, p in brute_force(system, t).items() if level >= demand - 1e-8)


@pytest.mark.parametrize("seed", range(30))
def test_measures_match_holding_each_component_in_each_state(seed):
    system, demand = random_case(seed)
    found, now = mss.importance(system, demand, 0.4), availability_by_hand(system, demand, 0.4)
    assert found.unavailability == pytest.approx(1 - now)
    for part in system.components:
        held = (mss.Component.from_probabilities(part.name, [level], [1]) for level in part.levels)
        given = [availability_by_hand(swapped(system, one), demand, 0.4) for one in held]
        assert found.birnbaum[part.name] == pytest.approx(given[-1] - given[0])
        assert found.birnbaum_steps[part.name] == pytest.approx(np.diff(given))
        assert found.improvement_potential[part.name] == pytest.approx(given[-1] - now)
        if max(now, given[-1]) < 1 - 1e-6:
            worths = found.risk_achievement_worth[part.name], found.risk_reduction_worth[part.name]
            assert worths == pytest.approx(
                [(1 - given[0]) / (1 - now), (1 - now) / (1 - given[-1])]
            )


@pytest.mark.parametrize("seed", range(12))
def test_sensitivities_match_the_derivative_of_the_matrix_exponential(seed):
    system, demand = random_case(seed)
    found = mss.importance(system, demand, 0.4)
    generator, initial, is_up = chain_by_hand(system, demand)
    risk = initial @ expm(generator * 0.4) @ ~is_up
    for part in system.components:
        for move, rate in part.transitions:
            faster = chain_by_hand(swapped(system, part.with_rates({move: rate + 1})), demand)[0]
            slope = initial @ expm_frechet(generator * 0.4, (faster - generator) * 0.4)[1] @ is_up
            assert_allclose(found.sensitivity[part.name][move], slope, rtol=1e-8, atol=1e-11)
            assert_allclose(found.elasticity[part.name][move] * risk, -slope * rate, atol=1e-10)


def test_the_classical_measures_of_a_series_pair():
    found = mss.importance(mss.series(PUMP, VALVE))
    assert found.birnbaum == pytest.approx({"pump": 0.9, "valve": 0.8})
    assert found.risk_achievement_worth == pytest.approx({"pump": 1 / 0.28, "valve": 1 / 0.28})
    assert found.risk_reduction_worth == pytest.approx({"pump": 2.8, "valve": 1.4})
    assert found.sensitivity["pump"] == pytest.approx({(1, 0): -0.9 * 4 / 25, (0, 1): 0.9 / 25})
    assert [name for name, _ in found.ranking("risk_achievement_worth")] == ["pump", "valve"]


def test_tiny_values_keep_their_digits_beside_a_weak_component():
    units = mss.Component("unit", [0, 1], 1e-9, 1).copies(4)
    found, q = mss.importance(mss.series(PUMP, mss.k_out_of_n(1, units))), 1e-9 / (1 + 1e-9)
    assert_allclose(found.birnbaum["unit#2"], 0.8 * q**3, rtol=1e-12)
    assert_allclose(found.improvement_potential["unit#2"], 0.8 * q**4, rtol=1e-12)
    assert_allclose(found.sensitivity["unit#2"][0, 1], 0.8 * q**4 * (1 - q), rtol=1e-10)


def test_copies_are_grouped_only_where_their_places_are_alike():
    a, b, c, d, e, f, g = PUMP.copies(7)
    system = mss.series(mss.parallel(a, b), mss.parallel(c, d), e, mss.structure(min, f, g))
    found = mss.importance(system, 1)
    assert [len(group) for group in found.groups] == [4, 1, 1, 1]
    assert found.birnbaum[e.name] == pytest.approx(0.96**2 * 0.8**2)
    assert found.birnbaum[d.name] == pytest.approx(0.2 * 0.96 * 0.8**3)


def test_a_link_that_no_flow_uses_does_not_matter():
    found = mss.importance(mss.network("s", "t", one_way=[("s", "t", PUMP), ("t", "x", VALVE)]))
    assert found.birnbaum == {"pump": 1, "valve": 0}
    assert found.risk_reduction_worth == pytest.approx({"pump": math.inf, "valve": 1})


@pytest.mark.parametrize("demand", [0, 3])
def test_nothing_matters_when_the_outcome_is_certain(demand):
    found = mss.importance(mss.parallel(PUMP, VALVE), demand)
    assert (found.birnbaum["pump"], found.elasticity["pump"]) == (0, {(0, 1): 0, (1, 0): 0})
    assert found.risk_achievement_worth["pump"] == pytest.approx(1)


def test_a_perfect_unit_lowers_the_power_system_risk_by_its_potential():
    units, year = ieee_rts.generators(), ieee_rts.hourly_load()
    found = mss.importance(units, year)
    name, potential = found.ranking()[0]
    perfect = units.blocks[-1].with_rates({(1, 0): 0})
    better = mss.solve(replace(units, blocks=(*units.blocks[:-1], perfect)))
    assert (name, len(found.groups)) == ("U400#1", 9)
    assert 8736 * potential == pytest.approx(9.394175 - better.loss_of_load_expectation(year))


def test_bad_arguments():
    with pytest.raises(mss.ModelError, match="one time"):
        mss.importance(PUMP, 1, [1, 2])
    with pytest.raises(mss.ModelError, match="no ranking by 'size'"):
        mss.importance(PUMP).ranking("size")
    with pytest.raises(mss.TooLargeError, match="every rate"):
        mss.importance(mss.Component("tank", range(1000), 1, 2))
