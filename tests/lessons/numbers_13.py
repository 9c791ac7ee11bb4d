"""The numbers of lesson 13, from closed forms and from sums and fits that are written out here."""

from math import exp, gamma, inf

import numpy as np
from scipy import integrate, optimize, signal, stats

from mssteach.publish.course import lesson_folder

GIVEN = "75 20 25 365 95%"
SHAPES = {"A": 0.5, "B": 1, "C": 3}


def scale(shape):
    return 2 / gamma(1 + 1 / shape)


def area(shape, t):
    return (t / scale(shape)) ** shape


def lasts(shape, age, more):
    return exp(area(shape, age) - area(shape, age + more))


def bathtub(t, wear=8):
    return (t / 25) ** 0.5 + t / 20 + (t / wear) ** 5


def days_rebuilt(shape, year, mttr=0.1, step=0.001):
    """Round each life and repair to a grid, and sum the chances of a failure at each point."""
    times = step * np.arange(round(year / step) + 1)
    edges = np.append(0, times + step / 2)
    life, repair = -np.diff(np.exp(-area(shape, edges))), -np.diff(np.exp(-edges / mttr))
    start, cycle = np.eye(1, len(times))[0], signal.fftconvolve(life, repair)[: len(times)]
    failures = signal.lfilter([1], start - cycle, life)
    opens, closes = (np.exp(-np.maximum(end - times, 0) / mttr) for end in (year - 1, year))
    return 365 * mttr * failures @ (opens - closes)


def days_patched(shape, year, mttr=0.1):
    """The equation dA/dt = μ − (h + μ)A, solved with its integrating factor."""

    def up(t):
        def repaired(u):
            return exp(area(shape, u) - area(shape, t) - (t - u) / mttr) / mttr

        return exp(-area(shape, t) - t / mttr) + integrate.quad(repaired, 0, t)[0]

    return 365 * (1 - integrate.quad(up, year - 1, year)[0])


def log(maker):
    path = lesson_folder() / "data" / f"simulated-lives-{maker}.csv"
    times, status = np.loadtxt(path, str, delimiter=",", skiprows=1, unpack=True)
    return times.astype(float), status == "failed"


def by_year(times, failed):
    """Failures and time at risk, in the first year and in the second."""
    return [
        ((failed & (np.ceil(times) == year)).sum(), np.clip(times - year + 1, 0, 1).sum())
        for year in (1, 2)
    ]


def fitted(times, failed):
    """The mean and the ends of the shape's interval. Each shape's best scale is a closed form."""
    n = failed.sum()

    def loss(k):
        return -n * np.log(k * n / (times**k).sum()) - (k - 1) * np.log(times[failed]).sum()

    k = optimize.minimize_scalar(loss, bounds=(0.1, 20)).x
    edge = loss(k) + n / 2 * np.log1p(stats.t.ppf(0.975, n - 1) ** 2 / (n - 1))  # For a small n.
    ends = [optimize.brentq(lambda x: loss(x) - edge, k, far) for far in (0.1, 20)]
    return ((times**k).sum() / n) ** (1 / k) * gamma(1 + 1 / k), *ends


def pair(shape):
    return integrate.quad(lambda t: 1 - (1 - lasts(shape, 0, t)) ** 2, 0, inf)[0]


def computed():
    a, b, c = SHAPES.values()
    (b_times, b_failed), (c_times, c_failed) = log("b"), log("c")
    (b1, b2), (c1, c2) = by_year(b_times, b_failed), by_year(c_times, c_failed)
    (_, b_low, b_high), (mean, low, high) = fitted(b_times, b_failed), fitted(c_times, c_failed)
    yearly = np.diff([area(c, t) for t in range(6)])
    flawed, sound, steady = exp(-2 * 2), exp(-0.1 * 2), 365 * 0.1 / 2.1
    assert (scale(a), scale(b), round(pair(b), 6), b2[0], c1[0]) == (1, 2, 3, 9, 2)
    assert len(b_times) == len(c_times) == 40 and c2[0] / c2[1] > 10 * c1[0] / c1[1]
    assert [round(days_rebuilt(k, year), 1) for k, year in [(b, 5), (c, 20)]] == [17.4] * 2
    assert round(days_patched(b, 5), 1) == 17.4 and round(high, 1) == 5 and round(low, 1) == 2.1
    assert round(1 - exp(-bathtub(1, wear=16)), 3) == 0.221
    assert 1 - exp(bathtub(7) - bathtub(8)) > 0.221
    return {
        "24.3%": lasts(a, 0, 2),
        "72.8%": lasts(a, 2, 1),
        "36.8%": lasts(a, 0, 1),
        "91.5%": lasts(c, 0, 1),
        "18.4%": lasts(c, 2, 1),
        "99.8%": lasts(8, 0, 1),
        "63%": 1 - lasts(c, 0, scale(c)),
        "0.5": area(b, 1),
        "0.368": lasts(a, 0, 1),
        "0.607": lasts(b, 0, 1),
        "0.893": gamma(1 + 1 / c),
        "2.24": scale(c),
        "12%": scale(c) / 2 - 1,
        "0.089": area(c, 1),
        "0.915": lasts(c, 0, 1),
        "2.403": area(c, 3),
        "0.712": area(c, 2),
        "1.691": area(c, 3) - area(c, 2),
        "0.184": lasts(c, 2, 1),
        "0.250": bathtub(1),
        "0.221": 1 - exp(-bathtub(1)),
        "22.1%": 1 - exp(-bathtub(1)),
        "11.3%": 1 - exp(bathtub(2) - bathtub(3)),
        "2.1": 2 + 0.1,
        "0.952": 2 / 2.1,
        "17.4": steady,
        "40": days_rebuilt(a, 1),
        "2.4": days_rebuilt(c, 1),
        "17.8": days_rebuilt(a, 20),
        "17.6": days_rebuilt(c, 5),
        "20.4": days_rebuilt(a, 5),
        "125.5": days_patched(c, 5),
        "8.5": days_patched(a, 5),
        "0.7": area(c, 2),
        "5.7": area(c, 4),
        "11.1": area(c, 5),
        **dict(zip(["0.1", "0.6", "1.7", "3.3", "5.4"], yearly, strict=True)),
        **dict(zip(["16", "30.7", "0.52"], [*b1, b1[0] / b1[1]], strict=True)),
        **dict(zip(["18.8", "0.48"], [b2[1], b2[0] / b2[1]], strict=True)),
        **dict(zip(["39.9", "0.05"], [c1[1], c1[0] / c1[1]], strict=True)),
        **dict(zip(["17", "29.3", "0.58"], [*c2, c2[0] / c2[1]], strict=True)),
        "15": (~b_failed).sum(),
        "21": (~c_failed).sum(),
        "19": c_failed.sum(),
        "5.0": high,
        "2.02": mean,
        "27.2": c_times[c_failed].sum(),
        "1.43": c_times[c_failed].mean(),
        "69.2": c_times.sum(),
        "3.64": c_times.sum() / c_failed.sum(),
        "0.61": b_low,
        "1.28": b_high,
        "114": 1e6 / 8760,
        "3.5": pair(a),
        "2.41": pair(c),
        "1.05": (2 + 0.1) / 2,
        "0.2": 0.1 * 2,
        "0.018": flawed,
        "0.819": sound,
        "0.14": (2 * flawed + 0.1 * sound) / (flawed + sound),
    }
