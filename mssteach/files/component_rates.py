"""From the cells of a component table to rates, in one unit of time, or to probabilities."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from mssteach.files.component_columns import TIMED, has_value
from mssteach.files.component_lifetimes import OPTIONAL, TEST_FIELDS, Life, own_lifetime
from mssteach.files.tables.cells import Cell
from mssteach.files.tables.table import DataTable
from mssteach.files.tables.units import HOURS, measure, rate_unit, time_unit
from mssteach.model.checks import ModelError, quoted
from mssteach.model.lifetimes import TIMES, Lifetime

Line = Mapping[str, Cell]
Rate = float | Lifetime

_POOLED = "has several units, so its failures and its time in service were taken as their sums"


class Chain(NamedTuple):
    """The rates of the steps down and up, or else fixed probabilities."""

    failure: Sequence[Rate] = ()
    repair: Sequence[Rate] | None = None
    probabilities: Sequence[float] = ()


def derived(table: DataTable, row: dict[str, Cell]) -> Line:
    """An availability as an outage rate, and totals over a time in service as mean times."""
    for field in ("outage", "availability", "probability"):
        if field in row and (column := row[field].column).unit in ("A", "U", "Q", "p", "q"):
            column.unit = ""  # A symbol.
        if field in row and _is_remark(column.unit):
            table.warn(
                f"In {column.header!r}, {column.unit!r} was taken as a remark, and the numbers as "
                f"shares of 1. If they are per cent, give units={ {field: '%'} }."
            )
            column.unit = ""
    if "availability" in row:
        cell = row["availability"]
        if cell.is_given:
            down = float(1 - Decimal(repr(_share(cell))))
            cell = Cell(down, cell.row, replace(cell.column, unit=""))
        if is_given(row, "outage") and cell.is_given:
            _check_agreement(row["outage"], _share(row["outage"]), down, "the availability")
        row = {"outage": cell} | row
    if "failures" in row:
        count = row["failures"].whole()
        for total, mean in ("service", "mttf"), ("downtime", "mttr"):
            if total in row and mean not in row:
                cell = row[total]
                value, unit = cell.amount() if count else (0.0, "")
                column = replace(cell.column, unit=unit)
                row[mean] = Cell(value / count if count else "-", cell.row, column)
                cell.column.remark = f"÷ failures = {mean.upper()}"
        if not count or (is_given(row, "count") and row["count"].whole() > 1):
            doubt = "has no failures, so its unit never fails" if not count else _POOLED
            table.warn(f"Row {row['failures'].row} {doubt}. If not, give it a failure rate.")
    if _is_zero(row, "mttf") or _is_zero(row, "failure"):
        others = [f for f in ("outage", "mttr") if is_given(row, f)]
        is_all_zero = bool(others) and all(_is_zero(row, field) for field in others)
        if "state" not in row and (is_all_zero or (_is_zero(row, "outage") and "mttf" in row)):
            zeros = [field for field in ("mttf", "mttr") if _is_zero(row, field)]
            if "mttf" in zeros:
                table.warn(
                    f"Row {row['mttf'].row} has 0 under {row['mttf'].column.header!r}, and was "
                    "taken for a unit that never fails. A dash there says so plainly."
                )
            dashes = {field: replace(row[field], value="-") for field in zeros}
            row = {f: c for f, c in row.items() if f != "outage" or not zeros} | dashes
    return row


def _is_remark(unit: str) -> bool:
    return bool(unit) and not measure(unit) and not re.search(r"(?i)[\d‰%]|per|pct|p\.u|ppm", unit)


def _is_zero(row: Line, field: str) -> bool:
    return is_given(row, field) and row[field].amount()[0] == 0


def with_lifetime(row: Line, clock: str) -> Line:
    """The row, with what its distribution, shape and scale say in the place of its MTTF."""
    cell = own_lifetime(dict(row))
    if cell is None:
        blanks = [row[f] for f in ("scale", "distribution") if f in row and not row[f].is_given]
        return {"mttf": blanks[0], **row} if blanks else row
    if is_given(row, "mttf") and row["mttf"].column is not cell.column:
        if isinstance(row["mttf"].value, Life):
            raise cell.error("this row has two lifetimes for one failure. Keep one.")
        stated, implied = (_length(one, clock) for one in (row["mttf"], cell))
        _check_agreement(row["mttf"], stated, implied, "the lifetime's mean")
    return {**row, "mttf": cell}


def schedule(rows: Sequence[Line], clock: str) -> list[float]:
    """The time between a component's tests and that of its first, as far as they are given."""
    times: list[float] = []
    for field in TEST_FIELDS:
        cells = [row[field] for row in rows if is_given(row, field)]
        for cell in cells:
            if field == "first_test" and not times:
                raise cell.error("there is no test interval. Give one, or a dash here.")
            if _length(cell, clock) != _length(cells[0], clock):
                raise cell.error(f"row {cells[0].row} has another time. Give it once.")
        times += [_length(cell, clock) for cell in cells[:1]]
    return times


def many_states(rows: Sequence[Line], clock: str) -> Chain:
    """The rates out of each state: failure leads one state down, and repair one state up."""
    timed = [field for field in TIMED if field in rows[0]]
    if "probability" in rows[0] and not any(is_given(r, f) for r in rows for f in timed):
        return Chain(probabilities=[_share(row["probability"]) for row in rows])
    ends = (rows[0], ("failure", "mttf"), "worst"), (rows[-1], ("repair", "mttr"), "best")
    for row, fields, end in ends:
        for field in fields:
            if is_given(row, field) and row[field].amount()[0]:
                raise row[field].error(
                    f"this is the {end} state, so no {fields[0]} leads out of it. Put a dash "
                    "here: each rate belongs in the row of the state that it leaves."
                )
    if not {"failure", "mttf"}.intersection(timed):
        raise rows[0]["name"].error("there are repair rates but no failure rates. Add them.")
    failure = [_rate(row, "failure", "mttf", clock) or 0.0 for row in rows[1:]]
    is_tested = any(is_given(row, "test_interval") for row in rows)
    repair = [_rate(row, "repair", "mttr", clock, is_tested) for row in rows[:-1]]
    is_repaired = any(rate is not None for rate in repair)
    return Chain(failure, [r or 0.0 for r in repair] if is_repaired else None)


def two_states(row: Line, clock: str) -> Chain:
    if not is_given(row, "outage"):
        is_turned = "outage" in row and row["outage"].column.field == "availability"
        share, perfect = ("availability", 1) if is_turned else ("forced outage rate", 0)
        if not {"failure", "mttf"}.intersection(row):
            raise row["outage"].error(f"there is no {share}. Give one, or {perfect}.")
        if "outage" in row and not {"repair", "mttr"}.intersection(row):
            raise row["outage"].error(f"there is no {share}, nor a repair column.")
        failure = _rate(row, "failure", "mttf", clock) or 0.0
        needs_none = not failure or is_given(row, "test_interval")
        repair = _rate(row, "repair", "mttr", clock, may_be_empty=needs_none)
        return Chain([failure], None if repair is None else [repair])
    down = _share(row["outage"])
    failing = _rate(row, "failure", "mttf", clock, may_be_empty=True)
    repair = _rate(row, "repair", "mttr", clock, may_be_empty=True)
    if failing is not None and repair is not None:
        implied = _pace(failing) / (_pace(failing) + _pace(repair)) if failing else 0.0
        _check_agreement(row["outage"], down, implied, "the failure and repair columns")
        return Chain([failing], [repair])
    if failing and down > 0:
        return Chain([failing], [_pace(failing) * (1 - down) / down])
    if repair and down < 1:
        return Chain([_pace(repair) * down / (1 - down)], [repair])
    return Chain(probabilities=[down, 1 - down])


def _pace(rate: Rate) -> float:
    """The long-run share of time in a state depends only on the mean stays."""
    return 1 / rate.mean if isinstance(rate, Lifetime) else rate


def is_given(row: Line, field: str) -> bool:
    return field in row and has_value(row[field])


def _share(cell: Cell) -> float:
    value, unit = cell.amount()
    is_percent = unit.lower() in ("%", "percent", "per cent")
    if value > (100 if is_percent else 1) or not (is_percent or unit.lower() in ("", "pu", "p.u.")):
        raise cell.error(
            f"{quoted(cell.value)}{f' in {unit!r}' if unit else ''} is not a probability. "
            "Give from 0 to 1, or put (%) in the header."
        )
    return float(Decimal(repr(value)) / 100) if is_percent else value


def model_clock(lines: Sequence[Line]) -> str:
    """The model's unit of time: the first that the table states, failures before repairs."""
    stated = {field for row in lines for field in row if is_given(row, field)}
    own = () if stated & {"failure", "mttf"} else ("distribution", "scale")
    for field in (*TIMED, *own) if "outage" in stated else (*own, *TIMED):
        for row in lines:
            with suppress(*[ModelError] * (field in OPTIONAL)):
                if is_given(row, field) and (unit := _period(row[field], field)[1]):
                    return unit
    return ""


def _period(cell: Cell, field: str) -> tuple[int, str]:
    """How many of which unit of time a cell's rate or mean time is measured in."""
    unit = cell.amount()[1]
    if not unit:
        return 1, ""
    is_rate = field in ("failure", "repair")
    period = rate_unit(unit if is_rate else f"per {unit}")
    if period is None:
        example = "(per year), or rename it MTTF or MTTR if it is a time" if is_rate else "(h)"
        raise cell.error(
            f"{quoted(unit)} is not a unit of {'rate' if is_rate else 'time'}. "
            f"End the header with one like {example}. Or give it in "
            f"units={{{cell.column.field!r}: ...}}."
        )
    return period[0], time_unit(period[1]) or period[1]


def _scale(cell: Cell, field: str, clock: str) -> Fraction:
    """How many of the cell's unit of time make one of the model's."""
    unit = _period(cell, field)[1]
    if unit != clock and not (unit in HOURS and clock in HOURS):
        raise cell.error(
            f"this is in {unit + 's' if unit else 'no stated unit'}, but other rates or times are "
            f"in {clock}s. End each header with its unit, like (h) or (per year). Or give it in "
            f"units={{{cell.column.field!r}: ...}}."
        )
    return Fraction(1) if unit == clock else HOURS[clock] / HOURS[unit]


def _stretch(cell: Cell, field: str, clock: str) -> Fraction:
    """What a length of time in the cell's unit is multiplied by, to be in the model's."""
    return _period(cell, field)[0] / _scale(cell, field, clock)


def _length(cell: Cell, clock: str) -> float:
    return _times(cell.amount()[0], _stretch(cell, cell.column.field, clock))


def _times(value: float, factor: Fraction) -> float:
    """Rounded once, so that 0.1 days are 2.4 hours."""
    return float(Decimal(repr(value)) * factor.numerator / factor.denominator)


def _lifetime(cell: Cell, life: Life, field: str, clock: str) -> Lifetime:
    """In the model's unit of time. Only its times change, and never its shape."""
    if field in ("failure", "repair") and _period(cell, field)[0] != 1:
        raise cell.error(
            f"a lifetime is a time, and cannot be in {quoted(cell.amount()[1])}. Put its own unit "
            "after it, like Weibull(1000, 2) h."
        )
    factor, values = _stretch(cell, field, clock), life.lifetime.parameters
    try:
        times = {name: _times(values[name], factor) for name in TIMES if name in values}
        return life.lifetime if factor == 1 else life.lifetime.with_parameters(**times)
    except ModelError as error:
        raise cell.error(str(error)) from None


def _rate(row: Line, rate: str, mean: str, clock: str, may_be_empty: bool = False) -> Rate | None:
    """A rate in the model's unit of time, from its own column or a mean time. None for a dash."""
    values, lifetimes = [], list[Rate]()
    for field in (rate, mean):
        if not is_given(row, field):
            continue
        cell = row[field]
        value, count = cell.amount()[0], _period(cell, field)[0]
        scale = float(_scale(cell, field, clock))
        if isinstance(cell.value, Life):
            lifetimes.append(_lifetime(cell, cell.value, field, clock))
            if lifetimes[0] != lifetimes[-1]:
                raise cell.error(f"this row has two lifetimes for one {rate}. Keep one.")
        if field == mean and value == 0:
            raise cell.error("a mean time cannot be 0. Give a time, or a dash for never.")
        values.append(value * scale / count if field == rate else scale / (value * count))
    cells = [row[field] for field in (rate, mean) if field in row]
    if cells and not may_be_empty and all(cell.is_empty for cell in cells):
        raise cells[0].error(f"the cell is empty. Give a number, or a dash for no {rate}.")
    if len(values) == 2:
        _check_agreement(row[rate], values[0], values[1], f"the {mean.upper()}")
    return next(iter(lifetimes + values), None)


def _check_agreement(cell: Cell, stated: float, implied: float, source: str) -> None:
    """Two columns that say the same thing may differ by their rounding, and no more."""
    digits = Decimal(f"{cell.amount()[0]:.12g}").normalize().as_tuple().digits
    rounding = 0.5 / max(int("".join(map(str, digits))), 1)
    if not math.isclose(stated, implied, rel_tol=0.02 + rounding):
        raise cell.error(
            f"{quoted(cell.value)} disagrees with {source}: {stated:.4g} against {implied:.4g}. "
            "Check the units, and correct or delete one of them."
        )


def note_conversions(table: DataTable, lines: Sequence[Line], clock: str) -> None:
    """Say beside each column of rates or times how its values become the model's rates."""
    for column in table.having(*TIMED, "distribution", "scale", *TEST_FIELDS):
        field, said = column.field, [column.remark]
        cells = [row[field] for row in lines if is_given(row, field)]
        try:
            if len({_period(cell, field) for cell in cells}) != 1:
                continue
            stretch = _stretch(cells[0], field, clock)
        except ModelError:  # An optional column, whose rows have had their warnings.
            continue
        is_mean = field == "mttf" and "shape" in table
        said += ["the mean of the lifetime"] * is_mean
        are_rates = [field in TIMED and not (is_mean or isinstance(c.value, Life)) for c in cells]
        if any(are_rates):
            factor = float(1 / stretch)
            how = f"{factor:.6g} ÷ value" if field.startswith("mtt") else f"value × {factor:.6g}"
            said.append(f"rate per {clock or 'unit of time'} = {how.removesuffix(' × 1')}")
        if stretch != 1 and not all(are_rates):
            said.append(f"{clock}s = time × {float(stretch):.6g}")
        column.remark = "; ".join(filter(None, said))
        column.unit = column.unit or cells[0].amount()[1]
