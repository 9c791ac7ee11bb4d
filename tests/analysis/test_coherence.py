import itertools

import numpy as np
import pytest

import mssteach as mss
from mssteach.analysis.coherence import CLASSES

A, B = (mss.Component(name, [0, 1, 2], 1) for name in "AB")


def classes_reached(system):
    result = mss.classify(system)
    verdicts = [getattr(result, key) for key in CLASSES]
    assert verdicts == sorted(verdicts, reverse=True)
    assert set(result.counterexamples) == {key for key in CLASSES if not getattr(result, key)}
    return sum(verdicts)


def by_definition(phi, states, top):
    """How many of the classes hold, by the paper's quantifiers over the scale 0, 1, …, top."""
    vectors, places = list(itertools.product(*states)), range(len(states))
    pairs = list(itertools.product(places, range(1, top + 1)))

    def put(x, i, level):
        return phi[(*x[:i], level, *x[i + 1 :])]

    def every_level(holds):
        def splits(i, j):
            return [(k, low) for k in states[i] for low in states[i] if low < j <= k]

        return all(
            any(
                all(holds(put(x, i, k), put(x, i, low), j) for k, low in splits(i, j))
                for x in vectors
            )
            for i, j in pairs
        )

    def binary(j):
        seen = {(tuple(g >= j for g in x), phi[x] >= j) for x in vectors}
        return len(seen) == len(dict(seen))

    conditions = [
        all(phi[x] <= phi[y] for x in vectors for y in vectors if min(np.subtract(y, x)) >= 0),
        phi[vectors[0]] == 0 and phi[vectors[-1]] == top,
        all(min(x) <= phi[x] <= max(x) for x in vectors)
        and all(any(put(x, i, top) > put(x, i, 0) for x in vectors) for i in places),
        every_level(lambda high, low, j: high > low),
        every_level(lambda high, low, j: high >= j > low),
        all(binary(j) for j in range(1, top + 1)),
    ]
    return [*conditions, False].index(False)


def test_random_tables_against_the_definitions():
    random, seen = np.random.default_rng(1), set()
    choices = [[(0, 1, 2), (0, 1, 2)], [(0, 1, 3), (0, 2, 3)], [(0, 2), (0, 1, 2), (0, 1, 2)]]
    for trial in range(450):
        states = choices[trial % 3]
        top, vectors = states[0][-1], list(itertools.product(*states))
        spans = [(0, top) if trial % 10 == 0 else (min(x), max(x)) for x in vectors]
        table = np.reshape([random.integers(a, b + 1) for a, b in spans], list(map(len, states)))
        for axis in range(len(states) if trial % 7 else 0):
            table = np.maximum.accumulate(table, axis=axis)
        phi = dict(zip(vectors, table.ravel().tolist(), strict=True))
        parts = [mss.Component(f"C{i}", levels, 1) for i, levels in enumerate(states)]
        expected = by_definition(phi, states, top)
        assert classes_reached(mss.structure(lambda *x, phi=phi: phi[x], parts)) == expected, phi
        seen.add(expected)
    assert seen == set(range(7))


@pytest.mark.parametrize(
    ("phi", "reached", "reason"),
    [
        (lambda a, b: abs(a - b), 0, "Improving A harms the system: φ(0, 1) = 1 but φ(1, 1) = 0."),
        (lambda a, b: a + b, 1, "from 0 to m = 2, but φ(2, 2) = 4."),
        (lambda a, b: max(a, b, 1), 1, "but φ(0, 0) = 1."),
        (lambda a, b: min(a + b, 2), 2, "above its best component in φ(1, 1) = 2."),
        (lambda a, b: max(a + b - 2, 0), 2, "below its worst component in φ(1, 1) = 0."),
        (lambda a, b: a, 2, "B never makes any difference"),
        (lambda a, b: 2 if b == 2 else a, 3, "Raising B from 0 to 1 never"),
        (lambda a, b: min(max(b, a - 1), a + 1), 4, "Whether A reaches 1 never decides"),
        (lambda a, b: (a + b) // 2, 5, "φ(1, 0) = 0 and φ(2, 0) = 1 lie on either side of level 1"),
    ],
)
def test_each_boundary_has_its_counterexample(phi, reached, reason):
    system = mss.structure(phi, A, B)
    assert classes_reached(system) == reached
    assert reason in str(mss.classify(system).counterexamples[list(CLASSES)[reached]])
    assert reason in repr(mss.classify(system))


def test_series_and_best_of_are_of_binary_type_in_any_unit():
    standby = mss.Component("standby", [0, 0.3], 1).with_standby()
    other = mss.Component("other", [0, 0.1, 0.1 + 0.2], 1)
    for system in A, mss.series(A, B), mss.best_of(standby, other), mss.k_out_of_n(2, A.copies(3)):
        assert classes_reached(system) == 6


def test_components_on_different_scales():
    result = mss.classify(mss.series(A, mss.Component("small", [0, 1], 1)))
    assert (result.non_decreasing, result.monotone) == (True, False)
    assert result.counterexamples["monotone"].component == "small"


def test_too_many_combinations():
    with pytest.raises(mss.TooLargeError, match="combinations"):
        mss.classify(mss.series(A.copies(100)))
