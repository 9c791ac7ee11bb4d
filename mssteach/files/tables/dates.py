"""A column of times, written as numbers or as dates."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from mssteach.files.tables.cells import Cell, read_numbers
from mssteach.files.tables.units import HOURS, time_unit
from mssteach.model.checks import ModelError, quoted

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})([-/. ]) ?(\d{1,2}|[a-z]{3,9})(?:\2|, | ) ?(\d{4}|\d{1,2})"
    r"(?:,?[ t](\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?)?",
    re.ASCII,
)


def read_times(
    cells: Sequence[Cell], *, day_first: bool | None = None, date_unit: str = "day"
) -> tuple[list[float], str]:
    """The times in a column, and their unit. Dates count in `date_unit` from the earliest.

    Whether 01/02/2024 is in February is settled by the column's other dates, or by `day_first`.
    """
    cells = [_as_number(cell, date_unit) for cell in cells]
    if not cells or not _is_date(cells[0]):
        times, unit = read_numbers(cells)
        if cells and not unit and min(times) > 1e17 and max(times) < 2**63:
            raise cells[0].error(
                f"{cells[0].text} may be a date that shows as a number of nanoseconds. Give "
                "dates, or end the header with its unit, like (s)."
            )
        return times, time_unit(unit) or unit
    step = time_unit(date_unit)
    if step is None:
        raise ModelError(f"{quoted(date_unit)} is not a unit of time. Give one like 'hour'.")
    moments = read_dates(cells, day_first)
    start, length = min(moments), timedelta(hours=float(HOURS[step]))
    return [(moment - start) / length for moment in moments], step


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


def _as_number(cell: Cell, unit: str) -> Cell:
    """A duration as a number of `unit`. Any other cell stays as it is."""
    if not isinstance(cell.value, timedelta):
        return cell
    length = timedelta(hours=float(HOURS[unit]))
    return Cell(cell.value / length, cell.row, replace(cell.column, unit=unit))


def _is_date(cell: Cell) -> bool:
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
