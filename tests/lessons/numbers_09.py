"""Lesson 09's numbers: the logs counted here from their files, and the samples counted by row."""

import csv
from datetime import datetime, timedelta
from math import exp, log, sqrt

import numpy as np
from scipy.stats import chi2

import mssteach as mss
from mssteach.panels.lessons.recovery import typical_error
from mssteach.papers import mihova
from mssteach.publish.course import lesson_folder

GIVEN = "70 95 95% 100 20 365 8760 40 30 50 2.5% 0.025 500 5000 200"
DAY = timedelta(days=1)


def rows(name, delimiter, first):
    lines = (lesson_folder() / "data" / name).read_text(encoding="utf-8").splitlines()
    return list(csv.reader(lines[first:], delimiter=delimiter))


def interval(count, time):
    lower = chi2.ppf(0.025, 2 * count) / 2 / time if count else 0
    return lower, chi2.ppf(0.975, 2 * count + 2) / 2 / time


def hours_short(ratio):
    q = ratio / (1 + ratio)
    return 8760 * (3 * q**2 * (1 - q) + q**3)


def pumps():
    days = {"P1": [], "P2": [], "P3": []}
    for name, start, end, _ in rows("outages.csv", ",", 1):
        days[name].append((datetime.fromisoformat(end) - datetime.fromisoformat(start)) / DAY)
    down, count = [sum(one) for one in days.values()], sum(map(len, days.values()))
    up = 3 * 365 - sum(down)
    rate, ratio = 365 * count / up, sum(down) / up
    one, two = exp(1.96 / sqrt(count)), exp(1.96 * sqrt(2 / count))
    return {
        "14": days["P2"][1],
        "15": down[0],
        "26": down[1],
        "48": sum(down),
        "350": 365 - down[0],
        "339": 365 - down[1],
        "358": 365 - down[2],
        "1047": up,
        "2.79": rate,
        "60.8": 365 * count / sum(down),
        "131": up / count,
        "2.0": one,
        "1.4": rate / one,
        "5.6": rate * one,
        "0.0458": ratio,
        "0.0438": sum(down) / (3 * 365),
        "0.0056": hours_short(ratio) / 8760,
        "49": hours_short(ratio),
        "2.66": two,
        "0.0172": ratio / two,
        "0.122": ratio * two,
        "7": hours_short(ratio / two),
        "290±5": hours_short(ratio * two),
    }


def compressors():
    def moment(text):
        return datetime.strptime(text or "01/01/2026 00:00", "%d/%m/%Y %H:%M")

    outages = rows("compressors.csv", ";", 3)
    down = sum((moment(end) - moment(start)) / DAY for _, start, end, _ in outages) / 365
    up, repairs = 2 * 731 / 365 - down, sum(bool(end) for _, _, end, _ in outages)
    failure, repair = interval(len(outages), up), interval(repairs, down)
    return {
        "3.94": up,
        "3.0": len(outages) / up,
        "1.6": failure[0],
        "5.3": failure[1],
        "177": repairs / down,
        "89": repair[0],
        "317": repair[1],
    }


def twenty_logs(failure, years, seed=5):
    """The interval from each three of 60 simulated pumps."""
    pump = mss.Component("pump", [0, 1], failure, 60)
    counts, times = np.zeros(20), np.zeros(20)
    for run, (moments, levels) in enumerate(
        mss.simulate(pump, years, runs=60, seed=seed).paths(60)
    ):
        counts[run // 3] += (np.diff(levels) < 0).sum()
        times[run // 3] += np.diff([*moments, years]) @ levels
    return np.array([interval(*pair) for pair in zip(counts, times, strict=True)])


def simulated():
    def width(failure, years):
        return np.diff(twenty_logs(failure, years)).mean() / failure

    def held(years):
        return sum(low <= 3 <= high for low, high in twenty_logs(3, years))

    def error(units, method):
        fit = mss.estimate_rates(mihova.histories("M1", units), method=method)
        return typical_error(mihova.system(), fit)

    slow = mss.estimate_rates(mihova.histories(rates=[(1, 2, 3), (1, 2, 0.1), (1, 2, 2)]))["C2"]
    return {
        "143%": width(3, 1),
        "69%": width(3, 4),
        "557%": width(0.3, 1),
        "19": held(1),
        "18": held(20),
        "71": mss.estimate_rates(mihova.histories())["C2"].counts[1, 0],
        "0.322": slow.intervals[1, 0][0],
        "1.34": slow.intervals[1, 0][1],
        "6%": error(500, "mle"),
        "15%": error(500, "ratio"),
        "1%": error(5000, "mle"),
        "2%": error(5000, "ratio"),
    }


def computed():
    printed = [row for case in mihova.EXAMPLE_1 for row in mihova.compare_example_1(*case)]
    first_steps = sum(rates[2] for rates in mihova.EXAMPLE_2)
    numbers = pumps() | compressors() | simulated()
    assert round(numbers.pop("7")) == 7  # Whole numbers up to 12 are read as words.
    return numbers | {
        "1.96": sqrt(chi2.ppf(0.95, 1)),
        "1.2": exp(1.96 / sqrt(100)),
        "0.4": 1 / 2.5,
        "0.3": 30 / 40 / 2.5,
        "0.1": 10 / 40 / 2.5,
        "0.6": 30 / 50,
        "0.255": -log(30 / 50) / 2,
        "0.2": 20 / 100,
        "3.69": -log(0.025),
        "0.18": -log(0.025) / 20,
        "72": len(printed),
        "67": sum(low <= value <= high for _, value, _, low, high, _ in printed),
        "5.34": first_steps,
        "6.13": sum(rates[2] for rates in mihova.EXAMPLE_1["M1", 500]),
        "0.27": 6 / sqrt(500),
        "2.5": (6 - first_steps) / (6 / sqrt(500)),
    }
