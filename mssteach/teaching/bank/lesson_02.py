"""Exercises on generating functions: composing two, collecting like terms, reading an index."""

from mssteach.figures.latex import written_out
from mssteach.model.blocks import parallel, series
from mssteach.model.component import Component
from mssteach.solver.methods import solve
from mssteach.teaching.draws import Draw
from mssteach.teaching.mistakes import HIGHEST_IN_PARALLEL, STRICTLY_ABOVE, known_mistakes
from mssteach.teaching.more_mistakes import MEANS_COMPOSED, PROBABILITIES_ADDED, more_mistakes
from mssteach.teaching.question import Question


def collect_like_terms(draw: Draw) -> Question:
    """One coefficient of a parallel pair."""
    step = draw.integer(10, 40, 5)
    first, second = (_unit(draw, name, [0, step, 2 * step]) for name in "12")
    a, b = first.initial, second.initial
    products = " + ".join(rf"{a[i]:g} \times {b[2 - i]:g}" for i in range(3))
    answer = float(solve(parallel(first, second)).probabilities[2])
    return Question(
        f"Two units work in parallel, so their levels add.\n\n{_given(first, second)}\n\n"
        f"Find the coefficient of $z^{{{2 * step}}}$ in $U(z)$, with like terms collected.",
        answer,
        mistakes={
            f"That is only {step} + {step}. Two more pairs of levels have this sum.": a[1] * b[1],
            f"You have left out {step} + {step}.": a[0] * b[2] + a[2] * b[0],
            "That pair of terms has twice this exponent: levels add.": a[2] * b[2],
        },
        more_mistakes={
            PROBABILITIES_ADDED: a[2] + b[2],
            f"That is the chance of {2 * step} or more, not of this one level.": solve(
                parallel(first, second)
            ).availability(2 * step),
            f"**One order only.** Either unit may be the one at {2 * step}.": a[1] * b[1]
            + a[0] * b[2],
            "**One order only.** Either unit may be the one at 0.": a[1] * b[1] + a[2] * b[0],
            HIGHEST_IN_PARALLEL: 1 - (1 - a[2]) * (1 - b[2]),
        },
        hints=[
            f"Which pairs of levels, one from each unit, add up to {2 * step}? There are three.",
            "Multiply the two probabilities of each pair, and add the products.",
        ],
        solution=f"The pairs are 0 + {2 * step}, {step} + {step} and {2 * step} + 0. "
        f"So the coefficient is ${products} = {answer:.4g}$.",
    )


def series_bottleneck(draw: Draw) -> Question:
    """The mean level of a series pair."""
    low, middle, high, top = sorted(draw.sample(range(20, 101, 10), 4))
    first, second = _unit(draw, "1", [0, low, top]), _unit(draw, "2", [0, middle, high])
    pair = series(first, second)
    mean = solve(pair).expected_performance()
    means = [solve(unit).expected_performance() for unit in (first, second)]
    return Question(
        f"Two units work in series, with levels in t/h.\n\n{_given(first, second)}\n\n"
        "Find the expected performance $E$ of the pair.",
        mean,
        unit="t/h",
        mistakes=known_mistakes(pair, "expected_performance") | {MEANS_COMPOSED: min(means)},
        more_mistakes=more_mistakes(pair),
        hints=[
            "Make a table of the nine pairs: multiply the probabilities, take the lower level.",
            "Multiply each level by its probability, and add.",
        ],
        solution=f"With like terms collected, $U(z) = {written_out(solve(pair))}$.\n\n"
        f"Each exponent times its coefficient, added up, gives $E = {mean:.4g}$ t/h.",
    )


def pair_meets_demand(draw: Draw) -> Question:
    """From two units to an availability."""
    small, half = draw.integer(20, 30, 5), draw.integer(40, 60, 5)
    first, second = _unit(draw, "1", [0, small]), _unit(draw, "2", [0, half, 2 * half])
    pair, demand = parallel(first, second), small + half
    met = solve(pair).availability(demand)
    enough = solve(pair).probabilities[-3:]
    return Question(
        f"Two units work in parallel.\n\n{_given(first, second)}\n\n"
        f"Find the availability $A(w)$ for the demand $w = {demand}$.",
        met,
        mistakes=known_mistakes(pair, demand=demand, only=[STRICTLY_ABOVE]),
        more_mistakes=more_mistakes(pair, demand=demand),
        hints=[
            "Multiply the two polynomials as in ordinary algebra.",
            f"Add the coefficients of the terms whose exponent is {demand} or more.",
        ],
        solution=f"$U(z) = {written_out(solve(pair))}$.\n\nThe terms from $z^{{{demand}}}$ up give "
        f"$A({demand}) = {' + '.join(f'{p:.4g}' for p in enough)} = {met:.4g}$.",
    )


def _unit(draw: Draw, name: str, levels: list[int]) -> Component:
    return Component.from_probabilities(
        f"Unit {name}", levels, draw.probabilities(len(levels), 0.05)
    )


def _given(*units: Component) -> str:
    return "\n\n".join(f"$u_{unit.name[-1]}(z) = {written_out(solve(unit))}$" for unit in units)
