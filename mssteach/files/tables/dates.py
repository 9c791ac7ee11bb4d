"""A column of times, written as numbers or as dates."""

import itertools
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from mssteach.files.tables.cells import Cell, Match, read_numbers
from mssteach.files.tables.headers import header_key
from mssteach.files.tables.table import DataTable
from mssteach.files.tables.units import HOURS, same_unit, time_unit
from mssteach.model.checks import ModelError, quoted

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})([-/. ]) ?(\d{1,2}|[a-z]{3,9})(?:\2|, | ) ?(\d{4}|\d{1,2})"
    r"(?:,?[ t](\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?)?",
    re.ASCII,
)


class Times(NamedTuple):
    """`origin` is the date of time 0, if the times were dates."""

    values: list[float]
    unit: str
    origin: datetime | None

    def text(self, value: float) -> str:
        if self.origin is None:
            return f"{value:g} {self.unit}{'s' * (self.unit in HOURS)}".strip()
        with suppress(OverflowError):
            seconds = round(value * 3600 * HOURS[self.unit])
            return f"{self.origin + timedelta(seconds=seconds):%Y-%m-%d %H:%M}"
        return "a date too late to show"


def read_times(
    table: DataTable, cells: Sequence[Cell], day_first: bool | None = None, date_unit: str = "day"
) -> Times:
    """The times in cells, and their unit. Dates count in `date_unit` from the earliest.

    Whether 01/02/2024 is in February is settled by the other dates, or by `day_first`.
    """
    cells = _as_dates(table, _as_numbers(cells, date_unit))
    if not is_date(cells[0]):
        read = Cell.amount if all(cell.hours() is not None for cell in cells) else Cell.quantity
        values, unit = list[float](), ""
        for column, part in itertools.groupby(cells, lambda cell: cell.column):
            numbers, own = read_numbers(list(part), read)
            if unit and own and not same_unit(unit, own):
                raise column.error(f"this is in {own!r}, but other times in {unit!r}. Convert it.")
            values += numbers
            unit = unit or own
        return Times(values, time_unit(unit) or unit, None)
    step = time_unit(date_unit)
    if step is None:
        raise ModelError(f"{quoted(date_unit)} is not a unit of time. Give one like 'hour'.")
    moments = read_dates(cells, day_first)
    start, length = min(moments), timedelta(hours=float(HOURS[step]))
    return Times([(moment - start) / length for moment in moments], step, start)


def _as_dates(table: DataTable, cells: Sequence[Cell]) -> Sequence[Cell]:
    """Numbers without a unit may be dates: 20240131, or a spreadsheet's count of days."""
    column, texts = cells[0].column, [cell.text for cell in cells]
    if column.unit or not all(re.fullmatch(r"[0-9]+([.,][0-9]+)?", text) for text in texts):
        return cells
    numbers = [float(text.replace(",", ".")) for text in texts]
    low, high, says_date = min(numbers), max(numbers), "date" in column.header.lower()
    if 1e17 < low <= high < 2**63:
        raise cells[0].error(
            f"{texts[0]} may be a date that shows as a number of nanoseconds. Give dates, or end "
            "the header with its unit, like (s)."
        )
    dates: list[datetime] = []
    if all(re.fullmatch(r"(19|20)\d{6}(\d{4}(\d\d)?)?", text) for text in texts):
        with suppress(ValueError):
            dates = [datetime.fromisoformat(f"{text[:8]}T{text[8:] or '00'}") for text in texts]
    if (is_serial := 25_000 < low <= high < 75_000) and says_date:
        dates = [datetime(1899, 12, 30) + timedelta(number) for number in numbers]
    is_clock = any(len(text) == 4 and text[0] == "0" and text.isdigit() for text in texts)
    if dates:
        table.warn(
            f"The numbers in {column.header!r} were read as dates: {texts[0]} as "
            f"{dates[0]:%Y-%m-%d}. If they are not, end the header with their unit, like (h)."
        )
        return [replace(cell, value=moment) for cell, moment in zip(cells, dates, strict=True)]
    if is_serial or is_clock or low > 1e9 or (says_date and low > 1e4):
        table.warn(
            f"{texts[0]} in {column.header!r} may be a date or a time of day, but was taken as a "
            "plain number. Write it like 2024-01-31 14:30, or end the header with its unit."
        )
    return cells


def joined(
    table: DataTable, days: Sequence[Cell], clocks: Sequence[Cell | None], day_first: bool | None
) -> list[Cell]:
    """Dates, or the numbers of days, with the times of day that have a column of their own."""
    hours = [0.0 if cell is None else _time_of_day(cell) for cell in clocks]
    days = _as_dates(table, days)
    if is_date(days[0]):
        dates = read_dates(days, day_first)
        values: list[object] = [
            (day if clock is None else day.replace(hour=0, minute=0, second=0)) + timedelta(hours=h)
            for day, clock, h in zip(dates, clocks, hours, strict=True)
        ]
    else:
        numbers = [cell.whole() for cell in days]
        first, column = min(1, *numbers), replace(days[0].column, unit="hour")
        values = [24 * (n - first) + h for n, h in zip(numbers, hours, strict=True)]
        days = [replace(cell, column=column) for cell in days]
    return [replace(cell, value=value) for cell, value in zip(days, values, strict=True)]


def _time_of_day(cell: Cell) -> float:
    hours = cell.hours()
    if hours is None and re.search(r"(?<![a-z(])(hour|hr)\b", cell.column.header, re.I):
        hours = cell.quantity()[0]
    if hours is None or hours > 24:
        raise cell.error(
            f"{quoted(cell.text)} is not a time of day, to go with the date. Give one like 14:30, "
            "or choose one of the two columns with columns={'time': 'its header'}."
        )
    return hours


def release_stray_end(table: DataTable) -> None:
    """Plain numbers under 'To' are ends only beside a start; they may be places or states."""
    starts = [header_key(column.header) for column in table.having("time", "date")]
    for column in table.having("end"):
        is_bare = column.match > Match.KNOWN and header_key(column.header) == "to"
        is_plain = not column.unit and table.cells(column)[0].text.isdecimal()
        if is_bare and is_plain and not any(re.search("from|start|begin", key) for key in starts):
            table.release("end")


def is_time_of_day(cells: Sequence[Cell]) -> bool:
    with suppress(ModelError):
        return all(_time_of_day(cell) >= 0 for cell in cells if cell.is_given)
    return False


def read_dates(cells: Sequence[Cell], day_first: bool | None = None) -> list[datetime]:
    """The dates in a column, all read with the day and the month in one order."""
    readings = [_readings(cell) for cell in cells]
    orders = {True, False} if day_first is None else {bool(day_first)}
    for cell, reading in zip(cells, readings, strict=True):
        if not reading:
            raise cell.error(f"{quoted(cell.text)} is not a date. Give one like 2024-01-31 14:30.")
        orders &= set(reading)
        if not orders:
            raise cell.error(
                f"{quoted(cell.text)} has its day and month the other way round. "
                "Write every date like 2024-01-31."
            )
    moments = [reading[max(orders)] for reading in readings]
    for cell, reading, moment in zip(cells, readings, moments, strict=True):
        if reading[min(orders)] != moment:
            raise cell.error(
                f"{quoted(cell.text)} may have the day or the month first. "
                "Write dates like 2024-01-31, or give day_first=True or False."
            )
        if (moment.tzinfo is None) != (moments[0].tzinfo is None):
            raise cell.error("some dates have a time zone and some have none. Write all alike.")
    return moments


def _as_numbers(cells: Sequence[Cell], unit: str) -> Sequence[Cell]:
    """Durations as numbers of `unit`. Any other cell stays as it is."""
    column, length = replace(cells[0].column, unit=unit), timedelta(hours=float(HOURS.get(unit, 1)))
    return [
        Cell(cell.value / length, cell.row, column) if isinstance(cell.value, timedelta) else cell
        for cell in cells
    ]


def is_date(cell: Cell) -> bool:
    return isinstance(cell.value, date) or bool(_DATE.match(cell.text.lower()) and _readings(cell))


def _readings(cell: Cell) -> dict[bool, datetime]:
    """The moment if the day comes first (True) and if the month does (False), where possible."""
    value = cell.value
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        return {True: moment, False: moment}
    if cell.text[4:5] == "-":
        with suppress(ValueError):
            return dict.fromkeys([True, False], datetime.fromisoformat(cell.text))
    found = _DATE.fullmatch(cell.text.lower())
    if not found:
        return {}
    first, mark, second, third, hour, minute, seconds, half = found.groups()
    if len(first) == 4 and first.isdigit():
        orders = dict.fromkeys([True, False], (first, second, third))
    elif first.isalpha():
        orders = dict.fromkeys([True, False], (third, first, second))
    elif second.isalpha() or mark == ".":
        orders = dict.fromkeys([True, False], (third, second, first))
    else:
        orders = {True: (third, second, first), False: (third, first, second)}
    hours = int(hour or 0) % 12 + 12 * (half == "pm") if half else int(hour or 0)
    readings = {}
    for order, (year, month, day) in orders.items():
        with suppress(ValueError, OverflowError):
            if len(year) != 4 and not (month.isalpha() or mark in "/."):
                continue  # 24-01-31 may as well start with its year.
            full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 69 else 1900)
            number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
            start = datetime(full, number, int(day), hours, int(minute or 0))
            readings[order] = start + timedelta(seconds=float(seconds or 0))
    return readings
