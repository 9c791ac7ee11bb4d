"""The purchases for one stage that can be part of a best design.

Versions are taken in one at a time. A part-built stage matters only through its chance of falling
short of what the later versions may leave to it: the demands, less any sum of their levels. One
that another beats on all of those needs, and costs no less, is dropped at once.
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from mssteach.analysis.design.pareto import Effort, Options, together, unbeaten
from mssteach.model.checks import Array, Indices
from mssteach.model.levels import tidy
from mssteach.structures.compose import total
from mssteach.structures.ugf import UGF, collect


class Stage:
    """`versions` has each version's UGF and price. A need is met by a level that is no lower."""

    def __init__(
        self, versions: Sequence[tuple[UGF, float]], needs: Array, most: int, effort: Effort
    ) -> None:
        self.prices, self.effort = [price for _, price in versions], effort
        self.steps: list[list[sparse.csr_array]] = []  # For each version and count.
        for ugf, _ in reversed(versions):
            groups = [UGF(np.zeros(1), np.ones(1))]
            while len(groups) <= most:  # Any level past the peak is as good as the peak.
                effort.spend(300_000 + 100 * len(groups[-1].levels) * len(ugf.levels))
                more = total([groups[-1], ugf])
                groups.append(
                    collect(np.minimum(more.levels, 2 * needs.max() + 1), more.probabilities)
                )
                if more.probabilities[more.levels < needs.max()].sum() < 1e-30:
                    break
            size = len(needs) * sum(len(group.levels) for group in groups)
            effort.spend(100 * size, 3 * size)
            lefts = [np.subtract.outer(needs, group.levels) for group in groups]
            earlier = np.unique(np.concatenate([left[left > 0] for left in lefts]))
            pairs = zip(lefts, groups, strict=True)
            self.steps.insert(0, [_step(left, one.probabilities, earlier) for left, one in pairs])
            needs = earlier
        self.width = len(needs)

    def options(self, cap: float) -> tuple[Options, float]:
        """The unbeaten purchases that cost up to `cap`, and the least that any other can cost."""
        beyond, count = math.inf, len(self.prices)
        found = Options(np.zeros(1), np.ones((1, self.width)), np.zeros((1, count), np.int32))
        for version, (price, steps) in enumerate(zip(self.prices, self.steps, strict=True)):
            grown, size = [], 0
            for n, step in enumerate(steps):
                costs = tidy(found.costs + n * price)
                beyond = min(beyond, costs[costs > cap].min(initial=math.inf))
                some = found.only(costs <= cap)
                size += len(some.costs) * (step.shape[0] + count)
                self.effort.spend(3 * len(some.costs) * (step.nnz + step.shape[1]), 2 * size)
                choices: Indices = some.choices + n * (np.arange(count) == version)
                grown.append(Options(costs[costs <= cap], (step @ some.shorts.T).T, choices))
            found = together(grown)  # Buying nothing comes first, and is no rival to the others.
            found = together(
                [found.only(slice(1)), unbeaten(found.only(slice(1, None)), self.effort)]
            )
        return found.only(slice(1, None)), beyond

    def utmost(self) -> Array:
        """The chances of falling short with as many of everything as allowed."""
        shorts = np.ones(self.width)
        for steps in self.steps:
            shorts = steps[-1] @ shorts
        return shorts


def _step(left: Array, chances: Array, earlier: Array) -> sparse.csr_array:
    """Short of a need (row) is short of what these units leave of it (column)."""
    need, term = np.nonzero(left > 0)
    entries = chances[term], (need, earlier.searchsorted(left[need, term]))
    return sparse.csr_array(entries, shape=(len(left), len(earlier)))
