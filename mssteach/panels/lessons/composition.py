"""Step through the composition of two UGFs: the term table, then the collecting of like terms."""

import math
from dataclasses import replace

import ipywidgets
import numpy as np

from mssteach import limits
from mssteach.figures.composition import Composition, narration, stacked_terms, term_table_picture
from mssteach.figures.text import shorten, subscript
from mssteach.model.blocks import System, checked_system, parallel
from mssteach.model.checks import ModelError, check_limit, one_time, whole_number
from mssteach.model.component import Component
from mssteach.panels.any_system import solved
from mssteach.panels.controls import Slider, button, choice, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Picture, Plot, readout
from mssteach.structures.ugf import UGF

JOINS = [("parallel: sum", "parallel"), ("series: lower", "series"), ("best_of: higher", "best_of")]


def composition_panel(
    first: System, second: System, *, t: float = math.inf, step: int = 1
) -> Panel:
    """Compose two independent systems at time `t`, starting at this step of the working."""
    systems = [checked_system(system, "composition_panel") for system in (first, second)]
    both = parallel(*systems)
    if both.shared:
        raise ModelError(
            f"Both parts contain {both.shared[0].name!r}, but probabilities multiply only for "
            "independent parts. Give each its own components, with copies(2)."
        )
    t, call = one_time(t, "composition_panel"), "composition_panel(first, second, t=1)"
    parts = [solved(system, t, call) for system in systems]
    names = [system.name if isinstance(system, Component) else repr(system) for system in systems]
    for part in parts:
        advice = "Choose smaller parts, or read the working in explain(system)."
        check_limit(len(part.levels), limits.STEPPED_TERMS, "One part has {} terms", advice)
    join, start = choice("Join", JOINS), whole_number(step, "The step", 0)
    steps = Composition(parts[0], parts[1], join.value).steps
    position = ipywidgets.IntSlider(min(start, steps), max=steps, description="Step", readout=False)
    position.layout.width = "auto"
    controls = [join, position]
    sliders: list[list[Slider]] = []
    for which, name, part in zip(("first", "second"), names, parts, strict=True):
        low, high = min(part.levels[0], 0), 2 * max(part.levels[-1], 0) or 1
        sliders.append(
            [
                Slider(f"g{subscript(i)}", level, low, high, name=f"{which} level {i}")
                for i, level in enumerate(part.levels.tolist())
            ]
        )
        controls += [heading(f"Levels of {shorten(name, 20)}", both.unit), *sliders[-1]]

    def compute(_: Panel) -> Composition:
        a, b = (
            UGF(np.array([slider.value for slider in group]), part.probabilities)
            for group, part in zip(sliders, parts, strict=True)
        )
        work, at_end = Composition(a, b, join.value), position.value == position.max
        if position.max != work.steps:
            position.max = work.steps
            if at_end:  # A finished composition stays finished while its levels move.
                position.value = work.steps
        return replace(work, step=position.value)

    def move(steps: int) -> None:
        position.value += steps

    def headline(work: Composition) -> str:
        levels, probabilities = narration(work)
        place = ("Step", f"{work.step} of {work.steps}")
        count = [("Terms in U(z):", str(len(work.result.levels)))] * (work.step == work.steps)
        return readout(place, levels, *count) + readout(probabilities)

    picture = Picture(lambda work: term_table_picture(work, names), 0.62)
    return Panel(
        "Composing two generating functions",
        controls=controls,
        compute=compute,
        tabs={"Terms": [picture, Plot(lambda work: stacked_terms(work, both.unit), 0.38)]},
        actions=[button("Back", lambda: move(-1)), button("Next", lambda: move(1))],
        headline=headline,
        summary=lambda work: (
            f"Composition, step {work.step} of {work.steps}: {len(work.places)} products make "
            f"{len(work.result.levels)} terms; E = {work.result.expected_performance():.4g}"
        ),
    )
