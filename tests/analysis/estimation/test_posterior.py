import math
import pickle

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm

import mssteach as mss

FAILURE, REPAIR = (1, 0), (0, 1)
PUMP = mss.Component("pump", failure=2, repair=8)


def log(name, *times):
    """Up at time 0, changing at each time, and watched until the last."""
    states = [1 - n % 2 for n in range(len(times))]
    return [
        (1, name, t, state) for t, state in zip([0, *times], [*states, states[-1]], strict=True)
    ]


def rates(system):
    return [rate for part in system.components for _, rate in part.transitions]


def drawn(system, given, **options):
    return mss.uncertainty(system, rates, given, **options)


def is_gamma(samples, shape, time):
    return stats.kstest(samples, stats.gamma(shape, scale=1 / time).cdf).statistic < 0.01


def test_each_rate_has_jeffreys_posterior():
    result = drawn(PUMP, mss.estimate_rates(log("pump", 3, 4, 6, 6.5, 9)))
    assert is_gamma(result.samples[:, 0], 2.5, 1.5) and is_gamma(result.samples[:, 1], 2.5, 7.5)
    assert "Jeffreys' prior" in result.notes[0]


def test_a_failure_never_seen_is_not_zero_and_a_state_never_seen_keeps_its_rates():
    result = drawn(PUMP, mss.estimate_rates(log("pump", 4)))
    assert (result.samples[:, 0] == 8).all() and is_gamma(result.samples[:, 1], 0.5, 4)
    assert "not zero: 'pump failure'" in repr(result)
    assert "cannot tell 'pump repair'" in repr(result)


def test_a_jump_that_only_the_model_has_is_drawn_but_a_rate_of_zero_is_not():
    pump = mss.Component.from_rates("pump", [0, 1, 2], {(2, 1): 1, (2, 0): 1, (1, 0): 0})
    fit = mss.estimate_rates([(1, "pump", 0, 2), (1, "pump", 3, 1), (1, "pump", 5, 1)])
    worn_out, jump, step = drawn(pump, fit).samples.T
    assert not worn_out.any() and is_gamma(jump, 0.5, 3) and is_gamma(step, 1.5, 3)


def test_distributions_overrule_a_fit():
    fit = mss.estimate_rates(log("pump", 4))
    result = drawn(PUMP, [fit, {"pump": {REPAIR: stats.gamma(3)}}])
    assert is_gamma(result.samples[:, 0], 3, 1) and is_gamma(result.samples[:, 1], 0.5, 4)
    assert "cannot tell" not in repr(result)
    fit = mss.estimate_rates(log("pump", 3, 4, 6))
    assert drawn(PUMP, [fit, {"pump": {REPAIR: 5}}], draws=16).mean[0] == 5


@pytest.mark.parametrize("names", [("pump#1", "pump#2"), ("pump", "pump#7")])
def test_the_records_of_copies_are_pooled_for_them_all(names):
    fit = mss.estimate_rates(log(names[0], 3, 4, 9) + log(names[1], 9))
    result = drawn(mss.parallel(PUMP.copies(3)), fit)
    assert is_gamma(result.samples[:, 1], 1.5, 17)
    assert (result.samples[:, [3, 5]] == result.samples[:, [1]]).all()
    assert "pooled" in repr(result)


def test_a_common_cause_pools_failures_but_not_repairs():
    parts = [mss.Component(name, failure=2, repair=8) for name in "abc"]
    system = mss.common_cause(mss.parallel(parts), ["a", "b", "c"], 0.1)
    result = drawn(system, mss.estimate_rates(log("a", 3, 4, 9) + log("b", 1, 3, 9)))
    assert (result.samples[:, [3, 5]] == result.samples[:, [1]]).all()
    assert is_gamma(result.samples[:, 1], 2.5, 15) and is_gamma(result.samples[:, 2], 1.5, 2)
    assert (result.samples[:, 4] == 8).all()


def test_a_spare_s_waiting_is_no_time_at_risk_and_tests_get_no_repair_rate():
    fit = mss.estimate_rates(log("pump#1", 3, 4, 9) + log("pump#2", 9))
    result = drawn(mss.standby(PUMP.copies(2)), fit)
    assert is_gamma(result.samples[:, 3], 1.5, 8) and "was a spare" in repr(result)
    valve = mss.Component("pump", failure=1).tested(1)
    for system in (valve, mss.parallel(valve.copies(2))):
        samples = drawn(system, mss.estimate_rates(log("pump", 3, 4, 9))).samples
        assert samples.shape[1] == len(system.components) and is_gamma(samples[:, 0], 1.5, 8)


def test_what_is_left_out_or_replaced_is_noted():
    worn = mss.Component("pump", failure=mss.Weibull(3, 2), repair=1)
    system = mss.series(worn, mss.Component("valve", failure=1))
    text = repr(drawn(system, mss.estimate_rates(log("pump", 3, 4, 9)), draws=16))
    assert "replaced the lifetimes of 'pump'" in text and "nothing on them: 'valve'" in text


def test_a_fit_that_does_not_suit_is_refused():
    fit = mss.estimate_rates(log("pump", 3, 4, 9), time_unit="h")
    yearly = mss.Component("pump", failure=1, time_unit="year")
    life = mss.estimate_lifetime([1, 2, 4], time_unit="h")
    for system, given, words in [
        (mss.Component("valve", failure=1), fit, "Spell the names alike"),
        (yearly, fit, "time unit"),
        (yearly, {"pump": {FAILURE: life}}, "time unit"),
        (PUMP, fit["pump"], "a ComponentFit"),
        (PUMP, [fit, fit], "one of each"),
        (PUMP, mss.estimate_rates([(1, "pump", 0, 2), (1, "pump", 1, 1)]), "2 levels"),
    ]:
        with pytest.raises(mss.ModelError, match=words):
            drawn(system, given)


def visits(seed, count=200, gap=0.08, name="pump"):
    chances, states = expm(PUMP.generator * gap), [1]
    for luck in np.random.default_rng(seed).random(count):
        states.append(int(luck < chances[states[-1], 1]))
    return [(1, name, n * gap, state) for n, state in enumerate(states)]


def test_rates_from_visits_keep_their_intervals_and_their_correlation():
    rows = visits(1, 2000, 0.2)
    fit = pickle.loads(pickle.dumps(mss.estimate_rates(rows, method="inspection", confidence=0.9)))
    result = drawn(PUMP, fit)
    wanted = [fit["pump"].intervals[move] for move in (REPAIR, FAILURE)]
    assert np.transpose(result.interval()) == pytest.approx(np.array(wanted), rel=0.01)
    # The share of the visits that find it down tells λ/μ far better than either rate.
    memory, odds = math.exp(-10 * 0.2), result.samples[:, 1] / result.samples[:, 0]
    spread = math.sqrt((1 + memory) / (1 - memory) / (2000 * 0.2 * 0.8))
    assert np.log(odds).std() == pytest.approx(spread, rel=0.1)


def test_two_like_records_of_visits_halve_the_variance():
    fits = [
        mss.estimate_rates([row for n in names for row in visits(1, name=n)], method="inspection")
        for names in (["pump#1"], ["pump#1", "pump#2"])
    ]
    one, two = (np.log(drawn(mss.parallel(PUMP.copies(2)), fit).samples) for fit in fits)
    assert two.var(axis=0) == pytest.approx(one.var(axis=0) / 2, rel=0.01)


def test_visits_that_never_find_a_failure():
    fit = mss.estimate_rates([(1, "pump", t, 1) for t in range(7)], method="inspection")
    assert is_gamma(drawn(PUMP, fit).samples[:, 1], 0.5, 6)


def test_visits_too_far_apart_tell_nothing():
    fit = mss.estimate_rates([(1, "pump", t, t % 2) for t in range(9)], method="inspection")
    with pytest.raises(mss.ModelError, match=r"no rate is uncertain.*cannot tell"):
        drawn(PUMP, fit)


def test_the_order_of_first_failures_tells_as_much_as_their_counts():
    """Each unit is watched until its first failure, so each rate is a count over 100."""
    rows = []
    for unit, first in enumerate("a" * 30 + "b" * 10):
        rows += [(unit, name, 0, 1) for name in "abc"] + [(unit, first, 2.5, 0)]
    system = mss.series(mss.Component(name, failure=1) for name in "abc")
    samples = drawn(system, mss.estimate_rates(rows, method="ratio")).samples
    assert np.median(samples[:, :2], axis=0) == pytest.approx([0.3, 0.1], rel=0.02)
    assert np.log(samples[:, :2]).var(axis=0) == pytest.approx([1 / 30, 1 / 10], rel=0.02)
    assert is_gamma(samples[:, 2], 0.5, 100)


def test_a_fitted_lifetime_matches_its_intervals():
    times = 100 * np.random.default_rng(0).weibull(2, 30)
    fit = mss.estimate_lifetime(np.minimum(times, 70), censored=times > 70, confidence=0.9)
    result = mss.uncertainty(
        PUMP, lambda pump: [*pump.rates[FAILURE].parameters.values()], {"pump": {FAILURE: fit}}
    )
    wanted = np.array(list(fit.intervals.values()))
    assert np.transpose(result.interval()) == pytest.approx(wanted, rel=0.02)
    assert np.corrcoef(np.log(result.samples.T))[0, 1] < -0.4  # Censoring ties them.
    assert list(result.shares) == ["pump failure"]
    constant = mss.estimate_lifetime([1, 2, 4], "constant", censored=[0, 0, 1])
    assert is_gamma(drawn(PUMP, {"pump": {FAILURE: constant}}).samples[:, 1], 2.5, 7)


def test_a_lifetime_from_two_failures_is_too_vague_to_draw():
    with pytest.raises(mss.ModelError, match="Fit more lifetimes"):
        drawn(PUMP, {"pump": {FAILURE: mss.estimate_lifetime([1, 30])}})


RACERS = mss.parallel(mss.Component("a", failure=1), mss.Component("b", [0, 1, 2], failure=[1, 2]))
WORN = mss.Component("pump", failure=mss.Weibull(100, 2))


def lives(seed):
    times = 100 * np.random.default_rng(seed).weibull(2, 15)
    return {"pump": {FAILURE: mss.estimate_lifetime(np.minimum(times, 120), censored=times > 120)}}


def share_down(pump):
    return pump.rates[FAILURE] / sum(pump.rates.values())


@pytest.mark.parametrize(
    ("system", "question", "fit", "logs"),
    [
        (
            PUMP,
            share_down,
            lambda seed: mss.estimate_rates(mss.simulate(PUMP, 3.1, seed=seed)),
            250,
        ),
        (PUMP, share_down, lambda seed: mss.estimate_rates(visits(seed), method="inspection"), 80),
        (
            RACERS,
            lambda system: rates(system)[1] / rates(system)[0],
            lambda seed: mss.estimate_rates(
                mss.simulate(RACERS, 9, runs=60, seed=seed), method="ratio"
            ),
            100,
        ),
        (WORN, lambda pump: pump.rates[FAILURE].survival(50), lives, 50),
    ],
    ids=["five failures", "visits", "ratio", "lifetime"],
)
def test_a_90_percent_interval_covers_the_truth_nine_times_in_ten(system, question, fit, logs):
    ends = [
        mss.uncertainty(system, question, fit(seed), draws=128, seed=seed).interval(0.9)
        for seed in range(logs)
    ]
    covered = np.mean([low <= question(system) <= high for low, high in ends])
    assert abs(covered - 0.9) < 2.5 * math.sqrt(0.9 * 0.1 / logs)
