"""What the pictures of lifetimes draw, read back from their SVG."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

import mssteach as mss
from mssteach.figures.lifetimes import MOST_DOTS, fit_picture, lifetime_picture, plotting_positions
from mssteach.figures.style import EXACT, RIVAL, SAMPLED
from mssteach.model.lifetimes import as_lifetime


def shapes(picture, tag, colour):
    found = ElementTree.fromstring(picture).findall(f".//{{*}}{tag}")
    return [shape for shape in found if colour in shape.get("style")]


def curves(picture, colour=EXACT):
    lines = [line.get("points").split() for line in shapes(picture, "polyline", colour)]
    return [np.array([point.split(",") for point in line], dtype=float) for line in lines]


def test_a_weibull_of_shape_2_has_a_straight_hazard_and_peaks_before_its_mean():
    picture = lifetime_picture(mss.Weibull(1000, 2))
    density, hazard = curves(picture)
    assert np.corrcoef(hazard.T)[0, 1] < -0.9999
    start, peak = density[0, 0], density[density[:, 1] == density[:, 1].min(), 0].mean()
    mean = curves(picture, "dasharray")[0][0, 0]
    assert (peak - start) / (mean - start) == pytest.approx(707.1 / 886.2, abs=0.02)
    assert "mean 886.2" in picture


@pytest.mark.parametrize(
    "lifetime",
    [
        *(mss.Weibull(1000, shape) for shape in (0.1, 0.5, 1, 20, 5000)),
        *(mss.Gamma(1e-30, shape) for shape in (0.05, 3, 1e6)),
        *(mss.Lognormal(1e9, sigma) for sigma in (1e-4, 3, 10)),
        mss.Ageing(mss.Weibull(1, 3)),
        as_lifetime(stats.beta(2, 0.5)),
    ],
    ids=repr,
)
def test_every_curve_fills_its_plot(lifetime):
    picture = lifetime_picture(lifetime)
    assert "nan" not in picture
    for side in np.less, np.greater:
        x, y = np.vstack([c for c in curves(picture) if side(c[0, 0], 350)]).T
        assert np.ptp(x) > 150 and y.min() < 110  # The area runs from 178 up to 58.
        assert np.ptp(x[y < 175]) > 20


def test_a_fixed_time_is_a_spike():
    picture = lifetime_picture(mss.Fixed(24))
    assert len(shapes(picture, "polygon", EXACT)) == 2 and "mean 24" in picture


def test_a_censored_unit_shares_out_its_rank():
    times, shares = plotting_positions(np.array([40.0, 10, 20, 30]), np.array([0, 0, 1, 0]) > 0)
    assert times.tolist() == [10, 30, 40]
    assert shares == pytest.approx((np.array([1, 1 + 4 / 3, 1 + 8 / 3]) - 0.3) / 4.4)


@pytest.mark.parametrize(
    ("family", "truth"),
    [
        ("weibull", stats.weibull_min(3)),
        ("gamma", stats.gamma(0.6)),
        ("lognormal", stats.lognorm(1)),
    ],
)
def test_perfect_data_lie_on_the_straight_line(family, truth):
    times = truth.ppf((np.arange(1, 501) - 0.3) / 500.4)
    picture = fit_picture(mss.estimate_lifetime(times, family, time_unit="<h>"))
    *dots, _ = shapes(picture, "rect", SAMPLED)
    x, y = np.array([(dot.get("x"), dot.get("y")) for dot in dots], dtype=float).T + 3.5
    line, constant = curves(picture)[0], curves(picture, RIVAL)[0]
    assert 50 < len(dots) <= MOST_DOTS
    assert abs(np.interp(x, *line.T) - y).max() < 3
    assert abs(np.interp(x, *constant.T) - y).max() > 20


def test_no_line_of_a_verdict_ends_inside_an_equation():
    for seed in range(12):
        times = np.random.default_rng(seed).weibull(1 + seed / 12, 8 + seed)
        lines = re.findall(r">([^<]+)</text>", fit_picture(mss.estimate_lifetime(times)))
        assert any(re.search(r"p\s(=|&lt;)\s0", line) for line in lines)
        assert not [line for line in lines if re.search(r"^=|=$|\bp$", line)]
