"""What is asked of a system: one level, or a curve of levels with their durations."""

from dataclasses import dataclass

import numpy as np

from mssteach import limits
from mssteach.model.checks import Array, ModelError, is_list, number, numbers
from mssteach.model.component import Numbers
from mssteach.model.levels import meets, threshold


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Demand:
    """A demand curve: each level lasts for its duration, or for one period if none is given.

    >>> Demand([80, 100], durations=[16, 8])
    <Demand of 2 levels from 80 to 100, lasting 24>
    """

    levels: Array
    durations: Array

    def __init__(self, levels: Numbers, durations: Numbers | None = None) -> None:
        heights = _checked(levels, "demand level")
        lengths = np.ones(len(heights)) if durations is None else _checked(durations, "duration")
        if len(lengths) != len(heights):
            raise ModelError(
                f"Demand has {len(heights)} levels but {len(lengths)} durations. "
                "Give one duration for each level."
            )
        if not 0 < sum(lengths.tolist()) < np.inf:
            raise ModelError("Demand needs at least one level, and a finite duration above 0.")
        heights.flags.writeable = lengths.flags.writeable = False
        vars(self).update(levels=heights, durations=lengths)

    @property
    def duration(self) -> float:
        """The length of the whole curve."""
        return float(self.durations.sum())

    def __reduce__(self) -> tuple[object, ...]:
        return Demand, (self.levels, self.durations)  # So that a copy is read-only too.

    def __repr__(self) -> str:
        span = f"from {self.levels.min():g} to {self.levels.max():g}"
        return f"<Demand of {len(self.levels)} levels {span}, lasting {self.duration:g}>"


def _checked(values: Numbers, what: str) -> Array:
    """A year of hours is checked as a whole, so that it can follow a slider."""
    is_plain = type(values) is np.ndarray and values.ndim == 1 and values.dtype == np.float64
    if (
        is_plain
        and len(values) <= limits.LISTED
        and np.isfinite(values).all()
        and np.greater_equal(values, 0).all()
    ):
        return np.add(values, 0.0)
    return np.array(numbers(values, "Demand", what))


def with_peak(demand: Demand, peak: float) -> Demand:
    """A curve of the same shape, scaled to this highest level."""
    return Demand(demand.levels * (peak / demand.levels.max()), demand.durations)


def checked_demand(demand: object) -> float | Demand | None:
    return demand if isinstance(demand, Demand) else constant_demand(demand)


def overtaking(levels: Array, demand: Demand) -> Array:
    """How often, per unit of time, a curve that repeats rises past each level.

    >>> overtaking(np.array([0, 20, 40]), Demand([40, 20], durations=[12, 8])).tolist()
    [0.0, 0.05, 0.0]
    """
    before = threshold(demand.levels[demand.durations > 0])
    after = np.maximum(np.roll(before, -1), before)
    met_before, met_after = (np.sort(w).searchsorted(levels, "right") for w in (before, after))
    return (met_before - met_after) / demand.duration


def constant_demand(demand: object) -> float | None:
    """A demand that must be one number, or None for any output at all."""
    if isinstance(demand, Demand):
        raise ModelError("This needs one constant demand, not a curve. Try the curve's peak.")
    if is_list(demand):
        raise ModelError("The demand is a list. Give one number, or a curve as Demand([...]).")
    return None if demand is None else number(demand, "The demand")


def coverage(levels: Array, demand: float | Demand | None) -> tuple[Array, Array, Array]:
    """For each level: the share of the time it meets the demand, the rest, and its shortfall."""
    if not isinstance(demand, Demand):
        demand = constant_demand(demand)
        met = meets(levels, demand)
        return met * 1.0, ~met * 1.0, np.where(met, 0.0, (demand or 0.0) - levels)
    order = np.argsort(demand.levels)
    asked, shares = demand.levels[order], demand.durations[order] / demand.duration
    first_unmet = np.searchsorted(threshold(asked), levels, side="right")
    below = np.append(0.0, np.cumsum(shares))
    above = np.append(np.cumsum(shares[::-1])[::-1], 0.0)
    # The mean excess of the curve over each of its own levels, summed from the peak down.
    layers = np.diff(asked) * above[1:-1]
    excess = np.append(np.cumsum(layers[::-1])[::-1], [0.0, 0.0])
    gap = np.append(asked, 0.0)[first_unmet] - levels
    return below[first_unmet], above[first_unmet], excess[first_unmet] + gap * above[first_unmet]
