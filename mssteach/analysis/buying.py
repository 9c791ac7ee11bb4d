"""What a buyer weighs: every design that is on offer, each stage's part in it, and total costs."""

import math
from typing import NamedTuple

import numpy as np

from mssteach.analysis.design.results import Design, Stages
from mssteach.model.blocks import parallel
from mssteach.model.checks import Array
from mssteach.model.component import Component
from mssteach.model.demand import Demand
from mssteach.model.levels import threshold
from mssteach.solver.methods import solve

HOURS = 8760  # In a year. A share of the time needs no unit from the model.
SPARES = 3
MOST_UNITS = 10
MOST_LISTED = 2000


class Purchase(NamedTuple):
    """A stage of one version, and the share of the time in which it alone falls short."""

    part: Component | None
    units: int
    unavailability: float


def _curve(demand: float | Demand) -> Demand:
    return demand if isinstance(demand, Demand) else Demand([demand])


def units_on_offer(stages: Stages, demand: float | Demand) -> int:
    """Enough for the smallest version to meet the peak, with a few to spare."""
    tops = [max(part.levels) for stage in stages for part, _ in stage]
    smallest = min((top for top in tops if top), default=math.inf)
    return math.ceil(min(threshold(_curve(demand).levels).max() / smallest + SPARES, MOST_UNITS))


def purchases(stages: Stages, demand: float | Demand, design: Design) -> list[Purchase]:
    found = []
    for stage, counts in zip(stages, design.counts, strict=True):
        part, units = stage[counts.index(max(counts))][0], max(counts)
        short = solve(parallel(part.copies(units))).unavailability(demand) if units else 1
        found.append(Purchase(part if units else None, units, short))
    return found


def every_design(stages: Stages, demand: float | Demand, most: int) -> tuple[Array, Array]:
    """The costs and unavailabilities with one version a stage; none, if they are too many."""
    if math.prod(len(stage) * most for stage in stages) > MOST_LISTED:
        return np.zeros(0), np.zeros(0)
    curve, counts = _curve(demand), range(1, most + 1)
    banks = [[solve(parallel(x.copies(n))) for x, _ in stage for n in counts] for stage in stages]
    levels = np.unique(np.concatenate([ugf.levels for own in banks for ugf in own]))
    # Demands that the same levels meet count as one, or a year of hours would fill the memory.
    needs, places = np.unique(levels.searchsorted(threshold(curve.levels)), return_inverse=True)
    needed = np.append(levels, math.inf)[needs]
    costs, shorts = np.zeros(1), np.zeros((1, len(needs)))
    for stage, ugfs in zip(stages, banks, strict=True):
        own = [ugf.probabilities @ np.less.outer(ugf.levels, needed) for ugf in ugfs]
        costs = np.concatenate([costs + n * price for _, price in stage for n in counts])
        shorts = np.concatenate([shorts + (1 - shorts) * short for short in own])
    return costs, shorts @ np.bincount(places, curve.durations) / curve.duration


def downtime_bills(unavailabilities: Array, per_hour: float, years: float) -> Array:
    return unavailabilities * HOURS * years * per_hour
