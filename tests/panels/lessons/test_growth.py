import threading

import pytest
from numpy.testing import assert_allclose

import mssteach as mss
from mssteach.panels import growth_panel
from mssteach.panels.lessons import growth_timing as growth
from mssteach.papers import qin
from mssteach.progress import report
from tests.panels.sweeping import markup, sweep, traces
from tests.systems import brute_force


@pytest.fixture(autouse=True)
def small_models_only(monkeypatch):
    monkeypatch.setattr("mssteach.limits.TIMED_STATES", 3000)
    monkeypatch.setattr(growth, "FEWEST_STATES_TO_SCALE", 1000)


def test_the_papers_station():
    panel = growth_panel()
    assert repr(panel) == "Growth: 2,304 equations against 22; A(0.5, 200) = 0.899025"
    assert traces(panel, "direct")[0]["y"] == [36, 144, 576, 2304]
    assert traces(panel, "combined")[0]["y"] == [10, 14, 18, 22]
    assert len(traces(panel, "direct, seconds")[0]["y"]) == 4
    assert markup(panel).count("0.899025") == 2


def test_another_setting_is_solved_afresh_by_both_methods():
    panel = growth_panel(3, 2).wait()
    panel.control("conveyors").value, panel.control("time").value = 3, 2
    expected = sum(p for g, p in brute_force(qin.example_2(3, 3), 2).items() if g >= 200)
    state = panel.wait().state
    assert_allclose([state.availability, state.direct_availability], expected, rtol=1e-10)


def test_past_the_limit_the_direct_time_is_an_estimate_and_says_so():
    panel = growth_panel(feeders=6)
    (measured,), (estimated,) = traces(panel, "direct, seconds"), traces(panel, "direct, estimated")
    assert (measured["x"], estimated["x"]) == ([1, 2, 3, 4], [5, 6])
    assert_allclose(estimated["y"], [4 * measured["y"][-1], 16 * measured["y"][-1]])
    assert len(traces(panel, "combined, seconds")[0]["y"]) == 6
    assert "not solved" in markup(panel)


def test_stop_ends_a_slow_solution_and_leaves_the_panel_usable(monkeypatch):
    real, release = growth.timed_solve, threading.Event()

    def slow(*given, **options):
        while not release.wait(0.005):
            report(0.5)
        return real(*given, **options)

    monkeypatch.setattr(growth, "timed_solve", slow)
    panel = growth_panel()
    panel.jobs.button.click()
    panel.control("feeders").value = 3
    assert traces(panel, "direct, seconds")[0]["y"] == []
    assert "576 equations" in repr(panel)
    release.set()
    panel.jobs.button.click()
    assert len(traces(panel, "direct, seconds")[0]["y"]) == 3


@pytest.mark.parametrize("counts", [(0, 2), (17, 2), (4, 2.5), (4, "2")])
def test_bad_numbers_of_units(counts):
    with pytest.raises(mss.ModelError, match="whole number"):
        growth_panel(*counts)


def test_every_control_to_both_ends():
    sweep(growth_panel())
