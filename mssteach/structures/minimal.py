"""Minimal vectors, read from the diagram of whether a demand is met.

A minimal path from a node is one of its branches, followed by a minimal path from where that
leads, unless the same rest would also do after the next lower branch. Cuts are the same from
the other end, so both are counted here in steps: up from the worst, or down from the best.
"""

import numpy as np

from mssteach import limits
from mssteach.model.checks import Indices, Mask, check_limit
from mssteach.model.vectors import Side
from mssteach.progress import report
from mssteach.structures.diagram import Diagram


def minimal_steps(diagram: Diagram, side: Side, length: int) -> Indices:
    """A row for each vector, with a column for each layer. `length` counts every component."""
    layers = [layer if side == "paths" else layer[:, ::-1] for layer in diagram.branches]
    at_ends: Mask = (diagram.levels > 0) == (side == "paths")
    # For the nodes below each layer: whether they end well with no more steps, and with all.
    at_least, at_most = [at_ends], [at_ends]
    for layer in layers[:0:-1]:
        at_least.insert(0, at_least[0][layer[:, 0]])
        at_most.insert(0, at_most[0][layer[:, -1]])
    # The vectors from each layer's nodes, each as its first step and the number of its rest.
    owners, work = np.flatnonzero(at_ends), 0
    steps, rests = list[Indices](), list[Indices]()
    blanks: list[Mask] = [np.ones(len(owners), dtype=bool)]  # Which take no step at all.
    for depth, layer in reversed(list(enumerate(layers))):
        report(1 - depth / len(layers))
        node, step = np.nonzero(np.diff(layer, axis=1, prepend=-1))
        first, stop = (owners.searchsorted(layer[node, step], end) for end in ("left", "right"))
        count = int((stop - first).sum())
        check_limit(count, limits.COMBINATIONS, f"There are {{}} {side} to compare")
        node, step = node.repeat(stop - first), step.repeat(stop - first)
        rest = np.arange(count) + (stop - (stop - first).cumsum()).repeat(stop - first)
        is_minimal, rows = np.ones(count, dtype=bool), np.flatnonzero(step)
        lower, own = layer[node[rows], step[rows] - 1], rest[rows]
        for below in range(len(blanks)):  # Try each rest after the next lower branch.
            is_minimal[rows[does := at_least[depth + below][lower]]] = False
            undecided = ~does & at_most[depth + below][lower] & ~blanks[below][own]
            if not len(rows := rows[undecided]):
                break
            own, work = own[undecided], work + len(rows) + 500
            lower = layers[depth + below + 1][lower[undecided], steps[below][own]]
            own = rests[below][own]
        work += 10 * count
        what = f"Listing the minimal {side} takes {{}} operations or more"
        check_limit(work, limits.VECTOR_WORK, what)
        owners = node[is_minimal]
        steps.insert(0, step[is_minimal].astype(np.int16))
        rests.insert(0, rest[is_minimal].astype(np.int32))
        blanks.insert(0, (steps[0] == 0) & blanks[0][rests[0]])
    most = min(limits.VECTORS, limits.VECTOR_ENTRIES // length)
    check_limit(len(owners), most, f"There are {{}} minimal {side}")
    vectors, own = np.empty((len(owners), len(layers)), dtype=np.int32), np.arange(len(owners))
    for depth in range(len(layers)):
        vectors[:, depth], own = steps[depth][own], rests[depth][own]
    return vectors
