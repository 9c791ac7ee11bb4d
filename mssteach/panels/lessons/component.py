"""One component as a Markov chain: its state probabilities over time, against the closed form."""

from dataclasses import dataclass

import numpy as np

from mssteach import limits
from mssteach.analysis.closed_form import ClosedForm, exponential_sum
from mssteach.analysis.comparison import plot_times, time_scale
from mssteach.figures.component import equations, state_curves
from mssteach.figures.diagrams import component_picture
from mssteach.figures.style import Figure, round_up
from mssteach.figures.text import short_number, subscript, with_unit
from mssteach.model.checks import Array, ModelError, check_limit, number, quoted
from mssteach.model.component import Component, altered
from mssteach.panels.any_system import long_run, solved
from mssteach.panels.controls import Slider, checkbox, choice, heading
from mssteach.panels.frame import Panel
from mssteach.panels.rates import RateSliders
from mssteach.panels.views import Formulas, Picture, Plot, readout
from mssteach.solver.methods import state_probabilities

TIMES = 151
ALL = -1


@dataclass(frozen=True)
class _State:
    component: Component
    form: ClosedForm | None
    t: float
    times: Array
    curves: Array
    now: Array
    steady: Array | str  # Or why there is none.


def component_panel(component: Component) -> Panel:
    """Sliders for one component's rates, with its state probabilities and their equations."""
    if not isinstance(component, Component):
        raise ModelError(
            f"component_panel shows one component, but was given {quoted(component)}. Give a "
            "Component, such as system.components[0], or use explore(system)."
        )
    states = len(component.levels)
    advice = "Use explore(component), which plots its indices instead."
    check_limit(states, limits.PLOTTED_STATES, "The component has {} states to plot", advice)
    solved(component, 0)
    starts = {f"state {s}": tuple(np.eye(states)[s].tolist()) for s in range(states)}
    if component.initial not in starts.values():
        starts["the given mixture"] = component.initial
    start = choice("Start in", list(starts.items()), component.initial)
    rates, log = RateSliders(component), checkbox("Log scale")
    each = [(f"p{subscript(s)}(t) alone", s) for s in range(states)]
    show, given_form = choice("Show", [("all states", ALL), *each]), exponential_sum(component)
    # The axis moves only when asked to, so that a faster chain looks faster.
    last = round_up(time_scale(component))
    label = with_unit("Plot up to", component.time_unit)
    horizon = Slider(label, last, last / 100, last * 100, log=True, stretch=True, name="Horizon")
    label = with_unit("Time t", component.time_unit)
    time = Slider(label, float(f"{last / 5:.3g}"), 0, last, stretch=True, name="Time")

    def compute(panel: Panel) -> _State:
        edited = altered(rates.edited().components[0], initial=start.value)
        t, end = number(time.value, "The time"), number(horizon.value, "The end of the plot")
        if end == 0:
            raise ModelError("The plot ends at time 0. Give a later time to plot up to.")
        if not panel.dragging:
            time.set_range(0, end)
        times = plot_times(edited, plot_times(component, np.linspace(0, end, TIMES)))
        rows, steady = state_probabilities(edited, np.append(times, t)), long_run(edited)
        limit = steady if isinstance(steady, str) else state_probabilities(edited)
        return _State(edited, exponential_sum(edited), t, times, rows[:-1], rows[-1], limit)

    def curves(state: _State) -> Figure:
        changed = state.component != component
        return state_curves(
            state.times,
            state.curves,
            state.form,
            t=state.t,
            time_unit=component.time_unit,
            log=log.value,
            alone=None if show.value == ALL else show.value,
            before=(state_probabilities(component, state.times), given_form) if changed else None,
        )

    diagram = Picture(lambda state: component_picture(state.component, state.now), 0.3)
    return Panel(
        "One component",
        controls=[rates, start, heading("Plot"), show, time, horizon, log],
        compute=compute,
        tabs={
            "Over time": [diagram, Plot(curves, 0.7)],
            "Equations": [Formulas(lambda state: equations(state.component, state.form))],
        },
        headline=lambda state: (
            _row(f"At t = {short_number(state.t)}:", state.now)
            + _row("Mean in the long run:" if component.tests else "Steady state:", state.steady)
        ),
        summary=lambda state: (
            f"p({state.t:.3g}) = {_numbers(state.now)}; steady {_numbers(state.steady)}"
        ),
    )


def _row(label: str, probabilities: Array | str) -> str:
    if isinstance(probabilities, str):
        return readout((probabilities, ""))
    values = [(f"p{subscript(s)} =", short_number(p)) for s, p in enumerate(probabilities)]
    return readout((label, ""), *values)


def _numbers(probabilities: Array | str) -> str:
    if isinstance(probabilities, str):
        return "none"
    return " ".join(f"{p:.4f}" for p in probabilities)
