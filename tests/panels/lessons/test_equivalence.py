import numpy as np
import plotly.graph_objects as go
import pytest

import mssteach as mss
from mssteach.panels.controls import Slider, walk
from mssteach.panels.lessons.equivalence import equivalence_panel
from mssteach.papers import hu
from tests.panels.sweeping import figures, sweep, traces


def test_the_curve_crosses_the_line_at_the_factor():
    panel = equivalence_panel()
    (curve,) = traces(panel, "with better rates")
    alpha = np.array(curve["x"])
    np.testing.assert_allclose(curve["y"], 1 / (1.07 * (1 + 0.12 * alpha) * (1 + 0.1 * alpha)))
    (point,) = traces(panel, "equivalent")
    assert point["x"] + point["y"] == pytest.approx([0.478878922236, 0.843403122722])
    limit = f"limit {1 / 1.07:.4f}"
    assert repr(panel) == f"A(50) = 0.7586, with the spare 0.8434, {limit}, α = 0.4789, σ = 2.088"
    assert figures(panel)[0]["layout"]["annotations"][0]["text"] == "α = 0.4789"


def test_a_line_above_the_limit_is_never_reached():
    panel = equivalence_panel(["C12"], ["C11"])
    panel.control("By").value = "repair"
    assert traces(panel, "limit: instant repair")[0]["y"][0] == pytest.approx(1 / 1.12 / 1.1)
    assert not traces(panel, "equivalent")
    assert "never reached" in figures(panel)[0]["layout"]["annotations"][0]["text"]


def test_the_heat_map_is_the_printed_table():
    panel = equivalence_panel(standby="cold")
    (picture,) = figures(panel, "All 49 factors")
    cells = [[text.replace("none", "nan") for text in row] for row in picture["data"][0]["text"]]
    printed = np.array(hu.PRINTED_FACTORS["cold", "failure"], dtype=float)
    np.testing.assert_allclose(np.array(cells, dtype=float), printed, atol=8e-4)


def test_moving_the_time_leaves_the_steady_state_until_reset():
    panel = equivalence_panel()
    panel.control("t").value = 2
    up = [(mu + lam * np.exp(-2 * (lam + mu))) / (lam + mu) for lam, mu, *_ in hu.TABLE_1.values()]
    assert repr(panel).startswith(f"A(2, 50) = {np.prod(up):.4f}")
    panel.reset()
    assert repr(panel).startswith("A(50) = 0.7586")


@pytest.mark.parametrize("spares", [[], ["C13"], 3])
def test_bad_input(spares):
    with pytest.raises(mss.ModelError, match="C11"):
        equivalence_panel(spares)


def test_an_unknown_standby():
    with pytest.raises(mss.ModelError, match="cold"):
        equivalence_panel(standby="hot")


@pytest.mark.parametrize("ends", [("low", "high"), ("high", "low"), ("high", "high")])
def test_the_heat_map_with_every_slider_at_an_end(ends):
    panel = equivalence_panel()
    with panel.paused():
        for i, slider in enumerate(part for part in walk(panel) if isinstance(part, Slider)):
            slider.value = getattr(slider, ends[i % 2])
    go.Figure(figures(panel, "All 49 factors")[0])
    assert panel.error is None


def test_sweep():
    panel = equivalence_panel()
    del panel.tabs["All 49 factors"]  # 49 roots at each of 50 settings would take too long.
    sweep(panel)


def test_dormant_rates_are_greyed_out_for_a_cold_spare():
    panel = equivalence_panel(standby="cold")
    assert panel.control("ν C12").box.disabled
    assert not panel.control("λ C12").box.disabled
    panel.control("Standby").value = "warm"
    assert not panel.control("ν C12").box.disabled
