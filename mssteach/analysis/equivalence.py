"""Availability equivalence: which change of rates is worth as much as another design?

Hu, Yue and Tian multiply the failure rates of some components by α, or their repair rates by
σ, and solve A(factor) = A(target) (their equations 24 and 25). A failure is any step down, and
a repair any step up.

Whether there is a solution is settled before any root is sought, from the limits of A as the
factor tends to 0 and to infinity. The limits are taken where the rates reach the ends of their
range, 1e-100 and 1e100, which the solver handles without cancellation. A factor of exactly 0
is another matter: without repair, the slightest failure rate ends in failure, but none does not.
"""

import itertools
import math
from collections.abc import Callable
from functools import cache
from numbers import Real

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from mssteach import limits
from mssteach.chains.parts import schedules, uncoupled
from mssteach.model.blocks import (
    Names,
    System,
    checked_system,
    is_monotone,
    is_plain,
    map_components,
    named,
)
from mssteach.model.checks import (
    Array,
    ModelError,
    advising,
    check_limit,
    check_terms,
    number,
    one_time,
    quoted,
)
from mssteach.model.component import Component, Transition, behaviour, sped_up
from mssteach.model.demand import Demand
from mssteach.model.lifetimes import LARGEST_VALUE
from mssteach.model.workload import admit, simulation_advice
from mssteach.progress import report
from mssteach.solver.combined import component_ugfs, state_probabilities, system_ugf
from mssteach.solver.methods import solve
from mssteach.structures.ugf import UGF, collect

SAME = 1e-12  # Probabilities that differ by less than this share of their size are equal.
POINTS_A_DECADE = 12  # Where A may rise and fall, it is scanned this finely.


def scale_rates(system: System, names: Names, factor: float, *, rate: str = "failure") -> System:
    """The system with the named components' "failure" or "repair" rates multiplied by `factor`.

    The name of a component that was copied stands for all its copies. A lifetime keeps its shape,
    and its mean is divided by the factor.

    >>> scale_rates(Component("pump", [0, 5], failure=2, repair=9), ["pump"], 0.5).rates
    {(0, 1): 9.0, (1, 0): 1.0}
    """
    chosen = {part.name for part in _chosen(checked_system(system, "scale_rates"), names, rate)}
    factor = number(factor, "The factor")
    return map_components(
        system, lambda part: _scaled(part, rate, factor) if part.name in chosen else part
    )


def equivalence_factor(
    system: System,
    target: "System | float",
    names: Names,
    *,
    demand: float | Demand | None,
    rate: str = "failure",
    t: float = math.inf,
) -> float | None:
    """The factor on the named components' rates that makes `system` as available as `target`.

    `target` is another system, or an availability. The answer is None if no factor will do, 1
    if they are equal already, and the one nearest to 1 (as a ratio) if several will.

    >>> pump = Component("pump", [0, 5], failure=1, repair=9)
    >>> round(equivalence_factor(pump, pump.with_standby(), ["pump"], demand=5), 6)
    0.05
    """
    chosen = _chosen(checked_system(system, "equivalence_factor"), names, rate)
    t = one_time(t, "equivalence_factor")
    up, down = _goal(system, target, demand, t)
    response = factor_response(system, chosen, rate, t)

    @cache
    def gap(exponent: float) -> float:
        """How far A(10^exponent) is above the target, judged by the rarer of up and down."""
        result = response(np.array([10.0**exponent]))
        if down < up:
            return math.log((down + 1e-300) / (result.unavailability(demand)[0] + 1e-300))
        return math.log((result.availability(demand)[0] + 1e-300) / (up + 1e-300))

    gaps = {0.0: gap(0.0)}
    if abs(gaps[0]) <= SAME:
        return 1.0
    scaled = [value for part in chosen for value in _rates(part, rate).values()]
    if not scaled:
        return None
    reach = math.log10(LARGEST_VALUE) - 1e-9
    extremes = [min(-reach - math.log10(min(scaled)), 0), max(reach - math.log10(max(scaled)), 0)]
    if _moves_one_way(system, chosen):
        better = 1 if rate == "repair" else -1
        limit = extremes[1] if better * gaps[0] < 0 else extremes[0]
        gaps[limit] = gap(limit)
        if _crossings(gaps):  # Close in from 1, near which most answers lie.
            for exponent in np.copysign(2.0 ** np.arange(math.log2(abs(limit))), limit):
                gaps[exponent] = gap(exponent)
                if gaps[exponent] * gaps[0] < 0:
                    break
        roots = []
    else:
        grid = _grid(chosen, scaled, extremes, t)
        check_limit(
            len(grid) * getattr(system, "places", 1),
            limits.SCANNED_PARTS,
            "The availability may both rise and fall, and scanning it means composing {} parts",
            "Put Component.from_probabilities in the place of subsystems that do not change.",
        )
        roots = _scan(gap, gaps, grid)
    roots += [brentq(gap, *ends, xtol=1e-14, maxiter=500) for ends in _crossings(gaps)]
    if roots:
        return float(10.0 ** min(roots, key=abs))
    return 0.0 if abs(gap(-math.inf)) <= SAME else None


def factor_response(system: System, names: Names, rate: str, t: float) -> Callable[[Array], UGF]:
    """A function from factors to the scaled system's UGF at time `t`, with a row for each."""
    chosen, times = _chosen(system, names, rate), np.array([t])
    kinds = {behaviour(part): part for part in chosen}
    with advising(lambda: simulation_advice(system, None)):
        parts = uncoupled(system)
    alone = {part.name for part in parts.components if is_plain(part)}
    if any(part.name not in alone for part in chosen) or (t == math.inf and schedules(system)):
        raise ModelError(
            "The search for a factor needs independent components with constant rates, and no "
            "mean over tests. Try factors yourself, with solve(scale_rates(system, names, factor))."
        )
    system = parts
    admit(system, times, "combined")
    fixed = component_ugfs(system, times)

    def response(factors: Array) -> UGF:
        check_terms(sum(len(part.levels) for part in kinds.values()), len(factors))
        solved = {}
        for kind, part in kinds.items():
            rows = [state_probabilities(_scaled(part, rate, x), times) for x in factors.tolist()]
            solved[kind] = collect(np.array(part.levels), np.concatenate(rows))
        known = fixed | {part.name: solved[behaviour(part)] for part in chosen}
        with advising(lambda: simulation_advice(system, None)):
            result = system_ugf(system, known)
        shape = (len(factors), len(result.levels))
        return UGF(result.levels, np.broadcast_to(result.probabilities, shape))

    return response


def _rates(component: Component, rate: str) -> dict[Transition, float]:
    falls = rate == "failure"
    return {(i, j): value for (i, j), value in component.transitions if value and (j < i) == falls}


def _scaled(component: Component, rate: str, factor: float) -> Component:
    return sped_up(component, _rates(component, rate), factor)


def _chosen(system: System, names: object, rate: object) -> list[Component]:
    if not isinstance(rate, str) or rate not in ("failure", "repair"):
        raise ModelError(f'The rate to scale is {quoted(rate)}. Choose "failure" or "repair".')
    return named(system, names)


def _goal(
    system: System, target: object, demand: float | Demand | None, t: float
) -> tuple[float, float]:
    """The availability to match, and the unavailability."""
    if isinstance(target, Real):
        up = number(target, "The target availability")
        if up > 1:
            raise ModelError(f"The target availability is {up:g}. Give one from 0 to 1.")
        return up, 1 - up
    target = checked_system(target, "equivalence_factor's target")
    for attribute in ("unit", "time_unit")[: 1 if t == math.inf else 2]:
        ours, theirs = getattr(system, attribute), getattr(target, attribute)
        if ours and theirs and ours != theirs:
            raise ModelError(
                f"The system has {attribute} {ours!r}, but the target has {theirs!r}. "
                "Convert one, and spell both units alike."
            )
    result = solve(target, t)
    return result.availability(demand), result.unavailability(demand)


def _moves_one_way(system: System, chosen: list[Component]) -> bool:
    """Whether fewer failures or more repairs are sure never to lower the availability."""

    def keeps_order(part: Component) -> bool:
        """It never skips a state, or it moves one way only, so that the factor sets its pace."""
        steps = [j - i for (i, j), value in part.transitions if value]
        return set(steps) <= {-1, 1} or max(steps) < 0 or min(steps) > 0

    return all(map(keeps_order, chosen)) and is_monotone(system)


def _grid(chosen: list[Component], scaled: list[float], extremes: list[float], t: float) -> Array:
    """Exponents to scan: close together while the scaled rates compete with another or 1/t."""
    paces = [math.log10(value) for part in chosen for _, value in part.transitions if value]
    paces += [-math.log10(t)] if 0 < t < math.inf else []
    low, high = min(paces) - math.log10(max(scaled)) - 3, max(paces) - math.log10(min(scaled)) + 3
    outwards = 2.0 ** np.arange(9)
    close = np.arange(round(low * POINTS_A_DECADE), high * POINTS_A_DECADE) / POINTS_A_DECADE
    return np.unique(
        np.clip([*(low - outwards), *close, *(high + outwards)], extremes[0], extremes[1])
    )


def _scan(gap: Callable[[float], float], gaps: dict[float, float], grid: Array) -> list[float]:
    """Add the grid and each turn towards the target to `gaps`. Returns the turns that touch it."""
    for done, exponent in enumerate(grid.tolist()):
        report(done / len(grid))
        gaps[exponent] = gap(exponent)
    points, touches = sorted(gaps.items()), []
    for (left, before), (_, here), (right, after) in zip(
        points, points[1:], points[2:], strict=False
    ):
        sign = math.copysign(1, before)
        near, far = sorted([sign * before, sign * after])
        if near > SAME and -SAME <= sign * here <= near and sign * here < far - SAME:
            turn = minimize_scalar(
                lambda x, sign=sign: sign * gap(x), bounds=(left, right), options={"xatol": 1e-9}
            )
            gaps[turn.x] = sign * turn.fun
            touches += [turn.x] if abs(turn.fun) <= SAME else []
    return touches


def _crossings(gaps: dict[float, float]) -> list[tuple[float, float]]:
    """The neighbouring exponents between which the gap changes sign."""
    clear = sorted(exponent for exponent, value in gaps.items() if abs(value) > SAME)
    return [(a, b) for a, b in itertools.pairwise(clear) if gaps[a] * gaps[b] < 0]
