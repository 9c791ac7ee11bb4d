"""What every exercise of the course must do, whatever the seed."""

import re
from collections import Counter
from decimal import Decimal
from functools import cache

import pytest

from mssteach.figures.pages import typeset
from mssteach.publish.sheet import key_html, pose_problems
from mssteach.teaching.bank import lesson_exercises, lesson_numbers
from mssteach.teaching.exercises import clashes, pose
from mssteach.teaching.marking import mark
from mssteach.teaching.question import answer_text, instruction
from mssteach.teaching.question_html import markdown_html

SEEDS = [*range(24), "s1234567"]

each_lesson = pytest.mark.parametrize("number", lesson_numbers(), ids="lesson_{}".format)


@cache
def posed(number):
    """For each exercise, each seed's question as the author wrote it and as it is asked."""

    def both(exercise, seed):
        written = []

        def recorded(draw):
            written.append(exercise(draw))
            return written[-1]

        recorded.__name__ = exercise.__name__
        asked = pose(recorded, seed)
        return written[-1], asked

    exercises = lesson_exercises(number)
    return {name: [both(one, seed) for seed in SEEDS] for name, one in exercises.items()}


def questions(number):
    return [(name, asked) for name, pairs in posed(number).items() for _, asked in pairs]


def as_told(question, value):
    """The value rounded as the question's instruction allows."""
    if question.choices:
        return value
    if places := re.search(r"(\d+) decimal place", instruction(question)):
        return f"{value:.{places[1]}f}"
    return f"{value:.3g}" if "3 significant" in instruction(question) else repr(value)


@each_lesson
def test_a_lesson_has_two_complete_exercises(number):
    assert len(lesson_exercises(number)) >= 2
    for name, exercise in lesson_exercises(number).items():
        assert exercise.__doc__, f"{name} needs a docstring for its title"
    for name, question in questions(number):
        assert question.text and question.hints and question.solution, name
        assert question.mistakes, f"{name} names no mistake"


@each_lesson
def test_the_right_answer_is_accepted_however_it_is_written(number):
    for name, question in questions(number):
        forms = [str(question.answer), as_told(question, question.answer), answer_text(question)]
        if not question.choices:
            forms.append(forms[1].replace(".", ","))
        if question.probability:
            forms.append(f"{Decimal(forms[1]) * 100} %")
        for form in forms:
            assert mark(question, form).outcome == "right", (name, question.answer, form)


@each_lesson
def test_each_mistake_is_named_and_told_from_the_right_answer(number):
    for name, pairs in posed(number).items():
        for written, asked in pairs:
            assert not clashes(written), f"{name}: in every draw a mistake is too near the answer"
            for why, value in asked.mistakes.items():
                forms = [str(value), answer_text(asked, value)]
                if asked.probability and min(value, asked.answer) >= 0.1:
                    forms.append(as_told(asked, value))
                for form in forms:
                    verdict = mark(asked, form)
                    assert verdict.outcome == "mistake" and why in verdict.message, (name, form)


@each_lesson
def test_a_seed_always_gives_one_question_and_seeds_differ(number):
    def content(question):
        return question.text, question.system and question.system.components, question.choices

    for name, exercise in lesson_exercises(number).items():
        variants = [content(asked) for _, asked in posed(number)[name]]
        assert content(pose(exercise, SEEDS[0])) == variants[0], name
        assert len(set(variants)) >= 4, f"{name} hardly changes with the seed"


@each_lesson
def test_every_formula_is_typeset(number):
    problems = pose_problems(list(lesson_exercises(number).values()), SEEDS[:2])
    hints = [hint for one in problems for hint in one.variants["0"].hints]
    page = key_html("Key", problems) + typeset(markdown_html("\n\n".join(hints)))
    assert re.findall(r".{0,30}[$\\].{0,30}", page) == []


def test_names_are_unique_across_the_course():
    names = Counter(name for number in lesson_numbers() for name in lesson_exercises(number))
    assert [name for name, count in names.items() if count > 1] == []
