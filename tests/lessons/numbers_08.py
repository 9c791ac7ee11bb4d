"""Lesson 08's numbers, from closed forms and from small chains written out here."""

from math import exp

import numpy as np
from scipy.linalg import expm

GIVEN = "20 1000 10000 60 0.5 0.05 0.6 0.2 50 17 365 2007"
WEEK = 7 / 365
PUMP = np.array([[-50, 50, 0], [0.2, -50.2, 50], [0, 0.2, -0.2]])


def stays(generator, inside, start, length):
    """The chain starts in its last state."""
    at_start = expm(generator * start)[-1][inside]
    return (at_start @ expm(generator[np.ix_(inside, inside)] * length)).sum()


def down(failure, repair, t):
    return failure / (failure + repair) * (1 - exp(-(failure + repair) * t))


def station(repair, length):
    pair = np.array([[0, 0, 0], [1, -1 - repair, repair], [0, 2, -2]])
    return stays(pair, [1, 2], 0, length) * exp(-0.2 * length)


def pipeline(length):
    """The lower bound, the exact value and the upper bound."""
    middle, top = stays(PUMP, [1, 2], 1, length), stays(PUMP, [2], 1, length)
    pair = np.kron(PUMP, np.eye(3)) + np.kron(np.eye(3), PUMP)
    both = stays(pair, [s for s in range(9) if sum(divmod(s, 3)) >= 2], 1, length)
    lower = middle**17 * (1 - (1 - middle) * (1 - top)) ** 6
    return lower, middle**17 * both**3, 1 - expm(PUMP * (1 + length))[2, 0]


def computed():
    pump, valve = exp(-0.5), exp(-0.1)
    cuts = (1 - (1 - pump) ** 2) * valve
    (lower, exact, upper), year = pipeline(WEEK), pipeline(1)
    middle, top = stays(PUMP, [1, 2], 1, WEEK), stays(PUMP, [2], 1, WEEK)
    return {
        "0.9": 9 / (1 + 9),
        "0.1": 1 / (1 + 9),
        "0.45": 9 * 0.05,
        "0.546": 0.9 * pump,
        "0.0638": 0.1 * exp(-0.45),
        "0.0041": 0.01 * exp(-0.9),
        "0.6065": pump,
        "0.9322": station(9, 0.5) / valve,
        "0.9048": valve,
        "0.5488": pump * valve,
        "0.8452": cuts / valve,
        "0.7648": cuts,
        "0.0993": down(1, 9, 0.5),
        "0.0099": down(1, 9, 0.5) ** 2,
        "0.0215": down(0.2, 9, 0.5),
        "0.9785": 1 - down(0.2, 9, 0.5),
        "0.9783": 1 - down(0.2, 9, 5),
        "0.8435": station(9, 0.5),
        "0.8954": station(90, 0.5),
        "0.1603": station(9, 5),
        "3.12e-5": 1 - middle,
        "0.00781": 1 - top,
        "0.0078": 1 - top,
        "2.4e-7": (1 - middle) * (1 - top),
        "23": 17 + 3 * 2,
        "0.00053": 1 - lower,
        "1900±50": 1 / (1 - lower),
        "0.99947": lower,
        "0.9994687": exact,
        "0.99998": upper,
        "33": (1 - lower) / (1 - upper),
        "0.015": 1 - year[0],
        "0.014": 1 - year[1],
        "900±50": (1 - year[0]) / (1 - year[2]),
        "910±5": (1 - year[0]) / (1 - year[2]),
        "0.8349": top**23,
        "0.17": 1 - top**23,
    }
