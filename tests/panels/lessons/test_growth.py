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


def timing(panel):
    panel.tab.value = "Time"
    return panel


def test_the_papers_station():
    panel = growth_panel()
    assert repr(panel) == "Growth: 2,304 equations against 22; A(0.5, 200) = 0.899025"
    assert traces(panel, "direct", "Equations")[0]["y"] == [36, 144, 576, 2304]
    assert traces(panel, "combined")[0]["y"] == [10, 14, 18, 22]
    assert "18.4 kB" in markup(panel)


def test_each_staircase_is_the_unavailability_just_above_each_level():
    panel, system = growth_panel(3, 3), qin.example_2(3, 3)
    panel.control("demand").value = 220
    parts = dict(zip(["station", "feeders", "conveyors"], [system, *system.blocks], strict=True))
    short = []
    for name, part in parts.items():
        terms, (stairs,) = brute_force(part, 0.5), traces(panel, name)
        expected = [sum(p for g, p in terms.items() if g <= w) for w in stairs["x"]]
        assert_allclose(stairs["y"], expected, rtol=1e-9)
        short.append(sum(p for g, p in terms.items() if g < 220))
    assert_allclose(traces(panel, "at w")[0]["y"], short[1:], rtol=1e-9)
    assert f"A(0.5, 220) = <b>{1 - short[0]:.6f}" in markup(panel)


def test_nothing_is_timed_until_asked_and_small_models_never_are():
    panel = growth_panel(feeders=3).wait()
    assert panel.state.laps == {}
    assert traces(panel, "combined", "Time")[0]["x"] == list(range(4, 17))
    assert "too few to time" in markup(panel)


def test_another_setting_is_solved_afresh_by_both_methods():
    panel = timing(growth_panel(4, 2)).wait()
    panel.control("time").value = 2
    expected = sum(p for g, p in brute_force(qin.example_2(), 2).items() if g >= 200)
    found = [one.ugf.availability(200) for one in panel.wait().state.laps[4].values()]
    assert_allclose(found, [expected] * 2, rtol=1e-10)
    assert markup(panel).count(f"{expected:.6f}") == 2


def test_past_the_limit_the_direct_time_is_an_estimate_and_says_so():
    panel = timing(growth_panel(feeders=6))
    (measured,), (estimated,) = traces(panel, "direct"), traces(panel, "direct, estimated")
    assert (measured["x"], estimated["x"]) == ([4], list(range(5, 17)))
    assert_allclose(estimated["y"][:2], [4 * measured["y"][-1], 16 * measured["y"][-1]])
    assert markup(panel).count("not solved") == 1


def test_stop_ends_a_slow_solution_and_leaves_the_panel_usable(monkeypatch):
    real, release = growth.timed_solve, threading.Event()

    def slow(*given, **options):
        while not release.wait(0.005):
            report(0.5)
        return real(*given, **options)

    monkeypatch.setattr(growth, "timed_solve", slow)
    panel = timing(growth_panel())
    panel.jobs.button.click()
    panel.control("feeders").value = 3
    assert traces(panel, "direct")[0]["y"] == []
    assert "576 equations" in repr(panel)
    release.set()
    panel.jobs.button.click()
    assert traces(panel, "direct")[0]["x"] == [4]


@pytest.mark.parametrize("counts", [(0, 2), (17, 2), (4, 2.5), (4, "2")])
def test_bad_numbers_of_units(counts):
    with pytest.raises(mss.ModelError, match="whole number"):
        growth_panel(*counts)


def test_every_control_to_both_ends():
    sweep(growth_panel())
