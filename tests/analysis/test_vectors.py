import itertools
import math

import numpy as np
import pytest

import mssteach as mss
from mssteach import limits
from mssteach.analysis.vectors import witnesses
from mssteach.model.performance import joint_levels
from tests.systems import level_by_hand, random_system

UNIT = mss.Component("unit", [0, 1, 2], 1, 5)


def by_all_pairs(system, level):
    """Definition 4, word for word."""
    names = [part.name for part in system.components]
    vectors = list(itertools.product(*(sorted(set(part.levels)) for part in system.components)))
    outputs = [level_by_hand(system, dict(zip(names, x, strict=True))) for x in vectors]
    works, table = np.array(outputs) >= level - 1e-9, np.array(vectors)
    under = (table[:, None] <= table[None]).all(axis=2) & ~np.eye(len(table), dtype=bool)
    paths = [x for i, x in enumerate(vectors) if works[i] and not works[under[:, i]].any()]
    cuts = [x for i, x in enumerate(vectors) if not works[i] and works[under[i]].all()]
    return paths, cuts


@pytest.mark.parametrize("seed", range(40))
def test_random_systems_against_the_definition(seed):
    system = random_system(seed)
    levels = mss.solve(system).levels
    for level in [*levels[:: 1 + len(levels) // 4], levels[-1] * 0.99, levels[-1] + 1]:
        found = mss.minimal_paths(system, level), mss.minimal_cuts(system, level)
        assert found == by_all_pairs(system, level)


@pytest.mark.parametrize("seed", range(15))
def test_a_system_is_rebuilt_from_its_vectors(seed):
    system = mss.parallel(random_system(seed, most=4), mss.Component("extra", [0, 1], 1))
    levels = [level for level in mss.solve(system).levels if level > 0]
    for build, find in (mss.from_paths, mss.minimal_paths), (mss.from_cuts, mss.minimal_cuts):
        rebuilt = build({level: find(system, level) for level in levels}, system.components)
        assert joint_levels(rebuilt) == pytest.approx(joint_levels(system))


def test_states_that_share_a_level_count_once():
    standby = mss.Component("pump", [0, 5], 1, 9).with_standby()
    system = mss.series(standby, mss.Component("pipe", [0, 5], 1))
    assert mss.minimal_paths(system, 5) == [(5, 5)]
    assert mss.minimal_cuts(system, 5) == [(0, 5), (5, 0)]


def test_a_bridge_network():
    a, b, c, d, e = (mss.Component(name, [0, 1], 1) for name in "abcde")
    links = [("s", "u", a), ("s", "v", b), ("u", "v", c), ("u", "t", d), ("v", "t", e)]
    for two_way, expected in (links, "ace ad bcd be"), (links[::-1][:2] + links[:2], "ad be"):
        system = mss.network("s", "t", two_way=two_way)
        names = np.array([part.name for part in system.components])
        paths = [sorted(names[np.array(path) > 0]) for path in mss.minimal_paths(system, 1)]
        assert sorted(map("".join, paths)) == expected.split()


def test_systems_far_too_large_to_write_out():
    pairs = [mss.parallel(unit.copies(2)) for unit in UNIT.copies(50)]
    cuts = mss.minimal_cuts(mss.series(pairs), 2)
    assert len(cuts) == 100
    assert cuts[0] == (0, 1) + (2,) * 98
    assert len(mss.minimal_cuts(mss.k_out_of_n(38, UNIT.copies(40)), 1)) == math.comb(40, 3)
    assert len(mss.minimal_paths(mss.parallel(UNIT.copies(40)), 2)) == 40 + math.comb(40, 2)
    with pytest.raises(mss.TooLargeError, match="paths"):
        mss.minimal_paths(mss.series(pairs), 2)  # There are 3⁵⁰.


@pytest.mark.parametrize(
    "system",
    [
        mss.parallel(UNIT.copies(60)),
        mss.k_out_of_n(30, UNIT.copies(60)),
        mss.structure(max, UNIT.copies(60)),
    ],
)
def test_too_many_vectors_are_refused(system):
    with pytest.raises(mss.TooLargeError):
        mss.minimal_paths(system, 60 if system.kind == "parallel" else 1)


def test_batches_join_up(monkeypatch):
    monkeypatch.setattr("mssteach.structures.diagram.BATCH", 20)
    system = mss.parallel(UNIT.copies(4))
    assert mss.minimal_paths(system, 3) == by_all_pairs(system, 3)[0]


@pytest.mark.parametrize("others", [0, 30], ids=["as a whole", "block by block"])
def test_a_structure_that_decreases_is_refused(others):
    a, b, *rest = UNIT.copies(2 + others)
    system = mss.series(mss.structure(lambda a, b: abs(a - b), a, b), *rest)
    with pytest.raises(mss.ModelError, match=r"'unit#1' gets better, from φ\(0, 1\) = 1 to"):
        mss.minimal_cuts(system, 1)


def test_witnesses():
    system = mss.parallel(UNIT.copies(2))
    assert witnesses(system, 2, (2, 1)) == ("paths", [(1, 1), (2, 0)])
    assert witnesses(system, 2, (0, 1)) == ("cuts", [(0, 1)])


def test_long_vectors_count_against_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "VECTOR_ENTRIES", 1000)
    constant = mss.Component("constant", [1], 0).copies(96)
    assert len(mss.minimal_paths(mss.parallel(UNIT.copies(4), constant), 98)) == 10
    with pytest.raises(mss.TooLargeError, match="16 minimal paths"):
        mss.minimal_paths(mss.parallel(UNIT.copies(4), constant), 99)
