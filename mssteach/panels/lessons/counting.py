"""One group of Guilani, Sharifi, Niaki and Zaretalab's three-state components, as a chain."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mssteach.figures import counting
from mssteach.figures.style import Figure
from mssteach.figures.text import rate_symbol, short_number
from mssteach.model.checks import count_text, number, whole_number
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
    demand: int
    result: UGF


def counting_panel(
    n: int = 3,
    rates: Sequence[float] = guilani.TABLE_2[0],
    t: float = guilani.MISSION_TIME,
    *,
    demand: int = 1,
) -> Panel:
    """The chain of counts of n members with the levels 0, 1 and 2 and the rates (λ₂₁, λ₂₀, λ₁₀)."""
    given = guilani.component(rates).rates
    size = Slider("n", whole_number(n, "n", 1, LARGEST_GROUP), 1, LARGEST_GROUP, whole=True)
    time = Slider("t", number(t, "The mission time"), 0, 600, step=5, stretch=True)
    demand = whole_number(demand, "The demand", 1, 2 * LARGEST_GROUP)
    asked = Slider("w", demand, 1, 2 * LARGEST_GROUP, whole=True)
    sliders = [rate_slider(rate_symbol(s), given[s], typical=0.005) for s in guilani.SYMBOLS]
    for slider, symbol in zip(sliders, guilani.SYMBOLS.values(), strict=True):
        slider.other_name = symbol
    counts = [state_counts(guilani.system([members])) for members in range(1, LARGEST_GROUP + 1)]

    def compute(_: Panel) -> _Group:
        rates = [slider.value for slider in sliders]
        result = solve(guilani.system([size.value], [rates]), time.value, method="lumped")
        return _Group(size.value, rates, time.value, asked.value, result)

    def symbols(group: _Group) -> counting.Symbols:
        return counting.course_symbols(guilani.symbolic_rates(group.n))

    def diagram(group: _Group) -> str:
        probabilities = guilani.state_probabilities(group.n, group.rates, group.t)
        return counting.count_diagram(probabilities, symbols(group), group.demand)

    def curves(group: _Group) -> Figure:
        times = np.linspace(0, time.high, 121)
        systems = {n: guilani.system([n], [group.rates]) for n in (group.n, group.n - 1) if n}
        lasting = {
            n: np.asarray(solve(system, times, method="lumped").availability(group.demand))
            for n, system in systems.items()
        }
        return counting.reliability_figure(times, lasting, group.t)

    return Panel(
        "Counting states",
        controls=[
            heading("Units in the group"),
            size,
            heading("Demand", "a unit gives 2, 1 or 0"),
            asked,
            heading("Mission time", "hours"),
            time,
            heading("Failure rates", "per hour"),
            *sliders,
        ],
        compute=compute,
        tabs={
            "Diagram": [Picture(diagram)],
            "Reliability": [Plot(curves)],
            "Number of states": [Plot(lambda group: counting.growth_figure(counts, group.n))],
            "Matrix": [Text(lambda group: counting.rate_table(symbols(group)).html())],
        },
        headline=lambda group: (
            readout(
                (
                    f"R({group.t:g}, {group.demand}) =",
                    f"{group.result.availability(group.demand):.4f}",
                ),
                ("1 − R =", short_number(group.result.unavailability(group.demand), 3)),
            )
            + readout(
                ("Lumped:", f"{counts[group.n - 1].lumped[0]} states"),
                ("Direct:", f"{count_text(counts[group.n - 1].direct)} states"),
            )
        ),
        summary=lambda group: (
            f"Group of {group.n}: {counts[group.n - 1].lumped[0]} states, "
            f"R({group.t:g}, {group.demand}) = {group.result.availability(group.demand):.6f}, "
            f"E = {group.result.expected_performance():.4f}"
        ),
    )
