"""The state probabilities under ageing: dp/dt = p Q(t), with the hazards of time t in Q.

No repair resets a hazard, so the present state and the time say all, as in a Markov chain. The
equation is solved piece by piece (`curves.py`), by the polynomial that satisfies it at the nodes.

A two-state part may also have a lifetime with a clock of its own, as a rule for its repair. It is
in that state if it entered some time u ago, and the clock has not rung:

    p(t) = p(0) S(t) + ∫ S(u) h(t − u) (1 − p(t − u)) du,          from u = 0 to t.
"""

import math
from functools import lru_cache

import numpy as np

from mssteach import limits
from mssteach.chains.curves import NODES, SLOPES, TO_COEFFICIENTS, Curve, Past, first_scale
from mssteach.chains.echoes import Echoes
from mssteach.chains.process import KEPT, Process, proper
from mssteach.chains.stays import POINTS, WEIGHTS, Stay
from mssteach.chains.steady import steady_state
from mssteach.model.checks import GIVE_A_TIME, Array, ModelError, check_limit
from mssteach.model.lifetimes import Ageing, Lifetime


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
    result = chances * np.where(chances > 0, rates, 0)
    if (timed := _timed(process)) and (later := times > 0).any():  # Out is in, less the growth.
        growth = _curve_for(process, times).at(times[later], slope=True)[:, 0, state := timed[1]]
        result[later, state] = np.maximum(result[later, 1 - state] - growth, 0)
    return result


def corners(process: Process, end: float) -> Array:
    """Times up to `end` between which the probabilities are smooth."""
    curve = _curve_for(process, np.array([end]))
    curve.extend(end)
    return curve.edges


def never_settles(process: Process) -> ModelError:
    clock = next(clock for clock, _ in process.clocks if isinstance(clock, Ageing))
    return ModelError(
        f"There is no steady state under {clock!r}, since its hazard keeps changing. {GIVE_A_TIME}"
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
    return (_with_a_clock if _timed(process) else _curve)(process, first_scale(times, min(medians)))


def _timed(process: Process) -> tuple[Lifetime, int] | None:
    """A lifetime that does start afresh, and the state in which it runs."""
    found = [(clock, moves) for clock, moves in process.clocks if not isinstance(clock, Ageing)]
    return (found[0][0], int(found[0][1].nonzero()[0][0])) if found else None


@lru_cache(maxsize=KEPT)
def _with_a_clock(process: Process, earliest: float) -> Curve:
    timed = _timed(process)
    assert timed is not None
    (clock, state), stay = timed, Stay([(timed[0], np.ones(1))])
    ageing = next(one for one, _ in process.clocks if one is not clock)
    echoes, landmarks = Echoes([stay], True), ageing.age_at([0, 0.01, 1, 10])

    def values(start: float, end: float) -> Array:
        past = Past(np.append(curve.edges, end), stay.reach)
        node, lows, highs = past.cuts(stay.edges)
        ages, times = lows[:, None] + np.outer(highs - lows, POINTS), past.nodes[node, None]
        entering = ageing.hazard(np.maximum(times - ages, 1e-16 * times))
        weights = np.outer(highs - lows, WEIGHTS) * clock.survival(ages) * entering
        (moments,), last = past.integrals(node, ages, weights[None]), len(curve.edges) - 1
        curve.work += 3 * len(node)
        lasting = clock.survival(past.within if stay.deadline < math.inf else past.nodes)
        known = process.initial[state] * lasting + moments[:, -1, 0]
        if past.first < last:
            before = curve.coefficients[past.first : last, :, 0, 1 - state]
            known += np.einsum("npk,pk->n", moments[:, :-1], before)
        own = np.linalg.solve(np.eye(len(NODES)) + moments[:, -1] @ TO_COEFFICIENTS, known)
        return np.column_stack([1 - own, own] if state else [own, 1 - own])[:, None]

    def stop(start: float, end: float) -> float:
        return echoes.stop(curve, min([end, *landmarks[landmarks > start * (1 + 1e-11)][:1]]))

    curve = Curve(values, stop, earliest / 8)
    return curve


@lru_cache(maxsize=KEPT)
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
        curve.work += (steps * size) ** 3 // 20_000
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
