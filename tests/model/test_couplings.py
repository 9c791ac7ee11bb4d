import math

import pytest

import mssteach as mss
from mssteach import Component, Weibull, common_cause, parallel, series, shared_repair, standby

A, B, C = Component("pump", [0, 5], 1, 9).copies(3)
OTHER, GRADED = Component("other", [0, 5], 2, 9), Component("graded", [0, 1, 2], 1, 9)
FIXED = Component.from_probabilities("fixed", [0, 1], [0.1, 0.9])


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: common_cause(parallel(A, B), "pump", 1.1), "beta is 1.1.*from 0 to 1"),
        (lambda: common_cause(parallel(A, B), "pump", -0.1), "beta is -0.1.*negative"),
        (lambda: common_cause(parallel(A, B), "pumps", 0.1), "no component 'pumps'"),
        (lambda: common_cause(parallel(A, B), [A], 0.1), "two or more"),
        (lambda: common_cause(parallel(A, OTHER), [A, OTHER], 0.1), "rate 1 and.*rate 2"),
        (lambda: common_cause(parallel(A, FIXED), [A, FIXED], 0.1), "rate 1 and.*probability"),
        (lambda: common_cause(parallel(GRADED.copies(2)), "graded", 0.1), "3 states"),
        (
            lambda: common_cause(parallel(A.with_rates({(1, 0): Weibull(1, 2)}), B), "pump", 0.1),
            "has Weibull",
        ),
        (
            lambda: common_cause(common_cause(parallel(A, B, C), [A, B], 0.1), [B, C], 0.1),
            "'pump#2' belongs to both",
        ),
        (lambda: series(standby(A, B), B), "'pump#2' is a unit of standby.*used elsewhere"),
        (lambda: parallel(series(standby(A, B), C), series(OTHER, A)), "used elsewhere"),
        (lambda: parallel(standby(A, B), standby(C, B)), "'pump#2' belongs to both"),
        (lambda: mss.network(0, 1, one_way=[(0, 1, standby(A, B)), (0, 1, B)]), "elsewhere"),
        (lambda: standby(A, A), "appears twice"),
        (lambda: standby(A, series(B, C)), "is a block"),
        (lambda: standby(A, Component("never", [1, 2], 1)), "never fails"),
        (lambda: standby(A, B, running=3), "running is 3.*from 1 to 2"),
        (lambda: standby(A, B, switch=90), "switch is 90.*from 0 to 1"),
        (lambda: standby(A, B, dormant_failure=[0.1]), "2 units.*length 1"),
        (lambda: standby(A, B, dormant_failure=-1), "dormant.*negative"),
        (lambda: standby(A, B, dormant_failure=Weibull(9, 2)), "must be constant"),
        (lambda: shared_repair(parallel(A, B), 0), "crews is 0"),
        (lambda: shared_repair([A, B]), "not a system"),
        (
            lambda: series(shared_repair(parallel(A, B)), shared_repair(parallel(B, C))),
            "'pump#2' belongs to both",
        ),
        (lambda: A.tested(10), "both tests and a repair rate"),
        (lambda: Component("C", failure=1).tested(1).with_rates({(0, 1): 2}), "both tests and"),
        (lambda: FIXED.tested(10), "fixed probabilities"),
        (lambda: Component("C", failure=1).tested(0), "time between tests is 0"),
        (lambda: Component("C", failure=1).tested(1, -1), "first test is -1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(build, cause):
    with pytest.raises(mss.ModelError, match=cause):
        build()


def test_one_standby_may_feed_two_branches():
    supply = standby(A, B)
    system = mss.best_of(series(supply, C), series(standby(A, B), OTHER))
    expected = (1 - 1 / 181) * (1 - 0.1 * 2 / 11)
    assert mss.solve(system).availability() == pytest.approx(expected)


def test_ten_stations_with_a_crew_each():
    pumps = [Component(f"P{n}", failure=1 + n, repair=50) for n in range(10)]
    plant = series(shared_repair(parallel(pump.copies(3))) for pump in pumps)
    ratios = [(1 + n) / 50 for n in range(10)]
    expected = math.prod((1 + 3 * r) / (1 + 3 * r + 6 * r**2 + 6 * r**3) for r in ratios)
    assert mss.solve(plant).availability(2) == pytest.approx(expected)
    assert (mss.state_counts(plant).combined, mss.state_counts(plant).direct) == ((4,) * 10, 2**30)
    with pytest.raises(mss.TooLargeError, match='method="combined"'):
        mss.solve(plant, method="direct")


@pytest.mark.parametrize("method", ["direct", "lumped"])
def test_the_crews_of_the_system_serve_what_has_none_of_its_own(method):
    system = series(shared_repair(parallel(A, B)), parallel(OTHER.copies(2)))
    expected = 99 / 101 * (81 + 36) / (81 + 36 + 8)
    found = mss.solve(system, method=method, repair_crews=1)
    assert found.availability() == pytest.approx(expected)
    assert mss.solve(shared_repair(system)).availability() == pytest.approx(expected)


def test_ample_crews_and_no_spares_couple_nothing():
    wearing = Component("W", failure=Weibull(1, 2), repair=9).copies(2)
    expected = mss.solve(parallel(wearing), 1).probabilities
    for system in (shared_repair(parallel(wearing), 2), standby(wearing, running=2, switch=0.5)):
        assert mss.solve(system, 1).probabilities == pytest.approx(expected)


def test_a_unit_that_fails_on_demand_calls_its_spare():
    system = standby(FIXED.copies(2), switch=0.5)
    assert mss.solve(system).availability() == pytest.approx(0.9 + 0.1 * 0.5 * 0.9)


def test_a_held_unit_leaves_the_others_coupled():
    found = mss.importance(standby(A, B, dormant_failure=1, switch=1))
    assert found.risk_achievement_worth["pump#2"] == pytest.approx(10)
    assert found.improvement_potential["pump#2"] == pytest.approx(0.01)
    struck = mss.importance(common_cause(parallel(A, B, C), "pump", 0.5))
    both_down = (2 * 0.5 * 0.1 + 0.5) / (2 * 0.5 + 0.5 + 18)  # From the balance of that state.
    assert struck.birnbaum["pump#1"] == pytest.approx(both_down)
    assert sum(sum(rates.values()) for rates in struck.elasticity.values()) == pytest.approx(
        0, abs=1e-6
    )
    assert list(mss.importance(standby(A, B, switch=0.5)).birnbaum) == ["pump#1", "pump#2"]


def test_every_level_is_listed_even_if_none_fails_alone():
    system = common_cause(parallel(Component("P", failure=1).copies(2)), "P", 1)
    assert mss.solve(system, 1).probabilities == pytest.approx([1 - 1 / math.e, 0, 1 / math.e])


def test_one_block_twice_beside_a_coupled_group():
    twice = series(OTHER, C)
    expected = 2 * 5 * 0.9 * 9 / 11 + 5 * 180 / 181
    found = mss.solve(parallel(twice, twice, standby(A, B))).expected_performance()
    assert found == pytest.approx(expected)
