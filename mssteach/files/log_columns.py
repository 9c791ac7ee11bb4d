"""Which column of a log says what. The columns that are left in use settle its layout."""

import re
from typing import Unpack

from mssteach.files.log_lifetimes import (
    has_failed,
    is_headed_life,
    prefer_lifetimes,
    read_flags,
    subjects,
)
from mssteach.files.log_times import Settings
from mssteach.files.tables.cells import Cell, Match
from mssteach.files.tables.dates import is_date, is_time_of_day, release_stray_end
from mssteach.files.tables.headers import Field, header_key
from mssteach.files.tables.reader import Options, read_table
from mssteach.files.tables.states import States, has_words, word_rank
from mssteach.files.tables.table import DataTable, call
from mssteach.files.tables.totals import drop_totals
from mssteach.model.checks import ModelError

_EVENT = "(outage|failure|fault|event|down(time)?|install(ation)?|removal|visit|inspection)?"
_START = f"{_EVENT}(start(ed)?|begin|from|failed(?=at|on)|down(?=at)|wentdown|installed)(at|on)?"
_END = (
    f"{_EVENT}(end(ed)?|stop|finish(ed)?|to|until|restored|repair(ed|(?=date))|removed|up(?=at)"
    "|back(up|inservice|online))(at|on)?"
)
FIELDS = {
    "unit": Field(
        "name",
        "unit, unit id, unit number, unit no, system, system id, run, machine",
        "(machine|asset|serial|patient|subject|pt)(id|no|num|number|name)?|unitname",
        r"^id$",
    ),
    "component": Field(
        "name",
        "component, component name, component id, part",
        "(part|equipment|item|device)(id|no|name)?|name",
    ),
    "time": Field(
        "instant",
        "time, t, timestamp, date and time, datetime, age, hour, time of day",
        f"{_START}(time|datetime)?|(failure|event|visit|inspection)time",
    ),
    "date": Field("instant", "date", f"day|({_START}|{_EVENT})date|date(of)?{_EVENT}"),
    "end": Field("instant", "", f"{_END}(time|datetime)?"),
    "end_date": Field("instant", "", f"{_END}date|date{_END}|removaldate"),
    "duration": Field(
        "time",
        "hours, days",
        f"{_EVENT}duration|length(ofstay)?|stay|timeinstate|downtime|ttr|repair(time|duration)"
        "|minutes|weeks|months|years|cycles|life(time)?|ttf|(time|hours|days|years|cycles)tofailure"
        "|timetorepair|(operating|running|service)(time)?",
    ),
    "state": Field("word", "state, new state, state number, condition", "status|event|tostate"),
    "failed": Field("word", "", "(is)?failed|failure|died|dead|delta"),
    "censored": Field("word", "", "(is|right)?censored|suspended|survived"),
}
_LAYOUTS = [
    "unit component time|date|duration state",
    "time|date|duration state|end|end_date|failed|censored",
    "time|date|duration",
]


def log_table(source: object, settings: Settings, **options: Unpack[Options]) -> DataTable:
    """The table with a state, a flag for failure or neither, and with its times in order.

    A start is then in `time`, and an end in `end`; `date` and `end_date` go with times of day.
    """
    table = read_table(source, FIELDS, _LAYOUTS, **options)
    drop_totals(table, "unit" if "unit" in table else "component")
    _choose_times(table)
    if settings.as_lifetimes and settings.states is None and settings.observed is None:
        prefer_lifetimes(table)
    _choose_state(table, settings.states)
    for column in table.having("duration") if "state" in table else []:
        is_age = re.match("life|operat|run|service|years", header_key(column.header))
        if "time" not in table:
            _times_or_stays(table)
        elif is_age and column.match > Match.KNOWN:
            table.release("duration")
    if is_lifetimes(table, settings):
        read_flags(table, settings.as_lifetimes)
        _check_lifetimes(table)
    elif "state" not in table and not ("time" in table and ("end" in table or "duration" in table)):
        raise ModelError(
            f"{table.reading.file}: there is no column for 'state' among "
            f"{', '.join(repr(column.header) for column in table.reading.columns[:12])}. Say which "
            "it is with columns={'state': 'its header'}. For outages name the 'time' and the "
            "'end' so, and for lifetimes the flag 'failed'."
        )
    else:
        for column in table.having("unit", "component"):  # A record's own number names no unit.
            names = {cell.text for cell in table.cells(column)}
            if column.match == Match.GUESSED and len(names) == len(table.lines) > 1:
                table.release(column.field)
    _report_words(table, settings)
    return table


def is_lifetimes(table: DataTable, settings: Settings) -> bool:
    is_lone = settings.as_lifetimes and len(table.having("time", "duration", "end")) == 1
    is_life = is_lone or is_headed_life(table)
    return "failed" in table or "censored" in table or bool(is_life and "state" not in table)


def _choose_times(table: DataTable) -> None:
    """Beside a state, 'Hours' or 'Days' is the clock, unless another column plainly is."""
    release_stray_end(table)
    if table.is_sure("state") and table.is_sure("duration") and "end" not in table:
        for column in table.having("time", "date"):
            if column.match > Match.KNOWN and re.fullmatch(
                "day|from|install.*", header_key(column.header)
            ):
                table.release(column.field)
        is_free = table["duration"].match == Match.KNOWN and "time" not in table
        if is_free and table.is_sure("date") and is_time_of_day(table.cells("duration")):
            table.take("time", table["duration"])
    for column in table.having("duration") if table.having("time", "date") else []:
        is_vague = column.match > Match.KNOWN and header_key(column.header).startswith("repairtime")
        if is_vague and is_date(table.cells(column)[0]) and "end" not in table:
            table.take("end", column)
        elif is_vague and "time" in table and not is_date(table.cells("time")[0]):
            table.warn(
                f"{column.header!r} was read as lengths of time. Confirm that with "
                f"{call('duration', column)}; if they are instants, give {call('end', column)}."
            )
    for date, time in ("date", "time"), ("end_date", "end"):
        _pair(table, date, time)


def _pair(table: DataTable, date: str, time: str) -> None:
    """A date goes with a time of day, or stands for the time. Otherwise the surer one wins."""
    if date in table and time in table:
        if is_time_of_day(table.cells(time)) and table.has_figures(table[date]):
            is_alone = table[time].match == Match.CHOSEN and table.cells(time)[0].hours() is None
            if table[date].match == Match.CHOSEN or not is_alone:
                return
        if table[date].match < table[time].match:
            table.release(time)
        elif table[time].match == Match.CHOSEN or not table.is_sure(date):
            table.release(date)
    if date in table and time not in table:
        table.take(time, table[date])
        if header_key(table[time].header) == "day" and not is_date(table.cells(time)[0]):
            table[time].unit = "day"


def _choose_state(table: DataTable, states: States) -> None:
    def is_plain(cells: list[Cell]) -> bool:
        return all(word_rank(text) is not None for text in {cell.text for cell in cells})

    for flag in ("failed", "censored"):  # It may as well be the date or the cause of a failure.
        if flag in table and not table.is_sure(flag):
            cells = [cell for cell in table.cells(flag) if cell.is_given]
            if table.is_sure("state") or all(has_failed(cell) is None for cell in cells):
                table.release(flag)
    if "failed" in table or "censored" in table:
        table.release("state", *["censored"] * ("failed" in table))
    elif "state" not in table:
        table.guess("state", [c for c in table.spare() if is_plain(table.cells(c))][:1])
    if "state" not in table or table["state"].match == Match.CHOSEN or states is not None:
        return
    column, cells = table["state"], table.cells("state")
    has_end = "end" in table or ("time" in table and "duration" in table)
    if len(subjects(table)) == len(cells) > 1 and not has_end:
        if has_words(cells) or not table.is_sure("state"):
            table.take("failed", column, Match.LIKELY if has_words(cells) else Match.GUESSED)
        else:
            table.warn(
                "No unit has a second row, so no change shows. If these are lifetimes, give "
                f"{call('failed', column)} where 1 means failed, or else "
                f"{call('censored', column)}."
            )
    elif has_end and not table.is_sure("state") and not is_plain(cells):
        column.match = Match.GUESSED
        if {cell.text for cell in cells} != {"0", "1"}:
            table.release("state")  # Like 'closed', of a work order.


def _times_or_stays(table: DataTable) -> None:
    """A lone column headed 'Hours' may hold the instants of changes or the lengths of stays."""
    column = table["duration"]
    if column.match == Match.CHOSEN or not re.fullmatch(
        "(operating|running|service)?(minutes|hours|days|weeks|months|years|time).{0,6}",
        header_key(column.header),
    ):
        return
    cells = table.cells(column)
    numbers = [0.0 if is_date(cell) else cell.amount()[0] for cell in cells]
    runs = [[numbers[place] for place in places] for places in subjects(table)]
    if not all(0 in run for run in runs):
        both = (
            f"If they are the instants at which states begin, give {call('time', column)}; if "
            f"they are the lengths of stays, give {call('duration', column)}."
        )
        if not all(run in (sorted(run), sorted(run)[::-1]) for run in runs):
            raise column.error(f"these go up and down. {both}")
        table.warn(f"The numbers in {column.header!r} were read as instants. {both}")
    table.take("time", column)


def _check_lifetimes(table: DataTable) -> None:
    flags = table.having("failed", "censored")
    if not flags:
        table.warn(
            "Every lifetime was taken to end in a failure. If a column says which did, give "
            "columns={'failed': 'its header'}."
        )
    elif (
        not table.having("end", "duration")
        and "unit" in table
        and len(subjects(table)) < len(table.lines)
    ):
        order = [1, 0] if "failed" in table else [0, 1]
        raise flags[0].error(
            "a unit has several rows. If each is a lifetime, give columns={'unit': None}; if this "
            f"is the state from that time on, give {call('state', flags[0])}, states={order}."
        )
    if "duration" in table and "end" not in table:
        table.release("time", "date")


def _report_words(table: DataTable, settings: Settings) -> None:
    """A column of text does no harm, unless it is the unit or the component that is missing."""
    needed = ["component"] if is_lifetimes(table, settings) else ["unit", "component", "state"]
    missing = [field for field in needed if field not in table and field not in table.chosen]
    for column in table.spare() if missing else []:
        texts = [cell.text for cell in table.cells(column)]
        is_remark = re.search(r"cause|mode|reason|note|remark|comment|descr", column.header, re.I)
        is_grouping = 1 < len(set(texts)) < len(texts) and all(texts)
        if is_grouping and not (is_remark or table.has_figures(column)):
            calls = " or ".join(call(field, column) for field in missing)
            table.warn(
                f"{column.header!r} was not used to tell the rows apart. If it should be, give "
                f"{calls}; if not, {call(column.header, None)}."
            )
