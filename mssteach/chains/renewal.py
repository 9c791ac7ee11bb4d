"""The state probabilities under lifetimes: the renewal equations of a semi-Markov process.

Entering a state starts all its clocks afresh. So let Pᵢ(t) be the probabilities a time t after
entering state i. Either the first stay still lasts, or it ended at some age u in a state k:

    Pᵢ(t) = Sᵢ(t) eᵢ + Σₖ ∫ qᵢₖ(u) Pₖ(t − u) du,          from u = 0 to t.

The integral looks only backwards. So P is found piece by piece (`curves.py`): on each piece it
is the polynomial that satisfies the equation at the nodes, given the pieces before.

The expected number of each move obeys the same equation, with the chance of that move in the
place of Sᵢ eᵢ. Its slope is the move's frequency.
"""

import heapq
import math
from functools import lru_cache

import numpy as np

from mssteach import limits
from mssteach.chains.curves import NODES, TO_COEFFICIENTS, Curve, basis, first_scale
from mssteach.chains.process import Process, proper
from mssteach.chains.stays import POINTS, Stay
from mssteach.chains.steady import steady_state
from mssteach.model.checks import Array, Indices, check_limit
from mssteach.model.lifetimes import Weibull

ECHOES = 5  # A corner comes back after each fixed delay, and is smooth enough after so many.
WITHIN = np.clip(NODES, 1e-5, 1 - 1e-5)  # At a jump, a node takes the side of its own piece.


def probabilities(process: Process, times: Array) -> Array:
    """The probability of each state (column) at each time (row)."""
    result = np.where(times[:, None] > 0, long_run(process)[0], process.initial)
    if (some := (times > 0) & (times < math.inf)).any():
        curve = _curve(process, times, False)
        values = proper(process.initial @ curve.at(times[some]))
        result[some] = np.where(times[some, None] < curve.edges[-1], values, result[some])
    return result


def flows(process: Process, times: Array) -> Array:
    """How often each move of `process.rough_rates` is made, per unit of time."""
    origins, targets = process.rough_rates.nonzero()
    limit, rates = long_run(process)
    with np.errstate(invalid="ignore"):
        opening = process.rates.toarray()
        for clock, moves in process.clocks:
            opening[moves.nonzero()] += clock.hazard(0) * moves.data
        first = np.where(process.initial[:, None] > 0, process.initial[:, None] * opening, 0)
    steady = (limit[:, None] * rates)[origins, targets]
    result = np.where(times[:, None] > 0, steady, first[origins, targets])
    if (some := (times > 0) & (times < math.inf)).any():
        curve = _curve(process, times, True)
        slopes = np.maximum(process.initial @ curve.at(times[some], slope=True), 0)[:, len(limit) :]
        result[some] = np.where(times[some, None] < curve.edges[-1], slopes, steady)
    return result


def corners(process: Process, end: float) -> Array:
    """Times up to `end` between which the probabilities are smooth."""
    curve = _curve(process, np.array([end]), False)
    curve.extend(end)
    return curve.edges


@lru_cache(maxsize=64)
def long_run(process: Process) -> tuple[Array, Array]:
    """The steady state, and constant rates that lead to it. It depends only on the means."""
    rates = np.zeros((len(process.initial),) * 2)
    for state, stay in _stays(process).items():
        rates[state] = stay.rates()
    return proper(steady_state(rates, process.initial)[None])[0], rates


@lru_cache(maxsize=64)
def _stays(process: Process) -> dict[int, Stay]:
    what = "The lifetimes act in a chain of {} states"
    check_limit(len(process.initial), limits.LIFETIME_STATES, what)
    clocks = [(clock, moves.toarray()) for clock, moves in process.clocks]
    stays = {}
    for state, rates in enumerate(process.rates.toarray()):
        ways = [(clock, moves[state]) for clock, moves in clocks if moves[state].any()]
        if total := rates.sum():
            ways.append((Weibull(1 / total, 1), rates / total))
        if ways:
            stays[state] = Stay(ways)
    return stays


def _curve(process: Process, times: Array, counting: bool) -> Curve:
    shortest = min(stay.marks[:, 2].min() for stay in _stays(process).values())
    return _equations(process, first_scale(times, shortest), counting).curve


class _Equations:
    """The curve has a row for each first state, and columns for the states and then the moves."""

    def __init__(self, process: Process, earliest: float, counting: bool) -> None:
        self.process, self.stays, self.size = process, _stays(process), len(process.initial)
        self.moves = np.array(process.rough_rates.nonzero())[:, : None if counting else 0]
        self.curve = Curve(self.values, self.stop, earliest / 8, earliest)
        marks = np.concatenate([stay.marks for stay in self.stays.values()])
        ends = [
            clock.age_at([0, math.inf]) for stay in self.stays.values() for clock, _ in stay.ways
        ]
        self.delays = sorted({end for end in np.ravel(ends).tolist() if 0 < end < math.inf})
        self.corners = [(delay, 1) for delay in self.delays]  # A heap of times, with their echoes.
        self.passed: tuple[int, float, int] | None = None
        # A clock that always rings at nearly the same age repeats whatever came before.
        sharp = marks[marks[:, 3] - marks[:, 1] < 0.7 * marks[:, 2]]
        self.lags, self.landmarks = np.unique(sharp[:, 2]), np.unique(sharp[:, 1:-1])
        self.memory = max(stay.marks[:, 3].min() for stay in self.stays.values())

    def values(self, start: float, end: float) -> Array:
        """Solve (I − K) P = known, where K is the part of the integral within this piece."""
        nodes, size, curve = len(NODES), self.size, self.curve
        known = np.zeros((nodes, size, size + self.moves.shape[1]))
        known[:, range(size), range(size)] = 1
        within = np.zeros((nodes, size, nodes, size))
        for state, stay in self.stays.items():
            node, piece, moments, lasting = self._moments(stay, start, end)
            known[:, state, state] = lasting
            is_past = piece < len(curve.edges) - 1
            gather = node == np.arange(nodes)[:, None]
            for targets, own in zip(stay.targets, moments, strict=True):
                now = gather[:, ~is_past] @ own[~is_past] @ TO_COEFFICIENTS
                within[:, state] += now[..., None] * targets
                if is_past.any():
                    first = piece.min()
                    ahead = targets @ curve.coefficients[first : len(curve.edges) - 1]
                    past = own[is_past, None] @ ahead[piece[is_past] - first]
                    known[:, state] += gather[:, is_past] @ past[:, 0]
                counted = targets[self.moves[1]] * (self.moves[0] == state)
                known[:, state, size:] += np.outer(gather @ own[:, 0], counted)
        matrix = np.eye(nodes * size) - within.reshape(nodes * size, -1)
        return np.linalg.solve(matrix, known.reshape(nodes * size, -1)).reshape(known.shape)

    def _moments(
        self, stay: Stay, start: float, end: float
    ) -> tuple[Indices, Indices, Array, Array]:
        """Cut each node's integral wherever a panel of the stay or a piece of the curve ends.

        For each cut: its node, its piece, and each way's integral of each Chebyshev polynomial.
        Last, the chance that the first stay lasts until each node.
        """
        edges, offsets = np.append(self.curve.edges, end), (end - start) * NODES
        recent = edges[max(edges.searchsorted(start - stay.reach) - 1, 0) : -1]
        panels = np.tile(stay.edges[: stay.edges.searchsorted(end) + 1], (len(NODES), 1))
        cuts = np.hstack([panels, offsets[:, None] + (start - recent)])
        cuts = np.sort(np.minimum(cuts, np.minimum(start + offsets, stay.reach)[:, None]))
        node, column = (
            np.nonzero(cuts[:, 1:] > cuts[:, :-1]) if stay.clocks else [np.zeros(0, int)] * 2
        )
        lows, highs = cuts[node, column], cuts[node, column + 1]
        ages, weights = stay.weights(lows, highs)
        back = offsets[node] - (lows + highs) / 2  # From the start of this piece.
        cumulative = stay.cumulative(np.minimum(start + offsets, stay.deadline))
        lasting, ended = np.exp(-cumulative), -np.expm1(-cumulative)
        found = np.bincount(node, weights.sum(axis=(0, 2)), len(NODES))
        weights *= (ended / np.maximum(found, 1e-300))[node, None]  # So that no probability leaks.
        if stay.deadline < math.inf:
            due = np.flatnonzero(start + (end - start) * WITHIN > stay.deadline)
            weights = np.pad(weights, ((0, 1), (0, len(due)), (0, 0)))
            weights[-1, len(node) :, 0], lasting[due] = lasting[due], 0
            ages = np.vstack([ages, np.full((len(due), len(POINTS)), stay.deadline)])
            back = np.append(back, (end - start) * WITHIN[due] - stay.deadline)
            node = np.append(node, due)
        piece = np.clip((edges - start).searchsorted(back, "right") - 1, 0, len(edges) - 2)
        since = (start - edges[piece] + offsets[node])[:, None] - ages
        terms = basis(since / (edges[piece + 1] - edges[piece])[:, None])
        return node, piece, np.einsum("wcp,kcp->wck", weights, terms), lasting

    def stop(self, start: float, end: float) -> float | None:
        """No piece crosses a corner, or is so long that its nodes could miss a narrow peak."""
        if self._has_settled(start):
            return None
        edges, after = self.curve.edges, start * (1 + 1e-11)
        if self.passed and self.passed[0] < len(edges) - 1:  # A jump never gets smoother.
            (piece, time, echoes), self.passed = self.passed, None
            left, right = self.curve.coefficients[piece - 1 : piece + 1]
            if np.abs(left.sum(axis=0) - (right[::2] - right[1::2]).sum(axis=0)).max() > 1e-7:
                self._echo(time, 0)
        while self.corners and self.corners[0][0] <= after:
            _, echoes = heapq.heappop(self.corners)
            self.passed = len(edges) - 1, start, echoes
            self._echo(start, echoes)
        stops = [*self.landmarks[self.landmarks > after][:1], *(t for t, _ in self.corners[:1])]
        for lag in self.lags:
            stops += list(edges[edges.searchsorted(after - lag, "right") + 2 :][:1] + lag)
        stop = min(stops, default=math.inf)
        is_corner = bool(self.corners) and self.corners[0][0] <= min(stop, end) * (1 + 1e-9)
        return self.corners[0][0] if is_corner else min(stop, end)

    def _echo(self, time: float, echoes: int) -> None:
        for delay in self.delays if echoes < ECHOES else ():
            if (time + delay, echoes + 1) not in self.corners:
                heapq.heappush(self.corners, (time + delay, echoes + 1))

    def _has_settled(self, time: float) -> bool:
        """Whether the last piece, longer than nearly any stay, lies at the steady state."""
        if time <= self.memory or time - self.curve.edges[-2] < self.memory:
            return False
        last = self.process.initial @ self.curve.coefficients[len(self.curve.edges) - 2]
        limit = long_run(self.process)[0]
        gaps = np.abs(last[0, : self.size] - limit) + np.abs(last[1:, : self.size]).sum(axis=0)
        return bool((gaps <= 3e-8 * limit + 1e-15).all())


_equations = lru_cache(maxsize=32)(_Equations)
