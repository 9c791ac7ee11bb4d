"""The numbers of lesson 14, from balanced flows and from integrals of exponentials."""

from math import comb, exp, expm1

GIVEN = "50 100 75 0.1 0.02 0.05 0.5 0.95 20 5% 60 600 70% 24 16"


def pumps(count, beta=0.0, crews=None, failure=1, repair=100):
    """The probabilities of 0, 1, ... failed pumps. Each border gives the next weight."""
    weights = [1]
    for down in range(count):
        alone = (count - down) * (1 - beta) * failure * weights[-1]
        mending = min(down + 1, crews or count) * repair
        weights.append((alone + beta * failure * sum(weights)) / mending)
    return [weight / sum(weights) for weight in weights]


def stops(count, beta=0.0, crews=None, failure=1, repair=100):
    return pumps(count, beta, crews, failure, repair)[-1] * (crews or count) * repair


def spare(switch, odds=0.01):
    """The unavailability and the stops of a pump with a cold spare, for λ = 1."""
    running, missed, none = switch * odds, (1 - switch) * odds, switch * odds**2 / 2
    total = 1 + running + missed + none
    return (missed + none) / total, (1 - switch + running) / total


def _mean(x):
    """That of exp(−s), for s from 0 to x."""
    return -expm1(-x) / x


def same_day(count, x=0.02, beta=0.0):
    """PFDavg for x = λT, by inclusion and exclusion over the valves that are free."""
    rates = {k: k * (1 - beta) + beta for k in range(1, count + 1)}
    return 1 + sum((-1) ** k * comb(count, k) * _mean(rate * x) for k, rate in rates.items())


def staggered(offset, x=0.02, beta=0.0):
    """For two valves. After each test, the other valve's was a `lag` earlier."""
    return sum(
        (1 - lag) * (1 - (1 + exp(-lag * x)) * _mean((1 - lag) * x))
        + (1 - lag) * exp(-lag * x) * _mean((2 - beta) * (1 - lag) * x)
        for lag in (offset, 1 - offset)
    )


def computed():
    pair, station, x = pumps(2, 0.1), pumps(3, crews=1), 0.02
    plain, short = pumps(2)[-1], sum(station[2:])
    one_crew = [pumps(n, 0.1, 1)[-1] for n in (2, 3)]
    rules = {
        same_day(1): x / 2,
        same_day(2): x**2 / 3,
        staggered(0.5): 5 * x**2 / 24,
        same_day(2, beta=0.1): 0.1 * x / 2 + (0.9 * x) ** 2 / 3,
    }
    errors = [rule / exact - 1 for exact, rule in rules.items()]
    assert 0 < min(errors) < max(errors) < 0.02
    assert [round(down / plain, 1) for down in (spare(1)[0], pumps(2, crews=1)[-1])] == [0.5, 2]
    assert round(pair[-1] / plain) == 6 and round(same_day(2) / same_day(1) ** 2, 2) == 1.33
    assert round(pair[1], 2) == 0.02 and all(pumps(n, 0.1)[-2] * 0.9 < 0.001 for n in (3, 4))
    assert all(1 / stops(n, 0.1) < 10 for n in range(1, 30))
    assert min(range(1, 100), key=lambda share: staggered(share / 100)) == 50
    assert abs(pair[2] + pair[1] / 2 - 1 / 101) < 1e-15  # One pump's record is the same.
    assert round(same_day(2, beta=0.1), 5) == 0.00111
    assert round((1 - (1 - sum(pumps(3)[2:])) ** 10) / (1 - (1 - short) ** 10), 1) == 0.5
    real, hoped = stops(2, 0.1) * same_day(2, beta=0.1), stops(2) * same_day(2)
    assert round(real / hoped) == 50
    return {
        "51": 1 / stops(2),
        "3434": 1 / stops(3),
        "67": stops(2) / stops(3),
        "1%": pumps(1)[-1],
        "1.8": 2 * (1 - 0.1),
        "200": 2 * 100,
        "0.019": pair[1] / pair[0],
        "0.000595": pair[2] / pair[0],
        "1.0196": 1 / pair[0],
        "0.000584": pair[2],
        "0.117": stops(2, 0.1),
        "0.0196": stops(2),
        "8.57": 1 / stops(2, 0.1),
        "9.94": 1 / stops(3, 0.1),
        "9.97": 1 / stops(4, 0.1),
        "14.7": 1 / stops(2, 0.05),
        "43%": 1 - pumps(3, 0.1)[-1] / pair[-1],
        "13%": 1 - one_crew[1] / one_crew[0],
        "0.00117": one_crew[0],
        "0.00101": one_crew[1],
        "0.001": pumps(20, 0.1, 1)[-1],
        "5.5": spare(0.95)[0] / plain,
        "99%": max(s / 1000 for s in range(1000) if spare(s / 1000)[1] > stops(2)),
        "0.03": station[1] / station[0],
        "0.0006": station[2] / station[0],
        "0.000006": station[3] / station[0],
        "0.9703": station[0],
        "0.0291": station[1],
        "0.000582": station[2],
        "0.0000058": station[3],
        "150": 3 * 50,
        "30": 10 * 3,
        "0.000588": short,
        "0.00586": 1 - (1 - short) ** 10,
        "0.00993": same_day(1),
        "0.00498": same_day(1, x / 2),
        "0.000131": same_day(2),
        "37%": 1 - staggered(0.5) / same_day(2),
        "0.00100": same_day(3, beta=0.1),
        "0.000571": staggered(0.5, beta=0.1),
        "0.01": rules[same_day(1)],
        "0.000133": rules[same_day(2)],
        "0.000083": rules[staggered(0.5)],
        "0.00111": rules[same_day(2, beta=0.1)],
        "2%": max(errors),
        "7700±50": 1 / real,
        "390000±5000": 1 / hoped,
    }
