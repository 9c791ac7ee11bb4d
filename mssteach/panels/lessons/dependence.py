"""Redundant pumps and tested valves, each beside the answer that independence would give."""

from dataclasses import replace
from functools import partial

from mssteach.analysis.redundancy import Pumps, Valves, mean_pfd, risk, sawtooth
from mssteach.figures.redundancy import INDEPENDENT, floor_figure, ratio_figure, sawtooth_figure
from mssteach.figures.style import Figure
from mssteach.figures.text import short_number
from mssteach.model.checks import ModelError, quoted
from mssteach.panels.controls import Slider, checkbox, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot, readout

_COUNTS = range(1, 5)
_YEARS = 4
_COMMON = "common cause"
_TITLES = {"stops": "Stops a year", "unavailability": "Unavailability"}


def dependence_panel(units: str = "pumps") -> Panel:
    """Like units, of which one is enough.

    "pumps" are repaired, and have spares, shared crews or a common cause. "valves" fail unseen
    until they are tested.
    """
    if not isinstance(units, str) or units not in ("pumps", "valves"):
        raise ModelError(
            f'dependence_panel: {quoted(units)} will not do. Give "pumps" or "valves".'
        )
    return _pumps_panel() if units == "pumps" else _valves_panel()


def _pumps_panel() -> Panel:
    count = Slider("Pumps", 2, 2, _COUNTS[-1], whole=True)
    failure, repair = Slider("λ", 1, 0.1, 10, log=True), Slider("μ", 100, 10, 1000, log=True)
    switch = Slider("Switch works", 1, 0.8, 1, step=0.005)
    crews, beta = Slider("Crews", 1, 1, _COUNTS[-1], whole=True), _beta_slider(0.1)
    one_crew = checkbox("One crew as well")

    def compute(panel: Panel) -> dict[str, Pumps]:
        for slider in (switch, crews):
            slider.enable(panel.tab.value == "Side by side")
        pumps = Pumps(count.value, failure.value, repair.value)
        return {
            INDEPENDENT: pumps,
            "cold spares": replace(pumps, switch=switch.value),
            "shared crews": replace(pumps, crews=crews.value),
            _COMMON: replace(pumps, beta=beta.value, crews=1 if one_crew.value else None),
        }

    def side_by_side(index: str, designs: dict[str, Pumps]) -> Figure:
        values = {name: getattr(risk(pumps), index) for name, pumps in designs.items()}
        return ratio_figure(values, _TITLES[index])

    def more_pumps(index: str, designs: dict[str, Pumps]) -> Figure:
        coupled, independent = (
            [getattr(risk(replace(designs[name], count=n)), index) for n in _COUNTS]
            for name in (_COMMON, INDEPENDENT)
        )
        picture = floor_figure(coupled, independent, beta.value, "pumps", _TITLES[index])
        picture["layout"]["showlegend"] = index == "stops"  # One serves both plots.
        return picture

    def numbers(designs: dict[str, Pumps]) -> list[tuple[str, str]]:
        alone, common = (
            short_number(1 / risk(designs[n]).stops, 3) for n in (INDEPENDENT, _COMMON)
        )
        return [
            (f"{count.value} independent pumps stop every", f"{alone} years"),
            ("with the common cause, every", f"{common} years"),
        ]

    return Panel(
        "Pumps that depend on each other",
        controls=[
            *(count, heading("Each pump", "per year"), failure, repair),
            *(heading("Cold spares"), switch, heading("Shared crews"), crews),
            *(heading("Common cause"), beta, one_crew),
        ],
        compute=compute,
        tabs={
            tab: [Plot(partial(draw, index), 0.5) for index in _TITLES]
            for tab, draw in [("Side by side", side_by_side), ("More pumps", more_pumps)]
        },
        headline=lambda designs: readout(*numbers(designs)),
        summary=lambda designs: ", ".join(map(" ".join, numbers(designs))),
    )


def _valves_panel() -> Panel:
    count = Slider("Valves", 1, 1, _COUNTS[-1], whole=True)
    failure, beta = Slider("λ", 0.02, 0.002, 2, log=True), _beta_slider(0)
    every = Slider("Interval T (years)", 1, 0.1, 2, step=0.05, name="Interval T")
    offset = Slider("Offset (share of T)", 0, 0, 1, step=0.01, name="Offset")

    def compute(_: Panel) -> Valves:
        return Valves(count.value, failure.value, every.value, offset.value, beta.value)

    def product(valves: Valves) -> float:
        return mean_pfd(Valves(1, valves.failure, valves.every)) ** valves.count

    def teeth(valves: Valves) -> Figure:
        same_day = sawtooth(replace(valves, offset=0), _YEARS) if valves.firsts().any() else None
        naive = product(valves) if valves.count > 1 else None
        return sawtooth_figure(sawtooth(valves, _YEARS), mean_pfd(valves), naive, same_day)

    def more_valves(valves: Valves) -> Figure:
        coupled, independent = (
            [mean_pfd(replace(valves, count=n, beta=share)) for n in _COUNTS]
            for share in (valves.beta, 0)
        )
        return floor_figure(coupled, independent, valves.beta, "valves", "PFDavg")

    def numbers(valves: Valves) -> list[tuple[str, str]]:
        found = [
            ("PFDavg =", short_number(mean_pfd(valves), 3)),
            ("product of the means", short_number(product(valves), 3)),
        ]
        return found[: valves.count]

    return Panel(
        "Valves that fail unseen",
        controls=[
            *(count, heading("Each valve", "per year"), failure),
            *(heading("Proof tests"), every, offset, heading("Common cause"), beta),
        ],
        compute=compute,
        tabs={"Sawtooth": [Plot(teeth)], "More valves": [Plot(more_valves)]},
        headline=lambda valves: readout(*numbers(valves)),
        summary=lambda valves: ", ".join(map(" ".join, numbers(valves))),
    )


def _beta_slider(value: float) -> Slider:
    return Slider("β", value, 0, 0.3, step=0.005)
