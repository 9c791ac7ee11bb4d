"""Coupled units beside independent ones, and the sawtooth of tested units."""

import math
from collections.abc import Mapping, Sequence

from mssteach.figures import style
from mssteach.figures.speech.sentence import stating
from mssteach.figures.speech.words import spoken
from mssteach.figures.style import Figure, axis, bars, figure, line, round_up, time_axis
from mssteach.figures.text import short_number
from mssteach.model.checks import Array

INDEPENDENT = "independent"


def ratio_figure(values: Mapping[str, float], title: str) -> Figure:
    """A bar for each coupling, from the independent value to its own, on a log axis."""
    base, names = values[INDEPENDENT], list(values)
    coupled = {name: value for name, value in values.items() if name != INDEPENDENT}
    ends = bars(
        [value - base for value in coupled.values()],
        [names.index(name) for name in coupled],
        "coupled",
        style.EXACT,
        base=base,
        orientation="h",
        width=0.6,
        hoverinfo="none",
    )
    start = style.markers([base], [names.index(INDEPENDENT)], INDEPENDENT, style.RIVAL, "diamond")
    labels = [
        {
            "text": short_number(value, 3)
            + f"  (×{short_number(value / base, 2)})" * (name in coupled),
            "x": math.log10(max(value, base)),
            "y": place,
            "xanchor": "left",
            "xshift": 8,
            "showarrow": False,
        }
        for place, (name, value) in enumerate(values.items())
    ]
    low, high = min(values.values()) / 2, max(values.values())
    span = low, high * max(high / low, 20) ** 0.6  # Room for the labels.
    rows = axis(
        "",
        (len(names) - 0.5, -0.5),
        tickvals=list(range(len(names))),
        ticktext=[f"{name} " for name in names],
        showgrid=False,
    )
    mark = style.vertical_line(base)
    mark["line"]["color"] = style.RIVAL
    x = axis(title, span, log=True, dtick=math.ceil(math.log10(span[1] / span[0]) / 7))
    drawn = figure([ends, start], x, rows, annotations=labels, shapes=[mark], showlegend=False)
    times = [
        f"With {name}: {spoken(value)}, which is {spoken(float(f'{value / base:.2g}'))} times that."
        for name, value in coupled.items()
    ]
    return stating(drawn, f"{title}. Independent: {spoken(base)}.", *times)


def floor_figure(
    coupled: Sequence[float], independent: Sequence[float], beta: float, units: str, title: str
) -> Figure:
    """The risk with one unit, two and so on. It falls for ever only if they are independent."""
    counts = list(range(1, len(coupled) + 1))
    texts = [short_number(value, 3) for value in coupled]
    traces = [
        line(counts, independent, INDEPENDENT, style.RIVAL, "dash", mode="lines+markers"),
        line(counts, coupled, f"with β = {beta:g}", style.EXACT, mode="lines+markers+text")
        | {"text": texts, "textposition": "top right", "cliponaxis": False},
    ]
    low, high = min(*coupled, *independent), max(*coupled, *independent)
    room = max(high / low, 10) ** 0.1
    x = axis(f"Number of {units}", (0.9, counts[-1] + 0.6), dtick=1)
    return figure(traces, x, axis(title, (low / room, high * room**2), log=True))


def sawtooth_figure(
    curve: tuple[Array, Array],
    mean: float,
    product: float | None,
    same_day: tuple[Array, Array] | None,
) -> Figure:
    """`product` is that of the units' own means, and `same_day` the curve with no staggering."""
    end = curve[0][-1]
    traces = [
        line(*curve, "PFD(t)", style.EXACT),
        line([0, end], [mean, mean], "its mean, PFDavg", style.INK, "dot"),
    ]
    if product is not None:
        traces.append(line([0, end], [product] * 2, "product of the means", style.RIVAL, "dash"))
    if same_day is not None:
        grey = line(*same_day, "tested on one day", style.PASSIVE, legendrank=2000)
        grey["line"]["width"] = 1.5
        traces.insert(0, grey)
    top = round_up(1.02 * max(max(trace["y"]) for trace in traces))
    return figure(traces, time_axis(end, "year"), axis("Chance that no valve can shut", (0, top)))
