"""The one path from a file's cells to fields, for component tables, demand curves and logs.

>>> file = Upload("load.csv", "Town load\\n\\nDEMAND [MW];Note\\n1,5;night".encode("utf-16"))
>>> [cell] = read_table(file, {"level": Field("level", "demand, load")}, ["level"]).cells("level")
>>> cell.quantity(), cell.place
((1.5, 'MW'), "load.csv, row 4, column 'DEMAND [MW]'")
"""

import os
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TypedDict, Unpack

from mssteach import limits
from mssteach.files.storage import Upload, read_file
from mssteach.files.tables import stated_units
from mssteach.files.tables.cells import Column, Match, decimal_mark, is_figure
from mssteach.files.tables.headers import Chosen, Field, Header, find_header, is_named, lacking
from mssteach.files.tables.report import Reading
from mssteach.files.tables.sheets import Row, Sheet, file_sheets, memory_sheet
from mssteach.files.tables.table import DataTable
from mssteach.model.checks import ModelError, check_limit, quoted

_FOOTNOTE = re.compile(r"# |(sources?|notes?): |[*†]|(\S+ ){1,12}(in|per) ", re.I)


class Options(TypedDict, total=False):
    """What the user says about a file, and the `Reading` to fill in."""

    columns: Chosen | None  # A field to its header; a field or a header to None.
    ignored: Collection[str]  # Headers to dismiss, if the table has them.
    units: Mapping[str, str] | None
    sheet: str | None
    encoding: str | None
    decimal: str | None
    reading: Reading


def read_table(
    source: object, fields: Mapping[str, Field], layouts: Sequence[str], **options: Unpack[Options]
) -> DataTable:
    """Read a path, an `Upload`, a data frame, a dictionary of columns or a list of dictionaries.

    `layouts` are what a header row must have, like 'name failure|mttf', the most telling first.
    """
    if (decimal := options.get("decimal")) not in (None, ".", ","):
        raise ModelError(f"The decimal mark is {quoted(decimal)}. Give '.' or ','.")
    given = _checked_columns(options.get("columns"), fields)
    chosen = {field: header for field, header in given.items() if field in fields}
    header = _best_header(source, fields, layouts, chosen, options)
    reading = options.get("reading") or Reading()
    reading.file, reading.columns = header.sheet.name, header.columns
    table, notes = DataTable(reading, header.row[0], [], fields, chosen), list(header.above)
    if header.layout < len(layouts):
        table.lines, footnotes = _body(header, table)
        _name_columns(table)
        _dismiss(
            table, [key for key, name in given.items() if not name], options.get("ignored", ())
        )
        stated_units.take_unit_rows(table, notes)
        if not table.lines:
            raise ModelError(
                f"{reading.file} has nothing below its header in row {header.row[0]}. Add the data."
            )
        _settle(table)
    if header.layout == len(layouts) or all(lacking(n, reading.columns, chosen) for n in layouts):
        raise _no_header(header, layouts, chosen)
    stated_units.take_formats(table)
    stated_units.check_headers(table)
    stated_units.take_given(table, options.get("units"))
    stated_units.take_notes(table, notes + footnotes)
    stated_units.check_unit_columns(table)
    _find_decimal_mark(table, decimal, header.sheet.separator)
    return table


def _find_decimal_mark(table: DataTable, given: str | None, separator: str | None) -> None:
    """Optional columns have a say only in what the others leave open."""

    def mark(columns: Iterable[Column]) -> str | None:
        figures = (cell.value for column in columns for cell in table.cells(column))
        return given or decimal_mark(figures, separator)

    numeric = table.having(*(name for name, f in table.fields.items() if f.holds != "name"))
    optional = [column for column in numeric if table.fields[column.field].is_optional]
    main = mark(column for column in numeric if column not in optional)
    overall = mark(numeric) if optional and main in (None, "?") else main
    for column in table.reading.columns:
        column.decimal = overall if column in optional else main or overall


def _checked_columns(columns: object, fields: Mapping[str, Field]) -> Chosen:
    if columns is None:
        return {}
    if not isinstance(columns, Mapping) or not all(
        isinstance(key, str) and (header is None or (key in fields and isinstance(header, str)))
        for key, header in columns.items()
    ):
        raise ModelError(
            f"columns is {quoted(columns)}. Give a dictionary from any of {', '.join(fields)} "
            f"to its header in the file, like {{{next(iter(fields))!r}: 'My header'}}."
        )
    return columns


def _best_header(
    source: object,
    fields: Mapping[str, Field],
    layouts: Sequence[str],
    chosen: Chosen,
    options: Options,
) -> Header:
    """Among a workbook's sheets, or among the ways to split a text file."""
    if isinstance(source, str | os.PathLike | Upload):
        file = read_file(source)
        sheets: Iterable[Sheet] = file_sheets(file, options.get("sheet"), options.get("encoding"))
    else:
        sheets = [memory_sheet(source)]
    headers, faults = [], []
    for sheet in sheets:
        try:
            headers.append(find_header(sheet, fields, layouts, chosen))
        except ModelError as fault:  # Perhaps only with this separator.
            faults.append(fault)
    if faults and all(header.layout == len(layouts) for header in headers):
        raise faults[0]
    best = max(headers, key=lambda header: (header.merit, _split_well(header)))
    equals = [header.sheet.name for header in headers if header.layout == best.layout]
    if len(equals) > 1 and best.sheet.separator is None and best.layout < len(layouts):
        raise ModelError(
            f"Both {equals[0]} and {equals[1]} hold such a table. Choose one with sheet='...'."
        )
    return best


def _split_well(header: Header) -> int:
    """A lone column may hold decimal commas, so a separator must split the header to count."""
    return len(header.row[1]) if len(header.row[1]) > 1 else int(header.sheet.separator == "\t")


def _no_header(header: Header, layouts: Sequence[str], chosen: Chosen) -> ModelError:
    if not header.columns:
        return ModelError(f"{header.sheet.name} is empty. Save or export it again.")
    missing = min((lacking(layout, header.columns, chosen) for layout in layouts[::-1]), key=len)
    seen = ", ".join(quoted(column.header) for column in header.columns[:12])
    wanted = " or ".join(repr(chosen.get(field) or field) for field in missing)
    others = next((need for need in layouts[-1].split() if need.startswith(f"{missing[0]}|")), "")
    return ModelError(
        f"{header.sheet.name}, row {header.row[0]}: there is no column for {wanted} among {seen}. "
        f"Add or rename it, or say which it is with columns={{{missing[0]!r}: 'its header'}}."
        + (f" Any of these fields will do: {others.replace('|', ', ')}." if others else "")
    )


def _body(header: Header, table: DataTable) -> tuple[list[Row], list[Row]]:
    """The rows of data, and the footnotes."""
    titles, width = header.row[1], header.columns[-1].index + 1
    lines, footnotes = [], []
    headings = [c.index for c in header.columns if c.field and table.fields[c.field].is_heading]
    for number, values in header.sheet.rows:
        is_note = len(titles) > 1 and _FOOTNOTE.match(str(values[0])[:200])
        if is_note and not any(map(is_figure, values)):
            footnotes.append((number, values))
            continue
        filled = [value for value in values if value is not None]
        is_lone = len(filled) == 1 and values.index(filled[0]) not in headings
        if len(header.columns) > 2 and is_lone and not is_figure(filled[0]):
            table.warn(f"Row {number}, {quoted(filled[0])}, has no data, and was left out.")
            footnotes.append((number, values))
            continue
        too_long = len(values) > len(titles) and any(v is not None for v in values[width:])
        if too_long and header.sheet.separator:
            raise ModelError(
                f"{header.sheet.name}, row {number}: there are {len(values)} cells under "
                f"{len(titles)} headers. Put quotation marks round any cell with "
                f"{header.sheet.separator!r}."
            )
        lines.append((number, values))
    return lines, footnotes


def _name_columns(table: DataTable) -> None:
    """Add the columns without a header. They, and any that repeat one, go by their place."""
    columns = table.reading.columns
    filled = {i for _, values in table.lines for i, value in enumerate(values) if value is not None}
    check_limit(len(filled), limits.COLUMNS, "The table has {} columns", "Delete unused ones.")
    for index in filled - {column.index for column in columns}:
        columns.append(column := Column(table.reading.file, f"column {index + 1}", index))
        for field, name in table.chosen.items():
            if name and is_named(column, name):
                table.take(field, column, Match.CHOSEN)
    columns.sort(key=lambda column: column.index)
    seen = Counter[str]()
    for column in columns:
        seen[column.header] += 1
        if seen[column.header] > 1:
            column.header += f" in column {column.index + 1}"


def _dismiss(table: DataTable, keys: Sequence[str], ignored: Collection[str]) -> None:
    for key in [*keys, *ignored]:
        meant = [c for c in table.reading.columns if c.hint == key or is_named(c, key)]
        if not meant and key not in table.fields and key not in ignored:
            raise ModelError(
                f"{table.reading.file}: columns names {quoted(key)}, which is no header here, "
                f"nor any of {', '.join(table.fields)}. Check the spelling."
            )
        for column in meant:
            if column.match != Match.CHOSEN:
                column.field, column.remark = "", "ignored as asked"


def _settle(table: DataTable) -> None:
    """Leave each field one column: the surest of those that hold the right kind of thing."""
    for name, field in table.fields.items():
        rivals = [column for column in table.reading.columns if column.field == name]
        table.release(name)
        if field.holds not in ("name", "word"):
            rivals = [c for c in rivals if c.match <= Match.KNOWN or table.has_figures(c)]
        rivals.sort(key=lambda column: (column.match, column.rank))
        if len(rivals) > 1 and rivals[0].match == rivals[1].match <= Match.KNOWN:
            is_ranked = field.holds == "name" or field.is_ranked or rivals[0].match == Match.CHOSEN
            if rivals[0].rank == rivals[1].rank or not is_ranked:
                raise table.either(name, *rivals[:2])
        if rivals:
            table.take(name, rivals[0])
