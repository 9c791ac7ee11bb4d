"""What Colab's page does not do for a panel: typeset formulas, and hear from a thread."""

import sys
from collections.abc import Iterable

import ipywidgets

from mssteach.panels.controls import Slider, walk

_SHOWN = {"_dom_classes", "children", "description", "picture", "sentence", "text"}
_PASSIVE = ipywidgets.HTML | ipywidgets.HTMLMath | ipywidgets.FloatProgress


def with_formulas(content: str) -> str:
    """The HTML for an `HTMLMath`. Colab has no MathJax there, so it gets MathML."""
    if "google.colab" not in sys.modules:
        return content
    from mssteach.figures.pages import typeset  # Slow to load.

    return typeset(content)


def send_again(parts: Iterable[ipywidgets.Widget]) -> None:
    """Send what these show, but no value that the user may be changing.

    Colab drops what a thread sends, so while work runs, frame.js asks for this every second.
    """
    for widget in (widget for part in parts for widget in walk(part)):
        if widget.comm is not None and not isinstance(widget, Slider):
            names = _SHOWN | {"value"} if isinstance(widget, _PASSIVE) else _SHOWN
            widget.send_state(names & set(widget.keys))
