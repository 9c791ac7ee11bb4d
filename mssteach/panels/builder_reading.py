"""The builder's account of an uploaded table, with a menu to mend what each column is taken for."""

import re
from collections.abc import Callable
from typing import NamedTuple

import ipywidgets

from mssteach.figures.reading import doubts_html, field_words, result_tables
from mssteach.figures.text import html_text, shorten
from mssteach.files.component_columns import FIELDS
from mssteach.files.storage import Upload
from mssteach.files.tables.cells import Column
from mssteach.files.tables.report import Reading
from mssteach.panels.controls import close_tree, set_tooltip


class Request(NamedTuple):
    """A file, and what the user has said about it. Units are by field."""

    file: Upload
    columns: dict[str, str | None]
    units: dict[str, str]
    states: str = ""

    def assigning(self, column: Column, field: str) -> "Request":
        """The same, with this column taken for that field, or for nothing."""
        header = column.header
        columns = {k: v for k, v in self.columns.items() if (v or k) != header}
        columns |= {field: header} if field else {header: None}
        # A unit belongs to the use that it was typed for.
        units = {k: v for k, v in self.units.items() if k not in (column.field, field)}
        states = "" if "state" in (column.field, field) else self.states
        return Request(self.file, columns, units, states)


class ReadingForm(ipywidgets.VBox):
    """`reread` is called with a new request whenever the user changes something."""

    children: tuple[ipywidgets.Widget, ...]

    def __init__(self, reread: Callable[[Request], None]) -> None:
        super().__init__()
        self._reread = reread
        self.add_class("mss-reading")
        self.show(None, None)

    def show(self, reading: Reading | None, request: Request | None) -> None:
        """Without a request the file is not at hand, so nothing can be changed."""
        self.reading, self.request, old = reading, request, self.children
        if reading is None:
            self.children = (ipywidgets.HTML("Upload a table to see here how it is read."),)
        else:
            doubts = [in_builder_words(doubt) for doubt in reading.doubts]
            tables = "".join(table.html() for table in result_tables(reading))
            rows = [self._row(column, request) for column in reading.columns]
            if request and any(column.field == "state" for column in reading.columns):
                box = self._box("States", request.states, "from the worst, like down, derated, up")
                self._follow(box, lambda text: request._replace(states=text))
                rows.append(ipywidgets.HBox([box]))
            self.children = (*rows, ipywidgets.HTML(doubts_html(doubts) + tables))
        for widget in old:
            close_tree(widget)

    def _row(self, column: Column, request: Request | None) -> ipywidgets.HBox:
        options = [(field_words(field), field) for field in ["", *FIELDS]]
        label = shorten(column.header, 40)
        menu = ipywidgets.Dropdown(
            description=label, options=options, value=column.field, disabled=not request
        )
        set_tooltip(menu, label)
        unit = self._box(f"Unit of {label}", column.unit if column.field else "", "unit")
        unit.disabled = (
            not request or not column.field or column.field in ("name", "state", "count", "shape")
        )
        if request:
            self._follow(menu, lambda field: request.assigning(column, field))
            others = {field: text for field, text in request.units.items() if field != column.field}
            self._follow(
                unit,
                lambda text: request._replace(
                    units=others | ({column.field: text} if text else {})
                ),
            )
        unit.add_class("mss-unit")
        remark = ipywidgets.HTML(f'<span class="mss-note">{html_text(column.remark)}</span>')
        return ipywidgets.HBox([menu, unit, remark])

    def _box(self, label: str, text: str, placeholder: str) -> ipywidgets.Text:
        return ipywidgets.Text(
            text, description=label, placeholder=placeholder, continuous_update=False
        )

    def _follow(self, control: ipywidgets.Widget, changed: Callable[[str], Request]) -> None:
        control.observe(lambda change: self._reread(changed(change["new"].strip())), "value")


def in_builder_words(message: str, instead: str = "") -> str:
    """A message without its advice of Python arguments, or with other words `instead`.

    >>> in_builder_words("Is 'No. 2' the count? If so, give columns={'count': 'No. 2'}.")
    "Is 'No. 2' the count?"
    """
    marked = re.sub(r"\b(columns|units|states)=[{\[].*?[}\]](?=[ .,;]|$)", "\0", message)
    first, *others = re.split(r"(?<=[.?;]) (?=[A-Za-z])", marked)
    kept = [first.replace("\0", "…"), *(part for part in others if "\0" not in part)]
    text = re.sub(";$", ".", " ".join(kept))
    if marked != message:
        text += instead
    if re.search(r"\b(sheet|encoding|decimal)=", message):
        text += " Such options go in mss.build(mss.load(...))."
    return text
