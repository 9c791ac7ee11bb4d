"""Pictures of the chain of counts, of what it saves, and of the race between the methods."""

import math
from collections.abc import Mapping, Sequence

from mssteach.analysis.comparison import Lap
from mssteach.figures import style, svg
from mssteach.figures.graphs import Node, chance_text, state_graph
from mssteach.figures.speech.sentence import stating
from mssteach.figures.speech.words import listed, spoken
from mssteach.figures.style import Figure, axis, faint, figure, line, markers, time_axis
from mssteach.figures.tables import Table
from mssteach.figures.text import rate_symbol
from mssteach.model.checks import Array
from mssteach.papers.guilani import PRINTED_SECONDS, PRINTED_TABLE_3, SYMBOLS, State
from mssteach.solver.methods import StateCounts

RUNNER_NAMES = {
    "combined": "UGF, collected",
    "lumped": "lumped",
    "recursive": "recursive",
    "uncollected": "UGF, not collected",
}
_LABELLED_UP_TO, _NUMBERED_UP_TO, _ARROWS_UP_TO = 4, 5, 9  # Members. More leave no room.
_OVERHEAD = 0.01  # Seconds. The order of runs shorter than this says nothing of the methods.
Symbols = Mapping[State, Mapping[State, str]]


def course_symbols(symbols: Symbols) -> Symbols:
    """The rates with subscripts that read "from, to", in place of the paper's.

    >>> course_symbols({(2, 0): {(1, 1): "2λ₁", (1, 0): "2λ₂"}})
    {(2, 0): {(1, 1): '2λ₂₁', (1, 0): '2λ₂₀'}}
    """
    ours = {symbol: rate_symbol(step) for step, symbol in SYMBOLS.items()}
    return {
        before: {after: rate[:-2] + ours[rate[-2:]] for after, rate in row.items()}
        for before, row in symbols.items()
    }


def count_diagram(probabilities: Mapping[State, float], symbols: Symbols, demand: int) -> str:
    """The chain as a triangle: each row down is one more failed member."""
    n = max(full for full, _ in probabilities)
    radius = min(32, 300 / (n + 1) * (0.4 if n <= _ARROWS_UP_TO else 0.52))
    across, down = (580 - 2 * radius) / n, (350 - 2 * radius) / n
    # Among many states each is unlikely, so they are shaded against the likeliest.
    top = max(probabilities.values()) if n > _NUMBERED_UP_TO else 1
    nodes = {
        (full, half): Node(
            10 + radius + across * (half + (n - full - half) / 2),
            6 + radius + down * (n - full - half),
            f"{full}, {half}" if n <= 12 else "",
            chance_text(chance) if n <= _NUMBERED_UP_TO else "",
            chance,
            meets=2 * full + half >= demand,
            tooltip=f"{full} at full power, {half} at half, {n - full - half} failed",
            darkest=top,
        )
        for (full, half), chance in probabilities.items()
    }
    edges = [
        (before, after, symbol if n <= _LABELLED_UP_TO else "")
        for before, row in symbols.items()
        for after, symbol in row.items()
        if n <= _ARROWS_UP_TO
    ]
    key = ["State n₂, n₁:", "n₂ at full power", "n₁ at half"]
    ways = ["→ λ₂₁: full to half", "↘ λ₂₀: full to failed", "↙ λ₁₀: half to failed"]
    notes = [
        svg.text(x, 300 + 19 * row, words, 13, anchor="start")
        for x, lines in ((10, key), (465, ways))
        for row, words in enumerate(lines)
    ]
    notes.append(
        svg.text(300, 378, "Stronger colour: more likely. Square: falls short of the demand.", 13)
    )
    shapes = [state_graph(nodes, edges, radius=radius), *notes]
    return svg.picture(600, 390, shapes, f"The {len(nodes)} states of {n} three-state components")


def rate_table(symbols: Symbols) -> Table:
    """The generator, or for a longer chain a list of the arrows from each state."""
    names = {state: f"({state[0]},{state[1]})" for state in symbols}
    if len(symbols) > 10:
        arrows = [
            [names[before], ",  ".join(f"{rate} to {names[to]}" for to, rate in row.items())]
            for before, row in symbols.items()
        ]
        return Table(["from", "rates"], arrows)
    rows = [
        [names[at], *(row.get(to, "−Σ" if to == at and row else "0") for to in symbols)]
        for at, row in symbols.items()
    ]
    header = ["from", *(f"{full},{half}" for full, half in symbols)]
    return Table(header, rows, "The generator Q. Σ is the sum of the other rates in its row.")


def reliability_figure(times: Array, curves: Mapping[int, Array], mission: float) -> Figure:
    """A curve for each size of group. The first is the one that is being studied."""
    looks = (style.EXACT, "solid"), (style.RIVAL, "dash")
    traces = [
        line(times, curve, f"n = {n}", colour, dash, showlegend=True)
        for (n, curve), (colour, dash) in zip(curves.items(), looks, strict=False)
    ]
    x, y = time_axis(times[-1], "hour"), axis("Reliability R(t, w)", (0, 1.02))
    marker = style.vertical_line(mission, "mission", span=(0, times[-1]))
    above = {"orientation": "h", "x": 0, "y": 1.07, "yanchor": "bottom"}
    return figure(traces, x, y, shapes=[marker], legend=above)


def growth_figure(counts: Sequence[StateCounts], n: int) -> Figure:
    """The number of states for 1, 2, ... members, with n marked."""
    sizes = range(1, len(counts) + 1)
    direct, lumped = [one.direct for one in counts], [sum(one.lumped) for one in counts]
    combined = [sum(one.combined) for one in counts]
    traces = [
        line(sizes, direct, "direct: 3ⁿ", style.METHOD_COLOURS["direct"], "dash"),
        line(sizes, lumped, "lumped: (n+1)(n+2)/2", style.METHOD_COLOURS["lumped"], "dot"),
        line(sizes, combined, "combined: 3n", style.METHOD_COLOURS["combined"]),
        markers([n, n], [direct[n - 1], lumped[n - 1]], "your group", style.INK, showlegend=False),
    ]
    x = axis("Units in the group, n", (0.5, len(counts) + 0.5))
    drawn = figure(traces, x, axis("States", (1, 3 * direct[-1]), log=True))
    counted = zip(("direct", "lumped", "combined"), (direct, lumped, combined), strict=True)
    here, last = zip(
        *((f"{name} {spoken(of[n - 1])}", spoken(of[-1])) for name, of in counted), strict=True
    )
    return stating(
        drawn,
        f"States against the number of units. For your group of {n}: {listed(here)}.",
        f"By {len(counts)} units they grow to {listed(last)}.",
    )


def race_figure(laps: Sequence[Lap], span: tuple[int, int], printed: bool) -> Figure:
    """Seconds against size, with the paper's times as open markers if `printed`."""
    traces, sizes = [], [sum(row) for row in PRINTED_TABLE_3]
    columns = ["lumped", "uncollected", "recursive"]
    paper = dict(zip(columns, zip(*PRINTED_SECONDS, strict=True), strict=True))
    runners = zip(RUNNER_NAMES.items(), style.DASHES, style.SYMBOLS, strict=False)
    for (method, name), dash, symbol in runners:
        colour = style.METHOD_COLOURS.get(method, style.RIVAL)
        done = [lap for lap in laps if lap.method == method and lap.seconds is not None]
        x, y = [lap.components for lap in done], [lap.seconds or 0 for lap in done]
        look = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}}
        # An empty trace would lose its place in the legend.
        traces.append(line(x or [math.nan], y or [math.nan], name, colour, dash, **look))
        if printed and method in paper:
            label = "paper: " + ("UGF" if method == "uncollected" else name)
            shape = f"{symbol}-open"
            traces.append(markers(sizes, paper[method], label, colour, shape, showlegend=False))
    note: style.Properties = {
        "text": "Press “Race” to time the methods",
        "font": {"color": style.PASSIVE},
    }
    note |= {"showarrow": False, "xref": "paper", "yref": "paper", "x": 0.9, "y": 0.5}
    key = note | {"text": "Open markers: the paper's times", "x": 1, "y": 0.95}
    noise = note | {"text": "Mostly overhead: ignore the order here", "x": 1, "y": 0}
    floor = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": 1e-4, "y1": _OVERHEAD}
    floor |= {"fillcolor": faint(style.PASSIVE), "line": {"width": 0}, "layer": "below"}
    first = sizes[0] if printed else span[0]
    ticks = [6, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000]
    drawn = figure(
        traces,
        axis("Components in the system", (first / 1.2, span[1] * 1.2), log=True, tickvals=ticks),
        axis("Time to solve (s)", (1e-4, 1e4 if printed else 30), log=True, dtick=1),
        annotations=[note] * (not laps) + [key] * printed + [noise],
        shapes=[floor],
    )
    theirs = [
        f"{spoken(seconds)} seconds for {size} by {RUNNER_NAMES[method]}"
        for method, column in paper.items()
        for size, seconds in [pair for pair in zip(sizes, column, strict=True) if pair[1]][-1:]
    ]
    last = {lap.method: lap for lap in laps if lap.seconds is not None}
    reached = [
        f"{RUNNER_NAMES[method]}: {spoken(lap.seconds or 0, 2)} seconds for {lap.components:,}."
        for method, lap in last.items()
    ]
    return stating(
        drawn,
        "Time to solve against the number of components.",
        *(["The largest system of each method so far.", *reached] if last else ["No race yet."]),
        f"The paper's times end at {listed(theirs)}." * printed,
    )


def race_table(laps: Sequence[Lap]) -> Table:
    """The seconds of each lap, and the reliability that the first method found."""
    rows = []
    for size in dict.fromkeys(lap.components for lap in laps):
        here = [lap for lap in laps if lap.components == size]
        cells = {lap.method: lap.reason if lap.seconds is None else lap.seconds for lap in here}
        found = next((f"{lap.reliability:.4f}" for lap in here if lap.seconds is not None), None)
        rows.append([size, found, *map(cells.get, RUNNER_NAMES)])
    return Table(["size", "R", *RUNNER_NAMES.values()], rows, "Seconds to solve", digits=2)
