"""A network drawn as a graph: nodes in columns from source to sink, and a box on each link."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from statistics import fmean

import numpy as np

from mssteach.figures import svg
from mssteach.figures.style import EXACT, faint
from mssteach.figures.text import short_number, shorten
from mssteach.model.blocks import Block, System
from mssteach.model.component import Component
from mssteach.model.flow import Link, usable
from mssteach.model.network import Network

LINKS_DRAWN = 120
ROUTE_NOTE = "The level is that of the widest single route."
ROW, BOX_HEIGHT, NODE_HEIGHT, GAP = 68, 38, 26, 34


def network_description(block: Block) -> str:
    rule = block.phi
    assert isinstance(rule, Network)
    count = len(rule.links)
    return f"A network of {count:,} link{'s' * (count > 1)} from {rule.source} to {rule.sink}"


def network_drawing(
    block: Block, draw: Callable[[System], svg.Drawing | None], note: str = ""
) -> svg.Drawing:
    """A part that `draw` leaves out gets a plain box. A link that no flow can use is dashed."""
    rule = block.phi
    assert isinstance(rule, Network)
    if len(rule.links) > LINKS_DRAWN:
        note = f"A network of {len(rule.links):,} links is too large to draw."
        return svg.Drawing(520, 40, svg.text(260, 20, note))
    links, limited = rule.split(block.blocks)
    parts: dict[Hashable, System] = {i: part for i, (_, part) in enumerate(links)}
    parts.update(limited.items())
    own = {item: face for item, part in parts.items() if (face := draw(part))}
    labels: dict[Hashable, Sequence[str]] = {i: _label(part) for i, (_, part) in enumerate(links)}
    labels |= {node: [shorten(node, 14)] for link in rule.links for node in link[:2]}
    labels |= {node: [shorten(node, 14), *_label(part)] for node, part in limited.items()}
    widths = {item: 14 + max(map(svg.text_width, lines)) for item, lines in labels.items()}
    for item, face in own.items():
        widths[item] = (
            max(face.width, svg.text_width(labels[item][0])) + 16 if item in limited else face.width
        )
    heights: dict[Hashable, float] = {
        item: (NODE_HEIGHT, BOX_HEIGHT, 56)[len(lines) - 1] for item, lines in labels.items()
    }
    heights |= {item: face.height + NODE_HEIGHT * (item in limited) for item, face in own.items()}
    columns, routes = _layout(rule, heights)
    least = min(max(heights.values()), 64)
    margins = defaultdict(
        lambda: least / 2 + 8, {i: max(h, least) / 2 + 8 for i, h in heights.items()}
    )
    top = min(y - margins[item] for column in columns for item, y in column.items())
    places, right = dict[Hashable, svg.Point](), 8.0 - GAP
    for column in columns:
        width = max([widths.get(item, 0) for item in column], default=0)
        places |= {item: (right + GAP + width / 2, y - top) for item, y in column.items()}
        right += GAP + width
    shapes, live = [], _live(rule, block)
    for link, route, used in zip(rule.links, routes, live, strict=True):
        shapes.append(_wire(link, route, places, widths, heights, dashed=not used))
    for item, lines in labels.items():
        (x, y), width = places[item], max(widths[item], NODE_HEIGHT)
        if isinstance(item, int):
            corner = x - width / 2, y - heights[item] / 2
            if item in own:
                card = svg.box(
                    *corner,
                    width,
                    heights[item],
                    stroke=svg.MUTED,
                    dashed=not live[item],
                    radius=10,
                )
                shapes.append(card * (heights[item] > BOX_HEIGHT) + own[item].at(*corner))
                continue
            shape = svg.box(*corner, width, BOX_HEIGHT, dashed=not live[item])
            shape += svg.text(x, y - 8, lines[0], bold=True) + svg.text(x, y + 9, lines[1], 12)
            tooltip = repr(block.blocks[item]) + ("" if live[item] else ": no flow can use it")
        else:
            tooltip = {rule.source: "source ", rule.sink: "sink "}.get(str(item), "") + str(item)
            outline = (x - width / 2, y - heights[item] / 2, width, heights[item])
            shape = svg.box(*outline, radius=13, thickness=1.5 if tooltip == item else 3)
            shape += svg.box(*outline, radius=13, fill=faint(EXACT), stroke="none")
            shape += svg.text(x, y - (heights[item] / 2 - 11) * (item in limited), lines[0])
            if item in own:
                shape += own[item].at(x - own[item].width / 2, y - own[item].height / 2 + 8)
            elif item in limited:
                shape += svg.text(x, y, lines[1], bold=True) + svg.text(x, y + 17, lines[2], 12)
                tooltip += f": {limited[str(item)]!r}"
        shapes.append(svg.with_tooltip(shape, tooltip))
    height = max(y + margins[item] for item, (_, y) in places.items())
    for line in filter(None, [ROUTE_NOTE * (not rule.flow), note]):
        shapes.append(svg.text(8, height + 6, line, 12, anchor="start"))
        right, height = max(right, svg.text_width(line, 12)), height + 18
    return svg.Drawing(right + 12, height, "".join(shapes))


def _live(rule: Network, block: Block) -> list[bool]:
    """Which links point a useful way and lead to no dead end."""
    kept = {part.name for part in (block.simplified or block).components}
    links = zip(usable(rule.source, rule.sink, rule.links), block.blocks, strict=False)
    return [way is not None and part.components[0].name in kept for way, part in links]


def _label(system: System) -> tuple[str, str]:
    if not isinstance(system, Component):
        return shorten(repr(system), 24), f"{len(system.components):,} components"
    levels = [short_number(level) for level in system.levels]
    shown = levels if len(levels) <= 4 else [levels[0], "…", levels[-1]]
    return shorten(system.name, 20), shorten(f"{', '.join(shown)} {system.unit}".strip(), 24)


def _ranks(rule: Network) -> dict[str, int]:
    """Each node's number of links from the source, except that the sink comes last."""
    neighbours = defaultdict(list)
    for start, end, _ in rule.links:
        neighbours[start].append(end)
        neighbours[end].append(start)
    ranks = {rule.sink: 0}
    for root in (rule.source, *neighbours):
        if root not in ranks:
            ranks[root], waiting = int(root != rule.source), [root]
            for node in waiting:
                found = dict.fromkeys(far for far in neighbours[node] if far not in ranks)
                ranks |= dict.fromkeys(found, ranks[node] + 1)
                waiting += found
    return ranks | {rule.sink: max(ranks.values()) + 1}


def _layout(
    rule: Network, sizes: Mapping[Hashable, float]
) -> tuple[list[dict[Hashable, float]], list[list[Hashable]]]:
    """The height of each item in each column, and the items that each link passes in turn.

    Nodes stand in the even columns. A link's box, known by the link's number, stands in the
    next column, or between its two nodes if they are neighbours in one column.
    """
    ranks = _ranks(rule)
    wanted: list[dict[Hashable, list[Hashable]]] = [{} for _ in range(2 * ranks[rule.sink] + 1)]
    routes: list[list[Hashable]] = []
    for node, rank in ranks.items():
        wanted[2 * rank][node] = []
    for number, (start, end, _) in enumerate(rule.links):
        left, right = sorted([start, end], key=ranks.__getitem__)
        first, last = 2 * ranks[left], 2 * ranks[right]
        route = [left, number, *((number, column) for column in range(first + 2, last)), right]
        for step in range(1, len(route) if first < last else 0):
            wanted[first + step].setdefault(route[step], []).append(route[step - 1])
        routes.append(route if left == start else route[::-1])
    heights: dict[Hashable, float] = {}
    columns = []
    for position, feeders in enumerate(wanted):
        wishes = {item: fmean([heights[x] for x in fed] or [0]) for item, fed in feeders.items()}
        order = sorted(wishes, key=wishes.__getitem__)
        for number, (start, end, _) in enumerate(rule.links):
            if 2 * ranks[start] == 2 * ranks[end] == position:
                upper, lower = sorted([order.index(start), order.index(end)])
                if lower == upper + 1:
                    order.insert(lower, number)
                    wishes[number] = (wishes[start] + wishes[end]) / 2
                else:
                    wanted[position + 1][number] = [start, end]
        columns.append(_spread({item: wishes[item] for item in order}, sizes))
        heights |= columns[-1]
    # Now that both ends of each link have their places, pull what lies between them straight.
    for route in routes:
        for before, item, after in zip(route, route[1:], route[2:], strict=False):
            heights[item] = (heights[before] + heights[after]) / 2
    for position in range(1, len(columns), 2):
        order = sorted(columns[position], key=heights.__getitem__)
        columns[position] = _spread({item: heights[item] for item in order}, sizes)
    return columns, routes


def _spread(
    wishes: Mapping[Hashable, float], sizes: Mapping[Hashable, float]
) -> dict[Hashable, float]:
    """The heights nearest to those wished for that keep the items in order, a row apart."""
    if not wishes:
        return {}
    needs = np.array([sizes.get(item, 0) for item in wishes])
    needs = np.where(needs < ROW, ROW, needs + 24)
    rows = needs.cumsum() - needs / 2 - needs[0] / 2
    from scipy.optimize import isotonic_regression  # Slow to load, and only networks need it.

    heights = isotonic_regression(np.array(list(wishes.values())) - rows).x + rows
    return dict(zip(wishes, heights.tolist(), strict=True))


def _wire(
    link: Link,
    route: Sequence[Hashable],
    places: Mapping[Hashable, svg.Point],
    widths: Mapping[Hashable, float],
    heights: Mapping[Hashable, float],
    dashed: bool,
) -> str:
    """The line of one link, with an arrowhead at each node to which it can carry flow."""
    points = []
    for before, item, after in zip(route, route[1:], route[2:], strict=False):
        (x, y), reach = places[item], widths.get(item, 0) / 2
        sides = (np.sign(places[other][0] - x) for other in (before, after))
        points += [(x + side * reach, y) for side in sides]

    def rim(node: Hashable, towards: svg.Point) -> svg.Point:
        (x, y), half_width = places[node], max(widths[node], NODE_HEIGHT) / 2
        dx, dy = towards[0] - x, towards[1] - y
        across, up = abs(dx) / (half_width + 3), abs(dy) / (heights[node] / 2 + 3)
        scale = math.hypot(across, up) if heights[node] == NODE_HEIGHT else max(across, up)
        return x + dx / scale, y + dy / scale

    colour = svg.MUTED if dashed else svg.INK
    start, end = rim(route[0], points[0]), rim(route[-1], points[-1])
    shapes = svg.wire(points if link.two_way else [start, *points], colour, dashed=dashed)
    for tail, head in [(points[-1], end), (points[0], start)][: 1 + link.two_way]:
        shapes += svg.arrow(tail, head, colour=colour, dashed=dashed)
    return shapes
