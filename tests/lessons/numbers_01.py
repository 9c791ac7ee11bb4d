"""The numbers of lesson 01, from closed forms and from linear algebra that the solver avoids."""

from math import exp, log

import numpy as np

GIVEN = "0.01 0.5 1% 1.5 1.8 20 30 40 48 50 60 70 100 110 120 220 300 365 500 1000"


def chain(mu12=110):
    return np.array([[-120, 120, 0], [7, -7 - mu12, mu12], [0, 10, -10]])


def steady(generator):
    return np.linalg.solve(np.vstack([np.transpose(generator)[1:], np.ones(3)]), [0, 0, 1])


def two_states():
    return {
        "52.1": 365 / 7,
        "37%": exp(-1),
        "3.65": 365 / 100,
        "55.8": 365 / 7 + 365 / 100,
        "6.54": 7 * 100 / 107,
        "107": 7 + 100,
        "0.9346": 100 / 107,
        **dict.fromkeys(["0.0654", "0.06542"], 7 / 107),
        "0.343": exp(-1.07),
        "0.957": (100 + 7 * exp(-1.07)) / 107,
        "0.0093": 1 / 107,
        "170": 70 + 100,
        "0.0059": 1 / 170,
        "0.5882": 100 / 170,
        "0.00093": 1 / 1070,
        "0.0009": exp(-7),
    }


def three_states():
    p, (fast, slow, _) = steady(chain()), sorted(np.linalg.eigvals(chain()).real)
    peak = log(10 / 7) / 3
    return {
        "117": 7 + 110,
        **dict(zip(["0.0048", "0.0829", "0.9122"], p, strict=True)),
        "0.004838": p[0],
        "0.0053": p[0] / p[2],
        "0.0909": p[1] / p[2],
        "1.0962": 1 / p[2],
        "127": 7 + 120,
        "770": 7 * 110,
        "247": slow + fast,
        "14470": slow * fast,
        "95.5": slow,
        "151.5": fast,
        "0.00253": steady(chain(220))[0],
        "0.12": peak,
        "0.435": 10 / 3 * (exp(-7 * peak) - exp(-10 * peak)),
    }


def problems():
    turbine = steady([[-1 / 5, 1 / 5, 0], [1 / 20, -1 / 20 - 1 / 2, 1 / 2], [0, 1 / 40, -1 / 40]])
    renewed = steady([[-120, 0, 120], [7, -117, 110], [0, 10, -10]])
    return {
        "0.05": turbine[1] / turbine[2],
        "0.0125": turbine[0] / turbine[2],
        "1.0625": 1 / turbine[2],
        "0.988": 1 - turbine[0],
        "0.043": log(100) / 107,
        "16": 365 * log(100) / 107,
        **dict(zip(["0.0046", "0.0784", "0.9170"], renewed, strict=True)),
        "480": 500 - 20,
        "0.812": exp(-100 / 480),
        "0.96": 480 / 500,
    }


def computed():
    return two_states() | three_states() | problems()
