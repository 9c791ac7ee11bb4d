"""A table under its headers. Every column ends up used, known to be harmless, or reported."""

import dataclasses
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence

from mssteach.files.tables.cells import Cell, Column, Match, is_figure
from mssteach.files.tables.headers import Chosen, Field, header_key
from mssteach.files.tables.report import Reading
from mssteach.files.tables.sheets import Row
from mssteach.files.tables.units import measure
from mssteach.model.checks import ModelError, quoted

_REPEATS = 8
_COUNTER = "|no|nr|number|i|id|index|row|item|sno|slno|srno|unnamed0|column1"
_PERIOD = "period|step|interval|hour(ending)?|day|week|month"


@dataclasses.dataclass
class DataTable:
    """`table[field]` is the column that is taken for a field. `chosen` is the user's `columns`."""

    reading: Reading
    top: int  # The number of the row of headers.
    lines: list[Row]
    fields: Mapping[str, Field]
    chosen: Chosen
    _cells: dict[Column, list[Cell]] = dataclasses.field(default_factory=dict)
    _told: Counter[str] = dataclasses.field(default_factory=Counter)

    def __contains__(self, field: str) -> bool:
        return any(column.field == field for column in self.reading.columns)

    def __getitem__(self, field: str) -> Column:
        return next(column for column in self.reading.columns if column.field == field)

    def cells(self, of: str | Column) -> list[Cell]:
        """The cells of a field or of a column, from the top down."""
        column = self[of] if isinstance(of, str) else of
        at, cells = column.index, self._cells.get(column, [])
        if len(cells) != len(self.lines):  # Rows are only ever taken away.
            cells = [
                Cell(line[at] if at < len(line) else None, n, column) for n, line in self.lines
            ]
            self._cells |= {column: cells} if column.field else {}
        return cells

    def put(self, cell: Cell) -> None:
        """Let this cell stand in the place of the one that was read."""
        at = bisect_left(self.lines, cell.row, key=lambda line: line[0])
        self.lines[at][1][cell.column.index] = cell.value
        self.cells(cell.column)[at] = cell

    def rows(self) -> list[dict[str, Cell]]:
        used = [column.field for column in self.reading.columns if column.field]
        return [dict(zip(used, r, strict=True)) for r in zip(*map(self.cells, used), strict=True)]

    def having(self, *fields: str) -> list[Column]:
        """The columns of those among the fields that have one."""
        return [self[field] for field in fields if field in self]

    def is_sure(self, field: str) -> bool:
        """Whether the field has a column that the user chose, or whose header is a known one."""
        return field in self and self[field].match <= Match.KNOWN

    def has_figures(self, column: Column) -> bool:
        """Whether a fair share of what a column holds is numbers or dates."""
        values = {cell.text: cell.value for cell in self.cells(column) if cell.is_given}
        figures = [
            text for text, value in values.items() if is_figure(value) or re.match(r"\d+ ", text)
        ]
        return 3 * len(figures) >= len(values) > 0

    def spare(self) -> list[Column]:
        """The columns that are not accounted for yet."""
        return [column for column in self.reading.columns if not (column.field or column.remark)]

    def take(self, field: str, column: Column, match: Match | None = None) -> None:
        column.field, column.match = field, column.match if match is None else match

    def release(self, *fields: str, because: str = "") -> None:
        """Leave these fields' columns unused. Without a reason, they will be reported."""
        for column in self.reading.columns:
            if column.field in fields:
                column.field, column.remark = "", because

    def guess(self, field: str, columns: Sequence[Column]) -> None:
        """Take the one column that fits a field by its content, if the field has none."""
        if columns and field not in self and field not in self.chosen:
            if len(columns) > 1:
                raise self.either(field, *columns[:2])
            self.take(field, columns[0], Match.GUESSED)

    def either(self, field: str, first: Column, second: Column) -> ModelError:
        return ModelError(
            f"{self.reading.file}: both {quoted(first.header)} and {quoted(second.header)} could "
            f"be the {field}. Choose with {call(field, first)} or {call(field, second)}."
        )

    def ask(self, fields: Sequence[str], pattern: str) -> None:
        """Refuse to pass over a column that is too likely to be one of these missing fields."""
        if any(field in self or field in self.chosen for field in fields):
            return
        for column in self.spare():
            if _suggests(column, pattern) and self.has_figures(column) and not self._counts(column):
                field = fields[0] if "rate" in column.header.lower() else fields[:2][-1]
                raise column.error(
                    f"is this the {field}? If so, give {call(field, column)}; if not, give "
                    f"{call(_short_name(column), None)}."
                )

    def warn(self, doubt: str) -> None:
        """Report a doubt. Of many that differ only in a row or a name, the first few will do."""
        kind = re.sub(r"\d+|'[^']*'", "", doubt)
        if doubt not in self.reading.doubts and self._told[kind] < _REPEATS:
            self._told[kind] += 1
            more = " There may be more like it." * (self._told[kind] == _REPEATS)
            self.reading.doubts.append(doubt + more)

    def finish(self) -> None:
        """Report the guesses, and the numbers and dates that nothing has used."""
        spare = [column for column in self.spare() if self.has_figures(column)]
        for column in self.reading.columns:
            field = self.fields.get(column.field)
            if field and field.holds != "name" and not field.is_optional:
                for other in spare:
                    if other.hint == column.field and other.match == column.match > Match.KNOWN:
                        raise self.either(column.field, column, other)
            if column.field not in ("", "name") and column.match == Match.GUESSED:
                self.warn(
                    f"{column.header!r} was taken for the {column.field}. Confirm that with "
                    f"{call(column.field, column)}, or ignore it with {call(column.header, None)}."
                )
        for column in filter(self._counts, spare):
            column.remark = "numbers the rows"
        if unused := [column for column in spare if not column.remark]:
            free = ", ".join(name for name in self.fields if name not in self)
            self.warn(
                f"Not used: {', '.join(repr(column.header) for column in unused)}. If one holds a "
                f"field ({free}), say which, like "
                f"{' or '.join(map(self._way_to_use, unused))}. If "
                f"not, give columns={dict.fromkeys(column.header for column in unused)}."
            )

    def _counts(self, column: Column) -> bool:
        """Whether a column only numbers the rows."""
        texts, key = [cell.text for cell in self.cells(column)], header_key(column.header)
        if len(texts) < 3 and key in ("", "no", "nr", "number"):
            return False  # As likely a count of units.
        runs = ([str(first + i) for i in range(len(texts))] for first in (0, 1))
        return bool(re.fullmatch(f"{_COUNTER}|{_PERIOD}", key)) and texts in runs

    def _way_to_use(self, column: Column) -> str:
        """The argument that takes a column for the likeliest free field, if one stands out."""
        is_small = all(re.fullmatch(r"\d{0,2}", cell.text) for cell in self.cells(column))
        has_counts = any(field.holds == "number" for field in self.fields.values())
        holds = measure(column.unit) or ("number" * is_small if has_counts else "time")
        fitting = (name for name, f in self.fields.items() if f.holds == holds and name not in self)
        field = column.hint or next(fitting, "")
        return call(field, column) if field else f"columns={{field: {column.header!r}}}"


def call(key: str, column: Column | None) -> str:
    """The argument that gives a field this column, or that dismisses a field or a header."""
    return f"columns={ {key: column and _short_name(column)} }"


def _short_name(column: Column) -> str:
    return column.header if len(column.header) <= 120 else f"column {column.index + 1}"


def _suggests(column: Column, pattern: str) -> bool:
    return bool(re.search(pattern, column.header.lower().replace("_", " ")))
