"""From a system back to its list of components and its structure in text, or to Python."""

import keyword
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Any

from mssteach.files.lifetime_text import lifetime_text
from mssteach.files.structure import Entry
from mssteach.files.syntax import name_text
from mssteach.model.blocks import Block, Coupling, System, named
from mssteach.model.checks import ModelError
from mssteach.model.component import Component, altered
from mssteach.model.couplings import CommonCause, SharedRepair, Standby, switches
from mssteach.model.lifetimes import Lifetime
from mssteach.model.network import Network
from mssteach.model.vectors import VectorRule

WIDTH = 88


class _Code(str):
    """Python that stays without quotation marks inside a list."""

    __repr__ = str.__str__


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
            inside = [*_first_arguments(part), *members(_written_parts(part))]
            return _call(_kind(part), [*inside, *_last_arguments(part, families, name_text)])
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
    for component in physical(system):
        if (base := component.copy_of) not in families:
            entries[component.name] = Entry(component)
        elif base not in entries:
            units = 1 if taken[base] == len(families[base]) else len(families[base])
            entries[base] = Entry(_original(component), units)
    return list(entries.values()), structure


def physical(system: System) -> list[Component]:
    """The components that the user gave: all but the switches that `standby` adds."""
    added = switches(system)
    return [component for component in system.components if component.name not in added]


def component_fields(component: Component, is_python: bool = False) -> dict[str, Any]:
    """The shortest description of a component's chain, by the names of its arguments.

    A lifetime is given as its text.
    """

    def written(rate: float | Lifetime) -> object:
        if not isinstance(rate, Lifetime):
            return short_numbers([rate])[0]
        try:
            return _Code(lifetime_text(rate, True)) if is_python else lifetime_text(rate)
        except ModelError as error:
            raise ModelError(f"Component {component.name!r}: {error}") from None

    rates = {move: written(rate) for move, rate in component.rates.items()}
    steps = range(len(component.levels) - 1)
    down, up = [(s + 1, s) for s in steps], [(s, s + 1) for s in steps]
    fields: dict[str, Any] = {"levels": short_numbers(component.levels)}
    if not rates:
        return fields | {"probabilities": short_numbers(component.initial)}
    if set(rates) in ({*down}, {*down, *up}):
        fields["failure"] = [rates[step] for step in down]
        if up[0] in rates:
            fields["repair"] = [rates[step] for step in up]
    else:
        fields["rates"] = rates
    if component.repairers:
        fields["repairers"] = list(component.repairers)
    start = [state for state, chance in enumerate(component.initial) if chance]
    if len(start) > 1 or component.initial[start[0]] != 1:
        fields["initial"] = short_numbers(component.initial)
    elif start != [len(steps)]:
        fields["initial"] = start[0]
    return fields


def schedule_fields(component: Component) -> dict[str, float]:
    """The arguments of `tested`, if the component is."""
    given = vars(component.tests) if component.tests else {}
    return {key: short_numbers([time])[0] for key, time in given.items() if time is not None}


def short_numbers(values: Sequence[float]) -> list[float]:
    """The same numbers, with 2 in the place of 2.0."""
    return [int(value) if value % 1 == 0 and value < 1e15 else value for value in values]


def python_code(system: System) -> str:
    """Python that builds the system, and calls it `system`."""
    families, names = _whole_families(system), {"mss", "scipy", "system"}
    lines, variables = ["import mssteach as mss", ""], {}
    if any("scipy" in repr(part.lifetimes) for part in system.components):
        lines.insert(0, "import scipy.stats")
    for component in physical(system):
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
            inside = [*_first_arguments(part), *members(_written_parts(part))]
            return _call(f"mss.{_kind(part)}", [*inside, *_last_arguments(part, families, repr)])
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
    fields = component_fields(component, is_python=True)
    if "probabilities" in fields and component.time_unit:
        fields |= {"rates": {}, "initial": fields.pop("probabilities")}
    maker = next((f".from_{key}" for key in ("rates", "probabilities") if key in fields), "")
    fields |= {key: unit for key in ("unit", "time_unit") if (unit := getattr(component, key))}
    arguments = [repr(component.name), repr(fields.pop("levels"))]
    code = _call(f"mss.Component{maker}", arguments + _keywords(fields))
    return code + (_call(".tested", _keywords(schedule_fields(component))) * bool(component.tests))


def _whole_families(system: System) -> dict[str, list[Component]]:
    """The copies that are still all there and all alike, in order, by their original's name."""
    groups = defaultdict(list)
    for component in system.components:
        groups[component.copy_of].append(component)
    by_name = {component.name: component for component in system.components}
    families = {}
    for base, group in groups.items():
        if base and base not in by_name and len(group) > 1:
            family = [altered(group[0], name=f"{base}#{i + 1}") for i in range(len(group))]
            if all(by_name.get(copy.name) == copy and copy.name not in groups for copy in family):
                families[base] = family
    return families


def _original(copy: Component) -> Component:
    return altered(copy, name=copy.copy_of, copy_of=None)


def _kind(block: Block) -> str:
    if block.phi is None:
        return block.kind
    if isinstance(block.phi, VectorRule | Coupling):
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


def _written_parts(block: Block) -> Sequence[System]:
    return block.phi.units(block) if isinstance(block.phi, Standby) else block.blocks


def _last_arguments(
    block: Block, families: Collection[str], spelled: Callable[[str], str]
) -> list[str]:
    """What follows a coupling's parts."""
    rule = block.phi
    if isinstance(rule, SharedRepair):
        return [f"crews={rule.crews}"]
    if isinstance(rule, CommonCause):
        members = list(rule.members(block))
        short = dict.fromkeys(p.copy_of if p.copy_of in families else p.name for p in members)
        names = short if named(block, short) == members else rule.names
        beta = short_numbers([rule.beta])[0]
        return [_call("", [spelled(str(name)) for name in names], "[]"), f"beta={beta}"]
    if not isinstance(rule, Standby):
        return []
    switch, *rates = short_numbers([rule.switch, *rule.dormant_failure])
    dormant = rates if len(set(rates)) > 1 else rates[0]
    given = {"running": rule.running, "dormant_failure": dormant, "switch": switch}
    usual = {"running": 1, "dormant_failure": 0, "switch": 1}
    return _keywords({key: value for key, value in given.items() if value != usual[key]})


def _keywords(arguments: dict[str, Any]) -> list[str]:
    return [f"{key}={value!r}" for key, value in arguments.items()]


def _call(name: str, arguments: Sequence[str], brackets: str = "()") -> str:
    """On one line if it fits, or else with a line for each argument."""
    line = f"{name}{brackets[0]}{', '.join(arguments)}{brackets[1]}"
    if len(line) <= WIDTH and "\n" not in line:
        return line
    body = "".join(f"\n{argument}," for argument in arguments).replace("\n", "\n    ")
    return f"{name}{brackets[0]}{body}\n{brackets[1]}"
