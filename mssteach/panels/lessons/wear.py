"""Pumps that age: three makers' lives, the bathtub curve, and the years of failure and repair."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from mssteach.analysis.average import average_unavailability
from mssteach.analysis.reliability import mean_time_to_failure
from mssteach.analysis.wear import chance_to_last
from mssteach.chains.simulation import simulate
from mssteach.figures.style import Figure
from mssteach.figures.wear import (
    PUMPS,
    bathtub_figure,
    hazards_figure,
    histories_figure,
    lives_figure,
    repairs_figure,
)
from mssteach.model.blocks import series
from mssteach.model.checks import Array, ModelError, quoted
from mssteach.model.component import Component
from mssteach.model.lifetimes import Ageing, Lifetime, Weibull
from mssteach.model.log import Log
from mssteach.panels.controls import Slider, choice, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot, readout
from mssteach.solver.methods import solve

MEAN_LIFE = 2
MOST_YEARS = 20

_Lives = dict[str, Lifetime]
_Row = list[tuple[str, str]]


class _Service(NamedTuple):
    pumps: dict[str, Component]
    times: Array
    down: dict[str, Array]
    steady: float
    days_down: dict[int, dict[str, float]]  # In the first year and the last.


def wear_panel(view: str = "lives") -> Panel:
    """Pumps whose hazard rate changes with age. `view` is "lives", "bathtub" or "repairs"."""
    views = {"lives": _lives_panel, "bathtub": _bathtub_panel, "repairs": _repairs_panel}
    if not isinstance(view, str) or view not in views:
        raise ModelError(f"The view is {quoted(view)}. Give 'lives', 'bathtub' or 'repairs'.")
    return views[view]()


def _lives_panel() -> Panel:
    age, more = Slider("Age now", 0, 0, 4, step=0.1), Slider("Must last", 1, 0.1, 6, step=0.1)
    shapes, makers = _makers()

    def chances(lives: _Lives) -> _Row:
        found = {
            name: chance_to_last([life], age.value, more.value) for name, life in lives.items()
        }
        title = f"Share that lasts from age {age.value:g} to {age.value + more.value:.3g}"
        return _row(title, found, "{:.1%}")

    def means(lives: _Lives) -> _Row:
        return _row("Mean life from new", {n: life.mean for n, life in lives.items()}, "{:g} years")

    return Panel(
        "One mean, three shapes",
        controls=[heading("The job", "in years"), age, more, *shapes],
        compute=lambda _: makers(),
        tabs={
            "Lives": [Plot(lambda lives: lives_figure(lives, age.value, more.value))],
            "Hazard": [Plot(hazards_figure)],
        },
        headline=lambda lives: readout(*means(lives)) + readout(*chances(lives)),
        summary=lambda lives: _text(chances(lives)),
    )


def _bathtub_panel() -> Panel:
    age = Slider("Age now", 0, 0, 8, step=0.1)
    causes = {
        "early faults": (Slider("Early faults", 25, 5, 500, log=True), 0.5),
        "accidents": (Slider("Accidents", 20, 2, 200, log=True), 1),
        "wear": (Slider("Wear-out", 8, 4, 16, step=0.1), 5),
    }

    def risk(lives: _Lives) -> _Row:
        failing = 1 - chance_to_last(lives.values(), age.value, 1)
        return [(f"Of pumps aged {age.value:g}, the share that fails in a year:", f"{failing:.1%}")]

    def mean(lives: _Lives) -> _Row:
        return [("Mean life from new:", f"{_mean_life(*lives.values()):.1f} years")]

    return Panel(
        "The bathtub curve",
        controls=[
            heading("The pump", "in years"),
            age,
            heading("Scale of each cause", "in years"),
            *(scale for scale, _ in causes.values()),
        ],
        compute=lambda _: {name: Weibull(x.value, shape) for name, (x, shape) in causes.items()},
        tabs={"Hazard": [Plot(lambda lives: bathtub_figure(lives, age.value))]},
        headline=lambda lives: readout(*mean(lives)) + readout(*risk(lives)),
        summary=lambda lives: _text(risk(lives)),
    )


@lru_cache(maxsize=1)  # The slider of the age leaves it as it is.
def _mean_life(*causes: Lifetime) -> float:
    parts = [Component(f"cause {place}", failure=life) for place, life in enumerate(causes)]
    return mean_time_to_failure(series(parts), 1)


def _repairs_panel() -> Panel:
    years = Slider("Years shown", 1, 1, MOST_YEARS, whole=True)
    is_minimal = choice("Leaves it", [("as good as new", False), ("as bad as old", True)])
    mttr = Slider("MTTR", 0.1, 0.05, 0.5, step=0.01)
    shapes, makers = _makers()

    def compute(panel: Panel) -> _Service:
        lives = {n: Ageing(life) if is_minimal.value else life for n, life in makers().items()}
        work = partial(_in_service, lives, mttr.value, years.value)
        return panel.result("Solving", (*lives.values(), mttr.value, years.value), work)

    def histories(service: _Service) -> Figure:
        return histories_figure(_log(service.pumps["Z"]), service.times[-1])

    def rows(service: _Service) -> list[_Row]:
        days = service.days_down.items()
        return [_row(f"Mean days down in year {year}", down, "{:.1f}") for year, down in days]

    return Panel(
        "Failing and being repaired",
        controls=[years, heading("A repair", "MTTR in years"), is_minimal, mttr, *shapes],
        compute=compute,
        tabs={
            "Over time": [Plot(lambda one: repairs_figure(one.times, one.down, one.steady))],
            f"{PUMPS} pumps of Z": [Plot(histories, on_release=True)],
        },
        headline=lambda service: "".join(readout(*row) for row in rows(service)),
        summary=lambda service: _text(rows(service)[-1]),
    )


def _makers() -> tuple[list[Slider], Callable[[], _Lives]]:
    """The controls of the makers' shapes, and what reads the lives from them."""
    early = Slider("Shape of X", 0.5, 0.4, 1, step=0.05)
    late = Slider("Shape of Z", 3, 1, 8, step=0.1)

    def lives() -> _Lives:
        shapes = {"X": early.value, "Y": 1, "Z": late.value}
        return {name: Weibull(1, shape).with_mean(MEAN_LIFE) for name, shape in shapes.items()}

    return [heading("The makers", "Y has the shape 1"), early, late], lives


def _in_service(lives: _Lives, mttr: float, years: int) -> _Service:
    pumps = {
        n: Component(n, failure=life, mttr=mttr, time_unit="year") for n, life in lives.items()
    }
    times = years * np.linspace(0, 1, 241) ** 1.5
    down = {name: np.asarray(solve(pump, times).unavailability()) for name, pump in pumps.items()}
    days = {
        year: {n: 365 * average_unavailability(p, 1, (year - 1, year)) for n, p in pumps.items()}
        for year in (1, years)
    }
    return _Service(pumps, times, down, float(solve(pumps["Y"]).unavailability()), days)


@lru_cache(maxsize=1)
def _log(pump: Component) -> Log:
    """Always of all the years, so that a longer view only adds to a shorter one."""
    return simulate(pump, MOST_YEARS, runs=PUMPS, seed=0).log


def _row(title: str, values: dict[str, float], form: str) -> _Row:
    names = [f"{title}: {name}" if not place else name for place, name in enumerate(values)]
    return list(zip(names, map(form.format, values.values()), strict=True))


def _text(row: _Row) -> str:
    return ", ".join(map(" ".join, row))
