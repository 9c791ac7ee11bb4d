"""When a component is proof tested."""

import math
from dataclasses import dataclass

import numpy as np

from mssteach import limits
from mssteach.model.checks import Array, check_limit

SLACK = 1e-13  # So that the third test, 0.1 apart, has been made at time 0.3.


@dataclass(frozen=True)
class Schedule:
    """A test at `first`, and then one each `every`. Without `first`, one interval from 0."""

    every: float
    first: float | None = None

    @property
    def start(self) -> float:
        return self.every if self.first is None else self.first

    def made(self, times: Array) -> Array:
        """How many tests have been made by each time, one at that very time included."""
        return np.maximum(np.floor((times * (1 + SLACK) - self.start) / self.every) + 1, 0)

    def time_of(self, earlier: Array) -> Array:
        """When the test is that comes after so many."""
        return self.start + earlier * self.every

    def between(self, start: float, end: float) -> Array:
        """The times of the tests from `start` to `end`."""
        low, high = max(math.ceil((start - self.start) / self.every), 0), self.made(np.array(end))
        what = f"A test every {self.every:g}, up to time {end:g}, makes {{}} tests"
        check_limit(float(high - low), limits.PROOF_TESTS, what, "Ask for a shorter time.")
        return self.time_of(np.arange(low, float(high)))
