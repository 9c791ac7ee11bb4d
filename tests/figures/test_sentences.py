import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest

import mssteach as mss
from mssteach.figures.speech.sentence import sentence, stating
from mssteach.figures.style import axis, band, bars, figure, line, markers, vertical_line
from mssteach.panels.views import Plot

X = np.linspace(0, 4, 401)
PUMP = mss.Component("pump", [0, 5], failure=1, repair=9, unit="l/s", time_unit="year")


def said(*traces, x=None, y=None, **layout):
    return sentence(figure(traces, x or axis("Time"), y or axis("Chance"), **layout))


@pytest.mark.parametrize(
    ("y", "words"),
    [
        (np.exp(-X / 2), "falls from 1 to 0.135"),
        (X**2, "rises from 0 to 16"),
        (1 - np.exp(-4 * X), "rises from 0 to 0.99999989, and is nearly level from 0.98 on"),
        (X * np.exp(-X), "rises from 0 to a peak of 0.368 at 1, then falls to 0.0733"),
        ((X - 1) ** 2 + 2, "falls from 3 to a low of 2 at 1, then rises to 11"),
        (0 * X + 0.25, "stays at 0.25"),
        (1 - 1e-6 * X, "falls from 1 to 0.999996"),
        (500 + X / 1000, "rises from 500 to 500.004"),
        (np.where(abs(X - 2) < 1, np.nan, X), "rises from 0 to 4, with a gap"),
        (
            np.sin(np.pi * X / 2) ** 2,
            "starts at 0, goes up and down with 2 equal peaks, the first of 1 at 1, and ends at 0",
        ),
    ],
)
def test_a_curve(y, words):
    assert said(line(X, y.round(12), "A")) == f"Chance against Time, from 0 to 4. A: {words}."


def test_marks_lie_on_a_curve_only_if_they_do():
    curve, x = line(X, np.exp(-X), "combined"), np.arange(5.0)
    assert "direct: its marks lie on combined." in said(curve, markers(x, np.exp(-x), "direct"))
    assert "lie on" not in said(curve, markers(x, np.exp(-x) + 0.05 * (x == 2), "direct"))


def test_a_crossing_and_a_marker_line():
    curves = line(X, np.exp(-X), "R"), line([0, 4], [0.5, 0.5], "half")
    words = said(*curves, shapes=[vertical_line(2, "mission")])
    assert "R passes below half at about 0.693." in words
    assert words.endswith("A line marks mission at 2, where R is 0.135.")


@pytest.mark.parametrize(("shape", "value"), [("hv", 1), ("vh", 0.5)])
def test_steps_are_not_interpolated(shape, value):
    stairs = line([0, 2, 4], [1, 0.5, 0], "A", line={"shape": shape})
    words = said(stairs, shapes=[vertical_line(1)])
    assert "falls in steps from 1 to 0." in words and words.endswith(f"where A is {value}.")


def test_a_log_axis_is_read_as_it_is_drawn():
    y = axis("Risk", (1e-6, 1), log=True)
    words = said(line([0, 2, 4], [1, 1e-4, 1e-12], "U"), y=y, shapes=[vertical_line(1)])
    assert "falls from 1 to under 10 to the minus 6" in words and "U is about 0.01." in words


def test_a_start_at_zero_does_not_make_the_rest_of_a_log_plot_seem_level():
    assert said(line(X, X**2, "U"), y=axis("Risk", log=True)).endswith("U: rises from 0 to 16.")


def test_bands_bars_and_maps():
    assert "covers 0 to 1 at 0, and 4 to 9 at 4." in said(band(X, X, 2 * X + 1, "95%"))
    tall = said(bars(range(9), [1, 2, 3, 4, 9, 4, 3, 2, 1], "p"))
    assert "9 bars from 0 to 8, of which the largest is 9 at 4." in tall
    lying = bars([3, 7], ["pump", "valve"], "gain", orientation="h", text=["3", "infinite"])
    assert said(lying, x=axis("Gain"), y=axis("Part")) == (
        "Gain by Part. gain: 3 for pump and infinity for valve."
    )
    cells = {"type": "heatmap", "z": [[1, None], [5, 2]], "x": ["a", "b"], "y": ["c", "d"]}
    assert "from 1 in row c, column a, to 5 in row d, column a." in said(cells)


def test_subplots_are_told_apart():
    below = line(X, -X, "B", yaxis="y2")
    assert said(line(X, X, "A"), below, yaxis2=axis("Cost")) == (
        "2 plots. Chance against Time, from 0 to 4. A: rises from 0 to 4. "
        "Cost against Time, from 0 to 4. B: falls from 0 to -4."
    )


def test_many_series_and_none():
    words = said(*(line(X, k * X, f"k{k}") for k in range(1, 31)))
    assert "Of 30 series" in words and re.findall(r"k\d+", words) == ["k30", "k1"]
    for nothing in [], [line([], [], "A")], [line([0, 1], [None, math.nan], "A")]:
        assert said(*nothing) == "Chance against Time. Nothing is drawn yet."


def test_names_stay_as_they_were_typed_and_markup_goes():
    words = said(line(X, X, "<b>$a & b"), title={"text": "One<br><i>two</i>"})
    assert words.startswith("One two. ") and "<b>$a & b: rises" in words


def test_a_view_sends_the_sentence_that_a_figure_states():
    view, drawn = Plot(None), figure([line(X, X, "A")], axis("x"), axis("y"))
    view.show(drawn)
    assert view.sentence == "y against x, from 0 to 4. A: rises from 0 to 4."
    view.show(stating(drawn, "Mine.", "", "All <b>mine & $1."))
    assert view.sentence == "Mine. All <b>mine & $1."


def test_a_saved_picture_says_what_it_shows_with_what_was_added():
    chart = mss.plot(PUMP, t=0.1, title='"A" & <b>').add_vline(0.05)
    label = ElementTree.fromstring(chart.to_image("svg")).get("aria-label")
    end, marked = (0.9 + 0.1 * math.exp(-10 * t) for t in (0.1, 0.05))
    assert label.startswith('"A" & <b>. Availability against Time t (year), from 0 to 0.1.')
    assert f"from 1 to {end:.3f}" in label and label.endswith(f"is {marked:.3f}.")


@pytest.mark.parametrize(
    "add",
    [
        lambda chart: chart.add_scatter(y=[3, 1, 2]),
        lambda chart: chart.add_scatter(x=["a", "b", None], y=["c", "d"]),
        lambda chart: chart.add_scatter(x=np.arange("2020", "2024", dtype="M8[Y]"), y=[1, 2, 4, 3]),
        lambda chart: chart.add_scatter(),
        lambda chart: chart.add_scatter(x=[1, 1, 1], y=[1, 2, math.inf]),
        lambda chart: chart.add_bar(x=[["a", "a"], ["b", "c"]], y=[1, 2], base="1"),
        lambda chart: chart.add_histogram(x=[1, 2, 2]),
        lambda chart: chart.add_pie(values=[1, 2]),
        lambda chart: chart.add_heatmap(z=[[1, 2], [3]]),
        lambda chart: chart.add_heatmap(z=np.eye(2), x=np.arange(3)),
        lambda chart: chart.add_hrect(0.9, 0.95).add_hline(0.9).add_vline("a"),
        lambda chart: chart.update_xaxes(range=[None, 1], tickvals=np.arange(2), ticktext=["a"]),
        lambda chart: chart.update_xaxes(range=[5, 6]).update_layout(meta=[1]),
        lambda chart: chart.update_yaxes(type="log").add_scatter(x=[0, 1, 2], y=[0, -1, 0]),
    ],
)
def test_whatever_a_student_adds_to_a_plot_it_has_a_sentence(add):
    words = sentence(add(mss.plot(PUMP, t=1))._parts())
    assert words.startswith("Availability") and not re.search(r"\b(nan|None)\b", words)
