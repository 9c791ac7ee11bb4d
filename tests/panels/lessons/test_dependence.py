import numpy as np
import pytest

import mssteach as mss
from mssteach.panels import dependence_panel
from tests.lessons.numbers_14 import pumps, same_day, spare, staggered, stops
from tests.panels.sweeping import figures, sweep, traces


def opened(units, **values):
    panel = dependence_panel(units)
    for name, value in values.items():
        panel.control(name.replace("_", " ")).value = value
    return panel


def test_each_bar_runs_from_the_independent_answer_to_its_own():
    often, down = traces(opened("pumps", Switch_works=0.9, β=0.2), "coupled")
    assert (often["base"], down["base"]) == pytest.approx((200 / 101**2, 1 / 101**2))
    ends = [np.add(bars["base"], bars["x"]) for bars in (often, down)]
    assert ends[0] == pytest.approx([spare(0.9)[1], stops(2, crews=1), stops(2, 0.2)])
    assert ends[1] == pytest.approx([spare(0.9)[0], pumps(2, crews=1)[-1], pumps(2, 0.2)[-1]])


def test_without_a_shock_or_a_queue_only_the_spares_differ():
    for bars in traces(opened("pumps", Pumps=3, Crews=3, β=0), "coupled"):
        assert np.divide(bars["x"], bars["base"]) == pytest.approx([-5 / 6, 0, 0], abs=0.01)


@pytest.mark.parametrize("crews", [None, 1])
def test_more_pumps_reach_a_floor(crews):
    panel, counts = opened("pumps", λ=2, μ=50, One_crew_as_well=bool(crews)), range(1, 5)
    often, down = traces(panel, "with β = 0.1", "More pumps")
    assert often["y"] == pytest.approx([stops(n, 0.1, crews, 2, 50) for n in counts])
    assert down["y"] == pytest.approx([pumps(n, 0.1, crews, 2, 50)[-1] for n in counts])
    assert traces(panel, "independent")[1]["y"] == pytest.approx([26.0**-n for n in counts])


def test_the_sawtooth_has_both_sides_of_every_test():
    panel = opened("valves", Valves=2, λ=0.3, Interval_T=0.5, Offset=0.25)
    (curve,) = traces(panel, "PFD(t)")
    t = np.array(curve["x"])
    ages = t % 0.5, np.where(t < 0.125, t, (t - 0.125) % 0.5)
    is_clear = np.minimum(*(0.5 - age for age in ages)) > 1e-12  # Of rounding in the remainder.
    wanted = np.expm1(-0.3 * ages[0]) * np.expm1(-0.3 * ages[1])
    assert np.array(curve["y"])[is_clear] == pytest.approx(wanted[is_clear], abs=1e-12)
    drops = np.diff(curve["y"]) < 0
    assert drops.sum() == 16 and np.diff(t)[drops].max() < 1e-8
    assert traces(panel, "its mean, PFDavg")[0]["y"][0] == pytest.approx(staggered(0.25, 0.15))
    product = traces(panel, "product of the means")[0]["y"][0]
    assert product == pytest.approx(same_day(1, 0.15) ** 2)
    assert max(traces(panel, "tested on one day")[0]["y"]) == pytest.approx(np.expm1(-0.15) ** 2)


def test_one_valve_has_nothing_to_be_compared_with():
    panel = opened("valves", Offset=0.5, β=0.2)
    assert [trace["name"] for trace in figures(panel)[0]["data"]] == ["PFD(t)", "its mean, PFDavg"]
    assert repr(panel) == f"PFDavg = {same_day(1):.3g}"


def test_more_valves_reach_a_floor():
    panel = opened("valves", λ=0.2, β=0.1)
    for name, beta in ("with β = 0.1", 0.1), ("independent", 0):
        (curve,) = traces(panel, name, "More valves")
        assert curve["y"] == pytest.approx([same_day(n, 0.2, beta) for n in range(1, 5)])


@pytest.mark.parametrize("units", ["pumps", "valves"])
def test_every_control_goes_to_both_ends(units):
    sweep(opened(units, **{units.title(): 4}))


@pytest.mark.parametrize("units", ["pump", None, ["pumps"], np.array([1, 2])])
def test_bad_input(units):
    with pytest.raises(mss.ModelError, match='Give "pumps" or "valves"'):
        dependence_panel(units)
