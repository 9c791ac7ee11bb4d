"""Minimal path and cut vectors (Natvig, Definition 4).

A minimal path to a level reaches it, but not if any component is lowered. A minimal cut misses
the level, but not if any component is raised.
"""

from functools import partial

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Block, System, checked_system, is_monotone
from mssteach.model.checks import Indices, ModelError, advising
from mssteach.model.demand import constant_demand
from mssteach.model.levels import meets
from mssteach.model.performance import block_output
from mssteach.model.vectors import Side, Vector
from mssteach.solver.methods import possible_levels
from mssteach.structures.knots import knot
from mssteach.structures.level_grid import FEWER, combinations, ladder, level_grid, system_grid
from mssteach.structures.minimal import minimal_steps
from mssteach.structures.untie import builder


class Finder:
    """A monotone system's possible `levels`, its components' `ladders`, and its vectors."""

    def __init__(self, system: System) -> None:
        _check_monotone(system)
        self.ladders = [ladder(part) for part in system.components]
        self.levels = possible_levels(system)
        tangle = knot(system, flat=True)
        columns = {part.name: i for i, part in enumerate(system.components)}
        self._columns = [columns[part.components[0].name] for part in tangle.variables]
        self._diagram = builder(tangle, [self.ladders[i] for i in self._columns])

    def rank(self, demand: float | None) -> int:
        """The rank of the lowest level that meets the demand; past the top if none does."""
        return int((~meets(self.levels, demand)).sum())

    def find(self, side: Side, rank: int) -> Indices:
        """The minimal vectors to the level of this rank, as ranks on the components' ladders."""
        demand = self.levels[rank] if rank < len(self.levels) else 1e308
        steps = minimal_steps(self._diagram(float(demand)), side, len(self.ladders))
        ranks = np.zeros((len(steps), len(self.ladders)), dtype=np.int32)
        ranks[:, self._columns] = steps
        return ranks if side == "paths" else [len(own) - 1 for own in self.ladders] - ranks


def minimal_paths(system: System, level: float) -> list[Vector]:
    """The least that the components must give for the system to reach `level`.

    Each vector lists levels in the order of `system.components`.

    >>> from mssteach import Component, parallel
    >>> minimal_paths(parallel(Component("pump", [0, 1, 2], 0.1).copies(2)), 2)
    [(0.0, 2.0), (1.0, 1.0), (2.0, 0.0)]
    """
    return _minimal("paths", system, level)


def minimal_cuts(system: System, level: float) -> list[Vector]:
    """The most that the components can give while the system stays below `level`.

    >>> from mssteach import Component, parallel
    >>> minimal_cuts(parallel(Component("pump", [0, 1, 2], 0.1).copies(2)), 2)
    [(0.0, 1.0), (1.0, 0.0)]
    """
    return _minimal("cuts", system, level)


def witnesses(system: System, level: float, levels: Vector) -> tuple[Side, list[Vector]]:
    """Why these component levels reach a level or miss it: the paths held, or the blocking cuts."""
    paths = [path for path in minimal_paths(system, level) if _at_least(levels, path)]
    if paths:
        return "paths", paths
    return "cuts", [cut for cut in minimal_cuts(system, level) if _at_least(cut, levels)]


def _at_least(first: Vector, second: Vector) -> bool:
    return all(map(meets, first, second))


def _minimal(side: Side, system: System, level: float) -> list[Vector]:
    system, demand = checked_system(system, f"minimal_{side}"), constant_demand(level)
    with advising(FEWER):
        source = Finder(system)
        ranks = source.find(side, source.rank(demand))
    # Object arrays let the vectors share one float for each level.
    columns = [
        np.array(g.tolist(), dtype=object)[ranks[:, i]] for i, g in enumerate(source.ladders)
    ]
    return sorted(zip(*columns, strict=True))


def _check_monotone(system: System) -> None:
    """Only a function of your own can decrease. Try the whole system, or else each function."""
    if not isinstance(system, Block) or is_monotone(system):
        return
    if combinations(system) <= limits.COMBINATIONS:
        grid, inputs = system_grid(system), list[System](system.components)
    else:
        for block in (inputs := list(system.blocks)):
            _check_monotone(block)
        if not callable(system.phi):
            return
        grid = level_grid(partial(block_output, system), [possible_levels(b) for b in inputs])
    if (decrease := grid.decrease()) is not None:
        position, lower, upper = decrease
        name = getattr(inputs[position], "name", inputs[position])
        raise ModelError(
            f"{system!r} is not monotone: it gets worse when {name!r} gets better, from "
            f"{grid.describe(lower)} to {grid.describe(upper)}. Minimal vectors and bounds need "
            "a structure that never decreases; solve and interval_availability do not."
        )
