"""The living plant: watch simulated histories close in on the solver's values."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import anywidget
import traitlets

from mssteach import limits
from mssteach.analysis import playback
from mssteach.analysis.playback import History
from mssteach.analysis.reliability import reliability
from mssteach.figures.playback import KEY, Film, fleet_film, plant_film
from mssteach.figures.style import round_up
from mssteach.figures.text import html_text, short_number, shorten, with_unit
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import (
    Array,
    InexactError,
    ModelError,
    TooLargeError,
    advising,
    check_limit,
    number,
    quoted,
    reason,
    whole_number,
)
from mssteach.model.demand import Demand, checked_demand, with_peak
from mssteach.panels.any_system import long_run
from mssteach.panels.controls import Slider, button, choice, options_row
from mssteach.panels.frame import Panel
from mssteach.panels.views import Text, View, asset, readout, script
from mssteach.solver.methods import possible_levels, solve
from mssteach.structures.ugf import UGF

TABS = {"one": "One plant", "many": "Many plants"}
ADVICE = "For histories without the panel, use simulate(system, horizon, runs=10).paths()."
OBSTACLES = {
    "fixed": "No unit has rates, so a plant stays as it was drawn. Only many plants show A(w).",
    "in step": "Units like {} stay in step, so the share need not close in on A(w).",
    "luck": "{} stays where chance puts it, so one history need not close in on A(w).",
    "unrepaired": "Units like {} fail for good, so the share only drifts towards A(w).",
    "slow": "{} changes too seldom for a history of this length to close in on A(w).",
}


def play(
    system: System,
    *,
    demand: float | Demand | None = None,
    t: float | None = None,
    seed: int = 0,
    view: str = "one",
) -> Panel:
    """A panel in which the system runs: one plant over a long time, or many side by side.

    `demand` is where its slider starts; None asks for any output at all. For a demand curve the
    slider sets the peak. The same `seed` gives the same histories. `view` is "one" or "many".
    Both open at the time `t`, or as near to it as their histories reach.
    """
    system, demand = checked_system(system, "play"), checked_demand(demand)
    seed = whole_number(seed, "play: the seed", 0)
    if t is not None and (t := number(t, "play: the time t")) <= 0:
        raise ModelError(f"play: the time t is {t:g}. Give one above 0, or leave it out.")
    if not isinstance(view, str) or view not in TABS:
        raise ModelError(f'play: the view is {quoted(view)}. Give "one" or "many".')
    with advising(ADVICE):
        check_limit(len(system.components), limits.PLAYED_UNITS, "The system has {} components")
        panel = _Player(system, demand, t, seed)
    panel.tab.value = TABS[view]
    return panel


@dataclass(frozen=True)
class _Scene:
    film: Film
    numbers: list[tuple[str, str]]
    note: str
    summary: str
    history: History | None = None


class _Stage(anywidget.AnyWidget, View):
    """Plays a film in the browser. It tells the kernel of nothing but a click on a unit."""

    _esm = script(asset("play.js"))
    _css = asset("play.css")
    text = traitlets.Unicode().tag(sync=True)

    def __init__(self, draw: Callable[[_Scene], Film]) -> None:
        super().__init__()
        self.draw, self.on_release = draw, False

    def show(self, content: Film) -> None:
        self.text = json.dumps(content, separators=(",", ":"), allow_nan=False)


class _Player(Panel):
    def __init__(
        self, system: System, demand: float | Demand | None, t: float | None, seed: int
    ) -> None:
        self._system, self._steady = system, long_run(system)
        self._first_seed = self._seed = seed
        self._take = 0  # When this changes, the browser goes back to the opening picture.
        self._meddled: History | None = None
        self._curve = demand if isinstance(demand, Demand) and demand.levels.any() else None
        steady = self._steady
        levels = self._levels = (
            steady.levels if isinstance(steady, UGF) else possible_levels(system)
        )
        if isinstance(demand, Demand):
            demand = float(demand.levels.max())
        elif demand is None:
            demand = float(next(iter(levels[levels > 0]), 1))  # Any output meets it.
        spans = playback.history_spans(system, self._curve or demand)
        self._window, self._end = map(round_up, spans)
        self._opening = t and min(t, self._end)
        self._window = min(self._window, t or self._window)
        self._fleet_end = min(round_up(playback.fleet_span(system, demand, t)), t or math.inf)
        self._obstacle = playback.obstacle(system, self._end)
        label = with_unit("Peak demand" if self._curve else "Demand w", shorten(system.unit, 12))
        top = round_up(1.1 * levels[-1])
        self._demand = Slider(label, demand, 0, top, stretch=True, name="Demand")
        self._demand.remove_class("mss-long")
        self._plants = choice("Plants", [(f"{n:,}", n) for n in (1, 10, 100, playback.PLANTS)], 100)
        self._count = choice("Count", ["up now", "never short"])
        one, many = (_Stage(lambda scene: scene.film | {"take": self._take}) for _ in TABS)
        one.on_msg(self._unit_clicked)
        note = Text(lambda scene: f'<div class="mss-note">{html_text(scene.note)}</div>', 0.15)
        super().__init__(
            "The living plant",
            controls=[],
            compute=lambda _: self._scene(),
            tabs={
                TABS["one"]: [options_row(self._demand), one, note],
                TABS["many"]: [options_row(self._demand, self._plants, self._count), many, note],
            },
            headline=lambda scene: readout(*scene.numbers),
            summary=lambda scene: scene.summary,
            actions=[button("New history", lambda: self._start(self._seed + 1), "Draw again")],
            on_reset=lambda: self._start(self._first_seed),
        )
        self.add_class("mss-living")

    def _start(self, seed: int) -> None:
        self._seed, self._meddled, self._take = seed, None, self._take + 1

    def _unit_clicked(self, stage: _Stage, click: Any, _buffers: object) -> None:
        def break_unit() -> None:
            if self.state.history and click["take"] == self._take:
                t = min(float(click["t"]), self._end)
                self._meddled = playback.broken(self.state.history, click["unit"], t)

        self.refresh(break_unit)
        stage.send("done")

    def _scene(self) -> _Scene:
        peak = number(self._demand.value, "The demand")
        with advising(ADVICE):
            return self._one(peak) if self.tab.value == TABS["one"] else self._many(peak)

    def _one(self, peak: float) -> _Scene:
        work = partial(playback.one_history, self._system, self._end, self._seed)
        history = self._meddled or self.result("Simulating a plant", self._seed, work)
        demand = with_peak(self._curve, peak) if self._curve else peak
        seen = playback.record(history, demand)
        limit = self._steady.availability(demand) if isinstance(self._steady, UGF) else None
        # So many that a plant which can fall short does not read 1.0000.
        digits = next((n for n in range(4, 11) if round(limit or seen.share[-1], n) < 1), 4)
        exact = "–" if limit is None else f"{limit:.{digits}f}"
        share = f"{seen.share[-1]:.{digits}f}"
        count, note = len(seen.shortfalls), ""
        if history.breaks:
            note = "⚠ You broke a unit (▼), so this is no longer a fair sample. Reset undoes it."
        elif limit is None:
            note = f"{self._steady} So the share stands alone."
        elif self._obstacle:
            note = OBSTACLES[self._obstacle[0]].format(shorten(self._obstacle[1], 24))
        elif self._curve and self._curve.duration > self._end:
            note = "The history ends before the demand curve does, so it need not agree with A(w)."
        elif count < 10 and 0 < limit < 1:
            note = f"Shortfalls in this whole history: {count}, too few to estimate A(w) from."
        whose = "the meddled history" if history.breaks else "this history"
        return _Scene(
            plant_film(history, seen, self._window, limit, self._levels, self._opening),
            [
                *[("Solver, in the long run: A(w) =", exact)] * (limit is not None),
                (f"Share met when {whose} ends, at {self._when(self._end)}:", share),
            ],
            note or KEY,
            f"One plant, w={peak:.4g}: A(w)={exact}; share of {whose} to t={self._end:g}: {share}",
            history,
        )

    def _many(self, peak: float) -> _Scene:
        system, end, seed = self._system, self._fleet_end, self._seed
        size, label = self._plants.value, self._count.value
        fleet = self.result("Simulating plants", seed, partial(playback.fleet, system, end, seed))
        counted = fleet.counted(size, peak, never_short=label == "never short")
        count = f"{counted[:, -1].sum():,} of {size:,}"
        numbers, curves = [(f"At {self._when(end)}, {label}:", count)], dict[str, Array]()
        note = "Each square is a plant with a history of its own. A crossed one is short now."
        if label == "never short":
            note = "Each square is a plant. Its first shortfall crosses it out for good."
        try:
            exact = self.result("Solving", end, partial(solve, system, fleet.times))
            curves["A"] = exact.availability(peak)
        except InexactError as error:
            note = f"{reason(error)} So the count stands alone."
        if curves and label == "never short":
            work = partial(reliability, system, peak, fleet.times)
            job = self.slow("Reliability", peak, work, 0.5)
            if isinstance(job.error, TooLargeError):
                note = "The chain is too large for the solver's R(t, w). The share estimates it."
            elif isinstance(job.error, InexactError):
                note = f"The share estimates R(t, w). {reason(job.error)}"
            elif job.error:
                raise job.error
            elif job.done:
                curves["R"] = job.result
        values = {name: f"{curves[name][-1]:.4f}" if name in curves else "–" for name in "AR"}
        shown = "AR" if label == "never short" else "A"
        return _Scene(
            fleet_film(system, fleet, counted, label, curves.get("A"), curves.get("R")),
            numbers + [(f"{name}(t, w) =", values[name]) for name in shown if curves],
            note + " The demand is held at the curve's peak." * bool(self._curve),
            f"Many plants, w={peak:.4g}, t={end:g}: A(t, w)={values['A']}; {count} {label}",
        )

    def _when(self, t: float) -> str:
        return f"t = {short_number(t)} {shorten(self._system.time_unit, 12)}".strip()
