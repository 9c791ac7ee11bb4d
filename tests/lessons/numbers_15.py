"""The numbers of lesson 15, from a list of all designs and from the incomplete gamma function."""

import csv
from itertools import chain, product
from math import comb, exp, gamma, prod

from scipy.optimize import brentq, minimize_scalar
from scipy.special import gammainc

from mssteach.publish.course import lesson_folder
from tests.lessons.reading import sources

GIVEN = (
    "100 50 75 8760 220000 240000 400 4000 20 200 45000 80000 18000 38000 15000 28000 48 99 196 "
    "147 97 594 5000 14 22 28 24 120 1.5 600 2500"
)


def catalogue():
    """For each stage its versions: the name, the output, λ, μ and the price."""
    stages = {}
    with (lesson_folder() / "data" / "catalogue.csv").open(encoding="utf-8") as file:
        for stage, name, *numbers in list(csv.reader(file))[1:]:
            stages.setdefault(stage, []).append((name, *map(int, numbers)))
    return list(stages.values())


def short(count, output, failure, repair):
    """The chance that so many units give less than 100."""
    down = failure / (failure + repair)
    working = [up for up in range(count + 1) if up * output < 100]
    return sum(comb(count, up) * (1 - down) ** up * down ** (count - up) for up in working)


def designs(most=5):
    """The price and the hours short of each design, by a name like '2 basic, 3 small, 1 UV'."""
    options = [
        [
            (f"{count} {name.split()[0]}", count * price, short(count, *unit))
            for name, *unit, price in stage
            for count in range(1, most + 1)
        ]
        for stage in catalogue()
    ]
    found = {}
    for chosen in product(*options):
        names, prices, shorts = zip(*chosen, strict=True)
        found[", ".join(names)] = sum(prices), 8760 * (1 - prod(1 - one for one in shorts))
    return found


def total(design, per_hour=400, years=10):
    return design[0] + years * design[1] * per_hour


def with_pumps(count, failure=2, repair=48):
    rest = (1 - short(4, 50, 4, 196)) * (1 - short(3, 100, 3, 97))
    return 117_000 + 45_000 * count, 8760 * (1 - rest * (1 - short(count, 100, failure, repair)))


def belt(shape):
    """The best age for a mean life of 18, and its cost rate."""

    def rate(age):
        hazard = (age * gamma(1 + 1 / shape) / 18) ** shape
        return (5000 - 4000 * exp(-hazard)) / (18 * gammainc(1 / shape, hazard))

    best = minimize_scalar(rate, bounds=(1, 100))
    return best.x, best.fun


def computed():
    every = designs(10)

    def plant(pumps, filters, chlorinators, kind="basic"):
        return every[f"{pumps} {kind}, {filters} small, {chlorinators} chlorinator"]

    def within(budget):
        return min((one for one in every.values() if one[0] <= budget), key=lambda one: one[1])

    def ranked(*prices):
        return sorted(every.values(), key=lambda one: total(one, *prices))

    text = sources(lesson_folder() / "15-what-should-we-buy.ipynb", "markdown")[0]
    for name, output, failure, repair, price in chain(*catalogue()):
        down = failure / (failure + repair)
        assert f"| {name} | {output} | {failure} | {repair} | {down:g} | {price:,} |" in text
    start, two, three = plant(2, 3, 2), plant(2, 4, 3), plant(3, 4, 3)
    assert within(220_000) == two and within(240_000) == plant(3, 4, 2) and two[1] < 20
    assert ranked(400)[:2] == [three, two] and ranked(4000)[0] == three
    assert ranked(100)[0] == start and ranked(400, 5)[0] == two == ranked(330)[0]
    units = [(2, 100, 2, 48), (3, 50, 4, 196), (2, 100, 3, 97)]
    now = [8760 * short(*unit) for unit in units]
    then = [8760 * short(count + 1, *unit) for count, *unit in units]
    saved, gain = 10 * (two[1] - three[1]), total(two) - total(three)
    crossing = brentq(lambda rate: total(with_pumps(2, rate)) - total(with_pumps(3, rate)), 1, 3)
    assert crossing > 0.9 * 2 and 3.5 < short(2, 100, 4, 48) / short(2, 100, 2, 48) < 4
    assert belt(1)[0] > 99
    assert gain < 11_520 and total(with_pumps(2, repair=96)) + 25_000 < total(three)
    lives = [8, 14, 18, 22, 28]
    return {
        "0.04": 2 / 50,
        "0.01": 1 / 100,
        "0.02": 4 / 200,
        "0.03": 3 / 100,
        "0.98": 196 / 200,
        "4%": 2 / 50,
        "1%": 1 / 100,
        "0.16%": short(*units[0]),
        "926": min(one for one in every.values() if one[1] < 8760)[1],
        "1000": len(designs()),
        "174000": start[0],
        "0.0016": short(*units[0]),
        "0.001184": short(*units[1]),
        "0.0009": short(*units[2]),
        **dict(zip(["14.0", "10.4", "7.9"], now, strict=True)),
        "13.5": now[0] - then[0],
        "10.1": now[1] - then[1],
        "7.6": now[2] - then[2],
        "0.99632": 1 - start[1] / 8760,
        "32.2": start[1],
        "30±5": start[1],
        "46000": 220_000 - start[0],
        "17.7": start[1] - two[1],
        "33000": two[0] - start[0],
        "106": plant(1, 3, 2, "premium")[1],
        "10000": start[0] - plant(1, 3, 2, "premium")[0],
        "18.2": plant(5, 3, 2)[1],
        "8.72": within(240_000)[1],
        "13000": 220_000 - two[0],
        "14.5": two[1],
        "207000": two[0],
        "256293": total(three),
        "1.07": three[1],
        "14.528": two[1],
        "1.073": three[1],
        "134.5": saved,
        "53800±50": 400 * saved,
        "334": 45_000 / saved,
        "8800±50": gain,
        "3%": gain / total(three),
        "15": sum(min(life, 3) for life in lives),
        "333": 5000 / 15,
        "9000": sum(5000 if life < 12 else 1000 for life in lives),
        "56": sum(min(life, 12) for life in lives),
        "161": 9000 / 56,
        "25000": 5 * 5000,
        "90": sum(lives),
        "18": sum(lives) / 5,
        "278": 25_000 / 90,
        "10.1±0.05": belt(3)[0],
        "46%": 1 - belt(3)[1] / (5000 / 18),
        "11%": 1 - belt(1.5)[1] / (5000 / 18),
        "1.82": crossing,
        "96%": 48 / 50,
        "0.96": 48 / 50,
        "1.92": 2 * 48 / 50,
        "11520": 10 * 600 * 2 * 48 / 50,
        "96": 2 * 48,
        "223600±50": total(with_pumps(2, repair=96)),
        "248600±50": total(with_pumps(2, repair=96)) + 10 * 2500,
    }
