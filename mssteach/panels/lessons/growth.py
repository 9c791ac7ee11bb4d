"""Add units to the coal feeder: find its bottleneck, and watch the direct model explode."""

from dataclasses import dataclass
from functools import partial

from mssteach.analysis.comparison import FEWEST_STATES, Timed
from mssteach.figures import growth
from mssteach.figures.style import Figure
from mssteach.figures.text import duration_text, short_number
from mssteach.model.checks import count_text, whole_number
from mssteach.panels.controls import Slider, heading
from mssteach.panels.frame import Panel
from mssteach.panels.lessons.growth_timing import estimated_seconds, timed
from mssteach.panels.views import Plot, readout
from mssteach.papers import qin
from mssteach.solver.methods import solve, state_counts
from mssteach.structures.ugf import UGF

FEEDERS = 16
CONVEYORS = 5
LONGEST_TIME = 20
HIGHEST_DEMAND = 400
METHODS = ("direct", "combined")


@dataclass(frozen=True)
class _State:
    tab: str
    feeders: int
    demand: float
    station: UGF
    blocks: dict[str, UGF]
    equations: dict[str, dict[int, int]]  # By method, and then by the number of feeders.
    laps: dict[int, dict[str, Timed]]

    @property
    def index(self) -> str:
        return f"A({self.station.t:g}, {self.demand:g})"

    def seconds(self, method: str) -> dict[int, float]:
        return {n: lap[method].seconds for n, lap in self.laps.items() if method in lap}

    def estimates(self) -> dict[int, float]:
        states = {n: self.equations["direct"][n] for n in self.laps}
        return estimated_seconds(states, self.seconds("direct"))


def growth_panel(feeders: int = 4, conveyors: int = 2) -> Panel:
    """Example 2 of Qin, Niu and Li with more units: its bottleneck, and each method's cost."""
    feeders = whole_number(feeders, "The number of feeders", 1, FEEDERS)
    conveyors = whole_number(conveyors, "The number of conveyors", 1, CONVEYORS)
    feeding = Slider("Feeders (4 states)", feeders, 1, FEEDERS, whole=True, name="feeders")
    carrying = Slider("Conveyors (3 states)", conveyors, 1, CONVEYORS, whole=True, name="conveyors")
    time = Slider("Time t (year)", qin.EXAMPLE_2_TIME, 0.1, LONGEST_TIME, log=True, name="time")
    demand = Slider(
        "Demand w (t/day)", qin.EXAMPLE_2_DEMAND, 10, HIGHEST_DEMAND, step=10, name="demand"
    )
    laps: dict[int, dict[str, Timed]] = {}  # By the number of feeders, at the setting below.
    setting: object = None

    def time_methods(panel: Panel, states: dict[int, int]) -> None:
        for n in [n for n, count in states.items() if count >= FEWEST_STATES and n not in laps]:
            work = partial(timed, qin.example_2(n, carrying.value), time.value)
            job = panel.slow("Timing both methods", (setting, n), work)
            if job.error:
                raise job.error
            if not job.done:
                return
            laps[n] = job.result

    def compute(panel: Panel) -> _State:
        nonlocal setting
        if setting != (carrying.value, time.value):
            setting = carrying.value, time.value
            laps.clear()
        is_timed = panel.tab.value == "Time"
        sizes = range(1, 1 + (FEEDERS if is_timed else feeding.value))
        counts = {n: state_counts(qin.example_2(n, carrying.value)) for n in sizes}
        equations = {
            "direct": {n: count.direct for n, count in counts.items()},
            "combined": {n: sum(count.combined) for n, count in counts.items()},
        }
        if is_timed:
            time_methods(panel, equations["direct"])
        system = qin.example_2(feeding.value, carrying.value)
        station, first, second = (solve(part, time.value) for part in (system, *system.blocks))
        blocks = {"feeders": first, "conveyors": second}
        return _State(
            panel.tab.value, feeding.value, demand.value, station, blocks, equations, dict(laps)
        )

    def bottleneck(state: _State) -> Figure:
        return growth.bottleneck_figure(state.station, state.blocks, state.demand, HIGHEST_DEMAND)

    def seconds(state: _State) -> Figure:
        measured = {method: state.seconds(method) for method in METHODS}
        return growth.seconds_figure(measured, state.estimates(), FEEDERS)

    most = state_counts(qin.example_2(FEEDERS, CONVEYORS)).direct
    return Panel(
        "One more unit",
        controls=[heading("Units"), feeding, carrying, heading("Question"), demand, time],
        compute=compute,
        tabs={
            "Bottleneck": [Plot(bottleneck)],
            "Equations": [Plot(lambda s: growth.equations_figure(s.equations, FEEDERS, most))],
            "Time": [Plot(seconds)],
        },
        headline=_headline,
        summary=lambda state: (
            f"Growth: {count_text(state.equations['direct'][state.feeders])} equations against "
            f"{state.equations['combined'][state.feeders]}; "
            f"{state.index} = {state.station.availability(state.demand):.6f}"
        ),
    )


def _headline(state: _State) -> str:
    if state.tab != "Bottleneck":
        return "".join(_cost(state, method) for method in METHODS)
    shortfalls = [
        (f"{name.capitalize()} fall short:", short_number(ugf.unavailability(state.demand), 3))
        for name, ugf in state.blocks.items()
    ]
    met = f"{state.station.availability(state.demand):.6f}"
    return readout((f"Station: {state.index} =", met)) + readout(*shortfalls)


def _cost(state: _State, method: str) -> str:
    count, lap = state.equations[method][state.feeders], state.laps.get(state.feeders, {})
    items = [(f"{method.capitalize()}:", f"{count_text(count)} equations")]
    if state.tab == "Equations":
        items.append(("Their unknowns fill", growth.memory_text(count)))
    elif method in lap:
        items.append(("in", duration_text(lap[method].seconds)))
        items.append((f"{state.index} =", f"{lap[method].ugf.availability(state.demand):.6f}"))
    elif estimate := state.estimates().get(state.feeders):
        items.append(("not solved; about", growth.long_duration_text(estimate)))
    elif state.equations["direct"][state.feeders] < FEWEST_STATES:
        items.append(("too few to time", ""))
    return readout(*items)
