"""Independent processes side by side, stopped when they first leave a set of states."""

import math
from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
from scipy import sparse

from mssteach import limits
from mssteach.chains.markov import distribution
from mssteach.chains.process import Process
from mssteach.model.checks import Indices, InexactError, Mask, check_limit
from mssteach.model.lifetimes import Ageing
from mssteach.model.performance import joint_states


def stopped_process(
    factors: Sequence[Process], is_inside: Callable[[list[Indices]], Mask], start: float = 0.0
) -> Process:
    """The process from time `start` on, with one last state for all those outside.

    `is_inside` is given each factor's state in each combination.
    """
    sizes = [len(factor.initial) for factor in factors]
    count = math.prod(sizes)
    check_limit(count, limits.CHAIN_STATES, "The chain of the parts together has {} states")
    entries = sum(one.rough_rates.nnz * count // len(one.initial) for one in factors)
    check_limit(entries, limits.CHAIN_ENTRIES, "The chain of the parts together has {} moves")
    states = [joint_states(sizes, position) for position in range(len(sizes))]
    kept = np.flatnonzero(is_inside(states))
    numbers = np.full(count, len(kept))
    numbers[kept] = np.arange(len(kept))

    def lifted(position: int, matrix: sparse.csr_array) -> sparse.csr_array:
        """One factor moves, and the others stay."""
        own = states[position][kept]
        moves, stride = matrix[own].tocoo(), math.prod(sizes[position + 1 :])
        targets = numbers[kept[moves.row] + (moves.col - own[moves.row]) * stride]
        return sparse.csr_array((moves.data, (moves.row, targets)), shape=(len(kept) + 1,) * 2)

    rates = sum(lifted(i, factor.rates) for i, factor in enumerate(factors))
    clocks, tests = (
        tuple(
            (law, moves)
            for i, factor in enumerate(factors)
            for law, own in getattr(factor, kind)
            if (moves := lifted(i, own)).nnz
        )
        for kind in ("clocks", "tests")
    )
    _check_clocks(factors, [own[kept] for own in states])
    starts = [factor.initial for factor in factors]
    if start > 0:
        if any(factor.clocks or factor.tests for factor in factors):
            raise InexactError(
                "With lifetimes or tests, there is no exact method for a repairable system over "
                "an interval that starts after 0."
            )
        starts = [distribution(one.rates, one.initial, np.array([start]))[0] for one in factors]
    initial = reduce(lambda first, second: np.outer(first, second).ravel(), starts)
    initial = np.bincount(numbers, initial, len(kept) + 1).astype(float)
    return Process(initial, sparse.csr_array(rates), clocks, tests)


def in_series(first: Process, second: Process) -> Process:
    """Two stopped processes as one, which stops when either does."""
    last, other_last = len(first.initial) - 1, len(second.initial) - 1
    return stopped_process([first, second], lambda both: (both[0] < last) & (both[1] < other_last))


def _check_clocks(factors: Sequence[Process], states: Sequence[Indices]) -> None:
    """If one part moves while another's lifetime runs, the states do not say how old that is."""
    pairs = list(zip(factors, states, strict=True))
    moving = sum((factor.rough_rates.sum(axis=1) > 0)[own] for factor, own in pairs)
    for factor, own in pairs:
        crowded = (moving > 1) | bool(factor.spares)
        for clock, moves in factor.clocks:
            if not isinstance(clock, Ageing) and ((moves.sum(axis=1) > 0)[own] & crowded).any():
                raise InexactError(
                    "There is no exact method for this: the system can recover, and whether it "
                    f"does so in time depends on how long the clock {clock!r} has run."
                )
