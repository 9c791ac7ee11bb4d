"""Availability averaged over a period: the expected share of it in which the demand is met."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial.legendre import Legendre, leggauss
from numpy.typing import ArrayLike

from mssteach import limits
from mssteach.chains.cycles import system_corners
from mssteach.chains.parts import independent
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import (
    Array,
    ModelError,
    PerTime,
    advising,
    check_limit,
    checked_times,
    quoted,
)
from mssteach.model.component import varying
from mssteach.model.demand import Demand
from mssteach.model.symmetry import scarce
from mssteach.model.workload import simulation_advice
from mssteach.solver.methods import solve
from mssteach.structures.ugf import UGF

GAUSS = leggauss(12)
_ENDS = np.concatenate([[-1], Legendre.basis(11).deriv().roots().real, [1]])
LOBATTO = _ENDS, 2 / (132 * Legendre.basis(11)(_ENDS) ** 2)  # With the ends, it sees every jump.


def average_availability(
    system: System,
    demand: float | Demand | None,
    period: float | tuple[float, float],
    *,
    repair_crews: int | None = None,
) -> float:
    """The mean of A(t, w) over `(start, end)`, or from 0 to a single time.

    >>> from mssteach import Component
    >>> round(average_availability(Component("lamp", [0, 1], failure=1), 1, (0, 1)), 6)
    0.632121
    """
    system = checked_system(system, "average_availability")
    return min(period_mean(UGF.availability, system, demand, period, repair_crews), 1.0)


def average_unavailability(
    system: System,
    demand: float | Demand | None,
    period: float | tuple[float, float],
    *,
    repair_crews: int | None = None,
) -> float:
    """The mean of 1 − A(t, w), from its own terms. For a protective system, that is PFDavg.

    >>> from mssteach import Component
    >>> valve = Component("valve", failure=1e-9).tested(every=1000)
    >>> f"{average_unavailability(valve, 1, 1000):.4g}"
    '5e-07'
    """
    system = checked_system(system, "average_unavailability")
    return min(period_mean(UGF.unavailability, system, demand, period, repair_crews), 1.0)


def checked_period(period: object) -> tuple[float, float]:
    """Its start and its end. A single time is the end, from 0."""
    ends = checked_times(period)
    if ends.ndim and (ends.shape != (2,) or ends[0] > ends[1]):
        raise ModelError(
            f"The period is {quoted(period)}. Give its start and a later end, like (0, 1)."
        )
    return (float(ends[0]), float(ends[1])) if ends.ndim else (0.0, float(ends))


def period_mean(
    index: Callable[[UGF, Any], PerTime],
    system: System,
    demand: float | Demand | None,
    period: float | tuple[float, float],
    repair_crews: int | None,
) -> float:
    """The mean of one of the UGF's indices."""
    (start, end), crews = checked_period(period), scarce(system, repair_crews)
    if end == math.inf or end - start < 1e-250:
        return index(snapshot(system, end, crews), demand)
    with advising(lambda: simulation_advice(system, crews)):
        parts, queue = independent(system, crews)
        corners = system_corners(parts, start, end)

    def curve(t: ArrayLike) -> PerTime:
        return index(snapshot(parts, t, queue), demand)

    area = integral(curve, start, end, quickest_change(parts), corners, precision(system))
    return area / (end - start)


def snapshot(system: System, t: ArrayLike, repair_crews: int | None) -> UGF:
    """The system's UGF by the combined method, or by the lumped one if crews are scarce."""
    crews = scarce(system, repair_crews)
    return solve(system, t, method="combined" if crews is None else "lumped", repair_crews=crews)


def quickest_change(system: System) -> float:
    """A time within which no probability of the system changes much."""
    total = sum(rate for part in system.components for _, rate in part.transitions)
    return 1 / total if total else math.inf


def precision(system: System) -> float:
    """The relative error to aim at in an integral. A lifetime's curve is itself approximate."""
    return 1e-9 if any(map(varying, system.components)) else 1e-11


def integral(
    curve: Callable[[Array], Array],
    start: float,
    end: float,
    scale: float,
    corners: ArrayLike = (),
    tolerance: float = 1e-11,
    rule: tuple[Array, Array] = GAUSS,
) -> float:
    """The area under a curve that is never negative, and is smooth between its `corners`.

    The first piece is `scale` long and each next one is longer, so that neither a quick nor a
    slow change is missed. The rule is used on each, and halved until it no longer changes.
    """

    def areas(lefts: Array, widths: Array) -> Array:
        times = lefts[:, None] + widths[:, None] * ((rule[0] + 1) / 2)
        batches = np.array_split(times, math.ceil(len(times) / (40 + np.size(corners) // 20)))
        return np.concatenate([curve(batch) for batch in batches]) @ (rule[1] / 2) * widths

    length = end - start
    count = math.ceil((math.log2(length) - math.log2(min(scale, length))) / 2)
    edges = np.append(0.0, np.ldexp(length, np.arange(-2 * count, 1, 2)))
    edges = np.union1d(edges, np.subtract(corners, start))
    lefts, widths = start + edges[:-1], np.diff(edges)
    whole, settled, pieces = areas(lefts, widths), 0.0, -2 * np.size(corners)
    while len(lefts):
        pieces += len(lefts)
        check_limit(pieces, limits.PIECES, "The integral needs {} pieces", "Take a shorter period.")
        lefts, widths = np.concatenate([lefts, lefts + widths / 2]), np.tile(widths / 2, 2)
        halves = areas(lefts, widths)
        finer = halves.reshape(2, -1).sum(axis=0)
        rough = np.abs(finer - whole) > tolerance * (settled + finer.sum())
        settled += finer[~rough].sum()
        lefts, widths, whole = (array[np.tile(rough, 2)] for array in (lefts, widths, halves))
    return float(settled)
