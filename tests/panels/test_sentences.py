"""Each plot says what it shows now. `sweep` holds every panel's sentences to plain words."""

import math
import re

import pytest

import mssteach as mss
from mssteach import panels
from mssteach.panels.controls import Slider, walk
from tests.panels.sweeping import figures, sentences

PUMP = mss.Component("pump", [0, 5], failure=1, repair=9, unit="l/s", time_unit="year")
LESSONS = "bounds counting dependence equivalence estimation logbook power uncertainty wear"
PANELS = {
    "explorer": lambda: mss.explore(PUMP, demand=5),
    "reliability": lambda: panels.reliability_panel(PUMP),
    "importance": lambda: panels.importance_panel(
        mss.series(PUMP, mss.Component("b", [0, 5], 2, 7))
    ),
    "component": lambda: panels.component_panel(PUMP),
    "pruning": lambda: panels.pruning_panel(mss.parallel(PUMP.copies(4))),
    "bathtub": lambda: panels.wear_panel("bathtub"),
} | {name: getattr(panels, f"{name}_panel") for name in LESSONS.split()}


def said(panel, tab):
    figures(panel, tab)
    return " ".join(sentences(panel))


@pytest.mark.parametrize("name", PANELS)
def test_each_sentence_has_numbers_that_follow_the_controls(name):
    panel = PANELS[name]()
    for tab in panel.tabs:
        if not (count := len(figures(panel, tab))):
            continue
        before = said(panel, tab)
        assert sum(bool(re.search(r"\d", words)) for words in sentences(panel)) == count
        for slider in [part for part in walk(panel) if isinstance(part, Slider)]:
            start = slider.value
            slider.value = slider.high if start == slider.low else slider.low
            after, slider.value = said(panel, tab), start
            if after != before:
                break
        assert after != before, f"{tab}: {before}"
    panel.close()


def test_the_explorer_says_the_closed_form():
    panel = mss.explore(PUMP, demand=5, t=0.1)
    up = 0.9 + 0.1 * math.exp(-1)
    words = said(panel, "Over time")
    assert f"A(t, w), is {up:.4f} at t = 0.1; its line falls from 1 to" in words
    assert f"E(t), is {5 * up:.4g} l/s" in words and f"D(t, w), is {5 - 5 * up:.4g} l/s" in words
    assert words.endswith("Direct: its marks lie on all four lines.")
    words = said(panel, "Distribution")
    assert f"Meets the demand: {up:.3f} at 5. Falls short: {1 - up:.3g} at 0." in words


def test_the_counts_and_the_constant_rate_are_the_closed_forms():
    words = said(panels.counting_panel(), "Number of states")
    assert f"group of 3: direct {3**3}, lumped {4 * 5 // 2} and combined {3 * 3}." in words
    chances = "{:.3g}, {:.3g} and {:.3g}".format(*(math.exp(-t / 2) for t in (0.1, 1, 6)))
    constant = f"the hazard is constant, at 0.5, 0.5 and 0.5; the reliability is {chances}."
    assert f"Maker Y: {constant}" in said(panels.wear_panel(), "Hazard")
