"""Proof tests and common causes, against closed forms and published figures."""

import math

import numpy as np
import pytest
from scipy import stats

import mssteach as mss
from mssteach import Ageing, Component, Weibull

VALVE = Component("valve", failure=1e-9)


def near(value, within=1e-9):
    return pytest.approx(value, rel=within, abs=0)


def test_the_sawtooth_and_the_value_at_a_test():
    part = Component("C", failure=2, initial=[0.25, 0.75]).tested(0.1, first=0.2)
    found = mss.solve(part, [0, 0.15, 0.2, 0.25, 0.3, 0.7, 1e6 + 0.04]).availability()
    assert found == near([0.75, 0.75 * math.exp(-0.3), 1, math.exp(-0.1), 1, 1, math.exp(-0.08)])
    assert mss.solve(part.tested(1, first=0), 0).availability() == 1
    assert mss.simulate(part, 0.7).availability([0.2, 0.3, 0.7]).estimate.tolist() == [1, 1, 1]
    assert mss.simulate(part, 9, repair=False).availability(9).estimate == 0


def test_a_test_restores_the_best_state():
    part = Component("C", [0, 1, 2], failure=1).tested(2)
    assert mss.state_probabilities(part, 5) == near([1 - 2 / math.e, 1 / math.e, 1 / math.e])


@pytest.mark.parametrize(
    ("first", "every", "share"), [(None, 1000, 1 / 3), (500, 1000, 5 / 24), (None, 500, 7 / 48)]
)
def test_the_mean_of_a_pair_is_not_the_product_of_the_means(first, every, share):
    one, other = VALVE.copies(2)
    pair = mss.parallel(one.tested(1000), other.tested(every, first))
    assert mss.solve(pair).unavailability() == near(share * 1e-12, 1e-5)
    assert mss.average_unavailability(pair, 1, (1000, 4000)) == near(share * 1e-12, 1e-5)
    assert mss.state_probabilities(pair.components[0])[0] == near(5e-7, 1e-5)


def test_many_failures_between_tests():
    parts = Component("C", failure=30).tested(1).copies(20)
    assert mss.solve(mss.series(parts)).availability() == near(1 / 600)
    assert mss.average_availability(mss.series(parts), 1, 40) == near(1 / 600)


def test_importance_in_the_long_run():
    found = mss.importance(mss.parallel(VALVE.tested(1000).copies(2)))
    assert found.birnbaum["valve#1"] == near(5e-7, 1e-5)
    assert found.elasticity["valve#2"][1, 0] == near(1, 1e-5)


def test_a_test_does_not_renew_a_part_that_is_up():
    life, every = Weibull(10, 2), 4
    s, part = life.survival, Component("C", failure=life).tested(every)
    second = s(4) - s(8) + (1 - s(4)) ** 2
    assert mss.solve(part, 9).availability() == near(s(9) + (1 - s(4)) * s(5) + second * s(1))
    cycle = every * s(every * np.arange(50)).sum()
    assert mss.solve(part).availability() == near(life.mean / cycle, 1e-7)
    assert mss.average_availability(part, 1, (400, 408)) == near(life.mean / cycle, 1e-7)
    assert mss.failure_frequency(part, 1) == near(1 / cycle, 1e-7)
    ageing = Component("C", failure=Ageing(life)).tested(every)
    assert mss.solve(ageing, 9).availability() == near(s(9) / s(8))


@pytest.mark.parametrize(
    ("k", "n", "rate", "coverage", "beta", "interval", "printed"),
    [
        (1, 1, 5e-7, 0.9, 0, 8760, 2.2e-4),
        (1, 1, 5e-7, 0, 0, 8760, 2.2e-3),
        (1, 2, 5e-7, 0.9, 0.02, 8760, 4.5e-6),
        (1, 2, 5e-7, 0.9, 0.1, 8760, 2.2e-5),
        (2, 3, 5e-7, 0.9, 0.02, 8760, 4.6e-6),
        (2, 3, 2.5e-6, 0.9, 0.02, 8760, 2.7e-5),
        (1, 2, 5e-6, 0.6, 0.02, 8760, 2.8e-4),
        (1, 2, 5e-6, 0, 0.02, 8760, 1.1e-3),
        (1, 1, 2.5e-5, 0.99, 0, 87600, 1.1e-2),
    ],
)
def test_the_table_of_iec_61508(k, n, rate, coverage, beta, interval, printed):
    """Part 6, Annex B, as a third party transcribed it. Its formulas are approximate."""
    hidden = Component("hidden", failure=rate * (1 - coverage)).tested(interval).copies(n)
    seen = Component("seen", failure=rate * coverage, mttr=8).copies(n)
    system = mss.k_out_of_n(k, map(mss.series, hidden, seen))
    if beta:
        system = mss.common_cause(mss.common_cause(system, "hidden", beta), "seen", beta / 2)
    assert mss.average_unavailability(system, 1, interval) == near(printed, 0.07)


def test_a_pressure_protection_system():
    """The rates and the value at one year are from the tests of rakhimov/scram."""
    rates = {"sensor": (7e-7, 720), "all": (3.5e-8, 720), "valve": (4.1e-6, 2160)}
    rates["solenoid"] = 2.6e-6, 1440
    sensor, common, valve, solenoid = (
        Component(name, failure=rate).tested(every) for name, (rate, every) in rates.items()
    )
    logic = Component("logic", failure=1e-6, repair=0.1)
    vote = mss.k_out_of_n(2, sensor.copies(3))
    system = mss.series(vote, common, logic, valve.copies(2), solenoid.copies(2))
    assert mss.solve(system, 8760).unavailability() == near(0.0016209, 1e-5)
    times = np.arange(0.5, 8760)
    up = {name: np.exp(-rate * (times % every)) for name, (rate, every) in rates.items()}
    curve = (3 - 2 * up["sensor"]) * up["all"] * (up["sensor"] * up["valve"] * up["solenoid"]) ** 2
    curve *= 1 - 1e-6 / 0.100001 * -np.expm1(-0.100001 * times)
    assert mss.average_unavailability(system, 1, 8760) == near(1 - curve.mean(), 1e-7)


@pytest.mark.parametrize("method", ["combined", "direct", "lumped"])
def test_fixed_probabilities_split_into_own_and_common(method):
    """Three trains, as in the tests of rakhimov/scram, which print 0.04308."""
    pump, valve = (Component.from_probabilities(n, [0, 1], [0.1, 0.9]) for n in ("pump", "valve"))
    trains = mss.parallel(map(mss.series, pump.copies(3), valve.copies(3)))
    system = mss.common_cause(mss.common_cause(trains, ["pump"], 0.2), ["valve"], 0.2)
    expected = 1 - 0.98**2 * (1 - (1 - 0.92**2) ** 3)
    assert mss.solve(system, method=method).unavailability() == near(expected)


@pytest.mark.parametrize(("life", "down"), [(mss.Fixed(10), 2), (stats.uniform(9.5, 2), None)])
def test_lives_that_keep_in_step_with_the_tests_have_no_joint_long_run(life, down):
    part = Component("C", failure=life).tested(3)
    assert mss.solve(part).unavailability() == near((down or 1.5) / 12, 1e-7)
    for other in (part.copies(1)[0], VALVE.tested(12)):
        with pytest.raises(mss.ModelError, match=r"in step.*average_availability"):
            mss.solve(mss.parallel(part, other))
    both = mss.average_unavailability(mss.parallel(part.copies(2)), 1, 120)
    assert both == near((down or 7 / 6) / 12, 1e-7)


@pytest.mark.parametrize(
    "system",
    [
        mss.standby(VALVE.tested(1), Component("strong", [0, 2], 0.1).tested(1)),
        Component("C", failure=stats.weibull_min(0.5, loc=0.4)).tested(0.5),
        Component("C", failure=stats.beta(2, 0.5)).tested(0.3),
        Component("C", failure=mss.Fixed(1)).tested(0.3),
    ],
)
def test_a_mean_frequency_that_would_miss_falls_is_refused(system):
    with pytest.raises(mss.ModelError, match="simulate"):
        mss.failure_frequency(system, system.components[-1].levels[-1])


def test_the_first_failure_of_many_tested_parts_in_series():
    assert mss.mean_time_to_failure(mss.series(VALVE.tested(8760).copies(20)), 1) == near(5e7)
    pairs = [mss.parallel(Component(n, failure=1e-4).tested(1).copies(2)) for n in "ABCD"]
    assert mss.mean_time_to_failure(mss.series(pairs), 1) == near(1e8 / 4, 1e-3)


def test_a_design_life_under_tests_that_never_repeat():
    a, b = Component("C", failure=0.3).copies(2)
    pair = mss.parallel(a.tested(1), b.tested(math.pi))
    assert mss.reliability(pair, 1, mss.design_life(pair, 1, 0.3)) == near(0.3)


def test_a_long_life_under_frequent_tests():
    life = Weibull(1e5, 0.7)
    cycle = 730 * life.survival(730 * np.arange(50_000)).sum()
    found = mss.solve(Component("C", failure=life).tested(730)).unavailability()
    assert found == near(1 - life.mean / cycle, 1e-6)
