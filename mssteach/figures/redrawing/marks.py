"""What stands between the axes: curves, bars, shapes and notes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse, Patch, Rectangle
from matplotlib.transforms import Transform, blended_transform_factory

from mssteach.figures.redrawing.axes import Scale, refusal
from mssteach.figures.redrawing.properties import POINT, Part, lettering, rgba, stroke, words
from mssteach.figures.style import INK, Properties
from mssteach.model.checks import Array

_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "cross": "P", "x": "X", "star": "*"}
_MARKERS |= {"triangle-up": "^", "triangle-down": "v", "triangle-left": "<", "triangle-right": ">"}
_MARKERS |= {"pentagon": "p", "hexagon": "h", "line-ns": "|", "line-ew": "_"}
SYMBOLS = {name + end: (m, bool(end)) for name, m in _MARKERS.items() for end in ("", "-open")}
STEPS = {"linear": "default", "hv": "steps-post", "vh": "steps-pre", "hvh": "steps-mid"}
ACROSS = {"left": "left", "center": "center", "right": "right"}
DOWN = {"top": "top", "middle": "center", "bottom": "bottom"}


@dataclass
class Canvas:
    """Later marks lie over earlier ones. `keys` has each legend entry's artists and name."""

    axes: Axes
    x: Scale
    y: Scale
    font: Properties
    keys: list[tuple[Any, str]] = field(default_factory=list)
    last: tuple[Array, Array] | None = None

    def write(self, label: object, at: Any, look: Properties, **more: Any) -> None:
        text, look = words(label, look, self.x.part.lacking)
        more.setdefault("xytext", (0, 0))
        self.axes.annotate(text, at, textcoords="offset points", zorder=900, **look, **more)

    def points(self, trace: Part) -> tuple[Array, Array]:
        x, y = trace.get("x"), trace.get("y")
        count = min((len(values) for values in (x, y) if values is not None), default=0)
        x, y = (np.arange(count) if values is None else values[:count] for values in (x, y))
        return self.x.places(x), self.y.places(y)


def draw_scatter(canvas: Canvas, trace: Part, colour: str, depth: float) -> Any:
    (x, y), axes, marker = canvas.points(trace), canvas.axes, trace["marker"]
    mode = trace.get("mode", "lines+markers" if len(x) < 20 else "lines")
    opacity, dot_colour = trace.get("opacity", 1.0), marker.get("color")
    line = stroke(trace["line"], dot_colour if isinstance(dot_colour, str) else colour)
    steps, key = trace["line"].choice("shape", STEPS, "linear"), list[Any]()
    if trace.get("connectgaps", False):
        x, y = x[~np.isnan(x + y)], y[~np.isnan(x + y)]
    look: Properties
    fills = {name: name for name in ("none", "toself", "tozeroy", "tonexty")}
    if (fill := trace.choice("fill", fills, "none")) != "none":
        paint = trace.colour("fillcolor", (*line["color"][:3], 0.5))
        look = {"facecolor": (*paint[:3], paint[3] * opacity), "linewidth": 0, "zorder": depth}
        if fill == "toself":
            axes.fill(x, y, **look)
        elif fill == "tonexty" and canvas.last is not None:
            axes.fill(np.r_[x, canvas.last[0][::-1]], np.r_[y, canvas.last[1][::-1]], **look)
        else:
            step = steps.removeprefix("steps-") if steps != "default" else None
            axes.fill_between(x, y, step=step, **look).sticky_edges.y.append(0)
        key.append(Patch(**look))
    canvas.last = x, y
    if "lines" in mode:
        line["color"] = (*line["color"][:3], line["color"][3] * opacity)
        [curve] = axes.plot(x, y, drawstyle=steps, zorder=depth, solid_capstyle="butt", **line)
        key += [] if key else [curve]
    shape, is_open = marker.choice("symbol", SYMBOLS, "circle")
    paint, size = marker.colour("color", line["color"]), np.asarray(marker.get("size", 6))
    edge, rim = marker["line"].colour("color", INK), marker["line"].get("width", int(is_open))
    opacity *= marker.get("opacity", 1)
    if "markers" in mode:
        look = {
            "facecolors": "none" if is_open else paint,
            "edgecolors": paint if is_open else edge,
        }
        look = {"color": paint} if shape in "|_" else look
        area = (size * POINT * (1.4 if shape == "*" else 1)) ** 2
        look |= {"linewidths": np.multiply(rim, POINT), "alpha": None if opacity == 1 else opacity}
        key.append(axes.scatter(x, y, area, marker=shape, zorder=depth + 0.1, **look))
    for side in "xy":
        if (bars := trace[f"error_{side}"]).get("array") is not None and bars.get("visible", True):
            bars.choice("type", {"data": None}, "data")
            lower = bars.get("arrayminus", bars.get("array"))
            reach: Properties = {
                f"{side}err": [bars.get("array") if bars.get("symmetric") else lower]
            }
            reach[f"{side}err"].append(bars.get("array"))
            axes.errorbar(x, y, fmt="none", ecolor=bars.colour("color", line["color"]), **reach)
    texts, where = trace.get("text", ""), trace.get("textposition", "middle center")
    font = lettering(trace["textfont"], canvas.font)
    if "text" in mode:
        for *at, text, side in zip(x, y, _each(texts, x), _each(where, x), strict=False):
            up = ("top" in side) - ("bottom" in side)
            right = ("right" in side) - ("left" in side)
            ha, va = ("center", "left", "right")[right], ("center", "bottom", "top")[up]
            canvas.write(text, at, font, ha=ha, va=va, xytext=(5 * right, 5 * up))
    return tuple(key)


def draw_bars(
    canvas: Canvas, trace: Part, colour: str, depth: float, slot: tuple[int, int], room: float
) -> Any:
    """`slot` is its place among the bars that stand side by side, and their number."""
    (x, y), marker, is_flat = canvas.points(trace), trace["marker"], trace.get("orientation") == "h"
    along, lengths = (y, x) if is_flat else (x, y)
    width = trace.get("width", room / slot[1])
    along = along + room * ((slot[0] + 0.5) / slot[1] - 0.5)
    paint, pattern = marker.colour("color", colour), marker["pattern"]
    look = {"color": paint, "edgecolor": marker["line"].colour("color", INK), "zorder": depth}
    look["linewidth"] = marker["line"].get("width", 0) * POINT
    if hatch := pattern.get("shape", ""):
        look |= {"hatch": 3 * hatch, "color": pattern.colour("bgcolor", "rgba(0,0,0,0)")}
        look["edgecolor"] = pattern.colour("fgcolor", paint)
    if (opacity := trace.get("opacity", 1) * marker.get("opacity", 1)) < 1:
        look["alpha"] = opacity
    bars = (canvas.axes.barh if is_flat else canvas.axes.bar)(along, lengths, width, **look)
    font, angle = lettering(trace["textfont"], canvas.font), trace.get("textangle", 0)
    texts, sides = _each(trace.get("text", ""), x), _each(trace.get("textposition", "auto"), x)
    for middle, end, text, side in zip(along, lengths, texts, sides, strict=False):
        if text != "" and side != "none":
            out = (1 if side == "outside" else -1) * (-1 if end < 0 else 1)
            place = {"va": "center", "ha": "left" if out > 0 else "right", "xytext": (3 * out, 0)}
            if not is_flat:
                place = {"ha": "center", "va": "bottom" if out > 0 else "top"}
                place["xytext"] = (0, 3 * out)
            at = (end, middle) if is_flat else (middle, end)
            canvas.write(text, at, font, rotation=-angle, **place)
    return bars


def draw_shape(canvas: Canvas, shape: Part) -> None:
    kind, opacity = shape.get("type", "rect"), shape.get("opacity", 1)
    if kind == "path" or shape.own.get("path"):
        raise refusal("a shape that is a path")
    transform, (x0, x1), (y0, y1) = _placed(canvas, shape, ["x0", "x1"], ["y0", "y1"])
    look = stroke(shape["line"], INK)
    look["transform"] = transform
    look["zorder"] = shape.choice("layer", {"above": 800, "below": 0.4, "between": 0.7}, "above")
    paint, edge = shape.colour("fillcolor", "rgba(0,0,0,0)"), look.pop("color")
    paint, edge = ((*colour[:3], colour[3] * opacity) for colour in (paint, edge))
    look |= {"color": edge} if kind == "line" else {"facecolor": paint, "edgecolor": edge}
    middle = (x0 + x1) / 2, (y0 + y1) / 2
    artist = canvas.axes.add_artist(
        Line2D([x0, x1], [y0, y1], **look)
        if kind == "line"
        else Rectangle((x0, y0), x1 - x0, y1 - y0, **look)
        if kind == "rect"
        else Ellipse(middle, x1 - x0, y1 - y0, **look)
    )
    _make_room(canvas, shape, [(x0, y0), (x1, y1)])
    if shape.get("showlegend", False):
        canvas.keys.append((artist, shape.get("name", "")))
    label = shape["label"]
    spots = {"start": (x0, y0), "end": (x1, y1), "middle": middle, "middle center": middle}
    at, angle = label.choice("textposition", spots, "middle"), label.get("textangle")
    if angle is None:
        angle = -90 if kind == "line" and x0 == x1 else 0
    ends = {"start": "left", "end": "right"}.get(label.get("textposition"), "center")
    ha = label.choice("xanchor", ACROSS | {"auto": ends if x0 != x1 else "center"}, "auto")
    va = label.choice("yanchor", DOWN, "bottom" if kind == "line" else "middle")
    font = lettering(label["font"], canvas.font)
    if text := label.get("text"):
        canvas.write(text, at, font, xycoords=transform, ha=ha, va=va, rotation=-angle)


def draw_note(canvas: Canvas, note: Part) -> None:
    transform, [x], [y] = _placed(canvas, note, ["x"], ["y"])
    # Unlike a shape, a note on a log axis is placed by the logarithm.
    x, y = (
        10 ** min(value, 300)
        if scale.kind == "log" and note.get(f"{side}ref", side) == side
        else value
        for value, scale, side in [(x, canvas.x, "x"), (y, canvas.y, "y")]
    )
    _make_room(canvas, note, [(x, y)])
    font, has_arrow = lettering(note["font"], canvas.font), note.get("showarrow", True)
    across, down = "center", "center"
    if not has_arrow and note.get("xref") == "paper":
        across = "left" if x < 1 / 3 else "right" if x > 2 / 3 else across
    if not has_arrow and note.get("yref") == "paper":
        down = "bottom" if y < 1 / 3 else "top" if y > 2 / 3 else down
    more = {"ha": note.choice("xanchor", ACROSS | {"auto": across}, "auto"), "xycoords": transform}
    more |= {"va": note.choice("yanchor", DOWN | {"auto": down}, "auto")}
    shift = np.array([note.get("xshift", 0), note.get("yshift", 0)], float)
    head = "->" if note.get("arrowhead", 1) else "-"
    arrow = {"arrowstyle": head, "color": note.colour("arrowcolor", INK)}
    arrow["linewidth"] = note.get("arrowwidth", 2) * POINT
    if has_arrow:
        shift += note.get("ax", -10), -note.get("ay", -30)
        more["arrowprops"] = arrow
    clear = rgba("rgba(0,0,0,0)")
    more["bbox"] = {"facecolor": note.colour("bgcolor", clear), "pad": 1.5}
    more["bbox"]["edgecolor"] = note.colour("bordercolor", clear)
    more |= {"xytext": shift * POINT, "rotation": -note.get("textangle", 0)}
    canvas.write(note.get("text", "new text"), (x, y), font, **more)


def _placed(
    canvas: Canvas, part: Part, xs: list[str], ys: list[str]
) -> tuple[Transform, list[float], list[float]]:
    """Each way, a place is a value on the axis or a share of the plot's area."""
    transforms, places = [], []
    for side, scale, keys in [("x", canvas.x, xs), ("y", canvas.y, ys)]:
        reference = part.get(f"{side}ref", side)
        if reference not in (side, "paper", f"{side} domain"):
            raise refusal("a second axis")
        if any(part.get(key) is None for key in keys):
            raise refusal(f"a shape or note without {' and '.join(keys)}")
        transforms.append(canvas.axes.transData if reference == side else canvas.axes.transAxes)
        places.append([scale.place(part.get(key)) for key in keys])
    return blended_transform_factory(*transforms), places[0], places[1]


def _make_room(canvas: Canvas, part: Part, points: list[tuple[float, float]]) -> None:
    """An axis with no range of its own reaches as far as the shapes and notes that are on it."""
    is_x, is_y = (part.get(f"{side}ref", side) == side for side in "xy")
    canvas.axes.update_datalim(points, updatex=is_x, updatey=is_y)


def _each(value: Any, points: Array) -> Any:
    return [value] * len(points) if np.ndim(value) == 0 else value
