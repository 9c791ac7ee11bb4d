"""How well a fit recovers a system whose true rates are known."""

import math
from dataclasses import replace

import numpy as np

from mssteach.analysis.estimation.fits import ComponentFit, Fit
from mssteach.analysis.estimation.rates import estimate_rates
from mssteach.model.blocks import System
from mssteach.model.checks import Array
from mssteach.model.log import Log
from mssteach.solver.methods import solve

_AT_ONCE = 1e9  # A rate that leaves no time to speak of.


def typical_error(system: System, fit: Fit) -> float | None:
    """The mean relative error of the estimable rates, or None if there are none."""
    errors = [
        abs(rate / part.rates[pair] - 1)
        for part in system.components
        for pair, rate in fit[part.name].rates.items()
    ]
    return math.fsum(errors) / len(errors) if errors else None


def separate_fits(log: Log, count: int) -> list[ComponentFit]:
    """Cut a log of one two-state component into `count` logs of equally many units; fit each."""
    names = [str(number) for number in range(count)]
    parted = replace(log, names=names, component=log.unit * count // len(log.units))
    fit = estimate_rates(parted, transitions=[(1, 0), (0, 1)])
    return [fit[name] for name in names]


def implied_reliability(system: System, fit: Fit, times: Array) -> tuple[Array, Array]:
    """The lowest and highest R(t) that the fit allows, for a monotone system without repair.

    The two are equal if every rate is estimable. Otherwise the unknown rates may be anything
    from 0 up. Such a system stays down once it fails, so R(t) is its availability.
    """
    low, high = (fit.applied_to(system, missing=rate) for rate in (_AT_ONCE / times.max(), 0))
    lowest = solve(low, times).availability()
    return lowest, lowest if low == high else solve(high, times).availability()


def longest_life(system: System) -> float:
    """About the time by which 99% of such systems have failed."""
    rates = [rate for part in system.components for rate in part.rates.values()]
    trials = np.geomspace(0.1 / max(rates), 5 * len(rates) / min(rates), 80)
    return float(trials[np.argmax(solve(system, trials).availability() < 0.01)])
