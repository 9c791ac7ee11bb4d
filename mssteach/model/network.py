"""A network: blocks are links between nodes, and the system's level is the maximum flow.

A link carries at most its block's level, and so does a node that has a block. Links in series
or in parallel are merged first, so that only the knots that remain, such as a bridge, need a
maximum flow.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Block, Kind, Rule, System, checked_system
from mssteach.model.checks import Array, ModelError, check_limit, is_list, quoted
from mssteach.model.flow import (
    Link,
    check_capacities,
    maximum_flow,
    reachable,
    usable,
    widest_route,
)

Links = list[tuple[Link, System]]
Nodes = dict[str, System]
Item = TypeVar("Item")


@dataclass(frozen=True)
class Network(Rule):
    """Where each of a block's parts stands: first come those on `links`, then those on `nodes`."""

    source: str
    sink: str
    links: tuple[Link, ...]
    nodes: tuple[str, ...] = ()
    flow: bool = True  # Or the level is that of the widest single route.
    label = "network"

    def split(self, parts: Sequence[Item]) -> tuple[list[tuple[Link, Item]], dict[str, Item]]:
        """Something for each part, paired with the links and with the nodes."""
        on_nodes = dict(zip(self.nodes, parts[len(self.links) :], strict=True))
        return list(zip(self.links, parts, strict=False)), on_nodes

    def on_arrays(self, levels: Sequence[Array]) -> Array:
        check_capacities(levels)
        find = maximum_flow if self.flow else widest_route
        return find(self.source, self.sink, *self.split(levels))

    def simplify(self, blocks: Sequence[System]) -> "System | None":
        links, nodes = self.split(blocks)
        source, sink = self.source, self.sink
        side_by_side: Kind = "parallel" if self.flow else "best_of"

        def between(start: str, end: str, links: Links) -> System:
            if len(links) == 1:
                return links[0][1]
            touched = {node for link, _ in links for node in link[:2]} - {start, end}
            return _block(
                start, end, links, {n: nodes[n] for n in nodes if n in touched}, self.flow
            )

        def passing(node: str) -> list[System]:
            return [nodes[node]] if node in nodes else []

        links = _reduced(source, sink, links, nodes, side_by_side)
        if source in nodes or sink in nodes:
            return _join("series", [*passing(source), between(source, sink, links), *passing(sink)])
        if len(branches := _branches(source, sink, links)) > 1:
            return _join(side_by_side, [between(source, sink, branch) for branch in branches])
        if len(stages := _stages(source, sink, links)) > 1:
            parts = [part for stage in stages for part in (between(*stage), *passing(stage[1]))]
            return _join("series", parts)
        is_simpler = len(links) < len(self.links) or len(links) == 1
        return between(source, sink, links) if is_simpler else None


def network(
    source: str | int,
    sink: str | int,
    *,
    one_way: Iterable[tuple[str | int, str | int, System]] = (),
    two_way: Iterable[tuple[str | int, str | int, System]] = (),
    nodes: Mapping[str, System] | Mapping[int, System] | None = None,
    flow: bool = True,
) -> Block:
    """The most that can flow from `source` to `sink`. Each link is `(node, node, block)`.

    A one-way link carries flow from its first node to its second, and a two-way link in
    either direction. `nodes` gives a block to each node that limits what passes through it.
    With `flow=False` the level is that of the widest single route: connected or not, if the
    links have two states. The components are in the order one-way, two-way, nodes.

    >>> from mssteach import Component, solve
    >>> a, b, c = Component("pipe", [0, 1.5], failure=1, repair=9).copies(3)
    >>> solve(network("in", "out", one_way=[("in", "out", a), ("in", "x", b), ("x", "out", c)]))
    0.019 z^0 + 0.252 z^1.5 + 0.729 z^3
    """
    source, sink = _node(source, "the source"), _node(sink, "the sink")
    if source == sink:
        raise ModelError(f"network: the source and the sink are both {source!r}. Name two nodes.")
    pairs = _checked_links(one_way, "one_way") + _checked_links(two_way, "two_way")
    if not pairs:
        raise ModelError('network has no links. Give some, like one_way=[("in", "out", pump)].')
    check_limit(
        len(pairs), limits.LINKS, "The network has {} links or more", "Put several on one link."
    )
    links = tuple(link for link, _ in pairs)
    if not isinstance(flow, bool | np.bool_):
        raise ModelError(f"network: flow is {quoted(flow)}. Give True or False.")
    limited = _checked_nodes({} if nodes is None else nodes)
    names = dict.fromkeys(node for link in links for node in link[:2])
    for role, node in [("source", source), ("sink", sink), *(("node", n) for n in limited)]:
        if node not in names:
            raise ModelError(
                f"network: no link touches the {role} {node!r}. The links join the nodes "
                f"{quoted(list(names))}. Check the spelling."
            )
    if not any(usable(source, sink, links)):
        raise ModelError(
            f"network: no route leads from {source!r} to {sink!r}. Check the spelling of the "
            "nodes, and that each one-way link is written (from, to, block)."
        )
    return _block(source, sink, pairs, limited, bool(flow))


def _checked_nodes(given: object) -> Nodes:
    if not isinstance(given, Mapping):
        raise ModelError(f'network: nodes is {quoted(given)}. Give them like {{"x": station}}.')
    nodes = {_node(name, "a node"): checked_system(part, "network") for name, part in given.items()}
    if len(nodes) < len(given):
        raise ModelError("network: nodes names one node twice, as a number and as text. Keep one.")
    return nodes


def _node(name: object, what: str) -> str:
    if isinstance(name, bool) or not isinstance(name, str | int | np.integer) or name == "":
        raise ModelError(f"network: {what} is {quoted(name)}. Name a node with text or a number.")
    return str(name)


def _checked_links(given: object, keyword: str) -> Links:
    links: Links = []
    for item in islice(given, limits.LINKS + 1) if is_list(given) else [given]:
        if not isinstance(item, tuple | list) or len(item) != 3:
            raise ModelError(
                f"network: {quoted(item)} is not a link. Give a list of (node, node, block), "
                f'like {keyword}=[("in", "out", pump)].'
            )
        start, end = (_node(name, f"a node in {quoted(item)}") for name in item[:2])
        if start == end:
            raise ModelError(f"network: a link joins {start!r} to itself. Give it two nodes.")
        links.append((Link(start, end, keyword == "two_way"), checked_system(item[2], "network")))
    return links


def _reduced(source: str, sink: str, links: Links, nodes: Nodes, side_by_side: Kind) -> Links:
    """Drop the links that no flow can use and merge the rest, until nothing changes."""
    while True:
        directed = usable(source, sink, [link for link, _ in links])
        twins: dict[Link, list[System]] = defaultdict(list)
        for link, (_, block) in zip(directed, links, strict=True):
            if link is not None:
                start, end = min(link.arcs)  # So that x–y and y–x are twins.
                twins[Link(start, end, link.two_way)].append(block)
        merged = [(link, _join(side_by_side, blocks)) for link, blocks in twins.items()]
        merged = _bypassed(source, sink, merged, nodes)
        if len(merged) == len(links):
            return merged
        links = merged


def _bypassed(source: str, sink: str, links: Links, nodes: Nodes) -> Links:
    """Without dead ends, and with one link in the place of two that meet alone at a node."""
    kept = dict(enumerate(links))
    touching: dict[str, set[int]] = defaultdict(set)
    for number, (link, _) in kept.items():
        touching[link.start].add(number)
        touching[link.end].add(number)
    for node, here in touching.items():
        numbers = sorted(here)
        others = [far for number in numbers for far in kept[number][0][:2] if far != node]
        if node in (source, sink) or (len(numbers) > 2 and len(set(others)) > 1):
            continue
        removed = [kept.pop(number) for number in numbers]
        for number, other in zip(numbers, others, strict=True):
            touching[other].remove(number)
        arcs = {arc for link, _ in removed for arc in link.arcs}
        ways = [(a, b) for a in others for b in others if a != b and {(a, node), (node, b)} <= arcs]
        if ways:
            passed = [block for _, block in removed] + ([nodes[node]] if node in nodes else [])
            kept[numbers[0]] = Link(*ways[0], len(ways) == 2), _join("series", passed)
            for other in others:
                touching[other].add(numbers[0])
    return [kept[number] for number in sorted(kept)]


def _side(node: str, walls: set[str], links: Links) -> tuple[Links, Links]:
    """The links that can be reached from a node without passing a wall, and the others."""
    arcs = [arc for link, _ in links for arc in (link[:2], link[1::-1]) if arc[1] not in walls]
    inside = reachable(node, arcs)
    near = [pair for pair in links if not inside.isdisjoint(pair[0][:2])]
    return near, [pair for pair in links if inside.isdisjoint(pair[0][:2])]


def _branches(source: str, sink: str, links: Links) -> list[Links]:
    """The parts that meet only at the source and the sink: their flows add up."""
    branches = []
    while links:
        inner = [node for node in links[0][0][:2] if node not in (source, sink)]
        branch, links = _side(inner[0], {source, sink}, links) if inner else (links[:1], links[1:])
        branches.append(branch)
    return branches


def _stages(source: str, sink: str, links: Links) -> list[tuple[str, str, Links]]:
    """The parts between the nodes that all flow must pass: the narrowest sets the flow."""
    arcs = [arc for link, _ in links for arc in (link[:2], link[1::-1])]
    nodes = dict.fromkeys(node for node, _ in arcs if node not in (source, sink))
    gates = []
    for node in nodes:
        before = reachable(source, [arc for arc in arcs if arc[1] != node])
        if sink not in before:
            gates.append((len(before), node))
    stages = []
    for _, gate in sorted(gates):
        stage, links = _side(source, {gate}, links)
        stages.append((source, gate, stage))
        source = gate
    return [*stages, (source, sink, links)]


def _block(source: str, sink: str, links: Links, nodes: Nodes, flow: bool) -> Block:
    rule = Network(source, sink, tuple(link for link, _ in links), tuple(nodes), flow)
    return Block("structure", (*(block for _, block in links), *nodes.values()), phi=rule)


def _join(kind: Kind, blocks: Sequence[System]) -> System:
    """One flat block, so that a long chain of links does not nest deeply."""
    if len(blocks) == 1:
        return blocks[0]
    flat: list[System] = []
    for block in blocks:
        flat += block.blocks if isinstance(block, Block) and block.kind == kind else [block]
    return Block(kind, tuple(flat))
