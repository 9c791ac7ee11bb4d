"""One component: its state probabilities over time, its equations, and their closed form."""

from collections.abc import Iterable

import numpy as np

from mssteach.analysis.closed_form import ClosedForm, Term
from mssteach.figures import style
from mssteach.figures.latex import aligned
from mssteach.figures.speech.sentence import sentence, stating
from mssteach.figures.speech.words import spoken
from mssteach.figures.style import Figure, axis, figure, line, markers, vertical_line
from mssteach.figures.text import html_text, latex_number, short_number, subscript, with_unit
from mssteach.model.checks import Array
from mssteach.model.component import Component, rate_matrix, varying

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
    Triangles on the time axis mark the time constants.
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
    shown, constants = probabilities[:, states], [("time constant τ =", _time_constant(form))]
    if before is not None:
        thin = {"color": style.PASSIVE, "width": 1.5}
        traces.append(line(*one_trace(times, before[0]), "as given") | {"line": thin})
        shown = np.vstack([shown, before[0][:, states]])
        constants.append(("as given,", _time_constant(before[1])))
    span = _span(shown, log, fitted=alone is not None)
    title = with_unit("Time t", time_unit)
    looks = [("▲", style.INK, "triangle-up"), ("△", style.PASSIVE, "triangle-up-open")]
    for (label, tau), (sign, colour, symbol) in zip(constants, looks, strict=False):
        if tau is not None:
            title += f"\N{EM SPACE}{sign} {label} {short_number(tau, 2)}"
        if tau is not None and tau <= times[-1]:
            look = {"showlegend": False, "cliponaxis": False}
            traces.append(markers([tau], span[:1], "τ", colour, symbol, **look))
    drawn = figure(
        traces,
        axis(title, (0, 1.01 * times[-1])),
        axis("Probability", span, log=log),
        shapes=[vertical_line(t)],
        showlegend=True,
    )
    named = [trace for trace in traces if trace["name"] not in ("τ", "as given")]
    time = axis(with_unit("Time t", time_unit))
    words = [sentence({"data": named, "layout": drawn["layout"] | {"xaxis": time}})]
    for name, (_, tau) in zip(
        ("The time constant is", "As given, it was"), constants, strict=False
    ):
        words += [] if tau is None else [f"{name} {spoken(tau, 2)}."]
    return stating(drawn, *words)


def _span(probabilities: Array, log: bool, fitted: bool) -> tuple[float, float]:
    if log:
        least = probabilities[1:][probabilities[1:] > 0].min(initial=0.1)
        return 10 ** np.floor(np.log10(max(least, LOWEST_SHOWN))), 1.5
    low, high = probabilities.min(), probabilities.max()
    if not fitted or high - low < LOWEST_SHOWN:
        low, high = 0, 1
    return low - 0.05 * (high - low), high + 0.05 * (high - low)


def _time_constant(form: ClosedForm | None) -> float | None:
    """The time in which the slowest exponential shrinks by the factor e."""
    terms = [term for state in form.terms for term in state] if form else []
    decays = [term.decay for term in terms if term.decay and abs(term.coefficient) >= LOWEST_SHOWN]
    return 1 / min(decays) if decays else None


def equations(component: Component, form: ClosedForm | None) -> str:
    """HTML with the differential equations and their solution, as formulas."""
    for lifetime in varying(component).values():
        return (
            "<p>No equations with constant rates hold here, since the rate of "
            f"{html_text(repr(lifetime))} changes with age. The solver integrates it.</p>"
        )
    rates, states = rate_matrix(component), range(len(component.levels))
    flows = [
        f"dp_{s}/dt &= "
        + _sum([*((rates[i, s], f"p_{i}") for i in states), (-rates[s].sum(), f"p_{s}")])
        for s in states
    ]
    text = f"<b>Flow in minus flow out</b>{_displayed(flows)}"
    if component.tests:
        return text + "<p>These hold between tests. Each test restores the best state.</p>"
    text += "<b>Closed form</b>"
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
