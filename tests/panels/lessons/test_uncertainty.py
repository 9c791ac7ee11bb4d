import numpy as np
import pytest
from scipy import stats

import mssteach as mss
from mssteach.panels import uncertainty_panel
from tests.lessons import numbers_16
from tests.panels.sweeping import sweep, traces


def test_the_dots_the_band_and_the_belief():
    panel = uncertainty_panel()
    (dots,), (band,), (belief,) = (traces(panel, n) for n in ("draws", "90% interval", "belief"))
    assert dots["y"] == pytest.approx(numbers_16.hours(2, np.array(dots["x"]) / 48))
    ends = numbers_16.hours(2, np.array(numbers_16.one_rate().interval(0.9)))
    assert [min(band["y"]), max(band["y"])] == pytest.approx(ends, rel=0.02)
    assert belief["y"] == pytest.approx(stats.gamma(5.5, scale=0.4).pdf(belief["x"]))


def test_the_areas_are_the_mean_loss_and_gain():
    panel = uncertainty_panel()
    lost, won, mean = (
        np.mean(traces(panel, name, "A third pump?")[0]["y"])
        for name in ("two win", "three win", "mean")
    )
    rate = numbers_16.one_rate()
    wanted = numbers_16.mean(lambda odds: np.minimum(numbers_16.saving(odds), 0), rate)
    assert lost == pytest.approx(wanted, rel=0.02)
    assert [lost + won, mean] == pytest.approx([27_717] * 2, rel=0.03)


def test_the_panel_has_the_samples_of_uncertainty():
    log = [(1, "pump", 0.5 * n + n / 48, 1) for n in range(6)]
    log += [(1, "pump", 0.5 * (n + 1) + n / 48, 0) for n in range(5)]
    fit = mss.estimate_rates(sorted(log))
    parts = [("pump", 100, 2, 48, 2), ("filter", 50, 4, 196, 4), ("chlorinator", 100, 3, 97, 3)]
    plant = mss.series(
        mss.parallel(mss.Component(name, [0, level], *rates).copies(count))
        for name, level, *rates, count in parts
    )
    result = mss.uncertainty(
        plant, lambda p: 8760 * mss.solve(p).unavailability(100), fit, draws=128
    )
    panel = uncertainty_panel()
    panel.control("μ is uncertain too").value, panel.control("Draws").value = True, 128
    assert traces(panel, "draws")[0]["y"] == pytest.approx(result.samples)


def test_sweep():
    sweep(uncertainty_panel())
