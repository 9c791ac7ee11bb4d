"""The numbers of a system that a slider can move, and the system with some of them moved."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from mssteach.figures.text import rate_symbol
from mssteach.model.blocks import Block, Coupling, System, couplings, families, map_components
from mssteach.model.component import (
    Component,
    Transition,
    altered,
    behaviour,
    crews_wanted,
    sped_up,
)
from mssteach.model.couplings import (
    CommonCause,
    SharedRepair,
    Standby,
    common_cause,
    shared_repair,
    standby,
    switches,
)
from mssteach.model.lifetimes import Lifetime
from mssteach.panels.controls import Slider, rate_slider

TIME_PARAMETERS = ("scale", "median", "time")

Family = tuple[Component, ...]
Owner = str | Block  # A component by its name, or a coupling.
Setting = tuple[Any, ...]  # Which of its owner's numbers: a kind, and what else tells it apart.


@dataclass(frozen=True, eq=False)
class Dial:
    """One number. It answers to its `name`, and to its `other_names` where those are free."""

    label: str
    name: str
    start: float
    make: Callable[..., Slider]  # From the label, the start and `name=`.
    targets: tuple[tuple[Owner, Setting], ...]
    other_names: tuple[str, ...] = ()
    follows: "Dial | None" = None  # It moves with that one, for as long as the two are equal.


@dataclass(frozen=True, eq=False)
class Section:
    """The dials of a component and its copies, or of a coupling."""

    title: str
    copies: int
    notes: list[str]
    dials: list[Dial]


def sections(system: System) -> list[Section]:
    """Copies share their dials, and the members of a common cause that of their failure rate."""
    added = switches(system)
    kinds = [family for family in families(system) if family[0].name not in added]
    originals = Counter(family[0].copy_of for family in kinds if family[1:])
    titles = {
        family: str(family[0].copy_of)
        if family[1:] and originals[family[0].copy_of] == 1
        else family[0].name
        for family in kinds
    }
    struck = _struck_together(system, kinds)
    found = [_of_family(family, titles, struck.get(family)) for family in kinds]
    found += [_of_coupling(block, titles) for block in couplings(system)]
    return [section for section in found if section.dials]


def turned(system: System, values: Mapping[Dial, float]) -> System:
    """The system with these dials at these values."""
    settings = dict[Owner, dict[Setting, float]]()
    for dial, value in values.items():
        for owner, setting in dial.targets:
            settings.setdefault(owner, {})[setting] = value
    kinds = dict[object, Component]()  # Copies are worked out once.
    done = dict[int, System]()  # A block that stands in several places stays one block.

    def component(part: Component) -> Component:
        key = part.copy_of or part.name, behaviour(part), *settings[part.name].items()
        if key not in kinds:
            kinds[key] = _part(part, settings[part.name])
        return altered(kinds[key], name=part.name, unit=part.unit, time_unit=part.time_unit)

    def changed(part: System) -> System:
        if id(part) in done:
            return done[id(part)]
        if isinstance(part, Component):
            result: System = component(part) if part.name in settings else part
        elif isinstance(part.phi, Coupling) and part in settings:
            result = _coupling(part, tuple(map(changed, part.blocks)), settings[part])
        else:
            result = replace(part, blocks=tuple(map(changed, part.blocks)))
        return done.setdefault(id(part), result)

    return changed(system) if settings else system


def faster(system: System, failure: float, repair: float) -> System:
    """With every failure rate, a waiting spare's too, and every repair rate multiplied."""

    def scaled(part: Component) -> Component:
        part = sped_up(part, [(i, j) for i, j in part.rates if j < i], failure)
        return sped_up(part, [(i, j) for i, j in part.rates if j > i], repair)

    dials = [dial for block in couplings(system) for dial in _of_coupling(block, {}).dials]
    dormant = {one: one.start * failure for one in dials if one.targets[0][1][0] == "dormant"}
    return map_components(turned(system, dormant), scaled)


def _part(part: Component, settings: Mapping[Setting, float]) -> Component:
    rates = part.rates
    for move in rates:
        own = {key[2]: x for key, x in settings.items() if key[:2] == ("parameter", move)}
        rates[move] = rates[move].with_parameters(**own) if own else rates[move]
        rates[move] = settings.get(("rate", move), rates[move])
    if not part.tests:
        return part.with_rates(rates)
    every = settings.get(("every",), part.tests.every)
    first = settings.get(("first",), part.tests.start)
    is_default = part.tests.first is None and first == every
    return altered(part, tests=None).with_rates(rates).tested(every, None if is_default else first)


def _coupling(block: Block, parts: tuple[Any, ...], settings: Mapping[Setting, Any]) -> Block:
    rule = block.phi
    if isinstance(rule, CommonCause):
        return common_cause(parts[0], rule.names, settings["beta",])
    if isinstance(rule, SharedRepair):
        return shared_repair(parts[0], settings["crews",])
    assert isinstance(rule, Standby)
    dormant = [settings.get(("dormant", i), rate) for i, rate in enumerate(rule.dormant_failure)]
    return standby(
        parts[: len(dormant)],
        running=settings.get(("running",), rule.running),
        dormant_failure=dormant,
        switch=settings.get(("switch",), rule.switch),
    )


def _struck_together(system: System, kinds: list[Family]) -> dict[Family, tuple[Family, ...]]:
    """For each family in a common cause, all those that must keep the same failure rate."""
    together = dict[Family, tuple[Family, ...]]()
    for block in couplings(system):
        if isinstance(block.phi, CommonCause):
            names = set(block.phi.names)
            struck = [kind for kind in kinds if any(part.name in names for part in kind)]
            joined = {other for kind in struck for other in together.get(kind, [kind])}
            together |= dict.fromkeys(joined, tuple(kind for kind in kinds if kind in joined))
    return together


def _of_family(
    family: Family, titles: Mapping[Family, str], struck: tuple[Family, ...] | None
) -> Section:
    part, title = family[0], titles[family]

    def dial(label: str, start: float, make: Callable[..., Slider], *setting: object) -> Dial:
        targets = tuple((one.name, setting) for one in family)
        return Dial(label, f"{title} {label}", start, make, targets)

    constants, dials, notes = dict(part.transitions), list[Dial](), list[str]()
    for_rate = partial(rate_slider, typical=max(constants.values(), default=0) or 1)
    for move in sorted(constants, key=_failures_first):
        symbol, law = rate_symbol(move), part.rates[move]
        if struck and move == (1, 0):
            if family != (first := next(kind for kind in struck if move in kind[0].rates)):
                notes.append(f"{symbol} as {titles[first]}")
                continue
            targets = tuple((one.name, ("rate", move)) for kind in struck for one in kind)
            name, *others = (f"{titles[kind]} {symbol}" for kind in [first, *struck])
            dials.append(Dial(symbol, name, constants[move], for_rate, targets, tuple(others)))
            notes += [f"{symbol} of all in the common cause"] * (len(struck) > 1)
        elif isinstance(law, Lifetime):
            notes.append(f"{symbol} {repr(law).rpartition('(')[0].replace('(', ' ')}")
            dials += [
                dial(f"{symbol} {key}", value, _for_parameter(law, key), "parameter", move, key)
                for key, value in law.parameters.items()
                if math.isfinite(value)
            ]
        else:
            dials.append(dial(symbol, law, for_rate, "rate", move))
    if tests := part.tests:
        every = dial("test interval", tests.every, partial(_around, 10), "every")
        start = dial("first test", tests.start, partial(_from_zero, 2 * tests.every), "first")
        dials += [every, replace(start, follows=every if tests.first is None else None)]
    if part.time_unit:
        notes.insert(0, f"{'time in' if part.lifetimes or tests else 'per'} {part.time_unit}")
    return Section(title, len(family), notes, dials)


def _of_coupling(block: Block, titles: Mapping[Family, str]) -> Section:
    rule = block.phi
    assert isinstance(rule, Coupling)
    members = rule.units(block) if isinstance(rule, Standby) else rule.members(block)
    held = {part.name for part in members}
    whole = {
        part.name: title
        for family, title in titles.items()
        if all(one.name in held for one in family)
        for part in family
    }
    names = [whole.get(part.name, part.name) for part in members]

    def dial(label: str, start: float, make: Callable[..., Slider], kind: str) -> Dial:
        others = [
            f"{name} {word}".strip()
            for name in ["", *names]
            for word in dict.fromkeys([label, kind])
        ]
        return Dial(label, f"{names[0]} {label}", start, make, ((block, (kind,)),), tuple(others))

    share, dials = partial(Slider, low=0, high=1, step=0.005), list[Dial]()
    if isinstance(rule, CommonCause):
        dials = [dial("β", rule.beta, share, "beta")]
    elif isinstance(rule, SharedRepair) and members:
        most = max(sum(max(crews_wanted(part)) for part in members), rule.crews)
        crews = dial("crews", rule.crews, partial(Slider, low=1, high=most, whole=True), "crews")
        dials = [replace(crews, label="its own crews")]
    elif isinstance(rule, Standby):
        count = partial(Slider, low=1, high=len(members), whole=True)
        dials = [dial("running", rule.running, count, "running")] * (len(members) > 1)
        dials += [dial("switch", rule.switch, share, "switch"), *_dormant(block, rule, names)]
    kind = rule.label.replace("_", " ").capitalize()
    return Section(f"{kind}: {', '.join(dict.fromkeys(names))}", 1, [], dials)


def _dormant(block: Block, rule: Standby, names: list[str]) -> Iterator[Dial]:
    """From a cold spare to a hot one. Copies that wait alike share a dial."""
    units, alike = rule.units(block), dict[tuple[str, float], list[int]]()
    for place, key in enumerate(zip(names, rule.dormant_failure, strict=True)):
        alike.setdefault(key, []).append(place)
    for (title, rate), places in alike.items():
        unit = units[places[0]]
        title = title if len(places) == names.count(title) else unit.name
        hot = max((x for (before, after), x in unit.transitions if after < before), default=0)
        label = "dormant failure" + f" of {title}" * (len(alike) > 1)
        targets = tuple((block, ("dormant", place)) for place in places)
        make = partial(_from_zero, hot or rate or 1)
        yield Dial(label, f"{title} dormant failure", rate, make, targets, (label,))


def _failures_first(move: Transition) -> tuple[bool, Transition]:
    return move[0] < move[1], move


def _for_parameter(lifetime: Lifetime, key: str) -> Callable[..., Slider]:
    value = lifetime.parameters[key]
    if key in TIME_PARAMETERS:
        return partial(_around, 100)
    if key == "loc" or value <= 0:
        reach = lifetime.mean if key == "loc" else abs(value) or 1
        low = 0 if key == "loc" and value >= 0 else value - reach
        return partial(Slider, low=low, high=value + reach, stretch=True)
    low, high = (0.1, 2.0) if key in ("sigma", "s") else (0.5, 8.0)
    low, high = min(low, value / 1.5), max(high, value * 1.5)
    return partial(Slider, low=low, high=high, step=0.005, log=True, stretch=True)


def _around(factor: float, label: str, value: float, name: str) -> Slider:
    return Slider(label, value, value / factor, value * factor, log=True, stretch=True, name=name)


def _from_zero(high: float, label: str, value: float, name: str) -> Slider:
    return Slider(label, value, 0, high, stretch=True, name=name)
