"""One axis: where values lie along it, and its title, range, ticks and grid."""

import re
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from mssteach.figures.redrawing.properties import POINT, Part, lettering, words
from mssteach.figures.style import INK, PASSIVE, Properties, faint
from mssteach.figures.text import superscript
from mssteach.model.checks import Array, ModelError


class Scale:
    def __init__(self, axes: Axes, side: str, part: Part) -> None:
        self.axes, self.side, self.part = axes, side, part
        kinds = {kind: kind for kind in ("-", "linear", "log", "category")}
        self.kind, self.names = part.choice("type", kinds, "-"), dict[str, int]()
        if self.kind == "log":
            axes.set(**{f"{side}scale": "log"})

    def places(self, values: Any) -> Array:
        """Numbers stand for themselves, and names are counted in the order of their coming."""
        given = np.atleast_1d(values)
        if given.ndim > 1 or (self.kind != "category" and any(map(_is_date, given[:1]))):
            raise refusal("dates or nested categories")
        if self.kind != "category":
            try:
                numbers = given.astype(float)
                return np.where(np.isfinite(numbers), numbers, np.nan)
            except (ValueError, TypeError):
                if self.kind != "-" or len(self.axes.lines) > 0:
                    raise refusal(f"both names and numbers on the {self.side} axis") from None
                self.kind = "category"
        return np.array([self.names.setdefault(str(x), len(self.names)) for x in given], float)

    def place(self, value: Any) -> float:
        """For a shape or a note, which may stand between names."""
        return float(self.places(value)[0] if isinstance(value, str) else value)

    def finish(self, font: Properties) -> None:
        part, side = self.part, self.side
        axis = getattr(self.axes, f"{side}axis")
        title, look = part["title"].get("text", ""), lettering(part["title"]["font"], font)
        title, look = words(title, look, part.lacking)
        axis.set_label_text(title, **look, wrap=True)
        self._ticks(axis, font)
        self._range(axis)
        grid = {"color": part.colour("gridcolor", faint(PASSIVE))}
        grid["linewidth"] = part.get("gridwidth", 1) * POINT
        axis.grid(True, **grid) if part.get("showgrid", True) else axis.grid(False)
        near, far = ("bottom", "top") if side == "x" else ("left", "right")
        is_lined = part.get("showline", False)
        for name, is_shown in [(near, is_lined), (far, is_lined and part.get("mirror", False))]:
            self.axes.spines[name].set(
                visible=bool(is_shown),
                color=part.colour("linecolor", INK),
                linewidth=part.get("linewidth", 1) * POINT,
            )
        if part.get("zeroline", False) and np.prod(axis.get_view_interval()) < 0:
            draw = self.axes.axvline if side == "x" else self.axes.axhline
            draw(0, color=part.colour("zerolinecolor", INK), linewidth=POINT, zorder=0.6)
        if not part.get("visible", True):
            axis.set_visible(False)
            self.axes.spines[near].set_visible(False)

    def _range(self, axis: Any) -> None:
        ends, part = list(axis.get_view_interval()), self.part
        auto = part.choice("autorange", {x: x for x in (None, True, False, "reversed")}, None)
        mode = part.choice("rangemode", {"normal": False, "tozero": True}, "normal")
        if mode and self.kind != "log":
            ends = [min(ends[0], 0), max(ends[1], 0)]
        for place, end in enumerate(part.get("range", ())):
            if end is not None and not auto:
                ends[place] = 10.0**end if self.kind == "log" else end
        self.axes.set(**{f"{self.side}lim": ends[::-1] if auto == "reversed" else ends})

    def _ticks(self, axis: Any, font: Properties) -> None:
        part, look = self.part, lettering(self.part["tickfont"], font)
        values, texts = part.get("tickvals"), part.get("ticktext")
        part.get("tickmode")
        if values is None and self.names:
            values = list(self.names)
        if values is not None and texts is None and self.names:
            texts = values
        axis.set_minor_locator(ticker.NullLocator())
        axis.set_major_locator(self._locator(values))
        axis.set_major_formatter(_Numbers(part, self.kind == "log"))
        if values is not None and texts is not None:
            labels = [words(text, look, part.lacking)[0] for text in texts]
            axis.set_major_formatter(ticker.FixedFormatter(labels))
        is_crowded = self.side == "x" and sum(map(len, self.names)) > 70
        angle = part.get("tickangle", 30 * is_crowded)
        marks = part.choice("ticks", {"": None, "outside": "out", "inside": "in"}, "")
        axis.set_tick_params(
            length=4 if marks else 0,
            direction=marks or "out",
            labelrotation=0 if angle == "auto" else -angle,
            labelsize=look["size"],
            labelcolor=look["color"],
            labelfontfamily=look["family"],
            label1On=part.get("showticklabels", True),
        )

    def _locator(self, values: Any) -> ticker.Locator:
        step, count = self.part.get("dtick"), self.part.get("nticks") or 9
        if values is not None:
            return ticker.FixedLocator([self.place(value) for value in values])
        if isinstance(step, str) or (step and self.kind == "log" and step != 1):
            self.part.lack("dtick")
        if self.kind == "log":
            return ticker.LogLocator(numticks=99) if step == 1 else _LogTicks()
        if step and not isinstance(step, str):
            return ticker.MultipleLocator(step, self.part.get("tick0", 0))
        return ticker.MaxNLocator(count, steps=[1, 2, 5, 10])


class _LogTicks(ticker.Locator):
    """Powers of ten; over a short range 2 and 5 as well, and over a shorter one even steps."""

    def __call__(self) -> Any:
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        if high < 8 * low:
            return ticker.MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)
        digits = (1, 2, 5) if high < 2000 * low else (1,)
        return ticker.LogLocator(subs=digits, numticks=12).tick_values(low, high)


class _Numbers(ticker.Formatter):
    """Each tick in full. Matplotlib's own would write 0.9999 as an offset in the corner."""

    def __init__(self, part: Part, is_log: bool) -> None:
        self.form, self.is_log = part.get("tickformat", ""), is_log
        self.before, self.after = (
            words(part.get(key, ""), {}, part.lacking)[0] for key in ("tickprefix", "ticksuffix")
        )
        self.is_power = part.choice("exponentformat", {"power": True, "e": False}, "power")
        if not re.fullmatch(r"(,?\.\d+[f%e])?", self.form):
            part.lack("tickformat")
            self.form = ""

    def __call__(self, x: float, pos: int | None = None) -> str:
        assert self.axis is not None
        size = abs(x) if self.is_log else max(map(abs, self.axis.get_view_interval()))
        x = 0 if abs(x) < 1e-12 * size else x
        if self.form:
            text = format(x, self.form)
        elif x == 0 or 1e-4 <= size < 1e6:
            text = np.format_float_positional(x, 14, fractional=False, trim="-")
        else:
            digits, power = np.format_float_scientific(x, 12, trim="-").split("e")
            digits = f"{float(digits):.13g}"
            text = f"{digits}×10{superscript(int(power))}".removeprefix("1×" * self.is_log)
            text = text if self.is_power else f"{digits}e{int(power)}"
        return self.before + text.replace("-", "−") + self.after


def refusal(what: str) -> ModelError:
    return ModelError(
        f"A saved picture cannot show {what}. Save this figure as .html, or use the camera button "
        "above the plot."
    )


def _is_date(value: object) -> bool:
    is_text = isinstance(value, str) and re.match(r"\d{4}-\d\d", value)
    return bool(is_text) or isinstance(value, np.datetime64) or hasattr(value, "year")
