import numpy as np
import pytest
from scipy.integrate import quad, trapezoid

from mssteach.model.checks import ModelError
from mssteach.panels.lessons.wear import wear_panel
from tests.lessons.numbers_13 import SHAPES, area, bathtub, days_patched, days_rebuilt, scale
from tests.panels.sweeping import figures, markup, sweep, traces


@pytest.mark.parametrize("age", [0, 2])
def test_each_bar_is_the_middle_life_of_its_twentieth(age):
    panel = wear_panel()
    panel.control("Age now").value = age
    sides = traces(panel, "lasts 1 year"), traces(panel, "fails sooner"), SHAPES.values()
    for long, short, shape in zip(*sides, strict=True):
        long, short = ([x for x in trace["x"] if x is not None] for trace in (long, short))
        assert min(long) >= 1 > max(short)
        outlasting = np.exp(area(shape, age) - area(shape, age + np.array(long + short)))
        assert outlasting == pytest.approx(np.arange(0.025, 1, 0.05))


def test_a_bar_that_runs_off_its_axis_says_how_long_it_is():
    notes = figures(wear_panel())[0]["layout"]["annotations"]
    lengths = [np.log(40) ** 2, np.log(40 / 3) ** 2, 2 * np.log(40)]
    assert [note["text"] for note in notes] == [f"<b>{x:.1f} →</b>" for x in lengths]


def test_the_hazard_and_the_reliability_are_the_weibull_s():
    hazard, reliability = traces(wear_panel(), "Z", "Hazard")
    assert hazard["y"] == pytest.approx(3 * np.array(hazard["x"]) ** 2 / scale(3) ** 3)
    assert reliability["y"] == pytest.approx(np.exp(-area(3, np.array(reliability["x"]))))


def test_the_bathtub_s_shaded_area_gives_the_risk():
    panel = wear_panel("bathtub")
    panel.control("Age now").value = 7
    shaded, wanted = traces(panel, "the next year")[0], bathtub(8) - bathtub(7)
    assert abs(trapezoid(shaded["y"], shaded["x"])) == pytest.approx(wanted, rel=1e-4)
    assert repr(panel).endswith(f"{1 - np.exp(-wanted):.1%}")
    mean = quad(lambda t: np.exp(-bathtub(t)), 0, 30)[0]
    assert f"<b>{mean:.1f} years</b>" in markup(panel)


@pytest.mark.parametrize(("is_minimal", "days"), [(False, days_rebuilt), (True, days_patched)])
def test_the_days_down_are_the_area_under_each_curve(is_minimal, days):
    panel = wear_panel("repairs")
    with panel.paused():
        panel.control("Years shown").value, panel.control("Leaves it").value = 3, is_minimal
    panel.control("MTTR").value = 0.2
    for name, shape in SHAPES.items():
        curve, year, wanted = traces(panel, name)[0], np.linspace(2, 3, 200), days(shape, 3, 0.2)
        drawn = trapezoid(np.interp(year, curve["x"], curve["y"]), year)
        assert 365 * drawn == pytest.approx(wanted, rel=1e-3)
        assert f"{name} {wanted:.1f}" in repr(panel)
    assert traces(panel, "MTTR / (MTTF + MTTR)")[0]["y"] == pytest.approx([0.2 / 2.2] * 2)


def test_the_simulated_pumps_are_down_as_long_as_their_repair_implies():
    panel = wear_panel("repairs")
    panel.control("Years shown").value = 10
    for is_minimal, days in [(False, days_rebuilt), (True, days_patched)]:
        panel.control("Leaves it").value = is_minimal
        starts, ends = (traces(panel, "down", "20 pumps of Z")[0]["x"][i::3] for i in (0, 1))
        assert traces(panel, "failure")[0]["x"][::3] == starts
        down = 365 * (np.minimum(ends, 10) - starts).sum() / 20
        assert down == pytest.approx(sum(days(3, year) for year in range(1, 11)), rel=0.35)


@pytest.mark.parametrize("view", ["lives", "bathtub", "repairs"])
def test_every_control_reaches_both_ends(view):
    sweep(wear_panel(view))


@pytest.mark.parametrize("view", ["life", None, ["lives"]])
def test_an_unknown_view_is_told_the_known_ones(view):
    with pytest.raises(ModelError, match="Give 'lives', 'bathtub' or 'repairs'"):
        wear_panel(view)
