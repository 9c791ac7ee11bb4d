"""From a list of components and a structure in text to a system.

`3 * Pump` takes the next three copies of Pump, which are named Pump#1, Pump#2 and so on. The
same name twice is one shared component.
"""

import difflib
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from mssteach import limits
from mssteach.files.storage import plain
from mssteach.files.syntax import COUPLINGS, Part, error_at, name_text, parse
from mssteach.model import blocks, couplings, vectors
from mssteach.model.blocks import System
from mssteach.model.checks import ModelError, check_limit, quoted
from mssteach.model.component import Component, altered
from mssteach.model.network import network

Scope = dict[str, Component] | None  # Inside `n * block`: the copy that each name stands for.
_ONE_AT_A_TIME = ("network", "shared_repair", "common_cause")


class Entry(NamedTuple):
    """A row of a fleet list: a component, and how many of it there are."""

    component: Component
    units: int = 1


def assemble(entries: Sequence[Entry], text: str | None) -> System:
    """The system, which must use every entry. Without a structure they are all in parallel.

    >>> pump, pipe = Component("Pump", [0, 5], 1, 9), Component("Main pipe", [0, 8], 1, 9)
    >>> assemble([Entry(pump), Entry(pipe)], 'series(parallel(2 * Pump), "Main pipe")')
    series(parallel(Pump#1, Pump#2), Main pipe)
    """
    system, unused = assemble_partly(entries, text)
    if unused:
        raise ModelError(
            f"The structure leaves out {name_list(unused)}. Put every component in the "
            "structure, or delete it from the list or lower its count."
        )
    return system


def assemble_partly(entries: Sequence[Entry], text: str | None) -> tuple[System, list[str]]:
    """The system, and the names of the components that it leaves out."""
    if text is None:
        tree = Part("parallel", 0, tuple(Part(entry.component.name, 0) for entry in entries))
    else:
        tree = parse(text)
    if not entries:
        raise ModelError("There are no components. Add one or more.")
    stock = _Stock(entries, text or "")
    size = max(stock.size(tree), sum(entry.units for entry in entries))
    check_limit(size, limits.PARTS, "The structure has {} parts", "Use fewer, larger units.")
    return stock.one(tree, None), stock.unused()


def name_list(names: Sequence[str]) -> str:
    more = f" and {len(names) - 8:,} more" if len(names) > 8 else ""
    return ", ".join(map(quoted, names[:8])) + more


class _Stock:
    """Hands out components and their copies, and remembers which."""

    def __init__(self, entries: Sequence[Entry], text: str) -> None:
        self.text = text
        self.entries = {entry.component.name: entry for entry in entries}
        for name, times in Counter(entry.component.name for entry in entries).items():
            if times > 1:
                raise ModelError(f"{times} components are named {quoted(name)}. Rename one.")
        self.spellings = {plain(name): entry for name, entry in self.entries.items()}
        self.taken: Counter[str] = Counter()
        self.copies: dict[str, dict[int, Component]] = {}
        self.used: set[str] = set()

    def size(self, part: Part) -> int:
        if not part.parts:
            return part.copies or (entry.units if (entry := self._entry(part.name)) else 1)
        listed = part.detail.values() if part.name.startswith("from_") else []
        extra = sum(map(len, listed)) * len(part.parts) // 2
        return (part.copies or 1) * (2 + extra + sum([self.size(inner) for inner in part.parts]))

    def one(self, part: Part, scope: Scope) -> System:
        first, *others = self._many(part, scope)
        if others:
            raise self._several(part, len(others) + 1)
        return first

    def unused(self) -> list[str]:
        names = []
        for name, (_, units) in self.entries.items():
            made = self.copies.get(name, {})
            if made and max(made) > (there := max(self.taken[name], units if units > 1 else 0)):
                raise ModelError(
                    f"The structure names {quoted(f'{name}#{max(made)}')}, but there are {there} "
                    f"copies of {quoted(name)}. Check the number, or make more with a count."
                )
            if not made and name not in self.used:
                names.append(name)
            elif units > 1:
                names += [f"{name}#{i}" for i in range(1, units + 1) if i not in made]
        return names

    def _many(self, part: Part, scope: Scope) -> list[System]:
        if part.copies is not None:
            return [self.one(part._replace(copies=None), {}) for _ in range(part.copies)]
        return [self._block(part, scope)] if part.parts else list(self._named(part, scope))

    def _block(self, part: Part, scope: Scope) -> System:
        members: list[System] = []
        for inner in part.parts:
            found = self._many(inner, scope)
            # A fleet in a series is more often meant as one parallel bank than as a chain.
            is_unclear = part.name == "series" and len(part.parts) > 1 and not inner.copies
            if len(found) > 1 and (is_unclear or part.name in _ONE_AT_A_TIME):
                raise self._several(inner, len(found))
            members += found
        names = Counter(one.name for one in members if isinstance(one, Component))
        for name, times in names.items():
            if times > 1 and part.name != "network":
                raise self._error(
                    part,
                    f"{quoted(name)} is in this {part.name} {times} times, but one name is one "
                    f"physical unit. For copies, write {times} * {name_text(name[:60])}.",
                )
        try:
            return _joined(part, members)
        except ModelError as error:
            raise self._error(part, str(error)) from None

    def _named(self, part: Part, scope: Scope) -> list[Component]:
        entry = self._entry(part.name)
        if entry is None:
            base, _, number = part.name.rpartition("#")
            entry = self._entry(base)
            if entry is None or not number.isdecimal() or len(number) > 9 or not int(number):
                raise self._unknown(part)
            return [self._copy(part, entry, int(number))]
        name = entry.component.name
        if scope is not None:
            if name not in scope:
                self.taken[name] += 1
                scope[name] = self._copy(part, entry, self.taken[name])
            return [scope[name]]
        if entry.units > 1:
            return [self._copy(part, entry, i) for i in range(1, entry.units + 1)]
        self.used.add(name)
        return [entry.component]

    def _entry(self, name: str) -> Entry | None:
        return self.entries.get(name) or self.spellings.get(plain(name))

    def _copy(self, part: Part, entry: Entry, number: int) -> Component:
        name = entry.component.name
        made, own = self.copies.setdefault(name, {}), f"{name}#{number}"
        if 1 < entry.units < number:
            cause = f"the count of {quoted(name)} is {entry.units}, but the structure needs more."
            raise self._error(part, f"{cause} Make them agree.")
        if own in self.entries:
            raise self._error(part, f"{quoted(own)} is both a copy and a component. Rename one.")
        if number not in made:
            made[number] = altered(entry.component, name=own, copy_of=name)
        return made[number]

    def _unknown(self, part: Part) -> ModelError:
        lower = {name.lower()[:80]: name for name in list(self.entries)[:500]}
        close = difflib.get_close_matches(part.name.lower()[:80], lower, 1, 0.7)
        advice = f"The names are {name_list(list(self.entries))}."
        if len(words := part.name.split()) > 1 and all(word in self.entries for word in words):
            advice = "Put commas between the names."
        elif close:
            advice = f"Did you mean {quoted(lower[close[0]])}?"
        return self._error(part, f"there is no component {quoted(part.name)}. {advice}")

    def _several(self, part: Part, count: int) -> ModelError:
        text = f"{part.name}(...)" if part.parts else name_text(part.name[:60])
        text = f"{part.copies} * {text}" if part.copies else text
        cause = f"{text} stands for {count} units. Say how they are joined:"
        return self._error(part, f"{cause} parallel({text}) or series({text}).")

    def _error(self, part: Part, cause: str) -> ModelError:
        return error_at(self.text, part.start, cause) if self.text else ModelError(cause)


def _as_spelled(names: Sequence[str], system: System) -> list[str]:
    """These names of components or of their originals, as the system spells them."""
    known = {name for part in system.components for name in (part.name, part.copy_of) if name}
    spellings = {plain(name): name for name in sorted(known)}
    return [name if name in known else spellings.get(plain(name), name) for name in names]


def _joined(part: Part, members: list[System]) -> System:
    if part.name == "network":
        links: dict[str, list[tuple[str, str, System]]] = {"->": [], "<->": []}
        nodes: dict[str, System] = {}
        for (start, mark, end), member in zip(part.detail["places"], members, strict=True):
            if mark in links:
                links[mark].append((start, end, member))
            elif nodes.setdefault(start, member) is not member:
                raise ModelError(f"the node {quoted(start)} has two blocks. Join them in series.")
        ends, flow = part.detail["ends"], part.detail["flow"]
        return network(*ends, one_way=links["->"], two_way=links["<->"], nodes=nodes, flow=flow)
    if part.name in COUPLINGS:
        options = dict(part.detail)
        if "names" in options:
            options["names"] = _as_spelled(options["names"], members[0])
        return getattr(couplings, part.name)(*members, **options)
    join = getattr(vectors if part.name.startswith("from_") else blocks, part.name)
    return join(members) if part.detail is None else join(part.detail, members)
