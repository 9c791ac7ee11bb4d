"""The four indices over time, and the distribution of performance at one time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mssteach.chains.histories import Band
from mssteach.chains.markov import sum_groups
from mssteach.figures import style
from mssteach.figures.speech.clauses import course
from mssteach.figures.speech.sentence import CLOSE, stating
from mssteach.figures.speech.words import listed, spoken
from mssteach.figures.style import Figure, Properties, axis, round_up
from mssteach.figures.text import short_number, shorten, with_unit
from mssteach.model.checks import Array
from mssteach.model.levels import common_step, distinct, meets
from mssteach.structures.ugf import UGF

SYMBOLS = ("A(t)", "A(t, w)", "E(t)", "D(t, w)")
STEADY_SYMBOLS = ("A", "A(w)", "E", "D(w)")
MEANINGS = ("Any output", "Demand met", "Mean output", "Mean shortfall")
MARKERS = 10
BARS_DRAWN = 120
FINEST = (1e-5, 1e-5, 1e-3, 0)  # Shorter axes would need tick labels too long for their room.
HEADROOM = 3  # An axis reaches this many times as far as its curve, to leave room for a drag.

Span = tuple[float, float]


@dataclass(frozen=True)
class Curves:
    """The four indices (rows) at each time (column)."""

    times: Array
    values: Array


def full_spans(levels: Array, demand: float) -> list[Span]:
    """The whole range of each index, from its best value to its worst."""
    low, high = min(0.0, levels[0]), max(0.0, levels[-1])
    return [(1, 0), (1, 0), (high if high > low else 1, low), (0, (demand - low) or 1)]


def fitted_spans(
    full: Sequence[Span], curves: Sequence[Curves], before: Sequence[Span] | None
) -> list[Span]:
    """Spans that show the curves well. Those of `before` stay for as long as they do."""
    spans = []
    for row, (best, worst) in enumerate(full):
        reach = max(float(np.abs(one.values[row] - best).max()) for one in curves)
        whole = abs(worst - best)
        length = whole if reach < 1e-12 * whole else min(round_up(HEADROOM * reach), whole)
        length = max(length, FINEST[row] * round_up(whole))
        old = abs(before[row][1] - best) if before else 0
        if before and before[row][0] == best and reach <= old <= 5 * length:
            length = old
        spans.append((best, best + (length if worst > best else -length)))
    return spans


def indices_figure(
    combined: Curves,
    direct: Curves | None,
    pins: Sequence[Curves],
    spans: Sequence[Span],
    *,
    t: float,
    at_t: Array,
    units: tuple[str, str],
    source: str = "",
    is_sampled: bool = False,
    marked: str = "Direct",
    simulated: Sequence[Band] = (),
) -> Figure:
    """Four plots: the combined method as a line and the `marked` one as markers on it.

    The titles give the values `at_t`, and name their `source` if the methods disagree. A dashed
    line marks the time, or those values if it is infinite.
    `units` are those of the levels and of time. `simulated` holds a band for each availability.
    If `is_sampled`, the lines come from simulated runs too.
    """
    traces, layout, titles, marks = list[style.Trace](), Properties(), [], []
    is_steady = math.isinf(t)
    name, colour = ("Share of the runs", style.SAMPLED) if is_sampled else ("Combined", style.EXACT)
    times = combined.times
    dotted = np.abs(times - np.linspace(0, times[-1], MARKERS + 1)[:, None]).argmin(axis=1)
    for row, (symbol, meaning) in enumerate(zip(SYMBOLS, MEANINGS, strict=True)):
        pair, is_top = str(row + 1) if row else "", row < 2
        drawn = [
            style.line(pin.times, pin.values[row], "Pinned", style.PASSIVE, "dash", opacity=0.6)
            for pin in pins
        ]
        if row < len(simulated):
            drawn.append(style.band(times, simulated[row].lower, simulated[row].upper, "Simulated"))
        drawn.append(style.line(times, combined.values[row], name, colour))
        if direct is not None:
            drawn.append(style.markers(times[dotted], direct.values[row, dotted], marked))
        for trace in drawn:
            first = all(trace["name"] != earlier["name"] for earlier in traces)
            place = {"xaxis": f"x{pair}", "yaxis": f"y{pair}", "legendgroup": trace["name"]}
            traces.append(trace | place | {"showlegend": first, "meta": symbol})
        low, high = sorted(spans[row])
        margin, left = 0.05 * (high - low), (0, 0.575)[row % 2]
        layout[f"xaxis{pair}"] = axis(
            "" if is_top else with_unit("Time t", units[1]),
            (-0.03 * times[-1], 1.03 * times[-1]),
            domain=[left, left + 0.425],
            anchor=f"y{pair}",
            showticklabels=not is_top,
            automargin=False,
            nticks=5,
            tickangle=0,
        )
        layout[f"yaxis{pair}"] = axis(
            ("probability" if high - low > 5e-3 else "") if is_top else units[0] or "level",
            (low - margin, high + margin),
            domain=[0.55, 1] if is_top else [0, 0.45],
            anchor=f"x{pair}",
            automargin=False,
            nticks=5,
        )
        outside = np.abs(combined.values[row] - (low + high) / 2).max() > (high - low) / 2 + margin
        value = (
            f"{STEADY_SYMBOLS[row] if is_steady else symbol} = <b>{index_text(row, at_t[row])}</b>"
        )
        titles.append(_title(f"{'⚠ Off scale' if outside else source or meaning}: {value}", pair))
        marks.append(
            _steady_line(at_t[row], pair) if is_steady else style.vertical_line(t, "", pair)
        )
    whole = style.figure(
        traces,
        layout.pop("xaxis"),
        layout.pop("yaxis"),
        **layout,
        annotations=titles,
        shapes=marks,
        margin={"l": 66, "r": 12, "t": 48, "b": 46, "autoexpand": False},
        legend={"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top"},
        showlegend=True,
    )
    when = "in the long run" if is_steady else f"at t = {spoken(t, 4)}"
    words = [f"Four plots against {with_unit('time t', units[1])}, from 0 to {spoken(times[-1])}."]
    words += ["The lines are shares of simulated runs."] * is_sampled
    for row, (symbol, meaning) in enumerate(zip(SYMBOLS, MEANINGS, strict=True)):
        value = f"{spoken(at_t[row], 4)} {units[0] * (row >= 2)}".strip()
        curve = course(times, combined.values[row])
        words.append(f"{meaning}, {symbol}, is {value} {when}; its line {curve}.")
        words += [f"A pinned line ends at {spoken(pin.values[row, -1])}." for pin in pins[-1:]]
        for band in simulated[row : row + 1]:
            ends = spoken(band.lower[-1]), spoken(band.upper[-1])
            words.append("The simulated band ends at {} to {}.".format(*ends))
    if direct is not None:
        gaps = np.abs(direct.values - combined.values)[:, dotted].max(axis=1)
        apart = [
            s
            for s, gap, (a, b) in zip(SYMBOLS, gaps, spans, strict=True)
            if gap > CLOSE * abs(a - b)
        ]
        verdict = f"leave the line in {listed(apart)}" if apart else "lie on all four lines"
        words.append(f"{marked}: its marks {verdict}.")
    return stating(whole, *words)


def index_text(row: int, value: float) -> str:
    """An availability keeps its nines; other indices get four digits.

    >>> index_text(0, 0.81089), index_text(1, 0.9999979), index_text(2, 3.0462)
    ('0.8109', '0.9999979', '3.046')
    """
    if row < 2 and 0.999 < value < 1 - 1e-9:
        return f"{value:.{int(-np.log10(1 - value)) + 2}f}"
    return f"{value:.4f}" if row < 2 and value >= 1e-3 else short_number(value)


def difference_text(first: Array, second: Array, full: Sequence[Span], unit: str) -> str:
    """The widest gap between two sets of curves, in the index where it is most of the range.

    >>> gaps = np.array([[0.001], [0.01], [2.5], [0.5]])
    >>> difference_text(gaps, 0 * gaps, full_spans(np.array([0, 100]), 50), "l/s")
    '2.5 l/s in E(t)'
    """
    gaps = np.abs(first - second).max(axis=1)
    row = int(np.argmax(gaps / [abs(best - worst) for best, worst in full]))
    words = [short_number(gaps[row], 2), shorten(unit, 10) * (row >= 2), "in", SYMBOLS[row]]
    return " ".join(filter(None, words)) if gaps[row] else "0"


def distribution_figure(
    ugf: UGF, direct: UGF | None, demand: float, log: bool = False, marked: str = "Direct"
) -> Figure:
    """One bar a level, hatched below the demand. Very many levels are pooled into bands."""
    levels, met = ugf.levels, meets(ugf.levels, demand)
    left, right = min(0, levels[0]), max(levels[-1], demand, 0) or 1
    groups, x = None, levels
    if len(levels) > BARS_DRAWN:  # The bands start at the demand, so that none straddles it.
        size = (right - left) / BARS_DRAWN
        if step := common_step(levels, 100 * BARS_DRAWN):  # As many levels in each, or they ripple.
            size = step * math.ceil(size / step)
        bands = np.floor((levels - demand) / size + 1e-9)
        bands, groups = np.unique(np.where(met, np.maximum(bands, 0), bands), return_inverse=True)
        x, met = demand + (bands + 0.5) * size, bands >= 0
    chances = sum_groups(ugf.probabilities, groups)
    width = np.clip(0.8 * np.diff(x).min(initial=right), (right - left) / 250, (right - left) / 22)
    traces = []
    for name, side, colour, hatch in (
        ("Meets the demand", met, style.EXACT, ""),
        ("Falls short", ~met, style.SHORT, style.SHORT_HATCH),
    ):
        labels = [f"  {short_number(chance, 3)}" * (len(x) <= 16) for chance in chances[side]]
        look: Properties = {"textposition": "outside", "textangle": -90, "constraintext": "none"}
        look["textfont"] = {"shadow": "auto"}  # Legible across the demand's line.
        look |= {"text": labels, "width": width, "cliponaxis": False, "hoverinfo": "x+y"}
        traces.append(style.bars(x[side], chances[side], name, colour, hatch, **look))
    if direct is not None:  # It also lists the levels that a coupled group never reaches.
        both, places = distinct(np.append(levels, direct.levels))
        theirs = np.bincount(places[len(levels) :], direct.probabilities, len(both)).astype(float)
        traces.append(style.markers(x, sum_groups(theirs[places[: len(levels)]], groups), marked))
    smallest = max(1e-30, min(0.01, chances[chances > 0].min()))
    top = 1.15 if chances.max() > 0.25 else round_up(2 * chances.max())
    title = "Performance level g" if groups is None else "Performance level g, in bands"
    mark = style.vertical_line(demand, f"w = {short_number(demand)}", span=(left, right))
    return style.figure(
        traces,
        axis(with_unit(title, ugf.unit), (left - 0.06 * right, 1.07 * right)),
        axis("Probability", (smallest / 10, smallest**-0.25) if log else (0, top), log),
        shapes=[mark | {"layer": "below"}],
        legend={"orientation": "h", "x": 0, "y": 1.07, "yanchor": "bottom"},
        barmode="overlay",
    )


def _steady_line(value: float, pair: str) -> Properties:
    place = {"xref": f"x{pair} domain", "yref": f"y{pair}", "x0": 0, "x1": 1}
    look = {"type": "line", "line": {"color": style.INK, "width": 1.5, "dash": "dash"}}
    return place | look | {"y0": value, "y1": value, "name": "Steady state", "showlegend": not pair}


def _title(text: str, pair: str) -> Properties:
    place = {"xref": f"x{pair} domain", "yref": f"y{pair} domain", "x": 1, "y": 1}
    return place | {"text": text, "xanchor": "right", "yanchor": "bottom", "showarrow": False}
