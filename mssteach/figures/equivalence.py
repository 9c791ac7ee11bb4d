"""Availability against a factor on the rates, and the table of equivalence factors."""

import math
from collections.abc import Sequence

from mssteach.figures import style
from mssteach.figures.speech.sentence import stating
from mssteach.figures.speech.words import listed, spoken
from mssteach.figures.style import Figure, Properties, axis, faint, figure, line, markers
from mssteach.figures.text import plot_text, short_number
from mssteach.model.checks import Array

SYMBOLS = {"failure": "α", "repair": "σ"}
_LIMITS = {"failure": "limit: no failures", "repair": "limit: instant repair"}


def factor_text(factor: float | None) -> str:
    return "none" if factor is None else short_number(factor)


def crossing_figure(
    factors: Array, curve: Array, goal: float, limit: float, found: float | None, rate: str
) -> Figure:
    """The curve runs from a factor of 1 towards its limit, and may cross the spare's line."""
    ends = [factors[0], factors[-1]]
    traces = [
        line(factors, curve, "with better rates", style.EXACT),
        line(ends, [goal, goal], "with the spare", style.RIVAL, "dash"),
        line(ends, [limit, limit], _LIMITS[rate], style.APPROXIMATE, "dot"),
    ]
    note = {"text": "never reached: no equivalent", "xref": "paper", "x": 0.5}
    if found:
        traces.append(markers([found], [goal], "equivalent", style.INK, "circle", showlegend=False))
        note = {"text": f"{SYMBOLS[rate]} = {factor_text(found)}", "x": math.log10(found)}
        note |= {"xanchor": "left", "xshift": 4}
    span = [factors[0], factors[-1] ** 1.01]  # Room for the last tick.
    low, high = min(curve.min(), goal), max(curve.max(), goal, limit)
    margin = max(0.08 * (high - low), 1e-6) if high - low > 1e-12 else 0.05
    title = f"Factor {SYMBOLS[rate]} on the {rate} rates (better →)"
    drawn = figure(
        traces,
        axis(title, span, log=True, dtick=1, exponentformat="none"),
        axis("Availability", (max(low - margin, -0.002), min(high + margin, 1.002))),
        annotations=[] if found == 0 else [note | {"y": goal, "yshift": -14, "showarrow": False}],
        uirevision=rate,
    )
    verdict = "Better rates never reach it, so there is no equivalent."
    if found is not None:
        verdict = f"Better rates match it at a factor of {spoken(found, 4)}."
    return stating(
        drawn,
        f"Availability against the factor {SYMBOLS[rate]} on the {rate} rates.",
        f"It goes from {spoken(curve[0], 4)} at {spoken(ends[0])} to {spoken(curve[-1], 4)} at "
        f"{spoken(ends[1])}, and its limit is {spoken(limit, 4)}.",
        f"The spare gives {spoken(goal, 4)}. {verdict}",
    )


def factor_map(
    table: Sequence[Sequence[float | None]],
    sets: Sequence[Sequence[str]],
    chosen: tuple[int, int],
    rate: str,
) -> Figure:
    """A row for each set of spares. The stronger the blue, the further the factor is from 1."""
    names, places = [[plot_text(name) for name in group] for group in sets], range(len(sets))
    effort = [[abs(math.log10(cell)) if cell else None for cell in row] for row in table]
    cells = {
        "type": "heatmap",
        "z": effort,
        "text": [[factor_text(cell) for cell in row] for row in table],
        "texttemplate": "%{text}",
        "textfont": {"color": style.INK},
        "hoverinfo": "skip",
        "colorscale": [[0, faint(style.EXACT, 0.06)], [1, faint(style.EXACT, 0.75)]],
        "zmin": 0,
        "zmax": 1.6,
        "xgap": 2,
        "ygap": 2,
        "colorbar": {
            "title": {"text": SYMBOLS[rate]},
            "tickvals": [0, math.log10(2), 1, math.log10(25)],
            "ticktext": ["1", "0.5", "0.1", "0.04"] if rate == "failure" else [1, 2, 10, 25],
            "thickness": 12,
            "outlinewidth": 0,
        },
    }
    row, column = chosen
    frame = {"type": "rect", "line": {"color": style.INK, "width": 3}}
    corners = {"x0": column - 0.5, "x1": column + 0.5, "y0": row - 0.5, "y1": row + 0.5}
    look: Properties = {
        "tickvals": places,
        "showgrid": False,
        "showline": False,
        "fixedrange": True,
    }
    last = len(sets) - 0.5
    x = axis(f"Better {rate} rates for", (-0.5, last), ticktext=[*map("<br>".join, names)], **look)
    y = axis("A spare for", (last, -0.5), ticktext=[*map(" ".join, names)], **look)
    drawn = figure([cells], x, y, shapes=[frame | corners])
    found = [cell for cells in table for cell in cells if cell is not None]
    factor = table[row][column]
    return stating(
        drawn,
        f"A map of {len(sets) ** 2} factors, with a row for each set of spares and a column for "
        f"each set with better {rate} rates.",
        f"{len(found)} have an equivalent"
        + (f", from {spoken(min(found), 4)} to {spoken(max(found), 4)}." if found else "."),
        f"Marked: a spare for {listed(sets[row])}, against better rates for "
        f"{listed(sets[column])}, which has "
        + ("no equivalent." if factor is None else f"the factor {spoken(factor, 4)}."),
    )
