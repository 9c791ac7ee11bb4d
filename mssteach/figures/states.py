"""The components' small chains beside the direct model's one large graph."""

from collections import Counter, defaultdict

import numpy as np
from scipy import sparse

from mssteach.analysis.graphs import Chain, JointStates, chain_groups, solve_chain
from mssteach.chains.events import Group
from mssteach.figures import svg
from mssteach.figures.graphs import Node, chance_text, legend
from mssteach.figures.layers import CAPTION, RADIUS, ROW, layered_graph
from mssteach.figures.speech.words import counted
from mssteach.figures.svg import Drawing
from mssteach.figures.text import short_number, shorten, with_unit
from mssteach.model.blocks import System
from mssteach.model.checks import count_text
from mssteach.model.couplings import Standby
from mssteach.model.levels import meets
from mssteach.model.performance import state_count

CHAINS_DRAWN = 4
STATES_DRAWN = 5
NODES_DRAWN = 20
ROWS_DRAWN = 7


def states_picture(
    system: System, t: float, demand: float, joint: JointStates | None, absent: str = ""
) -> str:
    """Both models at time t. Without `joint`, the text `absent` stands in the graph's place."""
    groups = chain_groups(system)
    chains = [
        _chain(group, copies, solve_chain(system, group, t, demand))
        for group, copies in groups[:CHAINS_DRAWN]
    ]
    shapes, y = [svg.text(4, 12, "Combined", 15, anchor="start", bold=True)], 28.0
    for chain in chains:
        shapes.append(chain.at(0, y))
        y += chain.height
    if len(groups) > CHAINS_DRAWN:
        shapes.append(
            svg.text(4, y + 8, f"and {len(groups) - CHAINS_DRAWN:,} more", anchor="start")
        )
        y += 20
    left, count = max(chain.width for chain in chains) + 14, state_count(system)
    title = f"Direct: {count_text(count)} states"
    if joint is None:
        graph = Drawing(330, 200, svg.text(4, 40, absent, anchor="start"))
    else:
        graph = _joint_graph(system, joint, demand, max(y - 28, 276))
        title += f", the {NODES_DRAWN} likeliest drawn" if count > NODES_DRAWN else ""
    height = max(y, 28 + graph.height)
    names = shorten(", ".join(part.name for part in system.components), 40)
    level = with_unit("level", shorten(system.unit, 10))
    notes = [
        "Left: a state is round if the demand is met with the other units at their best.",
        *["A coupled group is one chain, with a digit for each member and twins in any order."]
        * any(group.ties for group, _ in groups),
        *[f"Right: the digits are the states of {names}."] * (joint is not None),
    ]
    shapes += [
        svg.wire([(left - 6, 4), (left - 6, height)], svg.MUTED, 1),
        svg.text(left + 4, 12, title, 15, anchor="start", bold=True),
        graph.at(left, 28),
        legend(4, height + 14),
        svg.text(470, height + 14, f"above each: its {level}", 13, anchor="start"),
        *(
            svg.text(4, height + 34 + 16 * i, note, 12, anchor="start")
            for i, note in enumerate(notes)
        ),
    ]
    width = max(left + max(graph.width, svg.text_width(title, 16)), 660)
    words = f"State graphs of both methods. Combined: {counted(len(groups), 'chain')}. {title}."
    return svg.picture(width, height + 28 + 16 * len(notes), shapes, words)


def _chain(group: Group, copies: int, chain: Chain) -> Drawing:
    """The chain of a coupled group, or of a component and its copies. A long one shows its ends."""
    part, count, gap, y = group.parts[0], len(chain.states), 72, 19 + CAPTION + RADIUS
    shown = range(count) if count <= STATES_DRAWN else [0, 1, None, count - 2, count - 1]
    title = shorten(f"{copies} × {part.copy_of}" if copies > 1 else part.name, 18)
    if group.ties:
        title = f"{shorten(_members(group), 24)}: {count:,} states"
    nodes, captions, shapes = {}, {}, svg.text(4, 10, title, anchor="start", bold=True)
    for place, state in enumerate(shown):
        x = 26 + gap * place
        if state is None:
            shapes += svg.text(x, y, "…")
            continue
        chance, met = float(chain.probabilities[state]), bool(chain.is_enough[state])
        digits = ("," if chain.states.max() > 9 else "").join(map(str, chain.states[state]))
        nodes[state] = Node(x, y, shorten(digits, 5), chance_text(chance), chance, met)
        captions[state] = "" if chain.levels is None else short_number(chain.levels[state])
    edges = _edges(chain.moves, list(nodes))
    if count > STATES_DRAWN:  # A jump from end to end would run through the dots.
        edges = [(i, j) for i, j in edges if abs(i - j) == 1]
    width = max(gap * (len(shown) - 1) + 52, svg.text_width(title, 15) + 14)
    below = 14 if any(abs(i - j) > 1 for i, j in edges) else 4
    return Drawing(width, y + RADIUS + below, shapes + layered_graph(nodes, captions, edges))


def _members(group: Group) -> str:
    added = {at[-1] for rule, at in group.ties if isinstance(rule, Standby) and rule.switch < 1}
    names = ("switch" if i in added else p.copy_of or p.name for i, p in enumerate(group.parts))
    return ", ".join(f"{n} × " * (n > 1) + name for name, n in Counter(names).items())


def _joint_graph(system: System, joint: JointStates, demand: float, height: float) -> Drawing:
    """The likeliest states, in columns by how many steps they lie above the worst."""
    parts = [part for part in system.components if len(part.levels) > 1] or [system.components[0]]
    sizes = [len(part.levels) for part in parts]
    likeliest = np.sort(np.argsort(joint.probabilities, kind="stable")[-NODES_DRAWN:])
    vectors = map(tuple, np.column_stack(np.unravel_index(likeliest, sizes)).tolist())
    layers = defaultdict(list)
    for index, states in zip(likeliest.tolist(), vectors, strict=True):
        layers[sum(states)].append((index, states))
    columns = [
        layer[start : start + ROWS_DRAWN]
        for _, layer in sorted(layers.items())
        for start in range(0, len(layer), ROWS_DRAWN)
    ]
    height = max(height, ROW * max(map(len, columns)) + 12)
    gap = max(80, min(120, 440 // len(columns)))
    nodes, captions, comma = {}, {}, "," if max(sizes) > 10 else ""
    for column, members in enumerate(columns):
        for row, (index, states) in enumerate(members):
            x, y = 28 + gap * column, height * (row + 0.5) / len(members) + CAPTION / 2
            chance, level = float(joint.probabilities[index]), float(joint.levels[index])
            label, met = comma.join(map(str, states)), bool(meets(level, demand))
            nodes[index] = Node(x, y, label, chance_text(chance), chance, met, f"states {states}")
            captions[index] = short_number(level)
    edges = _edges(joint.moves, list(nodes))
    return Drawing(gap * (len(columns) - 1) + 56, height, layered_graph(nodes, captions, edges))


def _edges(moves: sparse.csr_array, states: list[int]) -> list[tuple[int, int]]:
    pairs = np.argwhere(moves[states][:, states].toarray() > 0)
    return [(states[i], states[j]) for i, j in pairs if i != j]
