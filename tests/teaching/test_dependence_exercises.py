"""Lesson 14's exercises accept what the lesson's own formulas give, to three digits."""

import pytest

from mssteach.teaching.bank import find_exercise
from mssteach.teaching.exercises import pose
from mssteach.teaching.marking import mark
from tests.lessons.numbers_14 import pumps, same_day, stops
from tests.teaching.test_wrong_answers import Noting

BY_HAND = {
    "shock-stops": lambda failure, repair, beta: [stops(2, beta, None, failure, repair)],
    "crew-at-each-station": lambda n, *rates: [1 - (1 - pumps(2, 0, 1, *rates)[-1]) ** n],
    "proof-test-interval": lambda failure, target: [24 * target / failure],
    "two-tested-valves": lambda failure, months: [
        (failure * months / 12) ** 2 / 3,
        same_day(2, failure * months / 12),
    ],
    "third-tested-valve": lambda beta, failure, months: [
        beta * failure * months / 24,
        same_day(3, failure * months / 12, beta),
    ],
}


@pytest.mark.parametrize("name", BY_HAND)
def test_the_exact_answer_and_the_rule_of_thumb_are_both_right(name):
    def noted(draw):
        draws.append(Noting(draw))
        return find_exercise(name)(draws[-1])

    draws = []
    for seed in range(40):
        question = pose(noted, seed)
        for value in BY_HAND[name](*draws[-1].drawn):
            assert mark(question, f"{value:.3g}").outcome == "right", question.text
