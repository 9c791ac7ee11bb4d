"""The composition of two UGFs, drawn one step at a time.

The first steps fill the term table, one product each. The rest collect the like terms of one
level each, from the lowest up.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mssteach.figures import svg
from mssteach.figures.speech.sentence import stating
from mssteach.figures.speech.words import listed, spoken
from mssteach.figures.style import EXACT, INK, Figure, Properties, axis, bars, faint, figure
from mssteach.figures.text import html_text, short_number, shorten, with_unit
from mssteach.model.checks import Indices
from mssteach.model.levels import distinct
from mssteach.model.performance import OPERATORS
from mssteach.structures.compose import term_table
from mssteach.structures.ugf import UGF, collect

_RULES = {"parallel": "{} + {}", "series": "min({}, {})", "best_of": "max({}, {})"}
_WIDTH, _HEIGHT, _GAP = 118, 32, 5


@dataclass(frozen=True, eq=False)
class Composition:
    """Two UGFs, the kind of block that joins them, and how many steps have been taken."""

    first: UGF
    second: UGF
    kind: str
    step: int = 0

    @cached_property
    def products(self) -> UGF:
        """The term table, row by row."""
        operator = OPERATORS[self.kind]
        return UGF(*term_table(lambda levels: operator(*levels), [self.first, self.second]))

    @cached_property
    def places(self) -> Indices:
        """Which of the result's terms each product belongs to."""
        return distinct(self.products.levels)[1]

    @cached_property
    def result(self) -> UGF:
        return collect(self.products.levels, self.products.probabilities)

    @property
    def steps(self) -> int:
        return len(self.places) + len(self.result.levels)

    @property
    def collected(self) -> int:
        """How many of the result's terms are known."""
        return max(0, self.step - len(self.places))

    @property
    def active(self) -> list[int]:
        """The products that this step works on."""
        if self.collected:
            return np.flatnonzero(self.places == self.collected - 1).tolist()
        return [self.step - 1] if self.step else []


def narration(work: Composition) -> tuple[tuple[str, str], tuple[str, str]]:
    """What the present step does to the levels and to the probabilities, as (label, sum)."""
    if not work.step:
        rows, columns = len(work.first.levels), len(work.second.levels)
        pairs = f"{rows} × {columns} = {rows * columns} pairs"
        return ("Pair each term with each:", pairs), ("Press", "Next")
    if work.collected:
        parts = [short_number(work.products.probabilities[cell]) for cell in work.active]
        total = short_number(work.result.probabilities[work.collected - 1])
        level = _level(work.result.levels[work.collected - 1])
        added = f"{shorten(' + '.join(parts), 60)} = {total}"
        alone = "Only one product has that level:", total
        last = ("Add their probabilities:", added) if parts[1:] else alone
        return ("Collect the terms of level", level), last
    cell = work.step - 1
    row, column = divmod(cell, len(work.second.levels))
    rule = _RULES[work.kind].format(
        _level(work.first.levels[row]), _level(work.second.levels[column])
    )
    p, q = work.first.probabilities[row], work.second.probabilities[column]
    product = f"{short_number(p)} × {short_number(q)} = {short_number(p * q)}"
    level = f"{rule} = {_level(work.products.levels[cell])}"
    return ("Combine the levels:", level), ("Multiply the probabilities:", product)


def term_table_picture(work: Composition, names: Sequence[str]) -> str:
    """The table with a row for each term of the first UGF, and the result's terms below it."""
    rows, columns = len(work.first.levels), len(work.second.levels)
    across = max(columns + 1, 5 if rows * columns <= 8 else rows + 3)
    width, pitch = across * (_WIDTH + _GAP) + _GAP, _HEIGHT + _GAP
    left = (width - (columns + 1) * (_WIDTH + _GAP)) / 2

    def corner(row: float, column: float) -> svg.Point:
        return left + column * (_WIDTH + _GAP), 22 + row * pitch

    sources = [] if work.collected else [divmod(cell, columns) for cell in work.active]
    shapes = [
        svg.text(corner(0, 1 + columns / 2)[0], 11, shorten(names[1], 30), 15, bold=True),
        svg.text(left + _WIDTH / 2, 22 + _HEIGHT / 2, shorten(names[0], 13), 15, bold=True),
    ]
    for row in range(rows):
        look = "active" if any(row == i for i, _ in sources) else "given"
        shapes.append(_term(corner(row + 1, 0), work.first, row, look))
    for column in range(columns):
        look = "active" if any(column == j for _, j in sources) else "given"
        shapes.append(_term(corner(0, column + 1), work.second, column, look))
    used = work.collected if work.step < work.steps else 0  # The finished table is all in view.
    for cell, place in enumerate(work.places):
        look = "empty" if cell >= work.step else "used" if place < used else "plain"
        at = corner(cell // columns + 1, cell % columns + 1)
        shapes.append(_term(at, work.products, cell, "active" if cell in work.active else look))
    top, count = corner(rows + 1, 0)[1] + 10, len(work.result.levels)
    shapes.append(svg.text(_WIDTH - 14, top + _HEIGHT / 2, "U(z) =", 17, anchor="end", bold=True))
    for term in range(count):
        line, column = divmod(term, across - 1)
        x, y = _WIDTH + column * (_WIDTH + _GAP), top + line * pitch
        look = "empty" if term >= work.collected else "given"
        look = "active" if term == work.collected - 1 else look
        shapes.append(_term((x + 6, y), work.result, term, look, _WIDTH - 12))
        if term:
            shapes.append(svg.text(x - _GAP / 2, y + _HEIGHT / 2, "+", 16))
    height = top + ((count - 1) // (across - 1) + 1) * pitch
    return svg.picture(width, height, shapes, "The term table, and its collected terms")


def stacked_terms(work: Composition, unit: str) -> Figure:
    """Each product so far as a bar at its level. Like terms pile up."""
    levels, chances = work.result.levels[work.places], work.products.probabilities
    earlier = [cell for cell in range(min(work.step, len(levels))) if cell not in work.active]
    low, high = min(levels.min(), 0), levels.max()
    span = (high - low) or 1
    traces = [
        bars(levels[cells], chances[cells], name, EXACT, width=span / 30)
        for cells, name in [(earlier, "earlier steps"), (work.active, "this step")]
    ]
    # The outlines show the seams of a pile, and a heavy one marks this step, as in the table.
    traces[0]["marker"]["color"] = faint(EXACT)
    traces[1]["marker"] = {"color": faint(EXACT, 0.5), "line": {"color": INK, "width": 2}}
    ticks: Properties = {}
    if np.diff(work.result.levels).min(initial=span) >= span / 12:  # Or the labels would collide.
        ticks = {"tickvals": work.result.levels, "tickformat": ".4~g"}
    drawn = figure(
        traces,
        axis(with_unit("Level g", unit), (low - span / 20, high + span / 20), **ticks),
        axis("Probability", (0, 1.1 * work.result.probabilities.max())),
        barmode="stack",
        showlegend=False,
    )
    done = [*earlier, *work.active]
    piles = np.bincount(work.places[done], chances[done], len(work.result.levels))
    said = [
        f"{spoken(piles[place])} at {spoken(work.result.levels[place], 6)}"
        for place in np.unique(work.places[done])
    ]
    return stating(
        drawn,
        f"The products so far, piled up by {with_unit('level', unit)}: {listed(said)}.",
        f"This step works on level {spoken(levels[work.active[0]], 6)}." if work.active else "",
    )


def _level(level: float) -> str:
    return short_number(level, 6)


def _term(at: svg.Point, ugf: UGF, index: int, look: str, width: float = _WIDTH) -> str:
    x, y = at
    if look == "empty":
        return svg.box(x, y, width, _HEIGHT, stroke=svg.MUTED, dashed=True, thickness=1)
    fill = {"active": faint(EXACT, 0.5), "given": faint(EXACT, 0.15)}.get(look, svg.PAPER)
    stroke, thickness = (svg.INK, 3) if look == "active" else (svg.MUTED, 1)
    chance, level = short_number(ugf.probabilities[index]), _level(ugf.levels[index])
    size = min(
        19, (width - 6) / (svg.text_width(chance + " z", 1) + 0.75 * svg.text_width(level, 1))
    )
    text = svg.text(x + width / 2, y + _HEIGHT / 2 + 2, f"{chance} z", round(size, 1))
    raised = f'<tspan dy="-0.5em" font-size="75%">{html_text(level)}</tspan></text>'
    shapes = svg.box(x, y, width, _HEIGHT, fill=fill, stroke=stroke, thickness=thickness)
    shapes += text.removesuffix("</text>") + raised
    return f'<g opacity="0.45">{shapes}</g>' if look == "used" else shapes
