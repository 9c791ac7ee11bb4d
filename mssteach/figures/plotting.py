"""`plot`: a student's own figure, of one thing or of several that share their axes."""

import inspect
import itertools
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from mssteach.figures import style
from mssteach.figures.chart import Chart
from mssteach.figures.plots import decisions, over_time
from mssteach.figures.plots.drawing import Drawing, Place, Quantity
from mssteach.figures.text import plot_text, with_unit
from mssteach.model.checks import ModelError, is_list, quoted
from mssteach.model.demand import Demand
from mssteach.model.lifetimes import as_lifetime

# By the name of the class, so that plotting one kind does not load the code of all the others.
DRAWN_BY: dict[str, Callable[..., Drawing]] = {
    "Component": over_time.system_drawing,
    "Block": over_time.system_drawing,
    "UGF": over_time.ugf_drawing,
    "Simulation": over_time.simulation_drawing,
    "Lifetime": over_time.lifetime_drawing,
    "LifetimeFit": over_time.fit_drawing,
    "Importance": decisions.importance_drawing,
    "Sweep": decisions.sweep_drawing,
    "Front": decisions.front_drawing,
    "Design": decisions.design_drawing,
    "Uncertain": decisions.uncertain_drawing,
    "Costs": decisions.costs_drawing,
    "Replacement": decisions.replacement_drawing,
}
PLOTTABLE = (
    "a system, a lifetime, a design, or what solve, simulate, importance, sweep, design_front, "
    "uncertainty, expected_cost, replacement_age or estimate_lifetime returns"
)


def plot(
    thing: Any,
    t: ArrayLike | None = None,
    *,
    demand: float | Demand | None = None,
    index: str | None = None,
    repair_crews: int | None = None,
    confidence: float | None = None,
    marked: Any = None,
    labels: Sequence[str] | None = None,
    title: str | None = None,
    x_title: str | None = None,
    y_title: str | None = None,
    log_x: bool = False,
    log_y: bool = False,
) -> Chart:
    """A plotly figure of a system over time, or of any result. Its `save` writes it to a file.

    Give several things as a dict by label, or as a list with `labels`. `t` is the end of the time
    axis, its start and end, or the times. `index` says what to draw, like "unavailability" or
    "reliability". `confidence` is that of a band or interval, and `marked` has designs to show on
    a front.

    >>> from mssteach import Component, parallel
    >>> pump = Component("pump", [0, 5], failure=1, repair=9, unit="l/s", time_unit="year")
    >>> plot({"one": pump, "two": parallel(pump.copies(2))}, demand=5)
    <Plot: Availability at a demand of 5 l/s against Time t (year)>
    """
    things = _labelled(thing, labels)
    drawers = {label: DRAWN_BY[_kind(one)] for label, one in things.items()}
    takes = {label: inspect.signature(draw).parameters for label, draw in drawers.items()}
    options = {"t": t, "demand": demand, "index": index, "repair_crews": repair_crews}
    options |= {"confidence": confidence, "marked": marked}
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    _check_options(given, {name for own in takes.values() for name in own}, log_x, log_y)
    if t is None and any(
        own["t"].default is own["t"].empty for own in takes.values() if "t" in own
    ):
        ends = (over_time.horizon(one, index, demand, repair_crews) for one in things.values())
        # A hazard that grows would flatten all the others long after its own part has failed.
        given["t"] = float((min if index == "hazard" else max)(ends))
    drawings, counter = [], itertools.count()
    for label, one in things.items():
        own = {name: value for name, value in given.items() if name in takes[label]}
        drawings.append(drawers[label](one, Place(label, counter, log_x, log_y), **own))
        if "marked" in own:
            del given["marked"]  # Once is enough.
    traces = [trace for drawing in drawings for trace in drawing.traces]
    layout: style.Properties = {"showlegend": len(traces) > 1 or "" not in things}
    for drawing in drawings:
        layout |= drawing.layout
    x = _axis("x", [drawing.x for drawing in drawings], x_title, log_x, traces, layout)
    y = _axis("y", [drawing.y for drawing in drawings], y_title, log_y, traces, layout)
    if len(traces) > 6:
        layout["legend"] = {"x": 1.02, "y": 1}
    layout["margin"] = {"l": 10, "r": 24, "t": 30, "b": 10}
    if title is not None:
        layout["title"] = {"text": "<br>".join(map(plot_text, textwrap.wrap(str(title), 70)))}
    figure = style.figure(traces, x, y, **layout)
    # The colours go in the template, so that they reach what a student adds and yield to another.
    usual = {key: figure["layout"].pop(key) for key in ("font", "paper_bgcolor", "plot_bgcolor")}
    usual |= {"colorway": style.SERIES, "shapedefaults": {"line": {"color": style.INK}}}
    usual["annotationdefaults"] = {"arrowcolor": style.INK}
    figure["layout"]["template"] = {"layout": usual}
    return Chart(figure)


def _labelled(thing: Any, labels: Any) -> dict[str, Any]:
    """The things by label. One that stands alone has an empty label."""
    if isinstance(thing, Mapping):
        if labels is not None:
            raise ModelError("A dict has its labels as keys. Leave out labels=, or give a list.")
        labels, things = list(thing), list(thing.values())
    elif isinstance(thing, list | tuple):
        things = list(thing)
    else:
        things = [thing]
    if not things:
        raise ModelError(f"There is nothing to plot. Give {PLOTTABLE}.")
    things = [one if _kind(one) else as_lifetime(one) or one for one in things]
    if not all(map(_kind, things)):
        raise ModelError(
            f"plot cannot draw {quoted(next(one for one in things if not _kind(one)))}. Give "
            f"{PLOTTABLE}; or several in a dict or list. To add numbers of your own to a plot, "
            "use its add_scatter(x=..., y=...)."
        )
    if len(things) > decisions.MOST_LINES:
        raise ModelError(
            f"These are {len(things):,} things, and only {decisions.MOST_LINES} can be told apart. "
            "Plot fewer at once."
        )
    if labels is None:
        if len(things) == 1:
            return {"": things[0]}
        labels = [getattr(one, "name", None) or _unnamed(one) for one in things]
        if len(set(labels)) < len(labels):
            labels = [f"{label} {number}" for number, label in enumerate(labels, 1)]
    names = [str(label) or " " for label in (labels if is_list(labels) else [labels])]
    if len(set(names)) != len(things) or len(names) != len(things):
        raise ModelError(
            f"The labels are {quoted(names)}. Give {len(things)} different "
            f"label{'s' * (len(things) > 1)}, one for each thing."
        )
    return dict(zip(names, things, strict=True))


def _kind(thing: object) -> str:
    ours = (kind.__name__ for kind in type(thing).__mro__ if kind.__module__.startswith("mssteach"))
    return next((name for name in ours if name in DRAWN_BY), "")


def _unnamed(thing: object) -> str:
    kind = _kind(thing)
    return {"Lifetime": repr(thing), "Block": "System", "UGF": "Solution"}.get(kind, kind)


def _check_options(given: dict[str, Any], taken: set[str], *logs: object) -> None:
    if _kind(given.get("t")):
        raise ModelError("Give several things as one dict, like plot({'old': one, 'new': other}).")
    if idle := sorted(given.keys() - taken):
        raise ModelError(f"{idle[0]}= would change nothing in this kind of plot. Leave it out.")
    for name, switch in zip(("log_x", "log_y"), logs, strict=True):
        if not isinstance(switch, bool | np.bool_):
            raise ModelError(f"{name} is {quoted(switch)}. Give True or False.")


def _axis(
    side: str,
    quantities: list[Quantity],
    title: str | None,
    is_log: bool,
    traces: list[style.Trace],
    layout: style.Properties,
) -> style.Properties:
    """One axis for all the things. It takes over what `layout` says about it."""
    names, units, details = (list(dict.fromkeys(part)) for part in zip(*quantities, strict=True))
    names, units = list(filter(None, names)), list(filter(None, units))
    if len(units) > 1 or (len(names) > 1 and title is None):
        raise ModelError(
            f"These things cannot share a plot: its {side} axis would be both "
            f"{' and '.join(map(repr, units if len(units) > 1 else names))}. Plot them apart."
        )
    name = " ".join([*(names[:1] or ["Answer"]), *(details if len(details) == 1 else [])]).strip()
    axis = style.axis(with_unit(name, "".join(units))) | layout.pop(f"{side}axis", {})
    if title is not None:
        axis["title"] = style.axis(str(title))["title"]
    values = np.concatenate([np.ravel(trace[side]) for trace in traces])
    is_named = values.dtype.kind not in "iuf" or "ticktext" in axis
    values = np.zeros(0) if is_named else values[np.isfinite(values)]
    if is_log and axis.get("type") != "log":
        if not (values > 0).any():
            raise ModelError(f"The {side} axis has no number above 0. Leave out log_{side}=True.")
        axis = {key: value for key, value in axis.items() if key != "range"} | {"type": "log"}
    if is_log and 2 < np.ptp(np.log10(values[values > 0])) < 9:
        axis["dtick"] = 1  # Powers of ten alone.
    if is_log and "minorloglabels" in go.layout.XAxis():  # Or 0.002 would be labelled "2".
        axis["minorloglabels"] = "complete"
    elif len(values) and 0 < np.ptp(values) < 1e-13 * abs(values[0]):  # Flat but for rounding.
        axis.setdefault("range", sorted([0.9 * values[0], 1.1 * values[0]]))
    return axis
