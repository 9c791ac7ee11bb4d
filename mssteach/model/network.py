"""A network: blocks are links between nodes, and the system's level is the maximum flow.

A link carries at most its block's level. Links in series or in parallel are merged first,
so that only the knots that remain, such as a bridge, need a maximum flow.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Block, Rule, System, checked_system
from mssteach.model.checks import Array, ModelError, check_limit, is_list, quoted
from mssteach.model.flow import Link, maximum_flow, reachable, usable

Links = list[tuple[Link, System]]


@dataclass(frozen=True)
class Network(Rule):
    """Which nodes each of a block's parts joins: `links[i]` belongs to `block.blocks[i]`."""

    source: str
    sink: str
    links: tuple[Link, ...]
    label = "network"

    def on_arrays(self, levels: Sequence[Array]) -> Array:
        return maximum_flow(self.source, self.sink, self.links, levels)

    def simplify(self, blocks: Sequence[System]) -> "System | None":
        links = _reduced(self.source, self.sink, list(zip(self.links, blocks, strict=True)))
        branches = _branches(self.source, self.sink, links)
        if len(branches) > 1:
            return _join("parallel", [_block(self.source, self.sink, part) for part in branches])
        stages = _stages(self.source, self.sink, links)
        if len(stages) > 1:
            return _join("series", stages)
        is_simpler = len(links) < len(blocks) or len(links) == 1
        return _block(self.source, self.sink, links) if is_simpler else None


def network(
    source: str | int,
    sink: str | int,
    *,
    one_way: Iterable[tuple[str | int, str | int, System]] = (),
    two_way: Iterable[tuple[str | int, str | int, System]] = (),
) -> Block:
    """The most that can flow from `source` to `sink`. Each link is `(node, node, block)`.

    A one-way link carries flow from its first node to its second, and a two-way link in
    either direction. The system's components are in the order of the links, one-way first.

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
    nodes = list(dict.fromkeys(node for link in links for node in link[:2]))
    for role, node in (("source", source), ("sink", sink)):
        if node not in nodes:
            raise ModelError(
                f"network: no link touches the {role} {node!r}. The links join the nodes "
                f"{quoted(nodes)}. Check the spelling."
            )
    if not any(usable(source, sink, links)):
        raise ModelError(
            f"network: no route leads from {source!r} to {sink!r}. Check the spelling of the "
            "nodes, and that each one-way link is written (from, to, block)."
        )
    return Block("structure", tuple(block for _, block in pairs), phi=Network(source, sink, links))


def _node(name: Any, what: str) -> str:
    if isinstance(name, bool) or not isinstance(name, str | int | np.integer) or name == "":
        raise ModelError(f"network: {what} is {quoted(name)}. Name a node with text or a number.")
    return str(name)


def _checked_links(given: Any, keyword: str) -> Links:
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


def _reduced(source: str, sink: str, links: Links) -> Links:
    """Drop the links that no flow can use and merge the rest, until nothing changes."""
    while True:
        directed = usable(source, sink, [link for link, _ in links])
        twins: dict[Link, list[System]] = defaultdict(list)
        for link, (_, block) in zip(directed, links, strict=True):
            if link is not None:
                start, end = min(link.arcs)  # So that x–y and y–x are twins.
                twins[Link(start, end, link.two_way)].append(block)
        merged = [(link, _join("parallel", blocks)) for link, blocks in twins.items()]
        merged = _bypassed(source, sink, merged)
        if len(merged) == len(links):
            return merged
        links = merged


def _bypassed(source: str, sink: str, links: Links) -> Links:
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
            joined = _join("series", [block for _, block in removed])
            kept[numbers[0]] = Link(*ways[0], len(ways) == 2), joined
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


def _stages(source: str, sink: str, links: Links) -> list[System]:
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
        stages.append(_block(source, gate, stage))
        source = gate
    return [*stages, _block(source, sink, links)]


def _block(source: str, sink: str, links: Links) -> System:
    if len(links) == 1:
        return links[0][1]
    rule = Network(source, sink, tuple(link for link, _ in links))
    return Block("structure", tuple(block for _, block in links), phi=rule)


def _join(kind: Literal["series", "parallel"], blocks: Sequence[System]) -> System:
    """One flat block, so that a long chain of links does not nest deeply."""
    if len(blocks) == 1:
        return blocks[0]
    flat: list[System] = []
    for block in blocks:
        flat += block.blocks if isinstance(block, Block) and block.kind == kind else [block]
    return Block(kind, tuple(flat))
