from dataclasses import replace

import pytest

import mssteach as mss
from mssteach import panels
from mssteach.panels.controls import Slider
from mssteach.panels.frame import Panel
from mssteach.panels.predictions import Strip
from mssteach.teaching.predictions import Prediction


def doubling(start):
    return Prediction(
        question=f"Is twice {start} <more>?",
        choices=["yes", "no"],
        answer="yes",
        action="Double x.",
        start={"x": start},
        move={"x": 2 * start},
        why="It is positive.",
        shows=[],
    )


@pytest.fixture
def strip():
    x = Slider("x", 1, 0, 10)
    panel = Panel("x", controls=[x], compute=lambda _: x.value, tabs={"x": []}, summary=str)
    yield Strip(panel, [doubling(2), doubling(3)])
    panel.close()


def press(strip, label):
    next(button for button in strip.buttons.children if button.description == label).click()


def test_the_reason_comes_only_after_a_guess_and_a_move(strip):
    assert (strip.panel.state, "&lt;more&gt;" in strip.text.value) == (2, True)
    strip.panel.control("x").value = 5
    assert "Predict" in strip.text.value
    press(strip, "no")
    assert "Double x." in strip.text.value and "positive" not in strip.text.value
    assert strip.panel.state == 2
    for elsewhere in 1, 3.9:
        strip.panel.control("x").value = elsewhere
        assert "positive" not in strip.text.value
    strip.panel.control("x").value = 4.5
    assert "✗ The answer is: yes.</b> It is positive." in strip.text.value


def test_a_typed_move_counts_once_it_can_be_read():
    builder = mss.build(mss.parallel(mss.Component("A", [0, 1], 1, 9).copies(3)))
    strip = Strip(builder, [replace(doubling(2), start={}, move={"Structure": "parallel(4 * A)"})])
    press(strip, "yes")
    for half_typed in "parallel(3 *A)", "parallel( * A)":
        builder.control("Structure").value = half_typed
        assert not strip.is_tried
    builder.control("Structure").value = "parallel(4*A)"
    assert strip.is_tried
    builder.close()


def test_each_prediction_starts_from_its_own_values(strip):
    states = []
    for label in "yes", "Show me", "Next question", "yes", "Show me", "From the first":
        press(strip, label)
        states.append(strip.panel.state)
    assert states == [2, 4, 3, 3, 6, 2]
    assert "Predict (1 of 2)" in strip.text.value


def test_bad_calls_name_their_cause(strip):
    with pytest.raises(mss.ModelError, match="not a panel"):
        panels.predict(3, "x")
    with pytest.raises(mss.ModelError, match="not among the lessons' predictions"):
        panels.predict(strip.panel, "no such name")
