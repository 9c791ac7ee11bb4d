"""A part with two states and one lifetime, which only a proof test can mend: closed forms.

Without tests it is up with the probability S(t). A test renews it only if it has failed, so a
part that is up was new at time 0 or at some test, and has lasted since. Under `Ageing` a new part
is as bad as the old one, and only the last test matters.
"""

import math
from functools import lru_cache

import numpy as np

from mssteach import limits
from mssteach.chains.process import Process
from mssteach.model.checks import GIVE_A_TIME, Array, InexactError, check_limit
from mssteach.model.lifetimes import Ageing, Fixed, Lifetime
from mssteach.model.schedule import SLACK, Schedule


def is_one_life(process: Process) -> bool:
    is_simple = len(process.initial) == 2 and len(process.clocks) == 1 and not process.rates.nnz
    return is_simple and not process.spares and process.clocks[0][1].data.tolist() == [1]


def probabilities(process: Process, times: Array, is_settled: bool = False) -> Array:
    """The probability of each state (column) at each time (row)."""
    up, down, _ = _chances(process, times, is_settled)
    return np.column_stack([down, up] if _up(process) else [up, down])


def flows(process: Process, times: Array, is_settled: bool = False) -> Array:
    """The frequency of failure, as one column."""
    life = process.clocks[0][0]
    if is_settled and process.tests and np.isinf(life.density(life.age_at([0, math.inf]))).any():
        raise InexactError(f"Under tests, {life!r} fails too abruptly for a mean frequency.")
    return _chances(process, times, is_settled)[2][:, None]


def corners(process: Process, start: float, end: float) -> Array:
    """Times near which much happens. Under tests, a narrow range of ages comes round again."""
    ages = process.clocks[0][0].age_at([0, 1e-9, 1e-4, 0.01, 0.2, 1, 4, 14, 40])
    for schedule, _ in process.tests:
        if ages[6] - ages[3] < 4 * schedule.every:
            tests = schedule.between(max(start - schedule.every, 0), end)
            phases = np.append(ages, ages - schedule.start) % schedule.every
            ages = np.append(ages, np.add.outer(tests, phases))
    return ages


def is_clockwork(process: Process) -> bool:
    """Whether every life is found over at the same test, the second or a later one."""
    if not process.tests:
        return False
    ends = process.clocks[0][0].age_at([0, math.inf]) / process.tests[0][0].every
    is_fixed = isinstance(process.clocks[0][0], Fixed)
    soonest = (
        math.ceil(ends[0] * (1 - SLACK)) if is_fixed else math.floor(ends[0] * (1 + SLACK)) + 1
    )
    return soonest > 1 and ends[1] * (1 - SLACK) <= soonest


def _up(process: Process) -> int:
    return int(process.clocks[0][1].nonzero()[0][0])


def _chances(process: Process, times: Array, is_settled: bool) -> Array:
    """Being up, being down and the frequency of failure, a row each."""
    life, (broken, whole) = process.clocks[0][0], process.initial[:: 2 * _up(process) - 1]
    result = np.empty((3, len(times)))
    schedule = process.tests[0][0] if process.tests else None
    made = schedule.made(times) if schedule else np.zeros(len(times))
    early = (made == 0) & (not is_settled)
    result[:, early] = _cohorts(life, np.zeros(1), np.array([whole]), times[early])
    result[1, early] += broken
    for count in np.unique(made[~early]).tolist():
        assert schedule is not None
        these, last = made == count, schedule.time_of(np.array(count - 1))
        since = (times[these] - last) * (times[these] - last > SLACK * last)
        if isinstance(life, Ageing):
            result[:, these] = _cohorts(life, last[None], np.ones(1), since)
        else:
            ages = _ages(life, schedule, whole, math.inf if is_settled else count)
            result[:, these] = _cohorts(life, *ages, since)
    return result


def _cohorts(life: Lifetime, ages: Array, weights: Array, later: Array) -> Array:
    """The same three so much later, for a part that is up at these ages with these chances."""
    result, batch = np.empty((3, len(later))), 1 + 500_000 // len(ages)
    ages, weights = ages[weights > 0], weights[weights > 0]
    for start in range(0, len(later), batch):
        then = later[start : start + batch, None] + ages
        added = life.cumulative_hazard(then) - life.cumulative_hazard(ages)
        lasting = np.exp(-added)
        failing = np.where(lasting > 0, life.hazard(then), 0) * lasting
        result[:, start : start + batch] = np.array([lasting, -np.expm1(-added), failing]) @ weights
    return result


def _ages(life: Lifetime, schedule: Schedule, whole: float, count: float) -> tuple[Array, Array]:
    """The ages that the part can have just after so many tests, and their probabilities."""
    span = min(count, life.age_at(40) / schedule.every + 2)
    what = f"{life!r} can outlast {{}} tests, {schedule.every:g} apart"
    check_limit(span, limits.OUTLASTED_TESTS, what, GIVE_A_TIME * (count == math.inf))
    ages = schedule.every * np.arange(int(span))
    if count == math.inf:  # In the long run, renewals are equally likely at every test.
        return ages, life.survival(ages) / life.survival(ages).sum()
    check_limit(
        count, limits.PROOF_TESTS, "There are {} tests to follow", "Ask for a shorter time."
    )
    size = min(max(64, 4 ** math.ceil(math.log(count, 4))), max(limits.PROOF_TESTS, int(count)))
    renewed = _renewals(life, schedule, whole, size)[: int(count)][::-1][: len(ages)]
    ages = np.append(ages, schedule.time_of(np.array(count - 1)))
    return ages, np.append(renewed, whole) * life.survival(ages)


@lru_cache(maxsize=16)
def _renewals(life: Lifetime, schedule: Schedule, whole: float, count: int) -> Array:
    """The chance that each test finds a failure: that of the first part, or of a later one."""

    def ending_between(ages: Array) -> Array:
        cumulative = np.minimum(life.cumulative_hazard(ages), 1e4)
        return np.exp(-cumulative[:-1]) * -np.expm1(-np.diff(cumulative))

    found = whole * ending_between(np.append(0, schedule.time_of(np.arange(float(count)))))
    found[0] += 1 - whole
    following = np.trim_zeros(ending_between(schedule.every * np.arange(float(count))), "b")
    for test in range(count - 1):
        later = found[test + 1 : test + 1 + len(following)]
        later += found[test] * following[: len(later)]
    return found
