"""A component as its state diagram, and a system as its block diagram."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import accumulate, pairwise

import numpy as np

from mssteach.figures import svg
from mssteach.figures.graphs import Node, chance_text, state_graph
from mssteach.figures.marks import (
    Causes,
    Marks,
    branches,
    caption,
    cause_marks,
    cause_note,
    is_wrapper,
    lifetime_label,
    marks,
    schedule_label,
)
from mssteach.figures.network import LINKS_DRAWN, network_description, network_drawing
from mssteach.figures.speech.words import listed, spoken
from mssteach.figures.svg import Drawing
from mssteach.figures.text import rate_symbol, short_number, shorten, with_unit
from mssteach.figures.wiring import framed, labelled_box, marked, row, stack, tray, with_role
from mssteach.model.blocks import Block, Rule, System, is_plain
from mssteach.model.checks import Array
from mssteach.model.component import Component, Transition
from mssteach.model.couplings import Standby, switches
from mssteach.model.levels import meets
from mssteach.model.lifetimes import Lifetime
from mssteach.model.network import Network

STATES_DRAWN = 7
BLOCKS_DRAWN = 6
BOXES_DRAWN = 80
ROOM = 760, 540  # A live drawing that is larger than this shrinks too far to be read.
Faces = Mapping[str, Drawing]  # By name, what to draw in the place of a component's box.


def component_picture(
    component: Component, probabilities: Array | None = None, demand: float | None = None
) -> str:
    """The states from the worst on the left, with their levels and the rates between them."""
    if probabilities is None and not component.transitions:
        probabilities = np.array(component.initial)
    met = None if demand is None else meets(component.levels, demand).tolist()
    return chain_drawing(component, probabilities, met).svg(_chain_words(component, probabilities))


def _chain_words(component: Component, probabilities: Array | None) -> str:
    count, name = len(component.levels), f"State diagram of {component.name}"
    if count > STATES_DRAWN:
        ends = (spoken(component.levels[state], 6) for state in (0, -1))
        return "{}: {:,} states, with levels from {} to {}.".format(name, count, *ends)
    words = [f"{name}, with levels {listed(spoken(level, 6) for level in component.levels)}"]
    if probabilities is not None:
        words.append(f"Their probabilities are {listed(map(spoken, probabilities))}")
    words += [
        f"From state {i} to {j}: {_arrow_label((i, j), rate)}"
        for (i, j), rate in component.rates.items()
    ]
    return ". ".join(words + ["A test restores it"] * bool(component.tests)) + "."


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
    edges = [
        (i, j, "" if compact else _arrow_label((i, j), rate))
        for (i, j), rate in component.rates.items()
        if i in places and j in places
    ]
    if component.tests:
        found = [state for state in places if state < count - 1]
        edges += [(state, count - 1, "" if compact else "test") for state in found]
    longest = max([svg.text_width(label, 13) for _, _, label in edges], default=0)
    radius, gap = (21, 62) if compact else (27, max(150, longest + 50 * bool(component.lifetimes)))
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
    if component.time_unit and len(component.lifetimes) < len(component.transitions):
        units.append(f"rates per {component.time_unit}")
    if component.time_unit and (component.lifetimes or component.tests):
        units.append(f"times in {component.time_unit}")
    name = shorten(title or component.name, 18 if compact else 40)
    name = name if compact else with_unit(name, shorten(", ".join(units), 60))
    heading = svg.text(4 if compact else 10, 10 if compact else 16, name, anchor="start", bold=True)
    graph = state_graph(nodes, edges, radius=radius, bend=7 if compact else 14)
    width = max(2 * left + gap * max(places.values()), svg.text_width(name, 15) + 14)
    height = y + max(below, radius + 24)
    if component.tests and not compact:
        note = f"Failures are hidden: {schedule_label(component.tests)}."
        captions.append(svg.text(10, height + 6, note, 13, anchor="start"))
        width, height = max(width, svg.text_width(note, 13) + 14), height + 20
    return Drawing(width, height, heading + graph + "".join(captions))


def _arrow_label(move: Transition, rate: float | Lifetime) -> str:
    if isinstance(rate, Lifetime):
        return lifetime_label(rate)
    return f"{rate_symbol(move)} = {short_number(rate)}"


def system_picture(system: System) -> str:
    """The flow runs from left to right. Long rows and deep nests are shortened."""
    shared, causes = _shared_names(system), cause_marks(system)
    if block := _network_within(system):

        def own(part: System) -> Drawing | None:
            if is_plain(part) and not any(marks([part], causes)):
                return None
            return _drawing(part, set(), causes, _depth(part, BLOCKS_DRAWN))

        return _network(system, own, causes).svg(network_description(block))
    notes = ["Dashed: one unit in several places."] * bool(shared) + [cause_note(causes)]
    inner = _drawing(system, shared, causes, _depth(system, BOXES_DRAWN))
    return _with_ends(system, inner, notes).svg(f"Diagram of {system!r}")


def live_drawing(system: System, faces: Faces) -> Drawing:
    """The diagram with no component left out, each drawn as its face.

    If they would be too small to read, the marks under them go, and then the wires.
    """
    causes = cause_marks(system)
    block = _network_within(system)
    is_few = _places(system) <= (LINKS_DRAWN if block else 2 * BOXES_DRAWN)
    own = {part.name: marks([part], causes) for part in system.components} if is_few else {}
    briefer = {name: Marks(above) for name, (above, _) in own.items()}
    for chosen in [own, briefer][: is_few + (own != briefer)]:
        shown = {name: marked(faces[name], one) for name, one in chosen.items()}
        if block:
            wired = _network(system, partial(_whole, faces=shown), causes)
        else:
            notes = ["One name is one unit."] * (_places(system) > len(faces))
            wired = _with_ends(system, _whole(system, shown), [*notes, cause_note(causes)])
        if wired.width <= ROOM[0] and wired.height <= ROOM[1]:
            return wired
    return _with_ends(system, tray(list(faces.values()), "φ"), ["The wires are left out."])


def _network_within(system: System) -> Block | None:
    """The network that the system is, under any crews and common causes."""
    if isinstance(system, Component):
        return None
    if is_wrapper(system):
        return _network_within(system.blocks[0])
    return system if isinstance(system.phi, Network) else None


def _network(system: System, own: Callable[[System], Drawing | None], causes: Causes) -> Drawing:
    assert isinstance(system, Block)
    if is_wrapper(system):
        return framed(_network(system.blocks[0], own, causes), caption(system), wired=False)
    return network_drawing(system, own, cause_note(causes))


def _places(system: System) -> int:
    return getattr(system, "places", 1)


def _whole(system: System, faces: Faces) -> Drawing:
    if isinstance(system, Component):
        return faces[system.name]
    parts = [_whole(block, faces) for block in system.blocks]
    if isinstance(system.phi, Standby):  # Who runs changes as the film plays.
        count = len(branches(system))
        units = _standby(parts[:count], count - system.phi.running, "main", "spare")
        return framed(row([units, *parts[count:]]), caption(system))
    if len(parts) > BLOCKS_DRAWN:
        return tray(parts, _label(system) or "min")
    return _joined(system, parts)


def _with_ends(system: System, inner: Drawing, notes: list[str]) -> Drawing:
    notes = [f"Levels in {shorten(system.unit, 20)}."] * bool(system.unit) + notes
    y, right = 10 + inner.height / 2, inner.width + 30
    # A long line of notes would shrink a narrow drawing.
    lines = textwrap.wrap(" ".join(notes), 200 if is_plain(system) else max(int(right / 5.5), 30))
    shapes = [
        svg.arrow((4, y), (30, y)),
        inner.at(30, 10),
        svg.arrow((right, y), (right + 30, y)),
        *(
            svg.text(6, inner.height + 26 + 14 * n, x, 11, anchor="start")
            for n, x in enumerate(lines)
        ),
    ]
    width = max([right + 34, *(svg.text_width(line, 11) + 12 for line in lines)])
    return Drawing(width, inner.height + 20 + (4 + 14 * len(lines)) * bool(lines), "".join(shapes))


def _shared_names(system: System) -> set[str]:
    if isinstance(system, Component):
        return set()
    return {part.name for part in system.shared}.union(*map(_shared_names, system.blocks))


def _some(block: Block) -> list[Sequence[System]]:
    """The parts that each place in the drawing stands for: one, or those that are left out."""
    parts = branches(block)
    if len(parts) <= BLOCKS_DRAWN:
        return [[part] for part in parts]
    cuts = {0, 1, 2, 3, len(parts) - 1, len(parts)}
    if isinstance(block.phi, Standby):  # No box stands for both running and waiting units.
        cuts.add(block.phi.running)
    return [parts[start:end] for start, end in pairwise(sorted(cuts))]


def _depth(system: System, most: int) -> int:
    return next((d for d in (8, 5, 4, 3, 2) if _boxes(system, d) <= most), 1)


def _boxes(system: System, depth: int) -> int:
    if not isinstance(system, Block) or depth == 0:
        return 1
    below = depth - (not is_wrapper(system))
    return sum(1 if others else _boxes(part, below) for part, *others in _some(system))


def _drawing(system: System, shared: set[str], causes: Causes, depth: int) -> Drawing:
    if isinstance(system, Component):
        levels = [short_number(level) for level in system.levels]
        detail = ", ".join(levels if len(levels) <= 5 else [*levels[:2], "…", levels[-1]])
        box = labelled_box(system.name, detail, dashed=system.name in shared)
        return marked(box, marks([system], causes))
    if depth == 0:
        count = len(system.components) - len(switches(system))
        box = labelled_box(_label(system) or system.kind, f"{count:,} components")
        return marked(box, marks([system], causes))
    places, parts = _some(system), []
    for place in places:
        if len(place) == 1:
            parts.append(_drawing(place[0], shared, causes, depth - (not is_wrapper(system))))
        else:
            box = labelled_box(f"… {len(place):,} more …", "", fill=svg.PAPER, stroke=svg.MUTED)
            parts.append(marked(box, marks(place, causes)))
    if isinstance(system.phi, Standby):
        waiting = sum(end > system.phi.running for end in accumulate(map(len, places)))
        return framed(_standby(parts, waiting, "runs", "waits"), caption(system))
    return _joined(system, parts)


def _standby(parts: Sequence[Drawing], waiting: int, *roles: str) -> Drawing:
    waits = [i >= len(parts) - waiting for i in range(len(parts))]
    units = [with_role(part, roles[w], w) for part, w in zip(parts, waits, strict=True)]
    return stack(units, "+", waiting) if len(units) <= BLOCKS_DRAWN else tray(units, "+")


def _joined(block: Block, parts: Sequence[Drawing]) -> Drawing:
    if is_wrapper(block) or (len(parts) == 1 and block.phi is None):
        return framed(parts[0], caption(block))
    return row(parts) if block.kind == "series" else stack(parts, _label(block))


def _label(block: Block) -> str:
    if block.k is not None:
        return f"{block.k} of {len(block.blocks)}"
    if isinstance(block.phi, Rule):
        return block.phi.label
    return {"parallel": "+", "best_of": "max", "structure": "φ"}.get(block.kind, "")
