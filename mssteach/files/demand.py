"""A demand curve from a table: its levels, with their durations or their starting times."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from mssteach.files.tables.cells import Cell, read_numbers
from mssteach.files.tables.dates import read_times
from mssteach.files.tables.reader import header_key, read_table
from mssteach.files.tables.units import same_unit
from mssteach.model.checks import ModelError, quoted
from mssteach.model.demand import Demand

_HEADERS = {
    "demand": "demand, load, level, demand level, load level, peak load, peak, power, mw, kw",
    "duration": "duration, durations, hours, days, weeks, weight, probability, share, "
    "number of hours, number of days, fraction, fraction of time, share of time",
    "time": "timestamp, date time, time, start, from, hour, date, t",
}
FIELDS = {field: headers.split(", ") for field, headers in _HEADERS.items()}
_LIKE_DURATION = r"durat|hours|\bhrs\b|days|weight|prob|share|fraction|frequen|(%|cent\w*) of time"


def load_demand(
    path: Any,
    *,
    unit: str = "",
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
) -> Demand:
    """The demand curve in a table (CSV, TSV, xlsx or a data frame).

    Each level lasts for its duration, or else until the next row's time, or else for one
    period. Dates give durations in hours. With `unit`, a table in another unit is refused.

    >>> load_demand({"Time (h)": [0, 8, 16], "Load (MW)": [60, 100, 80]})
    <Demand of 3 levels from 60 to 100, lasting 24>
    """
    options: dict[str, Any] = {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    table = read_table(path, FIELDS, [["demand"]], labels=["time"], columns=columns, **options)
    cells = {field: [row[field] for row in table.rows] for field in table.columns}
    levels, stated = read_numbers(cells["demand"])
    if unit and stated and not same_unit(str(unit), stated):
        raise table.columns["demand"].error(
            f"the demand is in {stated!r}, but the system is in {quoted(unit)}. Convert one."
        )
    if "duration" not in cells and "time" not in cells and "duration" not in (columns or {}):
        for header in table.suspects(_LIKE_DURATION):
            raise table.query(header, "duration")
    durations = None
    if "duration" in cells:
        durations = read_numbers(cells["duration"])[0]
        if "duration" not in (columns or {}):
            _check_not_times(cells["duration"], durations)
    elif "time" in cells and len(levels) > 1:
        durations = _durations(cells["time"], day_first)
    try:
        return Demand(levels, durations)
    except ModelError as error:
        raise ModelError(f"{table.name}: {error}") from None


def _check_not_times(cells: Sequence[Cell], values: Sequence[float]) -> None:
    column, steps = cells[0].column, {b - a for a, b in itertools.pairwise(values)}
    is_counting = len(values) > 3 and len(steps) == 1 and steps.pop() > 0
    if header_key(column.header) in ("hours", "days", "weeks") and (is_counting or not values[0]):
        raise column.error("these may be times or durations. Rename it Time or Duration.")


def _durations(cells: Sequence[Cell], day_first: bool | None) -> list[float]:
    """From each time to the next. The last level lasts as long as the one before it."""
    clock = [re.fullmatch(r"(\d\d?):(\d\d)(?::(\d\d))?", cell.text) for cell in cells]
    if all(clock):  # Times of day, which start again at midnight.
        seconds = [3600 * int(t[1]) + 60 * int(t[2]) + int(t[3] or 0) for t in clock if t]
        steps = [(b - a) % 86400 / 3600 for a, b in itertools.pairwise(seconds)]
    else:
        times, unit = read_times(cells, day_first=day_first, date_unit="hour")
        if not unit and 25_000 < times[0] < 75_000:
            raise cells[0].error(
                f"{times[0]:g} may be a date that shows as a number. Format the column as dates, "
                "or end the header with its unit, like (days)."
            )
        steps = [after - before for before, after in itertools.pairwise(times)]
        restarts = {time for time, step in zip(times[1:], steps, strict=True) if step < 0}
        if restarts == {times[0]} and all(math.isclose(s, steps[0]) for s in steps if s >= 0):
            steps = [steps[0]] * len(steps)  # The hours of each day, counted afresh.
    for cell, step in zip(cells[1:], steps, strict=True):
        if step <= 0:
            raise cell.error(
                f"{quoted(cell.text)} is not later than the row above. Sort the rows by time, "
                "or give every row one period with columns={'time': None}."
            )
    return [*steps, steps[-1]]
