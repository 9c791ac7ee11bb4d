"""Natvig's bounds as a band around the exact value, as the interval grows."""

import math
import statistics
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mssteach.analysis.bounds import Bounds, availability_bounds, unavailability_bounds
from mssteach.analysis.equivalence import scale_rates
from mssteach.analysis.intervals import (
    checked_interval,
    interval_availability,
    interval_unavailability,
)
from mssteach.analysis.survival import stages
from mssteach.analysis.vectors import Finder
from mssteach.figures.bounds import (
    LEAST_RISK,
    band_figure,
    component_table,
    ingredient_figure,
    risk_factor,
    risk_figure,
)
from mssteach.figures.style import Figure, round_up
from mssteach.figures.text import short_number
from mssteach.model.blocks import System, checked_system, is_plain
from mssteach.model.checks import Array, InexactError, ModelError, TooLargeError, number
from mssteach.model.performance import state_count
from mssteach.panels.any_system import factor_slider
from mssteach.panels.controls import Slider, heading
from mssteach.panels.frame import Panel
from mssteach.panels.rates import RateSliders
from mssteach.panels.views import Plot, Text, readout
from mssteach.papers import natvig

QUICK_STATES = 300  # Chains with more states in all are solved in the background.
_BOUNDS = {True: availability_bounds, False: unavailability_bounds}
_EXACT = {True: interval_availability, False: interval_unavailability}


class _Curves(NamedTuple):
    lengths: Array
    marked: int  # Where the length on the slider is among them.
    bounds: Bounds
    exact: dict[bool, Array | str]  # Or why it is missing.
    up: bool

    def known(self, up: bool) -> Array | None:
        exact = self.exact[up]
        return None if isinstance(exact, str) else exact

    def texts(self, text: Callable[[float], str]) -> list[str]:
        """The lower bound, the exact value and the upper bound at the marked length."""
        sides = self.bounds.lower, self.exact[self.up], self.bounds.upper
        return [side if isinstance(side, str) else text(side[self.marked]) for side in sides]


def bounds_panel(
    system: "System | None" = None,
    level: float | None = None,
    interval: tuple[float, float] | None = None,
) -> Panel:
    """Interval bounds for any monotone system: by default, Natvig's offshore one."""
    model = natvig.system() if system is None else checked_system(system, "bounds_panel")
    if not is_plain(model):
        raise InexactError(
            "Natvig's bounds need independent components with constant rates and no tests. Use "
            'play(system, view="many"), which counts the plants that are never short.'
        )
    levels = Finder(model).levels
    top = float(levels[-1]) if levels[-1] > 0 else 1.0
    lowest = float(levels[levels > 0].min(initial=top))
    level = top if level is None else number(level, "bounds_panel: the level")
    whole = 2 <= top <= 100 and all(float(g).is_integer() for g in [*levels, level])
    low = lowest if lowest < top else top / 10
    asked = Slider("w", level, low, top, whole=whole, stretch=True, name="Level w")
    first, span = _first_interval(model, interval)
    start = Slider("Start", first, 0, 2 * max(first, span), stretch=True)
    length = Slider("Length", span, span / 100, span * 100, log=True)
    fixed_lengths = np.geomspace(length.low, length.high, 49)
    factors = {
        rate: factor_slider(f"{symbol} ×", name=f"Factor on {rate} rates")
        for rate, symbol in [("failure", "λ"), ("repair", "μ")]
    }
    rates = RateSliders(model, one_at_a_time=True)

    def current_system() -> System:
        result = rates.edited()
        for rate, factor in factors.items():
            if factor.value != 1:
                result = scale_rates(result, result.components, factor.value, rate=rate)
        return result

    def compute(panel: Panel) -> _Curves:
        now, tab = current_system(), panel.tab.value
        lengths = np.union1d(fixed_lengths, length.value)
        question = now, asked.value, (start.value, start.value + lengths)
        key = now, asked.value, start.value, length.value

        def exact(up: bool) -> Array | str:
            def work() -> Array | str:
                try:
                    return _EXACT[up](*question)
                except TooLargeError:
                    return "out of reach"

            if sum(map(state_count, stages(now, up))) <= QUICK_STATES:
                return work()
            job = panel.slow("Exact availability" if up else "Exact unavailability", key, work)
            if job.error:
                raise job.error
            return job.result if job.done else "to come"

        up = tab != "Unavailability"
        bounds = panel.result("Bounds", (key, up), partial(_BOUNDS[up], *question))
        exacts = {side: exact(side) for side in ([True, False] if tab == "Ingredients" else [up])}
        return _Curves(lengths, int(lengths.searchsorted(length.value)), bounds, exacts, up)

    def draw(plot: Callable[..., Figure], up: bool, state: _Curves) -> Figure:
        return plot(state.lengths, state.bounds, state.known(up), up, length.value, model.time_unit)

    def draw_risk(state: _Curves) -> Figure:
        exact = state.known(True)
        return risk_figure(state.lengths, state.bounds, exact, length.value, model.time_unit)

    def numbers(state: _Curves) -> list[tuple[str, str]]:
        ends = f"[{start.value:.4g}, {start.value + length.value:.4g}]"
        gap = 1 - state.bounds.upper[state.marked]
        digits = max(4, math.ceil(-math.log10(gap))) if gap > LEAST_RISK else 6  # Past the nines.
        texts = state.texts(partial(short_number, digits=digits))
        title = "Availability in" if state.up else "Unavailability in"
        return [(title, ends), *zip(["lower", "exact", "upper"], texts, strict=True)]

    rates_note = f"per {model.time_unit}" if model.time_unit else ""
    panel = Panel(
        "Bounds over an interval",
        controls=[
            heading("Demand", model.unit),
            asked,
            heading("Interval", model.time_unit),
            start,
            length,
            heading("Rates", rates_note + (", illustrative" if system is None else "")),
            *factors.values(),
            rates,
        ],
        compute=compute,
        tabs={
            "Availability": [Plot(partial(draw, band_figure, True))],
            "Risk": [Plot(draw_risk)],
            "Unavailability": [Plot(partial(draw, band_figure, False))],
            "Ingredients": [
                Plot(partial(draw, ingredient_figure, up), 0.5) for up in (True, False)
            ],
            "Components": [Text(lambda state: component_table(state.bounds, state.marked).html())],
        },
        headline=lambda state: readout(*numbers(state)) + _risks(state),
        summary=lambda state: ", ".join(map(" ".join, numbers(state))),
    )
    rates.watch = panel.watch
    return panel


def _risks(state: _Curves) -> str:
    """The headline's second line: one minus each availability."""

    def text(chance: float) -> str:
        return short_number(1 - chance, 2) if 1 - chance > LEAST_RISK else "about 0"

    if not state.up:
        return readout(("This is the chance of one unbroken shortfall, not the risk of a dip.", ""))
    most, exact, least = state.texts(text)
    items = [("Risk", f"{least} to {most}"), ("exact", exact)]
    factor = risk_factor(state.bounds, state.marked)
    return readout(*items, *[("bounds differ", f"× {factor}")] * bool(factor))


def _first_interval(system: System, interval: tuple[float, float] | None) -> tuple[float, float]:
    """The start and the length to open with. By default they follow the failure rates."""
    if interval is None:
        steps = [step for part in system.components for step in part.transitions]
        failures = [rate for (before, after), rate in steps if after < before and rate > 0]
        typical = 1 / statistics.median_high(failures or [1.0])
        return round_up(typical), round_up(typical / 5)
    start, end = checked_interval(interval)
    if end.ndim or start > 1e100 or not 1e-100 < end - start < 1e100:
        raise ModelError("bounds_panel needs one finite interval that has a length, like (0, 2).")
    return start, float(f"{end - start:.12g}")
