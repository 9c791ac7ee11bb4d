import pytest

import mssteach as mss
from mssteach.panels.importance import importance_panel
from mssteach.papers import ieee_rts, qin
from tests.panels.sweeping import figures, markup, sweep, traces

PAIR = mss.series(mss.Component("<b>$a$", [0, 1], 1, 4), mss.Component("valve", [0, 1], 1, 9))


def labels(panel):
    return [text.strip() for text in figures(panel)[0]["layout"]["yaxis"]["ticktext"]]


def test_the_ranking_follows_an_improvement():
    panel = importance_panel(PAIR, 1)
    assert traces(panel, "Improvement potential")[0]["x"] == pytest.approx([0.18, 0.08])
    assert labels(panel) == ["&lt;b&gt;&#36;a&#36;", "valve"]
    panel.control("Its failure rates ×").value = 0.25
    expected = [0.1 * 16 / 17, 0.9 / 17]
    assert traces(panel, "Improvement potential")[0]["x"] == pytest.approx(expected)
    assert labels(panel)[0] == "valve"
    assert "<b>$a$" not in markup(panel, "Table")


def test_rates_are_ranked_with_their_helpful_direction():
    panel = importance_panel(PAIR, 1)
    expected = [0.9 * 0.8 * 0.2 / 0.28, 0.8 * 0.9 * 0.1 / 0.28]
    for name in ("rate 1% lower", "rate 1% higher"):
        assert traces(panel, name, "Rates")[0]["x"] == pytest.approx(expected)
    assert labels(panel)[2:] == ["valve  μ₀₁", "valve  λ₁₀"]


def test_an_infinite_worth_is_drawn():
    panel = importance_panel(mss.parallel(PAIR.blocks), 1)
    panel.control("Rank by").value = "risk_reduction_worth"
    assert traces(panel, "Risk reduction worth")[0]["text"] == ["infinite"] * 2


def test_a_large_system_is_ranked_in_the_background():
    panel = importance_panel(ieee_rts.generators(), ieee_rts.hourly_load())
    assert labels(panel)[0] == "U400#1 (1 of 2)"
    assert repr(panel).startswith("1 − A(w) = 0.001075;")  # 9.39418 hours of 8,736.


@pytest.mark.parametrize(
    "system",
    [
        qin.example_1(),
        mss.Component("lamp", [0, 1], 1),
        mss.Component.from_probabilities("fixed", [0], [1]),
        mss.structure(lambda a, b: abs(2 * a - b), PAIR.blocks),
    ],
)
def test_every_control_reaches_both_ends(system):
    sweep(importance_panel(system))
