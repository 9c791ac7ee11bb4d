"""The numbers that a figure draws, as a long table with a row for each point."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from mssteach.figures.style import Figure, Properties, Trace
from mssteach.figures.text import unmarked

COLUMNS = ("plot", "series", "x axis", "x", "x label", "y axis", "y", "y label", "z", "label")


def plotted_numbers(figure: Figure) -> tuple[list[str], list[list[Any]]]:
    """The header and the rows. Empty columns go, and a title that all rows share heads its own.

    >>> from mssteach.figures.style import axis, figure, line
    >>> plotted_numbers(figure([line([0, 1], [1, 0.9], "A & B")], axis("Time"), axis("Chance")))
    (['series', 'Time', 'Chance'], [['A & B', 0, 1], ['A & B', 1, 0.9]])
    """
    rows = [row for trace in figure["data"] for row in _rows(trace, figure["layout"])]
    used = {key: key for key in COLUMNS if any(row.get(key, "") != "" for row in rows)}
    for side in "xy":
        # Of plots above one another, only the lowest titles its x axis.
        titles = {row[f"{side} axis"] for row in rows} - ({""} if side == "x" else set())
        if len(titles) == 1 and {side, f"{side} axis"} <= used.keys():
            used[side] = titles.pop()
            del used[f"{side} axis"]
    return list(used.values()) or ["x", "y"], [[row.get(key, "") for key in used] for row in rows]


def _rows(trace: Trace, layout: Properties) -> Iterator[dict[str, Any]]:
    axes = {side: layout.get(f"{side}axis{trace.get(f'{side}axis', '')[1:]}", {}) for side in "xy"}
    common = {f"{side} axis": unmarked(axes[side].get("title", {}).get("text")) for side in "xy"}
    common |= {"plot": unmarked(trace.get("meta")), "series": unmarked(trace.get("name"))}
    ticks = {
        side: dict(zip(axis.get("tickvals", ()), axis.get("ticktext", ()), strict=False))
        for side, axis in axes.items()
    }
    for point in _points(trace):
        if point["x"] is None or point["y"] is None:  # A gap in a line.
            continue
        row = common | point
        for side in "xy":
            row[f"{side} label"] = unmarked(ticks[side].get(row[side]))
            row[side] = unmarked(row[side]) if isinstance(row[side], str) else row[side]
        if row.get("label") == "infinite":  # Such a bar is drawn only as far as the edge.
            row["x" if trace.get("orientation") == "h" else "y"] = math.inf
        yield row


def _points(trace: Trace) -> Iterator[dict[str, Any]]:
    x, y, texts = trace.get("x", []), trace.get("y", []), trace.get("text")
    if "z" in trace:
        for up, values in zip(y or itertools.count(), trace["z"], strict=False):
            for across, value in zip(x or itertools.count(), values, strict=False):
                yield {"x": across, "y": up, "z": value}
        return
    is_band = trace.get("fill") == "toself" and x == x[::-1]
    labels = texts if isinstance(texts, list) else [texts] * len(x)
    if is_band:
        half = len(x) // 2
        x, y = x[:half] * 2, y[:half] + y[half:][::-1]
        labels = ["lower"] * half + ["upper"] * half
    for across, up, label in itertools.zip_longest(x, y, labels):
        yield {"x": across, "y": up, "label": unmarked(label)}
