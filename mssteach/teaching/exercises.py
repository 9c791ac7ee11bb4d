"""An exercise is a function that takes a `Draw` and returns a `Question`.

`pose` calls it with the draws that belong to one seed.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import TypeAlias

from mssteach import limits
from mssteach.model.checks import ModelError, quoted
from mssteach.teaching.draws import Draw, UnsuitableDraw
from mssteach.teaching.question import Question, too_close

CLASHES_TRIED = 40

Exercise: TypeAlias = Callable[[Draw], Question]


def pose(exercise: Exercise, seed: int | str = 0) -> Question:
    """The question that this seed gets.

    Numbers are drawn again while a mistake cannot be told from the right answer. If that keeps
    happening the mistake is left out, so that no right answer is ever called wrong.
    """
    key, name = seed_text(seed), name_of(exercise)
    tried: list[Question] = []
    for attempt in range(limits.DRAWS):
        try:
            question = exercise(Draw(f"{name}\n{key}\n{attempt}"))
        except UnsuitableDraw:
            continue
        if not isinstance(question, Question):
            raise ModelError(
                f"The exercise {name!r} returned {quoted(question)}. "
                "End it with: return Question(text, answer)."
            )
        if not clashes(question):
            return _with_distinct_mistakes(question)
        tried.append(question)
        if len(tried) == CLASHES_TRIED:
            break
    if not tried:
        raise ModelError(
            f"The exercise {name!r} failed its own draw.require(...) {limits.DRAWS:,} times "
            "running. Loosen the condition, or change the ranges."
        )
    return _with_distinct_mistakes(min(tried, key=lambda question: len(clashes(question))))


def _with_distinct_mistakes(question: Question) -> Question:
    """Its `mistakes` become all those, of both kinds, that can be told from the right answer."""
    every = dict(question.mistakes)
    for why, value in question.more_mistakes.items():
        every.setdefault(why, value)
    kept = {why: value for why, value in every.items() if not too_close(question, value)}
    return replace(question, mistakes=kept, more_mistakes={})


def clashes(question: Question) -> list[str]:
    """The mistakes that cannot be told from the right answer."""
    return [why for why, value in question.mistakes.items() if too_close(question, value)]


def seed_text(seed: object) -> str:
    """A seed as it is hashed. Case, and spaces around it, make no difference.

    >>> seed_text(1234), seed_text(" S1234 ")
    ('1234', 's1234')
    """
    if isinstance(seed, float) and seed.is_integer():
        seed = int(seed)
    if isinstance(seed, Integral) and not isinstance(seed, bool) and abs(int(seed)) < 10**100:
        return str(int(seed))
    if isinstance(seed, str) and seed.strip():
        return seed.strip().lower()
    raise ModelError(
        "The seed must be a whole number or some text, such as your student number: "
        'seed=1234567 or seed="s1234567".'
    )


def name_of(exercise: Exercise) -> str:
    """The function's name, with hyphens for underscores."""
    return str(getattr(exercise, "__name__", "exercise")).replace("_", "-")


def title_of(exercise: Exercise) -> str:
    """The first line of the function's docstring, or else its name."""
    lines = (inspect.getdoc(exercise) or "").splitlines() if inspect.isfunction(exercise) else []
    return lines[0].rstrip(".") if lines else name_of(exercise).replace("-", " ").capitalize()


def exercises_in(namespace: Mapping[str, object]) -> dict[str, Exercise]:
    """A module's own public functions whose one parameter is called `draw`, by name."""
    return {
        name_of(value): value
        for key, value in namespace.items()
        if inspect.isfunction(value)
        and not key.startswith("_")
        and value.__module__ == namespace["__name__"]
        and list(inspect.signature(value).parameters) == ["draw"]
    }
