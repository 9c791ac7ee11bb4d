"""One student's gravel works, and its answers in closed form.

Students hold these cases, so no draw or requirement here may ever change. They use whole numbers,
fractions and `Decimal`, and nothing of the solver: no machine or release can round them otherwise.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_EVEN, Context
from fractions import Fraction
from itertools import count, pairwise
from math import comb, prod
from typing import NamedTuple

from mssteach.teaching.draws import Draw, UnsuitableDraw
from mssteach.teaching.exercises import seed_text

YEAR = 8760
WATCHED = 731 * 24  # The hours of 2024 and 2025.
CAUSES = {
    "crusher": ["jaw plate cracked", "bearing", "motor tripped", "jammed", "unplanned belt change"],
    "screen": ["mesh torn", "spring broken", "bearing", "Motor", "deck cracked"],
    "washer": ["pump seal", "gearbox", "blocked", "leak", "unplanned: paddle broke"],
}
PLANNED = ["planned service", "Planned oil change", "PM", "scheduled inspection", "plnd service"]
MISSPELT = {"crusher": "crsuher", "screen": "sreen", "washer": "wahser"}


class Stage(NamedTuple):
    machines: int
    capacity: int


class Outage(NamedTuple):
    """Its times are hours since the log began. One that is not yet over has no end."""

    machine: str
    kind: str
    start: int
    end: int | None
    cause: str


class Tally(NamedTuple):
    """What the log shows of one kind of machine."""

    failures: int
    hours_up: int
    repairs: int
    hours_down: int

    @property
    def failure(self) -> Fraction:
        return Fraction(YEAR * self.failures, self.hours_up)

    @property
    def repair(self) -> Fraction:
        return Fraction(YEAR * self.repairs, self.hours_down)

    def down(self, speed: int = 1) -> Fraction:
        """The chance that a machine is down, if repairs go `speed` times as fast."""
        return self.failure / (self.failure + speed * self.repair)


@dataclass(frozen=True)
class Case:
    """`outages` are the true failures, and `rows` the log as it was kept."""

    number: str
    stages: Mapping[str, Stage]
    load: Sequence[tuple[int, int]]  # Each level, with its hours a year.
    penalty: int
    prices: Mapping[str, int]
    outages: Sequence[Outage]
    rows: Sequence[Outage]

    def tally(self, kind: str) -> Tally:
        own = [one for one in self.outages if one.kind == kind]
        down = sum((one.end or WATCHED) - one.start for one in own)
        up = self.stages[kind].machines * WATCHED - down
        return Tally(len(own), up, sum(one.end is not None for one in own), down)

    def hours_short(self, offer: str = "nothing", *, perfect: str = "") -> Fraction:
        """A year's hours below the load. One machine of the kind `perfect` never fails."""
        speed = 2 if offer == "service" else 1
        down = {kind: self.tally(kind).down(speed) for kind in self.stages}

        def carries(kind: str, level: int) -> Fraction:
            machines, capacity = self.stages[kind]
            sure = int(kind == perfect)
            n, q = machines + (kind == offer) - sure, down[kind]
            enough = [k for k in range(n + 1) if (k + sure) * capacity >= level]
            return sum((comb(n, k) * (1 - q) ** k * q ** (n - k) for k in enough), Fraction())

        short = (hours * (1 - prod(carries(k, w) for k in self.stages)) for w, hours in self.load)
        return Fraction(sum(short))

    def potentials(self) -> dict[str, Fraction]:
        """The improvement potential of one machine of each kind, the highest first."""
        now = self.hours_short()
        gains = {kind: (now - self.hours_short(perfect=kind)) / YEAR for kind in self.stages}
        return dict(sorted(gains.items(), key=lambda item: -item[1]))

    def costs(self) -> dict[str, Fraction]:
        """A year's penalties and price for each offer, the cheapest first."""
        costs = {o: price + self.penalty * self.hours_short(o) for o, price in self.prices.items()}
        return dict(sorted(costs.items(), key=lambda item: item[1]))

    def slips(self) -> dict[str, "Case"]:
        """The case as each usual mistake sees it."""
        planned = [row for row in self.rows if row.cause in PLANNED]
        closed = [one for one in self.outages if one.end is not None]
        mean = round(Fraction(sum(level * hours for level, hours in self.load), YEAR))
        alike = [(level, YEAR // len(self.load)) for level, _ in self.load]
        return {
            "Planned stops counted as failures": replace(self, outages=[*self.outages, *planned]),
            "The outage with no end left out": replace(self, outages=closed),
            "The peak load taken for the whole year": replace(self, load=[(max(alike)[0], YEAR)]),
            "The mean load taken for the whole year": replace(self, load=[(mean, YEAR)]),
            "The load's levels not weighed by their hours": replace(self, load=alike),
        }


def case_of(seed: int | str) -> Case:
    """The case of one student number: the first draw that has one clear answer."""
    number = seed_text(seed)
    for attempt in count():
        with suppress(UnsuitableDraw):
            return _drawn(number, Draw(f"project\n{number}\n{attempt}"))
    raise AssertionError


def _drawn(number: str, draw: Draw) -> Case:
    peak, stages, outages = draw.integer(200, 400, 20), {}, list[Outage]()
    cuts = [0, *sorted(draw.sample(range(600, YEAR - 500, 480), 4)), YEAR]
    levels = [peak * share // 20 for share in (8, 11, 14, 17, 20)]
    load = [(level, b - a) for level, (a, b) in zip(levels, pairwise(cuts), strict=True)]
    for kind in CAUSES:
        machines = draw.integer(2, 3)
        stages[kind] = Stage(machines, -(-peak * draw.integer(102, 135) // (1000 * machines)) * 10)
        mttf, mttr = 24 * draw.integer(80, 130), draw.integer(40, 90)
        for place in range(1, machines + 1):
            own = list(_history(draw, f"{kind[0].upper()}{place}", kind, mttf, mttr))
            draw.require(len(own) >= 3)  # A machine that never failed would have no row.
            outages += own
    last = draw.choice(outages)
    outages.append(last._replace(start=WATCHED - draw.integer(120, 230), end=None))
    penalty = draw.integer(300, 600, 50)
    prices = {kind: 1000 * (penalty * draw.integer(90, 330) // 1000) for kind in stages}
    prices = {"nothing": 0, **prices, "service": 1000 * (penalty * draw.integer(220, 480) // 1000)}
    case = Case(number, stages, load, penalty, prices, outages, _as_kept(draw, outages))
    (best, second, *_), (first, following, _) = case.costs().values(), case.potentials().values()
    draw.require(300 <= case.hours_short() <= 1200)
    draw.require(100 * second >= 105 * best and 10 * first >= 11 * following)
    draw.require(all(case.tally(kind).repairs >= 10 for kind in stages))
    return case


def _history(draw: Draw, machine: str, kind: str, mttf: int, mttr: int) -> Iterator[Outage]:
    """The last ten days stay free for the outage that is not yet over."""

    def stay(mean: int) -> int:
        exact = Context(prec=20, rounding=ROUND_HALF_EVEN)
        chance = exact.divide(draw.integer(1, 9999), 10_000)
        return 1 + int(exact.multiply(exact.ln(chance), -mean))

    end = 0
    while (end := (start := end + stay(mttf)) + stay(mttr)) < WATCHED - 240:
        yield Outage(machine, kind, start, end, draw.choice(CAUSES[kind]))


def _as_kept(draw: Draw, outages: Sequence[Outage]) -> list[Outage]:
    """Add planned stops, misspell one row, and enter another twice, the second time misspelt."""
    rows, machines = list(outages), sorted({one[:2] for one in outages})
    for cause, week in zip(PLANNED, draw.sample(range(1, 100), len(PLANNED)), strict=True):
        (machine, kind), start = draw.choice(machines), (7 * week + 6) * 24 + 7  # Sunday, 07:00.
        end = start + draw.integer(4, 9)
        own = [one for one in outages if one.machine == machine]
        draw.require(all(end < one.start or (one.end or WATCHED) < start for one in own))
        rows.append(Outage(machine, kind, start, end, cause))
    misspelt, repeated = draw.sample(outages[:-1], 2)
    draw.require(misspelt.kind != repeated.kind)
    rows.remove(misspelt)
    rows += [one._replace(kind=MISSPELT[one.kind]) for one in (misspelt, repeated)]
    return sorted(rows, key=lambda one: one.start)
