"""Exercises on one component as a Markov chain."""

import math

from mssteach.model.component import Component
from mssteach.solver.methods import solve
from mssteach.teaching.draws import Draw
from mssteach.teaching.mistakes import (
    RATES_SWAPPED,
    STEADY_FOR_TRANSIENT,
    STRICTLY_ABOVE,
    known_mistakes,
)
from mssteach.teaching.more_mistakes import NOT_SCALED, REPAIR_LEFT_OUT, more_mistakes
from mssteach.teaching.question import Question


def pump_from_mean_times(draw: Draw) -> Question:
    """From mean times to a probability."""
    days, hours = draw.integer(20, 60, 5), draw.integer(30, 90, 6)
    pump = Component("pump", [0, 1], failure=1 / (24 * days), repair=1 / hours)
    down = solve(pump).unavailability()
    return Question(
        f"A pump runs for {days} days on average before it fails, and a repair takes {hours} "
        "hours on average. In the steady state, what is the probability $p_0$ that it is down?",
        down,
        mistakes={
            "**Days mixed with hours.** Put both rates in one unit.": hours / (hours + days),
            "That is λ/μ, the odds of being down. Divide by λ + μ instead.": hours / (24 * days),
        },
        more_mistakes={
            "That is the failure rate λ per hour. How long a repair takes matters too.": pump.rates[
                1, 0
            ],
            "**Converted the wrong way.** Multiply the days by 24, not the hours.": 24
            * hours
            / (24 * hours + days),
        },
        hints=[
            "A rate is 1 divided by a mean time. Use hours for both.",
            r"In the steady state $p_0 = \lambda / (\lambda + \mu)$.",
        ],
        solution=rf"{days} days are {24 * days} hours, so $\lambda = 1/{24 * days}$ and "
        rf"$\mu = 1/{hours}$ per hour. Then $p_0 = \dfrac{{\lambda}}{{\lambda + \mu}} = "
        rf"\dfrac{{{hours}}}{{{hours} + {24 * days}}} = {down:.4g}$, the share of time in repair.",
    )


def pump_soon_after_start(draw: Draw) -> Question:
    """A two-state chain at a given time."""
    failure, repair = draw.integer(4, 12), draw.integer(20, 40, 2)
    t, both = draw.number(0.02, 0.04, 0.005), failure + repair
    pump = Component("pump", [0, 1], failure, repair, time_unit="year")
    working = solve(pump, t).availability()
    return Question(
        rf"A pump has the failure rate $\lambda = {failure}$ and the repair rate $\mu = {repair}$ "
        f"per year. It works at time 0. Find the probability $p_1(t)$ that it works at $t = {t:g}$ "
        "year.",
        working,
        mistakes=known_mistakes(pump, t=t, only=[STEADY_FOR_TRANSIENT, RATES_SWAPPED])
        | {REPAIR_LEFT_OUT: math.exp(-failure * t)},
        more_mistakes=more_mistakes(pump, t, 1)
        | {
            "That is the factor by which the gap to the steady state has shrunk.": math.exp(
                -both * t
            )
        },
        hints=[
            r"$p_1(t)$ starts at 1 and tends to $\mu / (\lambda + \mu)$.",
            r"The gap between the two shrinks by the factor $e^{-(\lambda + \mu)t}$.",
        ],
        solution=r"$p_1(t) = \dfrac{\mu + \lambda\,e^{-(\lambda + \mu)t}}{\lambda + \mu} = "
        rf"\dfrac{{{repair} + {failure}\,e^{{-{both * t:g}}}}}{{{both}}} = {working:.4f}$.",
    )


def boiler_in_the_long_run(draw: Draw) -> Question:
    """Balance a three-state chain."""
    half = draw.integer(30, 60, 5)
    failure = draw.sample(range(3, 10), 2)
    repair = draw.sample(range(12, 31, 2), 2)
    boiler = Component("boiler", [0, half, 100], failure, repair, unit="MW", time_unit="year")
    middle = failure[1] / repair[1]
    worst = middle * failure[0] / repair[0]
    met = solve(boiler).availability(half)
    mirrored = Component("boiler", boiler.levels, failure[::-1], repair[::-1])
    return Question(
        f"In the steady state, what is the probability that this boiler gives {half} MW or more?",
        met,
        system=boiler,
        mistakes=known_mistakes(boiler, demand=half, only=[STRICTLY_ABOVE, RATES_SWAPPED])
        | {NOT_SCALED: 1 - worst},
        more_mistakes=more_mistakes(boiler, demand=half)
        | {
            "**Taken as a two-state unit.** The balance has three states.": repair[0]
            / (failure[0] + repair[0]),
            r"**Rates on the wrong states.** $\lambda_{21}$ leads from state 2 to state 1.": solve(
                mirrored
            ).availability(half),
        },
        hints=[
            r"Between neighbours the flows balance: $\lambda_{21}\,p_2 = \mu_{12}\,p_1$ and "
            r"$\lambda_{10}\,p_1 = \mu_{01}\,p_0$.",
            "Give state 2 the weight 1, work down to the other two, and divide by their sum.",
        ],
        solution=f"Give state 2 the weight 1. State 1 then has ${failure[1]}/{repair[1]} = "
        rf"{middle:.4g}$, and state 0 has ${middle:.4g} \times {failure[0]}/{repair[0]} = "
        f"{worst:.4g}$. States 1 and 2 give {half} MW or more, so the probability is "
        f"${1 + middle:.4f} / {1 + middle + worst:.4f} = {met:.4f}$.",
    )
