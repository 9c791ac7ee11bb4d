"""Cold spares behind several running units that wear out, without repair.

The running units differ in age, so the state does not say all. But nothing returns, so every
history is a short list: which unit failed first and when, which next, and so on while spares are
left. Each "when" is one integral, taken over the failing unit's own probability of having failed.
The rule is tanh-sinh, which does not mind rough ends; its step is halved until the result stands.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mssteach import limits
from mssteach.chains.process import Process, Spares, proper
from mssteach.model.checks import Array, InexactError, check_limit
from mssteach.progress import report

Rule = tuple[Array, Array]  # Points from 0 to 1, and their weights.


def probabilities(process: Process, times: Array) -> Array:
    """The probability of each state (column) at each time (row)."""
    return proper(_refined(process, times)[..., 0])


def flows(process: Process, times: Array) -> Array:
    """How often each move of `process.rough_rates` is made, per unit of time."""
    found = _refined(process, times, with_hazards=True)
    moves = [process.rates, *(moves for _, moves in process.clocks)]
    each = np.einsum("tik,kij->tij", found, [matrix.toarray() for matrix in moves])
    return each[:, *process.rough_rates.nonzero()]


def corners(process: Process, end: float) -> Array:
    return np.ravel([clock.age_at([0, 0.01, 1, 14]) for clock, _ in process.clocks])


def _refined(process: Process, times: Array, with_hazards: bool = False) -> Array:
    """For each time and state: its probability, and then that times each clock's hazard."""
    spares = process.spares
    assert spares is not None
    waiting = len(spares.lives) - spares.running
    depth = waiting + (spares.running - 1) * (spares.switch < 1)
    result = np.zeros((len(times), len(process.initial), 1 + with_hazards * len(process.clocks)))
    floors = np.array([1, *(1 / clock.mean for clock, _ in process.clocks)])  # Usual sizes.
    rough, step, work = np.arange(len(times)), 0.5, 0.0
    while len(rough):
        angles = np.arange(-3, 3 + step / 2, step)
        points = 1 / (1 + np.exp(-math.pi * np.sinh(angles)))
        weights = np.cosh(angles) / np.cosh(math.pi / 2 * np.sinh(angles)) ** 2
        work += len(rough) * (len(points) * spares.running) ** depth
        what = f"Integrating over the times of {depth} failures in turn takes {{}} points or more"
        check_limit(work, limits.FAILURE_TIMES, what)
        if len(points) > 20_000:
            raise InexactError("Among several running units, these lifetimes end too abruptly.")
        before, batch = result[rough], 1 + 200_000 // len(points) ** depth
        for start in range(0, len(rough), batch):
            report(start / len(rough))
            some, rule = rough[start : start + batch], (points, weights / weights.sum())
            result[some] = _summed(process, spares, times[some, None], rule, result.shape[2])
        found = np.where(times[rough, None, None] > 0, result[rough], 0)  # Time 0 is exact.
        sizes = found.sum(axis=1, keepdims=True) + 0.01 * floors[: result.shape[2]]
        gaps = (np.abs(found - np.where(found > 0, before, 0)) / sizes).max(axis=(1, 2))
        rough = rough[np.maximum(gaps, np.abs(result[rough, :, 0].sum(axis=1) - 1)) > 2e-7]
        step /= 2 if depth == 1 else 1.5
    return result


class _Moment(NamedTuple):
    """Many histories just after a failure. Each array has a row for each time that is asked for."""

    running: dict[int, Array]  # When each running unit started.
    waiting: tuple[int, ...]
    places: int
    now: Array
    weight: Array  # It leaves out that the running units have lasted.


def _summed(process: Process, spares: Spares, t: Array, rule: Rule, columns: int) -> Array:
    result, zeros = np.zeros((len(t), len(process.initial), columns)), np.zeros_like(t)
    for state in np.flatnonzero(process.initial):
        sound, places = spares.states[state]
        running, chance = dict.fromkeys(sound[:places], zeros), zeros + process.initial[state]
        first = _Moment(running, sound[places:], places, zeros, chance)
        for end, weight, left in _histories(spares, t, rule, first):
            result[:, end, 0] += weight.sum(axis=1)
            for column, unit in enumerate(spares.clocked[: columns - 1], 1):
                if unit in left and (life := spares.lives[unit]):
                    hazard = life.hazard(np.maximum(t - left[unit], 1e-16 * t))
                    result[:, end, column] += (weight * np.where(weight > 0, hazard, 0)).sum(axis=1)
    return result


def _histories(
    spares: Spares, t: Array, rule: Rule, moment: _Moment
) -> Iterator[tuple[int, Array, dict[int, Array]]]:
    """All that can follow until t: the state then, the histories' weights, and who still runs."""
    running, waiting, places, now, weight = moment
    worn, ending, lasting = {}, {}, {}
    for unit, since in running.items():
        ages, life = np.maximum([now - since, t - since], 0), spares.lives[unit]
        worn[unit], by_t = (
            np.minimum(life.cumulative_hazard(ages), 1e4) if life else np.zeros(ages.shape)
        )
        ending[unit], lasting[unit] = -np.expm1(np.minimum(worn[unit] - by_t, 0)), np.exp(-by_t)
    # While a spare waits, only the case that all last ends here. After that they fail apart.
    for lost in itertools.product([False] if waiting else [False, True], repeat=len(running)):
        left = {unit: running[unit] for unit, gone in zip(running, lost, strict=True) if not gone}
        chances = (lasting[u] if u in left else np.exp(-worn[u]) * ending[u] for u in running)
        if (state := (tuple(sorted([*left, *waiting])), places)) in spares.states:
            yield spares.states.index(state), math.prod(chances, start=weight), left
    for unit in running if waiting else ():
        failing = np.multiply.outer(weight * np.exp(-worn[unit]) * ending[unit], rule[1])
        if not (life := spares.lives[unit]) or not (failing := failing.reshape(len(t), -1)).any():
            continue
        reached = worn[unit][..., None] - np.log1p(-ending[unit][..., None] * rule[0] * (1 - 1e-15))
        then = np.minimum((running[unit][..., None] + life.age_at(reached)).reshape(len(t), -1), t)
        others = {
            u: since.repeat(len(rule[0]), axis=1) for u, since in running.items() if u != unit
        }
        if chance := spares.switch:
            called = _Moment(
                others | {waiting[0]: then}, waiting[1:], places, then, chance * failing
            )
            yield from _histories(spares, t, rule, called)
        if chance < 1:
            stuck = _Moment(others, waiting, places - 1, then, (1 - chance) * failing)
            yield from _histories(spares, t, rule, stuck)
