"""A component as its state diagram, and a system as its block diagram."""

import math
from collections.abc import Sequence

import numpy as np

from mssteach.figures import svg
from mssteach.figures.graphs import Node, chance_text, state_graph
from mssteach.figures.network import Faces, network_drawing, network_picture
from mssteach.figures.style import EXACT, faint
from mssteach.figures.svg import Drawing
from mssteach.figures.text import rate_symbol, short_number, shorten, with_unit
from mssteach.model.blocks import Block, Rule, System
from mssteach.model.checks import Array
from mssteach.model.component import Component
from mssteach.model.levels import meets
from mssteach.model.network import Network

STATES_DRAWN = 7
BLOCKS_DRAWN = 6
BOXES_DRAWN = 80
ROOM = 760, 540  # A live drawing that is larger than this shrinks too far to be read.
LEAD = 16  # The length of the wire beside a box.


def component_picture(
    component: Component, probabilities: Array | None = None, demand: float | None = None
) -> str:
    """The states from the worst on the left, with their levels and the rates between them."""
    if probabilities is None and not component.transitions:
        probabilities = np.array(component.initial)
    met = None if demand is None else meets(component.levels, demand).tolist()
    return chain_drawing(component, probabilities, met).svg(f"State diagram of {component.name}")


def chain_drawing(
    component: Component,
    probabilities: Array | None = None,
    met: Sequence[bool] | None = None,
    *,
    compact: bool = False,
    title: str | None = None,
) -> Drawing:
    """`met` says which states are good enough. A compact chain leaves out the rates."""
    count = len(component.levels)
    shown = list(range(count)) if count <= STATES_DRAWN else [0, 1, 2, *range(count - 3, count)]
    places = {state: i + (count > STATES_DRAWN and i > 2) for i, state in enumerate(shown)}
    radius, gap = (21, 62) if compact else (27, 150)
    edges = [
        (i, j, "" if compact else f"{rate_symbol((i, j))} = {short_number(rate)}")
        for (i, j), rate in component.transitions
        if i in places and j in places
    ]
    # Arrows that skip states arch over the others: repairs above, failures below.
    above, below = (
        max([radius + 0.12 * gap * step + 20 for step in steps if step > 1], default=radius + 8)
        for steps in ([sign * (places[j] - places[i]) for i, j, _ in edges] for sign in (1, -1))
    )
    y, left = (16 if compact else 32) + above, radius + (4 if compact else 22)
    nodes, captions = {}, []
    for state, place in places.items():
        chance = None if probabilities is None else float(probabilities[state])
        detail = "" if chance is None else chance_text(chance)
        level, x = f"g = {short_number(component.levels[state])}", left + gap * place
        nodes[state] = Node(x, y, str(state), detail, chance, met is None or met[state], level)
        captions.append(svg.text(x, y + radius + 11, level, 11 if compact else 14, halo=True))
    if count > STATES_DRAWN:
        captions.append(svg.text(left + 3 * gap, y, "…" if compact else f"… {count - 6} more …"))
    units = [f"levels g in {component.unit}"] * bool(component.unit)
    units += [f"rates per {component.time_unit}"] * bool(component.time_unit and edges)
    name = shorten(title or component.name, 18 if compact else 40)
    name = name if compact else with_unit(name, shorten(", ".join(units), 60))
    heading = svg.text(4 if compact else 10, 10 if compact else 16, name, anchor="start", bold=True)
    graph = state_graph(nodes, edges, radius=radius, bend=7 if compact else 14)
    width = max(2 * left + gap * max(places.values()), svg.text_width(name, 15) + 14)
    return Drawing(width, y + max(below, radius + 24), heading + graph + "".join(captions))


def system_picture(system: System) -> str:
    """The flow runs from left to right. Long rows and deep nests are shortened."""
    if isinstance(system, Block) and isinstance(system.phi, Network):
        return network_picture(system)
    shared = _shared_names(system)
    depth = next((d for d in (8, 5, 4, 3, 2) if _boxes(system, d) <= BOXES_DRAWN), 1)
    notes = ["Dashed: one unit in several places."] * bool(shared)
    return _with_ends(system, _drawing(system, shared, depth), notes).svg(f"Diagram of {system!r}")


def live_drawing(system: System, faces: Faces) -> Drawing:
    """The diagram with no component left out, each drawn as its face.

    If the wires would leave the faces too small to read, the faces stand alone.
    """
    is_few = _places(system) <= 2 * BOXES_DRAWN
    if isinstance(system, Block) and isinstance(system.phi, Network):
        is_plain = all(isinstance(block, Component) for block in system.blocks)
        wired = network_drawing(system, faces) if is_plain and is_few else None
    else:
        notes = ["One name is one unit."] * (_places(system) > len(faces))
        wired = _with_ends(system, _whole(system, faces), notes) if is_few else None
    if wired and wired.width <= ROOM[0] and wired.height <= ROOM[1]:
        return wired
    return _with_ends(system, _tray(list(faces.values()), "φ"), ["The wires are left out."])


def _places(system: System) -> int:
    return getattr(system, "places", 1)


def _whole(system: System, faces: Faces) -> Drawing:
    if isinstance(system, Component):
        return faces[system.name]
    parts = [_whole(block, faces) for block in system.blocks]
    if len(parts) > BLOCKS_DRAWN:
        return _tray(parts, _label(system) or "min")
    return _joined(system, parts)


def _with_ends(system: System, inner: Drawing, notes: list[str]) -> Drawing:
    notes = [f"Levels in {shorten(system.unit, 20)}."] * bool(system.unit) + notes
    note, y, right = " ".join(notes), 10 + inner.height / 2, inner.width + 30
    shapes = [
        svg.arrow((4, y), (30, y)),
        inner.at(30, 10),
        svg.arrow((right, y), (right + 30, y)),
        svg.text(6, inner.height + 26, note, 11, anchor="start"),
    ]
    width = max(right + 34, svg.text_width(note, 11) + 12)
    return Drawing(width, inner.height + (38 if note else 20), "".join(shapes))


def _shared_names(system: System) -> set[str]:
    if isinstance(system, Component):
        return set()
    return {part.name for part in system.shared}.union(*map(_shared_names, system.blocks))


def _some(blocks: Sequence[System]) -> list["System | int"]:
    """The blocks to draw, and in the place of the others their number."""
    if len(blocks) <= BLOCKS_DRAWN:
        return list(blocks)
    return [*blocks[:3], len(blocks) - 4, blocks[-1]]


def _boxes(system: "System | int", depth: int) -> int:
    if not isinstance(system, Block) or depth == 0:
        return 1
    return sum(_boxes(block, depth - 1) for block in _some(system.blocks))


def _drawing(system: "System | int", shared: set[str], depth: int) -> Drawing:
    """A drawing whose wires enter and leave at half its height."""
    if isinstance(system, int):
        return _box(f"… {system:,} more …", "", fill=svg.PAPER, stroke=svg.MUTED)
    if isinstance(system, Component):
        levels = [short_number(level) for level in system.levels]
        detail = ", ".join(levels if len(levels) <= 5 else [*levels[:2], "…", levels[-1]])
        return _box(system.name, detail, dashed=system.name in shared)
    if depth == 0:
        return _box(_label(system) or system.kind, f"{len(system.components):,} components")
    return _joined(system, [_drawing(block, shared, depth - 1) for block in _some(system.blocks)])


def _joined(block: Block, parts: Sequence[Drawing]) -> Drawing:
    if len(parts) == 1 and block.phi is None:
        return parts[0]
    return _row(parts) if block.kind == "series" else _stack(parts, _label(block))


def _label(block: Block) -> str:
    if block.k is not None:
        return f"{block.k} of {len(block.blocks)}"
    if isinstance(block.phi, Rule):
        return block.phi.label
    return {"parallel": "+", "best_of": "max", "structure": "φ"}.get(block.kind, "")


def _box(
    name: str, detail: str, fill: str = faint(EXACT), stroke: str = svg.INK, dashed: bool = False
) -> Drawing:
    label = shorten(name, 22)
    width = max(svg.text_width(label, 15), svg.text_width(detail, 12), 44) + 16
    shapes = svg.box(0, 0, width, 42, fill=fill, stroke=stroke, dashed=dashed)
    shapes += svg.text(width / 2, 13 if detail else 21, label, bold=bool(detail))
    return Drawing(width, 42, svg.with_tooltip(shapes + svg.text(width / 2, 30, detail, 12), name))


def _row(parts: Sequence[Drawing]) -> Drawing:
    height, x, shapes = max(part.height for part in parts), 0.0, list[str]()
    for part in parts:
        if shapes:
            shapes.append(svg.wire([(x, height / 2), (x + LEAD, height / 2)]))
            x += LEAD
        shapes.append(part.at(x, (height - part.height) / 2))
        x += part.width
    return Drawing(x, height, "".join(shapes))


def _stack(parts: Sequence[Drawing], label: str) -> Drawing:
    """Branches between two rails, with a badge that says how their levels are joined."""
    rail = max(part.width for part in parts) + 2 * LEAD
    height = sum(part.height + 10 for part in parts) - 10
    top, middle, shapes = 0.0, height / 2, []
    for part in parts:
        x, y = (rail - part.width) / 2, top + part.height / 2
        shapes.append(svg.wire([(0, middle), (0, y), (x, y)]))
        shapes.append(svg.wire([(x + part.width, y), (rail, y), (rail, middle)]))
        shapes.append(part.at(x, top))
        top += part.height + 10
    return _with_badge(Drawing(rail, height, "".join(shapes)), label)


def _tray(parts: Sequence[Drawing], label: str) -> Drawing:
    """Parts too many for one row or stack, side by side in a frame."""
    across, down = max(part.width for part in parts) + 6, max(part.height for part in parts) + 6
    columns = min(len(parts), max(1, round(math.sqrt(1.2 * len(parts) * down / across))))
    width, height = columns * across + 22, math.ceil(len(parts) / columns) * down + 6
    shapes = [svg.box(0, 0, width, height, radius=8)]
    shapes += [
        part.at(6 + i % columns * across, 6 + i // columns * down) for i, part in enumerate(parts)
    ]
    return _with_badge(Drawing(width, height, "".join(shapes)), label)


def _with_badge(inner: Drawing, label: str) -> Drawing:
    width, x, y = max(24, svg.text_width(label, 13) + 14), inner.width - 12, inner.height / 2
    badge = svg.box(x, y - 12, width, 24, radius=12)
    badge += svg.text(x + width / 2, y, label, 13, bold=True)
    return Drawing(x + width, inner.height, inner.shapes + badge)
