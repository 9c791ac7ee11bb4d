"""`checklist`: the course's exercises and tasks, with a tick for each that is finished."""

from collections.abc import Sequence
from typing import NamedTuple

from mssteach.figures.style import EXACT
from mssteach.figures.text import html_text, typeset_html_text
from mssteach.panels.controls import choice
from mssteach.panels.frame import Panel
from mssteach.panels.views import Text, readout
from mssteach.teaching.activities import lesson_tasks
from mssteach.teaching.bank import lesson_exercises, lesson_numbers
from mssteach.teaching.exercises import title_of
from mssteach.teaching.record import Record, follow_record, read_record, record_file

SHORT_ROUTE = ("00", "01", "02", "03", "10", "11")
_STYLE = f"""
.mss-panel .mss-checklist {{ width: 100%; }}
.mss-panel .mss-checklist :is(td, th) {{ text-align: left; vertical-align: top; }}
.mss-checklist span[title] {{ display: inline-block; padding: 0 0.4em; border-radius: 4px; }}
.mss-checklist td:nth-child(2) {{ width: 15.5em; }}
.mss-checklist .mss-finished {{ background: {EXACT}33; }}
"""


class _Item(NamedTuple):
    lesson: str
    kind: str
    name: str
    title: str
    is_finished: bool


def checklist() -> Panel:
    """What you have finished. It is kept in a file beside your notebooks, and sent nowhere."""
    options = [("the whole course", tuple(lesson_numbers())), ("the short route", SHORT_ROUTE)]
    route = choice("Lessons", options)
    route.layout.width = "16em"

    def compute(panel: Panel) -> list[_Item]:
        record = read_record()
        warn_if_unsaved(panel, record)
        return [item for lesson in route.value for item in _items(lesson, record)]

    def summary(items: list[_Item]) -> str:
        return f"Checklist: {sum(item.is_finished for item in items)} finished"

    panel = Panel(
        "What you have finished",
        controls=[],
        compute=compute,
        tabs={"Checklist": [Text(_table, 1.15)]},
        summary=summary,
        headline=_headline,
        actions=[route],
        resettable=False,
    )
    follow_record(panel)
    return panel


def warn_if_unsaved(panel: Panel, record: Record) -> None:
    if record_file() and not record.is_saved:
        panel.warn(
            f"{record_file()} cannot be written, so your number and your ticks last only as "
            "long as this kernel. To keep them, work in a folder that you may write to."
        )


def _items(lesson: str, record: Record) -> list[_Item]:
    named = [("task", name, task.title) for name, task in lesson_tasks(lesson).items()]
    named += [("exercise", name, title_of(one)) for name, one in lesson_exercises(lesson).items()]
    return [_Item(lesson, *one, one[:2] in record.finished) for one in named]


def _headline(items: Sequence[_Item]) -> str:
    def count(kind: str) -> str:
        ticks = [item.is_finished for item in items if item.kind == kind]
        return f"{sum(ticks)} of {len(ticks)}"

    path = record_file()
    place = [("Sent nowhere, and kept in", path.name)] if path else []
    return readout(("Coding tasks", count("task")), ("Exercises", count("exercise")), *place)


def _table(items: Sequence[_Item]) -> str:
    def cell(lesson: str, kind: str) -> str:
        return " ".join(_mark(item) for item in items if item[:2] == (lesson, kind))

    rows = "".join(
        f"<tr><th>{lesson}</th><td>{cell(lesson, 'task')}</td><td>{cell(lesson, 'exercise')}</td>"
        "</tr>"
        for lesson in dict.fromkeys(item.lesson for item in items)
    )
    head = "<tr><th>Lesson</th><th>Coding tasks</th><th>Exercises</th></tr>"
    return f'<style>{_STYLE}</style><table class="mss-table mss-checklist">{head}{rows}</table>'


def _mark(item: _Item) -> str:
    look, sign = (' class="mss-finished"', "✓") if item.is_finished else ("", "○")
    text = f"{sign} {typeset_html_text(item.title)}"
    return f'<span title="{html_text(item.name)}"{look}>{text}</span>'
