"""Minimal vectors of a system that has too many combinations to write out, block by block.

Each minimal vector of a block asks some of its parts to reach a level (or, for a cut, to miss
one). Joining one minimal vector from each of those parts gives a candidate, and every minimal
vector of the whole is among the candidates, even if parts share components. Comparing each
candidate with its neighbours weeds out the rest.

Vectors are counted here in steps from the worst combination for paths, and from the best for
cuts, so that on either side a join is a maximum and a neighbour is one step back.
"""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Block, System
from mssteach.model.checks import Array, ModelError, check_limit
from mssteach.model.component import Component
from mssteach.model.levels import distinct, meets
from mssteach.model.performance import block_output, system_output
from mssteach.model.vectors import Side
from mssteach.progress import report
from mssteach.structures.level_grid import (
    BATCH,
    FEWER_VECTORS,
    LevelGrid,
    Ranks,
    check_vectors,
    combinations,
    ladder,
    level_grid,
    system_grid,
)

CALL_OVERHEAD = 2_000
SMALL_PART = 256  # A part with no more combinations than this is written out.


@dataclass
class Budget:
    """What the search has cost so far. Each step is paid for before it is taken."""

    work: float = 0
    entries: float = 0

    def spend(self, work: float, entries: float = 0) -> None:
        self.work += work
        self.entries += entries
        what = "Listing the minimal vectors takes at least {} "
        check_limit(self.work, limits.X6, what + "operations", FEWER_VECTORS)
        check_limit(self.entries, limits.X7, what + "numbers", FEWER_VECTORS)
        report(self.work / limits.X6)


@dataclass(eq=False)
class Module:
    """A system with its possible `levels`, which finds its vectors as `LevelGrid` does."""

    system: System
    levels: Array
    parts: list["Module"]
    grid: LevelGrid | None  # Over the parts, or over the components if there are no parts.
    budget: Budget
    known: dict[tuple[Side, int], Ranks] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.ladders = [ladder(component) for component in self.system.components]
        self.tops = np.array([len(levels) - 1 for levels in self.ladders], dtype=np.int32)
        column = {component.name: i for i, component in enumerate(self.system.components)}
        self.columns = [[column[c.name] for c in part.system.components] for part in self.parts]

    def find(self, side: Side, level: int) -> Ranks:
        """The minimal vectors to the level of this rank."""
        steps = self._steps(side, level)
        return steps if side == "paths" else self.tops - steps

    def _steps(self, side: Side, level: int) -> Ranks:
        if (side, level) not in self.known:
            if not 0 < level < len(self.levels):  # Always reached, or never.
                count = int((level == 0) == (side == "paths"))
                steps = np.zeros((count, len(self.tops)), dtype=np.int32)
            elif self.grid is not None and not self.parts:
                ranks = self.grid.find(side, level)
                steps = ranks if side == "paths" else self.tops - ranks
            else:
                steps = self._minimal(self._candidates(side, level), side, level)
            self.budget.spend(CALL_OVERHEAD, steps.size)
            self.known[side, level] = steps
        return self.known[side, level]

    def _needs(self, side: Side, level: int) -> Iterable[Iterable[tuple[int, int]]]:
        """The block's own minimal vectors, each as pairs of a part and the rank of its level."""
        if self.grid is not None:
            return map(enumerate, (self.grid.find(side, level) + (side == "cuts")).tolist())
        k, count = _working_parts(self.system), len(self.parts)
        ranks = [int((~meets(part.levels, self.levels[level])).sum()) for part in self.parts]
        needed = k if side == "paths" else count - k + 1
        what = f"A block has {{}} minimal {side}"
        check_vectors(math.comb(count, needed), len(self.tops), what)
        return itertools.combinations(enumerate(ranks), needed)

    def _candidates(self, side: Side, level: int) -> Ranks:
        width = len(self.tops)
        found, count = [np.zeros((0, width), dtype=np.int32)], 0
        for needs in self._needs(side, level):
            joined = np.zeros((1, width), dtype=np.int32)
            for position, rank in needs:
                steps, columns = self.parts[position]._steps(side, rank), self.columns[position]
                rows = len(joined) * len(steps)
                what = f"There are at least {{}} {side} to compare"
                check_vectors(count + rows, width, what)
                self.budget.spend(CALL_OVERHEAD + rows * width)
                tiled = np.tile(steps, (len(joined), 1))
                joined = joined.repeat(len(steps), axis=0)
                joined[:, columns] = np.maximum(joined[:, columns], tiled)
            found.append(joined)
            count += len(joined)
        rows_as_bytes = np.concatenate(found).view(f"V{4 * width}")
        return np.unique(rows_as_bytes).view(np.int32).reshape(-1, width)

    def _minimal(self, candidates: Ranks, side: Side, level: int) -> Ranks:
        """Keep the candidates that lose their effect with any one step back."""
        rows, columns = candidates.nonzero()
        boxes, batch = getattr(self.system, "places", 1), max(1, BATCH // len(self.tops))
        self.budget.spend((len(rows) + CALL_OVERHEAD / 2) * boxes)
        keep = np.ones(len(candidates), dtype=bool)
        for start in range(0, len(rows), batch):
            self.budget.spend(0)
            these = slice(start, start + batch)
            steps = candidates[rows[these]]
            steps[np.arange(len(steps)), columns[these]] -= 1
            ranks = steps if side == "paths" else self.tops - steps
            inputs = [levels[ranks[:, i]] for i, levels in enumerate(self.ladders)]
            works = meets(system_output(self.system, inputs), self.levels[level])
            keep[rows[these][works == (side == "paths")]] = False
        return candidates[keep]


def module(system: System, budget: Budget) -> Module:
    """Split a system into parts that are small enough to write out."""
    budget.spend(10 * CALL_OVERHEAD * len(system.components))
    if isinstance(system, Block) and system.simplified is not None:
        inner = module(system.simplified, budget)  # It may order the components differently.
        return Module(system, inner.levels, [inner], None, budget)
    if isinstance(system, Component) or combinations(system) <= SMALL_PART:
        grid = checked_monotone(system_grid(system), system, system.components)
        return Module(system, grid.levels, [], grid, budget)
    if system.kind == "parallel" and len(system.blocks) > 2:
        half = len(system.blocks) // 2
        halves = Block("parallel", system.blocks[:half]), Block("parallel", system.blocks[half:])
        system = Block("parallel", halves)
    parts = [module(block, budget) for block in system.blocks]
    ladders = [part.levels for part in parts]
    if system.kind in ("parallel", "structure"):
        grid = level_grid(partial(block_output, system), ladders)
        budget.spend(10 * grid.outputs.size * len(parts), 2 * grid.outputs.size)
        grid = checked_monotone(grid, system, system.blocks)
        return Module(system, grid.levels, parts, grid, budget)
    low, high = block_output(system, [levels[[0, -1]] for levels in ladders])
    levels = distinct(np.clip(np.concatenate(ladders), low, high))[0]
    return Module(system, levels, parts, None, budget)


def checked_monotone(grid: LevelGrid, system: System, inputs: Iterable[System]) -> LevelGrid:
    """The grid of a system over these inputs, if its output never decreases."""
    if (decrease := grid.decrease()) is None:
        return grid
    position, lower, upper = decrease
    part = list(inputs)[position]
    raise ModelError(
        f"{system!r} is not monotone: it gets worse when {getattr(part, 'name', part)!r} gets "
        f"better, from {grid.describe(lower)} to {grid.describe(upper)}. Minimal vectors and "
        "bounds need a structure that never decreases; solve and interval_availability do not."
    )


def _working_parts(system: System) -> int:
    """How many of its parts must reach a level, for a block that picks one part's level."""
    assert isinstance(system, Block)
    return system.k or (len(system.blocks) if system.kind == "series" else 1)
