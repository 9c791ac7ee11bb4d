import math

import numpy as np
import pytest
from scipy import stats

import mssteach as mss
from mssteach import limits
from mssteach.chains.histories import wilson
from mssteach.papers.qin import example_1
from mssteach.progress import watching
from tests.systems import level_by_hand, random_system

SURE = 1 - 1e-6
PUMP = mss.Component("pump", [0, 5], failure=1, repair=9)
TIMES = np.array([0, 0.1, 0.5, 2])


def holds(band, exact):
    return bool(np.all((band.lower - 1e-12 <= exact) & (exact <= band.upper + 1e-12)))


@pytest.mark.parametrize("crews", [None, 0, 1, 2])
@pytest.mark.parametrize("seed", range(12))
def test_availability_agrees_with_the_direct_method(seed, crews):
    system = random_system(seed)
    exact = mss.solve(system, TIMES, method="direct", repair_crews=crews)
    histories = mss.simulate(system, 2, runs=2000, seed=seed, repair_crews=crews)
    for demand in [None, exact.levels[len(exact.levels) // 2], mss.Demand(exact.levels)]:
        band = histories.availability(TIMES, demand, confidence=SURE)
        assert holds(band, exact.availability(demand))


def test_one_crew_serves_the_first_component_first():
    a, b = mss.Component("a", [0, 1], 1, 1).copies(2)
    only_b = mss.structure(lambda first, second: second, a, b)
    band = mss.simulate(only_b, 20, runs=5000, repair_crews=1).availability(20, confidence=SURE)
    assert holds(band, 0.3)  # Balance: both up 0.2, only b up 0.1. Alone it would be 0.5.


def test_a_bridge_network():
    e = mss.Component("pipe", [0, 1], 1, 4).copies(5)
    links = [(*ends, pipe) for ends, pipe in zip(["sa", "sb", "ab", "at", "bt"], e, strict=True)]
    histories = mss.simulate(mss.network("s", "t", two_way=links), 4, runs=4000)
    p = 0.8
    exact = 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5
    assert holds(histories.availability(4, confidence=SURE), exact)


@pytest.mark.parametrize("count", [1, 3, 14])
def test_lives_of_a_series_system_are_exponential(count):
    histories = mss.simulate(mss.series(PUMP.copies(count)), runs=3000, until_failure=True)
    lives = histories.failure_times()
    assert stats.kstest(lives * count, "expon").pvalue > 1e-3
    assert np.array_equal(lives, histories.log.ends)
    assert holds(histories.reliability(0.1, confidence=SURE), math.exp(-0.1 * count))


@pytest.mark.parametrize(("repair", "mean"), [(True, (3 + 9) / 2), (False, 1.5)])
def test_mean_life_of_two_in_parallel(repair, mean):
    pair = mss.parallel(PUMP.copies(2))
    lives = mss.simulate(pair, runs=4000, until_failure=True, repair=repair).failure_times()
    assert abs(lives.mean() - mean) < 4 * stats.sem(lives)


def test_a_run_ends_at_failure_or_at_the_horizon():
    pair = mss.parallel(PUMP.copies(2))
    histories = mss.simulate(pair, 0.5, runs=3000, until_failure=True, demand=10)
    assert np.array_equal(histories.log.ends, np.minimum(histories.failure_times(), 0.5))
    assert holds(histories.reliability(0.5, confidence=SURE), math.exp(-1))
    with pytest.raises(mss.ModelError, match="demand=5"):
        histories.reliability(0.5, 5)
    with pytest.raises(mss.ModelError, match="reliability"):
        histories.availability(0.5)
    with pytest.raises(mss.ModelError, match="survivors"):
        histories.inspect([0, 0.5])


@pytest.mark.parametrize("seed", range(6))
def test_paths_and_visits_replay_the_log(seed):
    system = random_system(seed)
    levels = {part.name: part.levels for part in system.components}
    histories = mss.simulate(system, 2, runs=4, seed=seed)
    rows = histories.log.rows()

    def states(unit, t):
        return {name: state for u, name, time, state in rows if u == unit and time <= t}

    for unit, (times, path) in enumerate(histories.paths(9), 1):
        assert (times[0], times[-1]) == (0, 2)
        cases = [{name: levels[name][s] for name, s in states(unit, t).items()} for t in times]
        assert path == pytest.approx([level_by_hand(system, case) for case in cases])
    visits = histories.inspect([2, 0, 0.7]).rows()
    assert len(visits) == 4 * 3 * len(levels)
    assert all(states(unit, t)[name] == state for unit, name, t, state in visits)


def test_the_seed_decides():
    first, again, other = (mss.simulate(PUMP, 3, runs=5, seed=s).log.rows() for s in (1, 1, 2))
    assert first == again != other


def test_wilson_agrees_with_scipy_and_stays_open_at_the_ends():
    band = wilson(np.arange(21) / 20, 20, 0.9)
    for k in range(21):
        expected = stats.binomtest(k, 20).proportion_ci(0.9, "wilson")
        assert (band.lower[k], band.upper[k]) == pytest.approx(expected)
    assert band.lower[0] == 0 < band.upper[0] and band.lower[20] < band.upper[20] == 1


def test_the_band_covers_as_often_as_it_says():
    exact = mss.solve(example_1(), 0.03).availability(2)
    draws = (mss.simulate(example_1(), 0.03, runs=100, seed=seed) for seed in range(400))
    assert 0.92 < np.mean([holds(draw.availability(0.03, 2), exact) for draw in draws]) < 0.98


def test_edges():
    dead = mss.Component("dead", [0, 1], 1, 1, initial=0)
    assert mss.simulate(dead, until_failure=True, runs=2).failure_times().tolist() == [0, 0]
    assert mss.simulate(PUMP, 0).availability(0).estimate == 1
    coin = mss.Component.from_probabilities("coin", [0, 1], [0.25, 0.75])
    assert holds(mss.simulate(coin, 1).availability([[0, 1]], confidence=SURE), 0.75)
    stiff = mss.simulate(mss.Component("stiff", [0, 1], 1e-9, 1e12), 1e10, runs=3)
    assert all((np.diff(times) > 0).all() and 0 in path for times, path in stiff.paths())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "one finite time"),
        ({"horizon": [1, 2]}, "one time"),
        ({"horizon": -1}, "clock starts"),
        ({"horizon": 1, "runs": 0}, "number of runs"),
        ({"horizon": 1, "seed": -1}, "seed"),
        ({"horizon": 1, "repair": 0.5}, "True or False"),
        ({"until_failure": True, "demand": 0}, "never end"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(mss.ModelError, match=message):
        mss.simulate(PUMP, **options)


def test_bad_questions():
    histories = mss.simulate(PUMP, 1, runs=3)
    with pytest.raises(mss.ModelError, match="past the end"):
        histories.availability(2)
    with pytest.raises(mss.ModelError, match="between 0 and 1"):
        histories.availability(1, confidence=95)


def test_limits_and_progress(monkeypatch):
    with pytest.raises(mss.TooLargeError, match="fewer runs"):
        mss.simulate(PUMP, 1, runs=10**9)
    with pytest.raises(mss.TooLargeError, match=r"about 1,[78]\d\d,\d{3},\d{3} events"):
        mss.simulate(PUMP, 1e5, runs=10_000)
    monkeypatch.setattr(limits, "SIMULATION_WORK", 1e6)
    with pytest.raises(mss.TooLargeError, match="operations"):
        mss.simulate(mss.parallel(PUMP.copies(12)), runs=1, until_failure=True)
    seen = []
    with watching(seen.append):
        mss.simulate(PUMP, 50, runs=10)
    assert seen == sorted(seen) and 0 <= seen[0] < 0.5 < seen[-1] <= 1


def test_a_run_that_is_stuck_above_the_demand_would_never_end():
    with pytest.raises(mss.ModelError, match="Run 1 would never end"):
        mss.simulate(mss.Component("sound", [0, 1], 0), until_failure=True)
