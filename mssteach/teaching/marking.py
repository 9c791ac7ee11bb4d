"""Read what a student typed, and say what it is: right, a known mistake, close or wrong."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from mssteach.teaching.question import Question, instruction, is_count, margin, reach, too_close

LONGEST_ANSWER = 100
COMPLEMENT = "That is the probability of the opposite event. Read again which one is asked for."
RECIPROCAL = (
    "That is the reciprocal of the answer. A rate is 1 over a mean time: which is asked for?"
)
WRONG_SIGN = "Check the sign: the size is right."
ROUNDED = "You rounded too far. Keep more digits."
POWER_OF_TEN = (
    "The digits are right, but not the power of ten. Check the decimal point and the unit."
)
OTHER_TIME_UNIT = "**{} mixed.** The answer is out by the factor {}. Check the unit asked for."

_TIME_UNITS = {12: "Months and years", 24: "Hours and days", 365: "Days and years"}
_TIME_UNITS |= {8760: "Hours and years"}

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
    value, answer = values[0], question.answer
    rounded = any(round(answer, places) == value for places in range(2, 16)) and value != 0
    if named := [why for why, target in question.mistakes.items() if meets(target)]:
        is_opposite = bool(question.probability) and meets(1 - answer)
        causes = [COMPLEMENT] * is_opposite + named + [ROUNDED] * rounded
        return Verdict("mistake", "\n\nOr: ".join(causes))
    if question.probability and not 0 <= value <= 1:
        advice = "A probability lies between 0 and 1. If you mean a percentage, add the % sign."
        return Verdict("wrong", advice)
    if not is_count(question) and (rounded or abs(value - answer) <= 4 * margin(question, answer)):
        advice = f"If your method is right, keep more digits as you work. {instruction(question)}"
        return Verdict("close", advice.strip())
    for why, target in _slips_of_any_question(question):
        if meets(target) and not too_close(question, target):
            return Verdict("mistake", why)
    return Verdict("wrong", "")


def _slips_of_any_question(question: Question) -> Iterator[tuple[str, float]]:
    """What to say, and the number that earns it. The likeliest come first."""
    answer = question.answer
    if question.probability:
        yield COMPLEMENT, 1 - answer
        for why, value in question.mistakes.items():
            yield f"{COMPLEMENT}\n\nAnd: {why}", 1 - value
    if is_count(question) or abs(answer) < 1e-300:
        return
    yield WRONG_SIGN, -answer
    if re.search("hour|day|month|year", question.unit):
        yield RECIPROCAL, 1 / answer
        for factor, units in _TIME_UNITS.items():
            for value in (answer * factor, answer / factor):
                yield OTHER_TIME_UNIT.format(units, factor), value
    for power in (1, -1, 2, -2, 3, -3):
        yield POWER_OF_TEN, answer * 10.0**power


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
