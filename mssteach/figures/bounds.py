"""Natvig's bounds against the length of the interval."""

from collections.abc import Sequence

from mssteach.analysis.bounds import Bounds
from mssteach.figures import style
from mssteach.figures.style import Figure, Trace, axis, band, figure, line, round_up, vertical_line
from mssteach.figures.tables import Cell, Table
from mssteach.figures.text import shorten, with_unit
from mssteach.model.checks import Array

ROWS_SHOWN = 200


def band_figure(
    lengths: Array, bounds: Bounds, exact: Array | None, up: bool, marked: float, time_unit: str
) -> Figure:
    """The bounds as a band around the exact availability (`up`) or unavailability."""
    traces = [
        band(lengths, bounds.lower, bounds.upper, "band", showlegend=False, line={"width": 0}),
        line(lengths, bounds.upper, "upper bound", style.GREEN, "dot"),
        line(lengths, bounds.lower, "lower bound", style.GREEN, "dash"),
    ]
    if exact is not None:
        traces.insert(2, line(lengths, exact, "exact", style.INK))
    title = f"Chance of staying {'at or above' if up else 'below'} w"
    return _against_length(traces, lengths, marked, time_unit, title, bounds.upper.max())


def ingredient_figure(
    lengths: Array, bounds: Bounds, exact: Array | None, up: bool, marked: float, time_unit: str
) -> Figure:
    """The two lower bounds to the level asked, for the availability (`up`) or the other."""
    if up:
        one = line(lengths, bounds.best_path, "best path", style.BLUE, "dash")
        every = line(lengths, bounds.all_cuts, "all cuts", style.ORANGE, "dot")
    else:
        one = line(lengths, bounds.best_cut, "best cut", style.RED, "dash")
        every = line(lengths, bounds.all_paths, "all paths", style.PURPLE, "dot")
    traces = [one, every]
    if exact is not None:
        traces.insert(0, line(lengths, exact, "exact", style.INK))
    top = max(trace["y"].max() for trace in traces)
    title = "Availability" if up else "Unavailability"
    return _against_length(traces, lengths, marked, time_unit, title, top)


def component_table(bounds: Bounds, column: int) -> Table:
    """Each component's p and q, for one of the intervals. The lowest level has p = 1, q = 0."""
    rows: list[list[Cell]] = [
        [shorten(name, 30), level, chances[column], bounds.stays_below[name][level][column]]
        for name, by_level in bounds.stays_at_or_above.items()
        for level, chances in list(by_level.items())[1:]
    ]
    header = ["Component", "Level g", "p: stays at or above g", "q: stays below g"]
    caption = f"The first {ROWS_SHOWN} of {len(rows):,} rows" if len(rows) > ROWS_SHOWN else ""
    return Table(header, rows[:ROWS_SHOWN], caption, digits=4)


def _against_length(
    traces: Sequence[Trace], lengths: Array, marked: float, time_unit: str, title: str, top: float
) -> Figure:
    span = lengths[0], lengths[-1]
    x = axis(with_unit("Length of the interval", time_unit), span, log=True, dtick=1)
    top = min(round_up(max(top, 1e-300)), 1) if top else 1
    y = axis(title, (-0.02 * top, 1.03 * top))
    return figure(traces, x, y, shapes=[vertical_line(marked)], hovermode="x")
