"""A process over time, by the method that its laws call for."""

import math
from types import ModuleType

import numpy as np

from mssteach.chains import ageing, lives, periodic, renewal, turns
from mssteach.chains.markov import distribution, sum_groups
from mssteach.chains.process import Process
from mssteach.model.checks import Array, Indices, InexactError, ModelError, check_terms
from mssteach.model.lifetimes import Ageing


def probabilities(
    process: Process, times: Array, groups: Indices | None = None, is_settled: bool = False
) -> Array:
    """The probability of each state, or of each of their `groups` (column), at each time (row).

    If `is_settled`, each time stands for the same point of the tests' cycle in the far future.
    """
    times = _moments(process, times, is_settled)
    if not (process.clocks or process.tests):
        rates = process.rates.toarray() if len(process.initial) <= 64 else process.rates
        return distribution(rates, process.initial, times, groups)
    check_terms(len(process.initial), len(times))
    settling = [is_settled] * bool(process.tests)
    return sum_groups(method(process).probabilities(process, times, *settling), groups)


def flows(process: Process, times: Array, is_settled: bool = False) -> Array:
    """How often each move of `process.rough_rates` (column) is made, at each time (row)."""
    check_terms(process.rough_rates.nnz, len(times))
    if not process.clocks:
        chances = probabilities(process, times, None, is_settled)
        return chances[:, process.rates.nonzero()[0]] * process.rates.data
    settling = [is_settled] * bool(process.tests)
    return method(process).flows(process, _moments(process, times, is_settled), *settling)


def corners(process: Process, start: float, end: float) -> Array:
    """Times in and around a period, between which the probabilities are smooth."""
    found = [schedule.between(start, end) for schedule, _ in process.tests]
    if lives.is_one_life(process):
        found.append(lives.corners(process, start, end))
    elif process.clocks:
        found.append(method(process).corners(process, end))
    return np.concatenate([np.zeros(0), *found])


def is_clockwork(process: Process) -> bool:
    """Whether it goes round in a fixed time for ever, and so never forgets when it began."""
    if lives.is_one_life(process):
        return lives.is_clockwork(process)
    return not (process.tests or process.spares) and renewal.is_clockwork(process)


def _moments(process: Process, times: Array, is_settled: bool) -> Array:
    if not process.tests:
        return np.full(len(times), math.inf) if is_settled else times
    if is_settled and any(isinstance(clock, Ageing) for clock, _ in process.clocks):
        raise ageing.never_settles(process)
    if (times == math.inf).any():
        raise ModelError(
            "Under proof tests the probabilities rise and fall for ever, and this needs one "
            "moment. Give a finite time. solve(system) has their mean in the long run."
        )
    return times


def method(process: Process) -> ModuleType:
    if not process.clocks:
        return periodic
    if lives.is_one_life(process):
        return lives
    if process.spares:
        return turns
    kinds = {isinstance(clock, Ageing): clock for clock, _ in process.clocks}
    if len(kinds) > 1 and len(process.initial) == 2:
        return ageing
    if process.tests or len(kinds) > 1:
        first, *second = map(repr, kinds.values())
        raise InexactError(
            f"There is no exact method for {first} together with "
            f"{second[0] if second else 'proof tests'} in a chain of more than two states."
        )
    return ageing if True in kinds else renewal
