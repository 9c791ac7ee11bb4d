"""Exercises on spares and equivalence factors, after Hu, Yue and Tian."""

from mssteach.analysis.equivalence import equivalence_factor
from mssteach.model.blocks import series
from mssteach.model.component import Component
from mssteach.solver.methods import solve
from mssteach.teaching.draws import Draw
from mssteach.teaching.more_mistakes import COLD_SPARE_AS_PARALLEL, more_mistakes
from mssteach.teaching.question import Question


def spare_availability(draw: Draw) -> Question:
    """A pump with a warm spare."""
    pump = _unit(draw, "pump")
    failure, repair = pump.rates[1, 0], pump.rates[0, 1]
    dormant = draw.number(0.5, 1.5, 0.5)
    one = (failure + dormant) / repair
    none = one * failure / (2 * repair)
    answer = solve(pump.with_standby(dormant)).availability()
    return Question(
        f"A pump fails at $\\lambda = {failure:g}$ and is repaired at $\\mu = {repair:g}$ per "
        f"year. It gets a warm spare, which fails at $\\nu = {dormant:g}$ per year while it waits. "
        "Each failed pump has its own repairer. Find the steady-state availability.",
        answer,
        mistakes={
            "A warm spare can fail while it waits, so state 2 is left at $\\lambda + \\nu$.": solve(
                pump.with_standby()
            ).availability(),
            "With both pumps down, two repairers are at work.": (1 + one) / (1 + one + 2 * none),
            "That is the pump without its spare.": solve(pump).availability(),
        },
        more_mistakes=more_mistakes(pump.with_standby(dormant), demand=1)
        | {
            "That is the chance that both are sound. One is enough.": 1 / (1 + one + none),
            "**Two independent units with their own rates.** Once the spare runs, it fails at the "
            "full rate. So the two share one chain.": 1
            - solve(pump).unavailability() * dormant / (dormant + repair),
        },
        hints=[
            "Let the state be the number of sound pumps: 2, 1 or 0.",
            r"Balance the flows: $(\lambda + \nu)\,p_2 = \mu\,p_1$ and $\lambda\,p_1 = 2\mu\,p_0$.",
        ],
        solution=f"Balancing the flows gives $p_1 = {one:.4g}\\,p_2$ and $p_0 = {none:.4g}\\,p_2$. "
        f"So $A = p_2 + p_1 = {1 + one:.5f} / {1 + one + none:.5f} = {answer:.5f}$.",
    )


def spare_factor(draw: Draw) -> Question:
    """How much faster must the repairs be?"""
    pump = _unit(draw, "pump")
    rho = pump.rates[1, 0] / pump.rates[0, 1]
    sigma = equivalence_factor(pump, pump.with_standby(), pump, demand=None, rate="repair")
    assert sigma is not None
    return Question(
        "The pump below can have a cold spare, with a repairer for each failed pump. By what "
        "factor $\\sigma$ must its repair rate be multiplied instead, to give the same "
        "steady-state availability?",
        sigma,
        system=pump,
        mistakes={
            "That is α, the factor on the failure rate. Repairs must get faster.": 1 / sigma,
            "With both pumps down, two repairers are at work.": (1 + rho) / rho,
        },
        more_mistakes={
            COLD_SPARE_AS_PARALLEL: (1 + 2 * rho) / rho,
            "That is the new repair rate. Divide it by the old one.": sigma * pump.rates[0, 1],
            "That is the ratio of the two availabilities. Find the repair rate that makes them "
            "equal.": solve(pump.with_standby()).availability() / solve(pump).availability(),
        },
        hints=[
            r"Let $\rho = \lambda/\mu$. With the spare, down : up $= \rho^2/2 : (1 + \rho)$.",
            r"With faster repairs, down : up $= \rho/\sigma : 1$.",
        ],
        solution=f"Here $\\rho = \\lambda/\\mu = {rho:.4g}$. Equal odds of being down mean "
        r"$\rho/\sigma = \rho^2 / (2(1 + \rho))$, so "
        f"$\\sigma = 2(1 + \\rho)/\\rho = {sigma:.4g}$.",
    )


def spare_limit(draw: Draw) -> Question:
    """Can a better valve match a spare pump?"""
    pump, valve = _unit(draw, "pump"), _unit(draw, "valve")
    line, spared = series(pump, valve), series(pump.with_standby(), valve)
    goal, limit = solve(spared).availability(), solve(pump).availability()
    draw.require(abs(goal - limit) > 0.01)
    possible = equivalence_factor(line, spared, valve, demand=None) is not None
    yes, no = "Yes, if its failure rate falls far enough", "No, even if it never fails"
    repairs = "Only with faster repairs, not with fewer failures"
    return Question(
        "A cold spare for the pump, with its own repairer, would raise the steady-state "
        f"availability of the line below to {goal:.4f}. Can a better valve do as much?",
        yes if possible else no,
        system=line,
        choices=[yes, no, repairs],
        mistakes={
            "Work out the availability with a valve that never fails.": no if possible else yes,
            "In the steady state only $\\lambda/\\mu$ counts, so both have one limit.": repairs,
        },
        hints=["With a perfect valve, the line is as available as the pump."],
        solution=f"A perfect valve leaves the pump's $\\mu/(\\lambda + \\mu) = {limit:.4f}$. That "
        f"is {'above' if possible else 'below'} {goal:.4f}, so there is "
        f"{'an' if possible else 'no'} equivalence factor.",
    )


def _unit(draw: Draw, name: str) -> Component:
    return Component(name, [0, 1], draw.integer(2, 6), draw.integer(10, 25, 5), time_unit="year")
