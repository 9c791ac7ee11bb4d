import numpy as np
import pytest

import mssteach as mss
from mssteach.panels.reliability import reliability_panel
from mssteach.papers import ieee_rts
from tests.panels.sweeping import sweep, traces

PUMP = mss.Component("pump", [0, 1], failure=2, repair=8)


def test_one_pump_has_its_closed_forms():
    panel = reliability_panel(PUMP, 1, horizon=2)
    panel.control("All rates ×").value = 2
    (up,), (all_the_way,) = (
        traces(panel, name) for name in ("A(t, w): up at time t", "R(t, w): up all the way to t")
    )
    t = np.array(up["x"])
    assert up["y"] == pytest.approx(0.8 + 0.2 * np.exp(-20 * t))
    assert all_the_way["y"] == pytest.approx(np.exp(-4 * t))
    assert traces(panel, "f(t)", "Frequency")[0]["y"] == pytest.approx(4 * np.array(up["y"]))
    assert repr(panel) == (
        "R(2, w) = 0.0003355, MTTF = 0.25, A(w) = 0.8, f = 3.2, MUT = 0.25, MDT = 0.0625"
    )


def test_one_crew_doubles_the_down_time_of_a_pair():
    panel = reliability_panel(mss.parallel(PUMP.copies(2)), 1)
    assert repr(panel).endswith("MDT = 0.0625")
    panel.control("Repair crews").value = 1
    assert repr(panel).endswith("MDT = 0.125")


def test_too_large_a_system_is_told_so():
    units = mss.parallel(map(mss.series, PUMP.copies(40)))  # Wrapped, they are not counted.
    assert "The chain of the whole system has" in reliability_panel(units, 9).wait().error


def test_the_power_system_is_not_too_large():
    assert "MTTF = 690.1" in repr(reliability_panel(ieee_rts.generators(), 2850).wait())


@pytest.mark.parametrize(
    "system",
    [
        mss.parallel(PUMP.copies(3)),
        mss.Component("lamp", [0, 1], 1),
        mss.Component.from_probabilities("fixed", [0, 1], [0.5, 0.5]),
    ],
)
def test_every_control_reaches_both_ends(system):
    sweep(reliability_panel(system))
