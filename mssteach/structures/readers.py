"""What each kind of block must remember of the parts that it has read.

The less it remembers, the fewer nodes its diagram has while it is built. Each function here
takes the parts' lists of levels, in the order in which they will be read.
"""

from collections.abc import Callable, Sequence

import numpy as np

from mssteach.model.checks import Array, Indices
from mssteach.model.levels import added, distinct, ranked, threshold
from mssteach.model.vectors import Side, Vector
from mssteach.structures.diagram import Reader


def running_total(ladders: Sequence[Array]) -> Reader:
    """A parallel block remembers the sum so far."""

    def read(totals: Array, position: int, terms: Indices) -> Array:
        levels, places = distinct(added(totals[:, 0], ladders[position][terms]))
        return levels[places, None]

    return Reader(np.zeros(1), read, lambda totals: totals[:, 0])


def running_rank(k: int, ladders: Sequence[Array]) -> Reader:
    """A vote remembers its k highest levels, or its n − k + 1 lowest if those are fewer."""
    levels, ranks = ranked(ladders)
    if 2 * k > len(ladders) + 1:
        k, levels, ranks = len(ladders) + 1 - k, levels[::-1], [len(levels) - 1 - r for r in ranks]
    dtype = np.min_scalar_type(len(levels))

    def read(best: Indices, position: int, terms: Indices) -> Indices:
        new = ranks[position].astype(dtype)[terms, None]
        best = np.maximum(best, np.hstack([new, np.minimum(best[:, :-1], new)]))
        return best[:, position - len(ladders) :]  # The unread cannot push the rest down to k.

    return Reader(np.zeros(k, dtype), read, lambda best: levels[best[:, -1]])


def whole_table(output: Callable[[Sequence[Array]], Array], ladders: Sequence[Array]) -> Reader:
    """Nothing is known of a function, so it remembers everything."""
    dtype = np.min_scalar_type(max(map(len, ladders)))
    return Reader(
        np.zeros(0, dtype),
        lambda seen, _, terms: np.column_stack([seen, terms.astype(dtype)]),
        lambda seen: output([ladder[terms] for ladder, terms in zip(ladders, seen.T, strict=True)]),
    )


def open_vectors(
    side: Side, vectors: Sequence[tuple[Vector, float]], otherwise: float, ladders: Sequence[Array]
) -> Reader:
    """Up to 64 paths or cuts, each with the level that it guarantees or allows at most.

    It remembers the first vector that has matched, and a bit for each that still may.
    """
    vectors = sorted(vectors, key=lambda pair: pair[1], reverse=side == "paths")
    outcomes = np.array([*(level for _, level in vectors), otherwise])
    bits = np.uint64(1) << np.arange(len(vectors), dtype=np.uint64)
    agreeing, last = [], np.zeros(len(vectors), dtype=int)
    for position, entries in enumerate(np.transpose([vector for vector, _ in vectors])):
        pair = (ladders[position][:, None], entries)[:: 1 if side == "paths" else -1]
        agrees = pair[0] >= threshold(pair[1])
        agreeing.append(agrees @ bits)
        last[~agrees.all(axis=0)] = position
    # Once a vector has matched, only those with a different and better outcome still count.
    firsts = (outcomes[:, None] == outcomes).argmax(axis=1).astype(np.uint64)
    ahead = np.append(bits - np.uint64(1), bits.sum())

    def read(memories: Indices, position: int, terms: Indices) -> Indices:
        first, alive = memories[:, 0], memories[:, 1] & agreeing[position][terms]
        for number in np.flatnonzero(last == position):
            first = np.where(alive & bits[number], np.minimum(first, firsts[number]), first)
        return np.column_stack([first, alive & bits[last > position].sum() & ahead[first]])

    start = np.array([firsts[-1], ahead[-1]], dtype=np.uint64)
    return Reader(start, read, lambda memories: outcomes[memories[:, 0]])
