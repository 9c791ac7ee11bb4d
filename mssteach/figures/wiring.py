"""Boxes, and the ways to join them. Wires enter and leave each drawing at half its height."""

import math
from collections.abc import Sequence

from mssteach.figures import svg
from mssteach.figures.marks import Marks
from mssteach.figures.style import EXACT, faint
from mssteach.figures.svg import Drawing
from mssteach.figures.text import shorten

LEAD = 16  # The length of the wire beside a box.
LINE = 15  # The height of a line of small text.


def labelled_box(
    name: str, detail: str, fill: str = faint(EXACT), stroke: str = svg.INK, dashed: bool = False
) -> Drawing:
    label = shorten(name, 22)
    width = max(svg.text_width(label, 15), svg.text_width(detail, 12), 44) + 16
    shapes = svg.box(0, 0, width, 42, fill=fill, stroke=stroke, dashed=dashed)
    shapes += svg.text(width / 2, 13 if detail else 21, label, bold=bool(detail))
    return Drawing(width, 42, svg.with_tooltip(shapes + svg.text(width / 2, 30, detail, 12), name))


def row(parts: Sequence[Drawing]) -> Drawing:
    height, x, shapes = max(part.height for part in parts), 0.0, list[str]()
    for part in parts:
        if shapes:
            shapes.append(svg.wire([(x, height / 2), (x + LEAD, height / 2)]))
            x += LEAD
        shapes.append(part.at(x, (height - part.height) / 2))
        x += part.width
    return Drawing(x, height, "".join(shapes))


def stack(parts: Sequence[Drawing], label: str, waiting: int = 0) -> Drawing:
    """Branches between two rails, with a badge that says how their levels are joined.

    The last `waiting` of them have dashed wires.
    """
    rail = max(part.width for part in parts) + 2 * LEAD
    height = sum(part.height + 10 for part in parts) - 10
    top, middle, shapes = 0.0, height / 2, []
    for i, part in enumerate(parts):
        x, y, waits = (rail - part.width) / 2, top + part.height / 2, i >= len(parts) - waiting
        shapes.append(svg.wire([(0, middle), (0, y), (x, y)], dashed=waits))
        shapes.append(svg.wire([(x + part.width, y), (rail, y), (rail, middle)], dashed=waits))
        shapes.append(part.at(x, top))
        top += part.height + 10
    return _with_badge(Drawing(rail, height, "".join(shapes)), label)


def tray(parts: Sequence[Drawing], label: str) -> Drawing:
    """Parts too many for one row or stack, side by side in a frame."""
    across, down = max(part.width for part in parts) + 6, max(part.height for part in parts) + 6
    columns = min(len(parts), max(1, round(math.sqrt(1.2 * len(parts) * down / across))))
    width, height = columns * across + 22, math.ceil(len(parts) / columns) * down + 6
    shapes = [svg.box(0, 0, width, height, radius=8)]
    shapes += [
        part.at(6 + i % columns * across, 6 + i // columns * down) for i, part in enumerate(parts)
    ]
    return _with_badge(Drawing(width, height, "".join(shapes)), label)


def marked(inner: Drawing, marks: Marks) -> Drawing:
    """A box with its marks: one on a tab above it, and the others in small text below."""
    if not any(marks):
        return inner
    tab = svg.text_width(marks.above, 12) + 8
    width = max(inner.width, tab, *(svg.text_width(line, 12) for line in marks.below))
    margin = LINE * max(len(marks.below), 1)
    shapes = _centred(inner, width, margin)
    if marks.above:
        shapes += svg.box((width - tab) / 2, margin - LINE, tab, LINE, fill=svg.INK)
        y = margin - LINE / 2
        shapes += svg.text(width / 2, y, marks.above, 12, bold=True, colour=svg.PAPER)
    for i, line in enumerate(marks.below):
        shapes += svg.text(width / 2, margin + inner.height + (i + 0.6) * LINE, line, 12)
    return Drawing(width, inner.height + 2 * margin, shapes)


def with_role(inner: Drawing, role: str, dashed: bool) -> Drawing:
    """A word on the wire that leads to a box."""
    lead, y = 38, inner.height / 2
    shapes = svg.wire([(0, y), (lead, y)], dashed=dashed)
    shapes += svg.text(lead - 5, y - 9, role, 12, anchor="end")
    return Drawing(inner.width + lead, inner.height, shapes + inner.at(lead, 0))


def framed(inner: Drawing, caption: Sequence[str], *, wired: bool = True) -> Drawing:
    """A frame with the caption at its head. Further lines stand at its foot."""
    if not caption:
        return inner
    head, *foot = caption
    width = max(inner.width, *(svg.text_width(line, 13) for line in caption)) + 16
    margin = LINE * max(len(foot), 1) + 8
    height = inner.height + 2 * margin
    shapes = [
        svg.box(0, 0, width, height, fill=faint(svg.MUTED, 0.08), stroke=svg.MUTED, radius=10),
        svg.text(8, 12, head, 13, anchor="start", bold=True),
        *(
            svg.text(8, height - 11 - LINE * i, line, 12, anchor="start")
            for i, line in enumerate(foot[::-1])
        ),
        _centred(inner, width, margin) if wired else inner.at(8, margin),
    ]
    return Drawing(width, height, "".join(shapes))


def _centred(inner: Drawing, width: float, top: float) -> str:
    x, y = (width - inner.width) / 2, top + inner.height / 2
    wires = svg.wire([(0, y), (x, y)]) + svg.wire([(width - x, y), (width, y)])
    return wires + inner.at(x, top)


def _with_badge(inner: Drawing, label: str) -> Drawing:
    width, x, y = max(24, svg.text_width(label, 13) + 14), inner.width - 12, inner.height / 2
    badge = svg.box(x, y - 12, width, 24, radius=12)
    badge += svg.text(x + width / 2, y, label, 13, bold=True)
    return Drawing(x + width, inner.height, inner.shapes + badge)
