"""Where the pieces of a renewal curve must end.

A clock that rings at one fixed age repeats whatever came before, that much later. So a corner of
the curve has echoes, each smoother than the last, and a piece should end at each. A clock that
rings at nearly one age repeats narrow peaks, which the nodes of a long piece could miss.
"""

import heapq
import math
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from mssteach.chains.curves import Curve
from mssteach.chains.stays import Stay

ECHOES = 5  # After so many, a corner is smooth enough to be left to the error estimate.


class Echoes:
    def __init__(self, stays: Sequence[Stay], has_rates: bool) -> None:
        # Among fixed times alone there is nothing but jumps, and so no fading echo.
        self.most = ECHOES if has_rates or any(stay.clocks for stay in stays) else 1
        self.delays = sorted({delay for stay in stays for delay in stay.delays})
        self.corners = [(delay, 1) for delay in self.delays]  # A heap of times, with their echoes.
        self.passed: tuple[int, float] | None = None  # A corner's piece, and its time.
        marks = np.concatenate([stay.marks for stay in stays])
        sharp = marks[marks[:, 3] - marks[:, 1] < 0.7 * marks[:, 2]]
        self.lags, self.landmarks = set(sharp[:, 2].tolist()), sorted(sharp[:, 1:-1].flat)

    def stop(self, curve: Curve, end: float) -> float:
        """The end of the curve's next piece: `end`, or sooner."""
        edges, start = curve.edges, float(curve.edges[-1])
        after = start * (1 + 1e-11)
        if self.passed and self.passed[0] < len(edges) - 1:  # A jump is as sharp as the first.
            (piece, time), self.passed = self.passed, None
            left, right = curve.coefficients[piece - 1 : piece + 1]
            if np.abs(left.sum(axis=0) - (right[::2] - right[1::2]).sum(axis=0)).max() > 1e-7:
                self._echo(time, 0)
        while self.corners and self.corners[0][0] <= after:
            self.passed = len(edges) - 1, start
            self._echo(start, heapq.heappop(self.corners)[1])
        stops = [end, *self.landmarks[bisect_right(self.landmarks, after) :][:1]]
        for lag in self.lags:  # Look back over no more than three pieces.
            stops += (edges[edges.searchsorted(after - lag, "right") + 2 :][:1] + lag).tolist()
        corner = self.corners[0][0] if self.corners else math.inf
        return corner if corner <= min(stops) * (1 + 1e-9) else min(stops)

    def _echo(self, time: float, echoes: int) -> None:
        for delay in self.delays if echoes < self.most else ():
            if (time + delay, echoes + 1) not in self.corners:
                heapq.heappush(self.corners, (time + delay, echoes + 1))
