"""A small table that shows itself in a notebook, in a panel and as plain text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral

from mssteach.figures.text import short_number, typeset_html_text

Cell = str | float | None


def cell_html(tag: str, content: str, style: str) -> str:
    """A `td` or a `th`. An empty cell heads nothing, so it is always a `td`."""
    tag = tag if content.strip() else "td"
    return f'<{tag} style="{style}">{content}</{tag}>'


@dataclass(frozen=True, repr=False)
class Table:
    """Text cells stay text, numbers get `digits` significant digits, and None is a dash.

    >>> Table(["index", "printed", "computed"], [["A", 0.7586, 0.758587207]])
    index  printed  computed
    A       0.7586  0.758587
    """

    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    digits: int = 6
    summary: str = ""

    def folded(self, summary: str) -> "Table":
        """The table behind one line of text, which a click opens."""
        return replace(self, summary=summary)

    def html(self) -> str:
        def line(tag: str, cells: Sequence[Cell]) -> str:
            parts = (
                cell_html(
                    tag,
                    typeset_html_text(self._text(cell)),
                    f"text-align:{'left' if left else 'right'}",
                )
                for cell, left in zip(cells, lefts, strict=True)
            )
            return f"<tr>{''.join(parts)}</tr>"

        lefts = self._text_columns()
        caption = f"<caption>{typeset_html_text(self.caption)}</caption>" if self.caption else ""
        head, body = line("th", self.header), "".join(line("td", row) for row in self.rows)
        table = (
            f'<table class="mss-table">{caption}<thead>{head}</thead><tbody>{body}</tbody></table>'
        )
        summary = f"<summary>{typeset_html_text(self.summary)}</summary>"
        return f"<details>{summary}{table}</details>" if self.summary else table

    _repr_html_ = html

    def __repr__(self) -> str:
        lines = [[self._text(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        sides = ["<" if left else ">" for left in self._text_columns()]
        template = "  ".join(f"{{:{a}{b}}}" for a, b in zip(sides, widths, strict=True))
        padded = [template.format(*line).rstrip() for line in lines]
        return "\n".join([self.caption, *padded] if self.caption else padded)

    def _text(self, cell: Cell) -> str:
        if cell is None or isinstance(cell, str):
            return "–" if cell is None else cell
        return f"{cell:,}" if isinstance(cell, Integral) else short_number(cell, self.digits)

    def _text_columns(self) -> list[bool]:
        columns = range(len(self.header))
        return [all(isinstance(row[i], str) for row in self.rows) for i in columns]
