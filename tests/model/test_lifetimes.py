"""Lifetimes against scipy.stats in the body, and against mpmath in the far tails."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from mssteach import Ageing, Fixed, Gamma, Lognormal, ModelError, Weibull
from mssteach.model.lifetimes import as_lifetime, is_constant

PAIRS = [
    *((Weibull(700, k), stats.weibull_min(k, scale=700)) for k in (0.3, 1, 2, 40)),
    *((Gamma(0.02, k), stats.gamma(k, scale=0.02)) for k in (0.2, 1, 3, 500)),
    *((Lognormal(8, s), stats.lognorm(s, scale=8)) for s in (0.01, 0.7, 3)),
    (Ageing(Weibull(5, 3)), stats.weibull_min(3, scale=5)),
    (as_lifetime(stats.fisk(3, loc=2, scale=9)), stats.fisk(3, 2, 9)),
]
LIFETIMES = [lifetime for lifetime, _ in PAIRS]


def close(value, tolerance=1e-9):
    return pytest.approx(value, rel=tolerance, abs=0)


@pytest.mark.parametrize(("lifetime", "other"), PAIRS, ids=map(repr, LIFETIMES))
def test_every_function_agrees_with_scipy(lifetime, other):
    shares = np.array([[1e-6, 0.01, 0.3], [0.5, 0.9, 0.9999]])
    ages = other.ppf(shares)
    assert lifetime.mean == close(other.mean())
    assert lifetime.survival(ages) == close(1 - shares)
    assert lifetime.density(ages) == close(other.pdf(ages))
    assert lifetime.hazard(ages) == close(other.pdf(ages) / (1 - shares))
    assert lifetime.cumulative_hazard(ages) == close(-np.log1p(-shares))
    assert lifetime.age_at(-np.log1p(-shares)) == close(ages)
    assert type(lifetime.hazard(ages[0, 0])) is float


def exactly(lifetime, age):
    """The cumulative hazard and the hazard, to 60 digits."""
    with mpmath.workdps(60):
        scale, shape = map(mpmath.mpf, lifetime.parameters.values())
        x = age / scale
        if isinstance(lifetime, Gamma):
            ended = mpmath.gammainc(shape, 0, x, regularized=True) if x < shape else 1
            left = mpmath.gammainc(shape, x, regularized=True)
            density = x ** (shape - 1) * mpmath.exp(-x) / mpmath.gamma(shape) / scale
        else:
            z = mpmath.log(x) / shape
            ended, left, density = mpmath.ncdf(z), mpmath.ncdf(-z), mpmath.npdf(z) / (shape * age)
        cumulative = -mpmath.log1p(-ended) if ended < 0.5 else -mpmath.log(left)
        return float(cumulative), float(density / left)


@pytest.mark.parametrize("cumulative", [1e-40, 1e-12, 30, 590, 610, 800, 1e4])
@pytest.mark.parametrize("lifetime", LIFETIMES[4:11], ids=repr)
def test_the_far_tails_keep_their_digits(lifetime, cumulative):
    age = lifetime.age_at(cumulative)
    true_cumulative, true_hazard = exactly(lifetime, age)
    assert true_cumulative == close(cumulative)
    assert lifetime.cumulative_hazard(age) == close(true_cumulative)
    assert lifetime.hazard(age) == close(true_hazard)


@pytest.mark.parametrize("lifetime", [*LIFETIMES, Fixed(3)], ids=repr)
def test_age_zero_and_infinity(lifetime):
    assert lifetime.survival([0, math.inf]).tolist() == [1, 0]
    assert lifetime.cumulative_hazard([0, math.inf]).tolist() == [0, math.inf]
    assert lifetime.density(math.inf) == 0
    assert lifetime.age_at(math.inf) == (3 if isinstance(lifetime, Fixed) else math.inf)


@pytest.mark.parametrize(
    ("lifetime", "at_first", "in_the_end"),
    [
        (Weibull(4, 0.5), math.inf, 0),
        (Weibull(4, 1), 0.25, 0.25),
        (Weibull(4, 2), 0, math.inf),
        (Gamma(4, 0.5), math.inf, 0.25),
        (Gamma(4, 1), 0.25, 0.25),
        (Gamma(4, 2), 0, 0.25),
        (Lognormal(4, 1), 0, 0),
    ],
    ids=repr,
)
def test_the_hazard_at_both_ends(lifetime, at_first, in_the_end):
    assert lifetime.density(0) == close(at_first)
    assert lifetime.hazard([0, math.inf]).tolist() == close([at_first, in_the_end])
    assert lifetime.age_at(0) == 0


def test_a_fixed_time_is_over_at_that_very_age():
    assert Fixed(0.3).survival([0.299999, 0.1 + 0.2, 0.3, 1]).tolist() == [1, 0, 0, 0]
    assert Fixed(0.3).age_at([0.01, 5]).tolist() == [0.3, 0.3]
    assert Fixed(0.3).hazard(0.2) == 0


@pytest.mark.parametrize("lifetime", [*LIFETIMES, Fixed(3)], ids=repr)
def test_a_new_mean_stretches_every_age_alike(lifetime):
    stretched = lifetime.with_mean(7 * lifetime.mean)
    assert type(stretched) is type(lifetime)
    assert stretched.mean == close(7 * lifetime.mean)
    assert stretched.age_at([0.1, 3]) == close(7 * lifetime.age_at([0.1, 3]))


def test_a_constant_rate_is_known_under_any_name():
    plain = [Weibull(2, 1), Gamma(2, 1), Ageing(Gamma(2, 1)), as_lifetime(stats.expon(scale=2))]
    assert all(map(is_constant, plain))
    assert not any(map(is_constant, [Weibull(2, 1.001), Fixed(2), as_lifetime(stats.expon(1))]))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Weibull(1000, -2), "shape is -2"),
        (lambda: Weibull(0, 2), "scale is 0"),
        (lambda: Weibull(2, 0.001), "has the mean inf"),
        (lambda: Gamma(math.nan, 2), "scale is nan"),
        (lambda: Gamma("3", 2), "not a number"),
        (lambda: Lognormal(1, 100), "has the mean inf"),
        (lambda: Fixed(math.inf), "time is inf"),
        (lambda: Fixed(True), "not a number"),
        (lambda: Ageing(0.1), "does not age"),
        (lambda: Ageing(Fixed(1)), "no hazard after"),
        (lambda: as_lifetime(Weibull), "needs its parameters"),
        (lambda: as_lifetime(stats.gamma), "needs its parameters"),
        (lambda: as_lifetime(stats.gamma(-1)), "does not allow"),
        (lambda: as_lifetime(stats.norm(3)), "negative time"),
        (lambda: as_lifetime(stats.poisson(3)), "continuous"),
        (lambda: as_lifetime(stats.lomax(0.5)), "has the mean inf"),
        (lambda: Weibull(1, 2).with_mean(0), "mean time is 0"),
        (lambda: Weibull(1, 2).with_parameters(sigma=1), "no parameter 'sigma'"),
        (lambda: Weibull(1, 2).survival(-1), "not possible"),
    ],
)
def test_bad_parameters_are_refused_with_the_cause(make, cause):
    with pytest.raises(ModelError, match=cause):
        make()
