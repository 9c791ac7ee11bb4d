"""What a sighted reader would take from a figure, with its numbers."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from mssteach.figures.speech.clauses import clause, heat_clause
from mssteach.figures.speech.series import Scale, Series, heights, read_series
from mssteach.figures.speech.words import listed
from mssteach.figures.style import Figure, Properties, Trace
from mssteach.figures.text import plot_text, unmarked

MOST_SERIES = 6  # Of more than this in one plot, only the highest and the lowest are described.
CLOSE = 0.004  # Marks within this share of a plot's height seem to lie on each other.


def sentence(figure: Figure) -> str:
    """The figure in plain words: those that it states, if it does, or else what it draws.

    >>> from mssteach.figures.style import axis, figure, line
    >>> sentence(figure([line([0, 1, 2], [1, 0.7, 0.5], "pump")], axis("Time"), axis("Chance")))
    'Chance against Time, from 0 to 2. pump: falls from 1 to 0.5.'
    """
    layout = figure.get("layout", {})
    if isinstance(meta := layout.get("meta"), dict) and "sentence" in meta:
        return unmarked(meta["sentence"])
    plots: dict[tuple[str, str], list[Trace]] = {}
    for trace in figure.get("data", ()):
        if trace.get("visible", True) is True:
            plots.setdefault((trace.get("xaxis", "x"), trace.get("yaxis", "y")), []).append(trace)
    parts = [unmarked(layout.get("title", {}).get("text"))]
    parts += [f"{len(plots)} plots"] * (len(plots) > 1)
    for axes, traces in (plots or {("x", "y"): []}).items():
        parts += _plot(traces, axes, layout)
    return " ".join(part + "." * (part[-1] not in ".?!") for part in parts if part)


def stating(figure: Figure, *words: str) -> Figure:
    """The figure with sentences of its own, for where what it draws would miss its point."""
    figure["layout"]["meta"] = {"sentence": plot_text(" ".join(filter(None, words)))}
    return figure


def _plot(traces: Sequence[Trace], axes: tuple[str, str], layout: Properties) -> Iterator[str]:
    if any(trace.get("orientation") == "h" for trace in traces):
        axes, traces = axes[::-1], [trace | {"orientation": "h"} for trace in traces]
    first, second = (layout.get(f"{name[0]}axis{name[1:]}", {}) for name in axes)
    along, up = Scale(first), Scale(second, is_measured=True)
    series, others = list[Series](), []
    for trace in traces:
        kind = trace.get("type", "scatter")
        if kind in ("scatter", "scattergl", "bar"):
            series += filter(None, [read_series(trace, along, up)])
        else:
            words = heat_clause(trace, along, up) if kind == "heatmap" else f"a {kind} plot"
            others.append(_named(unmarked(trace.get("name")), words))
    curves = [one for one in series if one.kind == "curve"]
    moving = [one for one in curves if not one.is_rule or len(series) == 1]
    longest = max(moving, key=lambda one: len(one.x), default=None)
    ends = (longest.x[0], longest.x[-1]) if longest else None
    close = _closeness(series, along, up)
    heading = (" by " if along.names else " against ").join(filter(None, [up.title, along.title]))
    yield (heading or "A plot") + (", from {} to {}".format(*map(along.say, ends)) if ends else "")
    yield from others or ["Nothing is drawn yet"] * (not series)
    # Stems and the like only lead the eye to marks of the same name.
    marked = {one.name for one in series if one.kind == "dots"}
    series = [one for one in series if one.kind != "strokes" or one.name not in marked]
    if len(series) > MOST_SERIES:
        main = curves if len(curves) > 1 else series
        ranked = sorted(main, key=lambda one: one.y[-1] if one.kind == "curve" else one.y.max())
        where = " at its end" * (main is curves)
        yield f"Of {len(main)} series, here are the highest{where} and the lowest"
        series = [ranked[-1], ranked[0]]
        curves = [one for one in series if one.kind == "curve"]
    for one in series:
        earlier = curves[: curves.index(one)] if one in curves else curves
        words = _lying_on(one, earlier, along, up, close) or _topping(one, series, up, close)
        words = words or clause(one, along, up, ends)
        yield _named(one.name * (one.name != up.title), words)
    if len(curves) <= 3:
        yield from _crossings(curves, along, up, close)
    yield from _lines(layout.get("shapes", ()), axes, [c for c in moving if c in curves], along, up)


def _named(name: str, words: str) -> str:
    return f"{name}: {words}" if name else words[0].upper() + words[1:]


def _closeness(series: Sequence[Series], along: Scale, up: Scale) -> float:
    """How near two heights must be to look the same. It also sets the digits of both scales."""
    values = np.concatenate([one.y for one in series] or [np.zeros(0)])
    if not len(values := values[np.isfinite(values)]):
        return 0.0
    places = np.concatenate([one.x for one in series])
    along.tell_apart(places.min(), places.max())
    up.tell_apart(values.min(), values.max())
    shown = up.drawn(values[values > 0] if up.is_log and values.max() > 0 else values)
    low, high = up.span or (shown.min(), shown.max())
    return CLOSE * (high - low)


def _lying_on(one: Series, curves: Sequence[Series], along: Scale, up: Scale, close: float) -> str:
    """Only a curve's twin and a row of marks: one mark says more by its numbers."""
    if len(one.x) < 4 or one.kind not in ("curve", "dots"):
        return ""
    is_near = [abs(heights(curve, one.x, along, up) - up.drawn(one.y)) <= close for curve in curves]
    for curve, near in zip(curves, is_near, strict=True):
        if near.all():
            name = curve.name or "the curve"
            return f"its marks lie on {name}" if one.kind == "dots" else _twin(one, name, up)
    if one.kind == "dots" and is_near and np.any(is_near, axis=0).all():
        return "its marks lie on the curves"
    return ""


def _topping(one: Series, series: Sequence[Series], up: Scale, close: float) -> str:
    if one.kind != "dots":
        return ""
    tops = {
        x: y for bars in series if bars.kind == "bars" for x, y in zip(bars.x, bars.y, strict=True)
    }
    under = np.array([tops.get(x, math.nan) for x in one.x]) if tops else math.nan
    return "its marks lie on the bars" * bool(
        (abs(up.drawn(under) - up.drawn(one.y)) <= close).all()
    )


def _twin(curve: Series, other: str, up: Scale) -> str:
    return f"lies on {other}, and ends at {up.say(curve.y[-1])}"


def _crossings(curves: Sequence[Series], along: Scale, up: Scale, close: float) -> Iterator[str]:
    for pair in itertools.combinations(curves, 2):
        second, first = sorted(pair, key=lambda one: len(one.x))
        gaps = up.drawn(first.y) - heights(second, first.x, along, up)
        clear = np.flatnonzero(abs(gaps) > close)
        swaps = np.flatnonzero(np.diff(gaps[clear] > 0))
        if len(swaps) == 1 and first.name and second.name and not (first.steps or second.steps):
            i = clear[swaps[0]]
            i += np.argmax(gaps[i + 1 :] * gaps[i] <= 0)
            before, after = along.drawn(first.x[i : i + 2])
            place = along.undrawn(before + (after - before) * gaps[i] / (gaps[i] - gaps[i + 1]))
            way = "below" if gaps[i] > 0 else "above"
            yield f"{first.name} passes {way} {second.name} at about {along.say(place)}"


def _lines(
    shapes: Sequence[Properties],
    axes: tuple[str, str],
    curves: Sequence[Series],
    along: Scale,
    up: Scale,
) -> Iterator[str]:
    """The lines that mark a value on either axis, and where the curves meet them."""
    for shape, (name, scale) in itertools.product(shapes, zip(axes, (along, up), strict=True)):
        side = name[0]
        place = shape.get(f"{side}0")
        is_mark = shape.get("type") == "line" and shape.get(f"{side}ref", side) == name
        if not is_mark or not isinstance(place, int | float) or place != shape.get(f"{side}1"):
            continue
        label = unmarked(shape.get("label", {}).get("text") or shape.get("name"))
        if "=" not in label:
            label = f"{label} at " * bool(label) + scale.say(place)
        met = []
        for curve in curves if scale is along and math.isfinite(place) else ():
            if not math.isnan(height := heights(curve, np.array([place]), along, up)[0]):
                is_exact = curve.steps or np.isclose(curve.x, place, rtol=1e-9, atol=0).any()
                value = up.say(up.undrawn(height))
                value = "about " * (not is_exact and not value[0].isalpha()) + value
                met.append(f"{curve.name or 'the curve'} is {value}")
        yield f"A line marks {label}" + f", where {listed(met)}" * bool(met)
