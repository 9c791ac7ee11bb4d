"""Availability averaged over a period: the expected share of it in which the demand is met."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike

from mssteach import limits
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import Array, ModelError, PerTime, check_limit, checked_times, quoted
from mssteach.model.demand import Demand
from mssteach.model.symmetry import scarce
from mssteach.solver.methods import solve
from mssteach.structures.ugf import UGF

NODES, WEIGHTS = leggauss(12)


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

    def availability(t: ArrayLike) -> PerTime:
        return snapshot(system, t, repair_crews).availability(demand)

    ends = checked_times(period)
    if ends.ndim and (ends.shape != (2,) or ends[0] > ends[1]):
        raise ModelError(
            f"The period is {quoted(period)}. Give its start and a later end, like (0, 1)."
        )
    start, end = ends.tolist() if ends.ndim else (0.0, float(ends))
    if end == math.inf or end - start < 1e-250:
        return availability(end)
    return min(integral(availability, start, end, quickest_change(system)) / (end - start), 1.0)


def snapshot(system: System, t: ArrayLike, repair_crews: int | None) -> UGF:
    """The system's UGF by the combined method, or by the lumped one if crews are scarce."""
    crews = scarce(system, repair_crews)
    return solve(system, t, method="combined" if crews is None else "lumped", repair_crews=crews)


def quickest_change(system: System) -> float:
    """A time within which no probability of the system changes much."""
    total = sum(rate for part in system.components for _, rate in part.transitions)
    return 1 / total if total else math.inf


def integral(curve: Callable[[Array], Array], start: float, end: float, scale: float) -> float:
    """The area under a sum of exponentials that is never negative, to about ten digits.

    The first piece is `scale` long and each next one is longer, so that neither a quick nor a
    slow change is missed. Gauss's rule is used on each, and halved until it no longer changes.
    """

    def areas(lefts: Array, widths: Array) -> Array:
        times = lefts[:, None] + widths[:, None] * ((NODES + 1) / 2)
        batches = np.array_split(times, math.ceil(len(times) / 40))
        return np.concatenate([curve(batch) for batch in batches]) @ (WEIGHTS / 2) * widths

    length = end - start
    count = math.ceil((math.log2(length) - math.log2(min(scale, length))) / 2)
    edges = np.append(0.0, np.ldexp(length, np.arange(-2 * count, 1, 2)))
    lefts, widths = start + edges[:-1], np.diff(edges)
    whole, settled, pieces = areas(lefts, widths), 0.0, 0
    while len(lefts):
        pieces += len(lefts)
        check_limit(pieces, limits.PIECES, "The integral needs {} pieces", "Take a shorter period.")
        lefts, widths = np.concatenate([lefts, lefts + widths / 2]), np.tile(widths / 2, 2)
        halves = areas(lefts, widths)
        finer = halves.reshape(2, -1).sum(axis=0)
        rough = np.abs(finer - whole) > 1e-11 * (settled + finer.sum())
        settled += finer[~rough].sum()
        lefts, widths, whole = (array[np.tile(rough, 2)] for array in (lefts, widths, halves))
    return float(settled)
