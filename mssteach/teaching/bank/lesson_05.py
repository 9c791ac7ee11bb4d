"""Exercises on counting states, for groups like those of Guilani, Sharifi, Niaki and Zaretalab."""

import math

from mssteach.model.blocks import parallel
from mssteach.model.component import Component
from mssteach.papers import guilani
from mssteach.solver.methods import solve, state_counts
from mssteach.teaching.draws import Draw
from mssteach.teaching.question import Question

_MEANING = (
    "A unit drops from full to half power at the rate $\\lambda_{{21}} = {:g}$, from full power to "
    "failure at $\\lambda_{{20}} = {:g}$, and from half power to failure at "
    "$\\lambda_{{10}} = {:g}$ per hour. There is no repair."
)


def counting_states(draw: Draw) -> Question:
    """How many states has the lumped chain?"""
    n, states = draw.integer(5, 12), draw.integer(3, 4)
    counts = state_counts(parallel(Component("unit", list(range(states)), 1).copies(n)))
    return Question(
        f"A group has {n} identical units, each with {states} states. How many states has the "
        "lumped chain, which records only how many units are in each state?",
        counts.lumped[0],
        mistakes={
            "That is the direct model, which tells the units apart.": counts.direct,
            "That is the sum of the units' own chains, as in the combined method.": n * states,
            f"The counts cannot be chosen freely: they add up to {n}.": (n + 1) ** (states - 1),
        },
        more_mistakes={
            "That is the count for two-state units. These have more states.": n + 1,
            f"**One bar too many.** {states} counts need {states - 1} bars.": math.comb(
                n + states, states
            ),
            "A count may be 0, so bars may stand together, or at an end.": math.comb(
                n - 1, states - 1
            ),
            "The bars are alike, so their order does not count.": math.perm(
                n + states - 1, states - 1
            ),
            "That chooses some of the units. Here several units can share a state.": math.comb(
                n, states
            ),
        },
        hints=[
            f"Count the ways to write {n} as a sum of {states} counts, any of which may be 0.",
            f"Stars and bars: lay the units in a row, and split it with {states - 1} bars.",
        ],
        solution=f"A state is a row of {n} units and {states - 1} bars, which sort the units "
        f"into their states. Choosing the places of the bars gives "
        f"$\\binom{{{n + states - 1}}}{{{states - 1}}} = {counts.lumped[0]}$ states.",
    )


def counting_outflow(draw: Draw) -> Question:
    """How fast does the group leave a state?"""
    rates, (full, half) = _rates(draw), draw.sample([2, 3, 4, 5], 2)
    first, second, third = rates
    answer = full * (first + second) + half * third
    return Question(
        f"{_MEANING.format(*rates)} A group of {full + half + 2} such units is in the state "
        f"$(n_2, n_1) = ({full}, {half})$: {full} at full power and {half} at half. "
        "At what total rate does it leave that state?",
        answer,
        unit="per hour",
        mistakes={
            "Any of the units can make the move. Multiply each rate by their number.": sum(rates),
            "A unit at full power can also fail outright.": full * first + half * third,
            "The first count is of the units at full power.": half * (first + second)
            + full * third,
        },
        more_mistakes={
            "**Only failures counted.** A drop to half power also leaves the state.": full * second
            + half * third,
            "A unit at half power can fail too.": full * (first + second),
            "Each unit can take only the arrows that leave its own state.": (full + half)
            * sum(rates),
        },
        hints=["Three arrows leave the state. How many units can take each?"],
        solution=f"The arrows carry ${full}\\lambda_{{21}}$, ${full}\\lambda_{{20}}$ and "
        f"${half}\\lambda_{{10}}$, which add up to {answer:.4g} per hour. "
        "The two failed units add nothing.",
    )


def counting_reliability(draw: Draw) -> Question:
    """Will the group last the mission?"""
    rates, n, t = _rates(draw), draw.integer(2, 4), draw.integer(80, 160, 20)
    draw.require(not math.isclose(rates[0] + rates[1], rates[2]))
    failed, half, full = solve(guilani.component(rates), t).probabilities.tolist()
    answer = solve(guilani.system([n], [rates]), t, method="lumped").availability()
    formulas = (
        r"$p_2 = e^{-at}$ and $p_1 = \dfrac{\lambda_{21}}{a - \lambda_{10}}"
        r"\left(e^{-\lambda_{10} t} - e^{-at}\right)$, where $a = \lambda_{21} + \lambda_{20}$"
    )
    return Question(
        f"{_MEANING.format(*rates)} A group of {n} new units works until all have failed. Find "
        f"its reliability at $t = {t}$ hours.",
        answer,
        mistakes={
            "A unit at half power still keeps the group working.": 1 - (1 - full) ** n,
            "That is the chance that no unit has failed. One survivor will do.": (1 - failed) ** n,
            "That is the reliability of a single unit.": 1 - failed,
        },
        more_mistakes={
            "That is the chance that all are at full power. One survivor will do.": full**n,
            "A unit can fail outright, but also by way of half power.": 1
            - (1 - math.exp(-rates[1] * t)) ** n,
        },
        hints=[f"One unit has {formulas}.", "The group is down only in state $(0, 0)$."],
        solution=f"One unit has {formulas}, so $p_2 = {full:.4f}$, $p_1 = {half:.4f}$ and "
        f"$p_0 = {failed:.4f}$. The units are independent, so "
        f"$R(t) = 1 - p_0^{n} = {answer:.5f}$.",
    )


def _rates(draw: Draw) -> tuple[float, float, float]:
    spans = (0.005, 0.009), (0.002, 0.005), (0.004, 0.007)
    first, second, third = (draw.number(low, high, 0.001) for low, high in spans)
    return first, second, third
