"""Expected costs and the age of replacement, against closed forms and simulation."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import mssteach as mss
from mssteach import Ageing, Component, Fixed, Gamma, Lognormal, Weibull
from mssteach.model.couplings import switches
from tests.chains.test_lifetimes_over_time import random_part
from tests.test_coupled_systems import case

PUMP = Component("pump", [0, 5], failure=1, repair=9)


def near(value, within=1e-9):
    return pytest.approx(value, rel=within, abs=0)


def test_a_generator_over_its_first_year():
    down = (1 + math.expm1(-201) / 201) / 201
    unit = Component("G", [0, 100], 1, 200)
    found = mss.expected_cost(unit, 1, demand=80, downtime=2.628e9, shortfall=3, repairs=5e4)
    assert (found.downtime, found.shortfall) == near((2.628e9 * down, 240 * down))
    assert (found.repairs, found.total) == near((1e7 * down, (2.638e9 + 240) * down))
    later = mss.expected_cost(unit, (1, 4), downtime=201, repairs=201)
    assert (later.downtime, later.repairs) == near((3, 600))
    assert mss.expected_cost(unit, (2, 2), downtime=1, repairs=1).total == 0


def test_each_step_up_is_a_repair():
    """The rates and the value are from the tests of PRISM."""
    queue = Component("queue", range(4), failure=1.5, repair=3)
    assert mss.expected_cost(queue, 5.5, repairs=1).total == near(7.069019518168792)


def test_prices_by_name_and_a_demand_curve_in_the_long_run():
    plant = mss.series(mss.parallel(PUMP.copies(2)), Component("pipe", [0, 10], 0, 1))
    day = mss.Demand([5, 10], [16, 8])
    prices = {"pump#2": 30, "pump": 10}
    found = mss.expected_cost(plant, math.inf, demand=day, downtime=1, shortfall=1, repairs=prices)
    assert (found.downtime, found.shortfall, found.repairs) == near((0.07, 1.1 / 3, 36))
    assert found.is_rate


def test_repairs_that_end_at_exact_moments_are_counted():
    clock = Component("C", failure=Fixed(7), repair=Fixed(3))
    assert [mss.expected_cost(clock, t, repairs=1).total for t in (9, 10, 35)] == pytest.approx(
        [0, 1, 3]
    )
    valve = Component("V", failure=0.5, initial=0).tested(2, first=0)
    assert mss.expected_cost(valve, 4, repairs=1).total == near(1 + 2 * (1 - 1 / math.e))
    assert mss.expected_cost(valve, (4, 6), repairs=1).total == near(1 - 1 / math.e)
    assert mss.expected_cost(valve, math.inf, repairs=1).total == near((1 - 1 / math.e) / 2)
    old = Component("C", failure=Ageing(Weibull(100, 2)), repair=Fixed(3), initial=0)
    assert mss.expected_cost(old, 5, repairs=1).total == near(1, 1e-7)


def test_many_renewals():
    """The renewal function of two stages of rate 1, after a first life of one stage."""
    part = Component("C", failure=1, repair=stats.gamma(1))
    assert mss.expected_cost(part, 1e6, repairs=1).total == near(5e5 - 0.25, 1e-8)
    assert mss.expected_cost(part, math.inf, repairs=1).total == near(0.5)


@pytest.mark.parametrize("seed", range(24))
def test_the_repair_bill_against_simulation(seed):
    random = np.random.default_rng(seed)
    system, end = (case(seed).system, 2) if seed < 16 else (random_part(random, "A"), 30)
    names = [part.name for part in system.components if part.name not in switches(system)]
    prices = dict(zip(names, random.choice([1.0, 1.0, 3.0], len(names)).tolist(), strict=True))
    log = mss.simulate(system, end, runs=4000, seed=seed).log
    each = np.array([prices.get(name, 0) for name in log.names])[log.component]
    bills = np.bincount(log.unit, each * (log.next_state > log.state))
    found = mss.expected_cost(system, end, repairs=prices).repairs
    assert abs(found - bills.mean()) <= 4 * stats.sem(bills)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shortfall": 1}, "measured from a demand"),
        ({"downtime": -1}, "price of downtime is -1"),
        ({"repairs": {"pomp": 1}}, "no component 'pomp'"),
        ({"repairs": {"pump": "dear"}}, "repair of 'pump' is 'dear'"),
    ],
)
def test_bad_prices(options, cause):
    with pytest.raises(mss.ModelError, match=cause):
        mss.expected_cost(PUMP, 1, **options)


@pytest.mark.parametrize(
    ("lifetime", "same", "unplanned"),
    [
        (Weibull(1000, 2.5), stats.weibull_min(2.5, scale=1000), 5),
        (Weibull(1e-6, 1.3), stats.weibull_min(1.3, scale=1e-6), 1e4),
        (Gamma(10, 4), stats.gamma(4, scale=10), 3),
        (Lognormal(50, 0.6), stats.lognorm(0.6, scale=50), 10),
        (stats.uniform(0, 8), stats.uniform(0, 8), 4),
    ],
)
def test_the_age_of_replacement_against_a_plain_search(lifetime, same, unplanned):
    def rate(age):
        return (same.sf(age) + unplanned * same.cdf(age)) / integrate.quad(same.sf, 0, age)[0]

    mean = same.mean()
    best = optimize.minimize_scalar(
        lambda x: rate(x * mean), bounds=(0, 1.9), options={"xatol": 1e-11}
    )
    found = mss.replacement_age(lifetime, 1, unplanned)
    assert found.age == near(best.x * mean, 1e-5)
    assert found.cost_rate == near(best.fun, 1e-7)
    assert found.cost_rate_at([mean, math.inf]) == near([rate(mean), unplanned / mean], 1e-7)


@pytest.mark.parametrize(
    ("lifetime", "planned"),
    [(0.01, 1), (Weibull(50, 0.5), 1), (Weibull(1, 3).with_mean(100), 5), (Gamma(50, 2), 2.6)],
)
def test_replacement_that_never_pays(lifetime, planned):
    """A gamma life of shape 2 needs a planned price under half the other."""
    found = mss.replacement_age(lifetime, planned, 5)
    assert (found.age, found.cost_rate) == (math.inf, near(0.05))


def test_a_life_with_a_sure_start_or_end():
    assert mss.replacement_age(Fixed(8), 1, 5).cost_rate == near(1 / 8)
    assert mss.replacement_age(stats.expon(loc=10, scale=1), 1, 5).age == near(10, 1e-6)


def test_periodic_replacement_under_ageing():
    found = mss.replacement_age(Ageing(Weibull(100, 2)), 9, 4)
    assert (found.age, found.cost_rate) == near((150, 0.12))
    assert mss.replacement_age(Ageing(Weibull(100, 0.7)), 9, 4).age == math.inf
    level = mss.replacement_age(Ageing(stats.expon(scale=10)), 1, 4)
    assert (level.age, level.cost_rate) == (math.inf, near(0.4))


def test_replacement_takes_a_lifetime_and_two_prices():
    with pytest.raises(mss.ModelError, match=r"component.rates\[1, 0\]"):
        mss.replacement_age(PUMP, 1, 5)
    with pytest.raises(mss.ModelError, match="planned replacement is 0"):
        mss.replacement_age(Weibull(9, 2), 0, 5)
