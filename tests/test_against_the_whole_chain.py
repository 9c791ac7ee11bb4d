"""Every method and analysis, on awkward random systems, against a chain written out by hand."""

import itertools
import math
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg

import mssteach as mss
from tests.by_hand import levels_by_hand, whole_chain
from tests.systems import awkward_system

each_system = pytest.mark.parametrize("seed", range(120))
TIMES = [0, 0.4]


@cache
def case(seed):
    """A system, each joint state's level, and a demand just under one of those levels."""
    system = awkward_system(seed)
    levels = levels_by_hand(system)
    choices = np.unique(levels)[1:] if np.ptp(levels) else [1]
    return system, levels, float(choices[seed % len(choices)]) - 1e-9


@cache
def chain(seed, crews=None):
    return whole_chain(case(seed)[0], crews)


def expm(matrix):
    """SciPy's own squaring loses digits on a triangular matrix with nearly equal rates."""
    halvings = math.ceil(math.log2(1 + np.abs(matrix).sum()))
    return np.linalg.matrix_power(linalg.expm(matrix / 2**halvings), 2**halvings)


def crews_for(seed):
    return [None, 1, None, 2, 1, None, 0][seed % 7]


def at(seed, crews, t):
    generator, initial = chain(seed, crews)
    return initial @ expm(generator * t)


def close(found, expected):
    assert_allclose(found, expected, rtol=1e-8, atol=1e-12)


def test_the_systems_are_as_awkward_as_promised():
    systems = [case(seed)[0] for seed in range(120)]

    def count(holds):
        return sum(map(bool, map(holds, systems)))

    def rules(block):
        inner = [rule for part in getattr(block, "blocks", ()) for rule in rules(part)]
        return [*inner, getattr(block, "phi", None)]

    assert count(lambda s: s.shared) > 30
    assert count(lambda s: any(part.repairers for part in s.components)) > 20
    assert count(lambda s: any(abs(i - j) > 1 for c in s.components for i, j in c.rates)) > 10
    assert count(lambda s: len(mss.state_counts(s).lumped) < len(s.components)) > 20
    assert count(lambda s: any(getattr(rule, "nodes", ()) for rule in rules(s))) > 10
    assert count(lambda s: any(getattr(rule, "side", "") for rule in rules(s))) > 10
    assert count(lambda s: any(map(callable, rules(s)))) > 10


@each_system
def test_the_distribution(seed):
    (system, levels, demand), crews = case(seed), crews_for(seed)
    different, places = np.unique(levels, return_inverse=True)
    for method in ["direct", "lumped", "combined"][: 2 if crews is not None else 3]:
        found = mss.solve(system, TIMES, method=method, repair_crews=crews)
        close(found.levels, different)
        close(found.probabilities, [np.bincount(places, at(seed, crews, t)) for t in TIMES])
    generator, initial = chain(seed, crews)
    size = len(initial)  # One more state adds up the time spent at or above the demand.
    counting = np.block([[generator, (levels >= demand)[:, None]], [np.zeros((1, size + 1))]])
    average = mss.average_availability(system, demand, 0.5, repair_crews=crews)
    close(average, initial @ expm(counting * 0.5)[:size, size] / 0.5)


@each_system
def test_the_first_failure(seed):
    (system, levels, demand), crews = case(seed), crews_for(seed)
    (generator, initial), up = chain(seed, crews), levels >= demand
    stopped, options = generator[up][:, up], {"repair_crews": crews}

    def surviving(t):
        return initial[up] @ expm(stopped * t).sum(axis=1)

    expected = np.array([surviving(t) for t in TIMES])
    close(mss.reliability(system, demand, TIMES, **options), expected)
    close(mss.unreliability(system, demand, TIMES, **options), 1 - expected)
    mean = initial[up] @ np.linalg.lstsq(-stopped, np.ones(up.sum()), rcond=None)[0]
    found = mss.mean_time_to_failure(system, demand, **options)
    assert found == pytest.approx(math.inf if surviving(1e7) > 1e-7 else mean, rel=1e-7)
    life = mss.design_life(system, demand, 0.6, **options)
    if 0 < life < math.inf:
        close(surviving(life), 0.6)
    else:
        assert surviving(0) <= 0.6 if life == 0 else surviving(1e7) >= 0.6


@each_system
def test_the_frequency(seed):
    (system, levels, demand), crews = case(seed), crews_for(seed)
    generator, chances = chain(seed, crews)[0], np.array([at(seed, crews, t) for t in TIMES])

    def falls(w):
        return chances[:, levels >= w] @ generator[levels >= w][:, levels < w].sum(axis=1)

    close(mss.failure_frequency(system, demand, TIMES, repair_crews=crews), falls(demand))
    asked, lasting = [demand, max(levels.max() - 1e-9, 0), demand / 2], [1, 2, 5]
    each_round = sum(
        length * falls(w) + chances @ ((levels >= w) & (levels < then))
        for w, then, length in zip(asked, np.roll(asked, -1), lasting, strict=True)
    )
    found = mss.failure_frequency(system, mss.Demand(asked, lasting), TIMES, repair_crews=crews)
    close(found, each_round / 8)
    limit, up = at(seed, crews, 1e5), levels >= demand
    if (rate := limit[up] @ generator[up][:, ~up].sum(axis=1)) > 1e-4:
        spells = [
            f(system, demand, repair_crews=crews) for f in (mss.mean_up_time, mss.mean_down_time)
        ]
        assert_allclose(spells, [limit[up].sum() / rate, limit[~up].sum() / rate], rtol=1e-6)


@each_system
def test_intervals(seed):
    system, levels, demand = case(seed)
    questions = {True: mss.interval_availability, False: mss.interval_unavailability}
    for is_up, question in questions.items():
        inside = (levels >= demand) == is_up
        stopped = chain(seed)[0][inside][:, inside]
        expected = at(seed, None, 0.4)[inside] @ expm(stopped * 0.3).sum(axis=1)
        close(question(system, demand, (0.4, 0.7)), expected)


@each_system
def test_importance(seed):
    system, levels, demand = case(seed)
    shape = [len(part.levels) for part in system.components]
    down, chances = (levels < demand).reshape(shape), at(seed, None, 0.4).reshape(shape)
    found, risk = mss.importance(system, demand, 0.4), (down * chances).sum()
    close(found.unavailability, risk)
    for axis, part in enumerate(system.components):
        given = [(down.take(s, axis) * chances.sum(axis)).sum() for s in range(shape[axis])]
        close(found.birnbaum_steps[part.name], -np.diff(given))
        close(found.improvement_potential[part.name], risk - given[-1])
        if risk:
            close(found.risk_achievement_worth[part.name], given[0] / risk)


@each_system
def test_minimal_vectors_and_bounds(seed):
    system, levels, demand = case(seed)
    vectors = np.array(list(itertools.product(*(part.levels for part in system.components))))
    vectors, first = np.unique(vectors, axis=0, return_index=True)
    levels = levels[first]
    under = (vectors[:, None] <= vectors).all(axis=2) & ~np.eye(len(vectors), dtype=bool)
    if (under & (levels[:, None] > levels)).any():
        with pytest.raises(mss.ModelError, match="not monotone"):
            mss.minimal_paths(system, demand)
        return
    works = levels >= demand
    paths, cuts = works & ~(works @ under), ~works & ~(under @ ~works)
    assert mss.minimal_paths(system, demand) == list(map(tuple, vectors[paths]))
    assert mss.minimal_cuts(system, demand) == list(map(tuple, vectors[cuts]))
    if all(abs(i - j) == 1 for part in system.components for i, j in part.rates):
        bounds = mss.availability_bounds(system, demand, (0.4, 0.7))
        exact = mss.interval_availability(system, demand, (0.4, 0.7))
        assert bounds.lower - 1e-12 <= exact <= bounds.upper + 1e-12


@pytest.mark.parametrize("seed", range(60))
def test_simulation(seed):
    (system, levels, demand), crews = case(seed), crews_for(seed)
    histories = mss.simulate(system, 1.5, runs=3000, seed=seed, repair_crews=crews)
    band = histories.availability(1.5, demand, confidence=1 - 1e-5)
    assert band.lower - 1e-12 <= at(seed, crews, 1.5) @ (levels >= demand) <= band.upper + 1e-12


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(
    "setting",
    [("diagram.BATCH", 16), ("untie.CROWD", 0), ("critical.FOLLOWED_PAIRS", 0)],
    ids=["in batches", "by halves", "by differences"],
)
def test_the_ways_for_large_diagrams(seed, setting, monkeypatch):
    monkeypatch.setattr(f"mssteach.structures.{setting[0]}", setting[1])
    monkeypatch.setattr("mssteach.structures.untie._kept", {})
    test_the_distribution(seed)
    test_the_frequency(seed)
    test_importance(seed)
