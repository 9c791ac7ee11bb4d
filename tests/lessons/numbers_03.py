"""The numbers in lesson 03, from closed forms and from chains written out state by state."""

import math

import numpy as np
from scipy.linalg import expm

import mssteach as mss
from tests.by_hand import levels_by_hand, whole_chain

GIVEN = "0.03 0.1 1.5 1.8 3.5 25 30 40 45 50 60 70 80 100 110 112 120 160 400 1000"
LONG_RUN = 5.0


def states(system, t=LONG_RUN, crews=None):
    generator, start = whole_chain(system, crews)
    return start @ expm(generator * t)


def line(c1=(7, 100), c2=(10, 80), c3=([7, 10], [120, 110])):
    first, second = mss.Component("C1", [0, 1.5], *c1), mss.Component("C2", [0, 2], *c2)
    return mss.series(mss.parallel(first, second), mss.Component("C3", [0, 1.8, 4], *c3))


def available(system, w=2, **when):
    return states(system, **when)[levels_by_hand(system) >= w].sum()


def pipes():
    a, b, c = map(states, line().components)
    p, g, weak = states(line()), levels_by_hand(line()), line(c1=(70, 100))
    early = [states(part, 0.03)[-1] for part in line(c2=(80, 80)).components]
    return {
        **dict(zip(["0.0654", "0.9346", "0.1111", "0.8889"], [*a, *b], strict=True)),
        **dict(zip(["0.0048", "0.0829", "0.9122"], c, strict=True)),
        "1320": 7 * c[2] / c[0],
        "0.0121": p[g == 0].sum(),
        "0.1033": p[g == 1.5].sum(),
        "0.0737": p[g == 1.8].sum(),
        "0.0530": p[g == 2].sum(),
        "0.7578": p[g == 3.5].sum(),
        **dict.fromkeys(["0.988", "98.8%"], p[g > 0].sum()),
        **dict.fromkeys(["0.811", "0.8109", "81.1%"], available(line())),
        "3.046": p @ g,
        "0.091": p @ np.maximum(2 - g, 0),
        **dict(zip(["0.937", "0.504", "0.916"], early, strict=True)),
        "0.433": states(line(c2=(80, 80)), 0.03)[-1],
        "0.8210": available(line(), t=0.03),
        "0.8060": available(line(), t=0.03, crews=1),
        "2.567": states(weak) @ g,
        "0.8846": available(line(), 1.8),
        "0.8586": available(line(c2=(10, 160))),
        "0.8481": available(line(c3=([7, 10], [120, 220]))),
        "0.8128": available(line(c3=([7, 10], [240, 110]))),
        "0.7817": available(line(), crews=1),
        "0.6446": available(weak, crews=1),
    }


def dryer():
    fan, heater = (
        (repair + failure * math.exp(-(failure + repair) * 40)) / (failure + repair)
        for failure, repair in [(1 / 400, 1 / 100), (1 / 1000, 1 / 25)]
    )
    return {
        "0.0025": 1 / 400,
        "0.01": 1 / 100,
        "0.001": 1 / 1000,
        "0.04": 1 / 25,
        "0.0125": 1 / 400 + 1 / 100,
        "0.041": 1 / 1000 + 1 / 25,
        "0.5": 40 * (1 / 400 + 1 / 100),
        "1.64": 40 * (1 / 1000 + 1 / 25),
        "0.9213": fan,
        "0.0787": 1 - fan,
        "0.9803": heater,
        "0.0197": 1 - heater,
        "0.0062": (1 - fan) ** 2,
        "0.1450": 2 * fan * (1 - fan),
        "0.8488": fan**2,
        "0.026": 1 - heater * (1 - (1 - fan) ** 2),
        "0.142": heater * 2 * fan * (1 - fan),
        "0.832": heater * fan**2,
    }


def computed():
    return pipes() | dryer()
