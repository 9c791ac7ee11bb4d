"""Random plants with spares, crews, common causes and tests, against a chain written by hand.

The chain is built from the plant's description in plain Python, and shares no code with the
solver's rules. The direct method and the simulation are held to it too.
"""

import itertools
import math
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate

import mssteach as mss
from mssteach.model.blocks import is_monotone
from tests.test_against_the_whole_chain import expm

each_plant = pytest.mark.parametrize("seed", range(45))
JOINS = {"series": min, "parallel": sum, "best_of": max}
EVERY = 0.5


def draw(seed):
    """Five units. The first two or three may be a standby, and any may share a cause or a crew."""
    random = np.random.default_rng(seed)

    def pick(*choices):
        return choices[random.integers(len(choices))]

    plant = SimpleNamespace(spared=pick(0, 2, 3, 3), beta=pick(0.1, 0.6, 1.0), crews=pick(1, 1, 2))
    plant.running = pick(1, 2) if plant.spared == 3 else 1
    plant.switch = pick(1.0, 0.7, 0.7)
    plant.dormant = pick([0, 0, 0], [0.3, 0.3, 0.3], [0, 0.2, 0.5])[: plant.spared]
    plant.struck = pick((), (0, 1), (0, 1, 2), (2, 3), (1, 4), (3, 4))
    plant.units, are_twins = [], pick(True, False)
    for n in range(5):
        steps = 1 if n in plant.struck or (are_twins and n < 3) else pick(1, 1, 2)
        unit = SimpleNamespace(
            levels=[0, *sorted(random.integers(1, 4, steps).tolist())], first=None
        )
        unit.failure = [0.8] if n in plant.struck else random.uniform(0.3, 1.5, steps).tolist()
        unit.repair = random.uniform(1, 4, steps).tolist()
        if seed % 3 == 0 and random.random() < 0.5:
            unit.repair, unit.first = None, pick(EVERY, EVERY, 0.25)
        is_twin = are_twins and 0 < n < 3 and (n in plant.struck) == (0 in plant.struck)
        plant.units.append(plant.units[0] if is_twin else unit)
    plant.joins = pick(*JOINS), pick(*JOINS), pick("series", "parallel")
    plant.served, plant.is_shared = pick(None, "left", "right", "all"), pick(True, False)
    return plant


def built(plant):
    units = [
        mss.Component(f"U{n}", u.levels, u.failure, u.repair) for n, u in enumerate(plant.units)
    ]
    units = [
        part.tested(EVERY, unit.first) if unit.first else part
        for part, unit in zip(units, plant.units, strict=True)
    ]
    first, second, whole = (getattr(mss, kind) for kind in plant.joins)
    inner = units[:3]
    if plant.spared:
        options = {"running": plant.running, "dormant_failure": plant.dormant}
        inner[: plant.spared] = [mss.standby(units[: plant.spared], switch=plant.switch, **options)]
    sides = {"left": first(inner), "right": second(units[3:])}
    if plant.served in sides:
        sides[plant.served] = mss.shared_repair(sides[plant.served], plant.crews)
    system = whole(sides["left"], sides["right"])
    if plant.is_shared:
        system = mss.parallel(system, units[4])
    if plant.struck:
        system = mss.common_cause(system, [units[n] for n in plant.struck], plant.beta)
    return mss.shared_repair(system, plant.crews) if plant.served == "all" else system


def at_work(plant, units, places):
    return [n for n in range(plant.spared) if units[n]][:places]


def level(plant, state):
    units, places = state
    own = [unit.levels[s] for unit, s in zip(plant.units, units, strict=True)]
    spared = [sum(own[n] for n in at_work(plant, units, places))] if plant.spared else []
    first, second, whole = (JOINS[kind] for kind in plant.joins)
    return (
        whole([first(spared + own[plant.spared : 3]), second(own[3:])]) + own[4] * plant.is_shared
    )


def outcomes(plant, state, changes):
    """The states that follow when some units change, with their probabilities."""
    units, places = state
    after = tuple(changes.get(n, s) for n, s in enumerate(units))
    if any(after[n] > units[n] for n in range(plant.spared)):
        return [((after, plant.running), 1)]
    called = set(at_work(plant, after, places)) - set(at_work(plant, units, places))
    return [
        (
            (after, places - sum(fails)),
            math.prod(1 - plant.switch if f else plant.switch for f in fails),
        )
        for fails in itertools.product([0, 1], repeat=len(called))
    ]


def moves(plant, state):
    units, places = state
    served = {None: [], "left": [0, 1, 2], "right": [3, 4], "all": range(5)}[plant.served]
    idle = plant.crews
    for n, (unit, s) in enumerate(zip(plant.units, units, strict=True)):
        if s and n < plant.spared and n not in at_work(plant, units, places):
            yield {n: 0}, plant.dormant[n]
        elif s:
            yield {n: s - 1}, unit.failure[s - 1] * (1 - plant.beta * (n in plant.struck))
        if unit.repair and s < len(unit.repair) and (n not in served or (idle := idle - 1) >= 0):
            yield {n: s + 1}, unit.repair[s]
    yield dict.fromkeys(plant.struck, 0), 0.8 * plant.beta


@cache
def case(seed):
    plant = draw(seed)
    combinations = itertools.product(*(range(len(unit.levels)) for unit in plant.units))
    states = list(itertools.product(combinations, range(plant.running + 1)))
    number, size = {state: i for i, state in enumerate(states)}, len(states)
    rates, tests = np.zeros((size, size)), {0.25: np.zeros((size, size)), 0: np.zeros((size, size))}
    for state, row in number.items():
        for changes, rate in moves(plant, state):
            for after, chance in outcomes(plant, state, changes):
                rates[row, number[after]] += rate * chance * (after != state)
        for phase, matrix in tests.items():
            due = [n for n, unit in enumerate(plant.units) if unit.first == (phase or EVERY)]
            mended = {n: len(plant.units[n].levels) - 1 for n in due}
            matrix[row, number[outcomes(plant, state, mended)[0][0]]] = 1
    levels = np.array([level(plant, state) for state in states])
    demand = np.unique(levels[(levels > 0) & (levels <= levels[-1])])
    return SimpleNamespace(
        system=built(plant),
        is_tested=any(unit.first for unit in plant.units),
        generator=rates - np.diag(rates.sum(axis=1)),
        tests=tests,
        start=np.eye(size)[-1],
        levels=levels,
        demand=(demand := float(demand[seed % len(demand)])),
        up=levels >= demand,
    )


def followed(one, t, stopped=False, chances=None):
    """The states at time t. If `stopped`, what has ever been down is dropped."""
    kept = np.diag(one.up * 1.0) if stopped else np.eye(len(one.up))
    generator, chances = kept @ one.generator @ kept, one.start if chances is None else chances
    step = expm(generator * 0.25)
    for test in range(1, int(t / 0.25) + 1):
        chances = chances @ step @ one.tests[test % 2 * 0.25] @ kept
    return chances @ expm(generator * (t % 0.25))


def close(found, expected):
    assert_allclose(found, expected, rtol=1e-8, atol=1e-12)


def test_the_plants_have_every_mix():
    plants = [draw(seed) for seed in range(45)]
    kinds = {(p.spared > 0, bool(p.struck), p.served is not None) for p in plants}
    assert len(kinds) >= 7
    assert sum(p.running == 2 and p.switch < 1 for p in plants) > 4
    assert sum(p.units[0] is p.units[1] and p.spared > 0 for p in plants) > 8
    assert sum(any(p.units[n].first for n in p.struck) for p in plants) > 4


@each_plant
def test_the_distribution(seed):
    one, times = case(seed), [0, 0.3, 0.5, 1.6, 7.1]
    chances = np.array([followed(one, t) for t in times])
    for method in ("combined", "direct", "lumped"):
        found = mss.solve(one.system, times, method=method)
        close(found.probabilities, chances @ (one.levels[:, None] == found.levels))
        close(found.probabilities.sum(axis=1), 1)


@each_plant
def test_the_long_run_and_the_frequency(seed):
    one = case(seed)
    falls = one.up * (one.generator @ ~one.up)
    close(mss.failure_frequency(one.system, one.demand, 0.6), followed(one, 0.6) @ falls)
    late, (nodes, weights) = followed(one, 150), np.polynomial.legendre.leggauss(10)
    phases = np.append(nodes + 1, nodes + 3) / 8
    mean = np.tile(weights, 2) / 4 @ [followed(one, t, chances=late) for t in phases]
    for method in ("combined", "direct"):
        close(mss.solve(one.system, method=method).availability(one.demand), mean @ one.up)
    close(mss.average_unavailability(one.system, one.demand, (150, 151)), mean @ ~one.up)
    if one.is_tested and not is_monotone(one.system):  # A test may itself cause a fall.
        with pytest.raises(mss.ModelError, match="a test can lower"):
            mss.failure_frequency(one.system, one.demand)
    else:
        close(mss.failure_frequency(one.system, one.demand), mean @ falls)


@each_plant
def test_the_first_failure(seed):
    one = case(seed)
    close(mss.reliability(one.system, one.demand, 1.3), followed(one, 1.3, True).sum())
    life = mss.design_life(one.system, one.demand, 0.8)
    close(followed(one, life, True).sum(), 0.8)
    inside = np.eye(len(one.up))[one.up]
    around = followed(one, EVERY, True, inside)[:, one.up]
    stays = sum(
        integrate.fixed_quad(
            lambda times: np.transpose([followed(one, t, True, inside).sum(axis=1) for t in times]),
            start,
            start + 0.25,
            n=10,
        )[0]
        for start in (0, 0.25)
    )
    mean = np.linalg.solve(np.eye(len(around)) - around, stays)[-1]
    close(mss.mean_time_to_failure(one.system, one.demand), mean)
    if not one.is_tested:
        later = followed(one, 0.9, True, followed(one, 0.4) * one.up).sum()
        close(mss.interval_availability(one.system, one.demand, (0.4, 1.3)), later)


@each_plant
def test_the_simulation(seed):
    one = case(seed)
    runs = mss.simulate(one.system, 1.5, runs=4000, seed=seed, demand=one.demand)
    for t in (0.7, 1.5):
        band = runs.availability(t, confidence=0.9999)
        assert band.lower <= followed(one, t) @ one.up <= band.upper + 1e-12
    stopped = mss.simulate(one.system, 1.5, runs=4000, until_failure=True, demand=one.demand)
    band = stopped.reliability(1.4, confidence=0.9999)
    assert band.lower <= followed(one, 1.4, True).sum() <= band.upper
