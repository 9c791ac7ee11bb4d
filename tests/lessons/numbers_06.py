"""Lesson 06's numbers by closed forms, and its verdict on the paper."""

from math import exp

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq

import mssteach as mss
from mssteach.papers import hu

GIVEN = "50 25 30 35 0.014 0.012 0.015 0.2 0.1 0.15 20 45 0.16 0.6 0.0001"
CRUSHER, MILL, SECOND = 0.014 / 0.2, 0.012 / 0.1, 0.015 / 0.15


def cold(odds):
    return odds**2 / 2 / (1 + odds)


def availability(*odds):
    return 1 / np.prod(np.add(1, odds))


def factors_on_day_5():
    chain = np.array([[-0.2, 0.2, 0], [0.012, -0.112, 0.1], [0, 0.012, -0.012]])

    def gap(failure, repair):
        both = failure + repair
        return failure / both * (1 - exp(-5 * both)) - expm(5 * chain)[2, 0]

    return brentq(lambda x: gap(0.012 * x, 0.1), 0, 1), brentq(lambda x: gap(0.012, x / 10), 1, 1e3)


def verdict():
    """The paper's entries, those with no factor, and the largest relative difference."""
    entries, dashes, worst = 0, 0, (0, None)
    for (standby, rate), table in hu.PRINTED_FACTORS.items():
        ours = hu.factor_table(standby, rate)
        for i, j in np.ndindex(7, 7):
            entries, printed = entries + 1, table[i][j]
            assert (printed is None) == (ours[i][j] is None)
            if printed is None:
                dashes += 1
                continue
            better = mss.scale_rates(hu.system(), hu.SETS[j], printed, rate=rate)
            reached, goal = (mss.solve(one) for one in (better, hu.system(hu.SETS[i], standby)))
            assert abs(reached.availability(50) - goal.availability(50)) < 0.0001
            worst = max(worst, (abs(printed / ours[i][j] - 1), (standby, rate, i, j)))
    assert worst[1] == ("warm", "failure", 1, 1)
    return {"196": entries, "84": dashes, "1.1%": worst[0], "49": entries / 4}


def computed():
    goal, alpha = availability(CRUSHER, cold(MILL), SECOND), cold(MILL) / MILL
    all_three = brentq(lambda x: availability(x * CRUSHER, x * MILL, x * SECOND) - goal, 0, 1)
    early_alpha, early_sigma = factors_on_day_5()
    assert 4 < 1 / (0.012 * alpha) / 365 < 5
    assert mss.equivalence_factor(hu.system(), hu.system(["C12"], "cold"), "C12", demand=30) == 1
    one, none = (4 + 1) / 20, (4 + 1) / 20 * 4 / (2 * 20)
    pair = none / (1 + one)
    valve = (1 + pair) * 1.3 / 1.2 - 1
    quarry = {
        "0.07": CRUSHER,
        "0.12": MILL,
        "1.07": 1 + CRUSHER,
        "1.12": 1 + MILL,
        "1.1": 1 + SECOND,
        "0.7586": availability(CRUSHER, MILL, SECOND),
        "0.0072": MILL**2 / 2,
        "0.00643": cold(MILL),
        "1.00643": 1 + cold(MILL),
        "0.8442": goal,
        "0.8098": availability(cold(CRUSHER), MILL, SECOND),
        "0.8307": availability(CRUSHER, MILL, cold(SECOND)),
        "0.8117": availability(MILL, SECOND),
        "0.0536": alpha,
        "0.107": MILL / (1 + MILL),  # With one repairer the odds are ρ²/(1 + ρ).
        "19": 1 / alpha,
        "18.7": 1 / alpha,
        "83": 1 / 0.012,
        "13": 24 * alpha / 0.1,
        "0.6016": all_three,
        "40%": 1 - all_three,
        "0.02281": early_alpha,
        "44": 1 / early_alpha,
        "111": early_sigma,
        "14": sum(map(len, hu.PRINTED_TABLE_2.values())),
    }
    pump_and_valve = {
        "40": 2 * 20,
        "0.25": one,
        "0.025": none,
        "1.25": 1 + one,
        "0.02": pair,
        "1.02": 1 + pair,
        "0.3": 3 / 10,
        "1.3": 1 + 3 / 10,
        "1.2": 1 + 4 / 20,
        "0.754": availability(pair, 0.3),
        "0.833": availability(0.2),
        "0.105": valve,
        "1.105": 1 + valve,
        "2.86": 0.3 / valve,
    }
    return quarry | pump_and_valve | verdict()
