import math

import numpy as np
import pytest

import mssteach as mss
from mssteach.panels.lessons.counting import counting_panel
from tests.panels.sweeping import markup, sweep, traces


def test_the_numbers_follow_the_closed_form():
    panel = counting_panel()
    panel.control("n").value, panel.control("λ₁₀").value = 4, 0.002
    (curve,) = traces(panel, "n = 4", "Reliability")
    t = np.array(curve["x"])
    full = np.exp(-0.012 * t)
    half = 0.8 * (np.exp(-0.002 * t) - full)
    np.testing.assert_allclose(curve["y"], 1 - (1 - full - half) ** 4, rtol=1e-12)
    assert t[20] == 100
    assert f"15 states, R(100, 1) = {curve['y'][20]:.6f}" in repr(panel)
    chance = 12 * full[20] ** 2 * half[20] * (1 - full[20] - half[20])
    assert f"2 at full power, 1 at half, 1 failed; probability {chance:.4g}" in markup(
        panel, "Diagram"
    )
    assert "4λ₂₀ to (3,0)" in markup(panel, "Matrix")
    assert traces(panel, "direct: 3ⁿ", "Number of states")[0]["y"] == [3**n for n in range(1, 21)]
    assert traces(panel, "your group")[0]["y"] == [81, 15]


def test_the_diagram_is_figure_5():
    picture = markup(counting_panel(), "Diagram")
    assert (picture.count("failed; probability"), picture.count("<polygon")) == (10, 18)
    assert [picture.count(f">3{rate}<") for rate in ("λ₂₁", "λ₂₀", "λ₁₀")] == [1, 1, 1]


def test_the_demand_decides_which_states_count():
    panel = counting_panel(3, demand=4)
    (three,), (two,) = (traces(panel, f"n = {n}", "Reliability") for n in (3, 2))
    t = np.array(two["x"])
    full = np.exp(-0.012 * t)
    half = 4 / 3 * (np.exp(-0.006 * t) - full)
    np.testing.assert_allclose(two["y"], full**2, atol=1e-12)
    expected = full**3 + 3 * full**2 * (1 - full) + 3 * full * half**2
    np.testing.assert_allclose(three["y"], expected, atol=1e-12)
    assert f"R(100, 4) = <b>{expected[20]:.4f}" in markup(panel)
    assert markup(panel, "Diagram").count("stroke-dasharray") == 6


def test_a_wrong_rate_is_reported():
    panel = counting_panel()
    panel.control("λ₂₁").value = -1
    assert "negative" in panel.error


@pytest.mark.parametrize(
    "arguments", [{"n": 21}, {"rates": [1, 2]}, {"t": math.inf}, {"demand": 0}]
)
def test_bad_input(arguments):
    with pytest.raises(mss.ModelError):
        counting_panel(**arguments)


def test_sweep():
    sweep(counting_panel())


def test_the_paper_s_symbols_name_the_rates_too():
    panel = counting_panel(rates=(0.1, 0.2, 0.3))
    assert [panel.control(name).value for name in ("λ₁", "λ₂", "λ₃", "λ₂₀")] == [0.1, 0.2, 0.3, 0.2]
