"""Coupled groups: each is one part, with a chain whose states are told in words."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np

from mssteach.chains.coupled import Twins, group_process, levels_in, twins_of
from mssteach.chains.events import Events, Group, coupled_groups
from mssteach.chains.parts import source_of, uncoupled
from mssteach.figures.latex import latex_level
from mssteach.model.blocks import Block, Reading, System, simplest
from mssteach.model.checks import Indices
from mssteach.model.component import Component, altered, behaviour, crews_wanted
from mssteach.model.couplings import CommonCause, SharedRepair, Standby
from mssteach.model.performance import performance
from mssteach.model.symmetry import parents
from mssteach.teaching.worked.chains import STATES_SHOWN
from mssteach.teaching.worked.document import (
    Equations,
    Grid,
    Omission,
    Paragraph,
    Picture,
    Piece,
    literal,
)
from mssteach.teaching.worked.notation import Part, counted, equation, figure, listed
from mssteach.teaching.worked.processes import Chain, ways_out

MEMBERS_DRAWN = 3


@dataclass(frozen=True)
class Place(Reading):
    """Where some members of a group stand. Their level follows from the group's case."""

    label: str = ""
    members: str = ""


@dataclass
class Coupled:
    """A group, and the part that stands for it. With `places`, that part's levels are cases."""

    group: Group
    twins: Twins
    part: Component
    places: list[Place]

    @cached_property
    def states(self) -> Indices:
        """A row for each state of the part's process."""
        return group_process(self.group, self.twins)[0]

    @cached_property
    def chain(self) -> Chain:
        """Its states from the worst, so that failures lead down. A long one has only its cases."""
        source = source_of(self.part)
        assert source is not None
        cases = np.array(source.cases)
        if len(cases) > STATES_SHOWN:
            return Chain(self.part, source.process, cases, self.part.levels)
        order = np.lexsort([cases, self.states.sum(axis=1)])
        levels = np.take(self.part.levels, cases[order]).tolist()
        return Chain(self.part, source.process, order.argsort(), levels)


def with_groups(system: System) -> tuple[System, dict[str, Coupled]]:
    """The solver's system of independent parts, with its groups named G1, G2 and so on."""
    parts, found = uncoupled(system), dict[str, Coupled]()
    joint = {part.name: part for part in parts.components if part._group}
    if not joint:
        return parts, {}
    taken = {name for part in system.components for name in (part.name, part.copy_of)}
    labels, places = (f"G{n}" for n in count(1) if f"G{n}" not in taken), parents(system)
    for group in coupled_groups(system):
        own = [
            name
            for name in joint
            if name.rstrip("′") == f"group of {group.parts[0].name}".rstrip("′")
        ]
        if group.ties and own:
            name = min(own, key=len)
            part = altered(joint.pop(name), name=next(labels))
            found[name] = Coupled(group, twins_of(group, places), part, [])

    def relabelled(block: System) -> System:
        if isinstance(block, Component):
            return found[block.name].part if block.name in found else block
        phi = block.phi
        if isinstance(phi, Reading):
            phi = _place(system, found[block.components[0].name], phi)
        return replace(block, blocks=tuple(map(relabelled, block.blocks)), phi=phi)

    return relabelled(parts), {one.part.name: one for one in found.values()}


def _place(system: System, coupled: Coupled, rule: Reading) -> Place:
    """Name a reading after the piece of the system whose level it gives."""
    source = source_of(coupled.part)
    assert source is not None
    levels, level_of = (
        rule.function(np.array(source.cases)),
        levels_in(coupled.states, coupled.group),
    )
    pieces = _pieces(system, {part.name for part in coupled.group.parts})
    fitting = [p for p in pieces if np.allclose(performance(p, level_of), levels, 1e-9, 0)]
    names = [piece.name if isinstance(piece, Component) else repr(piece) for piece in fitting]
    known = {place.function: place.members for place in coupled.places}
    unused = [name for name in names if name not in known.values()]
    name = known.get(rule.function) or [*unused, *names, "a member"][0]
    place = Place(rule.function, f"{name} in ", name)
    coupled.places += [place] * (rule.function not in known)
    return place


def _pieces(system: System, names: set[str]) -> Iterator[System]:
    """The largest blocks of these components alone. Side by side, several make one."""
    if isinstance(system := simplest(system), Component):
        return
    own = tuple(b for b in map(simplest, system.blocks) if {p.name for p in b.components} <= names)
    is_joined = len(own) > 1 and system.phi is None and system.k is None
    yield from [Block(system.kind, own)] if is_joined else own
    for block in system.blocks:
        if simplest(block) not in own:
            yield from _pieces(block, names)


def members(coupled: Coupled) -> str:
    return _names(coupled.group, range(len(coupled.group.parts)))


def group_diagram(coupled: Coupled) -> Iterator[Piece]:
    """Step 1: the members, the rules that couple them, and the group's states."""
    group, chain, name = coupled.group, coupled.chain, coupled.part.name
    yield Paragraph(f"{members(coupled)} depend on each other, so {name} is one part.")
    kinds = list({behaviour(p): p for p in _units(group)[::-1]}.values())[::-1]
    for member in kinds[:MEMBERS_DRAWN]:
        if len(member.levels) <= STATES_SHOWN and member.transitions:
            yield Paragraph(f"On its own, {literal(member.name)} would have this diagram:")
            yield Picture(member, f"State diagram of {literal(member.name)} on its own")
        elif len(member.levels) <= STATES_SHOWN:
            chances = listed([f"${figure(p, 10)}$" for p in member.initial], STATES_SHOWN)
            yield Paragraph(
                f"The states of {literal(member.name)} have the probabilities {chances}."
            )
    if len(kinds) > MEMBERS_DRAWN:
        yield Omission(f"That shows {MEMBERS_DRAWN} of its {len(kinds):,} kinds of member.")
    for rule, positions in group.ties[:STATES_SHOWN]:
        yield from _rule(group, rule, positions)
    if len(chain.numbers) > STATES_SHOWN:
        yield Omission(
            f"The chain of {name} has {len(chain.numbers):,} states, too many to list. Those that "
            "the rest of the system cannot tell apart are added up, which leaves "
            f"{len(chain.levels):,}, numbered from 0."
        )
        return
    text = "The group has these states."
    if coupled.twins:
        text += " Members that are alike are only counted, so their rates add up."
    if coupled.places:
        text += " Its members stand in several places, and a case gives the level in each."
    yield Paragraph(text)
    yield _state_table(coupled)
    if chain.rates and not (chain.clocks or chain.tests or coupled.places):
        yield Picture(chain.as_component(chain.initial), f"State diagram of {name}")


def _state_table(coupled: Coupled) -> Grid:
    chain, places = coupled.chain, coupled.places
    has_moves = bool(chain.rates or chain.clocks or chain.tests)
    header = ["State $s$", "Meaning", "Case" if places else "Level $g_{s}$"]
    header += [f"Level of {literal(place.members, 30)}" for place in places]
    rows = []
    for s, state in enumerate(coupled.states[chain.numbers.argsort()]):
        case = np.array([chain.levels[s]])
        levels = [f"${latex_level(g[0])}$" for g in (case, *(p.function(case) for p in places))]
        rows.append(
            [f"${s}$", _meaning(coupled, state), *levels] + [ways_out(chain, s)] * has_moves
        )
    return Grid(header + ["Ways of leaving"] * has_moves, rows)


def _switches(group: Group) -> dict[int, Standby]:
    return {
        position: rule
        for rule, positions in group.ties
        if isinstance(rule, Standby)
        for position in positions[len(rule.dormant_failure) :]
    }


def _units(group: Group) -> list[Component]:
    switches = _switches(group)
    return [part for position, part in enumerate(group.parts) if position not in switches]


def _names(group: Group, positions: Sequence[int]) -> str:
    switches = _switches(group)
    return listed([literal(group.parts[p].name) for p in positions if p not in switches], 4)


def _rule(group: Group, rule: object, positions: Sequence[int]) -> Iterator[Piece]:
    names, first = _names(group, positions), group.parts[positions[0]]
    if isinstance(rule, SharedRepair):
        yield Paragraph(
            f"{names} share {counted(rule.crews, 'repair crew')}, in that order of priority. A "
            "repair that has no crew stands still."
        )
    elif isinstance(rule, Standby):
        who = "sound unit runs" if rule.running == 1 else f"{rule.running:,} sound units run"
        rates = [f"${figure(rate, 10)}$" for rate in rule.dormant_failure]
        dormant = rates[0] if len(set(rates)) == 1 else f"{listed(rates)} in turn"
        text = f"Of {names}, the first {who} and the others wait. A waiting unit "
        text += f"fails at the rate {dormant}." if any(rule.dormant_failure) else "does not fail."
        if rule.switch < 1:
            text += (
                " A failure that calls a spare leads two ways: the switch works with the "
                f"probability ${figure(rule.switch, 10)}$, and else the place stays empty until a "
                "repair ends."
            )
        yield Paragraph(text)
    elif isinstance(rule, CommonCause):
        letter, value = (r"\lambda", dict(first.transitions).get((1, 0), 0))
        alone, shock = "at the rate", "at the rate"
        if not first.transitions:
            letter, value = "q", first.initial[0]
            alone, shock = "with the probability", "independently, with the probability"
        beta, whole = figure(rule.beta, 10), figure(value, 10)
        yield Paragraph(
            rf"{names} have a common cause. Each fails alone {alone} $(1 - \beta)\,{letter}$. A "
            rf"shock comes {shock} $\beta\,{letter}$, and fails all that are up:"
        )
        own, common = figure((1 - rule.beta) * value, 10), figure(rule.beta * value, 10)
        yield Equations(
            equation(rf"(1 - \beta)\,{letter}", [rf"(1 - {beta}) \cdot {whole}"], [own])
            + equation(rf"\beta\,{letter}", [rf"{beta} \cdot {whole}"], [common])
        )


def _meaning(coupled: Coupled, state: Indices) -> str:
    group, switches = coupled.group, _switches(coupled.group)
    levels = [np.array([part.levels[s]]) for part, s in zip(group.parts, state, strict=True)]
    words = [
        ("down", "up")[s] if len(part.levels) == 2 else f"in state {s}"
        for part, s in zip(group.parts, state.tolist(), strict=True)
    ]
    for rule, positions in group.ties:
        if isinstance(rule, Standby):
            for p, works in zip(
                positions, rule.working([levels[p] for p in positions]), strict=False
            ):
                if levels[p][0] > 0:
                    role = "running" if works[0] else "waiting"
                    words[p] = role if words[p] == "up" else f"{role} {words[p]}"
        elif isinstance(rule, SharedRepair):
            free = rule.crews
            for p in positions:
                wanted = crews_wanted(group.parts[p])[state[p]]
                words[p] += " with no crew" * (wanted > 0 and free <= 0)
                free -= wanted
    runs, phrases = {p: run for run in coupled.twins for p in run}, []
    for p, part in enumerate(group.parts):
        if p in switches:
            empty = switches[p].running - int(state[p])
            phrases += [f"{counted(empty, 'place')} left empty by the switch"] * bool(empty)
        elif p not in runs:
            phrases.append(f"{literal(part.name, 24)} {words[p]}")
        elif p == runs[p][0]:
            counts = Counter(words[twin] for twin in runs[p])
            who = f"{_names(group, runs[p])}: " * (len(runs[p]) < len(group.parts) - len(switches))
            phrases.append(who + ", ".join(f"{n} {word}" for word, n in counts.items()))
    return "; ".join(phrases)


def fixed_group(coupled: Coupled, part: Part) -> Iterator[Piece]:
    """Step 2 for a group in which nothing moves."""
    events, chain = Events(coupled.group), coupled.chain
    shocks, size = events.early_shocks, len(coupled.group.parts)
    is_simple = not _switches(coupled.group) and all(len(at) == size for at, _ in shocks)
    if len(chain.numbers) > STATES_SHOWN or not is_simple:
        yield Paragraph(
            "Nothing changes with time. Each outcome of the members' own failures, the shocks and "
            "the switch-overs has the product of their probabilities. Adding those that lead to "
            "the same state gives:"
        )
        return
    text = "The members' own states are independent, so their probabilities multiply:"
    if shocks:
        text = f"A shock fails them all. Without it, {text[0].lower()}{text[1:]}"
    yield Paragraph(f"Nothing changes with time. {text}")
    lines = []
    for s, state in enumerate(coupled.states[chain.numbers.argsort()]):
        own = Counter(figure(start[i], 10) for start, i in zip(events.starts, state, strict=True))
        factors = [f"(1 - {figure(chance, 10)})" for _, chance in shocks]
        factors += [str(n) for run in coupled.twins if (n := _orders(state[list(run)])) > 1]
        factors += [value if n == 1 else f"({value})^{{{n}}}" for value, n in own.items()]
        struck = [figure(chance, 10) for _, chance in shocks if not state.any()]
        lines += equation(part.symbol(s), [*struck, r" \cdot ".join(factors)])
    yield Equations(lines)
    yield Paragraph("That gives:")


def _orders(states: Indices) -> int:
    """In how many ways twins can share out these states."""
    alike = Counter(states.tolist()).values()
    return math.factorial(len(states)) // math.prod(map(math.factorial, alike))
