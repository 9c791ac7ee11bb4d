"""The one table reader, for component tables, demand curves and logs.

It finds the header below any title rows, and returns the wanted columns as cells.

>>> file = Upload("load.csv", "Town load\\n\\nDEMAND [MW];Note\\n1,5;night".encode("utf-16"))
>>> table = read_table(file, {"level": ["demand", "load"]}, [["level"]])
>>> table.rows[0]["level"].quantity(), table.rows[0]["level"].place
((1.5, 'MW'), "load.csv, row 4, column 'DEMAND [MW]'")
"""

import itertools
import os
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mssteach import limits
from mssteach.files.storage import Upload, plain, read_file
from mssteach.files.tables.cells import Cell, Column, decimal_mark
from mssteach.files.tables.sheets import Row, Sheet, file_sheets, memory_sheet
from mssteach.files.tables.units import is_unit, rate_unit, same_unit
from mssteach.model.checks import ModelError, check_limit, quoted

Aliases = Mapping[str, Sequence[str]]
_NOTE = r"[(\[].*[^\d.,].*[)\]]|\$.+\$|[λμµ].*|[gp]_.*|[-–]+"  # A unit, or a symbol as in a paper.
_SCALE = (
    r"(in )?([x×*]? ?1(0|e).{0,6}|'?000s?|%|‰|thousands?|millions?)"  # As in 'λ (×10⁻³) (1/h)'.
)
_FOOTNOTE = r"# |(source|notes?): "
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class DataTable:
    """The columns that were found, by field; one dictionary of cells a row; the other columns."""

    name: str
    columns: dict[str, Column]
    rows: list[dict[str, Cell]]
    ignored: dict[str, list[Any]]

    def suspects(self, pattern: str) -> list[str]:
        """The ignored headers that match, if they have numbers that do not just count the rows."""
        found = []
        for header, values in self.ignored.items():
            texts = list(map(str, values))
            counts_rows = len(texts) > 2 and texts == [str(i + 1) for i in range(len(texts))]
            if counts_rows and header_key(header) in ("", "no", "nr", "number"):
                continue
            matches = re.search(pattern, header.lower().replace("_", " "))
            if matches and any(re.search(r"\d", text) for text in texts):
                found.append(header)
        return found

    def query(self, header: str, field: str) -> ModelError:
        """An error to raise for a column that is too likely to matter to be passed over."""
        return ModelError(
            f"{self.name}, column {quoted(header)}: is this the {field}? If so, rename it or give "
            f"columns={{{field!r}: {quoted(header)}}}; if not, delete it or give "
            f"columns={{{field!r}: None}}."
        )


@dataclass(frozen=True)
class _Header:
    sheet: Sheet
    row: Row
    found: dict[str, list[tuple[int, int, str]]]  # The alias's rank, the column and its unit.
    missing: list[str]


def read_table(
    source: Any,
    fields: Aliases,
    layouts: Sequence[Sequence[str]],
    *,
    labels: Collection[str] = (),
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> DataTable:
    """Read a path, an `Upload`, a data frame, a dictionary of columns or a list of dictionaries.

    `fields` gives the headers that each field may have, the likeliest first. The header row is
    the first with every field of one of the `layouts`. `labels` are the fields that hold names.
    The other arguments are the user's: `columns` maps a field to its header, or to None.
    """
    if decimal not in (None, ".", ","):
        raise ModelError(f"The decimal mark is {quoted(decimal)}. Give '.' or ','.")
    chosen = _checked_columns(columns, fields)
    if isinstance(source, str | os.PathLike | Upload):
        sheets: Iterable[Sheet] = file_sheets(read_file(source), sheet, encoding)
    else:
        sheets = [memory_sheet(source)]
    headers, faults = [], []
    for candidate in sheets:
        try:
            headers.append(_find_header(candidate, fields, layouts, chosen))
        except ModelError as fault:  # Perhaps only with this separator.
            faults.append(fault)
    complete = [header for header in headers if not header.missing]
    if not complete:
        raise faults[0] if faults else _no_header(headers, chosen)
    if len(complete) > 1 and complete[0].sheet.separator is None:
        raise ModelError(
            f"Both {complete[0].sheet.name} and {complete[1].sheet.name} hold such a table. "
            "Choose one with sheet='...'."
        )
    # A lone column may hold decimal commas, so a separator must split the header to count.
    best = max(complete, key=lambda header: (len(header.found), _split_well(header)))
    return _body(best, labels, decimal)


def header_key(text: str) -> str:
    """A header without its case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def _split_well(header: _Header) -> int:
    return len(header.row[1]) if len(header.row[1]) > 1 else int(header.sheet.separator == "\t")


def _checked_columns(columns: Any, fields: Aliases) -> Mapping[str, str | None]:
    if columns is None:
        return {}
    if not isinstance(columns, Mapping) or not all(
        field in fields and isinstance(header, str | None) for field, header in columns.items()
    ):
        raise ModelError(
            f"columns is {quoted(columns)}. Give a dictionary from any of {', '.join(fields)} "
            f"to its header in the file, like {{{next(iter(fields))!r}: 'My header'}}."
        )
    return columns


def _readings(header: str) -> list[tuple[str, str]]:
    """The ways to see a header as a name and a unit: 'MTTF (h)', 'mttf_h', 'MTTF in hours'."""
    header = re.sub("[（）［］]", lambda wide: unicodedata.normalize("NFKC", wide[0]), header)
    inside = [text.strip() for text in _BRACKETS.findall(header)]
    bare = _BRACKETS.sub(" ", header).strip()
    units = [text for text in inside if is_unit(text)] or inside[-1:]
    stated = units[0].removeprefix("in ") if units else ""
    # `header_key` drops signs, and so would lose the % of 'FOR %'.
    readings = [(bare, stated or "".join(re.findall("[%‰]", bare)))]
    for gap in re.finditer(r" in |, ?| ?/ ?|[ _]|(?<=[a-z])(?=[A-Z])", bare):
        name, unit = bare[: gap.start()], bare[gap.end() :].strip()
        if "/" in gap[0] and re.search("rate|failures|repairs|lambda|mu|[λμµ]", name.lower()):
            unit = f"/{unit}"  # 'Failures/year' is per year, though 'MTTF/h' is in hours.
        if is_unit(unit) or (gap[0] in (" in ", " / ") and not inside):
            readings.append((name, unit))
    if is_unit(bare) and not inside:
        readings[0] = (bare, bare)  # A column headed 'MW' or 'Hours'.
    # A symbol may follow the name, as in 'Failure rate λ'.
    readings += [(re.sub(r"(?<=\w)[ ,]+[λμµgw]$", "", name), unit) for name, unit in readings]
    scales = [text for text in inside if re.fullmatch(_SCALE, text, re.I)]
    return [
        (header_key(name), " ".join(dict.fromkeys([*scales, unit])).strip())
        for name, unit in readings
    ]


def _find_header(
    sheet: Sheet,
    fields: Aliases,
    layouts: Sequence[Sequence[str]],
    chosen: Mapping[str, str | None],
) -> _Header:
    """The first row with all of a layout's fields, or else the row that comes closest."""
    known = {
        header_key(alias): (field, rank)
        for field, aliases in fields.items()
        for rank, alias in enumerate(aliases)
        if field not in chosen
    }
    named = {field: plain(text).casefold() for field, text in chosen.items() if text is not None}
    closest = _Header(sheet, (0, []), {}, list(layouts[0]))
    for row in itertools.islice(sheet.rows, limits.TITLE_ROWS + 1):
        filled = [(index, str(value)) for index, value in enumerate(row[1]) if value is not None]
        check_limit(len(filled), limits.COLUMNS, "The table has {} columns", "Delete unused ones.")
        found: dict[str, list[tuple[int, int, str]]] = {}
        for index, text in filled:
            readings = _readings(text) if len(text) <= 120 else [("", "")]
            matches = [
                (field, -(text.casefold() == name), next((u for _, u in readings if u), ""))
                for field, name in named.items()
                if text.casefold() == name or (header_key(name) or None) in dict(readings)
            ] or [(*known[key], unit) for key, unit in readings if key in known]
            for field, rank, unit in matches[:1]:
                is_alias = not is_unit(unit) and known.get(header_key(unit), "?")[0] == field
                found.setdefault(field, []).append((rank, index, "" if is_alias else unit))
        lacks = [[f for f in dict.fromkeys([*need, *named]) if f not in found] for need in layouts]
        header = _Header(sheet, row, found, min(lacks, key=len))
        if not header.missing:
            return header
        if not closest.row[1] or len(found) > len(closest.found):
            closest = header
    return closest


def _no_header(headers: Sequence[_Header], chosen: Mapping[str, str | None]) -> ModelError:
    best = max(headers, key=lambda header: (len(header.found), len(header.row[1])))
    number, values = best.row
    if not values:
        return ModelError(f"{best.sheet.name} is empty. Save or export it again.")
    seen = ", ".join(quoted(str(value)) for value in values[:12] if value is not None)
    wanted = " or ".join(repr(chosen.get(field) or field) for field in best.missing)
    return ModelError(
        f"{best.sheet.name}, row {number}: there is no column for {wanted} among {seen}. Add or "
        f"rename it, or say which it is with columns={{{best.missing[0]!r}: 'its header'}}."
    )


def _body(header: _Header, labels: Collection[str], decimal: str | None) -> DataTable:
    name, (top, titles) = header.sheet.name, header.row
    places, units = {}, {}
    for field, matches in header.found.items():
        (rank, places[field], units[field]), *others = sorted(matches)
        if others and (others[0][0] == rank or (field not in labels and rank >= 0)):
            raise ModelError(
                f"{name}, row {top}: both {quoted(titles[places[field]])} and "
                f"{quoted(titles[others[0][1]])} could be the {field}. Rename one, or choose "
                f"with columns={{{field!r}: 'its header'}}."
            )
    width = max(index for index, title in enumerate(titles) if title is not None) + 1
    spare: dict[int, list[Any]] = {i: [] for i in range(width) if i not in places.values()}
    lines = []
    for number, values in header.sheet.rows:
        filled = [value for value in values if value is not None]
        if len(titles) > 1 == len(filled) and re.match(_FOOTNOTE, str(values[0]), re.I):
            continue
        too_long = len(values) > len(titles) and any(v is not None for v in values[width:])
        if too_long and header.sheet.separator:
            raise ModelError(
                f"{name}, row {number}: there are {len(values)} cells under {len(titles)} "
                f"headers. Put quotation marks round any cell with {header.sheet.separator!r}."
            )
        line = {f: values[index] if index < len(values) else None for f, index in places.items()}
        label = next((line[field] for field in labels if line.get(field)), filled[0])
        if str(label).casefold().rstrip(":") in ("total", "totals", "sum", "grand total"):
            raise ModelError(f"{name}, row {number}: this looks like a total. Delete the row.")
        lines.append((number, line))
        for index, value in enumerate(values):
            if value is not None and index in spare:
                spare[index].append(value)
    while lines and _holds_units(lines[0][1], labels):
        number, line = lines.pop(0)
        for field, value in line.items():
            unit = str(value or "").strip("()[] ")
            if field not in labels and (is_unit(unit) or str(value)[0] in "(["):
                units[field] = units[field] or unit.strip("-–")
    if not lines:
        raise ModelError(f"{name} has nothing below its header in row {top}. Add the data.")
    figures = (value for _, line in lines for field, value in line.items() if field not in labels)
    mark = decimal or decimal_mark(figures, header.sheet.separator)
    columns = {f: Column(name, str(titles[i]), units[f], mark) for f, i in places.items()}
    rows = [{f: Cell(line[f], number, columns[f]) for f in columns} for number, line in lines]
    _check_unit_columns(name, [(str(titles[i] or ""), cells) for i, cells in spare.items()])
    ignored = {str(titles[i]): cells for i, cells in spare.items() if titles[i] is not None}
    return DataTable(name, columns, rows, ignored)


def _check_unit_columns(name: str, ignored: Sequence[tuple[str, list[Any]]]) -> None:
    """Units in columns of their own are not read, which is safe only while they all agree."""
    seen: dict[bool, tuple[str, object]] = {}  # One unit of time, and one of performance.
    for title, values in ignored:
        texts = list(dict.fromkeys(map(str, values)))
        may_be_grades = all(len(text) == 1 for text in texts) and "unit" not in title.lower()
        if may_be_grades or not all(map(is_unit, texts)):
            continue
        for text in texts:
            period = rate_unit(text) or rate_unit(f"per {text}")
            first, its_period = seen.setdefault(bool(period), (text, period))
            if period != its_period or not (period or same_unit(first, text)):
                raise ModelError(
                    f"{name}, column {quoted(title)}: the numbers are in both {first!r} and "
                    f"{text!r}. Write each unit in its header or after its number, like "
                    "'30 h', and delete this column."
                )


def _holds_units(line: Mapping[str, Any], labels: Collection[str]) -> bool:
    """Whether a row under the header holds units or symbols, and no data."""
    for field, value in line.items():
        text = "-" if value is None else str(value)
        is_symbol = len(text) == 1 and (field in labels or text.isalpha())
        if not (is_symbol or is_unit(text) or re.fullmatch(_NOTE, text[:100])):
            return False
    cells = [str(value) for field, value in line.items() if field not in labels and value]
    is_named = any(str(line[field] or "").isalnum() for field in labels if field in line)
    return any(len(text) > 1 or text.isalpha() for text in cells) or bool(cells and not is_named)
