"""The maximum flow through a graph, for many sets of capacities at once.

By the theorem of Ford and Fulkerson it equals the smallest cut: put each node on the source's
side or the sink's, and add up the capacities that lead across. The best side for one node
depends only on the sides of its neighbours, so the nodes are settled one at a time. That takes
only sums and minima, so fractional capacities stay exact.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from mssteach import limits
from mssteach.model.checks import Array, ModelError, check_limit


class Link(NamedTuple):
    start: str
    end: str
    two_way: bool

    @property
    def arcs(self) -> list[tuple[str, str]]:
        """The directions in which the link carries flow."""
        return [(self.start, self.end), (self.end, self.start)][: 1 + self.two_way]


def reachable(node: str, arcs: Iterable[Sequence[str]]) -> set[str]:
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


def maximum_flow(
    source: str, sink: str, links: Sequence[Link], capacities: Sequence[Array]
) -> Array:
    """The flow in each case, given a flat array of capacities for each link."""
    if (lowest := min(capacity.min(initial=0) for capacity in capacities)) < 0:
        raise ModelError(f"A link of the network has the level {lowest:g}. Give it 0 or more.")
    order, cuts = _plan(source, sink, links)
    cases, advice = len(capacities[0]), "Leave out minor links, or merge nodes that lie close."
    check_limit(max(cuts), limits.CUTS, "The network's densest part has {} cuts", advice)
    work = cases * (3 * sum(cuts) + 4 * len(links))
    check_limit(work, limits.FLOW_WORK, "The network's flows take about {} operations", advice)
    flow, batch = np.empty(cases), max(16, 2**20 // (sum(cuts) + 4 * len(links)))
    for start in range(0, cases, batch):
        some = [capacity[start : start + batch] for capacity in capacities]
        flow[start : start + batch] = _smallest_cut([*order, source, sink], links, some)
    return flow


def _plan(source: str, sink: str, links: Sequence[Link]) -> tuple[list[str], list[int]]:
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
        cuts.append(2 ** len(group))
    return order, cuts


def _smallest_cut(nodes: list[str], links: Sequence[Link], capacities: Sequence[Array]) -> Array:
    """`nodes` ends with the source and the sink.

    A table has an axis for each of some inner nodes, where 0 is the source's side and 1 the
    sink's, and a last axis for the cases. It waits under the first of its nodes.
    """
    rank, inner = {node: i for i, node in enumerate(nodes)}, len(nodes) - 2
    waiting: dict[int, list[tuple[list[int], Array]]] = defaultdict(list)
    for link, capacity in zip(links, capacities, strict=True):
        ends = rank[link.start], rank[link.end]
        crosses = np.array([[0, 1], [link.two_way, 0]], dtype=float)
        crosses = crosses[tuple(slice(2) if end < inner else end - inner for end in ends)]
        axes = sorted(end for end in ends if end < inner)
        table = np.multiply.outer(crosses if ends[0] < ends[1] else crosses.T, capacity)
        waiting[min(axes, default=inner)].append((axes, table))
    for node in range(inner):
        tables = waiting.pop(node)
        axes = sorted({axis for own, _ in tables for axis in own})
        total = np.zeros(1)
        for own, table in tables:
            total = total + table.reshape([1 + (axis in own) for axis in axes] + [-1])
        waiting[min(axes[1:], default=inner)].append((axes[1:], total.min(axis=0)))
    return np.sum([table for _, table in waiting[inner]], axis=0)
