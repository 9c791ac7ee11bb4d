"""One group of Guilani, Sharifi, Niaki and Zaretalab's three-state components, as a chain."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mssteach.figures.counting import count_diagram, growth_figure, rate_table, reliability_figure
from mssteach.figures.style import Figure
from mssteach.figures.text import short_number
from mssteach.model.checks import number, whole_number
from mssteach.panels.controls import Slider, heading, rate_slider
from mssteach.panels.frame import Panel
from mssteach.panels.views import Picture, Plot, Text, readout
from mssteach.papers import guilani
from mssteach.solver.methods import solve, state_counts
from mssteach.structures.ugf import UGF

LARGEST_GROUP = 20


class _Group(NamedTuple):
    n: int
    rates: list[float]
    t: float
    result: UGF


def counting_panel(
    n: int = 3, rates: Sequence[float] = guilani.TABLE_2[0], t: float = guilani.MISSION_TIME
) -> Panel:
    """Sliders for (λ₁, λ₂, λ₃), the group's size and the mission time, against its (w, m) chain."""
    given = guilani.component(rates).rates
    size = Slider("n", whole_number(n, "n", 1, LARGEST_GROUP), 1, LARGEST_GROUP, whole=True)
    time = Slider("t", number(t, "The mission time"), 0, 600, stretch=True)
    sliders = [
        rate_slider(symbol, given[step], typical=0.005) for step, symbol in guilani.SYMBOLS.items()
    ]
    counts = [state_counts(guilani.system([members])) for members in range(1, LARGEST_GROUP + 1)]

    def compute(_: Panel) -> _Group:
        rates = [slider.value for slider in sliders]
        result = solve(guilani.system([size.value], [rates]), time.value, method="lumped")
        return _Group(size.value, rates, time.value, result)

    def diagram(group: _Group) -> str:
        probabilities = guilani.state_probabilities(group.n, group.rates, group.t)
        return count_diagram(probabilities, guilani.symbolic_rates(group.n))

    def curves(group: _Group) -> Figure:
        times = np.linspace(0, time.high, 121)
        many, one = (
            solve(guilani.system([members], [group.rates]), times, method="lumped").availability()
            for members in (group.n, 1)
        )
        return reliability_figure(times, many, one, group.t)

    return Panel(
        "Counting states",
        controls=[
            heading("Components in the group"),
            size,
            heading("Mission time", "hours"),
            time,
            heading("Failure rates", "per hour"),
            *sliders,
        ],
        compute=compute,
        tabs={
            "Diagram": [Picture(diagram)],
            "Reliability": [Plot(curves)],
            "Number of states": [Plot(lambda group: growth_figure(counts, group.n))],
            "Matrix": [Text(lambda group: rate_table(guilani.symbolic_rates(group.n)).html())],
        },
        headline=lambda group: readout(
            (f"R({group.t:g}) =", f"{group.result.availability():.6f}"),
            ("1 − R =", short_number(group.result.unavailability(), 3)),
            ("States:", f"{counts[group.n - 1].lumped[0]:,}"),
            ("not", short_number(counts[group.n - 1].direct, 2)),
        ),
        summary=lambda group: (
            f"Group of {group.n}: {counts[group.n - 1].lumped[0]} states, "
            f"R({group.t:g}) = {group.result.availability():.6f}, "
            f"E = {group.result.expected_performance():.4f}"
        ),
    )
