import math

import numpy as np
import pytest
from scipy.linalg import expm, expm_frechet, logm
from scipy.optimize import minimize

import mssteach as mss
from mssteach.analysis.estimation.exponentials import Exponentials
from tests.systems import generator_by_hand

WEAR = mss.Component("A", [0, 1, 2], failure=[0.7, 0.4], repair=[1.5, 0.8])


def visits(counts, gap=1.0):
    """One unit, seen twice, for each count of (state before, state after)."""
    changes = [change for change, count in counts.items() for _ in range(count)]
    return [
        (unit, "A", time, state)
        for unit, change in enumerate(changes)
        for time, state in zip((0, gap), change, strict=True)
    ]


def fitted(log, **options):
    return mss.estimate_rates(log, method="inspection", **options)["A"]


def test_two_states_without_repair_have_a_closed_form():
    part = fitted(visits({(1, 1): 30, (1, 0): 70}, gap=2))
    rate = -math.log(0.3) / 2
    assert part.rates == pytest.approx({(1, 0): rate})
    spread = math.exp(1.959964 * math.sqrt(0.7 / (0.3 * 100)) / (2 * rate))  # The delta method.
    assert part.intervals[1, 0] == pytest.approx((rate / spread, rate * spread), rel=1e-5)


def test_a_full_chain_is_the_logarithm_of_the_observed_matrix():
    table = np.array([[60, 25, 15], [20, 60, 20], [10, 20, 70]])
    pairs = [(i, j) for i in range(3) for j in range(3) if i != j]
    part = fitted(visits(dict(np.ndenumerate(table))), transitions=pairs)
    assert part.rates == pytest.approx({p: logm(table / 100)[p] for p in pairs}, rel=1e-5)


def test_a_jump_between_visits_passes_through_the_states_between():
    part = fitted(visits({(2, 2): 50, (2, 1): 25, (2, 0): 25}))
    assert set(part.rates) == {(2, 1), (1, 0)}
    chances = expm(generator_by_hand(part.component()))[2]
    assert chances == pytest.approx([0.25, 0.25, 0.5], rel=1e-5)


def test_irregular_visits():
    times = np.cumsum(np.random.default_rng(1).random(60))
    part = fitted(mss.simulate(WEAR, 60, runs=200).inspect(times))
    assert part.rates == pytest.approx(WEAR.rates, rel=0.1)


def test_the_intervals_cover_as_often_as_they_say():
    covered = []
    for seed in range(120):
        part = fitted(mss.simulate(WEAR, 5, runs=60, seed=seed).inspect(np.arange(11) / 2))
        covered += [part.intervals[p][0] <= r <= part.intervals[p][1] for p, r in WEAR.transitions]
    assert 0.92 < np.mean(covered) < 0.98


@pytest.mark.parametrize("size", [1, 10, 3000])
@pytest.mark.parametrize(
    ("counts", "transitions", "estimable", "reason"),
    [
        ({(1, 1): 5}, None, [], "best without it"),
        ({(1, 0): 5}, None, [], "equally well"),
        ({(1, 0): 3, (0, 1): 3, (1, 1): 1, (0, 0): 1}, None, [], "equally well"),
        ({(1, 0): 3, (1, 1): 3}, [(1, 0), (0, 1)], [], "equally well"),
        ({(2, 2): 3, (2, 1): 2, (1, 1): 3}, None, [(2, 1)], "best without it"),
        ({(2, 2): 3, (2, 0): 2}, None, [(2, 1)], "found in state 1"),
    ],
)
def test_what_the_visits_cannot_tell(counts, transitions, estimable, reason, size):
    part = fitted(visits({k: n * size for k, n in counts.items()}), transitions=transitions)
    assert list(part.rates) == estimable
    assert reason in part.not_estimable[1, 0]


def test_an_impossible_change_names_its_row():
    with pytest.raises(mss.ModelError, match=r"row 4: .* from state 0 to 1"):
        fitted(visits({(1, 0): 1, (0, 1): 1}), transitions=[(1, 0)])


def test_limits():
    with pytest.raises(mss.TooLargeError, match="states, not levels"):
        fitted(visits({(100, 50): 1}))
    rows = [(unit, "A", t, 1) for unit in range(30_000) for t in (0, unit + 1)]
    with pytest.raises(mss.TooLargeError, match="Round the times"):
        fitted(rows)


def test_a_log_of_transitions_earns_a_note():
    assert "mle" in mss.estimate_rates(visits({(1, 0): 3}), method="inspection").notes[0]
    assert not mss.estimate_rates(visits({(1, 0): 3, (1, 1): 1}), method="inspection").notes


def test_the_likelihood_of_two_states_by_hand():
    part = fitted(visits({(1, 1): 30, (1, 0): 70}, gap=2))
    assert part.log_likelihood == pytest.approx(30 * math.log(0.3) + 70 * math.log(0.7))


def test_exact_deaths_alone_are_censored_lifetimes():
    log = visits({(1, 1): 3, (1, 0): 2}, gap=8)
    part, timed = fitted(log, exact=[0]), mss.estimate_rates(log)["A"]
    assert part.rates == pytest.approx({(1, 0): 2 / 40})
    for fit in (part, timed):
        assert fit.log_likelihood == pytest.approx(2 * math.log(2 / 40) - 2)
    assert mss.estimate_rates(log, method="ratio")["A"].log_likelihood is None


@pytest.mark.parametrize("names", [(0, 1, 2), (3, 2, 1), ("dead", "ill", "well")])
def test_illness_and_death_against_a_likelihood_written_by_hand(names):
    counts = {(2, 2): 40, (2, 1): 12, (2, 0): 7, (1, 1): 15, (1, 0): 9}
    t = np.array([3, 3, 0.5, 2, 1])  # The gap before each of those five.

    def minus_log_likelihood(logs):
        a, b, c = np.exp(logs)  # Well to ill, well to dead, ill to dead.
        well, ill = np.exp(-(a + b) * t), np.exp(-c * t)
        fell_ill = a * (ill - well) / (a + b - c)
        terms = np.diag([well, fell_ill, well * b + fell_ill * c, ill, ill * c])
        return -np.dot(list(counts.values()), np.log(terms))

    options = {"xatol": 1e-9, "fatol": 1e-12}
    best = minimize(minus_log_likelihood, [-2, -3, -1], method="Nelder-Mead", options=options)
    log = [
        (f"{change} {unit}", name, time, names[state])
        for change, gap in zip(counts, t, strict=True)
        for unit, name, time, state in visits({change: counts[change]}, gap)
    ]
    pairs = [(2, 1), (2, 0), (1, 0)]
    in_the_file = [(names[i], names[j]) for i, j in pairs]
    part = fitted(log, states=names, exact=[names[0]], transitions=in_the_file)
    assert part.log_likelihood == pytest.approx(-best.fun, abs=1e-8)
    assert [part.rates[pair] for pair in pairs] == pytest.approx(np.exp(best.x), rel=1e-5)


def test_faults_in_exact():
    with pytest.raises(mss.ModelError, match="exact names 'dead'"):
        fitted(visits({(1, 0): 1}), exact=["dead"])
    with pytest.raises(mss.ModelError, match="exact belongs to"):
        mss.estimate_rates(visits({(1, 0): 1}), exact=[0], method="ratio")


def test_exact_makes_the_other_rows_visits():
    log = [(1, "P", 0, 2), (1, "P", 1, 1), (1, "P", 3, 0), (2, "P", 0, 2), (2, "P", 2, 2)]
    log += [(3, "P", 0, 2), (3, "P", 2, 1), (3, "P", 3, 1)]
    fit = mss.estimate_rates(log, exact=[0])
    a, b = fit["P"].rates[2, 1], fit["P"].rates[1, 0]
    worn = [a * (np.exp(-a * t) - np.exp(-b * t)) / (b - a) for t in (1, 2)]
    by_hand = np.log(worn).sum() + np.log(b) - 3 * b - 2 * a
    assert (fit.method, fit["P"].log_likelihood) == ("inspection", pytest.approx(by_hand))


@pytest.mark.parametrize("fastest", [1e-3, 1, 1e4])
def test_the_exponentials_and_their_gradient_against_scipy(fastest):
    draw = np.random.default_rng(0)
    rates = draw.random((4, 4)) * (1 - np.eye(4)) * [[0], [1], [fastest], [1]]
    generator, gaps = rates - np.diag(rates.sum(axis=1)), np.array([1e-4, 0.3, 7])
    found, weights = Exponentials(rates, gaps), draw.random((3, 4, 4))
    assert found.matrices == pytest.approx(expm(generator * gaps[:, None, None]), abs=1e-10)
    slopes = [t * expm_frechet(t * generator.T, w)[1] for t, w in zip(gaps, weights, strict=True)]
    assert found.gradient(weights) == pytest.approx(sum(slopes), rel=1e-8)
