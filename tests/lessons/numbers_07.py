"""Lesson 07's numbers, and the vectors and classes that it works by hand."""

from itertools import product
from math import prod

import mssteach as mss
from mssteach.papers import natvig

GIVEN = "50 25 12.5 60 0.1 0.2 0.7"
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
    unless = mss.classify(mss.structure(lambda x, y: 2 if y == 2 else x, pair))
    assert (unless.weakly_coherent, unless.coherent) == (True, False)


def computed():
    check_the_work_by_hand()
    short = [x for x in product(range(3), repeat=2) if sum(x) < 2]
    return {
        "37.5": 12.5 * natvig.phi(2, 4, 2, 4, 2),
        "75": 25 + 50,
        "243": 3**5,
        "59049": 3**10,
        "0.3": sum(PUMP[:2]),
        "0.03": PUMP[0] * sum(PUMP[:2]),
        "0.01": PUMP[0] ** 2,
        "0.05": sum(prod(PUMP[level] for level in x) for x in short),
    }
