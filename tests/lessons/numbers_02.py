"""The numbers of lesson 02, by listing every combination of states."""

from itertools import product
from math import prod

GIVEN = "0.05 0.1 0.2 0.7 0.8 0.95 30 40 50 80 100 512 0.0047 0.0477 0.9476"

MAIN, SMALL, FILTER = {0: 0.1, 40: 0.2, 80: 0.7}, {0: 0.2, 40: 0.8}, {0: 0.05, 100: 0.95}


def mean(value, *parts):
    """Of a function of the parts' levels; the mean of a condition is its probability."""
    return sum(
        value(*levels) * prod(part[g] for part, g in zip(parts, levels, strict=True))
        for levels in product(*parts)
    )


def pumps(value):
    return mean(lambda a, b: value(a + b), MAIN, SMALL)


def plant(value):
    return mean(lambda a, b, c: value(min(a + b, c)), MAIN, SMALL, FILTER)


def table_cells():
    first = [p * q for p in MAIN.values() for q in SMALL.values()]
    block = [pumps(level.__eq__) for level in (0, 40, 80, 120)]
    second = [p * q for p in FILTER.values() for q in block]
    printed = "0.02 0.08 0.04 0.16 0.14 0.56 0.001 0.006 0.015 0.028 0.019 0.114 0.285 0.532"
    return dict(zip(printed.split(), first + second, strict=True))


def computed():
    three_pumps = mean(lambda *levels: sum(levels) >= 80, MAIN, SMALL, SMALL)
    return table_cells() | {
        "0.12": pumps(lambda g: g == 40),
        "0.30": pumps(lambda g: g == 80),
        "0.86": pumps(lambda g: g >= 80),
        "96": pumps(lambda g: g),
        "95": mean(lambda g: g, FILTER),
        "0.069": plant(lambda g: g == 0),
        "0.931": plant(lambda g: g > 0),
        "0.817": plant(lambda g: g >= 80),
        "18.3%": plant(lambda g: g < 80),
        "80.56": plant(lambda g: g),
        "10.08": plant(lambda g: max(80 - g, 0)),
        "70": 40 + 30,
        "110": 80 + 30,
        "120": 80 + 40,
        "160": 80 + 80,
        "1024": 2**10,
        "400": 10 * 40,
        "20": 2 * len({sum(levels) for levels in product(SMALL, repeat=9)}),
        "0.858": mean(lambda a, b, c, d: min(a + b, c + d) >= 80, MAIN, SMALL, FILTER, FILTER),
        "0.96": mean(lambda a, b: a + b >= 40, SMALL, SMALL),
        "0.64": mean(lambda a, b: a + b >= 80, SMALL, SMALL),
        "0.956": three_pumps,
        "0.908": three_pumps * FILTER[100],
    }
