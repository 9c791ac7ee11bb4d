import hashlib
import math

import numpy as np
import pytest

import mssteach as mss
from mssteach.teaching.bank import find_exercise, lesson_exercises
from mssteach.teaching.exercises import pose, title_of
from mssteach.teaching.question import Question
from tests.systems import brute_force


def any_count(draw):
    return Question("", draw.integer(0, 999_999))


def test_a_seed_gives_the_same_numbers_everywhere():
    by_hand = int(hashlib.sha256(b"any-count\n1234567\n0\n1").hexdigest(), 16) % 10**6
    for seed in (1234567, "1234567", " 1234567\n", np.int32(1234567), 1234567.0):
        assert pose(any_count, seed).answer == by_hand
    pipes = pose(find_exercise("pipes-availability"), 1234567).system
    assert [(part.levels, list(part.rates.values())) for part in pipes.components] == [
        ((0, 1.2), [120, 5]),
        ((0, 2.4), [80, 14]),
        ((0, 1.8, 6), [60, 6, 90, 15]),
    ]


@pytest.mark.parametrize("seed", [None, "", " ", 1.5, True, [1], math.nan])
def test_a_seed_is_a_whole_number_or_text(seed):
    with pytest.raises(mss.ModelError, match="student number"):
        pose(any_count, seed)


def test_numbers_are_drawn_again_until_they_suit():
    def exercise(draw):
        answer = draw.integer(1, 3)
        draw.require(answer != 3)
        return Question("", answer, mistakes={"One.": 1})

    for seed in range(20):
        question = pose(exercise, seed)
        assert (question.answer, question.mistakes) == (2, {"One.": 1})


def test_a_mistake_that_always_gives_the_right_answer_is_left_out():
    question = pose(lambda draw: Question("", 0.5, mistakes={"Same.": 0.501, "Other.": 0.6}))
    assert question.mistakes == {"Other.": 0.6}


def test_more_mistakes_never_change_the_numbers():
    def exercise(draw):
        return Question("", draw.integer(1, 2), more_mistakes=more)

    more = {}
    before = [pose(exercise, seed).answer for seed in range(20)]
    more = {"One.": 1}
    after = [pose(exercise, seed) for seed in range(20)]
    assert [question.answer for question in after] == before and set(before) == {1, 2}
    assert all(question.mistakes == ({}, more)[question.answer - 1] for question in after)


def test_faulty_exercises_say_what_to_mend():
    with pytest.raises(mss.ModelError, match="Loosen the condition"):
        pose(lambda draw: draw.require(False))
    with pytest.raises(mss.ModelError, match="return Question"):
        pose(lambda draw: None)
    with pytest.raises(mss.ModelError, match="Did you mean 'pipes-output'"):
        find_exercise("pipe output")


def test_titles():
    assert title_of(any_count) == "Any count"
    assert title_of(find_exercise("Pipes_Output")) == "The mean flow"


@pytest.mark.parametrize("seed", range(5))
def test_lesson_03_against_brute_force(seed):
    posed = {name: pose(one, seed) for name, one in lesson_exercises("03").items()}

    def number_after(name, words):
        return float(posed[name].text.split(words)[1].split("$")[0])

    for name, t in [
        ("pipes-availability", 10),
        ("pipes-transient", number_after("pipes-transient", "$t = ")),
    ]:
        chances = brute_force(posed[name].system, t)
        met = sum(p for level, p in chances.items() if level >= number_after(name, "$w = "))
        assert posed[name].answer == pytest.approx(met)
    chances = brute_force(posed["pipes-output"].system, 10)
    assert posed["pipes-output"].answer == pytest.approx(sum(g * p for g, p in chances.items()))
    levels = [float(level) for level in posed["pipes-levels"].answer.split(",")]
    assert levels == list(brute_force(posed["pipes-levels"].system, 10))
    a, b, states = (int(word) for word in posed["pipes-states"].text.split() if word.isdigit())
    assert posed["pipes-states"].answer == 2**a * states**b - 2 * a - states * b
