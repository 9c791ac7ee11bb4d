"""One component: its state probabilities over time, its equations, and their closed form."""

from collections.abc import Iterable

import numpy as np

from mssteach.analysis.closed_form import ClosedForm, Term
from mssteach.figures import style
from mssteach.figures.latex import aligned
from mssteach.figures.style import (
    Figure,
    Properties,
    axis,
    figure,
    line,
    markers,
    time_axis,
    vertical_line,
)
from mssteach.figures.text import html_text, latex_number, short_number, subscript
from mssteach.model.checks import Array
from mssteach.model.component import Component, rate_matrix

MARKER_SPACING = 10
LOWEST_SHOWN = 1e-12
TERMS_A_LINE = 3


def state_curves(
    times: Array,
    probabilities: Array,
    form: ClosedForm | None,
    *,
    t: float,
    time_unit: str,
    log: bool = False,
    alone: int | None = None,
    before: tuple[Array, ClosedForm | None] | None = None,
) -> Figure:
    """A line for each state, markers from the closed form, and faint lines for `before`.

    The state `alone`, if one is given, has the plot to itself, on an axis that fits it.
    """
    count = probabilities.shape[1]
    states = list(range(count)) if alone is None else [alone]

    def one_trace(x: Array, rows: Array) -> tuple[Array, Array]:
        gaps = np.full(len(states), np.nan)
        return np.tile(np.append(x, np.nan), len(gaps)), np.vstack(
            [rows[:, states], gaps]
        ).T.ravel()

    colours, dashes = style.shades(count), style.DASHES[:count][::-1]  # The best state is solid.
    traces = [
        line(times, probabilities[:, s], f"p{subscript(s)}(t)", colours[s], dashes[s])
        for s in states
    ]
    if form is not None:
        marked = times[MARKER_SPACING::MARKER_SPACING]
        values = form.at(marked)
        values[values < LOWEST_SHOWN] = np.nan if log else 0  # What is left is rounding.
        traces.append(markers(*one_trace(marked, values), "closed form", style.CHECK))
        traces[-1]["marker"] |= {"size": 8, "line": {"width": 1.2}}
    shown = probabilities[:, states]
    shapes = [vertical_line(t), *_time_constant(form, times[-1], "τ = {}", style.INK, 0.5)]
    if before is not None:
        thin = {"color": style.PASSIVE, "width": 1.5}
        traces.append(line(*one_trace(times, before[0]), "as given") | {"line": thin})
        shapes += _time_constant(before[1], times[-1], "as given, {}", style.PASSIVE, 0.25)
        shown = np.vstack([shown, before[0][:, states]])
    least = shown[1:][shown[1:] > 0].min(initial=0.1)
    low, high = (
        (0, 1) if alone is None or np.ptp(shown) < LOWEST_SHOWN else (shown.min(), shown.max())
    )
    span = low - 0.05 * (high - low), high + 0.05 * (high - low)
    if log:
        span = 10 ** np.floor(np.log10(max(least, LOWEST_SHOWN))), 1.5
    return figure(
        traces,
        time_axis(1.01 * times[-1], time_unit),
        axis("Probability", span, log=log),
        shapes=shapes,
        showlegend=True,
    )


def _time_constant(
    form: ClosedForm | None, end: float, label: str, colour: str, height: float
) -> list[Properties]:
    """A post at the time in which the slowest exponential shrinks by the factor e, if in view."""
    terms = [term for state in form.terms for term in state] if form else []
    decays = [term.decay for term in terms if term.decay and abs(term.coefficient) >= LOWEST_SHOWN]
    if not decays or (time := 1 / min(decays)) > end:
        return []
    post = vertical_line(time, f" {label.format(short_number(time, 2))} ", span=(0, end))
    post["label"] |= {"yanchor": "middle", "font": {"color": colour}}
    return [post | {"y1": height, "line": {"color": colour, "width": 2, "dash": "dot"}}]


def equations(component: Component, form: ClosedForm | None) -> str:
    """HTML with the differential equations and their solution, as formulas."""
    rates, states = rate_matrix(component), range(len(component.levels))
    flows = [
        f"dp_{s}/dt &= "
        + _sum([*((rates[i, s], f"p_{i}") for i in states), (-rates[s].sum(), f"p_{s}")])
        for s in states
    ]
    text = f"<b>Flow in minus flow out</b>{_displayed(flows)}<b>Closed form</b>"
    if form is None:
        return text + (
            "<p>None is shown. With these rates the solution is no plain sum of exponentials, "
            "or cannot be written accurately as one: two decay rates may coincide, or the chain "
            "may run in a circle. The solver does not need one, so its curves are still right.</p>"
        )
    return text + _displayed(f"p_{s}(t) &= {_solution(form.terms[s])}" for s in states)


def _solution(terms: Iterable[Term]) -> str:
    return _sum(
        (term.coefficient, rf"e^{{-{latex_number(term.decay)}\,t}}" if term.decay else "")
        for term in terms
        if abs(term.coefficient) >= LOWEST_SHOWN
    )


def _sum(terms: Iterable[tuple[float, str]]) -> str:
    parts = [
        rf"{'-' if value < 0 else '+'} {latex_number(abs(value))}\,{factor}"
        for value, factor in terms
        if value
    ]
    lines = (" ".join(parts[i : i + TERMS_A_LINE]) for i in range(0, len(parts), TERMS_A_LINE))
    return r" \\ &\quad ".join(lines).removeprefix("+ ") or "0"


def _displayed(lines: Iterable[str]) -> str:
    return rf"\[{html_text(aligned(lines))}\]"
