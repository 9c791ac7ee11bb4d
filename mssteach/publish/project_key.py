"""The project's marking guide, with each student's reference answers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mssteach.analysis.uncertain import uncertainty
from mssteach.figures.pages import asset, page
from mssteach.figures.tables import Table
from mssteach.figures.text import html_text
from mssteach.files.storage import Upload
from mssteach.model.blocks import parallel, series
from mssteach.model.demand import Demand
from mssteach.solver.methods import solve
from mssteach.teaching.project.case import PLANNED, YEAR, Case
from mssteach.teaching.project.handed_out import log_text
from mssteach.teaching.project.steps import fitted
from mssteach.teaching.question_html import markdown_html

_STYLE = """
section { break-before: page; margin-top: 3rem; }
caption { white-space: nowrap; }
"""


@dataclass(frozen=True)
class Reference:
    """A case, with the 90% interval of its hours short."""

    case: Case
    interval: tuple[float, float]


def reference(case: Case) -> Reference:
    fit = fitted(Upload("outages.csv", log_text(replace(case, rows=case.outages)).encode()))
    works = series(
        parallel(fit[kind].component([0, capacity]).copies(machines))
        for kind, (machines, capacity) in case.stages.items()
    )
    load = Demand(*zip(*case.load, strict=True))
    hours = uncertainty(works, lambda drawn: YEAR * solve(drawn).unavailability(load), fit)
    low, high = hours.interval(0.9)
    return Reference(case, (float(low), float(high)))


def answer_row(one: Reference) -> dict[str, str | float]:
    """One student's answers, for a spreadsheet."""
    case, costs = one.case, one.case.costs()
    row: dict[str, str | float] = {"student number": case.number, "choice": next(iter(costs))}
    row["ranked first"] = next(iter(case.potentials()))
    row["hours short"] = round(float(case.hours_short()), 1)
    row["90% from"], row["90% to"] = map(round, one.interval)
    row |= {f"cost of {offer}": round(costs[offer]) for offer in case.prices}
    for kind in case.stages:
        row[f"{kind} failure rate"] = round(float(case.tally(kind).failure), 3)
        row[f"{kind} repair rate"] = round(float(case.tally(kind).repair), 1)
    return row


def key_html(references: Sequence[Reference]) -> str:
    """The guide, a table of the class, and then a page for each student."""
    rows = [answer_row(one) for one in references]
    header = list(rows[0])[:6]
    summary = Table(header, [[row[name] for name in header] for row in rows]).html()
    guide = markdown_html(asset("publish/assets/marking-guide.md"))
    parts = [guide, f"<section><h1>The class</h1>{summary}</section>", *map(_section, references)]
    return page("The project: marking guide and answers", "\n".join(parts), style=_STYLE)


def holding_range(case: Case) -> tuple[float, float]:
    """The penalties between which the best choice stays the best."""
    best = next(iter(case.costs()))
    low, high = 0.0, float("inf")
    for offer, price in case.prices.items():
        if saved := case.hours_short(offer) - case.hours_short(best):
            crossing = float((case.prices[best] - price) / saved)
            low, high = (max(low, crossing), high) if saved > 0 else (low, min(high, crossing))
    return low, high


def _section(one: Reference) -> str:
    case, (low, high) = one.case, holding_range(one.case)
    span = f"from {low:,.0f} " + (f"to {high:,.0f} euros" if high < float("inf") else "euros up")
    verdict = (
        f"**Choose: {next(iter(case.costs()))}.** The penalty is {case.penalty} euros an hour, and "
        f"this choice is the best {span}. Today the works is short for "
        f"**{float(case.hours_short()):,.1f} hours** a year, with the 90% interval "
        "{:,.0f} to {:,.0f}.".format(*one.interval)
    )
    tables = "".join(table.html() for table in _tables(case))
    heading = f"<h1>Student number {html_text(case.number)}</h1>"
    return f"<section>{heading}{markdown_html(verdict)}{tables}</section>"


def _tables(case: Case) -> list[Table]:
    offers = [
        (offer, case.prices[offer], float(case.hours_short(offer)), round(cost))
        for offer, cost in case.costs().items()
    ]
    kinds = [
        (kind, *(seen := case.tally(kind)), float(seen.failure), float(seen.repair), float(gain))
        for kind, gain in case.potentials().items()
    ]
    slips = [
        (why, float(slip.hours_short()), next(iter(slip.costs())))
        for why, slip in case.slips().items()
    ]
    counted = ["Failures", "Hours up", "Repairs", "Hours down", "λ a year", "μ a year"]
    return [
        Table(["Offer", "Price", "Hours short", "Cost a year"], offers, digits=4),
        Table(["Kind, by rank", *counted, "Improvement potential"], kinds, digits=4),
        Table(["In outages.csv", "Lines", "What to do"], _mending(case)),
        Table(["Mistake", "Hours short", "Choice"], slips, digits=4),
    ]


def _mending(case: Case) -> list[tuple[str, str, str]]:
    first = len(log_text(replace(case, rows=[])).splitlines()) + 1
    lines = list(enumerate(case.rows, first))
    planned = [str(line) for line, row in lines if row.cause in PLANNED]
    found = [("planned stops", ", ".join(planned), "delete")]
    for line, row in lines:
        if row.end is None:
            found.append(("an outage with no end", str(line), "keep as it is"))
        elif row.kind not in case.stages:
            is_repeat = sum((row.machine, row.start) == (o.machine, o.start) for o in case.rows) > 1
            action = "delete: it repeats another line" if is_repeat else "mend the spelling"
            found.append((f"“{row.kind}”", str(line), action))
    return found
