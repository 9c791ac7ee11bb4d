"""The explorer on lifetimes, proof tests and couplings."""

import math
import re

import numpy as np
import pytest
from scipy import stats

import mssteach as mss
from mssteach.analysis.graphs import chain_groups, solve_chain, solve_states
from mssteach.chains import renewal
from mssteach.panels.controls import Slider, walk
from tests.panels.real_systems import PUMP, REAL, UNLIKE, VALVE
from tests.panels.sweeping import markup, sweep, traces
from tests.panels.test_explorer import curve


def line(panel, name="Combined"):
    (trace,) = curve(panel, name, "A(t)")
    return np.array(trace["x"]), np.array(trace["y"])


def moved(system, **values):
    panel = mss.explore(system)
    with panel.paused():
        for name, value in values.items():
            panel.control(name).value = value
    panel.refresh()
    assert panel.wait().error is None
    return panel


@pytest.mark.parametrize("name", ["wear", "fixed", "tested", "standby", "inexact"])
def test_every_slider_reaches_both_ends(name):
    panel = mss.explore(REAL[name])
    assert panel.system == REAL[name]
    panel.control("Simulate 1,000 runs (95% band)").value = False
    panel.tabs = {tab: panel.tabs[tab] for tab in ["Over time"]}
    sweep(panel)


@pytest.mark.parametrize("system", REAL.values(), ids=REAL)
def test_every_tab_opens(system):
    panel = mss.explore(system)
    for tab in panel.tabs:
        assert "mss-error" not in markup(panel, tab)


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        (
            "wear",
            {"pump λ₁₀ shape": 3, "pump λ₁₀ scale": 2, "pump μ₀₁": 5},
            mss.parallel(mss.Component("pump", failure=mss.Weibull(2, 3), repair=5).copies(2)),
        ),
        (
            "scipy",
            {"seal λ₁₀ c": 3, "seal λ₁₀ loc": 1},
            mss.Component("seal", failure=stats.weibull_min(3, 1, 3), repair=4),
        ),
        (
            "ageing",
            {"pump λ₁₀ shape": 1.5},
            mss.Component("pump", failure=mss.Ageing(mss.Weibull(1, 1.5)), repair=4),
        ),
        (
            "tested",
            {"valve test interval": 2, "beta": 0.5},
            mss.common_cause(mss.best_of(VALVE.tested(2).copies(2)), "valve", 0.5),
        ),
        (
            "tested",
            {"valve first test": 0.5, "valve test interval": 2},
            mss.common_cause(mss.best_of(VALVE.tested(2, 0.5).copies(2)), "valve", 0.1),
        ),
        ("standby", {"pump switch": 1, "pump dormant failure": 0}, mss.standby(PUMP.copies(2))),
        (
            "standby",
            {"pump running": 2},
            mss.standby(PUMP.copies(2), running=2, dormant_failure=0.1, switch=0.9),
        ),
        ("crew", {"pump crews": 2}, mss.shared_repair(mss.parallel(PUMP.copies(2)), 2)),
        (
            "cause",
            {"B λ₁₀": 3, "B β": 0.4},
            mss.common_cause(
                mss.parallel(p.with_rates({(1, 0): 3}) for p in UNLIKE), ["A", "B"], 0.4
            ),
        ),
    ],
)
def test_the_system_is_as_the_sliders_have_it(name, values, expected):
    panel = moved(REAL[name], **values)
    assert panel.system == expected
    panel.reset()
    assert panel.system == REAL[name]


def test_nested_couplings_move_together_and_a_switch_has_no_rates():
    def station(rate, switch, crews, beta):
        pumps = PUMP.with_rates({(1, 0): rate}).copies(3)
        spared = mss.shared_repair(mss.standby(pumps, switch=switch), crews)
        return mss.common_cause(spared, "pump", beta)

    panel = moved(station(1, 1, 1, 0.1), **{"pump λ₁₀": 2, "switch": 0.5, "crews": 2, "β": 0.3})
    assert panel.system == station(2, 0.5, 2, 0.3)
    names = [one.name for one in walk(mss.explore(panel.system)) if isinstance(one, Slider)]
    assert [name for name in names if "switch" in name] == ["pump switch"]


def test_a_bad_shape_is_named_and_the_panel_goes_on():
    panel = mss.explore(REAL["wear"])
    panel.control("pump λ₁₀ shape").box.value = -1
    assert "shape" in panel.error
    panel.control("pump λ₁₀ shape").box.value = 1
    t, y = line(panel, "Direct")  # The rate is constant again.
    assert y == pytest.approx(1 - (0.2 * -np.expm1(-5 * t)) ** 2)


def test_a_sawtooth_is_sharp_by_both_methods():
    panel = mss.explore(VALVE.tested(0.77))
    t, y = line(panel)
    jumps = np.flatnonzero(np.diff(y) > 0)
    assert len(jumps) == t[-1] // 0.77 and (np.diff(t)[jumps] < 1e-8).all()
    assert y[jumps] == pytest.approx(math.exp(-0.2 * 0.77)) and (y[jumps + 1] == 1).all()
    t, y = line(panel, "Direct")
    assert y == pytest.approx(np.exp(-0.2 * (t % 0.77)))


def test_very_many_tests_still_show_the_teeth():
    t, y = line(mss.explore(VALVE, t=100_000))  # Each of the even times falls on a test.
    assert len(t) < 1_000 and y.min() == pytest.approx(math.exp(-0.2), rel=1e-4)


def test_fixed_times_jump_sharply():
    t, y = line(mss.explore(REAL["fixed"]))
    jumps = np.flatnonzero(abs(np.diff(y)) > 0.5)
    assert t[jumps[:5]] == pytest.approx([1, 1.35, 2.35, 2.7, 3.7])
    assert (np.diff(t)[jumps] < 1e-8).all()


def test_the_band_is_the_witness_of_a_lifetime_and_one_move_solves_it_once():
    panel = mss.explore(mss.Component("lamp", failure=mss.Weibull(1, 2)), t=0.9)
    page = markup(panel)
    assert "needs constant rates" in page and "⚠" not in page
    assert curve(panel, "Simulated") and not curve(panel, "Direct")
    before = renewal._equations.cache_info().misses
    panel.control("lamp λ₁₀ shape").value = 3.21
    t, y = line(panel)
    assert y == pytest.approx(np.exp(-(t**3.21)), abs=1e-6)
    assert renewal._equations.cache_info().misses - before <= 1


def test_without_an_exact_method_the_curves_are_simulated_and_say_so():
    nearly = mss.Component("pump", failure=mss.Weibull(1, 1.001), repair=1)
    panel = mss.explore(mss.shared_repair(mss.parallel(nearly.copies(2))), demand=1, t=30)
    assert "no exact method" in markup(panel) and "simulated" in repr(panel)
    assert line(panel, "Share of the runs")[1][20:].mean() == pytest.approx(3 / 5, abs=0.01)
    bars = traces(panel, "Meets the demand", "Distribution")[0]
    assert bars["y"] == pytest.approx([2 / 5, 1 / 5], abs=0.06)  # Weights 2, 2 and 1.


def test_ageing_has_no_steady_state_and_the_time_stays_in_use():
    lamp = mss.Component("lamp", failure=mss.Ageing(mss.Weibull(1, 2)), repair=1e-9)
    panel = mss.explore(lamp, t=math.inf)
    panel.control("Time").value = 1
    assert "no steady state" in markup(panel) and not panel.control("Time").slider.disabled
    assert f"A={math.exp(-1):.4f}" in repr(panel)


def test_a_coupled_group_is_one_chain_on_every_tab():
    system = mss.series(REAL["crew"], mss.Component("pipe", [0, 2], 0))
    panel = mss.explore(system, demand=1, t=math.inf)
    assert "3+2 equations" in markup(panel)
    chances = np.array([1, 4, 8]) / 13  # With one crew; each pump alone would give 1, 8 and 16.
    assert traces(panel, "Direct", "Distribution")[0]["y"] == pytest.approx(chances)
    chain = solve_chain(system, chain_groups(system)[0][0], math.inf, 1)
    assert chain.probabilities == pytest.approx(chances)
    assert chain.levels.tolist() == [0, 1, 2] and chain.is_enough.tolist() == [False, True, True]
    assert re.search(r"2 × pump: 3 states.*0\.308.*0\.615", markup(panel, "States"))


def test_the_arrows_are_those_of_the_coupled_chain():
    def arrows(system):
        return {
            f"{i:02b}>{j:02b}"
            for i, j in zip(*solve_states(system, 1).moves.nonzero(), strict=True)
        }

    alone = {"11>10", "11>01", "10>00", "01>00", "10>11", "01>11", "00>10", "00>01"}
    assert arrows(REAL["cause"]) == alone | {"11>00"}
    assert arrows(REAL["crew"]) == alone - {"00>01"}
    assert arrows(mss.standby(PUMP.copies(2))) == alone - {"11>10"}
    assert arrows(mss.parallel(VALVE.copies(2))) == alone - {"00>10", "00>01"} | {"00>11"}
