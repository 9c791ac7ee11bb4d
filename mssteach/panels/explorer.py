"""The explorer: move any number of any system, and watch both methods follow."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from ipywidgets import Widget

from mssteach import limits
from mssteach.analysis import comparison
from mssteach.analysis.comparison import four_indices, timed_solve
from mssteach.analysis.graphs import solve_states
from mssteach.chains.histories import Band, Simulation
from mssteach.chains.parts import equations, uncoupled
from mssteach.chains.simulation import simulate
from mssteach.figures import indices
from mssteach.figures.diagrams import system_picture
from mssteach.figures.indices import Curves
from mssteach.figures.states import states_picture
from mssteach.figures.style import Figure, round_up
from mssteach.figures.text import duration_text, with_unit
from mssteach.model.blocks import System, checked_system, is_plain
from mssteach.model.checks import (
    Array,
    InexactError,
    ModelError,
    count_text,
    number,
    reason,
    whole_number,
)
from mssteach.model.component import varying
from mssteach.model.demand import Demand, checked_demand, with_peak
from mssteach.model.performance import state_count
from mssteach.model.symmetry import crews_needed, scarce
from mssteach.panels.any_system import long_run
from mssteach.panels.controls import Slider, button, checkbox, options_row
from mssteach.panels.frame import Panel
from mssteach.panels.jobs import Job
from mssteach.panels.rates import RateSliders
from mssteach.panels.views import Formulas, Picture, Plot, readout
from mssteach.solver.methods import possible_levels, solve
from mssteach.structures.ugf import UGF
from mssteach.teaching.worked.solution import explain

TIMES = 101
PINS_KEPT = 4
RUNS = 1_000
_NO_CHAIN = "<p>No chain of states describes this system, so there is none to show.</p>"


def explore(
    system: System,
    *,
    demand: float | Demand | None = None,
    t: float | None = None,
    repair_crews: int | None = None,
) -> "Explorer":
    """A panel with a slider for each parameter. `panel.system` is the model as they have it.

    `demand`, `t` and `repair_crews` are where their sliders start, and `t=math.inf` starts in
    the steady state. For a demand curve the slider sets the peak, and scales the rest with it.
    """
    demand = checked_demand(demand)
    if t is not None and not (isinstance(t, float) and t == math.inf):
        t = number(t, "explore: the time")
    crews = None if repair_crews is None else whole_number(repair_crews, "repair_crews", 0)
    return Explorer(checked_system(system, "explore"), demand, t, crews)


@dataclass(frozen=True)
class State:
    system: System
    demand: float | Demand
    peak: float
    t: float  # Infinite in the steady state.
    crews: int | None
    times: Array
    combined: comparison.Timed  # Simulated, if there is a reason in `inexact`.
    inexact: str  # Why there is no exact method, if there is none.
    sizes: list[int]  # Of the combined method's chains.
    method: str  # The one that solves the whole system's chain: "direct" or "lumped".
    equations: int  # Of that chain.
    whole: Job | None  # None if it is too large to try, or if the rates are not constant.
    now: UGF
    quoted: UGF  # The same, but from the whole chain when repairs queue and it is known.
    source: str  # Which method that is, if it matters.
    key: tuple[object, ...]  # All that the whole chain's curves depend on.


class Explorer(Panel):
    """The panel that `explore` returns."""

    def __init__(
        self, system: System, demand: float | Demand | None, t: float | None, crews: int | None
    ) -> None:
        self.system = system
        self._steady = checkbox("Steady state", t == math.inf)
        t = None if self._steady.value else t
        self._fitted_to = self._original = system, scarce(system, crews)
        scale = comparison.time_scale(*self._original)
        self._horizon = self._first_horizon = round_up(max(scale, t or 0))
        self._curve = demand if isinstance(demand, Demand) and demand.levels.any() else None
        self._pins: list[Curves] = []
        self._spans: list[indices.Span] | None = None
        top = self._top = _top(possible_levels(system))
        if isinstance(demand, Demand):
            demand = float(demand.levels.max())
        label = with_unit("Peak demand" if self._curve else "Demand w", system.unit)
        start = top / 2 if demand is None else demand
        self._demand = Slider(label, start, 0, round_up(1.1 * top), stretch=True, name="Demand")
        if t is None:  # Halfway is apt to be a test, just after which nothing is ever down.
            t = self._horizon * (0.47 if any(part.tests for part in system.components) else 0.5)
        label = with_unit("Time t", system.time_unit)
        self._time = Slider(label, t, 0, self._horizon, stretch=True, name="Time")
        self._repairable = most = crews_needed(system)
        fewest = 0 if crews == 0 else 1
        self._crews = Slider(
            "Repair crews", most if crews is None else crews, min(fewest, most), most, whole=True
        )
        self._simulation = checkbox(f"Simulate {RUNS:,} runs (95% band)", _has_lifetimes(system))
        self._full, self._log = checkbox("Full axes"), checkbox("Log scale")
        self._rates = RateSliders(system)
        self._rates.watch = self.watch
        if most <= fewest:  # Nothing can queue.
            self._crews.layout.display = "none"
        super().__init__(
            "Combined and direct method",
            controls=[self._demand, self._time, self._rates, self._crews],
            compute=lambda _: self._solve(),
            tabs={
                "Over time": [
                    Plot(self._over_time, 0.95),
                    options_row(self._full, self._simulation),
                ],
                "Distribution": [Plot(self._distribution, 0.95), options_row(self._log)],
                "Diagram": [Picture(lambda state: system_picture(state.system))],
                "States": [Picture(self._states)],
                "Worked solution": [Formulas(_worked_solution)],
            },
            headline=lambda state: _headline(state, self._simulation.value),
            summary=_summary,
            actions=[
                self._steady,
                button("Pin", self._pin, "Keep the present curves as a faint reference"),
                button("Unpin", self._pins.clear, "Remove the pinned curves"),
            ],
            on_reset=self._restore_axes,
        )

    def control(self, name: str) -> Widget:
        return super().control(name if self.comm is None else self._rates.full_name(name))

    def _solve(self) -> State:
        system = self._rates.edited()
        peak = number(self._demand.value, "The demand")
        is_steady = self._steady.value and self._settles(system)
        self._time.enable(not is_steady)
        t = math.inf if is_steady else number(self._time.value, "The time")
        demand = with_peak(self._curve, peak) if self._curve else peak
        crews = self._crews.value if self._crews.value < self._repairable else None
        if not self.dragging:
            self._fit_time_axis(system, crews, 0 if is_steady else t)
        key: tuple[object, ...] = system, self._horizon
        evenly = np.linspace(0, self._horizon, TIMES)
        times = self.result("Times", key, lambda: comparison.plot_times(system, evenly))
        try:
            combined = self.result(
                "Combined method", key, lambda: timed_solve(system, times, "combined")
            )
            now = self.result(
                "Distribution", (system, t), lambda: comparison.solve_beside(system, t, times)
            )
            inexact, sizes = "", list(map(equations, uncoupled(system).components))
        except InexactError as error:
            inexact, sizes = reason(error), []
            runs = self.result("Simulation", (*key, crews), _simulating(system, times, crews))
            sampled = self.result("Counting", runs, lambda: comparison.sampled_ugf(runs, times))
            combined, now = comparison.Timed(sampled, 0), comparison.sampled_ugf(runs, t)
        if (top := _top(now.levels)) != self._top and not self.dragging:  # More units may run.
            self._top = top
            self._demand.set_range(0, round_up(1.1 * top))
        (method, states), key = comparison.whole_chain(system, crews), (*key, crews)
        work = partial(timed_solve, system, times, method, crews)
        whole = self._if_small(f"{method.title()} method", system, key, states, work)
        if whole and whole.error:
            self.warn(f"No {method} solution. {whole.error}")
        quoted, source = now, "Simulated" if inexact else "" if crews is None else "Combined"
        if crews is not None and (job := self._at_one_time(system, t, crews)) and job.result:
            quoted, source = job.result, method.title()
        self.system = system
        solutions = combined, inexact, sizes, method, states, whole, now, quoted, source
        return State(system, demand, peak, t, crews, times, *solutions, key)

    def _settles(self, system: System) -> bool:
        """Whether there is a steady state to show. If not, the panel says why."""
        if is_plain(system):
            return True
        found = self.result("Steady state", system, lambda: long_run(system))
        if isinstance(found, str):
            self.warn(f"{found} The values are those at the time on the slider.")
        return not isinstance(found, str)

    def _if_small(
        self, label: str, system: System, key: object, states: int, work: Callable[[], object]
    ) -> Job | None:
        """Work on the whole chain: during a drag if it is quick, else after the release."""
        if states > limits.EXPLORED_STATES or _has_lifetimes(system):
            return None
        return self.slow(label, key, work, patience=5 if states <= 256 else 0.05)

    def _fit_time_axis(self, system: System, crews: int | None, t: float) -> None:
        """Move the axis only if the rates or crews have left it far too short or too long."""
        if (key := (system, crews)) != self._fitted_to:
            scale = self.result("Time scale", key, lambda: comparison.time_scale(*key))
            if not self._horizon / 5 < scale < 2.5 * self._horizon:
                self._horizon = round_up(scale)
            self._fitted_to = key
        if t > self._horizon:
            self._horizon = round_up(min(t, 1e300))
        self._time.set_range(0, self._horizon)

    def _pin(self) -> None:
        if self.state is None:
            raise ModelError("There are no curves to pin yet.")
        self._pins[:] = [*self._pins[1 - PINS_KEPT :], _curves(self.state, self.state.combined)]

    def _restore_axes(self) -> None:
        self._horizon, self._fitted_to, self._spans = self._first_horizon, self._original, None

    def _over_time(self, state: State) -> Figure:
        combined = _curves(state, state.combined)
        job = state.whole
        direct = _curves(state, job.result) if job and job.result else None
        full = indices.full_spans(state.now.levels, state.peak)
        if self._spans is None or not self.dragging:
            shown = [combined, *self._pins, *([direct] if direct else [])]
            self._spans = indices.fitted_spans(full, shown, self._spans)
        return indices.indices_figure(
            combined,
            direct,
            self._pins,
            full if self._full.value else self._spans,
            t=state.t,
            at_t=four_indices(state.quoted, state.demand),
            source=state.source,
            is_sampled=bool(state.inexact),
            marked=state.method.title(),
            units=(state.system.unit, state.system.time_unit),
            simulated=self._bands(state) if self._simulation.value else (),
        )

    def _bands(self, state: State) -> list[Band]:
        work = _simulating(state.system, state.times, state.crews)
        # A band that is on by default must not hold up a drag.
        is_late = self.dragging and _has_lifetimes(state.system)
        job = self.slow("Simulation", state.key, work, patience=0 if is_late else 0.05)
        if job.error:
            self.warn(f"No simulation. {job.error}")
        demands = (None, state.demand) if job.result else ()
        return [job.result.availability(state.times, demand) for demand in demands]

    def _at_one_time(self, system: System, t: float, crews: int | None) -> Job | None:
        method, states = comparison.whole_chain(system, crews)
        work = partial(solve, system, t, method=method, repair_crews=crews)
        label = f"{method.title()} distribution"
        return self._if_small(label, system, (system, t, crews), states, work)

    def _distribution(self, state: State) -> Figure:
        job = self._at_one_time(state.system, state.t, state.crews)
        marks, name = job.result if job else None, state.method.title()
        return indices.distribution_figure(state.now, marks, state.peak, self._log.value, name)

    def _states(self, state: State) -> str:
        if state.inexact:
            return _NO_CHAIN
        system, key = state.system, (state.system, state.t, state.crews)
        work = partial(solve_states, *key)
        job = self._if_small("Direct states", system, key, state_count(system), work)
        absent = "Too large to solve here." if job is None or job.error else "Not solved yet."
        absent = "It needs constant rates." if _has_lifetimes(system) else absent
        joint = job.result if job else None
        return states_picture(state.system, state.t, state.peak, joint, absent)


def _curves(state: State, solution: comparison.Timed) -> Curves:
    return Curves(state.times, four_indices(solution.ugf, state.demand))


def _top(levels: Array) -> float:
    return float(levels[-1]) if levels[-1] > 0 else 1.0


def _has_lifetimes(system: System) -> bool:
    return any(part.lifetimes and varying(part) for part in system.components)


def _simulating(system: System, times: Array, crews: int | None) -> Callable[[], Simulation]:
    return partial(simulate, system, times[-1], runs=RUNS, seed=0, repair_crews=crews)


def _equations(sizes: list[int]) -> str:
    if len(sizes) <= 4:
        return "+".join(map(str, sizes))
    groups = [f"{count}×{size}" for size, count in Counter(sizes).items()]
    return "+".join(groups) if len(groups) <= 3 else f"{sum(sizes):,}"


def _headline(state: State, is_simulated: bool) -> str:
    if state.inexact:
        return readout(("All values are", f"estimates from {RUNS:,} simulated runs")) + readout(
            (state.inexact, "")
        )
    job, name = state.whole, state.method.title()
    is_timed = state.equations >= comparison.FEWEST_STATES
    count = f"{count_text(state.equations)} equations, "
    if _has_lifetimes(state.system):
        count, direct = "", "none, it needs constant rates"
        verdict = "Witness", "the simulated band" if is_simulated else "tick Simulate"
    elif job is None or job.error:
        direct, verdict = "too large", ("Going on", f"without {state.method}")
    elif job.result is None:
        direct = "stopped" if job.stopped else "solving" if job.background else "follows on release"
        verdict = "Largest difference", "…"
    else:
        lines, markers = (_curves(state, one).values for one in (state.combined, job.result))
        full = indices.full_spans(state.now.levels, state.peak)
        gap = indices.difference_text(lines, markers, full, state.system.unit)
        direct = duration_text(job.result.seconds) * is_timed
        verdict = "Largest difference", gap
    seconds = duration_text(state.combined.seconds) * is_timed
    advice = "lines ignore the crews" if job is None or job.error else f"trust {state.method}"
    crews = [] if state.crews is None else [("⚠", f"Repairs queue: {advice}")]
    combined = ("Combined", f"{_equations(state.sizes)} equations, {seconds}".strip(", "))
    whole = name, (count + direct).strip(", ")
    return readout(combined, *crews) + readout(whole, verdict)


def _summary(state: State) -> str:
    any_output, met, mean, shortfall = four_indices(state.quoted, state.demand)
    chains = f"{count_text(state_count(state.system))} states against {_equations(state.sizes)}"
    return (
        f"t={state.t:.4g} w={state.peak:.4g}: A={any_output:.4f} A(w)={met:.4f} E={mean:.4g} "
        f"D={shortfall:.4g}; {'no exact method' if state.inexact else chains}"
        f"{state.source and f' ({state.source.lower()})'}"
    )


def _worked_solution(state: State) -> str:
    if state.inexact:
        return _NO_CHAIN
    note = "<p><b>This working gives each unit a repair crew of its own.</b></p>"
    solution = explain(state.system, t=state.t, demand=state.demand).to_html()
    return solution if state.crews is None else note + solution
