"""`explain`: the five steps of the combined method, written out for one model.

The steps are those of Qin, Niu and Li, "A combined method for reliability analysis of
multi-state system of minor-repairable components", and every number comes from the solver.
"""

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from mssteach.figures.pages import page, typeset
from mssteach.figures.text import short_number
from mssteach.files.storage import checked_path, write_file
from mssteach.model.blocks import Block, System, checked_system, couplings, is_plain
from mssteach.model.checks import Array, ModelError, count_text, one_time, quoted
from mssteach.model.demand import Demand, checked_demand
from mssteach.solver.combined import component_ugfs
from mssteach.solver.methods import solve, state_counts
from mssteach.structures.ugf import UGF
from mssteach.teaching.worked.components import KINDS_LISTED, component_kinds, component_steps
from mssteach.teaching.worked.composition import WHOLE, composition_step
from mssteach.teaching.worked.document import (
    Heading,
    Omission,
    Paragraph,
    Picture,
    Piece,
    literal,
)
from mssteach.teaching.worked.groups import Coupled, members, with_groups
from mssteach.teaching.worked.indices import index_step
from mssteach.teaching.worked.notation import Part, counted, figure
from mssteach.teaching.worked.printed import as_latex
from mssteach.teaching.worked.proof_tests import cycle_mean, cycle_of_tests, settled_ugfs
from mssteach.teaching.worked.web import as_html, as_markdown


class Solution:
    """A worked solution, as `explain` makes it. In a notebook it shows itself."""

    def __init__(self, pieces: Sequence[Piece], summary: str) -> None:
        self._pieces, self._summary = tuple(pieces), summary

    def to_html(self) -> str:
        r"""An HTML fragment, with inline SVG and with formulas between \( \) and \[ \]."""
        return as_html(self._pieces)

    def to_markdown(self) -> str:
        """Markdown, with formulas between dollar signs and the pictures embedded."""
        return as_markdown(self._pieces)

    def to_latex(self) -> str:
        """A whole document for pdflatex, with the diagrams in TikZ."""
        return as_latex(self._pieces)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a `.md` file, a `.tex` file, or an `.html` page that needs no network."""
        forms = {
            ".md": self.to_markdown,
            ".tex": self.to_latex,
            ".html": lambda: page("Worked solution", typeset(self.to_html())),
        }
        suffix = checked_path(path).suffix.lower()
        if suffix not in forms:
            raise ModelError(
                f"A worked solution cannot be saved as {quoted(str(path))}. Give a file name "
                "that ends in .md, .tex or .html."
            )
        write_file(path, forms[suffix]().encode())

    def _repr_html_(self) -> str:
        # Real headings would enter the notebook's table of contents, where JupyterLab 4.4
        # trips over them when the cell runs again.
        page = as_html(self._pieces, inline_pictures=False)
        look = 'role="heading" style="font-weight:bold;font-size:1.15em;margin:0.9em 0 0.4em"'
        return re.sub(r"<h(\d)>(.*?)</h\d>", rf'<div {look} aria-level="\1">\2</div>', page)

    def __repr__(self) -> str:
        return self._summary


def explain(
    system: System, *, t: float = math.inf, demand: float | Demand | None = None
) -> Solution:
    """The worked solution at one time, by default the steady state. A large one is abridged.

    >>> from mssteach import Component, parallel
    >>> pumps = parallel(Component("pump", [0, 5], failure=1, repair=9).copies(2))
    >>> explain(pumps, demand=10)
    <Worked solution at t = ∞: A = 0.81, E = 9, D = 1>
    """
    system, t = checked_system(system, "explain"), one_time(t, "explain")
    demand = checked_demand(demand)
    result = solve(system, t)  # Any refusal comes from here, with its advice.
    parts, groups = with_groups(system)
    tests = cycle_of_tests(parts) if t == math.inf else np.zeros(0)
    if len(tests):
        phase = float(tests[np.diff(tests).argmax() :][:2].mean())
        solved = settled_ugfs(parts, np.array([phase]))
    else:
        phase, solved = None, component_ugfs(parts, np.array([t]))
    at_t = {ugf: UGF(ugf.levels, ugf.probabilities[0]) for ugf in set(solved.values())}
    known = {name: at_t[ugf] for name, ugf in solved.items()}
    kinds = component_kinds(parts, known, groups)
    composition, whole = composition_step(parts, kinds, known, "" if phase is None else "now")
    if phase is not None:
        now, whole = whole, Part(WHOLE, "", "P", result.levels.tolist(), result)
        composition += cycle_mean(parts, now, whole, tests)
    steps = [
        *_coupling(system, parts, groups),
        *_long_run(tests, phase),
        *component_steps(kinds, t, phase),
        *composition,
        *index_step(whole, t, demand, system.unit),
    ]
    is_abridged = any(isinstance(piece, Omission) for piece in steps)
    opening = _opening(system, t, is_abridged, phase is not None)
    return Solution([*opening, *steps], _summary(whole.ugf, t, demand))


def _opening(system: System, t: float, is_abridged: bool, is_mean: bool) -> Iterator[Piece]:
    when = "in the steady state" if t == math.inf else f"at time $t = {figure(t, 10)}$"
    when = "in the long run" if is_mean else when
    if system.time_unit and t < math.inf:
        when += f" ({literal(system.time_unit)})"
    counts = state_counts(system)
    name = literal(repr(system), 200) if isinstance(system, Block) else literal(system.name)
    text = f"We solve {name} {when}, by the five steps of the combined method of Qin, Niu and Li."
    if len(counts.combined) > 1 and is_plain(system):
        text += (
            f" One Markov chain for the whole system would have {count_text(counts.direct)} "
            f"states. The method takes the {counted(len(counts.combined), 'component')} one at a "
            f"time instead, with {sum(counts.combined):,} states in all."
        )
    yield Heading("Worked solution", 0)
    yield Paragraph(text)
    if isinstance(system, Block):
        yield Picture(system, "Block diagram of the system")
    if is_abridged:
        yield Paragraph(
            "Where the working is too long to read it is abridged, and says so. The results "
            "still count every term."
        )


def _coupling(system: System, parts: System, groups: Mapping[str, Coupled]) -> Iterator[Piece]:
    if groups:
        named = [f"{name} is {members(group)}" for name, group in groups.items()]
        shown = named[:KINDS_LISTED] + ["and so on"] * (len(named) > KINDS_LISTED)
        text = (
            "The method needs independent parts, but here some components depend on each other. "
            f"So each such group gets one chain, and counts as one part: {'; '.join(shown)}."
        )
        if isinstance(parts, Block):
            text += f" The system is then {literal(repr(parts), 200)}."
        yield Paragraph(text)
    elif couplings(system):
        yield Paragraph(
            "Its couplings change nothing here: no spare waits, no repair lacks a crew and no "
            "shock comes, among the components that bear on its level."
        )


def _long_run(tests: Array, phase: float | None) -> Iterator[Piece]:
    if phase is not None:
        yield Paragraph(
            "Under proof tests the probabilities never settle. They come to repeat in a cycle of "
            f"length ${figure(tests[-1] - tests[0], 10)}$, and the long run is the mean over such "
            f"a cycle, which we count from ${figure(tests[0], 10)}$ to ${figure(tests[-1], 10)}$. "
            f"Steps 2 to 4 work out its moment ${figure(phase, 10)}$, marked “now”, with any "
            "untested part in its steady state. The mean is taken after that."
        )


def _summary(ugf: UGF, t: float, demand: float | Demand | None) -> str:
    values = {"A": ugf.availability(demand), "E": ugf.expected_performance()}
    if demand is not None:
        values["D"] = ugf.expected_deficiency(demand)
    indices = ", ".join(f"{name} = {short_number(value, 6)}" for name, value in values.items())
    return f"<Worked solution at t = {short_number(t, 6)}: {indices}>"
