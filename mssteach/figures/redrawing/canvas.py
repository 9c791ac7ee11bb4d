"""The whole picture: its traces, title and legend, and what it had to leave out."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.figure
import matplotlib.style
import numpy as np
from matplotlib.collections import PathCollection

from mssteach.figures import style
from mssteach.figures.redrawing.axes import Scale, refusal
from mssteach.figures.redrawing.marks import Canvas, draw_bars, draw_note, draw_scatter, draw_shape
from mssteach.figures.redrawing.properties import POINT, Part, is_installed, lettering, rgba, words
from mssteach.model.checks import ModelError

PIXELS = 96  # To the inch.
# Matplotlib brings the first. The others have Chinese, Japanese and Korean, where installed.
FONTS = ("DejaVu Sans", "Noto Sans CJK JP", "Microsoft YaHei", "Arial Unicode MS", "sans-serif")
SETTINGS = {
    "text.parse_math": False,  # A price in dollars is no formula.
    "svg.fonttype": "none",
    "svg.hashsalt": "mssteach",
    "pdf.fonttype": 42,
    "axes.axisbelow": True,
}


def redrawn(
    figure: style.Figure, kind: str, size: tuple[float, float], scale: float
) -> tuple[bytes, list[str]]:
    """The file's bytes, and the names of the properties that it does not show."""
    lacking: list[str] = []
    template = figure["layout"].get("template", {})
    layout = Part(figure["layout"], template.get("layout", {}), "layout", lacking)
    traces = [
        Part(own, next(iter(template.get("data", {}).get(own["type"], ())), {}), "trace", lacking)
        for own in figure["data"]
    ]
    content = io.BytesIO()
    with _own_settings() as caught:
        inches = size[0] / PIXELS, size[1] / PIXELS
        picture = matplotlib.figure.Figure(inches, PIXELS, layout="constrained")
        _draw(picture, layout, traces)
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
        picture.savefig(content, format=kind, dpi=PIXELS * scale, metadata=undated)
    for message in (str(warning.message) for warning in caught):
        if (glyph := re.match(r"Glyph (\d+)", message)) and kind != "svg":
            lacking.append(f"the letter {chr(int(glyph[1]))} (an SVG has it)")
        elif "collapsed" in message:
            lacking.append("the room for its labels (give a larger width and height)")
    shown = [trace for trace in traces if trace.get("visible", True) is True]
    lacking += [name for part in (layout, *shown) for name in part.unread()]
    return content.getvalue(), sorted(set(lacking))


@contextmanager
def _own_settings() -> Iterator[list[warnings.WarningMessage]]:
    """The student's matplotlib settings neither change the picture nor are changed by it."""
    with (
        matplotlib.style.context(["default", SETTINGS]),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always")
        try:
            yield caught
        except ModelError:
            raise
        except (ValueError, TypeError, OverflowError) as error:
            raise refusal(f"this figure ({error})") from error


def _draw(picture: matplotlib.figure.Figure, layout: Part, traces: list[Part]) -> None:
    axes, family = picture.add_subplot(), list(filter(is_installed, FONTS))
    base = {"color": rgba(style.INK), "size": 13 * POINT, "family": family}
    font = lettering(layout["font"], base)
    paper = layout.colour("paper_bgcolor", style.PAPER)
    picture.set_facecolor(paper if paper[3] else style.PAPER)
    axes.set_facecolor(layout.colour("plot_bgcolor", style.PAPER))
    x, y = (Scale(axes, side, layout[f"{side}axis"]) for side in "xy")
    canvas = Canvas(axes, x, y, font)
    _traces(canvas, layout, traces)
    for shape in layout.each("shapes", layout.usual.get("shapedefaults", {})):
        draw_shape(canvas, shape)
    for note in layout.each("annotations", layout.usual.get("annotationdefaults", {})):
        draw_note(canvas, note)
    has_dots = any(isinstance(one, PathCollection) for one in axes.collections)
    axes.margins(0.05 * bool(has_dots or axes.containers), 0.07)  # Bare lines fill the width.
    axes.autoscale_view()
    x.finish(font)
    y.finish(font)
    title = layout["title"]
    lines = [title.get("text"), title["subtitle"].get("text")]
    if heading := "<br>".join(filter(None, lines)):
        text, look = words(heading, lettering(title["font"], font, 1.4), layout.lacking)
        place = title.get("x", 0.5)
        side = "left" if place < 1 / 3 else "right" if place > 2 / 3 else "center"
        side = side if title.get("xanchor", "auto") == "auto" else title.get("xanchor")
        picture.suptitle(text, x=place, ha=side, wrap=True, **look)
    _legend(canvas, layout, picture.get_figwidth() * 72)


def _traces(canvas: Canvas, layout: Part, traces: list[Part]) -> None:
    colours = layout.get("colorway", style.SERIES)
    shown = [trace for trace in traces if trace.get("visible", True) is True]
    for trace in shown:
        if (kind := trace.get("type")) not in ("scatter", "scattergl", "bar"):
            raise refusal(f"a {kind} trace")
        if (trace.get("xaxis", "x"), trace.get("yaxis", "y")) != ("x", "y"):
            raise refusal("a second axis")
        if trace.own.get("stackgroup") or trace.own.get("base") is not None:
            raise refusal("stacked traces")
    bars = [trace for trace in shown if trace.get("type") == "bar"]
    if (mode := layout.get("barmode", "group")) not in ("group", "overlay") and len(bars) > 1:
        raise refusal("stacked bars")
    places = [canvas.points(bar)[bar.get("orientation") == "h"] for bar in bars]
    gaps = np.diff(np.unique(np.concatenate([np.zeros(0), *places])))
    room = (1 - layout.get("bargap", 0.2)) * (np.nanmin(gaps) if len(gaps) else 1)
    for number, trace in enumerate(traces):
        if trace not in shown:
            continue
        colour, depth = colours[number % len(colours)], 1 + number / len(traces)
        if trace in bars:
            slot = (bars.index(trace), len(bars)) if mode == "group" else (0, 1)
            key = draw_bars(canvas, trace, colour, depth, slot, room)
        else:
            key = draw_scatter(canvas, trace, colour, depth + 1)
        if trace.get("showlegend", True) and len(key):
            canvas.keys.append((key, trace.get("name", f"trace {number}")))


def _legend(canvas: Canvas, layout: Part, width: float) -> None:
    if not layout.get("showlegend", len(canvas.keys) > 1) or not canvas.keys:
        layout.get("legend")
        return
    legend = layout["legend"]
    keys = canvas.keys[:: legend.choice("traceorder", {"normal": 1, "reversed": -1}, "normal")]
    font = lettering(legend["font"], canvas.font)
    names = [words(name, font, layout.lacking)[0] for _, name in keys]
    is_row = legend.get("orientation") == "h"
    x, y = legend.get("x", 0 if is_row else 1.02), legend.get("y", -0.1 if is_row else 1)
    across = {"left": "left", "center": "center", "right": "right"}
    across["auto"] = "left" if x < 1 / 3 else "right" if x > 2 / 3 else "center"
    down = {"top": "upper", "middle": "center", "bottom": "lower"}
    down["auto"] = "lower" if 0 <= y < 1 / 3 else "center" if 0 <= y <= 2 / 3 else "upper"
    corner = f"{legend.choice('yanchor', down, 'auto')} {legend.choice('xanchor', across, 'left')}"
    color = font.pop("color")
    look: dict[str, Any] = {
        "loc": corner.replace("center center", "center"),
        "bbox_to_anchor": (x, min(y, -0.16) if y < 0 else y),  # Clear of the axis title.
        "prop": font,
        "labelcolor": color,
        "title": words(legend["title"].get("text", ""), font, layout.lacking)[0] or None,
        "facecolor": legend.colour("bgcolor", "none"),
        "edgecolor": legend.colour("bordercolor", style.INK),
    }
    look |= {"fancybox": False, "borderaxespad": 0, "handlelength": 3}
    for columns in range(len(keys) if is_row else 1, 0, -1):
        # Matplotlib fills column by column, and plotly row by row.
        order = sorted(range(len(keys)), key=lambda place: place % columns)
        box = canvas.axes.legend(
            [keys[i][0] for i in order], [names[i] for i in order], ncols=columns, **look
        )
        if box.get_window_extent().width * POINT < 0.86 * width:
            break
    box.set_zorder(1000)
    box.get_title().set(color=color, size=font["size"])
    box.get_frame().set(alpha=None, linewidth=legend.get("borderwidth", 0) * POINT)
