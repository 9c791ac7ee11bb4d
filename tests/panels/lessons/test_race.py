import math

import pytest

from mssteach.panels.lessons.race import race_panel
from mssteach.papers import guilani
from tests.panels.sweeping import markup, sweep, traces


def test_a_race_plots_its_laps_and_reset_clears_them():
    panel = race_panel(budget=2)
    assert traces(panel, "lumped")[0]["x"] == [None]
    assert traces(panel, "paper: UGF")[0]["y"][2] == 87.0891
    panel.control("Race").click()
    (lumped,) = traces(panel, "lumped")
    assert lumped["y"] == [
        lap.seconds for lap in panel.state.laps if lap.method == "lumped" and lap.seconds
    ]
    failed = [guilani.state_probabilities(1, rates)[0, 0] for rates in guilani.TABLE_2]
    expected = math.prod(1 - p**n for p, n in zip(failed, [2, 2, 2, 2, 3, 3], strict=True))
    assert panel.state.laps[0].reliability == pytest.approx(expected, abs=1e-12)
    assert "out of time" in markup(panel, "Table")
    panel.reset()
    assert panel.state.laps == []


def test_a_race_can_be_stopped_and_the_course_changed():
    panel = race_panel(budget=120)
    panel.control("Race").click()
    panel.jobs.stop()
    assert len(panel.wait().state.laps) < 30
    panel.control("Grow by").value = "more groups"
    panel.control("Time budget (s)").value = 1
    panel.control("Race").click()
    assert panel.wait().state.laps[0].components == 10
    assert panel.error is None


def test_sweep():
    sweep(race_panel())
