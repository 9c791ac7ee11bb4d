"""Like units of which one is enough: what is left of their redundancy once they are coupled."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mssteach.analysis.frequency import failure_frequency
from mssteach.model.blocks import System, parallel
from mssteach.model.checks import Array
from mssteach.model.component import Component
from mssteach.model.couplings import common_cause, shared_repair, standby
from mssteach.solver.methods import solve


@dataclass(frozen=True)
class Pumps:
    """Repaired units, independent by default. With a `switch`, all but one are cold spares."""

    count: int
    failure: float
    repair: float
    switch: float | None = None
    crews: int | None = None
    beta: float = 0

    def system(self) -> System:
        units = Component("pump", failure=self.failure, repair=self.repair).copies(self.count)
        group = parallel(units) if self.switch is None else standby(units, switch=self.switch)
        exposed = _exposed(group, units, self.beta)
        return shared_repair(exposed, self.crews) if self.crews else exposed


@dataclass(frozen=True)
class Valves:
    """Tested units. Each one's tests come the share `offset` of an interval after the last's."""

    count: int
    failure: float
    every: float
    offset: float = 0
    beta: float = 0

    def firsts(self) -> Array:
        return self.every * (self.offset * np.arange(self.count) % 1)

    def system(self) -> System:
        copies = Component("valve", failure=self.failure).copies(self.count)
        units = [one.tested(self.every, t) for one, t in zip(copies, self.firsts(), strict=True)]
        return _exposed(parallel(units), units, self.beta)


class Risk(NamedTuple):
    stops: float
    unavailability: float


@lru_cache(maxsize=64)
def risk(pumps: Pumps) -> Risk:
    """How often all the pumps are out, and for what share of the time, in the long run."""
    system = pumps.system()
    return Risk(float(failure_frequency(system, 1)), float(solve(system).unavailability(1)))


@lru_cache(maxsize=64)
def mean_pfd(valves: Valves) -> float:
    """The probability that all the valves are stuck, averaged over the long run."""
    return float(solve(valves.system()).unavailability(1))


def sawtooth(valves: Valves, end: float) -> tuple[Array, Array]:
    """Times up to `end`, with both sides of every test, and that probability at each."""
    tests = np.add.outer(np.arange(0, end + valves.every, valves.every), valves.firsts()).ravel()
    times = np.union1d(np.linspace(0, end, 241), [tests, tests * (1 - 1e-9)])
    times = times[times <= end]
    return times, np.asarray(solve(valves.system(), times).unavailability(1))


def _exposed(group: System, units: Sequence[Component], beta: float) -> System:
    """One unit alone has nothing to share a cause with."""
    names = [unit.name for unit in units]
    return common_cause(group, names, beta) if beta and names[1:] else group
