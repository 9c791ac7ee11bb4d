"""One stay in a state: several clocks start together, and the first to ring ends it.

Clock k wins at age u with the density fₖ(u) · Π Sⱼ(u), over the other clocks j. Integrals of that
are taken by Gauss's rule on panels that suit the clocks. A fixed time has no density: it ends
all the stays that have lasted so long.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.polynomial.legendre import leggauss

from mssteach.chains.curves import NODES, Past
from mssteach.model.checks import Array
from mssteach.model.lifetimes import Fixed, FromSciPy, Lifetime

POINTS, WEIGHTS = (leggauss(10)[0] + 1) / 2, leggauss(10)[1] / 2
HAZARDS = np.array([0, 0.01, math.log(2), 4, 14, 40])  # Past the last, 4e-18 is left.


class Stay:
    """`ways` has each clock, with the probability of each state that it leads to."""

    def __init__(self, ways: Sequence[tuple[Lifetime, Array]]) -> None:
        smooth = [way for way in ways if not isinstance(way[0], Fixed)]
        fixed = sorted((way for way in ways if isinstance(way[0], Fixed)), key=lambda w: w[0].mean)
        self.ways, self.clocks = [*smooth, *fixed[:1]], [clock for clock, _ in smooth]
        self.targets = np.array([targets for _, targets in self.ways])
        self.deadline = fixed[0][0].mean if fixed else math.inf
        ages = np.array([clock.age_at([*HAZARDS, math.inf]) for clock, _ in self.ways])
        self.marks, self.median, self.reach = ages[:, :-1], ages[:, 2].min(), ages[:, -2].min()
        self.delays = [age for age in ages[:, [0, -1]].flat if 0 < age < math.inf]  # Hard ends.
        self.effort = sum(4 if isinstance(clock, FromSciPy) else 1 for clock in self.clocks)
        with np.errstate(all="ignore"):
            self.edges = self._panels()

    def cumulative(self, ages: Array) -> Array:
        """The cumulative hazard of all the clocks but a fixed one."""
        return sum((clock._cumulative(ages) for clock in self.clocks), np.zeros(ages.shape))

    def weights(self, lows: Array, highs: Array) -> tuple[Array, Array]:
        """Gauss's points in each panel, and for each smooth clock the chance that it wins there.

        A clock's weights in a panel are scaled to its exact chance of ringing in that panel,
        which mends what Gauss's rule misses of a density that is infinite at an end.
        """
        ages = lows[:, None] + (highs - lows)[:, None] * POINTS
        weights = np.empty((len(self.clocks), *ages.shape))
        for own, clock in zip(weights, self.clocks, strict=True):
            rough = np.exp(np.minimum(clock._log_density(ages), 700)) * WEIGHTS + 1e-300
            own[:] = rough * (_chance(clock, lows, highs) / rough.sum(axis=1))[:, None]
        if len(self.clocks) > 1:
            silent = np.exp([-clock._cumulative(ages) for clock in self.clocks])
            for k, own in enumerate(weights):
                own *= np.delete(silent, k, axis=0).prod(axis=0)
        return ages, weights

    def moments(self, edges: Array) -> tuple[int, Array, Array]:
        """What the stay makes of a curve with these edges, seen from the nodes of its last piece.

        For each way, node, piece and Chebyshev polynomial T, that is ∫ q(u) T(node − u) du. Before
        it comes the first piece that counts, and after it the chance of lasting until each node.
        """
        past = Past(edges, self.reach)
        moments = np.zeros((len(self.ways), *past.shape))
        cumulative = self.cumulative(np.minimum(past.nodes, self.deadline))
        lasting = np.exp(-cumulative)
        if self.clocks:
            node, lows, highs = past.cuts(self.edges)
            ages, weights = self.weights(lows, highs)
            found = np.bincount(node, weights.sum(axis=(0, 2)), len(NODES))
            weights *= (-np.expm1(-cumulative) / np.maximum(found, 1e-300))[node, None]  # No leak.
            moments[: len(self.clocks)] = past.integrals(node, ages, weights)
        if len(due := np.flatnonzero(past.within > self.deadline)):
            ages = np.full((len(due), 1), self.deadline)
            moments[-1] = past.integrals(due, ages, lasting[None, due, None], is_exact=True)[0]
            lasting[due] = 0
        return past.first, moments, lasting

    def rates(self) -> Array:
        """The constant rates with the same long run: each way's chance, over the mean stay."""
        if len(self.ways) == 1:
            return self.targets[0] / self.ways[0][0].mean
        with np.errstate(all="ignore"):
            end = min(clock.age_at(700) for clock, _ in self.ways)  # A long tail holds much time.
            edges = np.union1d(self.edges, np.geomspace(self.reach, max(end, self.reach), 60))
            ages, weights = self.weights(edges[:-1], edges[1:])
            lasting = np.exp(-self.cumulative(ages)) @ WEIGHTS
            late = np.exp(-self.cumulative(np.array([self.deadline])))
        chances = np.append(weights.sum(axis=(1, 2)), late)[: len(self.ways)]
        return chances @ self.targets / (chances.sum() * (lasting @ np.diff(edges)))

    def _panels(self) -> Array:
        """Split each panel until Gauss's rule gives every clock's chance in it."""
        edges = np.array(sorted({0, self.reach, *self.marks[self.marks < self.reach].tolist()}))
        tolerance = 1e-8 if len(self.clocks) == 1 else 1e-10
        for _ in range(200 if self.clocks else 0):
            lows, highs = edges[:-1], edges[1:]
            ages, is_rough = lows[:, None] + (highs - lows)[:, None] * POINTS, highs < 0
            for clock in self.clocks:
                rough = np.exp(clock._log_density(ages)) @ WEIGHTS * (highs - lows)
                is_rough |= ~(np.abs(rough - _chance(clock, lows, highs)) <= tolerance)
            is_rough &= highs - lows > 1e-12 * highs + 1e-280
            if not is_rough.any() or len(edges) > 400:
                break
            lows, highs = lows[is_rough], highs[is_rough]
            middles = np.where(lows > 0, np.sqrt(lows) * np.sqrt(highs), highs / 6)
            edges = np.sort(np.concatenate([edges, middles]))
        return edges


def _chance(clock: Lifetime, lows: Array, highs: Array) -> Array:
    """Of ringing in each panel, without a subtraction of probabilities."""
    before, after = clock._cumulative(np.array([lows, highs]))
    return np.where(after > before, np.exp(-before) * -np.expm1(before - after), 0)
