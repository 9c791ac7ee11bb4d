"""The other panels take lifetimes, tests and couplings, or refuse with a call that works."""

import math
import re

import numpy as np
import pytest

import mssteach as mss
from mssteach import panels
from tests.panels.real_systems import PUMP, REAL, VALVE, WORN
from tests.panels.sweeping import figures, markup

OTHER = mss.Component("other", failure=1)
CALLS = {
    "importance": panels.importance_panel,
    "reliability": panels.reliability_panel,
    "pruning": panels.pruning_panel,
    "bounds": panels.bounds_panel,
    "composition": lambda system: panels.composition_panel(system, OTHER),
    "component": lambda system: panels.component_panel(system.components[0]),
}
LIFE = math.gamma(1.5)  # The mean of Weibull(1, 2).


def drawn(panel, tab=None, trace=0):
    found = figures(panel, tab)[0]["data"][trace]
    return np.array(found["x"]), np.array(found["y"], float)


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("name", REAL)
def test_each_panel_opens_or_names_one_that_does(call, name):
    system, needs_time = REAL[name], call in ("importance", "pruning", "composition")
    if (
        call == "bounds"
        or (name == "inexact" and call != "component")
        or (name == "ageing" and needs_time)
    ):
        with pytest.raises(mss.ModelError) as refusal:
            CALLS[call](system)
        advice = re.search(r"(?:Use|as in) (\w+\(.*?\))", str(refusal.value))[1]
        known = {"system": system, "first": system, "second": OTHER}
        known |= {one: getattr(panels, one) for one in panels.__all__ if one in advice}
        panel = eval(advice, known | {"play": mss.play, "explore": mss.explore})
        assert panel.wait().error is None
    else:
        panel = CALLS[call](system)
        for tab in panel.tabs:
            figures(panel, tab)
            assert panel.error is None and "nan" not in repr(panel)
    panel.close()


@pytest.mark.parametrize(
    "call",
    [
        lambda: panels.counting_panel(rates=(mss.Weibull(1, 2), 1, 1)),
        lambda: panels.equivalence_panel(standby=REAL["standby"]),
        lambda: panels.estimation_panel(REAL["wear"]),
        lambda: panels.rigs_panel(REAL["wear"]),
        lambda: panels.component_panel(REAL["standby"]),
    ],
)
def test_a_panel_of_one_paper_refuses_what_is_not_from_it(call):
    with pytest.raises(mss.ModelError):
        call()


def test_a_factor_stretches_a_lifetime_and_keeps_its_shape():
    panel = panels.reliability_panel(WORN, 1, 1)
    panel.control("Failure rates ×").value = 2
    t, surviving = drawn(panel, trace=1)
    assert surviving == pytest.approx(np.exp(-((2 * t) ** 2)), abs=1e-6)
    assert f"MTTF = {LIFE / 2:.4f}" in repr(panel)


def test_a_factor_acts_on_a_waiting_spare_too():
    pair = mss.standby(OTHER.copies(2), dormant_failure=1)  # As good as two in parallel.
    panel = panels.reliability_panel(pair, 1)
    panel.control("All rates ×").value = 2
    assert "MTTF = 0.75," in repr(panel)


def test_a_reliability_with_no_exact_method_is_simulated_and_says_so():
    nearly = mss.Component("pump", failure=mss.Weibull(1, 1.001), repair=1)
    panel = panels.reliability_panel(mss.parallel(nearly.copies(2)), 1, 2)
    t, surviving = drawn(panel, trace=1)
    slow, fast = 2 - math.sqrt(2), 2 + math.sqrt(2)  # The roots of s² − 4s + 2.
    exact = (fast * np.exp(-slow * t) - slow * np.exp(-fast * t)) / (fast - slow)
    assert surviving == pytest.approx(exact, abs=2 / math.sqrt(1000))
    assert repr(panel).startswith("simulated R") and "MTTF = –" in repr(panel)


def test_an_infinite_hazard_at_age_0_leaves_the_axis_finite():
    panel = panels.reliability_panel(mss.Component("early", failure=mss.Weibull(1, 0.5)), 1, 1)
    assert 4 < figures(panel, "Frequency")[0]["layout"]["yaxis"]["range"][1] < 10


def test_a_better_member_of_a_common_cause_takes_the_others_with_it():
    pair = mss.common_cause(mss.parallel(PUMP.copies(2)), "pump", 1)
    panel = panels.importance_panel(pair, 2)
    panel.control("Its failure rates ×").value = 0.5
    assert panel.error is None and "common cause" in markup(panel)
    # Both are up if both repairs have ended since the last shock: 1 − 2λ/(λ + μ) + λ/(λ + 2μ).
    assert f"1 − A(w) = {2 * 0.5 / 4.5 - 0.5 / 8.5:.4f}" in repr(panel)


def test_one_component_follows_its_lifetime_and_shows_no_false_equations():
    panel = panels.component_panel(mss.Component("lamp", failure=mss.Weibull(1, 2)))
    panel.control("lamp λ₁₀ shape").value = 3
    t, sound = drawn(panel, trace=1)
    assert sound == pytest.approx(np.exp(-(t**3)), abs=1e-6)
    assert "dp_" not in markup(panel, "Equations")


def test_a_tested_component_has_a_mean_in_the_place_of_a_steady_state():
    panel = panels.component_panel(VALVE)
    assert repr(panel).endswith(f"{-math.expm1(-0.2) / 0.2:.4f}")
    assert "Mean in the long run" in markup(panel) and "between tests" in markup(panel, "Equations")
