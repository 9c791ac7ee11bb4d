"""Qin, Niu and Li, "A combined method for reliability analysis of multi-state system of
minor-repairable components": its two systems and its printed values.

Each `compare_...` function returns rows that start with a label and the printed value, and go
on with what is computed here.
"""

from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from mssteach.model.blocks import Block, parallel, series
from mssteach.model.checks import Array, checked_times
from mssteach.model.component import Component
from mssteach.solver.methods import solve, state_counts
from mssteach.structures.ugf import UGF, collect

__all__ = [
    "CONVEYOR_VECTOR",
    "EQUATION_41",
    "EQUATION_42",
    "EXAMPLE_1_COMBINED_STATES",
    "EXAMPLE_1_DEMAND",
    "EXAMPLE_1_DIRECT_STATES",
    "EXAMPLE_1_LEVELS",
    "EXAMPLE_2_AVAILABILITY",
    "EXAMPLE_2_DEMAND",
    "EXAMPLE_2_DIRECT_STATES",
    "EXAMPLE_2_PERFORMANCE",
    "EXAMPLE_2_TIME",
    "FEEDER_VECTOR",
    "FEEDER_VECTOR_MENDED",
    "TABLE_3_CONVEYORS",
    "TABLE_3_FEEDERS",
    "TABLE_3_SYSTEM",
    "compare_equation_41",
    "compare_equation_42",
    "compare_example_1",
    "compare_example_2",
    "compare_table_3",
    "compare_vectors",
    "conveyor",
    "equation_34",
    "example_1",
    "example_2",
    "example_2_from_vectors",
    "feeder",
]

Row = tuple[str | float | None, ...]

EXAMPLE_1_DEMAND = 2.0
EXAMPLE_1_LEVELS = (0.0, 1.5, 1.8, 2.0, 3.5)  # Equation 33.
EXAMPLE_1_DIRECT_STATES = 12
EXAMPLE_1_COMBINED_STATES = (2, 2, 3)

EXAMPLE_2_TIME = 0.5
EXAMPLE_2_DEMAND = 200.0
EXAMPLE_2_AVAILABILITY = 0.897864
EXAMPLE_2_PERFORMANCE = 234.043
EXAMPLE_2_DIRECT_STATES = 6912
FEEDER_VECTOR = (0.0004, 0.0055, 0.0894, 0.9407)  # As printed: it sums to 1.036.
FEEDER_VECTOR_MENDED = (*FEEDER_VECTOR[:3], 0.9047)  # Two digits changed back.
CONVEYOR_VECTOR = (0.0047, 0.0477, 0.9476)

# Each polynomial, and each column of Table 3, is {level: probability}.
# fmt: off
EQUATION_41 = MappingProxyType({
    0: 0.2560e-13, 40: 0.1408e-11, 60: 0.2289e-10, 80: 0.2606e-9, 100: 0.9441e-9, 120: 0.1749e-7,
    140: 0.1683e-6, 160: 0.1129e-5, 180: 0.5473e-5, 200: 0.5837e-4, 220: 0.3963e-3,
    240: 0.1874e-2, 260: 0.7415e-2, 280: 0.5554e-1, 300: 0.2648, 320: 0.6699,
})
EQUATION_42 = MappingProxyType({
    0: 0.2209e-4, 70: 0.4484e-3, 120: 0.8907e-2, 140: 0.2275e-2, 190: 0.9040e-1, 240: 0.8979,
})
# Without the table's last row, which stands for all the lower levels and is not used.
TABLE_3_FEEDERS = MappingProxyType({
    200: 0.00006, 220: 0.0004, 240: 0.0019, 260: 0.0074, 280: 0.0555, 300: 0.2648, 320: 0.6699,
})
TABLE_3_CONVEYORS = MappingProxyType({120: 0.0089, 140: 0.0023, 190: 0.0904, 240: 0.8979})
TABLE_3_SYSTEM = MappingProxyType({
    120: 0.008899, 140: 0.002299, 190: 0.090396, 200: 0.000054, 220: 0.000359, 240: 0.897451,
})
# fmt: on


def example_1() -> Block:
    """Three pipes (Table 1): C1 and C2 side by side, then C3.

    >>> example_1()
    series(parallel(C1, C2), C3)
    """
    c1 = Component("C1", [0, 1.5], [7], [100], unit="t/min", time_unit="year")
    c2 = Component("C2", [0, 2], [10], [80], unit="t/min", time_unit="year")
    c3 = Component("C3", [0, 1.8, 4], [7, 10], [120, 110], unit="t/min", time_unit="year")
    return series(parallel(c1, c2), c3)


def equation_34(t: ArrayLike) -> Array:
    """The probability of each of `EXAMPLE_1_LEVELS` (last axis), by the paper's own formulas."""
    times = checked_times(t)
    a, b, c = (
        np.moveaxis(solve(pipe, times).probabilities, -1, 0) for pipe in example_1().components
    )
    terms = [
        a[0] * b[0] + a[0] * b[1] * c[0] + a[1] * c[0],
        a[1] * b[0] * (c[1] + c[2]),
        b[1] * c[1],
        a[0] * b[1] * c[2],
        a[1] * b[1] * c[2],
    ]
    return np.stack(terms, axis=-1)


def compare_example_1(t: float = 0.1) -> list[Row]:
    """Equations 33 to 38 at one time. Columns: label, the paper's formula, combined, direct."""
    p, w = equation_34(t).tolist(), EXAMPLE_1_DEMAND
    printed = [*p, 1 - p[0], p[3] + p[4], float(np.dot(p, EXAMPLE_1_LEVELS))]
    printed.append(2 * p[0] + 0.5 * p[1] + 0.2 * p[2])
    labels = [f"(34) probability of level {level:g}" for level in EXAMPLE_1_LEVELS]
    labels += ["(35) A(t)", "(36) A(t, 2)", "(37) E(t)", "(38) D(t, 2)"]
    columns = []
    for method in ("combined", "direct"):
        u = solve(example_1(), t, method=method)
        indices = u.availability(), u.availability(w), u.expected_performance()
        columns.append([*u.probabilities.tolist(), *indices, u.expected_deficiency(w)])
    counts = state_counts(example_1())
    equations = [
        ("equations, combined", sum(EXAMPLE_1_COMBINED_STATES), sum(counts.combined), None),
        ("equations, direct", EXAMPLE_1_DIRECT_STATES, None, counts.direct),
    ]
    return [*zip(labels, printed, *columns, strict=True), *equations]


def feeder() -> Component:
    """C11 of Table 2, a primary feeder."""
    return Component("C11", [0, 40, 60, 80], [0.5, 0.3, 0.2], 2, unit="t/day", time_unit="year")


def conveyor() -> Component:
    """C21 of Table 2, a primary conveyor."""
    return Component("C21", [0, 70, 120], [0.5, 0.2], 3, unit="t/day", time_unit="year")


def example_2(feeders: int = 4, conveyors: int = 2) -> Block:
    """The coal feeder (Table 2): primary feeders C11 side by side, then primary conveyors C21.

    >>> example_2()
    series(parallel(C11#1, C11#2, C11#3, C11#4), parallel(C21#1, C21#2))
    """
    return series(parallel(feeder().copies(feeders)), parallel(conveyor().copies(conveyors)))


def example_2_from_vectors() -> Block:
    """The coal feeder with the printed state probabilities, once mended, in place of rates."""
    c11, c21 = (
        Component.from_probabilities(part.name, part.levels, vector, unit=part.unit)
        for part, vector in [(feeder(), FEEDER_VECTOR_MENDED), (conveyor(), CONVEYOR_VECTOR)]
    )
    return series(parallel(c11.copies(4)), parallel(c21.copies(2)))


def compare_vectors() -> list[Row]:
    """Each state's probability. Columns: label, printed, from the rates of Table 2, and from
    those rates without any repair into the best state.
    """
    rows: list[Row] = []
    for part, printed in [(feeder(), FEEDER_VECTOR), (conveyor(), CONVEYOR_VECTOR)]:
        best = len(printed) - 1
        variants = part, part.with_rates({(best - 1, best): 0})
        columns = [solve(one, EXAMPLE_2_TIME).probabilities.tolist() for one in variants]
        labels = [f"{part.name}, state {state}" for state in range(best + 1)]
        rows += zip(labels, printed, *columns, strict=True)
        rows.append((f"{part.name}, sum", sum(printed), *map(sum, columns)))
    return rows


def compare_equation_41() -> list[Row]:
    """The feeders' UGF. Columns: level, printed, from the printed vectors, from the rates."""
    return _compare_subsystem(0, EQUATION_41)


def compare_equation_42() -> list[Row]:
    """The conveyors' UGF. Columns: level, printed, from the printed vectors, from the rates."""
    return _compare_subsystem(1, EQUATION_42)


def compare_table_3() -> list[Row]:
    """The system's UGF, best level first. Columns: level, printed, from the rounded subsystem
    columns of Table 3, from the printed vectors, from the rates. A level left out is None.
    """
    columns = [dict(TABLE_3_SYSTEM), *map(_terms, _three_ways())]
    return [(g, *(column.get(g) for column in columns)) for g in reversed(columns[-1])]


def compare_example_2() -> list[Row]:
    """The results, in the columns of `compare_table_3`."""
    ways, direct = _three_ways(), state_counts(example_2()).direct
    return [
        ("A(0.5, 200)", EXAMPLE_2_AVAILABILITY, *(u.availability(EXAMPLE_2_DEMAND) for u in ways)),
        ("E(0.5)", EXAMPLE_2_PERFORMANCE, *(u.expected_performance() for u in ways)),
        ("total", sum(TABLE_3_SYSTEM.values()), *(float(u.probabilities.sum()) for u in ways)),
        ("levels", len(TABLE_3_SYSTEM), *(len(u.levels) for u in ways)),
        ("direct states", EXAMPLE_2_DIRECT_STATES, None, None, direct),
    ]


def _compare_subsystem(position: int, printed: MappingProxyType[int, float]) -> list[Row]:
    systems = example_2_from_vectors(), example_2()
    columns = [_terms(solve(system.blocks[position], EXAMPLE_2_TIME)) for system in systems]
    return [(g, p, *(column[g] for column in columns)) for g, p in printed.items()]


def _three_ways() -> tuple[UGF, UGF, UGF]:
    """Example 2 from the rounded columns of Table 3, the printed vectors, and the rates."""
    pairs = np.minimum.outer(list(TABLE_3_FEEDERS), list(TABLE_3_CONVEYORS))
    products = np.outer(list(TABLE_3_FEEDERS.values()), list(TABLE_3_CONVEYORS.values()))
    rounded = collect(pairs.ravel().astype(float), products.ravel())
    return rounded, solve(example_2_from_vectors()), solve(example_2(), EXAMPLE_2_TIME)


def _terms(ugf: UGF) -> dict[int, float]:
    return dict(zip(ugf.levels.astype(int).tolist(), ugf.probabilities.tolist(), strict=True))
