import math
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mssteach as mss
from mssteach.teaching import marking
from mssteach.teaching.marking import COMPLEMENT, mark, readings
from mssteach.teaching.question import Question, answer_text, instruction


@pytest.mark.parametrize(
    "text",
    [
        *["0.75", " 0,75 ", ".75", ",75", "+0.75", "3/4", "1,5 / 2", "¾", "75%", "75,0 %"],
        *["7.5e-1", "7,5E-1", "7.5×10⁻¹", "7.5 x 10^-1", "7.5*10**(-1)", "7.5·10^{−1}", "０.７５"],
    ],
)
def test_ways_to_write_three_quarters(text):
    assert readings(text) == [pytest.approx(0.75, rel=1e-15)]


@pytest.mark.parametrize(
    "text",
    ["", "%", "1/0", "nan", "inf", "1e999", "1/2/3", "1,2,3", "1+1", "1 1/2", "1½", "9" * 101],
)
def test_what_is_not_one_number_is_not_marked(text):
    assert mark(Question("", 0.5), text).outcome == "unreadable"


@settings(derandomize=True, deadline=None)
@given(st.text("0123456789.,/%e-+x^*()⁻²' ", max_size=12) | st.text(max_size=12))
def test_any_text_gives_finite_numbers_or_none(text):
    assert all(math.isfinite(value) for value in readings(text, "kW"))
    assert mark(Question("", 0.123456), text).outcome in set(get_args(marking.Outcome))


def test_thousands_and_units():
    for text in ("2304", "2,304", "2.304", "2 304", "2'304", "2304.0"):
        assert mark(Question("", 2304), text).outcome == "right"
    assert mark(Question("", 2304), "2305").outcome == "wrong"
    for text in ("1,234.5", "1.234,5 t/min", "1234t/MIN"):
        assert mark(Question("", 1234.5, unit="t/min"), text).outcome == "right"
    assert mark(Question("", 1234.5), "1.234").message == marking.POWER_OF_TEN
    assert mark(Question("", 12.5, unit="%"), "12.5 %").outcome == "right"
    assert mark(Question("", 2.5, unit="1/h"), "2.5").outcome == "right"
    assert mark(Question("", 1e-3), "10^-3").outcome == "right"


@pytest.mark.parametrize(
    ("answer", "right", "not_right"),
    [
        (0.810889, ["0.811", "0.8109", "81.1%"], ["0.8", "0.815"]),
        (0.99987654, ["0.999877", "99.9877 %"], ["1", "0.9999", "0.9998", "0.99988"]),
        (3.14159e-20, ["3.14e-20"], ["0", "3e-20", "3.14e-19"]),
        (234.175, ["234", "234.2"], ["230", "236"]),
        (1.005, ["1.00", "1.01"], ["1.02"]),
        (-2.5, ["−2.5"], ["2.5"]),
        (0.0, ["0", "0 %"], ["1e-30"]),
        (1.0, ["1", "100%"], ["0.999999"]),
        (3**40, ["1.22e19"], ["1.2e19"]),
    ],
)
def test_the_tolerance_suits_the_answer(answer, right, not_right):
    question = Question("", answer)
    accepted = [text for text in right + not_right if mark(question, text).outcome == "right"]
    assert accepted == right


def test_the_digits_asked_for_are_always_enough():
    tails = 10 ** np.random.default_rng(1).uniform(-11, -0.3, 400)
    for answer in [*tails, *(1 - tails), *(1 / tails)]:
        question = Question("", answer)
        count = int(instruction(question).split()[3])
        typed = f"{answer:.{count}{'f' if 'decimal' in instruction(question) else 'g'}}"
        assert mark(question, typed).outcome == "right", answer
        assert mark(question, answer_text(question)).outcome == "right", answer


def test_an_own_tolerance_replaces_the_default():
    question = Question("", 0.5, tolerance=0.05)
    assert [mark(question, text).outcome for text in ("0.55", "0.56")] == ["right", "close"]
    assert instruction(question) == "Give at least 2 decimal places."


def test_near_misses_are_explained():
    question = Question("", 0.99987654, mistakes={"First.": 0.75, "Second.": 0.7501})
    assert mark(question, "0.9999").outcome == "close"
    assert "6 decimal places" in mark(question, "0.9999").message
    assert "% sign" in mark(question, "99.9877").message
    assert mark(question, "0.000123").message == COMPLEMENT
    assert mark(question, "3/4").message == "First.\n\nOr: Second."


def test_a_mistake_near_one_is_named_with_the_digits_asked_for():
    assert mark(Question("", 0.7451, mistakes={"Summed.": 0.99651}), "0.997").message == "Summed."
    assert mark(Question("", 0.9991, mistakes={"Summed.": 0.99651}), "0.997").outcome == "wrong"


def test_slips_that_any_question_invites():
    rate = Question("", 2.5, unit="per year")
    assert mark(rate, "0.4").message == marking.RECIPROCAL
    assert mark(rate, "-2.5").message == marking.WRONG_SIGN
    assert mark(rate, "250").message == marking.POWER_OF_TEN
    assert "Months and years" in mark(rate, "30").message
    assert "Hours and years" in mark(rate, "2.854e-4").message
    assert [mark(Question("", 2.5, unit="MW"), x).outcome for x in ("0.4", "30")] == ["wrong"] * 2
    assert mark(Question("", 25), "250").outcome == "wrong"
    chance = Question("", 0.8123, mistakes={"Summed.": 0.93, "Near.": 0.81}, tolerance=1e-4)
    assert mark(chance, "0.07").message == f"{COMPLEMENT}\n\nAnd: Summed."
    assert mark(chance, "0.81").message == f"Near.\n\nOr: {marking.ROUNDED}"


def test_choices():
    question = Question("", "b", choices=["a", "b", "c"], mistakes={"Not a.": "a"})
    verdicts = [mark(question, choice) for choice in ("a", "b", "c", "")]
    assert [one.outcome for one in verdicts] == ["mistake", "right", "wrong", "unreadable"]
    assert verdicts[0].message == "Not a."


@pytest.mark.parametrize(
    ("answer", "options", "words"),
    [
        ("C1", {}, "choices"),
        (None, {}, "finite number"),
        (math.nan, {}, "finite number"),
        (True, {}, "finite number"),
        ("c", {"choices": ["a", "b"]}, "not among"),
        ("a", {"choices": ["a", "a"]}, "different"),
        (1, {"choices": [1, 2]}, "as text"),
        (0.5, {"mistakes": [0.4]}, "Give them like"),
        (0.5, {"mistakes": {0.4: "Swapped."}}, "as text"),
        (0.5, {"more_mistakes": {"Swapped.": "x"}}, "finite number"),
        (0.5, {"tolerance": -1}, "negative"),
        (0.5, {"system": "pipes"}, "not a system"),
        (0.5, {"solution": 3}, "as text"),
        (0.5, {"solution": ["One.", "Two."]}, "as text"),
        (1.5, {"probability": True}, "not a probability"),
    ],
)
def test_a_faulty_question_says_what_to_mend(answer, options, words):
    with pytest.raises(mss.ModelError, match=words):
        Question("Text.", answer, **options)
