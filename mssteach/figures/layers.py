"""A state graph in columns, whose arrows go round every state and caption."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from mssteach.figures import svg
from mssteach.figures.graphs import Key, Node, node_shape

RADIUS = 22
CAPTION = 15  # The height of the line of text above a state.
ROW = 2 * RADIUS + CAPTION + 7
_REACH = RADIUS + 2


def layered_graph(
    nodes: Mapping[Key, Node], captions: Mapping[Key, str], edges: Iterable[tuple[Key, Key]]
) -> str:
    """The shapes of a graph whose edges join different columns. Opposite edges share a line.

    A line keeps to the room between the columns, and crosses one only between its states.
    """
    edges = list(edges)
    directed, columns = set(edges), defaultdict(list)
    for node in nodes.values():
        columns[node.x].append(node.y)
    pairs = dict.fromkeys((a, b) if nodes[a].x < nodes[b].x else (b, a) for a, b in edges)
    routes = {(a, b): _route(nodes[a], nodes[b], columns) for a, b in pairs}
    for end, neighbour in (0, 1), (-1, -2):  # The lines on one side of a state fan out.
        meeting = defaultdict(list)
        for route in sorted(routes.values(), key=lambda route: route[neighbour][1]):
            meeting[route[end]].append(route)
        for (x, y), group in meeting.items():
            for place, route in enumerate(group):
                route[end] = x, y + min(9, 26 / len(group)) * (place - (len(group) - 1) / 2)
    shapes = []
    for (a, b), route in routes.items():
        shapes.append(svg.wire(route, svg.MUTED, 1))
        for edge, tip, behind in ((a, b), route[-1], route[-2]), ((b, a), route[0], route[1]):
            if edge in directed:
                shapes.append(_head(tip, behind))
    for key, node in nodes.items():
        size = round(min(12, 2 * _REACH / svg.text_width(captions[key], 1)), 1)
        caption = svg.text(node.x, node.y - RADIUS - CAPTION / 2, captions[key], size)
        shapes += [node_shape(node, RADIUS), caption]
    return "".join(shapes)


def _route(a: Node, b: Node, columns: Mapping[float, Sequence[float]]) -> list[svg.Point]:
    crossed = sorted(x for x in columns if a.x < x < b.x)
    points = [(a.x + _REACH, a.y)]
    for x in crossed:
        straight = a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x)
        y = _lane(columns[x], straight, margin=min(4 * len(crossed), 12))
        points += [(x - _REACH, y), (x + _REACH, y)]
    return [*points, (b.x - _REACH, b.y)]


def _lane(heights: Sequence[float], wanted: float, margin: float) -> float:
    """The free height nearest to the one wanted, in a column with states at these heights."""
    lanes = []
    for upper, lower in pairwise([-math.inf, *sorted(heights), math.inf]):
        top, bottom = upper + RADIUS + margin, lower - RADIUS - CAPTION - margin
        lanes.append(min(max(wanted, top), bottom) if top < bottom else (top + bottom) / 2)
    return min(lanes, key=lambda lane: abs(lane - wanted))


def _head(tip: svg.Point, behind: svg.Point) -> str:
    share = 6 / math.dist(tip, behind)
    start = tip[0] + share * (behind[0] - tip[0]), tip[1] + share * (behind[1] - tip[1])
    return svg.arrow(start, tip, colour=svg.MUTED, thickness=1)
