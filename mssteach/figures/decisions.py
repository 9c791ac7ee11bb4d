"""Costs, designs and uncertain answers as small tables."""

import numpy as np

from mssteach.analysis.costs import Costs
from mssteach.analysis.design.results import Design, Front, chance_text, purchases
from mssteach.analysis.uncertain import Uncertain, telling_digits
from mssteach.figures.tables import Cell, Table
from mssteach.figures.text import typeset_html_text

ROWS_SHOWN = 12


def costs_html(costs: Costs) -> str:
    causes = ("Downtime", "Shortfall", "Repairs", "Total")
    rows: list[list[Cell]] = [[cause, getattr(costs, cause.lower())] for cause in causes]
    return Table(["Cause", "Expected cost" + " per unit of time" * costs.is_rate], rows).html()


def design_html(design: Design) -> str:
    rows: list[list[Cell]] = [
        [number, part.name, count, price, count * price]
        for number, (stage, own) in enumerate(zip(design._stages, design.counts, strict=True), 1)
        for (part, price), count in zip(stage, own, strict=True)
        if count
    ]
    caption = f"Cost {design.cost:,.10g}, availability {chance_text(design.unavailability)}"
    return Table(["Stage", "Version", "Count", "Price", "Cost"], rows, caption, 10).html()


def front_html(front: Front) -> str:
    places = _spread(len(front))
    rows: list[list[Cell]] = [
        [place, design.cost, chance_text(design.unavailability), "; ".join(purchases(design))]
        for place, design in ((place, front[place]) for place in places)
    ]
    caption = f"{len(places)} of the {len(front):,} designs" * (len(places) < len(front))
    return Table(["Place", "Cost", "Availability", "Stages"], rows, caption, 10).html()


def uncertain_html(result: Uncertain) -> str:
    """The answer with its interval, which rates cause the spread, and what was assumed."""
    mean, low, high, error = map(np.ravel, (result.mean, *result.interval(), result.error))
    is_timed = result.t is not None and np.size(result.t) == len(mean)
    places = np.ravel(result.t).tolist() if is_timed else range(len(mean))  # type: ignore[arg-type]
    rows: list[list[Cell]] = [
        [places[i], mean[i], low[i], high[i], float(f"{error[i]:.1g}")] for i in _spread(len(mean))
    ]
    header = ["Time t" if is_timed else "Entry", "Mean", "90% from", "to", "Sampling error"]
    first, digits = int(len(mean) == 1), telling_digits(low, high)
    caption = f"From {len(result.samples):,} draws of the rates"
    answer = Table(header[first:], [row[first:] for row in rows], caption, digits)
    shares: list[list[Cell]] = [[rate, f"{share:.0%}"] for rate, share in result.shares.items()]
    caption = f"The first {ROWS_SHOWN} of {len(shares):,}" * (len(shares) > ROWS_SHOWN)
    causes = Table(["Uncertain rate", "Share of the variance"], shares[:ROWS_SHOWN], caption)
    notes = (f"<p>{typeset_html_text(note)}</p>" for note in result.notes)
    return "".join([answer.html(), causes.html(), *notes])


def _spread(count: int) -> list[int]:
    """The places of the rows to show, from the first to the last."""
    return np.linspace(0, count - 1, min(count, ROWS_SHOWN)).round().astype(int).tolist()
