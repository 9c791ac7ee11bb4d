import re
from xml.etree import ElementTree

import pytest
from numpy.testing import assert_allclose

import mssteach as mss
from mssteach.panels import composition_panel
from mssteach.papers import qin
from tests.panels.sweeping import markup, sweep, traces

MAIN = mss.Component.from_probabilities("main", [0, 40, 80], [0.1, 0.2, 0.7])
SMALL = mss.Component.from_probabilities("small", [0, 40], [0.2, 0.8])


def drawn_terms(panel):
    """(coefficient, exponent) of each term in the picture, after the two parts' own."""
    found = re.findall(r">([\d.]+) z<tspan[^>]*>([\d.]+)<", markup(panel))
    own = len(panel.state.first.levels) + len(panel.state.second.levels)
    return [(float(p), float(g)) for p, g in found[own:]]


def test_next_reveals_each_product_and_then_each_collected_term():
    products = [(0.02, 0), (0.08, 40), (0.04, 40), (0.16, 80), (0.14, 80), (0.56, 120)]
    expected = [*products, (0.02, 0), (0.12, 40), (0.3, 80), (0.56, 120)]
    panel = composition_panel(MAIN, SMALL, step=0)
    for step in range(12):
        assert drawn_terms(panel) == expected[:step]
        panel.control("Next").click()
    panel.control("Back").click()
    assert repr(panel) == "Composition, step 9 of 10: 6 products make 4 terms; E = 96"


def test_each_step_is_spelt_out_and_its_bars_stand_out():
    panel = composition_panel(MAIN, SMALL, step=4)
    assert "40 + 40 = 80" in markup(panel)
    assert "Terms in U(z)" not in markup(panel)
    assert "0.2 × 0.8 = 0.16" in markup(panel)
    panel.control("Step").value = 9
    assert "0.16 + 0.14 = 0.3" in markup(panel)
    (now,), (earlier,) = traces(panel, "this step"), traces(panel, "earlier steps")
    assert_allclose([now["x"], now["y"]], [[80, 80], [0.16, 0.14]])
    assert earlier["x"] == [0, 40, 40, 120]


@pytest.mark.parametrize(
    ("control", "value", "result"),
    [
        ("Join", "series", [(0.28, 0), (0.72, 40)]),
        ("Join", "best_of", [(0.02, 0), (0.28, 40), (0.7, 80)]),
        ("second level 1", 80, [(0.02, 0), (0.04, 40), (0.22, 80), (0.16, 120), (0.56, 160)]),
        ("first level 1", 120, [(0.02, 0), (0.08, 40), (0.14, 80), (0.6, 120), (0.16, 160)]),
    ],
)
def test_a_finished_composition_stays_finished_when_the_model_changes(control, value, result):
    panel = composition_panel(MAIN, SMALL, step=10)
    panel.control(control).value = value
    assert drawn_terms(panel)[6:] == result
    assert f"Terms in U(z): <b>{len(result)}</b>" in markup(panel)
    panel.reset()
    assert (panel.state.step, panel.state.steps) == (10, 10)


def test_the_last_composition_of_example_1_gives_equation_34():
    panel = composition_panel(*qin.example_1().blocks, t=0.1, step=99)
    panel.control("Join").value = "series"
    chances, levels = zip(*drawn_terms(panel)[-5:], strict=True)
    assert levels == qin.EXAMPLE_1_LEVELS
    assert_allclose(chances, qin.equation_34(0.1), rtol=5e-4)


def test_names_stay_text():
    panel = composition_panel(mss.Component("<b>&$x$", [0, 1], 1, 2), SMALL)
    picture = ElementTree.fromstring(re.search("<svg.*</svg>", markup(panel))[0])
    assert "<b>&$x$" in picture.itertext()
    assert "<b>&$" not in markup(panel)


@pytest.mark.parametrize(
    ("first", "options", "error", "words"),
    [
        (SMALL, {}, mss.ModelError, "copies"),
        (mss.series(MAIN, SMALL), {}, mss.ModelError, "independent"),
        ("main", {}, mss.ModelError, "not a system"),
        (MAIN, {"t": [0, 1]}, mss.ModelError, "one time"),
        (MAIN, {"step": -1}, mss.ModelError, "step"),
        (qin.example_2().blocks[0], {}, mss.TooLargeError, "16 terms"),
    ],
)
def test_bad_input(first, options, error, words):
    with pytest.raises(error, match=words):
        composition_panel(first, SMALL, **options)


@pytest.mark.parametrize("first", [MAIN, mss.Component("off", [0], []), qin.example_2().blocks[1]])
def test_every_control_to_both_ends(first):
    sweep(composition_panel(first, mss.Component.from_probabilities("b", [0, 0.1], [0, 1]), step=8))
