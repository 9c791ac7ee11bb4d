"""The frame that every panel shares: controls on the left, tabs of views on the right."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from types import FunctionType, MethodType
from typing import Any, TypeVar

import anywidget
import ipywidgets
import traitlets
from IPython import get_ipython
from ipywidgets import Widget

from mssteach.figures.text import html_text
from mssteach.model.checks import ModelError, TooLargeError
from mssteach.panels.colab import send_again
from mssteach.panels.controls import Slider, button, close_tree, walk
from mssteach.panels.jobs import Job, Jobs
from mssteach.panels.saving import SaveButton
from mssteach.panels.views import Plot, View, asset, script

SLOWEST_DRAG = 0.3  # Seconds. A panel that takes longer to redraw waits for the release.

Result = TypeVar("Result")

_BULKY = Widget | FunctionType | MethodType | partial | list | dict | deque
_by_cell: dict[str, tuple[str, list[Widget]]] = {}


class _Pending(Exception):
    """The panel cannot be drawn until some slow work is done."""


class _Pointer(anywidget.AnyWidget):
    _esm = script(asset("access.js") + asset("frame.js"))
    _css = asset("frame.css") + asset("widgets7.css")
    dragging = traitlets.Bool(False).tag(sync=True)


class Panel(ipywidgets.VBox):
    """Whenever a control changes, `compute(panel)` makes a state and the visible views draw it.

    If either fails, the panel shows why and keeps its last good picture. `summary(state)` is
    the panel as text: rounded numbers, the same on every run. `headline(state)` is HTML above
    the views. `actions` are buttons for the title bar; Reset puts each control back and calls
    `on_reset`.
    """

    children: tuple[Widget, ...]

    def __init__(
        self,
        title: str,
        *,
        controls: Sequence[Widget],
        compute: Callable[["Panel"], object],
        tabs: Mapping[str, Sequence[Widget]],
        summary: Callable[[Any], str],
        headline: Callable[[Any], str] | None = None,
        actions: Sequence[Widget] = (),
        resettable: bool = True,
        on_reset: Callable[[], object] | None = None,
    ) -> None:
        self.state: Any = None
        self.error: str | None = None
        self.tabs, self._title, self._summary_text = dict(tabs), title, "closed"
        self._compute, self._summary, self._headline = compute, summary, headline
        self._on_reset, self._starts = on_reset, dict[Widget, object]()
        self._lock, self._paused, self._seconds = threading.RLock(), False, 0.0
        self._wanted_jobs, self._warning = set[str](), ""
        self.pointer, self.jobs = _Pointer(), Jobs(self.refresh)
        self.tab = ipywidgets.ToggleButtons(options=list(tabs))
        self._message, self._readout = ipywidgets.HTML(), ipywidgets.HTML()
        self._views = ipywidgets.VBox().add_class("mss-views")
        self.actions = [*actions, *([button("Reset", self.reset)] if resettable else [])]
        name = ipywidgets.HTML(f"<b>{html_text(title)}</b>").add_class("mss-title")
        views = [part for tab in tabs.values() for widget in tab for part in walk(widget)]
        saving = [SaveButton(self._subject)] if any(isinstance(x, Plot) for x in views) else []
        top = ipywidgets.HBox([name, self.jobs, *saving, *self.actions]).add_class("mss-top")
        left = ipywidgets.VBox(controls).add_class("mss-controls" if controls else "mss-hidden")
        self.tab.add_class("mss-tabs" if len(tabs) > 1 else "mss-hidden")
        right = ipywidgets.VBox([self.tab, self._message, self._readout, self._views])
        body = ipywidgets.HBox([left, right.add_class("mss-main")]).add_class("mss-body")
        super().__init__([self.pointer, top, body])
        self.add_class("mss-panel")
        for widget in (left, *self.actions, *(view for tab in tabs.values() for view in tab)):
            self.watch(widget)
        self.tab.observe(lambda _: self.refresh(), "value")
        self.pointer.observe(lambda change: None if change["new"] else self.refresh(), "dragging")
        self.pointer.on_msg(self._send_news)
        replace_earlier(self)
        self.refresh()

    @property
    def dragging(self) -> bool:
        """Whether a slider is being held."""
        return self.pointer.dragging

    def watch(self, widget: Widget) -> None:
        """Follow the controls and buttons in `widget`. Call it for any that you add later."""
        for part in walk(widget):
            if hasattr(part, "action"):
                part.on_click(self._clicked)
            elif _is_control(part) and part not in self._starts:
                self._starts[part] = part.value
                part.observe(lambda _: self.refresh(), "value")

    def forget(self, widget: Widget) -> None:
        """Free controls that have left the panel."""
        for part in walk(widget):
            self._starts.pop(part, None)
        close_tree(widget)

    def control(self, name: str) -> Widget:
        """The slider, menu or button with this name or label."""
        if self.comm is None:
            raise ModelError("This panel is closed, since its cell ran again. Use the new one.")
        named = {
            part.name if isinstance(part, Slider) else getattr(part, "description", ""): part
            for part in [*walk(self), *self._starts]
        }
        others = {getattr(part, "other_name", ""): part for part in named.values()}
        named = others | named
        if not name or name not in named:
            raise ModelError(f"No control is named {name!r}. Try one of {[*filter(None, named)]}.")
        return named[name]

    def slow(self, label: str, key: object, work: Callable[[], object], patience: float = 0) -> Job:
        """Ask for slow work, from `compute` or a view. `key` is all that the work depends on.

        It starts in the background once no slider is held, and the panel redraws when it ends.
        It can be stopped wherever it calls `progress.report`. Work that ends within
        `patience` seconds is done on the spot instead, during a drag too.
        """
        self._wanted_jobs.add(label)
        return self.jobs.request(label, key, work, not self.dragging, patience)

    def result(self, label: str, key: object, work: Callable[[], Result]) -> Result:
        """Work that nothing can be drawn without. If it is slow, the old picture waits, faded."""
        job = self.slow(label, key, work, patience=30 if self.state is None else 1)
        if job.error:
            raise job.error
        if not job.done:
            raise _Pending
        return job.result

    def warn(self, text: str) -> None:
        """Show a message beside the picture that is being drawn."""
        self._warning = text

    def wait(self, seconds: float = 120) -> "Panel":
        """Block until all slow work is done and shown."""
        if self.comm is not None:
            self.jobs.wait(seconds)
        return self

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Change several controls without a redraw for each."""
        with self._lock:
            before, self._paused = self._paused, True
            try:
                yield
            finally:
                self._paused = before

    def reset(self) -> None:
        with self.paused():
            for control, value in list(self._starts.items()):
                is_offered = not hasattr(control, "options") or value in control._options_values
                if is_offered and not hasattr(control, "survives_reset"):
                    control.value = value
            if self._on_reset:
                self._on_reset()
        self.refresh()

    def refresh(self, action: Callable[[], object] | None = None) -> None:
        """Run the action, if any, then compute and show what is visible."""
        with self._lock:
            if self._paused or self.comm is None:
                return
            if self.dragging and self._seconds > SLOWEST_DRAG:
                self._views.add_class("mss-stale")
                return
            started = time.perf_counter()
            try:
                with self.paused():
                    if action:
                        action()
                    self._redraw()
                self._report(None)
            except _Pending:
                self._views.add_class("mss-stale")
                self.jobs.keep_only(self._wanted_jobs)
            except (Exception, KeyboardInterrupt) as error:
                self._report(error_text(error))
            self._seconds = time.perf_counter() - started

    def _subject(self) -> str:
        return f"{self._title[:30]} {self.tab.value if len(self.tabs) > 1 else ''}"

    def _send_news(self, *_: object) -> None:
        with self._lock:
            send_again([self._message, self._readout, self._views, self.jobs])

    def _clicked(self, clicked: ipywidgets.Button) -> None:
        self.refresh(clicked.action)

    def _redraw(self) -> None:
        self._wanted_jobs, self._warning = set(), ""
        state, shown = self._compute(self), tuple(self.tabs[self.tab.value])
        views = [part for widget in shown for part in walk(widget) if isinstance(part, View)]
        waiting = [view for view in views if view.on_release and self.dragging]
        contents = [(view, view.draw(state)) for view in views if view not in waiting]
        headline, summary = self._headline(state) if self._headline else "", self._summary(state)
        # Only now that nothing has failed does anything on screen change.
        self.state, self._summary_text = state, summary
        for view, content in contents:
            view.show(content)
        self._readout.value, self._views.children = headline, shown
        (self._views.add_class if waiting else self._views.remove_class)("mss-stale")
        self.jobs.keep_only(self._wanted_jobs)

    def _report(self, error: str | None) -> None:
        self.error = error
        text = html_text(error or self._warning)
        self._message.value = f'<div class="mss-error" role="alert">⚠ {text}</div>' if text else ""
        if error:
            self.jobs.keep_only(set())

    def close(self) -> None:
        """Free the panel's widgets and stop its work."""
        if getattr(self, "comm", None) is None:
            return
        with self._lock:
            self.jobs.clear()
            hidden = [widget for views in self.tabs.values() for widget in views]
            for widget in [*self.children, *hidden, *self._starts, self.layout]:
                close_tree(widget)
            super().close()
            # The notebook's history of outputs keeps the panel itself, so leave it empty.
            self.children, self.state = (), None
            for name, value in list(vars(self).items()):
                is_ours = not name.startswith("_trait")
                if is_ours and isinstance(value, _BULKY):
                    delattr(self, name)

    def __repr__(self) -> str:
        return f"{self._title}: {self.error}" if self.error else self._summary_text


def error_text(error: BaseException) -> str:
    """An exception as a panel tells it."""
    if isinstance(error, KeyboardInterrupt):
        return "Interrupted. Move a control to go on."
    expected = isinstance(error, ModelError | TooLargeError)
    return str(error) if expected else f"{type(error).__name__}: {error}"


def _is_control(widget: Widget) -> bool:
    passive = ipywidgets.HTML | ipywidgets.HTMLMath | ipywidgets.Label | ipywidgets.FileUpload
    return isinstance(widget, Slider | ipywidgets.ValueWidget) and not isinstance(widget, passive)


def replace_earlier(widget: Widget) -> None:
    """Running a cell again closes the panels and plots that it made, so memory does not grow."""
    shell = get_ipython()
    kernel = getattr(shell, "kernel", None)  # JupyterLite's shell leaves the request to this.
    request = getattr(shell, "parent_header", None) or getattr(kernel, "get_parent", dict)()
    if request.get("header", {}).get("msg_type") != "execute_request":
        return
    cell = request.get("metadata", {}).get("cellId") or request["content"]["code"]
    run, panels = _by_cell.get(cell, ("", []))
    if run != request["header"]["msg_id"]:
        while panels:
            panels.pop().close()
    _by_cell[cell] = request["header"]["msg_id"], [*panels, widget]
