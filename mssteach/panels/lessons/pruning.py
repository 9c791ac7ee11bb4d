"""Drop a UGF's small terms, and see what it costs each index."""

import math
from dataclasses import dataclass

import numpy as np

from mssteach import limits
from mssteach.figures.pruning import pruning_figure, pruning_table
from mssteach.figures.text import short_number
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import check_limit, number, one_time
from mssteach.panels.any_system import demand_slider, solved
from mssteach.panels.controls import Slider, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot, Text, readout
from mssteach.structures.ugf import UGF

LOWEST_THRESHOLD = 1e-30


@dataclass(frozen=True)
class _State:
    kept: UGF
    threshold: float
    demand: float
    lost: float


def pruning_panel(
    system: System, *, t: float = math.inf, demand: float | None = None, threshold: float = 1e-4
) -> Panel:
    """The system's UGF at time `t`, with a slider for the probability below which a term goes.

    The demand starts at the highest level unless one is given.
    """
    system = checked_system(system, "pruning_panel")
    whole = solved(system, one_time(t, "pruning_panel"), "pruning_panel(system, t=1)")
    advice = "Put the levels on a coarser grid, or call solve(system).pruned(threshold)."
    check_limit(len(whole.levels), limits.PRUNING_BARS, "The plot would have {} bars", advice)
    chances, top = whole.probabilities, max(whole.levels[-1], 0)
    least = max(min(chances[chances > 0].min(), 1e-3) / 10, LOWEST_THRESHOLD)
    # With powers of ten for its ends, the slider can stop on each one between.
    floor, ceiling = (10.0 ** math.floor(math.log10(end)) for end in (least, chances.max()))
    threshold = number(threshold, "The pruning threshold")
    cut = Slider("Drop terms below", threshold, floor, ceiling, log=True, name="threshold")
    asked = demand_slider(system, top if demand is None else demand, name="demand")

    def compute(_: Panel) -> _State:
        kept = whole.pruned(cut.value)
        lost = float(chances[~np.isin(whole.levels, kept.levels)].sum())
        return _State(kept, cut.value, asked.value, lost)

    def count(state: _State) -> str:
        return f"{len(state.kept.levels):,} of {len(whole.levels):,}"

    def headline(state: _State) -> str:
        least = state.kept.availability(state.demand)
        return readout(
            ("Terms kept", count(state)), ("Probability dropped", short_number(state.lost, 3))
        ) + readout(("So A(t, w) lies between", f"{least:.6f} and {least + state.lost:.6f}"))

    bars = Plot(lambda s: pruning_figure(whole, s.kept, s.threshold, s.demand, floor), 0.72)
    table = Text(lambda state: pruning_table(whole, state.kept, state.demand).html(), 0.28)
    return Panel(
        "Pruning small terms",
        controls=[heading("Pruning"), cut, heading("Demand"), asked],
        compute=compute,
        tabs={"Terms": [bars, table]},
        headline=headline,
        summary=lambda state: (
            f"Pruning keeps {count(state)} terms: A = {state.kept.availability(state.demand):.6f} "
            f"against {whole.availability(state.demand):.6f}"
        ),
    )
