"""Exercises on designs, the front, break-even prices and planned replacement."""

from mssteach.analysis.buying import HOURS
from mssteach.teaching.draws import Draw
from mssteach.teaching.question import Question


def design_hours(draw: Draw) -> Question:
    """The hours that a design is short."""
    pump, screen = draw.number(0.03, 0.08, 0.01), draw.number(0.02, 0.05, 0.01)
    pumps, filters = pump**2, 3 * screen**2 * (1 - screen) + screen**3

    def hours(first: float, second: float) -> float:
        return HOURS * (1 - (1 - first) * (1 - second))

    return Question(
        "A plant must give 100 l/s. It has two pumps of 100 l/s, and after them three filters of "
        f"50 l/s. A pump is down with probability {pump:g}, and a filter with {screen:g}. For how "
        "many of a year's 8,760 hours is the plant short?",
        hours(pumps, filters),
        unit="hours",
        mistakes={
            "**One filter taken as enough.** It gives only 50 l/s, so two must work.": (
                hours(pumps, screen**3)
            ),
            "**The three ways forgotten.** Any two of the three filters can be the failed ones.": (
                hours(pumps, screen**2)
            ),
        },
        more_mistakes={
            "That is the pumps alone. The water must pass the filters too.": HOURS * pumps,
            "That is the filters alone. The water must pass the pumps too.": HOURS * filters,
            "**No spare filter.** Two filters give 100 l/s, so one may be down.": (
                hours(pumps, 1 - (1 - screen) ** 3)
            ),
            "Those are the hours in which the demand is met.": HOURS - hours(pumps, filters),
        },
        hints=[
            "The pumps fall short if both are down, and the filters if two or three are.",
            "The plant meets the demand only if both stages do, so their availabilities multiply.",
        ],
        solution=rf"The pumps fall short with probability ${pump:g}^2 = {pumps:.4f}$, and the "
        rf"filters with $3 \times {screen:g}^2 \times {1 - screen:g} + {screen:g}^3 = "
        rf"{filters:.6f}$. So the plant is short for $8760 \times (1 - {1 - pumps:.4f} \times "
        rf"{1 - filters:.6f}) = {hours(pumps, filters):.4g}$ hours.",
    )


def beaten_design(draw: Draw) -> Question:
    """Which design is not on the front?"""
    prices = sorted(draw.sample(range(100, 300, 5), 4))
    hours = sorted(draw.sample(range(4, 100), 4), reverse=True)
    place = draw.integer(1, 2)
    winner = prices[place], hours[place]
    beaten = winner[0] + draw.integer(5, 30, 5), winner[1] + draw.integer(1, 9)
    draw.require(beaten[0] not in prices and beaten[1] < hours[place - 1])
    designs = draw.shuffled([*zip(prices, hours, strict=True), beaten])
    names = dict(zip(designs, "ABCDE", strict=True))
    rows = "".join(f"\n| {name} | {price},000 | {h} |" for (price, h), name in names.items())
    reasons = [
        "is short most often, but nothing is as cheap.",
        *(f"has rivals with fewer hours than its {h}, but they all cost more." for h in hours[1:3]),
        "is dear, but nothing else has so few hours.",
    ]
    return Question(
        "Which of these designs is not on the front?\n\n| Design | Price | Hours short a year |\n"
        f"|---|--:|--:|{rows}",
        f"Design {names[beaten]}",
        choices=[f"Design {name}" for name in names.values()],
        mistakes={
            f"{names[design]} {why} So it is unbeaten.": f"Design {names[design]}"
            for design, why in zip(zip(prices, hours, strict=True), reasons, strict=True)
        },
        hints=["Go from the cheapest to the dearest. The hours should fall at every step."],
        solution=f"{names[winner]} costs less than {names[beaten]}, and is short for fewer hours. "
        f"So {names[beaten]} is beaten, whatever an hour costs.",
    )


def break_even_hour(draw: Draw) -> Question:
    """When does a third pump pay?"""
    down, price = draw.number(0.05, 0.1, 0.01), draw.integer(20_000, 60_000, 5000)
    years = draw.choice([5, 8, 15, 20])
    saved = HOURS * (down**2 - down**3)
    return Question(
        f"A station has two pumps, and one is enough. Each is down with probability {down:g}. A "
        f"third costs {price:,} euros, and would serve for {years} years of 8,760 hours. At what "
        "price of an hour without water does it break even?",
        price / (years * saved),
        unit="euros",
        mistakes={
            "**One year only.** The pump is paid for once, and saves hours in every year.": (
                price / saved
            ),
            "**All the pair's hours counted as saved.** Three pumps are sometimes down too.": (
                price / (years * HOURS * down**2)
            ),
        },
        more_mistakes={
            "**The hours left, not the hours saved.** Take the difference of the two designs.": (
                price / (years * HOURS * down**3)
            ),
            "That is for the second pump. The third saves far fewer hours.": (
                price / (years * HOURS * (down - down**2))
            ),
            "**A share of the time, not hours.** Multiply it by 8,760.": (
                HOURS * price / (years * saved)
            ),
        },
        hints=[
            "Find the hours short a year with two pumps, and with three.",
            "At the break-even price, the hours saved in all the years are worth the pump's price.",
        ],
        solution=rf"The third pump saves $8760 \times ({down:g}^2 - {down:g}^3) = {saved:.4g}$ "
        f"hours a year, or {years * saved:.4g} in all. So it breaks even at "
        f"${price}/{years * saved:.4g} = {price / (years * saved):.4g}$ euros an hour.",
    )


def seal_plan(draw: Draw) -> Question:
    """What does a plan of replacement cost?"""
    age, planned, factor = (
        draw.integer(10, 14),
        draw.integer(200, 500, 100),
        draw.integer(4, 8),
    )
    early, late = draw.sample(range(3, 10), 2), draw.sample(range(15, 30), 4)
    unplanned, lives = factor * planned, sorted([*early, *late])
    spent, served = 2 * unplanned + 4 * planned, sum(early) + 4 * age
    own_rates = sum(unplanned / life for life in early) + 4 * planned / age
    return Question(
        f"Six seals were run until they failed, after {', '.join(map(str, lives[:-1]))} and "
        f"{lives[-1]} months. A planned replacement costs {planned} euros, and a failure "
        f"{unplanned:,} in all. What would a month have cost, had each seal been replaced at "
        f"{age} months, or at failure if that came first?",
        spent / served,
        unit="euros",
        mistakes={
            "**Whole lives counted.** A seal that is replaced on plan serves only until then.": (
                spent / sum(lives)
            ),
            "**The planned age counted for all.** Two seals did not last so long.": (
                spent / (6 * age)
            ),
        },
        more_mistakes={
            "**The new seal paid for twice.** The price of a failure includes it.": (
                (spent + 2 * planned) / served
            ),
            "**A mean of rates.** Add up the bills and the months, and divide once.": own_rates / 6,
            "That is with no plan, when every seal runs to failure.": 6 * unplanned / sum(lives),
            "That is the cost of a seal, not of a month.": spent / 6,
        },
        hints=[
            f"Which seals fail before {age} months? The others are replaced on plan.",
            "Divide all the bills by all the months served.",
        ],
        solution=rf"Two seals fail, and four are replaced on plan. The bills are $2 \times "
        rf"{unplanned} + 4 \times {planned} = {spent}$ euros, for ${min(early)} + {max(early)} + 4 "
        rf"\times {age} = {served}$ months. That is {spent / served:.4g} euros a month.",
    )
