"""Lifetimes in a component table: in a cell, like Weibull(1000, 2), or in columns of their own."""

import re
from contextlib import suppress
from dataclasses import replace

from mssteach.files.lifetime_text import CALL, KINDS, OPENING, spelling
from mssteach.files.tables.cells import Cell, Formatted, Match, decimal_mark
from mssteach.files.tables.headers import Field, header_key
from mssteach.files.tables.table import DataTable, call
from mssteach.files.tables.units import measure, same_unit
from mssteach.model.checks import ModelError, quoted
from mssteach.model.lifetimes import TIMES, Gamma, Lifetime, Weibull, as_lifetime

_SYMBOLS = "beta|eta|alpha|tau|[βηαθτkt]|t[i1]"
_NAMED = f"(failure|life(time)?)?(weibull)?({_SYMBOLS})?{{}}(parameter|factor)?({_SYMBOLS})?"
# None of these headers is a known one, since a table may well use it for something else.
LIFE_FIELDS = {
    "distribution": Field("time", "", "(failure|life(time)?|ttf)?(distribution|dist)|life(time)?"),
    "shape": Field("number", "", _NAMED.format("shape") + "|weibull(beta|β|k|slope)"),
    "scale": Field(
        "time", "", _NAMED.format("scale") + "|(weibull)?(eta|η)|characteristiclife(eta|η)?"
    ),
}
TEST_FIELDS = {
    "test_interval": Field(
        "time",
        "",
        f"((proof)?test(ing)?(interval|period)|(proof)?test(ed)?every|timebetween(proof)?tests)"
        f"({_SYMBOLS})?",
    ),
    "first_test": Field("time", "", "(timeof|timeto)?first(proof)?test(at|time)?"),
}
OPTIONAL = {name: f._replace(is_optional=True) for name, f in (LIFE_FIELDS | TEST_FIELDS).items()}
_CONSTANT = ("exponential", "exp", "constant")


class Life(Formatted):
    """A lifetime in a cell. As a number it is the mean, or in a column of rates 1/mean."""

    lifetime: Lifetime

    def __repr__(self) -> str:
        return repr(self.lifetime)


def choose_lifetimes(table: DataTable) -> None:
    """Keep the columns about lifetimes and tests only where their meaning is clear."""
    for field in OPTIONAL:
        columns = [c for c in table.reading.columns if c.field == field]
        if field not in table.chosen:
            columns += [column for column in table.spare() if column.hint == field]
            table.release(field)
            if field == "distribution":
                columns = [c for c in columns if any(map(_names_a_kind, table.cells(c)))]
            elif field != "test_interval":
                columns = [
                    c for c in columns if table.has_figures(c) and measure(c.unit) != "level"
                ]
        if len(columns) == 1:
            table.take(field, columns[0])
            if field == "shape" or re.fullmatch(f"{_SYMBOLS}|weibull", columns[0].unit.lower()):
                columns[0].unit = ""
    for column in table.having("mttr"):
        is_promised = column.match == Match.LIKELY and "distribution" in column.header.lower()
        if is_promised and not any(map(_is_lifetime, table.cells(column))):
            table.release("mttr")
    betas = [c for c in table.spare() if re.fullmatch("(beta|β)(factor)?", header_key(c.header))]
    for column in filter(table.has_figures, betas):
        doubt = (
            f"{column.header!r} may be a Weibull shape or the share of a common cause, so it was "
            "not used. A common cause goes in the structure, as common_cause(...). For a shape, "
            f"give {call('shape', column)}; otherwise, {call(column.header, None)}."
        )
        if "scale" in table and not table.having("shape", "failure", "mttf", "outage"):
            raise ModelError(f"{table.reading.file}: {doubt}")
        table.warn(doubt)
        column.remark = "a shape, or a common cause?"
    for field, partners in ("scale", ("shape", "distribution")), ("first_test", ("test_interval",)):
        if field not in table.chosen and not table.having(*partners):
            table.release(field)
    said = table.having("shape", "scale")
    if "shape" in table and "distribution" not in table:
        is_said = any("weibull" in c.header.lower() or c.match == Match.CHOSEN for c in said)
        if not is_said:
            table.warn(
                f"{said[0].header!r} was taken for the shape of a Weibull lifetime. Confirm that "
                f"with {call('shape', said[0])}, or ignore it with {call(said[0].header, None)}."
            )


def read_lifetimes(table: DataTable) -> None:
    """Put a `Life` in the place of each lifetime that stands for a rate or a mean time."""
    for column in table.having("failure", "repair", "mttf", "mttr", "distribution"):
        for cell in filter(_is_lifetime, table.cells(column)):
            # What is wrong in an optional column comes up again with its row.
            with suppress(*[ModelError] * (column.field in OPTIONAL)):
                life = _read(cell)
                table.put(life)
                _check_order(table, cell, life.value)


def own_lifetime(row: dict[str, Cell]) -> Cell | None:
    """What a row's distribution, shape and scale come to, as a cell of mean times."""
    given = {f: row[f] for f in (*LIFE_FIELDS, "mttf") if f in row and row[f].is_given}
    named, shape, scale, mean = map(given.get, (*LIFE_FIELDS, "mttf"))
    if named and _is_lifetime(named):
        if other := shape or scale:
            raise other.error(f"{quoted(named.value)} says this already. Keep one of them.")
        return named if isinstance(named.value, Life) else _read(named)
    kind = header_key(named.text) if named else "weibull"
    if kind in _CONSTANT and (not shape or shape.amount()[0] == 1):
        return scale
    if named and (kind not in ("weibull", "gamma") or not shape):
        raise named.error(
            f"{quoted(named.value)} needs its numbers in the cell, like Lognormal(8, 0.5). Only "
            "Weibull and Gamma take a shape from a column."
        )
    if not shape:
        if scale:
            raise scale.error("this scale has no shape. Give one; 1 is a constant rate.")
        return None
    cell = scale or mean
    if not cell or isinstance(cell.value, Life):
        raise shape.error("a shape needs a scale or an MTTF beside it, as a plain number.")
    (time, unit), (value, its_unit) = cell.amount(), shape.amount()
    if its_unit:
        raise shape.error(f"{quoted(shape.value)} has a unit, but a shape has none. Delete it.")
    try:
        lifetime: Lifetime = (Gamma if kind == "gamma" else Weibull)(time, value)
        return _holding(cell, lifetime if scale else lifetime.with_mean(time), unit)
    except ModelError as error:
        raise shape.error(str(error)) from None


def _is_lifetime(cell: Cell) -> bool:
    if isinstance(cell.value, str):
        return bool(OPENING.match(cell.value) or CALL.match(cell.value))
    return isinstance(cell.value, Life | Lifetime) or hasattr(cell.value, "rvs")


def _names_a_kind(cell: Cell) -> bool:
    return _is_lifetime(cell) or header_key(cell.text) in (*KINDS, *_CONSTANT, "normal")


def _read(cell: Cell) -> Cell:
    """The numbers are read like the table's others. A unit may follow a time, or the whole."""
    try:
        if not isinstance(cell.value, str):
            return _holding(cell, as_lifetime(cell.value), "")  # type: ignore[arg-type]
        text, bracket, after = cell.value.rpartition(")")
        if not (bracket and measure(after) == "time"):
            text, bracket, after = cell.value, "", ""
        arguments, make = spelling(text + bracket)
        mark = decimal_mark(arguments.values(), None) or cell.column.decimal
        column = replace(cell.column, unit="", decimal=mark or (None if ";" in text else "?"))
        values, unit = {}, after.strip()
        for name, word in arguments.items():
            if word.lstrip("-") == "inf":
                values[name] = float(word)
                continue
            value, own = Cell(word.removeprefix("-"), cell.row, column).amount()
            values[name], unit = -value if word.startswith("-") else value, unit or own
            if own and not (name in TIMES and measure(own) == "time" and same_unit(own, unit)):
                raise ModelError(f"the {name} cannot be in {own!r}. Give the times in one unit.")
        return _holding(cell, make(**values), unit)
    except ModelError as error:
        raise cell.error(str(error).removeprefix(f"{cell.place}: ")) from None


def _holding(cell: Cell, lifetime: Lifetime, unit: str) -> Cell:
    is_rate, unit = cell.column.field in ("failure", "repair"), unit or cell.column.unit
    life = Life(1 / lifetime.mean if is_rate else lifetime.mean)
    life.lifetime, life.unit = lifetime, "per " * (is_rate and measure(unit) == "time") + unit
    return replace(cell, value=life)


def _check_order(table: DataTable, cell: Cell, life: object) -> None:
    """Spreadsheets and R give the shape first."""
    assert isinstance(life, Life)
    values = life.lifetime.parameters
    is_typed = isinstance(cell.value, str) and "=" not in cell.value
    if is_typed and values.get("shape", 0) > max(values.get("scale", 0), 20):
        table.warn(
            f"Row {cell.row}, {quoted(cell.value)}, was taken as {life!r}: the scale comes first. "
            "Write scale= and shape= to say which is which."
        )
