import math

import numpy as np
import pytest

import mssteach as mss
from mssteach.panels.lessons.bounds import bounds_panel
from tests.lessons.numbers_08 import WEEK, pipeline
from tests.panels.sweeping import markup, sweep, traces

PUMP = mss.Component("<b>pump", [0, 1], failure=1, repair=9)


def curve(panel, name, tab=None):
    trace = traces(panel, name, tab)[0]
    return np.array(trace["x"]), np.array(trace["y"])


def test_two_pumps_in_closed_form():
    panel = bounds_panel(mss.parallel(PUMP.copies(2)), 1, (0.5, 0.6))
    panel.control("2 × <b>pump λ₁₀").value = 2
    panel.control("Factor on repair rates").value = 2
    down = 0.1 * (1 - math.exp(-20 * 0.5))
    lengths, lower = curve(panel, "lower bound")
    stays = (1 - down) * np.exp(-2 * lengths)
    assert lower == pytest.approx(1 - (1 - stays) ** 2)
    assert curve(panel, "best path", "Ingredients")[1] == pytest.approx(stays)
    assert curve(panel, "exact", "Unavailability")[1] == pytest.approx(
        down**2 * np.exp(-36 * lengths)
    )
    assert f"exact {down**2 * math.exp(-3.6):.4g}" in repr(panel)
    table = markup(panel, "Components")
    assert f"{(1 - down) * math.exp(-0.2):.6g}" in table
    assert "<b>pump" not in table


@pytest.mark.parametrize("tab", ["Availability", "Unavailability"])
def test_the_band_encloses_the_offshore_curve(tab):
    panel = bounds_panel()
    lower, exact, upper = (curve(panel, n, tab)[1] for n in ["lower bound", "exact", "upper bound"])
    assert (lower < exact).all() and (exact < upper).all()


def test_rates_are_kept_when_another_component_is_shown_and_reset():
    panel = bounds_panel()
    before = repr(panel)
    panel.control("Rates of").value = 2
    panel.control("A3 λ₂₁").value = 40
    changed = repr(panel)
    panel.control("Rates of").value = 0
    assert repr(panel) == changed != before
    panel.reset()
    assert repr(panel) == before


def test_larger_systems_show_the_band_first_or_alone():
    panel = bounds_panel(mss.series(PUMP.copies(10)), 1, (0, 0.1)).wait()
    assert "lower 0.3679, exact 0.3679" in repr(panel)
    panel = bounds_panel(mss.series(PUMP.copies(40)), 1, (0, 0.025)).wait()
    assert "lower 0.3679, exact 0.3679" in repr(panel)
    vote = mss.k_out_of_n(40, map(mss.series, PUMP.copies(40)))  # Wrapped, they are not counted.
    panel = bounds_panel(vote, 1, (0, 0.025)).wait()
    panel.tab.value = "Unavailability"
    assert "exact out of reach" in repr(panel.wait())


@pytest.mark.parametrize(
    "system", [None, PUMP.with_standby(), mss.Component.from_probabilities("fixed", [0], [1])]
)
def test_sweep(system):
    sweep(bounds_panel(system))


@pytest.mark.parametrize("interval", [(1, 1), (0, math.inf), (math.inf, math.inf), (0, [1, 2])])
def test_intervals_that_a_slider_cannot_show(interval):
    with pytest.raises(mss.ModelError, match="finite interval"):
        bounds_panel(interval=interval)


def test_the_risk_tab_shows_bounds_that_look_tight_far_apart():
    small = mss.Component("small", [0, 1, 2], failure=0.2, repair=50).copies(6)
    large = mss.Component("large", [0, 2, 4], failure=0.2, repair=50).copies(17)
    line = mss.series(*large, *(mss.parallel(small[i : i + 2]) for i in (0, 2, 4)))
    panel = bounds_panel(line, 2, (1, 1 + WEEK))
    assert "lower 0.99947, exact 0.99947, upper 0.99998" in repr(panel)
    for place, name in enumerate(["at most: 1 − lower", "exact", "at least: 1 − upper"]):
        lengths, risks = curve(panel, name, "Risk")
        assert risks[::8] == pytest.approx([1 - pipeline(d)[place] for d in lengths[::8]])
    assert "× 33<" in traces(panel, "factor")[0]["text"][0]
    assert "× 33<" in markup(panel, "Availability")


def test_no_factor_is_given_for_a_risk_of_zero():
    panel = bounds_panel(mss.Component.from_probabilities("sound", [1], [1]))
    assert not traces(panel, "factor", "Risk")
    assert "differ" not in markup(panel)
