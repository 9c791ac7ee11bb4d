"""Seeded random systems, and a brute-force solver that shares no code with the real one."""

import itertools
import math
from collections import defaultdict
from functools import cache

import numpy as np
from scipy.linalg import expm

import mssteach as mss


def random_component(random, name, *, repairable=None, neighbours_only=False):
    states = int(random.integers(2, 5))
    levels = np.sort(random.integers(0, 12, states)) / random.choice([1, 10, 3])
    failure, repair = 10 ** random.uniform(-1, 1, (2, states - 1))
    if repairable is None:
        repairable = random.random() < 0.75
    if neighbours_only or random.random() < 0.7:
        return mss.Component(name, levels, failure, repair if repairable else None)
    pairs = [pair for pair in itertools.permutations(range(states), 2) if random.random() < 0.5]
    rates = {pair: 10 ** random.uniform(-1, 1) for pair in pairs}
    return mss.Component.from_rates(name, levels, rates, initial=random.dirichlet([1] * states))


def random_system(seed, *, most=5, sharing=True, **options):
    """A monotone system of up to `most` components, with every kind of block."""
    random = np.random.default_rng(seed)
    count = int(random.integers(1, most + 1))
    components = [random_component(random, f"C{i}", **options) for i in range(count)]
    if count > 2 and random.random() < 0.3:
        components[:2] = components[0].copies(2)
    blocks = list(components)
    if sharing and count > 1 and random.random() < 0.4:
        blocks += [mss.series(components[i]) for i in random.integers(0, count, 2)]
    while len(blocks) > 1:
        blocks = [blocks[i] for i in random.permutation(len(blocks))]
        size = int(random.integers(2, min(4, len(blocks)) + 1))
        group, kind = blocks[:size], int(random.integers(5))
        if kind == 3:
            joined = mss.k_out_of_n(int(random.integers(1, size + 1)), *group)
        elif kind == 4:
            joined = mss.structure(capped_sum, *group)
        else:
            joined = [mss.series, mss.parallel, mss.best_of][kind](*group)
        blocks = [*blocks[size:], joined]
    return blocks[0]


def awkward_system(seed):
    """Twins anywhere, shared parts, jumps, spares, dead ends and every kind of block."""
    random = np.random.default_rng([seed, 1])
    parts, room = [], 150
    while room >= 2 and len(parts) < 7:
        name, (failure, repair) = f"C{len(parts)}", 10 ** random.uniform(-0.5, 0.7, 2)
        kind = mss.Component(name, [0, random.integers(1, 4) / 2], failure, repair)
        if (draw := random.random()) < 0.2:
            kind = kind.with_standby(random.choice([0, 0.3]))
        elif draw < 0.5:
            kind = random_component(random, name)
        for copy in kind.copies(random.choice([1, 1, 2, 3])):
            if (room := room / len(kind.levels)) >= 1:
                parts.append(copy)
    blocks = parts if seed % 2 else [parts[i] for i in random.permutation(len(parts))]
    for _ in range(random.integers(3)):
        blocks.insert(random.integers(len(blocks) + 1), mss.series(random.choice(parts)))
    while True:
        size = min(int(random.choice([2, 2, 3, 3, 4, 6])), len(blocks))
        start = int(random.integers(len(blocks) - size + 1))
        group = blocks[start : start + size]
        blocks[start : start + size] = [joined := _any_block(random, group)]
        if len(blocks) == 1:
            return joined
        if random.random() < 0.15:  # A whole block in two places.
            blocks.append(mss.best_of(group[0]) if random.random() < 0.5 else joined)


def _any_block(random, group):
    kind = int(random.integers(10))
    if kind < 4:
        return [mss.series, mss.parallel, mss.parallel, mss.best_of][kind](group)
    if kind == 4:
        return mss.k_out_of_n(int(random.integers(1, len(group) + 1)), group)
    if kind == 5:
        return mss.structure([capped_sum, difference][random.integers(2)], group)
    if kind == 6:
        choices = [getattr(part, "levels", [0, 0.5, 1, 2]) for part in group]
        vectors = {g: [[random.choice(own) for own in choices] for _ in "ab"] for g in (1, 2.5)}
        return [mss.from_paths, mss.from_cuts][random.integers(2)](vectors, group)
    # A bridge with links left out or turned round, and now and then a dead end.
    ends = ["sx", "xt", "sy", "yt", "xy", "xz", "st"]
    ends[2:] = [pair[:: random.choice([1, 1, -1])] for pair in random.permutation(ends[2:])]
    parts = [*group, *(group[i] for i in random.integers(len(group), size=random.integers(1, 4)))]
    nodes = {str(random.choice(list("sxxt"))): parts.pop()} if random.random() < 0.5 else {}
    links = [(*pair, part) for pair, part in zip(ends, [*parts, parts[0]], strict=False)]
    split, flow = random.integers(len(links) + 1), random.random() < 0.6
    ways = {"one_way": links[:split], "two_way": links[split:]}
    network = mss.network("s", "t", **ways, nodes=nodes, flow=flow)
    left_out = [part for part in group if part not in network.blocks]
    return mss.parallel(network, *left_out) if left_out else network


def difference(first, *others):
    return abs(first - sum(others))


def capped_sum(first, *others):
    return min(2 * first, first + sum(others))


def level_by_hand(system, levels):
    """The system's level, given each component's level by name."""
    if isinstance(system, mss.Component):
        return levels[system.name]
    inputs = [level_by_hand(block, levels) for block in system.blocks]
    if system.kind == "structure":
        if hasattr(system.phi, "links"):
            return network_by_hand(system.phi, inputs)
        return system.phi(*inputs) if callable(system.phi) else vectors_by_hand(system.phi, inputs)
    if system.kind == "k_out_of_n":
        return sorted(inputs)[-system.k]
    return {"series": min, "parallel": sum, "best_of": max}[system.kind](inputs)


def network_by_hand(rule, inputs):
    """The cheapest set of links and nodes that cuts every route, or the best of those routes."""
    routes = _routes(rule)
    if not rule.flow:
        return max(min(inputs[part] for part in route) for route in routes)
    return min(sum(inputs[part] for part in cut) for cut in _cuts(routes, len(inputs)))


@cache
def _routes(rule):
    def onward(node, seen):
        own = {len(rule.links) + i for i, name in enumerate(rule.nodes) if name == node}
        if node == rule.sink:
            yield own
        for number, (start, end, two_way) in enumerate(rule.links):
            for here, there in [(start, end), (end, start)][: 1 + two_way]:
                if here == node != rule.sink and there not in seen:
                    yield from (own | {number} | rest for rest in onward(there, seen | {there}))

    return tuple(map(frozenset, onward(rule.source, {rule.source})))


@cache
def _cuts(routes, count):
    sets = (set(some) for n in range(count + 1) for some in itertools.combinations(range(count), n))
    cuts = []
    for cut in sets:
        if all(cut & route for route in routes) and not any(less <= cut for less in cuts):
            cuts.append(cut)
    return cuts


def vectors_by_hand(rule, inputs):
    sign, reached = 1 if rule.side == "paths" else -1, 0
    for level, vectors in rule.by_level:
        hit = any(min(sign * np.subtract(inputs, vector)) >= -1e-9 for vector in vectors)
        if hit and rule.side == "cuts":
            break
        reached = level if hit or rule.side == "cuts" else reached
    return reached


def generator_by_hand(component):
    generator = np.zeros((len(component.levels),) * 2)
    for (i, j), rate in component.rates.items():
        generator[i, j] += rate
        generator[i, i] -= rate
    return generator


def brute_force(system, t):
    """`{level: probability}` by trying every combination of states, with SciPy's `expm`."""
    parts = system.components
    solutions = [np.array(part.initial) @ expm(generator_by_hand(part) * t) for part in parts]
    result = defaultdict(float)
    for states in itertools.product(*(range(len(part.levels)) for part in parts)):
        levels = {part.name: part.levels[s] for part, s in zip(parts, states, strict=True)}
        chance = math.prod(p[s] for p, s in zip(solutions, states, strict=True))
        result[round(level_by_hand(system, levels), 9)] += chance
    return dict(sorted(result.items()))
