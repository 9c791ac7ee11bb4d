"""A station as it gains units: which block holds it back, and what it costs to solve."""

from collections.abc import Mapping

import numpy as np

from mssteach.figures import style
from mssteach.figures.speech.sentence import stating
from mssteach.figures.speech.words import listed, spoken
from mssteach.figures.style import Figure, Properties, Trace, axis, figure, line, markers
from mssteach.figures.text import duration_text, short_number, superscript, with_unit
from mssteach.structures.ugf import UGF

_SECONDS = {"ms": 1e-3, "s": 1, "min": 60, "hour": 3600, "day": 86_400, "year": 31_557_600}
_SYMBOLS = {"direct": "circle", "combined": "square"}
ByUnits = Mapping[int, float]  # A value for each number of units.


def long_duration_text(seconds: float) -> str:
    """A time in the largest unit that fits.

    >>> [long_duration_text(seconds) for seconds in (1.5, 400, 200_000)]
    ['1.5 s', '6.7 min', '2.3 days']
    """
    if seconds < 60:
        return duration_text(seconds)
    unit = [name for name, size in _SECONDS.items() if size <= seconds][-1]
    amount = short_number(seconds / _SECONDS[unit], 2)
    return f"{amount} {unit}{'s' if unit != 'min' and amount != '1' else ''}"


def memory_text(numbers: int) -> str:
    """The room for so many numbers, of eight bytes each.

    >>> memory_text(22), memory_text(2304), memory_text(4**16 * 9)
    ('176 bytes', '18.4 kB', '309 GB')
    """
    power = min((len(str(8 * numbers)) - 1) // 3, 4)
    unit = ("bytes", "kB", "MB", "GB", "TB")[power]
    return f"{short_number(8 * numbers / 1000**power, 3)} {unit}"


def bottleneck_figure(whole: UGF, blocks: Mapping[str, UGF], demand: float, end: float) -> Figure:
    """The unavailability of a station and of its blocks, for each demand up to `end`."""

    def stairs(name: str, ugf: UGF, colour: str, dash: str, width: int) -> Trace:
        look = {"color": colour, "dash": dash, "width": width, "shape": "hv"}
        levels = [*ugf.levels, max(end, ugf.levels[-1])]
        return line(levels, [*np.cumsum(ugf.probabilities), 1], name, line=look)

    traces = [stairs("station", whole, style.faint(style.EXACT, 0.25), "solid", 9)]
    looks = (style.INK, "dot"), (style.EXACT, "solid")
    for (name, ugf), (colour, dash) in zip(blocks.items(), looks, strict=True):
        traces.append(stairs(name, ugf, colour, dash, 2))
    here = [ugf.unavailability(demand) for ugf in blocks.values()]
    traces.append(markers([demand] * 2, here, "at w", style.INK, showlegend=False))
    drawn = figure(
        traces,
        axis(with_unit("Demand w", whole.unit), (0, end)),
        axis("Unavailability 1 − A(t, w)", (1e-8, 2), log=True, dtick=2),
        shapes=[style.vertical_line(demand, "w")],
        legend={"orientation": "h", "x": 0, "y": 1.07, "yanchor": "bottom"},
    )
    parts = (f"the {name} {spoken(risk)}" for name, risk in zip(blocks, here, strict=True))
    worst = max(zip(here, blocks, strict=True))[1]
    return stating(
        drawn,
        f"Unavailability rises in steps with the {with_unit('demand', whole.unit)}.",
        f"At w = {spoken(demand)} the station has {spoken(float(whole.unavailability(demand)))}, "
        f"with {listed(parts)}.",
        f"So the {worst} hold it back most." * bool(max(here) > min(here)),
    )


def equations_figure(equations: Mapping[str, ByUnits], most_units: int, most: int) -> Figure:
    """Each method's equations, on a log axis that stays put."""
    powers = range(0, len(str(most)) + 1, 3)
    ticks: Properties = {
        "tickvals": [10.0**power for power in powers],
        "ticktext": [f"10{superscript(power)}" if power else "1" for power in powers],
    }
    y = axis("Equations", (1, 4.0 * most), log=True, **ticks)
    return figure(_methods(equations), _feeders(most_units), y)


def seconds_figure(seconds: Mapping[str, ByUnits], estimates: ByUnits, most_units: int) -> Figure:
    """Each method's measured time, and the direct method's estimates beyond."""
    guessed = markers(list(estimates), list(estimates.values()), "direct, estimated", style.CHECK)
    ticks: Properties = {
        "tickvals": list(_SECONDS.values()),
        "ticktext": [f"1 {name}" for name in _SECONDS],
    }
    y = axis("Time to solve, on this machine", (1e-4, 3e8), log=True, **ticks)
    drawn = figure([*_methods(seconds), guessed], _feeders(most_units), y)
    words = ["Time to solve against the number of feeders."]
    for name, points in {**seconds, "direct, estimated": estimates}.items():
        ends = sorted({min(points), max(points)}) if points else []
        times = [f"{spoken(points[count], 2)} seconds for {count}" for count in ends]
        words.append(f"{name}: {listed(times) if times else 'not timed yet'}.")
    return stating(drawn, *words)


def _methods(values: Mapping[str, ByUnits]) -> list[Trace]:
    return [
        line(list(points), list(points.values()), method, style.METHOD_COLOURS[method])
        | {"mode": "lines+markers", "marker": {"symbol": _SYMBOLS[method], "size": 9}}
        for method, points in values.items()
    ]


def _feeders(most: int) -> Properties:
    return axis("Feeders", (0.3, most + 0.7), dtick=1)
