"""The project worked from its files alone: once in plain Python, and once with the library."""

import csv
import itertools
import math
import re
import warnings
from datetime import datetime

import mssteach as mss

KINDS = {"C": "crusher", "S": "screen", "W": "washer"}
COLUMNS = {"unit": "Machine", "component": "Kind", "time": "Stopped", "end": "Running again"}
BEGIN, END = datetime(2024, 1, 1), datetime(2026, 1, 1)


def letter(folder):
    """The stages, the penalty and the prices."""
    text = (folder / "brief.md").read_text()
    stages = {k: (int(n), int(c)) for k, n, c in re.findall(r"\| (\w+) \| (\d) \| (\d+) \|", text)}
    offers = re.findall(r"\| (\w+) \| [a-z][a-z, ]+ \| ([\d,]+) \|", text)
    penalty = int(re.search(r"(\d+) euros\*", text)[1])
    return stages, penalty, {offer: int(price.replace(",", "")) for offer, price in offers}


def clean(folder, is_dropped=lambda row: False):
    """The log's three top lines and its true failures. Planned work is told by its words."""
    top, rows = (lines := (folder / "outages.csv").read_text().splitlines())[:3], []
    for machine, _, *rest in csv.reader(lines[3:]):
        row = [machine, KINDS[machine[0]], *rest]
        is_planned = re.match("planned|pm|scheduled|plnd", row[4].lower())
        if row not in rows and not is_planned and not is_dropped(row):
            rows.append(row)
    return top, rows


def saved(path, top, rows):
    path.write_text("\n".join([*top, *map(",".join, rows)]))
    return path


def counted(folder):
    """For each kind: the failures, years up, repairs and years down."""

    def moment(text):
        return datetime.strptime(text, "%d/%m/%Y %H:%M") if text else END

    year, rows, found = 8760 * 3600, clean(folder)[1], {}
    for kind, (machines, _) in letter(folder)[0].items():
        own = [row for row in rows if row[1] == kind]
        down = sum((moment(row[3]) - moment(row[2])).total_seconds() for row in own) / year
        up = machines * (END - BEGIN).total_seconds() / year - down
        found[kind] = len(own), up, sum(bool(row[3]) for row in own), down
    return found


def enumerated(folder, rates, offer="nothing"):
    """The hours short, over every combination of machines up and down. Rates may be arrays."""
    load = [line.split(",") for line in (folder / "load.csv").read_text().splitlines()[2:-1]]
    stages, total = letter(folder)[0], 0
    machines = [kind for kind, (n, _) in stages.items() for _ in range(n + (kind == offer))]
    down = {k: f / (f + r * (1 + (offer == "service"))) for k, (f, r) in rates.items()}
    for states in itertools.product([0, 1], repeat=len(machines)):
        pairs = list(zip(machines, states, strict=True))
        output = min(c * pairs.count((kind, 1)) for kind, (_, c) in stages.items())
        hours = sum(int(hours) for level, hours in load if output < int(level))
        total += hours * math.prod(1 - down[kind] if up else down[kind] for kind, up in pairs)
    return total


def plain_costs(folder):
    rates = {kind: (n / up, m / down) for kind, (n, up, m, down) in counted(folder).items()}
    _, penalty, prices = letter(folder)
    return {o: price + penalty * enumerated(folder, rates, o) for o, price in prices.items()}


def fit_of(log, **changes):
    options = {"columns": COLUMNS, "observed": ("01/01/2024", "01/01/2026"), "time_unit": "year"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mss.ReadWarning)
        return mss.estimate_rates(log, **options | changes)


def works(folder, fit, offer="nothing"):
    plant = mss.series(
        mss.parallel(fit[kind].component([0, capacity]).copies(machines + (kind == offer)))
        for kind, (machines, capacity) in letter(folder)[0].items()
    )
    return mss.scale_rates(plant, list(fit), 1 + (offer == "service"), rate="repair")


def load_of(folder):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mss.ReadWarning)
        return mss.load_demand(folder / "load.csv")


def answers(folder):
    """What the lesson asks for at each step."""
    log = saved(folder / "clean.csv", *clean(folder))
    fit, load, (_, penalty, prices) = fit_of(log), load_of(folder), letter(folder)
    hours = {o: 8760 * mss.solve(works(folder, fit, o)).unavailability(load) for o in prices}
    return {
        "log": log,
        "rates": fit,
        "hours": hours["nothing"],
        "ranking": mss.importance(works(folder, fit), load).ranking(),
        "costs": {offer: prices[offer] + penalty * hours[offer] for offer in prices},
    }
