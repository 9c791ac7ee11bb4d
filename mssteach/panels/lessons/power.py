"""The IEEE Reliability Test System, with its peak load and outage rates on sliders."""

from typing import NamedTuple

import numpy as np

from mssteach.analysis.importance import importance
from mssteach.figures.power import overlap_figure, peak_figure, units_figure, weekly_figure
from mssteach.figures.style import Figure
from mssteach.figures.text import short_number
from mssteach.model.blocks import Block
from mssteach.model.demand import Demand
from mssteach.panels.controls import Slider, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot, readout
from mssteach.papers import ieee_rts
from mssteach.solver.methods import solve
from mssteach.structures.ugf import UGF

_PEAKS = np.linspace(2000, 3600, 41)


class _Year(NamedTuple):
    units: Block
    capacity: UGF
    days: Demand
    hours: Demand


def power_panel() -> Panel:
    """Loss of load over a year of 8,736 hours, for 32 generating units."""
    peak = Slider("Peak load (MW)", ieee_rts.PEAK_LOAD, *_PEAKS[[0, -1]].tolist(), step=10)
    factor = Slider("All outage rates ×", 1, 0, 4, step=0.05)
    rates = {
        size: Slider(f"U{size}", rate, 0, 0.2, step=0.005)
        for size, rate in ieee_rts.OUTAGE_RATES.items()
    }

    def compute(_: Panel) -> _Year:
        units = ieee_rts.generators({size: factor.value * x.value for size, x in rates.items()})
        loads = ieee_rts.daily_peaks(peak.value), ieee_rts.hourly_load(peak.value)
        return _Year(units, solve(units), *loads)

    def ranking(year: _Year) -> Figure:
        return units_figure(importance(year.units, year.hours), year.hours)

    def numbers(year: _Year) -> list[tuple[str, str]]:
        days, hours = map(year.capacity.loss_of_load_expectation, (year.days, year.hours))
        energy = year.capacity.expected_energy_not_supplied(year.hours)
        return [
            ("Each year: LOLE by daily peaks", f"{short_number(days)} days"),
            ("by hourly loads", f"{short_number(hours)} hours"),
            ("EENS", f"{short_number(energy)} MWh"),
        ]

    return Panel(
        "A power system of 32 units",
        controls=[peak, factor, heading("Forced outage rates"), *reversed(rates.values())],
        compute=compute,
        tabs={
            "Risk and peak": [Plot(lambda year: peak_figure(year.capacity, year.days, _PEAKS))],
            "Two tails": [Plot(lambda year: overlap_figure(year.capacity, year.hours))],
            "By week": [Plot(lambda year: weekly_figure(year.capacity, year.hours))],
            "Which unit?": [Plot(ranking, on_release=True)],
        },
        headline=lambda year: readout(*numbers(year)[:2]) + readout(*numbers(year)[2:]),
        summary=lambda year: ", ".join(map(" ".join, numbers(year))),
    )
