"""When to replace a part that wears: at a set age, or when it fails if that comes first.

Each replacement starts afresh, so the cost per unit of time is that of one round over its length:

    C(T) = (planned · S(T) + unplanned · (1 − S(T))) / ∫ S(u) du,          from u = 0 to T.

Under `Ageing` a failure is patched and only the planned replacement renews, so a round lasts T and
has H(T) failures: C(T) = (planned + unplanned · H(T)) / T.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from mssteach.analysis.average import GAUSS
from mssteach.model.checks import (
    Array,
    ModelError,
    PerTime,
    checked_times,
    quoted,
    shaped_like,
)
from mssteach.model.lifetimes import Ageing, Fixed, Lifetime, Weibull, as_lifetime, positive


@dataclass(frozen=True, repr=False)
class Replacement:
    """The best `age`, infinite if planned replacement never pays, and its cost per unit of time."""

    _lifetime: Lifetime
    _planned: float
    _unplanned: float

    @cached_property
    def age(self) -> float:
        if isinstance(self._lifetime, Fixed):  # Just before it would fail.
            return self._lifetime.time if self._planned < self._unplanned else math.inf
        rates, ages = self.cost_rate_at(self._ages[1:]), self._ages[1:]
        best = int(rates.argmin())
        if rates[best] >= min(rates[-1], self.cost_rate_at(math.inf)) * (1 - 1e-12):
            return math.inf
        low, high = ages[max(best - 1, 0)], ages[best + 1]
        if self._slope(low) < 0 < self._slope(high):
            return brentq(self._slope, low, high, xtol=1e-300, rtol=1e-14)
        return float(ages[best])

    @property
    def cost_rate(self) -> float:
        return self.cost_rate_at(self.age)

    def cost_rate_at(self, age: ArrayLike) -> PerTime:
        """The cost per unit of time of replacing at any age; at `math.inf`, only on failure."""
        given, life = checked_times(age), self._lifetime
        ages = given.ravel()
        with np.errstate(divide="ignore", invalid="ignore"):
            if isinstance(life, Ageing):
                rates = (self._planned + self._unplanned * life.cumulative_hazard(ages)) / ages
                late, later, last = life.hazard([self._ages[-1] / 2, self._ages[-1], math.inf])
                if not last < math.inf:  # So SciPy says wherever its tail underflows.
                    last = later if later < 1.000001 * late else math.inf
                return shaped_like(given, np.where(ages < math.inf, rates, self._unplanned * last))
            failed = -np.expm1(
                -life.cumulative_hazard(ages * (1 - 2e-13 * isinstance(life, Fixed)))
            )
            spent = self._planned * (1 - failed) + self._unplanned * failed
            return shaped_like(given, spent / self._time_in_use(ages))

    def _slope(self, age: float) -> float:
        """Above 0 where waiting a little longer costs more than the rate so far."""
        extra = self._unplanned - self._planned * (not isinstance(self._lifetime, Ageing))
        return extra * self._lifetime.hazard(age) - self.cost_rate_at(age)

    @cached_property
    def _ages(self) -> Array:
        """Close enough together to find the lowest dip of the cost, and to integrate between."""
        least = 1e-9 * min(1, self._planned / (self._unplanned or 1))
        hazards = np.geomspace(least, 1e15 if isinstance(self._lifetime, Ageing) else 700, 2000)
        ages = np.unique([0, *self._lifetime.age_at(np.append(0, hazards))])
        is_known = self._lifetime.cumulative_hazard(ages) < math.inf
        return ages[is_known if isinstance(self._lifetime, Ageing) else ages < math.inf]

    def _time_in_use(self, ages: Array) -> Array:
        def areas(lows: Array, highs: Array) -> Array:
            points = lows[:, None] + np.outer(highs - lows, (GAUSS[0] + 1) / 2)
            return self._lifetime.survival(points) @ GAUSS[1] / 2 * (highs - lows)

        edges, within = self._ages, np.minimum(ages, self._ages[-1])
        before, sums = (
            edges.searchsorted(within, "right") - 1,
            np.cumsum(areas(edges[:-1], edges[1:])),
        )
        found = np.append(0, sums)[before] + areas(edges[before], within)
        return np.where(ages < math.inf, found, self._lifetime.mean)

    def __repr__(self) -> str:
        when = f"at age {self.age:.5g}" if self.age < math.inf else "only on failure"
        return f"<Replace {when}, at a cost of {self.cost_rate:.5g} per unit of time>"


def replacement_age(lifetime: Lifetime | float, planned: float, unplanned: float) -> Replacement:
    """The age at which to replace a part, given the prices of doing so and of a failure.

    `unplanned` is the whole cost of a failure, the new part included. Replacing takes no time.

    >>> replacement_age(Weibull(1000, 2.5), planned=1, unplanned=5)
    <Replace at age 493.05, at a cost of 0.003462 per unit of time>
    """
    if (life := as_lifetime(lifetime)) is None:
        if not isinstance(lifetime, int | float | np.number):
            raise ModelError(
                f"replacement_age takes a lifetime like Weibull(1000, 2), not {quoted(lifetime)}. "
                "A component's is component.rates[1, 0], and a fit's is fit.lifetime."
            )
        life = Weibull(1 / positive(lifetime, "The failure rate"), 1)
    planned = positive(planned, "The price of a planned replacement")
    return Replacement(life, planned, positive(unplanned, "The price of a failure"))
