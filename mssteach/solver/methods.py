"""`solve` checks its arguments and hands the system to one of the methods."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mssteach.chains.cycles import with_long_run
from mssteach.chains.parts import equations, independent, uncoupled
from mssteach.model.blocks import System, checked_system, is_plain, map_components
from mssteach.model.checks import Array, ModelError, advising, checked_times, count_text, quoted
from mssteach.model.component import Component, altered
from mssteach.model.performance import state_count
from mssteach.model.symmetry import count_of_states, groups, scarce
from mssteach.model.workload import admit, way_forward
from mssteach.solver import combined, direct, lumped, recursive
from mssteach.structures.ugf import UGF

METHODS: dict[str, Callable[..., UGF]] = {
    "combined": combined.solve,
    "direct": direct.solve,
    "lumped": lumped.solve,
    "recursive": recursive.solve,
}


def solve(
    system: System,
    t: ArrayLike = math.inf,
    *,
    method: str = "combined",
    repair_crews: int | None = None,
) -> UGF:
    """The distribution of the system's performance at time `t`, a number or an array.

    The default time is the steady state; under proof tests, the mean of the long run. The methods
    "combined", "direct", "lumped" and "recursive" reach the same answer by different roads. With
    `repair_crews=k`, only the first k components that await repair are being repaired; that needs
    the "lumped" or the "direct" method.

    >>> solve(Component("pump", [0, 5], failure=1, repair=9))
    0.1 z^0 + 0.9 z^5
    """
    system, times = checked_system(system, "solve"), checked_times(t)
    if not isinstance(method, str) or method not in METHODS:
        choices = ", ".join(map(repr, METHODS))
        raise ModelError(f"There is no method {quoted(method)}. Choose one of {choices}.")
    crews = scarce(system, repair_crews)
    advice = partial(way_forward, system, method, crews)
    if crews is not None and method in ("combined", "recursive"):
        raise ModelError(
            f"The {method} method needs independent components, but with repair_crews={crews} "
            f"one component's repair waits for another's. {advice()}"
        )
    with advising(advice):
        result = _by_method(system, times.ravel(), method, crews)
    probabilities = np.minimum(result.probabilities, 1).reshape(*times.shape, len(result.levels))
    result.levels.flags.writeable = probabilities.flags.writeable = False
    when = float(times) if times.ndim == 0 else times
    return UGF(result.levels, probabilities, when, system.unit, system.time_unit)


def _by_method(system: System, times: Array, method: str, crews: int | None) -> UGF:
    """A coupled group becomes one part. For the direct method the whole system does."""
    if method == "direct" and not is_plain(system):
        admit(system, times, method, crews)
        system, method, crews = direct.as_one_part(system, crews), "combined", None
    system, crews = independent(system, crews)
    if method == "recursive":
        recursive.check_fit(system)
    admit(system, times, method, crews)
    solved = list[UGF]()

    def probabilities(parts: System, moments: Array) -> Array:
        solved[:] = [METHODS[method](parts, moments, *([] if crews is None else [crews]))]
        return solved[0].probabilities

    chances = with_long_run(system, times, probabilities)
    return UGF(solved[0].levels, chances)


def possible_levels(system: System) -> Array:
    """The levels that the structure can give, even where no exact method gives their chances."""
    if any(part.lifetimes or part.tests for part in system.components):
        system = map_components(system, lambda part: altered(part, lifetimes=(), tests=None))
    return solve(system, 0).levels


def state_probabilities(component: Component, t: ArrayLike = math.inf) -> Array:
    """The probability of each of a component's states, along a last axis after those of `t`.

    Unlike `solve`, it keeps apart states that have the same level.

    >>> state_probabilities(Component("pump", failure=1, repair=9).with_standby()).round(4)
    array([0.0055, 0.0994, 0.895 ])
    """
    if not isinstance(component, Component):
        raise ModelError(
            f"state_probabilities takes one Component, not {quoted(component)}. For a system's "
            "levels, use solve(system, t).probabilities."
        )
    times = checked_times(t)
    with advising(partial(way_forward, component, "combined", None)):
        chances = with_long_run(
            component,
            times.ravel(),
            lambda one, at: combined.state_probabilities(one.components[0], at),
        )
    return chances.reshape(*times.shape, len(component.levels))


@dataclass(frozen=True)
class StateCounts:
    """How many differential equations each method solves."""

    direct: int
    combined: tuple[int, ...]
    lumped: tuple[int, ...]

    def __repr__(self) -> str:
        def text(count: int) -> str:
            return str(count) if count < 10**30 else count_text(count)

        def several(sizes: tuple[int, ...]) -> str:
            shown = ", ".join(map(text, sizes[:50]))
            more = f", … {len(sizes) - 50:,} more" if len(sizes) > 50 else "," * (len(sizes) == 1)
            return f"({shown}{more})"

        chains = f"combined={several(self.combined)}, lumped={several(self.lumped)}"
        return f"StateCounts(direct={text(self.direct)}, {chains})"


def state_counts(system: System) -> StateCounts:
    """The size of the direct model, of each component's chain, and of each group's chain.

    >>> from mssteach import Component, parallel
    >>> state_counts(parallel(Component("pump", [0, 1, 2], 0.1).copies(3)))
    StateCounts(direct=27, combined=(3, 3, 3), lumped=(10,))
    """
    parts = uncoupled(checked_system(system, "state_counts"))
    sizes = tuple(map(equations, parts.components))
    chains = (count_of_states(g) if g[1:] else equations(g[0]) for g in groups(parts))
    return StateCounts(direct=state_count(system), combined=sizes, lumped=tuple(chains))
