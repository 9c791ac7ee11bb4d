"""Component tables: a row for each state, or a fleet list with a row for each kind of unit."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Unpack

from mssteach import limits
from mssteach.files.component_columns import component_table
from mssteach.files.component_lifetimes import LIFE_FIELDS, TEST_FIELDS
from mssteach.files.component_rates import (
    Line,
    derived,
    is_given,
    many_states,
    model_clock,
    note_conversions,
    schedule,
    two_states,
    with_lifetime,
)
from mssteach.files.structure import Entry
from mssteach.files.tables.cells import Cell, read_numbers
from mssteach.files.tables.reader import Options
from mssteach.files.tables.report import Reading
from mssteach.files.tables.states import (
    States,
    given_order,
    has_words,
    numbered,
    state_key,
    word_order,
)
from mssteach.files.tables.table import DataTable
from mssteach.model.checks import ModelError, check_limit, quoted
from mssteach.model.component import Component

_SEVERAL = r"^\d+ ?[x×] | [x×] ?\d+$|\([x×]\d+\)|\(\d+ ?[x×]\)"


def read_components(
    source: object, states: States = None, structure: str = "", **options: Unpack[Options]
) -> Reading:
    """The components in a table, as the `entries` of the account of how it was read."""
    return read_entries(component_table(source, structure, **options), states)


def read_entries(table: DataTable, states: States, names: Sequence[Cell] = ()) -> Reading:
    """The same, once the columns are chosen. `names` may give each row its component's name."""
    advice = "Give identical units one row and a count."
    check_limit(len(table.lines), limits.COMPONENT_ROWS, "The table has {} rows", advice)
    order = given_order(table, states)
    levels, unit = read_numbers(table.cells("capacity")) if "capacity" in table else ([], "")
    level_at = {number: level for (number, _), level in zip(table.lines, levels, strict=False)}
    lines = [derived(table, row) for row in table.rows()]
    if names:
        lines = [{**row, "name": name} for row, name in zip(lines, names, strict=True)]
    clock = model_clock(lines)
    entries = []
    for name, rows in _groups(table, lines).items():
        count = _count(rows)
        if "state" in table:
            rows = _in_order(table, name, rows, order, level_at)
        own = [] if "state" in table else [0.0]
        for row in rows:
            own.append(level_at.get(row["name"].row, len(own)))
        make = partial(_component, name, own, unit, clock)
        entries.append(Entry(_as_far_as_it_fits(table, rows, make), count))
    table.reading.entries = entries
    _account(table, lines, clock)
    return table.reading


def _component(
    name: str, levels: list[float], unit: str, clock: str, rows: Sequence[Line]
) -> Component:
    rows = [with_lifetime(row, clock) for row in rows]
    chain = many_states(rows, clock) if "state" in rows[0] else two_states(rows[0], clock)
    tests = schedule(rows, clock)
    try:
        if chain.probabilities:
            component = Component.from_probabilities(name, levels, chain.probabilities, unit=unit)
        else:
            component = Component(name, levels, *chain[:2], unit=unit, time_unit=clock)
        return component.tested(*tests) if tests else component
    except ModelError as error:
        first = min((row["name"] for row in rows), key=lambda cell: cell.row)
        raise first.error(str(error)) from None


def _as_far_as_it_fits(
    table: DataTable, rows: Sequence[Line], make: Callable[[Sequence[Line]], Component]
) -> Component:
    """Tests or a shape that do not fit are reported and left out, if the rest makes a component.

    A table may have such columns for another purpose. Those that the user chose must fit.
    """
    try:
        return make(rows)
    except ModelError as error:
        fault = error
    tests, lives = (
        [] if any(map(table.chosen.get, fields)) else table.having(*fields)
        for fields in (TEST_FIELDS, LIFE_FIELDS)
    )
    if not {"failure", "mttf", "outage", "probability"}.intersection(rows[0]):
        lives = []
    for columns in filter(None, [tests, lives, tests + lives]):
        fields = [column.field for column in columns]
        with suppress(ModelError):
            component = make([{f: c for f, c in row.items() if f not in fields} for row in rows])
            headers = " and ".join(repr(column.header) for column in columns)
            cause = str(fault).removeprefix(f"{table.reading.file}, ")
            table.warn(f"{quoted(component.name)} was read without {headers}. In {cause}")
            return component
    raise fault


def _account(table: DataTable, lines: Sequence[Line], clock: str) -> None:
    """Note each conversion, and report what is missing or left over."""
    parts = [entry.component for entry in table.reading.entries]
    if all(part.transitions for part in parts):
        table.release("probability")
    for fields, used in (TEST_FIELDS, "tests"), (LIFE_FIELDS, "lifetimes"):
        if table.having("failure", "mttf") and not any(getattr(part, used) for part in parts):
            table.release(*fields, because=f"gives no component {used}")
    sources = ("repair", "mttr", "outage", "availability", "downtime")
    is_said = any(field in table or field in table.chosen for field in sources)
    if not is_said and any(rate for p in parts if not p.tests for _, rate in p.transitions):
        table.warn(
            "There is no repair data, so nothing is ever repaired. Name its column, as in "
            "columns={'mttr': 'its header'}, or confirm with columns={'mttr': None}."
        )
    note_conversions(table, lines, clock)
    table.finish()


def _groups(table: DataTable, lines: Sequence[Line]) -> dict[str, list[Line]]:
    groups: dict[str, list[Line]] = {}
    name = ""
    if "name" not in lines[0]:
        names = (f"C{1 if 'state' in table else n + 1}" for n in range(len(lines)))
        lines = [
            {**r, "name": replace(next(iter(r.values())), value=n)}
            for r, n in zip(lines, names, strict=True)
        ]
    for row in lines:
        cell = row["name"]
        name = cell.text or (name if "state" in row else "")
        if not name:
            raise cell.error("the name is missing. Give one; a row for each state needs a State.")
        if "count" in table.fields and "count" not in row and re.search(_SEVERAL, name):
            table.warn(f"{quoted(name)} was taken for one unit. For several, add a column Count.")
        if name in groups and "state" not in row:
            counting = " give one row a count," * ("count" in table.fields)
            raise cell.error(
                f"{quoted(name)} is in row {groups[name][0]['name'].row} too. Rename one,"
                f"{counting} or add a State column if these are its states."
            )
        groups.setdefault(name, []).append(row)
    return groups


def _count(rows: Sequence[Line]) -> int:
    if "count" not in rows[0]:
        return 1
    cells = [row["count"] for row in rows if is_given(row, "count")] or [rows[0]["count"]]
    for cell in cells:
        if cell.whole(1) != cells[0].whole(1):
            raise cell.error(f"row {cells[0].row} has another count. Give it once.")
    return cells[0].whole(1)


def _in_order(
    table: DataTable,
    name: str,
    rows: Sequence[Line],
    order: dict[str, int],
    level_at: Mapping[int, float],
) -> list[Line]:
    """From the worst state up: as the user says, or by number, or by level, or by their words."""
    cells = [row["state"] for row in rows]
    levels = [level_at.get(cell.row, 0.0) for cell in cells]
    if order or (has_words(cells) and len(rows) > 1):
        if len({state_key(cell.text) for cell in cells}) < len(rows):
            raise cells[-1].error(f"{quoted(name)} has a state twice. Give each state one row.")
        is_by_level = not order and len(set(levels)) == len(rows)
        places = levels if is_by_level else numbered(cells, order or word_order(cells))
        return [rows[i] for i in sorted(range(len(rows)), key=places.__getitem__)]
    try:
        rows = sorted(rows, key=lambda row: row["state"].whole())
    except ModelError as error:
        advice = "If the column is about something else, give columns={'state': None}."
        raise ModelError(f"{error} {advice}") from None
    states = [row["state"].whole() for row in rows]
    for index, row in enumerate(rows):
        if states[index] != index + (states[0] == 1) or states == [1]:
            raise row["state"].error(
                f"{quoted(name)} has the states {quoted(states)}. Give each state one row, "
                "numbered from 0, the worst, and put the name on the component's first row."
            )
    levels = [level_at.get(row["state"].row, 0.0) for row in rows]
    if levels == sorted(levels, reverse=True) and levels[0] > levels[-1]:
        table.warn(
            f"The states of {quoted(name)} count up to the worst, so they were turned round. "
            f"Confirm that with states={states[::-1]}."
        )
        return rows[::-1]
    return rows
