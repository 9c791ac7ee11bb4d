"""Up at a moment, or up all the way? Availability against reliability, with the frequency."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mssteach.analysis.average import average_availability, quickest_change, snapshot
from mssteach.analysis.comparison import plot_times, time_scale
from mssteach.analysis.frequency import failure_frequency, mean_down_time, mean_up_time
from mssteach.analysis.reliability import mean_time_to_failure, reliability
from mssteach.chains.simulation import simulate
from mssteach.figures.reliability import frequency_figure, reliability_figure
from mssteach.figures.style import Figure, round_up
from mssteach.figures.text import short_number, shorten, with_unit
from mssteach.model.blocks import System, checked_system, is_plain
from mssteach.model.checks import Array, InexactError, ModelError, TooLargeError, number
from mssteach.model.lifetimes import Fixed
from mssteach.model.symmetry import crews_needed
from mssteach.panels.any_system import demand_slider, factor_slider, solved
from mssteach.panels.controls import Slider, choice, heading
from mssteach.panels.dials import faster
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot, readout

CREWS_LISTED = 8
RUNS = 1_000
LONG_RUN = "in the long run "


class _Answers(NamedTuple):
    times: Array
    availability: Array
    reliability: Array
    frequency: Array
    is_simulated: bool  # The reliability, which may have no exact method.
    numbers: list[float | None]  # MTTF, and the long run's A(w), f, MUT and MDT, if they exist.


def reliability_panel(
    system: System, demand: float | None = None, horizon: float | None = None
) -> Panel:
    """A(t, w), R(t, w) and f(t) from time 0 to `horizon`, with the rates on sliders."""
    system = checked_system(system, "reliability_panel")
    if not is_plain(system):
        solved(system, 0)
    level, unit = demand_slider(system, demand), system.time_unit
    failures = [rate for part in system.components for (i, j), rate in part.transitions if j < i]
    typical = 30 / sum(failures) if any(failures) else min(10 * quickest_change(system), 1e6)
    if any(part.lifetimes or part.tests for part in system.components):
        typical = time_scale(system)
    end = round_up(typical) if horizon is None else number(horizon, "The horizon")
    if not 1e-100 <= end <= 1e100:
        raise ModelError(f"The horizon is {end:g}. Give a time above 0, like 1.")
    label = with_unit("Horizon", unit)
    until = Slider(label, end, end / 100, end * 100, log=True, name="Horizon")
    fail, repair, both = (factor_slider(f"{kind} rates ×") for kind in ("Failure", "Repair", "All"))
    some = range(1, min(crews_needed(system), CREWS_LISTED + 1))
    crews = choice("Repair crews", [("one each", 0), *((str(count), count) for count in some)])

    def compute(panel: Panel) -> _Answers:
        changed = faster(system, both.value * fail.value, both.value * repair.value)
        key = changed, level.value, until.value, crews.value or None
        answers = panel.result("Solving", key, partial(_answers, *key))
        if panel.tab.value == "Frequency" and _has_fixed_lives(system):
            panel.warn(
                "Failures that all come at one fixed time are spikes, which f(t) leaves out."
            )
        return answers

    def curves(state: _Answers) -> Figure:
        runs = RUNS if state.is_simulated else None
        return reliability_figure(state.times, state.availability, state.reliability, unit, runs)

    def frequency(state: _Answers) -> Figure:
        return frequency_figure(state.times, state.frequency, unit)

    def numbers(state: _Answers) -> list[tuple[str, str]]:
        names = [f"R({short_number(state.times[-1])}, w)", "MTTF", LONG_RUN + "A(w)"]
        names += ["f", "MUT", "MDT"]
        names[0] = "simulated " * state.is_simulated + names[0]
        values = [state.reliability[-1], *state.numbers]
        texts = ["–" if value is None else short_number(value) for value in values]
        return [(f"{name} =", text) for name, text in zip(names, texts, strict=True)]

    def headline(state: _Answers) -> str:
        own = shorten(unit, 10)
        units = ["", own, "", f"per {own}" if own else "", own, own]
        pairs = [
            (name, text if text == "–" else f"{text} {its}".strip())
            for (name, text), its in zip(numbers(state), units, strict=True)
        ]
        return readout(*pairs[:3]) + readout(*pairs[3:])

    return Panel(
        "Availability against reliability",
        controls=[level, until, heading("Every component"), fail, repair, both, crews],
        compute=compute,
        tabs={"A and R": [Plot(curves)], "Frequency": [Plot(frequency)]},
        headline=headline,
        summary=lambda state: ", ".join(map(" ".join, numbers(state))).replace(LONG_RUN, ""),
    )


def _has_fixed_lives(system: System) -> bool:
    laws = (law for part in system.components for (i, j), law in part.lifetimes if j < i)
    return any(isinstance(law, Fixed) for law in laws)


def _answers(system: System, demand: float, horizon: float, crews: int | None) -> _Answers:
    times = plot_times(system, horizon * np.linspace(0, 1, 81) ** 2)  # Closest where curves bend.
    available = snapshot(system, times, crews).availability(demand)
    try:
        surviving, is_simulated = reliability(system, demand, times, repair_crews=crews), False
    except InexactError:
        runs = simulate(
            system, horizon, runs=RUNS, until_failure=True, demand=demand, repair_crews=crews
        )
        surviving, is_simulated = runs.reliability(times).estimate, True

    def if_any(index: Callable[..., float]) -> float | None:
        try:
            return index(system, demand, repair_crews=crews)
        except ModelError:  # There is no exact method, no steady state, or no end to a spell.
            return None
        except TooLargeError:  # The tests may have no common cycle.
            if is_plain(system):
                raise
            return None

    steady = partial(average_availability, period=math.inf)
    indices = mean_time_to_failure, steady, failure_frequency, mean_up_time, mean_down_time
    frequency = failure_frequency(system, demand, times, repair_crews=crews)
    numbers = [if_any(index) for index in indices]
    return _Answers(times, available, surviving, frequency, is_simulated, numbers)
