import pytest
from numpy.testing import assert_allclose

import mssteach as mss
from mssteach.panels import pruning_panel
from mssteach.papers import qin
from tests.panels.sweeping import markup, sweep, traces
from tests.systems import brute_force

UNIT = mss.Component.from_probabilities("unit", [0, 50, 100, 150], [0.002, 0.198, 0.797, 0.003])


@pytest.mark.parametrize("threshold", [1e-12, 1e-4, 1e-3])
def test_the_bars_split_the_true_terms_at_the_threshold(threshold):
    panel, terms = pruning_panel(qin.example_2(), t=0.5), brute_force(qin.example_2(), 0.5)
    panel.control("threshold").value = threshold
    panel.control("demand").value = 190
    kept = {g: "meets w" if g >= 190 else "falls short" for g in terms if terms[g] >= threshold}
    for name in ("meets w", "falls short", "dropped"):
        expected = {g: p for g, p in terms.items() if kept.get(g, "dropped") == name}
        (bars,) = traces(panel, name)
        assert bars["x"] == list(expected)
        assert_allclose(bars["y"], list(expected.values()), rtol=1e-9)


def test_the_bounds_and_errors_by_hand():
    panel = pruning_panel(UNIT, demand=100, threshold=0.01)
    assert repr(panel) == "Pruning keeps 2 of 4 terms: A = 0.797000 against 0.800000"
    assert "0.797000 and 0.802000" in markup(panel)
    assert ">-1%<" in markup(panel)  # The unavailability is 0.198 in place of 0.2.
    panel.control("demand").value = 50
    assert ">-100%<" in markup(panel)


def test_a_bad_demand_shows_in_the_panel_and_the_plot_stays():
    panel = pruning_panel(UNIT, threshold=0.01)
    panel.control("demand").value = -5
    assert "negative" in panel.error
    assert traces(panel, "falls short")[0]["x"] == [50, 100]


@pytest.mark.parametrize("options", [{"t": [1, 2]}, {"demand": -1}, {"threshold": "small"}])
def test_bad_input(options):
    with pytest.raises(mss.ModelError, match="Give"):
        pruning_panel(UNIT, **options)


def test_too_many_bars_are_refused():
    with pytest.raises(mss.TooLargeError, match="3,001 bars"):
        pruning_panel(mss.parallel(UNIT.copies(1000)))


@pytest.mark.parametrize(
    "system",
    [
        qin.example_2(),
        mss.Component("off", [0], []),
        mss.Component.from_probabilities("even", range(10), [0.1] * 10),
        mss.parallel(UNIT.copies(200)),
    ],
)
def test_every_control_to_both_ends(system):
    sweep(pruning_panel(system, t=0.5))
