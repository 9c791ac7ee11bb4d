"""The numbers in lesson 10, from closed forms and from chains written out state by state."""

import math

import numpy as np
from scipy.linalg import expm, null_space

import mssteach as mss
from tests.by_hand import chain_by_hand

GIVEN = "0.2 0.5 1% 36 40% 50 70 90% 100"
PUMP = (4, 36)
FILTER = mss.Component("filter", [0, 50, 100], [1, 5], 25)
VALVE = mss.Component("valve", [0, 100], 0.2, 100)


def pumps(*rates):
    return mss.parallel(mss.Component(f"P{n}", [0, 50], *two) for n, two in enumerate(rates))


def station(first=PUMP, second=PUMP, screen=FILTER):
    return mss.series(pumps(first, second), screen, VALVE)


def long_run(system, w=50, crews=None):
    """The availability and the failure frequency."""
    generator, _, up = chain_by_hand(system, w, crews)
    p = null_space(generator.T)[:, 0]
    p /= p.sum()
    return p[up].sum(), p[up] @ generator[up][:, ~up].sum(axis=1)


def until_stop(system, w=50):
    """R(1, w), the mean time to a stop from each up state, and the rates of decay."""
    generator, start, up = chain_by_hand(system, w)
    inner = generator[up][:, up]
    means = np.linalg.solve(-inner, np.ones(len(inner)))
    return (start[up] @ expm(inner)).sum(), means, np.sort(-np.linalg.eigvals(inner).real)


def pair():
    failure, repair = PUMP
    both = pumps(PUMP, PUMP)
    (available, f), (year, means, (r1, _, r2)) = long_run(both), until_stop(both)
    three = until_stop(pumps(PUMP, PUMP, PUMP))[1]
    return {
        "0.9": repair / (failure + repair),
        "0.1": failure / (failure + repair),
        "40": failure + repair,
        **dict.fromkeys(["0.99", "99%"], available),
        **dict.fromkeys(["0.81", "81%"], long_run(both, 100)[0]),
        "0.01": 1 - available,
        "0.72": f,
        "1.375": available / f,
        "5.1": 365 * (1 - available) / f,
        "17": 12 / f,
        "0.15": 1 / 8 + 1 / 40,
        "1.5": means[-1],
        "0.516": year,
        "288": 8 * 36,
        "48": r1 + r2,
        "32": r1 * r2,
        "0.6762": r1,
        "47.32": r2,
        "1.0145": r2 / (r2 - r1),
        "0.0145": r1 / (r2 - r1),
        "0.513": math.exp(-1 / means[-1]),
        "7.2": long_run(pumps((40, 360), (40, 360)))[1],
        "0.001174": until_stop(pumps((40, 360), (40, 360)))[0],
        "0.3989": long_run(pumps((4, 72), (4, 72)))[1],
        "0.125": until_stop(pumps((4, 360), (4, 360)), 100)[1][-1],
        "0.38": long_run(pumps((2, 36), PUMP))[1],
        "0.57": long_run(pumps((4, 72), PUMP))[1],
        "18": 2 * repair / failure,
        "81": 18 * repair / (2 * failure),
        "101": 2 + 18 + 81,
        "0.0198": 1 - long_run(both, crews=1)[0],
        "21": 20 + 1,
        "0.036": 1 - (1 - math.exp(-failure)) ** 2,
        "42": 3 * 2 + repair,
        "5.25": until_stop(pumps((2, 36), (2, 36)))[1][-1],
        "44": 2 * failure + repair,
        "72": 2 * repair,
        "76": failure + 2 * repair,
        "576": 8 * 72,
        "9.75": three[-2],
        "9.83": three[-1],
    }


def whole_station():
    def available(*changes, **options):
        return long_run(station(*changes), **options)[0]

    perfect, better, clean = (0, 1), (2, 36), mss.Component("filter", [0, 100], 0, 1)
    return {
        "25": 25 / 1,
        "125": 25 * 25 / 5,
        "150": 25 + 125,
        "151": 1 + 25 + 125,
        "0.9934": long_run(FILTER)[0],
        "100.2": 100 + 0.2,
        "0.9980": long_run(VALVE)[0],
        "0.0991": available(perfect) - available((1, 0)),
        "0.00991": available(perfect) - available(),
        "0.139": available(PUMP, PUMP, clean, w=100) - available(w=100),
        "0.00522": available(better, perfect) - available(better),
        "0.01382": 1 - available(better),
        "0.01852": 1 - available(),
        "0.01377": 1 - available(PUMP, PUMP, mss.Component("filter", [0, 50, 100], [0.5, 2.5], 25)),
        "0.983": available() / long_run(VALVE)[0],
        "0.998": long_run(VALVE)[0],
        "0.196": available() * 0.2,  # Whenever the station is up, the valve is critical.
        "0.357": long_run(pumps(PUMP, PUMP))[1] / 2 * long_run(mss.series(FILTER, VALVE))[0],
        "0.9815": available(),
        "0.9617": available(crews=1),
        "0.9811": available(crews=2),
    }


def computed():
    return pair() | whole_station()
