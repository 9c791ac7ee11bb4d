"""One question with its numbers filled in, and how near to its answer is near enough."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from numbers import Integral, Real
from typing import Any, Protocol, runtime_checkable

from mssteach.figures.text import short_number
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import ModelError, is_list, number, quoted

RELATIVE_TOLERANCE = 0.005  # Just enough for three significant digits.
TAIL_TOLERANCE = 0.01  # Of the smaller of p and 1 - p, so that 0.999 is not 0.9999.
WIDEST_PROBABILITY_TOLERANCE = 0.002
LARGEST_EXACT_COUNT = 10**7


@runtime_checkable
class Working(Protocol):
    """A worked solution that writes itself, as `explain` returns."""

    def to_html(self) -> str: ...


@dataclass(frozen=True, repr=False)
class Question:
    """What an exercise returns. All text is Markdown, with formulas between dollar signs.

    `answer` is a number, or one of `choices`. An int must be met exactly, and a float from 0
    to 1 without a `unit` is a probability unless `probability=False`. `tolerance` overrides the
    allowed absolute error. `mistakes` maps what to tell the student to the wrong answer that
    earns it. `more_mistakes` are alike, but never make the numbers be drawn again, so adding one
    changes nobody's question. The structure, levels and rates of `system` are shown under the text.

    >>> Question("Two units in parallel are each up with probability 0.99. Find A.", 0.9999)
    <Question: Two units in parallel are each up with probability 0.99. Find A.>
    """

    text: str
    answer: Any
    _: KW_ONLY
    system: "System | None" = None
    choices: Sequence[str] = ()
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    hints: Sequence[str] = ()
    solution: str | Working = ""
    unit: str = ""
    probability: bool | None = None
    tolerance: float | None = None
    more_mistakes: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        _texts([self.text, self.unit], "text and unit")
        if not isinstance(self.solution, Working):
            _texts([self.solution], "solution")
        if self.system is not None:
            checked_system(self.system, "Question")
        fields = vars(self)
        fields.update(hints=_texts(self.hints, "hints"), choices=_texts(self.choices, "choices"))
        if self.choices and not 2 <= len(set(self.choices)) == len(self.choices) <= 26:
            raise ModelError(
                f"Question: the choices are {quoted(self.choices)}. "
                "Give from 2 to 26, all different."
            )
        fields["answer"] = self._checked(self.answer, "the answer")
        for name in ("mistakes", "more_mistakes"):
            fields[name] = self._checked_mistakes(fields[name])
        if self.tolerance is not None:
            fields["tolerance"] = number(self.tolerance, "Question: the tolerance")
        in_range = not self.choices and -1e-12 <= self.answer <= 1 + 1e-12
        if self.probability is None:
            fields["probability"] = in_range and isinstance(self.answer, float) and not self.unit
        elif self.probability and not in_range:
            raise ModelError(
                f"Question: the answer {quoted(self.answer)} is not a probability. "
                "Give one from 0 to 1, or leave out probability=True."
            )

    def _checked_mistakes(self, given: Any) -> dict[str, str | float]:
        if not isinstance(given, Mapping):
            raise ModelError(
                f"Question: the mistakes are {quoted(given)}. Give them like "
                "{'You added the two levels.': 3.5}."
            )
        _texts(list(given), "names of the mistakes")
        return {why: self._checked(one, f"the mistake {quoted(why)}") for why, one in given.items()}

    def _checked(self, value: Any, what: str) -> str | float:
        if self.choices:
            if not isinstance(value, str) or value not in self.choices:
                raise ModelError(
                    f"Question: {what} is {quoted(value)}, which is not among the choices "
                    f"{quoted(self.choices)}. Spell it exactly as it is there."
                )
            return value
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not is_number or not abs(value) < 1e300:
            raise ModelError(
                f"Question: {what} is {quoted(value)}. Give one finite number, or give text "
                "together with choices=[...]."
            )
        return int(value) if isinstance(value, Integral) else float(value)

    def __repr__(self) -> str:
        return f"<Question: {' '.join(self.text.split())[:80]}>"


def is_count(question: Question) -> bool:
    """Whether the answer is a whole number that must be met exactly."""
    whole = isinstance(question.answer, int) and abs(question.answer) < LARGEST_EXACT_COUNT
    return whole and not question.probability and not question.tolerance


def margin(question: Question, value: float) -> float:
    """The tolerance that this question would give to an answer of this value."""
    if question.tolerance is not None:
        allowed = question.tolerance
    elif is_count(question) and value == round(value):
        return 0.0
    elif question.probability and 0 <= value <= 1 + 1e-12:
        allowed = min(TAIL_TOLERANCE * min(value, abs(1 - value)), WIDEST_PROBABILITY_TOLERANCE)
    else:
        allowed = RELATIVE_TOLERANCE * abs(value)
    return allowed + 1e-12 * abs(value)  # The answer has rounding error of its own.


def reach(question: Question, value: float) -> float:
    """How far from `value`, the answer or a mistake, a student's number may be.

    A mistake near 1 is still known by its first digits, if the answer needs no more than those.
    """
    if not question.probability or value < 0.5:
        return margin(question, value)
    return max(margin(question, value), min(margin(question, question.answer), 0.0005))


def too_close(question: Question, value: str | float) -> bool:
    """Whether a student's number could count both as `value` and as the right answer."""
    if isinstance(value, str):
        return bool(value == question.answer)
    both = reach(question, value) + reach(question, question.answer)
    return bool(abs(value - question.answer) <= both)


def decimal_places(question: Question) -> int:
    """So many that rounding uses at most half of the margin, if there is one."""
    allowed = margin(question, question.answer)
    return max(0, math.ceil(-math.log10(allowed) - 1e-6)) if allowed else 0


def instruction(question: Question) -> str:
    """What form the answer should take."""
    if question.choices:
        return "Choose one."
    if is_count(question):
        return "Give a whole number."
    near_one = question.probability and 0.9 < question.answer < 1 - 1e-12
    if near_one or question.tolerance:
        places = decimal_places(question)
        return f"Give at least {places} decimal place{'s' * (places != 1)}." if places else ""
    return "" if question.tolerance == 0 else "Give at least 3 significant digits."


def answer_text(question: Question, value: str | float | None = None) -> str:
    """The answer, or another value, with enough digits to be told from its neighbours."""
    value = question.answer if value is None else value
    if isinstance(value, str):
        return value
    allowed = margin(question, value)
    digits = math.ceil(math.log10(abs(value) / allowed)) + 1 if allowed and value else 12
    return f"{short_number(value, min(max(digits, 4), 12))} {question.unit}".strip()


def _texts(given: Any, what: str) -> tuple[str, ...]:
    items = tuple(given) if is_list(given) else (given,)
    for item in items:
        if not isinstance(item, str):
            raise ModelError(f"Question: give the {what} as text, not {quoted(item)}.")
    return items
