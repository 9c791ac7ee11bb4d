"""Which components can stand in for each other, so that one calculation serves them all."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable

from mssteach.model.blocks import Block, Coupling, System, is_plain, simplest
from mssteach.model.checks import whole_number
from mssteach.model.component import Component, behaviour, crews_wanted
from mssteach.model.couplings import without_crews

Group = tuple[Component, ...]


def groups(system: System, crews: int | None = None) -> list[Group]:
    """The sets of components whose states may be counted and need not be named.

    They behave alike and stand side by side wherever they appear. A rule or a function may tell
    its parts apart, so each of those stands alone. So does a part with a memory, or with tests.

    Scarce crews serve the components in order, and then counts are enough only for twins that
    are neighbours in that order and await repair in one state. With two such states, the
    counts would not say which of them the crews are serving.
    """
    blocks, whole = parents(system), simplest(system)
    found: dict[Hashable, list[Component]] = defaultdict(list)
    queue: list[Hashable] = [None]
    for part in system.components:
        places = (id(block) if block.phi is None else part.name for block in blocks[part.name])
        key: Hashable = behaviour(part), part.name == getattr(whole, "name", None), *places
        key = key if is_plain(part) else part.name
        if crews and (waiting := [count for count in crews_wanted(part) if count]):
            key = key if len(waiting) == 1 else part.name
            queue += [key] * (key != queue[-1])
            key = key, len(queue)
        found[key].append(part)
    return [tuple(members) for members in found.values()]


def parents(system: System) -> dict[str, list[Block]]:
    """The blocks in which each component stands, once the networks are simplified."""
    found: dict[str, list[Block]] = defaultdict(list)
    seen: set[int] = set()

    def visit(block: System) -> None:
        if isinstance(block, Block) and id(block) not in seen:
            seen.add(id(block))
            for part in map(simplest, block.blocks):
                if isinstance(part, Component):
                    found[part.name].append(block)
                visit(part)

    visit(simplest(system))
    return found


def count_of_states(members: Group, more: int = 0) -> int:
    """The ways to spread n members, or so many more, over their states: (n + 1)(n + 2)/2 for 3."""
    return math.comb(len(members) + more + len(members[0].levels) - 1, len(members) + more)


def scarce(system: System, repair_crews: object) -> int | None:
    """The number of crews, or None if they are so many that no repair ever waits."""
    if repair_crews is None:
        return None
    crews = whole_number(repair_crews, "repair_crews", 0)
    return crews if crews < crews_needed(system) else None


def crews_needed(system: System) -> int:
    """How many crews the components without a `shared_repair` can keep busy."""
    return sum(max(crews_wanted(part)) for part in without_crews(system))


def interchangeable(system: System) -> list[Group]:
    """The sets of components that behave alike and have like places, if not the same one.

    The pumps of two like stations in series are such a set. So are twins that no flow can use.
    """
    numbers: dict[Hashable, int] = {}

    def number(description: Hashable) -> int:
        return numbers.setdefault(description, len(numbers))

    def describe(block: System) -> tuple[int, dict[str, int]]:
        """What the block is, its names apart, and the place of each component in it."""
        if isinstance(block := simplest(block), Component):
            shape = number(block.name if uses[block.name] > 1 else behaviour(block))
            return shape, {block.name: shape}
        shapes, inner = zip(*map(describe, block.blocks), strict=True)
        labels = shapes if block.phi is None else tuple(enumerate(shapes))
        places = {
            name: number((label, place))
            for label, own in zip(labels, inner, strict=True)
            for name, place in own.items()
        }
        return number((block.kind, block.k, id(block.phi), *sorted(labels))), places

    uses = Counter(names(system))
    places, found = describe(system)[1], defaultdict[Hashable, list[Component]](list)
    for part in system.components:
        found[behaviour(part), places.get(part.name)].append(part)
    return [tuple(members) for members in found.values()]


def names(system: System) -> list[str]:
    """The name in each place that can affect the level."""
    if isinstance(system := simplest(system), Component):
        return [system.name]
    return [name for block in system.blocks for name in names(block)]


def shape(system: System) -> Hashable:
    """What two systems have in common if they differ only in their names."""
    numbers = {part.name: number for number, part in enumerate(system.components)}

    def of(block: System) -> Hashable:
        if isinstance(block, Component):
            return numbers[block.name], behaviour(block)
        rule = block.phi if isinstance(block.phi, Coupling) else id(block.phi)
        return block.kind, block.k, rule, tuple(map(of, block.blocks))

    return of(system)
