"""Lesson 05's numbers, from one pump's closed form, the multinomial and the balance of flows."""

import math
from itertools import combinations_with_replacement

import numpy as np

from mssteach.papers import guilani

GIVEN = "100 200 0.008 0.004 0.006 0.0006 0.08 99% 0.99 20 16 0.1 1000 30 55 56 2% 4% 10%"


def pump(t=100, l21=0.008, l20=0.004, l10=0.006):
    full = math.exp(-(l21 + l20) * t)
    half = l21 / (l21 + l20 - l10) * (math.exp(-l10 * t) - full)
    return np.array([1 - full - half, half, full])


def reliability(n, w, **options):
    return np.polynomial.polynomial.polypow(pump(**options), n)[w:].sum()


def orders(n, full, half):
    return math.comb(n, full) * math.comb(n - full, half)


def chance(n, full, half):
    return orders(n, full, half) * np.prod(pump() ** [n - full - half, half, full])


def lumped(n, states):
    """By listing them, and not by stars and bars."""
    return len(list(combinations_with_replacement(range(states), n)))


def computed():
    factors = [(20 - k) * 0.004 / 0.1 for k in range(20)]
    fans, up = np.cumprod([1, *factors]), 0.1 / 0.104
    two = {"0.091": (2, 0), "0.199": (1, 1), "0.222": (1, 0), "0.109": (0, 2), "0.243": (0, 1)}
    ten = {"0.00005": (0, 0), "0.00042": (0, 1), "0.00167": (0, 2), "0.00038": (1, 0)}
    ten |= {"0.00400": (0, 3), "0.00305": (1, 1)}
    failed = np.array([pump(100, *rates)[0] for rates in guilani.TABLE_2])
    grown = np.prod(1 - failed ** (3 + np.eye(6)), axis=1)
    assert grown.argmax() == failed.argmax() == 3, "the fourth group is the weakest"
    assert reliability(10, 4) * reliability(11, 4) < 0.99, "each sump needs eleven"
    return {
        "59049": 3**10,
        "0.048": 3 * 0.008 + 3 * 0.004 + 2 * 0.006,
        "1.2": (0.008 + 0.004) * 100,
        "0.5488": math.exp(-0.006 * 100),
        **dict(zip(["0.3686", "0.3302", "0.3012"], pump(), strict=True)),
        **{text: chance(2, *state) for text, state in two.items()},
        "0.136": chance(2, 0, 0),
        "0.864": reliability(2, 1),
        "15": lumped(4, 3),
        "81": 3**4,
        "66": lumped(10, 3),
        "35": lumped(4, 4),
        **{text: chance(10, *state) for text, state in ten.items()},
        "45": orders(10, 0, 2),
        "120": orders(10, 0, 3),
        "90": orders(10, 1, 1),
        "0.0096": sum(chance(10, *state) for state in ten.values()),
        "0.9904": reliability(10, 4),
        "0.9801": reliability(9, 4),
        "28": lumped(6, 3),
        "729": 3**6,
        "1%": 1 - reliability(10, 4),
        "30%±2": 1 - reliability(10, 4, t=200),
        "0.312": 1 - reliability(10, 4, t=200),
        "0.9845": reliability(3, 1, l10=0.0006),
        "0.9991": reliability(3, 1, l10=0.0006, l21=0.08),
        "21": lumped(20, 2),
        "1048576": 2**20,
        "0.04": 0.004 / 0.1,
        **dict(zip(["0.8", "0.76", "0.72", "0.68"], factors, strict=False)),
        **dict(zip(["0.608", "0.438", "0.298"], fans[2:], strict=False)),
        **dict(zip(["0.191", "0.114", "0.064", "0.033"], fans[5:], strict=False)),
        "0.03": fans[9:].sum(),
        "3.57": fans.sum(),
        "3.14": fans[:5].sum(),
        "0.88": fans[:5].sum() / fans.sum(),
        "0.9992": sum(math.comb(20, k) * up**k * (1 - up) ** (20 - k) for k in range(16, 21)),
        "0.981": reliability(10, 4) ** 2,
        "0.9955": reliability(11, 4),
        "0.991": reliability(11, 4) ** 2,
        "6912": 4**4 * 3**3,
        "0.8256": max(grown),
        "0.7934": grown[5],
        "20000": max(groups * n for groups, n in guilani.PRINTED_TABLE_4),
        "55": 100 * reliability(4, 4),
        "2e14": 3**30,
        "3e95": float(3**200),
        "20301": lumped(200, 3),
        "401": 2 * 200 + 1,
    }
