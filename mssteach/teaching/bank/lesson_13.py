"""Exercises on Weibull lives: new and used, repaired in two ways, and seen in a log."""

import math

from mssteach.analysis.wear import chance_to_last
from mssteach.model.component import Component
from mssteach.model.lifetimes import Weibull
from mssteach.solver.methods import solve
from mssteach.teaching.draws import Draw
from mssteach.teaching.question import Question

_CONSTANT = "**A constant rate assumed.** That holds only for the shape 1."


def wear_warranty(draw: Draw) -> Question:
    """Through the warranty."""
    mean, shape, t = draw.integer(4, 8), draw.number(1.5, 3, 0.5), draw.integer(2, 3)
    factor = math.gamma(1 + 1 / shape)
    life = Weibull(mean / factor, shape)
    answer = float(life.survival(t))
    return Question(
        f"A fan has a Weibull life with the shape {shape:g} and a mean of {mean} years. Find the "
        f"probability that a new one lasts through a warranty of {t} years. You may use "
        rf"$\Gamma(1 + 1/{shape:g}) = {factor:.4f}$.",
        answer,
        mistakes={
            "**The mean taken for the scale.** Find the scale from the mean first.": (
                Weibull(mean, shape).survival(t)
            ),
            _CONSTANT: math.exp(-t / mean),
        },
        more_mistakes={
            "**Multiplied by Γ.** The mean is the scale times Γ, so divide.": (
                Weibull(mean * factor, shape).survival(t)
            ),
            "**The power misplaced.** Raise t/η to the shape first, and take exp last.": math.exp(
                -shape * t / life.scale
            ),
        },
        hints=[r"The mean is $\eta\,\Gamma(1 + 1/k)$.", r"$R(t) = e^{-(t/\eta)^k}$."],
        solution=rf"The scale is $\eta = {mean}/{factor:.4f} = {life.scale:.4g}$ years. So "
        f"$H({t}) = ({t}/{life.scale:.4g})^{{{shape:g}}} = {life.cumulative_hazard(t):.4g}$, and "
        f"$R({t}) = e^{{-H({t})}} = {answer:.4f}$.",
    )


def wear_second_hand(draw: Draw) -> Question:
    """A used bearing."""
    life = Weibull(draw.integer(6, 9), draw.integer(2, 4))
    age, more = draw.integer(3, 5), draw.integer(2, 3)
    before, after = (float(life.cumulative_hazard(t)) for t in (age, age + more))
    answer = chance_to_last([life], age, more)
    return Question(
        f"A bearing has a Weibull life with the scale {life.scale:g} years and the shape "
        f"{life.shape:g}. It has run for {age} years with no failure. Find the probability that "
        f"it lasts {more} more.",
        answer,
        mistakes={
            "**Its age ignored.** Only a constant rate is memoryless.": life.survival(more),
            f"**Its survival ignored.** That is a new bearing's chance of reaching {age + more} "
            f"years. This one is known to have reached {age}.": math.exp(-after),
        },
        more_mistakes={
            _CONSTANT: math.exp(-more / life.mean),
            "**Subtracted, not divided.** Count only the bearings that reached its age.": (
                1 - math.exp(-before) + math.exp(-after)
            ),
            "**The hazard held at today's value.** It goes on rising.": math.exp(
                -more * life.hazard(age)
            ),
        },
        hints=[
            f"Of the bearings that reach {age} years, what share reach {age + more}?",
            f"Only the area under the hazard from {age} to {age + more} counts.",
        ],
        solution=rf"With $H(t) = (t/{life.scale:g})^{life.shape:g}$, $H({age + more}) = "
        f"{after:.4f}$ and $H({age}) = {before:.4f}$. So the probability is "
        f"$e^{{-({after:.4f} - {before:.4f})}} = {answer:.4f}$.",
    )


def wear_long_run(draw: Draw) -> Question:
    """Down in the long run."""
    life, mttr = Weibull(draw.integer(100, 300, 20), draw.integer(2, 4)), draw.integer(10, 30, 2)
    factor = math.gamma(1 + 1 / life.shape)
    answer = solve(Component("mill", failure=life, mttr=mttr)).unavailability()
    return Question(
        f"A mill has a Weibull life with the scale {life.scale:g} days and the shape "
        f"{life.shape:g}. A repair takes {mttr} days on average, and leaves it as good as new. "
        "Find its steady-state unavailability. You may use "
        rf"$\Gamma(1 + 1/{life.shape:g}) = {factor:.4f}$.",
        answer,
        mistakes={
            "**The scale taken for the mean.** The MTTF is the scale times Γ.": (
                mttr / (life.scale + mttr)
            ),
            "That is time down over time up. Divide by the whole cycle.": mttr / life.mean,
        },
        more_mistakes={
            "**Divided by Γ.** The MTTF is the scale times Γ.": mttr / (life.scale / factor + mttr)
        },
        hints=["A cycle is one life and one repair.", "In the long run only their means count."],
        solution=rf"The MTTF is ${life.scale:g} \times {factor:.4f} = {life.mean:.1f}$ days. So "
        f"$1 - A = {mttr}/({life.mean:.1f} + {mttr}) = {answer:.4g}$.",
    )


def wear_patched(draw: Draw) -> Question:
    """Patched, and patched again."""
    life, year = Weibull(draw.number(1.5, 3, 0.5), draw.integer(2, 3)), draw.integer(4, 8)
    before, after = (float(life.cumulative_hazard(t)) for t in (year - 1, year))
    return Question(
        f"A truck's first failure comes after a Weibull time with the scale {life.scale:g} years "
        f"and the shape {life.shape:g}. Each repair takes next to no time, and leaves it as bad as "
        f"old. How many failures do you expect between the ages of {year - 1} and {year} years?",
        after - before,
        unit="failures",
        mistakes={
            "**As good as new assumed.** A patch does not set the age back to 0.": 1 / life.mean,
            "That is all the failures since it was new. Take away the earlier years'.": after,
        },
        more_mistakes={
            "That is the hazard at the end of the year. Take the area under it.": life.hazard(year),
            "That is the chance of at least one failure. There can be several.": (
                1 - math.exp(before - after)
            ),
            "That is the first year's number. The hazard has risen since.": (
                life.cumulative_hazard(1)
            ),
        },
        hints=[
            "Failures come at the rate $h(t)$, whatever has happened before.",
            r"The area under it up to the age $t$ is $H(t) = (t/\eta)^k$.",
        ],
        solution=f"The mean number is the area under the hazard: $H({year}) - H({year - 1}) = "
        f"{after:.4g} - {before:.4g} = {after - before:.4g}$.",
    )


def wear_from_a_log(draw: Draw) -> Question:
    """The hazard in the second year."""
    count, first, second = draw.integer(50, 80, 10), draw.integer(6, 12, 2), draw.integer(14, 24, 2)
    running = count - first - second
    at_risk = running + second / 2
    return Question(
        f"Of {count} new seals, {first} failed in their first year and {second} in their second, "
        f"on average half-way through the year. None was replaced, and {running} still worked "
        "after two years. Estimate the hazard rate in the second year of life.",
        second / at_risk,
        unit="per year",
        mistakes={
            "**The survivors ignored.** Each was at risk for the whole year.": 2.0,
            "**Divided by all the seals.** Those that had failed were no longer at risk.": (
                second / count
            ),
            "That is the share that failed. A seal that fails is at risk for only half the "
            "year.": second / (count - first),
        },
        more_mistakes={
            "**A constant rate assumed.** That pools both years; take the second alone.": (
                (first + second) / (count - first / 2 + at_risk)
            ),
            "**The failed seals' time left out.** Each was at risk until it failed.": (
                second / running
            ),
        },
        hints=[
            "Divide the failures in that year by the time at risk in that year.",
            "A survivor adds one year at risk, and a seal that fails adds half a year.",
        ],
        solution=rf"The time at risk is ${running} + {second} \times 0.5 = {at_risk:g}$ years, so "
        f"the hazard rate is about ${second}/{at_risk:g} = {second / at_risk:.4g}$ per year.",
    )
