"""The numbers of lesson 16, with no draws: λ has a gamma distribution, and λ/μ a beta prime one.

A number that the lesson reads from its draws gets the slack of their sampling error.
"""

from datetime import date
from math import comb

import numpy as np
from scipy import optimize, stats

GIVEN = "45000 70 0.5 90% 5% 100 8760 400 1024 8192 20 250 55 500 95% 99% 70%"
PRICE = 45_000
FILTERS = sum(comb(4, k) * 0.02**k * 0.98 ** (4 - k) for k in (3, 4))
REST = (1 - FILTERS) * (1 - 0.03**3)


def hours(pumps, odds):
    return 8760 * (1 - REST * (1 - (odds / (1 + odds)) ** pumps))


def saving(odds, price=400):
    return 10 * price * (hours(2, odds) - hours(3, odds)) - PRICE


def one_rate(count=5, estimate=2, added=0.5):
    """The distribution of the odds λ/μ, if μ is known."""
    return stats.gamma(count + added, scale=estimate / count / 48)


def both_rates(count=5, estimate=2):
    return stats.betaprime(count + 0.5, count + 0.5, scale=estimate / 48)


def mean(function, odds):
    return function(odds.ppf((np.arange(40_000) + 0.5) / 40_000)).mean()


def break_even(price=400):
    return optimize.brentq(saving, 0.001, 0.2, (price,))


def computed():
    days, down = (date(2025, 8, 8) - date(2023, 1, 1)).days, 4 + 16 + 2 + 9 + 7
    one, both, best = one_rate(), both_rates(), 2 / 48
    five = np.round(48 * one.ppf([0.1, 0.3, 0.5, 0.7, 0.9]), 1)
    two, three, saved = hours(2, five / 48), hours(3, five / 48), saving(five / 48) / 1000
    chances = stats.poisson.pmf(5, 2.5 * np.array([0.5, 1, 2, 3, 4, 6]))
    short, longer = (hours(2, np.array(one_rate(n).interval(0.9))) for n in (5, 20))
    low, high = hours(2, np.array(both.interval(0.9)))
    assert [round(x) for x in (short[0], longer[0], longer[1], low)] == [4, 7, 28, 2]
    assert 0.4 < np.ptp(longer) / np.ptp(short) < 0.5
    assert round(five[-1] / five[0]) == 3 and round(two[-1] / two[0]) == 8
    assert round(hours(2, 0), 1) == 0.5 and round(mean(lambda x: hours(2, x), both)) == 28
    assert round(saved[1]) == -10 and (saved > 0).sum() == 3
    assert 0.85 < both_rates(5, 4).sf(break_even()) < 0.95
    assert saving(best, 250) < 0 < mean(lambda x: saving(x, 250), both)

    def listed(texts, values):
        return dict(zip(texts.split(), values, strict=True))

    return {
        "14.5": hours(2, best),
        "8800±50": saving(best),
        "1.82": 48 * break_even(),
        "950": days,
        "38": down,
        "2.5": (days - down) / 365,
        "48": 5 / down * 365,
        **listed("0.7% 6.7% 17.5% 10.9% 3.8% 0.2%", chances),
        **listed("1.1 1.6 2.1 2.6 3.5", five),
        **listed("0.0224 0.0323 0.0419 0.0514 0.0680", five / (five + 48)),
        **listed("4.9 9.6 15.9 23.6 41.0", two),
        **listed("0.6 0.8 1.2 1.7 3.3", three),
        **listed("28 14 43 106", saved[[0, 2, 3, 4]]),
        "2.2": five.mean(),
        "19.0": two.mean(),
        "17": hours(2, 2.2 / 48),
        "25": saved.mean(),
        "7.6": (28 + 10) / 5,
        "4000": 10 * 400,
        "51": short[1],
        "97±2": high,
        "50": 100 / 2,
        "57%±1.5": both.sf(break_even()),
        "39%±1.5": both.sf(break_even(250)),
        "75%±1.5": both_rates(100).sf(break_even()),
        "89%±1.5": both_rates(5, 4).sf(break_even()),
        "55000±1000": mean(saving, both),
        "11000±500": saving(best, 250),
        "18000±1000": mean(lambda x: saving(x, 250), both),
        "10000±500": mean(lambda x: np.maximum(-saving(x), 0), both),
        "17000±500": mean(saving, one_rate(added=0)),
        "28000±500": mean(saving, one),
        "40000±1000": mean(saving, one_rate(added=1)),
        "0%": stats.binom.sf(2, 4, 20 / 216),  # The most that the filters take from the saving.
    }
