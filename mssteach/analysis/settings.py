"""The numbers in a system that have a name, like "pump.repair", and how each is set.

A name is a component's, a dot, and one of its numbers. The name of an original stands for all its
copies.
"""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from mssteach.model.blocks import Block, System, k_out_of_n, map_components, named, parallel
from mssteach.model.checks import ModelError, number, quoted
from mssteach.model.component import Component, Transition, altered, behaviour, sped_up
from mssteach.model.couplings import CommonCause, Standby, standby, switches
from mssteach.model.lifetimes import TIMES, Lifetime, as_lifetime, positive

BY_FUNCTION = "give sweep a function that builds the system, and vary one of its arguments"
# Settings are made in this order, so that a swept mean holds for every swept shape.
COUNT, SHAPE, SIZE = range(3)
SPELLINGS = {
    "copies": "count",
    "every": "test_interval",
    "failure_rate": "failure",
    "repair_rate": "repair",
    "capacity": "level",
}


class Setting(NamedTuple):
    """`apply(system, value)` makes it. Two settings that share an entry of `sets` clash."""

    order: int
    sets: frozenset[Any]
    apply: Callable[[System, Any], System]


class _Number(NamedTuple):
    order: int
    sets: tuple[object, ...]
    apply: Callable[[Component, Any], Component]


def setting(system: System, name: str) -> Setting:
    """How to set the number with this name.

    >>> pump = Component("pump", failure=1, repair=9)
    >>> setting(pump, "pump.mttr").apply(pump, 0.25).rates
    {(0, 1): 4.0, (1, 0): 1.0}
    """
    owner, what = _split(system, name)
    parts = named(system, owner)
    if what == "count":
        return Setting(COUNT, frozenset([owner]), partial(_with_count, owner))
    kinds = {behaviour(part): part for part in reversed(parts)}
    numbers = {kind: _find(part, owner, what) for kind, part in kinds.items()}
    own = {part.name: numbers[behaviour(part)] for part in parts}

    def apply(whole: System, value: object) -> System:
        return map_components(
            whole, lambda part: own[part.name].apply(part, value) if part.name in own else part
        )

    sets = frozenset((name, one) for name, found in own.items() for one in found.sets)
    return Setting(own[parts[0].name].order, sets, apply)


def _split(system: System, name: str) -> tuple[str, str]:
    """The component's name, which may hold dots itself, and the rest."""
    added = switches(system)
    parts = [part for part in system.components if part.name not in added]
    owners = {part.copy_of or part.name: part for part in parts}
    known = owners.keys() | {part.name for part in parts}
    cuts = [found.start() for found in re.finditer("[._]", name) if name[: found.start()] in known]
    if cuts:
        cut = max(cuts, key=lambda at: (name[at] == ".", at))
        return name[:cut], _spelled(name[cut + 1 :])
    if len(owners) == 1 and _spelled(name) in {"count", *_numbers(parts[0])}:
        return next(iter(owners)), _spelled(name)
    example = name if name in owners else next(iter(owners))
    listing = ", ".join(map(repr, list(owners)[:12])) + ", …" * (len(owners) > 12)
    raise ModelError(
        f"There is nothing named {quoted(name)} to vary. The components are {listing}. Name one "
        f"with a number of its own: {_choices(owners[example], example)}. Or vary 'demand' or 't'. "
        f"For anything else, {BY_FUNCTION}."
    )


def _spelled(what: str) -> str:
    what = re.sub(r"\s", "", what.lower())
    return SPELLINGS.get(what, what)


def _find(part: Component, owner: str, what: str) -> _Number:
    numbers = _numbers(part)
    if what in numbers:
        return numbers[what]
    if f"{what}.factor" in numbers:
        ways = [key for key in numbers if re.fullmatch(rf"{what}\[\d+\]", key)]
        raise ModelError(
            f"{part.name!r} has several different values of {what}, so one number cannot stand for "
            f"them. Vary one, like '{owner}.{(ways or [_any_rate(numbers)])[0]}', or multiply them "
            f"all with '{owner}.{what}.factor'."
        )
    raise ModelError(
        f"{part.name!r} has no {quoted(what)} to vary. It has {_choices(part, owner)}. For "
        f"anything else, {BY_FUNCTION}."
    )


def _any_rate(numbers: dict[str, _Number]) -> str:
    return next(key for key in numbers if key.startswith("rate["))


def _choices(part: Component, owner: str) -> str:
    """The names worth showing: the others are longer ways to the same numbers."""
    hidden = r"factor|^mtt.*[.\[]|\]\." + (r"|\[" if len(part.levels) == 2 else "")
    keys = [key for key in _numbers(part) if not re.search(hidden, key)]
    shown = [f"{owner}.{key}" for key in ["count", *sorted(keys, key=lambda key: "[" in key)]]
    return ", ".join(map(repr, shown[:16])) + ", …" * (len(shown) > 16)


def _numbers(part: Component) -> dict[str, _Number]:
    """Each of the component's numbers, by the name that follows the dot."""
    found: dict[str, _Number] = {}
    rates = part.rates
    for key, moves, is_time in _ways(part):
        given = [rates.get(move, 0.0) for move in moves]
        sizes = tuple((move, SIZE) for move in moves)
        if len(set(given)) == 1:
            found[key] = _Number(SIZE, sizes, partial(_with_size, moves, is_time))
        if any(given):
            found[f"{key}.factor"] = _Number(SIZE, sizes, partial(_with_factor, moves, is_time))
        if len(set(given)) == 1 and isinstance(given[0], Lifetime):
            for name in given[0].parameters:
                sets = sizes if name in TIMES else tuple((move, name) for move in moves)
                found[f"{key}.{name}"] = _Number(SHAPE, sets, partial(_with_parameter, moves, name))
    for name in {name for _, lifetime in part.lifetimes for name in lifetime.parameters}:
        holders = [key for key in (f"failure.{name}", f"repair.{name}") if key in found]
        if len(holders) == 1:
            found[name] = found[holders[0]]
    if part.tests:
        found["test_interval"] = _Number(SIZE, ("tests",), _with_interval)
    if len(part.levels) == 2:
        found["level"] = _Number(SIZE, ("level",), _with_level)
        if not rates:
            found["availability"] = _Number(SIZE, ("chance",), _with_availability)
    return found


def _ways(part: Component) -> Iterator[tuple[str, list[Transition], bool]]:
    """Each name for some transitions, and whether it is that of a mean time."""
    rates, steps = part.rates, range(len(part.levels) - 1)
    if not rates:
        return
    kinds = [("failure", "mttf", [(s + 1, s) for s in steps], [m for m in rates if m[1] < m[0]])]
    if not part.tests:
        kinds += [
            ("repair", "mttr", [(s, s + 1) for s in steps], [m for m in rates if m[1] > m[0]])
        ]
    for rate, mean, neighbours, present in kinds:
        moves = present or neighbours
        for key in (rate, mean):
            yield key, moves, key == mean
            yield from (
                (f"{key}[{min(move)}]", [move], key == mean)
                for move in neighbours
                if not present or move in rates
            )
    yield from ((f"rate[{i},{j}]", [(i, j)], False) for i, j in rates)


def _with_size(moves: list[Transition], is_time: bool, part: Component, value: Any) -> Component:
    """With this rate or mean time. A lifetime keeps its shape, unless the value is another."""
    if lifetime := as_lifetime(value):
        return part.with_rates(dict.fromkeys(moves, lifetime))
    if is_time:
        is_never = isinstance(value, float) and value == math.inf
        rate = 0.0 if is_never else 1 / positive(value, "The mean time")
    else:
        rate = number(value, "The rate")
    before = part.rates.get(moves[0])
    after = before.with_mean(1 / rate) if rate and isinstance(before, Lifetime) else rate
    return part.with_rates(dict.fromkeys(moves, after))


def _with_factor(moves: list[Transition], is_time: bool, part: Component, value: Any) -> Component:
    factor = 1 / positive(value, "The factor") if is_time else number(value, "The factor")
    return sped_up(part, moves, factor)


def _with_parameter(moves: list[Transition], name: str, part: Component, value: Any) -> Component:
    rates = part.rates
    return part.with_rates({move: rates[move].with_parameters(**{name: value}) for move in moves})


def _with_interval(part: Component, value: Any) -> Component:
    """The first test moves in proportion, so that staggered tests stay staggered."""
    assert part.tests
    every, first = positive(value, "The time between tests"), part.tests.first
    return part.tested(every, first and first / part.tests.every * every)


def _with_level(part: Component, value: Any) -> Component:
    return altered(part, levels=Component(part.name, [part.levels[0], value], 0).levels)


def _with_availability(part: Component, value: Any) -> Component:
    if (chance := number(value, "The availability")) > 1:
        raise ModelError(f"The availability is {chance:g}. Give one from 0 to 1.")
    return altered(part, initial=(1 - chance, chance))


def _with_count(name: str, system: System, count: Any) -> System:
    """With so many copies where the present ones stand. A single one gains others in parallel."""
    old = named(system, name)
    names = {part.name for part in old}
    new = altered(old[0], name=name).copies(count)

    def refuse(fault: str) -> ModelError:
        return ModelError(
            f"The copies of {name!r} {fault}, so it is not clear what another one would do. "
            f"Instead, {BY_FUNCTION}."
        )

    if len(set(map(behaviour, old))) > 1:
        raise refuse("differ from each other")
    if clash := {p.name for p in new} & ({p.name for p in system.components} - names):
        raise ModelError(f"A copy would be named {min(clash)!r}, which is taken. Rename that one.")

    def swapped(items: Any, places: list[int], others: Any) -> list[Any]:
        """Each copy keeps its place, which decides who runs and who is repaired first."""
        groups = {at: others[n : n + 1] for n, at in enumerate(places)}
        groups[places[-1]] = others[len(places) - 1 :]
        return [one for at, item in enumerate(items) for one in groups.get(at, [item])]

    def changed(block: System) -> System:
        if names.isdisjoint(part.name for part in block.components):
            return block
        if isinstance(block, Component):
            if old[1:]:
                raise refuse("do not stand side by side in one block")
            return parallel(new)
        rule, parts = block.phi, block.blocks
        here = [n for n, p in enumerate(parts) if isinstance(p, Component) and p.name in names]
        is_redundant = isinstance(rule, Standby) or block.kind not in ("series", "structure")
        if len(here) == len(old) and (is_redundant or (block.kind == "series" and old[1:])):
            rest = [part if n in here else changed(part) for n, part in enumerate(parts)]
            if isinstance(rule, Standby):
                waiting = [
                    rule.dormant_failure[here[min(n, len(here) - 1)]] for n in range(len(new))
                ]
                return standby(
                    swapped(rule.units(block), here, new),
                    running=rule.running,
                    dormant_failure=swapped(rule.dormant_failure, here, waiting),
                    switch=rule.switch,
                )
            members = swapped(rest, here, new)
            return k_out_of_n(block.k, members) if block.k else Block(block.kind, tuple(members))
        inner = tuple(map(changed, parts))
        if isinstance(rule, CommonCause) and not names.isdisjoint(rule.names):
            if not names <= set(rule.names):
                raise refuse("do not all share the common cause")
            struck = (*(one for one in rule.names if one not in names), *(p.name for p in new))
            if not struck[1:]:
                return inner[0]
            rule = replace(rule, names=struck)
        return replace(block, blocks=inner, phi=rule)

    return changed(system)
