"""Exercises on uncertain rates, and on choosing in spite of them."""

from statistics import fmean

from mssteach.teaching.draws import Draw
from mssteach.teaching.question import Question

_AT_THE_MEAN = (
    "**Solved at the mean rate.** The answer curves upwards, so that is too hopeful. Solve each "
    "draw, and take the mean last."
)
_ODDS = r"**Odds taken for a probability.** A pump is down with chance $\lambda/(\lambda + \mu)$."


def rate_never_seen(draw: Draw) -> Question:
    """A failure that the log never showed."""
    pumps, months = draw.integer(3, 7), draw.choice([8, 9, 15, 18, 30])
    years = pumps * months / 12
    return Question(
        f"A dairy has run {pumps} pumps of one make for {months} months each, and none has "
        "failed. With Jeffreys' prior, what is the posterior mean of their failure rate?",
        0.5 / years,
        unit="per year",
        mistakes={
            '**"Never seen" taken for "cannot happen".** A slow rate could easily have given '
            "this log.": 0.0,
            "**Not pooled.** All the pumps were at risk, so add their times.": 6 / months,
        },
        more_mistakes={
            "**A whole failure added.** Jeffreys' prior adds half of one.": 1 / years,
            "That is per month. Give the rate per year.": 0.5 / (pumps * months),
        },
        hints=[r"The posterior's mean is $(n + \tfrac12)/T$, where $T$ is all the time at risk."],
        solution=rf"$T = {pumps} \times {months}/12 = {years:.4g}$ years and $n = 0$, so the mean "
        rf"is $0.5/{years:.4g} = {0.5 / years:.4g}$ per year.",
    )


def interval_for_the_plant(draw: Draw) -> Question:
    """From a rate's interval to the plant's."""
    estimate, repair = draw.number(1.5, 4, 0.5), draw.integer(30, 60, 5)
    low, high = round(0.46 * estimate, 1), round(1.97 * estimate, 1)
    down = high / (high + repair)
    return Question(
        f"Two like pumps run, and one is enough. Their repair rate is known: $\\mu = {repair}$ per "
        f"year. Their failure rate is estimated as {estimate:g} per year, with the 90% interval "
        f"{low:g} to {high:g}. Find the upper end of the 90% interval for the hours a year in "
        "which both are down.",
        _hours(high, repair),
        unit="hours",
        mistakes={
            "**Scaled like the rate.** Both pumps must be down, so the hours grow about as the "
            "square of the rate.": _hours(estimate, repair) * high / estimate,
            "That is the answer at the estimate, not at the end.": _hours(estimate, repair),
        },
        more_mistakes={
            "That is the lower end. More failures give more hours.": _hours(low, repair),
            "That is one pump. Both must be down.": 8760 * down,
            _ODDS: 8760 * (high / repair) ** 2,
        },
        hints=["One rate is uncertain, and the hours rise with it. So solve at its upper end."],
        solution=rf"At $\lambda = {high:g}$ a pump is down with chance $q = {high:g}/"
        rf"{high + repair:g} = {down:.4f}$. So both are down for $8760\,q^2 = "
        rf"{_hours(high, repair):.4g}$ hours.",
    )


def mean_of_three_draws(draw: Draw) -> Question:
    """The mean over three draws."""
    rates = [draw.number(0.5, 1.5, 0.1), draw.number(2, 3, 0.1), draw.number(6, 9, 0.5)]
    repair = draw.integer(30, 50, 5)
    each = [_hours(rate, repair) for rate in rates]
    return Question(
        f"Two like pumps run, and one is enough. Their repair rate is known: $\\mu = {repair}$ per "
        f"year. Three equally likely draws of their failure rate are {rates[0]:g}, {rates[1]:g} "
        f"and {rates[2]:g} per year. Find the mean of the hours a year in which both are down.",
        fmean(each),
        unit="hours",
        mistakes={
            _AT_THE_MEAN: _hours(fmean(rates), repair),
            "That is the middle draw. The mean also feels how bad the worst is.": each[1],
        },
        more_mistakes={
            "**A draw for each pump.** Like pumps share one rate. Square each $q$ before you "
            "take the mean.": 8760 * fmean(rate / (rate + repair) for rate in rates) ** 2,
            _ODDS: 8760 * fmean((rate / repair) ** 2 for rate in rates),
            "That is the sum. Divide it by the number of draws.": sum(each),
        },
        hints=[r"For each draw find $q = \lambda/(\lambda + \mu)$, and then $8760\,q^2$."],
        solution="The draws give {:.4g}, {:.4g} and {:.4g} hours. ".format(*each)
        + f"Their mean is {fmean(each):.4g}.",
    )


def worth_of_knowing(draw: Draw) -> Question:
    """What would it be worth to know the rate?"""
    losses = [draw.integer(25, 40), draw.integer(6, 20)]
    gains = [draw.integer(5, 20), draw.integer(30, 60), draw.integer(90, 150)]
    loss, gain = sum(losses), sum(gains)
    return Question(
        "In five equally likely draws, a third pump saves −{}, −{}, {}, {} and {} thousand euros. "
        "A test would tell you which draw is the true one, before you choose. What is the most "
        "that you should pay for it?".format(*losses, *gains),
        loss / 5,
        unit="thousand euros",
        mistakes={
            "That is the mean saving, which you get without any test.": (gain - loss) / 5,
            "That is what you save with the test. Take away what you save without it.": gain / 5,
        },
        more_mistakes={
            "**Divided by the losing draws alone.** In the other three the test gains you "
            "nothing, and they count too.": loss / 2,
            "That is the worst loss. It comes in only one draw of five.": losses[0],
            "That is the sum of the losses. Each has a chance of one in five.": loss,
        },
        hints=[
            "Without the test you buy the pump, since its mean saving is above 0.",
            "In which draws would the test change your choice, and what would that spare you?",
        ],
        solution=f"Without the test you buy, and save {(gain - loss) / 5:g} on average. With it "
        f"you buy only where the pump pays, and save {gain / 5:g}. The difference is the mean of "
        f"the losses that you avoid: $({losses[0]} + {losses[1]})/5 = {loss / 5:g}$.",
    )


def _hours(failure: float, repair: float) -> float:
    return 8760 * (failure / (failure + repair)) ** 2
