"""Component tables: a row for each state, or a fleet list with a row for each kind of unit."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from mssteach import limits
from mssteach.files.structure import Entry
from mssteach.files.tables.cells import Cell, read_numbers
from mssteach.files.tables.reader import DataTable, read_table
from mssteach.files.tables.units import HOURS, rate_unit, time_unit
from mssteach.model.checks import ModelError, check_limit, quoted
from mssteach.model.component import Component

_HEADERS = {
    "name": "component name, component, components, name, unit name, element, equipment, "
    "generator, machine, item, unit, unit id, component id, id, tag, unit group, unit type, type",
    "state": "state, states, state number, state no",
    "count": "count, number of units, no of units, units, unit count, quantity, qty, copies, "
    "installed units, units installed, number installed, no off",
    "capacity": "capacity, performance, performance level, performance rate, level, output, "
    "rating, size, unit size, unit capacity, rated capacity, power, rated power, rated output, "
    "flow, flow rate, throughput, pmax, mw, kw",
    "failure": "failure rate, failure rates, failure, failures, lambda, λ",
    "repair": "repair rate, repair rates, restoration rate, repair, repairs, mu, μ",
    "mttf": "mttf, mean time to failure, mean time to fail, mean up time",
    "mttr": "mttr, mean time to repair, mean repair time, repair time, mean down time, "
    "average repair time, outage duration, mean outage duration, average outage duration",
    "outage": "forced outage rate, for, outage rate, efor, unavailability",
    "probability": "probability, state probability",
}
FIELDS = {field: headers.split(", ") for field, headers in _HEADERS.items()}
# Headers that are not understood, but are too likely to matter to be passed over.
_SUSPECTS = {
    ("count",): r"\b(count|number of|no\.? of|how many|quantity|qty)\b|^(n|number|num)$"
    r"|^(nr|num|#)\W*\w|^(no|nr|#)\.?$|\w units$",
    ("repair", "mttr", "outage", "probability"): r"repair|mttr|restor|down.?time|\bmdt\b"
    r"|\brep\b|recover|renew|(outage|fix).*(time|duration)|^r\b",
}

Line = Mapping[str, Cell]


def read_components(source: Any, **options: Any) -> tuple[list[Entry], list[str]]:
    """The components in a table, and the headers of the columns that were not needed."""
    table = read_table(source, FIELDS, [["name", "capacity"]], labels=["name"], **options)
    advice = "Give identical units one row and a count."
    check_limit(len(table.rows), limits.COMPONENT_ROWS, "The table has {} rows", advice)
    table = _as_meant(table)
    _check_headers(table, options.get("columns") or {})
    levels, unit = read_numbers([row["capacity"] for row in table.rows])
    level_at = {row["capacity"].row: level for row, level in zip(table.rows, levels, strict=True)}
    clock = _clock(table)
    entries = []
    for name, rows in _groups(table).items():
        first, count = rows[0]["name"], _count(rows)
        if "state" in table.columns:
            rows = _in_order(name, rows)
            chain = _chain(rows, clock)
        else:
            chain = _two_states(rows[0], clock)
        own = [0.0] * ("state" not in table.columns) + [level_at[r["name"].row] for r in rows]
        try:
            if "probabilities" in chain:
                component = Component.from_probabilities(name, own, unit=unit, **chain)
            else:
                component = Component(name, own, unit=unit, time_unit=clock, **chain)
        except ModelError as error:
            raise first.error(str(error)) from None
        entries.append(Entry(component, count))
    return entries, list(table.ignored)


def _as_meant(table: DataTable) -> DataTable:
    """An outage rate per unit of time is a failure rate, and not a probability."""
    outage = table.columns.get("outage")
    if not outage or not rate_unit(outage.unit) or "failure" in table.columns:
        return table
    names = {field: "failure" if field == "outage" else field for field in table.columns}
    columns = {names[field]: column for field, column in table.columns.items()}
    rows = [{names[field]: cell for field, cell in row.items()} for row in table.rows]
    return replace(table, columns=columns, rows=rows)


def _check_headers(table: DataTable, chosen: Mapping[str, Any]) -> None:
    needed = {"failure", "mttf", "probability" if "state" in table.columns else "outage"}
    if needed.isdisjoint(table.columns):
        if "outage" in table.columns:
            raise table.columns["state"].error(
                "this makes it a table of states, which takes no forced outage rate. If the "
                "column is about something else, give columns={'state': None}."
            )
        others = f" (not understood: {quoted(list(table.ignored))})" if table.ignored else ""
        raise ModelError(
            f"{table.name}: no column holds a failure rate, an MTTF or a forced outage rate"
            f"{others}. Add or rename one, or name it with columns={{'mttf': 'its header'}}."
        )
    capacity = table.columns["capacity"]
    if "count" in table.columns and re.search(r"\btotal\b", capacity.header, re.I):
        raise capacity.error("this looks like a total. Give the capacity of one unit.")
    for fields, pattern in _SUSPECTS.items():
        if not any(field in table.columns or field in chosen for field in fields):
            for header in table.suspects(pattern):
                raise table.query(header, fields[0] if "rate" in header.lower() else fields[:2][-1])


def _groups(table: DataTable) -> dict[str, list[Line]]:
    groups: dict[str, list[Line]] = {}
    name = ""
    for row in table.rows:
        cell = row["name"]
        name = cell.text or (name if "state" in row else "")
        if not name:
            raise cell.error("the name is missing. Give one; a row for each state needs a State.")
        if name in groups and "state" not in row:
            raise cell.error(
                f"{quoted(name)} is in row {groups[name][0]['name'].row} too. Rename one, give "
                "one row a count, or add a State column if these are its states."
            )
        groups.setdefault(name, []).append(row)
    return groups


def _count(rows: Sequence[Line]) -> int:
    if "count" not in rows[0]:
        return 1
    cells = [row["count"] for row in rows if _is_given(row, "count")] or [rows[0]["count"]]
    for cell in cells:
        if cell.whole(1) != cells[0].whole(1):
            raise cell.error(f"row {cells[0].row} has another count. Give it once.")
    return cells[0].whole(1)


def _in_order(name: str, rows: Sequence[Line]) -> list[Line]:
    try:
        rows = sorted(rows, key=lambda row: row["state"].whole())
    except ModelError as error:
        advice = "If the column is about something else, give columns={'state': None}."
        raise ModelError(f"{error} {advice}") from None
    states = [row["state"].whole() for row in rows]
    for index, row in enumerate(rows):
        if states[index] != index + (states[0] == 1) or states == [1]:
            raise row["state"].error(
                f"{quoted(name)} has the states {quoted(states)}. Give each state one row, "
                "numbered from 0, the worst, and put the name on the component's first row."
            )
    return rows


def _chain(rows: Sequence[Line], clock: str) -> dict[str, Any]:
    """The rates out of each state: failure leads one state down, and repair one state up."""
    timed = [field for field in ("failure", "mttf", "repair", "mttr") if field in rows[0]]
    if "probability" in rows[0] and not any(_is_given(r, f) for r in rows for f in timed):
        return {"probabilities": [_share(row["probability"]) for row in rows]}
    ends = (rows[0], ("failure", "mttf"), "worst"), (rows[-1], ("repair", "mttr"), "best")
    for row, fields, end in ends:
        for field in fields:
            if _is_given(row, field) and row[field].quantity()[0]:
                raise row[field].error(
                    f"this is the {end} state, so no {fields[0]} leads out of it. Put a dash "
                    "here: each rate belongs in the row of the state that it leaves."
                )
    if not {"failure", "mttf"}.intersection(timed):
        raise rows[0]["name"].error("there are repair rates but no failure rates. Add them.")
    failure = [_rate(row, "failure", "mttf", clock) or 0.0 for row in rows[1:]]
    repair = [_rate(row, "repair", "mttr", clock) for row in rows[:-1]]
    is_repaired = any(rate is not None for rate in repair)
    return {"failure": failure, "repair": [r or 0.0 for r in repair] if is_repaired else None}


def _two_states(row: Line, clock: str) -> dict[str, Any]:
    if not _is_given(row, "outage"):
        if not {"failure", "mttf"}.intersection(row):
            raise row["outage"].error("there is no forced outage rate. Give one, or 0.")
        if "outage" in row and not {"repair", "mttr"}.intersection(row):
            raise row["outage"].error("there is no forced outage rate, nor a repair column.")
        failure = _rate(row, "failure", "mttf", clock) or 0.0
        return {"failure": failure, "repair": _rate(row, "repair", "mttr", clock)}
    down = _share(row["outage"])
    failing = _rate(row, "failure", "mttf", clock, may_be_empty=True)
    repair = _rate(row, "repair", "mttr", clock, may_be_empty=True)
    if failing is not None and repair is not None:
        implied = failing / (failing + repair) if failing else 0.0
        _check_agreement(row["outage"], down, implied, "the failure and repair columns")
        return {"failure": failing, "repair": repair}
    if failing and down > 0:
        return {"failure": failing, "repair": failing * (1 - down) / down}
    if repair and down < 1:
        return {"failure": repair * down / (1 - down), "repair": repair}
    return {"probabilities": [down, 1 - down]}


def _is_given(row: Line, field: str) -> bool:
    return field in row and not (row[field].is_empty or row[field].is_dash)


def _share(cell: Cell) -> float:
    value, unit = cell.quantity()
    is_percent = unit.lower() in ("%", "percent", "per cent")
    if value > (100 if is_percent else 1) or not (is_percent or unit.lower() in ("", "pu", "p.u.")):
        raise cell.error(
            f"{quoted(cell.value)}{f' in {unit!r}' if unit else ''} is not a probability. "
            "Give from 0 to 1, or put (%) in the header."
        )
    return float(Decimal(repr(value)) / 100) if is_percent else value


def _clock(table: DataTable) -> str:
    """The model's unit of time: the first that the table states, failures before repairs."""
    fields = ("failure", "mttf", "repair", "mttr")
    cells = ((row[f], f) for f in fields for row in table.rows if _is_given(row, f))
    return next((unit for cell, f in cells if (unit := _period(cell, f)[1])), "")


def _period(cell: Cell, field: str) -> tuple[int, str]:
    """How many of which unit of time a cell's rate or mean time is measured in."""
    unit = cell.quantity()[1]
    if not unit:
        return 1, ""
    is_rate = field in ("failure", "repair")
    period = rate_unit(unit if is_rate else f"per {unit}")
    if period is None:
        example = "(per year), or rename it MTTF or MTTR if it is a time" if is_rate else "(h)"
        raise cell.error(
            f"{quoted(unit)} is not a unit of {'rate' if is_rate else 'time'}. "
            f"End the header with one like {example}."
        )
    return period[0], time_unit(period[1]) or period[1]


def _rate(row: Line, rate: str, mean: str, clock: str, may_be_empty: bool = False) -> float | None:
    """A rate in the model's unit of time, from its own column or a mean time. None for a dash."""
    values = []
    for field in (rate, mean):
        if not _is_given(row, field):
            continue
        cell = row[field]
        value, (count, unit) = cell.quantity()[0], _period(cell, field)
        if unit != clock and not (unit in HOURS and clock in HOURS):
            raise cell.error(
                f"this is in {unit + 's' if unit else 'no stated unit'}, but other rates or "
                f"times are in {clock}s. End each header with its unit, like (h) or (per year)."
            )
        if field == mean and value == 0:
            raise cell.error("a mean time cannot be 0. Give a time, or a dash for never.")
        scale = 1.0 if unit == clock else float(HOURS[clock] / HOURS[unit])
        values.append(value * scale / count if field == rate else scale / (value * count))
    cells = [row[field] for field in (rate, mean) if field in row]
    if cells and not may_be_empty and all(cell.is_empty for cell in cells):
        raise cells[0].error(f"the cell is empty. Give a number, or a dash for no {rate}.")
    if len(values) == 2:
        _check_agreement(row[rate], values[0], values[1], f"the {mean.upper()}")
    return values[0] if values else None


def _check_agreement(cell: Cell, stated: float, implied: float, source: str) -> None:
    """Two columns that say the same thing may differ by their rounding, and no more."""
    digits = Decimal(f"{cell.quantity()[0]:.12g}").normalize().as_tuple().digits
    rounding = 0.5 / max(int("".join(map(str, digits))), 1)
    if not math.isclose(stated, implied, rel_tol=0.02 + rounding):
        raise cell.error(
            f"{quoted(cell.value)} disagrees with {source}: {stated:.4g} against {implied:.4g}. "
            "Check the units, and correct or delete one of them."
        )
