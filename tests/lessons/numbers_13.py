"""The numbers of lesson 13, from closed forms and from sums and fits that are written out here."""

from math import exp, gamma, inf

import numpy as np
from scipy import integrate, optimize, signal, stats

from mssteach.publish.course import lesson_folder

GIVEN = "75 20 25 365 95%"
SHAPES = {"X": 0.5, "Y": 1, "Z": 3}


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
    ends = [optimize.brentq(lambda k: loss(k) - edge, k, far) for far in (0.1, 20)]
    return ((times**k).sum() / n) ** (1 / k) * gamma(1 + 1 / k), *ends


def pair(shape):
    return integrate.quad(lambda t: 1 - (1 - lasts(shape, 0, t)) ** 2, 0, inf)[0]


def computed():
    x, y, z = SHAPES.values()
    (y_times, y_failed), (z_times, z_failed) = log("y"), log("z")
    (y1, y2), (z1, z2) = by_year(y_times, y_failed), by_year(z_times, z_failed)
    (_, y_low, y_high), (mean, low, high) = fitted(y_times, y_failed), fitted(z_times, z_failed)
    yearly = np.diff([area(z, t) for t in range(6)])
    flawed, sound, steady = exp(-2 * 2), exp(-0.1 * 2), 365 * 0.1 / 2.1
    assert (scale(x), scale(y), round(pair(y), 6), y2[0], z1[0]) == (1, 2, 3, 9, 2)
    assert len(y_times) == len(z_times) == 40 and z2[0] / z2[1] > 10 * z1[0] / z1[1]
    assert [round(days_rebuilt(k, year), 1) for k, year in [(y, 5), (z, 20)]] == [17.4] * 2
    assert round(days_patched(y, 5), 1) == 17.4 and round(high, 1) == 5 and round(low, 1) == 2.1
    assert round(1 - exp(-bathtub(1, wear=16)), 3) == 0.221
    assert round(1 / lasts(x, 0, 1) ** 2) == 7
    assert 1 - exp(bathtub(7) - bathtub(8)) > 0.221
    return {
        "24.3%": lasts(x, 0, 2),
        "72.8%": lasts(x, 2, 1),
        "36.8%": lasts(x, 0, 1),
        "91.5%": lasts(z, 0, 1),
        "18.4%": lasts(z, 2, 1),
        "99.8%": lasts(8, 0, 1),
        "63%": 1 - lasts(z, 0, scale(z)),
        "0.5": area(y, 1),
        "0.368": lasts(x, 0, 1),
        "0.607": lasts(y, 0, 1),
        "0.893": gamma(1 + 1 / z),
        "2.24": scale(z),
        "12%": scale(z) / 2 - 1,
        "0.089": area(z, 1),
        "0.915": lasts(z, 0, 1),
        "2.403": area(z, 3),
        "0.712": area(z, 2),
        "1.691": area(z, 3) - area(z, 2),
        "0.184": lasts(z, 2, 1),
        "0.250": bathtub(1),
        "0.221": 1 - exp(-bathtub(1)),
        "22.1%": 1 - exp(-bathtub(1)),
        "11.3%": 1 - exp(bathtub(2) - bathtub(3)),
        "2.1": 2 + 0.1,
        "0.952": 2 / 2.1,
        "17.4": steady,
        "40": days_rebuilt(x, 1),
        "2.4": days_rebuilt(z, 1),
        "17.8": days_rebuilt(x, 20),
        "17.6": days_rebuilt(z, 5),
        "20.4": days_rebuilt(x, 5),
        "125.5": days_patched(z, 5),
        "8.5": days_patched(x, 5),
        "0.7": area(z, 2),
        "5.7": area(z, 4),
        "11.1": area(z, 5),
        **dict(zip(["0.1", "0.6", "1.7", "3.3", "5.4"], yearly, strict=True)),
        **dict(zip(["16", "30.7", "0.52"], [*y1, y1[0] / y1[1]], strict=True)),
        **dict(zip(["18.8", "0.48"], [y2[1], y2[0] / y2[1]], strict=True)),
        **dict(zip(["39.9", "0.05"], [z1[1], z1[0] / z1[1]], strict=True)),
        **dict(zip(["17", "29.3", "0.58"], [*z2, z2[0] / z2[1]], strict=True)),
        "15": (~y_failed).sum(),
        "21": (~z_failed).sum(),
        "19": z_failed.sum(),
        "5.0": high,
        "2.02": mean,
        "27.2": z_times[z_failed].sum(),
        "1.43": z_times[z_failed].mean(),
        "69.2": z_times.sum(),
        "3.64": z_times.sum() / z_failed.sum(),
        "0.61": y_low,
        "1.28": y_high,
        "114": 1e6 / 8760,
        "3.5": pair(x),
        "2.41": pair(z),
        "1.05": (2 + 0.1) / 2,
        "0.2": 0.1 * 2,
        "0.018": flawed,
        "0.819": sound,
        "0.14": (2 * flawed + 0.1 * sound) / (flawed + sound),
    }
