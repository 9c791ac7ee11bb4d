import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mssteach as mss
from mssteach.panels import component_panel
from mssteach.papers import qin
from tests.panels.sweeping import figures, markup, sweep, traces

C1, _, C3 = qin.example_1().components


def points(panel, name):
    """A trace's x and y, with NaN at its gaps."""
    (trace,) = traces(panel, name)
    return np.array([trace["x"], trace["y"]], dtype=float)


def test_lines_and_markers_follow_the_two_state_formula_on_an_axis_that_stays_put():
    panel = component_panel(C1)
    axis = figures(panel)[0]["layout"]["xaxis"]["range"]
    assert not traces(panel, "as given")
    panel.control("C1 λ₁₀").value = 25
    t, working = points(panel, "p₁(t)")
    assert_allclose(working, 0.8 + 0.2 * np.exp(-125 * t), rtol=1e-12)
    t, down = points(panel, "closed form")[:, :15]
    assert_allclose(down, 0.2 - 0.2 * np.exp(-125 * t), rtol=1e-12)
    t, down = points(panel, "as given")[:, :151]
    assert_allclose(down, 7 / 107 * (1 - np.exp(-107 * t)), rtol=1e-12)
    assert figures(panel)[0]["layout"]["xaxis"]["range"] == axis


def marked_times(panel):
    return [trace["x"][0] for trace in traces(panel, "τ")]


def test_the_time_constant_is_stated_and_marked_while_it_is_in_view():
    panel = component_panel(C1)
    assert marked_times(panel) == pytest.approx([1 / 107])
    panel.control("C1 λ₁₀").value = 70
    assert marked_times(panel) == pytest.approx([1 / 170, 1 / 107])
    panel.control("Horizon").value = 0.007
    assert marked_times(panel) == pytest.approx([1 / 170])
    title = figures(panel)[0]["layout"]["xaxis"]["title"]["text"]
    assert "τ = 0.0059" in title
    assert "as given, 0.0093" in title
    slowest = (247 - math.sqrt(247**2 - 4 * 14470)) / 2
    assert marked_times(component_panel(C3)) == pytest.approx([1 / slowest])


def test_one_state_alone_fills_the_plot_beside_its_curve_as_given():
    panel = component_panel(C3)
    panel.control("Show").label, panel.control("C3 μ₁₂").value = "p₀(t) alone", 220
    (figure,) = figures(panel)
    assert {trace["name"] for trace in figure["data"]} == {"p₀(t)", "closed form", "as given", "τ"}
    low, high = figure["layout"]["yaxis"]["range"]
    assert low < 0 < 70 / 14470 < high < 1.1 * 70 / 14470
    assert points(panel, "p₀(t)")[1, -1] == pytest.approx(70 / 27670, rel=0.01)


def test_the_start_and_the_time():
    panel = component_panel(C1)
    panel.control("Start in").label, panel.control("Time").value = "state 0", 0.01
    working = 100 / 107 * (1 - math.exp(-1.07))
    assert repr(panel) == f"p(0.01) = {1 - working:.4f} {working:.4f}; steady 0.0654 0.9346"


def test_the_equations_are_the_papers_27_and_their_solution():
    text = markup(component_panel(C3), "Equations").replace(r"\,", "").replace("&amp;", "")
    assert "dp_1/dt = 120p_0 + 10p_2 - 117p_1" in text
    assert "dp_0/dt = 7p_1 - 120p_0" in text
    assert "p_0(t) = 0.004838 - 0.0131e^{-95.53t} + 0.008262e^{-151.5t}" in text


def test_equal_rates_without_repair_keep_their_curves_but_have_no_markers():
    panel = component_panel(mss.Component("worn", [0, 1, 1], failure=3))
    t, middle = points(panel, "p₁(t)")
    assert_allclose(middle, 3 * t * np.exp(-3 * t), rtol=1e-12)
    assert not traces(panel, "closed form")
    assert not marked_times(panel)
    assert "None is shown" in markup(panel, "Equations")


@pytest.mark.parametrize(("name", "value"), [("C1 μ₀₁", -1), ("Time", -1), ("Horizon", 0)])
def test_a_bad_value_shows_in_the_panel_until_reset(name, value):
    panel = component_panel(C1)
    before = figures(panel)
    panel.control(name).value = value
    assert "Give" in panel.error
    assert figures(panel) == before
    panel.reset()
    assert panel.error is None


def test_a_system_or_a_long_chain_is_sent_to_the_explorer():
    with pytest.raises(mss.ModelError, match="explore"):
        component_panel(qin.example_1())
    with pytest.raises(mss.TooLargeError, match=r"7 states.*explore"):
        component_panel(mss.Component("long", range(7), 1))


@pytest.mark.parametrize(
    "component",
    [
        C3,
        mss.Component("stiff", range(6), 1e-9, 1e6),
        mss.Component.from_rates("cycle", [0, 1, 2], {(2, 1): 1, (1, 0): 1, (0, 2): 1}),
        mss.Component.from_probabilities("fixed", [0, 1], [0.3, 0.7]),
        mss.Component("perfect", [5], []),
    ],
    ids=repr,
)
def test_every_control_to_both_ends(component):
    sweep(component_panel(component))
