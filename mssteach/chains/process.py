"""A process: a chain whose moves may also follow lifetimes, or come at the times of tests."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from mssteach.model.checks import Array
from mssteach.model.lifetimes import Lifetime
from mssteach.model.schedule import Schedule

KEPT = 512  # Processes, and curves, that are kept for the next question or move of a slider.


class Spares(NamedTuple):
    """A cold standby without repair, in which several lifetimes run at once."""

    lives: tuple[Lifetime | None, ...]  # Of each unit; None if it never fails.
    clocked: tuple[int, ...]  # The unit of each of the process's clocks.
    running: int
    switch: float
    states: tuple[tuple[tuple[int, ...], int], ...]  # Each state's sound units, and open places.


@dataclass(frozen=True, eq=False)
class Process:
    """Each matrix has a row for the state left, and a column for the state entered.

    A lifetime's matrix says in which states its clock runs, and where it leads when it rings.
    A schedule's says where a test leads from each state that it changes.
    """

    initial: Array
    rates: sparse.csr_array  # The constant ones.
    clocks: tuple[tuple[Lifetime, sparse.csr_array], ...] = ()
    tests: tuple[tuple[Schedule, sparse.csr_array], ...] = ()
    spares: Spares | None = None  # Without this, a lifetime's clock starts on entering the state.

    @cached_property
    def rough_rates(self) -> sparse.csr_array:
        """The rates, with 1/mean for each lifetime. Good for time scales, and for what can be."""
        return sum((moves / lifetime.mean for lifetime, moves in self.clocks), self.rates)


def proper(chances: Array) -> Array:
    """Rows of probabilities, without what rounding has added or taken."""
    chances = np.maximum(chances, 0)
    return chances / chances.sum(axis=1, keepdims=True)
