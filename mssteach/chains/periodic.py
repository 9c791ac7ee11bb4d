"""A Markov chain under proof tests: it runs as usual, and each test moves it at once.

So the probabilities after a test follow from those after the test before, and any other time
follows from the last test. The tests repeat in a cycle, and in the long run so do the
probabilities. Whole cycles are skipped by squaring.
"""

from functools import cache, lru_cache

import numpy as np
from scipy import sparse

from mssteach import limits
from mssteach.chains.markov import from_each
from mssteach.chains.process import Process, proper
from mssteach.chains.steady import steady_state
from mssteach.model.checks import Array, Indices, check_limit, check_terms
from mssteach.model.schedule import SLACK, Cycle, cycle
from mssteach.progress import report

SHORT_CYCLE = 500  # Tests.


def probabilities(process: Process, times: Array, is_settled: bool = False) -> Array:
    """The probability of each state (column) at each finite time (row).

    If `is_settled`, it is that at the same point of a cycle in the far future.
    """
    check_terms(len(process.initial), len(times))
    start, length, tests = _cycle(process)
    result = np.empty((len(times), len(process.initial)))
    late = (times >= start + length) & (tests <= SHORT_CYCLE) | is_settled
    if not late.all():
        result[~late] = _followed(process, None, np.zeros(len(times), int)[~late], times[~late])
    if late.any():
        first, around = _one_cycle(process)
        cycles = np.floor((times[late] * (1 + SLACK) - start) / length)
        phases = np.clip(times[late] - cycles * length, start, start + length)
        cycles, rows = np.unique(cycles * (not is_settled), return_inverse=True)
        if is_settled:
            first = steady_state(around - np.diag(around.diagonal()), first)
        starts = np.tile(first, (len(cycles), 1))
        while cycles.any():
            starts[cycles % 2 == 1] = starts[cycles % 2 == 1] @ around
            around, cycles = proper(around @ around), cycles // 2
        result[late] = _followed(process, starts, rows, phases, times[late])
    return proper(result)


def as_constant_rates(process: Process) -> tuple[float, sparse.csr_array, Array]:
    """For the mean time until the last state: the part before the cycles, and a chain for the rest.

    In that chain a state lasts as long as the process goes on in a cycle that starts there. To
    measure this, each state leaks very slowly into a new one, which fills with the time.
    """
    size, leak = len(process.initial), 1e-30 / sum(_cycle(process)[:2])

    def widened(matrix: sparse.csr_array) -> sparse.csr_array:
        return sparse.csr_array(sparse.block_diag([matrix, [[0]]]))

    leaks = np.zeros((size + 1,) * 2)
    leaks[: size - 1, size] = leak
    tests = tuple((schedule, widened(moves)) for schedule, moves in process.tests)
    rates = sparse.csr_array(widened(process.rates) + leaks)
    first, around = _one_cycle(Process(np.append(process.initial, 0), rates, (), tests))
    moves = (around - np.diag(around.diagonal()))[:size, :size]
    moves[:-1] /= around[: size - 1, size:] / leak
    return first[size] / leak, sparse.csr_array(moves), first[:size]


def _cycle(process: Process) -> Cycle:
    check_limit(len(process.initial), limits.TESTED_STATES, "The tests act on {} states")
    return cycle(schedule for schedule, _ in process.tests)


@lru_cache(maxsize=16)
def _one_cycle(process: Process) -> tuple[Array, Array]:
    """The probabilities when the cycles begin, and where one cycle leads from each state."""
    (start, length, _), size = _cycle(process), len(process.initial)
    first = _followed(process, None, np.zeros(1, int), np.array([start]))[0]
    return first, _followed(process, np.eye(size), np.arange(size), np.full(size, start + length))


def _followed(
    process: Process, starts: Array | None, rows: Indices, times: Array, real: Array | None = None
) -> Array:
    """For each time, the probabilities that follow from its row of `starts`.

    Those hold when the cycles begin. Without them, go from time 0. `real` has the times before
    any cycles were taken off, which says how much rounding they carry.
    """
    now, slack = (
        0.0 if starts is None else _cycle(process).start,
        SLACK * (times if real is None else real),
    )
    chances, rates = process.initial[None] if starts is None else starts, process.rates.toarray()
    tests = sorted(
        (moment, number)
        for number, (schedule, _) in enumerate(process.tests)
        for moment in schedule.between(now, (times + slack).max()).tolist()
        if starts is None or moment > now * (1 + SLACK)
    )
    moments = np.array([now, *(moment for moment, _ in tests)])
    gaps = [
        float(f"{gap:.11g}") for gap in np.diff(moments) * (np.diff(moments) > SLACK * moments[1:])
    ]
    what = f"Following {len(rates):,} states through {len(tests):,} tests takes {{}} operations"
    check_limit(len(set(gaps)) * (3e6 + 2 * len(rates) ** 3), limits.WORK, what)
    jumps = [moves.toarray() + np.diag(moves.sum(axis=1) == 0) for _, moves in process.tests]

    @(cache if len(set(gaps)) * rates.size < 1e7 else lru_cache(8))
    def across(gap: float) -> Array:
        return from_each(rates, np.eye(len(rates)), np.full(len(rates), gap))

    made = moments[1:].searchsorted(times + slack, "right")
    order = made.argsort()
    edges, found = (
        made[order].searchsorted(np.arange(len(tests) + 2)),
        np.empty((len(rows), len(rates))),
    )
    for count in range(len(tests) + 1):
        report(count / (len(tests) + 1))
        if count:
            chances = chances @ across(gaps[count - 1]) @ jumps[tests[count - 1][1]]
        these = order[edges[count] : edges[count + 1]]
        found[these] = chances[rows[these]]
    since = times - moments[made]
    return from_each(rates, found, since * (since > slack))
