"""A structure function written out in full, so that neighbouring combinations can be compared.

Two combinations are neighbours when they differ by one step in one place. A structure never
decreases if it never does so between neighbours, and then a combination is a minimal path when
it works and none of its lower neighbours does. No other pairs need comparing.

Levels are handled by rank: their place on a ladder of distinct levels, 0 for the lowest.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mssteach import limits
from mssteach.model.blocks import System
from mssteach.model.checks import Array, Indices, check_limit
from mssteach.model.component import Component
from mssteach.model.levels import distinct
from mssteach.model.performance import system_output
from mssteach.model.vectors import Side, Vector
from mssteach.progress import report

BATCH = 2_000_000  # Levels held at once while the structure is evaluated.

Ranks = NDArray[np.int32]
FEWER_VECTORS = (
    "Merge similar levels, study the subsystems one at a time, or estimate with simulate."
)


@dataclass(frozen=True, eq=False)
class LevelGrid:
    """The rank of the output, among `levels`, for each combination of the inputs' `ladders`."""

    ladders: Sequence[Array]
    levels: Array
    outputs: Ranks  # The last input changes fastest.

    def ranks(self, cases: Indices) -> Ranks:
        """The rank of each input (column) in the numbered combinations (rows)."""
        return _digits(cases, [len(ladder) for ladder in self.ladders])

    def vector(self, case: int) -> Vector:
        """The inputs' levels in one numbered combination."""
        ranks = self.ranks(np.array([case]))[0]
        return tuple(float(ladder[rank]) for ladder, rank in zip(self.ladders, ranks, strict=True))

    def along(self, values: Ranks, position: int) -> Ranks:
        """A view of one value for each combination, with one input's rank as its middle axis."""
        stride = math.prod(len(ladder) for ladder in self.ladders[position + 1 :])
        return values.reshape(-1, len(self.ladders[position]), stride)

    def steps(self) -> Iterator[tuple[int, Ranks]]:
        """The outputs along each input in turn."""
        for position in range(len(self.ladders)):
            report(position / len(self.ladders))
            yield position, self.along(self.outputs, position)

    def first_pair(self, position: int, marked: NDArray[np.bool_]) -> tuple[int, int]:
        """The numbers of two neighbouring combinations: the first step that is marked."""
        outer, rank, inner = np.unravel_index(marked.argmax(), marked.shape)
        lower = int((outer * len(self.ladders[position]) + rank) * marked.shape[2] + inner)
        return lower, lower + marked.shape[2]

    def describe(self, case: int) -> str:
        """One value of the structure function, like 'φ(0, 2) = 1'."""
        inputs = ", ".join(f"{level:g}" for level in self.vector(case))
        return f"φ({inputs}) = {self.levels[self.outputs[case]]:g}"

    def decrease(self) -> tuple[int, int, int] | None:
        """An input, and two combinations in which raising it lowers the output, if any."""
        for position, outputs in self.steps():
            if (falls := outputs[:, 1:] < outputs[:, :-1]).any():
                return position, *self.first_pair(position, falls)
        return None

    def find(self, side: Side, level: int) -> Ranks:
        """The minimal vectors to the level of this rank, if the output never decreases."""
        cases, above, up_to = self._reach[side]
        chosen = cases[(above < level) & (level <= up_to)]
        check_vectors(len(chosen), len(self.ladders), f"There are {{}} minimal {side}")
        return self.ranks(chosen)

    @cached_property
    def _reach(self) -> dict[Side, tuple[Indices, Ranks, Ranks]]:
        """The combinations that are minimal to some levels: above one rank and up to another.

        A path serves the levels between its best lower neighbour's output and its own, and a
        cut those between its own output and its worst upper neighbour's.
        """
        below = np.full_like(self.outputs, -1)
        above = np.full_like(self.outputs, len(self.levels))
        for position, outputs in self.steps():
            best, worst = self.along(below, position)[:, 1:], self.along(above, position)[:, :-1]
            np.maximum(best, outputs[:, :-1], out=best)
            np.minimum(worst, outputs[:, 1:], out=worst)
        paths, cuts = np.flatnonzero(below < self.outputs), np.flatnonzero(self.outputs < above)
        return {
            "paths": (paths, below[paths], self.outputs[paths]),
            "cuts": (cuts, self.outputs[cuts], above[cuts]),
        }


def check_vectors(count: int, length: int, what: str) -> None:
    """Refuse a list of vectors that would not fit in memory."""
    check_limit(count, min(limits.VECTORS, limits.VECTOR_ENTRIES // length), what, FEWER_VECTORS)


def ladder(component: Component) -> Array:
    """A component's different levels. States that share a level look alike to the structure."""
    return distinct(np.array(component.levels))[0]


def combinations(system: System) -> int:
    """How many combinations of its components' levels a system has."""
    return math.prod(len(set(component.levels)) for component in system.components)


def system_grid(system: System) -> LevelGrid:
    """The system's level for every combination of its components' levels."""
    _check_combinations(combinations(system))
    boxes = combinations(system) * getattr(system, "places", 1)
    check_limit(boxes, limits.BOXES_EVALUATED, "The structure takes {} steps", FEWER_VECTORS)
    ladders = [ladder(component) for component in system.components]
    return level_grid(lambda inputs: system_output(system, inputs), ladders)


def level_grid(output: Callable[[Sequence[Array]], Array], ladders: Sequence[Array]) -> LevelGrid:
    """Evaluate `output` on every combination of levels, a batch at a time."""
    sizes = [len(levels) for levels in ladders]
    count, batch = math.prod(sizes), max(1, BATCH // len(sizes))
    _check_combinations(count)
    values = np.empty(count)
    for start in range(0, count, batch):
        report(start / count)
        ranks = _digits(np.arange(start, min(start + batch, count)), sizes)
        values[start : start + batch] = output([g[ranks[:, i]] for i, g in enumerate(ladders)])
    levels, places = distinct(values)
    return LevelGrid(ladders, levels, places.astype(np.int32))


def _digits(cases: Indices, sizes: Sequence[int]) -> Ranks:
    ranks, rest = np.empty((len(sizes), len(cases)), dtype=np.int32), cases.astype(np.int32)
    for position in reversed(range(len(sizes))):
        rest, ranks[position] = np.divmod(rest, sizes[position])
    return ranks.T


def _check_combinations(count: int) -> None:
    advice = "Merge similar levels, or study the subsystems one at a time."
    check_limit(count, limits.GRID, "There are {} combinations of levels to compare", advice)
