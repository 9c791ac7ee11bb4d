"""What panels share that take any system: a demand, a factor on the rates, and refusals."""

import math

import numpy as np

from mssteach.figures.text import with_unit
from mssteach.model.blocks import System, is_plain
from mssteach.model.checks import InexactError, ModelError, TooLargeError, reason
from mssteach.model.demand import constant_demand
from mssteach.model.performance import performance
from mssteach.panels.controls import Slider
from mssteach.solver.methods import solve
from mssteach.structures.ugf import UGF


def demand_slider(system: System, demand: object, name: str = "Demand w") -> Slider:
    """It reaches the level with every component at its best, and starts halfway if not told."""
    best = max(0.0, float(performance(system, lambda part: np.array(part.levels[-1:]))[0])) or 1.0
    start = constant_demand(demand)
    start = best / 2 if start is None else start
    label = with_unit("Demand w", system.unit)
    return Slider(label, start, 0, best, stretch=True, name=name)


def solved(system: System, t: float, call: str = "") -> UGF:
    """`solve`, whose refusals name a panel that works. `call` is the caller's own, with a time."""
    try:
        return solve(system, t)
    except InexactError as error:
        raise InexactError(f"{reason(error)} Use explore(system), which simulates it.") from None
    except (ModelError, TooLargeError) as error:
        if is_plain(system) or t < math.inf:
            raise
        solved(system, 0)
        raise type(error)(f"{reason(error)} Give a time, as in {call}.") from None


def long_run(system: System) -> UGF | str:
    """The steady state, or why there is none to show."""
    try:
        return solve(system)
    except (ModelError, TooLargeError) as error:
        if is_plain(system):
            raise
        return reason(error)


def factor_slider(label: str, name: str | None = None) -> Slider:
    return Slider(label, 1, 0.01, 100, log=True, name=name)
