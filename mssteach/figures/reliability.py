"""Availability beside reliability, and the frequency of failure."""

import numpy as np

from mssteach.figures.style import (
    EXACT,
    RIVAL,
    SAMPLED,
    Figure,
    axis,
    figure,
    line,
    round_up,
    time_axis,
)
from mssteach.model.checks import Array


def reliability_figure(
    times: Array, availability: Array, reliability: Array, time_unit: str, runs: int | None = None
) -> Figure:
    """`runs` is their number, if the reliability is a share of simulated runs."""
    name = "R(t, w): up all the way to t" + (f", in {runs:,} simulated runs" if runs else "")
    traces = [
        line(times, availability, "A(t, w): up at time t", EXACT),
        line(times, reliability, name, SAMPLED if runs else RIVAL, "dash"),
    ]
    return figure(traces, time_axis(times[-1], time_unit), axis("Probability", (0, 1.02)))


def frequency_figure(times: Array, frequency: Array, time_unit: str) -> Figure:
    title = f"System failures per {time_unit or 'unit of time'}, f(t)"
    # A hazard that is infinite at age 0 would flatten all the rest.
    shown = frequency if np.isfinite(frequency).all() else frequency[times > times[-1] / 100]
    height = axis(title, (0, round_up(1.05 * shown[np.isfinite(shown)].max(initial=0))))
    return figure([line(times, frequency, "f(t)", EXACT)], time_axis(times[-1], time_unit), height)
