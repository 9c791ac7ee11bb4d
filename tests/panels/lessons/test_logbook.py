import numpy as np
import pytest

import mssteach as mss
from mssteach.panels import logbook_panel
from tests.lessons.numbers_09 import twenty_logs
from tests.panels.sweeping import markup, sweep, traces


def test_each_bar_is_its_own_log_s_interval_and_the_misses_are_marked():
    panel, wanted = logbook_panel(seed=5), twenty_logs(3, 1)
    holds = (wanted[:, 0] <= 3) & (wanted[:, 1] >= 3)
    for name, mine in [("interval holds it", holds), ("misses it", ~holds)]:
        (bars,) = traces(panel, name, "20 logs")
        assert bars["x"][::3] == (np.flatnonzero(mine) + 1).tolist() != []
        assert np.column_stack([bars["y"][::3], bars["y"][1::3]]) == pytest.approx(wanted[mine])


def test_the_history_on_show_is_the_one_that_is_counted():
    panel = logbook_panel()
    count, time = len(traces(panel, "failure")[0]["x"]), sum(traces(panel, "up")[0]["x"])
    assert f"n = {count}, T = {time:.3g} years, estimate {count / time:.3g}" in repr(panel)


def test_a_pump_that_is_up_at_the_end_is_marked_as_censored():
    panel = logbook_panel(seed=5)
    (up,) = traces(panel, "up")
    unfinished = np.isclose(np.add(up["base"], up["x"]), 1).sum()
    assert traces(panel, "censored")[0]["x"] == [1] * unfinished != []


def test_a_log_without_a_failure_has_an_interval_but_no_estimate():
    panel = logbook_panel()
    for name, value in [("λ", 0.1), ("Pumps", 1), ("Years", 0.25)]:
        panel.control(name).value = value
    assert "estimate none, interval 0 to 15" in repr(panel)  # −ln(0.025) / 0.25
    assert traces(panel, "estimate", "20 logs")[0]["y"][0] is None


def test_draw_again_and_reset():
    panel = logbook_panel()
    first = markup(panel)
    panel.control("Draw again").click()
    assert markup(panel) != first
    panel.reset()
    assert markup(panel) == first


def test_a_bad_seed():
    with pytest.raises(mss.ModelError, match="seed"):
        logbook_panel(seed=-1)


def test_sweep():
    sweep(logbook_panel())
