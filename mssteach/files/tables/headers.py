"""Find the row of headers, and the field that each header stands for."""

import itertools
import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

from mssteach import limits
from mssteach.files.storage import plain
from mssteach.files.tables.cells import Column, Match, is_figure
from mssteach.files.tables.sheets import Row, Sheet
from mssteach.files.tables.units import SCALE, is_unit, time_unit
from mssteach.model.checks import check_limit

Chosen = Mapping[str, str | None]
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Field(NamedTuple):
    """One thing that a column can be, and three grades of header that point to it."""

    holds: Literal["name", "word", "number", "level", "share", "time", "instant", "rate"]
    known: str  # A list, the likeliest first.
    likely: str = ""  # A pattern for the whole `header_key`. It gives way to a known header.
    guessed: str = ""  # A pattern for some of the header's words. Its use is reported.
    is_ranked: bool = False  # Whether of two known headers the likelier wins, unasked.
    is_optional: bool = False  # Whether its column may yet turn out to be about something else.
    is_heading: bool = False  # Whether its text may stand alone in a row, above those it is for.


class Header(NamedTuple):
    """A row that may be the header. `layout` is the first that it has all the fields of."""

    sheet: Sheet  # With the rows below.
    above: list[Row]
    row: Row
    columns: list[Column]
    layout: int

    @property
    def merit(self) -> tuple[int, int]:
        sure = {column.field for column in self.columns if column.match < Match.GUESSED}
        return -self.layout, len(sure)


def header_key(text: str) -> str:
    """A header without its case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def header_words(text: str) -> str:
    return re.sub(r"_|(?<=[a-z])(?=[A-Z][a-z])", " ", text).lower()


def lacking(layout: str, columns: Sequence[Column], chosen: Chosen) -> list[str]:
    """What is missing of a layout like 'name failure|mttf', and of the user's own choices."""
    found = {column.field for column in columns}
    needs = dict.fromkeys([*(field for field, header in chosen.items() if header), *layout.split()])
    return [need.split("|")[0] for need in needs if found.isdisjoint(need.split("|"))]


def find_header(
    sheet: Sheet, fields: Mapping[str, Field], layouts: Sequence[str], chosen: Chosen
) -> Header:
    """The row above the numbers that fits the best layout, or else the one that comes closest."""
    rows = list(itertools.islice(sheet.rows, limits.TITLE_ROWS + 2))
    widths = [sum(value is not None for value in values) for _, values in rows] + [0]
    best = Header(sheet, [], (0, []), [], len(layouts))
    for index, row in enumerate(rows[: limits.TITLE_ROWS + 1]):
        check_limit(
            widths[index], limits.COLUMNS, "The table has {} columns", "Delete unused ones."
        )
        filled = [value for value in row[1] if value is not None]
        has_data = any(map(is_figure, filled))
        if best.layout < len(layouts) and (has_data or all(is_unit(str(v)) for v in filled)):
            if best.layout == 0 or best.merit[1] > 1:
                break
            continue
        is_title = 2 * widths[index] <= widths[index + 1]
        columns = [
            _column(sheet.name, place, str(value), fields, chosen, is_title or has_data)
            for place, value in enumerate(row[1])
            if value is not None
        ]
        fits = (n for n, layout in enumerate(layouts) if not lacking(layout, columns, chosen))
        header = Header(sheet, rows[:index], row, columns, next(fits, len(layouts)))
        if has_data and best.columns and all(column.match > Match.KNOWN for column in columns):
            continue
        is_wider = not has_data and len(columns) > len(best.columns)
        if not best.columns or (header.merit, is_wider) > (best.merit, False):
            best = header
    below = itertools.chain(rows[len(best.above) + 1 :], sheet.rows)
    return best._replace(sheet=Sheet(sheet.name, below, sheet.separator))


def is_named(column: Column, name: str) -> bool:
    """Whether the user's `name` means this column: by its header or as 'column 3'."""
    name = plain(name).casefold()
    return name in (column.header.casefold(), f"column {column.index + 1}")


def _column(
    file: str, index: int, text: str, fields: Mapping[str, Field], chosen: Chosen, no_guess: bool
) -> Column:
    readings = _readings(text) if len(text) <= 120 else [("", "")]
    words = header_words(text[:120])
    units = [unit for _, unit in readings if unit]
    units += [word for word in words.split() if len(word) > 2 and time_unit(word)]
    units += re.findall(r"\b[kMG]W\b", text)
    column = Column(file, text, index, next(filter(is_unit, units), units[0] if units else ""))
    matches: list[tuple[Match, int, int, str, str]] = []
    for name, field in fields.items():
        given, known = chosen.get(name), list(map(header_key, field.known.split(", ")))
        if given and (is_named(column, given) or (header_key(given) or None) in dict(readings)):
            matches.append((Match.CHOSEN, 0, not is_named(column, given), name, column.unit))
        for place, (key, unit) in enumerate(readings):
            if key and key in known:
                matches.append((Match.KNOWN, place, known.index(key), name, unit))
            elif key and re.fullmatch(field.likely, key):
                matches.append((Match.LIKELY, place, 0, name, column.unit))
        if field.guessed and not no_guess and re.search(field.guessed, words):
            matches.append((Match.GUESSED, 0, 0, name, column.unit))
    if matches:
        column.match, _, column.rank, column.hint, unit = min(matches, key=lambda m: m[:2])
        if column.match == Match.CHOSEN or column.hint not in chosen:
            column.field = column.hint
        # The brackets may only say the name again, as in 'FOR (Outage)'.
        names = fields[column.hint].known.split(", ")
        echoes = {header_key(word) for name in names for word in [name, *name.split()]}
        column.unit = "" if header_key(unit) in echoes and not is_unit(unit) else unit
    return column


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
    scales = [text for text in inside if SCALE.fullmatch(text)]
    return [
        (header_key(name), " ".join(dict.fromkeys([*scales, unit])).strip())
        for name, unit in readings
    ]
