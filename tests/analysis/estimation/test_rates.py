import math
import random

import numpy as np
import pytest
from scipy import stats

import mssteach as mss
from mssteach.papers import mihova
from mssteach.papers.qin import example_1

# A spends 2 + 1 + 4 in state 2 and 3 + 2 in state 1. B spends 5 + 3 + 4 in state 1.
LOG = [
    (1, "A", 0, 2), (1, "B", 0, 1), (1, "A", 2, 1), (1, "A", 5, 0),
    (2, "A", 10, 2), (2, "B", 10, 1), (2, "A", 11, 1), (2, "B", 13, 0),
    (3, "A", 0, 2), (3, "B", 0, 1), (3, "B", 4, 1),
]  # fmt: skip


def test_a_log_worked_by_hand():
    fit = mss.estimate_rates(LOG)
    assert fit["A"].rates == {(2, 1): 2 / 7, (1, 0): 1 / 5}
    assert fit["B"].rates == {(1, 0): 1 / 12}
    assert fit["A"].counts == {(2, 1): 2, (1, 0): 1}
    assert fit["A"].exposure == {0: 0, 1: 5, 2: 7}
    expected = stats.chi2.ppf(0.025, 4) / 14, stats.chi2.ppf(0.975, 6) / 14
    assert fit["A"].intervals[2, 1] == pytest.approx(expected)


@pytest.mark.parametrize("method", ["mle", "ratio", "inspection"])
def test_the_order_of_rows_and_the_unit_of_time_do_not_matter(method):
    histories = mss.simulate(mihova.system(), 2, runs=40)
    rows = (histories.inspect([0, 0.3, 1, 2]) if method == "inspection" else histories.log).rows()
    fit = mss.estimate_rates(rows, method=method)
    random.Random(0).shuffle(rows)
    other = mss.estimate_rates([(u, c, 1e6 * t, s) for u, c, t, s in rows], method=method)
    assert list(other) == list(fit)
    for name in fit:
        scaled = {pair: 1e6 * rate for pair, rate in other[name].rates.items()}
        assert scaled == pytest.approx(fit[name].rates, rel=1e-4)


def test_repairs_and_jumps():
    states = [(0, 2), (4, 0), (5, 2), (7, 1), (7.5, 2), (9.5, 2)]
    part = mss.estimate_rates([(1, "A", *row) for row in states])["A"]
    assert part.rates == {(2, 0): 1 / 8, (2, 1): 1 / 8, (0, 2): 1, (1, 2): 2}
    assert set(part.not_estimable) == {(1, 0), (0, 1)}


def test_a_rate_without_data_is_not_estimable():
    part = mss.estimate_rates([(1, "A", 0, 3), (1, "A", 2, 2), (1, "A", 12, 2)])["A"]
    assert part.rates == {(3, 2): 0.5}
    assert "never happened" in part.not_estimable[2, 1]
    assert "no time was spent in state 1" in part.not_estimable[1, 0]
    assert part.intervals[2, 1] == pytest.approx((0, -math.log(0.025) / 10))
    assert part.rates.get((2, 1)) is None
    with pytest.raises(KeyError, match="not estimable"):
        part.rates[2, 1]
    with pytest.raises(mss.ModelError, match="missing="):
        part.component()
    assert part.component(missing=0.1).rates == {(3, 2): 0.5, (2, 1): 0.1, (1, 0): 0.1}
    assert "2 → 1: not estimable" in repr(part)


@pytest.mark.parametrize("method", ["mle", "ratio", "inspection"])
def test_a_log_of_one_row(method):
    part = mss.estimate_rates([(1, "A", 0, 1)], method=method)["A"]
    assert not part.rates and list(part.not_estimable) == [(1, 0)]


def test_a_fit_becomes_components():
    fit = mss.estimate_rates(LOG)
    b = fit["B"].component([0, 5])
    assert mss.solve(b, 12).availability(5) == pytest.approx(math.exp(-1))
    other = mss.Component("other", [0, 9], 1, 1)
    system = fit.applied_to(mss.series(mss.Component("B", [0, 5], 99), other))
    assert system.components == (b, other)
    for model, message in [
        (mss.Component("B", [0, 5], 1, 1), r"\(0, 1\) is not estimable"),
        (mss.Component("B", [0, 5, 6], 1), r"\(2, 1\) is not estimable"),
        (mss.Component("A", [0, 5], 1), "go up to 2"),
        (other, "Spell the names alike"),
    ]:
        with pytest.raises(mss.ModelError, match=message):
            fit.applied_to(model)
    with pytest.raises(mss.ModelError, match="time_unit='year'"):
        yearly = mss.Component("B", [0, 5], 1, time_unit="year")
        mss.estimate_rates(LOG, time_unit="day").applied_to(yearly)


def test_simulate_estimate_solve():
    pipes = example_1()
    fitted = mss.estimate_rates(mss.simulate(pipes, 5, runs=400)).applied_to(pipes)
    assert mss.solve(fitted, 0.1).availability(2) == pytest.approx(0.810889, abs=0.005)


@pytest.mark.parametrize(
    ("system", "options"),
    [(mihova.system("M2"), {"until_failure": True}), (example_1(), {"horizon": 0.5})],
)
def test_the_intervals_cover_as_often_as_they_say(system, options):
    covered = []
    for seed in range(200):
        fit = mss.estimate_rates(mss.simulate(system, runs=60, seed=seed, **options).log)
        spans = [(fit[c.name].intervals[p], r) for c in system.components for p, r in c.transitions]
        covered.append([low <= rate <= high for (low, high), rate in spans])
    assert 0.94 < np.mean(covered) < 0.975
    assert np.mean(covered, axis=0).min() > 0.9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "moments"}, "no method"),
        ({"method": "ratio", "form": "mean"}, "no form"),
        ({"form": "most_frequent"}, "belong to"),
        ({"confidence": 95}, "between 0 and 1"),
        ({"transitions": (1, 0)}, "list of pairs"),
        ({"transitions": [(1, 1)]}, "different states"),
        ({"transitions": {"Z": [(1, 0)]}}, "Spell the names"),
        ({"transitions": [(1, 0)]}, "row 3.* from state 2 to 1"),
        ({"method": "ratio", "reference": "Z"}, "Choose one of"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(mss.ModelError, match=message):
        mss.estimate_rates(LOG, **options)
