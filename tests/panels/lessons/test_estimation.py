import itertools
import math

import numpy as np
import pytest
from scipy.linalg import expm

from mssteach.panels.lessons.estimation import estimation_panel
from mssteach.papers import mihova
from tests.panels.sweeping import figures, markup, sweep, traces
from tests.papers.test_mihova import has_failed
from tests.systems import generator_by_hand


def stays(panel):
    """(component, state, length, whether it ended in a transition), straight from the rows."""
    for _, rows in itertools.groupby(panel.state.histories.log.rows(), lambda row: row[0]):
        rows = list(rows)
        for name in ("C1", "C2", "C3"):
            own = [(time, state) for _, part, time, state in rows if part == name]
            for (start, state), (stop, after) in itertools.pairwise([*own, (rows[-1][2], None)]):
                yield name, state, stop - start, after is not None


def by_hand(panel):
    seen = list(stays(panel))
    groups = [[s for s in seen if s[:2] == (f"C{i}", j)] for i in (1, 2, 3) for j in (3, 2, 1)]
    return [sum(s[3] for s in group) / sum(s[2] for s in group) for group in groups]


def reliability(rates, t):
    p = [expm(generator_by_hand(part) * t)[3] for part in mihova.system("M1", rates).components]
    working = [x for x in itertools.product(range(4), repeat=3) if not has_failed(x, "M1")]
    return sum(math.prod(p[i][s] for i, s in enumerate(x)) for x in working)


def test_estimates_and_curves_match_a_count_by_hand():
    panel = estimation_panel()
    panel.control("C1 λ₃₂").value = 5
    estimates = by_hand(panel)
    assert traces(panel, "MLE, 95% interval", "Estimates")[0]["y"] == pytest.approx(estimates)
    assert traces(panel, "true")[0]["y"][::3] == [5, 2, 1, 1, 2, 1, 2, 2, 1]
    assert f"{estimates[0]:.3g}" in markup(panel, "Counts")
    for name, rates in [
        ("true", [(1, 2, 5), *mihova.RATES[1:]]),
        ("MLE", np.reshape(estimates, (3, 3))[:, ::-1]),
    ]:
        (curve,) = traces(panel, name, "Reliability")
        assert curve["y"][40] == pytest.approx(reliability(rates, curve["x"][40]))


def test_censored_stays_are_marked():
    panel = estimation_panel("M3", 4)
    seen = list(stays(panel))
    censored = [s for s in seen if s[1] and s[2] and not s[3]]
    assert len(traces(panel, "censored")[0]["x"]) == len(censored) > 0
    assert sorted(traces(panel, "state 2")[0]["x"]) == sorted(
        s[2] for s in seen if s[1] == 2 and s[2]
    )


def test_a_rate_that_is_not_estimable_gives_a_note_and_a_range():
    panel = estimation_panel("M1", 1)
    assert "unknown" in repr(panel)
    assert figures(panel, "Estimates")[0]["layout"]["annotations"]
    assert figures(panel, "Reliability")[0]["data"][1]["fill"] == "toself"


def test_draw_again_and_reset():
    panel = estimation_panel()
    first = by_hand(panel)
    panel.control("Draw again").click()
    assert by_hand(panel) != first
    panel.reset()
    assert by_hand(panel) == first


@pytest.mark.parametrize("systems", [1, 50])
def test_sweep(systems):
    sweep(estimation_panel(systems=systems))
