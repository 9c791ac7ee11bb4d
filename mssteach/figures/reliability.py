"""Availability beside reliability, and the frequency of failure."""

from mssteach.figures.style import EXACT, RIVAL, Figure, axis, figure, line, round_up, time_axis
from mssteach.model.checks import Array


def reliability_figure(
    times: Array, availability: Array, reliability: Array, time_unit: str
) -> Figure:
    traces = [
        line(times, availability, "A(t, w): up at time t", EXACT),
        line(times, reliability, "R(t, w): up all the way to t", RIVAL, "dash"),
    ]
    return figure(traces, time_axis(times[-1], time_unit), axis("Probability", (0, 1.02)))


def frequency_figure(times: Array, frequency: Array, time_unit: str) -> Figure:
    title = f"System failures per {time_unit or 'unit of time'}, f(t)"
    height = axis(title, (0, round_up(1.05 * frequency.max())))
    return figure([line(times, frequency, "f(t)", EXACT)], time_axis(times[-1], time_unit), height)
