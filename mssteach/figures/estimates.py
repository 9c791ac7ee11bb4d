"""Pictures of estimation: the histories in a log, and the rates and curves fitted to them."""

from collections.abc import Mapping, Sequence

import numpy as np

from mssteach.analysis.estimation.fits import ComponentFit, Fit, reading_order
from mssteach.figures import style
from mssteach.figures.speech.sentence import stating
from mssteach.figures.speech.words import counted, listed, spoken
from mssteach.figures.style import Figure, axis, band, bars, figure, line, markers, time_axis
from mssteach.figures.tables import Cell, Table
from mssteach.figures.text import plot_text, rate_symbol, short_number, with_unit
from mssteach.model.blocks import System
from mssteach.model.checks import Array
from mssteach.model.component import Transition
from mssteach.model.log import Log

_FIT_LOOKS = ((style.SAMPLED, "circle", "dash"), (style.RIVAL, "diamond-open", "dot"))


def history_figure(log: Log, units: int = 4) -> Figure:
    """A bar for each component of the first units, cut into stays, with censoring marked."""
    rows = np.flatnonzero(log.unit < units)
    count, shown = len(log.names), min(units, len(log.units))
    place = log.unit[rows] * (count + 0.6) + log.component[rows]
    start, stop, state = log.time[rows], log.until[rows], log.state[rows]
    traces, end = list[style.Trace](), 1.03 * style.round_up(float(stop.max()))
    best = int(state.max())
    colours = [style.SHORT, *style.shades(best)]
    for s in range(best, -1, -1):
        mine, name = (state == s) & (stop > start), ["down", "up"][s] if best == 1 else f"state {s}"
        trace = bars((stop - start)[mine], place[mine], name, colours[s], orientation="h")
        trace["marker"]["color"] = style.faint(colours[s], 0.15 + 0.45 * s / best if s else 0.8)
        has_room = (stop - start)[mine] > 0.05 * end
        text = [str(s) * (fits and best > 1) for fits in has_room.tolist()]
        trace |= {"base": start[mine], "width": 0.9, "text": text, "constraintext": "none"}
        trace |= {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
        traces.append(trace | {"textfont": {"color": style.INK, "size": 12}, "hoverinfo": "name"})
    moved = log.next_state[rows] < state
    censored = (log.next_state[rows] == state) & (stop > start) & (state > 0)
    traces.append(markers(stop[moved], place[moved], "failure", style.INK, "x-thin"))
    traces.append(markers(stop[censored], place[censored], "censored", style.INK, "circle-open"))
    ticks = [(unit, part) for unit in range(shown) for part in range(count)]
    y = axis("", (shown * (count + 0.6) - 0.8, -0.8), showgrid=False)
    y["tickvals"] = [unit * (count + 0.6) + part for unit, part in ticks]
    labels = "unit {0}, {1}" if count > 1 else "{1} {0}"
    y["ticktext"] = [plot_text(labels.format(log.units[u], log.names[c])) for u, c in ticks]
    x = time_axis(end, log.time_unit)
    drawn = figure(traces, x, y, barmode="overlay")
    spent = [
        f"{spoken(trace['x'].sum())} {trace['name'].replace('state', 'in state')}"
        for trace in traces
        if trace["type"] == "bar"
    ]
    return stating(
        drawn,
        f"The histories of {counted(shown * count, 'component')}, up to "
        f"{with_unit(f't = {spoken(stop.max())}', log.time_unit)}.",
        f"They show {counted(moved.sum(), 'failure')} and "
        f"{counted(censored.sum(), 'censored stay')}.",
        f"Their time in all, by state: {listed(spent)}.",
    )


def estimate_figure(system: System, fits: Mapping[str, Fit], span: tuple[float, float]) -> Figure:
    """Each true rate beside its estimates. One that is not estimable gets a note, not a point."""
    truth = _true_rates(system)
    places = np.arange(len(truth))
    ends = [end for x in places.tolist() for end in (x - 0.38, x + 0.38, None)]
    heights = [end for rate in truth.values() for end in (rate, rate, None)]
    traces, notes = [line(np.array(ends), np.array(heights), "true", style.EXACT)], []
    for (label, fit), (colour, symbol, _), shift in zip(
        fits.items(), _FIT_LOOKS, (-0.15, 0.15), strict=False
    ):
        known = np.array([pair in fit[name].rates for name, pair in truth])
        keys = [key for key, is_known in zip(truth, known, strict=True) if is_known]
        rates = np.array([fit[name].rates[pair] for name, pair in keys])
        trace = markers(places[known] + shift, rates, label, colour, symbol)
        trace["hovertemplate"] = "%{y:.3g}"
        if any(part.intervals for part in fit.values()) and keys:
            lower, upper = np.array([fit[name].intervals[pair] for name, pair in keys]).T
            trace["error_y"] = {
                "array": upper - rates,
                "arrayminus": rates - lower,
                "color": colour,
            }
            trace["name"] += f", {100 * fit.confidence:g}% interval"
        traces.append(trace)
        note = {"text": f"{plot_text(label)}: not estimable", "textangle": -90, "showarrow": False}
        note |= {
            "yref": "paper",
            "y": 0,
            "yanchor": "bottom",
            "font": {"color": colour, "size": 11},
        }
        notes += [note | {"x": x + shift} for x in places[~known].tolist()]
    labels = [f"{rate_symbol(pair)}<br>{plot_text(name)}" for name, pair in truth]
    x = axis("", (-0.6, len(truth) - 0.4), tickvals=places, ticktext=labels, showgrid=False)
    drawn = figure(traces, x, _rate_axis("Rate (per unit of time)", span), annotations=notes)
    verdicts = [_verdict(label, fit, truth) for label, fit in fits.items()]
    return stating(drawn, f"{counted(len(truth), 'true rate')} beside their estimates.", *verdicts)


def _verdict(label: str, fit: Fit, truth: Mapping[tuple[str, Transition], float]) -> str:
    """How near one fit comes to the true rates."""
    found = {key: fit[key[0]].rates[key[1]] for key in truth if key[1] in fit[key[0]].rates}
    words = [f"{len(truth) - len(found)} not estimable"] * (len(found) < len(truth))
    if found:
        name, pair = worst = max(found, key=lambda key: abs(found[key] / truth[key] - 1))
        words.append(
            f"the furthest off is {rate_symbol(pair)} of {name}, at {spoken(found[worst])} for a "
            f"true {spoken(truth[worst])}"
        )
    ends = {key: fit[key[0]].intervals.get(key[1]) for key in found}
    if holds := [span[0] <= truth[key] <= span[1] for key, span in ends.items() if span]:
        words.append(f"{sum(holds)} of {len(holds)} intervals hold the true rate")
    return f"{label}: {'; '.join(words)}."


def repeats_figure(fits: Sequence[ComponentFit], true: float) -> Figure:
    """The failure rate's interval from each of several logs, against the true rate."""
    rates = np.array([fit.rates.get((1, 0), np.nan) for fit in fits])
    lower, upper = np.array([fit.intervals[1, 0] for fit in fits]).T
    span = true / 12, max(12 * true, 1.2 * upper.max())
    places, holds = np.arange(1, len(fits) + 1), (lower <= true) & (true <= upper)
    traces = [line([0, len(fits) + 1], [true, true], "true λ", style.EXACT)]
    for mine, name, colour, symbol in [
        (holds, "interval holds it", style.SAMPLED, "circle"),
        (~holds, "misses it", style.INK, "x"),
    ]:
        gaps = np.full(mine.sum(), np.nan)
        ends = np.column_stack([np.maximum(lower[mine], span[0] / 2), upper[mine], gaps])
        traces.append(line(np.repeat(places[mine], 3), ends.ravel(), name, colour))
        dots = markers(places[mine], rates[mine], "estimate", colour, symbol)
        traces.append(dots | {"showlegend": symbol == "circle"})
    x = axis("Log number", (0.3, len(fits) + 0.7), showgrid=False)
    drawn = figure(traces, x, _rate_axis(f"Failure rate (per {fits[0].time_unit})", span))
    found = rates[~np.isnan(rates)]
    return stating(
        drawn,
        f"The failure rate's interval from each of {counted(len(fits), 'log')}.",
        f"{holds.sum()} hold the true rate of {spoken(true)}.",
        f"It is missed by {listed(f'log {place}' for place in places[~holds])}.",
        f"The estimates run from {spoken(found.min())} to {spoken(found.max())}."
        if len(found)
        else "",
    )


def implied_figure(times: Array, true: Array, implied: Mapping[str, tuple[Array, Array]]) -> Figure:
    """The true reliability, and each fit's: a curve, or a range if some rate is not estimable."""
    traces = [line(times, true, "true", style.EXACT)]
    for (label, (low, high)), (colour, _, dash) in zip(implied.items(), _FIT_LOOKS, strict=False):
        if np.array_equal(low, high):
            traces.append(line(times, low, label, colour, dash))
        else:
            trace = band(times, low, high, f"{label}: a range, as a rate is not estimable", colour)
            traces.append(trace | {"line": {"color": colour, "dash": dash, "width": 2}})
    return figure(traces, time_axis(times[-1]), axis("Reliability R(t)", (0, 1.02)))


def count_table(system: System, fit: Fit) -> Table:
    """For each rate the count, the time at risk, and their quotient."""
    rows: list[list[Cell]] = []
    for (name, pair), true in _true_rates(system).items():
        part = fit[name]
        ends = [short_number(end, 3) for end in part.intervals.get(pair, ())]
        counted = part.counts.get(pair, 0), part.exposure.get(pair[0], 0.0)
        estimate = part.rates.get(pair, "not estimable")
        rows.append([f"{name} {rate_symbol(pair)}", *counted, estimate, " to ".join(ends), true])
    interval = f"{100 * fit.confidence:g}% interval"
    header = ["rate", "steps n", "time at risk T", "n / T", interval, "true"]
    return Table(header, rows, digits=3)


def _rate_axis(title: str, span: tuple[float, float]) -> style.Properties:
    digits = (1, 2, 5) if span[1] < 1e4 * span[0] else (1,)
    ticks = [digit * 10.0**power for power in range(-9, 10) for digit in digits]
    return axis(title, span, log=True, tickvals=ticks, ticktext=[*map(short_number, ticks)])


def _true_rates(system: System) -> dict[tuple[str, Transition], float]:
    return {
        (part.name, pair): part.rates[pair]
        for part in system.components
        for pair in sorted(part.rates, key=reading_order)
    }
