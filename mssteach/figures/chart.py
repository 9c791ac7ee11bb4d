"""The figure that `plot` returns: plotly's own, which shows and saves with no network."""

import base64
import itertools
import logging
import math
import os
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mssteach.figures import style
from mssteach.figures.pages import page
from mssteach.figures.speech.sentence import sentence
from mssteach.figures.svg import text_width
from mssteach.figures.text import html_text, shorten, unmarked
from mssteach.files.storage import checked_path, write_file
from mssteach.model.checks import ModelError, number, quoted

WIDTH, HEIGHT = 720, 420
SCALE = 3  # A PNG's pixels for each one on screen: about 300 to the inch on a report's page.
LONGEST_SIDE = 8_000
# Whatever the template, a title stands clear of the legend.
HEADING = {
    "x": 0.01,
    "y": 0.985,
    "yref": "container",
    "yanchor": "top",
    "automargin": True,
    "pad": {"t": 4, "b": 8},
}
PICTURES = ("svg", "png", "pdf")
_PAGE_STYLE = """
main { max-width: none; }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
#plot .modebar-btn { box-sizing: border-box; min-width: 24px; min-height: 24px; }
"""
_DESCRIBE = """
const [picture, ...layers] = document.querySelectorAll("#plot .main-svg");
picture.setAttribute("role", "img");
picture.setAttribute("aria-label", picture.closest("[data-sentence]").dataset.sentence);
for (const layer of layers) layer.setAttribute("aria-hidden", "true");
"""


class Chart(go.Figure):
    """A plotly figure. Restyle it as any other, and `save` it."""

    # Plotly's own would fetch plotly.js from the network, or store it in the notebook.
    _ipython_display_ = _repr_html_ = None

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        width: float | None = None,
        height: float | None = None,
        scale: float | None = None,
    ) -> None:
        """Write an .svg, .png, .pdf or .html file. A PNG has `scale` times the size in pixels."""
        kind = checked_path(path).suffix.lower().removeprefix(".")
        if kind not in (*PICTURES, "html"):
            raise ModelError(
                f"{path}: a figure is saved as SVG, PNG, PDF or HTML. End the name with .svg, "
                ".png, .pdf or .html."
            )
        is_page = kind == "html"
        write_file(
            path,
            self._page(width, height) if is_page else self.to_image(kind, width, height, scale),
        )

    def write_image(
        self,
        file: Any,
        format: str | None = None,
        scale: float | None = None,
        width: float | None = None,
        height: float | None = None,
        **_for_kaleido: object,
    ) -> None:
        """Plotly's name for `save`. It takes an open file too."""
        if hasattr(file, "write"):
            file.write(self.to_image(format, width, height, scale))
        elif format is None:
            self.save(file, width=width, height=height, scale=scale)
        else:
            write_file(file, self.to_image(format, width, height, scale))

    def to_image(
        self,
        format: str | None = None,
        width: float | None = None,
        height: float | None = None,
        scale: float | None = None,
        **_for_kaleido: object,
    ) -> bytes:
        """The picture's bytes. It warns of any styling that the picture lacks."""
        if (kind := str(format or "png").lower()) not in PICTURES:
            raise ModelError(f"The format is {quoted(format)}. Give 'svg', 'png' or 'pdf'.")
        content, lacking = self._picture(kind, width, height, SCALE if scale is None else scale)
        if lacking:
            warnings.warn(
                f"The picture lacks {', '.join(lacking)}. To keep all that is on screen, save it "
                "as .html, or use the camera button above the plot.",
                stacklevel=3,
            )
        return _described(content, sentence(self._parts())) if kind == "svg" else content

    def add_hline(self, *place: Any, **look: Any) -> "Chart":
        return self._with_label(super().add_hline, *place, **look)

    def add_vline(self, *place: Any, **look: Any) -> "Chart":
        return self._with_label(super().add_vline, *place, **look)

    def add_hrect(self, *place: Any, **look: Any) -> "Chart":
        return self._with_label(super().add_hrect, *place, **look)

    def add_vrect(self, *place: Any, **look: Any) -> "Chart":
        return self._with_label(super().add_vrect, *place, **look)

    def _with_label(self, add: Callable[..., object], *place: Any, **look: Any) -> "Chart":
        """On a log axis, plotly would put the label of a line at 0.001 at 10 to that power."""
        before = len(self.layout.annotations)
        add(*place, **look)
        for note, side in itertools.product(self.layout.annotations[before:], "xy"):
            if note[f"{side}ref"] == side and self.layout[f"{side}axis"].type == "log":
                shape = self.layout.shapes[-1]
                if 0 < shape[f"{side}0"] <= note[side] <= shape[f"{side}1"]:
                    note[side] = math.log10(note[side])
        return self

    def show(self, *renderer: Any, **options: Any) -> None:
        """Show it in a notebook. Elsewhere, or given a renderer, this is plotly's own `show`."""
        from IPython import get_ipython
        from IPython.display import display

        if renderer or options or not hasattr(get_ipython(), "kernel"):
            super().show(*renderer, **options)
        else:
            display(self)

    def _repr_mimebundle_(self, *_: object, **__: object) -> dict[str, object]:
        """The live plot, and a small picture for a notebook that is exported or read on the web."""
        view = import_module("mssteach.panels.chart").ChartView(self._parts(), *self._size())
        shown = view._repr_mimebundle_()
        bundle = (shown[0] if isinstance(shown, tuple) else shown) | {"text/plain": repr(self)}
        with suppress(ModelError, ImportError):
            picture, lacking = self._picture("png", None, None, 1)
            bundle |= {} if lacking else {"image/png": picture}
        return bundle

    def __repr__(self) -> str:
        x, y = (unmarked(axis.title.text) for axis in (self.layout.xaxis, self.layout.yaxis))
        what = unmarked(self.layout.title.text) or " against ".join(filter(None, [y, x]))
        return f"<Plot: {shorten(what, 100)}>"

    __str__ = __repr__

    def _parts(self) -> style.Figure:
        """As plain dictionaries. `to_dict` would pack the arrays as text."""
        traces = [_unpacked(trace.to_plotly_json()) for trace in self.data]
        layout = _unpacked(self.layout.to_plotly_json())
        usual = layout.setdefault("template", {}).setdefault("layout", {})
        usual["title"] = HEADING | usual.get("title", {})
        # Plotly's automatic margin would push a title of several lines off the top.
        if breaks := (self.layout.title.text or "").count("<br>"):
            usual["title"] |= {"automargin": False, "pad": {"t": 20}}
            margin = layout.setdefault("margin", {})
            margin["t"] = max(margin.get("t", 0), 80 + 24 * breaks)
        return {"data": traces, "layout": layout}

    def _size(self, width: float | None = None, height: float | None = None) -> tuple[float, float]:
        across = number(self.layout.width or WIDTH if width is None else width, "The width")
        down = number(self.layout.height or HEIGHT if height is None else height, "The height")
        if min(across, down) < 100:
            raise ModelError(
                f"A plot of {across:g} by {down:g} pixels is too small. Give 100 or more each way, "
                f"like width={WIDTH}, height={HEIGHT}."
            )
        return across, down

    def _picture(
        self, kind: str, width: float | None, height: float | None, scale: float
    ) -> tuple[bytes, list[str]]:
        size, scale = self._size(width, height), number(scale, "The scale")
        if scale < 0.25:
            raise ModelError(f"The scale is {scale:g}. Give 0.25 or more, like scale=2.")
        if max(size) * scale > LONGEST_SIDE:
            raise ModelError(
                f"A side of the picture would have over {LONGEST_SIDE:,} pixels. Give a smaller "
                "size or scale."
            )
        # Matplotlib would report its first search for fonts, and each font that it does not find.
        log = logging.getLogger("matplotlib.font_manager")
        level = log.level
        log.setLevel(logging.ERROR)
        try:
            from mssteach.figures.redrawing.canvas import redrawn

            return redrawn(self._parts(), kind, size, scale)
        finally:
            log.setLevel(level)

    def _page(self, width: float | None, height: float | None) -> bytes:
        across, down = self._size(width, height)
        parts, title = self._parts(), unmarked(self.layout.title.text) or "Plot"
        plot = (
            go.Figure(parts)
            .update_layout(width=None, height=down)
            .to_html(
                full_html=False,
                include_plotlyjs=True,
                div_id="plot",
                config={"displaylogo": False, "responsive": True},
                post_script=_DESCRIBE,
            )
        )
        # It narrows with the screen, but scrolls before its title would be cut.
        lines = (self.layout.title.text or "").split("<br>")
        least = min(across, max(text_width(unmarked(line), 17) for line in lines))
        body = (
            f'<h1 class="unseen">{html_text(title)}</h1>\n<div tabindex="0" class="wide">'
            f'<div data-sentence="{html_text(sentence(parts))}" '
            f'style="width:{across:g}px;max-width:100%;min-width:{least:.0f}px">{plot}</div></div>'
        )
        return page(title, body, style=_PAGE_STYLE).encode()


def _unpacked(part: Any) -> Any:
    """A copied figure holds its arrays as text."""
    if not isinstance(part, dict):
        return part
    if "bdata" not in part:
        return {key: _unpacked(value) for key, value in part.items()}
    shape = [int(size) for size in part.get("shape", "-1").split(",")]
    return np.frombuffer(base64.b64decode(part["bdata"]), part["dtype"]).reshape(shape)


def _described(document: bytes, words: str) -> bytes:
    """An SVG with a name, which a screen reader says in place of all its labels."""
    named = f'<svg role="img" aria-label="{html_text(words)}" '
    return document.replace(b"<svg ", named.encode(), 1)
