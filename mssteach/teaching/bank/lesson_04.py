"""Exercises on the coal feeder of Qin, Niu and Li's Example 2: growth, spare units, pruning."""

from mssteach.figures.latex import term
from mssteach.model.blocks import parallel, series
from mssteach.model.component import Component
from mssteach.papers import qin
from mssteach.solver.methods import solve, state_counts
from mssteach.teaching.draws import Draw
from mssteach.teaching.more_mistakes import EXPONENT_SWAPPED, TWO_STATES_EACH
from mssteach.teaching.question import Question


def feeder_direct_states(draw: Draw) -> Question:
    """The size of the direct model."""
    feeders, conveyors = draw.integer(3, 7), draw.integer(2, 4)
    counts = state_counts(qin.example_2(feeders, conveyors))
    return Question(
        f"A larger station has {feeders} feeders of four states each, and {conveyors} conveyors of "
        "three states each. How many states has its direct model?",
        counts.direct,
        mistakes={
            "That is the combined method's number of equations.": sum(counts.combined),
            "**Groups added.** Any state of the feeders can go with any state of the conveyors, "
            "so multiply.": 4**feeders + 3**conveyors,
            EXPONENT_SWAPPED: feeders**4 * conveyors**3,
        },
        more_mistakes={
            "**Products, not powers.** Each further feeder multiplies the count by 4.": 12
            * feeders
            * conveyors,
            TWO_STATES_EACH: 2 ** (feeders + conveyors),
            "That is the feeders alone. The conveyors have states too.": 4**feeders,
        },
        hints=["One direct state lists the state of every unit. Each feeder has four choices."],
        solution=rf"$4^{feeders} \times 3^{conveyors} = {4**feeders} \times {3**conveyors} = "
        f"{counts.direct}$. The combined method has {sum(counts.combined)} equations.",
    )


def conveyors_meet_demand(draw: Draw) -> Question:
    """Two conveyors behind the feeders."""
    worst, middle = draw.integer(2, 6), draw.integer(8, 20)
    p0, p1, p2 = worst / 100, middle / 100, (100 - worst - middle) / 100
    fed, demand = draw.number(0.9, 0.98, 0.01), draw.integer(150, 180, 10)
    conveyor = Component.from_probabilities("C21", qin.conveyor().levels, [p0, p1, p2])
    feeders = Component.from_probabilities("feeders", [0, demand], [1 - fed, fed])
    carried = solve(parallel(conveyor.copies(2))).availability(demand)
    met = solve(series(feeders, parallel(conveyor.copies(2)))).availability(demand)
    return Question(
        f"The boiler needs $w = {demand}$ t/day. The feeders supply that much with probability "
        f"{fed:g}. In series with them are two conveyors in parallel, each of which carries 0, 70 "
        f"or 120 t/day with probabilities {p0:g}, {p1:g} and {p2:g}. Find the availability.",
        met,
        mistakes={
            "That is the conveyors alone. The feeders must meet the demand too.": carried,
            "**One order only.** Either conveyor may be the slow one, so 70 + 120 counts "
            "twice.": fed * (p2**2 + p1 * p2),
            "Both conveyors need not be at their best: 70 + 120 is enough.": fed * p2**2,
        },
        more_mistakes={
            "One conveyor is not enough: it carries 120 at most.": fed * (1 - p0**2),
            f"70 + 70 falls short of {demand}.": fed * (1 - p0) ** 2,
            "That is the lower availability. In series the lower *level* counts, and probabilities "
            "multiply.": min(fed, carried),
        },
        hints=[
            f"Which pairs of conveyor levels add up to {demand} or more?",
            "Blocks in series meet a demand only if each does, so their availabilities multiply.",
        ],
        solution="The conveyors need 120 + 120, 70 + 120 or 120 + 70, which have the probability "
        rf"${p2:g}^2 + 2 \times {p1:g} \times {p2:g} = {carried:.4f}$. With the feeders, "
        rf"$A({demand}) = {fed:g} \times {carried:.4f} = {met:.4f}$.",
    )


def pruning_bound(draw: Draw) -> Question:
    """What pruning may have cost."""
    lost, low, short, high = (
        draw.integer(a, b) for a, b in [(6, 15), (20, 40), (50, 90), (60, 99)]
    )
    kept = {120: low, 190: short, 220: high, 240: 1000 - lost - low - short - high}
    polynomial = " + ".join(term(f"{share / 1000:g}", level) for level, share in kept.items())
    least, most = (kept[220] + kept[240]) / 1000, 1 - (low + short) / 1000
    return Question(
        f"After its small terms were dropped, a system's UGF reads\n\n$U(z) = {polynomial}$.\n\n"
        "Nobody noted the levels of the dropped terms. What is the highest value that the true "
        "availability for $w = 200$ could have?",
        most,
        tolerance=0.0002,
        mistakes={
            "That is the lowest it could be. The dropped terms may meet the demand too.": least,
            "**Scaled up to 1.** That is a guess at the dropped terms, not a bound.": least
            / (1 - lost / 1000),
        },
        more_mistakes={
            "That is the sum of all the kept terms. Some of them fall short.": 1 - lost / 1000,
            "The level 190 falls short of 200.": 1 - low / 1000,
            "That is what was dropped. Add it to the kept terms that meet the demand.": lost / 1000,
            "**The dropped terms taken away.** They can only add to the sum.": least - lost / 1000,
        },
        hints=[
            "The coefficients no longer sum to 1. How much probability is missing?",
            "At best, all of it lies on levels of 200 or more.",
        ],
        solution=f"The coefficients sum to {1 - lost / 1000:g}, so {lost / 1000:g} was dropped. "
        f"The kept terms of 200 or more sum to {least:g}. So the availability lies between "
        f"{least:g} and ${least:g} + {lost / 1000:g} = {most:g}$.",
    )
