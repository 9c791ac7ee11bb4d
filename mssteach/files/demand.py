"""A demand curve from a table: its levels, with their durations or their starting times."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Unpack

from mssteach.files.tables.cells import Cell, Column, Match, read_numbers
from mssteach.files.tables.dates import is_time_of_day, joined, read_times, release_stray_end
from mssteach.files.tables.headers import Field, header_key
from mssteach.files.tables.reader import Options, read_table
from mssteach.files.tables.table import DataTable, call
from mssteach.files.tables.totals import drop_totals
from mssteach.files.tables.units import measure, same_unit
from mssteach.model.checks import ModelError, quoted
from mssteach.model.demand import Demand

FIELDS = {
    "demand": Field(
        "level",
        "demand, load, level, demand level, load level, peak load, peak, power, mw, kw",
        "(system|total|actual|hourly|water)(load|demand)",
        r"\b(load|demand|consumption|[kmg]w)\b",
    ),
    "duration": Field(
        "time",
        "duration, durations, hours, days, weeks, weight, probability, share, number of hours, "
        "number of days, fraction, fraction of time, share of time",
        "h|hrs|prob|(noof|numberof)?occurrences|noof(hours|days)|(percent(age)?)?oftime",
        r"(hours|days|time|prob).*exceed|exceedance|cumulative (hours|days|prob|dur|share)",
    ),
    "time": Field(
        "instant",
        "timestamp, date time, time, start, from, hour",
        "t|(interval|period)(start|begin(ning)?)|(start|from)(time|hour|date)|begin|timeofday",
        is_ranked=True,
    ),
    "date": Field("instant", "date", "day"),
    "end": Field("instant", "", "end|to|until|(interval|period)end(ing)?|(end|to)(time|hour|date)"),
}
_LIKE_DURATION = r"durat|hours|\bhrs\b|days|weight|prob|share|fraction|frequen|(%|cent\w*) of time"
_RUNNING_TOTAL = r"exceed|cumul|\bcum\b|running total|at least|or (more|above)"
_AGREES = "agrees with the times of day"
_RANGE = re.compile(r"(\d[\d.,:]*(?: ?[ap]m)?) ?(?:[-–—]|to) ?(\d[\d.,:]*(?: ?[ap]m)?)", re.I)


def load_demand(
    path: object,
    *,
    unit: str = "",
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    units: Mapping[str, str] | None = None,
) -> Demand:
    """The demand curve in a table (CSV, TSV, xlsx or a data frame).

    Each level lasts for its duration, from its start to its end, until the next row's time, or
    else for one period. Dates give durations in hours.
    With `unit`, a table in another unit is refused. The other arguments are those of `load`.

    >>> load_demand({"Time (h)": [0, 8, 16], "Load (MW)": [60, 100, 80]})
    <Demand of 3 levels from 60 to 100, lasting 24>
    """
    return read_curve(
        path,
        unit,
        day_first,
        columns=columns,
        units=units,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )


def read_curve(
    source: object, unit: str, day_first: bool | None, **options: Unpack[Options]
) -> Demand:
    table = read_table(source, FIELDS, ["demand"], **options)
    drop_totals(table, "", ["demand", "duration"])
    levels, stated = read_numbers(table.cells("demand"))
    if unit and stated and not same_unit(str(unit), stated):
        raise table["demand"].error(
            f"the demand is in {stated!r}, but the system is in {quoted(unit)}. Convert one."
        )
    _choose_columns(table, day_first)
    durations = _given(table) if "duration" in table else _between_times(table, day_first)
    try:
        curve = Demand(levels, durations)
    except ModelError as error:
        raise ModelError(f"{table.reading.file}: {error}") from None
    table.finish()
    table.reading.announce()
    return curve


def _choose_columns(table: DataTable, day_first: bool | None) -> None:
    """Leave the table a duration, or times, or neither."""
    release_stray_end(table)
    if "time" in table.chosen:
        table.release("date", *["end"] * (not table.chosen["time"]), because="ignored as asked")
    if "time" in table and "date" in table:
        if table.is_sure("time") or is_time_of_day(table.cells("time")):
            _check_dates(table, day_first)
        elif table.is_sure("date") and header_key(table["time"].header)[0] == "t":
            table.release("time")  # Perhaps a temperature.
    if "time" not in table and table.is_sure("date"):
        table.take("time", table["date"])
    table.release("date")
    if "duration" in table and _is_ranges(table, table["duration"]):
        table.release("duration")
    if "duration" in table and (table.is_sure("duration") or "time" not in table):
        table.release("time", "end", because="the durations are given")
        return
    table.release("duration")
    if "time" not in table and "end" not in table:
        spare = [column for column in table.spare() if table.has_figures(column)]
        table.guess("time", [column for column in spare if _is_ranges(table, column)])
        if "time" not in table:
            table.ask(["duration"], _LIKE_DURATION)
            table.guess("duration", [column for column in spare if _is_weights(table, column)])
        elif re.search("period|time|hour|interval", table["time"].header, re.I):
            table["time"].match = Match.LIKELY


def _is_ranges(table: DataTable, column: Column) -> bool:
    """Whether every cell is like 06:00-08:00, and none like the month 2024-01."""
    texts = [cell.text for cell in table.cells(column)]
    return all(
        _RANGE.fullmatch(t) and not re.fullmatch(r"\d{4}-\d\d|\d\d-20\d\d", t) for t in texts
    )


def _is_weights(table: DataTable, column: Column) -> bool:
    """Whether a column under a strange header holds the shares of a whole, or a period's length."""
    with suppress(ModelError):
        values, unit = read_numbers(table.cells(column), Cell.amount)
        is_length = header_key(column.header).startswith("period") and measure(unit) == "time"
        return is_length or (
            len(values) > 1 and measure(unit) != "level" and all(values) and _is_whole(values, 1e-3)
        )
    return False


def _is_whole(values: Sequence[float], rounding: float = 0.011) -> bool:
    return any(math.isclose(sum(values), whole, rel_tol=rounding) for whole in (1, 100))


def _check_dates(table: DataTable, day_first: bool | None) -> None:
    """Dates beside times of day do no harm, if each row follows within a day of the last."""
    with suppress(ModelError):
        cells = joined(table, table.cells("date"), table.cells("time"), day_first)
        hours = read_times(table, cells, day_first, "hour").values
        if all(0 < b - a < 24 for a, b in itertools.pairwise(hours)):
            table.release("date", because=_AGREES)


def _given(table: DataTable) -> list[float]:
    column, (values, unit) = table["duration"], read_numbers(table.cells("duration"), Cell.amount)
    steps = [b - a for a, b in itertools.pairwise(values)]
    if re.search(_RUNNING_TOTAL, column.header, re.I):
        return _differences(table, values)
    if column.match == Match.CHOSEN:
        return values
    is_counting = len(values) > 3 and len(set(steps)) == 1 and steps[0] > 0
    if header_key(column.header) in ("hours", "days", "weeks", "h", "hrs"):
        if (is_counting or not values[0]) and not table.is_sure("duration"):
            table.release("duration")
            return [1.0] * len(values)
        if is_counting or not values[0]:
            raise column.error(
                f"these may be times or durations. Say which with {call('time', column)} or "
                f"{call('duration', column)}."
            )
    is_share = unit == "%" or re.search("prob|share|fraction|percent", column.header, re.I)
    is_monotone = len(values) > 1 and (min(steps) > 0 or max(steps) < 0)
    if (is_share and not _is_whole(values)) or (is_monotone and max(values) in (8736, 8760, 8784)):
        table.warn(
            f"{column.header!r} adds up to {sum(values):g}, and was taken for each level's own "
            "time. If it is a running total, as on a load duration curve, give its differences. "
            f"Otherwise confirm with {call('duration', column)}."
        )
    return values


def _differences(table: DataTable, totals: list[float]) -> list[float]:
    """Each level's own time, from the running totals of a load duration curve."""
    column, order = table["duration"], 1 if totals == sorted(totals) else -1
    if totals[::order] != sorted(totals):
        raise column.error("running totals must rise or fall from row to row. Sort the rows.")
    table.warn(
        f"{column.header!r} was taken for running totals: each level lasts for what its row adds, "
        "in steps and not along a line. If each level has its own time there, rename it Duration."
    )
    return [b - a for a, b in itertools.pairwise([0, *totals[::order]])][::order]


def _between_times(table: DataTable, day_first: bool | None) -> list[float] | None:
    if "time" in table and _is_ranges(table, table["time"]):
        table.release("end")
        cells = table.cells("time")
        found = [(cell, _RANGE.split(cell.text)) for cell in cells]
        halves = [replace(cell, value=parts[i]) for i in (1, 2) for cell, parts in found]
        return _spans(table, halves, day_first)
    if "time" in table and "end" in table:
        return _spans(table, table.cells("time") + table.cells("end"), day_first)
    if len(table.lines) == 1 or not ("time" in table or "end" in table):
        return None
    return _steps(table, table.cells("time" if "time" in table else "end"), day_first)


def _spans(table: DataTable, cells: Sequence[Cell], day_first: bool | None) -> list[float]:
    """From each start, in the first half of the cells, to its end, in the second."""
    times, count = read_times(table, cells, day_first, "hour"), len(cells) // 2
    starts, ends = times.values[:count], times.values[count:]
    is_daily = times.unit in ("", "hour") and not times.origin and max(times.values) <= 24

    def elapsed(start: float, end: float) -> float:
        return round((end - start) % 24 if is_daily and end <= start else end - start, 9) + 0.0

    lengths = list(map(elapsed, starts, ends))
    gaps = [elapsed(end, start) for end, start in zip(ends, starts[1:], strict=False)]
    ticks = (1, 24 if times.origin else 1, round(1 / 60, 9), round(1 / 3600, 9))
    if len(set(gaps)) == 1 and gaps[0] in ticks:
        table.warn(
            f"Each period ends just before the next starts, so {cells[-1].column.header!r} was "
            "taken to include its last step, as in hours 1 to 6 and 7 to 12."
        )
        lengths = [round(length + gaps[0], 8) for length in lengths]
    elif any(gaps) and sorted(starts)[1:] != sorted(ends)[:-1]:
        row = cells[1 + next(i for i, gap in enumerate(gaps) if gap)].row
        table.warn(f"Row {row} does not start where the row above ends. Each has its own length.")
    for cell, length in zip(cells[count:], lengths, strict=True):
        if length <= 0:
            raise cell.error(f"{quoted(cell.text)} is not later than its start. Correct one.")
    return lengths


def _steps(table: DataTable, cells: Sequence[Cell], day_first: bool | None) -> list[float]:
    """From each time to the next. The level at the open end lasts as long as its neighbour."""
    column, times = cells[0].column, read_times(table, cells, day_first, "hour")
    first, is_clock = times.values[0], all(cell.hours() is not None for cell in cells)
    steps = [after - before for before, after in itertools.pairwise(times.values)]
    restarts = {time for time, step in zip(times.values[1:], steps, strict=True) if step < 0}
    is_clock |= any(other.remark == _AGREES for other in table.reading.columns)
    is_even = all(math.isclose(step, steps[0]) for step in steps if step >= 0)
    if restarts == {first} and is_even and steps[0] > 0 and cells[0].hours() is None:
        steps = [steps[0]] * len(steps)  # The hours of each day, counted afresh.
    elif is_clock:
        steps = [round(3600 * step) % 86400 / 3600 for step in steps]  # Past midnight.
    is_plain = not (times.origin or is_clock)
    other = f"If these are durations, give {call('duration', column)}." if is_plain else ""
    for cell, step in zip(cells[1:], steps, strict=True):
        if step <= 0:
            raise cell.error(
                f"{quoted(cell.text)} is not later than the row above. Sort the rows by time, or "
                f"give every row one period with columns={{'time': None}}. {other}".strip()
            )
    is_end = column.field == "end"
    is_uneven = max(steps) > 1.5 * min(steps)
    is_counting = not first or {first, *steps} == {1} or (len(steps) > 5 and not is_uneven)
    if column.match != Match.CHOSEN and (is_uneven or (is_plain and not is_counting)):
        table.warn(
            f"{column.header!r} was read as the instants at which levels "
            f"{'end, the first' if is_end else 'begin, the last'} lasting as long as its "
            f"neighbour. Confirm that with {call(column.field, column)}. {other}".strip()
        )
    return [steps[0], *steps] if is_end else [*steps, steps[-1]]
