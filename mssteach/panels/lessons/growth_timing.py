"""How long the direct and the combined method take for one system."""

from collections.abc import Mapping

import numpy as np

from mssteach import limits
from mssteach.analysis.comparison import Timed, timed_solve
from mssteach.model.blocks import System
from mssteach.solver.methods import state_counts

REPEAT_WITHIN = 0.4  # Seconds. The best of three runs hides a pause that the machine took.


def timed(system: System, t: float) -> dict[str, Timed]:
    """Solve by the combined method, and by the direct one unless it is too large."""
    fits = state_counts(system).direct <= limits.TIMED_STATES
    return {method: _timed(system, t, method) for method in ["combined", "direct"][: 1 + fits]}


def estimated_seconds(states: Mapping[int, int], measured: Mapping[int, float]) -> dict[int, float]:
    """The time for each size too large to measure, in proportion to the largest that was.

    That is hopeful, since a larger model has more transitions from each state too.

    >>> estimated_seconds({1: 10_000, 2: 100_000, 3: 400_000}, {1: 0.1, 2: 0.5})
    {3: 2.0}
    """
    if not measured:
        return {}
    last = max(measured)
    large = {size: count for size, count in states.items() if count > limits.TIMED_STATES}
    return {size: measured[last] * (count / states[last]) for size, count in large.items()}


def _timed(system: System, t: float, method: str) -> Timed:
    runs: list[Timed] = []
    while len(runs) < 3 and sum(run.seconds for run in runs) < REPEAT_WITHIN:
        runs.append(timed_solve(system, np.array(t), method))
    return min(runs, key=lambda run: run.seconds)
