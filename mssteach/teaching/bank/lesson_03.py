"""Exercises on the combined method, for three pipes joined as in Qin, Niu and Li's Example 1."""

import math

from mssteach.figures.latex import written_out
from mssteach.figures.text import latex_number
from mssteach.model.blocks import Block, parallel, series
from mssteach.model.component import Component
from mssteach.solver.methods import solve, state_counts
from mssteach.structures.ugf import UGF
from mssteach.teaching.draws import Draw
from mssteach.teaching.mistakes import (
    HIGHEST_IN_PARALLEL,
    RATES_SWAPPED,
    STEADY_FOR_TRANSIENT,
    STRICTLY_ABOVE,
    SUMMED_IN_SERIES,
    known_mistakes,
)
from mssteach.teaching.more_mistakes import EXPONENT_SWAPPED, more_mistakes
from mssteach.teaching.question import Question

_COMPOSE = (
    "Compose C1 with C2 by adding levels, then the result with C3 by taking the lower level. "
    "Probabilities multiply both times."
)
_BALANCE = (
    r"In the steady state the flows between neighbouring states balance: "
    r"$p_0\,\mu_{01} = p_1\,\lambda_{10}$, and so on up. The probabilities sum to 1."
)


def pipes_states(draw: Draw) -> Question:
    """How many equations does the combined method save?"""
    small, large = draw.integer(2, 5), draw.integer(2, 4)
    states = draw.integer(3, 5)
    first = Component("small", [0, 1], 1, 10).copies(small)
    second = Component("large", list(range(states)), 1, 10).copies(large)
    counts = state_counts(series(parallel(first), parallel(second)))
    combined = sum(counts.combined)
    return Question(
        f"A group of {small} two-state pipes in parallel is in series with a group of {large} "
        f"pipes in parallel that have {states} states each. Every state of a chain has one "
        "differential equation. How many more equations has the direct method's one large chain "
        "than all the pipes' own chains together?",
        counts.direct - combined,
        mistakes={
            "That is the direct method's count. Take away the pipes' own equations.": counts.direct,
            "That is the combined method's count. Take it from the direct method's.": combined,
            "**States added across the groups.** Each state of one group can occur with each "
            "state of the other, so the counts multiply.": 2**small + states**large - combined,
        },
        more_mistakes={
            EXPONENT_SWAPPED: small**2 * large**states - combined,
            "A pipe's own chain has one equation a state, not one in all.": counts.direct
            - small
            - large,
        },
        hints=[
            "One state of the direct method says which state every pipe is in.",
            "The direct method multiplies the numbers of states. The combined one adds them.",
        ],
        solution=f"The direct method has $2^{small} \\times {states}^{large} = {counts.direct}$ "
        f"equations, and the combined method ${small} \\times 2 + {large} \\times {states} = "
        f"{combined}$. The difference is {counts.direct - combined}.",
    )


def pipes_availability(draw: Draw) -> Question:
    """Availability in the long run."""
    pipes = _pipes(draw)
    demand = pipes.components[1].levels[1]
    wrong = [SUMMED_IN_SERIES, STRICTLY_ABOVE, RATES_SWAPPED]
    return Question(
        f"The pipes below must carry $w = {demand:g}$ t/min. Find their availability $A(w)$ in "
        "the steady state.",
        solve(pipes).availability(demand),
        system=pipes,
        mistakes=known_mistakes(pipes, demand=demand, only=wrong),
        more_mistakes=more_mistakes(pipes, demand=demand),
        hints=[_BALANCE, _COMPOSE, "Add the probabilities of all levels $g \\ge w$."],
        solution=_working(pipes) + _sum_at_least(solve(pipes), demand),
    )


def pipes_transient(draw: Draw) -> Question:
    """Availability soon after the start."""
    pipes = _pipes(draw, three_states=False)
    demand, t = pipes.components[1].levels[1], draw.number(0.004, 0.015, 0.001)
    wrong = [STEADY_FOR_TRANSIENT, SUMMED_IN_SERIES, STRICTLY_ABOVE, RATES_SWAPPED]
    formula = r"$p_1(t) = \dfrac{\mu + \lambda\,e^{-(\lambda + \mu)t}}{\lambda + \mu}$"
    return Question(
        f"All the pipes below work at time 0. Find the availability $A(t, w)$ at $t = {t:g}$ "
        f"year, for the demand $w = {demand:g}$ t/min.",
        solve(pipes, t).availability(demand),
        system=pipes,
        mistakes=known_mistakes(pipes, t=t, demand=demand, only=wrong),
        more_mistakes=more_mistakes(pipes, t, demand),
        hints=[f"A two-state pipe that starts in state 1 has {formula}.", _COMPOSE],
        solution=f"Each pipe has {formula}. "
        + _working(pipes, t)
        + _sum_at_least(solve(pipes, t), demand),
    )


def pipes_output(draw: Draw) -> Question:
    """The mean flow."""
    pipes = _pipes(draw)
    result = solve(pipes)
    terms = [f"{g:g} \\times {latex_number(p)}" for g, p in _terms(result) if g]
    wrong = [SUMMED_IN_SERIES, HIGHEST_IN_PARALLEL, RATES_SWAPPED]
    return Question(
        "Find the expected performance $E$ of the pipes below in the steady state.",
        result.expected_performance(),
        system=pipes,
        unit="t/min",
        mistakes=known_mistakes(pipes, "expected_performance", only=wrong),
        more_mistakes=more_mistakes(pipes),
        hints=[_BALANCE, _COMPOSE, "Multiply each level by its probability, and add."],
        solution=_working(pipes) + "Weigh each level by its probability: "
        f"$E = {' + '.join(terms)} = {result.expected_performance():.4g}$ t/min.",
    )


def pipes_levels(draw: Draw) -> Question:
    """Which flows can occur?"""
    pipes = _pipes(draw)
    first, second, third = pipes.components
    options = [
        pipes,
        parallel(first, second, third),
        series(first, second, third),
        series(Component("highest", [0, first.levels[1], second.levels[1]], 1), third),
    ]
    right, summed, lowest, highest = (
        ", ".join(f"{level:g}" for level in solve(option).levels) for option in options
    )
    return Question(
        "Which list holds every flow, in t/min, that the pipes below can carry, and no other?",
        right,
        system=pipes,
        choices=draw.shuffled([right, summed, lowest, highest]),
        mistakes={
            SUMMED_IN_SERIES: summed,
            HIGHEST_IN_PARALLEL: highest,
            "**Lowest level taken in parallel.** C1 and C2 share the load: add them.": lowest,
        },
        hints=["List the four sums of a level of C1 and a level of C2 first.", _COMPOSE],
        solution=_working(pipes) + f"The flows are the exponents of $U(z)$: {right}.",
    )


def _pipes(draw: Draw, three_states: bool = True) -> Block:
    """C1 is narrower than C2, and C3 at its best can carry both."""
    first, second = draw.number(1.0, 1.6, 0.1), draw.number(2.0, 2.6, 0.1)
    third = [0, draw.number(1.7, 1.9, 0.1), draw.number(4.5, 6, 0.5)]
    c1, c2, c3 = (
        Component(
            name,
            levels,
            failure=[draw.integer(5, 15) for _ in levels[1:]],
            repair=[draw.integer(60, 120, 10) for _ in levels[1:]],
            unit="t/min",
            time_unit="year",
        )
        for name, levels in [
            ("C1", [0, first]),
            ("C2", [0, second]),
            ("C3", third if three_states else third[::2]),
        ]
    )
    return series(parallel(c1, c2), c3)


def _terms(result: UGF) -> list[tuple[float, float]]:
    return list(zip(result.levels.tolist(), result.probabilities.tolist(), strict=True))


def _working(pipes: Block, t: float = math.inf) -> str:
    def line(symbol: str, result: UGF) -> str:
        return f"${symbol}(z) = {written_out(result, latex_number)}$"

    own = [line(f"u_{i}", solve(part, t)) for i, part in enumerate(pipes.components, 1)]
    paragraphs = [
        "The state probabilities give each pipe's generating function:",
        *own,
        "C1 and C2 are in parallel, so their levels add:",
        line("U_{12}", solve(pipes.blocks[0], t)),
        "In series with C3 the lower level counts. With like terms collected:",
        line("U", solve(pipes, t)),
    ]
    return "\n\n".join(paragraphs) + "\n\n"


def _sum_at_least(result: UGF, demand: float) -> str:
    terms = " + ".join(latex_number(p) for g, p in _terms(result) if g >= demand)
    total = result.availability(demand)
    return f"The levels of {demand:g} or more meet the demand: ${terms} = {total:.4f}$."
