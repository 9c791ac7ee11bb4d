"""The one look of every plot. Figures are plain dictionaries, which `go.Figure` also accepts.

Building them costs microseconds, where plotly's validating classes would take most of the
time between a slider and its repaint. The colours are Okabe and Ito's, safe for colour-blind
readers; still, give each series its own dash or symbol as well.
"""

import math
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from mssteach.figures.text import plot_text, with_unit
from mssteach.model.checks import Array

Properties = dict[str, Any]  # Any part of a figure, by plotly's names: an axis, a shape, a look.
Figure = Properties
Trace = Properties

BLUE, ORANGE, GREEN, RED = "#1f83c4", "#e69f00", "#009e73", "#d55e00"
PURPLE, SKY, GREY = "#cc79a7", "#56b4e9", "#8c8c8c"
INK = "#222222"  # The view swaps this for the text colour of the notebook's theme.
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY)

# Each colour has one meaning in every panel, so the figures use these names and no others.
EXACT = BLUE  # The answer that is being studied; what works, and what meets the demand.
SHORT = ORANGE  # What has failed, and what falls short of the demand. Only this is hatched.
CHECK = RED  # The same answer by another route: the direct method, a closed form, a paper.
SAMPLED = GREEN  # What was simulated, or estimated from a log.
RIVAL = PURPLE  # The other design, or the other question, that the answer is compared with.
APPROXIMATE = SKY  # A bound or an approximation.
PASSIVE = GREY  # What is pinned, dropped or not chosen.
SHORT_HATCH = "/"
METHOD_COLOURS = {"combined": EXACT, "direct": CHECK, "lumped": "#8c564b", "recursive": "#8a8a00"}
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star")
# In a student's own plot of several things, colours and patterns only tell them apart.
SERIES = (BLUE, PURPLE, GREEN, RED, SKY, ORANGE)
PATTERNS = ("", ".", "x", "-", "|", "+", "\\")
PAPER = "#ffffff"  # What a saved picture is drawn on.
_GRID = "rgba(128,128,128,0.22)"


def figure(traces: Sequence[Trace], x: Properties, y: Properties, **layout: object) -> Figure:
    """A figure with one pair of axes. For more, add `xaxis2=axis(...)` and so on."""
    defaults = {
        "xaxis": x,
        "yaxis": y,
        "margin": {"l": 10, "r": 14, "t": 10, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
        "font": {"color": INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "hovermode": "closest",
    }
    return {"data": list(traces), "layout": defaults | layout}


def axis(
    title: str, span: Sequence[float] | None = None, log: bool = False, **more: object
) -> Properties:
    """An axis whose title is plain text. `span` is in data units, on a log axis too."""
    result = {
        "title": {"text": plot_text(title), "standoff": 6},
        "automargin": True,
        "gridcolor": _GRID,
        "linecolor": GREY,
        "showline": True,
        "zeroline": False,
        "exponentformat": "power",
    }
    if log:
        result["type"] = "log"
    if span is not None:
        result["range"] = [math.log10(end) if log else end for end in span]
    return result | more


def time_axis(end: float, time_unit: str = "") -> Properties:
    return axis(with_unit("Time t", time_unit), (0, end))


def line(
    x: ArrayLike, y: ArrayLike, name: str, colour: str = BLUE, dash: str = "solid", **more: object
) -> Trace:
    look = {"color": colour, "dash": dash, "width": 3}
    return _scatter(x, y, name, mode="lines", line=look) | more


def markers(
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str = RED,
    symbol: str = "circle-open",
    **more: object,
) -> Trace:
    look = {"color": colour, "symbol": symbol, "size": 9, "line": {"width": 2, "color": colour}}
    return _scatter(x, y, name, mode="markers", marker=look) | more


def band(
    x: Array, lower: Array, upper: Array, name: str, colour: str = GREEN, **more: object
) -> Trace:
    """The area between two curves."""
    outline = {"color": colour, "width": 1, "dash": "dot"}
    trace = _scatter([*x, *x[::-1]], [*lower, *upper[::-1]], name, mode="lines", line=outline)
    return trace | {"fill": "toself", "fillcolor": faint(colour), "hoverinfo": "skip"} | more


def bars(
    x: ArrayLike, y: ArrayLike, name: str, colour: str = BLUE, hatch: str = "", **more: object
) -> Trace:
    """Bars; `hatch` is one of / x . - | + to tell series apart without colour."""
    look: Properties = {"color": colour, "line": {"color": colour, "width": 1.5}}
    if hatch:
        look["pattern"] = {"shape": hatch, "fgcolor": colour, "bgcolor": faint(colour)}
    return {"type": "bar", "x": x, "y": y, "name": plot_text(name), "marker": look} | more


def vertical_line(
    x: float, label: str = "", axes: str = "", *, span: Sequence[float] | None = None
) -> Properties:
    """A dashed line for `shapes=[...]`. `axes` is "2" for the second pair, and so on.

    The ends of an axis clip a label. Given their `span`, it goes on the line's inner side.
    """
    shape = {"type": "line", "xref": f"x{axes}", "yref": f"y{axes} domain"}
    look = {"color": INK, "width": 1.5, "dash": "dash"}
    text = {"text": plot_text(label), "textposition": "end", "textangle": 0, "yanchor": "bottom"}
    if span is not None:
        text["xanchor"] = "right" if x > sum(span) / 2 else "left"
    return {**shape, "x0": x, "x1": x, "y0": 0, "y1": 1, "line": look, "label": text}


def shades(count: int) -> list[str]:
    """For several exact answers of one kind, such as a component's states, from pale to deep.

    >>> shades(1) == [EXACT], len(set(shades(4)))
    (True, 4)
    """
    if count == 1:
        return [EXACT]
    ends = list(zip((0x8F, 0xA8, 0xD8), (0x14, 0x5F, 0xB8), strict=True))
    mixed = ([round(a + (b - a) * i / (count - 1)) for a, b in ends] for i in range(count))
    return ["#" + bytes(colour).hex() for colour in mixed]


def faint(colour: str, opacity: float = 0.22) -> str:
    red, green, blue = (int(colour[i : i + 2], 16) for i in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def round_up(value: float) -> float:
    """The next round number, for the end of an axis.

    >>> round_up(0.055), round_up(2850), round_up(0)
    (0.06, 3000.0, 1.0)
    """
    if not value > 0:
        return 1.0
    power = math.floor(math.log10(value))
    ends = (float(f"{digits}e{power}") for digits in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10))
    return next(end for end in ends if end >= value * (1 - 1e-9))


def _scatter(x: ArrayLike, y: ArrayLike, name: str, **more: object) -> Trace:
    return {"type": "scatter", "x": x, "y": y, "name": plot_text(name), **more}


def verdict_html(content: str, is_right: bool | None = None) -> str:
    """A box round HTML that judges an answer, or that only informs."""
    colour = {True: EXACT, False: SHORT, None: PASSIVE}[is_right]
    look = f"border-left:5px solid {colour};background:{colour}18;overflow:auto hidden"
    return f'<div tabindex="0" style="margin:0.35em 0;padding:0.3em 0.7em;{look}">{content}</div>'
