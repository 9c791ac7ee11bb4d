"""A figure's traces as plain numbers on scales, whichever way round they are drawn."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mssteach.figures.speech.words import spoken
from mssteach.figures.style import Properties, Trace
from mssteach.figures.text import unmarked
from mssteach.model.checks import Array


class Scale:
    """An axis. Where it has names in the place of numbers, each stands for a number of its own."""

    def __init__(self, axis: Properties, is_measured: bool = False) -> None:
        self.is_measured = is_measured
        self.title = unmarked(axis.get("title", {}).get("text"))
        self.is_log, self.digits = axis.get("type") == "log", 3
        self._is_named = axis.get("type") == "category"
        self._suffix = unmarked(axis.get("ticksuffix"))
        ends = axis.get("range", ())
        is_fixed = len(ends) == 2 and all(isinstance(end, int | float) for end in ends)
        self.span = (min(ends), max(ends)) if is_fixed else None
        self.height = self.span[1] - self.span[0] if self.span else math.inf
        ticks = zip(axis.get("tickvals", ()), axis.get("ticktext", ()), strict=False)
        self.names = {} if self.is_log else {place: unmarked(name) for place, name in ticks}

    def numbers(self, values: Any) -> Array:
        if not self._is_named and getattr(values, "dtype", np.dtype(float)).kind != "M":
            try:
                return np.asarray(values, float).ravel()
            except (TypeError, ValueError):
                self._is_named = True
        places = {name: place for place, name in self.names.items()}
        found = [places.setdefault(unmarked(value), len(places)) for value in values]
        self.names = {place: name for name, place in places.items()}
        return np.array(found, float)

    def drawn(self, values: Any) -> Any:
        """In proportion to the distance along the axis."""
        return np.log10(np.maximum(values, 1e-300)) if self.is_log else values

    def undrawn(self, place: float) -> float:
        return float(10**place if self.is_log else place)

    def say(self, value: float) -> str:
        """Figures put a zero just anywhere below a log axis, so no value there is taken as true."""
        if value in self.names:
            return self.names[value]
        if self.is_log and self.span and value < 0.999 * 10 ** self.span[0]:
            return f"under {spoken(10 ** self.span[0], 2)}"
        if not self.is_log and 0 < abs(value) < 1e-6 * self.height < math.inf:
            return "almost 0"
        if not self.is_measured and abs(value) < 1:  # Nines matter in a height, not in a time.
            value = float(f"{value:.{self.digits}g}")
        return spoken(value, self.digits) + self._suffix

    def tell_apart(self, low: float, high: float) -> None:
        """Use enough digits for the two to sound different."""
        size = max(abs(low), abs(high))
        if high - low > 1e-9 * size and not 0.99 < low <= high <= 1:
            self.digits = max(self.digits, math.ceil(math.log10(size / (high - low))) + 1)


@dataclass(eq=False)
class Series:
    """`kind` is "curve", "dots", "bars", "band" or "strokes". A band runs from `y` to `upper`."""

    name: str
    kind: str
    x: Array
    y: Array
    upper: Array
    steps: str = ""  # Plotly's "hv" or "vh".
    has_gap: bool = False

    @property
    def is_rule(self) -> bool:
        """A level line across the plot, which marks a value."""
        return self.kind == "curve" and len(self.y) == 2 and self.y[0] == self.y[1]


def read_series(trace: Trace, along: Scale, up: Scale) -> Series | None:
    """Nothing for a trace that draws no point. Bars that lie down are stood up."""
    first, second = "yx" if trace.get("orientation") == "h" else "xy"
    y = up.numbers(trace.get(second, range(len(trace.get(first, ())))))
    x = along.numbers(trace.get(first, range(len(y))))
    x, y, mode = x[: len(y)], y[: len(x)], trace.get("mode", "lines")
    upper, kind = y, "curve" if "lines" in mode else "dots"
    if trace.get("type") == "bar":
        kind, y = "bars", y + np.resize(np.asarray(trace.get("base", 0), float), len(y))
    elif trace.get("fill") == "toself" and len(x) % 2 == 0 and np.array_equal(x, x[::-1]):
        half = len(x) // 2
        edges = y[:half], y[half:][::-1]
        kind, x, y, upper = "band", x[:half], np.minimum(*edges), np.maximum(*edges)
    is_shown = np.isfinite(x + y + upper)
    if along.span and len(x) > 2:
        place, (low, high) = along.drawn(x), along.span
        is_shown &= abs(place - (low + high) / 2) <= 0.5001 * (high - low)
    shown = np.flatnonzero(is_shown)
    if mode == "text" or not len(shown):
        return None
    if kind == "bars" and np.ndim(texts := trace.get("text", "")) and len(texts) == len(y):
        y = np.where(np.asarray(texts, str) == "infinite", math.inf, y)  # Drawn only to the edge.
    x, y, upper = x[shown], y[shown], upper[shown]
    has_gap = kind == "curve" and shown[-1] - shown[0] >= len(shown)
    if kind == "curve" and len(x) == 1:
        kind = "dots"
    elif kind == "curve" and x[0] > x[-1] and (x[1:] <= x[:-1]).all():
        x, y = x[::-1], y[::-1]
    elif kind == "curve" and ((x[1:] < x[:-1]).any() or x[0] == x[1 if has_gap else -1]):
        kind = "strokes"
    if kind == "band" and trace.get("showlegend") is False:  # It only shades between two curves.
        return None
    shape = trace.get("line", {}).get("shape", "")
    steps = shape if shape in ("hv", "vh") else ""
    return Series(unmarked(trace.get("name")), kind, x, y, upper, steps, bool(has_gap))


def heights(curve: Series, places: Array, along: Scale, up: Scale) -> Array:
    """Where the curve is drawn at these places, and NaN beyond its ends."""
    x = curve.x
    if curve.steps == "hv":
        found = up.drawn(curve.y[x.searchsorted(places, "right") - 1])
    elif curve.steps == "vh":
        found = up.drawn(curve.y[np.minimum(x.searchsorted(places), len(x) - 1)])
    else:
        found = np.interp(along.drawn(places), along.drawn(x), up.drawn(curve.y))
    return np.where((places < x[0]) | (places > x[-1]), np.nan, found)
