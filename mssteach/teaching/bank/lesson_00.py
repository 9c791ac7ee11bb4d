"""Two exercises for the tour, which need nothing but its own page."""

from mssteach.model.blocks import parallel
from mssteach.model.component import Component
from mssteach.solver.methods import state_counts
from mssteach.teaching.draws import Draw
from mssteach.teaching.mistakes import HIGHEST_IN_PARALLEL, SUMMED_IN_SERIES
from mssteach.teaching.more_mistakes import (
    EXPONENT_SWAPPED,
    HIGHEST_IN_SERIES,
    LOWEST_IN_PARALLEL,
    RULES_SWAPPED,
    TWO_STATES_EACH,
)
from mssteach.teaching.question import Question


def tour_flow(draw: Draw) -> Question:
    """What does the line carry?"""
    first, second, third = draw.integer(2, 6), draw.integer(2, 6), draw.integer(3, 11)
    draw.require(max(first, second) < third != first + second)
    return Question(
        f"Two pipes in parallel can carry {first} and {second} t/min today. In series with them "
        f"is a third, which can carry {third} t/min. What can the whole line carry?",
        min(first + second, third),
        unit="t/min",
        mistakes={
            SUMMED_IN_SERIES: first + second + third,
            HIGHEST_IN_PARALLEL: max(first, second),
        },
        more_mistakes={
            LOWEST_IN_PARALLEL: min(first, second),
            HIGHEST_IN_SERIES: max(first + second, third),
            RULES_SWAPPED: min(first, second) + third,
        },
        hints=["Levels add in parallel. In series the lowest level counts."],
        solution=f"The pair can carry ${first} + {second} = {first + second}$, so the line can "
        f"carry $\\min({first + second}, {third}) = {min(first + second, third)}$ t/min.",
    )


def tour_equations(draw: Draw) -> Question:
    """How large does the direct method grow?"""
    count, states = draw.integer(4, 9), draw.integer(3, 4)
    counts = state_counts(parallel(Component("pump", range(states), 1, 10).copies(count)))
    return Question(
        f"A station has {count} pumps with {states} states each. How many equations does the "
        "direct method need?",
        counts.direct,
        mistakes={
            "That is the combined method's count. The direct method multiplies.": sum(
                counts.combined
            )
        },
        more_mistakes={
            EXPONENT_SWAPPED: count**states,
            TWO_STATES_EACH: 2**count,
            "**Pumps and states added.** Count the combinations of their states.": count + states,
        },
        hints=["It needs one equation for every combination of the pumps' states."],
        solution=f"Each pump multiplies the combinations by {states}, which makes "
        f"${states}^{count} = {counts.direct}$. The combined method needs only "
        f"${count} \\times {states} = {sum(counts.combined)}$.",
    )
