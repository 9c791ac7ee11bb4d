"""Hu, Yue and Tian's question: how much better must the rates be to match a spare?"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mssteach.analysis.equivalence import equivalence_factor, factor_response, scale_rates
from mssteach.figures.equivalence import SYMBOLS, crossing_figure, factor_map, factor_text
from mssteach.figures.style import Figure
from mssteach.model.blocks import System
from mssteach.model.checks import ModelError, quoted
from mssteach.panels.controls import Slider, checkbox, choice, heading, rate_slider
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot, readout
from mssteach.papers import hu
from mssteach.solver.methods import solve

_RATES = [("fewer failures (α)", "failure"), ("faster repairs (σ)", "repair")]
_EXTREMES = {"failure": 1e-40, "repair": 1e40}  # These factors give the limit to every digit.


class _Comparison(NamedTuple):
    rows: tuple[hu.Parameters, ...]
    t: float
    plain: System
    before: float
    goal: float
    limit: float
    factors: dict[str, float | None]


def equivalence_panel(
    spares: Iterable[str] = ("C12",),
    scaled: Iterable[str] = ("C12", "C21"),
    *,
    standby: str = "warm",
) -> Panel:
    """Warm or cold spares for some of "C11", "C12" and "C21", against better rates for some."""
    hu.system(standby=standby)  # It refuses any other kind.
    sets = [(", ".join(names), names) for names in hu.SETS]
    spared = choice("Spare for", sets, _set(spares))
    waiting = choice("Standby", ["warm", "cold"], standby)
    improved, rate = choice("Or improve", sets, _set(scaled)), choice("By", _RATES)
    demand = Slider("w", hu.DEMAND, 1, 70, step=1, name="Demand w")
    steady, time = checkbox("Steady state", True), Slider("t", 10, 0.5, 200, log=True)
    sliders = {
        name: [
            rate_slider(f"{symbol} {name}", value)
            for symbol, value in zip("λμν", row, strict=False)
        ]
        for name, row in hu.TABLE_1.items()
    }
    # Whoever moves the time wants to see that time.
    time.observe(lambda _: setattr(steady, "value", False), "value")

    def compute(_: Panel) -> _Comparison:
        for *_rates, dormant in sliders.values():
            dormant.enable(waiting.value == "warm")
        rows = {
            name: hu.Parameters(failure.value, repair.value, dormant.value, hu.TABLE_1[name].level)
            for name, (failure, repair, dormant) in sliders.items()
        }
        t, w = math.inf if steady.value else time.value, demand.value
        plain = hu.system(parameters=rows)
        target = hu.system(spared.value, waiting.value, parameters=rows)
        factors = {
            kind: equivalence_factor(plain, target, improved.value, demand=w, rate=kind, t=t)
            for _, kind in _RATES
        }
        best = scale_rates(plain, improved.value, _EXTREMES[rate.value], rate=rate.value)
        before, goal, limit = (solve(one, t).availability(w) for one in (plain, target, best))
        return _Comparison(tuple(rows.values()), t, plain, before, goal, limit, factors)

    def crossing(state: _Comparison) -> Figure:
        found, better = state.factors[rate.value], 1 if rate.value == "repair" else -1
        decades = max(3, math.ceil(abs(math.log10(found or 1)) + 0.2))
        factors = np.logspace(0, better * decades, 46)
        response = factor_response(state.plain, improved.value, rate.value, state.t)
        curve = response(factors).availability(demand.value)
        return crossing_figure(factors, curve, state.goal, state.limit, found, rate.value)

    def heat_map(state: _Comparison) -> Figure:
        table = _table(waiting.value, rate.value, demand.value, state.t, state.rows)
        return factor_map(table, hu.SETS, (spared.index, improved.index), rate.value)

    def numbers(state: _Comparison) -> list[tuple[str, str]]:
        when = "" if state.t == math.inf else f"{state.t:g}, "
        return [
            (f"A({when}{demand.value:g}) =", f"{state.before:.4f}"),
            ("with the spare", f"{state.goal:.4f}"),
            ("limit", f"{state.limit:.4f}"),
            *((f"{SYMBOLS[kind]} =", factor_text(found)) for kind, found in state.factors.items()),
        ]

    return Panel(
        "What is a spare worth?",
        controls=[spared, waiting, improved, rate, demand, steady, time]
        + [part for name, row in sliders.items() for part in (heading(f"Rates of {name}"), *row)],
        compute=compute,
        tabs={"Crossing": [Plot(crossing)], "All 49 factors": [Plot(heat_map, on_release=True)]},
        headline=lambda state: readout(*numbers(state)[:3]) + readout(*numbers(state)[3:]),
        summary=lambda state: ", ".join(map(" ".join, numbers(state))),
        on_reset=lambda: setattr(steady, "value", True),
    )


@lru_cache(maxsize=8)
def _table(
    standby: str, rate: str, demand: float, t: float, rows: tuple[hu.Parameters, ...]
) -> list[list[float | None]]:
    parameters = dict(zip(hu.TABLE_1, rows, strict=True))
    return hu.factor_table(standby, rate, demand=demand, t=t, parameters=parameters)


def _set(names: object) -> tuple[str, ...]:
    listed = list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    chosen = tuple(sorted(set(map(str, listed))))
    if chosen not in hu.SETS:
        raise ModelError(f"{quoted(names)} will not do. Name one or more of {list(hu.TABLE_1)}.")
    return chosen
