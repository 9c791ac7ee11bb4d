"""A plant as it was bought, its place among all designs, and what each costs in all."""

import math
from collections.abc import Sequence

import numpy as np

from mssteach.analysis.buying import HOURS, Purchase
from mssteach.analysis.design.results import Design, Front
from mssteach.figures import style, svg
from mssteach.figures.speech.sentence import stating
from mssteach.figures.speech.words import counted, spoken
from mssteach.figures.style import Figure, Properties, Trace, axis, figure, line
from mssteach.figures.text import plot_text, short_number, shorten
from mssteach.model.checks import Array

_STAGE, _HEIGHT, _BANK = 190, 98, 58  # A stage's width; the heights of the picture and the units.
_RAREST = 1e-12  # A log axis has no place for a plant that never falls short.


def money_text(amount: float) -> str:
    """With commas, and with decimals only where it is small.

    >>> money_text(256292.9), money_text(7.125)
    ('256,293', '7.125')
    """
    return f"{amount:,.0f}" if amount >= 1000 else short_number(amount)


def hours_text(unavailability: float) -> str:
    return f"{short_number(unavailability * HOURS, 3)} h"


def plant_picture(stages: Sequence[Purchase]) -> str:
    """The stages in series, each with its units in parallel, and its own hours short."""
    shapes, words, middle = [], [], _BANK / 2 + 2
    worst = max(stage.unavailability for stage in stages)
    for place, (part, units, short) in enumerate(stages):
        centre, step = (place + 0.5) * _STAGE, min(_BANK / max(units, 1), 20)
        for side in (-1, 1):
            shapes.append(svg.wire([(centre + side * x, middle) for x in (_STAGE / 2, 55)]))
        for y in middle + step * (np.arange(units) - (units - 1) / 2):
            left, right = centre - 55, centre + 55
            shapes.append(svg.wire([(left, middle), (left, y), (right, y), (right, middle)]))
            look: Properties = {"fill": style.EXACT, "stroke": style.EXACT}
            shapes.append(svg.box(centre - 35, y - 0.3 * step, 70, 0.6 * step, radius=3, **look))
        name = f"{units} × {shorten(part.name, 22)}" if part else "nothing bought"
        lost = f"short {hours_text(short)} a year"
        if short == worst > 0:
            look = {"fill": style.faint(style.SHORT, 0.35), "stroke": "none"}
            shapes.append(svg.box(centre - 85, _HEIGHT - 19, 170, 18, **look))
        shapes.append(svg.text(centre, _HEIGHT - 28, name, bold=True))
        shapes.append(svg.text(centre, _HEIGHT - 10, lost))
        words.append(f"{name}, {lost}")
    return svg.picture(_STAGE * len(stages), _HEIGHT, shapes, "; ".join(words))


def designs_figure(
    frame: Sequence[Design],
    *,
    budget: float | None = None,
    yours: Design | None = None,
    tried: Sequence[Design] = (),
    cloud: tuple[Array, Array] | None = None,
    front: Front | None = None,
    best: Design | None = None,
) -> Figure:
    """Price against hours short, with each further nine of availability as far above the last.

    The axes hold the designs in `frame`, whether or not those are drawn.
    """
    traces = []
    if cloud is not None and len(cloud[0]):
        dots = {"color": style.PASSIVE, "size": 4, "opacity": 0.45}
        shorts = [float(f"{short:.4g}") for short in HOURS * np.maximum(cloud[1], _RAREST)]
        traces.append(style.markers(cloud[0], shorts, "all", marker=dots, hoverinfo="skip"))
    if front:
        steps = _points(front, "front", style.EXACT, "circle", 6)
        look = {"color": style.EXACT, "width": 2, "shape": "hv"}
        traces.append(steps | {"mode": "lines+markers", "line": look})
    if tried:
        traces.append(_points(tried, "tried", style.RIVAL, "diamond-open", 7))
    if best:
        traces.append(_points([best], "best", style.EXACT, "circle-open", 20))
    if yours:
        traces.append(_points([yours], "yours", style.RIVAL, "diamond", 12))
    held = [*frame, *([yours] if yours else [])]
    span = _price_span([*(one.cost for one in held), *([] if budget is None else [budget])])
    risks = [one.unavailability for one in held]
    rarest = max(min(*risks, 0.01), _RAREST) / 2
    nines = range(0, 1 - math.ceil(math.log10(rarest)), 1 + (rarest < 1e-6))
    y = axis(
        "Hours short a year",
        (2 * HOURS * max(*risks, 0.01), HOURS * rarest),
        log=True,
        tickvals=[HOURS * 10.0**-n for n in nines],
        ticktext=[f"{short_number(HOURS * 10.0**-n, 3)} (A = {1 - 10.0**-n:.{n}f})" for n in nines],
    )
    shapes = []
    if budget is not None:
        shapes.append(style.vertical_line(budget))
        shapes[0]["label"] |= {"text": "budget ", "xanchor": "right", "yanchor": "top"}
    picture = figure(traces, _price_axis(span), y, shapes=shapes, showlegend=True)
    picture["layout"]["legend"] |= {"x": 1, "xanchor": "right"}
    words = ["Hours short a year against the price of the plant."]
    words += [
        f"{name} is {_spoken(one)}." for name, one in [("Yours", yours), ("The best", best)] if one
    ]
    if budget is not None:
        is_over = yours is not None and bool(yours.cost > budget)
        words.append(f"The budget is {spoken(budget)}{', and yours is over it' * is_over}.")
    if tried:
        least = min(tried, key=lambda one: one.unavailability)
        words.append(
            f"Of {counted(len(tried), 'design')} tried, the least short is {_spoken(least)}."
        )
    if front:
        words.append(
            f"The front of {counted(len(front), 'design')} runs from {_spoken(front[0])} to "
            f"{_spoken(front[-1])}."
        )
    if cloud is not None and len(cloud[0]):
        words.append(f"Behind are {counted(len(cloud[0]), 'dot')} for possible designs.")
    return stating(picture, *words)


def _spoken(design: Design) -> str:
    return f"{spoken(HOURS * design.unavailability)} hours at {spoken(design.cost)}"


def totals_figure(frame: Sequence[Design], front: Front, bills: Array, best: int) -> Figure:
    """Along the front, the price rises and the bill for downtime falls. `best` is a place in it."""
    prices, totals = front.costs, front.costs + bills
    hover: Properties = {"text": list(map(_hover, front)), "hovertemplate": "%{y:,.6~r}<br>%{text}"}
    lowest = _points([front[best]], "lowest", style.EXACT, "circle-open", 20)
    traces = [
        line(prices, prices, "price", style.PASSIVE, "dash", hoverinfo="skip"),
        line(prices, bills, "downtime", style.SHORT, "dot", mode="lines+markers", **hover),
        line(prices, totals, "total", style.EXACT, mode="lines+markers", **hover),
        lowest | {"y": [totals[best]]},
    ]
    x = _price_axis(_price_span([one.cost for one in frame]))
    top = style.round_up(1.5 * totals[best])
    drawn = figure(traces, x, axis("Cost in all", (0, top), tickformat=",~r"))
    return stating(
        drawn,
        f"Cost in all against the price of the plant, from {spoken(prices[0])} to "
        f"{spoken(prices[-1])}. The bill for downtime goes from {spoken(bills[0])} to "
        f"{spoken(bills[-1])}.",
        f"The total is lowest, at {spoken(totals[best])}, for a price of {spoken(prices[best])}.",
    )


def _price_span(prices: Sequence[float]) -> tuple[float, float]:
    room = 0.05 * (max(prices) - min(prices)) or 0.1 * max(prices) or 1
    return min(prices) - room, max(prices) + room


def _price_axis(span: tuple[float, float]) -> Properties:
    return axis("Price of the plant", span, tickformat=",~r")


def _hover(design: Design) -> str:
    lines = [f"{money_text(design.cost)}, short {hours_text(design.unavailability)} a year"]
    lines += repr(design).removesuffix(">").partition(": ")[2].split("; ")
    return "<br>".join(map(plot_text, lines))


def _points(designs: Sequence[Design], name: str, colour: str, symbol: str, size: int) -> Trace:
    shorts = [HOURS * max(one.unavailability, _RAREST) for one in designs]
    trace = style.markers([one.cost for one in designs], shorts, name, colour, symbol)
    trace["marker"]["size"] = size
    return trace | {"text": list(map(_hover, designs)), "hoverinfo": "text"}
