"""A known fleet, curve or log in a random layout gives its numbers back, or says why it may not.

Each writer returns its columns, the numbers that they hold, and how to get those from a result.
"""

import random
import string
from datetime import datetime, timedelta
from itertools import accumulate

import pytest

import mssteach as mss
from tests.files.samples import doubts, upload, workbook

HOURS = {"h": 1, "days": 24, "years": 8760}


class Sheet:
    """Columns under usual or invented headers. `strange` are those that no reader can know."""

    def __init__(self, seed):
        self.draw, self.columns, self.strange = random.Random(seed), {}, []

    def add(self, names, values, unit=""):
        name = self.draw.choice(names.split(", "))
        if is_strange := self.draw.random() < 0.15:
            name = "Z" + "".join(self.draw.choices(string.ascii_lowercase, k=5))
        name = self.draw.choice([str, str.upper, str.lower])(name)
        header = self.draw.choice(["{} ({})", "{} [{}]"]).format(name, unit) if unit else name
        self.columns[header] = list(values)
        self.strange += [header] * is_strange
        return header

    def file(self):
        headers = self.draw.sample(list(self.columns), len(self.columns))
        rows = [headers, *map(list, zip(*map(self.columns.get, headers), strict=True))]
        rows = [["Records of the north site"], []] * self.draw.randrange(2) + rows
        if self.draw.random() < 0.1:
            return workbook(Data=rows)
        mark = self.draw.choice(",;\t")
        lines = (mark.join(f"{v:.12e}" if type(v) is float else str(v) for v in r) for r in rows)
        return upload("\n".join(lines))


def fleet(sheet):
    draw = sheet.draw
    size = draw.randint(2, 5)
    counts, levels = ([draw.randint(1, top) for _ in range(size)] for top in (4, 90))
    ups, downs = ([draw.uniform(low, 9 * low) for _ in range(size)] for low in (500, 5))
    if draw.random() < 0.8:
        sheet.add("Name, Unit, Tag, Equipment", [f"G-{chr(65 + i)}" for i in range(size)])
    sheet.add("Count, Qty, No. units, Pcs, Amount", counts)
    sheet.add("Capacity, Rating, Net output, Nameplate", levels, "MW")
    for side, times in draw.sample([("fail", ups), ("repair", downs), ("share", None)], 2):
        unit, hours = draw.choice(list(HOURS.items()))
        shares = [down / (up + down) for up, down in zip(ups, downs, strict=True)]
        if side == "share" and draw.random() < 0.5:
            sheet.add("FOR, Unavailability, EFORd", [100 * q for q in shares], "%")
        elif side == "share":
            sheet.add("Availability, Avail.", [1 - q for q in shares])
        elif draw.random() < 0.5:
            names = "MTTF, MTBF, Time to failure" if side == "fail" else "MTTR, TTR, MDT, Duration"
            sheet.add(names, [time / hours for time in times], unit)
        else:
            names = "Failure rate, λ, Fault rate" if side == "fail" else "Repair rate, μ"
            sheet.add(names, [hours / time for time in times], f"1/{unit}")

    def numbers(system):
        per = {"hour": 1, "day": 24, "year": 8760}.get(system.time_unit, 1)
        return [
            x
            for c in system.components
            for x in (c.levels[1], *(r / per for r in c.rates.values()))
        ]

    rows = zip(counts, levels, ups, downs, strict=True)
    return mss.load, numbers, [x for n, g, up, down in rows for x in [g, 1 / down, 1 / up] * n]


def curve(sheet):
    draw = sheet.draw
    lengths = [draw.randint(2, 7) for _ in range(3)]
    levels, ends = [draw.randint(10, 99) for _ in lengths], list(accumulate(lengths))
    starts, show = [0, *ends[:-1]], draw.choice([str, "{:02}:00".format])
    sheet.add("Load, Demand, System load", levels, "MW")
    if (layout := draw.randrange(3)) == 0:
        sheet.add("Duration, Hours, T, Time, Period, Length", lengths, draw.choice(["", "h"]))
    elif layout == 1:
        sheet.add("Start, From, Begin", map(show, starts))
        sheet.add("End, To, Until", map(show, ends))
    else:
        spans = (f"{show(a)}-{show(b)}" for a, b in zip(starts, ends, strict=True))
        sheet.add("Period, Hours, Time", spans)
    return mss.load_demand, lambda found: [*found.levels, *found.durations], levels + lengths


def log(sheet):
    """Two units, each down, up, down, up and down again."""
    draw, start = sheet.draw, datetime(2023, 12, 20)
    stays = []
    for unit in ("north", "south"):
        lengths = [draw.randint(20, 99) if i % 2 else draw.randint(1, 9) for i in range(5)]
        ends = list(accumulate(lengths))
        stays += [(unit, i % 2, ends[i] - lengths[i], ends[i]) for i in range(5)]
    up, down = (sum(b - a for _, state, a, b in stays if state == s) for s in (1, 0))
    layout = draw.choice(["transition", "stay", "span", "outage", "lifetime"])
    rows = {
        "transition": sorted(
            stays + [(u, 1, b, b) for u, _, _, b in stays[4::5]], key=lambda r: r[::2]
        ),
        "outage": [row for row in stays if row[1] == 0],
        "lifetime": [row for row in stays if row[1] == 1],
    }.get(layout, stays)
    units, states, starts, ends = zip(*rows, strict=True)
    unit, show = draw.choice([("h", int), ("", lambda t: str(start + timedelta(hours=t)))])
    lengths = [b - a for a, b in zip(starts, ends, strict=True)]
    expected = [4 / up, (4 if layout in ("stay", "span") else 6) / down]
    if layout == "lifetime":
        sheet.add("Time, Hours, Life, Age", lengths, "h")
        sheet.add("Failed, Failure", [1, 0, 1, 1])
        expected = [3 / up]
    else:
        sheet.add("Unit, Machine, Asset, Serial no", units)
    if layout in ("transition", "span", "outage"):
        sheet.add("Time, Start, From", map(show, starts), unit)
    if layout in ("span", "outage"):
        sheet.add("End, To, Finished", map(show, ends), unit)
    if layout == "stay":
        sheet.add("Duration, Hours, Time in state, Time", lengths, "h")
    if layout in ("transition", "stay", "span"):
        words = draw.choice([(0, 1), ("down", "up"), ("Failed", "OK")])
        sheet.add("State, Status, Condition", [words[state] for state in states])

    def read(file):
        return mss.estimate_rates(file, time_unit="hour")

    return read, lambda fit: [r for part in fit.values() for r in part.rates.values()], expected


@pytest.mark.parametrize("write", [fleet, curve, log])
def test_the_same_numbers_or_a_word_about_the_column(write):
    right = 0
    for seed in range(300):
        sheet = Sheet(seed)
        read, numbers, expected = write(sheet)
        try:
            result, said = doubts(read, sheet.file())
        except mss.ModelError as error:
            said = str(error)
        else:
            if numbers(result) == pytest.approx(expected, rel=1e-8):
                right += 1
                continue
        unclear = [h for h in sheet.columns if h.lower().split()[0] in ("t", "time", "hours")]
        loose = [h for h in sheet.columns if h.lower().startswith(("period", "length", "duration"))]
        named = [header for header in sheet.strange + unclear + loose if repr(header) in said]
        assert named, (seed, sheet.columns, said)
    assert right > 150
