"""A cell knows its file, row and column, so that every complaint can point at it."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from decimal import Decimal
from enum import IntEnum
from numbers import Real

from mssteach.files.lifetime_text import OPENING
from mssteach.files.tables.units import is_unit, same_unit, time_unit
from mssteach.model.checks import ModelError, quoted

FORMULA_STARTS = ("=", "+", "-", "@")

_NUMBER = re.compile(r"([-+]?)([0-9.,](?:[0-9.,']| (?=[0-9]{3}))*)(e[-+]?[0-9]{1,4})? ?(.*)", re.I)
_PLAIN = re.compile(r"[0-9]+|[0-9]{1,50}\.([0-9]{1,2}|[0-9]{4,50})")
_POWER = re.compile(r"(?<=\d) ?[×x*·] ?10(?:\^([-+]?[0-9]+)|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))")
_RAISED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", "-+0123456789")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_FORMS = {
    point: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{group}' ][0-9]{{3}})+)(?:[{point}][0-9]*)?"
    )
    for point, group in (".,", ",.")
}
_DASHES = "-‐‑‒–—―−"
_FIGURE = re.compile(  # Loose: '3 pcs', '~4', '06:00-08:00', '31 Jan 2024' and '=A1' all count.
    r"=.+|[-+−<>≤≥~≈$€£x×( ]*[.,]?\d([-+−–\d.,:/'’^×x⁻ ]|e[-+\d]|t\d)*[^\d_]{0,12}"
    r"|(\d\d?[-. ]+)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}[-. ]+\d\d.{0,20}"
    r"|\d[-\d.,:/ ]*([ap]m)? ?([-–—/]|to) ?\d[-\d.,:/ ]*([ap]m)?",
    re.I,
)
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))? ?([ap]m)?", re.I | re.ASCII)


class Match(IntEnum):
    """How sure it is what a column stands for."""

    CHOSEN = 0
    KNOWN = 1
    LIKELY = 2
    GUESSED = 3
    NONE = 4


class Formatted(float):
    """A number whose cell format shows a unit."""

    unit: str


@dataclass(eq=False)
class Column:
    """A column, and what it is taken for. `decimal` is the table's decimal mark, if it is known."""

    file: str
    header: str
    index: int
    unit: str = ""
    decimal: str | None = None
    field: str = ""  # Empty while it is not used.
    hint: str = ""  # The field that its header suggests, used or not.
    match: Match = Match.NONE
    rank: int = 0  # Among the headers of that grade.
    remark: str = ""  # How it is converted; or, if it is not used, why that does no harm.

    def error(self, cause: str) -> ModelError:
        return ModelError(f"{self.file}, column {quoted(self.header)}: {cause}")


@dataclass(frozen=True, slots=True)
class Cell:
    """One value of a table: text, a number, a date, or None."""

    value: object
    row: int
    column: Column

    @property
    def place(self) -> str:
        return f"{self.column.file}, row {self.row}, column {quoted(self.column.header)}"

    def error(self, cause: str) -> ModelError:
        """An error to raise, which says where the cell is."""
        return ModelError(f"{self.place}: {cause}")

    @property
    def text(self) -> str:
        """The value as a name. A whole number that a spreadsheet stores as 1.0 is '1'."""
        if isinstance(self.value, float) and self.value.is_integer():
            return str(int(self.value))
        text = "" if self.value is None else str(self.value)
        is_guarded = text.startswith("'") and text[1:].startswith(FORMULA_STARTS)
        return text[1:] if is_guarded else text

    @property
    def is_empty(self) -> bool:
        return self.value is None

    @property
    def is_dash(self) -> bool:
        return isinstance(self.value, str) and not self.value.strip(_DASHES)

    @property
    def is_given(self) -> bool:
        return not (self.is_empty or self.is_dash)

    def quantity(self) -> tuple[float, str]:
        """A finite number that is not negative, and its unit: the cell's own, or the column's."""
        value, unit = self.value, ""
        if value is None:
            raise self.error("the cell is empty. Give a number.")
        if isinstance(value, date):
            raise self.error(f"{value} is a date. Format the column as numbers, and retype it.")
        if isinstance(value, str):
            value, unit = self._parsed(value)
        elif isinstance(value, timedelta):
            value, unit = value / timedelta(hours=1), "hour"
        elif isinstance(value, Formatted):
            unit = value.unit
        elif isinstance(value, bool) or not isinstance(value, Real | Decimal):
            raise self.error(f"{quoted(self.text)} is not a number. Give one like 0.5.")
        if not 0 <= value <= 1e300:  # type: ignore[operator]
            raise self.error(f"{quoted(self.value)} is out of range. Give from 0 to 1e300.")
        return float(value) + 0.0, unit or self.column.unit

    def amount(self) -> tuple[float, str]:
        """The same for a rate, a share or a length of time, which may be like 1/20 or 4:30."""
        if not isinstance(self.value, str | time) or not re.search("[/:]", self.text):
            return self.quantity()
        if parts := re.fullmatch(r"([\d.,]+) ?/ ?(\d.*)", self.text):
            (top, _), (bottom, unit) = (replace(self, value=p).quantity() for p in parts.groups())
            if not bottom:
                raise self.error(f"{quoted(self.value)} divides by 0. Give a number like 0.5.")
            return replace(self, value=top / bottom).quantity()[0], unit
        hours = self.hours()
        if hours is not None and time_unit(self.column.unit or "h") == "hour":
            return hours, "hour"
        return self.quantity()

    def hours(self) -> float | None:
        """What a clock's 14:30 or 2:30 PM comes to, if the cell is like that."""
        if not (clock := _CLOCK.fullmatch(self.text)):
            return None
        hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
        return (3600 * hour + 60 * int(clock[2]) + int(clock[3] or 0)) / 3600

    def number(self) -> float:
        """A finite number that is not negative, in the column's unit."""
        value, unit = self.quantity()
        if unit != self.column.unit and not same_unit(unit, self.column.unit):
            stated = repr(self.column.unit) if self.column.unit else "no unit"
            raise self.error(
                f"{quoted(self.value)} is in {unit!r}, but the header states {stated}. "
                "Use one unit, and put it in the header, in brackets."
            )
        return value

    def whole(self, lowest: int = 0) -> int:
        wanted = f"a whole number, {lowest} or more."
        if self.is_empty:
            raise self.error(f"the cell is empty. Give {wanted}")
        is_word = isinstance(self.value, str) and not (_split(self.value) or self.value[0] == "=")
        value = math.nan if is_word else self.number()
        if not value.is_integer() or value < lowest:
            raise self.error(f"{quoted(self.value)} is not {wanted}")
        return int(value)

    def _parsed(self, text: str) -> tuple[float, str]:
        if _PLAIN.fullmatch(text):
            return float(text), ""
        if text.startswith("="):
            raise self.error(
                f"the formula {quoted(text)} has no stored value. Open the file in a "
                "spreadsheet program, recalculate it, and save it again."
            )
        found = _split(text)
        unit = found[4] if found else ""
        known = not unit or is_unit(unit) or same_unit(unit, self.column.unit)
        marks = _marks(found[2]) if found and known else []
        if not found or not marks:
            raise self.error(f"{quoted(text)} is not a number. Give one like 0.5.")
        mark = marks[0]
        if _EITHER.fullmatch(found[2]) and not found[3]:
            mark = self._decimal_mark(found[2])
        elif found[3] and len(marks) > 1:
            mark = "," if "," in found[2] else "."
        digits = re.sub(f"[^0-9{mark}]", "", found[2]).replace(",", ".")
        value = float(found[1] + digits + (found[3] or ""))
        return (math.inf if value == 0 and digits.strip("0.") else value), unit

    def _decimal_mark(self, digits: str) -> str:
        mark = self.column.decimal
        if mark is None or (mark == "?" and "," in digits):
            raise self.error(
                f"{digits!r} may be {digits.replace(',', '.')} or {re.sub('[.,]', '', digits)}. "
                "Say which is the decimal mark with decimal='.' or decimal=',', or write the "
                "number with a fourth decimal or no thousands mark."
            )
        return "." if mark == "?" else mark


def is_figure(value: object) -> bool:
    """Whether a value looks like a number, a date or a time, even one that cannot be read.

    So does a lifetime, unless it may be a name like 'Gamma (2)'.
    """
    if isinstance(value, str):
        if OPENING.match(value):
            return bool(re.search(r"[(=] ?\.?\d", value)) and not re.search(r" \(\d+\)", value)
        return len(value) <= 60 and bool(_FIGURE.fullmatch(value))
    return value is not None and not isinstance(value, bool)


def read_numbers(
    cells: Sequence[Cell], read: Callable[[Cell], tuple[float, str]] = Cell.quantity
) -> tuple[list[float], str]:
    """The numbers in a column, and the one unit that they are all in."""
    quantities = [read(cell) for cell in cells]
    unit = (cells[0].column.unit or quantities[0][1]) if cells else ""
    for cell, (_, own) in zip(cells, quantities, strict=True):
        if own != unit and not same_unit(own, unit):
            raise cell.error(
                f"{quoted(cell.value)} is not in the column's unit ({unit or 'none stated'}). "
                "Use one unit, and put it in the header, in brackets."
            )
    return [value for value, _ in quantities], unit


def decimal_mark(values: Iterable[object], separator: str | None) -> str | None:
    """The decimal mark that a table's numbers give away.

    '?' means that nothing shows it, but that a point between comma-separated cells is decimal.
    """
    seen = set()
    for value in {value for value in values if isinstance(value, str) and not value.isdecimal()}:
        found = _split(value)
        if found and (not found[4] or is_unit(found[4])) and len(marks := _marks(found[2])) == 1:
            seen.add(marks[0])
    if len(seen) == 1:
        return seen.pop()
    return "?" if separator == "," and not seen else None


def _split(text: str) -> re.Match[str] | None:
    """The sign, digits, exponent and unit."""
    if len(text) > 100:
        return None
    if not text.isascii():
        text = re.sub("[！-～]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text)
        text = text.replace("−", "-").replace("’", "'")
    text = _POWER.sub(lambda power: "e" + (power[1] or power[2]).translate(_RAISED), text)
    return _NUMBER.fullmatch(text)


def _marks(digits: str) -> list[str]:
    """The decimal marks with which these digits are a number."""
    if not re.search("[0-9]", digits):
        return []
    return [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]
