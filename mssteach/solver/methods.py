"""`solve` checks its arguments and hands the system to one of the methods."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import Array, ModelError, advising, checked_times, count_text, quoted
from mssteach.model.component import Component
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

    The default time is the steady state. The methods "combined", "direct", "lumped" and
    "recursive" reach the same answer by different roads. With `repair_crews=k`, only the first
    k components that await repair are being repaired; that needs the "lumped" or the
    "direct" method.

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
    if method == "recursive":
        recursive.check_fit(system)
    with advising(advice):
        admit(system, times, method, crews)
        result = METHODS[method](system, times.ravel(), *([] if crews is None else [crews]))
    probabilities = np.minimum(result.probabilities, 1).reshape(*times.shape, len(result.levels))
    result.levels.flags.writeable = probabilities.flags.writeable = False
    when = float(times) if times.ndim == 0 else times
    return UGF(result.levels, probabilities, when, system.unit, system.time_unit)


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
    chances = combined.state_probabilities(component, times.ravel())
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
    sizes = tuple(len(part.levels) for part in checked_system(system, "state_counts").components)
    chains = map(count_of_states, groups(system))
    return StateCounts(direct=state_count(system), combined=sizes, lumped=tuple(chains))
