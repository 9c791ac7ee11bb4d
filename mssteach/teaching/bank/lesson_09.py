"""Exercises on estimating rates, after Mihova and Popeska."""

import math

from mssteach.analysis.estimation.rates import estimate_rates
from mssteach.teaching.draws import Draw
from mssteach.teaching.question import Question


def rate_with_censoring(draw: Draw) -> Question:
    """A failure rate from a censored log."""
    worn = [draw.integer(2, 9) for _ in range(4)]
    stays = draw.sample(range(2, 13), 4)
    finals = draw.shuffled([0, 0, 1, draw.choice([0, 1])])
    units = list(zip(range(1, 5), worn, stays, finals, strict=True))
    log = []
    table = ["| pump | falls to state 1 | falls to state 0 | observation ends |", "|-|-|-|-|"]
    for unit, time, stay, final in units:
        log += [(unit, "pump", 0, 2), (unit, "pump", time, 1), (unit, "pump", time + stay, final)]
        table.append(f"| {unit} | {time} | {'–' if final else time + stay} | {time + stay} |")
    count, exposure = finals.count(0), sum(stays)
    completed = sum(stay for _, _, stay, final in units if not final)
    return Question(
        "Four pumps start in state 2 at time 0. The table gives times in months. Find the maximum "
        "likelihood estimate of $\\lambda_{10}$.\n\n" + "\n".join(table),
        estimate_rates(log)["pump"].rates[1, 0],
        unit="per month",
        mistakes={
            "**Censored stays left out.** A pump that was still in state 1 at the end was at risk "
            "all that while, so its time counts.": count / completed,
            "**Censored stays counted as failures.** They add time, but no count.": 4 / exposure,
            "**Time counted from 0.** Only the time in state 1 is at risk of the step from 1 "
            "to 0.": count / (exposure + sum(worn)),
            "That is the mean stay in state 1. The rate is its reciprocal.": exposure / count,
        },
        more_mistakes={
            "That is the rate of the first step, from state 2 to state 1.": 4 / sum(worn),
            "That is the share of the pumps that failed. A rate divides by time.": count / 4,
        },
        hints=[
            "Work out how long each pump spent in state 1, whether or not it left.",
            "Divide the number of steps from 1 to 0 by the sum of those times.",
        ],
        solution=f"The stays in state 1 last ${' + '.join(map(str, stays))} = {exposure}$ months, "
        f"and {count} of them end in state 0. So $\\hat\\lambda_{{10}} = {count}/{exposure} = "
        f"{count / exposure:.4f}$ per month.",
    )


def rate_from_order(draw: Draw) -> Question:
    """A rate from who failed first."""
    pump, valve = draw.sample(range(6, 40), 2)
    wait, total = draw.number(1.5, 6, 0.5), pump + valve
    return Question(
        f"Each of {total} new units has a pump and a valve, both with two states. The pump was "
        f"the first to fail in {pump} units, and the valve in {valve}. The first failure came "
        f"after {wait:g} years on average. Estimate the pump's failure rate.",
        pump / total / wait,
        unit="per year",
        mistakes={
            "That is the sum of both rates. Share it out by who failed first.": 1 / wait,
            "That is the valve's rate.": valve / total / wait,
            "That is the ratio of the two rates. The mean time sets their size.": pump / valve,
            "**Ratio for share.** The pump's share of the total rate is its count over *all* first "
            "failures.": pump / valve / wait,
        },
        more_mistakes={
            "That is the pump's share of the total rate. The mean time gives that total.": pump
            / total,
            "**Multiplied by the mean time.** A rate is 1 over a mean time.": pump / total * wait,
            f"That is the time at risk of one unit. There are {total}.": pump / wait,
        },
        hints=[
            "The mean time to the first failure is 1 over the sum of the two rates.",
            "The two rates are in the same ratio as the two counts.",
        ],
        solution=f"The two rates sum to $1/{wait:g} = {1 / wait:.4f}$ per year, and the pump has "
        f"the share ${pump}/{total}$ of that. So $\\hat\\lambda = {pump / total / wait:.4f}$ "
        "per year.",
    )


def rate_from_visits(draw: Draw) -> Question:
    """A failure rate from one inspection."""
    total, gap = draw.integer(40, 100, 10), draw.integer(2, 5)
    failed = draw.integer(total * 3 // 10, total * 7 // 10)
    sound = total - failed
    rate = -math.log(sound / total) / gap
    return Question(
        f"An inspector visits {total} two-state sensors {gap} years after they were installed, "
        f"and finds that {failed} have failed. Nobody knows when, and none was repaired. Find "
        "the maximum likelihood estimate of their failure rate.",
        rate,
        unit="per year",
        mistakes={
            "**Failures dated at the visit.** They happened earlier, so the sensors spent less "
            "time at risk.": failed / (total * gap),
            "**Failed and sound swapped.** $e^{-\\lambda t}$ is the probability of still "
            "working.": -math.log(failed / total) / gap,
            "That is $\\lambda t$. Divide it by the time to the visit.": rate * gap,
        },
        more_mistakes={
            "**Failures dated halfway.** That is a fair guess, but not the most likely "
            "rate.": failed / (gap * (total - failed / 2)),
            "Take the natural logarithm, not the one to base 10.": rate / math.log(10),
            "That is the share that failed. A rate is per unit of time.": failed / total,
        },
        hints=[
            "A sensor still works at time $t$ with probability $e^{-\\lambda t}$.",
            "The most likely rate makes that probability equal to the share found working.",
        ],
        solution=f"Solve $e^{{-{gap}\\lambda}} = {sound}/{total}$, which gives $\\hat\\lambda = "
        f"-\\ln({sound}/{total})/{gap} = {rate:.4f}$ per year.",
    )
