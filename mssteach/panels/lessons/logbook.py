"""Outage logs of pumps whose true failure rate is known: how near does each estimate come?"""

import statistics
from typing import NamedTuple

from mssteach.analysis.estimation.fits import ComponentFit
from mssteach.chains.simulation import simulate
from mssteach.figures.estimates import history_figure, repeats_figure
from mssteach.figures.text import short_number
from mssteach.model.checks import whole_number
from mssteach.model.component import Component
from mssteach.model.log import Log
from mssteach.panels.controls import Slider, button, heading
from mssteach.panels.frame import Panel
from mssteach.panels.lessons.recovery import separate_fits
from mssteach.panels.views import Plot, readout

LOGS = 20
REPAIR = 60
_FAILURE = 1, 0


class _Logs(NamedTuple):
    events: Log  # Of all the logs' pumps, the first log's first.
    fits: list[ComponentFit]


def logbook_panel(*, seed: int = 0) -> Panel:
    """Twenty simulated outage logs of one station, and the failure rate that each suggests."""
    seeds = [whole_number(seed, "The seed", 0)]
    pumps = Slider("Pumps", 3, 1, 12, whole=True)
    years = Slider("Years", 1, 0.25, 20, log=True)
    failure = Slider("λ", 3, 0.1, 10, log=True)

    def compute(_: Panel) -> _Logs:
        pump = Component("pump", [0, 1], failure.value, REPAIR, time_unit="year")
        events = simulate(pump, years.value, runs=LOGS * pumps.value, seed=seeds[0]).log
        return _Logs(events, separate_fits(events, LOGS))

    def first(logs: _Logs) -> list[tuple[str, str]]:
        fit = logs.fits[0]
        rate = fit.rates.get(_FAILURE)
        return [
            ("Simulated log 1: n =", str(fit.counts[_FAILURE])),
            ("T =", f"{short_number(fit.exposure[1], 3)} years"),
            ("estimate", "none" if rate is None else short_number(rate, 3)),
            ("interval", " to ".join(short_number(end, 2) for end in fit.intervals[_FAILURE])),
        ]

    def every(logs: _Logs) -> list[tuple[str, str]]:
        intervals = [fit.intervals[_FAILURE] for fit in logs.fits]
        held = sum(low <= failure.value <= high for low, high in intervals)
        width = statistics.mean(high - low for low, high in intervals) / failure.value
        return [
            ("Intervals that hold the true λ:", f"{held} of {LOGS}"),
            ("mean width", f"{width:.0%} of λ"),
        ]

    def use_seed(value: int) -> None:
        seeds[0] = value

    return Panel(
        "What a log can tell",
        controls=[
            heading("Each log covers"),
            pumps,
            years,
            heading("True rates", f"per year, μ = {REPAIR}"),
            failure,
        ],
        compute=compute,
        tabs={
            "Simulated log 1": [Plot(lambda logs: history_figure(logs.events, pumps.value))],
            f"{LOGS} logs": [Plot(lambda logs: repeats_figure(logs.fits, failure.value))],
        },
        headline=lambda logs: readout(*first(logs)) + readout(*every(logs)),
        summary=lambda logs: ", ".join(map(" ".join, first(logs))),
        actions=[button("Draw again", lambda: use_seed(seeds[0] + 1), "Simulate new logs")],
        on_reset=lambda: use_seed(seed),
    )
