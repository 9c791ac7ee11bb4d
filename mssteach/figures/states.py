"""The components' small chains beside the direct model's one large graph."""

from collections import defaultdict

import numpy as np

from mssteach.analysis.comparison import JointStates, enough_states
from mssteach.figures import svg
from mssteach.figures.diagrams import chain_drawing
from mssteach.figures.graphs import Node, chance_text, legend, state_graph
from mssteach.figures.svg import Drawing
from mssteach.figures.text import short_number, shorten
from mssteach.model.blocks import System, families
from mssteach.model.checks import count_text
from mssteach.model.levels import meets
from mssteach.model.performance import state_count
from mssteach.solver.combined import state_probabilities

CHAINS_DRAWN = 4
NODES_DRAWN = 20


def states_picture(
    system: System, t: float, demand: float, joint: JointStates | None, absent: str = ""
) -> str:
    """Both models at time t. Without `joint`, the text `absent` stands in the graph's place."""
    groups, chains = families(system), []
    for group in groups[:CHAINS_DRAWN]:
        first = group[0]
        chances = state_probabilities(first, np.array([t]))[0]
        title = f"{len(group)} × {first.copy_of}" if len(group) > 1 else first.name
        met = enough_states(system, first, demand)
        chains.append(chain_drawing(first, chances, met, compact=True, title=title))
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
        graph = _joint_graph(system, joint, demand, max(y - 28, 290))
        title += f", the {NODES_DRAWN} likeliest drawn" if count > NODES_DRAWN else ""
    height = max(y, 28 + graph.height)
    names = shorten(", ".join(part.name for part in system.components), 30)
    notes = [
        "Left: a state is round if the demand is met with the other units at their best.",
        f"Right: the states of {names}, with the system's level above.",
    ]
    shapes += [
        svg.wire([(left - 6, 4), (left - 6, height)], svg.MUTED, 1),
        svg.text(left + 4, 12, title, 15, anchor="start", bold=True),
        graph.at(left, 28),
        legend(4, height + 14),
        *(
            svg.text(4, height + 34 + 16 * i, note, 12, anchor="start")
            for i, note in enumerate(notes)
        ),
    ]
    width = max(left + max(graph.width, svg.text_width(title, 16)), 560)
    return svg.picture(width, height + 60, shapes, "State graphs of both methods")


def _joint_graph(system: System, joint: JointStates, demand: float, height: float) -> Drawing:
    """The likeliest states, in columns by how many steps they lie above the worst."""
    parts = [part for part in system.components if len(part.levels) > 1] or [system.components[0]]
    sizes = [len(part.levels) for part in parts]
    likeliest = np.sort(np.argsort(joint.probabilities, kind="stable")[-NODES_DRAWN:])
    vectors = map(tuple, np.column_stack(np.unravel_index(likeliest, sizes)).tolist())
    layers = defaultdict(list)
    for index, states in zip(likeliest, vectors, strict=True):
        layers[sum(states)].append((index, states))
    columns = [
        layer[start : start + 6]
        for _, layer in sorted(layers.items())
        for start in range(0, len(layer), 6)
    ]
    height = max(height, 62 * max(map(len, columns)))
    nodes, captions, comma = {}, [], "," if max(sizes) > 10 else ""
    for column, members in enumerate(columns):
        for row, (index, states) in enumerate(members):
            x, y = 28 + 78 * column, height * (row + 0.5) / len(members) + 6
            chance, level = float(joint.probabilities[index]), float(joint.levels[index])
            label, met = comma.join(map(str, states)), bool(meets(level, demand))
            nodes[states] = Node(x, y, label, chance_text(chance), chance, met, f"states {states}")
            captions.append(svg.text(x, y - 30, short_number(level), 12, halo=True))
    edges = [
        (states, after, "")
        for states in nodes
        for position, part in enumerate(parts)
        for (i, j), rate in part.transitions
        if rate > 0 and states[position] == i
        if (after := (*states[:position], j, *states[position + 1 :])) in nodes
    ]
    graph = state_graph(nodes, edges, radius=22, bend=4)
    return Drawing(78 * len(columns) - 22, height, graph + "".join(captions))
