"""The long run of a system under proof tests: the mean over one cycle of its tests.

Its probabilities never settle, but rise and fall together. So the system's mean is not made of
its parts' means: two valves that are tested together are both down (λT)²/3 of the time, not
(λT/2)². The whole system is solved at many points of a cycle, and the results are averaged.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.polynomial.legendre import leggauss

from mssteach import limits
from mssteach.chains.evolution import corners, is_clockwork
from mssteach.chains.markov import distribution
from mssteach.chains.parts import source_of
from mssteach.chains.process import Process
from mssteach.model.blocks import System, is_plain, map_components
from mssteach.model.checks import GIVE_A_TIME, Array, ModelError, check_limit
from mssteach.model.component import Component, altered, rate_matrix
from mssteach.model.schedule import cycle

NODES, WEIGHTS = (leggauss(12)[0] + 1) / 2, leggauss(12)[1] / 2


def with_long_run(system: System, times: Array, value: Callable[[System, Array], Array]) -> Array:
    """`value(system, times)`, a row for each time. Under tests, infinity is the long-run mean.

    The parts must be independent, and the value a probability, a frequency or the like.
    """
    endless = times == math.inf
    if not endless.any() or is_plain(system):
        return value(system, times)
    tested = [process for process in _processes(system) if process.tests]
    regular = {
        part.name: is_round
        for part in system.components
        if (one := source_of(part))
        and ((is_round := is_clockwork(one.process)) or one.process.tests)
    }
    if len(regular) > 1 and any(regular.values()):
        first, second = sorted(regular, key=regular.__getitem__, reverse=True)[:2]
        raise ModelError(
            f"There is no steady state: {first!r} always goes round in the same time, and stays in "
            f"step with {second!r} for ever. {GIVE_A_TIME}"
        )
    if not tested:
        return value(system, times)
    start, length, tests = cycle(schedule for process in tested for schedule, _ in process.tests)
    check_limit(
        tests,
        limits.CYCLE_TESTS,
        "The long run is a mean over the tests' common cycle, which has {} tests",
        GIVE_A_TIME,
    )
    edges = np.union1d([start, start + length], process_corners(tested, start, start + length))
    moments = (edges[:-1, None] + np.outer(np.diff(edges), NODES)).ravel()
    weights, settled = (
        np.outer(np.diff(edges) / length, WEIGHTS).ravel(),
        map_components(system, _settled),
    )
    batches = (slice(first, first + 2_000) for first in range(0, len(moments), 2_000))
    mean = sum(np.tensordot(weights[some], value(settled, moments[some]), 1) for some in batches)
    result = np.tile(mean, (len(times), *[1] * np.ndim(mean)))
    if not endless.all():
        result[~endless] = value(system, times[~endless])
    return result


def system_corners(system: System, start: float, end: float) -> Array:
    """Times in a period between which the probabilities of independent parts are smooth."""
    return process_corners(_processes(system), start, end)


def process_corners(processes: Sequence[Process], start: float, end: float) -> Array:
    """After each test the pieces start short enough for the fastest change, and then grow."""
    found = [corners(process, start, end) for process in set(processes)]
    fastest = sum(process.rough_rates.sum(axis=1).max() for process in processes if process.tests)
    for process in set(processes):
        for schedule, _ in process.tests:
            soonest = 1 / max(fastest, 1 / schedule.every)
            for clock, _ in process.clocks:  # A young part's hazard is seldom smooth.
                soonest = min(soonest, max(clock.age_at(1e-8) / 30, 1e-9 * schedule.every))
            steps = soonest * 3.0 ** np.arange(math.log(schedule.every / soonest, 3))
            tests = schedule.between(max(start - schedule.every, 0), end)
            found.append(np.add.outer(tests, steps).ravel())
    times = np.unique(np.concatenate([np.zeros(0), *found]))
    times = times[(start < times) & (times < end)]
    return times[np.diff(times, prepend=start) > 1e-11 * times]


def _processes(system: System) -> list[Process]:
    return [source.process for part in system.components if (source := source_of(part))]


def _settled(part: Component) -> Component:
    if source := source_of(part):
        return altered(part, _group=replace(source, is_settled=True))
    steady = distribution(rate_matrix(part), np.array(part.initial), np.array([math.inf]))[0]
    return altered(part, initial=tuple(steady.tolist()))
