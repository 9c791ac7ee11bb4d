"""Lesson 07's numbers, and the vectors and classes that it works by hand."""

from itertools import product
from math import prod

import numpy as np

import mssteach as mss
from mssteach.papers import natvig

GIVEN = "50 25 12.5 60 0.1 0.2 0.7 2007"
PUMP = [0.1, 0.2, 0.7]


def check_the_work_by_hand():
    a, b, c = (
        mss.Component.from_probabilities(name, levels, PUMP)
        for name, levels in {"A": [0, 2, 3], "B": [0, 3, 6], "C": [0, 4, 8]}.items()
    )
    line = mss.series(mss.parallel(a, b), c)
    assert mss.minimal_paths(line, 5) == [(0, 6, 8), (2, 3, 8)]
    assert mss.minimal_cuts(line, 5) == [(0, 3, 8), (3, 0, 8), (3, 6, 4)]
    pair = mss.Component.from_probabilities("pump", [0, 1, 2], PUMP).copies(2)
    mean = mss.classify(mss.structure(lambda x, y: (x + y) // 2, pair))
    assert (mean.strongly_coherent, mean.binary_type) == (True, False)
    first_failures = [
        ("monotone", lambda x, y: x + y),
        ("weakly_coherent", lambda x, y: 2 * (x == y == 2)),
        ("coherent", lambda x, y: 2 if y == 2 else x),
        ("strongly_coherent", lambda x, y: 2 if x == 2 else (x + y) // 2),
        (None, min),
        (None, max),
    ]
    for name, rule in first_failures:
        assert next(iter(mss.classify(mss.structure(rule, pair)).counterexamples), None) == name


def row_tests(table):
    """The lesson's tests for weakly coherent, coherent, strongly coherent and binary type."""
    between = all(min(x) <= table[x] <= max(x) for x in np.ndindex(3, 3))
    changes = np.array([np.diff(table >= w, axis=0).any(axis=1) for w in (1, 2)])
    return [
        between and (table[0] != table[2]).any(),
        np.diff(table, axis=0).any(axis=1).all(),
        changes[0, 0] and changes[1, 1],
        not changes[0, 1] and not changes[1, 0],
    ]


def check_the_tests_on_every_monotone_table():
    pair = mss.Component.from_probabilities("pump", [0, 1, 2], PUMP).copies(2)
    for cells in product(range(3), repeat=7):
        table = np.reshape([0, *cells, 2], (3, 3))
        if min(np.diff(table).min(), np.diff(table.T).min()) >= 0:
            ours = mss.classify(mss.structure(lambda x, y, t=table: t[int(x), int(y)], pair))
            passed = np.cumprod(np.logical_and(row_tests(table), row_tests(table.T))).sum()
            assert passed == 4 - len(ours.counterexamples), table


def computed():
    check_the_work_by_hand()
    check_the_tests_on_every_monotone_table()
    short = [x for x in product(range(3), repeat=2) if sum(x) < 2]
    return {
        "37.5": 12.5 * natvig.phi(2, 4, 2, 4, 2),
        "75": 25 + 50,
        "243": 3**5,
        "59049": 3**10,
        "0.03": PUMP[0] * sum(PUMP[:2]),
        "0.01": PUMP[0] ** 2,
        "0.05": sum(prod(PUMP[level] for level in x) for x in short),
    }
