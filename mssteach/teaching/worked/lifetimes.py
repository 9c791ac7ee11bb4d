"""Step 2 under lifetimes: by hand where a hand can, and else the equation that was integrated."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from mssteach.chains.curves import DEGREE, PROMISED, TOLERANCE
from mssteach.chains.lives import is_one_life
from mssteach.chains.renewal import long_run
from mssteach.model.lifetimes import Ageing, Fixed, Gamma, Lifetime, Lognormal, Weibull
from mssteach.teaching.worked.chains import flow_equations, initial_condition
from mssteach.teaching.worked.document import Equations, Grid, Paragraph, Piece
from mssteach.teaching.worked.notation import Part, equation, figure
from mssteach.teaching.worked.processes import Chain, named

STAGES_SHOWN = 4
ACCURACY = (
    f"The solver integrates this piece by piece, with polynomials of degree {DEGREE}. It shortens "
    f"each piece until its estimated error is near ${figure(TOLERANCE)}$, and gives no value whose "
    f"estimated error is above ${figure(PROMISED)}$."
)


def lifetime_solution(chain: Chain, part: Part, t: float) -> Iterator[Piece]:
    if is_one_life(chain.process):
        yield from one_life(chain, part, t)
    elif isinstance(chain.process.clocks[0][0], Ageing):
        yield from _ageing(chain, part, t)
    elif t == math.inf:
        yield from _from_means(chain, part)
    else:
        yield from _renewal(chain, part, t)


def survival_terms(life: Lifetime, age: str) -> list[str]:
    r"""S at this age as a sum, or no terms if it has no formula.

    >>> print(*survival_terms(Weibull(1000, 2), "t"))
    e^{-(t/1000)^{2}}
    """
    life = life.distribution if isinstance(life, Ageing) else life
    values = [figure(value, 10) for value in life.parameters.values()]
    ratio = f"({age}/{_factor(values[0])})"
    if isinstance(life, Weibull):
        return [f"e^{{-{ratio}^{{{values[1]}}}}}"]
    if isinstance(life, Lognormal):
        return [rf"\Phi(-\ln{ratio}/{_factor(values[1])})"]
    if not isinstance(life, Gamma):
        return []
    if life.shape not in range(1, STAGES_SHOWN + 1):
        return [f"Q({values[1]}, {ratio[1:-1]})"]
    powers = [
        "",
        rf"{ratio}\,",
        *(rf"\frac{{1}}{{{math.factorial(k)}}}\,{ratio}^{{{k}}}\," for k in range(2, STAGES_SHOWN)),
    ]
    return [f"{power}e^{{-{ratio}}}" for power in powers[: round(life.shape)]]


def survival(life: Lifetime, ages: Sequence[float]) -> Iterator[Piece]:
    """The survival function, and its value at these ages."""
    text = f"Let $S(t)$ be the probability that {named(life)} lasts beyond the age $t$."
    formula = survival_terms(life, "t")
    if isinstance(life, Fixed):
        text += f" It is 1 before ${figure(life.time, 10)}$, and 0 from then on."
    elif not formula:
        text += " Its values come from SciPy."
    elif formula[0].startswith(r"\Phi"):
        text += r" Here $\Phi$ is the standard normal distribution function."
    elif formula[0].startswith("Q"):
        text += " Here $Q$ is the regularised upper incomplete gamma function."
    yield Paragraph(text)
    lines = equation("S(t)", formula) if formula else []
    for age in dict.fromkeys(ages):
        numbers = survival_terms(life, _factor(figure(age, 10))) if age else []
        value = [figure(float(life.survival(age)))]
        lines += equation(f"S({figure(age, 10)})", *filter(None, [numbers, value]))
    if lines:
        yield Equations(lines)


def one_life(chain: Chain, part: Part, t: float) -> Iterator[Piece]:
    """One clock leads from one state to another, and nothing leads back by then."""
    ((life, ((first, last),)),) = chain.clocks
    if t == math.inf:
        yield Paragraph(f"Every life ends, and nothing leads back from state {last}:")
        return
    yield from survival(life, [t])
    yield Paragraph(f"It is in state {first} only if it began there, and that first stay lasts:")
    share = rf"{figure(chain.initial[first], 10)}\," * bool(chain.initial[first] != 1)
    yield Equations(
        [
            f"{part.symbol(first)}(t) &= {share}S(t)",
            f"{part.symbol(last)}(t) &= 1 - {share}S(t)",
        ]
    )
    yield Paragraph(f"At $t = {figure(t, 10)}$:")


def _factor(number: str) -> str:
    return f"({number})" if "times" in number else number


def _mean(life: Lifetime) -> list[list[str]]:
    """The sides of an equation for the mean."""
    first, *others = (figure(value, 10) for value in life.parameters.values())
    formula = []
    if isinstance(life, Weibull):
        formula = [rf"{first}\,\Gamma(1 + 1/{_factor(others[0])})"]
    elif isinstance(life, Gamma):
        formula = [rf"{first} \cdot {others[0]}"]
    elif isinstance(life, Lognormal):
        formula = [rf"{first}\,e^{{{_factor(others[0])}^{{2}}/2}}"]
    return [side for side in (formula, [figure(life.mean)]) if side]


def _class_count(chain: Chain) -> int:
    """The number of sets of states that all lead to one another."""
    from scipy.sparse.csgraph import connected_components  # Slow to load, and seldom needed.

    return int(connected_components(chain.process.rough_rates, connection="strong")[0])


def _from_means(chain: Chain, part: Part) -> Iterator[Piece]:
    count = _class_count(chain)
    if not chain.is_written_out:
        yield Paragraph(
            "In the long run only the mean stays matter, and the chances of each way out."
        )
        return
    rates, values = chain.moves(long_run(chain.process)[1]), chain.at(math.inf)
    totals = np.bincount([i for i, _ in rates], list(rates.values()), len(values))
    means = {s: 1 / total for s, total in enumerate(totals.tolist()) if total}
    yield Paragraph(
        "In the long run the shapes of the lifetimes count only through the mean stay $m_{s}$ in "
        "each state, and through where that stay leads."
    )
    yield from _mean_stays(chain, means)
    if len(rates) > len(means) or len(means) > 2:
        yield Paragraph(
            "The embedded chain looks only at the moves: a stay in state $i$ ends in state $j$ "
            "with the probability $r_{ij}$."
        )
        rows = [
            [f"${i}$", *(f"${figure(rates.get((i, j), 0) * mean)}$" for j in range(len(values)))]
            for i, mean in means.items()
        ]
        yield Grid(["$r_{ij}$", *(f"to ${j}$" for j in range(len(values)))], rows, has_side=True)
    if count > 1:
        yield Paragraph(
            "Some states are left for good. Following the moves from the start gives the chance "
            "of each ending, and states that still lead to each other share theirs by their "
            "visits times their mean stays:"
        )
        return
    visits = {s: values[s] / mean / (values @ totals) for s, mean in means.items()}
    if len(means) == 2:
        yield Paragraph("The two stays take turns, so each has its share of their sum:")
        symbols, numbers = {s: f"m_{{{s}}}" for s in means}, {s: figure(means[s]) for s in means}
        total = list(symbols.values()), list(numbers.values())
    else:
        yield Paragraph(
            r"The share $\pi_{j}$ of the visits that go to state $j$ solves $\pi_{j} = \sum_{i} "
            r"\pi_{i}\,r_{ij}$, and the shares add up to 1. A state's share of the time is its "
            "share of the visits times its mean stay, over the sum $M$ of all these:"
        )
        yield Equations([rf"\pi_{{{s}}} &= {figure(share)}" for s, share in visits.items()])
        symbols = {s: rf"\pi_{{{s}}}\,m_{{{s}}}" for s in means}
        numbers = {s: rf"{figure(visits[s])} \cdot {figure(means[s])}" for s in means}
        total = list(symbols.values()), list(numbers.values())
    whole = figure(sum(means.values()) if len(means) == 2 else 1 / float(values @ totals))
    lines = equation("M", *total, [whole])
    for s in means:
        lines += equation(part.symbol(s), [f"{symbols[s]}/M"], [f"{numbers[s]}/{_factor(whole)}"])
    yield Equations(lines)
    yield Paragraph("That gives:")


def _mean_stays(chain: Chain, means: dict[int, float]) -> Iterator[Piece]:
    lines, has_race = [], False
    for state, mean in means.items():
        clocks = [life for life, moves in chain.clocks if any(i == state for i, _ in moves)]
        rate = sum(rate for (i, _), rate in chain.rates.items() if i == state)
        if not clocks:
            sides = [[f"1/{_factor(figure(rate, 10))}"], [figure(mean)]]
        elif rate or clocks[1:]:
            sides, has_race = [[figure(mean)]], True
        else:
            sides = _mean(clocks[0])
        lines += equation(f"m_{{{state}}}", *sides)
    yield Equations(lines)
    if has_race:
        yield Paragraph(
            r"Where several clocks race, the mean stay is $\int_{0}^{\infty} S(u)\,du$, in which "
            "$S(u)$ is the chance that all are still silent at the age $u$. A clock wins with the "
            r"probability $\int_{0}^{\infty} h(u)\,S(u)\,du$, where $h$ is its hazard, and a fixed "
            "time wins whenever it is reached. These integrals are taken by Gauss's rule."
        )


def _renewal(chain: Chain, part: Part, t: float) -> Iterator[Piece]:
    yield Paragraph(
        "The chance of a move depends on how long the stay has lasted, so there is no Markov "
        "chain. But each entry into a state is a fresh start. Let $P_{ij}(t)$ be the probability "
        "of state $j$, a time $t$ after entering state $i$. Either the first stay still lasts, "
        "with the probability $S_{i}(t)$, or it ended at some age $u$ in a state $k$. With "
        "$F_{ik}(u)$ for the probability of that move by the age $u$, this is the renewal equation"
    )
    integral = r"\sum_{k} \int_{0}^{t} P_{kj}(t - u)\,dF_{ik}(u)"
    yield Equations([rf"P_{{ij}}(t) &= \delta_{{ij}}\,S_{{i}}(t) + {integral}"])
    if _class_count(chain) == chain.process.rough_rates.shape[0]:
        yield Paragraph(
            "No state is entered twice, so it unrolls into convolutions: the time at which a "
            "state is left is the sum of the stays so far."
        )
        yield from _first_stay(chain, part, t)
    if chain.is_written_out:
        yield initial_condition(chain.initial.tolist(), part)
    yield Paragraph(f"{ACCURACY} At $t = {figure(t, 10)}$:")


def _first_stay(chain: Chain, part: Part, t: float) -> Iterator[Piece]:
    if not chain.is_written_out or chain.initial.max() < 1:
        return
    first = int(chain.initial.argmax())
    clocks = [life for life, moves in chain.clocks if any(i == first for i, _ in moves)]
    if len(clocks) == 1 and not any(i == first for i, _ in chain.rates):
        yield from survival(clocks[0], [t])
        yield Paragraph(f"The first stay needs no integral: ${part.symbol(first)}(t) = S(t)$.")


def _ageing(chain: Chain, part: Part, t: float) -> Iterator[Piece]:
    yield Paragraph(
        "Under ageing a rate is a hazard at the time since 0, which no repair resets. So the "
        r"equations $dp/dt = p\,Q(t)$ are those of a Markov chain, with rates that vary."
    )
    if chain.is_written_out:
        flows = {move: [(rate, "")] for move, rate in chain.rates.items()}
        for number, (life, moves) in enumerate(chain.clocks, 1):
            hazard = f"h_{{{number}}}(t)"
            formula = ""
            if isinstance(life, Ageing) and isinstance(law := life.distribution, Weibull):
                power = rf"(t/{_factor(figure(law.scale, 10))})^{{{figure(law.shape - 1, 10)}}}"
                formula = rf" = {figure(law.shape / law.scale, 10)}\,{power}"
            yield Paragraph(f"The hazard of {named(life)} is ${hazard}{formula}$.")
            for move, weight in moves.items():
                flows.setdefault(move, []).append((weight, hazard))
        yield flow_equations(part, flows)
        yield initial_condition(chain.initial.tolist(), part)
    if t == math.inf:
        yield Paragraph("No state is entered twice, and every way ends in the same state:")
    else:
        yield Paragraph(f"{ACCURACY} At $t = {figure(t, 10)}$:")
