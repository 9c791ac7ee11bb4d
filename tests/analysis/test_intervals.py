import itertools
import math
from functools import reduce

import mpmath
import numpy as np
import pytest
from scipy.linalg import expm
from scipy.stats import binom

import mssteach as mss
from mssteach.chains.passage import stay_and_leave
from tests.systems import generator_by_hand, level_by_hand, random_system

PUMP = mss.Component("pump", [0, 5], failure=1, repair=9)


def by_matrix_exponential(system, keep, start, end):
    parts = system.components
    generator = reduce(
        lambda a, b: np.kron(a, np.eye(len(b))) + np.kron(np.eye(len(a)), b),
        map(generator_by_hand, parts),
    )
    initial = reduce(np.kron, [np.array(part.initial) for part in parts])
    names = [part.name for part in parts]
    inside = [
        keep(round(level_by_hand(system, dict(zip(names, levels, strict=True))), 9))
        for levels in itertools.product(*(part.levels for part in parts))
    ]
    if not any(inside):
        return 0
    at_start = (initial @ expm(generator * start))[inside]
    return (at_start @ expm(generator[inside][:, inside] * (end - start))).sum()


@pytest.mark.parametrize("seed", range(25))
def test_random_systems_against_the_matrix_exponential(seed):
    system = random_system(seed, most=4)
    levels = mss.solve(system).levels
    level = levels[len(levels) // 2]
    for interval in [(0, 0.7), (0.4, 0.9)]:
        up = by_matrix_exponential(system, lambda g: g >= round(level, 9), *interval)
        down = by_matrix_exponential(system, lambda g: g < round(level, 9), *interval)
        assert mss.interval_availability(system, level, interval) == pytest.approx(up, abs=1e-11)
        found = mss.interval_unavailability(system, level, interval)
        assert found == pytest.approx(down, abs=1e-11)


def test_one_component_in_closed_form():
    up, ends = 0.9 + 0.1 * math.exp(-3), np.array([[0.3, 1], [2, math.inf]])
    found = mss.interval_availability(PUMP, 5, (0.3, ends))
    assert found == pytest.approx(up * np.exp(0.3 - ends), rel=1e-12)
    found = mss.interval_unavailability(PUMP, 5, (0.3, ends))
    assert found == pytest.approx((1 - up) * np.exp(9 * (0.3 - ends)), rel=1e-12)


@pytest.mark.parametrize("t", [0, 0.2, 1e12, math.inf])
def test_a_single_moment_is_the_snapshot(t):
    system = mss.parallel(PUMP.copies(3))
    snapshot = mss.solve(system, t)
    assert mss.interval_availability(system, 10, (t, t)) == pytest.approx(snapshot.availability(10))
    found = mss.interval_unavailability(system, 10, (t, t))
    assert found == pytest.approx(snapshot.unavailability(10))


def test_for_ever():
    forked = mss.Component.from_rates("forked", [0, 1, 2], {(2, 1): 1, (2, 0): 3})
    assert mss.interval_availability(forked, 1, (0, math.inf)) == pytest.approx(0.25)
    gone = 0.75 * (1 - math.exp(-4))
    assert mss.interval_unavailability(forked, 1, (1, math.inf)) == pytest.approx(gone)
    assert mss.interval_availability(mss.parallel(PUMP.copies(14)), 5, (0, math.inf)) == 0


def test_levels_out_of_reach():
    assert mss.interval_availability(PUMP, 0, (0, math.inf)) == 1
    assert mss.interval_availability(PUMP, 6, (0, 0)) == 0
    assert mss.interval_unavailability(PUMP, 6, (0, 3)) == 1
    assert mss.interval_availability(PUMP, 5, (0, [])).shape == (0,)


def test_tiny_probabilities_keep_their_digits():
    system = mss.parallel(mss.Component("unit", [0, 1], 1e-6, 1).copies(5))
    expected = (1e-6 / (1 + 1e-6)) ** 5 * math.exp(-5)
    found = mss.interval_unavailability(system, 1, (1000, 1001))
    assert found == pytest.approx(expected, rel=1e-10, abs=0)
    found = mss.interval_availability(PUMP, 5, (0, 200))
    assert found == pytest.approx(math.exp(-200), rel=1e-10, abs=0)


def test_the_chance_of_leaving_keeps_its_digits():
    rates = np.array([[0, 2, 0], [1e-12, 0, 1], [0, 1e-12, 0]])
    inside = np.array([False, True, True])
    _, leave = stay_and_leave(rates, np.array([0, 0, 1.0]), inside, 0, np.array([3.0]))
    with mpmath.workdps(60):
        rate = mpmath.mpf(1e-12)
        stays = mpmath.expm(3 * mpmath.matrix([[-1 - rate, 1], [rate, -rate]]))
        expected = float(1 - stays[1, 0] - stays[1, 1])
    assert leave[0] == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("interval", "message"),
    [
        (5, "its start and its end"),
        ((1, 2, 3), "its start and its end"),
        ((2, 1), "before its start"),
        ((-1, 1), "clock starts at 0"),
        ((0, math.nan), "not possible"),
        (([0, 1], 2), "several starts"),
    ],
)
def test_bad_intervals(interval, message):
    with pytest.raises(mss.ModelError, match=message):
        mss.interval_availability(PUMP, 5, interval)


def test_a_large_system_is_sent_to_the_bounds():
    units = [mss.Component(f"U{i}", [0, 1], 1 + i, 9) for i in range(40)]
    with pytest.raises(mss.TooLargeError, match="unavailability_bounds"):
        mss.interval_unavailability(mss.series(units), 1, (0, 1))


def test_thirty_twins_and_five_stations_are_counted():
    def staying(units, needed):
        down = np.arange(units - needed + 1)
        rates = np.diag(units - down[:-1], 1) + np.diag(9.0 * down[1:], -1)
        rates -= np.diag(units + 8.0 * down)
        return binom.pmf(down, units, -math.expm1(-2) / 10) @ expm(rates * 0.3).sum(axis=1)

    units = mss.Component("unit", [0, 1], 1, 9).copies(30)
    found = mss.interval_availability(mss.parallel(units), 25, (0.2, 0.5))
    assert found == pytest.approx(staying(30, 25), rel=1e-10)
    stations = mss.series(mss.parallel(units[i : i + 4]) for i in range(0, 20, 4))
    found = mss.interval_availability(stations, 3, (0.2, 0.5))
    assert found == pytest.approx(staying(4, 3) ** 5, rel=1e-10)
