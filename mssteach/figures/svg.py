"""The few SVG shapes that diagrams are made of. They follow the notebook's theme in a panel."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from unicodedata import east_asian_width

from mssteach.figures.style import PASSIVE
from mssteach.figures.text import html_text

INK = "var(--jp-ui-font-color1,#222)"
PAPER = "var(--jp-layout-color0,#fff)"
MUTED = PASSIVE
Point = tuple[float, float]


@dataclass(frozen=True)
class Drawing:
    """Shapes, with the size of the area from (0, 0) that they fill."""

    width: float
    height: float
    shapes: str

    def at(self, x: float, y: float) -> str:
        return f'<g transform="translate({x:.1f},{y:.1f})">{self.shapes}</g>'

    def svg(self, description: str) -> str:
        return picture(self.width, self.height, [self.shapes], description)


def picture(width: float, height: float, shapes: Iterable[str], description: str) -> str:
    """A whole SVG document. `description` is read aloud by screen readers."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" '
        f'width="{width:.0f}" height="{height:.0f}" role="img" '
        f'aria-label="{html_text(description)}" font-family="Helvetica,Arial,sans-serif">'
        f'<rect width="100%" height="100%" rx="6" style="fill:{PAPER}"/>{"".join(shapes)}</svg>'
    )


def description(document: str) -> str:
    """What a picture says to a screen reader, still escaped, for the `alt` of an image of it."""
    found = re.search(r'<svg\b[^>]* aria-label="([^"]*)"', document)
    return found[1] if found else ""


def text(
    x: float,
    y: float,
    content: str,
    size: float = 14,
    *,
    anchor: str = "middle",
    bold: bool = False,
    colour: str = INK,
    halo: bool = False,
) -> str:
    """Plain text, centred on the height `y`. A halo keeps it legible across lines."""
    style = f"fill:{colour}" + (";font-weight:bold" if bold else "")
    if halo:
        style += f";stroke:{PAPER};stroke-width:4;paint-order:stroke"
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:g}" '
        f'text-anchor="{anchor}" style="{style}">{html_text(content)}</text>'
    )


def text_width(content: str, size: float = 14) -> float:
    """About how wide the text comes out."""
    wide = sum(east_asian_width(letter) in "WF" or letter in "MWmw" for letter in content)
    return size * (0.58 * len(content) + 0.4 * wide)


def box(
    x: float,
    y: float,
    width: float,
    height: float,
    *,
    fill: str = PAPER,
    stroke: str = INK,
    dashed: bool = False,
    radius: float = 4,
    thickness: float = 1.5,
) -> str:
    """A rectangle from its top left corner; a large radius makes a circle or a pill."""
    return (
        f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" rx="{radius:g}" '
        f'style="fill:{fill};{_stroke(stroke, thickness, dashed)}"/>'
    )


def wire(
    points: Sequence[Point], colour: str = INK, thickness: float = 1.5, dashed: bool = False
) -> str:
    """Straight lines through the points."""
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" style="fill:none;{_stroke(colour, thickness, dashed)}"/>'


def arrow(
    start: Point,
    end: Point,
    via: Point | None = None,
    colour: str = INK,
    thickness: float = 1.5,
    dashed: bool = False,
) -> str:
    """An arrow, bent towards `via` if that is given."""
    (x0, y0), (x2, y2) = start, end
    x1, y1 = via or start
    angle, size = math.atan2(y2 - y1, x2 - x1), 5 + 2.5 * thickness
    corners = [
        (x2 - size * math.cos(a), y2 - size * math.sin(a)) for a in (angle - 0.4, angle + 0.4)
    ]
    head = " ".join(f"{x:.1f},{y:.1f}" for x, y in [end, *corners])
    tip = f"{x2 - 0.7 * size * math.cos(angle):.1f},{y2 - 0.7 * size * math.sin(angle):.1f}"
    return (
        f'<path d="M{x0:.1f},{y0:.1f} Q{x1:.1f},{y1:.1f} {tip}" '
        f'style="fill:none;{_stroke(colour, thickness, dashed)}"/>'
        f'<polygon points="{head}" style="fill:{colour}"/>'
    )


def with_tooltip(shapes: str, tooltip: str) -> str:
    return f"<g><title>{html_text(tooltip)}</title>{shapes}</g>"


def _stroke(colour: str, thickness: float, dashed: bool) -> str:
    return f"stroke:{colour};stroke-width:{thickness:g}" + (
        ";stroke-dasharray:5 3" if dashed else ""
    )
