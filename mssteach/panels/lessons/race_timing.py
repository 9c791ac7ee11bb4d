"""A race between the methods, timed live on systems of growing size."""

import contextvars
import itertools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from mssteach.analysis.comparison import Lap
from mssteach.model.blocks import System
from mssteach.model.checks import Array, TooLargeError, number
from mssteach.model.component import Component
from mssteach.model.performance import block_output, joint_states
from mssteach.progress import report, watching
from mssteach.solver.combined import component_ugfs
from mssteach.solver.methods import solve
from mssteach.structures.compose import term_table
from mssteach.structures.ugf import UGF

BATCH_TERMS = 100_000
REPEAT_BELOW = 0.05  # Seconds. A shorter run is the best of three, for the clock is noisy.


class _OutOfTimeError(Exception):
    pass


def uncollected_reliability(system: System, t: float) -> float:
    """P(level > 0) from a UGF whose like terms are never collected: a term for every state.

    The components must be independent. The last product is summed a batch at a time, so that
    it is time that runs out, not memory.
    """
    known = component_ugfs(system, np.array([t]))

    def expanded(part: System) -> UGF:
        if isinstance(part, Component):
            return UGF(known[part.name].levels, known[part.name].probabilities[0])
        inner = [expanded(block) for block in part.blocks]
        return UGF(*term_table(partial(block_output, part), inner))

    if isinstance(system, Component):
        return float(expanded(system).availability())
    parts = [expanded(block) for block in system.blocks]
    sizes = [len(part.levels) for part in parts]
    cut = max(1, sum(math.prod(sizes[: i + 1]) <= BATCH_TERMS for i in range(len(sizes))))
    levels: list[Array] = []
    chances = np.ones(1)
    for i, part in enumerate(parts[:cut]):
        terms = joint_states(sizes[:cut], i)
        levels.append(part.levels[terms])
        chances = chances * part.probabilities[terms]
    total, batches = 0.0, math.prod(sizes[cut:])
    for done, batch in enumerate(itertools.product(*map(range, sizes[cut:]))):
        report(done / batches)
        rest = list(zip(parts[cut:], batch, strict=True))
        fixed = [np.full(len(chances), part.levels[term]) for part, term in rest]
        weight = math.prod(part.probabilities[term] for part, term in rest)
        total += weight * chances[block_output(system, levels + fixed) > 0].sum()
    return float(total)


def _by_method(method: str, system: System, t: float) -> float:
    return float(solve(system, t, method=method).availability())


RUNNERS: dict[str, Callable[[System, float], float]] = {
    "combined": partial(_by_method, "combined"),
    "lumped": partial(_by_method, "lumped"),
    "recursive": partial(_by_method, "recursive"),
    "uncollected": uncollected_reliability,
}


def race(systems: Sequence[System], t: float, budget: float) -> Iterator[Lap]:
    """Time each method on each system in turn, in about `budget` seconds at most.

    Each method has an equal share of the budget, and drops out when that is spent.
    """
    share = number(budget, "The time budget") / len(RUNNERS)
    spent, out = dict.fromkeys(RUNNERS, 0.0), set[str]()
    outside = contextvars.copy_context()  # Where the caller's own watcher is still in place.

    def watch(method: str, start: float, _: float) -> None:
        used = spent[method] + time.perf_counter() - start
        if used >= share:
            raise _OutOfTimeError
        outside.run(report, (sum(spent.values()) - spent[method] + used) / budget)

    for system, (method, runner) in itertools.product(systems, RUNNERS.items()):
        if method in out:
            continue
        size, start, runs = len(system.components), time.perf_counter(), [math.inf]
        try:
            with watching(partial(watch, method, start)):
                while len(runs) == 1 or (len(runs) <= 3 and runs[-1] < REPEAT_BELOW):
                    before = time.perf_counter()
                    reliability = runner(system, t)
                    runs.append(time.perf_counter() - before)
        except (_OutOfTimeError, TooLargeError) as error:
            reason = "too large" if isinstance(error, TooLargeError) else "out of time"
        spent[method] += time.perf_counter() - start
        if len(runs) > 1:
            yield Lap(method, size, min(runs), reliability)
        else:
            out.add(method)
            spent[method] = share
            yield Lap(method, size, None, reason=reason)
