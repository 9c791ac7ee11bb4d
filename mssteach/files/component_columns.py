"""Which column of a component table says what. Many say the same thing in another way."""

import re
from contextlib import suppress
from typing import Unpack

from mssteach.files.component_lifetimes import OPTIONAL, choose_lifetimes, read_lifetimes
from mssteach.files.tables.cells import Cell, Column, Match
from mssteach.files.tables.headers import Field, header_key
from mssteach.files.tables.reader import Options, read_table
from mssteach.files.tables.table import DataTable, call
from mssteach.files.tables.totals import drop_totals
from mssteach.files.tables.units import measure, rate_unit
from mssteach.model.checks import ModelError, quoted

_NUMBER_OF = "(no|nr|num|number|n|total)(of)?"
FIELDS = {
    "name": Field(
        "name",
        "component name, component, components, name, unit name, element, equipment, generator, "
        "machine, item, unit, unit id, component id, id, tag, unit group, unit type, type",
        "asset|part|device|description",
        r"\b(name|id|uid|tag)\b",
    ),
    "state": Field("word", "state, states, state number, state no"),
    "count": Field(
        "number",
        "count, number of units, no of units, units, unit count, quantity, qty, copies, "
        "installed units, units installed, number installed, no off",
        f"{_NUMBER_OF}units|pcs|pieces|anzahl|cantidad",
        "^(amount|installed)$",
    ),
    "capacity": Field(
        "level",
        "capacity, performance, performance level, performance rate, level, output, rating, size, "
        "unit size, unit capacity, rated capacity, power, rated power, rated output, flow, "
        "flow rate, throughput, pmax, mw, kw",
        "(nominal|nameplate|net|max|maximum)(capacity|power|output|rating|flow)",
        r"^(?!.*(factor|cost|min|volt)).*\b(capacity|cap|rating|output|power|flow)\b",
    ),
    "failure": Field(
        "rate",
        "failure rate, failure rates, failure, lambda, λ",
        "fits?|fpmh|(λ|lambda)[ikp]|(fault|fail|hazard)rate|failurefrequency",
        r"(fail|fault|\bout|trip).*(rate|freq|intens)",
    ),
    "repair": Field(
        "rate", "repair rate, repair rates, restoration rate, repair, repairs, mu, μ", "(μ|mu)[ik]"
    ),
    "mttf": Field(
        "time",
        "mttf, mean time to failure, mean time to fail, mean up time",
        "mtbf|(mean|average)?time(between|to)failures?|ttf|mut",
        r"\bmt[tb]f\b",
    ),
    "mttr": Field(
        "time",
        "mttr, mean time to repair, mean repair time, repair time, mean down time, "
        "average repair time, outage duration, mean outage duration, average outage duration",
        "ttr|mdt|mct|mart|(mean|avg|average)?(timeto(repair|restore)|restorationtime)"
        "|repair(time)?distribution",
        r"^(duration|replacement time|r)( ?[(\[].*)?$",
    ),
    "outage": Field(
        "share", "forced outage rate, for, outage rate, efor, unavailability", "e?ford|unavail"
    ),
    "availability": Field("share", "", "(inherent|steadystate)?avail(ability)?", r"^up ?time\W*%"),
    "probability": Field("share", "probability, state probability", "prob"),
    "failures": Field(
        "number", "failures", f"{_NUMBER_OF}(failures|faults|outages)|failurecount|faults|outages"
    ),
    "service": Field(
        "time",
        "",
        "(total)?(service|operating|operation|running|run|exposure)(time)?|(hours|years)inservice",
    ),
    "downtime": Field("time", "", "total(down|repair|outage)(time)?|forcedoutagehours"),
    **OPTIONAL,
}
TIMED = ("failure", "mttf", "repair", "mttr")
# Any two of these give the third.
_SIDES = ("failure", "mttf", "failures"), ("outage", "availability"), ("repair", "mttr", "downtime")
_FAILING = "failure|mttf|outage|availability|probability|failures"
_LAYOUTS = ["name capacity", _FAILING, f"{_FAILING}|scale|distribution"]
_LIKE_COUNT = (
    r"\b(count|number of|no\.? of|how many|quantity|qty)\b|^(n|number|num)$"
    r"|^(nr|num|#)\W*\w|^(no|nr|#)\.?$|\w units$"
)
_LIKE_REPAIR = (
    r"repair|mttr|restor|down.?time|\bmdt\b|\brep\b|recover|renew|(outage|fix).*(time|duration)"
    r"|^r\b"
)


def component_table(source: object, structure: str, **options: Unpack[Options]) -> DataTable:
    """The table without its totals, and with one column for each thing that a model needs."""
    table = read_table(source, FIELDS, _LAYOUTS, **options)
    choose_columns(table, structure)
    return table


def choose_columns(table: DataTable, structure: str = "") -> None:
    """A table whose fields have no count lists kinds of unit, whose rows add up to nothing."""
    choose_lifetimes(table)
    _choose_rates(table)
    if "count" in table and not table.is_sure("count"):
        counts = [cell.text for cell in table.cells("count") if cell.is_given]
        if measure(table["count"].unit) or not all(re.fullmatch(r"\d{1,3}", n) for n in counts):
            table.release("count")  # Perhaps a year, a price or a capacity.
    _choose_capacity(table)
    _choose_name(table)
    is_fleet = "count" in table.fields and "state" not in table
    added = ["capacity" if "capacity" in table else "failure"] if is_fleet else []
    drop_totals(table, "name", added, "count", structure)
    if "count" in table.fields:
        table.ask(["count"], _LIKE_COUNT)
    if not table.having("availability", "downtime"):
        table.ask(["repair", "mttr", "outage", "probability"], _LIKE_REPAIR)
    read_lifetimes(table)
    _check_time_units(table)


def has_value(cell: Cell) -> bool:
    """A dash says that something never happens, and so does an infinite time."""
    return cell.is_given and not (
        cell.column.field in ("mttf", "mttr", "test_interval")
        and cell.text.lower() in ("inf", "∞", "never")
    )


def _choose_rates(table: DataTable) -> None:
    _as_meant(table)
    if "state" in table:
        shares = table.having("outage", "availability")
        if shares and not table.having("failure", "mttf", "probability", "scale", "distribution"):
            raise table["state"].error(
                "this makes it a table of states, which takes no forced outage rate. If the "
                "column is about something else, give columns={'state': None}."
            )
        table.release("outage", "availability", "failures", "downtime")
    else:
        table.release("probability")
    # A less certain column is used only for what the certain ones leave open.
    known = [side for side in _SIDES if any(map(table.is_sure, side))]
    doubtful = [f for side in _SIDES for f in side if f in table and not table.is_sure(f)]
    for field in sorted(doubtful, key=lambda field: (table[field].match, field == "availability")):
        [side] = [side for side in _SIDES if field in side]
        is_enough = table[field].match == Match.GUESSED and _SIDES[1] in known
        if side in known or len(known) > 1 or is_enough:
            table.release(field)
        else:
            known.append(side)
    if "failures" not in table:
        table.release("service", "downtime")
    needed = ("failure", "mttf", "probability") if "state" in table else _SIDES[0] + _SIDES[1]
    if not table.having(*needed, "scale", "distribution"):
        spare = quoted([column.header for column in table.spare()])
        raise ModelError(
            f"{table.reading.file}: no column holds a failure rate, an MTTF, a forced outage rate "
            f"or an availability (not understood: {spare}). Name one with columns={{field: 'its "
            f"header'}}, where the field is {', '.join(needed)}; failures need service too."
        )
    for column in table.having("mttf"):
        if column.match > Match.KNOWN and re.search("mtbf|between", column.header, re.I):
            table.warn(
                f"{column.header!r} was taken as the mean up time, MTTF. If it includes the repair "
                f"time, subtract that; if not, confirm with {call('mttf', column)}."
            )
            column.match = Match.LIKELY


def _as_meant(table: DataTable) -> None:
    """Outages or failures per unit of time are a rate. With a time in service they are a count."""
    for column in table.having("failures"):
        if not all(re.fullmatch(r"[\d ,']*", cell.text) for cell in table.cells(column)):
            table.release("service")  # These are no counts.
        elif not column.unit and not table.having(*TIMED[:3]):
            table.guess("service", [c for c in table.spare() if measure(c.unit) == "time"])
    for column in table.having("failures", "outage"):
        is_rate = measure(column.unit) == "rate"
        is_lone = (
            column.match == Match.KNOWN and column.field == "failures" and "service" not in table
        )
        if (is_rate or is_lone) and not (table.is_sure("failure") or "failure" in table.chosen):
            table.release("failure")
            table.take("failure", column)
            if not is_rate:
                table.warn(
                    f"{column.header!r} was taken as a rate. If it is a count, name the column of "
                    "the time in service, as in columns={'service': 'its header'}."
                )
    if "service" not in table or table.is_sure("failure") or table.is_sure("mttf"):
        table.release("failures")
    for column in table.having("repair") if "failures" in table else []:
        if column.match != Match.CHOSEN and header_key(column.header) == "repairs":
            table.release("repair")  # A count too.


def _choose_capacity(table: DataTable) -> None:
    figures = [column for column in table.spare() if table.has_figures(column)]
    if "state" not in table:
        guessed = [column for column in table.having("capacity") if column.match == Match.GUESSED]
        table.release(*["capacity"] * len(guessed))
        table.guess("capacity", guessed + [c for c in figures if measure(c.unit) == "level"])
    for column in table.having("capacity") if "count" in table else []:
        doubt = r"\btotal\b" if column.match == Match.KNOWN else r"\btotal\b|installed"
        if column.match != Match.CHOSEN and re.search(doubt, column.header, re.I):
            raise column.error(
                "this looks like a total. Give the capacity of one unit; or, if it is that, "
                f"confirm with {call('capacity', column)}."
            )
    if "capacity" not in table and "capacity" not in table.chosen:
        if "state" in table and figures:
            raise ModelError(
                f"{table.reading.file}, row {table.top}: there is no column for 'capacity' among "
                f"{quoted([column.header for column in figures])}. Say which it is with "
                "columns={'capacity': 'its header'}, or give columns={'capacity': None}."
            )
        table.warn(
            "There is no capacity, so the levels are the states' numbers: 0 for down, 1 for the "
            "next. Confirm that with columns={'capacity': None}."
        )


def _choose_name(table: DataTable) -> None:
    """A type or a group is a name only if it tells the rows apart, or nothing else does."""

    def is_distinct(column: Column) -> bool:
        texts = [cell.text for cell in table.cells(column) if cell.text]
        return "state" in table or len(set(texts)) == len(texts) >= len(table.lines) - 1

    others = [column for column in table.spare() if column.hint == "name" and is_distinct(column)]
    for column in table.having("name"):
        is_kind = others and re.search("type|group", column.header, re.I)
        is_loose = column.match > Match.KNOWN or (is_kind and column.match == Match.KNOWN)
        if is_loose and not is_distinct(column):
            table.release("name")
    texts = [c for c in table.spare() if table.cells(c)[0].text and not table.has_figures(c)]
    table.guess("name", [*others, *filter(is_distinct, texts)][:1])


def _check_time_units(table: DataTable) -> None:
    """Columns without a unit share one, if no header of a rate or a mean time states any."""
    optional = [name for name, field in OPTIONAL.items() if field.holds == "time"]
    timed = table.having(*TIMED, "service", "downtime", *optional)
    units = {column: set[str]() for column in timed}
    for column in timed:
        for cell in filter(has_value, table.cells(column)):
            with suppress(*[ModelError] * (column.field in OPTIONAL)):
                units[column].add(cell.amount()[1])
    bare = [column for column in timed if units[column] == {""}]
    stated = [column for column in timed if units[column] - {""}]
    if not bare or any(column.field in TIMED and not column.remark for column in stated):
        return
    per = {c.field: "per " * (FIELDS[c.field].holds == "rate") for c in bare}
    unit = stated[0].unit if stated else ""
    if period := rate_unit(unit) or rate_unit(f"per {unit}"):
        for column in bare:
            column.unit = per[column.field] + period[1]
    names = ", ".join(repr(column.header) for column in bare)
    example = {field: "per year" if word else "h" for field, word in per.items()}
    table.warn(
        f"No unit of time is stated for {names}, so all rates and times were taken to be in one "
        f"unit{f', the {period[1]}' if period else ''}. State each as it is, like units={example}."
    )
