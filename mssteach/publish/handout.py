"""One HTML file for a model: its plots under two sliders, its diagram and its worked solution.

Every stop of both sliders is solved here, and the page only looks the numbers up. So it needs
no kernel, and holds no mathematics that could disagree with the solver.
"""

import json
import math
from importlib import resources
from typing import Any

import numpy as np

from mssteach import limits
from mssteach.analysis.comparison import time_scale
from mssteach.chains.parts import schedules
from mssteach.figures import style
from mssteach.figures.marks import long_run_name
from mssteach.figures.pages import asset, page, typeset
from mssteach.figures.style import Figure, axis, bars, figure, line, markers, round_up, time_axis
from mssteach.figures.text import html_text, short_number, with_unit
from mssteach.model.blocks import System, is_plain
from mssteach.model.checks import Array, ModelError, TooLargeError, check_limit, number
from mssteach.model.demand import Demand, constant_demand
from mssteach.model.levels import distinct, meets
from mssteach.progress import report
from mssteach.solver.methods import solve
from mssteach.structures.ugf import UGF
from mssteach.teaching.worked.solution import explain

TIME_STEPS = 100
DEMAND_STEPS = 100
JUST_BEFORE = 1 - 1e-11  # Times this is before a test, and prints as the same time.
LEVELS_DRAWN = 60  # A system with more has its bars pooled into this many bands.


def handout(
    system: System,
    *,
    title: str,
    t: float = math.inf,
    demand: float | Demand | None = None,
    horizon: float | None = None,
) -> str:
    """The whole page. The solution is worked at `t` and `demand`, where the sliders start too."""
    solution = explain(system, t=t, demand=demand)
    times, before_tests = _times(system, t, horizon)
    result = solve(system, times)
    labels = [
        "just before " * (one in before_tests) + _time_label(one, system) for one in times.tolist()
    ]
    wanted = float(demand.levels.max()) if isinstance(demand, Demand) else constant_demand(demand)
    if wanted is None:
        wanted = float(next(iter(result.levels[result.levels > 0]), 1))  # Any output meets it.
    demands = _demands(result.levels, wanted)
    data: dict[str, Any] = _tables(result, demands) | {
        "times": times[times < math.inf],
        "timeLabels": labels,
        "demandLabels": [f"{short_number(w, 10)} {system.unit}".strip() for w in demands],
        "unit": system.unit,
        "timeUnit": system.time_unit,
    }
    data["figures"] = _figures(system, data)
    changes = any(component.transitions for component in system.components)
    sliders = [
        _slider("demand", "Demand <i>w</i>", demands, int(np.abs(demands - wanted).argmin())),
        _slider("time", "Time <i>t</i>", times, int(times.searchsorted(t))) if changes else "",
    ]
    plots = "".join(f'<div class="plot" id="{name}" role="img"></div>' for name in data["figures"])
    packed = json.dumps(data, default=_rounded, separators=(",", ":"), allow_nan=False)
    plotly = resources.files("plotly").joinpath("package_data/plotly.min.js")
    body = [
        f"<h1>{html_text(title)}</h1>",
        f'<section>\n<div class="sliders">{"".join(sliders)}</div>',
        f'<p id="readout" aria-live="polite"></p>\n<div class="plots">{plots}</div>\n</section>',
        "<noscript><p>The plots and their sliders need JavaScript.</p></noscript>",
        '<p class="note">The sliders move the plots. The worked solution below keeps its own '
        "time and demand.</p>",
        typeset(solution.to_html()),
        '<script id="data" type="application/json">' + packed.replace("<", r"\u003c") + "</script>",
        f"<script>{plotly.read_text(encoding='utf-8')}</script>",
        f"<script>{asset('publish/assets/handout.js')}</script>",
    ]
    return page(title, "\n".join(body), style=asset("publish/assets/handout.css"))


def _times(system: System, t: float, horizon: float | None) -> tuple[Array, set[float]]:
    """The stops of the time slider, and those that are just before a test.

    The last is the long run, if there is one. Equal steps alone could miss every tooth of the saw.
    """
    plans = schedules(system)
    if horizon is None:
        most = limits.DRAWN_TESTS / 4 / sum(1 / plan.every for plan in plans) if plans else math.inf
        horizon = round_up(max(min(time_scale(system), most), t if t < math.inf else 0))
    elif number(horizon, "The horizon") == 0:
        raise ModelError("The horizon is 0. Give the last time to plot, like 0.5.")
    if horizon < t < math.inf:
        raise ModelError(f"The time {t:g} is past the horizon {horizon:g}. Give a longer horizon.")
    tests = np.unique([one for plan in plans for one in plan.between(0, horizon) if one > 0])
    what = f"Up to the horizon {horizon:g}, the plots would show {{}} tests"
    advice = "Give a shorter time and horizon, or write the worked solution alone, as .md or .tex."
    check_limit(len(tests), limits.DRAWN_TESTS, what, advice)
    fixed = np.union1d(tests[~np.isclose(tests, t, rtol=1e-12, atol=0)], [t])
    steps = np.linspace(0, horizon, TIME_STEPS + 1)
    steps = steps[~np.isclose(steps[:, None], fixed, rtol=1e-12, atol=0).any(axis=1)]
    before, last = tests * JUST_BEFORE, [math.inf] * _has_long_run(system)
    return np.unique(np.concatenate([steps, fixed, before, last])), set(before.tolist())


def _has_long_run(system: System) -> bool:
    """Ageing has none, and nor have tests that never fall in step."""
    try:
        if not is_plain(system):
            solve(system)
    except (ModelError, TooLargeError):
        return False
    return True


def _demands(levels: Array, wanted: float) -> Array:
    """The stops of the demand slider: round steps, and the levels at which availability drops."""
    top = max(levels[-1], wanted) or 1
    step = round_up(top / DEMAND_STEPS)
    steps = step * np.arange(math.floor(1.1 * top / step) + 1)
    own = levels[levels >= 0] if len(levels) <= LEVELS_DRAWN else levels[:0]
    return distinct(np.concatenate([steps, own, [wanted]]))[0]


def _tables(result: UGF, demands: Array) -> dict[str, Any]:
    """The indices by demand and then by time, and the bars by time and then by level."""
    rows = []
    for done, w in enumerate(demands):
        report(done / len(demands))
        rows.append(
            [result.availability(w), result.unavailability(w), result.expected_deficiency(w)]
        )
    levels, probabilities = result.levels, result.probabilities
    if len(levels) > LEVELS_DRAWN:
        # Each band starts at a stop of the demand slider, and stands at its lowest level.
        edges = demands[:: math.ceil(len(demands) / LEVELS_DRAWN)]
        starts = np.unique([0, *((~meets(levels, w)).sum() for w in edges)])
        starts = starts[starts < len(levels)]
        levels, probabilities = levels[starts], np.add.reduceat(probabilities, starts, axis=1)
    tables = dict(zip(("A", "U", "D"), np.swapaxes(rows, 0, 1), strict=True))
    return tables | {
        "demands": demands,
        "E": result.expected_performance(),
        "levels": levels,
        "bars": probabilities,
        "isPooled": len(levels) < len(result.levels),
        "firstMeeting": [int((~meets(levels, w)).sum()) for w in demands],
    }


def _figures(system: System, data: dict[str, Any]) -> dict[str, Figure]:
    """The plots without their numbers, which the page fills in. No axis ever moves."""
    top, levels = data["demands"][-1], data["levels"]
    time = time_axis(data["times"][-1], system.time_unit)
    gap = np.diff(levels).min(initial=top)
    extent = top - min(levels[0], 0)
    width = float(np.clip(0.8 * gap, extent / 250, extent / 25))
    stairs = {"color": style.EXACT, "width": 3, "shape": "linear" if data["isPooled"] else "vh"}
    span = min(levels[0], 0) - top / 30, top
    level_title = "Lowest level of each band" if data["isPooled"] else "Level g"
    short = "below w, wholly or partly" if data["isPooled"] else "below w"
    now = markers([], [], "at the sliders", style.INK, showlegend=False, cliponaxis=False)
    figures = {
        "levels": figure(
            [
                bars([], [], short, style.SHORT, style.SHORT_HATCH, width=width),
                bars([], [], "meets w", width=width),
            ],
            axis(with_unit(level_title, system.unit), span),
            axis("Probability", (0, 1.03)),
            shapes=[style.vertical_line(0)],
            barmode="overlay",
            showlegend=True,
        ),
        "by-demand": figure(
            [line([], [], "A(t, w)", line=stairs), now],
            axis(with_unit("Demand w", system.unit), span),
            axis("Availability", (0, 1.03)),
            showlegend=True,
        ),
    }
    if not any(component.transitions for component in system.components):
        return figures
    highest = max(data["E"].max(), data["D"].max(), top)
    return figures | {
        "by-time": figure(
            [line([], [], "A(t, w)"), now], time, axis("Availability", (0, 1.03)), showlegend=True
        ),
        "output": figure(
            [
                line([], [], "expected performance E(t)"),
                line([], [], "expected deficiency D(t, w)", style.SHORT, "dash"),
                now,
            ],
            time,
            axis(with_unit("Level", system.unit), (min(data["E"].min(), 0), 1.03 * highest)),
        ),
    }


def _slider(name: str, label: str, stops: Array, start: int) -> str:
    return (
        f'<div><label for="{name}">{label}</label><input id="{name}" type="range" min="0" '
        f'max="{len(stops) - 1}" value="{start}" autocomplete="off">'
        f'<output id="{name}-value" for="{name}"></output></div>'
    )


def _time_label(t: float, system: System) -> str:
    if t == math.inf:
        return long_run_name(system)
    return f"{short_number(t, 10)} {system.time_unit}".strip()


def _rounded(values: Array) -> object:
    """An array for JSON, with no more digits than the page can use."""
    return np.vectorize(lambda value: float(f"{value:.10g}"), otypes=[float])(values).tolist()
