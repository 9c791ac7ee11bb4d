"""How the number of equations, and the time to solve them, grow with the number of units."""

from collections.abc import Sequence
from dataclasses import dataclass

from mssteach.figures.style import BLUE, RED, Figure, Properties, axis, figure, line, markers
from mssteach.figures.text import duration_text, short_number, superscript

_SECONDS = {"ms": 1e-3, "s": 1, "min": 60, "hour": 3600, "day": 86_400, "year": 31_557_600}


@dataclass(frozen=True)
class Growth:
    """Each list starts at one unit. The estimates follow on from the direct method's times."""

    direct_equations: Sequence[int]
    combined_equations: Sequence[int]
    direct_seconds: Sequence[float]
    combined_seconds: Sequence[float]
    estimates: Sequence[float]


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


def growth_figure(growth: Growth, units: str, most_units: int, most_equations: int) -> Figure:
    """Equations on the left and time on the right, both on log axes that stay put."""

    def counted(values: Sequence[float], first: int = 1) -> tuple[list[int], list[float]]:
        return list(range(first, first + len(values))), [float(value) for value in values]

    right: Properties = {"xaxis": "x2", "yaxis": "y2"}
    beyond = len(growth.direct_seconds) + 1
    traces = []
    for name, colour, symbol, equations, seconds in [
        ("direct", RED, "circle", growth.direct_equations, growth.direct_seconds),
        ("combined", BLUE, "square", growth.combined_equations, growth.combined_seconds),
    ]:
        look: Properties = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 9}}
        hidden: Properties = {"showlegend": False, "legendgroup": name}
        traces.append(line(*counted(equations), name, colour, legendgroup=name, **look))
        traces.append(line(*counted(seconds), f"{name}, seconds", colour, **look | right | hidden))
    traces.append(markers(*counted(growth.estimates, beyond), "direct, estimated", RED, **right))
    span, powers = (0.3, most_units + 0.7), range(0, len(str(most_equations)) + 1, 3)
    counts: Properties = {
        "tickvals": [10.0**power for power in powers],
        "ticktext": [f"10{superscript(power)}" if power else "1" for power in powers],
    }
    times: Properties = {
        "tickvals": list(_SECONDS.values()),
        "ticktext": [f"1 {name}" for name in _SECONDS],
    }
    return figure(
        traces,
        axis(units, span, domain=[0, 0.47], dtick=2),
        axis("Equations", (1, 4.0 * most_equations), log=True, **counts),
        xaxis2=axis(units, span, domain=[0.53, 1], anchor="y2", dtick=2),
        yaxis2=axis("Time to solve", (1e-4, 3e8), log=True, anchor="x2", side="right", **times),
    )
