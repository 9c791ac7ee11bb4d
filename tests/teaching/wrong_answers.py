"""Wrong answers that a student might give, worked by hand formulas from an exercise's draws.

Each function takes the numbers in the order in which its exercise draws them. It returns words
that the diagnosis must have, with the wrong answer.
"""

from itertools import product
from math import comb, exp, factorial, gamma, log, prod


def up(failure, repair, t=float("inf")):
    return (repair + failure * exp(-(failure + repair) * t)) / (failure + repair)


def terms(rule, *units):
    """A unit is a pair of levels and probabilities."""
    pairs = product(*(zip(*unit, strict=True) for unit in units))
    return [(rule(*(g for g, _ in one)), prod(p for _, p in one)) for one in pairs]


def mean(rule, *units):
    return sum(g * p for g, p in terms(rule, *units))


def ladder(failure, repair):
    """The steady state of three states."""
    weights = [failure[0] / repair[0] * failure[1] / repair[1], failure[1] / repair[1], 1]
    return [weight / sum(weights) for weight in weights]


def tour_flow(a, b, c):
    return {
        "Summed in series": a + b + c,
        "Highest level taken in parallel": max(a, b),
        "Lowest level taken in parallel": min(a, b),
        "Highest level taken in series": max(a + b, c),
        "Series and parallel swapped": min(a, b) + c,
    }


def tour_equations(n, k):
    return {"combined method": n * k, "exponent swapped": n**k, "up or down": 2**n, "added": n + k}


def pump_from_mean_times(days, hours):
    return {
        "Days mixed": hours / (hours + days),
        "odds": hours / (24 * days),
        "opposite event": 24 * days / (24 * days + hours),
        "And: **Days mixed": days / (hours + days),
        "failure rate": 1 / (24 * days),
        "wrong way": 24 * hours / (24 * hours + days),
    }


def pump_soon_after_start(lam, mu, t):
    steady = up(lam, mu)
    return {
        "Steady state": steady,
        "swapped": up(mu, lam, t),
        "Repair left out": exp(-lam * t),
        "opposite event": 1 - up(lam, mu, t),
        "And: **Repair left out": 1 - exp(-lam * t),
        "Only λ in the exponent": steady + (1 - steady) * exp(-lam * t),
        "Only μ in the exponent": steady + (1 - steady) * exp(-mu * t),
        "Started failed": steady * (1 - exp(-(lam + mu) * t)),
        "gap": exp(-(lam + mu) * t),
    }


def boiler_in_the_long_run(_half, lam, mu):
    p = ladder(lam, mu)
    return {
        "Used >": p[2],
        "swapped": 1 - ladder(mu, lam)[0],
        "Not scaled": 1 - p[0] / p[2],
        "opposite event": p[0],
        "Only the level": p[1],
        "two-state": up(lam[0], mu[0]),
        "wrong states": 1 - ladder(lam[::-1], mu[::-1])[0],
    }


def collect_like_terms(_step, a, b):
    return {
        "That is only": a[1] * b[1],
        "left out": a[0] * b[2] + a[2] * b[0],
        "twice this exponent": a[2] * b[2],
        "Probabilities added": a[2] + b[2],
        "or more": a[0] * b[2] + a[1] * (b[1] + b[2]) + a[2],
        "One order only": a[1] * b[1] + a[0] * b[2],
        "Highest level": 1 - (1 - a[2]) * (1 - b[2]),
    }


def series_bottleneck(levels, a, b):
    low, middle, high, top = sorted(levels)
    units = ([0, low, top], a), ([0, middle, high], b)
    means = [mean(float, unit) for unit in units]
    return {
        "Summed in series": sum(means),
        "Means composed": min(means),
        "Highest level taken in series": mean(max, *units),
        "left out": max(means),
        "not weighed": (low + middle + high) / 4,
        "best level": high,
    }


def pair_meets_demand(_small, _half, a, b):
    met = b[2] + a[1] * b[1]
    return {
        "Used >": b[2],
        "Only the level": a[1] * b[1],
        "opposite event": 1 - met,
        "Demand left out": 1 - a[0] * b[0],
        "best level": a[1] * b[2],
    }


def pipes_states(small, large, k):
    direct, own = 2**small * k**large, 2 * small + k * large
    return {
        "direct method's count": direct,
        "combined method's count": own,
        "added across": 2**small + k**large - own,
        "exponent swapped": small**2 * large**k - own,
        "not one": direct - small - large,
    }


def pipes_availability(_g1, _g2, _g3, _top, l1, m1, l2, m2, *third):
    a, b, c = up(l1, m1), up(l2, m2), ladder(third[:2], third[2:])
    odds = c[0] / c[2] + c[1] / c[2]
    return {
        "Used >": a * b * c[2],
        "swapped": up(m2, l2) * ladder(third[2:], third[:2])[2],
        "opposite event": 1 - b * c[2],
        "C3 left out": b,
        "C3 alone": c[2],
        "Only the level": (1 - a) * b * c[2],
        "Demand left out": (1 - (1 - a) * (1 - b)) * (1 - c[0]),
        "Not scaled": (1 - l2 / m2) * (1 - odds),
    }


def pipes_transient(_g1, _g2, _g3, _top, l1, m1, l2, m2, l3, m3, t):
    a, b, c = up(l1, m1, t), up(l2, m2, t), up(l3, m3, t)
    slow = [up(lam, mu) + up(mu, lam) * exp(-lam * t) for lam, mu in [(l2, m2), (l3, m3)]]
    return {
        "Steady state": up(l2, m2) * up(l3, m3),
        "Used >": a * b * c,
        "Summed in series": 1 - (1 - b) * (1 - c),
        "Repair left out": exp(-(l2 + l3) * t),
        "Demand left out": (1 - (1 - a) * (1 - b)) * c,
        "C3 left out": b,
        "Only λ in the exponent": prod(slow),
    }


def pipes_output(g1, g2, g3, top, l1, m1, l2, m2, *third):
    units = [([0, g], [up(mu, lam), up(lam, mu)]) for g, lam, mu in [(g1, l1, m1), (g2, l2, m2)]]
    units.append(([0, g3, top], ladder(third[:2], third[2:])))
    a, b, c = (mean(float, unit) for unit in units)
    return {
        "Summed in series": a + b + c,
        "Highest level taken in parallel": mean(lambda x, y, z: min(max(x, y), z), *units),
        "Lowest level taken in parallel": mean(min, *units),
        "Series and parallel swapped": mean(lambda x, y, z: min(x, y) + z, *units),
        "Means composed": min(a + b, c),
        "not weighed": (g1 + g2 + g3 + g1 + g2) / 5,
        "best level": g1 + g2,
    }


def feeder_direct_states(f, c):
    return {
        "combined method": 4 * f + 3 * c,
        "Groups added": 4**f + 3**c,
        "exponent swapped": f**4 * c**3,
        "not powers": 4 * f * 3 * c,
        "up or down": 2 ** (f + c),
        "feeders alone": 4**f,
    }


def conveyors_meet_demand(worst, middle, fed, _demand):
    p0, p1, p2 = worst / 100, middle / 100, 1 - (worst + middle) / 100
    carried = p2**2 + 2 * p1 * p2
    return {
        "conveyors alone": carried,
        "One order only": fed * (p2**2 + p1 * p2),
        "at their best": fed * p2**2,
        "One conveyor is not enough": fed * (1 - p0**2),
        "70 + 70": fed * (1 - p0) ** 2,
        "lower availability": min(fed, carried),
    }


def pruning_bound(lost, low, short, _high):
    least = 1 - (lost + low + short) / 1000
    return {
        "lowest it could be": least,
        "Scaled up": least / (1 - lost / 1000),
        "all the kept terms": 1 - lost / 1000,
        "190": 1 - low / 1000,
        "was dropped": lost / 1000,
        "taken away": least - lost / 1000,
    }


def counting_states(n, k):
    return {
        "direct model": k**n,
        "combined method": n * k,
        "chosen freely": (n + 1) ** (k - 1),
        "two-state": n + 1,
        "One bar too many": comb(n + k, k),
        "may be 0": comb(n - 1, k - 1),
        "order": factorial(n + k - 1) // factorial(n),
        "several units": comb(n, k),
    }


def counting_outflow(a, b, c, counts):
    full, half = counts
    return {
        "Multiply each rate": a + b + c,
        "fail outright": full * a + half * c,
        "first count": half * (a + b) + full * c,
        "Only failures": full * b + half * c,
        "at half power can fail": full * (a + b),
        "own state": (full + half) * (a + b + c),
        "reciprocal": 1 / (full * (a + b) + half * c),
    }


def counting_reliability(a, b, c, n, t):
    full = exp(-(a + b) * t)
    failed = 1 - full - a / (a + b - c) * (exp(-c * t) - full)
    return {
        "half power still": 1 - (1 - full) ** n,
        "no unit has failed": (1 - failed) ** n,
        "single unit": 1 - failed,
        "opposite event": failed**n,
        "full power": full**n,
        "outright": 1 - (1 - exp(-b * t)) ** n,
    }


def spare_availability(lam, mu, dormant):
    return {
        "while it waits": 1 - ladder([lam, lam], [2 * mu, mu])[0],
        "two repairers": 1 - ladder([lam, lam + dormant], [mu, mu])[0],
        "without its spare": up(lam, mu),
        "parallel unit": 1 - up(mu, lam) ** 2,
        "both are sound": ladder([lam, lam + dormant], [2 * mu, mu])[2],
        "opposite event": ladder([lam, lam + dormant], [2 * mu, mu])[0],
        "own rates": 1 - up(mu, lam) * up(mu, dormant),
    }


def spare_factor(lam, mu):
    r = lam / mu
    return {
        "factor on the failure rate": r / (2 * (1 + r)),
        "two repairers": (1 + r) / r,
        "parallel unit": (1 + 2 * r) / r,
        "new repair rate": mu * 2 * (1 + r) / r,
        "availabilities": (1 - ladder([lam, lam], [2 * mu, mu])[0]) / up(lam, mu),
    }


def stay_up(lam, mu, start, length):
    stays = exp(-lam * length)
    return {
        "snapshot": up(lam, mu, start + length),
        "start forgotten": stays,
        "since time 0": exp(-lam * (start + length)),
        "Steady state": up(lam, mu) * stays,
        "at the start": up(lam, mu, start),
        "both ends": up(lam, mu, start) * up(lam, mu, length),
        "length": up(lam, mu, start) * exp(-lam * (start + length)),
        "Repair": up(lam, mu, start) * exp(-(lam + mu) * length),
    }


def stay_down(lam, mu, length):
    down = up(mu, lam)
    return {
        "snapshot": down**2,
        "One repairer": down**2 * exp(-mu * length),
        "start forgotten": exp(-2 * mu * length),
        "one generator": down * exp(-mu * length),
        "swapped": down**2 * exp(-2 * lam * length),
        "ends within": down**2 * (1 - exp(-2 * mu * length)),
    }


def cut_bound(*drawn):
    a, b, c, v = (exp(-lam * drawn[-1]) for lam in drawn[:-1])
    cuts = prod(1 - (1 - x) * (1 - y) for x, y in [(a, b), (a, c), (b, c)])
    return {
        "best path": v * max(a * b, a * c, b * c),
        "cut left out": cuts,
        "Not minimal": v * (1 - (1 - a) * (1 - b) * (1 - c)),
        "Every part": a * b * c * v,
        "Paths for cuts": 1 - prod(1 - x * y * v for x, y in [(a, b), (a, c), (b, c)]),
        "no repair at all": v * (a * b + a * c + b * c - 2 * a * b * c),
    }


def rate_with_censoring(*drawn):
    worn, stays, finals = drawn[:4], drawn[4], drawn[-1]
    count = finals.count(0)
    ended = sum(stay for stay, final in zip(stays, finals, strict=True) if not final)
    return {
        "stays left out": count / ended,
        "counted as failures": 4 / sum(stays),
        "counted from 0": count / (sum(stays) + sum(worn)),
        "reciprocal": sum(stays) / count,
        "first step": 4 / sum(worn),
        "share of the pumps": count / 4,
    }


def rate_from_order(counts, wait):
    pump, valve = counts
    total = pump + valve
    return {
        "sum of both": 1 / wait,
        "valve's rate": valve / total / wait,
        "Ratio for share": pump / valve / wait,
        "pump's share": pump / total,
        "Multiplied": pump / total * wait,
        "one unit": pump / wait,
        "reciprocal": wait * total / pump,
    }


def rate_from_visits(total, gap, failed):
    rate = -log(1 - failed / total) / gap
    return {
        "dated at the visit": failed / (total * gap),
        "sound swapped": -log(failed / total) / gap,
        "Divide it by the time": rate * gap,
        "halfway": failed / (gap * (total - failed / 2)),
        "natural logarithm": rate / log(10),
        "share that": failed / total,
        "sign": -rate,
        "reciprocal": 1 / rate,
    }


def station_reliability(lp, mp, lv, mv, t):
    return {
        "Availability for reliability": up(lp, mp, t) * up(lv, mv, t),
        "Only the pump": exp(-lp * t),
        "opposite event": 1 - exp(-(lp + lv) * t),
        "Steady state": up(lp, mp) * up(lv, mv),
        "in series": 1 - (1 - exp(-lp * t)) * (1 - exp(-lv * t)),
        "Rates multiplied": exp(-lp * lv * t),
    }


def station_frequency(lam, mu):
    p = up(lam, mu)
    right = 2 * p * (1 - p) * lam
    return {
        "Every pump failure": 2 * p * lam,
        "one order": right / 2,
        "reciprocal": 1 / right,
        "share of the time": (1 - p) ** 2,
        "first failure": 2 * lam**2 / (3 * lam + mu),
        "only one pump is running": 2 * right,
        "while both run": 2 * lam,
    }


def station_first_failure(lam, mu):
    return {
        "Repair left out": 1.5 / lam,
        "mean up time": (2 * lam + mu) / (2 * lam**2),
        "one pump": 1 / lam,
        "first pump": 0.5 / lam,
        "cold spare": (2 * lam + mu) / lam**2,
        "MTBF": (lam + mu) ** 2 / (2 * lam**2 * mu),
        "reciprocal": 2 * lam**2 / (3 * lam + mu),
    }


def station_potential(la, lb, lv, mv):
    a, b, v = up(30, la), up(30, lb), up(lv, mv)
    return {
        "Birnbaum": b * v,
        "valve left out": a * b,
        "with a perfect pump": v,
        "own unavailability": a,
        "whole station's unavailability": 1 - (1 - a * b) * v,
        "share of": a * b * v / (1 - (1 - a * b) * v),
    }


def station_one_crew(lam, mu):
    r = lam / mu
    return {
        "Independence": up(mu, lam) ** 2,
        "cold spare": r**2 / (1 + r + r**2),
        "Not scaled": 2 * r**2,
        "opposite event": 1 - 2 * r**2 / (1 + 2 * r + 2 * r**2),
        "One pump is enough": 1 - 1 / (1 + 2 * r + 2 * r**2),
        "one pump on its own": up(mu, lam),
    }


def fleet_list_row(_size, days, hours):
    p, mixed = days / (days + hours / 24), days / (days + hours)
    odds = 1 - hours / 24 / days
    return {
        "Days mixed": 3 * mixed**2 - 2 * mixed**3,
        "all three": p**3,
        "opposite event": 1 - 3 * p**2 + 2 * p**3,
        "one pump's": p,
        "Only the level": 3 * p**2 * (1 - p),
        "Demand left out": 1 - (1 - p) ** 3,
        "Pump left out": p**2,
        "One order only": p**3 + p**2 * (1 - p),
        "Not scaled": 3 * odds**2 - 2 * odds**3,
    }


def shared_or_copied(p, f):
    return {
        "Two filters": 1 - (1 - p * f) ** 2,
        "both pumps": f * p**2,
        "filter left out": 1 - (1 - p) ** 2,
        "one branch": p * f,
        "Probabilities added": 2 * p * f,
        "counted twice": f**2 * (1 - (1 - p) ** 2),
    }


def bridge_by_cases(p, x):
    joined, apart = (1 - (1 - p) ** 2) ** 2, 1 - (1 - p**2) ** 2
    return {
        "without the link": apart,
        "never fails": joined,
        "Weights swapped": (1 - x) * joined + x * apart,
        "only the case": x * joined,
        "independent": 1 - (1 - p**2) ** 2 * (1 - p**2 * x) ** 2,
        "One way only": apart + x * p**2 * (1 - p) ** 2,
    }


def power_hours(_large, _small, a, b, _extra, hours):
    peak, rest = 1 - (1 - a) * (1 - b), 24 - hours
    right = hours * peak + rest * a
    return {
        "peak taken": 24 * peak,
        "tie": 24 * peak,
        "share of the day": right / 24,
        "peak hours alone": hours * peak,
        "Only blackouts": 24 * a * b,
        "rates added": hours * (a + b) + rest * a,
        "Hours swapped": rest * peak + hours * a,
        "load is met": 24 - right,
    }


def power_energy(large, small, a, b, extra, hours):
    units, peak = [([0, large], [a, 1 - a]), ([0, small], [b, 1 - b])], large + extra
    high, low = (mean(lambda x, y, w=w: max(w - x - y, 0), *units) for w in (peak, large))
    right, rest = hours * high + (24 - hours) * low, 24 - hours
    return {
        "whole load": hours * peak * (1 - (1 - a) * (1 - b)) + rest * large * a,
        "mean shortfall": right / 24,
        "peak taken": 24 * high,
        "peak hours alone": hours * high,
        "hours of lost load": hours * (1 - (1 - a) * (1 - b)) + rest * a,
        "Capacity out": 24 * (a * large + b * small),
        "not weighed": high + low,
    }


def count_paths(first, second, third, level):
    a, b, c = [0, *sorted(first)], [0, *sorted(second)], [0, third, 12]
    pairs = [(x, y) for x in a for y in b if x + y >= level]
    return {
        "All paths": len(pairs) * sum(z >= level for z in c),
        "A or B": len(pairs),
        "exactly": sum(x + y == level for x, y in pairs),
        "every state vector": 27,
    }


def wear_warranty(mean, k, t):
    g = gamma(1 + 1 / k)
    return {
        "mean taken for the scale": exp(-((t / mean) ** k)),
        "constant rate": exp(-t / mean),
        "Multiplied": exp(-((t / mean / g) ** k)),
        "power misplaced": exp(-t * g / mean) ** k,
        "opposite event": 1 - exp(-((t * g / mean) ** k)),
    }


def wear_second_hand(scale, k, age, more):
    def new(t):
        return exp(-((t / scale) ** k))

    return {
        "age ignored": new(more),
        "survival ignored": new(age + more),
        "constant rate": exp(-more / scale / gamma(1 + 1 / k)),
        "Subtracted": 1 - (new(age) - new(age + more)),
        "held at today's": exp(-more * k * age ** (k - 1) / scale**k),
        "opposite event": 1 - new(age + more) / new(age),
    }


def wear_long_run(scale, k, mttr):
    g = gamma(1 + 1 / k)
    return {
        "scale taken for the mean": mttr / (scale + mttr),
        "whole cycle": mttr / (scale * g),
        "Divided by Γ": mttr / (scale / g + mttr),
        "opposite event": scale * g / (scale * g + mttr),
    }


def wear_patched(scale, k, year):
    return {
        "As good as new": 1 / scale / gamma(1 + 1 / k),
        "since it was new": (year / scale) ** k,
        "end of the year": k * year ** (k - 1) / scale**k,
        "at least one": 1 - exp(-(year**k - (year - 1) ** k) / scale**k),
        "first year's": scale**-k,
    }


def wear_from_a_log(count, first, second):
    running = count - first - second
    return {
        "survivors ignored": second / (0.5 * second),
        "all the seals": second / count,
        "share that failed": second / (running + second),
        "constant rate": (first + second) / (0.5 * first + 1.5 * second + 2 * running),
        "time left out": second / running,
    }


def shock_stops(failure, repair, beta):
    one, shock = (2 - beta) * failure / repair, beta * failure
    flow = shock + failure * one
    total = 1 + one + flow / (2 * repair)
    return {
        "Independence assumed": 2 * repair * (1 - up(failure, repair)) ** 2,
        "Only the shocks": shock,
        "counted twice": (flow + shock) / total,
        "Not scaled": flow,
        "unavailability": flow / (2 * repair) / total,
    }


def crew_at_each_station(stations, failure, repair):
    odds = failure / repair
    down = 2 * odds**2 / (1 + 2 * odds + 2 * odds**2)
    return {
        "Independence assumed": 1 - (1 - (odds / (1 + odds)) ** 2) ** stations,
        "one station": down,
        "added": stations * down,
        "cold spare": 1 - ((1 + odds) / (1 + odds + odds**2)) ** stations,
    }


def proof_test_interval(failure, target):
    return {
        "half the peak": 12 * target / failure,
        "in years": 2 * target / failure,
        "Halved": 12 * target / failure / 2,
        "MTTF": 12 / failure,
    }


def two_tested_valves(failure, months):
    x = failure * months / 12
    return {
        "product of two means": (x / 2) ** 2,
        "peak taken": (1 - exp(-x)) ** 2,
        "Half the peak": x**2 / 2,
        "staggered": 5 * x**2 / 24,
        "one valve": x / 2,
        "Months mixed": (failure * months) ** 2 / 3,
    }


def third_tested_valve(beta, failure, months):
    x = failure * months / 12
    return {
        "three separate failures": x**3 / 4,
        "means multiplied": (x / 2) ** 3,
        "peak taken": beta * x,
        "three times": 3 * beta * x / 2,
        "one valve": x / 2,
        "Months mixed": beta * failure * months / 2,
    }


def design_hours(pump, screen):
    def hours(filters_up):
        return 8760 * (1 - (1 - pump**2) * filters_up)

    two_or_more = (1 - screen) ** 3 + 3 * screen * (1 - screen) ** 2
    return {
        "One filter": hours(1 - screen**3),
        "three ways": hours(1 - screen**2),
        "pumps alone": hours(1),
        "filters alone": 8760 * (1 - two_or_more),
        "No spare": hours((1 - screen) ** 3),
        "demand is met": 8760 - hours(two_or_more),
    }


def break_even_hour(down, price, years):
    one, two, three = (8760 * years * down**n for n in (1, 2, 3))
    return {
        "One year": years * price / (two - three),
        "All the pair's hours": price / two,
        "hours left": price / three,
        "second pump": price / (one - two),
        "share of the time": 8760 * price / (two - three),
    }


def seal_plan(age, planned, factor, early, late):
    bills, months = [factor * planned] * 2 + [planned] * 4, [*early, age, age, age, age]
    return {
        "Whole lives": sum(bills) / sum([*early, *late]),
        "counted for all": sum(bills) / (6 * age),
        "twice": (sum(bills) + 2 * planned) / sum(months),
        "mean of rates": sum(b / m for b, m in zip(bills, months, strict=True)) / 6,
        "no plan": 6 * factor * planned / sum([*early, *late]),
        "cost of a seal": sum(bills) / 6,
    }


def rate_never_seen(pumps, months):
    return {
        "cannot happen": 0,
        "Not pooled": 0.5 / (months / 12),
        "whole failure": 12 / (pumps * months),
        "per month": 0.5 / (pumps * months),
    }


def both_down(lam, mu):
    return 8760 * (1 - up(lam, mu)) ** 2


def interval_for_the_plant(estimate, mu):
    low, high = round(0.46 * estimate, 1), round(1.97 * estimate, 1)
    return {
        "Scaled like the rate": both_down(estimate, mu) * high / estimate,
        "at the estimate": both_down(estimate, mu),
        "lower end": both_down(low, mu),
        "one pump": 8760 * (1 - up(high, mu)),
        "Odds": 8760 * (high / mu) ** 2,
    }


def mean_of_three_draws(a, b, c, mu):
    return {
        "mean rate": both_down((a + b + c) / 3, mu),
        "middle draw": both_down(b, mu),
        "A draw for each pump": 8760 * (1 - (up(a, mu) + up(b, mu) + up(c, mu)) / 3) ** 2,
        "Odds": 8760 * (a**2 + b**2 + c**2) / mu**2 / 3,
        "the sum": both_down(a, mu) + both_down(b, mu) + both_down(c, mu),
    }


def worth_of_knowing(worst, bad, *gains):
    return {
        "without any test": (sum(gains) - worst - bad) / 5,
        "with the test": sum(gains) / 5,
        "losing draws alone": (worst + bad) / 2,
        "worst loss": worst,
        "sum of the losses": worst + bad,
    }


def book_repair_time(repairs, planned, so_far):
    return {
        "left out": sum(repairs) / 3,
        "as finished": sum([*repairs, so_far]) / 4,
        "planned stop": sum([*repairs, so_far, planned]) / 4,
        "counted twice": sum([*repairs, so_far, repairs[1]]) / 4,
        "Every row": sum([*repairs, so_far, planned, repairs[1]]) / 6,
    }


def offer_overtakes(now, cheap, dear, low, high):
    return {
        "doing nothing": high / (now - dear),
        "cheaper offer starts": low / (now - cheap),
        "whole price": high / (cheap - dear),
        "against today": (high - low) / (now - dear),
    }
