"""Tables with one lifetime in each row: how to tell them from a history, and how each ended."""

import re
from collections import defaultdict
from itertools import pairwise

from mssteach.files.tables.cells import Cell, Column, Match
from mssteach.files.tables.dates import is_date
from mssteach.files.tables.headers import header_key
from mssteach.files.tables.states import DEGRADED, DOWN, UP, state_key, word_rank
from mssteach.files.tables.table import DataTable, call

SURE_HISTORY = 12  # So many lifetimes would hardly fail and survive in turn by chance.

_YES, _NO = ("1", "yes", "y", "true"), ("0", "no", "n", "false")
_UNFINISHED = (
    "(right[ -])?censored|suspen(ded|sion)|surviv(ed|or|ing)|alive|(not |un)failed|no failure"
    "|still (running|working|in service|operating|ok)"
)


def has_failed(flag: Cell) -> bool | None:
    """Whether a cell under 'Failed' or 'Censored' says that a lifetime ended in a failure."""
    key = state_key(flag.text)
    if key in _YES + _NO:
        return (key in _YES) == (flag.column.field == "failed")
    return _is_failure(key)


def is_headed_life(table: DataTable) -> bool:
    headers = [column.header for column in table.having("duration")]
    return any(re.search("life|ttf|to.?fail", header, re.I) for header in headers)


def subjects(table: DataTable) -> list[list[int]]:
    """The places of the rows about each component of each unit."""
    names = [[c.text for c in table.cells(f)] for f in ("unit", "component") if f in table]
    groups = defaultdict(list)
    for place in range(len(table.lines)):
        groups[tuple(column[place] for column in names)].append(place)
    return list(groups.values())


def prefer_lifetimes(table: DataTable) -> None:
    """Take a status for how each lifetime ended, unless the rows make a history."""
    if table.having("failed", "censored") or not table.having("time", "duration"):
        return
    if "state" in table:
        if table["state"].match != Match.CHOSEN and not _is_history(table, table["state"]):
            table.take("failed", table["state"], Match.LIKELY)
    elif len(table.having("time", "duration", "end")) == 1:
        flags = [c for c in table.spare() if None not in map(has_failed, table.cells(c))]
        table.guess("failed", [c for c in flags if not _is_history(table, c)])


def read_flags(table: DataTable, must_be_sure: bool) -> None:
    """1 and 0 mean what their header says. People use them both ways round."""
    for column in table.having("failed", "censored"):
        keys = {state_key(cell.text) for cell in table.cells(column)}
        if column.match == Match.CHOSEN or keys.isdisjoint(_YES + _NO):
            continue
        legend = re.search(r"\b([01])\s*[=:]\s*([a-z ]*[a-z])(?! *\w)", column.header.lower())
        if legend and (is_failure := _is_failure(legend[2])) is not None:
            field = "failed" if is_failure == (legend[1] == "1") else "censored"
            table.take(field, column, Match.KNOWN)
        elif must_be_sure and not re.fullmatch(
            "(is|right)?(fail(ed|ure)|died|dead|delta|event|censored|suspended|survived)",
            header_key(column.header),
        ):
            raise column.error(
                f"the header does not say what 1 or yes means. If it is a failure, give "
                f"{call('failed', column)}; if the unit still worked, {call('censored', column)}."
            )


def _is_failure(word: str) -> bool | None:
    if word_rank(word) == UP or re.fullmatch(f"s|c|{_UNFINISHED}", word):
        return False
    return word == "f" or word_rank(word) == DOWN or None


def _is_history(table: DataTable, column: Column) -> bool:
    """A history has dates, starts at 0, follows named units, or changes from row to row."""
    cells, clocks = table.cells(column), table.having("time", "duration", "end")
    keys = {state_key(cell.text) for cell in cells}
    if is_headed_life(table) or any(re.fullmatch(_UNFINISHED, key) for key in keys):
        return False
    if len(clocks) > 1:
        return not ("end" in table and header_key(clocks[0].header).startswith("install"))
    flags, times = [has_failed(cell) for cell in cells], table.cells(clocks[0])
    is_slip = keys == {""} or ("failed" in keys and DEGRADED not in map(word_rank, keys))
    if (None in flags and not is_slip) or keys & {"up", "down"} or is_date(times[0]):
        return True
    numbers, groups = [cell.amount()[0] for cell in times], subjects(table)
    if 0 in numbers or len(groups) == len(cells):
        return 0 in numbers and len(groups) < len(cells)
    if None in flags:  # Reading them as lifetimes will point to the cell.
        return "unit" in table
    orders = groups, [sorted(places, key=numbers.__getitem__) for places in groups]
    alternates = (
        len(set(flags)) > 1
        and any(  # The last row may only close the log.
            all(flags[a] != flags[b] for places in order for a, b in pairwise(places[:-1]))
            for order in orders
        )
    )
    as_history = f"If the rows are a history, give {call('state', column)}."
    if "unit" in table:
        is_unclear = all(flags[place] for places in groups for place in places[:-1])
    else:
        is_unclear = alternates and len(cells) < SURE_HISTORY
    if is_unclear:
        raise column.error(
            "each row may be a lifetime, or a step in a history. For lifetimes, give "
            f"{call('failed', column)}. {as_history}"
        )
    if "unit" in table or alternates:
        return True
    if orders[0] == orders[1] and header_key(column.header) == "state":
        table.warn(f"Each row was read as a lifetime. {as_history}")
    return False
