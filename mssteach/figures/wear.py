"""Lives of one mean and several shapes, the bathtub curve, and what repair makes of them."""

from collections.abc import Mapping

import numpy as np

from mssteach.analysis.wear import typical_lives
from mssteach.figures.speech.clauses import course
from mssteach.figures.speech.sentence import stating
from mssteach.figures.speech.words import counted, listed, spoken
from mssteach.figures.style import (
    EXACT,
    INK,
    PASSIVE,
    RIVAL,
    SHORT,
    SHORT_HATCH,
    Figure,
    Properties,
    Trace,
    axis,
    band,
    bars,
    faint,
    figure,
    line,
    round_up,
    shades,
    time_axis,
    vertical_line,
)
from mssteach.model.checks import Array
from mssteach.model.lifetimes import Lifetime
from mssteach.model.log import Log

PUMPS = 20
LONGEST_LIFE = 6  # Years on the axis. A longer bar is cut there, and labelled.
_PALE, _DEEP = shades(2)
_MAKERS = (_PALE, "dashdot"), (RIVAL, "dash"), (_DEEP, "solid")  # Y is the constant rate.


def lives_figure(lives: Mapping[str, Lifetime], age: float, more: float) -> Figure:
    """For each maker, a bar for each of some typical lives, and which of them last `more`."""
    places, traces, layout = np.arange(PUMPS), list[Trace](), Properties(shapes=[], annotations=[])
    words = [f"The {f'years left at age {age:g} to' if age else 'lives of'} {PUMPS} typical pumps."]
    for column, (name, life) in enumerate(lives.items()):
        left, n = typical_lives(life, age, PUMPS), str(column + 1) if column else ""
        common: Properties = {"orientation": "h", "xaxis": f"x{n}", "showlegend": not column}
        for label, chosen, colour, hatch in [
            (f"lasts {_years(more)}", left >= more, EXACT, ""),
            ("fails sooner", left < more, SHORT, SHORT_HATCH),
        ]:
            lengths = np.where(chosen, left, np.nan)
            traces.append(bars(lengths, places, label, colour, hatch, hoverinfo="x", **common))
        domain = (column / len(lives), (column + 0.9) / len(lives))
        title = f"Maker {name}: years{' left' if age else ''}"
        layout[f"xaxis{n}"] = axis(title, (0, LONGEST_LIFE), domain=domain, dtick=1)
        layout["shapes"].append(vertical_line(more) | {"xref": f"x{n}"})
        words.append(
            f"Maker {name}: {(left >= more).sum()} last at least {_years(more)}. Lives run from "
            f"{spoken(left.min(), 2)} to {spoken(left.max(), 2)} years."
        )
        label_font = {"size": 11, "color": "white"}
        end = {"x": LONGEST_LIFE, "xref": f"x{n}", "xanchor": "right", "showarrow": False}
        layout["annotations"] += [
            end | {"y": place, "text": f"<b>{left[place]:.1f} →</b>", "font": label_font}
            for place in places[left > LONGEST_LIFE]
        ]
    pumps = axis(f"{PUMPS} typical pumps", (-0.7, PUMPS - 0.3), showticklabels=False)
    drawn = figure(
        traces, layout["xaxis"], pumps | {"showgrid": False}, barmode="overlay", **layout
    )
    return stating(drawn, *words)


def hazards_figure(lives: Mapping[str, Lifetime]) -> Figure:
    """Each maker's hazard rate, beside the reliability that follows from it."""
    ages, traces = _ages(LONGEST_LIFE), []
    for (name, life), look in zip(lives.items(), _MAKERS, strict=True):
        beside: Properties = {"xaxis": "x2", "yaxis": "y2", "showlegend": False}
        traces.append(line(ages, life.hazard(ages), name, *look, legendgroup=name))
        traces.append(line(ages, life.survival(ages), name, *look, legendgroup=name, **beside))
    age = axis("Age t (years)", (0, LONGEST_LIFE), dtick=1)
    drawn = figure(
        traces,
        age | {"domain": (0, 0.44)},
        axis("Hazard rate h(t), per year", (0, 3)),
        xaxis2=age | {"domain": (0.56, 1), "anchor": "y2"},
        yaxis2=axis("Reliability R(t)", (0, 1.02), anchor="x2"),
    )
    told = np.array([0.1, 1, LONGEST_LIFE])
    words = [f"Hazard rate a year, and reliability, at {listed(map(spoken, told))} years of age."]
    for name, life in lives.items():
        hazards, chances = (listed(map(spoken, of(told))) for of in (life.hazard, life.survival))
        way = course(told, life.hazard(told)).split()[0].replace("stays", "is constant")
        words.append(f"Maker {name}: the hazard {way}, at {hazards}; the reliability is {chances}.")
    return stating(drawn, *words)


def bathtub_figure(causes: Mapping[str, Lifetime], age: float) -> Figure:
    """The hazards of three causes and their sum, with the area under it for the next year."""

    def total(ages: Array) -> Array:
        return np.sum([cause.hazard(ages) for cause in causes.values()], axis=0)

    ages, year = _ages(9), age + _ages(1)
    traces = [
        band(year, 0 * year, total(year), "the next year", SHORT),
        *(
            line(ages, cause.hazard(ages), name, PASSIVE, dash)
            for (name, cause), dash in zip(causes.items(), ("dashdot", "dash", "dot"), strict=True)
        ),
        line(ages, total(ages), "all three", EXACT),
    ]
    drawn = figure(
        traces, axis("Age t (years)", (0, 9)), axis("Hazard rate h(t), per year", (0, 1))
    )
    later = np.append(0.1, ages[ages > 0.1])
    shares = {
        name: float(np.diff(cause.cumulative_hazard(age + np.arange(2.0)))[0])
        for name, cause in causes.items()
    }
    return stating(
        drawn,
        f"Hazard rate a year, from 0.1 to 9 years of age. The sum of the three causes "
        f"{course(later, total(later))}.",
        f"The area under it for the year from age {age:g} is {spoken(sum(shares.values()))}: "
        f"{listed(f'{spoken(area)} from {name}' for name, area in shares.items())}.",
    )


def repairs_figure(times: Array, down: Mapping[str, Array], steady: float) -> Figure:
    """Each maker's unavailability, and the value that the two mean times alone would give."""
    traces = [
        line(times, chances, name, *look)
        for (name, chances), look in zip(down.items(), _MAKERS, strict=True)
    ]
    look = {"color": INK, "width": 1.5, "dash": "dot"}
    traces.append(line(times[[0, -1]], [steady] * 2, "MTTR / (MTTF + MTTR)", line=look))
    top = round_up(max(steady, *(chances.max() for chances in down.values())))
    time = time_axis(times[-1], "years") | {"autorange": True}  # So that it grows during a drag.
    return figure(traces, time, axis("Share down, 1 − A(t)", (0, top)))


def histories_figure(log: Log, end: float) -> Figure:
    """Each pump's history up to `end`. Broken lines draw thousands of stays where bars stall."""

    def strokes(starts: Array, ends: Array) -> Array:
        return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel()

    traces = []
    for state, name, colour in [(1, "up", faint(EXACT, 0.5)), (0, "down", SHORT)]:
        stays = (log.state == state) & (log.time < end)
        start, pump = log.time[stays].round(3), log.unit[stays] + 1.0
        x, y = strokes(start, log.until[stays].round(3)), strokes(pump, pump)
        traces.append(line(x, y, name, line={"color": colour, "width": 9}))
    x, y = strokes(start, start), strokes(pump - 0.45, pump + 0.45)
    traces.append(line(x, y, "failure", line={"color": INK, "width": 1.5}))
    pumps = axis(f"{PUMPS} simulated pumps", (0, PUMPS + 1), showticklabels=False, showgrid=False)
    drawn = figure(traces, time_axis(end, "years"), pumps)
    words = f"{PUMPS} simulated pumps have {counted(len(start), 'failure')} in {_years(end)}."
    firsts = [start[pump == one].min() for one in np.unique(pump)]
    if firsts:
        words += (
            f" {len(firsts)} of them fail, for the first time between {spoken(min(firsts))} and "
            f"{spoken(max(firsts))} years."
        )
    return stating(drawn, words)


def _ages(end: float) -> Array:
    """Dense near 0, where a hazard may be infinite."""
    return end * np.linspace(0.004, 1, 160) ** 2


def _years(time: float) -> str:
    return f"{time:g} year{'' if time == 1 else 's'}"
