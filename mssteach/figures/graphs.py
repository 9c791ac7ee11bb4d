"""State graphs: nodes shaded by probability, and arrows for the transitions."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeVar

import numpy as np

from mssteach.figures import svg
from mssteach.figures.style import EXACT, SHORT, faint
from mssteach.figures.text import short_number
from mssteach.model.checks import Array

Key = TypeVar("Key", bound=Hashable)

_BEZIER = np.array([[(1 - t) ** 2, 2 * t * (1 - t), t**2] for t in np.linspace(0, 1, 61)])
_GRID = np.array(list(product(np.linspace(-1, 1, 7), repeat=2)))
_PLACES = np.array([30, 26, 34, 22, 38, 18, 42, 14, 46])  # Along a curve, from its middle outwards.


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
    darkest: float = 1  # The probability that gets the strongest shade.


def state_graph(
    nodes: Mapping[Key, Node],
    edges: Iterable[tuple[Key, Key, str]],
    *,
    radius: float = 24,
    bend: float = 14,
) -> str:
    """The shapes of a graph, for `svg.picture`. Each edge is (from, to, label or "").

    Opposite edges bend apart, as do those that would pass through another node. A label slides
    along its arrow to where the others leave it most room.
    """
    edges = list(edges)
    pairs = {(before, after) for before, after, _ in edges}
    arrows, curves = [], []
    for before, after, label in edges:
        a, b = nodes[before], nodes[after]
        length = math.hypot(b.x - a.x, b.y - a.y)
        pull = 2 * bend if (after, before) in pairs else 0
        if len(nodes) <= 40 and any(_between(a, b, other, radius) for other in nodes.values()):
            pull = 1.3 * radius + 0.24 * length
        share = pull / length
        via = (a.x + b.x) / 2 + share * (b.y - a.y), (a.y + b.y) / 2 + share * (a.x - b.x)
        start, end = _rim(a, via, radius), _rim(b, via, radius)
        arrows.append(svg.arrow(start, end, via, *((svg.INK, 1.5) if label else (svg.MUTED, 1))))
        if label:
            curves.append((label, _BEZIER @ np.array([start, via, end])))
    states = [node_shape(node, radius) for node in nodes.values()]
    return "".join([*arrows, *states, *_labels(curves, nodes.values(), radius)])


def _labels(
    curves: Sequence[tuple[str, Array]], nodes: Iterable[Node], radius: float
) -> Iterator[str]:
    """Each label beside its curve, at the first place with 2 px to spare, or else the freest."""
    # A state may have a caption under it.
    states = [(node.x, node.y + 9) + _GRID * (radius, radius + 9) for node in nodes if curves]
    taken = np.concatenate([np.empty((0, 2)), *states, *(curve for _, curve in curves)])
    for label, curve in curves:
        half = np.array([svg.text_width(label, 13) / 2, 7])
        tangents = curve[_PLACES + 1] - curve[_PLACES - 1]
        normals = tangents[:, ::-1] * (1, -1) / np.hypot(*tangents.T)[:, None]
        shifts = normals * (np.abs(normals) @ half + 4)[:, None]
        places = np.concatenate([curve[_PLACES] + shifts, curve[_PLACES] - shifts])
        clear = np.maximum(*(np.abs(taken[:, i] - places[:, i, None]) - half[i] for i in (0, 1)))
        x, y = places[np.argmax(np.minimum(clear.min(axis=1), 2))]
        taken = np.concatenate([taken, (x, y) + _GRID * half])
        yield svg.text(x, y, label, 13, halo=True)


def node_shape(node: Node, radius: float) -> str:
    corner = (node.x - radius, node.y - radius, 2 * radius, 2 * radius)
    rounding, outline, colour = (radius, svg.INK, EXACT) if node.meets else (3, SHORT, SHORT)
    # The square root keeps a probability of 0.01 visible.
    shade = faint(colour, round(0.7 * math.sqrt((node.probability or 0) / node.darkest), 3))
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
