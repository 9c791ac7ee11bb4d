"""A decision diagram: a structure function as a graph that asks about one variable at a time.

Each layer belongs to one independent variable. A node stands for all that the earlier answers
have settled, and has a branch for each of the variable's levels. The last branches end at the
block's levels. Nodes with the same future are one node, which keeps the diagram small where a
table of combinations explodes.

The diagram holds no probability. It is built once, and then probability is poured in at the
top and flows down the branches, for all times at once. Nothing is subtracted on the way.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mssteach import limits
from mssteach.chains.markov import sum_groups
from mssteach.model.checks import Array, Indices, check_limit, check_terms
from mssteach.model.levels import distinct
from mssteach.progress import report
from mssteach.structures.ugf import UGF, time_shape

BATCH = 2_000_000  # Numbers in one working array.


@dataclass(frozen=True, eq=False)
class Diagram:
    """`branches[i][node, answer]` is a node of the next layer, or in the end one of `levels`."""

    variables: tuple[int, ...]  # The number of each layer's variable, ascending.
    branches: tuple[Indices, ...]
    levels: Array

    @property
    def size(self) -> int:
        return sum(layer.size for layer in self.branches)


class Reader(NamedTuple):
    """A block's rule as a machine that reads its parts in turn, and remembers little.

    It works on many memories at once, a row each. `read(memories, position, terms)` takes in
    one part, which stands at its level number `terms[row]`. `finish` gives the block's level.
    """

    start: np.ndarray
    read: Callable[[np.ndarray, int, Indices], np.ndarray]
    finish: Callable[[np.ndarray], Array]


@dataclass
class Budget:
    """What the diagrams of one knot have cost so far. Each step is paid for before it is taken."""

    branches: int = 0
    work: int = 0

    def spend(self, branches: int, work: int) -> None:
        self.branches, self.work = self.branches + branches, self.work + work
        check_limit(self.branches, limits.BRANCHES, "The decision diagram has {} branches or more")
        check_limit(self.work, limits.DIAGRAM_WORK, "The decision diagram takes {} steps or more")


class CrowdedError(Exception):
    """The parts that are under way at once combine in too many ways."""


def variable(number: int, levels: Array) -> Diagram:
    return Diagram((number,), (np.arange(len(levels), dtype=np.int32)[None],), levels)


def sweep(
    parts: Sequence[Diagram], reader: Reader, budget: Budget, crowd: float = math.inf
) -> Diagram:
    """A block's diagram from those of its parts, which may share variables.

    Go down all the parts' diagrams together, and hand each part to the reader when its level is
    known. So a node is a memory, with a *case*: the nodes at which the unread parts stand.
    """
    layers = defaultdict(list)
    for position, part in enumerate(parts):
        for number, layer in zip(part.variables, part.branches, strict=True):
            layers[number].append((position, layer))
    memories, case = reader.start[None], np.zeros(1, dtype=np.int32)
    cases, done = np.zeros((1, len(parts)), dtype=np.int32), 0
    branches: list[Indices] = []
    for number in sorted(layers):
        width = layers[number][0][1].shape[1]
        budget.spend(width * len(case), width * (memories.nbytes + 80 * len(case) + cases.nbytes))
        _check_layer(width * cases.nbytes)
        following = cases.repeat(width, axis=0)
        for position, layer in layers[number]:
            following[:, position - done] = layer[cases[:, position - done]].ravel()
        before = done
        while done < len(parts) and parts[done].variables[-1] <= number:
            done += 1
        first, next_case = distinct_rows(following[:, done - before :])
        cases = following[first, done - before :]
        if len(cases) > crowd:
            raise CrowdedError
        found, count, held = [], 0, 0
        for some in batches(len(memories), width * memories.shape[1]):
            report(len(branches) / len(layers))
            rows = (case[some, None] * width + np.arange(width, dtype=np.int32)).ravel()
            grown = memories[some].repeat(width, axis=0)
            for position in range(before, done):
                grown = reader.read(grown, position, following[rows, position - before])
            first, nodes = distinct_rows(grown, next_case[rows, None])
            found.append((grown[first], next_case[rows[first]], nodes + count))
            count, held = count + len(first), held + len(first) * (grown[0].nbytes + 32)
            _check_layer(held)
        memories, case, nodes = map(np.concatenate, zip(*found, strict=True))
        if len(found) > 1:
            first, merged = distinct_rows(memories, case[:, None])
            memories, case, nodes = memories[first], case[first], merged[nodes]
        branches.append(nodes.reshape(-1, width))
    ends = [reader.finish(memories[some]) for some in batches(*memories.shape)]
    return reduced(sorted(layers), branches, np.concatenate(ends))


def reduced(variables: Sequence[int], branches: Sequence[Indices], ends: Array) -> Diagram:
    """The diagram with these levels at its ends, and like nodes merged from the bottom up."""
    levels, places = distinct(ends)
    nodes: Indices = places.astype(np.int32)
    merged = []
    for layer in reversed(branches):
        first, own = distinct_rows(rows := nodes[layer])
        merged.append(rows[first])
        nodes = own
    return Diagram(tuple(variables), tuple(merged[::-1]), levels)


def diagram_ugf(diagram: Diagram, variables: Sequence[UGF]) -> UGF:
    """The distribution of the level, given each variable's."""
    shape, chances = time_shape(variables), by_time(variables)
    check_terms(len(diagram.levels), times := math.prod(shape))
    check_passes(diagram.size, times)
    result = np.empty((len(diagram.levels), times))
    for some in batches(times, max(layer.size for layer in diagram.branches)):
        for mass in poured(diagram, [chance[:, some] for chance in chances]):  # noqa: B007
            report(some.start / times)
        result[:, some] = mass
    return UGF(diagram.levels, result.T.reshape(*shape, len(result)))


def poured(diagram: Diagram, chances: Sequence[Array]) -> Iterator[Array]:
    """The probability of reaching each node (row) at each time (column), layer by layer."""
    mass = np.ones((1, chances[0].shape[1]))
    yield mass
    for layer, chance in zip(diagram.branches, chances, strict=True):
        flows = (mass[:, None] * chance).reshape(layer.size, -1)
        yield (mass := np.ascontiguousarray(sum_groups(flows.T, layer.ravel()).T))


def by_time(ugfs: Sequence[UGF]) -> list[Array]:
    """Each UGF's probabilities with a row for each term, and the same columns of times."""
    shape = time_shape(ugfs)
    spread = (np.broadcast_to(u.probabilities, (*shape, len(u.levels))) for u in ugfs)
    return [chances.reshape(-1, chances.shape[-1]).T for chances in spread]


def batches(count: int, size: int) -> list[slice]:
    """Runs of `count` items, each of `size` numbers, that fit a working array."""
    step = max(1, BATCH // max(size, 1))
    return [slice(start, start + step) for start in range(0, count, step)]


def distinct_rows(*tables: np.ndarray) -> tuple[Indices, Indices]:
    """One row of each kind in tables that stand side by side, and the kind of every row."""
    if len(tables[0]) == 1:
        return np.zeros(1, dtype=np.int32), np.zeros(1, dtype=np.int32)
    raw = [np.ascontiguousarray(table).view(np.uint8) for table in tables]
    size = sum(table.shape[1] for table in raw)
    words = np.hstack([*raw, np.zeros((len(raw[0]), -size % 8 if size else 8), np.uint8)])
    if (words := words.view(np.uint32)).shape[1] == 2:
        return _distinct_keys(words.view(np.uint64)[:, 0])
    # Numbers sort far faster than rows do, so sort a hash of each row, and then check it.
    factors = np.cumprod(np.full(words.shape[1], 0x9E3779B97F4A7C13, dtype=np.uint64))
    hashes = np.concatenate([words[some] @ factors for some in batches(*words.shape)])
    first, kinds = _distinct_keys(hashes)
    if len(first) < len(words) and (words.take(first[kinds], axis=0) != words).any():
        return _distinct_keys(words.view(f"V{words[0].nbytes}")[:, 0])
    return first, kinds


def _distinct_keys(keys: np.ndarray) -> tuple[Indices, Indices]:
    order, kinds = keys.argsort(), np.empty(len(keys), dtype=np.int32)
    ascending, is_new = keys[order], np.ones(len(keys), dtype=bool)
    is_new[1:] = ascending[1:] != ascending[:-1]
    kinds[order] = is_new.cumsum(dtype=np.int32) - 1
    return order[is_new], kinds


def check_passes(branches: int, times: int) -> None:
    what = f"Following {branches:,} branches at {times:,} times takes about {{}} operations"
    check_limit(8 * branches * times, limits.WORK, what, "Ask for fewer times at once.")


def _check_layer(size: int) -> None:
    check_limit(size, limits.LAYER_BYTES, "A layer of the decision diagram takes {} bytes or more")
