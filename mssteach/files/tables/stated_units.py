"""Units that stand outside a header: in a row of their own, a title, a format or an argument."""

import re
from collections.abc import Mapping, Sequence

from mssteach.files.tables.cells import Column, Formatted, is_figure
from mssteach.files.tables.headers import header_key, is_named
from mssteach.files.tables.sheets import Row
from mssteach.files.tables.table import DataTable
from mssteach.files.tables.units import CURRENCY, SCALE, is_unit, measure, rate_unit, same_unit
from mssteach.model.checks import ModelError, quoted

_NOTE = r"[(\[].*[^\d.,].*[)\]]|\$.+\$|[λμµ].*|[gp]_.*|[-–]+"  # A unit, or a symbol as in a paper.
_NOTE += f"|[kM]?{CURRENCY}"
_OPENING = re.compile(r"\bin |[(\[:=,] ?|(?=\bper |\b1?/|[×x] ?10|\b10[-^⁻])")
_PHRASE = re.compile(r"(?:(?! and | unless | except )[^;,()\[\]]|,\d{3})*")
_SCALED = r"thousands|millions?\b|[×x] ?10|\b10(\^|[⁻³⁶⁹])|\b1e-?\d|per ?cent|%"


def take_unit_rows(table: DataTable, above: list[Row]) -> None:
    """Use and remove the rows of units or symbols just below the header, or just above it."""
    while table.lines and _holds_units(table, table.lines[0]):
        _apply_row(table, table.lines.pop(0))
    texts = [str(value).strip("()[] ") for value in (above[-1][1] if above else []) if value]
    if len(texts) > 1 and all(map(is_unit, texts)):
        _apply_row(table, above.pop())


def take_formats(table: DataTable) -> None:
    for column in filter(lambda column: column.field, table.reading.columns):
        cells = [cell for cell in table.cells(column) if cell.is_given]
        units = [cell.value.unit for cell in cells if isinstance(cell.value, Formatted)]
        if len(set(units)) == 1:
            if not column.unit and len(units) < len(cells):
                table.warn(
                    f"All of {column.header!r} was taken in {units[0]!r}, as some cells are."
                )
            _state(column, units[0], "its cell format")


def take_given(table: DataTable, units: Mapping[str, str] | None) -> None:
    """The user's `units`, by field or by header."""
    if units is None:
        return
    if not isinstance(units, Mapping) or not all(
        isinstance(text, str) for pair in units.items() for text in pair
    ):
        raise ModelError(f"units is {quoted(units)}. Give a dictionary like {{'mttr': 'h'}}.")
    used = [column for column in table.reading.columns if column.field]
    for key, unit in units.items():
        column = next((c for c in used if c.field == key or is_named(c, key)), None)
        if column is None:
            raise ModelError(
                f"{table.reading.file}: units names {quoted(key)}, but the columns are taken for "
                f"{', '.join(column.field for column in used)}. Name one of these."
            )
        column.unit = column.unit if measure(column.unit) else ""
        _state(column, unit.strip(), "units")


def take_notes(table: DataTable, notes: Sequence[Row]) -> None:
    """Use the units that titles and footnotes state. Report those that may say more."""
    used = [c for c in table.reading.columns if c.field and table.fields[c.field].holds != "name"]
    for number, values in notes:
        filled = [value for value in values if value is not None]
        text = table.reading.left_out[number] = ", ".join(map(str, filled))[:500]
        rest, end, is_doubtful = text, 0, False
        for opening in _OPENING.finditer(text):
            phrase = _PHRASE.match(text, opening.end())
            unit = phrase[0].split(". ")[0].strip(" .") if phrase else ""
            if opening.end() < end or not (kind := measure(unit)):
                continue
            subject, end = text[end : opening.start()], opening.end() + len(unit)
            fitting = [column for column in used if _measure(table, column) == kind]
            named = [column for column in used if _mentions(subject, table, column)]
            is_general = re.search(rf"\b({kind}s?|durations|all|units?|values)\b", subject, re.I)
            meant = [c for c in fitting if c in named or (is_general and not named)]
            for column in meant:
                is_doubtful |= bool(named and column.unit and not same_unit(column.unit, unit))
                if not column.unit:
                    column.unit, column.remark = unit, f"unit from row {number}"
            if meant:
                rest = rest.replace(unit, "")
            units = [column.unit for column in fitting] or [unit]
            is_doubtful |= not (meant or (all(units) and any(same_unit(u, unit) for u in units)))
        has_value = re.search(r"[:=,] ?\d[\d.,]*( ?[^\W\d]+)?$", rest)
        if (
            is_doubtful
            or re.search(_SCALED, rest, re.I)
            or sum(map(is_figure, filled)) > 1
            or (has_value and any(_mentions(rest, table, column) for column in used))
        ):
            table.warn(
                f"Row {number}, {quoted(text)}, may bear on the numbers, but was not used in full. "
                "Check the units and the values, and put what it says in the columns."
            )


def check_unit_columns(table: DataTable) -> None:
    """Units in columns of their own are not read, which is safe only while they all agree."""
    seen: dict[bool, tuple[str, object]] = {}  # One unit of time, and one of performance.
    for column in table.spare():
        texts = list(dict.fromkeys(cell.text for cell in table.cells(column) if cell.text))
        may_be_grades = all(len(t) == 1 for t in texts) and "unit" not in column.header.lower()
        if not texts or may_be_grades or not all(map(is_unit, texts)):
            continue
        for text in texts:
            period = rate_unit(text) or rate_unit(f"per {text}")
            first, its_period = seen.setdefault(bool(period), (text, period))
            if period != its_period or not (period or same_unit(first, text)):
                raise column.error(
                    f"the numbers are in both {first!r} and {text!r}. Write each unit in its "
                    "header or after its number, like '30 h', and delete this column."
                )
        stated = [c.unit for c in table.reading.columns if c.field and measure(c.unit)]
        is_told = any(same_unit(texts[0], unit) for unit in stated)
        if len(texts) == 1 and period and not is_told:
            table.warn(
                f"The unit {texts[0]!r} in {column.header!r} was not applied. Put it in the header "
                "of the numbers that it belongs to, or give it in units={...}."
            )


def check_headers(table: DataTable) -> None:
    """Report a scale or a bracket in a header that did not become part of its unit."""
    for column in filter(lambda column: column.field, table.reading.columns):
        if (field := table.fields[column.field]).holds in ("time", "rate", "share"):
            said = header_key(column.unit + field.known)
            for extra in re.finditer(rf"(?<=[(\[])[^()\[\]]{{3,}}|{_SCALED}", column.header):
                text = extra[0].removeprefix("in ")
                if text not in column.unit and not (header_key(text) and header_key(text) in said):
                    table.warn(
                        f"In {column.header!r}, {text!r} was taken as a remark. If it changes the "
                        "numbers, write the whole unit in one bracket, like (10^-6/h) or (1000 h)."
                    )


def _measure(table: DataTable, column: Column) -> str:
    holds = table.fields[column.field].holds
    return "time" if holds == "instant" and "date" not in column.header.lower() else holds


def _mentions(text: str, table: DataTable, column: Column) -> bool:
    names = [column.header, *table.fields[column.field].known.split(", ")]
    telling = (name for name in names if len(header_key(name)) > 3 or name in ("λ", "μ"))
    found = (re.search(rf"\b{re.escape(name.removesuffix('y'))}", text, re.I) for name in telling)
    return column.header in text.split() or any(found)


def _state(column: Column, unit: str, source: str) -> None:
    """Add what `source` says to the unit that a column has so far."""
    if not column.unit or (measure(unit) and not measure(column.unit)):
        scale = column.unit if SCALE.fullmatch(column.unit) else ""
        column.unit = f"{scale} {unit}".strip()
    elif SCALE.fullmatch(unit) and unit not in column.unit:
        column.unit = f"{unit} {column.unit}"
    elif measure(unit) and not same_unit(unit, column.unit):
        raise column.error(
            f"the header says {quoted(column.unit)}, but {source} says {quoted(unit)}. Correct one."
        )


def _apply_row(table: DataTable, row: Row) -> None:
    table.reading.left_out[row[0]] = "units and symbols"
    for column in table.reading.columns:
        text = str(row[1][column.index] or "") if column.index < len(row[1]) else ""
        unit = text.strip("()[] ").strip("-–")
        if unit and (
            measure(unit) or SCALE.fullmatch(unit) or re.match(rf"[(\[]|[kM]?{CURRENCY}$", text)
        ):
            _state(column, unit, f"row {row[0]}")


def _holds_units(table: DataTable, row: Row) -> bool:
    """Whether a row under the header holds units or symbols, and no data."""
    cells, has_name = [], False
    for column in filter(lambda column: column.field, table.reading.columns):
        value = row[1][column.index] if column.index < len(row[1]) else None
        text, is_name = (
            "-" if value is None else str(value),
            table.fields[column.field].holds == "name",
        )
        is_symbol = len(text) == 1 and (is_name or text.isalpha())
        is_note = re.fullmatch(_NOTE, text[:100]) or (text[0] in "x×" and SCALE.fullmatch(text))
        if not (is_symbol or is_unit(text) or is_note):
            return False
        has_name |= is_name and text.isalnum()
        cells += [text] if value and not is_name else []
    return any(len(text) > 1 or text.isalpha() for text in cells) or bool(cells and not has_name)
