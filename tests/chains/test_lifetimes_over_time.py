"""Lifetimes against closed forms, quadrature and simulation."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, linalg, stats
from scipy.special import gammainc

import mssteach as mss
from mssteach import Ageing, Component, Fixed, Gamma, Lognormal, Weibull

TIMES = np.linspace(0, 500, 201)


def close(found, expected, within=1e-7):
    assert_allclose(found, expected, rtol=0, atol=within)


def area(function, start, end):
    return integrate.quad(function, start, end, epsabs=1e-12, epsrel=1e-11, limit=200)[0]


def down_by_series(life, repair, delay, times):
    """Gamma times of scale 1 add their shapes. It is down between failure and repair n + 1."""
    n = np.arange(int(1.5 * times.max() / (life + repair + delay)) + 600)[:, None]
    failed = gammainc(n * (life + repair) + life, np.maximum(times - n * delay, 0))
    mended = gammainc((n + 1) * (life + repair), np.maximum(times - (n + 1) * delay, 0))
    return (failed - mended).sum(axis=0)


@pytest.mark.parametrize("lives", [5, 1000])
@pytest.mark.parametrize(
    ("life", "repair", "delay"),
    [
        *((0.1, 0.1, 0), (0.5, 1, 0), (3, 0.2, 0), (2, 2, 0), (400, 1, 0), (400, 0.4, 0)),
        *((1, 0, 0.073), (1, 0, 0.001), (1, 0, 30), (0.5, 0, 0.1), (3, 0, 0.003), (50, 0, 5)),
    ],
)
def test_two_states_against_a_series(life, repair, delay, lives):
    part = Component(
        "C", failure=Gamma(1, life), repair=Fixed(delay) if delay else Gamma(1, repair)
    )
    cycle = life + repair + delay
    times = np.random.default_rng(0).uniform(0, lives * cycle, 100)
    times = np.concatenate(
        [times, [0, 1e-6 * cycle], np.arange(5) * cycle + life, [delay, 2 * delay]]
    )
    close(mss.solve(part, times).unavailability(), down_by_series(life, repair, delay, times))
    close(mss.solve(part).availability(), life / cycle, 1e-14)
    assert mss.failure_frequency(part, 1) == pytest.approx(1 / cycle)
    assert mss.mean_down_time(part, 1) == pytest.approx(repair + delay)


def test_repairs_a_thousand_times_shorter_than_lives():
    stages = np.roll(np.diag([1 / 500, 1 / 500, 2, 2]), 1, axis=1) - np.diag(
        [1 / 500, 1 / 500, 2, 2]
    )
    times = np.append(TIMES * 10, 1e6)
    exact = np.array([linalg.expm(stages * t)[0] for t in times])
    part = Component("C", failure=Gamma(500, 2), repair=Gamma(0.5, 2))
    close(mss.solve(part, times).unavailability(), exact[:, 2:].sum(axis=1), 1e-10)
    close(mss.failure_frequency(part, 1, times), exact[:, 1] / 500, 1e-9)


@pytest.mark.parametrize(
    "constant",
    [
        lambda mean: Weibull(mean, 1),
        lambda mean: Ageing(Gamma(mean, 1)),
        lambda mean: stats.weibull_min(1, scale=mean),  # These two take the long way round.
        lambda mean: Ageing(stats.gamma(1, scale=mean)),
    ],
)
def test_a_shape_of_one_is_a_constant_rate(constant):
    rates = {(2, 1): 0.02, (2, 0): 0.004, (1, 0): 0.01, (1, 2): 0.1, (0, 2): 0.05}
    plain = Component.from_rates("C", [0, 3, 5], rates, initial=[0.1, 0.2, 0.7])
    other = plain.with_rates({move: constant(1 / rate) for move, rate in rates.items()})
    close(mss.state_probabilities(other, TIMES), mss.state_probabilities(plain, TIMES), 1e-9)
    close(mss.failure_frequency(other, 3, TIMES), mss.failure_frequency(plain, 3, TIMES), 1e-8)
    close(mss.reliability(other, 3, TIMES), mss.reliability(plain, 3, TIMES), 1e-9)
    close(*(mss.average_availability(part, 5, (3, 90)) for part in (other, plain)), 1e-9)
    assert mss.mean_time_to_failure(other, 3) == pytest.approx(mss.mean_time_to_failure(plain, 3))
    found, expected = (mss.importance(part, 3, 40).sensitivity["C"] for part in (other, plain))
    assert found == pytest.approx(expected, rel=1e-5)


def test_a_weibull_of_shape_one_suits_every_method():
    pair = mss.parallel(Component("C", failure=Weibull(0.5, 1), repair=8).copies(2))
    assert mss.mean_time_to_failure(pair, 1) == pytest.approx(1.75)
    assert mss.solve(pair, method="direct").unavailability() == pytest.approx(0.04)


def test_the_first_clock_to_ring_wins():
    """Wear, a sudden failure and a planned stop compete; each leads to a state of its own."""
    life, moves = stats.weibull_min(0.7, scale=90), {(3, 2): Fixed(60), (3, 1): 0.004}
    part = Component.from_rates("C", range(4), moves | {(3, 0): Weibull(90, 0.7)})

    def lasting(u):
        return life.sf(u) * math.exp(-0.004 * u)

    worn = area(lambda u: life.pdf(u) * math.exp(-0.004 * u), 0, 60)
    stay = area(lasting, 0, 60)
    ends = np.array([worn, 0.004 * stay, lasting(60), 0])
    close(mss.state_probabilities(part, [60, 500, math.inf]), [ends] * 3, 1e-8)
    close(mss.state_probabilities(part, 59.99)[2:], [0, lasting(59.99)], 1e-8)
    repaired = part.with_rates({(0, 3): Lognormal(20, 0.5), (1, 3): 0.2, (2, 3): Fixed(2)})
    times = np.append(ends[:3] * [20 * math.exp(0.125), 5, 2], stay)
    close(mss.state_probabilities(repaired, [1e5, math.inf]), [times / times.sum()] * 2, 1e-8)


def test_three_states_without_repair():
    """The sojourns are from the tests of MultiStateSystems.jl."""
    part = Component("C", [0, 1, 2], failure=[Weibull(250, 1.5), 1e-3])
    second = area(lambda u: 1e-3 * math.exp(-u / 1e3 - ((4500 - u) / 250) ** 1.5), 0, 4500)
    close(mss.reliability(part, 1, 4500), math.exp(-4.5) + second, 1e-10)
    assert mss.mean_time_to_failure(part, 1) == pytest.approx(1000 + 250 * math.gamma(5 / 3), 1e-8)


def test_fixed_times_jump_for_ever():
    part, ticks = Component("C", failure=Fixed(0.7), repair=Fixed(0.3)), np.arange(400)
    assert mss.solve(part, ticks * 0.05).availability() == pytest.approx(1.0 * (ticks % 20 < 14))
    assert mss.average_availability(part, 1, 10.8) == pytest.approx(7.7 / 10.8)
    assert mss.solve(mss.series(part, WEARING)).availability() == pytest.approx(
        0.7 / (1 + 10 / (50 * math.pi**0.5))
    )
    for other in (part.copies(1)[0], Component("valve", failure=1).tested(1)):
        with pytest.raises(mss.ModelError, match=r"in step.*average_availability"):
            mss.solve(mss.series(part, other))
    assert mss.average_availability(mss.series(part.copies(2)), 1, 10) == pytest.approx(0.7)


def test_small_probabilities_keep_their_digits():
    life = Weibull(1000, 3)
    assert mss.unreliability(Component("C", failure=life), 1, 1e-7) == pytest.approx(
        1e-30, 1e-12, 0
    )
    slow = Component("C", failure=life, repair=1e-9)
    assert_allclose(mss.solve(slow, [1e-3, 1]).unavailability(), [1e-18, 1e-9], rtol=1e-6)
    quick = Component("C", failure=Gamma(5e8, 2), repair=Fixed(1))
    assert_allclose(mss.solve(quick, 1e9).unavailability(), 1e-9 * -math.expm1(-4), rtol=1e-6)


@pytest.mark.parametrize(
    "life",
    [
        *(Weibull(2000, 0.3), Weibull(2000, 12), Gamma(30, 0.5), Lognormal(100, 2.5), Fixed(77.7)),
        *(stats.uniform(10, 200), stats.pareto(2.5), stats.triang(0.3, 1, 5), stats.rice(2)),
    ],
    ids=lambda life: life.dist.name if hasattr(life, "dist") else repr(life),
)
def test_one_life(life):
    mean = life.mean() if callable(life.mean) else life.mean
    for repair in (None, 0.1):  # Its first failure comes before any repair.
        part = Component("C", mttf=life, repair=repair)
        assert mss.mean_time_to_failure(part, 1) == pytest.approx(mean, rel=1e-7)
    assert mss.solve(part).availability() == pytest.approx(mean / (mean + 10))
    band = mss.simulate(part, 2 * mean, runs=5000).availability(0.9 * mean, confidence=0.9999)
    assert band.lower <= mss.solve(part, 0.9 * mean).availability() <= band.upper + 1e-12


def test_design_life_and_mean_time_of_a_pair():
    pair = mss.parallel(Component("C", failure=Weibull(100, 2)).copies(2))
    assert mss.design_life(pair, 1, 0.96) == pytest.approx(100 * math.sqrt(-math.log(0.8)))
    assert mss.mean_time_to_failure(pair, 1) == pytest.approx(50 * math.pi**0.5 * (2 - 0.5**0.5))
    stopped = mss.series(pair.blocks[0], Component("stop", failure=Fixed(33.3)))
    assert mss.mean_time_to_failure(stopped, 1) == pytest.approx(
        50 * math.pi**0.5 * math.erf(0.333)
    )


@pytest.mark.parametrize("shape", [0.5, 2, 5])
def test_ageing_against_quadrature(shape):
    def exact(t):
        def since_repair(u):
            return 0.1 * math.exp((u / 100) ** shape - (t / 100) ** shape - 0.1 * (t - u))

        return math.exp(-((t / 100) ** shape) - 0.1 * t) + area(since_repair, 0, t)

    times = [0, 0.01, 30, 110, 240]
    expected = np.array([exact(t) for t in times])
    for repair in (0.1, stats.gamma(1, scale=10)):  # As a rate, and as a clock of its own.
        part = Component("C", failure=Ageing(Weibull(100, shape)), repair=repair)
        close(mss.solve(part, times).availability(), expected)
        hazard = shape / 100 * 1.1 ** (shape - 1)
        close(mss.failure_frequency(part, 1, 110), hazard * expected[3])
        with pytest.raises(
            mss.ModelError, match=r"no steady state under Ageing.*solve\(system, t\)"
        ):
            mss.solve(part)


@pytest.mark.parametrize("switch", [1, 0.8])
def test_cold_spares_add_their_lives(switch):
    shapes, times = [0.5, 3, 1.7], np.array([0, 0.01, 1, 4, 15])
    units = [Component(f"U{a}", failure=Gamma(1, a)) for a in shapes]
    ended = np.array([gammainc(a, times) for a in np.cumsum(shapes)])
    weights = np.array([1 - switch, switch * (1 - switch), switch**2])
    system = mss.standby(units, switch=switch)
    close(mss.unreliability(system, 1, times), weights @ ended)
    assert mss.mean_time_to_failure(system, 1) == pytest.approx(weights @ np.cumsum(shapes), 1e-7)


@pytest.mark.parametrize(("spares", "shape"), [(1, 0.6), (2, 2.5)])
def test_two_running_units_renew_apart_while_spares_last(spares, shape):
    system = mss.standby(Component("U", failure=Gamma(1, shape)).copies(2 + spares), running=2)
    times = np.array([0.1, 1, 3, 9])
    reached = [np.ones(4), *(gammainc(n * shape, times) for n in range(1, spares + 2))]
    count = -np.diff(reached, axis=0)
    expected = sum(count[i] * count[j] for i in range(spares + 1) for j in range(spares + 1 - i))
    close(mss.reliability(system, 2, times), expected)


def test_several_running_with_a_switch_agree_with_constant_rates():
    def system(law):
        units = [Component(f"U{n}", [0, 4 - n], mttf=law(1 + n)) for n in range(3)]
        return mss.standby(units, running=2, switch=0.8)

    plain, other = system(float), system(lambda mean: stats.gamma(1, scale=mean))
    times = [0, 0.5, 3, math.inf]
    close(mss.solve(other, times).probabilities, mss.solve(plain, times).probabilities)
    close(mss.failure_frequency(other, 3, 2), mss.failure_frequency(plain, 3, 2))
    assert mss.importance(other, 3, 2).birnbaum == pytest.approx(
        mss.importance(plain, 3, 2).birnbaum
    )


def random_law(random, mean):
    shape = random.uniform(0.6, 4)
    laws = [1.0, Weibull(1, shape), Gamma(1, shape), Lognormal(1, shape / 3), Fixed(1)]
    law = laws[random.integers(len(laws))]
    return 1 / mean if law == 1.0 else law.with_mean(mean * random.uniform(0.7, 1.4))


def random_part(random, name):
    kind = random.integers(6)
    life, repair = random_law(random, 10), random_law(random, 4)
    if kind == 0:
        return Component(name, [0, 2], Ageing(Weibull(10, random.uniform(0.6, 3))), repair)
    if kind == 1:
        return Component(name, [0, 2], life).tested(random.uniform(2, 9), random.uniform(0, 5))
    if kind == 2:
        lives = [Weibull(8, 2), Gamma(3, random.uniform(0.5, 3)), Lognormal(6, 1)]
        units = [Component(f"{name}{n}", [0, 3 - n], life) for n, life in enumerate(lives)]
        return mss.standby(units, running=int(random.integers(1, 3)), switch=0.9)
    moves = {(2, 1): life, (2, 0): random_law(random, 30), (1, 0): random_law(random, 6)}
    moves |= {(1, 2): repair, (0, int(random.integers(1, 3))): random_law(random, 3)}
    return Component.from_rates(name, [0, 1, 2], moves, initial=[0.1, 0.2, 0.7])


@pytest.mark.parametrize("seed", range(30))
def test_random_systems_against_simulation(seed):
    random = np.random.default_rng(seed)
    system, times = mss.parallel(random_part(random, "A"), random_part(random, "B")), [3, 11, 24]
    runs, exact = mss.simulate(system, 24, runs=10_000, seed=seed), mss.solve(system, times)
    for demand in (1, 2, 4):
        band = runs.availability(times, demand, confidence=0.99999)
        assert (band.lower - 1e-7 <= exact.availability(demand)).all()
        assert (exact.availability(demand) <= band.upper + 1e-7).all()


def test_a_repair_that_loses_its_crew_goes_on_where_it_stopped():
    first = Component("A", failure=Fixed(3), repair=Fixed(2))
    second = Component("B", [0, 2], failure=Fixed(2), repair=Fixed(2.5))
    runs = mss.simulate(mss.shared_repair(mss.parallel(first, second)), 7, runs=1)
    times, levels = runs.paths(1)[0]
    assert (times.tolist(), levels.tolist()) == ([0, 2, 3, 5, 6.5, 7], [3, 1, 0, 1, 3, 3])


WEARING = Component("pump", failure=Weibull(100, 2), repair=0.1)
PAIR = mss.parallel(WEARING.copies(2))
OLD = Component("old", failure=Ageing(stats.chi(3)), repair=1)
GRADED = Component("pump", [0, 1, 2], failure=Weibull(100, 2))


@pytest.mark.parametrize(
    "refused",
    [
        lambda: mss.solve(PAIR, 9, method="direct"),
        lambda: mss.solve(PAIR, 9, method="lumped", repair_crews=1),
        lambda: mss.solve(mss.shared_repair(PAIR)),
        lambda: mss.solve(mss.standby(PAIR.blocks), 9),
        lambda: mss.solve(mss.standby(GRADED.copies(2), dormant_failure=0.001), 9),
        lambda: mss.solve(mss.standby(Component("C", mttf=Fixed(3)).copies(3), running=2), 9),
        lambda: mss.solve(GRADED.tested(9), 20),
        lambda: mss.solve(GRADED.with_rates({(1, 0): Ageing(Weibull(9, 2))}), 20),
        lambda: mss.reliability(PAIR, 1, 9),
        lambda: mss.mean_time_to_failure(PAIR, 1),
        lambda: mss.design_life(PAIR, 1, 0.9),
        lambda: mss.importance(mss.shared_repair(PAIR), 1),
        lambda: mss.failure_frequency(mss.shared_repair(PAIR), 1),
        lambda: mss.average_availability(mss.shared_repair(PAIR), 1, 9),
    ],
)
def test_a_refusal_gives_a_simulation_that_works(refused):
    with pytest.raises(mss.ModelError, match="An estimate can come from") as caught:
        refused()
    call = "simulate(" + str(caught.value).split("simulate(")[1].split(")")[0] + ")"
    runs = eval(call, {"simulate": mss.simulate, "system": PAIR, "horizon": 9})
    assert 0.99 < runs.reliability(9, 1).estimate <= 1


def test_scaling_a_rate_stretches_a_lifetime():
    assert mss.scale_rates(WEARING, "pump", 4).rates == {(0, 1): 0.1, (1, 0): Weibull(25, 2)}
    assert mss.scale_rates(WEARING, "pump", 0).rates == {(0, 1): 0.1, (1, 0): 0}
    life = Weibull(100, 2).mean
    found = mss.importance(WEARING)
    assert found.elasticity["pump"][1, 0] == pytest.approx(life / (life + 10))


@pytest.mark.parametrize(
    ("refused", "advice"),
    [
        (lambda: mss.simulate(OLD, 99, runs=1), "shorter horizon"),
        (lambda: WEARING.generator, "state_probabilities"),
        (WEARING.with_standby, r"standby\(component.copies\(2\)\)"),
        (lambda: mss.availability_bounds(PAIR, 1, (0, 9)), "interval_availability"),
        (lambda: mss.interval_availability(WEARING, 1, (3, 9)), "simulate"),
        (lambda: mss.equivalence_factor(PAIR, 0.9, "pump", demand=1), "scale_rates"),
        (lambda: GRADED.with_rates({(2, 1): Fixed(3), (2, 0): Fixed(3)}), "neither comes first"),
    ],
)
def test_what_needs_constant_rates_says_so(refused, advice):
    with pytest.raises(mss.ModelError, match=advice):
        refused()


def test_structure_questions_need_no_exact_method():
    assert len(mss.minimal_paths(mss.shared_repair(PAIR), 1)) == 2


def test_a_rare_first_failure_needs_only_the_mean_stays():
    part = Component("C", [0, 1, 2], failure=[1e-12, Weibull(1000, 2)], repair=[1, Fixed(24)])
    expected = Weibull(1000, 2).mean / -math.expm1(-24e-12) + 1e12
    assert mss.mean_time_to_failure(part, 1) == pytest.approx(expected, rel=1e-8)


def test_a_hazard_that_fades_too_far_is_refused():
    pair = mss.parallel(Component("C", failure=Ageing(Weibull(1000, 0.5)), repair=0.1).copies(2))
    with pytest.raises((mss.ModelError, mss.TooLargeError), match="simulate"):
        mss.mean_time_to_failure(pair, 1)


def test_the_frequency_among_several_running_is_the_slope_of_the_reliability():
    system = mss.standby(Component("C", failure=Weibull(1, 0.6)).copies(3), running=2)
    slope = np.diff(mss.unreliability(system, 2, [1.499, 1.501]))[0] / 0.002
    close(mss.failure_frequency(system, 2, [0, 1.5]), [0, slope], 1e-6)
