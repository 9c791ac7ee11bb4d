"""A network, read link by link.

The *frontier* holds the nodes that touch both a link that has been read and one that has not.
All that the read links can do for the rest, they do through those nodes. So the memory is a
table over the frontier, and its size follows the network's width, not its number of links.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mssteach import limits
from mssteach.model.checks import Array, Indices, check_limit
from mssteach.model.flow import Link, check_capacities, crossing
from mssteach.model.levels import common_step, ranked
from mssteach.model.network import Network
from mssteach.structures.diagram import Reader


class Step(NamedTuple):
    """One part of the network, and the frontier while it is read."""

    part: int
    place: Link | str
    nodes: list[str]  # The frontier before this step, and then the nodes that enter with it.
    before: int  # How many were there before.
    leaving: tuple[int, ...]  # Which of them have no later link.


@lru_cache(maxsize=16)
def steps(rule: Network) -> list[Step]:
    """The parts in an order that keeps the frontier small. The terminals are never in it."""
    neighbours: dict[str, list[str]] = defaultdict(list)
    for link in rule.links:
        for node, far in (link[:2], link[1::-1]):
            neighbours[node] += [far] * (far not in (rule.source, rule.sink, *neighbours[node]))
    inner = {node: far for node, far in neighbours.items() if node not in (rule.source, rule.sink)}
    orders = [_spreading(neighbours[end][0], inner) for end in (rule.source, rule.sink)]
    orders += [_spreading(order[-1], inner) for order in orders]  # From the far rim, too.
    plans = (list(_steps(rule, order)) for order in orders)
    return min(plans, key=lambda plan: sum(3 ** len(step.nodes) for step in plan))


def network_reader(rule: Network, ladders: Sequence[Array]) -> Reader:
    """`ladders` are in the order of `steps`."""
    check_capacities(ladders)
    return (_cut_values if rule.flow else _widest_routes)(rule, steps(rule), ladders)


def _spreading(start: str, neighbours: dict[str, list[str]]) -> list[str]:
    """The nodes from `start` on, each chosen to add least to the frontier."""
    unplaced = {node: len(far) for node, far in neighbours.items()}
    placed: dict[str, None] = {}
    waiting = {start: None}

    def growth(node: str) -> int:
        closed = sum(far in placed and unplaced[far] == 1 for far in neighbours[node])
        return (unplaced[node] > 0) - closed

    while waiting:
        node = min(waiting, key=growth)
        placed[node] = waiting.pop(node)
        for far in neighbours[node]:
            unplaced[far] -= 1
            if far not in placed:
                waiting[far] = None
    return list(placed)


def _steps(rule: Network, order: list[str]) -> Iterator[Step]:
    rank = {node: i for i, node in enumerate(order)}
    places: list[Link | str] = [*rule.links, *rule.nodes]
    ends = [[p] if isinstance(p, str) else [n for n in p[:2] if n in rank] for p in places]
    unread, frontier = Counter(node for own in ends for node in own), list[str]()

    def turn(part: int) -> tuple[int, bool, int]:
        """A node's own block comes before its links."""
        ranks = [rank[node] for node in ends[part]]
        return max(ranks), part < len(rule.links), min(ranks)

    for part in sorted(range(len(places)), key=turn):
        nodes = list(dict.fromkeys(frontier + ends[part]))
        unread.subtract(ends[part])
        leaving = tuple(i for i, node in enumerate(nodes) if not unread[node])
        yield Step(part, places[part], nodes, len(frontier), leaving)
        frontier = [node for node in nodes if unread[node]]


def _cut_values(rule: Network, plan: Sequence[Step], ladders: Sequence[Array]) -> Reader:
    """For the flow: the cheapest cut so far, for each way of putting the frontier on its sides."""
    shapes = [[2 + (node in rule.nodes) for node in step.nodes] for step in plan]
    check_limit(max(map(math.prod, shapes)), limits.CUTS, "The network's front has {} cuts")
    if unit := common_step(np.concatenate(ladders), 10**6):  # Whole numbers take less room.
        dtype = np.min_scalar_type(round(2 * sum(ladder[-1] for ladder in ladders) / unit))
        ladders = [np.rint(ladder / unit).astype(dtype) for ladder in ladders]

    def paying(position: int) -> np.ndarray:
        """1 for the cuts that pay for this part. The last axis is left for the memories."""
        place, nodes = plan[position][1:3]
        axes = np.indices([*shapes[position], 1], sparse=True)
        sides: dict[str, int | Indices] = {rule.source: 0, rule.sink: 1}
        sides |= zip(nodes, axes, strict=False)
        if isinstance(place, str):
            return np.equal(sides[place], 2)
        return crossing(place)[sides[place.start], sides[place.end]] > 0

    # The most that the unread parts can add to each cut, found by the same sweep in reverse.
    pays, rests = list(map(paying, range(len(plan)))), [np.zeros(1, ladders[0].dtype)]
    for step, pay, ladder in reversed(list(zip(plan, pays, ladders, strict=True))):
        rest = np.expand_dims(rests[0], step.leaving) + pay * ladder[-1:]
        rests.insert(0, rest.min(axis=tuple(range(step.before, len(step.nodes)))))

    def read(memories: np.ndarray, position: int, terms: Indices) -> np.ndarray:
        step = plan[position]
        shape = shapes[position][: step.before] + [1] * (len(step.nodes) - step.before)
        cuts = memories.T.copy().reshape(*shape, -1) + pays[position] * ladders[position][terms]
        cuts = cuts.min(axis=step.leaving)
        # A cut that is dearer than some other can become will never be the cheapest.
        ceiling = (cuts + rests[position + 1]).reshape(-1, len(terms)).min(axis=0)
        return np.minimum(cuts, ceiling).reshape(-1, len(terms)).T

    return Reader(np.zeros(1, ladders[0].dtype), read, lambda cuts: cuts[:, 0] * (unit or 1.0))


def _widest_routes(rule: Network, plan: Sequence[Step], ladders: Sequence[Array]) -> Reader:
    """For a connection: the widest route so far from each node of the frontier to each other.

    The source and the sink come first in the table. With two-way, two-state links it says no
    more than which nodes are joined.
    """
    levels, (_, *ranks) = ranked([np.zeros(1), *ladders])
    top = np.array(len(levels) - 1, dtype=np.min_scalar_type(len(levels)))
    fed_until = max(i for i, step in enumerate(plan) if rule.source in _ends(step.place))

    def read(memories: Indices, position: int, terms: Indices) -> Indices:
        _, place, nodes, before, leaving = plan[position]
        nodes, width = [rule.source, rule.sink, *nodes], ranks[position].astype(top.dtype)[terms]
        routes = np.zeros((len(nodes), len(nodes), len(terms)), dtype=top.dtype)
        routes[: before + 2, : before + 2] = memories.T.reshape(before + 2, before + 2, -1)
        for new in (0, 1, *range(before + 2, len(nodes))):
            routes[new, new] = width if nodes[new] == place else top
        for arc in place.arcs if isinstance(place, Link) else []:
            start, end = map(nodes.index, arc)
            through = np.minimum(np.minimum(routes[:, start], width)[:, None], routes[end])
            np.maximum(routes, through, out=routes)
        kept = [i for i in range(len(nodes)) if i - 2 not in leaving]
        routes = routes[np.ix_(kept, kept)]
        # Forget what cannot help: routes to a node that is reached as well already, or from one
        # that reaches the sink as well, and any width that no longer comes from the source.
        routes[0] = np.maximum(routes[0], routes[0, 1])
        routes[1:] *= routes[1:] > routes[0]
        routes[1:, 2:] *= routes[1:, 2:] > routes[1:, 1:2]
        if position >= fed_until:
            np.minimum(routes, routes[0, 1:].max(axis=0), out=routes)
        return routes.reshape(-1, len(terms)).T

    return Reader(np.zeros(4, top.dtype), read, lambda routes: levels[routes[:, 1]])


def _ends(place: Link | str) -> Sequence[str]:
    return [place] if isinstance(place, str) else place[:2]
