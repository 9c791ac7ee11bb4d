import gc
import threading
import weakref

import pytest

import mssteach as mss
from mssteach.panels.controls import Slider, button, walk
from mssteach.panels.frame import Panel
from mssteach.panels.views import Text
from mssteach.progress import report
from tests.panels.sweeping import markup


def small_panel(slider, compute, **options):
    tabs = options.pop("tabs", {"one": [Text(str)]})
    return Panel("Test", controls=[slider], compute=compute, tabs=tabs, summary=str, **options)


def test_only_the_visible_tab_is_drawn():
    slider, drawn = Slider("x", 1, 0, 9), []
    tabs = {name: [Text(lambda state, name=name: drawn.append(name) or "")] for name in "ab"}
    panel = small_panel(slider, lambda _: slider.value, tabs=tabs)
    slider.value = 2
    panel.tab.value = "b"
    assert drawn == ["a", "a", "b"]


def test_a_failing_button_shows_its_error():
    slider = Slider("x", 1, 0, 9)
    panel = small_panel(slider, lambda _: "fine", actions=[button("Go", lambda: 1 / 0)])
    panel.control("Go").click()
    assert "ZeroDivisionError" in markup(panel)
    assert "fine" in markup(panel)


def test_slow_work_can_be_stopped_and_started_again():
    slider, may_end = Slider("x", 1, 0, 9), threading.Event()

    def work():
        while not may_end.wait(0.005):
            report(0.5)
        return 10 * slider.value

    panel = small_panel(slider, lambda panel: panel.slow("Sum", slider.value, work).result)
    panel.control("Stop").click()
    assert "Sum: stopped" in markup(panel)
    assert panel.state is None
    may_end.set()
    panel.control("Start again").click()
    assert panel.wait().state == 10
    slider.value = 3
    assert panel.wait().state == 30


@pytest.mark.parametrize(("typed", "expected"), [(3.14159, 3.14159), (99, 9), (float("nan"), 1)])
def test_a_typed_value_is_exact_and_stays_within_the_ends(typed, expected):
    slider = Slider("x", 1, 0, 9)
    slider.box.value = typed
    assert slider.value == slider.box.value == expected


def test_the_nearest_step_does_not_replace_an_exact_value():
    slider = Slider("λ", 7, 0.1, 100, log=True)
    slider.slider.value = 10**0.84
    assert slider.value == 7
    slider.slider.value = 10**0.86
    assert slider.value == 7.24


def test_a_moving_handle_is_not_sent_its_own_rounded_value():
    slider = Slider("λ", 10, 0.1, 100, log=True)
    slider.slider.value = 10**1.02
    assert (slider.value, slider.slider.value) == (10.5, 10**1.02)
    slider.value = 10
    slider.value = 10.5
    assert slider.slider.value == 10.5


@pytest.mark.parametrize("make", [mss.explore, mss.build])
def test_a_closed_panel_lets_go_of_its_widgets_and_keeps_its_system(make):
    system = mss.Component("pump", [0, 1], 1, 9)
    panel = make(system)
    parts = [weakref.ref(part) for part in walk(panel) if part is not panel]
    panel.close()
    gc.collect()
    assert [part() for part in parts if part()] == []
    assert panel.wait().system.components == (system,)


def test_the_browser_gets_new_ends_before_a_value_past_the_old_ones(monkeypatch):
    slider, sent = Slider("λ", 10, 0.1, 1000, log=True, stretch=True), []
    monkeypatch.setattr(slider.slider, "_send", lambda message, **_: sent.append(message["state"]))
    # ipywidgets 7 sends nothing unless there seems to be a kernel.
    monkeypatch.setitem(slider.slider.comm.__dict__.get("_trait_values", {}), "kernel", True)
    slider.box.value = 1e5
    assert sent == [
        {"max": 5, "continuous_update": False},
        {"value": 1e5},
        {"continuous_update": True},
    ]


def test_a_slider_s_box_rounds_to_fit_but_its_value_stays_exact():
    slider = Slider("λ", 1 / 90, 1e-4, 1, log=True)
    assert (slider.value, slider.box.value) == (1 / 90, 0.011111)
    slider.box.value = 0.0123456789
    assert slider.value == slider.box.value == 0.0123456789


def test_a_late_answer_to_an_earlier_value_is_no_drag():
    slider = Slider("λ", 1, 1e-4, 1, log=True)
    slider.value = 0.008
    slider.value = 0.003
    for _ in range(10):  # As a panel does each time that it is drawn.
        slider.set_range(1e-4, 1)
    for step in 10**-2.1, 10**-2.52:
        slider.slider.value = step
    assert slider.value == 0.003
    slider.slider.value = 0.1
    slider.slider.value = 10**-2.1
    assert slider.value == 0.00794
