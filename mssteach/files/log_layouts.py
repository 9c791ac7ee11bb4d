"""A log's rows as changes of state, whichever of the five layouts it has.

A row is a transition or a visit (a time and a state), a stay (a state with a length or an end),
an outage (a stay that leaves out the time up), or a lifetime (a length and how it ended).
"""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from mssteach import limits
from mssteach.files.log_columns import is_lifetimes
from mssteach.files.log_lifetimes import has_failed, subjects
from mssteach.files.log_times import Settings, Spans, neighbours, read_spans
from mssteach.files.tables import states as words
from mssteach.files.tables.cells import Cell, Match
from mssteach.files.tables.table import DataTable, call
from mssteach.model.checks import Indices, ModelError, quoted
from mssteach.model.log import Log

LATEST_TIME = 1e90
SHORTEST_GAP = 1e-90

Event = tuple[int, float, int]  # The place of its row in the table, its time and the new state.


@dataclass(frozen=True, eq=False, repr=False)
class FileLog(Log):
    """A log that was read from a table."""

    kind: str = ""  # What each row was: a transition, visit, outage, stay or lifetime.
    is_dated: bool = False  # If so, time 0 is only the earliest date.


def parsed_log(table: DataTable, settings: Settings) -> Log:
    count, groups = len(table.lines), subjects(table)
    if is_lifetimes(table, settings):
        groups = [[place] for place in range(count)]
    units, unit = _numbered(table, "unit", "1")
    names, part = _numbered(table, "component", "component")
    state, labels = _states(table, settings.states, names, part)
    best = [max(labels[name].values()) if labels else 1 for name in names]
    up = [best[index] for index in part]
    is_outages = all(s < top for s, top in zip(state, up, strict=True))
    spans = read_spans(table, settings, groups, is_outages)
    since, until, apart = "its first row", "its unit's last row", False
    if is_lifetimes(table, settings):
        kind, events = "lifetime", list(_lifetimes(table, spans))
        units, unit = tuple(f"row {number}" for number, _ in table.lines), np.arange(count)
    elif not spans.ends:
        kind, events = _points(table, spans, state, groups, settings.as_visits)
    elif is_outages and "time" in table:
        kind, events = "outage", list(_outages(table, spans, state, up, groups))
        since, until = "the start of its first outage", "the end of its unit's last"
    else:
        kind, events = "stay", list(_stays(table, spans, state, groups))
        since, until, apart = "the start of its first stay", "the end of its last", True
    if spans.window and kind != "outage":
        raise ModelError(f"observed is for a log of outages, and here a row is a {kind}. Drop it.")
    place, time, new = (np.array(column) for column in zip(*events, strict=True))
    span = f"{spans.times.text(time.min())} to {spans.times.text(time.max())}"
    if kind == "lifetime":
        span = "new to its failure, or to its time so far"
    elif not spans.window:
        span = f"{since} to {'its last row' if settings.as_visits else until}, within {span}"
    layout = f"Read as one row for each {kind}. Each component was observed from {span}."
    if kind == "outage" and not spans.window:
        table.warn(f"{layout} If the record is longer, give observed=(start, end).")
    if time.max() > LATEST_TIME:
        cell = table.cells("time" if "time" in table else "duration")[place[time.argmax()]]
        raise cell.error(f"{time.max():g} is above {LATEST_TIME:g}. Use a larger unit.")
    file, rows = table.reading.file, np.array([number for number, _ in table.lines])[place]
    log = FileLog(units, names, unit[place], part[place], time, new, spans.times.unit)
    log = replace(log, where=lambda row: f"{file}, row {rows[row]}", ends_apart=apart)
    _check_gaps(log)
    if "state" in table and not labels and kind != "outage":
        _check_direction(table, log)
    return replace(log, layout=layout, labels=labels, kind=kind, is_dated=bool(spans.times.origin))


def _states(
    table: DataTable, given: words.States, names: Sequence[str], part: Indices
) -> tuple[list[int], dict[str, dict[str, int]]]:
    """Each row's state, and for each component the numbers of the file's states if they differ."""
    order = words.given_order(table, given)
    if "state" not in table:
        return [0] * len(part), {}
    cells = table.cells("state")
    if order:
        return words.numbered(cells, order), dict.fromkeys(names, order)
    if words.has_words(cells):
        own: list[list[Cell]] = [[] for _ in names]
        for index, cell in zip(part, cells, strict=True):
            own[index].append(cell)
        orders = [words.word_order(some) for some in own]
        state = [orders[i][words.state_key(c.text)] for i, c in zip(part, cells, strict=True)]
        return state, dict(zip(names, orders, strict=True))
    state = [cell.whole() for cell in cells]
    if max(state) >= limits.COMPONENT_STATES:
        cell = cells[state.index(max(state))]
        raise cell.error(
            f"{quoted(cell.value)} is too high for a state. Number the states from 0, the worst; "
            "they are not performance levels. Or list them in states=[...], the worst first."
        )
    return state, {}


def _points(
    table: DataTable,
    spans: Spans,
    state: list[int],
    groups: Sequence[list[int]],
    as_visits: bool | None,
) -> tuple[str, list[Event]]:
    """Transitions or visits. A row that is there twice says nothing new."""
    time, column = spans.starts, table["time"]
    twice, steps, stays = set[int](), 0, 0
    for places in groups:
        pairs = neighbours(places, time)
        twice.update(b for a, b in pairs if (time[a], state[a]) == (time[b], state[b]))
        steps += len(pairs)
        stays += sum(state[a] == state[b] and b not in twice for a, b in pairs[:-1])
        run = [time[place] for place in places]
        if run == sorted(run):
            continue
        for a, b in pairs:
            if time[a] == time[b] and b not in twice:
                table.warn(
                    f"Rows {table.lines[a][0]} and {table.lines[b][0]} have one time, and were "
                    "taken in that order, though other rows are out of order. Sort them by time."
                )
        is_instants = spans.times.origin or 0 in run or run == sorted(run)[::-1]
        alternates = all(state[a] != state[b] for a, b in pairwise(places))
        if alternates and not is_instants and column.match != Match.CHOSEN:
            table.warn(
                f"{column.header!r} goes up and down, but was read as instants. If it holds the "
                f"lengths of stays, give {call('duration', column)}."
            )
    are_visits = 10 * stays > steps
    if are_visits and as_visits is False:
        table.warn(
            f"{table['state'].header!r} often repeats, as at visits, but each change was taken to "
            'happen at its row\'s time. For visits, give method="inspection".'
        )
    events = [(i, time[i], state[i]) for i in range(len(time)) if i not in twice]
    return "visit" if as_visits or are_visits else "transition", events


def _in_turn(table: DataTable, spans: Spans, places: list[int]) -> list[int]:
    """One component's stays or outages in order of time. They must not overlap."""
    places = sorted(places, key=spans.starts.__getitem__)
    for before, after in pairwise(places):
        if spans.ends[before] > spans.starts[after]:
            ways = [call("unit", column) for column in table.spare()[:4]]
            hint = f" If they are about different units, give {' or '.join(ways)}." * bool(ways)
            raise ModelError(
                f"{table.reading.file}: row {table.lines[before][0]} and row "
                f"{table.lines[after][0]} overlap. Correct or merge them.{hint}"
            )
    if spans.ends[places[-1]] == math.inf:
        table.warn(f"Row {table.lines[places[-1]][0]} has no end, so it was taken as not yet over.")
    return places


def _outages(
    table: DataTable, spans: Spans, state: list[int], up: list[int], groups: Sequence[list[int]]
) -> Iterator[Event]:
    """A component is up between its outages."""
    opening, closing = spans.window or (-math.inf, math.inf)
    for places in groups:
        places = _in_turn(table, spans, places)
        if -math.inf < opening <= spans.starts[places[0]]:
            yield places[0], opening, up[places[0]]
        for place, following in zip(places, [*places[1:], None], strict=True):
            start, end = spans.starts[place], spans.ends[place]
            if start < opening or (start if end == math.inf else end) > closing:
                raise ModelError(
                    f"{table.reading.file}, row {table.lines[place][0]}: this outage is outside "
                    "the time observed. Widen that, or delete the row."
                )
            yield place, start, state[place]
            worsens = (
                following is not None
                and spans.starts[following] == end
                and state[following] != state[place]
            )
            if end < math.inf and not worsens:
                yield place, end, up[place]
        if closing < math.inf:
            yield place, closing, up[place] if end < math.inf else state[place]


def _stays(
    table: DataTable, spans: Spans, state: list[int], groups: Sequence[list[int]]
) -> Iterator[Event]:
    """The last stay is censored: nothing shows what came next."""
    gaps = []
    for places in groups:
        places = _in_turn(table, spans, places)
        gaps += [b for a, b in neighbours(places, spans.starts) if spans.ends[a] < spans.starts[b]]
        yield from ((place, spans.starts[place], state[place]) for place in places)
        if spans.ends[last := places[-1]] < math.inf:
            yield last, spans.ends[last], state[last]
    if gaps:
        seen = sorted({cell.text for cell in table.cells("state")})
        table.warn(
            f"Row {table.lines[gaps[0]][0]} starts after the stay before it has ended, and each "
            "stay was taken to last until the next. If the rows are outages, with the time up left "
            f"out, list {quoted(seen)} from the worst in states=[...], and add 'up' at its end."
        )


def _lifetimes(table: DataTable, spans: Spans) -> Iterator[Event]:
    field = next((field for field in ("failed", "censored") if field in table), None)
    flags = table.cells(field) if field else []
    if spans.times.origin and not spans.ends:
        raise table["time"].error(
            "a lifetime needs a start and an end. Name both, with columns={'time': 'its header', "
            "'end': 'its header'}."
        )
    for place, start in enumerate(spans.starts):
        failed: bool | None = True
        if flags:
            failed = has_failed(flags[place])
            if failed is None:
                raise flags[place].error(
                    f"{quoted(flags[place].text)} is not 1 or 0, yes or no, failed or suspended."
                )
        length = spans.ends[place] - start if spans.ends else start
        if length == math.inf:
            raise table.cells("end")[place].error("the cell is empty. Give the last day observed.")
        yield from [(place, 0.0, 1), (place, length, int(not failed))]


def _check_gaps(log: Log) -> None:
    gaps = log.until - log.time
    for row in np.flatnonzero((log.following >= 0) & (gaps > 0) & (gaps < SHORTEST_GAP))[:1]:
        raise ModelError(
            f"{log.where(row)}: the next row comes within {SHORTEST_GAP:g}. Use a smaller unit."
        )


def _check_direction(table: DataTable, log: Log) -> None:
    """Say so if the numbers seem to count up to the worst state."""
    is_first = np.ones(len(log), dtype=bool)
    is_first[log.following[log.following >= 0]] = False
    lengths = log.until - log.time
    for rows in log.by_component():
        state, after, stay = log.state[rows], log.next_state[rows], lengths[rows]
        low, top, starts = state.min(), state.max(), state[is_first[rows]]
        never_returns = not ((state == top) & (after < top)).any()
        is_mostly_lowest = 2 * stay[state == low].sum() > stay.sum()
        rises = 2 * (starts <= min(1, top - 1)).sum() > len(starts) and (after > state).any()
        if rises and (never_returns or is_mostly_lowest):
            table.warn(
                f"In {table['state'].header!r}, units mostly start low and rise, so the states may "
                "count up to the worst. They were read with 0 as the worst. If the highest is, "
                f"give states={np.unique(log.state)[::-1].tolist()}."
            )


def _numbered(table: DataTable, field: str, lone: str) -> tuple[tuple[str, ...], Indices]:
    """The different names in a column, and each cell's place among them. Else `lone` is all."""
    if field not in table:
        return (lone,), np.zeros(len(table.lines), dtype=np.intp)
    places: dict[str, int] = {}
    spellings: dict[str, Cell] = {}
    result = []
    for cell in table.cells(field):
        text = cell.text
        if text not in places:
            if cell.is_empty:
                raise cell.error("the cell is empty. Give a name or a number in every row.")
            folded = unicodedata.normalize("NFKC", text).casefold().replace(" ", "").rstrip(".,;:")
            other = spellings.setdefault(folded, cell)
            if other is not cell:
                raise cell.error(
                    f"{quoted(text)} differs from {quoted(other.text)} in row {other.row} only "
                    "in how it is typed. Spell them alike, or give them different names."
                )
            places[text] = len(places)
        result.append(places[text])
    return tuple(places), np.array(result)
