"""Up at a moment, or up all the way? Availability against reliability, with the frequency."""

from functools import partial
from typing import NamedTuple

import numpy as np

from mssteach.analysis.average import quickest_change, snapshot
from mssteach.analysis.frequency import failure_frequency, mean_down_time, mean_up_time
from mssteach.analysis.reliability import mean_time_to_failure, reliability
from mssteach.figures.reliability import frequency_figure, reliability_figure
from mssteach.figures.style import Figure, round_up
from mssteach.figures.text import short_number, shorten, with_unit
from mssteach.model.blocks import System, checked_system, map_components
from mssteach.model.checks import Array, ModelError, number
from mssteach.model.component import Component
from mssteach.model.symmetry import crews_needed
from mssteach.panels.any_system import demand_slider, factor_slider
from mssteach.panels.controls import Slider, choice, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot, readout

CREWS_LISTED = 8
LONG_RUN = "in the long run "


class _Answers(NamedTuple):
    times: Array
    availability: Array  # This and the frequency end with the steady state.
    reliability: Array
    frequency: Array
    to_failure: float
    spells: list[float | None]


def reliability_panel(
    system: System, demand: float | None = None, horizon: float | None = None
) -> Panel:
    """A(t, w), R(t, w) and f(t) from time 0 to `horizon`, with the rates on sliders."""
    system = checked_system(system, "reliability_panel")
    level, unit = demand_slider(system, demand), system.time_unit
    failures = [rate for part in system.components for (i, j), rate in part.transitions if j < i]
    typical = 30 / sum(failures) if any(failures) else min(10 * quickest_change(system), 1e6)
    end = round_up(typical) if horizon is None else number(horizon, "The horizon")
    if not 1e-100 <= end <= 1e100:
        raise ModelError(f"The horizon is {end:g}. Give a time above 0, like 1.")
    label = with_unit("Horizon", unit)
    until = Slider(label, end, end / 100, end * 100, log=True, name="Horizon")
    fail, repair, both = (factor_slider(f"{kind} rates ×") for kind in ("Failure", "Repair", "All"))
    some = range(1, min(crews_needed(system), CREWS_LISTED + 1))
    crews = choice("Repair crews", [("one each", 0), *((str(count), count) for count in some)])

    def scaled(part: Component) -> Component:
        down, up = both.value * fail.value, both.value * repair.value
        return part.with_rates(
            {(i, j): x * (down if j < i else up) for (i, j), x in part.transitions}
        )

    def compute(panel: Panel) -> _Answers:
        key = map_components(system, scaled), level.value, until.value, crews.value or None
        return panel.result("Solving", key, partial(_answers, *key))

    def curves(state: _Answers) -> Figure:
        return reliability_figure(state.times, state.availability[:-1], state.reliability, unit)

    def frequency(state: _Answers) -> Figure:
        return frequency_figure(state.times, state.frequency[:-1], unit)

    def numbers(state: _Answers) -> list[tuple[str, str]]:
        names = [f"R({short_number(state.times[-1])}, w)", "MTTF", LONG_RUN + "A(w)"]
        names += ["f", "MUT", "MDT"]
        values = [state.reliability[-1], state.to_failure, state.availability[-1]]
        values += [state.frequency[-1], *state.spells]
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


def _answers(system: System, demand: float, horizon: float, crews: int | None) -> _Answers:
    times = horizon * np.linspace(0, 1, 81) ** 2  # Closest where the curves bend most.
    with_limit, spells = np.append(times, np.inf), list[float | None]()
    surviving = reliability(system, demand, times, repair_crews=crews)
    for mean_spell in (mean_up_time, mean_down_time):
        try:
            spells.append(mean_spell(system, demand, repair_crews=crews))
        except ModelError:  # The system does not go up and down for ever.
            spells.append(None)
    return _Answers(
        times,
        snapshot(system, with_limit, crews).availability(demand),
        surviving,
        failure_frequency(system, demand, with_limit, repair_crews=crews),
        mean_time_to_failure(system, demand, repair_crews=crews),
        spells,
    )
