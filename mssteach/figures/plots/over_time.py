"""Systems, solutions, simulations and lifetimes against time."""

import math
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from mssteach.analysis.comparison import plot_times, time_scale
from mssteach.analysis.frequency import failure_frequency
from mssteach.analysis.reliability import mean_time_to_failure, reliability, unreliability
from mssteach.chains.histories import Simulation
from mssteach.figures import style
from mssteach.figures.indices import distribution_figure
from mssteach.figures.lifetimes import MOST_DOTS, ages_shown, plotting_positions
from mssteach.figures.plots.drawing import Drawing, Place, Quantity, chosen
from mssteach.figures.text import short_number
from mssteach.model.blocks import Block, System, is_plain
from mssteach.model.checks import Array, ModelError, TooLargeError, checked_times
from mssteach.model.component import Component
from mssteach.model.demand import Demand, checked_demand, constant_demand
from mssteach.model.lifetimes import Fixed, Lifetime
from mssteach.solver.methods import solve
from mssteach.structures.ugf import UGF

if TYPE_CHECKING:
    from mssteach.analysis.estimation.lifetimes import LifetimeFit

POINTS = 301
OF_A_UGF = ("availability", "unavailability", "expected_performance", "expected_deficiency")
OF_FIRST_FAILURE = {"reliability": reliability, "unreliability": unreliability}
OF_A_SYSTEM = (*OF_A_UGF, *OF_FIRST_FAILURE, "failure_frequency")
OF_A_LIFETIME = ("reliability", "unreliability", "density", "hazard")

Wanted = float | Demand | None


def horizon(thing: Any, index: object, demand: Wanted, crews: int | None) -> float:
    """How far the time axis should run for this thing; 0 if it has no say."""
    if isinstance(thing, Simulation):
        return thing.horizon if thing.horizon < math.inf else float(thing.log.ends.max()) or 1
    if isinstance(life := getattr(thing, "lifetime", thing), Lifetime):
        return max(ages_shown(life)[1], np.max(getattr(thing, "times", 0)))
    if not isinstance(thing, Block | Component):
        own = getattr(thing, "t", None)
        return 0 if own is None else float(np.max(own, initial=0, where=np.isfinite(own)))
    if chosen(index, OF_A_SYSTEM) in OF_FIRST_FAILURE:
        with suppress(ModelError, TooLargeError):  # Then the curve itself says what is wrong.
            life = mean_time_to_failure(thing, constant_demand(demand), repair_crews=crews)
            if 0 < life < math.inf:
                return style.round_up(3 * life)
    return style.round_up(time_scale(thing, crews))


def system_drawing(
    system: System,
    place: Place,
    t: Any,
    index: object = None,
    demand: Wanted = None,
    repair_crews: int | None = None,
) -> Drawing:
    name, demand = chosen(index, OF_A_SYSTEM), checked_demand(demand)
    method = "combined" if repair_crews is None else "lumped" if is_plain(system) else "direct"
    if checked_times(t).shape == () and t == math.inf and index is None:
        return _distribution(solve(system, method=method, repair_crews=repair_crews), place, demand)
    grid = times_of(t, place, is_plain(system))
    times = plot_times(system, grid)
    times = times[times >= grid[0]]
    if name in OF_FIRST_FAILURE:
        level = constant_demand(demand)
        values = OF_FIRST_FAILURE[name](system, level, times, repair_crews=repair_crews)
    elif name == "failure_frequency":
        values = failure_frequency(system, demand, times, repair_crews=repair_crews)
    else:
        values = _read(solve(system, times, method=method, repair_crews=repair_crews), name, demand)
    y = _quantity(name, demand, system)
    trace = place.pen().line(times, values, place.label or y.name)
    return Drawing([trace], Quantity("Time t", system.time_unit), y)


def ugf_drawing(ugf: UGF, place: Place, index: object = None, demand: Wanted = None) -> Drawing:
    demand = checked_demand(demand)
    if ugf.probabilities.size == len(ugf.levels):
        if index is not None:
            raise ModelError(
                "This solution is for one time, so its plot is a bar for each level. For an index "
                "over time, plot the system itself, like plot(system, index='availability')."
            )
        return _distribution(
            UGF(ugf.levels, ugf.probabilities.ravel(), unit=ugf.unit), place, demand
        )
    times, name = np.ravel(np.asarray(ugf.t, float)), chosen(index, OF_A_UGF)
    if not np.isfinite(times).all():
        raise ModelError("A time axis has no place for t=inf. Solve for finite times only.")
    order, y = np.argsort(times), _quantity(name, demand, ugf)
    values = np.ravel(_read(ugf, name, demand))
    trace = place.pen().line(times[order], values[order], place.label or y.name)
    return Drawing([trace], Quantity("Time t", ugf.time_unit), y)


def simulation_drawing(
    runs: Simulation,
    place: Place,
    t: Any,
    index: object = None,
    demand: Wanted = None,
    confidence: float = 0.95,
) -> Drawing:
    offered = [*OF_FIRST_FAILURE] if runs.until_failure else [*OF_A_UGF[:2], *OF_FIRST_FAILURE]
    name, demand = chosen(index, offered), runs.demand if demand is None else checked_demand(demand)
    # Beside something that runs for longer, it ends where its runs do.
    times = times_of(
        min(t, runs.horizon) if place.label and isinstance(t, int | float) else t, place
    )
    ask: Any = runs.reliability if name in OF_FIRST_FAILURE else runs.availability
    band = ask(times, demand, confidence=confidence)
    middle, low, high = band.estimate, band.lower, band.upper
    if name.startswith("un"):
        middle, low, high = 1 - middle, 1 - high, 1 - low
    names = f"share of {runs.runs:,} runs", f"{100 * band.confidence:g}% band"
    x, y = Quantity("Time t", runs.system.time_unit), _quantity(name, demand, runs.system)
    return Drawing(place.banded(times, middle, (low, high), *names), x, y)


def lifetime_drawing(life: Lifetime, place: Place, t: Any, index: object = None) -> Drawing:
    name, ages = chosen(index, OF_A_LIFETIME), times_of(t, place)
    if isinstance(life, Fixed) and name in ("density", "hazard"):
        raise ModelError(f"A fixed time has no {name} to draw. Give index='reliability'.")
    close = life.age_at(-np.log1p(-np.linspace(0.002, 0.998, 60)))  # A narrow peak lies here.
    close = np.append(close, close[0] * (1 - 1e-9))
    is_steep = name in ("density", "hazard") and life.hazard(0) == math.inf  # It would dwarf all.
    ages = np.union1d(ages, close[(close > ages[int(is_steep)]) & (close < ages[-1])])
    values = {
        "reliability": life.survival,
        "unreliability": lambda ages: -np.expm1(-life.cumulative_hazard(ages)),
        "density": life.density,
        "hazard": life.hazard,
    }[name](ages)
    trace = place.pen().line(ages, values, place.label or repr(life))
    return Drawing([trace], Quantity("Time t"), Quantity(name.capitalize()))


def fit_drawing(fit: "LifetimeFit", place: Place, t: Any, index: object = None) -> Drawing:
    """The fitted curve with the data; alone, also the best constant rate."""
    name, drawing = chosen(index, OF_A_LIFETIME), lifetime_drawing(fit.lifetime, place, t, index)
    traces, rate = drawing.traces, fit.constant_rate
    ages, colour = traces[0]["x"], traces[0]["line"]["color"]
    if not place.label:
        traces[0]["name"] = "Fitted"
        left = np.exp(-rate * ages)
        values = [left, -np.expm1(-rate * ages), rate * left, rate + 0 * ages]
        constant = values[OF_A_LIFETIME.index(name)]
        traces.append(style.line(ages, constant, "Constant rate", style.RIVAL, "dash"))
    if name in OF_FIRST_FAILURE:
        times, shares = plotting_positions(fit.times, fit.censored)
        some = np.unique(np.linspace(0, len(times) - 1, MOST_DOTS).round().astype(int))
        some = some[(times[some] >= ages[0]) & (times[some] <= ages[-1])]
        heights = shares if name == "unreliability" else 1 - shares
        symbol = style.SYMBOLS[style.DASHES.index(traces[0]["line"]["dash"])]
        look = colour if place.label else style.SAMPLED, f"{symbol}-open"
        traces.append(style.markers(times[some], heights[some], place.name("observed"), *look))
    y = drawing.y
    if fit._event == "repair" and name in OF_FIRST_FAILURE:
        y = Quantity("Share repaired" if name == "unreliability" else "Share not yet repaired")
    return Drawing(traces, Quantity("Time t", fit.time_unit), y)


def times_of(t: Any, place: Place, has_quick_start: bool = False) -> Array:
    """From an end, from a start and an end, or from the times themselves."""
    given = checked_times(t).ravel()
    times = np.unique(np.append(given, 0) if len(given) == 1 else given)
    if len(times) < 2 or times[-1] == math.inf:
        raise ModelError(
            "A plot over time needs a finite end above 0, like t=10, or the times themselves, "
            "like t=np.linspace(0, 10, 101)."
        )
    if len(given) > 2:
        return times
    start, end = times
    if place.log_x:
        return np.geomspace(start or end / 1e4, end, POINTS)
    even = np.linspace(start, end, POINTS)
    if has_quick_start and not (start or place.log_y):  # Repair may settle within the first step.
        return np.union1d(even, even[1] * 0.5 ** np.arange(1, 6))
    return even


def _read(ugf: UGF, name: str, demand: Wanted) -> Any:
    return getattr(ugf, name)(*([] if name == "expected_performance" else [demand]))


def _quantity(name: str, demand: Wanted, model: "System | UGF") -> Quantity:
    title = name.replace("_", " ").capitalize()
    if name == "expected_performance":
        return Quantity(title, model.unit)
    unit = model.unit if name == "expected_deficiency" else ""
    if name == "failure_frequency" and model.time_unit:
        unit = f"per {model.time_unit}"
    if demand is None or isinstance(demand, Demand):
        return Quantity(title, unit, "" if demand is None else "under the demand curve")
    return Quantity(title, unit, f"at a demand of {short_number(demand, 6)} {model.unit}".strip())


def _distribution(ugf: UGF, place: Place, demand: Wanted) -> Drawing:
    """Alone, a bar for each level. Several would hide each other's bars, so they get stems."""
    level, x, y = constant_demand(demand), Quantity("Performance level g", ugf.unit), "Probability"
    if place.label:
        pen, count = place.pen(), len(ugf.levels)
        heights = np.column_stack([np.zeros(count), ugf.probabilities, np.full(count, np.nan)])
        stems = pen.line(np.repeat(ugf.levels, 3), heights.ravel(), place.label, showlegend=False)
        stems["line"]["width"] = 1
        marks = [] if level is None else [style.vertical_line(level, f"w = {short_number(level)}")]
        dots = pen.dots(ugf.levels, ugf.probabilities, place.label, 10)
        return Drawing([stems, dots], x, Quantity(y), {"shapes": marks})
    whole = distribution_figure(ugf, None, ugf.levels[0] if level is None else level, place.log_y)
    traces, layout = [trace for trace in whole["data"] if len(trace["x"])], whole["layout"]
    kept = {key: layout[key] for key in ("xaxis", "yaxis", "barmode", "shapes", "legend")}
    if level is None:
        traces, kept = [traces[0] | {"name": y}], kept | {"shapes": []}
    return Drawing(traces, x, Quantity(y), kept | {"showlegend": level is not None})
