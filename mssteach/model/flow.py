"""The maximum flow through a graph, for many sets of capacities at once.

By the theorem of Ford and Fulkerson it equals the smallest cut: put each node on the source's
side or the sink's, and add up the capacities that lead across. The best side for one node
depends only on the sides of its neighbours, so the nodes are settled one at a time. That takes
only sums and minima, so fractional capacities stay exact.

A node with a capacity of its own has a third choice: to be cut itself, at that price.
"""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from mssteach import limits
from mssteach.model.checks import Array, ModelError, check_limit

FEWER_LINKS = "Leave out minor links, or merge nodes that lie close."

Node = TypeVar("Node")


class Link(NamedTuple):
    start: str
    end: str
    two_way: bool

    @property
    def arcs(self) -> list[tuple[str, str]]:
        """The directions in which the link carries flow."""
        return [(self.start, self.end), (self.end, self.start)][: 1 + self.two_way]


Capacities = Sequence[tuple[Link, Array]]


def reachable(node: Node, arcs: Iterable[Sequence[Node]]) -> set[Node]:
    """The nodes to which the arcs lead from `node`, itself included."""
    following = defaultdict(list)
    for start, end in arcs:
        following[start].append(end)
    found, waiting = {node}, [node]
    while waiting:
        for end in following[waiting.pop()]:
            if end not in found:
                found.add(end)
                waiting.append(end)
    return found


def usable(source: str, sink: str, links: Sequence[Link]) -> list[Link | None]:
    """Each link with only the directions that lead from source to sink, or None if none does."""
    arcs = {arc for link in links for arc in link.arcs if arc[1] != source and arc[0] != sink}
    fed, drained = reachable(source, arcs), reachable(sink, [arc[::-1] for arc in arcs])
    arcs = {(start, end) for start, end in arcs if start in fed and end in drained}
    ways = [[arc for arc in link.arcs if arc in arcs] for link in links]
    return [Link(*way[0], len(way) == 2) if way else None for way in ways]


def check_capacities(capacities: Iterable[Array]) -> None:
    if (lowest := min(capacity.min(initial=0) for capacity in capacities)) < 0:
        raise ModelError(f"A link of the network has the level {lowest:g}. Give it 0 or more.")


def crossing(link: Link) -> Array:
    """1 where a cut pays for the link, by the side of its start (row) and of its end (column)."""
    return np.array([[0.0, 1, 0], [link.two_way, 0, 0], [0, 0, 0]])


def widest_route(source: str, sink: str, links: Capacities, nodes: Mapping[str, Array]) -> Array:
    """The most that one route carries in each case. Routes are extended until none is wider."""
    widest: dict[str, Array] = defaultdict(lambda: np.zeros(len(links[0][1])))
    widest[source], waiting = nodes.get(source, np.full(len(links[0][1]), math.inf)), [source]
    following = defaultdict(list)
    for link, capacity in links:
        for start, end in link.arcs:
            following[start].append((end, capacity))
    while waiting:
        start = waiting.pop(0)
        for end, capacity in following[start]:
            width = np.minimum(np.minimum(widest[start], capacity), nodes.get(end, math.inf))
            if (width > widest[end]).any():
                widest[end] = np.maximum(widest[end], width)
                waiting += [end] * (end not in waiting)
    return widest[sink]


def maximum_flow(source: str, sink: str, links: Capacities, nodes: Mapping[str, Array]) -> Array:
    """The flow in each case, given a flat array of capacities for each link and limited node."""
    order, cuts = _plan(source, sink, [link for link, _ in links], nodes)
    cases = len(links[0][1])
    check_limit(max(cuts), limits.CUTS, "The network's densest part has {} cuts", FEWER_LINKS)
    work = cases * (3 * sum(cuts) + 4 * len(links))
    check_limit(work, limits.FLOW_WORK, "The network's flows take about {} operations", FEWER_LINKS)
    flow, batch = np.empty(cases), max(16, 2**20 // (sum(cuts) + 4 * len(links)))
    for some in (slice(start, start + batch) for start in range(0, cases, batch)):
        on_links = [(link, capacity[some]) for link, capacity in links]
        on_nodes = {node: capacity[some] for node, capacity in nodes.items()}
        flow[some] = _smallest_cut([*order, source, sink], on_links, on_nodes)
    return np.min([flow, *(nodes[end] for end in (source, sink) if end in nodes)], axis=0)


def _plan(
    source: str, sink: str, links: Sequence[Link], limited: Container[str]
) -> tuple[list[str], list[int]]:
    """An order for the inner nodes, fewest neighbours first, and the size of each one's table."""
    groups: dict[str, set[str]] = defaultdict(set)
    for link in links:
        inner = [node for node in link[:2] if node not in (source, sink)]
        for node in inner:
            groups[node].update(inner)
    order, cuts = [], [1]
    while groups and cuts[-1] <= limits.CUTS:
        node = min(groups, key=lambda name: len(groups[name]))
        group = groups.pop(node)
        for neighbour in group - {node}:
            groups[neighbour] = (groups[neighbour] | group) - {node}
        order.append(node)
        cuts.append(math.prod(2 + (member in limited) for member in group))
    return order, cuts


def _smallest_cut(order: list[str], links: Capacities, nodes: Mapping[str, Array]) -> Array:
    """`order` ends with the source and the sink.

    A table has an axis for each of some inner nodes, where 0 is the source's side, 1 the sink's
    and 2 the node cut, and a last axis for the cases. It waits under the first of its nodes.
    """
    rank, inner = {node: i for i, node in enumerate(order)}, len(order) - 2
    sides = [2 + (node in nodes) for node in order]
    waiting: dict[int, list[tuple[list[int], Array]]] = defaultdict(list)
    for link, capacity in links:
        ends = rank[link.start], rank[link.end]
        crosses = crossing(link)[tuple(slice(sides[i]) if i < inner else i - inner for i in ends)]
        axes = sorted(end for end in ends if end < inner)
        table = np.multiply.outer(crosses if ends[0] < ends[1] else crosses.T, capacity)
        waiting[min(axes, default=inner)].append((axes, table))
    for i, node in enumerate(order[:inner]):
        tables = waiting.pop(i)
        if node in nodes:
            tables.append(([i], np.outer([0, 0, 1], nodes[node])))
        axes = sorted({axis for own, _ in tables for axis in own})
        total = np.zeros(1)
        for own, table in tables:
            total = total + table.reshape([sides[a] if a in own else 1 for a in axes] + [-1])
        waiting[min(axes[1:], default=inner)].append((axes[1:], total.min(axis=0)))
    return np.sum([table for _, table in waiting[inner]], axis=0)
