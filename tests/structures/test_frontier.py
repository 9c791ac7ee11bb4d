"""Networks too large to write out, and networks with nodes."""

import itertools
import math
from functools import reduce

import numpy as np
import pytest

import mssteach as mss
from benchmarks.cases import grid
from tests.by_hand import levels_by_hand
from tests.model.test_network import PIPE, bridge_links, random_network


@pytest.mark.parametrize("seed", [None, 1])
@pytest.mark.parametrize(("side", "chance"), [(4, 0.9750463495770658), (8, 0.9756612644820698)])
def test_connection_across_a_grid(side, chance, seed):
    # Graphillion 2.1 and RePyability 0.15 agree on these.
    ends = grid(side, side)
    ends = ends if seed is None else np.random.default_rng(seed).permutation(ends).tolist()
    found = mss.solve(network(ends, PIPE, flow=False))
    assert found.levels.tolist() == [0, 1]
    assert found.availability() == pytest.approx(chance, rel=1e-13)


def network(ends, link, **options):
    links = [(*pair, copy) for pair, copy in zip(ends, link.copies(len(ends)), strict=True)]
    return mss.network(0, int(np.max(ends)), two_way=links, **options)


def test_the_flow_across_a_grid():
    graded = mss.Component.from_probabilities("pipe", [0, 1, 2], [0.1, 0.2, 0.7])
    found = mss.solve(system := network(grid(4, 4), graded))
    assert found.levels.tolist() == [0, 1, 2, 3, 4]
    assert found.availability() == pytest.approx(0.9750463495770658, rel=1e-13)
    capacities = np.random.default_rng(0).choice(3, (24, 50_000), p=[0.1, 0.2, 0.7])
    flows = system.phi.on_arrays(capacities * 1.0).astype(int)
    assert found.probabilities == pytest.approx(np.bincount(flows) / 50_000, abs=0.007)


@pytest.mark.parametrize("flow", [True, False])
def test_random_networks_with_nodes_match_their_routes_and_cuts(flow):
    random = np.random.default_rng(7)
    for _ in range(40):
        rule = random_network(random, int(random.integers(4, 7)), int(random.integers(7, 10))).phi
        names = sorted({node for link in rule.links for node in link[:2]})
        limited = random.choice(names, 2, replace=False).tolist()
        sizes = random.choice([1, 2, 3, math.pi], len(rule.links) + 2)
        parts = [mss.Component(f"P{i}", [0, g], 1, 2 + i) for i, g in enumerate(sizes)]
        ways = {False: [], True: []}
        for link, part in zip(rule.links, parts, strict=False):
            ways[link.two_way].append((*link[:2], part))
        nodes = dict(zip(limited, parts[-2:], strict=True))
        system = mss.network(0, 1, one_way=ways[False], two_way=ways[True], nodes=nodes, flow=flow)
        levels = levels_by_hand(system)
        inputs = np.transpose(list(itertools.product(*(c.levels for c in system.components))))
        assert system.phi.on_arrays(inputs) == pytest.approx(levels)
        chances = reduce(np.kron, map(mss.state_probabilities, system.components))
        different, places = np.unique(levels, return_inverse=True)
        found = mss.solve(system)
        assert found.levels == pytest.approx(different)
        assert found.probabilities == pytest.approx(np.bincount(places, chances))


def test_nodes_limit_the_flow_and_the_terminals_may_fail():
    pipes = mss.Component("pipe", [0, 5], 0).copies(5)
    nodes = {"s": PIPE.with_rates({(1, 0): 9}), "st up": mss.Component("weir", [0, 0.4], 1, 9)}
    nodes["st down"] = mss.Component("sluice", [0, 0.5], 1, 4)
    found = mss.solve(mss.network("s", "t", two_way=bridge_links(pipes), nodes=nodes))
    assert found.levels.tolist() == [0, 0.4, 0.5, 0.9]
    assert found.probabilities == pytest.approx([0.51, 0.09, 0.04, 0.36])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nodes": {"x": PIPE}}, "no link touches the node 'x'"),
        ({"nodes": [PIPE]}, "Give them like"),
        ({"nodes": {0: 0.9}}, "not a system"),
        ({"nodes": {0: PIPE, "0": PIPE}}, "twice"),
        ({"flow": "no"}, "True or False"),
    ],
)
def test_mistakes_in_nodes_are_named(options, message):
    with pytest.raises(mss.ModelError, match=message):
        network(grid(2, 2), PIPE, **options)
