"""Add units to the coal feeder, and watch the direct model explode."""

from dataclasses import dataclass
from functools import partial

from mssteach.analysis.comparison import Timed
from mssteach.figures.growth import Growth, growth_figure, long_duration_text
from mssteach.figures.text import duration_text
from mssteach.model.checks import count_text, whole_number
from mssteach.panels.controls import Slider, heading
from mssteach.panels.frame import Panel
from mssteach.panels.lessons.growth_timing import estimated_seconds, timed
from mssteach.panels.views import Plot, readout
from mssteach.papers import qin
from mssteach.solver.methods import solve, state_counts

FEEDERS = 16
CONVEYORS = 5
LONGEST_TIME = 20


@dataclass(frozen=True)
class _State:
    growth: Growth
    index: str
    availability: float
    direct_availability: float | None


def growth_panel(feeders: int = 4, conveyors: int = 2) -> Panel:
    """Example 2 of Qin, Niu and Li with more units: each method's equations and measured time."""
    feeders = whole_number(feeders, "The number of feeders", 1, FEEDERS)
    conveyors = whole_number(conveyors, "The number of conveyors", 1, CONVEYORS)
    feeding = Slider("Feeders (4 states)", feeders, 1, FEEDERS, whole=True, name="feeders")
    carrying = Slider("Conveyors (3 states)", conveyors, 1, CONVEYORS, whole=True, name="conveyors")
    time = Slider("Time t (year)", qin.EXAMPLE_2_TIME, 0.1, LONGEST_TIME, log=True, name="time")
    laps: list[dict[str, Timed]] = []  # For 1, 2, ... feeders, at the setting below.
    setting: object = None

    def compute(panel: Panel) -> _State:
        nonlocal setting
        systems = [qin.example_2(count, carrying.value) for count in range(1, feeding.value + 1)]
        if setting != (carrying.value, time.value):
            setting = carrying.value, time.value
            laps.clear()
        while len(laps) < len(systems):
            work = partial(timed, systems[len(laps)], time.value)
            job = panel.slow("Timing both methods", (setting, len(laps)), work)
            if job.error:
                raise job.error
            if not job.done:
                break
            laps.append(job.result)
        shown, counts = laps[: len(systems)], [state_counts(system) for system in systems]
        direct = [lap["direct"] for lap in shown if "direct" in lap]
        states, seconds = [count.direct for count in counts], [one.seconds for one in direct]
        growth = Growth(
            direct_equations=states,
            combined_equations=[sum(count.combined) for count in counts],
            direct_seconds=seconds,
            combined_seconds=[lap["combined"].seconds for lap in shown],
            estimates=estimated_seconds(states, seconds),
        )
        demand = qin.EXAMPLE_2_DEMAND
        return _State(
            growth,
            f"A({time.value:g}, {demand:g})",
            solve(systems[-1], time.value).availability(demand),
            direct[-1].ugf.availability(demand) if len(direct) == len(systems) else None,
        )

    most = state_counts(qin.example_2(FEEDERS, CONVEYORS)).direct
    return Panel(
        "The cost of one more unit",
        controls=[heading("Units"), feeding, carrying, heading("Solve up to"), time],
        compute=compute,
        tabs={
            "Growth": [Plot(lambda state: growth_figure(state.growth, "Feeders", FEEDERS, most))]
        },
        headline=_headline,
        summary=lambda state: (
            f"Growth: {count_text(state.growth.direct_equations[-1])} equations against "
            f"{state.growth.combined_equations[-1]}; {state.index} = {state.availability:.6f}"
        ),
    )


def _headline(state: _State) -> str:
    growth, index = state.growth, f"{state.index} ="
    combined = [("Combined:", f"{growth.combined_equations[-1]} equations")]
    if len(growth.combined_seconds) == len(growth.combined_equations):
        combined.append(("in", duration_text(growth.combined_seconds[-1])))
    combined.append((index, f"{state.availability:.6f}"))
    direct = [("Direct:", f"{count_text(growth.direct_equations[-1])} equations")]
    if state.direct_availability is not None:
        direct.append(("in", duration_text(growth.direct_seconds[-1])))
        direct.append((index, f"{state.direct_availability:.6f}"))
    elif growth.estimates:
        direct.append(("not solved; it would take about", long_duration_text(growth.estimates[-1])))
    return readout(*direct) + readout(*combined)
