"""Step 4: the walk of `combined.system_ugf`, told as it goes."""

from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mssteach.figures.latex import latex_level
from mssteach.model.blocks import Block, System
from mssteach.model.checks import Array
from mssteach.model.component import Component
from mssteach.model.performance import block_output, performance
from mssteach.solver.combined import system_ugf
from mssteach.structures.compose import JOINS
from mssteach.structures.ugf import UGF, collect
from mssteach.teaching.worked.components import Kind
from mssteach.teaching.worked.document import (
    Heading,
    Omission,
    Paragraph,
    Piece,
    literal,
)
from mssteach.teaching.worked.events import PARTS_SHOWN, level_equations
from mssteach.teaching.worked.groups import Place
from mssteach.teaching.worked.notation import Part, counted, listed
from mssteach.teaching.worked.term_tables import block_rule, composed, stated, weighed

TABLES_SHOWN = 18
PARTS_JOINED = 5  # Of a longer series or parallel block, only the first three are joined in sight.
CASES_SHOWN = 5
WHOLE = "The system"

_PAIRS = {
    "series": (r"\min", "in series", "In series the lowest level limits the whole"),
    "parallel": ("+", "in parallel", "In parallel the levels add up"),
    "best_of": (r"\max", "as alternatives", "The best of the parts does the work"),
}

Held = Mapping[str, float]  # The shared components whose level is given, for the time being.


def composition_step(
    system: System, kinds: Sequence[Kind], known: dict[str, UGF], tag: str = ""
) -> tuple[list[Piece], Part]:
    """The working, and the whole system as a Part with this tag."""
    walk = _Walk(kinds, known, tag)
    result = walk.part(system, {}, is_whole=True)
    if result.name != WHOLE or result.letter != "P":
        text = f"The system's level is that of {result.name}, so there is nothing to compose."
        result = walk.named(result.ugf, is_whole=True)
        walk.pieces += [Paragraph(text), *stated(result)]
    opening = Paragraph(
        r"The operator $\otimes$ multiplies UGFs out like polynomials, but with the block's own "
        "rule for the powers of $z$. It starts with the innermost blocks. A subsystem or the "
        "system has the UGF $U(z)$, in which $P_{0}$ is the probability of the lowest level, "
        "$P_{1}$ of the next, and so on. Where a sum runs over all of a part's probabilities it "
        "is 1, and drops out."
    )
    pieces = [Heading("Step 4. Compose the UGFs"), opening, *walk.pieces]
    return [*pieces, *_from_components(system, result, walk)], result


def _from_components(system: System, result: Part, walk: "_Walk") -> Iterator[Piece]:
    names = [component.name for component in system.components]

    def output(levels: Sequence[Array]) -> Array:
        return performance(system, lambda component: levels[names.index(component.name)])

    equations = level_equations(result, [walk.components[name] for name in names], output)
    if equations is None:
        yield Omission(
            "Written out in the components' own probabilities, the system's would be too long "
            "to read."
        )
    elif equations not in walk.pieces:
        yield Heading("The system's probabilities in terms of the components'", 2)
        yield Paragraph("These formulas hold at any time:")
        yield equations


class _Walk:
    """Gathers the working in `pieces`, and numbers the subsystems as it meets them."""

    def __init__(self, kinds: Sequence[Kind], known: dict[str, UGF], tag: str) -> None:
        self.components = {
            one.name: replace(part, name=literal(one.name))
            for part, group, *_ in kinds
            for one in group
        }
        self.known, self.count, self.tables_left = known, 0, TABLES_SHOWN
        self.taken, self.tag = {*known, *(kind.part.tag for kind in kinds)}, tag
        self.groups = {one.name for kind in kinds if kind.coupled for one in kind.alike}
        self.done: dict[object, Part] = {}
        self.pieces: list[Piece] = []
        self.rules_told: set[str] = set()

    def part(self, system: System, held: Held, is_whole: bool = False) -> Part:
        if isinstance(system, Component):
            part = self.components[system.name]
            if system.name not in held:
                return part
            return Part(part.name, "", "", [held[system.name]], _certain(held[system.name]))
        if isinstance(system.phi, Place):
            group = self.part(system.blocks[0], held)
            levels = system.phi.function(np.array(group.levels)).tolist()
            name = literal(system.phi.members)
            return replace(group, name=name, levels=levels, ugf=self._quietly(system, held))
        held = {one.name: held[one.name] for one in system.components if one.name in held}
        key = id(system), *held.items()
        if key not in self.done:
            self.done[key] = self._block(system, held, is_whole)
        return self.done[key]

    def named(self, ugf: UGF, is_whole: bool = False) -> Part:
        if is_whole:
            return Part(WHOLE, self.tag, "P", ugf.levels.tolist(), ugf)
        self.count += 1
        while f"S{self.count}" in self.taken:
            self.count += 1
        return Part(f"S{self.count}", f"S{self.count}", "P", ugf.levels.tolist(), ugf)

    def _quietly(self, system: System, held: Held) -> UGF:
        fixed = {name: _certain(level) for name, level in held.items()}
        return system_ugf(system, ChainMap(fixed, self.known) if held else self.known)

    def _block(self, block: Block, held: Held, is_whole: bool) -> Part:
        if len(block.blocks) == 1 and block.kind != "structure":
            return self.part(block.blocks[0], held, is_whole)
        if self.tables_left <= 0:
            result = self.named(self._quietly(block, held))
            text = (
                f"{result.name} is {literal(repr(block), 120)}{self._given(held)}, found likewise:"
            )
            self.pieces += [Omission(text), *stated(result)]
            return result
        if block.simplified is not None:
            simple = literal(repr(block.simplified), 200)
            self.pieces.append(Paragraph(f"{literal(repr(block), 120)} reduces to {simple}."))
            return self.part(block.simplified, held, is_whole)
        for one in block.shared:
            if one.name not in held and len(self.known[one.name].levels) > 1:
                self.tables_left -= 1
                return self._conditioned(block, self.components[one.name], one.name, held, is_whole)
        count = len(block.blocks)
        if block.kind in _PAIRS:
            shown = count if count <= PARTS_JOINED else 3
            self.tables_left -= shown - 1
        else:
            shown = count if count <= PARTS_SHOWN else 3
            self.tables_left -= 1
        parts = [self.part(inner, held) for inner in block.blocks[:shown]]
        tell = self._pairwise if block.kind in _PAIRS else self._at_once
        return tell(block, parts, self._quietly(block, held), self._given(held), is_whole)

    def _pairwise(
        self, block: Block, parts: list[Part], ugf: UGF, given: str, is_whole: bool
    ) -> Part:
        operator, joined, rule = _PAIRS[block.kind]
        others, so_far = len(block.blocks) - len(parts), parts[0]
        for done, part in enumerate(parts[1:], 2):
            if done == len(block.blocks):
                result = self.named(ugf, is_whole)
            else:
                result = self.named(JOINS[block.kind]([so_far.ugf, part.ugf]))
            title = f"{result.name}: {so_far.name} and {part.name} {joined}{given}"
            self.pieces.append(Heading(title, 2))
            if block.kind not in self.rules_told:
                self.rules_told.add(block.kind)
                power = "a + b" if operator == "+" else f"{operator}(a, b)"
                terms = rf"$p\,z^{{a}}$ and $q\,z^{{b}}$ give $p\,q\,z^{{{power}}}$"
                self.pieces.append(Paragraph(f"{rule}, so the terms {terms}."))
            if done == 2 < len(block.blocks):
                text = f"The block has {len(block.blocks):,} parts. Join them two at a time."
                self.pieces.append(Paragraph(text))
            self.pieces += composed(result, [so_far, part], operator, partial(block_output, block))
            so_far = result
        if others:
            result = self.named(ugf, is_whole)
            rest = counted(others, "more part")
            self.pieces += [
                Heading(f"{result.name}: {so_far.name} and {rest} {joined}{given}", 2),
                Omission(f"The other {others:,} parts are joined in the same way, which gives"),
                *stated(result),
            ]
        return result

    def _at_once(self, block: Block, parts: list[Part], ugf: UGF, given: str, whole: bool) -> Part:
        result, others = self.named(ugf, whole), len(block.blocks) - len(parts)
        names = listed([part.name for part in parts] + [""] * others, PARTS_SHOWN)
        title, rule = block_rule(block, parts)
        self.pieces += [Heading(f"{result.name}: {title} {names}{given}", 2), Paragraph(rule)]
        if others:
            text = f"With {len(block.blocks):,} parts the combinations are too many to list."
            self.pieces += [Omission(text), *stated(result)]
        else:
            self.pieces += composed(result, parts, r"\varphi", partial(block_output, block))
        return result

    def _conditioned(self, block: Block, pivot: Part, name: str, held: Held, whole: bool) -> Part:
        levels, weights = pivot.ugf.levels.tolist(), pivot.ugf.probabilities
        within = literal(repr(block), 120)
        noun, who = "levels", f"{pivot.name} serves"
        way = f"Hold {pivot.name} at each of its {len(levels):,} levels in turn, which makes it a"
        if name in self.groups:
            noun, who = "cases", f"The members of {pivot.name} stand in"
            way = f"Take each of its {len(levels):,} cases in turn, which makes each member a"
        text = (
            f"{who} more than one branch of {within}. The branches are therefore dependent, and "
            rf"$\otimes$ alone would be wrong. {way} constant, and then weigh the answers."
        )
        self.pieces += [Heading(f"{pivot.name} is shared{self._given(held)}", 2), Paragraph(text)]
        shown = len(levels) if len(levels) <= CASES_SHOWN else 2
        cases = [self.part(block, {**held, name: level}) for level in levels[:shown]]
        if shown < len(levels):  # The solver is far quicker than so many cases.
            total = self._quietly(block, held)
        else:
            ugfs = [case.ugf for case in cases]
            shares = [w * ugf.probabilities for w, ugf in zip(weights, ugfs, strict=True)]
            total = collect(np.concatenate([ugf.levels for ugf in ugfs]), np.concatenate(shares))
        result = self.named(total, whole)
        self.pieces.append(
            Heading(f"{result.name}: over the {noun} of {pivot.name}{self._given(held)}", 2)
        )
        self.pieces += weighed(result, pivot, cases)
        return result

    def _given(self, held: Held) -> str:
        words = {name: "in case" if name in self.groups else "at level" for name in held}
        levels = [f"{literal(name)} {words[name]} ${latex_level(g)}$" for name, g in held.items()]
        return f", given {listed(levels)}" if held else ""


def _certain(level: float) -> UGF:
    return UGF(np.array([level]), np.ones(1))
