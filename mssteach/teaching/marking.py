"""Read what a student typed, and say what it is: right, a known mistake, close or wrong."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from mssteach.teaching.question import Question, instruction, is_count, margin, reach, too_close

LONGEST_ANSWER = 100
COMPLEMENT = "That is the probability of the opposite event. Read again which one is asked for."

Outcome = Literal["right", "mistake", "close", "wrong", "unreadable"]

_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_POWER = re.compile(r"(?:[x×*·]|^)10(?:\^|\*\*)[({]?([+-]?[0-9]+)[)}]?")
_DECIMAL = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([,.'])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?")


@dataclass(frozen=True)
class Verdict:
    """The outcome, and what to tell the student about it in Markdown."""

    outcome: Outcome
    message: str


def mark(question: Question, given: str) -> Verdict:
    """Judge a typed number, or one of the question's choices.

    >>> question = Question("Find A.", 0.75, mistakes={"You added the levels.": 0.9})
    >>> [mark(question, given).outcome for given in ("3/4", "0,9", "0.745", "1 %", "A")]
    ['right', 'mistake', 'close', 'wrong', 'unreadable']
    """
    if question.choices:
        return _mark_choice(question, given)
    values = readings(given, question.unit)
    if not values:
        return Verdict("unreadable", "Type one number, like 0.75 or 0,75 or 3/4 or 75% or 7.5e-1.")
    if not is_count(question) and "," not in given and given.count(".") == 1:
        values = values[:1]  # 1.234 is what it seems, unless a count is asked for.

    def meets(target: float) -> bool:
        return any(abs(value - target) <= reach(question, target) for value in values)

    if meets(question.answer):
        return Verdict("right", "")
    if named := [why for why, value in question.mistakes.items() if meets(value)]:
        return Verdict("mistake", "\n\nOr: ".join(named))
    value, answer = values[0], question.answer
    if question.probability and not 0 <= value <= 1:
        advice = "A probability lies between 0 and 1. If you mean a percentage, add the % sign."
        return Verdict("wrong", advice)
    rounded = any(round(answer, places) == value for places in range(2, 16)) and value != 0
    if not is_count(question) and (rounded or abs(value - answer) <= 4 * margin(question, answer)):
        advice = f"If your method is right, keep more digits as you work. {instruction(question)}"
        return Verdict("close", advice.strip())
    if question.probability and meets(1 - answer) and not too_close(question, 1 - answer):
        return Verdict("mistake", COMPLEMENT)
    return Verdict("wrong", "")


def _mark_choice(question: Question, given: str) -> Verdict:
    if given not in question.choices:
        return Verdict("unreadable", "Choose one of the answers first.")
    if given == question.answer:
        return Verdict("right", "")
    named = [why for why, choice in question.mistakes.items() if choice == given]
    return Verdict("mistake" if named else "wrong", "\n\n".join(named))


def readings(given: str, unit: str = "") -> list[float]:
    """The numbers that the text may mean, likeliest first. Nothing is evaluated as code.

    >>> [readings(text) for text in ("0,75", "3/4", "75 %", "2.5×10⁻⁷", "2,304", "half")]
    [[0.75], [0.75], [0.75], [2.5e-07], [2.304, 2304.0], []]
    """
    if len(given) > LONGEST_ANSWER or re.search(r"[0-9]\s+[0-9]+\s*/|[0-9]\s*[¼-¾⅐-⅞]", given):
        return []  # Without its space, 1 1/2 would be taken for 11/2.
    text = _plain(given).removesuffix(_plain(unit))
    scale = 100 if text.endswith("%") else 1
    above, slash, below = text.removesuffix("%").partition("/")
    divisors = _numbers(below) if slash else [1.0]
    values = [top / bottom / scale for top in _numbers(above) for bottom in divisors if bottom]
    return [value for value in values if math.isfinite(value)]


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text)).lower()
    return "".join(text.split()).translate(str.maketrans("−–⁄’", "--/'"))


def _numbers(text: str) -> list[float]:
    text = _POWER.sub(lambda power: f"{'' if power.start() else '1'}e{power[1]}", text)
    values = [float(text.replace(",", "."))] if _DECIMAL.fullmatch(text) else []
    if grouped := _GROUPED.fullmatch(text):
        values.append(float(text.replace(grouped[1], "").replace(",", ".")))
    return values
