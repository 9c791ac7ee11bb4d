"""Minimal path and cut vectors (Natvig, Definition 4).

A minimal path to a level reaches it, but not if any component is lowered. A minimal cut misses
the level, but not if any component is raised.
"""

from typing import TypeAlias

import numpy as np

from mssteach import limits
from mssteach.analysis.modular import Budget, Module, checked_monotone, module
from mssteach.model.blocks import System, checked_system
from mssteach.model.demand import constant_demand
from mssteach.model.levels import meets
from mssteach.model.vectors import Side, Vector
from mssteach.structures.level_grid import LevelGrid, combinations, system_grid

Finder: TypeAlias = LevelGrid | Module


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


def finder(system: System) -> Finder:
    """What finds a monotone system's vectors: its whole grid if that fits, or else its blocks."""
    if combinations(system) <= limits.GRID:
        return checked_monotone(system_grid(system), system, system.components)
    return module(system, Budget())


def level_rank(source: Finder, demand: float | None) -> int:
    """The rank of the lowest level that meets the demand; past the top if none does."""
    return int((~meets(source.levels, demand)).sum())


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
    source = finder(system)
    ranks = source.find(side, level_rank(source, demand))
    # Object arrays let the vectors share one float for each level.
    columns = [
        np.array(g.tolist(), dtype=object)[ranks[:, i]] for i, g in enumerate(source.ladders)
    ]
    return sorted(zip(*columns, strict=True))
