import math

import numpy as np
import pytest

import mssteach as mss
from mssteach.analysis import playback
from mssteach.analysis.playback import History, broken, fleet, one_history, record

PUMP = mss.Component("pump", [0, 5], failure=1, repair=9)
PAIR = mss.parallel(PUMP.copies(2))


def written(system, end, *changes):
    return History(system, end, 0, tuple((np.array(t, float), np.array(s)) for t, s in changes))


def at(seen, values, t):
    return values[np.searchsorted(seen.times, t, "right") - 1]


def test_a_written_history_gives_the_output_and_the_share_worked_out_by_hand():
    seen = record(written(PAIR, 10, ([0, 2, 5], [1, 0, 1]), ([0, 4, 6], [1, 0, 1])), 10)
    assert seen.times[seen.is_change].tolist() == [0, 2, 4, 5, 6]
    assert seen.output[seen.is_change].tolist() == [10, 5, 0, 5, 10]
    assert seen.shortfalls.tolist() == [2]
    lost = np.clip(seen.times[1:] - 2, 0, 4)
    assert seen.share[1:] == pytest.approx(1 - lost / seen.times[1:])
    assert (seen.times[-1], seen.share[0]) == (10, 1)


def test_a_demand_curve_repeats_and_a_level_of_no_duration_is_never_asked():
    seen = record(written(PUMP, 9, ([0], [1])), mss.Demand([4, 99, 6], [2, 0, 1]))
    assert at(seen, seen.demand, [0, 2, 2.9, 3, 5]).tolist() == [4, 6, 6, 4, 6]
    assert seen.shortfalls.tolist() == [2, 5, 8]
    assert seen.share[-1] == pytest.approx(2 / 3)


def test_levels_that_add_up_to_the_demand_meet_it():
    parts = [mss.Component(name, [0, g], 1) for name, g in [("a", 0.7), ("b", 0.1)]]
    assert record(written(mss.parallel(parts), 1, ([0], [1]), ([0], [1])), 0.8).share[-1] == 1


@pytest.mark.parametrize("seed", range(3))
def test_the_share_of_the_time_closes_in_on_the_availability(seed):
    end = playback.history_spans(PUMP, 5)[1]
    assert end == pytest.approx(playback.EVENTS_OF_ONE / 1.8, rel=0.01)  # 2λμ/(λ + μ) a year.
    error = math.sqrt(2 * 1 * 9 / 10**3 / end)  # The variance is 2λμ/((λ + μ)³ T).
    assert record(one_history(PUMP, end, seed), 5).share[-1] == pytest.approx(0.9, abs=4 * error)


def test_breaking_a_unit_keeps_the_past_and_every_other_unit():
    fair = one_history(PAIR, 50, 0)
    meddled = broken(fair, 1, 20.0)
    assert meddled.changes[0] is fair.changes[0]
    (old_times, old_states), (times, states) = fair.changes[1], meddled.changes[1]
    past = int((old_times < 20).sum())
    assert times[: past + 1].tolist() == [*old_times[:past], 20]
    assert states[: past + 2].tolist() == [*old_states[:past], 0, 1]
    assert (np.diff(times) > 0).all() and 45 < times[-1] < 50
    assert broken(broken(meddled, 0, 30.0), 1, 10.0).breaks == ((0, 30), (1, 10))


def test_a_broken_unit_is_repaired_by_its_own_rates_from_state_0():
    unit = mss.Component("unit", [0, 1, 2], failure=0, repair=[4, 20])
    fair, moments = one_history(unit, 30, 0), np.linspace(1, 2, 400)
    waits = np.array([np.diff(broken(fair, 0, t).changes[0][0][1:]) for t in moments])
    assert waits.mean(axis=0) == pytest.approx([1 / 4, 1 / 20], rel=4 / math.sqrt(400))
    assert (waits[:, 0] > 1 / 4).mean() == pytest.approx(1 / math.e, abs=0.1)


@pytest.mark.parametrize("t", [0.0, 3.0])
def test_a_unit_can_be_broken_at_either_end_and_without_repair_stays_so(t):
    seen = record(broken(one_history(mss.Component("lamp", failure=0), 3, 0), 0, t), 1)
    assert not seen.is_met[-1]
    assert seen.share[-1] == pytest.approx(t / 3)


def test_many_plants_follow_the_closed_forms_of_availability_and_reliability():
    plants = fleet(PUMP, 2, seed=0)
    available, surviving = 0.9 + 0.1 * np.exp(-10 * plants.times), np.exp(-plants.times)
    for never_short, exact in [(False, available), (True, surviving)]:
        share = plants.counted(1000, 5, never_short).mean(axis=0)
        assert (abs(share - exact) <= 4 * np.sqrt(exact * (1 - exact) / 1000) + 1e-9).all()
    assert (plants.counted(10, 5, False) == plants.counted(1000, 5, False)[:10]).all()


def test_a_shortfall_between_two_frames_still_counts():
    plants = fleet(mss.Component("relay", failure=1, repair=1e9), 1, seed=0)
    assert plants.counted(1000, 1, never_short=False).all()
    assert plants.counted(1000, 1, never_short=True)[:, -1].mean() == pytest.approx(
        1 / math.e, abs=4 * math.sqrt(0.25 / 1000)
    )


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (mss.Component("x", failure=2, repair=5), None),
        (mss.Component("x", failure=0), None),
        (mss.Component("x", failure=2), ("unrepaired", "x")),
        (mss.Component("x", failure=1e-6, repair=1e-5), ("slow", "x")),
        (mss.Component.from_probabilities("x", [0, 1], [0.5, 0.5]), ("luck", "x")),
        (mss.Component.from_rates("x", [0, 1, 2], {(2, 1): 1, (2, 0): 1}), ("luck", "x")),
    ],
)
def test_a_unit_that_keeps_one_history_from_averaging_out_is_named(other, expected):
    assert playback.obstacle(mss.series(PUMP, other), 1000) == expected
