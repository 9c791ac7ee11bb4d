"""The state probabilities under ageing: dp/dt = p Q(t), with the hazards of time t in Q.

No repair resets a hazard, so the present state and the time say all, as in a Markov chain. The
equation is solved piece by piece (`curves.py`), by the polynomial that satisfies it at the nodes.
"""

import math
from functools import lru_cache

import numpy as np

from mssteach import limits
from mssteach.chains.curves import NODES, SLOPES, Curve, first_scale
from mssteach.chains.process import Process, proper
from mssteach.chains.steady import steady_state
from mssteach.model.checks import Array, ModelError, check_limit


def probabilities(process: Process, times: Array) -> Array:
    """The probability of each state (column) at each time (row)."""
    result = np.tile(process.initial, (len(times), 1))
    if (times == math.inf).any():
        result[times == math.inf] = _ending(process)
    if (some := (times > 0) & (times < math.inf)).any():
        result[some] = proper(_curve_for(process, times).at(times[some])[:, 0])
    return result


def flows(process: Process, times: Array) -> Array:
    """How often each move of `process.rough_rates` is made, per unit of time."""
    origins, targets = process.rough_rates.nonzero()
    chances = probabilities(process, times)[:, origins]
    rates = _rates(process, np.where(times < math.inf, times, 0))[:, origins, targets]
    return chances * np.where(chances > 0, rates, 0)


def corners(process: Process, end: float) -> Array:
    """Times up to `end` between which the probabilities are smooth."""
    curve = _curve_for(process, np.array([end]))
    curve.extend(end)
    return curve.edges


def never_settles(process: Process) -> ModelError:
    return ModelError(
        f"There is no steady state under {process.clocks[0][0]!r}, since its hazard keeps "
        "changing. Give a time, as in solve(system, t), or a period, as in "
        "average_availability(system, demand, (0, t))."
    )


def _rates(process: Process, times: Array) -> Array:
    rates = np.tile(process.rates.toarray(), (len(times), 1, 1))
    for clock, moves in process.clocks:
        rates[:, *moves.nonzero()] += np.outer(clock.hazard(times), moves.data)
    return rates


def _ending(process: Process) -> Array:
    """Hazards may grow or fade for ever. Only an end that no rate can change is sure."""
    from scipy.sparse.csgraph import connected_components

    limit = steady_state(process.rough_rates, process.initial)
    can_return = connected_components(process.rough_rates, connection="strong")[0] < len(limit)
    if can_return or np.count_nonzero(limit) > 1:
        raise never_settles(process)
    return limit / limit.sum()


def _curve_for(process: Process, times: Array) -> Curve:
    check_limit(len(process.initial), limits.LIFETIME_STATES, "Ageing acts in a chain of {} states")
    medians = [clock.age_at(math.log(2)) for clock, _ in process.clocks]
    return _curve(process, first_scale(times, min(medians)))


@lru_cache(maxsize=32)
def _curve(process: Process, earliest: float) -> Curve:
    size, steps = len(process.initial), len(NODES) - 1
    slopes = np.kron(SLOPES[1:, 1:], np.eye(size)).reshape(steps, size, steps, size)
    landmarks = np.sort([clock.age_at([0, 0.01, 1, 10]) for clock, _ in process.clocks], None)

    def values(start: float, end: float) -> Array:
        first = (
            curve.coefficients[len(curve.edges) - 2, :, 0].sum(axis=0) if start else process.initial
        )
        rates = (end - start) * _rates(process, start + (end - start) * NODES[1:])
        rates[:, range(size), range(size)] = -rates.sum(axis=2)
        matrix = slopes.copy()
        matrix[range(steps), :, range(steps)] -= rates.transpose(0, 2, 1)
        known = -np.outer(SLOPES[1:, 0], first)
        # The likeliest state's equation gives way to the sum being 1, which no stiffness can blur.
        matrix[:, first.argmax()], known[:, first.argmax()] = np.eye(steps)[..., None], 1
        scales = np.abs(square := matrix.reshape(steps * size, -1)).max(axis=1)
        later = np.linalg.solve(square / scales[:, None], known.ravel() / scales)
        return np.vstack([first, later.reshape(steps, size)])[:, None]

    def stop(start: float, end: float) -> float:
        return float(min([end, *landmarks[landmarks > start * (1 + 1e-11)][:1]]))

    curve = Curve(values, stop, earliest / 8)
    return curve
