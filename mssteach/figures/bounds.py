"""Natvig's bounds against the length of the interval."""

import math
from collections.abc import Sequence

import numpy as np

from mssteach.analysis.bounds import Bounds
from mssteach.figures import style
from mssteach.figures.style import Figure, Properties, Trace, axis, band, figure, line
from mssteach.figures.tables import Cell, Table
from mssteach.figures.text import short_number, shorten, with_unit
from mssteach.model.checks import Array

ROWS_SHOWN = 200
LEAST_RISK = 1e-12  # Below this, one minus an availability is mostly rounding.


def band_figure(
    lengths: Array, bounds: Bounds, exact: Array | None, up: bool, marked: float, time_unit: str
) -> Figure:
    """The bounds as a band around the exact availability (`up`) or unavailability."""
    traces = _band(lengths, {"lower bound": bounds.lower, "upper bound": bounds.upper}, exact)
    title = "A(I, w): never short in I" if up else "Ā(I, w): short throughout I"
    return _against_length(traces, lengths, marked, time_unit, _chance_axis(title, bounds.upper))


def risk_figure(
    lengths: Array, bounds: Bounds, exact: Array | None, marked: float, time_unit: str
) -> Figure:
    """The availability's band as a risk, on a log axis, where its width is a factor."""
    most, least = (np.maximum(1 - side, LEAST_RISK) for side in (bounds.lower, bounds.upper))
    risk = None if exact is None else np.maximum(1 - exact, LEAST_RISK)
    traces = _band(lengths, {"at most: 1 − lower": most, "at least: 1 − upper": least}, risk)
    place = int(lengths.searchsorted(marked))
    if factor := risk_factor(bounds, place):
        label = line([marked], [math.sqrt(most[place] * least[place])], "factor", mode="text")
        side = "middle right" if place < 0.8 * len(lengths) else "middle left"
        label |= {"text": [f" <b>× {factor}</b> "], "textposition": side, "textfont": {"size": 18}}
        traces.append(label | {"showlegend": False, "hoverinfo": "skip"})
    span = 10 ** math.floor(math.log10(least.min())) / 1.2, 1.2
    y = axis("Risk of a dip, 1 − A(I, w)", span, log=True, dtick=1)
    return _against_length(traces, lengths, marked, time_unit, y)


def risk_factor(bounds: Bounds, column: int) -> str:
    """How many times the highest risk is the lowest; nothing if that is too near 0 to tell."""
    most, least = 1 - bounds.lower[column], 1 - bounds.upper[column]
    return short_number(float(f"{most / least:.2g}")) if least > LEAST_RISK else ""


def ingredient_figure(
    lengths: Array, bounds: Bounds, exact: Array | None, up: bool, marked: float, time_unit: str
) -> Figure:
    """The two lower bounds to the level asked, for the availability (`up`) or the other."""
    names = ["best_path", "all_cuts"] if up else ["best_cut", "all_paths"]
    traces = [
        line(lengths, getattr(bounds, name), name.replace("_", " "), style.APPROXIMATE, dash)
        for name, dash in zip(names, ["dashdot", "dash"], strict=True)
    ]
    if exact is not None:
        traces.insert(0, line(lengths, exact, "exact", style.EXACT))
    y = _chance_axis("A(I, w)" if up else "Ā(I, w)", np.array([trace["y"] for trace in traces]))
    return _against_length(traces, lengths, marked, time_unit, y)


def component_table(bounds: Bounds, column: int) -> Table:
    """Each component's own chances in one of the intervals, for each level above its lowest."""
    rows: list[list[Cell]] = [
        [shorten(name, 30), level, chances[column], bounds.stays_below[name][level][column]]
        for name, by_level in bounds.stays_at_or_above.items()
        for level, chances in list(by_level.items())[1:]
    ]
    header = ["Component", "Level g", "Stays at or above g", "Stays below g"]
    caption = f"The first {ROWS_SHOWN} of {len(rows):,} rows" if len(rows) > ROWS_SHOWN else ""
    return Table(header, rows[:ROWS_SHOWN], caption, digits=6)


def _band(lengths: Array, edges: dict[str, Array], exact: Array | None) -> list[Trace]:
    """The edge that comes from the lower bound is first, and is dashed in every figure."""
    first, second = edges.values()
    area = band(lengths, first, second, "band", style.APPROXIMATE, showlegend=False)
    traces = [area | {"line": {"width": 0}}]
    if exact is not None:
        thick = {"color": style.EXACT, "width": 5}  # It still shows under a bound that equals it.
        traces.append(line(lengths, exact, "exact", line=thick))
    for (name, edge), dash in zip(edges.items(), ["dash", "dot"], strict=True):
        traces.append(line(lengths, edge, name, style.APPROXIMATE, dash))
    return traces


def _chance_axis(title: str, chances: Array) -> Properties:
    top = min(style.round_up(max(chances.max(), 1e-300)), 1) if chances.any() else 1
    return axis(title, (-0.02 * top, 1.03 * top))


def _against_length(
    traces: Sequence[Trace], lengths: Array, marked: float, time_unit: str, y: Properties
) -> Figure:
    span = lengths[0], lengths[-1]
    x = axis(with_unit("Length of the interval I", time_unit), span, log=True, dtick=1)
    return figure(traces, x, y, shapes=[style.vertical_line(marked)], hovermode="x")
