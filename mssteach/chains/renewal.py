"""The state probabilities under lifetimes: the renewal equations of a semi-Markov process.

Entering a state starts all its clocks afresh. So let Pᵢ(t) be the probabilities a time t after
entering state i. Either the first stay still lasts, or it ended at some age u in a state k:

    Pᵢ(t) = Sᵢ(t) eᵢ + Σₖ ∫ qᵢₖ(u) Pₖ(t − u) du,          from u = 0 to t.

The integral looks only backwards. So P is found piece by piece (`curves.py`): on each piece it
is the polynomial that satisfies the equation at the nodes, given the pieces before. For a state
with constant rates, the equation is the same as dPᵢ/dt = Σₖ rateᵢₖ (Pₖ − Pᵢ), which needs no past.

The expected number of each move obeys the same equation, with the chance of that move in the
place of Sᵢ eᵢ. Its slope is the move's frequency.
"""

import math
from functools import lru_cache

import numpy as np

from mssteach import limits
from mssteach.chains.curves import NODES, SLOPES, TO_COEFFICIENTS, Curve, first_scale
from mssteach.chains.echoes import Echoes
from mssteach.chains.process import KEPT, Process, proper
from mssteach.chains.stays import Stay
from mssteach.chains.steady import steady_state
from mssteach.model.checks import Array, check_limit
from mssteach.model.flow import reachable
from mssteach.model.lifetimes import Ageing, Fixed, Weibull

EACH = np.arange(len(NODES))


def probabilities(process: Process, times: Array) -> Array:
    """The probability of each state (column) at each time (row)."""
    result, late = np.tile(process.initial, (len(times), 1)), times == math.inf
    if (some := (times > 0) & ~late).any():
        curve = _curve(process, times, False)
        result[some] = proper(process.initial @ curve.at(times[some]))
        late = times >= curve.edges[-1]
    if late.any():
        result[late] = long_run(process)[0]
    return result


def flows(process: Process, times: Array) -> Array:
    """How often each move of `process.rough_rates` is made, per unit of time."""
    origins, targets = process.rough_rates.nonzero()
    (limit, rates), opening = long_run(process), process.rates.toarray()
    for clock, moves in process.clocks:
        opening[moves.nonzero()] += clock.hazard(0) * moves.data
    first = process.initial[origins] * np.where(
        process.initial[origins], opening[origins, targets], 0
    )
    steady = limit[origins] * rates[origins, targets]
    result = np.where(times[:, None] > 0, steady, first)
    if (some := (times > 0) & (times < math.inf)).any():
        curve = _curve(process, times, True)
        slopes = np.maximum(process.initial @ curve.at(times[some], slope=True), 0)[:, len(limit) :]
        result[some] = np.where(times[some, None] < curve.edges[-1], slopes, steady)
    return result


def counts(process: Process, times: Array) -> Array:
    """How many times each of those moves is expected to have been made, by each finite time."""
    curve = _curve(process, times, True)
    found = (process.initial @ curve.at(times))[:, len(process.initial) :]
    return found + np.outer(
        np.maximum(times - curve.edges[-1], 0), flows(process, np.array([math.inf]))
    )


def corners(process: Process, end: float) -> Array:
    """Times up to `end` between which the probabilities are smooth."""
    curve = _curve(process, np.array([end]), False)
    curve.extend(end)
    return curve.edges


@lru_cache(maxsize=KEPT)
def long_run(process: Process) -> tuple[Array, Array]:
    """The steady state, and constant rates that lead to it.

    It depends only on how long each stay lasts on average, and where it leads.
    """
    rates = process.rates.toarray()
    for state, stay in _stays(process).items():
        rates[state] = stay.rates()
    return proper(steady_state(rates, process.initial)[None])[0], rates


def is_clockwork(process: Process) -> bool:
    """Whether it ends up going round by fixed times alone, so that it never forgets its start."""
    if not any(isinstance(clock, Fixed) for clock, _ in process.clocks):
        return False
    if any(isinstance(clock, Ageing) for clock, _ in process.clocks):
        return False
    fixed = [state for state, stay in _stays(process).items() if not stay.clocks]
    rates = long_run(process)[1] * (long_run(process)[0] > 0)[:, None]
    chance = set(range(len(rates))) - set(fixed)
    return any(
        not chance & reachable(s, np.argwhere(rates).tolist()) for s in fixed if rates[s].any()
    )


@lru_cache(maxsize=KEPT)
def _stays(process: Process) -> dict[int, Stay]:
    """Those of the states in which a lifetime runs."""
    what = "The lifetimes act in a chain of {} states"
    check_limit(len(process.initial), limits.LIFETIME_STATES, what)
    clocks, stays = [(clock, moves.toarray()) for clock, moves in process.clocks], {}
    for state, rates in enumerate(process.rates.toarray()):
        if ways := [(clock, moves[state]) for clock, moves in clocks if moves[state].any()]:
            total = rates.sum()
            stays[state] = Stay(ways + ([(Weibull(1 / total, 1), rates / total)] if total else []))
    return stays


def _curve(process: Process, times: Array, counting: bool) -> Curve:
    shortest = min(stay.median for stay in _stays(process).values())
    return _equations(process, first_scale(times, shortest), counting).curve


class _Equations:
    """The curve has a row for each first state, and columns for the states and then the moves."""

    def __init__(self, process: Process, earliest: float, counting: bool) -> None:
        self.process, self.stays, size = process, _stays(process), len(process.initial)
        origins, targets = process.rough_rates.nonzero() if counting else np.zeros((2, 0), int)
        self.counted = np.zeros((size, size, size + len(origins)))  # The column of each move.
        self.counted[origins, targets, size + np.arange(len(origins))] = 1
        rates = process.rates.toarray()
        self.plain = np.array([state for state in range(size) if state not in self.stays], int)
        self.generator = (rates - np.diag(rates.sum(axis=1)))[self.plain]
        self.steady_counts = np.einsum("ik,ikc->ic", rates, self.counted)[self.plain]
        self.echoes = Echoes(list(self.stays.values()), process.rates.nnz > 0)
        self.memory = max(stay.marks[:, 3].min() for stay in self.stays.values())
        self.curve = Curve(self.values, self.stop, earliest / 2, earliest)

    def values(self, start: float, end: float) -> Array:
        """Solve (I − K) P = known, where K is the part of the integral within this piece."""
        nodes, (size, _, columns), curve = len(NODES), self.counted.shape, self.curve
        edges, plain = np.concatenate([curve.edges, [end]]), self.plain
        known, matrix = np.zeros((nodes, size, columns)), np.eye(nodes * size)
        system, last = matrix.reshape(nodes, size, nodes, size), len(edges) - 2
        for state, stay in self.stays.items():
            first, moments, known[:, state, state] = stay.moments(edges)
            cuts = np.count_nonzero(moments[0, ..., 0]) + nodes * stay.edges.searchsorted(end)
            curve.work += stay.effort * int(cuts)
            for targets, own in zip(stay.targets, moments, strict=True):
                system[:, state] -= (own[:, -1] @ TO_COEFFICIENTS)[..., None] * targets
                if first < last:
                    past = (targets @ curve.coefficients[first:last]).reshape(-1, columns)
                    known[:, state] += own[:, :-1].reshape(nodes, -1) @ past
                if columns > size:
                    known[:, state] += np.outer(
                        own[..., 0].sum(axis=1), targets @ self.counted[state]
                    )
        if len(plain):  # Each row is scaled down by its rates, which may be vast beside the piece.
            pace = 1 / (1 / (end - start) - self.generator.min(axis=1))[:, None]
            system[1:, plain, :, plain] = SLOPES[1:] * (pace / (end - start))[..., None]
            system[EACH[1:, None], plain, EACH[1:, None]] -= self.generator * pace
            known[1:, plain] = self.steady_counts * pace
            opening = curve.coefficients[last - 1].sum(axis=0) if last else np.eye(size, columns)
            known[0, plain] = opening[plain]
        curve.work += len(matrix) ** 3 // 20_000
        return np.linalg.solve(matrix, known.reshape(nodes * size, -1)).reshape(known.shape)

    def stop(self, start: float, end: float) -> float | None:
        return None if self._has_settled(start) else self.echoes.stop(self.curve, end)

    def _has_settled(self, time: float) -> bool:
        """Whether the last piece, far longer than nearly any stay, lies at the steady state."""
        if time <= 0 or time - self.curve.edges[-2] < 50 * self.memory:
            return False
        limit = long_run(self.process)[0]
        last = self.process.initial @ self.curve.coefficients[len(self.curve.edges) - 2]
        gaps = np.abs(last[0, : len(limit)] - limit) + np.abs(last[1:, : len(limit)]).sum(axis=0)
        return bool((gaps <= 3e-8 * limit + 1e-15).all())


_equations = lru_cache(maxsize=KEPT)(_Equations)
