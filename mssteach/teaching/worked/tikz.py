"""State diagrams and block diagrams in TikZ, for the LaTeX form of a worked solution."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from mssteach.figures.latex import latex_level, latex_prose
from mssteach.figures.marks import (
    Causes,
    branches,
    caption,
    cause_marks,
    is_wrapper,
    lifetime_label,
    marks,
    schedule_label,
)
from mssteach.figures.text import shorten
from mssteach.model.blocks import Block, Rule, System
from mssteach.model.component import Component
from mssteach.model.couplings import Standby
from mssteach.model.lifetimes import Lifetime
from mssteach.model.network import Network
from mssteach.teaching.worked.chains import rate_name
from mssteach.teaching.worked.notation import figure

BOXES_DRAWN = 24
DEPTH_DRAWN = 8
LINE = 0.32  # The height of a line of small text, in centimetres.


def drawing(system: System) -> str:
    """A `tikzpicture`, or nothing for a block that would not fit on a page."""
    causes, inner, captions = cause_marks(system), system, list[str]()
    while isinstance(inner, Block) and is_wrapper(inner):
        captions += caption(inner)
        inner = inner.blocks[0]
    if isinstance(system, Component):
        lines = [*_states(system)]
    elif (
        isinstance(inner, Block) and isinstance(inner.phi, Network) and system.places <= BOXES_DRAWN
    ):
        lines = [*_network(inner, inner.phi, causes)]
        if captions:
            corners = (
                "(current bounding box.south west) rectangle (current bounding box.north east)"
            )
            lines += [
                _caption("north", ", ".join(captions)),
                rf"\draw[gray, rounded corners] {corners};",
            ]
    elif system.places <= BOXES_DRAWN and system.depth <= DEPTH_DRAWN:
        lines = [*_blocks(system, 0, 0, causes)]
    else:
        return ""
    start = r"\begin{tikzpicture}[>=latex, font=\small]"
    return "\n".join([start, *lines, r"\end{tikzpicture}"])


def _states(component: Component) -> Iterator[str]:
    """The states in a row, with repairs arching over it and failures under it."""
    rates, best = component.rates, len(component.levels) - 1
    labels = {}
    for move, rate in rates.items():
        if isinstance(rate, Lifetime):
            labels[move] = latex_prose(lifetime_label(rate, 6))
        else:
            labels[move] = f"${rate_name(move)}{f' = {figure(rate)}' * (len(rates) <= 14)}$"
    labels |= {(s, best): "test" for s in range(best) if component.tests}
    gap = max([3.4, *(1.2 + 0.16 * len(labels[move]) for move, _ in component.lifetimes)])
    for s, level in enumerate(component.levels):
        label = rf"{s}\\[-1pt]\scriptsize $g = {latex_level(level)}$"
        style = "draw, rounded corners=8pt, align=center, minimum size=11mm"
        yield rf"\node[{style}] (s{s}) at ({gap * s:.1f}, 0) {{{label}}};"
    for (i, j), text in labels.items():
        bend = 20 if abs(i - j) == 1 else 42
        yield rf"\draw[->] (s{i}) to[bend left={bend}] node[auto, inner sep=2pt] {{{text}}} (s{j});"
    if component.tests:
        yield _caption("south", f"Failures are hidden: {schedule_label(component.tests, 6)}.")


def _caption(side: str, text: str) -> str:
    """Words above or below all that has been drawn."""
    where = "above" if side == "north" else "below"
    return rf"\node[{where}] at (current bounding box.{side}) {{{latex_prose(text)}}};"


def _network(block: Block, rule: Network, causes: Causes) -> Iterator[str]:
    """The nodes on an ellipse, from the source on the left to the sink on the right."""
    links, own = rule.split(block.blocks)
    angles = {rule.source: math.pi, rule.sink: 0.0}
    inner = [node for link in rule.links for node in link[:2] if node not in angles]
    for side, first in ((1, 0), (-1, 1)):
        nodes = list(dict.fromkeys(inner))[first::2]
        angles |= {n: side * math.pi * (1 - i / (len(nodes) + 1)) for i, n in enumerate(nodes, 1)}
    radius, numbers = 3 + 0.3 * len(angles), {node: i for i, node in enumerate(angles)}
    if any(_notes(part, causes) for part in block.blocks):  # Larger boxes need longer links.
        radius *= 2
    for node, angle in angles.items():
        place = f"({radius * math.cos(angle):.2f}, {0.4 * radius * math.sin(angle):.2f})"
        label = latex_prose(shorten(node, 14) + (f": {_name(own[node])}" if node in own else ""))
        style, label = _with_notes(label, _notes(own[node], causes) if node in own else [])
        yield rf"\node[draw, rounded corners=6pt{style}] (n{numbers[node]}) at {place} {{{label}}};"
    drawn: Counter[frozenset[str]] = Counter()
    for (start, end, two_way), part in links:
        twins, forward = drawn[frozenset((start, end))], numbers[start] < numbers[end]
        drawn[frozenset((start, end))] += 1
        bend = min(22 * ((twins + 1) // 2), 88) * (-1) ** (twins + forward)
        style, label = _with_notes(latex_prose(_name(part)), _notes(part, causes))
        box = f"node[draw, fill=white, pos=0.45{style}] {{{label}}}"
        path = f"(n{numbers[start]}) to[bend left={bend}] {box} (n{numbers[end]})"
        yield rf"\draw[{'<->' if two_way else '->'}] {path};"


def _notes(system: System, causes: Causes) -> list[str]:
    """The small lines in a box that stands for the whole system."""
    above, below = marks([system], causes)
    head = caption(system) if isinstance(system, Block) else []
    rest = [line for line in below if not (head and head[0].startswith(line))]
    return [line for line in (*head, *rest, above) if line]


def _with_notes(label: str, notes: Sequence[str]) -> tuple[str, str]:
    """A node's further style, and its text."""
    small = "".join(rf"\\[-2pt]\scriptsize {latex_prose(note)}" for note in notes)
    return ", align=center" * bool(notes), label + small


def _size(system: System, causes: Causes) -> tuple[float, float]:
    """The width and the height, in centimetres, with the wires at both ends."""
    if isinstance(system, Component) or isinstance(system.phi, Network):
        notes = _notes(system, causes)
        width = max([0.19 * len(_name(system)), *(0.13 * len(note) for note in notes)])
        return 1.2 + width, 0.9 + LINE * len(notes)
    width, height = _inner_size(system, causes)
    if lines := caption(system):
        return max(width, 0.14 * max(map(len, lines))) + 0.6, height + 2 * LINE * len(lines) + 0.4
    return width, height


def _inner_size(block: Block, causes: Causes) -> tuple[float, float]:
    """The same without a coupling's frame."""
    widths, heights = zip(*(_size(part, causes) for part in branches(block)), strict=True)
    if block.kind == "series" or is_wrapper(block):
        return sum(widths), max(heights)
    return max(widths) + 0.6 + _lead(block) + _junction_width(block), sum(heights)


def _lead(block: Block) -> float:
    """The room for the word that says whether a standby's unit runs or waits."""
    return 0.5 * isinstance(block.phi, Standby)


def _name(system: System) -> str:
    return shorten(system.name if isinstance(system, Component) else repr(system), 24)


def _junction(block: Block) -> str:
    """What is written where the branches meet. A plain junction adds the levels."""
    if isinstance(block.phi, Standby):
        return ""
    if block.kind == "structure":
        return shorten(block.phi.label, 20) if isinstance(block.phi, Rule) else "function"
    return {"parallel": "", "best_of": "best"}.get(block.kind, f"{block.k} of {len(block.blocks)}")


def _junction_width(block: Block) -> float:
    return 0.19 * len(_junction(block)) + 0.6 * bool(_junction(block))


def _blocks(system: System, x: float, y: float, causes: Causes) -> Iterator[str]:
    """Draw from the point where the wire comes in."""
    width, height = _size(system, causes)
    if isinstance(system, Component) or isinstance(system.phi, Network):
        yield _wire((x, y), (x + width, y))
        yield _box(x + width / 2, y, _name(system), "minimum height=6mm", _notes(system, causes))
        return
    if lines := caption(system):
        margin, top = (width - _inner_size(system, causes)[0]) / 2, y + height / 2 - 0.1
        corner, other = f"({x + 0.1:.2f}, {top:.2f})", f"({x + width - 0.1:.2f}, {2 * y - top:.2f})"
        yield rf"\draw[gray, rounded corners] {corner} rectangle {other};"
        text = r"\\".join(map(latex_prose, lines))
        yield rf"\node[below right, align=left, font=\scriptsize] at {corner} {{{text}}};"
        yield _wire((x, y), (x + margin, y))
        yield _wire((x + width - margin, y), (x + width, y))
        x += margin
    if system.kind == "series" or is_wrapper(system):
        for block in system.blocks:
            yield from _blocks(block, x, y, causes)
            x += _size(block, causes)[0]
    else:
        yield from _branches(system, x, y, causes)


def _branches(block: Block, x: float, y: float, causes: Causes) -> Iterator[str]:
    (width, height), lead = _inner_size(block, causes), _lead(block)
    left, right, top = x + 0.3, x + width - 0.3 - _junction_width(block), y + height / 2
    for i, part in enumerate(branches(block)):
        inner_width, inner_height = _size(part, causes)
        row, waits = (
            top - inner_height / 2,
            isinstance(block.phi, Standby) and i >= block.phi.running,
        )
        yield _wire(
            (x, y), (left, y), (left, row), *[(left + lead, row)] * bool(lead), dashed=waits
        )
        if lead:
            role = "waits" if waits else "runs"
            yield rf"\node[above right, font=\scriptsize] at ({left:.2f}, {row:.2f}) {{{role}}};"
        yield from _blocks(part, left + lead, row, causes)
        start = left + lead + inner_width, row
        yield _wire(start, (right, row), (right, y), (x + width, y), dashed=waits)
        top -= inner_height
    if label := _junction(block):
        yield _box((right + x + width) / 2, y, label, "rounded corners=6pt")


def _wire(*points: tuple[float, float], dashed: bool = False) -> str:
    path = " -- ".join(f"({x:.2f}, {y:.2f})" for x, y in points)
    return rf"\draw{'[dashed]' * dashed} {path};"


def _box(x: float, y: float, label: str, style: str, notes: Sequence[str] = ()) -> str:
    more, text = _with_notes(latex_prose(label), notes)
    return rf"\node[draw, fill=white, {style}{more}] at ({x:.2f}, {y:.2f}) {{{text}}};"
