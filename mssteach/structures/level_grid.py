"""A structure function written out in full, so that neighbouring combinations can be compared.

Two combinations are neighbours when they differ by one step in one place. A structure never
decreases if it never does so between neighbours, so no other pairs need comparing.

Levels are handled by rank: their place on a ladder of distinct levels, 0 for the lowest.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mssteach import limits
from mssteach.model.blocks import System
from mssteach.model.checks import Array, Indices, Mask, check_limit
from mssteach.model.component import Component
from mssteach.model.levels import distinct
from mssteach.model.performance import system_output
from mssteach.model.vectors import Vector
from mssteach.progress import report
from mssteach.structures.diagram import batches

FEWER = "Merge similar levels, or study the subsystems one at a time."

Ranks = NDArray[np.int32]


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

    def first_pair(self, position: int, marked: Mask) -> tuple[int, int]:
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
    check_limit(boxes, limits.BOXES_EVALUATED, "The structure takes {} steps")
    ladders = [ladder(component) for component in system.components]
    return level_grid(lambda inputs: system_output(system, inputs), ladders)


def level_grid(output: Callable[[Sequence[Array]], Array], ladders: Sequence[Array]) -> LevelGrid:
    """Evaluate `output` on every combination of levels, a batch at a time."""
    sizes = [len(levels) for levels in ladders]
    count = math.prod(sizes)
    _check_combinations(count)
    values = np.empty(count)
    for some in batches(count, len(sizes)):
        report(some.start / count)
        ranks = _digits(np.arange(*some.indices(count)), sizes)
        values[some] = output([g[ranks[:, i]] for i, g in enumerate(ladders)])
    levels, places = distinct(values)
    return LevelGrid(ladders, levels, places.astype(np.int32))


def _digits(cases: Indices, sizes: Sequence[int]) -> Ranks:
    ranks, rest = np.empty((len(sizes), len(cases)), dtype=np.int32), cases.astype(np.int32)
    for position in reversed(range(len(sizes))):
        rest, ranks[position] = np.divmod(rest, sizes[position])
    return ranks.T


def _check_combinations(count: int) -> None:
    check_limit(count, limits.COMBINATIONS, "There are {} combinations of levels to compare")
