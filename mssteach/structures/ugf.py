"""The universal generating function U(z) = Σ p·z^g, and the indices read from it.

Each term says that the performance level is g with probability p. Equation numbers are those
of Qin, Niu and Li, "A combined method for reliability analysis of multi-state system of
minor-repairable components".
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mssteach.chains.markov import sum_groups
from mssteach.model.checks import Array, ModelError, PerTime, number, quoted
from mssteach.model.demand import Demand, coverage
from mssteach.model.levels import TOLERANCE, distinct


@dataclass(frozen=True, eq=False, repr=False)
class UGF:
    """A distribution of performance, at one time or many. `solve` makes it.

    `levels` ascend, and `probabilities` has the shape of `t` plus one axis for the levels.
    Each index is a float, or an array shaped like `t`.
    """

    levels: Array
    probabilities: Array
    t: float | Array | None = None
    unit: str = ""
    time_unit: str = ""

    def __post_init__(self) -> None:
        are_arrays = type(self.levels) is type(self.probabilities) is np.ndarray
        if not are_arrays or self.probabilities.shape[-1:] != self.levels.shape:
            raise ModelError(
                "A UGF comes from solve. For one with terms of your own, write "
                "solve(Component.from_probabilities(name, levels, probabilities))."
            )

    def availability(self, demand: float | Demand | None = None) -> PerTime:
        """The probability that the level meets the demand (22), or is above zero (21)."""
        return self._mean(coverage(self.levels, demand)[0], at_most=1)

    def unavailability(self, demand: float | Demand | None = None) -> PerTime:
        """The probability of falling short, summed from its own terms so that 1e-20 survives."""
        return self._mean(coverage(self.levels, demand)[1], at_most=1)

    def expected_performance(self) -> PerTime:
        """The mean level (23)."""
        return self._mean(self.levels)

    def expected_deficiency(self, demand: float | Demand) -> PerTime:
        """The mean shortfall below the demand (24)."""
        if demand is None:
            raise ModelError("A deficiency is measured from a demand. Give one, like 2.0.")
        return self._mean(coverage(self.levels, demand)[2])

    def loss_of_load_expectation(self, demand: Demand) -> PerTime:
        """For how much of a demand curve's duration the system is expected to fall short."""
        return _duration(demand) * self.unavailability(demand)

    def expected_energy_not_supplied(self, demand: Demand) -> PerTime:
        """The expected shortfall summed over a demand curve: level times duration."""
        return _duration(demand) * self.expected_deficiency(demand)

    def pruned(self, threshold: float) -> "UGF":
        """Without the terms that are always less likely than `threshold`.

        The rest is not scaled up, so it sums to less than 1 and its indices are too low.
        """
        threshold = number(threshold, "The pruning threshold")
        keep = (self.probabilities.reshape(-1, len(self.levels)) >= threshold).any(axis=0)
        if not keep.any():
            raise ModelError(f"No term is as likely as {threshold:g}. Give a lower threshold.")
        kept = self.probabilities[..., keep]
        return UGF(self.levels[keep], kept, self.t, self.unit, self.time_unit)

    def _mean(self, values: Array, at_most: float = np.inf) -> PerTime:
        mean = np.minimum(self.probabilities @ values, at_most)
        return float(mean) if mean.ndim == 0 else mean

    def __repr__(self) -> str:
        if self.probabilities.ndim > 1:
            return f"<UGF of {len(self.levels)} levels at {self.probabilities[..., 0].size} times>"
        count = len(self.levels)
        shown = range(count) if count <= 8 else [0, 1, 2, *range(count - 4, count)]
        terms = [f"{self.probabilities[i]:.4g} z^{self.levels[i]:g}" for i in shown]
        if count > 8:
            terms.insert(3, f"… {count - 7:,} more terms …")
        return " + ".join(terms)


def _duration(demand: object) -> float:
    if not isinstance(demand, Demand):
        raise ModelError(
            f"This index sums over a demand curve, but the demand is {quoted(demand)}. "
            "Give one like Demand([80, 100], durations=[16, 8])."
        )
    return demand.duration


def collect(levels: Array, probabilities: Array) -> UGF:
    """Collect like terms: add up the probabilities of equal levels.

    >>> collect(np.array([0.8, 0, 0.7 + 0.1]), np.array([0.25, 0.25, 0.5]))
    0.25 z^0 + 0.75 z^0.8
    """
    different, places = distinct(levels)
    return UGF(different, sum_groups(probabilities, places))


def component_ugf(levels: Sequence[float], probabilities: Array) -> UGF:
    """A term for each state, unless two states share a level."""
    rising = all(a < b * (1 - 2 * TOLERANCE) for a, b in itertools.pairwise(levels))
    return (UGF if rising else collect)(np.array(levels), probabilities)


def time_shape(parts: Sequence[UGF]) -> tuple[int, ...]:
    """The shape of the times that the parts have in common."""
    shapes = {part.probabilities.shape[:-1] for part in parts}
    return shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
