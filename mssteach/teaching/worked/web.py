"""A worked solution as HTML and as Markdown."""

import base64
import re
from collections.abc import Callable, Sequence

from mssteach.figures.diagrams import component_picture, system_picture
from mssteach.figures.pages import with_named_headers
from mssteach.figures.tables import cell_html
from mssteach.figures.text import html_text, typeset_html_text
from mssteach.model.component import Component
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


def as_html(pieces: Sequence[Piece], *, inline_pictures: bool = True) -> str:
    r"""A fragment with its formulas between \( \) and \[ \].

    A notebook that is not trusted drops inline SVG, but still shows it as an image.
    """

    def text(words: str) -> str:
        return inline(words, typeset_html_text, lambda formula: rf"\({html_text(formula)}\)")

    def row(cells: Sequence[str], headers: int) -> str:
        style = "text-align:left;padding:0.15em 0.7em;white-space:nowrap"
        shaded = f"{style};background-color:rgba(128,128,128,0.15)"
        parts = [cell_html("th", text(cell), shaded) for cell in cells[:headers]]
        parts += [cell_html("td", text(cell), style) for cell in cells[headers:]]
        return f"<tr>{''.join(parts)}</tr>"

    def wide(content: str) -> str:
        return f'<div tabindex="0" style="overflow:auto hidden;padding:2px 0">{content}</div>'

    def render(piece: Piece) -> str:
        match piece:
            case Heading(words, depth):
                return f"<h{depth + 2}>{text(words)}</h{depth + 2}>"
            case Paragraph(words):
                return f"<p>{text(words)}</p>"
            case Omission(words):
                return f"<p><em>Abridged.</em> {text(words)}</p>"
            case Equations():
                return wide(rf"\[{html_text(piece.aligned)}\]")
            case Grid(header, rows, has_side):
                head, body = row(header, len(header)), "".join(row(one, has_side) for one in rows)
                table = f"<thead>{head}</thead><tbody>{body}</tbody>"
                return wide(f'<table class="mss-table">{with_named_headers(table)}</table>')
            case Picture() if inline_pictures:
                return wide(f'<div class="mathjax_ignore tex2jax_ignore">{_svg(piece)}</div>')
            case Picture(_, description):
                alt = inline(description, html_text, str)
                return wide(f'<img src="{_address(piece)}" alt="{alt}" style="max-width:100%">')

    return '<div class="mss-solution">\n' + "\n".join(map(render, pieces)) + "\n</div>"


def as_markdown(pieces: Sequence[Piece]) -> str:
    """Markdown with formulas between dollar signs. The pictures' data comes last."""
    pictures: list[str] = []

    def text(words: str) -> str:
        return inline(words, _markdown_text, lambda formula: f"${formula}$")

    def row(cells: Sequence[str], write: Callable[[str], str] = text) -> str:
        return "| " + " | ".join(map(write, cells)) + " |"

    def render(piece: Piece) -> str:
        match piece:
            case Heading(words, depth):
                return f"{'#' * (depth + 1)} {text(words)}"
            case Paragraph(words):
                return text(words)
            case Omission(words):
                return f"*Abridged.* {text(words)}"
            case Equations():
                return f"$$\n{piece.aligned}\n$$"
            case Grid(header, rows):
                return "\n".join([row(header), row(["---"] * len(header), str), *map(row, rows)])
            case Picture(_, description):
                pictures.append(f"[picture {len(pictures) + 1}]: {_address(piece)}")
                return f"![{text(description)}][picture {len(pictures)}]"

    return "\n\n".join([*map(render, pieces), *pictures]) + "\n"


def _markdown_text(text: str) -> str:
    """Text that stays text in Markdown, whichever formula delimiters its reader knows."""

    def escape(found: re.Match[str]) -> str:
        entity = f"&#{ord(found[0][-1])};"
        return f"<span>{entity}</span>" if found[0] in "$\\" else entity

    return re.sub(r"[`*_\[\]<>|~&$\\]|(?<!\w)#|^[-+]", escape, text)


def _svg(picture: Picture) -> str:
    subject = picture.subject
    return component_picture(subject) if isinstance(subject, Component) else system_picture(subject)


def _address(picture: Picture) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(_svg(picture).encode()).decode()
