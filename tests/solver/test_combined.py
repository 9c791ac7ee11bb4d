"""Shared components, and properties that hold for any system."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import binom

import mssteach as mss
from mssteach.chains.markov import distribution
from mssteach.model.blocks import map_components
from mssteach.solver import combined
from mssteach.solver.direct import joint_chain
from mssteach.structures import untie
from tests.by_hand import chain_by_hand
from tests.systems import random_system

TIMES = np.array([0, 0.02, 0.9, 30, math.inf])
METHODS = ["combined", "direct"]


def rebuilt(system, *, level=1, rate=lambda before, after: 1):
    """The system with its levels, and each of its rates, multiplied by a factor."""

    def change(part):
        rates = {pair: value * rate(*pair) for pair, value in part.rates.items()}
        levels = np.array(part.levels) * level
        return mss.Component.from_rates(part.name, levels, rates, initial=part.initial)

    return map_components(system, change)


@pytest.mark.parametrize("method", METHODS)
def test_a_bridge_written_as_its_paths_shares_every_component(method):
    a, b, c, d, e = mss.Component("link", [0, 1], 1, 9).copies(5)
    bridge = mss.best_of(map(mss.series, [(a, b), (c, d), (a, e, d), (c, e, b)]))
    expected = 2 * 0.9**2 + 2 * 0.9**3 - 5 * 0.9**4 + 2 * 0.9**5
    assert mss.solve(bridge, method=method).availability() == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("method", METHODS)
def test_a_shared_component_is_one_unit_and_not_two(method):
    pump = mss.Component("pump", [0, 1], 1e-25, 1)
    u = mss.solve(mss.parallel(mss.series(pump), mss.series(pump)), method=method)
    assert u.levels.tolist() == [0, 2]
    assert_allclose(u.unavailability(), 1e-25, rtol=1e-13)


def test_forty_shared_components():
    parts = mss.Component("a", [0, 1], 1, 9).copies(40)
    found = mss.solve(mss.series(mss.parallel(parts), mss.best_of(parts)))
    assert_allclose(found.probabilities, [1e-40, 1], rtol=1e-12)


def test_identical_components_are_solved_once_for_all_times(monkeypatch):
    calls, real = [], combined.distribution
    monkeypatch.setattr(combined, "distribution", lambda *given: calls.append(1) or real(*given))
    u = mss.solve(mss.parallel(mss.Component("a", [0, 1], 1, 9).copies(500)), TIMES)
    assert len(calls) == 1
    assert_allclose(u.expected_performance(), 450 + 50 * np.exp(-10 * TIMES), rtol=1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_more_repair_never_lowers_a_monotone_systems_availability(seed):
    system = random_system(seed, neighbours_only=True, repairable=True)
    factors = np.random.default_rng(seed).uniform(1, 5, 4)
    faster = rebuilt(system, rate=lambda before, after: factors[before] if after > before else 1)
    slow, fast = mss.solve(system, TIMES), mss.solve(faster, TIMES)
    for demand in slow.levels:
        assert (fast.unavailability(demand) <= slow.unavailability(demand) * (1 + 1e-12)).all()
        assert (fast.availability(demand) >= slow.availability(demand) * (1 - 1e-12)).all()
    if len(slow.levels) > 1:
        assert fast.expected_performance()[-1] > slow.expected_performance()[-1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [1 / 8760, 3.1536e7, 1e-40])
def test_the_unit_of_time_changes_no_probability(factor, method):
    for seed in range(15):
        system = random_system(seed, most=4)
        scaled = mss.solve(rebuilt(system, rate=lambda *_: factor), TIMES / factor, method=method)
        assert_allclose(scaled.probabilities, mss.solve(system, TIMES).probabilities, rtol=1e-10)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [1e-30, 1e-12, 1 / 60, math.pi, 1440, 1e15, 7e22])
def test_the_unit_of_performance_changes_no_probability(factor, method):
    for seed in range(25):
        system = random_system(seed, most=4)
        u, scaled = mss.solve(system, 1), mss.solve(rebuilt(system, level=factor), 1, method=method)
        assert_allclose(scaled.levels, u.levels * factor, rtol=1e-13)
        assert_allclose(scaled.probabilities, u.probabilities, rtol=1e-10)
        found = [scaled.availability(level * factor) for level in u.levels]
        assert_allclose(found, np.cumsum(u.probabilities[::-1])[::-1], rtol=1e-10)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(20))
def test_no_probability_leaves_its_range_however_stiff_the_system(seed, method):
    stiff = rebuilt(random_system(seed, most=4), rate=lambda i, j: 1e5 if j > i else 1e-8)
    u = mss.solve(stiff, [0, 1e-12, 1, 1e12, math.inf], method=method)
    for values in (u.probabilities, u.availability(0), u.unavailability(1e9)):
        assert ((values >= 0) & (values <= 1)).all()
    assert_allclose(u.probabilities.sum(axis=1), 1, rtol=1e-14)


@pytest.mark.parametrize(("n", "method"), [(12, "combined"), (12, "lumped"), (18, "combined")])
def test_a_ring_that_shares_every_component(n, method):
    # No two neighbours are both down: the trace of a product of transfer matrices.
    down = np.linspace(0.05, 0.3, n)
    parts = [mss.Component(f"c{i}", [0, 1], q, 1 - q) for i, q in enumerate(down)]
    ring = mss.series(mss.parallel(parts[i - 1], parts[i]) for i in range(n))
    expected = np.linalg.multi_dot([np.array([[0, 1 - q], [q, 1 - q]]) for q in down]).trace()
    assert_allclose(mss.solve(ring, method=method).availability(), expected, rtol=1e-12)


@pytest.mark.parametrize("seed", range(15))
def test_sharing_gives_one_answer_in_a_diagram_and_level_by_level(seed, monkeypatch):
    a, b = random_system(seed), mss.Component("extra", [0, 1, 3], 1, 2)
    system, times = mss.parallel(mss.series(a, b), mss.best_of(a, b)), [0.3, np.inf]
    expected = mss.solve(system, times, method="direct").probabilities
    generator, _, is_up = chain_by_hand(system, 2)
    chances = distribution(*joint_chain(system), np.array(times))
    flow = chances[:, is_up] @ generator[is_up][:, ~is_up].sum(axis=1)
    assert_allclose(mss.solve(system, times).probabilities, expected, rtol=1e-9, atol=1e-30)
    assert_allclose(mss.failure_frequency(system, 2, times), flow, rtol=1e-9, atol=1e-30)

    def refuse(*_):
        raise mss.TooLargeError

    monkeypatch.setattr(untie, "_joined", refuse)
    monkeypatch.setattr(untie, "_kept", {})
    assert_allclose(mss.solve(system, times).probabilities, expected, rtol=1e-9, atol=1e-30)


def test_a_vote_among_many_levels_behind_one_supply():
    supply = mss.Component("supply", [0, 1000], 1, 9)
    units = [mss.Component(f"U{i}", [0, 1 + i], 1, 1) for i in range(60)]
    found = mss.solve(mss.k_out_of_n(30, [mss.series(supply, unit) for unit in units]))
    assert found.availability(11) == pytest.approx(0.9 * binom.sf(29, 50, 0.5))
