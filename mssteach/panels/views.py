"""What a panel shows. Each view holds a function from the panel's state to its content.

`height` is a share of the room that a tab has. A view marked `on_release` is too slow for
dragging: it fades while a slider is held, and follows when it is let go.
"""

import gzip
import json
import math
import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import numpy as np
import traitlets

from mssteach.figures.speech.sentence import sentence
from mssteach.figures.style import Figure
from mssteach.figures.text import html_text
from mssteach.panels.colab import with_formulas


def asset(name: str) -> str:
    return files("mssteach.panels").joinpath(name).read_text(encoding="utf-8")


def script(source: str) -> str:
    """A widget's JavaScript, with `keepListening` for its `initialize` to call."""
    return asset("listening.js") + source


class View:
    """What the frame asks of a view: `draw(state)` makes content, and `show` displays it."""

    draw: Callable[[Any], Any]
    on_release: bool

    def show(self, content: Any) -> None:
        raise NotImplementedError


class Plot(anywidget.AnyWidget, View):
    """A plotly figure. Its axes hold still while a slider is held.

    `go.FigureWidget` would send plotly.js with every figure, and go stale on a page reload.
    """

    _esm = script(asset("fitting.js") + asset("plot.js"))
    text = traitlets.Unicode().tag(sync=True)
    sentence = traitlets.Unicode().tag(sync=True)  # The plot in words, for a screen reader.
    share = traitlets.Float(1.0).tag(sync=True)
    box = traitlets.Dict().tag(sync=True)  # CSS, for a plot that has no frame to give it a size.

    def __init__(
        self, draw: Callable[[Any], Figure], height: float = 1.0, on_release: bool = False
    ) -> None:
        super().__init__(share=height)
        self.draw, self.on_release = draw, on_release
        self.on_msg(_send_plotly)

    @property
    def figure(self) -> Figure:
        """The figure as the browser has it."""
        return json.loads(self.text)

    def show(self, content: Figure) -> None:
        text = json.dumps(_plain(content), separators=(",", ":"), ensure_ascii=False, default=str)
        words = sentence(content)
        with self.hold_sync():
            self.text, self.sentence = text, words


class _Markup(View):
    """The views that are HTML. `_css_class` gives their box its look."""

    value: str
    _css_class = "mss-scroll"

    def __init__(
        self, draw: Callable[[Any], str], height: float = 1.0, on_release: bool = False
    ) -> None:
        super().__init__()
        self.draw, self.on_release, self._share = draw, on_release, height

    def show(self, content: str) -> None:
        self.value = f'<div class="{self._css_class}" style="--share:{self._share}">{content}</div>'


class Text(_Markup, ipywidgets.HTML):
    """HTML, which scrolls if it is taller than `height`. Escape users' text first."""


class Picture(_Markup, ipywidgets.HTML):
    """One SVG picture, scaled to fill its room. One too large to read that way scrolls."""

    _css_class = "mss-picture"

    def show(self, content: str) -> None:
        size = re.search(r'viewBox="0 0 (\d+) (\d+)"', content)
        if size and (int(size[1]) > 1200 or int(size[2]) > 800):
            least = f"min-width:{0.7 * int(size[1]):.0f}px;min-height:{0.7 * int(size[2]):.0f}px"
            content = content.replace("<svg ", f'<svg style="{least}" ', 1)
        super().show(content)


class Formulas(_Markup, ipywidgets.HTMLMath):
    r"""HTML with formulas between \( and \), or \[ and \]. Typesetting is slow."""

    def __init__(
        self, draw: Callable[[Any], str], height: float = 1.0, on_release: bool = True
    ) -> None:
        super().__init__(draw, height, on_release)

    def show(self, content: str) -> None:
        super().show(with_formulas(content))


def readout(*items: tuple[str, str]) -> str:
    """A row of labelled values, for a headline. Both parts are plain text."""
    parts = (f"<span>{html_text(name)} <b>{html_text(value)}</b></span>" for name, value in items)
    return f'<div class="mss-readout">{"".join(parts)}</div>'


def _plain(value: object) -> object:
    """Lists in place of arrays, and gaps in place of the numbers that JSON lacks."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.kind in "iub" or (value.dtype.kind == "f" and np.isfinite(value).all()):
            return value.tolist()
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


@cache
def _packed_plotly() -> bytes:
    """Found without an import of plotly, for which the course site would fetch all of it."""
    spec = find_spec("plotly")
    assert spec and spec.submodule_search_locations
    script = Path(spec.submodule_search_locations[0], "package_data/plotly.min.js").read_bytes()
    return gzip.compress(script, compresslevel=1)


def _send_plotly(plot: Plot, message: object, _buffers: object) -> None:
    if message == {"kind": "plotly"}:
        plot.send(message, buffers=[_packed_plotly()])
