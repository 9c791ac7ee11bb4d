"""Steps 1 to 3: each component's diagram, its state probabilities and its UGF."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mssteach.chains.parts import source_of
from mssteach.figures.latex import ends, latex_level, term
from mssteach.model.blocks import System
from mssteach.model.component import Component, altered, behaviour
from mssteach.model.lifetimes import is_constant
from mssteach.solver.combined import state_probabilities
from mssteach.structures.ugf import UGF
from mssteach.teaching.worked.chains import STATES_SHOWN, chain_working, rate_name, state_values
from mssteach.teaching.worked.document import (
    Equations,
    Grid,
    Heading,
    Omission,
    Paragraph,
    Picture,
    Piece,
    literal,
)
from mssteach.teaching.worked.groups import Coupled, fixed_group, group_diagram
from mssteach.teaching.worked.lifetimes import lifetime_solution
from mssteach.teaching.worked.notation import (
    Part,
    counted,
    equation,
    figure,
    listed,
    some,
    ugf_terms,
)
from mssteach.teaching.worked.processes import Chain, named, ways_out
from mssteach.teaching.worked.proof_tests import tested_solution

KINDS_SOLVED = 6
KINDS_LISTED = 16
_FIT_FOR_A_FORMULA = re.compile(r"\w[\w #.-]{0,9}")


class Kind(NamedTuple):
    """Components that differ only in name share one Part. A plain one has no `chain`."""

    part: Part
    alike: Sequence[Component]
    chain: Chain | None
    coupled: Coupled | None


def component_kinds(
    system: System, known: Mapping[str, UGF], coupled: Mapping[str, Coupled]
) -> list[Kind]:
    """The kinds of component, each tagged with its name, or with a number if that is unwieldy."""
    groups: dict[object, list[Component]] = {}
    for component in system.components:
        groups.setdefault(behaviour(component), []).append(component)
    names = [group[0].copy_of or group[0].name for group in groups.values()]
    uses = Counter(" ".join(name.split()) for name in names)
    kinds: list[Kind] = []
    for number, (name, group) in enumerate(zip(names, groups.values(), strict=True), 1):
        is_clear = uses[name] == 1 and _FIT_FOR_A_FORMULA.fullmatch(name)
        first, tag = group[0], name if is_clear else f"({number})"
        own, chain = coupled.get(first.name), None
        if own:
            chain = own.chain
        elif source := source_of(first):
            chain = Chain(first, source.process, np.array(source.cases), first.levels)
        levels = chain.levels if chain else first.levels
        part = Part(literal(first.name), tag, "p", levels, known[first.name])
        kinds.append(Kind(part, group, chain, own))
    return kinds


def component_steps(kinds: Sequence[Kind], t: float, phase: float | None) -> Iterator[Piece]:
    """In the long run under tests, `phase` is the moment of their cycle that is worked."""
    is_plain = not any(kind.chain for kind in kinds)
    noun = "part" if any(kind.coupled for kind in kinds) else "component"
    yield Heading(f"Step 1. Draw each {noun}'s state diagram")
    text = (
        "State 0 is the worst, and state $s$ has the performance level $g_{s}$. A step from state "
        r"$i$ to state $j$ has the rate $\lambda_{ij}$ if it is a failure, and $\mu_{ij}$ if it "
        "is a repair."
    )
    if any(kind.chain and kind.chain.process.clocks for kind in kinds):
        text += (
            " A step with a lifetime has no constant rate. Its clock starts on entering the state, "
            "or at time 0 under ageing, and the first clock to ring wins."
        )
    yield Paragraph(text)
    for kind in kinds[:KINDS_SOLVED]:
        yield from _diagram(kind)
    if len(kinds) > KINDS_SOLVED:
        yield Omission(
            f"Steps 1 and 2 show {KINDS_SOLVED} of the {len(kinds):,} kinds of component. "
            "The others are solved in the same way."
        )
    text = "Let $p_{s}(t)$ be the probability of state $s$ at time $t$, with the "
    text += f"{noun}'s label above it. "
    if is_plain:
        yield Heading("Step 2. Solve each component's differential equations")
    else:
        yield Heading(f"Step 2. Find each {noun}'s state probabilities")
    yield Paragraph(
        f"{text}{'It' if is_plain else 'Where the steps have rates, it'} grows by what flows into "
        "the state and falls by what flows out, and each flow is a rate times the probability of "
        "the state that it leaves."
    )
    for kind in kinds[:KINDS_SOLVED]:
        yield Heading(_title(kind.part, kind.alike), 2)
        yield from _solution(kind, t, phase)
    when = "in the steady state" if t == math.inf else f"at $t = {figure(t, 10)}$"
    if phase is not None:
        when = f"at the moment ${figure(phase, 10)}$ of the cycle"
    yield from _generating_functions(kinds, when, noun)


def _solution(kind: Kind, t: float, phase: float | None) -> Iterator[Piece]:
    part, (first, *_), chain, coupled = kind
    if chain is None:
        yield from chain_working(altered(first, lifetimes=()), part, t)
        yield from state_values(part, state_probabilities(first, np.array([t]))[0])
        return
    process, is_settled = chain.process, phase is not None
    if process.tests:
        t = t if phase is None else phase
        yield from tested_solution(chain, part, t, is_settled)
    elif process.clocks:
        yield from lifetime_solution(chain, part, t)
    elif coupled and not process.rates.nnz:
        yield from fixed_group(coupled, part)
    elif chain.is_written_out:
        yield from chain_working(chain.as_component(chain.initial), part, t, with_balance=True)
    else:
        yield Omission(
            f"The {len(process.initial):,} differential equations, one for each state, are too "
            "many to write out. They are solved numerically."
        )
    yield from state_values(part, chain.at(t, is_settled))


def _title(part: Part, group: Sequence[Component]) -> str:
    return _names(group) + (f", labelled {part.tag}" if part.tag.startswith("(") else "")


def _names(group: Sequence[Component]) -> str:
    return listed([literal(component.name) for component in group], 4)


def _diagram(kind: Kind) -> Iterator[Piece]:
    part, group, chain, coupled = kind
    component, states = group[0], len(group[0].levels)
    yield Heading(_title(part, group), 2)
    if len(group) > 1:
        noun, apart = (
            ("groups", "No group depends on another.")
            if coupled
            else ("components", "They still fail independently.")
        )
        yield Paragraph(
            f"These {len(group):,} {noun} have the same data, so one solution serves them "
            f"all and they share the label {literal(part.tag)}. {apart}"
        )
    if coupled:
        yield from group_diagram(coupled)
        return
    for life in dict.fromkeys(life for _, life in component.lifetimes if is_constant(life)):
        yield Paragraph(f"{named(life)} is the constant rate ${figure(1 / life.mean, 10)}$.")
    if not component.transitions:
        yield Paragraph("The probabilities are given, so there are no rates to draw.")
    elif states <= STATES_SHOWN:
        yield Picture(component, f"State diagram of {part.name}")
    unit, time_unit = literal(component.unit), literal(component.time_unit)
    header = ["State $s$", "Level $g_{s}$" + (f" ({unit})" if unit else "")]
    if chain:
        header.append("Ways of leaving" + (f" (time in {time_unit})" if time_unit else ""))
    elif component.transitions:
        header.append("Rates of leaving" + (f" (per {time_unit})" if time_unit else ""))
    rows = []
    for state in ends(states, STATES_SHOWN):
        if state is None:
            rows.append([r"$\vdots$"] * len(header))
            continue
        exits = [(pair, rate) for pair, rate in component.transitions if pair[0] == state]
        rates = [f"{rate_name(pair)} = {figure(rate, 10)}" for pair, rate in exits[:STATES_SHOWN]]
        leaving = ", ".join(f"${one}$" for one in rates + [r"\dots"] * (len(exits) > STATES_SHOWN))
        if chain:
            leaving = ways_out(chain, state) if state in chain.numbers else "never reached"
        row = [f"${state}$", f"${latex_level(component.levels[state])}$", leaving or "none"]
        rows.append(row[: len(header)])
    yield Grid(header, rows)
    if states > STATES_SHOWN:
        yield Omission(f"{part.name} has {states:,} states, too many to draw or to list.")


def _generating_functions(kinds: Sequence[Kind], when: str, noun: str) -> Iterator[Piece]:
    yield Heading(f"Step 3. Write each {noun}'s UGF")
    yield Paragraph(
        "The universal generating function (UGF) has one term for each state: the state's "
        "probability, times $z$ to the power of its level. The $z$ only keeps the levels apart. "
        f"From here on each probability stands for its value {when}."
    )
    shown = kinds[:KINDS_LISTED]
    yield Equations([line for kind in shown for line in _generating_function(kind.part)])
    if cases := [kind.part.name for kind in shown if kind.coupled and kind.coupled.places]:
        yield Paragraph(
            f"In {listed(cases)}, the power of $z$ is the number of a case, not a level."
        )
    if merged := [p.name for p, *_ in shown if len(p.ugf.levels) < len(p.levels)]:
        yield Paragraph(f"In {listed(merged)}, states of equal level merge into one term.")
    unmet = [kind for kind in shown[KINDS_SOLVED:] if kind[0].tag.startswith("(") or kind[1][1:]]
    if unmet:
        labels = "; ".join(f"{literal(p.tag)} for {_names(group)}" for p, group, *_ in unmet)
        yield Paragraph(f"The further labels are {labels}.")
    if len(kinds) > KINDS_LISTED:
        left_out = counted(len(kinds) - KINDS_LISTED, "more kind")
        yield Omission(f"The list leaves out {left_out} of component.")


def _generating_function(part: Part) -> list[str]:
    symbols = some(len(part.levels), lambda s: term(part.symbol(s), part.levels[s]), STATES_SHOWN)
    return equation(part.function, symbols, ugf_terms(part.ugf))
