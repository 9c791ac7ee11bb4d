"""The controls that all panels share."""

import math
import time
from collections.abc import Callable, Iterator, Sequence

import ipywidgets
import numpy as np
import traitlets
from traitlets import Bunch

from mssteach.figures.style import round_up
from mssteach.figures.text import html_text

LOG_STEP = 0.02  # Decades.
BOX_WIDTH = 8  # Characters.
ECHO_SECONDS = 3  # How long a browser may take to answer a value that was sent to a handle.


class Slider(ipywidgets.HBox):
    """A slider with a box to type in. `value` is exact, even between the slider's steps.

    A typed number past an end stops at that end, unless `stretch` lets the slider grow. Then
    even a wrong number goes through, for the model to say what is wrong with it. `name` is
    for screen readers and `panel.control(name)`, where the label is too short to tell.
    """

    value = traitlets.Any()

    def __init__(
        self,
        label: str,
        value: float,
        low: float,
        high: float,
        *,
        step: float | None = None,
        log: bool = False,
        whole: bool = False,
        stretch: bool = False,
        name: str | None = None,
    ) -> None:
        self.name, self.logarithmic, self.whole, self.stretch = name or label, log, whole, stretch
        self._step, self._moving, layout = step, False, ipywidgets.Layout()
        self._from_handle: float | None = None
        self._sent = dict[float, float]()  # Each value lately sent to the handle, and when.
        self.other_name = ""  # One more for `panel.control`, such as a paper's symbol.
        kind = ipywidgets.FloatLogSlider if log else ipywidgets.FloatSlider
        self.slider = kind(description=self.name, readout=False, layout=layout)
        self.box = ipywidgets.FloatText(step=None, layout=layout)
        super().__init__([ipywidgets.HTML(html_text(label), layout=layout), self.slider, self.box])
        self.add_class("mss-slider")
        if len(label) > 5:
            self.add_class("mss-long")
        self.set_range(low, high)
        self.value = value
        self.slider.observe(self._dragged, "value")
        self.box.observe(self._typed, "value")

    def set_range(self, low: float, high: float) -> None:
        """Move the slider's ends. A value outside them moves in, unless it may stretch them."""
        self.low, self.high = low, high
        if self.value is not None:
            self.value = self.value
        self._follow()

    def enable(self, is_enabled: bool) -> None:
        """Grey it out while it has no effect."""
        self.slider.disabled = self.box.disabled = not is_enabled

    @traitlets.validate("value")
    def _allowed(self, proposal: Bunch) -> float:
        value = proposal["value"]
        if not self.stretch:
            value = min(max(value, self.low), self.high) if math.isfinite(value) else self.value
        return round(value) if self.whole and math.isfinite(value) else float(value)

    @traitlets.observe("value")
    def _follow(self, _change: Bunch | None = None) -> None:
        """Make the handle and the box show the value."""
        if self.value is None:
            return
        value = self.value if math.isfinite(self.value) else self.low
        if self.stretch and 1e-100 <= value <= 1e100:
            self.low, self.high = min(self.low, value), max(self.high, value)
        low, high = self._place(self.low), self._place(self.high)
        step = 1 if self.whole else round_up((high - low) / 400)
        ends = low, max(high, low + step)
        step = self._step or (LOG_STEP if self.logarithmic else step)
        self._moving = True
        try:
            with self.slider.hold_sync():
                if (*ends, step) != (self.slider.min, self.slider.max, self.slider.step):
                    # Or the browser would answer new ends with the handle's old place.
                    self.slider.continuous_update = False
                    self.slider.min = min(low, self.slider.min)
                    self.slider.max, self.slider.min = ends[1], low
                    self.slider.step = step
            # The value goes after the ends, or the browser may clip it to the old ones. Sending
            # the handle its own value would pull it back while it moves on.
            if value != self._from_handle:
                self.slider.value, self._from_handle = max(value, self.low), None
                self._sent = self._lately_sent() | {self.slider.value: time.monotonic()}
            self.slider.continuous_update = True
            if value != self.box.value:  # What was typed stays as it was typed.
                self.box.value = _fitted(value)
        finally:
            self._moving = False

    def _place(self, value: float) -> float:
        return math.log10(value) if self.logarithmic else value

    def _lately_sent(self) -> dict[float, float]:
        since = time.monotonic() - ECHO_SECONDS
        return {value: at for value, at in self._sent.items() if at > since}

    def _dragged(self, change: Bunch) -> None:
        # A browser may report the step nearest to an exact value. That is no move, and it may
        # come late, when the slider has been set again.
        shown = [min(max(self.value, self.low), self.high)]
        if self._from_handle is None:
            shown += self._lately_sent()
        gap = min(abs(self._place(change["new"]) - self._place(value)) for value in shown)
        if self._moving or gap <= 0.51 * self.slider.step:
            return
        self._from_handle = float(f"{change['new']:.{3 if self.logarithmic else 12}g}")
        self.value = self._from_handle

    def _typed(self, change: Bunch) -> None:
        if not self._moving:
            self.value = change["new"]
            self._follow()


def _fitted(value: float) -> float:
    """The value to as many digits as its box can show, and to two at the least.

    >>> [_fitted(value) for value in (1 / 90, 1 / 8760, 1e-9 / 3, 2850, 123456789)]
    [0.011111, 0.000114, 3.33e-10, 2850.0, 123456789.0]
    """
    if abs(value) >= 10 ** (BOX_WIDTH - 1):
        return float(round(value))
    write = np.format_float_positional if abs(value) >= 1e-6 else str  # As a browser does.
    rounded = [float(f"{value:.{digits}g}") for digits in range(BOX_WIDTH, 1, -1)]
    return next((x for x in rounded if len(write(x).rstrip(".")) <= BOX_WIDTH), rounded[-1])


def rate_slider(label: str, rate: float, *, name: str | None = None, typical: float = 1) -> Slider:
    """A log slider over a factor of 100 each way from the rate, or from `typical` for 0."""
    middle = rate or typical
    return Slider(label, rate, middle / 100, middle * 100, log=True, stretch=True, name=name)


def choice(label: str, options: Sequence[object], value: object = None) -> ipywidgets.Dropdown:
    """A menu of values, or of (text, value) pairs. It starts on the first unless told."""
    start = {} if value is None else {"value": value}
    return ipywidgets.Dropdown(description=label, options=options, **start)


def checkbox(label: str, value: bool = False) -> ipywidgets.Checkbox:
    return ipywidgets.Checkbox(description=label, value=value, indent=False)


def button(label: str, action: Callable[[], object], tooltip: str = "") -> ipywidgets.Button:
    """A button. The panel runs its action, shows any error, and redraws."""
    widget = ipywidgets.Button(description=label, tooltip=tooltip or label)
    widget.action = action
    return widget


def set_tooltip(widget: ipywidgets.Widget, text: str) -> None:
    """In ipywidgets 7, only buttons call it `tooltip`."""
    setattr(widget, "tooltip" if widget.has_trait("tooltip") else "description_tooltip", text)


def options_row(*controls: ipywidgets.Widget) -> ipywidgets.HBox:
    """Controls that concern one tab alone, to go under its views."""
    return ipywidgets.HBox(controls).add_class("mss-options")


def heading(text: str, note: str = "") -> ipywidgets.HTML:
    """A heading over a group of controls, in plain text."""
    content = f'{html_text(text)} <span class="mss-note">{html_text(note)}</span>'
    return ipywidgets.HTML(f'<div class="mss-heading">{content}</div>')


def walk(widget: ipywidgets.Widget) -> Iterator[ipywidgets.Widget]:
    """A widget and all that it contains; a `Slider` counts as one."""
    yield widget
    if not isinstance(widget, Slider):
        for child in getattr(widget, "children", ()):
            yield from walk(child)


def close_tree(widget: ipywidgets.Widget) -> None:
    """Free a widget and its parts, which ipywidgets would otherwise keep for ever."""
    for child in getattr(widget, "children", ()):
        close_tree(child)
    for part in (widget, getattr(widget, "layout", None), getattr(widget, "style", None)):
        if isinstance(part, ipywidgets.Widget):
            part.close()
