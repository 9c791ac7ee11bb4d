"""The benchmark models as plain data, so that each contestant builds its own model from it.

Each is a series of parallel groups. A unit is (levels, failure rates, repair rates).
"""

import numpy as np

from mssteach.papers import qin

Unit = tuple[list[float], list[float], list[float]]
Plant = list[list[tuple[Unit, int]]]  # Each group lists its units, with how many of each.


def _unit(component: object) -> Unit:
    levels, rates = list(component.levels), component.rates
    steps = range(len(levels) - 1)
    return levels, [rates[s + 1, s] for s in steps], [rates[s, s + 1] for s in steps]


_C1, _C2, _C3 = map(_unit, qin.example_1().components)
_FEEDER, *_, _CONVEYOR = map(_unit, qin.example_2().components)
EXAMPLE_1: Plant = [[(_C1, 1), (_C2, 1)], [(_C3, 1)]]
EXAMPLE_2: Plant = [[(_FEEDER, 4)], [(_CONVEYOR, 2)]]


def different_units(count: int) -> Plant:
    """Three-state units in parallel, no two alike."""
    random = np.random.default_rng(1)
    failure, repair = random.uniform(0.2, 1, (count, 2)), random.uniform(2, 6, (count, 2))
    levels = [[0, 5 + i, 12 + 2 * i] for i in range(count)]
    return [[(unit, 1) for unit in zip(levels, failure.tolist(), repair.tolist(), strict=True)]]


def long_series(subsystems: int) -> Plant:
    """Groups of 20 three-state units, each group with rates of its own."""
    rates = np.random.default_rng(2).uniform(0.001, 0.01, (subsystems, 2)).tolist()
    return [[(([0, 1, 2], failure, [0, 0]), 20)] for failure in rates]


def fleet(count: int) -> list[tuple[list[int], list[float]]]:
    """Levels and fixed probabilities of three-state units with capacities from 10 to 100."""
    random = np.random.default_rng(3)
    capacities = random.integers(10, 101, count).tolist()
    chances = random.dirichlet([2, 4, 60], count).tolist()
    return [([0, top // 2, top], p) for top, p in zip(capacities, chances, strict=True)]


def grid(rows: int, columns: int) -> list[tuple[int, int]]:
    """The links between neighbours in a grid whose nodes are numbered row by row."""
    across = [(n, n + 1) for n in range(rows * columns) if (n + 1) % columns]
    return across + [(n, n + columns) for n in range((rows - 1) * columns)]
