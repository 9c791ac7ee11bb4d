"""When each row of a log starts and ends, from dates, times of day, numbers or lengths."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from mssteach.files.tables import states as words
from mssteach.files.tables.cells import Cell, Column, Match, read_numbers
from mssteach.files.tables.dates import Times, joined, read_times
from mssteach.files.tables.table import DataTable
from mssteach.files.tables.units import HOURS, rate_unit
from mssteach.model.checks import ModelError, is_list, quoted


class Settings(NamedTuple):
    """The user's arguments, and whether the caller wants sightings, or expects lifetimes."""

    day_first: bool | None = None
    states: words.States = None
    observed: Sequence[object] | None = None
    as_visits: bool | None = None
    as_lifetimes: bool = False


class Spans(NamedTuple):
    """Each row's start and end, which is infinite if it is open, and the time of observation."""

    times: Times
    starts: list[float]
    ends: list[float]
    window: list[float]


def read_spans(
    table: DataTable, settings: Settings, groups: Sequence[list[int]], is_outages: bool
) -> Spans:
    count = len(table.lines)
    if "time" not in table:  # Each stay starts when the one above it ends.
        lengths, unit = _lengths(table, None)
        starts = [0.0] * count
        for places in groups:
            for before, place in pairwise(places):
                starts[place] = starts[before] + lengths[before]
        ends = [start + length for start, length in zip(starts, lengths, strict=True)]
        return Spans(Times([], unit, None), starts, ends, [0.0] * bool(settings.observed))
    cells, closed = _moments(table, settings)
    times = read_times(table, cells, settings.day_first)
    starts, window = times.values[:count], times.values[count + len(closed) :]
    found = dict(zip(closed, times.values[count:], strict=False))
    ends = [found.get(place, math.inf) for place in range(count)] if "end" in table else []
    if "date" in table and "end_date" not in table and times.origin:  # Past midnight.
        ends = [end + (start - 1 < end < start) for start, end in zip(starts, ends, strict=False)]
    if "duration" in table:
        is_needed = not ends and (is_outages or table["duration"].match == Match.CHOSEN)
        try:
            lengths, _ = _lengths(table, times)
        except ModelError:
            if is_needed:
                raise
            lengths = [math.nan] * count
        own = [round(start + length, 9) for start, length in zip(starts, lengths, strict=True)]
        following = [(a, starts[b]) for g in groups for a, b in neighbours(g, starts)]
        checks = list(found.items()) if ends else following
        agrees = bool(checks) and all(abs(own[i] - t) <= 0.02 * lengths[i] for i, t in checks)
        if not ends and (is_needed or agrees):
            snapped = {
                i: t for i, t in following if agrees or math.isclose(own[i], t, abs_tol=1e-8)
            }
            ends = [snapped.get(i, start + lengths[i]) for i, start in enumerate(starts)]
        else:
            table.release("duration", because="agrees with the ends" if agrees else "")
    for cell, start, end in zip(cells, starts, ends, strict=False):
        if end < start:
            raise cell.error(f"{quoted(cell.text)} is later than this row's end. Correct one.")
    return Spans(times, starts, ends, window)


def _moments(table: DataTable, settings: Settings) -> tuple[list[Cell], list[int]]:
    """The starts, the ends that are given, and the user's two; and the rows of those ends."""
    days: list[Cell] = []
    clocks: list[Cell | None] = []
    closed: list[int] = []
    for date, time in [("date", "time"), ("end_date", "end")][: 1 + ("end" in table)]:
        own = table.cells(time)
        is_same_day = time == "end" and "date" in table and any(c.hours() is not None for c in own)
        source = date if date in table else "date" if is_same_day else None
        places = [i for i, cell in enumerate(own) if cell.is_given or time == "time"]
        dates = table.cells(source) if source else own
        days += [dates[i] for i in places]
        clocks += [own[i] if source else None for i in places]
        closed = places if time == "end" else []
    if any(clocks):
        days = joined(table, days, clocks, settings.day_first)
    if settings.observed is not None:
        if not is_list(settings.observed) or len(pair := list(settings.observed)) != 2:
            raise ModelError(f"observed is {quoted(settings.observed)}. Give a start and an end.")
        column = Column("The call", "observed", 0, days[0].column.unit, "?")
        days += [Cell(value, number + 1, column) for number, value in enumerate(pair)]
    return days, closed


def _lengths(table: DataTable, times: Times | None) -> tuple[list[float], str]:
    """The durations, in the unit of the other times if there are any."""
    values, unit = read_numbers(table.cells("duration"), Cell.amount)
    scale, name = rate_unit(f"per {unit}") or (1, unit)
    if times is not None and name != times.unit:
        if name not in HOURS or times.unit not in HOURS:
            field = "duration" if name not in HOURS else "time"
            raise table[field].error(
                f"its unit of time is not known. State it, like units={ {field: 'h'} }."
            )
        return [value * float(scale * HOURS[name] / HOURS[times.unit]) for value in values], name
    return [scale * value for value in values], name


def neighbours(places: list[int], starts: Sequence[float]) -> list[tuple[int, int]]:
    ordered = sorted(places, key=starts.__getitem__)
    return list(pairwise(ordered))
