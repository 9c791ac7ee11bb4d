"""Lesson 04's numbers, from each unit's matrix exponential and plain convolution."""

import math

import numpy as np
from scipy.linalg import expm

from mssteach.papers import qin

GIVEN = """
    200 40 60 80 70 120 0.5 0.3 0.2 50 16 20 100 290 195 0.0001 0.001
    30 0.05 0.15 0.8 900 70% 0.1% 1% 4000 28000 0.0004 0.0055 0.0894 0.9407 0.9047 0.9476
"""
FEEDER, CONVEYOR = ([0, 40, 60, 80], [0.5, 0.3, 0.2], 2), ([0, 70, 120], [0.5, 0.2], 3)


def chances(unit, t=0.5):
    _, failure, repair = unit
    rates = np.diag(failure, -1) + np.diag([repair] * len(failure), 1)
    return expm((rates - np.diag(rates.sum(axis=1))) * t)[-1]


def block(unit, n, vector=None):
    """The probability of each whole level from 0 up."""
    one = np.bincount(unit[0], chances(unit) if vector is None else vector)
    return one if n == 1 else np.convolve(one, block(unit, n - 1, vector))


def met(feeders, conveyors, w):
    return block(FEEDER, feeders)[w:].sum() * block(CONVEYOR, conveyors)[w:].sum()


def computed():
    f, c = chances(FEEDER), chances(CONVEYOR)
    first, second = block(FEEDER, 4), block(CONVEYOR, 2)
    lower = np.minimum.outer(np.arange(len(first)), np.arange(len(second)))
    station = np.bincount(lower.ravel(), np.outer(first, second).ravel())
    kept, fewer = (np.where(station >= least, station, 0) for least in (1e-4, 1e-3))
    printed = block(FEEDER, 4, qin.FEEDER_VECTOR_MENDED), block(CONVEYOR, 2, qin.CONVEYOR_VECTOR)
    steady = [block(u, n, chances(u, 100))[200:].sum() for u, n in [(FEEDER, 4), (CONVEYOR, 2)]]
    mills, packers = 0.8**2 + 2 * 0.8 * 0.15, 0.9**3 + 3 * 0.9**2 * 0.1
    assert mills > 0.7**3 + 3 * 0.7**2 * 0.3, "worse packers become the bottleneck"
    assert met(4, 2, 195) == met(4, 2, 200)
    assert first[:200].sum() < 2 * 24 * f.prod(), "one feeder in each state is the likeliest way"
    return {
        "2304": 4**4 * 3**2,
        "190": 70 + 120,
        "0.9482": c[2],
        "0.899": met(4, 2, 200),
        "320": 4 * 80,
        "140": 20 + 40 + 80,
        "24": math.factorial(4),
        **dict(zip(["0.00027", "0.0035", "0.058", "0.94"], f, strict=True)),
        "1.2e-6": 24 * 0.00027 * 0.0035 * 0.058 * 0.94,
        "0.7e-6": first[:200].sum() - 24 * f.prod(),
        **dict(zip(["0.004555", "0.04727"], c, strict=False)),
        "210": 3 * 70,
        "0.00126": 3 * c[0] * (c[1] ** 2 + 2 * c[1] * c[2]),
        "0.00006": 3 * c[0] ** 2 * (c[1] + c[2]),
        "0.00132": block(CONVEYOR, 3)[:200].sum(),
        "0.99868": met(4, 3, 200),
        "10%": 1 - met(4, 2, 200),
        "0.13%": 1 - met(4, 3, 200),
        "0.996456": met(3, 3, 200),
        "0.00223": block(FEEDER, 3)[:200].sum(),
        "0.0335": first[:290].sum(),
        "0.0201": block(CONVEYOR, 3)[:290].sum(),
        "22": 4 * 4 + 2 * 3,
        "34": 7 * 4 + 2 * 3,
        "147456": 4**7 * 3**2,
        "150000±5000": 4**7 * 3**2,
        "309": 8 * 4**16 * 3**2 / 1e9,
        "70": 16 * 4 + 2 * 3,
        "256": 4**4,
        "16": np.count_nonzero(first),
        "14": np.count_nonzero(station),
        "0.899007": kept[200:].sum(),
        "0.999959": kept.sum(),
        "0.000041": 1 - kept.sum(),
        "0.899048": 1 - kept[:200].sum(),
        "0.899025": met(4, 2, 200),
        "0.898847": fewer[200:].sum(),
        "0.02%": 1 - fewer[200:].sum() / met(4, 2, 200),
        "0.000632": 1 - fewer.sum(),
        "100%": 1 - fewer[:100].sum() / station[:100].sum(),
        "0.00045": station[:100].sum(),
        "0.9": 900 / (900 + 100),
        "0.1": 100 / (900 + 100),
        "0.88": mills,
        "0.972": packers,
        "0.855": mills * packers,
        "90": 3 / 0.5 * 3 / 0.2,
        "97": 1 / chances(CONVEYOR, 100)[0],
        "0.8609": steady[1],
        "0.8607": math.prod(steady),
        "0.090": 2 * c[1] * c[2],
        "0.989": met(4, 2, 190),
        "5%": 1 - 190 / 200,
        "89%": 1 - (1 - met(4, 2, 190)) / (1 - met(4, 2, 200)),
        "0.897864": qin.EXAMPLE_2_AVAILABILITY,
        "0.9382": f[3],
        "0.897940": math.prod(one[200:].sum() for one in printed),
        "0.897946": 0.9476**2,
        "0.8979": qin.TABLE_3_CONVEYORS[240],
        "1.036": sum(qin.FEEDER_VECTOR),
        "0.6699": 0.9047**4,
        "0.7831": 0.9407**4,
        "1.152": sum(qin.FEEDER_VECTOR) ** 4,
        "0.9048": math.exp(-0.2 * 0.5),
        "6912": 4**4 * 3**3,
    }
