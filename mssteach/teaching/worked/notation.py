"""Symbols, numbers and line breaks: how a worked solution writes its formulas."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mssteach.figures.latex import ends, latex_text, term
from mssteach.figures.text import latex_number
from mssteach.structures.ugf import UGF

DIGITS = 6
LINE_WIDTH = 80  # In the widths of a digit: what fits across an A4 page.
TERMS_SHOWN = 16

_SCRIPT = re.compile(r"(?:[_^]\{(?:[^{}]|\{[^{}]*\})*\}){1,2}")


@dataclass(frozen=True)
class Part:
    """A component or a subsystem whose UGF is known, with the symbols that stand for it.

    A component has `letter` p and a probability for each state; a subsystem has P and one for
    each term. `levels` go with those probabilities. The whole system has no `tag`.
    """

    name: str
    tag: str
    letter: str
    levels: Sequence[float]
    ugf: UGF

    def symbol(self, index: int | str) -> str:
        return f"{self.letter}_{{{index}}}" + (f"^{{{latex_text(self.tag)}}}" if self.tag else "")

    @property
    def function(self) -> str:
        """The name of its UGF. A component held at one level is a single power of z."""
        if not self.letter:
            return term("1", self.levels[0])
        letter = "u" if self.letter == "p" else "U"
        return f"{letter}_{{{latex_text(self.tag)}}}(z)" if self.tag else f"{letter}(z)"


def figure(value: float, digits: int = DIGITS) -> str:
    """A number in a formula. Rounding twice keeps a tie from tipping with the machine.

    >>> figure(0.123456789), figure(0.99999998), figure(1 - 1e-16)
    ('0.123457', '0.99999998', '1')
    """
    value = float(f"{value:.{max(digits, 11)}g}")
    while value < 1 and f"{value:.{digits}g}" == "1":
        digits += 1
    return latex_number(value + 0.0, digits)


def some(count: int, write: Callable[[int], str], most: int = TERMS_SHOWN) -> list[str]:
    """The terms of a sum, with dots in the place of the middle of a long one."""
    return [r"\cdots" if i is None else write(i) for i in ends(count, most)]


def ugf_terms(ugf: UGF) -> list[str]:
    most = TERMS_SHOWN if len(ugf.levels) <= TERMS_SHOWN else TERMS_SHOWN // 2
    return some(len(ugf.levels), lambda i: term(figure(ugf.probabilities[i]), ugf.levels[i]), most)


def added(terms: Sequence[str]) -> str:
    """
    >>> added(["a", "-b", "c"]), added([])
    ('a - b + c', '0')
    """
    return " ".join(_signed(terms))


def equation(left: str, *sides: Sequence[str]) -> list[str]:
    r"""`left = side = side`, each side a sum of terms, broken into lines that fit a page.

    >>> equation("a", ["b", "-c"], ["1"])
    ['a &= b - c = 1']
    """
    room = LINE_WIDTH - max(width(left), 8)
    lines, used = [f"{left} &"], 0.0
    previous = ""
    for side in sides:
        whole = "= " + added(side)
        if whole == previous:
            continue
        if previous and used + width(whole) > room:
            lines, used = [*lines, "&"], 0
        first, *others = _signed(side)
        lines[-1] += (" = " if used else "= ") + first
        used += width("=" + first)
        for piece in others:
            if used + width(piece) > room:
                lines, used = [*lines, r"&\quad"], 2
            lines[-1] += " " + piece
            used += width(piece)
        previous = whole
    return lines


def width(formula: str) -> float:
    """Roughly how many digits would be as wide as the typeset formula."""

    def length(text: str) -> int:
        return len(re.sub(r"[{}\s]", "", re.sub(r"\\[a-zA-Z]+", "x", text)))

    formula = re.sub(r"\\(text|left|right|[,;])", "", formula).replace(r"\quad", "xx")
    scripts = [max(map(length, re.split("[_^]", both))) for both in _SCRIPT.findall(formula)]
    rest = _SCRIPT.sub("", formula)
    operators = len(re.findall(r"[-+=]|\\times|\\otimes|\\cdot", rest))
    return length(rest) + 0.85 * sum(scripts) + 1.3 * operators


def listed(names: Sequence[str], most: int = 5) -> str:
    """
    >>> listed(["a", "b", "c"]), listed(list("abcdefgh"))
    ('a, b and c', 'a, b, c and 5 more')
    """
    if len(names) > most:
        names = [*names[:3], f"{len(names) - 3:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _signed(terms: Sequence[str]) -> list[str]:
    first, *others = terms or ["0"]
    return [first, *(f"- {one[1:]}" if one[0] == "-" else f"+ {one}" for one in others)]
