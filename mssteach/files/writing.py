"""From a system back to its list of components and its structure in text, or to Python."""

import keyword
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from mssteach.files.structure import Entry
from mssteach.files.syntax import name_text
from mssteach.model.blocks import Block, System
from mssteach.model.checks import ModelError
from mssteach.model.component import Component, altered
from mssteach.model.network import Network
from mssteach.model.vectors import VectorRule

WIDTH = 88


def disassemble(system: System) -> tuple[list[Entry], str]:
    """What `assemble` needs to build this system again.

    >>> from mssteach import parallel
    >>> disassemble(parallel(Component("Feed pump", [0, 5], 1, 9).copies(3)))[1]
    "parallel(3 * 'Feed pump')"
    """
    families = _whole_families(system)
    taken: Counter[str | None] = Counter()

    def members(parts: Sequence[System]) -> list[str]:
        texts, at = [], 0
        while at < len(parts):
            base, run = getattr(parts[at], "copy_of", None), 0
            family = families.get(base or "", [])
            while at + run < len(parts) and taken[base] + run < len(family):
                if parts[at + run] != family[taken[base] + run]:
                    break
                run += 1
            if base and run > 1:
                taken[base] += run
                texts.append(f"{run} * {name_text(base)}")
            else:
                texts.append(text(parts[at]))
            at += max(run, 1)
        return texts

    def text(part: System) -> str:
        if isinstance(part, Component):
            return name_text(part.name)
        if not isinstance(part.phi, Network):
            return _call(_kind(part), [*_first_arguments(part), *members(part.blocks)])
        links, nodes = part.phi.split(part.blocks)
        places = [
            f"{name_text(start)} {'<->' if two_way else '->'} {name_text(end)}: {text(inner)}"
            for (start, end, two_way), inner in links
        ]
        places += [f"{name_text(node)}: {text(inner)}" for node, inner in nodes.items()]
        places += ["flow=False"] * (not part.phi.flow)
        return _call("network", [name_text(part.phi.source), name_text(part.phi.sink), *places])

    structure = text(system)
    entries = {}
    for component in system.components:
        if (base := component.copy_of) not in families:
            entries[component.name] = Entry(component)
        elif base not in entries:
            units = 1 if taken[base] == len(families[base]) else len(families[base])
            entries[base] = Entry(_original(component), units)
    return list(entries.values()), structure


def component_fields(component: Component) -> dict[str, Any]:
    """The shortest description of a component's chain, by the names of its arguments."""
    rates, steps = component.rates, range(len(component.levels) - 1)
    down, up = [(s + 1, s) for s in steps], [(s, s + 1) for s in steps]
    fields: dict[str, Any] = {"levels": short_numbers(component.levels)}
    if not rates:
        return fields | {"probabilities": short_numbers(component.initial)}
    if set(rates) in ({*down}, {*down, *up}):
        fields["failure"] = short_numbers([rates[step] for step in down])
        if up[0] in rates:
            fields["repair"] = short_numbers([rates[step] for step in up])
    else:
        fields["rates"] = dict(zip(rates, short_numbers(list(rates.values())), strict=True))
    if component.repairers:
        fields["repairers"] = list(component.repairers)
    start = [state for state, chance in enumerate(component.initial) if chance]
    if len(start) > 1 or component.initial[start[0]] != 1:
        fields["initial"] = short_numbers(component.initial)
    elif start != [len(steps)]:
        fields["initial"] = start[0]
    return fields


def short_numbers(values: Sequence[float]) -> list[float]:
    """The same numbers, with 2 in the place of 2.0."""
    return [int(value) if value % 1 == 0 and value < 1e15 else value for value in values]


def python_code(system: System) -> str:
    """Python that builds the system, and calls it `system`."""
    families, names = _whole_families(system), {"mss", "system"}
    lines, variables = ["import mssteach as mss", ""], {}
    for component in system.components:
        if component.name in variables:
            continue
        family = families.get(component.copy_of or "")
        original = _original(component) if family else component
        stem = re.sub("[^a-z0-9]+", "_", original.name.lower()).strip("_")[:30] or "part"
        variable = f"part_{stem}" if stem[0].isdigit() or keyword.iskeyword(stem) else stem
        while variable in names:
            variable = f"{variable}_{len(names)}"
        names.add(variable)
        copies = f".copies({len(family)})" if family else ""
        lines.append(f"{variable} = {_component_code(original)}{copies}")
        for index, member in enumerate(family or [component]):
            variables[member.name] = f"{variable}[{index}]" if family else variable

    def members(parts: Sequence[System]) -> list[str]:
        texts, at = [], 0
        while at < len(parts):
            family = families.get(getattr(parts[at], "copy_of", None) or "", [])
            is_whole = family[:1] == [parts[at]] and list(parts[at : at + len(family)]) == family
            texts.append(f"*{code(parts[at])[:-3]}" if is_whole else code(parts[at]))
            at += len(family) if is_whole else 1
        return texts

    def code(part: System) -> str:
        if isinstance(part, Component):
            return variables[part.name]
        if not isinstance(part.phi, Network):
            return _call(f"mss.{_kind(part)}", [*_first_arguments(part), *members(part.blocks)])
        (on_links, nodes), links = part.phi.split(part.blocks), defaultdict(list)
        for (start, end, two_way), inner in on_links:
            links["two_way=" if two_way else "one_way="].append(
                f"({start!r}, {end!r}, {code(inner)})"
            )
        lists = [_call(word, listed, "[]") for word, listed in links.items()]
        if nodes:
            lists.append(_call("nodes=", [f"{n!r}: {code(b)}" for n, b in nodes.items()], "{}"))
        lists += ["flow=False"] * (not part.phi.flow)
        return _call("mss.network", [repr(part.phi.source), repr(part.phi.sink), *lists])

    return "\n".join([*lines, f"system = {code(system)}", ""])


def _component_code(component: Component) -> str:
    fields = component_fields(component)
    if "probabilities" in fields and component.time_unit:
        fields |= {"rates": {}, "initial": fields.pop("probabilities")}
    maker = next((f".from_{key}" for key in ("rates", "probabilities") if key in fields), "")
    fields |= {key: unit for key in ("unit", "time_unit") if (unit := getattr(component, key))}
    arguments = [repr(component.name), repr(fields.pop("levels"))]
    return _call(f"mss.Component{maker}", arguments + [f"{k}={v!r}" for k, v in fields.items()])


def _whole_families(system: System) -> dict[str, list[Component]]:
    """The copies that are still all there and all alike, in order, by their original's name."""
    groups = defaultdict(list)
    for component in system.components:
        groups[component.copy_of].append(component)
    named = {component.name: component for component in system.components}
    families = {}
    for base, group in groups.items():
        if base and base not in named and len(group) > 1:
            family = [altered(group[0], name=f"{base}#{i + 1}") for i in range(len(group))]
            if all(named.get(copy.name) == copy and copy.name not in groups for copy in family):
                families[base] = family
    return families


def _original(copy: Component) -> Component:
    return altered(copy, name=copy.copy_of, copy_of=None)


def _kind(block: Block) -> str:
    if block.phi is None:
        return block.kind
    if isinstance(block.phi, VectorRule):
        return block.phi.label
    raise ModelError(
        f"{block!r} uses a Python function, and a model file holds only data. Write that part "
        "with series, parallel, best_of, k_out_of_n, network or from_paths, or keep the code."
    )


def _first_arguments(block: Block) -> list[str]:
    if not isinstance(block.phi, VectorRule):
        return [] if block.k is None else [str(block.k)]
    levels = [
        _call(f"{short_numbers([level])[0]}: ", [str(tuple(short_numbers(v))) for v in rows], "[]")
        for level, rows in block.phi.by_level
    ]
    return [_call("", levels, "{}")]


def _call(name: str, arguments: Sequence[str], brackets: str = "()") -> str:
    """On one line if it fits, or else with a line for each argument."""
    line = f"{name}{brackets[0]}{', '.join(arguments)}{brackets[1]}"
    if len(line) <= WIDTH and "\n" not in line:
        return line
    body = "".join(f"\n{argument}," for argument in arguments).replace("\n", "\n    ")
    return f"{name}{brackets[0]}{body}\n{brackets[1]}"
