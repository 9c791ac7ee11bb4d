"""What the direct and the combined method cost for one system: equations, and seconds."""

from collections.abc import Sequence

import numpy as np

from mssteach import limits
from mssteach.analysis.comparison import Timed, timed_solve
from mssteach.model.blocks import System
from mssteach.solver.methods import state_counts

FEWEST_STATES_TO_SCALE = 10_000  # Below this, the time is mostly overhead.
REPEAT_WITHIN = 0.4  # Seconds. The best of three runs hides a pause that the machine took.


def timed(system: System, t: float) -> dict[str, Timed]:
    """Solve by the combined method, and by the direct one unless it is too large."""
    fits = state_counts(system).direct <= limits.TIMED_STATES
    return {method: _timed(system, t, method) for method in ["combined", "direct"][: 1 + fits]}


def estimated_seconds(states: Sequence[int], measured: Sequence[float]) -> list[float]:
    """The time for each size after those measured, in proportion to the last that was.

    That is hopeful, since a larger model has more transitions from each state too.

    >>> estimated_seconds([10_000, 100_000, 400_000], [0.1, 0.5])
    [2.0]
    """
    if not measured or states[len(measured) - 1] < FEWEST_STATES_TO_SCALE:
        return []
    return [measured[-1] * (count / states[len(measured) - 1]) for count in states[len(measured) :]]


def _timed(system: System, t: float, method: str) -> Timed:
    runs: list[Timed] = []
    while len(runs) < 3 and sum(run.seconds for run in runs) < REPEAT_WITHIN:
        runs.append(timed_solve(system, np.array(t), method))
    return min(runs, key=lambda run: run.seconds)
