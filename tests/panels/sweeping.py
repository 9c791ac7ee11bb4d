"""Drive a panel without a browser."""

import re

import ipywidgets
import plotly.graph_objects as go

from mssteach.panels.controls import Slider, walk
from mssteach.panels.views import Plot


def figures(panel, tab=None):
    """The figures on a tab, as the browser would get them."""
    if tab is not None:
        panel.tab.value = tab
    panel.wait()
    return [part.figure for part in walk(panel) if isinstance(part, Plot)]


def sentences(panel):
    """What a screen reader is told of each plot on show."""
    return [part.sentence for part in walk(panel) if isinstance(part, Plot) and part.text]


def traces(panel, name, tab=None):
    """The traces with this name on a tab."""
    found = [trace for figure in figures(panel, tab) for trace in figure["data"]]
    return [trace for trace in found if trace.get("name") == name]


def markup(panel, tab=None):
    """All the HTML on show."""
    figures(panel, tab)
    kinds = ipywidgets.HTML | ipywidgets.HTMLMath
    return "\n".join(part.value for part in walk(panel) if isinstance(part, kinds))


def sweep(panel, wait=True):
    """On each tab, take every control to both ends and back, and demand that nothing breaks."""

    def check(what):
        if wait:
            panel.wait()
        assert panel.error is None, f"{what} on {panel.tab.value!r}: {panel.error}"
        assert 0 < len(repr(panel)) <= 110, repr(panel)
        assert "nan" not in repr(panel).split(), f"{what}: {panel!r}"
        for words in sentences(panel):
            assert words.endswith(".") and len(words) < 1200, f"{what}: {words}"
            assert not re.search(r"\b(nan|inf|None|unknown)\b|<br>|&#", words), f"{what}: {words}"

    moves = 0
    for tab in panel.tabs:
        panel.tab.value = tab
        check("opening")
        for figure in figures(panel):
            go.Figure(figure)  # Raises on any property that plotly does not know.
        for control in [part for part in walk(panel) if part is not panel.tab]:
            target = control
            if isinstance(control, Slider):
                target, values = control.slider, [control.low, control.high]
            elif isinstance(control, ipywidgets.Checkbox):
                values = [not control.value]
            elif isinstance(control, ipywidgets.Dropdown | ipywidgets.ToggleButtons):
                values = control._options_values
            else:
                continue
            start = control.value
            for value in values:
                target.value = value
                check(f"{target.description} = {value}")
                moves += 1
            control.value = start
    assert moves, "the panel has no control to move"
    panel.close()
