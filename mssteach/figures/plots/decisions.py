"""What helps to choose: rankings, sweeps, costs, designs and uncertain answers."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from mssteach.analysis.design.results import Design, Front, purchases
from mssteach.analysis.importance import Importance
from mssteach.analysis.uncertain import telling_digits
from mssteach.figures import style
from mssteach.figures.importance import TITLES, importance_figure, rates_figure
from mssteach.figures.lifetimes import ages_shown
from mssteach.figures.plots.drawing import Drawing, Place, Quantity, chosen
from mssteach.figures.plots.over_time import times_of
from mssteach.figures.text import plot_text, short_number
from mssteach.model.checks import ModelError, is_list, quoted

if TYPE_CHECKING:
    from mssteach.analysis.costs import Costs
    from mssteach.analysis.replacement import Replacement
    from mssteach.analysis.sweeps import Sweep
    from mssteach.analysis.uncertain import Uncertain

MOST_LINES = 36  # As many as there are pens.
MOST_MARKED = 25  # A line with more points than this has no markers.
ON_A_FRONT = ("availability", "unavailability")


def importance_drawing(result: Importance, place: Place, index: object = None) -> Drawing:
    measure = chosen(index, [*TITLES, *([] if place.label else ["elasticity"])])
    if place.label:
        names, values = zip(*result.ranking(measure), strict=True)
        if not np.isfinite(values).all():
            raise ModelError(f"{place.label}: a value is infinite. Plot this ranking by itself.")
        trace = place.pen().bars(values, list(map(plot_text, names)), place.label, orientation="h")
        rows = {"yaxis": {"type": "category", "autorange": "reversed", "showgrid": False}}
        return Drawing([trace], Quantity(TITLES[measure][1]), Quantity("Component"), rows)
    whole = rates_figure(result) if measure == "elasticity" else importance_figure(result, measure)
    layout = {key: whole["layout"][key] for key in ("xaxis", "yaxis", "barmode", "showlegend")}
    if not layout["yaxis"]["title"]["text"]:
        del layout["yaxis"]["title"]
    rows_are = "Rate" if measure == "elasticity" else "Component"
    return Drawing(whole["data"], Quantity(""), Quantity(rows_are), layout)


def sweep_drawing(result: "Sweep", place: Place, index: object = None) -> Drawing:
    """The first swept thing runs along the axis, unless only the second is a number."""
    answers = list(result.values) if index is None else [chosen(index, result.values)]
    along, *other = sorted(result.over, key=lambda name: result.over[name].dtype.kind not in "iuf")
    x, ticks = result.over[along], dict[str, Any]()
    order = np.argsort(x) if x.dtype.kind in "iuf" else np.arange(len(x))
    if x.dtype.kind not in "iuf" or not np.isfinite(x).all():
        x, ticks = np.array([plot_text(_text(value)) for value in x]), {"type": "category"}
    elif x.dtype.kind in "iu" and len(x) <= 12:
        ticks = {"tickvals": x[order]}
    family = [f"{name} = {_text(value)}" for name in other for value in result.over[name]] or [""]
    if (count := len(answers) * len(family)) > MOST_LINES:
        raise ModelError(
            f"The plot would have {count:,} lines, and only {MOST_LINES} can be told apart. Sweep "
            "fewer values of the second thing, or pick one answer with index=."
        )
    traces = []
    for answer in answers:
        table = result.values[answer]
        columns = (table.T if along == next(iter(result.over)) else table).reshape(-1, len(x))
        for member, y in zip(family, columns, strict=True):
            parts = [place.label, _spaced(answer) * (len(answers) > 1), member]
            pen, name = place.pen(), ", ".join(filter(None, parts)) or _spaced(answer)
            trace = pen.line(x[order], y[order], name)
            if "type" in ticks:  # Nothing lies between two names.
                trace = pen.dots(x[order], y[order], name, 12)
            elif len(x) <= MOST_MARKED:
                trace |= {"mode": "lines+markers", "marker": pen.dots([], [], "")["marker"]}
            traces.append(trace)
    title = _spaced(answers[0]) if len(answers) == 1 and answers != ["answer"] else ""
    y_axis = Quantity(title[:1].upper() + title[1:])
    return Drawing(traces, Quantity("Time t" if along == "t" else along), y_axis, {"xaxis": ticks})


def front_drawing(front: Front, place: Place, index: object = None, marked: Any = ()) -> Drawing:
    """Steps, since a budget between two designs buys only the cheaper."""
    name, pen = chosen(index, ON_A_FRONT), place.pen()
    if not front:
        raise ModelError("This front has no designs. Give design_front a larger budget.")
    heights = [getattr(design, name) for design in front]
    trace = pen.line(front.costs, heights, place.label or "Best for its cost", mode="lines+markers")
    trace["line"] |= {"shape": "hv", "width": 2}
    trace |= {"marker": pen.dots([], [], "", 7)["marker"], "hovertext": list(map(_about, front))}
    if not isinstance(marked, Mapping):
        designs = list(marked) if is_list(marked) else [marked]
        marked = {f"Design {number}": one for number, one in enumerate(designs, 1)}
    traces = [trace]
    for label, design in marked.items():
        if not isinstance(design, Design):
            raise ModelError(
                f"marked has {quoted(design)}. Give designs, like marked={{'ours': front[3]}}."
            )
        own = Place(str(label), place.counter, place.log_x, place.log_y)
        traces += design_drawing(design, own, index).traces
    return Drawing(traces, Quantity("Cost"), Quantity(name.capitalize()))


def design_drawing(design: Design, place: Place, index: object = None) -> Drawing:
    name, label = chosen(index, ON_A_FRONT), place.label or "Design"
    dot = place.pen().dots([design.cost], [getattr(design, name)], label, 14)
    dot["marker"]["line"] = {"color": style.INK, "width": 1.5}
    dot["hovertext"] = _about(design)
    return Drawing([dot], Quantity("Cost"), Quantity(name.capitalize()))


def costs_drawing(costs: "Costs", place: Place) -> Drawing:
    causes = ["Downtime", "Shortfall", "Repairs", "Total"]
    values = [getattr(costs, cause.lower()) for cause in causes]
    labels = {"text": [short_number(value) for value in values], "textposition": "outside"}
    trace = place.pen().bars(causes, values, place.label or "Cost", cliponaxis=False, **labels)
    y = Quantity("Expected cost" + " per unit of time" * costs.is_rate)
    return Drawing([trace], Quantity("Cause"), y, {"xaxis": {"showgrid": False}})


def replacement_drawing(result: "Replacement", place: Place, t: Any = None) -> Drawing:
    """The cost grows without bound towards age 0, so the curve starts where it is of interest."""
    pays, never = result.age < math.inf, result.cost_rate_at(math.inf)
    end = max(ages_shown(result._lifetime)[1], 2 * result.age if pays else 0)
    ages = times_of(end if t is None else t, place)
    if is_shown := ages[0] <= result.age <= ages[-1]:
        ages = np.union1d(ages, result.age * np.array([*np.geomspace(0.1, 1, 30), 1 + 1e-9]))
    rates, pen = np.asarray(result.cost_rate_at(ages)), place.pen()
    if t is None:
        first = np.argmax(rates <= max(2.5 * rates.min(), 1.3 * rates[-1]))
        ages, rates = ages[first:], rates[first:]
    traces = [pen.line(ages, rates, place.label or "Replaced at this age")]
    if is_shown:
        best = place.name(f"best age, {short_number(result.age)}")
        traces.append(pen.dots([result.age], [result.cost_rate], best, 13))
    if 0 < never < math.inf and not place.label:
        traces.append(
            style.line([0, ages[-1]], [never] * 2, "Only on failure", style.RIVAL, "dash")
        )
    return Drawing(traces, Quantity("Age at replacement"), Quantity("Cost per unit of time"))


def uncertain_drawing(
    result: "Uncertain", place: Place, index: object = None, confidence: float = 0.9
) -> Drawing:
    """A histogram with the interval, a band over time, or each rate's share of the variance."""
    if chosen(index, ("answer", "shares")) == "shares":
        names, shares = list(map(plot_text, result.shares)), list(result.shares.values())
        trace = place.pen().bars(shares, names, place.label or "Share", orientation="h")
        rows = {"yaxis": {"type": "category", "autorange": "reversed", "showgrid": False}}
        return Drawing([trace], Quantity("Share of the variance"), Quantity("Uncertain rate"), rows)
    ends: Any = result.interval(confidence)
    samples, interval = np.asarray(result.samples), f"{100 * confidence:g}% interval"
    if samples[0].size > 1:
        x = np.arange(samples[0].size) if result.t is None else np.ravel(result.t)
        if len(x) != samples[0].size or not np.isfinite(x).all():
            raise ModelError("A band needs one answer at each time, and finite times.")
        order = np.argsort(x)
        middle, low, high = (np.ravel(values)[order] for values in (result.mean, *ends))
        along = Quantity("Place in the answer" if result.t is None else "Time t")
        traces = place.banded(x[order], middle, (low, high), "mean", interval)
        return Drawing(traces, along, Quantity(""))
    samples, (low, high) = samples.ravel(), np.ravel(ends)
    if not np.isfinite(samples).all() or (place.log_x and samples.min() <= 0):
        raise ModelError("Some draws are infinite, or are 0 on a log axis, so they have no bar.")
    counts, edges = np.histogram(np.log10(samples) if place.log_x else samples, 40)
    edges, pen = 10**edges if place.log_x else edges, place.pen(style.SAMPLED)
    heights = np.r_[0, np.repeat(counts / len(samples), 2), 0]
    outline = pen.line(np.repeat(edges, 2), heights, place.label or f"{len(samples):,} draws")
    outline["line"]["width"] = 2
    outline |= {"fill": "tozeroy", "fillcolor": style.faint(pen.colour)}
    digits = telling_digits(low, high)
    name = place.name(f"{interval}, {short_number(low, digits)} to {short_number(high, digits)}")
    above = [heights.max() * 1.08] * 2
    ink = pen if place.label else pen._replace(colour=style.INK)
    reach = ink.line([low, high], above, name, mode="lines+markers")
    reach["marker"] = {"symbol": "line-ns-open", "size": 12, "color": ink.colour}
    reach["marker"]["line"] = {"width": 2}
    mean = ink.dots(np.ravel(result.mean), above[:1], place.name("mean"), 11)
    traces = [outline, reach, mean | {"showlegend": not place.label}]
    return Drawing(traces, Quantity(""), Quantity("Share of the draws"))


def _about(design: Design) -> str:
    return "<br>".join(map(plot_text, purchases(design)))


def _text(value: object) -> str:
    return short_number(value, 6) if isinstance(value, float) else str(value)


def _spaced(name: str) -> str:
    return name.replace("_", " ") if name.isidentifier() else name
