"""Lesson 16's dairy with two pumps and with three, for all draws of the pump's rates at once.

It gives the samples of `uncertainty`, by a formula that is quick enough for a slider: the plant
is short unless some pump and the rest of the plant are up.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import stats

from mssteach.analysis.estimation.posterior import rate_quantile
from mssteach.analysis.sampling import sobol_points
from mssteach.model.blocks import parallel, series
from mssteach.model.checks import Array, PerTime
from mssteach.model.component import Component
from mssteach.solver.methods import solve

REPAIR, PUMP_PRICE, YEARS = 48, 45_000, 10


@dataclass(frozen=True)
class Trial:
    """A log of so many failures and repairs, whose estimates are `failure` and `REPAIR`."""

    count: int
    failure: float
    doubts_repair: bool
    draws: int

    @cached_property
    def rates(self) -> tuple[Array, Array]:
        """The failure rate and the repair rate of each draw."""
        points = _points(self.draws, 1 + self.doubts_repair)
        failures = rate_quantile(self.count, self.count / self.failure, points[:, 0])
        if not self.doubts_repair:
            return failures, np.full(self.draws, REPAIR)
        return failures, rate_quantile(self.count, self.count / REPAIR, points[:, 1])

    def density(self, failures: Array) -> Array:
        """How plausible the log leaves each failure rate."""
        scale = self.failure / self.count
        return np.asarray(stats.gamma.pdf(failures, self.count + 0.5, scale=scale))


def hours_short(pumps: int, failure: PerTime, repair: PerTime = REPAIR) -> PerTime:
    """In a year."""
    return 8760 * (1 - _rest() * (1 - (failure / (failure + repair)) ** pumps))


def saving(price: float, failure: PerTime, repair: PerTime = REPAIR) -> PerTime:
    """What the third pump saves over the plant's life, at this price of an hour short."""
    hours = hours_short(2, failure, repair) - hours_short(3, failure, repair)
    return YEARS * price * hours - PUMP_PRICE


@cache
def _rest() -> float:
    filters = Component("filter", [0, 50], 4, 196).copies(4)
    chlorinators = Component("chlorinator", [0, 100], 3, 97).copies(3)
    return float(solve(series(parallel(filters), parallel(chlorinators))).availability(100))


@cache
def _points(draws: int, rates: int) -> Array:
    return sobol_points(draws, rates, 0)
