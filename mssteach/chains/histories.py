"""What simulated histories tell: sample paths, logs, and indices with confidence bands."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from mssteach import limits
from mssteach.model.blocks import System
from mssteach.model.checks import (
    Array,
    Indices,
    ModelError,
    PerTime,
    check_limit,
    checked_times,
    whole_number,
)
from mssteach.model.component import Component
from mssteach.model.demand import Demand, constant_demand, coverage
from mssteach.model.levels import meets, tidy
from mssteach.model.log import Log, checked_confidence
from mssteach.model.performance import performance
from mssteach.progress import report


@dataclass(frozen=True, eq=False, repr=False)
class Band:
    """An estimate and its confidence interval: floats, or arrays shaped like the times."""

    estimate: PerTime
    lower: PerTime
    upper: PerTime
    confidence: float

    def __repr__(self) -> str:
        level = f"{100 * self.confidence:g}%"
        if np.ndim(self.estimate):
            return f"<Estimates at {np.size(self.estimate)} times, with a {level} band>"
        return f"{self.estimate:.4g} ({level} interval {self.lower:.4g} to {self.upper:.4g})"


def wilson(share: Array, runs: int, confidence: float) -> Band:
    """Wilson's score interval. Unlike share ± z·error, it keeps a width at shares of 0 and 1.

    >>> wilson(np.array(1.0), 100, 0.95)
    1 (95% interval 0.963 to 1)
    """
    from scipy.special import ndtri  # Slow to load, and a panel starts without it.

    confidence = checked_confidence(confidence)
    pull = ndtri((1 + confidence) / 2) ** 2 / (2 * runs)
    reach = pull + np.sqrt(2 * pull * share * (1 - share) + pull**2) + 1e-300
    ends = share, share**2 / (share + reach), 1 - (1 - share) ** 2 / (1 - share + reach)
    estimate, lower, upper = (end if np.ndim(end) else float(end) for end in ends)
    return Band(estimate, lower, upper, confidence)


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Histories of one system. `simulate` makes it, and `log` lists every event, run by run.

    A method that is given no demand uses the one given to `simulate`.
    """

    system: System
    log: Log
    horizon: float
    until_failure: bool
    demand: float | None

    @property
    def runs(self) -> int:
        return len(self.log.units)

    def paths(self, count: int = 5) -> list[tuple[Array, Array]]:
        """The first runs as (times, system levels). A level holds until the next time."""
        count = min(whole_number(count, "The number of paths", 1), self.runs)
        run, time, level = self._steps
        edges = np.searchsorted(run, np.arange(count + 1))
        spans = map(slice, edges[:-1], edges[1:])
        return [(time[span].copy(), tidy(level[span])) for span in spans]

    def availability(
        self, t: ArrayLike, demand: float | Demand | None = None, *, confidence: float = 0.95
    ) -> Band:
        """The share of the runs that meet the demand at time `t`, a number or an array."""
        times = self._observed(t)
        if self.until_failure:
            raise ModelError(
                "These runs stop when the system fails, so they do not show whether it works "
                "later on. Ask for reliability(t), or simulate without until_failure."
            )
        run, time, level = self._steps
        met = coverage(level, self.demand if demand is None else demand)[0]
        change = np.where(np.diff(run, prepend=-1) > 0, met, np.diff(met, prepend=0))
        time, change = time[change != 0], change[change != 0]
        order = np.argsort(time)
        working = np.append(0, np.cumsum(change[order]))[
            np.searchsorted(time[order], times, "right")
        ]
        return wilson(np.clip(working / self.runs, 0, 1), self.runs, confidence)

    def reliability(
        self, t: ArrayLike, demand: float | None = None, *, confidence: float = 0.95
    ) -> Band:
        """The share of the runs that have met the demand all the way to time `t`."""
        lives = np.sort(self.failure_times(demand))
        survivors = self.runs - np.searchsorted(lives, self._observed(t), "right")
        return wilson(survivors / self.runs, self.runs, confidence)

    def failure_times(self, demand: float | None = None) -> Array:
        """When each run first fell short of the demand; infinity if it reached the horizon."""
        demand = self.demand if demand is None else constant_demand(demand)
        run, time, level = self._steps
        short, lives = ~meets(level, demand), np.full(self.runs, math.inf)
        np.minimum.at(lives, run[short], time[short])
        if ((lives == math.inf) & (self.log.ends < self.horizon)).any():
            raise ModelError(
                f"Some runs stopped while they still met a demand of {demand:g}. Simulate again "
                f"with demand={demand:g}."
            )
        return lives

    def inspect(self, visits: ArrayLike) -> Log:
        """The log of someone who sees the states only at these times."""
        log, times = self.log, np.unique(self._observed(visits))
        if self.until_failure:
            raise ModelError(
                "Visits to runs that stop at failure would see only the survivors, and give "
                "rates that are too low. Simulate to a horizon, without until_failure."
            )
        rows = self.runs * len(log.names) * len(times)
        if not rows:
            raise ModelError("There are no visits. Give their times, like [0, 1, 2].")
        check_limit(rows, limits.EVENTS, "The visits would make {} rows", "Visit less often.")
        first = np.searchsorted(times, log.time)
        seen = np.where(log.following < 0, len(times), first[log.following]) - first
        row = np.repeat(np.arange(len(log)), seen)
        visit = first[row] + np.arange(rows) - np.repeat(np.cumsum(seen) - seen, seen)
        order = np.lexsort((log.component[row], visit, log.unit[row]))
        row, time = row[order], times[visit[order]]
        unit, component, state = log.unit[row], log.component[row], log.state[row]
        return Log(log.units, log.names, unit, component, time, state, log.time_unit)

    def _observed(self, t: ArrayLike) -> Array:
        times = checked_times(t)
        if (times > self.horizon * (1 + 1e-12)).any() or np.isinf(times).any():
            raise ModelError(
                f"The time {times.max():g} is past the end of these runs. Give a finite time "
                f"within the horizon, {self.horizon:g}, or simulate for longer."
            )
        return times

    @cached_property
    def _steps(self) -> tuple[Indices, Array, Array]:
        """The run, the time and the system's level at each moment that the log mentions."""
        log = self.log
        is_new = (np.diff(log.unit, prepend=-1) != 0) | (np.diff(log.time, prepend=0) != 0)
        moment = np.cumsum(is_new) - 1
        count, boxes = int(moment[-1]) + 1, getattr(self.system, "places", 1)
        what = "Following the system through every event takes {} operations"
        check_limit(
            count * boxes, limits.BOXES_EVALUATED, what, "Ask for fewer runs or a shorter horizon."
        )
        changes = {
            name: (moment[rows], log.state[rows])
            for name, rows in zip(log.names, log.by_component(), strict=True)
        }

        def level_of(part: Component) -> Array:
            moments, states = changes[part.name]
            low, high = np.searchsorted(moments, [start, stop - 1], "right")
            lengths = np.diff(moments[low:high], prepend=start, append=stop)
            return np.repeat(np.take(part.levels, states[low - 1 : high]), lengths)

        level, batch = np.empty(count), max(1, min(200_000, 5_000_000 // boxes))
        for start in range(0, count, batch):
            report(start / count)
            stop = min(start + batch, count)
            level[start:stop] = performance(self.system, level_of)
        return log.unit[is_new], log.time[is_new], level

    def __repr__(self) -> str:
        ends = ["failure"] * self.until_failure + [f"t = {self.horizon:g}"] * (
            self.horizon < math.inf
        )
        return (
            f"<Simulation of {self.runs:,} run{'s' * (self.runs != 1)} until {' or '.join(ends)}>"
        )
