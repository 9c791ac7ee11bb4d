"""What the builder shows of the system being typed."""

from typing import NamedTuple

import anywidget
import numpy as np
import traitlets

from mssteach.figures.marks import schedule_label
from mssteach.figures.tables import Table
from mssteach.figures.text import html_text, short_number, shorten, with_unit
from mssteach.files.structure import Entry, name_list
from mssteach.files.writing import physical, python_code
from mssteach.model.blocks import System
from mssteach.model.checks import count_text
from mssteach.model.performance import performance, state_count
from mssteach.panels.views import View, asset, readout, script
from mssteach.structures.ugf import UGF

_SYNTAX = [
    ("series(A, B)", "the lowest level"),
    ("parallel(A, B)", "the sum of the levels"),
    ("best_of(A, B)", "the highest level"),
    ("k_out_of_n(2, A, B, C)", "the second highest level"),
    ("parallel(3 * A)", "three independent copies of A"),
    ("parallel(2 * series(A, B))", "two independent trains"),
    ("parallel(series(A, C), series(B, C))", "one C, shared by both branches"),
    ('"Feed pump (old)"', "a name with brackets or commas"),
    ("network(s, t, s -> x: A, x <-> t: B)", "the most that flows from s to t"),
    ("network(s, t, s -> x: A, x -> t: B, x: C)", "C limits what passes through x"),
    ("network(s, t, …, flow=False)", "the widest route: connected or not"),
    ("standby(A, B)", "B waits, and takes over when A fails"),
    ("standby(3 * A, running=2, switch=0.95)", "a spare, and a switch that can fail"),
    ("standby(A, B, dormant_failure=0.01)", "a spare that can fail while it waits"),
    ("shared_repair(parallel(3 * A), crews=1)", "one repair crew for this block"),
    ("common_cause(parallel(2 * A), [A], 0.1)", "a tenth of the failures strike both"),
]
_LIFETIMES = [
    ("Weibull(1000, 2)", "scale and shape; a shape above 1 is wear"),
    ("Gamma(250, 4)", "scale and shape"),
    ("Lognormal(8, 0.5)", "median and sigma"),
    ("Fixed(10)", "always this time"),
    ("Ageing(Weibull(1000, 2))", "wear that no repair undoes"),
    ("scipy.stats.uniform(loc=2, scale=6)", "any continuous distribution of SciPy"),
]


class Built(NamedTuple):
    """The builder's state: the system, all the components, a remark, and A(w) as a headline."""

    system: System
    entries: list[Entry]
    unused: list[str]
    note: str
    answer: list[tuple[str, str]]


class Export(anywidget.AnyWidget, View):
    """The system as Python with a button to copy it. It also delivers downloads."""

    _esm = script(asset("download.js") + asset("builder_export.js"))
    _css = asset("builder.css")
    code = traitlets.Unicode().tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self.draw, self.on_release = lambda built: python_code(built.system), False

    def show(self, content: str) -> None:
        self.code = content

    def download(self, name: str, content: bytes) -> None:
        self.send({"name": name}, buffers=[content])


def facts(system: System) -> list[tuple[str, str]]:
    best = performance(system, lambda part: np.array(part.levels[-1:]))[0]
    return [
        ("Components", count_text(len(physical(system)))),
        ("Joint states", count_text(state_count(system))),
        ("Full output", f"{short_number(float(best))} {shorten(system.unit, 12)}".strip()),
    ]


def availability_text(steady: UGF, demand: float) -> str:
    """Four decimals, unless they would round a risk away."""
    risk = float(steady.unavailability(demand))
    return f"1 − {short_number(risk, 2)}" if 0 < risk < 1e-4 else f"{abs(1 - risk):.4f}"


def summary(built: Built) -> str:
    counts = [f"{name.lower()} {value}" for name, value in facts(built.system)]
    return "Builder: " + ", ".join([*counts, *map(" ".join, built.answer)])


def headline(built: Built) -> str:
    notes = [built.note] if built.note else []
    if built.unused:
        notes.append(f"⚠ Not in the structure, so not in the model: {name_list(built.unused)}.")
        notes.append("Units are named or counted, like 4 * Pump, in the box Structure.")
    remarks = f'<div class="mss-note" role="status">{html_text(" ".join(notes))}</div>'
    return readout(*facts(built.system), *built.answer) + (remarks if notes else "")


def component_table(built: Built) -> str:
    """Every rate as the builder has understood it, one row for each state."""
    per = f"per {built.system.time_unit}" if built.system.time_unit else ""
    rows: list[list[str | float | None]] = []
    for component, units in built.entries:
        name = shorten(component.name, 24) + (f" × {units}" if units > 1 else "")
        leaving: list[list[str]] = [[] for _ in component.levels]
        for (i, j), rate in component.rates.items():
            leaving[i].append(f"to {j}: {short_number(rate) if isinstance(rate, float) else rate}")
        if component.tests:
            leaving[0].append(schedule_label(component.tests, 6))
        for state, level in enumerate(component.levels):
            exits = ";  ".join(leaving[state]) or "–"
            rows.append(["" if state else name, state, level, exits, component.initial[state]])
    header = ["Component", "State", with_unit("Level", built.system.unit)]
    caption = f"The first 500 of {len(rows):,} states" if len(rows) > 500 else ""
    return Table([*header, with_unit("Rates out", per), "At t = 0"], rows[:500], caption).html()


def syntax_table(_built: Built) -> str:
    lifetimes = Table(["In place of a rate, type", "to get"], _LIFETIMES)
    return Table(["Type", "to get"], _SYNTAX).html() + lifetimes.html()
