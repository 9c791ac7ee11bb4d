"""Importance as ranked bars and as a table. Interchangeable components share one row."""

import math
from collections.abc import Sequence

from mssteach.analysis.importance import MEASURES, Importance
from mssteach.figures.style import Figure, Properties, axis, bars, figure, round_up, shades
from mssteach.figures.tables import Table
from mssteach.figures.text import plot_text, rate_symbol, short_number, shorten

BARS_SHOWN = 14
ROWS_SHOWN = 30

TITLES = {
    "improvement_potential": ("Improvement potential", "Gain in availability if it were perfect"),
    "birnbaum": ("Birnbaum", "Availability at its best less that at its worst"),
    "risk_achievement_worth": (
        "Risk achievement worth",
        "Factor on unavailability while it is out",
    ),
    "risk_reduction_worth": (
        "Risk reduction worth",
        "Divisor of unavailability if it were perfect",
    ),
}


def importance_figure(result: Importance, measure: str = "improvement_potential") -> Figure:
    """The components, most important at the top."""
    name, meaning = TITLES[measure]
    rows = [(label, value, name) for label, value, _ in ranked_groups(result, measure)]
    return ranked_bars(rows, meaning, [name])


def rates_figure(result: Importance) -> Figure:
    """Each rate, by how much a change of 1% in the helpful direction lowers the unavailability."""
    lower, higher = "rate 1% lower", "rate 1% higher"
    rows = [
        (f"{_label(group)}  {rate_symbol(move)}", abs(value), lower if value > 0 else higher)
        for group in result.groups
        for move, value in result.elasticity[group[0]].items()
    ]
    rows.sort(key=lambda row: -float(f"{row[1]:.7e}"))
    return ranked_bars(rows, "Fall in the unavailability (%)", [lower, higher])


def importance_table(result: Importance, measure: str = "improvement_potential") -> Table:
    """All four measures, ranked by one of them."""
    ranked = ranked_groups(result, measure)
    rows = [
        [label, *(getattr(result, column)[name] for column in MEASURES)]
        for label, _, name in ranked[:ROWS_SHOWN]
    ]
    caption = "RAW, RRW: risk achievement, reduction worth."
    if len(ranked) > ROWS_SHOWN:
        caption += f" These are the first {ROWS_SHOWN} of {len(ranked):,} rows."
    return Table(["Component", "Birnbaum", "Potential", "RAW", "RRW"], rows, caption, 4)


def ranked_groups(result: Importance, measure: str) -> list[tuple[str, float, str]]:
    """Each group's label, its value for one member, and that member's name."""
    labels = {group[0]: _label(group) for group in result.groups}
    return [
        (labels[name], value, name) for name, value in result.ranking(measure) if name in labels
    ]


def _label(group: Sequence[str]) -> str:
    return shorten(group[0], 20) + (f" (1 of {len(group)})" if len(group) > 1 else "")


def ranked_bars(rows: list[tuple[str, float, str]], title: str, series: list[str]) -> Figure:
    """Each row is a label, a value and its series. An infinite bar runs to the edge."""
    shown = rows[:BARS_SHOWN]
    finite = [value for _, value, _ in shown if math.isfinite(value)]
    left, right = min([0, *finite]), round_up(1.2 * max([0, *finite]))
    traces = []
    for name, colour in zip(series, reversed(shades(len(series))), strict=True):
        places = [place for place, row in enumerate(shown) if row[2] == name]
        values = [shown[place][1] for place in places]
        more: Properties = {
            "orientation": "h",
            "width": 0.65,
            "text": [short_number(value, 3).replace("∞", "infinite") for value in values],
            "textposition": ["inside" if value > right else "outside" for value in values],
            "textangle": 0,
            "cliponaxis": False,
            "hoverinfo": "none",
        }
        lengths = [min(value, right) for value in values]
        traces.append(bars(lengths, places, name, colour, **more))
    names = axis(
        f"The first {BARS_SHOWN} of {len(rows):,}" if len(rows) > BARS_SHOWN else "",
        (max(len(shown), 4) - 0.5, -0.5),
        tickvals=list(range(len(shown))),
        ticktext=[plot_text(label) + " " for label, _, _ in shown],
        showgrid=False,
    )
    span = left - 0.2 * (right - left) * (left < 0), right
    return figure(traces, axis(title, span), names, barmode="overlay", showlegend=len(series) > 1)
