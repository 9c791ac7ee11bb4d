"""State diagrams and block diagrams in TikZ, for the LaTeX form of a worked solution."""

import math
from collections import Counter
from collections.abc import Iterator

from mssteach.figures.latex import latex_level, latex_prose
from mssteach.figures.text import shorten
from mssteach.model.blocks import Block, Rule, System
from mssteach.model.component import Component
from mssteach.model.network import Network
from mssteach.teaching.worked.chains import rate_name
from mssteach.teaching.worked.notation import figure

BOXES_DRAWN = 24
DEPTH_DRAWN = 8


def drawing(system: System) -> str:
    """A `tikzpicture`, or nothing for a block that would not fit on a page."""
    if isinstance(system, Component):
        lines = _states(system)
    elif isinstance(system.phi, Network) and system.places <= BOXES_DRAWN:
        lines = _network(system, system.phi)
    elif system.places <= BOXES_DRAWN and system.depth <= DEPTH_DRAWN:
        lines = _blocks(system, 0, 0)
    else:
        return ""
    start = r"\begin{tikzpicture}[>=latex, font=\small]"
    return "\n".join([start, *lines, r"\end{tikzpicture}"])


def _states(component: Component) -> Iterator[str]:
    """The states in a row, with repairs arching over it and failures under it."""
    for s, level in enumerate(component.levels):
        label = rf"{s}\\[-1pt]\scriptsize $g = {latex_level(level)}$"
        style = "draw, rounded corners=8pt, align=center, minimum size=11mm"
        yield rf"\node[{style}] (s{s}) at ({3.4 * s:.1f}, 0) {{{label}}};"
    for (i, j), rate in component.transitions:
        bend = 20 if abs(i - j) == 1 else 42
        value = f" = {figure(rate)}" if len(component.transitions) <= 14 else ""
        label = f"node[auto, inner sep=2pt] {{${rate_name((i, j))}{value}$}}"
        yield rf"\draw[->] (s{i}) to[bend left={bend}] {label} (s{j});"


def _network(block: Block, rule: Network) -> Iterator[str]:
    """The nodes on an ellipse, from the source on the left to the sink on the right."""
    links, own = rule.split(block.blocks)
    angles = {rule.source: math.pi, rule.sink: 0.0}
    inner = [node for link in rule.links for node in link[:2] if node not in angles]
    for side, first in ((1, 0), (-1, 1)):
        nodes = list(dict.fromkeys(inner))[first::2]
        angles |= {n: side * math.pi * (1 - i / (len(nodes) + 1)) for i, n in enumerate(nodes, 1)}
    radius, numbers = 3 + 0.3 * len(angles), {node: i for i, node in enumerate(angles)}
    for node, angle in angles.items():
        place = f"({radius * math.cos(angle):.2f}, {0.4 * radius * math.sin(angle):.2f})"
        label = latex_prose(shorten(node, 14) + (f": {_name(own[node])}" if node in own else ""))
        yield rf"\node[draw, rounded corners=6pt] (n{numbers[node]}) at {place} {{{label}}};"
    drawn: Counter[frozenset[str]] = Counter()
    for (start, end, two_way), part in links:
        twins, forward = drawn[frozenset((start, end))], numbers[start] < numbers[end]
        drawn[frozenset((start, end))] += 1
        bend = min(22 * ((twins + 1) // 2), 88) * (-1) ** (twins + forward)
        box = f"node[draw, fill=white, pos=0.45] {{{latex_prose(_name(part))}}}"
        path = f"(n{numbers[start]}) to[bend left={bend}] {box} (n{numbers[end]})"
        yield rf"\draw[{'<->' if two_way else '->'}] {path};"


def _size(system: System) -> tuple[float, float]:
    """The width and the height, in centimetres, with the wires at both ends."""
    if isinstance(system, Component) or isinstance(system.phi, Network):
        return 1.2 + 0.19 * len(_name(system)), 0.9
    widths, heights = zip(*map(_size, system.blocks), strict=True)
    if system.kind == "series":
        return sum(widths), max(heights)
    return max(widths) + 0.6 + _junction_width(system), sum(heights)


def _name(system: System) -> str:
    return shorten(system.name if isinstance(system, Component) else repr(system), 24)


def _junction(block: Block) -> str:
    """What is written where the branches meet. A plain junction adds the levels."""
    if block.kind == "structure":
        return shorten(block.phi.label, 20) if isinstance(block.phi, Rule) else "function"
    return {"parallel": "", "best_of": "best"}.get(block.kind, f"{block.k} of {len(block.blocks)}")


def _junction_width(block: Block) -> float:
    return 0.19 * len(_junction(block)) + 0.6 * bool(_junction(block))


def _blocks(system: System, x: float, y: float) -> Iterator[str]:
    """Draw from the point where the wire comes in."""
    width, height = _size(system)
    if isinstance(system, Component) or isinstance(system.phi, Network):
        yield _wire((x, y), (x + width, y))
        yield _box(x + width / 2, y, _name(system), "minimum height=6mm")
    elif system.kind == "series":
        for block in system.blocks:
            yield from _blocks(block, x, y)
            x += _size(block)[0]
    else:
        left, right, top = x + 0.3, x + width - 0.3 - _junction_width(system), y + height / 2
        for block in system.blocks:
            inner_width, inner_height = _size(block)
            row = top - inner_height / 2
            yield _wire((x, y), (left, y), (left, row))
            yield from _blocks(block, left, row)
            yield _wire((left + inner_width, row), (right, row), (right, y), (x + width, y))
            top -= inner_height
        if label := _junction(system):
            yield _box((right + x + width) / 2, y, label, "rounded corners=6pt")


def _wire(*points: tuple[float, float]) -> str:
    return r"\draw " + " -- ".join(f"({x:.2f}, {y:.2f})" for x, y in points) + ";"


def _box(x: float, y: float, label: str, style: str) -> str:
    return rf"\node[draw, fill=white, {style}] at ({x:.2f}, {y:.2f}) {{{latex_prose(label)}}};"
