"""Pictures of the (w, m) chain, of what it saves, and of the race between the methods."""

import math
from collections.abc import Mapping, Sequence

from mssteach.analysis.comparison import Lap
from mssteach.figures import style, svg
from mssteach.figures.graphs import Node, chance_text, state_graph
from mssteach.figures.style import Figure, axis, faint, figure, line, markers, time_axis
from mssteach.figures.tables import Table
from mssteach.model.checks import Array
from mssteach.papers.guilani import PRINTED_SECONDS, PRINTED_TABLE_3, State
from mssteach.solver.methods import StateCounts

RUNNER_NAMES = {
    "combined": "UGF, collected",
    "lumped": "lumped",
    "recursive": "recursive",
    "uncollected": "UGF, not collected",
}
_LABELLED_UP_TO, _NUMBERED_UP_TO, _ARROWS_UP_TO = 4, 5, 9  # Members. More leave no room.
Symbols = Mapping[State, Mapping[State, str]]


def count_diagram(probabilities: Mapping[State, float], symbols: Symbols) -> str:
    """The chain as a triangle: each row down is one more failed member."""
    n = max(w for w, _ in probabilities)
    radius = min(32, 300 / (n + 1) * (0.4 if n <= _ARROWS_UP_TO else 0.52))
    across, down = (580 - 2 * radius) / n, (350 - 2 * radius) / n
    nodes = {
        (w, m): Node(
            10 + radius + across * (m + (n - w - m) / 2),
            6 + radius + down * (n - w - m),
            f"{w}, {m}" if n <= 12 else "",
            chance_text(chance) if n <= _NUMBERED_UP_TO else "",
            chance,
            meets=(w, m) != (0, 0),
            tooltip=f"({w}, {m}): {w} at full power, {m} at half, {n - w - m} failed",
        )
        for (w, m), chance in probabilities.items()
    }
    edges = [
        (before, after, symbol if n <= _LABELLED_UP_TO else "")
        for before, row in symbols.items()
        for after, symbol in row.items()
        if n <= _ARROWS_UP_TO
    ]
    key = ["State w, m:", "w at full power", "m at half"]
    ways = ["→ λ₁: full to half", "↘ λ₂: full to failed", "↙ λ₃: half to failed"]
    notes = [
        svg.text(x, 300 + 19 * row, words, 13, anchor="start")
        for x, lines in ((10, key), (470, ways))
        for row, words in enumerate(lines)
    ]
    notes.append(
        svg.text(300, 378, "Stronger blue: more likely. Square: the group has failed.", 13)
    )
    shapes = [state_graph(nodes, edges, radius=radius), *notes]
    if n > _NUMBERED_UP_TO:  # Every state is unlikely, so shade again against the likeliest.
        top, side = max(probabilities.values()), 2 * radius
        tints = [
            svg.box(
                node.x - radius,
                node.y - radius,
                side,
                side,
                fill=faint(style.BLUE, round(0.6 * probabilities[state] / top, 2)),
                stroke="none",
                radius=radius * node.meets,
            )
            for state, node in nodes.items()
            if probabilities[state] > top / 100
        ]
        shapes.append(f'<g pointer-events="none">{"".join(tints)}</g>')
    return svg.picture(600, 390, shapes, f"The {len(nodes)} states of {n} three-state components")


def rate_table(symbols: Symbols) -> Table:
    """The paper's Table 1, or for a longer chain a list of the arrows from each state."""
    names = {state: f"({state[0]},{state[1]})" for state in symbols}
    if len(symbols) > 10:
        arrows = [
            [names[before], ",  ".join(f"{rate} to {names[to]}" for to, rate in row.items())]
            for before, row in symbols.items()
        ]
        return Table(["from", "rates"], arrows)
    rows = [[names[at], *(row.get(to, "0") for to in symbols)] for at, row in symbols.items()]
    return Table(["from", *(f"{w},{m}" for w, m in symbols)], rows)


def reliability_figure(times: Array, group: Array, single: Array, mission: float) -> Figure:
    traces = [
        line(times, group, "the group"),
        line(times, single, "one component", style.ORANGE, "dash"),
    ]
    x, y = time_axis(times[-1], "hour"), axis("Reliability R(t)", (0, 1.02))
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
    x = axis("Components in the group, n", (0.5, len(counts) + 0.5))
    return figure(traces, x, axis("States", (1, 3 * direct[-1]), log=True))


def race_figure(laps: Sequence[Lap], span: tuple[int, int], printed: bool) -> Figure:
    """Seconds against size, with the paper's times as open markers if `printed`."""
    traces, sizes = [], [sum(row) for row in PRINTED_TABLE_3]
    columns = ["lumped", "uncollected", "recursive"]
    paper = dict(zip(columns, zip(*PRINTED_SECONDS, strict=True), strict=True))
    runners = zip(RUNNER_NAMES.items(), style.DASHES, style.SYMBOLS, strict=False)
    for (method, name), dash, symbol in runners:
        colour = style.METHOD_COLOURS.get(method, style.PURPLE)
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
        "font": {"color": style.GREY},
    }
    note |= {"showarrow": False, "xref": "paper", "yref": "paper", "x": 0.9, "y": 0.1}
    key = note | {"text": "Open markers: the paper's times", "x": 1, "y": 0.95}
    ticks = [6, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000]
    return figure(
        traces,
        axis("Components in the system", (span[0] / 1.2, span[1] * 1.2), log=True, tickvals=ticks),
        axis("Time to solve (s)", (1e-4, 1e4 if printed else 30), log=True, dtick=1),
        annotations=[note] * (not laps) + [key] * printed,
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
