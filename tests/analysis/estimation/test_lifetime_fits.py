"""`estimate_lifetime` against likelihood equations, closed forms and its own promises."""

import math

import numpy as np
import pytest
from scipy import optimize, special, stats

import mssteach as mss
from mssteach import Gamma, Lognormal, ModelError, Weibull, estimate_lifetime


def drawn(count, shape=2, seed=0, cut=2.0):
    random = np.random.default_rng(seed)
    lives, ends = random.weibull(shape, count), random.uniform(0, cut, count)
    return np.minimum(lives, ends), ends < lives


def weibull_profile(times, censored, shape):
    """The logarithm of the best scale for this shape, and the log-likelihood there."""
    logs, failures = np.log(times), (~censored).sum()
    log_scale = (special.logsumexp(shape * logs) - math.log(failures)) / shape
    value = failures * (math.log(shape) - shape * log_scale - 1)
    return log_scale, value + (shape - 1) * logs[~censored].sum()


@pytest.mark.parametrize(
    ("times", "censored"),
    [
        ([120, 340, 500], [False, False, True]),
        *((drawn(40)[0] * unit, drawn(40)[1]) for unit in (1e-60, 1e-3, 3e7)),
        drawn(30, 0.15),
        drawn(2000, cut=0.1),
        ([1000, 1000.1, 1000.3, 1000.35], [0, 0, 0, 1]),
        ([5, 5, 9], [0, 0, 1]),
        ([1, 2, 4, 7, *[1e3] * 200], [0, 0, 0, 0, *[1] * 200]),
    ],
)
def test_a_weibull_solves_the_profile_equation(times, censored):
    fit = estimate_lifetime(times, censored=censored)
    times, censored = np.array(times, dtype=float), np.array(censored, dtype=bool)
    logs = np.log(times / times.max())
    shape = optimize.brentq(
        lambda k: special.softmax(k * logs) @ logs - 1 / k - logs[~censored].mean(), 1e-3, 1e6
    )
    log_scale, most = weibull_profile(times, censored, shape)
    assert fit.lifetime.shape == pytest.approx(shape, rel=1e-6)
    assert fit.lifetime.scale == pytest.approx(math.exp(log_scale), rel=1e-5, abs=0)
    assert fit.log_likelihood == pytest.approx(most, abs=1e-8)
    r = (~censored).sum()
    fall = r / 2 * math.log1p(stats.t.ppf(0.975, r - 1) ** 2 / (r - 1))
    for end in fit.intervals["shape"]:
        assert most - weibull_profile(times, censored, end)[1] == pytest.approx(fall, rel=1e-4)


def test_an_end_that_needs_a_scale_past_the_largest_float_is_left_open():
    times, censored = np.array([1, 2, *[1e3] * 200]), np.arange(202) > 1
    fit = estimate_lifetime(times, censored=censored)
    assert fit.log_likelihood > weibull_profile(times, censored, 0.15)[1]
    assert (fit.intervals["shape"][0], fit.intervals["scale"][1]) == (0, math.inf)


def test_a_lognormal_has_the_closed_form_and_students_interval():
    logs = np.log(times := [3e4, 8e4, 9e4, 2e5, 7e5])
    fit = estimate_lifetime(times, Lognormal, confidence=0.9)
    assert (fit.lifetime.median, fit.lifetime.sigma) == pytest.approx(
        (math.exp(logs.mean()), logs.std())
    )
    ends = stats.t.interval(0.9, 4, logs.mean(), stats.sem(logs))
    assert fit.intervals["median"] == pytest.approx(np.exp(ends), rel=1e-5)
    assert fit.aic == pytest.approx(4 - 2 * np.log(fit.lifetime.density(times)).sum())


def test_a_gamma_solves_its_likelihood_equations():
    times = np.random.default_rng(1).gamma(300, 1e-5, 25)
    gamma = estimate_lifetime(times, "gamma").lifetime
    assert gamma.mean == pytest.approx(times.mean())
    spread = math.log(times.mean()) - np.log(times).mean()
    assert math.log(gamma.shape) - special.digamma(gamma.shape) == pytest.approx(spread)


@pytest.mark.parametrize("family", [Gamma, Lognormal, stats.fisk, stats.rayleigh, stats.genpareto])
def test_no_neighbour_is_more_likely_under_censoring(family):
    times, censored = drawn(40, 1.2)
    fit = estimate_lifetime(1e5 * times, family, censored=censored)

    def likelihood(life):
        ended = np.log(life.density(fit.times[~censored])).sum()
        return ended - life.cumulative_hazard(fit.times[censored]).sum()

    assert fit.log_likelihood == pytest.approx(likelihood(fit.lifetime))
    for name, (lower, upper) in fit.intervals.items():
        value = fit.lifetime.parameters[name]
        assert lower < value < upper
        for factor in 0.99999, 1.00001:
            other = fit.lifetime.with_parameters(**{name: value * factor})
            assert likelihood(other) < likelihood(fit.lifetime)
    assert mss.Component("pump", failure=fit.lifetime).rates[1, 0] == fit.lifetime


def test_a_constant_rate_is_failures_over_time():
    fit = estimate_lifetime([10, 30, 60], "constant", censored=[0, 1, 0])
    assert (fit.lifetime, fit.constant_rate, fit.p_value) == (Weibull(50, 1), 0.02, None)
    ends = 200 / stats.chi2.ppf([0.975, 0.025], [6, 4])
    assert fit.intervals == {"scale": pytest.approx(ends)}


@pytest.mark.parametrize(("count", "cut"), [(5, 1e9), (15, 3)])
def test_small_samples_keep_their_coverage_and_false_alarms(count, cut):
    """At 80%, where 100 samples tell most. Each count is 80 ± 4."""
    held = np.zeros(2)
    for seed in range(100):
        times, censored = drawn(count, 1, seed, cut)
        fit = estimate_lifetime(times, censored=censored, confidence=0.8)
        inside = [lower < 1 < upper for lower, upper in fit.intervals.values()]
        assert inside[1] == (fit.p_value > 0.2) == ("would do as well" in fit.verdict)
        held += inside
    assert (abs(held - 80) <= 10).all()


def test_the_verdict_is_plain():
    wear, early = (stats.weibull_min.ppf(np.arange(0.5, 40) / 40, k) for k in (3, 0.5))
    assert estimate_lifetime(wear).verdict.endswith("The hazard rises with age.")
    assert estimate_lifetime(early, Gamma).verdict.endswith("The hazard falls with age.")
    apart = estimate_lifetime(wear, Lognormal)
    assert apart.p_value is None and "would not do" in apart.verdict and "AIC" in apart.verdict
    assert "would do as well" in estimate_lifetime(wear**3, Lognormal).verdict
    assert repr(estimate_lifetime([10, 90], "constant", time_unit="hour")).splitlines()[::2] == [
        "Constant rate from 2 failures and 0 censored, with 95% intervals",
        "  mean (hour): 50",
    ]


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ([], {}, "no lifetimes"),
        (5, {}, "list of lifetimes"),
        ([5], {}, "1 failure cannot tell 2"),
        ([5, 6], {"censored": [True, True]}, "Every lifetime is censored.*below 0.272"),
        ([5, 5, 4], {"censored": [0, 0, 1]}, r"Fixed\(5\)"),
        ([5, 0], {}, "Lifetime 2 is 0"),
        ([5, -1], {}, "Lifetime 2 is -1"),
        (np.array([5, math.nan]), {}, "Lifetime 2 is nan"),
        ([5, "6"], {}, "not a number"),
        ([5, 6], {"censored": [True]}, "length 2, but censored has 1"),
        ([5, 6], {"censored": ["no", "yes"]}, "censored holds 'no'"),
        ([5, 6], {"censored": [0, math.nan]}, "censored holds nan"),
        ([5, 6], {"censored": True}, "not a list"),
        ([5, 6], {"component": "pump"}, "for a table or a log"),
        ([(5, 1), (6, 0)], {}, "which flag"),
        ({"life": [5, 6]}, {"censored": [0, 1]}, "name the column"),
        ([5, 6], {"family": mss.Fixed}, "family is 'Fixed'"),
        ([5, 6], {"family": Weibull(1, 2)}, "without parameters"),
        ([5, 6], {"family": stats.norm}, "from 0 to infinity"),
        ([1, 1e3, 1e6], {"family": stats.fisk}, "no mean"),
        ([1e-30, 1e30], {"family": stats.kstwobign}, "could give all these times"),
        ([5, 6], {"confidence": 95}, "between 0 and 1"),
    ],
)
def test_what_cannot_be_fitted_is_refused_with_the_cause(data, options, cause):
    with pytest.raises(ModelError, match=cause):
        estimate_lifetime(data, **options)
