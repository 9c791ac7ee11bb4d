"""Step 2 for one component: its differential equations, their solution and its value."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mssteach.analysis.closed_form import ClosedForm, Polynomial, Term, Transform, laplace_transform
from mssteach.figures.latex import ends
from mssteach.model.checks import Array
from mssteach.model.component import Component, Transition
from mssteach.solver.combined import state_probabilities
from mssteach.teaching.worked.document import Equations, Grid, Omission, Paragraph, Piece
from mssteach.teaching.worked.notation import (
    LINE_WIDTH,
    Part,
    added,
    equation,
    figure,
    listed,
    width,
)

STATES_SHOWN = 8
STATES_TRANSFORMED = 5
LARGEST_RATE = 1e25  # Its reciprocal is the smallest. Products of such rates fit in a float.
ACCURACY = 1e-5


class _Working(NamedTuple):
    transform: Transform
    form: ClosedForm  # Rounded to `digits`, as it is printed.
    digits: int


def rate_name(transition: Transition) -> str:
    r"""
    >>> print(rate_name((2, 1)), rate_name((9, 10)))
    \lambda_{21} \mu_{9,10}
    """
    before, after = transition
    letter = r"\lambda" if after < before else r"\mu"
    return f"{letter}_{{{before}{',' if max(transition) > 9 else ''}{after}}}"


def chain_working(
    component: Component, part: Part, t: float, *, with_balance: bool = False
) -> Iterator[Piece]:
    """All that leads up to `state_values`, for constant rates."""
    values = state_probabilities(component, np.array([t]))[0]
    rates = {pair: rate for pair, rate in component.transitions if rate}
    if not rates:
        yield Paragraph("Nothing changes with time, so there is nothing to solve.")
    elif len(values) > STATES_SHOWN:
        yield Omission(
            f"The {len(values):,} equations, one for each state, are too many to write out. "
            "They are solved numerically."
        )
    else:
        yield from _equations(component, part, rates)
        working = _readable_working(component, list(rates.values()))
        if working is None:
            yield Omission(
                "The closed form would be too long to read, so the equations are solved "
                "numerically."
            )
        else:
            yield from _closed_form(component, part, working)
        if t == math.inf:
            yield from _steady_state(part, rates, working is not None, with_balance)
        else:
            yield Paragraph(f"At $t = {figure(t, 10)}${_cancelling(working, t, values)}:")


def state_values(part: Part, values: Array) -> Iterator[Piece]:
    states = ends(len(values), STATES_SHOWN)
    rows = [
        [r"$\vdots$"] * 2 if s is None else [f"${part.symbol(s)}$", f"${figure(values[s])}$"]
        for s in states
    ]
    if len(rows) <= 4:
        yield Equations(["&" + r",\qquad ".join(f"{a[1:-1]} = {b[1:-1]}" for a, b in rows)])
    else:
        yield Grid(["State probability", "Value"], rows)


def _equations(component: Component, part: Part, rates: dict[Transition, float]) -> Iterator[Piece]:
    lines = []
    for s in range(len(component.levels)):
        inward = [pair for pair in rates if pair[1] == s]
        outward = [pair for pair in rates if pair[0] == s]
        symbols = [rf"{rate_name(pair)}\,{part.symbol(pair[0])}" for pair in inward]
        numbers = [rf"{figure(rates[pair], 10)}\,{part.symbol(pair[0])}" for pair in inward]
        if outward:
            leaving = added([rate_name(pair) for pair in outward])
            symbols.append(rf"-{f'({leaving})' if outward[1:] else leaving}\,{part.symbol(s)}")
            numbers.append(rf"-{figure(sum(rates[p] for p in outward), 10)}\,{part.symbol(s)}")
        lines += equation(rf"\frac{{d{part.symbol(s)}}}{{dt}}", symbols, numbers)
    yield Equations(lines)
    yield initial_condition(component.initial, part)


def initial_condition(initial: Sequence[float], part: Part) -> Paragraph:
    start = [f"${part.symbol(s)}(0) = {figure(p, 10)}$" for s, p in enumerate(initial) if p]
    rest = "" if len(start) == len(initial) else ", and 0 for every other state"
    return Paragraph(f"The initial condition is {listed(start, STATES_SHOWN)}{rest}.")


def flow_equations(
    part: Part, flows: Mapping[Transition, Sequence[tuple[float, str]]]
) -> Equations:
    """The differential equations, if each rate is a sum of numbers times functions of time."""
    lines = []
    for s in range(len(part.levels)):
        terms = [
            _product(weight if after == s else -weight, 10, function, part.symbol(before))
            for (before, after), rate in sorted(flows.items(), key=lambda flow: flow[0][0] == s)
            for weight, function in rate
            if s in (before, after)
        ]
        lines += equation(rf"\frac{{d{part.symbol(s)}}}{{dt}}", terms)
    return Equations(lines)


def _readable_working(component: Component, rates: list[float]) -> _Working | None:
    """The solution in the fewest digits that agree with the solver, or None if it is unreadable.

    Roots that nearly coincide have large coefficients that cancel, and so need more digits.
    """
    in_range = 1 / LARGEST_RATE <= min(rates) <= max(rates) <= LARGEST_RATE
    if not in_range or len(component.levels) > STATES_TRANSFORMED:
        return None
    transform = laplace_transform(component)
    times = np.append(0, np.geomspace(0.1 / max(rates), 30 / min(rates), 40))
    exact, truth = transform.inverse(), state_probabilities(component, times)
    for digits in (6, 8, 10):
        form = exact.rounded(digits)
        with np.errstate(all="ignore"):
            if np.abs(form.at(times) - truth).max() < ACCURACY:
                return _Working(transform, form, digits)
    return None


def _closed_form(component: Component, part: Part, working: _Working) -> Iterator[Piece]:
    if len(component.levels) == 2:
        yield from _two_states(component, part)
    else:
        yield from _transforms(part, working)
    lines = []
    for s, terms in enumerate(working.form.terms):
        lines += equation(f"{part.symbol(s)}(t)", [_term(one, working.digits) for one in terms])
    yield Equations(lines)


def _two_states(component: Component, part: Part) -> Iterator[Piece]:
    down, up = part.symbol(0), part.symbol(1)
    yield Paragraph(
        f"The two probabilities add up to 1. Putting ${up} = 1 - {down}$ into the first equation "
        "leaves one linear equation, whose solution is"
    )
    failure, total = r"\lambda_{10}", r"\lambda_{10} + \mu_{01}"
    limit, decay = rf"\frac{{{failure}}}{{{total}}}", rf"e^{{-({total})\,t}}"
    if component.initial[0] == 0:
        solution = rf"{limit}\left(1 - {decay}\right)"
    else:
        solution = rf"{limit} + \left({down}(0) - {limit}\right){decay}"
    yield Equations([f"{down}(t) &= {solution}"])
    missing = [f"${rate_name(p)} = 0$" for p in ((1, 0), (0, 1)) if not component.rates.get(p)]
    yield Paragraph(f"With the numbers put in{f' ({missing[0]})' if missing else ''}:")


def _transforms(part: Part, working: _Working) -> Iterator[Piece]:
    transform, form, digits = working
    lines = equation(r"\Delta(x)", _powers(transform.determinant))
    tops = [added(_powers(numerator)) for numerator in transform.numerators]
    if max(map(width, tops)) < 0.8 * LINE_WIDTH:
        yield Paragraph(
            r"The Laplace transform replaces $dp/dt$ by $x\,\tilde{p}(x) - p(0)$. The equations "
            r"become algebraic, with the determinant $\Delta(x)$, and their solution is"
        )
        for s, top in enumerate(tops):
            value = top if top == "0" else (f"({top})" if " " in top else top) + r"\,/\,\Delta(x)"
            lines.append(rf"\tilde{{p}}{part.symbol(s)[1:]}(x) &= {value}")
    else:
        yield Paragraph("The Laplace transform makes the equations algebraic, with the determinant")
    yield Equations(lines)
    roots = [_root(root, count, digits) for root, count in transform.roots()]
    text = rf"The roots of $\Delta$ are {listed(roots)}. In partial fractions, "
    text += "a root $r$ gives a term in $e^{rt}$"
    if any(term.power for terms in form.terms for term in terms):
        text += "; a repeated root gives that term times powers of $t$ as well"
    if any(root.imag for root, _ in transform.roots()):
        text += r"; a pair $a \pm bi$ gives $e^{at}\cos(bt)$ and $e^{at}\sin(bt)$"
    yield Paragraph(text + ":")


def _root(root: complex, count: int, digits: int) -> str:
    pair = rf" \pm {figure(root.imag, digits)}\,i" if root.imag else ""
    repeats = {1: "", 2: " (twice)"}.get(count, f" ({count} times)")
    return f"${figure(root.real, digits)}{pair}${repeats}"


def _powers(coefficients: Polynomial) -> list[str]:
    """A polynomial's terms, highest power first."""
    terms = [_product(float(c), 8, _power("x", k)) for k, c in enumerate(coefficients) if c]
    return terms[::-1]


def _power(base: str, exponent: int) -> str:
    return {0: "", 1: base}.get(exponent, f"{base}^{{{exponent}}}")


def _product(coefficient: float, digits: int, *factors: str) -> str:
    """A number times some factors, without a needless 1."""
    size, others = figure(abs(coefficient), digits), [factor for factor in factors if factor]
    shown = others if others and size == "1" else [size, *others]
    return ("-" if coefficient < 0 else "") + r"\,".join(shown)


def _term(term: Term, digits: int) -> str:
    decay = f"e^{{{_product(-term.decay, digits, 't')}}}" if term.decay else ""
    wave = f"\\{term.wave}({_product(term.frequency, digits, 't')})" if term.frequency else ""
    return _product(term.coefficient, digits, _power("t", term.power), decay, wave)


def _cancelling(working: _Working | None, t: float, values: Array) -> str:
    """A warning for the student whose calculator will not reproduce a small value."""
    with np.errstate(all="ignore"):
        printed = working.form.at(np.array([t]))[0] if working else values
        if not (np.abs(printed - values) > 1e-2 * values).any():
            return ""
    return " (the terms nearly cancel there, so this takes more digits than are printed above)"


def _steady_state(
    part: Part, rates: dict[Transition, float], is_closed: bool, with_balance: bool
) -> Iterator[Piece]:
    text = "In the steady state every derivative is 0."
    if is_closed:
        text = r"As $t \to \infty$ the exponentials die away and the constant terms remain."
    steps = [(s, s + 1) for s in range(len(part.levels) - 1)]
    if set(rates) != {*steps, *(pair[::-1] for pair in steps)}:
        if with_balance and {i for i, _ in rates} == set(range(len(part.levels))):
            yield Paragraph(f"{text} What flows out of each state then equals what flows in:")
            yield _balance(part, rates)
            text = "One of these follows from the others, and the sum of 1 takes its place."
        yield Paragraph(f"{text} The probabilities settle at:")
        return
    yield Paragraph(
        f"{text} There is a short cut to these values: between two neighbouring states, the flow "
        "up then equals the flow down."
    )
    lines = []
    for s, above in steps:
        ratio = rf"\frac{{{rate_name((s, above))}}}{{{rate_name((above, s))}}}"
        number = rf"\frac{{{figure(rates[s, above], 10)}}}{{{figure(rates[above, s], 10)}}}"
        lower = part.symbol(s)
        lines += equation(part.symbol(above), [rf"{ratio}\,{lower}"], [rf"{number}\,{lower}"])
    yield Equations(lines)
    yield Paragraph("The probabilities add up to 1, which fixes them:")


def _balance(part: Part, rates: dict[Transition, float]) -> Equations:
    lines = []
    for s in range(len(part.levels)):
        leaving = sum(rate for (i, _), rate in rates.items() if i == s)
        inward = [_product(rate, 10, part.symbol(i)) for (i, j), rate in rates.items() if j == s]
        lines += equation(_product(leaving, 10, part.symbol(s)), inward)
    return Equations(lines)
