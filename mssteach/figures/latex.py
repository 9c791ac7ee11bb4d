"""Formulas that both MathJax and pdflatex can read, with users' text kept as text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from mssteach.figures.text import latex_number
from mssteach.model.checks import Array
from mssteach.structures.ugf import UGF

TERMS_SHOWN = 8
TERMS_A_LINE = 5

# Typesetters disagree about commands inside \text, so these stand between its runs.
_IN_FORMULA = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{"\\": r"{\backslash}", "^": r"{\wedge}", "~": r"{\sim}", "|": r"{\vert}"},
    **{"<": "{<}", ">": "{>}", "`": r"{\prime}", "*": r"{\ast}"},
}
_IN_PROSE = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"[": "{[}", "]": "{]}", "-": "-{}", "`": r"\textasciigrave{}", "<": "<{}", ">": ">{}"},
}
_SPECIAL = re.compile(f"([{re.escape(''.join(_IN_FORMULA))}])")


def latex_text(text: str) -> str:
    r"""Text that stays text inside a formula.

    >>> print(latex_text("pump#1"))
    \text{pump}\#\text{1}
    """
    runs = _SPECIAL.split(_printable(text))
    return "".join(_IN_FORMULA.get(run) or rf"\text{{{run}}}" for run in runs if run)


def latex_prose(text: str) -> str:
    r"""Text that stays text in a LaTeX document, outside formulas.

    >>> print(latex_prose("50% of pump_1"))
    50\% of pump\_1
    """
    return "".join(_IN_PROSE.get(sign, sign) for sign in _printable(text))


def latex_level(level: float) -> str:
    """A level with enough digits to tell it from its neighbours: 1.5, 1234.5678 or 0.333333."""
    level = float(f"{level:.13g}")
    return latex_number(level, 12 if float(f"{level:.12g}") == level else 6)


def term(coefficient: str, level: float) -> str:
    """One term of a UGF."""
    return rf"{coefficient}\,z^{{{latex_level(level)}}}"


def written_out(ugf: UGF, number: Callable[[float], str] = "{:.4g}".format) -> str:
    """All the terms of a small UGF at one time, as a sum."""
    terms = zip(ugf.probabilities, ugf.levels, strict=True)
    return " + ".join(term(number(probability), level) for probability, level in terms)


def ends(count: int, most: int) -> list[int | None]:
    """Which of `count` items to show. None stands for those left out in the middle.

    >>> ends(3, 4), ends(100, 4)
    ([0, 1, 2], [0, None, 98, 99])
    """
    if count <= most:
        return list(range(count))
    return [*range((most - 1) // 2), None, *range(count - most // 2, count)]


def polynomial(ugf: UGF) -> str:
    r"""The UGF as a formula, without dollar signs. At many times it shows the first and last.

    >>> print(polynomial(UGF(np.array([0, 1.5]), np.array([0.1, 0.9]))))
    U(z) = 0.1\,z^{0} + 0.9\,z^{1.5}
    """
    rows = ugf.probabilities.reshape(-1, len(ugf.levels))
    if len(rows) == 0:
        return r"U(z, t)\text{ at no time: the list of times is empty}"
    if ugf.probabilities.ndim == 1:
        terms = _terms(ugf, rows[0])
        if len(terms) <= TERMS_A_LINE:
            return "U(z) = " + " + ".join(terms)
        return aligned([_equation("U(z)", terms)])
    lines = []
    for row in ends(len(rows), 3):
        if row is None:
            lines.append(rf"&\;\;\vdots\quad\text{{{len(rows) - 2:,} more times}}")
        else:
            when = f"t_{{{row}}}" if ugf.t is None else latex_number(np.ravel(ugf.t)[row], 6)
            lines.append(_equation(f"U(z, {when})", _terms(ugf, rows[row])))
    return aligned(lines)


def _terms(ugf: UGF, probabilities: Array) -> list[str]:
    count = len(ugf.levels)
    gap = rf"\cdots\text{{ {count - TERMS_SHOWN + 1:,} more terms }}\cdots"
    shown = ends(count, TERMS_SHOWN) if count > TERMS_SHOWN + 2 else ends(count, count)
    return [
        gap if i is None else term(latex_number(probabilities[i]), ugf.levels[i]) for i in shown
    ]


def _equation(left: str, terms: Sequence[str]) -> str:
    lines = (terms[i : i + TERMS_A_LINE] for i in range(0, len(terms), TERMS_A_LINE))
    return f"{left} &= " + r" \\ &\quad + ".join(" + ".join(line) for line in lines)


def aligned(lines: Iterable[str]) -> str:
    return r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}"


def _printable(text: str) -> str:
    return "".join(s if s.isprintable() else " " for s in unicodedata.normalize("NFC", text))
