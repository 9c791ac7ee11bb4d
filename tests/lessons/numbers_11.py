"""The numbers of lesson 11, by closed forms and by counting the bridge's states."""

import itertools
import math

from scipy.linalg import expm

GIVEN = "32 70 80 100 40 60 150 90 38 999 1000 365 20 250 24 30 200 48 50 0.1 0.01 0.99"


def at_least(needed, count, p):
    return sum(
        math.comb(count, k) * p**k * (1 - p) ** (count - k) for k in range(needed, count + 1)
    )


def waterworks(pumps, filters, demand):
    stages = (math.ceil(demand / 40), pumps, 0.9), (math.ceil(demand / 60), filters, 0.95)
    return math.prod(at_least(*stage) for stage in stages) * 0.999


def bridge(demand, cross=20):
    """The flow is that of the narrowest of the four cuts."""
    total = 0
    for works in itertools.product([0, 1], repeat=5):
        p1, p2, p3, p4, x = (up * c for up, c in zip(works, (60, 40, 40, 60, cross), strict=True))
        if min(p1 + p2, p3 + p4, p1 + x + p4, p2 + x + p3) >= demand:
            total += 0.9 ** sum(works) * 0.1 ** (5 - sum(works))
    return total


def computed():
    pump, screen, main = 90 / (90 + 240 / 24), 38 / (38 + 48 / 24), 999 / (999 + 24 / 24)
    weights = [(1 / 8) / (1 / 2) * (1 / 20) / (1 / 4), (1 / 20) / (1 / 4), 1]
    broken, worn, good = (weight / sum(weights) for weight in weights)
    crushers = good**2 + 2 * good * worn
    until_short = expm([[-7 * 2 / 20, 7 * 2 / 20], [7 / 4, -7 * (1 / 4 + 1 / 8 + 1 / 20)]])
    assert bridge(80) == bridge(80, cross=0) == bridge(60, cross=0)
    return {
        "0.9": pump,
        "0.95": screen,
        "0.999": main,
        "0.972": at_least(2, 3, pump),
        "0.9025": screen**2,
        "0.8764": waterworks(3, 2, 80),
        "0.8983": waterworks(4, 2, 80),
        "0.90": waterworks(4, 2, 80),
        "0.9963": at_least(2, 4, pump),
        "0.9640": waterworks(3, 3, 80),
        "0.9928": at_least(2, 3, screen),
        "0.7230": waterworks(3, 3, 100),
        "0.8544": waterworks(4, 2, 100),
        "0.729": pump**3,
        "45": 365 * (1 - waterworks(3, 2, 80)),
        "13": 365 * (1 - waterworks(3, 3, 80)),
        "37": 365 * (1 - waterworks(4, 2, 80)),
        "0.9999": main + (1 - main) * pump * screen,
        "120": min(3 * 40, 2 * 60, 150),
        "390": 3 * 40 + 2 * 60 + 150,
        "49": 7 * 7,
        "0.04": broken,
        "0.16": worn,
        "0.8": good,
        "0.896": crushers,
        "0.98": 49 / 50,
        "44.5": 365 * (1 - crushers * 49 / 50),
        "0.867": math.exp(-7 / 49),
        "0.726": until_short[0].sum() * math.exp(-7 / 49),
        "0.7873": bridge(60),
        "0.6561": bridge(60, cross=0),
        "0.8019": (bridge(60) - 0.1 * bridge(60, cross=0)) / 0.9,
        "8760": 365 * 24,
        "0.9801": (1 - 0.1**2) ** 2,
        "0.9639": bridge(1, cross=0),
        "0.9785": bridge(1),
        "0.855": pump * screen,
        "0.145": 1 - pump * screen,
        "0.9780": at_least(1, 2, pump * screen) * main,
        "52": 50 + 48 / 24,
        "0.819": math.exp(-5 / 50) ** 2,
        "0.925": (50 / 52) ** 2,
    }
