"""State graphs: nodes shaded by probability, and arrows for the transitions."""

import math
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from mssteach.figures import svg
from mssteach.figures.style import EXACT, SHORT, faint
from mssteach.figures.text import short_number

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Node:
    """A state. One that falls short of the demand is square and dashed, the others round."""

    x: float
    y: float
    label: str
    detail: str = ""  # A second, smaller line.
    probability: float | None = None
    meets: bool = True
    tooltip: str = ""


def state_graph(
    nodes: Mapping[Key, Node],
    edges: Iterable[tuple[Key, Key, str]],
    *,
    radius: float = 24,
    bend: float = 14,
) -> str:
    """The shapes of a graph, for `svg.picture`. Each edge is (from, to, label or "").

    Opposite edges bend apart, as do those that would pass through another node.
    """
    edges = list(edges)
    pairs = {(before, after) for before, after, _ in edges}
    arrows, labels = [], []
    for before, after, label in edges:
        a, b = nodes[before], nodes[after]
        length = math.hypot(b.x - a.x, b.y - a.y)
        across = (b.y - a.y) / length, (a.x - b.x) / length
        offset = bend if (after, before) in pairs else 0
        if len(nodes) <= 40 and any(_between(a, b, other, radius) for other in nodes.values()):
            offset = radius + 0.12 * length
        x, y = (a.x + b.x) / 2 + offset * across[0], (a.y + b.y) / 2 + offset * across[1]
        via = x + offset * across[0], y + offset * across[1]
        colour, thickness = (svg.INK, 1.5) if label else (svg.MUTED, 1)
        arrows.append(svg.arrow(_rim(a, via, radius), _rim(b, via, radius), via, colour, thickness))
        if label:
            # Subscripts hang low, so a label above its arrow needs more room than one below.
            x, y = x + 12 * across[0], y + (15 if across[1] < 0 else 12) * across[1]
            labels.append(svg.text(x, y, label, 13, halo=True))
    return "".join([*arrows, *(node_shape(node, radius) for node in nodes.values()), *labels])


def node_shape(node: Node, radius: float) -> str:
    corner = (node.x - radius, node.y - radius, 2 * radius, 2 * radius)
    rounding, outline, colour = (radius, svg.INK, EXACT) if node.meets else (3, SHORT, SHORT)
    # The square root keeps a probability of 0.01 visible.
    shade = faint(colour, round(0.7 * math.sqrt(node.probability or 0), 3))
    shapes = svg.box(*corner, stroke="none", radius=rounding)
    shapes += svg.box(*corner, fill=shade, stroke=outline, dashed=not node.meets, radius=rounding)
    lines = [(node.label, 0.6 * radius, True), (node.detail, 0.5 * radius, False)]
    heights = (-0.27, 0.35) if node.detail else (0,)
    for (content, size, bold), height in zip(lines, heights, strict=False):
        size = round(min(size, 1.8 * radius / svg.text_width(content or " ", 1)), 1)
        shapes += svg.text(node.x, node.y + height * radius, content, size, bold=bold)
    chance = "" if node.probability is None else f"probability {short_number(node.probability)}"
    tooltip = "; ".join(filter(None, [node.tooltip, chance]))
    return svg.with_tooltip(shapes, tooltip) if tooltip else shapes


def chance_text(probability: float) -> str:
    """A probability short enough for a node.

    >>> [chance_text(p) for p in (0.75783, 3.2e-5, 0)]
    ['0.758', '3×10⁻⁵', '0']
    """
    if 0 < probability < 1e-3:
        return short_number(probability, 1)
    return f"{probability:.3f}" if probability else "0"


def legend(x: float, y: float) -> str:
    """The key to the nodes' shapes and shading, about 470 wide."""
    keys = [
        (0, Node(x + 8, y, ""), "meets the demand"),
        (150, Node(x + 158, y, "", meets=False), "falls short"),
        (255, Node(x + 263, y, "", probability=1), "stronger colour: more likely"),
    ]
    return "".join(
        node_shape(node, 7) + svg.text(x + shift + 21, y, label, 13, anchor="start")
        for shift, node, label in keys
    )


def _rim(node: Node, towards: svg.Point, radius: float) -> svg.Point:
    dx, dy = towards[0] - node.x, towards[1] - node.y
    reach = (radius + 2) / (math.hypot(dx, dy) if node.meets else max(abs(dx), abs(dy)))
    return node.x + reach * dx, node.y + reach * dy


def _between(a: Node, b: Node, other: Node, radius: float) -> bool:
    dx, dy = b.x - a.x, b.y - a.y
    along = ((other.x - a.x) * dx + (other.y - a.y) * dy) / (dx * dx + dy * dy)
    aside = math.hypot(a.x + along * dx - other.x, a.y + along * dy - other.y)
    return 0.05 < along < 0.95 and aside < 0.7 * radius
