"""When does one part decide whether the system meets its demand?

Composition passes distributions up, from the parts to the whole. This passes the demand down.
Seen from one part, the rest of the system is a random demand, kept as the part's *gaps*:
`gaps[l]` is the probability that the part's level l falls short and its next level does not.
The last gap is the probability that even its best falls short. Each has a column for each time.

Gaps are sums of products, so a probability of 1e-30 keeps its digits.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import TypeVar

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Block
from mssteach.model.checks import Array, Indices, check_limit, check_terms
from mssteach.model.levels import added, threshold
from mssteach.progress import report
from mssteach.structures.compose import joined, total
from mssteach.structures.diagram import Diagram, batches, by_time, check_passes, poured, reduced
from mssteach.structures.ugf import UGF

FOLLOWED_PAIRS = 6_000_000  # In all the layers of a diagram.

State = TypeVar("State")
Layer = tuple[Indices, Indices | None, Indices]


def through_block(
    block: Block, levels: Array, gaps: Array, parts: Sequence[UGF], wanted: Sequence[int]
) -> Iterator[Array]:
    """The gaps of each wanted part of a block of independent parts, from the block's own."""
    active = np.flatnonzero(gaps[:-1].any(axis=1))
    demands, weights = threshold(levels[active + 1]), gaps[active]
    if block.needed is None:
        found = _through_sum(demands, weights, parts, wanted)
    else:
        found = _through_vote(block.needed, demands, weights, parts, wanted)
    for own in found:
        own[-1] += gaps[-1]
        yield own


def through_diagram(
    diagram: Diagram, gaps: Array, variables: Sequence[UGF], moves: Sequence[Indices], rises: bool
) -> list[tuple[Array, Array]]:
    """For each variable: the chance of falling short at each level, and the harm of each move.

    A move is a row of two levels, and leads from a node to a pair of nodes. Its harm is the
    chance that the rest of the way ends well from the first and badly from the second, so the
    pairs are followed down together. If they grow too many, and the level always `rises` with
    the variables', that chance is the difference of the two nodes' own.
    """
    active = np.flatnonzero(gaps[:-1].any(axis=1))
    classes = active.searchsorted(np.arange(len(gaps))) * 1.0  # Levels that fare alike are one.
    diagram = reduced(diagram.variables, diagram.branches, classes)
    plan, last_pairs = _pairs(diagram, moves, rises)
    chances, times = by_time(variables), gaps.shape[1]
    sizes = [own.size + (0 if on is None else on.size) for _, on, own in plan]
    check_passes(3 * diagram.size + sum(sizes), times)
    shorts, harms = ([np.empty((len(rows), times)) for rows in each] for each in (chances, moves))
    for some in batches(times, max(*sizes, diagram.size // 10)):
        report(some.start / times)
        weights, these = gaps[active, some], [chance[:, some] for chance in chances]
        masses, (spare, short) = list(poured(diagram, these)), _tails(weights)
        harm = range_sums(weights, last_pairs[:, 1], last_pairs[:, 0])
        for i, (pairs, onward, own) in reversed(list(enumerate(plan))):
            layer = diagram.branches[i]
            shorts[i][:, some] = np.einsum("nt,nvt->vt", masses[i], short[layer]) + gaps[-1, some]
            harms[i][:, some] = np.einsum("nt,nmt->mt", masses[i], harm[own])
            spare, short = (np.einsum("nvt,vt->nt", x[layer], these[i]) for x in (spare, short))
            if onward is None:  # From the smaller of the two tails, which has the more digits.
                a, b = pairs.T
                harm = np.where(short[b] < spare[a], short[b] - short[a], spare[a] - spare[b])
                harm = np.maximum(harm, 0)
            else:
                harm = np.einsum("pvt,vt->pt", harm[onward], these[i])
    return list(zip(shorts, harms, strict=True))


def range_sums(values: Array, starts: Indices, ends: Indices) -> Array:
    """The sum of the rows from each start up to its end, from blocks of 1, 2, 4, … rows.

    >>> range_sums(np.array([[1e30], [1], [2], [4]]), np.array([1, 2]), np.array([4, 2])).tolist()
    [[7.0], [0.0]]
    """
    sums, rows = np.zeros((len(starts), values.shape[1])), np.arange(len(starts))
    while (going := starts < ends).any():
        rows, starts, ends = rows[going], starts[going], ends[going]
        for odd, single in ((starts % 2 == 1, starts), (ends % 2 == 1, ends - 1)):
            sums[rows[odd]] += values[single[odd]]
        values, starts, ends = values[:-1:2] + values[1::2], (starts + 1) // 2, ends // 2
    return sums


def _pairs(diagram: Diagram, moves: Sequence[Indices], rises: bool) -> tuple[list[Layer], Indices]:
    """For each layer: its pairs, the pairs that they lead to, and those that its moves lead to."""
    plan: list[Layer] = []
    pairs: Indices = np.zeros((0, 2), dtype=np.int32)
    size = 0
    counts = [*map(len, diagram.branches[1:]), len(diagram.levels)]
    for layer, own, count in zip(diagram.branches, moves, counts, strict=True):
        report(len(plan) / len(moves))
        follow = not rises or len(pairs) * layer.shape[1] * len(moves) <= FOLLOWED_PAIRS
        onward = pairs[: len(pairs) * follow]
        size += len(onward) * layer.shape[1] + len(layer) * len(own)
        check_limit(size, limits.BRANCHES, "The critical cases take {} branches or more")
        a, b = (np.append(layer[onward[:, end]], layer[:, own[:, end]]) for end in (0, 1))
        keys = np.where(a == b, 0, (a if count**2 < 2**31 else a.astype(np.int64)) * count + b)
        found = np.unique(keys)
        places = found.searchsorted(keys).astype(np.int32)
        later, new = np.split(places, [len(onward) * layer.shape[1]])
        later = later.reshape(-1, layer.shape[1])
        plan.append((pairs, later if follow else None, new.reshape(len(layer), len(own))))
        pairs = np.column_stack(np.divmod(found, count)).astype(np.int32)
    return plan, pairs


def _through_sum(
    demands: Array, weights: Array, parts: Sequence[UGF], wanted: Sequence[int]
) -> Iterator[Array]:
    """A part must give what the others leave of the demand."""
    nothing = UGF(np.zeros(1), np.ones((weights.shape[1], 1)))
    rests = _leaving_out(nothing, parts, wanted, lambda rest, more: joined(total, [rest, *more]))
    for part, rest in zip((parts[i] for i in wanted), rests, strict=True):
        check_passes(len(part.levels) * len(rest.levels), weights.shape[1])
        gaps, ends = np.empty(part.probabilities.T.shape), np.full(len(rest.levels), len(demands))
        for term in reversed(range(len(gaps))):
            report(1 - term / len(gaps))
            met = demands.searchsorted(added(rest.levels, part.levels[term]), "right")
            gaps[term] = np.einsum("tr,rt->t", rest.probabilities, range_sums(weights, met, ends))
            ends = met
        yield gaps


def _through_vote(
    k: int, demands: Array, weights: Array, parts: Sequence[UGF], wanted: Sequence[int]
) -> Iterator[Array]:
    """A part decides when exactly k − 1 others meet the demand, and with fewer nothing helps.

    Count the others that meet it up to k, or those that miss it if that takes fewer counts.
    """
    by_misses = 2 * k > len(parts) + 1
    k = len(parts) + 1 - k if by_misses else k
    check_terms(len(demands), (2 * len(set(parts)) + 8 * k) * weights.shape[1])
    check_passes(
        len(parts) * (1 + int(math.log2(len(wanted)))) * k * len(demands), weights.shape[1]
    )

    @cache
    def chances(part: UGF) -> list[Array]:
        tails = [tail[part.levels.searchsorted(demands)] for tail in _tails(part.probabilities.T)]
        return tails[::-1] if by_misses else tails

    def count(tally: Array, more: Sequence[UGF]) -> Array:
        for done, part in enumerate(more):
            report(done / len(more))
            no, yes = chances(part)
            tally, before = np.concatenate([tally[:-1] * no, tally[-1:]]), tally
            tally[1:] += before[:-1] * yes
        return tally

    start: Array = np.zeros((k + 1, *weights.shape))
    start[0] = 1
    for i, tally in zip(wanted, _leaving_out(start, parts, wanted, count), strict=True):
        gaps = np.zeros((len(parts[i].levels) + 1, weights.shape[1]))
        np.add.at(gaps, parts[i].levels.searchsorted(demands), weights * tally[k - 1])
        hopeless = tally[k] if by_misses else tally[: k - 1].sum(axis=0)
        gaps[-1] += (weights * hopeless).sum(axis=0)
        yield gaps[1:]


def _leaving_out(
    start: State,
    parts: Sequence[UGF],
    wanted: Sequence[int],
    take_in: Callable[[State, Sequence[UGF]], State],
) -> Iterator[State]:
    """For each wanted part, the state with all the others taken in. Halves share the work."""

    def halve(state: State, some: Sequence[int], others: Sequence[int]) -> Iterator[State]:
        state, half = take_in(state, [parts[i] for i in others]), len(some) // 2
        if half:
            yield from halve(state, some[:half], some[half:])
            yield from halve(state, some[half:], some[:half])
        else:
            yield state

    return halve(start, wanted, sorted(set(range(len(parts))) - set(wanted)))


def _tails(values: Array) -> tuple[Array, Array]:
    """The sum of the rows before each row, and of those from it on; and so for one past the end."""
    zero = np.zeros((1, values.shape[1]))
    after = np.concatenate([zero, values[::-1].cumsum(axis=0)])[::-1]
    return np.concatenate([zero, values.cumsum(axis=0)]), after
