"""What should I improve? Rank the components and rates, improve one, and rank them again."""

import math
from functools import partial

from mssteach.analysis.equivalence import scale_rates
from mssteach.analysis.importance import Importance, importance
from mssteach.figures.importance import (
    TITLES,
    importance_figure,
    importance_table,
    ranked_groups,
    rates_figure,
)
from mssteach.figures.text import short_number, shorten
from mssteach.model.blocks import System, checked_system, couplings, is_plain
from mssteach.model.checks import one_time
from mssteach.model.component import Component
from mssteach.model.couplings import CommonCause
from mssteach.model.demand import Demand
from mssteach.panels.any_system import demand_slider, factor_slider, solved
from mssteach.panels.controls import choice, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot, Text, readout

NAMES_LISTED = 500


def importance_panel(
    system: System, demand: float | Demand | None = None, t: float = math.inf
) -> Panel:
    """Importance at time `t`, for a demand curve or for a demand on a slider."""
    system = checked_system(system, "importance_panel")
    if not is_plain(system):
        solved(system, one_time(t, "importance_panel"), "importance_panel(system, t=1)")
    measure = choice("Rank by", [(name, key) for key, (name, _) in TITLES.items()])
    level = None if isinstance(demand, Demand) else demand_slider(system, demand)
    changeable = [part for part in system.components if any(part.rates.values())][:NAMES_LISTED]
    chosen = choice("Component", [(part.name, n) for n, part in enumerate(changeable)])
    factors = {rate: factor_slider(f"Its {rate} rates ×") for rate in ("failure", "repair")}

    def compute(panel: Panel) -> Importance:
        changed = system
        for rate, slider in factors.items():
            if slider.value != 1:
                part = changeable[chosen.value]
                names = _struck_with(system, part) if rate == "failure" else [part.name]
                if names[1:]:
                    panel.warn("The factor acts on all in its common cause, which share one rate.")
                changed = scale_rates(changed, names, slider.value, rate=rate)
        w = level.value if level else demand
        return panel.result("Ranking", (changed, w), partial(importance, changed, w, t))

    def numbers(result: Importance) -> list[tuple[str, str]]:
        label, value, _ = ranked_groups(result, measure.value)[0]
        values = getattr(result, measure.value).values()
        is_tie = len(result.groups) > 1 and math.isclose(min(values), value, rel_tol=1e-9)
        first = "none, all are equal" if is_tie else shorten(label, 32)
        name = "A(w)" if t == math.inf else "A(t, w)"
        return [(f"1 − {name} =", short_number(result.unavailability)), ("Ranked first:", first)]

    def table(result: Importance) -> str:
        return importance_table(result, measure.value).html()

    what_if = [heading("What if"), chosen, *factors.values()] if changeable else []
    return Panel(
        "What should I improve?",
        controls=[measure, *([level] if level else []), *what_if],
        compute=compute,
        tabs={
            "Components": [Plot(lambda state: importance_figure(state, measure.value))],
            "Rates": [Plot(rates_figure)],
            "Table": [Text(table)],
        },
        headline=lambda result: readout(*numbers(result)),
        summary=lambda result: "; ".join(map(" ".join, numbers(result))),
    )


def _struck_with(system: System, part: Component) -> list[str]:
    causes = (block.phi for block in couplings(system) if isinstance(block.phi, CommonCause))
    return next((list(rule.names) for rule in causes if part.name in rule.names), [part.name])
