"""A file as rows of raw values: delimited text, or the sheets of a workbook."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from mssteach import limits
from mssteach.files.lifetime_text import CALL, OPENING
from mssteach.files.storage import Upload, decode, plain
from mssteach.files.tables.cells import Formatted, is_figure
from mssteach.files.tables.units import is_unit
from mssteach.model.checks import ModelError, TooLargeError, check_limit, is_list, quoted

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

Row = tuple[int, list[object]]  # Its number, as a spreadsheet shows it, and its values.

_SMALLER = "Keep only the rows and columns that you need, and save them as CSV."


@dataclass(frozen=True)
class Sheet:
    """One way to read a file. `rows` leaves out empty ones, and can be gone through once."""

    name: str
    rows: Iterator[Row]
    separator: str | None = None


def file_sheets(file: Upload, sheet: str | None, encoding: str | None) -> Iterator[Sheet]:
    """Each sheet of a workbook, or a text file split at each likely separator in turn."""
    if file.content.startswith(b"PK\x03\x04"):
        if b"vnd.oasis.opendocument" in file.content[:200] or file.name.lower().endswith(".ods"):
            raise ModelError(
                f"{file.name} is an OpenDocument (ods) file, which cannot be read. In your "
                "spreadsheet program, choose File, Save As, and then xlsx or CSV."
            )
        yield from _workbook_sheets(file, sheet)
        return
    if file.content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise ModelError(
            f"{file.name} is an old xls workbook, a protected one or a document. "
            "Save the table as xlsx without a password, or as CSV."
        )
    if sheet is not None:
        raise ModelError(f"{file.name} is not a workbook, so leave out sheet={quoted(sheet)}.")
    text = decode(file, encoding)
    stated = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    if stated and stated[1] in "\t;,|":
        text, separators = "\n" + text[stated.end() :], [stated[1]]
    else:
        separators = [mark for mark in "\t;,|" if mark in text[:20_000]]
    for separator in dict.fromkeys([*separators, "\t"]):
        yield Sheet(file.name, _kept(_text_rows(file.name, text, separator)), separator)


def memory_sheet(table: Any) -> Sheet:
    """A data frame, a dictionary of columns, or a list of dictionaries."""
    if hasattr(table, "columns") and hasattr(table, "itertuples"):
        header, rows = list(table.columns), table.itertuples(index=False)
    elif isinstance(table, Mapping) and all(is_list(column) for column in table.values()):
        header, rows = list(table), itertools.zip_longest(*table.values())
    elif isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        header = list(dict.fromkeys(key for row in table for key in row))
        rows = ([row.get(key) for key in header] for row in table)
    else:
        raise ModelError(
            f"{quoted(table)} is not a table. Give a file name, a data frame, "
            "or a dictionary of columns."
        )
    lines = itertools.chain([header], rows)
    values = ([None if _is_missing(value) else _native(value) for value in line] for line in lines)
    return Sheet("The table", _kept(enumerate(values)), ",")


def _native(value: object) -> object:
    """NumPy's dates and durations as Python's. In nanoseconds, `item` would give an integer."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return value.astype(f"{value.dtype.kind}8[us]").item()
    return value


def _is_missing(value: object) -> bool:
    return not isinstance(value, str | int) and str(value) in ("nan", "NaT", "<NA>")


def _kept(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows that hold something, with their text tidied, up to the limits."""
    count = cells = 0
    for number, values in rows:
        cells += len(values) or 1
        check_limit(cells, limits.CELLS, "The table has {} cells or more", _SMALLER)
        values = [(plain(value) or None) if isinstance(value, str) else value for value in values]
        if any(value is not None for value in values):
            check_limit(count, limits.ROWS, "The table has {} rows or more", _SMALLER)
            count += 1
            yield number, values


def _text_rows(name: str, text: str, separator: str) -> Iterator[Row]:
    check_limit(text.count(separator), limits.CELLS, "The table has {} cells or more", _SMALLER)
    # The line after the last shows whether a quotation mark was left open.
    lines = itertools.chain(io.StringIO(text), ["\uffff"])
    number, has_brackets = 0, "(" in text
    try:
        for values in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if values == ["\uffff"]:
                return
            if values and values[-1].endswith("\uffff"):
                break
            number += 1
            yield number, _rejoined(values, separator) if has_brackets else [*values]
    except csv.Error:
        pass
    raise ModelError(
        f"{name}, row {number + 1}: a cell never ends. Look for an unmatched quotation mark."
    )


def _rejoined(values: list[str], separator: str) -> list[object]:
    """The cells, with a lifetime that lacks quotation marks, like Weibull(1000, 2), as one."""
    cells, at = list[object](), 0
    while at < len(values):
        texts = [values[at]]
        if separator in ",;" and OPENING.match(values[at]) and ")" not in values[at]:
            rest = values[at : at + 8]
            whole = rest[: 1 + next((n for n, text in enumerate(rest) if ")" in text), 0)]
            is_call = CALL.match(joined := ",".join(whole).strip()) and is_figure(joined)
            texts = whole if is_call else texts
        cells.append(f"{separator} ".join(texts))
        at += len(texts)
    return cells


def _workbook_sheets(file: Upload, wanted: str | None) -> Iterator[Sheet]:
    import openpyxl

    def opened(data_only: bool) -> "Workbook":
        return openpyxl.load_workbook(
            io.BytesIO(file.content), read_only=True, data_only=data_only, keep_links=False
        )

    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions.
            has_formulas, is_stale = _inspect_workbook(file)
            book = opened(data_only=True)
            formulas = opened(data_only=False) if has_formulas else None
    except (TooLargeError, MemoryError):
        raise
    except Exception as error:  # A damaged archive fails in many ways.
        raise _damaged(file.name) from error
    pages = [page for page in book.worksheets if page.sheet_state == "visible"]
    if wanted is not None:
        pages = [page for page in book.worksheets if page.title.lower() == str(wanted).lower()]
    if not pages:
        titles = ", ".join(repr(page.title) for page in book.worksheets[:20])
        raise ModelError(f"{file.name} has no sheet {quoted(wanted)}. Choose one of {titles}.")
    for page in pages:
        name = f"{file.name}, sheet {page.title!r}"
        rows = _page_rows(name, page, formulas[page.title] if formulas else None, is_stale)
        yield Sheet(name, _kept(rows))


def _inspect_workbook(file: Upload) -> tuple[bool, bool]:
    """Refuse a small file that unpacks hugely. Has it formulas, and asks it to recalculate them?"""
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        check_limit(size, limits.UNPACKED_BYTES, "The workbook unpacks to {} bytes", _SMALLER)
        cell_tags = format_tags = 0
        has_formulas = is_stale = False
        for part in archive.infolist():
            with archive.open(part) as stream:
                content = stream.read(part.file_size)
            if not content.lstrip(b"\xef\xbb\xbf \r\n").startswith(b"<"):
                continue  # A picture.
            if re.search(r"worksheets/[^/]+$|sharedStrings|calcChain|pivot", part.filename):
                cell_tags += content.count(b"<") - content.count(b"</")
                has_formulas |= bool(re.search(rb"<(\w{1,9}:)?f[ >]", content))
            else:
                is_stale |= bool(re.search(rb"fullCalcOnLoad=.(1|true)", content))
                format_tags += content.count(b"<") - content.count(b"</")
    check_limit(cell_tags, limits.WORKBOOK_TAGS, "The workbook holds {} entries", _SMALLER)
    check_limit(format_tags, limits.FORMAT_TAGS, "The workbook holds {} formats", _SMALLER)
    return has_formulas, is_stale


def _page_rows(
    name: str, page: "ReadOnlyWorksheet", formulas: "ReadOnlyWorksheet | None", is_stale: bool
) -> Iterator[Row]:
    def rows(of: "ReadOnlyWorksheet") -> Iterator[tuple["ReadOnlyCell", ...]]:
        of.reset_dimensions()  # Many programs state a wrong size.
        return iter(of.iter_rows())

    try:
        written = rows(formulas) if formulas else itertools.repeat(())
        for number, (cells, sources) in enumerate(zip(rows(page), written, strict=False), 1):
            values = [_shown(cell) for cell in cells]
            for index, source in enumerate(sources):
                # A program that cannot calculate stores nothing, or else 0.
                is_blank = values[index] is None or (is_stale and cells[index].value == 0)
                if source.data_type == "f" and is_blank and cells[index].data_type == "n":
                    values[index] = str(source.value)
            yield number, values
    except MemoryError:
        raise
    except Exception as error:
        raise _damaged(name) from error


def _shown(cell: "ReadOnlyCell") -> object:
    """A cell's value, with the unit that its format shows. Both 0.02 and 2 may show as 2%."""
    form = cell.number_format if type(cell.value) in (int, float) else None
    if not form or form == "General":
        return cell.value
    if re.search(r'[0#] ?%(?!")', form):
        return f"{Decimal(repr(cell.value)).scaleb(2):E}%"
    literals = re.findall(r'"([^"]*)"|\\(.)', form.split(";")[0])
    if not is_unit(unit := "".join(map("".join, literals)).strip()):
        return cell.value
    number = Formatted(cell.value)
    number.unit = unit
    return number


def _damaged(name: str) -> ModelError:
    return ModelError(f"{name} is damaged, or not an xlsx workbook. Save it again as xlsx or CSV.")
