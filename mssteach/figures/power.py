"""A fleet of generators against a year of load."""

import numpy as np

from mssteach.analysis.importance import Importance
from mssteach.figures.importance import ranked_bars, ranked_groups
from mssteach.figures.style import (
    EXACT,
    INK,
    PASSIVE,
    SHORT,
    SHORT_HATCH,
    Figure,
    axis,
    bars,
    figure,
    line,
    markers,
    round_up,
)
from mssteach.model.checks import Array
from mssteach.model.demand import Demand
from mssteach.structures.ugf import UGF

HOURS_A_WEEK = 168
CRITERION = 0.1  # Days a year: "one day in ten years".
_POWER_SPAN = (500, 3700)


def overlap_figure(capacity: UGF, hours: Demand) -> Figure:
    """Load is lost where the tail of the load reaches into the tail of the capacity."""
    power = np.linspace(*_POWER_SPAN, 321)
    below = np.append(0, capacity.probabilities.cumsum())[np.searchsorted(capacity.levels, power)]
    above = 1 - np.searchsorted(np.sort(hours.levels), power, side="right") / len(hours.levels)
    traces = [
        line(power, _for_log(above), "share of hours with a load above w", INK, "dash"),
        line(power, _for_log(below), "1 − A(w): capacity below w", EXACT),
    ]
    chance = axis("Probability", (1e-6, 1.5), log=True, dtick=1)
    return figure(traces, axis("Power w (MW)", _POWER_SPAN), chance)


def weekly_figure(capacity: UGF, hours: Demand) -> Figure:
    """Each week's peak load above its share of the expected hours of lost load."""
    loads = hours.levels.reshape(-1, HOURS_A_WEEK)
    weeks = np.arange(1, len(loads) + 1)
    risks = np.array([capacity.loss_of_load_expectation(Demand(week)) for week in loads])
    traces = [
        line(weeks, loads.max(axis=1), "weekly peak", INK, "dash", yaxis="y2"),
        line([0, 53], [capacity.levels[-1]] * 2, "installed", PASSIVE, "dot", yaxis="y2"),
        bars(weeks, risks, "loss of load", SHORT, SHORT_HATCH),
    ]
    risk = axis("LOLE (hours)", (0, round_up(risks.max())), domain=[0, 0.56])
    load = axis("Load (MW)", (1000, _POWER_SPAN[1]), domain=[0.62, 1])
    return figure(traces, axis("Week", (0, 53)), risk, yaxis2=load)


def peak_figure(capacity: UGF, days: Demand, peaks: Array) -> Figure:
    """The risk if the whole curve of daily peaks is scaled to each of these annual peaks."""
    peak = float(days.levels.max())
    risks = [capacity.loss_of_load_expectation(Demand(days.levels * (x / peak))) for x in peaks]
    now = _for_log(np.array([capacity.loss_of_load_expectation(days)]))
    traces = [
        line(peaks, _for_log(np.array(risks)), "LOLE", EXACT),
        line(peaks[[0, -1]], [CRITERION] * 2, "one day in ten years", PASSIVE, "dash"),
        markers([peak], now, "this peak", INK, "diamond", cliponaxis=False),
    ]
    risk = axis("LOLE (days a year)", (1e-4, 600), log=True, dtick=1)
    return figure(traces, axis("Annual peak load (MW)", (peaks[0] - 20, peaks[-1] + 20)), risk)


def units_figure(result: Importance, hours: Demand) -> Figure:
    """Each unit's improvement potential, as hours of lost load."""
    ranked = ranked_groups(result, "improvement_potential")
    rows = [(label, gain * hours.duration, "hours saved") for label, gain, _ in ranked]
    return ranked_bars(rows, "Hours a year saved if it were perfect", ["hours saved"])


def _for_log(values: Array) -> Array:
    """Zero has no place on a log axis, so it is drawn far below the frame."""
    return np.maximum(values, 1e-12)
