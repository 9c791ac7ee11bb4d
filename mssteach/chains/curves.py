"""A curve over time as a row of polynomials, each as long as its own error allows.

An equation gives the values at the `NODES` of one piece at a time. If the polynomial through
them is good, its last Chebyshev coefficients are tiny: they estimate the error. If they are not,
the piece is shortened. So the pieces are short where things happen, and grow severalfold where the
curve has calmed down, which makes a late time cost little more than an early one.
"""

from collections.abc import Callable
from threading import RLock

import numpy as np
from numpy.polynomial import chebyshev, legendre

from mssteach import limits
from mssteach.model.checks import Array, Indices, InexactError, check_limit
from mssteach.progress import report

DEGREE = 15
TOLERANCE = 2e-8  # Of each column's own size, down to a size of `SMALL`.
SMALL = 1e-6
PROMISED = 1e-6
SHORTER = "If you gave one, ask for a shorter time."

# From 0 to 1: the start, and Radau's points. With those, a piece may be far longer than a repair.
NODES = np.append(0, (legendre.legroots([0] * (DEGREE - 1) + [1, -1]).real + 1) / 2)
NODES[-1] = 1
WITHIN = np.clip(NODES, 1e-5, 1 - 1e-5)  # At a jump, a node takes the side of its own piece.


def basis(places: Array) -> Array:
    """Each Chebyshev polynomial, along a first axis, at places from 0 to 1."""
    values, known = np.empty((DEGREE + 1, *places.shape)), 1
    values[0], values[1] = 1, np.minimum(np.maximum(2 * places - 1, -1), 1)
    while known < DEGREE:  # T(n + k) = 2 T(n) T(k) − T(n − k)
        more = min(known, DEGREE - known)
        new = np.multiply(values[1 : more + 1], 2 * values[known], values[known + 1 :][:more])
        new -= values[known - 1 :: -1][:more]
        known += more
    return values


TO_COEFFICIENTS = np.linalg.inv(basis(NODES).T)
DERIVATIVE = np.vstack([2 * chebyshev.chebder(np.eye(DEGREE + 1)), np.zeros(DEGREE + 1)])
SLOPES = basis(NODES).T @ DERIVATIVE @ TO_COEFFICIENTS  # At the nodes, from the values there.


class Curve:
    """`coefficients[piece, degree, row, column]` holds from `edges[piece]` to the next edge.

    `values(start, end)` solves one piece. `stop(start, end)` may move its end closer, and gives
    None once nothing changes any more. Before `earliest`, errors count only by their area.
    """

    def __init__(
        self,
        values: Callable[[float, float], Array],
        stop: Callable[[float, float], float | None],
        length: float,
        earliest: float = 0.0,
    ) -> None:
        self._values, self._stop, self._length, self._earliest = values, stop, length, earliest
        self.edges, self.coefficients = np.zeros(1), np.zeros((0, 0, 0, 0))
        self._errors: list[float] = []
        self.work = 0  # In about a microsecond each. `values` adds what is more than usual.
        self._lock = RLock()  # Panels share curves between threads.

    def at(self, times: Array, slope: bool = False) -> Array:
        """The values or the slopes, a first axis for the times. Past the last edge, that edge's."""
        with self._lock:
            self.extend(times.max() * (1 + 2e-13))
            pieces = self.piece_of(times * (1 + 1e-13))
            starts, lengths = self.edges[pieces], np.diff(self.edges)[pieces]
            errors = np.take(self._errors, pieces) * (times > starts * (1 + 1e-13))
        if errors.max() > PROMISED:
            raise InexactError(
                f"Near time {times[errors.argmax()]:.10g} the probabilities change too abruptly: "
                f"their error stays at {errors.max():.1g}, above {PROMISED:g}."
            )
        places, result = (times - starts) / lengths, np.empty((len(times), *self._shape))
        for start in range(0, len(times), batch := 1 + 200_000 // result[0].size):
            some = slice(start, start + batch)
            terms = basis(places[some])
            terms = DERIVATIVE.T @ terms / lengths[some] if slope else terms
            result[some] = np.einsum("kt,tkrc->trc", terms, self.coefficients[pieces[some]])
        return result

    def piece_of(self, times: Array) -> Indices:
        return np.clip(self.edges.searchsorted(times, "right") - 1, 0, len(self.edges) - 2)

    def extend(self, horizon: float) -> None:
        """Add pieces until one ends after the horizon."""
        with self._lock:
            while (start := float(self.edges[-1])) <= horizon:
                if (end := self._stop(start, start + self._length)) is None:
                    return
                report(start / max(horizon, 1e-300))
                what = f"Following the lifetimes to time {start:.3g} has taken {{}} steps"
                check_limit(self.work, limits.CURVE_WORK, what, SHORTER)
                self.work += 650
                self._try(start, end)

    def _try(self, start: float, end: float) -> None:
        try:
            with np.errstate(all="ignore"):
                values = self._values(start, end)
        except np.linalg.LinAlgError:
            values = np.full((1, 1), np.inf)
        sizes = np.abs(rows := values.reshape(-1, values.shape[-1])).max(axis=0)
        if not sizes.max() < 1e300 or end < 1e-280:
            raise InexactError(f"Near time {end:.3g} a hazard is too extreme to work with.")
        coefficients = (TO_COEFFICIENTS @ rows.reshape(len(NODES), -1)).reshape(values.shape)
        errors = np.abs(coefficients[-2:]).max(axis=(0, 1))
        excess = float((errors / (sizes + SMALL)).max()) / TOLERANCE
        excess *= min(1, end / (self._earliest or end))
        growth = 0.95 * max(excess, 1e-9) ** (-1 / 8)
        if excess > 1 and end - start > 1e-9 * start:
            self._length = (end - start) * min(max(growth, 0.1), 0.6)
            return
        count, self._shape = len(self._errors), values.shape[1:]
        if count == len(self.coefficients):
            what = "The lifetimes' curves take {} numbers"
            check_limit(count * values.size, limits.PROBABILITIES, what, SHORTER)
            self.coefficients = np.resize(self.coefficients, (2 * count + 16, *values.shape))
        self.coefficients[count], self.edges = coefficients, np.concatenate([self.edges, [end]])
        self._errors.append(float((errors / np.maximum(sizes, 1)).max()))
        was_cut = end - start < 0.99 * self._length
        self._length = max((end - start) * min(max(growth, 1), 7), self._length * was_cut)
        self._length = min(self._length, 6 * end)


class Past:
    """The pieces that lie within `reach` behind the nodes of the last, for integrals over them."""

    def __init__(self, edges: Array, reach: float) -> None:
        start, length = edges[-2], edges[-1] - edges[-2]
        self.first, self._reach = max(int(edges.searchsorted(start - reach)) - 1, 0), reach
        # Times count from the start of the last piece, or a short repair would drown in rounding.
        self._starts, self._lengths = edges[self.first : -1] - start, np.diff(edges[self.first :])
        self._offsets, self._sides = length * NODES, length * WITHIN
        self.nodes, self.within = start + self._offsets, start + self._sides
        self.shape = len(NODES), len(self._starts), DEGREE + 1

    def cuts(self, panels: Array) -> tuple[Indices, Array, Array]:
        """Each node's ages, cut wherever a panel or a piece ends: the node, and from and to."""
        panels, offsets = panels[: panels.searchsorted(self.nodes[-1]) + 1], self._offsets[:, None]
        cuts = np.concatenate([panels + 0 * offsets, offsets - self._starts], axis=1)
        cuts = np.sort(np.minimum(cuts, np.minimum(self.nodes, self._reach)[:, None]))
        node, column = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
        return node, cuts[node, column], cuts[node, column + 1]

    def integrals(
        self, node: Indices, ages: Array, weights: Array, is_exact: bool = False
    ) -> Array:
        """For each set of weights, node, piece and polynomial T: Σ weight · T(node − age).

        `ages` has a row for each cut. One that `is_exact` may fall on an edge of two pieces.
        """
        looking = (self._sides if is_exact else self._offsets)[node] - ages[:, ages.shape[1] // 2]
        piece = np.maximum(self._starts.searchsorted(looking, "right") - 1, 0)
        since = (self._offsets[node] - self._starts[piece])[:, None] - ages
        sums = np.einsum("wcp,kcp->wck", weights, basis(since / self._lengths[piece, None]))
        rows, result = node * len(self._starts) + piece, np.zeros((len(weights), *self.shape))
        firsts = np.flatnonzero(np.concatenate([[True], rows[1:] != rows[:-1]]))
        result[:, node[firsts], piece[firsts]] = np.add.reduceat(sums, firsts, axis=1)
        return result


def first_scale(times: Array, shortest: float) -> float:
    """A round time no later than any that is asked for, so that like questions share a curve."""
    soonest = max(min(times[times > 0].min(initial=shortest), shortest), 1e-250)
    return float(8.0 ** np.floor(np.log2(soonest) / 3))
