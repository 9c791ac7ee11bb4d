"""Read a log from a file or a table, and write one. Rows may come in any order."""

import itertools
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from mssteach import limits
from mssteach.files.results import write_csv
from mssteach.files.storage import Upload
from mssteach.files.tables import units
from mssteach.files.tables.cells import Cell
from mssteach.files.tables.dates import read_dates, read_times
from mssteach.files.tables.reader import DataTable, read_table
from mssteach.model.checks import Indices, ModelError, check_limit, is_list, quoted
from mssteach.model.log import COLUMNS, Log

LATEST_TIME = 1e90
SHORTEST_GAP = 1e-90

_HEADERS = {
    "unit": "unit, unit id, unit number, unit no, system, system id, run, machine",
    "component": "component, component name, component id, part",
    "time": "time, t, timestamp, date and time, datetime, age, hours, days, hour, time of day",
    "date": "date",
    "state": "state, new state, state number, condition",
}
FIELDS = {field: headers.split(", ") for field, headers in _HEADERS.items()}


def read_log(source: Any, time_unit: str | None = None, **options: Any) -> Log:
    """The log in a file, a data frame, a dictionary of columns or a list of rows.

    Times are converted to `time_unit`; without it, dates count in days. The options are
    `day_first` and those of `read_table`.
    """
    if time_unit is not None and (not isinstance(time_unit, str) or not time_unit.strip()):
        raise ModelError(f"The time unit is {quoted(time_unit)}. Give one like 'hour'.")
    log = source if isinstance(source, Log) else _parsed(source, **options)
    if not time_unit or not log.time_unit or units.same_unit(time_unit, log.time_unit):
        return replace(log, time_unit=time_unit) if time_unit else log
    old, new = units.time_unit(log.time_unit), units.time_unit(time_unit)
    if old is None or new is None:
        raise ModelError(
            f"The log's times are in {log.time_unit!r}, which cannot be turned into "
            f"{time_unit!r}. The units known are {', '.join(units.HOURS)}."
        )
    factor = float(units.HOURS[old] / units.HOURS[new])
    return replace(log, time=log.time * factor, time_unit=time_unit)


def save_log(log: Any, path: Any) -> None:
    """Write a log, such as `simulate(...).log`, as a CSV file that `estimate_rates` reads."""
    table = read_log(log)
    check_limit(len(table), limits.ROWS, "The log has {} rows", "Simulate fewer runs.")
    time = f"time ({table.time_unit})" if table.time_unit else "time"
    write_csv(path, ["unit", "component", time, "state"], table.rows())


def _parsed(source: Any, day_first: bool | None = None, **options: Any) -> Log:
    layouts = [COLUMNS, ["unit", "component", "date", "state"]]
    table = read_table(_with_headers(source), FIELDS, layouts, labels=COLUMNS[:2], **options)
    if "date" in table.columns and not (options.get("columns") or {}).get("time"):
        _join_dates(table, day_first)
    cells = {field: [row[field] for row in table.rows] for field in COLUMNS}
    (unit_names, unit), (names, component) = _numbered(cells["unit"]), _numbered(cells["component"])
    times, time_unit = read_times(cells["time"], day_first=day_first)
    states = [cell.whole() for cell in cells["state"]]
    for row, time, state in zip(table.rows, times, states, strict=True):
        if state >= limits.COMPONENT_STATES:
            raise row["state"].error(
                f"{quoted(row['state'].value)} is too high for a state. Number the states from "
                "0, the worst; they are not performance levels."
            )
        if time > LATEST_TIME:
            raise row["time"].error(f"{time:g} is above {LATEST_TIME:g}. Use a larger unit.")
    # A row that is there twice says nothing new.
    facts, kept = np.unique(np.c_[unit, component, times, states], axis=0, return_index=True)
    steps = np.diff(facts, axis=0)
    for clash in np.flatnonzero(~steps[:, :2].any(axis=1) & (steps[:, 2] < SHORTEST_GAP))[:1]:
        first, second = (table.rows[i] for i in sorted(kept[clash : clash + 2]))
        raise second["time"].error(
            f"row {first['time'].row} gives component {quoted(first['component'].text)} of unit "
            f"{quoted(first['unit'].text)} another state at this same time, so their order is "
            "unknown. Give finer times, or delete one row."
        )
    kept.sort()
    name, numbers = table.name, np.array([cell.row for cell in cells["time"]])[kept]
    columns = unit[kept], component[kept], np.array(times)[kept], np.array(states)[kept]
    return Log(unit_names, names, *columns, time_unit, lambda row: f"{name}, row {numbers[row]}")


def _join_dates(table: DataTable, day_first: bool | None) -> None:
    """Make each row's time its date, with the time of day if that has a column of its own."""
    days = [row["date"] for row in table.rows]
    if "time" in table.columns:
        dates = read_dates(days, day_first)
        clocks = [_time_of_day(row["time"]) for row in table.rows]
        days = [
            replace(cell, value=datetime.combine(date, clock, date.tzinfo))
            for cell, date, clock in zip(days, dates, clocks, strict=True)
        ]
    for row, day in zip(table.rows, days, strict=True):
        row["time"] = day


def _time_of_day(cell: Cell) -> Any:
    with suppress(ModelError):
        if ":" in cell.text:
            return read_dates([replace(cell, value=f"2000-01-01 {cell.text}")])[0].time()
    raise cell.error(
        f"{quoted(cell.text)} is not a time of day, to go with the date. Give one like 14:30, "
        "or choose one of the two columns with columns={'time': 'its header'}."
    )


def _with_headers(source: Any) -> Any:
    """Rows without headers have their values in the order of `COLUMNS`."""
    if hasattr(source, "itertuples") or isinstance(source, Upload) or not is_list(source):
        return source
    if isinstance(source, np.ndarray) and source.dtype.names:
        return {title: source[title] for title in source.dtype.names}
    rows = list(itertools.islice(source, limits.ROWS + 1))
    if not rows:
        raise ModelError("The log is empty. Give rows like (1, 'pump', 0.0, 2).")
    if all(isinstance(row, np.void) and row.dtype.names for row in rows):
        return [{title: row[title] for title in row.dtype.names} for row in rows]
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if all(isinstance(row, Mapping) for row in rows):
        return rows
    for number, row in enumerate(rows):
        rows[number] = list(itertools.islice(row, 5)) if is_list(row) else []
        if len(rows[number]) != len(COLUMNS):
            raise ModelError(
                f"The table, row {number + 1}: {quoted(row)} is not a row of a log. Give four "
                "values: unit, component, time and state."
            )
    has_header = {str(value).strip().lower() for value in rows[0]} >= {"component", "state"}
    header = map(str, rows.pop(0)) if has_header else COLUMNS
    return {title: [row[i] for row in rows] for i, title in enumerate(header)}


def _numbered(cells: list[Cell]) -> tuple[tuple[str, ...], Indices]:
    """The different names in a column, and each cell's place among them."""
    places: dict[str, int] = {}
    spellings: dict[str, Cell] = {}
    result = []
    for cell in cells:
        text = cell.text
        if text not in places:
            if cell.is_empty:
                raise cell.error("the cell is empty. Give a name or a number in every row.")
            folded = unicodedata.normalize("NFKC", text).casefold().replace(" ", "").rstrip(".,;:")
            other = spellings.setdefault(folded, cell)
            if other is not cell:
                raise cell.error(
                    f"{quoted(text)} differs from {quoted(other.text)} in row {other.row} only "
                    "in how it is typed. Spell them alike, or give them different names."
                )
            places[text] = len(places)
        result.append(places[text])
    return tuple(places), np.array(result)
