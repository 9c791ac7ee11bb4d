"""Steps 1 to 3: each component's diagram, its state probabilities and its UGF."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from mssteach.figures.latex import ends, latex_level, term
from mssteach.model.blocks import System
from mssteach.model.component import Component, behaviour
from mssteach.structures.ugf import UGF
from mssteach.teaching.worked.chains import STATES_SHOWN, chain_solution, rate_name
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
from mssteach.teaching.worked.notation import (
    Part,
    counted,
    equation,
    figure,
    listed,
    some,
    ugf_terms,
)

KINDS_SOLVED = 6
KINDS_LISTED = 16
_FIT_FOR_A_FORMULA = re.compile(r"\w[\w #.-]{0,9}")

Kind = tuple[Part, Sequence[Component]]  # Components that differ only in name share one Part.


def component_kinds(system: System, known: Mapping[str, UGF]) -> list[Kind]:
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
        kinds.append((Part(literal(first.name), tag, "p", first.levels, known[first.name]), group))
    return kinds


def component_steps(kinds: Sequence[Kind], t: float) -> Iterator[Piece]:
    yield Heading("Step 1. Draw each component's state diagram")
    yield Paragraph(
        "State 0 is the worst, and state $s$ has the performance level $g_{s}$. A step from state "
        r"$i$ to state $j$ has the rate $\lambda_{ij}$ if it is a failure, and $\mu_{ij}$ if it "
        "is a repair."
    )
    for kind in kinds[:KINDS_SOLVED]:
        yield from _diagram(*kind)
    if len(kinds) > KINDS_SOLVED:
        yield Omission(
            f"Steps 1 and 2 show {KINDS_SOLVED} of the {len(kinds):,} kinds of component. "
            "The others are solved in the same way."
        )
    yield Heading("Step 2. Solve each component's differential equations")
    yield Paragraph(
        "Let $p_{s}(t)$ be the probability of state $s$ at time $t$, with the component's "
        "label above it. It grows by what flows into the state and falls by what flows out, "
        "and each flow is a rate times the probability of the state that it leaves."
    )
    for part, group in kinds[:KINDS_SOLVED]:
        yield Heading(_title(part, group), 2)
        yield from chain_solution(group[0], part, t)
    yield from _generating_functions(kinds, t)


def _title(part: Part, group: Sequence[Component]) -> str:
    return _names(group) + (f", labelled {part.tag}" if part.tag.startswith("(") else "")


def _names(group: Sequence[Component]) -> str:
    return listed([literal(component.name) for component in group], 4)


def _diagram(part: Part, group: Sequence[Component]) -> Iterator[Piece]:
    component, states = group[0], len(group[0].levels)
    yield Heading(_title(part, group), 2)
    if len(group) > 1:
        yield Paragraph(
            f"These {len(group):,} components have the same data, so one solution serves them "
            f"all and they share the label {literal(part.tag)}. They still fail independently."
        )
    if not component.transitions:
        yield Paragraph("The probabilities are given, so there are no rates to draw.")
    elif states <= STATES_SHOWN:
        yield Picture(component, f"State diagram of {part.name}")
    unit, time_unit = literal(component.unit), literal(component.time_unit)
    header = ["State $s$", "Level $g_{s}$" + (f" ({unit})" if unit else "")]
    if component.transitions:
        header.append("Rates of leaving" + (f" (per {time_unit})" if time_unit else ""))
    rows = []
    for state in ends(states, STATES_SHOWN):
        if state is None:
            rows.append([r"$\vdots$"] * len(header))
            continue
        exits = [(pair, rate) for pair, rate in component.transitions if pair[0] == state]
        rates = [f"{rate_name(pair)} = {figure(rate, 10)}" for pair, rate in exits[:STATES_SHOWN]]
        leaving = ", ".join(f"${one}$" for one in rates + [r"\dots"] * (len(exits) > STATES_SHOWN))
        row = [f"${state}$", f"${latex_level(component.levels[state])}$", leaving or "none"]
        rows.append(row[: len(header)])
    yield Grid(header, rows)
    if states > STATES_SHOWN:
        yield Omission(f"{part.name} has {states:,} states, too many to draw or to list.")


def _generating_functions(kinds: Sequence[Kind], t: float) -> Iterator[Piece]:
    yield Heading("Step 3. Write each component's UGF")
    yield Paragraph(
        "The universal generating function (UGF) has one term for each state: the state's "
        "probability, times $z$ to the power of its level. The $z$ only keeps the levels apart. "
        "From here on each probability stands for its value "
        + ("in the steady state." if t == math.inf else f"at $t = {figure(t, 10)}$.")
    )
    lines = [line for part, _ in kinds[:KINDS_LISTED] for line in _generating_function(part)]
    yield Equations(lines)
    shown = kinds[:KINDS_LISTED]
    if merged := [part.name for part, _ in shown if len(part.ugf.levels) < len(part.levels)]:
        yield Paragraph(f"In {listed(merged)}, states of equal level merge into one term.")
    unmet = [kind for kind in shown[KINDS_SOLVED:] if kind[0].tag.startswith("(") or kind[1][1:]]
    if unmet:
        labels = "; ".join(f"{literal(p.tag)} for {_names(group)}" for p, group in unmet)
        yield Paragraph(f"The further labels are {labels}.")
    if len(kinds) > KINDS_LISTED:
        left_out = counted(len(kinds) - KINDS_LISTED, "more kind")
        yield Omission(f"The list leaves out {left_out} of component.")


def _generating_function(part: Part) -> list[str]:
    symbols = some(len(part.levels), lambda s: term(part.symbol(s), part.levels[s]), STATES_SHOWN)
    return equation(part.function, symbols, ugf_terms(part.ugf))
