"""Blocks join components, and other blocks, into a system.

One name is one physical component: a component that appears in two branches is shared.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Literal, TypeAlias

from mssteach import limits
from mssteach.model.checks import (
    Array,
    ModelError,
    check_limit,
    is_list,
    listed,
    quoted,
    whole_number,
)
from mssteach.model.component import Component, behaviour, varying

System: TypeAlias = "Component | Block"
Kind = Literal["series", "parallel", "best_of", "k_out_of_n", "structure"]
Names = str | Component | Iterable[str | Component]


class Rule(ABC):
    """A structure function that is data rather than code, so that it can be drawn and saved."""

    label: str

    @abstractmethod
    def on_arrays(self, levels: Sequence[Array]) -> Array:
        """The output for each combination, given one array of levels for each block."""

    def simplify(self, blocks: Sequence[System]) -> "System | None":
        """An equivalent system that is cheaper to solve, or None if this is the simplest."""
        return None

    def is_monotone(self, blocks: Sequence[System]) -> bool:
        """Whether a better part is sure never to lower the level."""
        return True


class Coupling(Rule):
    """A rule under which some components change each other's rates. `couplings.py` has them.

    Unless it says otherwise it wraps one block, and leaves the level to that.
    """

    @abstractmethod
    def members(self, block: "Block") -> tuple[Component, ...]:
        """The components that it couples, in the block whose rule it is."""

    def units(self, block: "Block") -> Sequence[System]:
        """The block's parts as the user gave them."""
        return block.blocks

    def check(self, block: "Block") -> None:
        """Refuse members that it cannot couple."""

    def on_arrays(self, levels: Sequence[Array]) -> Array:
        return levels[0]

    def simplify(self, blocks: Sequence[System]) -> "System | None":
        return blocks[0]


@dataclass(frozen=True)
class Reading(Rule):
    """A block of one part, whose level is read off that part's. The solver makes these."""

    function: Callable[[Array], Array]
    label = "reading"

    def on_arrays(self, levels: Sequence[Array]) -> Array:
        return self.function(levels[0])

    def is_monotone(self, blocks: Sequence[System]) -> bool:
        return False


@dataclass(frozen=True, repr=False)
class Block:
    """Several systems joined into one. Build it with `series`, `parallel` and their like."""

    kind: Kind
    blocks: tuple[System, ...]
    k: int | None = None
    phi: Callable[..., float] | Rule | None = None
    components: tuple[Component, ...] = field(init=False, compare=False)
    shared: tuple[Component, ...] = field(init=False, compare=False)  # In several of `blocks`.
    unit: str = field(init=False, compare=False)
    time_unit: str = field(init=False, compare=False)
    depth: int = field(init=False, compare=False)
    places: int = field(init=False, compare=False)  # Boxes in the block diagram.
    couplings: tuple["Block", ...] = field(init=False, compare=False)  # The inner ones first.

    def __post_init__(self) -> None:
        inner = [block for block in self.blocks if isinstance(block, Block)]
        depth = 1 + max([block.depth for block in inner], default=0)
        places = len(self.blocks) + sum([block.places - 1 for block in inner])
        advice = "Put blocks of one kind side by side: series(a, b, c), not nested pairs."
        check_limit(depth, limits.DEPTH, "The blocks are nested {} deep", advice)
        advice = "Solve its subsystems apart, and join them with Component.from_probabilities."
        check_limit(places, limits.BOXES, "The block diagram has {} boxes", advice)
        seen: dict[str, Component] = {}
        shared: dict[str, Component] = {}
        for block in self.blocks:
            for component in block.components:
                if component.name not in seen:
                    seen[component.name] = component
                elif _same(seen[component.name], component):
                    shared[component.name] = component
                else:
                    raise ModelError(
                        f"Two different components are both named {component.name!r}. One name "
                        "is one physical component: rename one, or make both with copies(2)."
                    )
        vars(self).update(components=tuple(seen.values()), shared=tuple(shared.values()))
        vars(self).update(depth=depth, places=places)
        vars(self).update(unit=self._common("unit"), time_unit=self._common("time_unit"))
        vars(self)["couplings"] = _couplings(self, inner)

    def _common(self, attribute: str) -> str:
        """The one unit that the blocks state, if any."""
        owners = {getattr(block, attribute): block for block in self.blocks}
        units = [unit for unit in owners if unit]
        if len(units) <= 1:
            return units[0] if units else ""
        if attribute == "unit" and callable(self.phi):
            return ""  # A function of your own may well turn volts and amperes into watts.
        first, second = (f"{owners[unit]!r} has {attribute} {unit!r}" for unit in units[:2])
        raise ModelError(f"{first}, but {second}. Convert one, and spell both units alike.")

    @property
    def needed(self) -> int | None:
        """How many of the parts must reach a level for the block to, if that is its rule."""
        return {"series": len(self.blocks), "best_of": 1}.get(self.kind, self.k)

    @cached_property
    def simplified(self) -> "System | None":
        """An equivalent system that is cheaper to solve, if the block's rule knows one."""
        return self.phi.simplify(self.blocks) if isinstance(self.phi, Rule) else None

    def __repr__(self) -> str:
        def text(system: System) -> str:
            if isinstance(system, Component):
                return system.name
            given = system.phi.units(system) if isinstance(system.phi, Coupling) else system.blocks
            parts = [text(block) for block in given[:6]]
            if len(given) > 6:
                parts[3:] = [f"… {len(given) - 3} more"]
            name = system.phi.label if isinstance(system.phi, Rule) else system.kind
            return f"{name}({'' if system.k is None else f'{system.k}, '}{', '.join(parts)})"

        whole = text(self)
        return whole if len(whole) <= 300 else whole[:299] + "…"


def series(*blocks: "System | Iterable[System]") -> Block:
    """The lowest of the blocks' levels: the narrowest pipe sets the flow."""
    return Block("series", different_members("series", blocks))


def parallel(*blocks: "System | Iterable[System]") -> Block:
    """The sum of the blocks' levels: they share the load.

    >>> parallel(Component("pump", [0, 5], 0.1, 2).copies(2))
    parallel(pump#1, pump#2)
    """
    return Block("parallel", different_members("parallel", blocks))


def best_of(*blocks: "System | Iterable[System]") -> Block:
    """The highest of the blocks' levels: only one works at a time."""
    return Block("best_of", different_members("best_of", blocks))


def k_out_of_n(k: int, *blocks: "System | Iterable[System]") -> Block:
    """The k-th highest of the blocks' levels: the level that at least k of them reach."""
    members = different_members("k_out_of_n", blocks)
    return Block("k_out_of_n", members, k=whole_number(k, "k_out_of_n: k", 1, len(members)))


def structure(phi: Callable[..., float] | Rule, *blocks: "System | Iterable[System]") -> Block:
    """Any function of the blocks' levels, called as `phi(g1, g2, ...)` with plain numbers."""
    if not callable(phi) and not isinstance(phi, Rule):
        raise ModelError(
            f"structure: {quoted(phi)} is not a function. Give the function first, "
            "like structure(lambda a, b: min(a, 2 * b), first, second)."
        )
    return Block("structure", _members("structure", blocks), phi=phi)


def reading(part: Component, levels: Array) -> Block:
    """A block whose level is `levels[n]` when the part's is n."""
    return Block("structure", (part,), phi=Reading(partial(_look_up, levels)))


def _look_up(levels: Array, cases: Array) -> Array:
    return levels[cases.astype(int)]


def checked_system(value: object, caller: str) -> System:
    """`value`, if it is a component or a block."""
    if not isinstance(value, Component | Block):
        raise ModelError(
            f"{caller}: {quoted(value)} is not a system. Give a Component, or several joined "
            "with series(...) or parallel(...)."
        )
    return value


def simplest(system: System) -> System:
    """The system itself, or the cheaper equivalent that its rule knows."""
    while isinstance(system, Block) and system.simplified is not None:
        system = system.simplified
    return system


def couplings(system: System) -> tuple[Block, ...]:
    """Each standby, shared repair and common cause in the system, the inner ones first."""
    return system.couplings if isinstance(system, Block) else ()


def is_plain(system: System) -> bool:
    """Whether the components are independent, with constant rates and no tests."""
    for part in system.components:
        if part.tests or part._group or (part.lifetimes and varying(part)):
            return False
    return not couplings(system)


def is_monotone(system: System) -> bool:
    """Whether a better component is sure never to lower the level. Your own function may."""
    if isinstance(system, Component):
        return True
    if callable(system.phi) or (system.phi and not system.phi.is_monotone(system.blocks)):
        return False
    return all(map(is_monotone, system.blocks))


def map_components(system: System, change: Callable[[Component], System]) -> System:
    """The same structure with `change(component)` in the place of each component."""
    done: dict[int, System] = {}  # A block that stands in several places stays one block.

    def changed(part: System) -> System:
        if isinstance(part, Component):
            return change(part)
        if id(part) not in done:
            done[id(part)] = replace(part, blocks=tuple(map(changed, part.blocks)))
        return done[id(part)]

    return changed(system)


def families(system: System) -> list[tuple[Component, ...]]:
    """The components, with identical copies of one original grouped together."""
    groups: dict[object, list[Component]] = {}
    for component in system.components:
        key = (component.copy_of, behaviour(component)) if component.copy_of else component.name
        groups.setdefault(key, []).append(component)
    return [tuple(group) for group in groups.values()]


def named(system: System, names: object) -> list[Component]:
    """The components with these names. The name of an original stands for all its copies."""
    is_several = is_list(names) or isinstance(names, Set | Mapping)
    given = listed(names, "The names") if is_several else [names]  # type: ignore[arg-type]
    wanted = [name.name if isinstance(name, Component) else name for name in given]
    parts = system.components
    exact = {part.name for part in parts}
    known = exact | {part.copy_of for part in parts}
    unknown = [name for name in wanted if not isinstance(name, str) or name not in known]
    if unknown or not wanted:
        fault = f"There is no component {quoted(unknown[0])}" if unknown else "No name is given"
        choices = ", ".join(repr(part.name) for part in parts[:8]) + ", …" * (len(parts) > 8)
        raise ModelError(f"{fault}. Name one or more of {choices}.")
    chosen, originals = set(wanted), set(wanted) - exact
    return [part for part in parts if part.name in chosen or part.copy_of in originals]


def _couplings(block: Block, inner: Sequence[Block]) -> tuple[Block, ...]:
    """Each coupled block in this one, once. A component has at most one coupling of each kind."""
    found = [coupled for part in inner for coupled in part.couplings]
    if isinstance(block.phi, Coupling):
        block.phi.check(block)
        found.append(block)
    elif not block.shared or not found:
        return tuple(found)
    found, owners = list(dict.fromkeys(found)), dict[tuple[str, str], Block]()
    for coupled in found:
        assert isinstance(coupled.phi, Coupling)
        for member in coupled.phi.members(coupled):
            if (other := owners.setdefault((coupled.phi.label, member.name), coupled)) != coupled:
                raise ModelError(
                    f"Component {member.name!r} belongs to both {other!r} and {coupled!r}, but one "
                    f"name is one physical unit, which can have one {coupled.phi.label} only."
                )
    for member in block.shared:
        holders = [part for part in block.blocks if member in part.components]
        owner = owners.get(("standby", member.name))
        if owner and not all(owner in couplings(part) for part in holders):
            raise ModelError(
                f"Component {member.name!r} is a unit of {owner!r}, and is also used elsewhere. A "
                "spare cannot both wait and work: give the other place a component of its own."
            )
    return tuple(found)


def _same(first: Component, second: Component) -> bool:
    units_agree = (first.unit, first.time_unit) == (second.unit, second.time_unit)
    return first is second or (units_agree and behaviour(first) == behaviour(second))


def _members(kind: str, given: Sequence[object]) -> tuple[System, ...]:
    members: list[System] = []
    for item in given:
        if isinstance(item, Component | Block):
            members.append(item)
        else:
            several = listed(item, kind) if is_list(item) else [item]
            members += [checked_system(one, kind) for one in several]
    if not members:
        raise ModelError(f"{kind} has nothing to join. Give it one or more components or blocks.")
    return tuple(members)


def different_members(kind: str, given: Sequence[object]) -> tuple[System, ...]:
    members = _members(kind, given)
    seen: dict[str, Component] = {}
    for member in members:
        if isinstance(member, Component):
            if member.name in seen and _same(seen[member.name], member):
                raise ModelError(
                    f"Component {member.name!r} appears twice in one {kind}, but one name is one "
                    f"physical unit. For two units alike, write {kind}"
                    f"({'k, ' if kind == 'k_out_of_n' else ''}component.copies(2))."
                )
            seen[member.name] = member
    return members
