"""The composition operator ⊗: the UGF of a block from the UGFs of its independent parts.

By definition (equation 16 of Qin, Niu and Li) it multiplies out every combination of terms,
as `term_table` does. Sums and ranks have short cuts that give the same answer. None of them
subtracts, so small probabilities keep their accuracy.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial, reduce

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Block
from mssteach.model.checks import Array, Indices, check_limit, check_terms
from mssteach.model.levels import added, common_step, distinct, ranked, tidy
from mssteach.model.performance import block_output, joint_states
from mssteach.progress import report
from mssteach.structures.ugf import UGF, collect, time_shape


def compose(block: Block, parts: Sequence[UGF]) -> UGF:
    """The block's UGF, given one for each of its parts."""
    if block.phi is not None:
        return collect(*term_table(partial(block_output, block), parts))
    return joined(JOINS[block.kind], parts) if block.k is None else kth_highest(block.k, parts)


def joined(join: Callable[[Sequence[UGF]], UGF], parts: Sequence[UGF]) -> UGF:
    return join([repeated(join, part, count) for part, count in Counter(parts).items()])


def term_table(
    output: Callable[[Sequence[Array]], Array], parts: Sequence[UGF]
) -> tuple[Array, Array]:
    """The level and probability of every combination of terms, like terms not yet collected."""
    sizes = [len(part.levels) for part in parts]
    check_terms(math.prod(sizes), math.prod(time_shape(parts)))
    levels = output([part.levels[joint_states(sizes, i)] for i, part in enumerate(parts)])
    probabilities = parts[0].probabilities
    for part in parts[1:]:
        pairs = probabilities[..., :, None] * part.probabilities[..., None, :]
        probabilities = pairs.reshape(*pairs.shape[:-2], pairs.shape[-2] * pairs.shape[-1])
    return levels, probabilities


def repeated(join: Callable[[Sequence[UGF]], UGF], part: UGF, count: int) -> UGF:
    """`count` identical parts, joined by doubling."""
    if count == 1:
        return part
    if count <= 4:
        return join([part] * count)
    half = repeated(join, part, count // 2)
    return join([half, half, part] if count % 2 else [half, half])


def total(parts: Sequence[UGF]) -> UGF:
    """The sum of the levels (18). On a common grid, multiplying by z^g is a shift."""
    if len(parts) == 1:
        return parts[0]
    widest = max(range(len(parts)), key=lambda i: len(parts[i].levels))
    parts = [parts[widest], *parts[:widest], *parts[widest + 1 :]]
    shape, sizes = time_shape(parts), [len(part.levels) for part in parts]
    levels = np.concatenate([part.levels for part in parts])
    step = common_step(levels, limits.TERMS)
    if step is None:
        return reduce(_add_pair, parts)
    ticks, ends = np.rint(levels / step).astype(int).tolist(), np.cumsum(sizes).tolist()
    grids = [ticks[end - size : end] for size, end in zip(sizes, ends, strict=True)]
    width, times = 1 + sum(grid[-1] - grid[0] for grid in grids), math.prod(shape)
    if width > min(4 * math.prod(sizes[:40]), limits.TERMS) or width * times > limits.PROBABILITIES:
        return reduce(_add_pair, parts)  # Most of the grid would be empty, or it is too wide.
    _check_work(width * times * (len(ticks) - sizes[0]) / 2)
    # The level axis goes first here, so that each shift moves one stretch of memory.
    occurs = np.bincount(np.subtract(grids[0], grids[0][0])) > 0
    sums = np.zeros((len(occurs), *shape))
    np.moveaxis(sums, 0, -1)[..., occurs] = parts[0].probabilities
    # Bit g of `possible` says that level g can occur.
    possible = int.from_bytes(np.packbits(occurs, bitorder="little").tobytes(), "little")
    for done, (part, grid) in enumerate(zip(parts[1:], grids[1:], strict=True)):
        report(done / len(parts))
        grown, reached = np.zeros((len(sums) + grid[-1] - grid[0], *shape)), 0
        for term, tick in enumerate(grid):
            shift = tick - grid[0]
            grown[shift : shift + len(sums)] += sums * part.probabilities[..., term]
            reached |= possible << shift
        sums, possible = grown, reached
    bits = np.frombuffer(possible.to_bytes(width // 8 + 1, "little"), dtype=np.uint8)
    kept = np.flatnonzero(np.unpackbits(bits, bitorder="little"))
    lowest_tick = sum(grid[0] for grid in grids)
    return UGF(tidy((kept + lowest_tick) * step), np.moveaxis(sums[kept], 0, -1))


def sums_of_pairs(first: Array, second: Array, times: int) -> tuple[Array, Indices]:
    """The different sums of two lists of levels, and where each pair's is among them."""
    report(len(second) / limits.TERMS)
    check_terms(len(first) * len(second), times)
    sums, places = distinct(np.add.outer(first, second).ravel())
    return sums, places.reshape(len(first), len(second))


def kth_highest(k: int, parts: Sequence[UGF]) -> UGF:
    """The k-th highest of the levels.

    It equals g when some part stands at g and exactly k − 1 others rank above that part. Ties
    rank in the order of the parts, which makes these events exclusive, so they add up. For
    k = 1 this is a product of distribution functions, and mirrored, of survival functions.
    """
    if 2 * k > len(parts) + 1:
        return _mirror(kth_highest(len(parts) + 1 - k, [_mirror(part) for part in parts]))
    levels, ranks = ranked([part.levels for part in parts])
    low, high = (sorted([rank[end] for rank in ranks])[-k] for end in (0, -1))
    candidates, shape = np.arange(low, high + 1), time_shape(parts)
    check_terms(len(candidates), 4 * (k + 1) * math.prod(shape))
    _check_work(10 * k * len(candidates) * math.prod(shape) * len(parts))
    # Entry j: j parts so far rank above g, and the part at g is still to come, or has been found.
    waiting, found = np.zeros((2, k, *shape, len(candidates)))
    waiting[0] = 1
    for done, (part, rank) in enumerate(zip(parts, ranks, strict=True)):
        report(done / len(parts))
        start, stop = (rank.searchsorted(candidates, side) for side in ("left", "right"))
        padded = np.zeros((*part.probabilities.shape[:-1], len(rank) + 2))
        padded[..., 1:-1] = part.probabilities
        below = padded.cumsum(axis=-1)
        equal = padded[..., start + 1] * (stop > start)
        before = waiting
        found, earlier = found * below[..., stop] + waiting * equal, found
        waiting = waiting * below[..., start]
        if k > 1:
            above = padded[..., :0:-1].cumsum(axis=-1)[..., ::-1]
            found[1:] += earlier[:-1] * above[..., stop]
            waiting[1:] += before[:-1] * above[..., start]
    return UGF(levels[candidates], found[-1])


def lowest(parts: Sequence[UGF]) -> UGF:
    """The minimum of the levels (19)."""
    return kth_highest(len(parts), parts) if len(parts) > 1 else parts[0]


def highest(parts: Sequence[UGF]) -> UGF:
    """The maximum of the levels."""
    return kth_highest(1, parts) if len(parts) > 1 else parts[0]


JOINS = {"series": lowest, "parallel": total, "best_of": highest}


def _add_pair(first: UGF, second: UGF) -> UGF:
    report(len(first.levels) / limits.TERMS)
    return collect(*term_table(lambda levels: added(*levels), [first, second]))


def _mirror(part: UGF) -> UGF:
    return UGF(0.0 - part.levels[::-1], part.probabilities[..., ::-1])


def _check_work(operations: float) -> None:
    advice = "Ask for fewer times at once, or coarsen the levels with rounding_bounds."
    check_limit(operations, limits.WORK, "Composing this block takes about {} operations", advice)
