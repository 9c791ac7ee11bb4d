"""The most likely member of a family of distributions, and how far its parameters could be off.

A lifetime that ended at t adds log f(t) to the log-likelihood, and one that was still going on
adds log S(t). A parameter's interval holds the values at which the likelihood, with the other
parameters at their best, has not fallen too far: the profile likelihood.

How far is too far? Twice the fall is χ² in large samples, but 95% intervals made so miss one
time in nine with five failures. So with r failures and k parameters, twice the fall is taken as

    r log(1 + q F / (r − k + 1)),

where F has Fisher's distribution and q parameters are held. That is exact for the mean of
normal samples, and so for the median of a lognormal without censoring.
"""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import brentq, minimize

from mssteach.model.checks import Array, Mask, ModelError

FARTHEST = 60.0  # In the logarithm of a parameter. An interval that gets so far has no end.
_IMPOSSIBLE = 1e300

Cost = Callable[[Array], float]


class Likelihood:
    """A `scipy.stats` family with its location at 0, fitted to right-censored times.

    `parameters` are its shapes and then its scale. The search sees times in units of their total
    per failure, so that their own unit does not matter, and the logarithms of the parameters.
    """

    def __init__(self, family: Any, times: Array, censored: Mask) -> None:
        self._family, self._failures = family, int((~censored).sum())
        self._unit = float(times.sum()) / self._failures
        scaled = times / self._unit
        self._ended = np.unique(scaled[~censored], return_counts=True)
        self._running = np.unique(scaled[censored], return_counts=True)
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # SciPy remarks on the values tried along the way.
            negative = 1 - 1.5 * np.eye(family.numargs)  # Each shape in turn.
            self._signed = np.array([*(bool(family._argcheck(*row)) for row in negative), False])
            *shapes, scale = self._values(self._start())
            data = stats.CensoredData.right_censored(scaled, censored)
            *shapes, _, scale = family.fit(data, *shapes, floc=0, scale=scale, optimizer=self._fit)
            self._best = self._point(np.array([*shapes, scale]))
            self._least = self._cost(self._best)
        self.parameters = [*map(float, shapes), float(scale) * self._unit]
        self.maximum = -self._least - self._failures * math.log(self._unit)

    def intervals(self, confidence: float) -> list[tuple[float, float]]:
        """The two ends for each of `parameters`."""
        free = self._failures - len(self._best) + 1
        fall = self._failures * math.log1p(stats.f.ppf(confidence, 1, free) / free) / 2
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            places = range(len(self._best))
            widths = np.array([self._width(place, fall) for place in places])
            ends = [[self._end(place, way, widths, fall) for place in places] for way in (-1, 1)]
            lower, upper = (self._values(self._best + moves) for moves in np.array(ends))
        lower[-1], upper[-1] = lower[-1] * self._unit, upper[-1] * self._unit
        return list(zip(lower.tolist(), upper.tolist(), strict=True))

    def p_value(self, simpler: float) -> float:
        """The chance of so large a gain over `simpler`, the maximum with only the scale free."""
        held = len(self._best) - 1
        free = self._failures - held
        gain = min(max(self.maximum - simpler, 0) * 2 / self._failures, 700)
        return float(stats.f.sf(math.expm1(gain) * free / held, held, free))

    def _start(self) -> Array:
        """Near the best. For a Weibull or a gamma, the search sets out from the constant rate."""
        scales = np.outer(np.arange(-20, 21, 2), np.eye(len(self._signed))[-1])
        point, value = _lowest(self._cost, min(scales, key=self._cost), 0.5)
        if value >= _IMPOSSIBLE:
            raise ModelError(
                f"No scipy.stats.{self._family.name} was found that could give all these times. "
                "Take a family with more spread, such as Weibull."
            )
        return point

    def _values(self, point: Array) -> Array:
        return np.where(self._signed, np.sinh(point), np.exp(point))

    def _point(self, values: Array) -> Array:
        return np.where(self._signed, np.arcsinh(values), np.log(values))

    def _cost(self, point: Array) -> float:
        """Minus the log-likelihood. A family's own formulas are ten times as quick as `logpdf`."""
        *shapes, scale = self._values(point)
        if not self._family._argcheck(*shapes):
            return _IMPOSSIBLE
        (ended, often), (running, many) = self._ended, self._running
        value = often @ self._family._logpdf(ended / scale, *shapes) - self._failures * point[-1]
        if len(running):
            value += many @ self._family._logsf(running / scale, *shapes)
        return -float(value) if abs(value) < _IMPOSSIBLE else _IMPOSSIBLE

    def _fit(self, cost: Callable[..., float], start: Array, args: tuple[Any], disp: int) -> Array:
        """SciPy's own optimiser stops at four digits, and takes no account of their size."""

        def at(point: Array) -> float:
            return cost(self._values(point), *args)

        return self._values(_lowest(at, self._point(np.array(start)), 1e-7, 1e-8)[0])

    def _width(self, place: int, fall: float) -> float:
        """About how far one parameter can move by itself."""
        step, width = np.eye(len(self._best))[place], 1.0
        while width > 1e-12 and self._cost(self._best + width * step) > self._least + 2 * fall:
            width /= 2
        return width

    def _end(self, place: int, way: int, widths: Array, fall: float) -> float:
        """The move of one parameter, up or down, that lowers the profile likelihood by `fall`."""
        others = np.arange(len(self._best)) != place
        known = {0.0: (self._best[others], -math.sqrt(fall))}

        def excess(distance: float) -> float:
            def cost(rest: Array) -> float:
                point = self._best + way * distance
                point[others] = rest
                return self._cost(point)

            if distance not in known:
                near = min(known, key=lambda other: abs(other - distance))
                drift = (known[near][0] - known[0][0]) * (distance / near - 1 if near else 0)
                start = min(known[near][0], known[near][0] + drift, key=cost)
                rest, value = _lowest(cost, start, widths[others] / 4, widths.min() / 1e3)
                known[distance] = rest, math.sqrt(max(value - self._least, 0)) - math.sqrt(fall)
            return known[distance][1]

        inside, outside = 0.0, float(widths[place])
        while excess(outside) < 0:
            if outside > FARTHEST:
                return way * math.inf
            inside, outside = outside, 2 * outside
        end = float(brentq(excess, inside, outside, xtol=1e-6 * outside, disp=False))
        overflows = (abs(known[end][0]) > 650).any()  # Then floats set the bound, not the data.
        return way * (math.inf if overflows else end)


def _lowest(
    cost: Cost, start: Array, step: float | Array, within: float = 1e-8
) -> tuple[Array, float]:
    """Nelder and Mead's search, which needs no slopes and backs away from impossible values."""
    if not len(start):
        return start, cost(start)
    simplex = np.vstack([start, start + step * np.eye(len(start))])
    options = {"initial_simplex": simplex, "xatol": within, "fatol": math.inf}
    found = minimize(cost, start, method="Nelder-Mead", options=options | {"maxfev": 3000})
    return found.x, float(found.fun)
