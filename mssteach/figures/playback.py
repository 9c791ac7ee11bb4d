"""Histories as films: all that the browser shows at each of a list of times, ready to look up.

A film has `times`, the `stops` among them at which Step halts, the time at which it opens, how
much time passes in a second (`pace`), and `charts` whose curves have a value for each time.
"""

import base64
from typing import Any

import numpy as np

from mssteach.analysis.playback import Fleet, History, Record, pauses
from mssteach.figures import svg
from mssteach.figures.diagrams import live_drawing
from mssteach.figures.network import BOX_HEIGHT
from mssteach.figures.style import EXACT, INK, RIVAL, SAMPLED, SHORT, faint
from mssteach.figures.text import short_number, shorten, with_unit
from mssteach.model.blocks import System
from mssteach.model.checks import Array, Indices, Mask
from mssteach.model.component import Component
from mssteach.model.couplings import switches

Film = dict[str, Any]

SECONDS = 15  # In which a window's worth of time passes, at the usual speed.
KEY = "● at its best, ◐ degraded, ✕ failed."
PAUSES = {"waiting": "◌ waiting", "queued": "⋯ queued"}


def plant_film(
    history: History,
    seen: Record,
    window: float,
    limit: float | None,
    levels: Array,
    t: float | None,
) -> Film:
    """The diagram, the output against the demand, and the share of the time against any `limit`."""
    system, unit = history.system, shorten(history.system.unit, 12)
    units = _units(history, seen.times)
    faces = {unit["name"]: _face(unit, i) for i, unit in enumerate(units)}
    drawing = live_drawing(system, faces)
    low = min(0, levels[0], seen.output.min())
    high = max(levels[-1], seen.output.max(), seen.demand.max())
    output = [
        _curve("Output G(t)", seen.output, SAMPLED, steps=True),
        _curve("Demand w", seen.demand, INK, [6, 4], steps=True),
    ]
    share = [
        _curve("Share of the time met so far", seen.share.round(6), SAMPLED),
        *([] if limit is None else [_curve("A(w)", np.array([limit]), EXACT, [9, 4])]),
    ]
    reach = max(
        0 if limit is None else 2 * (1 - limit), 1 - seen.share[seen.times >= window / 20].min()
    )
    floor = next((1 - depth for depth in (0.01, 0.02, 0.05, 0.1, 0.2, 0.5) if depth >= reach), 0)
    return _film(system, seen.times, np.flatnonzero(seen.is_change), window) | {
        "opening": t or _opening(seen, window, is_lone=len(faces) == 1),
        "picture": drawing.svg(f"Diagram of {system!r}"),
        "units": units,
        "breaks": [t for _, t in history.breaks],
        "charts": [
            _chart(with_unit("Level", unit), low, high if high > low else 1, output)
            | {"scrolls": True, "short": (~seen.is_met * 1).tolist()},
            _chart("Share", floor, 1, share),
        ],
    }


def fleet_film(
    system: System,
    plants: Fleet,
    counted: Mask,
    label: str,
    availability: Array | None,
    reliability: Array | None,
) -> Film:
    """A square for each plant, and the share that is counted against the solver's curves."""
    times, size = plants.times, len(counted)
    curves = [
        _curve(f"Share {label}", counted.mean(axis=0), SAMPLED, steps=True),
        *([] if availability is None else [_curve("A(t, w)", availability, EXACT, [9, 4])]),
        *([] if reliability is None else [_curve("R(t, w)", reliability, RIVAL, [2, 4])]),
    ]
    rows = np.packbits(counted.T, axis=1, bitorder="little")
    return _film(system, times, np.arange(0, len(times), 4), times[-1]) | {
        "opening": times[-1],
        "plants": {
            "size": size,
            "bits": [base64.b64encode(row.tobytes()).decode() for row in rows],
            "captions": [f"{count:,} of {size:,} {label}" for count in counted.sum(axis=0)],
        },
        "charts": [_chart("Share of the plants", 0, 1, curves)],
    }


def _opening(seen: Record, window: float, is_lone: bool) -> float:
    """A moment in a shortfall near the window's end. A lone unit is left up, to be broken."""
    starts = seen.shortfalls[seen.shortfalls > 0]
    if not len(starts):
        return window
    start = starts[np.abs(np.log(starts / window)).argmin()]
    changes = np.append(seen.times[seen.is_change], [seen.times[-1]] * 2)
    before, after = changes[changes.searchsorted(start) + is_lone :][:2]
    return min((before + after) / 2, before + window / 4)


def _film(system: System, times: Array, stops: Indices, window: float) -> Film:
    return {
        "times": times.tolist(),
        "stops": stops.tolist(),
        "window": window,
        "pace": window / SECONDS,
        "timeUnit": shorten(system.time_unit, 12),
        "colours": {"up": EXACT, "short": SHORT, "wash": faint(SHORT, 0.16), "ink": INK},
    }


def _chart(title: str, low: float, high: float, curves: list[Film]) -> Film:
    return {"title": title, "low": float(low), "high": float(high), "curves": curves}


def _curve(
    name: str, values: Array, colour: str, dash: list[int] | None = None, steps: bool = False
) -> Film:
    """One with a single value keeps it for ever. A dashed one is known, and drawn, in advance."""
    kept = values[:1] if (values == values[0]).all() else values
    return {"name": name, "y": kept.tolist(), "colour": colour, "dash": dash or [], "steps": steps}


def _units(history: History, times: Array) -> list[Film]:
    """Each unit's states, and its pauses, with the frames `from` which they hold."""
    parts, added, units = history.system.components, switches(history.system), list[Film]()
    for part, (when, states) in zip(parts, history.changes, strict=True):
        faces = _states(part)
        if is_switch := part.name in added:
            faces = [("failed", "✕ stuck")] * (len(faces) - 1) + [("best", "● ready")]
        units.append(
            {"name": part.name, "faces": faces, "isSwitch": is_switch, "pauses": []}
            | {"states": states.tolist(), "from": times.searchsorted(when).tolist()}
        )
    for position, why, when, holds in pauses(history):
        is_new = np.append(True, holds[1:] != holds[:-1])
        look = {"look": why, "text": PAUSES[why], "holds": holds[is_new].tolist()}
        units[position]["pauses"].append(look | {"from": times.searchsorted(when[is_new]).tolist()})
    return units


def _states(part: Component) -> list[tuple[str, str]]:
    """The look and the text of a unit in each of its states."""
    looks = [("failed", "✕"), *[("degraded", "◐")] * (len(part.levels) - 2), ("best", "●")]
    pairs = zip(looks[-len(part.levels) :], part.levels, strict=True)
    return [(look, f"{sign} {short_number(level)}") for (look, sign), level in pairs]


def _face(unit: Film, position: int) -> svg.Drawing:
    """A box with a layer for each look, of which the style sheet shows one."""
    name, height = "switch" if unit["isSwitch"] else shorten(unit["name"], 14), BOX_HEIGHT
    texts = [text for _, text in unit["faces"]] + [pause["text"] for pause in unit["pauses"]]
    width = max(svg.text_width(name, 15), *(svg.text_width(text, 14) for text in texts)) + 14
    slashes = [
        svg.wire(
            [(max(x, 0), height + min(x, 0)), (min(x + height, width), max(x + height - width, 0))],
            SHORT,
        )
        for x in range(6 - height, int(width), 9)
    ]
    layers = {
        "best": svg.box(0, 0, width, height, fill=faint(EXACT, 0.3), stroke="none"),
        "degraded": svg.box(
            0, height / 2, width, height / 2, fill=faint(EXACT, 0.3), stroke="none"
        ),
        "failed": svg.box(0, 0, width, height, fill=faint(SHORT), stroke="none") + "".join(slashes),
    }
    shapes = [
        svg.box(0, 0, width, height, stroke="none"),
        *(f'<g class="mss-{look}">{layer}</g>' for look, layer in layers.items()),
        f'<g class="mss-rim">{svg.box(0, 0, width, height, fill="none")}</g>',
        svg.text(width / 2, 11, name, bold=True),
        svg.text(width / 2, 28, "", 14),
    ]
    face = svg.with_tooltip("".join(shapes), unit["name"])
    return svg.Drawing(width, height, f'<g data-unit="{position}">{face}</g>')
