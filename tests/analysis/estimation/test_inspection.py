import math

import numpy as np
import pytest
from scipy.linalg import expm, logm

import mssteach as mss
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
