"""What was read from a table: each column's use, the rows left out, and what they come to."""

from base64 import b64encode
from collections.abc import Callable, Sequence

from mssteach.analysis.frequency import mean_down_time
from mssteach.analysis.reliability import mean_time_to_failure
from mssteach.figures import svg
from mssteach.figures.marks import schedule_label
from mssteach.figures.tables import Table
from mssteach.figures.text import shorten, typeset_html_text, with_unit
from mssteach.files.structure import Entry
from mssteach.files.tables.cells import Column
from mssteach.files.tables.report import Reading
from mssteach.model.checks import ModelError, TooLargeError
from mssteach.model.component import Component
from mssteach.solver.methods import solve

SHOWN_ROWS = 30
_WORDS = {
    "failure": "failure rate",
    "repair": "repair rate",
    "mttf": "MTTF",
    "mttr": "MTTR",
    "outage": "forced outage rate",
    "failures": "number of failures",
    "service": "time in service",
    "downtime": "total time down",
    "test_interval": "test interval",
    "first_test": "first test",
}


def field_words(field: str) -> str:
    return _WORDS.get(field, field) or "not used"


def column_table(columns: Sequence[Column]) -> Table:
    rows = [
        [shorten(c.header, 40), field_words(c.field), c.unit if c.field else "", c.remark]
        for c in sorted(columns, key=lambda column: not column.field)[:SHOWN_ROWS]
    ]
    return Table(["Column", "Taken for", "Unit", "Conversion or remark"], rows, _part(columns))


def timing_text(part: Component) -> str:
    """The component's lifetimes and tests."""
    words = {(1, 0): "failure", (0, 1): "repair"} if len(part.levels) == 2 else {}
    said = [f"{words.get((i, j), f'{i} → {j}')} {life!r}" for (i, j), life in part.lifetimes]
    return "; ".join(said + ([schedule_label(part.tests, 6)] if part.tests else []))


def entry_table(entries: Sequence[Entry]) -> Table:
    """A component counts as up while it gives any output."""

    def mean(function: Callable[[Component, None], float], part: Component) -> float | None:
        try:
            return function(part, None)
        except (ModelError, TooLargeError):  # It is never repaired, or it ages, say.
            return None

    rows: list[list[str | float | None]] = [
        [
            shorten(part.name, 24),
            units,
            part.levels[-1],
            mean(mean_time_to_failure, part) if part.transitions else None,
            mean(mean_down_time, part) if part.transitions else None,
            mean(lambda one, _: float(solve(one).availability()), part),
        ]
        for part, units in entries[:SHOWN_ROWS]
    ]
    clock = next((part.time_unit for part, _ in entries if part.time_unit), "")
    times = [with_unit(name, clock) for name in ("MTTF", "MTTR")]
    header = ["Component", "Count", with_unit("Capacity", entries[0].component.unit), *times]
    return Table([*header, "Availability"], rows, _part(entries))


def timing_table(entries: Sequence[Entry]) -> Table:
    """The lifetimes and tests of those components that have any, in the model's unit of time."""
    parts = [part for part, _ in entries if part.lifetimes or part.tests]
    rows = [[shorten(part.name, 24), timing_text(part)] for part in parts[:SHOWN_ROWS]]
    header = with_unit("Lifetimes and tests", parts[0].time_unit if parts else "")
    return Table(["Component", header], rows, _part(parts))


def result_tables(reading: Reading) -> list[Table]:
    """The rows left out, and the components, where there are any."""
    rows = sorted(reading.left_out.items())
    left_out = [[str(number), shorten(text, 70)] for number, text in rows[:SHOWN_ROWS]]
    tables = [Table(["Row", "Left out"], left_out, _part(rows))] if rows else []
    tables += [entry_table(reading.entries)] if reading.entries else []
    return tables + [table for table in [timing_table(reading.entries)] if table.rows]


def doubts_html(doubts: Sequence[str]) -> str:
    return "".join(f"<p>⚠ {typeset_html_text(doubt)}</p>" for doubt in doubts)


def reading_html(reading: Reading, picture: str = "") -> str:
    """The whole account, below an SVG picture if there is one."""
    source = f"data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}"
    tables = [column_table(reading.columns), *result_tables(reading)]
    title = f'<img src="{source}" alt="{svg.description(picture)}">' if picture else ""
    title += f"<p><b>Read from {typeset_html_text(reading.file)}</b></p>"
    return title + "".join(table.html() for table in tables) + doubts_html(reading.doubts)


def reading_text(reading: Reading) -> str:
    tables = [column_table(reading.columns), *result_tables(reading)]
    return "\n\n".join([f"Read from {reading.file}", *map(repr, tables)])


def _part(items: Sequence[object]) -> str:
    return f"The first {SHOWN_ROWS} of {len(items):,}" if len(items) > SHOWN_ROWS else ""
