"""The builder: components in a form, the structure as text, and its diagram as you type."""

import itertools
import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePath

import ipywidgets
import traitlets

from mssteach import limits
from mssteach.figures.diagrams import system_picture
from mssteach.figures.text import short_number, shorten
from mssteach.files.drafts import Draft, demand_of, draft_of, entry_of, number_text
from mssteach.files.models import model_bytes, read_contents
from mssteach.files.storage import Upload, read_file
from mssteach.files.structure import Entry, assemble, assemble_partly
from mssteach.files.tables.report import Reading, reading_of
from mssteach.files.writing import disassemble
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import ModelError, TooLargeError, check_limit, number
from mssteach.panels import builder_views as views
from mssteach.panels.builder_history import History
from mssteach.panels.builder_reading import ReadingForm, Request, in_builder_words
from mssteach.panels.builder_upload import UploadButton
from mssteach.panels.controls import button, heading, set_tooltip
from mssteach.panels.explorer import explore
from mssteach.panels.frame import Panel, error_text
from mssteach.panels.views import Picture, Text
from mssteach.papers.qin import example_1
from mssteach.solver.methods import solve

_AS_READ = "As read"
# Each field of a draft, with its label, its placeholder and its tooltip.
_FIELDS = {
    "name": ("Name", "", "What the structure calls it"),
    "units": ("Count", "as in the structure", "How many identical, independent units there are"),
    "levels": ("Levels", "0, 50, 100", "The performance in each state, from the worst to the best"),
    "failure": (
        "Failure λ",
        "0.1 or Weibull(9, 2)",
        "The rate or the lifetime of each step down (λ₁₀, λ₂₁, …), or one for all steps",
    ),
    "repair": (
        "Repair μ",
        "none",
        "The rate of each step up (μ₀₁, μ₁₂, …) or a time like Fixed(10), or one for all steps",
    ),
    "tests": ("Tested", "like 100, first 50", "The time between proof tests, in place of a repair"),
    "jumps": ("Jumps", "like 2->0: 0.5", "The rates of any other transitions"),
    "start": ("Start", "best state", "A state, or a probability for each state"),
}


@dataclass(frozen=True)
class _Snapshot:
    """All that the user can change. To look at another component is no change."""

    drafts: tuple[Draft, ...]
    texts: tuple[str, ...]
    reading: Reading | None
    request: Request | None
    offered: str
    file_name: str
    shown: int = field(compare=False)


def build(
    system: "System | str | os.PathLike[str] | None" = None, *, demand: float | None = None
) -> "Builder":
    """A panel to build or edit a system without Python. Its `.system` is what it now shows.

    A file's name opens that file, as Upload would. With a `demand` the panel shows the
    steady-state availability.
    """
    demand = None if demand is None else number(demand, "build: the demand")
    if isinstance(system, str | os.PathLike):
        return Builder(example_1(), demand, read_file(system))
    return Builder(example_1() if system is None else checked_system(system, "build"), demand)


class Builder(Panel):
    """All that is typed stays as text, so a mistake costs nothing. Undo reverses any change."""

    children: tuple[ipywidgets.Widget, ...]

    def __init__(self, system: System, demand: float | None, file: Upload | None = None) -> None:
        entries, text = disassemble(system)
        self._offered = "" if file else _compact(text)  # Ours to replace, until it is edited.
        _check_listed(len(entries))
        self._drafts, self._shown = [draft_of(entry) for entry in entries], 0
        self._note, self._file_name = "", "model.toml"
        self._typed_in: object = None
        self.explorer: Panel | None = None
        self._last_good = system
        self._form = {name: _field(*texts) for name, texts in _FIELDS.items()}
        self._units = [_field("Level in", "like MW"), _field("Time in", "like year")]
        self._units[0].value, self._units[1].value = system.unit, system.time_unit
        self._demand = _field(
            "Demand", "w, to see A(w)", "A(w) is for the steady state, or the mean between tests"
        )
        self._demand.value = "" if demand is None else number_text(demand)
        self._structure = ipywidgets.Textarea(
            self._offered, description="Structure", rows=2, placeholder="empty: all in parallel"
        )
        self._texts = [self._structure, self._demand, *self._units]
        self._menu, self._export = ipywidgets.Dropdown(description="Edit"), views.Export()
        self._explore, download = (
            button("Explore", self._switch),
            button("Download", self._download),
        )
        self._undo = button("Undo", lambda: self._restore(self._history.undo()))
        self._redo = button("Redo", lambda: self._restore(self._history.redo()))
        self._upload = UploadButton(description="Upload", accept=".csv,.tsv,.txt,.xlsx,.ods,.toml")
        set_tooltip(self._upload, "A table or a model")
        self._upload.observe(self._uploaded, "value")
        self._reading = ReadingForm(lambda request: self.refresh(lambda: self._open(request)))
        self._reading.show(reading_of(system), None)
        self._show(0)
        self._history = History(self._snapshot())
        for box in (*self._form.values(), *self._texts):
            box.observe(self._typed, "value")
        self._menu.add_class("mss-field")
        changes = ipywidgets.HBox([button("Add", self._add), button("Remove", self._remove)])
        changes.add_class("mss-changes")
        # Colab loads only widgets that are on the page, and this one brings styles and downloads.
        unseen = ipywidgets.Box([self._export]).add_class("mss-hidden")
        form = [self._menu, *self._form.values(), changes, unseen]
        super().__init__(
            "Build a system",
            controls=[*form, heading("The whole system"), self._demand, *self._units],
            compute=lambda _: self._built(),
            tabs={
                "Diagram": [Picture(lambda built: system_picture(built.system))],
                "Components": [Text(views.component_table)],
                _AS_READ: [self._reading],
                "Python": [self._export],
                "Help": [Text(views.syntax_table)],
            },
            headline=views.headline,
            summary=views.summary,
            actions=[self._undo, self._redo, self._upload, download, self._explore],
            resettable=False,
        )
        self.add_class("mss-builder")
        self._structure.add_class("mss-structure")
        *top, body = self.children
        self._sheet = ipywidgets.VBox([self._structure, body]).add_class("mss-sheet")
        self.children = (*top, self._sheet)
        self.watch(self._structure)
        if file:
            self._start_from(file)

    @property
    def system(self) -> System:
        """The system as it is typed now. A mistake in it is raised."""
        with self.paused():
            return self._last_good if self.comm is None else self._read()[0]

    def reset(self) -> None:
        """Go back to how the panel opened. Undo reverses this too."""
        self.refresh(lambda: self._restore(self._history.first))

    def _start_from(self, file: Upload) -> None:
        self.refresh(partial(self._open, Request(file, {}, {})))
        if self.error and self._reading.request is None:  # No menu could mend it.
            self.close()
            raise ModelError(self.error)
        self._history, self._undo.disabled = History(self._snapshot()), True

    def _read(self) -> tuple[System, list[Entry], list[str]]:
        self._keep()
        if self._menu.index != self._shown or self._menu.options != self._labels():
            self._show(self._menu.index or 0)
        self._history.record(self._snapshot(), self._typed_in)
        self._typed_in = None
        self._undo.disabled, self._redo.disabled = not self._history.past, not self._history.future
        entries = [entry_of(draft, *(box.value for box in self._units)) for draft in self._drafts]
        text = self._structure.value
        self._last_good, unused = assemble_partly(entries, text if text.strip() else None)
        return self._last_good, entries, unused

    def _built(self) -> views.Built:
        note, self._note = self._note, ""
        system, entries, unused = self._read()
        answer = []
        if (demand := demand_of(self._demand.value)) is not None:
            job = self.slow("Steady state", system, lambda: solve(system), patience=0.2)
            if job.error:
                self.warn(f"No availability. {error_text(job.error)}")
            waiting = "–" if job.error else "…"
            value = waiting if job.result is None else views.availability_text(job.result, demand)
            answer = [(f"A({short_number(demand, 6)}) =", value)]
        return views.Built(system, entries, unused, note, answer)

    def _labels(self) -> tuple[tuple[str, int], ...]:
        names = (shorten(draft.name.strip(), 30) or "(no name)" for draft in self._drafts)
        return tuple((name, index) for index, name in enumerate(names))

    def _keep(self) -> None:
        """Copy the form into the draft that it shows."""
        typed = {name: box.value for name, box in self._form.items()}
        self._drafts[self._shown] = self._drafts[self._shown]._replace(**typed)

    def _show(self, index: int) -> None:
        self._shown = index
        with self._menu.hold_sync():
            self._menu.options = self._labels()
            self._menu.index = index
        for name, box in self._form.items():
            box.value = getattr(self._drafts[index], name)

    def _typed(self, change: traitlets.Bunch) -> None:
        if not self._paused:
            self._typed_in = change["owner"], self._shown

    def _snapshot(self) -> _Snapshot:
        texts = tuple(box.value for box in self._texts)
        table = self._reading.reading, self._reading.request
        return _Snapshot(
            tuple(self._drafts), texts, *table, self._offered, self._file_name, self._shown
        )

    def _restore(self, snapshot: _Snapshot) -> None:
        self._leave_explorer()
        self._drafts = list(snapshot.drafts)
        self._offered, self._file_name = snapshot.offered, snapshot.file_name
        self._reading.show(snapshot.reading, snapshot.request)
        for box, text in zip(self._texts, snapshot.texts, strict=True):
            box.value = text
        self._show(snapshot.shown)

    def _add(self) -> None:
        _check_listed(len(self._drafts) + 1)
        names = {draft.name.strip() for draft in self._drafts}
        fresh = next(f"C{i}" for i in itertools.count(len(names) + 1) if f"C{i}" not in names)
        like = self._drafts[self._shown]
        self._drafts.append(like._replace(name=fresh, units="", copy_of=None))
        self._show(len(self._drafts) - 1)

    def _remove(self) -> None:
        if len(self._drafts) == 1:
            raise ModelError("A system needs a component. Edit this one, or add another first.")
        del self._drafts[self._shown]
        self._show(min(self._shown, len(self._drafts) - 1))

    def _uploaded(self, change: traitlets.Bunch) -> None:
        for file in change["new"]:
            upload = Upload(file["name"], bytes(file["content"]))
            self._upload.value = ()  # So that the same file, once mended, can be sent again.
            self.refresh(partial(self._open, Request(upload, {}, {})))

    def _open(self, request: Request) -> None:
        """Read a file. If a table cannot be read yet, its menus still show, to mend it with."""
        self._leave_explorer()
        file, reading = request.file, Reading()
        states = [state.strip() for state in request.states.split(",")] if request.states else None
        try:
            entries, text, _ = read_contents(
                file,
                states,
                columns=request.columns or None,
                units=request.units or None,
                reading=reading,
            )
        except ModelError as error:
            if reading.columns:
                self._reading.show(reading, request)
                self.tab.value = _AS_READ
                with suppress(ModelError, TooLargeError):  # In what was typed before.
                    self._redraw()
            is_model = file.name.lower().endswith(".toml")
            words = in_builder_words(str(error), " Use the menus and boxes below.")
            raise ModelError(str(error) if is_model else words) from None
        _check_listed(len(entries))
        system, _ = assemble_partly(entries, text)
        self._reading.show(*((reading, request) if text is None else (None, None)))
        self.tab.value = _AS_READ if text is None else self.tab.value
        typed = self._structure.value
        if text is not None or (typed == self._offered and not _fits(entries, typed)):
            self._structure.value = self._offered = text or _compact(disassemble(system)[1])
        self._units[0].value, self._units[1].value = system.unit, system.time_unit
        self._drafts = [draft_of(entry) for entry in entries]
        self._show(0)
        self._file_name = f"{PurePath(file.name).stem}.toml"
        doubts = f" ⚠ Points to check below: {len(reading.doubts)}." if reading.doubts else ""
        self._note = f"Read {file.name}.{doubts}"

    def _download(self) -> None:
        self._export.download(self._file_name, model_bytes(self.system))

    def _switch(self) -> None:
        """Show the explorer in the place of the form, or go back."""
        if self.explorer is not None:
            self._leave_explorer()
            return
        self.explorer = explore(self.system, demand=demand_of(self._demand.value))
        self._sheet.children = (*self._sheet.children, self.explorer)
        self.add_class("mss-exploring")
        self._explore.description = self._explore.tooltip = "Back to the builder"

    def _leave_explorer(self) -> None:
        if self.explorer is not None:
            self._sheet.children = self._sheet.children[:-1]
            self.explorer.close()
            self.explorer = None
            self.remove_class("mss-exploring")
            self._explore.description = self._explore.tooltip = "Explore"


def _field(label: str, placeholder: str, tooltip: str = "") -> ipywidgets.Textarea:
    """A box of one line, which grows to show all that it holds."""
    box = ipywidgets.Textarea(description=label, placeholder=placeholder, rows=1)
    set_tooltip(box, tooltip or label)
    box.add_class("mss-field")
    return box


def _compact(structure: str) -> str:
    """The structure without its line breaks, if it then fits the box."""
    line = re.sub(r",?\n *(?=[])}])|(?<=[({[])\n *", "", structure)
    line = re.sub("\n *", " ", line)
    return line if len(line) <= 180 else structure


def _fits(entries: list[Entry], structure: str) -> bool:
    try:
        assemble(entries, structure)
    except (ModelError, TooLargeError):
        return False
    return True


def _check_listed(count: int) -> None:
    advice = "Give identical units one entry and a count, or use load and explore."
    check_limit(count, limits.BUILDER_COMPONENTS, "The builder would list {} components", advice)
