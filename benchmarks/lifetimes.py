"""A(t) of one component with lifetimes, at 201 times, beside RePyability."""

import json
import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import mssteach as mss
from benchmarks.contestants import forget
from benchmarks.solver import Row, race
from mssteach.figures.text import duration_text

Law = tuple[Any, ...]  # A family, and its parameters as mssteach takes them.
CASES: dict[str, tuple[str, Law, Law, float]] = {
    "erlang2_100_erlang2_10": ("Two stages each", ("Gamma", 50, 2), ("Gamma", 5, 2), 500),
    "exp100_fixed10": ("Fixed repair of 10", ("rate", 0.01), ("Fixed", 10), 500),
    "exp100_fixed7.3_offgrid": ("Fixed repair of 7.3", ("rate", 0.01), ("Fixed", 7.3), 500),
    "gamma0.5_100_exp10": ("Gamma life of shape 0.5", ("Gamma", 200, 0.5), ("rate", 0.1), 500),
    "stiff_erlang2_1000_erlang2_1": (
        "Repair 1,000 times shorter",
        ("Gamma", 500, 2),
        ("Gamma", 0.5, 2),
        5000,
    ),
    "weibull2_100_lognormal2_0.5": (
        "Weibull life, lognormal repair",
        ("Weibull", 100, 2),
        ("Lognormal", math.exp(2), 0.5),
        500,
    ),
}


def ours(life: Law, repair: Law, times: Any) -> Any:
    forget()
    up, down = (
        law[1] if law[0] == "rate" else getattr(mss, law[0])(*law[1:]) for law in (life, repair)
    )
    return mss.solve(mss.Component("unit", failure=up, repair=down), times).availability()


def repyability(life: Law, repair: Law, times: Any) -> Any:
    import surpyval
    from repyability import RepairableRBD

    def model(family: str, first: float, second: float = 0) -> Any:
        name, parameters = {
            "rate": ("Exponential", [first]),
            "Fixed": ("ExactEventTime", first),
            "Weibull": ("Weibull", [first, second]),
            "Gamma": ("Gamma", [second, 1 / first]),
            "Lognormal": ("LogNormal", [math.log(first), second]),
        }[family]
        return getattr(surpyval, name).from_params(parameters)

    unit = {"reliability": model(*life), "repairability": model(*repair)}
    return RepairableRBD([("in", "unit"), ("unit", "out")], {"unit": unit}).point_availability(
        times
    )


def rows(answers: Path | None) -> Iterator[Row]:
    """`answers` maps each case's name to its `value`. Without it, the errors are not known."""
    known = json.loads(answers.read_text(encoding="utf-8")) if answers else {}
    for name, (work, life, repair, end) in CASES.items():
        runs = [partial(one, life, repair, np.linspace(0, end, 201)) for one in (ours, repyability)]
        try:
            values = [run() for run in runs]
        except ModuleNotFoundError as error:
            yield [work, "", f"install {error.name}", "", "", "", "not run"]
            continue
        if not (gap := np.abs(values[0] - values[1]).max()) <= 1e-3:
            raise SystemExit(f"{work}: the answers of mssteach and RePyability differ by {gap:.2g}")
        errors = [np.abs(one - known[name]["value"]).max() for one in values] if known else []
        mine, theirs = race(*runs)
        is_met = mine <= theirs and errors == sorted(errors)
        shown = [f"{error:.0e}" for error in errors] or ["–", "–"]
        times = [duration_text(mine), duration_text(theirs), f"{theirs / mine:.1f}×"]
        yield [work, *times, *shown, "met" if is_met else "missed"]
