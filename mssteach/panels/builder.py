"""The builder: components in a form, the structure as text, and its diagram as you type."""

import itertools
import re
from collections import deque
from contextlib import suppress
from functools import partial
from pathlib import PurePath

import ipywidgets
import traitlets

from mssteach import limits
from mssteach.figures.diagrams import system_picture
from mssteach.figures.text import shorten
from mssteach.files.drafts import Draft, draft_of, entry_of
from mssteach.files.models import model_bytes, read_contents
from mssteach.files.storage import Upload
from mssteach.files.structure import Entry, assemble, assemble_partly
from mssteach.files.tables.report import Reading, reading_of
from mssteach.files.writing import disassemble
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import ModelError, TooLargeError, check_limit
from mssteach.panels import builder_views as views
from mssteach.panels.builder_reading import ReadingForm, Request, in_builder_words
from mssteach.panels.controls import button, heading
from mssteach.panels.explorer import explore
from mssteach.panels.frame import Panel
from mssteach.panels.views import Picture, Text
from mssteach.papers.qin import example_1

Snapshots = deque[tuple[list[Draft], int, list[str], Reading | None, Request | None]]

_AS_READ = "As read"
# Each field of a draft, with its label, its placeholder and its tooltip.
_FIELDS = {
    "name": ("Name", "", "What the structure calls it"),
    "units": ("Count", "as in the structure", "How many identical, independent units there are"),
    "levels": ("Levels", "0, 50, 100", "The performance in each state, from the worst to the best"),
    "failure": ("Failure λ", "λ₁₀, λ₂₁, …", "The rate of each step down, or one for all steps"),
    "repair": ("Repair μ", "none", "The rate of each step up (μ₀₁, μ₁₂, …), or one for all"),
    "jumps": ("Jumps", "none, or like 2->0: 0.5", "The rates of any other transitions"),
    "start": ("Start", "best state", "A state, or a probability for each state"),
}


def build(system: "System | None" = None) -> "Builder":
    """A panel to build or edit a system without Python. Its `.system` is what it now shows."""
    return Builder(example_1() if system is None else checked_system(system, "build"))


class Builder(Panel):
    """All that is typed stays as text, so a mistake costs nothing. Undo reverses each button."""

    children: tuple[ipywidgets.Widget, ...]

    def __init__(self, system: System) -> None:
        entries, text = disassemble(system)
        self._offered = _compact(text)  # Ours to replace, until it is edited.
        _check_listed(len(entries))
        self._drafts, self._shown = [draft_of(entry) for entry in entries], 0
        self._past, self._future = Snapshots(maxlen=20), Snapshots(maxlen=20)
        self._note, self._file_name = "", "model.toml"
        self.explorer: Panel | None = None
        self._last_good = system
        self._form = {field: _field(*texts) for field, texts in _FIELDS.items()}
        self._units = [_field("Level in", "like MW"), _field("Time in", "like year")]
        self._units[0].value, self._units[1].value = system.unit, system.time_unit
        self._structure = ipywidgets.Textarea(
            self._offered, description="Structure", rows=2, placeholder="empty: all in parallel"
        )
        self._menu, self._export = ipywidgets.Dropdown(description="Edit"), views.Export()
        self._explore, download = (
            button("Explore", self._switch),
            button("Download", self._download),
        )
        self._undo = button("Undo", lambda: self._restore(self._past, self._future))
        self._redo = button("Redo", lambda: self._restore(self._future, self._past))
        self._upload = ipywidgets.FileUpload(
            description="Upload",
            accept=".csv,.tsv,.txt,.xlsx,.ods,.toml",
            tooltip="A table or a model",
        )
        self._upload.observe(self._uploaded, "value")
        self._reading = ReadingForm(lambda request: self.refresh(lambda: self._open(request)))
        self._show(0)
        self._menu.add_class("mss-field")
        changes = ipywidgets.HBox([button("Add", self._add), button("Remove", self._remove)])
        changes.add_class("mss-changes")
        form = [self._menu, *self._form.values(), changes]
        super().__init__(
            "Build a system",
            controls=[*form, heading("Units", "for all"), *self._units],
            compute=lambda _: self._read(),
            tabs={
                "Diagram": [Picture(lambda built: system_picture(built.system))],
                "Components": [Text(views.component_table)],
                _AS_READ: [self._reading],
                "Python": [self._export],
                "Help": [Text(views.syntax_table)],
            },
            headline=views.headline,
            summary=lambda built: (
                "Builder: "
                + ", ".join(f"{name.lower()} {value}" for name, value in views.facts(built.system))
            ),
            actions=[self._undo, self._redo, self._upload, download, self._explore],
            resettable=False,
        )
        self.add_class("mss-builder")
        self._structure.add_class("mss-structure")
        *top, body = self.children
        self.children = (*top, self._structure, body)
        self.watch(self._structure)
        self._reading.show(reading_of(system), None)

    @property
    def system(self) -> System:
        """The system as it is typed now. A mistake in it is raised."""
        with self.paused():
            return self._last_good if self.comm is None else self._read().system

    def _read(self) -> views.Built:
        self._keep()
        if self._menu.index != self._shown or self._menu.options != self._labels():
            self._show(self._menu.index or 0)
        self._undo.disabled, self._redo.disabled = not self._past, not self._future
        note, self._note = self._note, ""
        entries = [entry_of(draft, *(box.value for box in self._units)) for draft in self._drafts]
        text = self._structure.value
        system, unused = assemble_partly(entries, text if text.strip() else None)
        self._last_good = system
        return views.Built(system, entries, unused, note)

    def _labels(self) -> tuple[tuple[str, int], ...]:
        names = (shorten(draft.name.strip(), 30) or "(no name)" for draft in self._drafts)
        return tuple((name, index) for index, name in enumerate(names))

    def _keep(self) -> None:
        """Copy the form into the draft that it shows."""
        typed = {field: box.value for field, box in self._form.items()}
        self._drafts[self._shown] = self._drafts[self._shown]._replace(**typed)

    def _show(self, index: int) -> None:
        self._shown = index
        with self._menu.hold_sync():
            self._menu.options = self._labels()
            self._menu.index = index
        for field, box in self._form.items():
            box.value = getattr(self._drafts[index], field)

    def _remember(self, snapshots: Snapshots) -> None:
        self._keep()
        texts = [box.value for box in (self._structure, *self._units)]
        snapshots.append(
            (list(self._drafts), self._shown, texts, self._reading.reading, self._reading.request)
        )

    def _restore(self, source: Snapshots, other: Snapshots) -> None:
        self._leave_explorer()
        if source:
            self._remember(other)
            self._drafts, index, texts, reading, request = source.pop()
            self._reading.show(reading, request)
            for box, text in zip((self._structure, *self._units), texts, strict=True):
                box.value = text
            self._show(index)

    def _add(self) -> None:
        _check_listed(len(self._drafts) + 1)
        self._remember(self._past)
        names = {draft.name.strip() for draft in self._drafts}
        fresh = next(f"C{i}" for i in itertools.count(len(names) + 1) if f"C{i}" not in names)
        like = self._drafts[self._shown]
        self._drafts.append(like._replace(name=fresh, units="", copy_of=None))
        self._show(len(self._drafts) - 1)

    def _remove(self) -> None:
        if len(self._drafts) == 1:
            raise ModelError("A system needs a component. Edit this one, or add another first.")
        self._remember(self._past)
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
        self._remember(self._past)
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
        self.explorer = explore(self.system)
        self.children = (*self.children, self.explorer)
        self.add_class("mss-exploring")
        self._explore.description = self._explore.tooltip = "Back to the builder"

    def _leave_explorer(self) -> None:
        if self.explorer is not None:
            self.children = self.children[:-1]
            self.explorer.close()
            self.explorer = None
            self.remove_class("mss-exploring")
            self._explore.description = self._explore.tooltip = "Explore"


def _field(label: str, placeholder: str, tooltip: str = "") -> ipywidgets.Text:
    box = ipywidgets.Text(description=label, placeholder=placeholder, tooltip=tooltip or label)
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
