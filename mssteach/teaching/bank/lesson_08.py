"""Exercises on availability throughout an interval, and on Natvig's bounds."""

import math

from mssteach.analysis.bounds import availability_bounds
from mssteach.analysis.intervals import interval_availability, interval_unavailability
from mssteach.model.blocks import Block, parallel, series
from mssteach.model.component import Component
from mssteach.solver.methods import solve
from mssteach.teaching.draws import Draw
from mssteach.teaching.mistakes import STEADY_FOR_TRANSIENT
from mssteach.teaching.question import Question

_STAYS = r"A two-state component that is up stays up for a time $d$ with chance $e^{-\lambda d}$."


def stay_up(draw: Draw) -> Question:
    """Up throughout an interval."""
    failure, repair = draw.integer(2, 6), draw.integer(8, 20, 2)
    start, length = draw.number(0.1, 0.3, 0.05), draw.number(0.1, 0.25, 0.05)
    pump, end = Component("pump", [0, 1], failure, repair), start + length
    at_start, stays = solve(pump, start).availability(), math.exp(-failure * length)
    answer = interval_availability(pump, 1, (start, end))
    return Question(
        rf"A pump with $\lambda = {failure}$ and $\mu = {repair}$ per year works at time 0. Find "
        f"the probability that it works at every moment from $t = {start:g}$ to $t = {end:g}$.",
        answer,
        mistakes={
            "**A snapshot.** That is the chance of working at the end, whatever happened "
            "before.": solve(pump, end).availability(),
            "**The start forgotten.** The pump may be down when the interval begins.": stays,
            "**No failure since time 0.** A failure that is mended before the interval begins "
            "does not count.": math.exp(-failure * end),
        },
        more_mistakes={
            STEADY_FOR_TRANSIENT: solve(pump).availability() * stays,
            "That is the chance of being up at the start. It must also stay up.": at_start,
            "That is the chance of being up at both ends. It may fail in between.": at_start
            * solve(pump, length).availability(),
            "The exponent takes the length of the interval, not its end.": at_start
            * math.exp(-failure * end),
            "**Repair in the exponent.** Only a failure ends a stay in the up state.": at_start
            * math.exp(-(failure + repair) * length),
        },
        hints=[
            r"First it must be up at the start: $A(t) = \dfrac{\mu + \lambda\,"
            r"e^{-(\lambda + \mu)t}}{\lambda + \mu}$.",
            _STAYS,
        ],
        solution=f"It is up at the start with chance $A({start:g}) = {at_start:.4f}$, and then "
        rf"stays up with chance $e^{{-{failure} \times {length:g}}} = {stays:.4f}$. The product "
        f"is {answer:.4f}.",
    )


def stay_down(draw: Draw) -> Question:
    """A long blackout."""
    failure, repair = draw.integer(2, 5), draw.integer(10, 20)
    length, start = draw.number(0.02, 0.08, 0.01), 50
    pair = parallel(Component("generator", [0, 1], failure, repair).copies(2))
    interval, down = (start, start + length), failure / (failure + repair)
    answer = interval_unavailability(pair, 1, interval)
    return Question(
        rf"Either of two generators, each with $\lambda = {failure}$ and $\mu = {repair}$ per year "
        "and its own repairer, can supply a site. They have reached the steady state. Find the "
        f"probability that the site has no power throughout the next {length:g} year.",
        answer,
        mistakes={
            "**One minus the availability.** That counts every blackout, however short.": 1
            - interval_availability(pair, 1, interval),
            "**A snapshot.** Both must also stay down.": down**2,
            "**One repairer.** Either repair ends the blackout, so the rates add.": down**2
            * math.exp(-repair * length),
        },
        more_mistakes={
            "**The start forgotten.** Both must be down to begin with.": answer / down**2,
            "That is for one generator. The other must be down too.": math.sqrt(answer),
            "**λ and μ swapped.** It is a repair that ends a blackout.": down**2
            * math.exp(-2 * failure * length),
            "That is a blackout that ends within the interval.": down**2 - answer,
        },
        hints=[
            r"Each is down at the start with chance $\lambda / (\lambda + \mu)$.",
            r"With both down, the blackout ends at the rate $2\mu$.",
        ],
        solution=rf"Both are down with chance $({failure}/{failure + repair})^2 = {down**2:.5f}$, "
        rf"and stay so with chance $e^{{-2 \times {repair} \times {length:g}}} = "
        f"{math.exp(-2 * repair * length):.4f}$. The product is {answer:.4g}.",
    )


def cut_bound(draw: Draw) -> Question:
    """The bound from all cuts."""
    system, end = _two_out_of_three(draw), draw.number(0.1, 0.2, 0.05)
    bounds = availability_bounds(system, 2, (0, end))
    p = [chances[max(chances)] for chances in bounds.stays_at_or_above.values()]
    factors = [1 - (1 - p[i]) * (1 - p[j]) for i, j in [(0, 1), (0, 2), (1, 2)]] + p[3:]
    pairs = [p[0] * p[1], p[0] * p[2], p[1] * p[2]]
    return Question(
        "Any two of the pumps A, B and C give the flow $w = 2$, which must pass the valve V. All "
        "work at time 0. Find the lower bound from all minimal cuts on $A(I, 2)$, the availability "
        f"throughout $I = [0, {end:g}]$.",
        bounds.all_cuts,
        system=system,
        mistakes={
            "**The best path.** That is the other lower bound.": bounds.best_path,
            "**A cut left out.** The valve alone blocks the flow.": math.prod(factors[:3]),
            "**Snapshots used.** Each $a$ is the chance of staying up throughout, so repair "
            "plays no part.": availability_bounds(system, 2, (end, end)).all_cuts,
        },
        more_mistakes={
            "**Not minimal.** Two pumps down are a cut already.": p[3]
            * (1 - math.prod(1 - chance for chance in p[:3])),
            "**Every part needed.** Any two of the pumps are enough.": math.prod(p),
            "**Paths for cuts.** Each factor belongs to a set that blocks the flow.": 1
            - math.prod(1 - pair * p[3] for pair in pairs),
            "That is the exact value with no repair at all. The bound treats the cuts as "
            "independent.": p[3] * (sum(pairs) - 2 * math.prod(p[:3])),
        },
        hints=[
            _STAYS,
            "There are four minimal cuts: each pair of pumps down, and the valve shut.",
            "A cut of two pumps gives the factor $1 - (1 - a_1)(1 - a_2)$. Multiply the factors.",
        ],
        solution="A, B, C and V stay up with the chances "
        + ", ".join(f"{chance:.4f}" for chance in p)
        + ". The cuts AB, AC, BC and V give one factor each: $"
        + r" \times ".join(f"{factor:.4f}" for factor in factors)
        + f" = {bounds.all_cuts:.4f}$.",
    )


def _two_out_of_three(draw: Draw) -> Block:
    *pumps, valve = (
        Component(name, [0, top], draw.number(low, 3 * low, 0.1), 20, time_unit="year")
        for name, top, low in [("A", 1, 1), ("B", 1, 1), ("C", 1, 1), ("V", 2, 0.2)]
    )
    return series(parallel(pumps), valve)
