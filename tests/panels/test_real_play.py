"""The living plant with lifetimes, proof tests and couplings."""

import math

import numpy as np
import pytest

import mssteach as mss
from mssteach.analysis import playback
from mssteach.analysis.playback import broken, one_history, record
from tests.panels.real_systems import PUMP, REAL, VALVE
from tests.panels.sweeping import markup
from tests.panels.test_play import click, curves, film

SOUND = mss.Component("pump", failure=0, repair=mss.Fixed(2))


def listed(history):
    return [list(zip(t.tolist(), s.tolist(), strict=True)) for t, s in history.changes]


@pytest.fixture(autouse=True)
def short_histories(monkeypatch):
    monkeypatch.setattr(playback, "EVENTS_OF_ONE", 200)


@pytest.mark.parametrize("system", REAL.values(), ids=REAL)
def test_each_kind_plays_breaks_and_is_counted(system):
    panel = mss.play(system)
    moment = 0.001
    click(panel, 0, moment)
    shown = film(panel)
    unit, frame = shown["units"][0], shown["times"].index(moment)
    assert unit["states"][np.searchsorted(unit["from"], frame, "right") - 1] == 0
    panel.tab.value, panel.control("Plants").value = "Many plants", 1000
    for count, exact in [("up now", "A(t, w)"), ("never short", "R(t, w)")]:
        panel.control("Count").value = count
        drawn = curves(panel)
        assert panel.error is None
        if exact in drawn:
            assert drawn[f"Share {count}"] == pytest.approx(drawn[exact], abs=2 / math.sqrt(1000))
        else:
            assert "no exact method" in markup(panel)


def test_a_spare_takes_over_and_wears_only_while_it_works():
    spare = mss.Component("spare", failure=mss.Fixed(3))
    history = broken(one_history(mss.standby(SOUND, spare), 20, 0), 0, 1.0)
    assert listed(history) == [[(0, 1), (1, 0), (pytest.approx(3), 1)], [(0, 1)]]
    assert listed(broken(history, 0, 10.0))[1] == [(0, 1), (pytest.approx(11), 0)]


def test_repairs_queue_for_the_crew():
    fair = one_history(mss.shared_repair(mss.parallel(SOUND.copies(2))), 20, 0)
    history = broken(broken(fair, 0, 1.0), 1, 2.0)
    assert [changes[-1][0] for changes in listed(history)] == pytest.approx([3, 5])
    _, second = playback.pauses(history)
    assert second.why == "queued" and second.times[second.holds].tolist() == [2]
    assert broken(history, 0, 1.5).breaks == ((0, 1), (0, 1.5))  # The later one is undone.


@pytest.mark.parametrize(("t", "mended"), [(0.0, 1), (1.2, 2), (2.0, 3)])
def test_a_tested_unit_stays_down_until_its_next_test(t, mended):
    history = broken(one_history(VALVE.with_rates({(1, 0): 1e-12}), 9, 0), 0, t)
    assert listed(history)[0][1:] == [(t, 0), (mended, 1)]


def test_ageing_goes_on_from_the_time_of_the_break():
    unit = mss.Component("old", failure=mss.Ageing(mss.Weibull(1, 2)), repair=1e9)
    stays = []
    for seed in range(100):
        times, states = broken(one_history(unit, 3.3, seed), 0, 2.0).changes[0]
        stays.append(min(times[(times > 2.000001) & (states == 0)], default=3.3))
    assert np.mean(np.square(stays) - 4) == pytest.approx(1, abs=0.4)  # As good as new gives 4.5.


def test_a_break_keeps_the_past_the_others_ages_and_the_independent_histories():
    regular = mss.Component("regular", failure=mss.Fixed(5), repair=1)
    fair = one_history(mss.series(mss.shared_repair(mss.series(regular, PUMP)), VALVE), 30, 0)
    before, after = listed(fair), listed(broken(fair, 1, 4.0))
    assert after[2] == before[2] and after[0][1] == (pytest.approx(5), 0)
    past = [change for change in before[1] if change[0] < 4]
    assert len(past) > 2 and after[1][: len(past) + 1] == [*past, (4, 0)]


def test_one_coupled_plant_closes_in_on_its_own_availability():
    pair = mss.shared_repair(mss.parallel(mss.Component("pump", failure=1, repair=1).copies(2)))
    share = record(one_history(pair, 1500, 0), 1).share[-1]
    assert share == pytest.approx(3 / 5, abs=0.06)  # Independent pumps give 3/4.


def test_a_spare_looks_waiting_and_a_failed_switch_stuck():
    panel = mss.play(mss.standby(SOUND.copies(2), switch=0))
    click(panel, 0, 1.0)
    main, spare, switch = film(panel)["units"]
    assert not any(main["pauses"][0]["holds"]) and all(spare["pauses"][0]["holds"])
    assert [switch["faces"][s][1] for s in switch["states"]] == ["● ready", "✕ stuck", "● ready"]
    assert curves(panel)["Output G(t)"][film(panel)["times"].index(1)] == 0


def test_ageing_shows_no_long_run_and_a_history_that_is_not_too_long():
    panel = mss.play(mss.Component("old", failure=mss.Ageing(mss.Weibull(1, 4)), repair=1e6))
    assert "no steady state" in markup(panel) and "Solver" not in markup(panel)
    assert "A(w)" not in curves(panel) and len(film(panel)["units"][0]["states"]) < 400


def test_units_in_step_are_named():
    assert playback.obstacle(mss.series(REAL["fixed"].copies(2)), 1000) == ("in step", "lamp#1")
