import itertools
import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.linalg import expm

import mssteach as mss
from mssteach import limits
from mssteach.analysis import reliability
from mssteach.analysis.survival import stopped_chain
from mssteach.papers import ieee_rts
from tests.by_hand import chain_by_hand, random_case

PUMP = mss.Component("pump", [0, 1], failure=2, repair=8)


def stopped_by_hand(system, demand, crews=None):
    generator, initial, is_up = chain_by_hand(system, demand, crews)
    return generator[is_up][:, is_up], initial[is_up]


def mean_by_hand(system, demand, crews=None):
    generator, initial = stopped_by_hand(system, demand, crews)
    if initial @ expm(generator * 1e7).sum(axis=1) > 1e-9:
        return math.inf
    return initial @ np.linalg.lstsq(-generator, np.ones(len(initial)), rcond=None)[0]


def ladder(failures, repairs):
    """The mean time to step down through the states, given from the best one on."""
    total = passing = 0
    for failure, repair in zip(failures, repairs, strict=True):
        passing = (1 + repair * passing) / failure
        total += passing
    return total


@pytest.mark.parametrize("crews", [None, 1])
def test_reliability_and_its_mean_match_the_whole_chain(crews):
    for seed in range(60 if crews is None else 20):
        system, demand = random_case(seed, repairable=False if seed % 5 == 0 else None)
        generator, initial = stopped_by_hand(system, demand, crews)
        expected = [initial @ expm(generator * t).sum(axis=1) for t in (0, 0.7)]
        found = mss.reliability(system, demand, [0, 0.7], repair_crews=crews)
        assert_allclose(found, expected, rtol=1e-9, atol=1e-15, err_msg=f"seed {seed}")
        mean = mss.mean_time_to_failure(system, demand, repair_crews=crews)
        assert mean == pytest.approx(mean_by_hand(system, demand, crews)), seed


@pytest.mark.parametrize(
    ("module", "limit"), [(limits, "ELIMINATED_STATES"), (reliability, "SMALL_CHAIN")]
)
def test_the_ways_for_large_systems_give_the_same_mean(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 0)
    for seed in range(30):
        system, demand = random_case(seed, repairable=False if seed % 2 else None)
        expected = mean_by_hand(system, demand)
        assert mss.mean_time_to_failure(system, demand) == pytest.approx(expected, rel=1e-8), seed


@pytest.mark.parametrize(("units", "needed"), [(2, 1), (4, 1), (60, 50)])
@pytest.mark.parametrize(("failure", "repair"), [(2, 8), (1e-9, 1e6)])
def test_copies_have_the_mean_of_a_birth_and_death_chain(units, needed, failure, repair):
    system = mss.k_out_of_n(needed, mss.Component("unit", [0, 1], failure, repair).copies(units))
    working = range(units, needed - 1, -1)
    expected = ladder([n * failure for n in working], [(units - n) * repair for n in working])
    assert mss.mean_time_to_failure(system, 1) == pytest.approx(expected, rel=1e-12)


def test_a_stiff_reliability_matches_mpmath():
    pair = mss.parallel(mss.Component("unit", [0, 1], 1e-9, 1e6).copies(2))
    with mpmath.workdps(80):
        failure, repair = mpmath.mpf("1e-9"), mpmath.mpf("1e6")
        stopped = mpmath.matrix([[-2 * failure, 2 * failure], [repair, -repair - failure]])
        expected = [float(sum(mpmath.expm(stopped * t)[0, :])) for t in (1e23, 3e25)]
    assert_allclose(mss.reliability(pair, 1, [1e23, 3e25]), expected, rtol=1e-10)


def test_59049_states_match_their_66_counts():
    units = mss.Component("unit", [0, 1, 2], [1e-3, 2e-3], [1, 2]).copies(10)
    named = mss.parallel([mss.series(unit) for unit in units])  # Wrapped, they are not counted.
    expected = mss.mean_time_to_failure(mss.parallel(units), 9)
    assert expected > 1e25
    assert mss.mean_time_to_failure(named, 9) == pytest.approx(expected, rel=1e-9)


def test_a_mean_that_cannot_be_bracketed_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "ELIMINATED_STATES", 0)
    monkeypatch.setattr(limits, "PASSAGE_WORK", 1e7)
    system = mss.parallel(PUMP, *mss.Component("slow", [0, 1], 1e-9, 1e-8).copies(2))
    with pytest.raises(mss.TooLargeError, match="only known to lie between"):
        mss.mean_time_to_failure(system, 1)


def test_many_stages_in_series_multiply():
    pumps = PUMP.copies(400)
    system = mss.series([mss.parallel(pumps[i : i + 2]) for i in range(0, 400, 2)])
    slow, fast = sorted(np.roots([1, -14, 8]))  # The decay rates of one pair.
    a, b = fast / (fast - slow), -slow / (fast - slow)
    one = a * math.exp(-slow * 0.1) + b * math.exp(-fast * 0.1)
    assert_allclose(mss.reliability(system, 1, 0.1), one**200, rtol=1e-10)
    with mpmath.workdps(30):
        area = mpmath.quad(
            lambda t: (a * mpmath.exp(-slow * t) + b * mpmath.exp(-fast * t)) ** 200, [0, 0.1, 2]
        )
    assert mss.mean_time_to_failure(system, 1) == pytest.approx(float(area), rel=1e-9)


def test_stages_of_many_different_units_multiply_if_few_states_are_up():
    units = [mss.Component(f"U{i}", [0, 1], 1 + i / 100, 30) for i in range(72)]
    stages = [mss.k_out_of_n(11, units[i : i + 12]) for i in range(0, 72, 12)]
    area, _ = quad(lambda t: math.prod(mss.reliability(one, 1, t) for one in stages), 0, 2)
    assert mss.mean_time_to_failure(mss.series(stages), 1) == pytest.approx(area)


def test_without_repair_any_size_will_do():
    lamps = [mss.Component(f"lamp {i}", [0, 1], i) for i in range(1, 41)]
    expected = 1 - math.prod(1 - math.exp(-i) for i in range(1, 41))
    assert mss.reliability(mss.parallel(lamps), 1, 1) == pytest.approx(expected)
    assert mss.mean_time_to_failure(mss.parallel(lamps), 40) == pytest.approx(1 / 820)


def test_systems_that_cannot_fail_or_start_failed():
    times = [0, 1, math.inf]
    cases = [
        (PUMP, 0, 1, math.inf),
        (mss.Component("sound", [0, 1], 0, 8), 1, 1, math.inf),
        (mss.Component.from_probabilities("fixed", [0, 1], [0.5, 0.5]), 1, 0.5, math.inf),
        (ieee_rts.generators(), 0, 1, math.inf),
        (PUMP, 2, 0, 0),
        (mss.Component("broken", [0, 1], 2, 8, initial=0), 1, 0, 0),
        (mss.structure(abs, PUMP), 2, 0, 0),
        (ieee_rts.generators(), 4000, 0, 0),
    ]
    for system, demand, chance, mean in cases:
        assert mss.reliability(system, demand, times) == pytest.approx([chance] * 3), system
        assert mss.mean_time_to_failure(system, demand) == mean, system
    assert mss.reliability(PUMP, None, math.inf) == 0


def test_a_mean_beyond_the_range_of_a_float_is_infinite():
    system = mss.parallel(mss.Component("unit", [0, 1], 1e-6, 1).copies(100))
    assert mss.mean_time_to_failure(system, 1) == math.inf


def test_the_power_system_needs_only_its_up_states():
    # The count and the mean were found by an independent solver.
    assert len(stopped_chain(ieee_rts.generators(), 2850, None).states.rows) == 5319
    assert mss.mean_time_to_failure(ieee_rts.generators(), 2850) == pytest.approx(690.07, abs=5e-3)


def test_all_but_two_of_forty_different_units():
    failures, repair = np.linspace(1, 2, 40), 50.0
    states = [down for n in range(3) for down in itertools.combinations(range(40), n)]
    rates = np.diag([failures.sum() + sum(repair - failures[i] for i in down) for down in states])
    for row, down in enumerate(states):
        for unit in down:
            better = states.index(tuple(other for other in down if other != unit))
            rates[row, better], rates[better, row] = -repair, -failures[unit]
    expected = np.linalg.solve(rates, np.ones(len(states)))[0]
    units = [mss.Component(f"U{i}", [0, 1], rate, repair) for i, rate in enumerate(failures)]
    assert mss.mean_time_to_failure(mss.k_out_of_n(38, units), 1) == pytest.approx(expected)


def test_the_chance_of_losing_16_of_21_disks_keeps_its_digits():
    with mpmath.workdps(60):
        failure, repair, rates = mpmath.mpf("0.00405"), 365 / mpmath.mpf("6.5"), mpmath.zeros(7)
        for down in range(6):
            rates[down, down + 1], rates[down, max(down - 1, 0)] = (
                (21 - down) * failure,
                down * repair,
            )
            rates[down, down] = -(21 - down) * failure - down * repair
        expected = float(mpmath.expm(rates)[0, 6])
    assert expected == pytest.approx(2.4644e-18, rel=1e-4, abs=0)
    disks = mss.Component("disk", failure=0.00405, repair=365 / 6.5).copies(42)
    array, other = mss.k_out_of_n(16, disks[:21]), mss.k_out_of_n(16, disks[21:])
    assert_allclose(mss.unreliability(array, 1, 1), expected, rtol=1e-11)
    assert_allclose(mss.unreliability(mss.series(array, other), 1, 1), 2 * expected, rtol=1e-11)


@pytest.mark.parametrize("goal", [1e-200, 0.1, 0.9, 1 - 1e-15])
@pytest.mark.parametrize("rate", [1e-90, 2, 1e90])
def test_the_design_life_of_one_unit(goal, rate):
    life = mss.design_life(mss.Component("unit", failure=rate, repair=rate), 1, goal)
    assert_allclose(life, -math.log(goal) / rate, rtol=1e-11)


def test_a_design_life_may_be_over_at_once_or_never():
    fixed = mss.Component.from_probabilities("fixed", [0, 1], [0.2, 0.8])
    assert [mss.design_life(fixed, 1, goal) for goal in (0.9, 0.7)] == [0, math.inf]
    assert (mss.design_life(PUMP, 2, 0.5), mss.design_life(PUMP, 0, 0.5)) == (0, math.inf)
    assert (mss.design_life(PUMP, 1, 1), mss.design_life(PUMP, 1, 0)) == (0, math.inf)
    with pytest.raises(mss.ModelError, match="from 0 to 1"):
        mss.design_life(PUMP, 1, 90)


def test_refusals():
    with pytest.raises(mss.TooLargeError, match=r"entries.*failure_frequency"):
        mss.reliability(mss.parallel(mss.series(one) for one in PUMP.copies(40)), 9, 1)
    with pytest.raises(mss.ModelError, match="not a curve"):
        mss.reliability(PUMP, mss.Demand([1]), 1)
    with pytest.raises(mss.ModelError, match="clock"):
        mss.reliability(PUMP, 1, -1)
    with pytest.raises(mss.ModelError, match="repair_crews"):
        mss.mean_time_to_failure(PUMP, 0, repair_crews=0.5)
