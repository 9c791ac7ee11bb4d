"""The numbers of lesson 12, from a capacity table that is convolved here, megawatt by megawatt."""

import numpy as np

import mssteach as mss
from mssteach.papers import ieee_rts

GIVEN = (
    "2850 1979 50 100 450 200 120 80 16 52 24 500 400 20 0.12 12% 5% 25% 100% 2990 600 1400 "
    "0.06 1.3 98 2047 2054"
)


def table(changed=None, extra=()):
    """The probability of each whole number of megawatts."""
    units = [
        (size, (changed or {}).get(size, down / (up + down)))
        for size, count, up, down in ieee_rts.UNITS
        for _ in range(count)
    ]
    chances = np.ones(1)
    for size, out in [*units, *extra]:
        chances = out * np.pad(chances, (0, size)) + (1 - out) * np.pad(chances, (size, 0))
    return chances


def risks(chances, loads):
    return np.append(0, chances.cumsum())[np.ceil(loads).astype(int)]


def days(chances, peak=2850):
    return risks(chances, ieee_rts.daily_peaks(peak).levels).sum()


def computed():
    fleet, loads = table(), ieee_rts.hourly_load().levels
    levels, hourly = np.arange(len(fleet)), risks(fleet, loads)
    energy = sum(fleet @ np.maximum(load - levels, 0) for load in loads)
    at_mean = len(loads) * risks(fleet, loads.mean())
    allowed = max(peak for peak in range(2000, 2850, 10) if days(fleet, peak) <= 0.1)
    large, small = 50 / (450 + 50), 50 / (200 + 50)
    town = {0: large * small, 50: large * (1 - small), 100: (1 - large) * small}
    short = {w: sum(p for g, p in town.items() if g < w) for w in (120, 80)}
    missing = {w: sum(p * max(w - g, 0) for g, p in town.items()) for w in (120, 80)}
    better = table({20: 0.05, 400: 0.06})
    assert fleet[-1] < 1 / 4 and round(hourly.sum()) == 9
    assert round((8 * short[120] + 16 * short[80]) / 24, 2) == 0.16
    return {
        "32": sum(count for _, count, _, _ in ieee_rts.UNITS),
        "3405": levels[-1],
        "555": levels[-1] - loads.max(),
        "250": 200 + 50,
        "0.1": large,
        "0.2": small,
        "0.9": 1 - large,
        "0.8": 1 - small,
        "0.02": town[0],
        "0.08": town[50],
        "0.18": town[100],
        "0.72": 1 - sum(town.values()),
        "150": 100 + 50,
        "70": 120 - 50,
        "30": 80 - 50,
        "0.28": short[120],
        "0.10": short[80],
        "11.6": missing[120],
        "4.0": missing[80],
        "3.84": 8 * short[120] + 16 * short[80],
        "156.8": 8 * missing[120] + 16 * missing[80],
        "3180": np.count_nonzero(fleet),
        "8736": len(loads),
        "364": len(loads) / 24,
        "209": levels[-1] - fleet @ levels,
        "1.369": days(fleet),
        "1.37": days(fleet),
        "9.39": hourly.sum(),
        "1176": energy,
        "3.116": days(fleet, 2990),
        "2480": allowed,
        "0.09628": days(fleet, allowed),
        "925": levels[-1] - allowed,
        "900±50": levels[-1] - allowed,
        "1.329": days(table({20: 0.05})),
        "0.5453": days(better),
        "0.5": days(better),
        "58%": hourly[-6 * 168 :].sum() / hourly.sum(),
        "37.9": mss.mean_down_time(ieee_rts.generators(), 2850),
        "32.9": 24 * days(fleet),
        "1751": loads.mean(),
        "0.035": at_mean,
        "270±5": hourly.sum() / at_mean,
        "0.21": days(table(extra=[(400, 0.12)])),
        "0.09": days(table(extra=[(50, 0.12)] * 8)),
        "0.16": 0.12 * days(fleet),
        "125": energy / hourly.sum(),
        "4%": energy / hourly.sum() / 2850,
    }
