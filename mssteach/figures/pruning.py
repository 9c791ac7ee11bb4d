"""A UGF beside what is left of it once its small terms are dropped."""

import numpy as np

from mssteach.figures import style
from mssteach.figures.style import Figure, axis, bars, figure, line, vertical_line
from mssteach.figures.tables import Table
from mssteach.figures.text import short_number, with_unit
from mssteach.model.levels import meets
from mssteach.structures.ugf import UGF


def pruning_figure(whole: UGF, kept: UGF, threshold: float, demand: float, floor: float) -> Figure:
    """Each term's probability on a log axis that goes down to `floor`."""
    dropped = ~np.isin(whole.levels, kept.levels)
    low, high = min(whole.levels[0], 0), whole.levels[-1]
    span = (high - low) or 1
    width = np.clip(0.7 * np.diff(whole.levels).min(initial=span), span / 200, span / 15)
    ends = [low - span / 20, high + span / 20]
    enough = meets(whole.levels, demand)
    kinds = [
        (~dropped & enough, "meets w", style.EXACT, ""),
        (~dropped & ~enough, "falls short", style.SHORT, style.SHORT_HATCH),
        (dropped, "dropped", style.PASSIVE, ""),
    ]
    traces = [
        bars(whole.levels[which], whole.probabilities[which], name, colour, hatch, width=width)
        for which, name, colour, hatch in kinds
    ]
    traces[-1]["opacity"] = 0.45
    traces.append(line(ends, [threshold] * 2, "threshold", style.APPROXIMATE, "dot"))
    return figure(
        traces,
        axis(with_unit("Level g", whole.unit), ends),
        axis("Probability", (floor, 2), log=True),
        shapes=[vertical_line(demand, "w")],
        barmode="overlay",
        legend={"orientation": "h", "x": 0, "y": 1.1, "yanchor": "bottom"},
    )


def pruning_table(whole: UGF, kept: UGF, demand: float) -> Table:
    """The indices from all the terms and from those kept."""

    def indices(u: UGF) -> list[float]:
        met, short = u.availability(demand), u.unavailability(demand)
        return [met, short, u.expected_performance(), u.expected_deficiency(demand)]

    exact, rough = indices(whole), indices(kept)
    errors = [
        f"{short_number(round(100 * (b - a) / a, 9) + 0.0, 2)}%" if a else None
        for a, b in zip(exact, rough, strict=True)
    ]
    header = ["", "A(t, w)", "falls short", "E(t)", "D(t, w)"]
    return Table(header, [["all terms", *exact], ["kept terms", *rough], ["error", *errors]])
