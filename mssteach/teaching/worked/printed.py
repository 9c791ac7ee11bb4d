"""A worked solution as a LaTeX document for pdflatex."""

import unicodedata
from collections.abc import Iterator, Sequence

from mssteach.figures.latex import latex_prose
from mssteach.teaching.worked.document import (
    Equations,
    Grid,
    Heading,
    Omission,
    Paragraph,
    Picture,
    Piece,
    inline,
)
from mssteach.teaching.worked.tikz import drawing

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern,amsmath,graphicx,parskip,tikz}
\usepackage[margin=22mm]{geometry}
\allowdisplaybreaks[1]
\sloppy
\renewcommand{\arraystretch}{1.25}
% Centre a table or a picture, and shrink it if it is wider than the page.
\newsavebox{\content}
\newcommand{\fitted}[1]{\sbox{\content}{#1}\begin{center}\ifdim\wd\content>\linewidth
  \resizebox{\linewidth}{!}{\usebox{\content}}\else\usebox{\content}\fi\end{center}\smallskip}"""
_STAND_IN = r"""% What to print for a character that pdflatex does not know.
\newcommand{\standin}[3]{\ifcsname u8:\detokenize{#1}\endcsname\else
  \DeclareUnicodeCharacter{#2}{#3}\fi}"""

_SYMBOLS = {
    sign: "\\" + unicodedata.name(sign).split()[-1].lower().replace("lamda", "lambda")
    for sign in "αβγδεζηθικλμνξπρςστυφχψω"
}
_SYMBOLS |= {sign: _SYMBOLS[sign.lower()].title() for sign in "ΓΔΘΛΞΠΣΦΨΩ"}
_SYMBOLS |= {sign: f"{{}}_{{{digit}}}" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_SYMBOLS |= {sign: f"{{}}^{{{plain}}}" for sign, plain in zip("⁰⁴⁵⁶⁷⁸⁹⁻", "0456789-", strict=True)}
_SYMBOLS |= {"−": "-", "ο": "o", "∞": r"\infty", "≤": r"\le", "≥": r"\ge"}


def as_latex(pieces: Sequence[Piece]) -> str:
    """A whole document, from its class to its end."""
    body = "\n\n".join(map(_render, pieces)).replace("\n\n\\begin{align*}", "\n\\begin{align*}")
    stand_ins = list(_stand_ins(body))
    preamble = [_PREAMBLE, *([_STAND_IN, *stand_ins] if stand_ins else [])]
    return "\n".join([*preamble, r"\begin{document}", "", body, "", r"\end{document}", ""])


def _render(piece: Piece) -> str:
    match piece:
        case Heading(words, depth):
            return f"\\{'sub' * depth}section*{{{_text(words)}}}"
        case Paragraph(words):
            return _text(words)
        case Omission(words):
            return rf"\emph{{Abridged.}} {_text(words)}"
        case Equations(lines):
            return "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}"
        case Grid(header, rows, has_side):
            head, *body = (" & ".join(map(_text, cells)) + r" \\" for cells in (header, *rows))
            columns = ("l|" if has_side else "l") + "l" * len(header[1:])
            start = r"\fitted{\begin{tabular}{" + columns + "}"
            rules = [r"\hline", head, r"\hline", *body, r"\hline"]
            return "\n".join([start, *rules, r"\end{tabular}}"])
        case Picture(subject, _):
            if picture := drawing(subject):
                return rf"\fitted{{{picture}}}"
            return _render(Omission("The block diagram is too large for the page."))


def _text(words: str) -> str:
    return inline(words, latex_prose, lambda formula: f"${formula}$")


def _stand_ins(body: str) -> Iterator[str]:
    """Greek becomes symbols. An unknown letter loses its accents, or shows as its code point."""
    for sign in sorted({sign for sign in body if not sign.isascii()}):
        code, bare = f"{ord(sign):04X}", unicodedata.normalize("NFKD", sign)[0]
        shown = bare if bare.isascii() and bare.isalnum() else f"[U+{code}]"
        if sign in _SYMBOLS:
            shown = rf"\ensuremath{{{_SYMBOLS[sign]}}}"
        yield rf"\standin{{{sign}}}{{{code}}}{{{shown}}}"
