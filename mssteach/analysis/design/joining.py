"""From each stage's options to the best designs, one stage at a time.

Stages in series meet a need if all do, so their chances multiply, need by need. A part-built design
is dropped if another beats it, or if it must end too dear or too unavailable even with the best
that the money left could buy for each need.
"""

from collections.abc import Sequence

import numpy as np

from mssteach.analysis.design.pareto import Effort, Options, rising, together, unbeaten
from mssteach.model.checks import Array
from mssteach.model.levels import tidy

STEPS = 200  # In the bound on what money can buy.

Hope = tuple[Array, Array]  # Rising costs, and shortfalls that no purchase below the next beats.


def hopes_for(stages: Sequence[Options], effort: Effort) -> list[Hope]:
    """For each stage, the most that money can buy in those after it."""
    hopes: list[Hope] = [(np.zeros(1), np.zeros((1, stages[0].shorts.shape[1])))]
    for stage in stages[:0:-1]:
        hopes.insert(0, _hope(*_pairs(hopes[0], _hope(stage.costs, stage.shorts), effort)))
    return hopes


def joined(
    stages: Sequence[Options],
    hopes: Sequence[Hope],
    shares: Array,
    effort: Effort,
    dearest: float,
    worst: float,
    is_exact: bool = True,
) -> Options:
    """The front of the designs within both bounds. `choices` has a row number for each stage.

    If not `is_exact`, part-built designs are judged by their availability alone: a quick guess.
    """
    dearest *= 1 + 1e-12
    found = Options(np.zeros(1), np.zeros((1, len(shares))), np.zeros((1, 0), dtype=np.intp))
    for stage, (costs, shorts) in zip(stages, hopes, strict=True):
        grown, batch, held = [], 1 + 500_000 // stage.shorts.size, 0
        is_rough = not is_exact or found.choices.shape[1] == len(stages) - 1
        for start in range(0, len(found.costs), batch):
            some = found.only(slice(start, start + batch))
            spent, short = _pairs((some.costs, some.shorts), (stage.costs, stage.shorts), effort)
            step = costs.searchsorted(dearest - spent, "right") - 1
            kept = np.flatnonzero((step >= 0) & (_either(short, shorts[step]) @ shares <= worst))
            old, new = np.divmod(kept, len(stage.costs))
            more = Options(
                tidy(spent[kept]), short[kept], np.column_stack([some.choices[old], new])
            )
            grown.append(rising(more, shares) if is_rough else more)
            effort.spend(
                100 * len(kept), held := held + 2 * (grown[-1].shorts.size + grown[-1].choices.size)
            )
        found = rising(together(grown), shares) if is_rough else unbeaten(together(grown), effort)
        if not len(found.costs):
            return found._replace(choices=np.zeros((0, len(stages)), dtype=np.intp))
    return found


def _either(first: Array, second: Array) -> Array:
    return first + (1 - first) * second


def _pairs(first: Hope, second: Hope, effort: Effort) -> tuple[Array, Array]:
    size = len(first[0]) * second[1].size
    effort.spend(20 * size + 40 * len(first[0]) * len(second[0]), size)
    shorts = _either(first[1][:, None], second[1]).reshape(-1, second[1].shape[1])
    return np.add.outer(first[0], second[0]).ravel(), shorts


def _hope(costs: Array, shorts: Array) -> Hope:
    order = np.argsort(costs, kind="stable")
    costs, shorts = costs[order], np.minimum.accumulate(shorts[order])
    changes = np.flatnonzero(np.append(True, (shorts[1:] < shorts[:-1]).any(axis=1)))
    most = max(20, min(STEPS, int((2e6 / shorts.shape[1]) ** 0.5)))
    firsts = changes[:: -(-len(changes) // most)]  # A longer step takes its best value early.
    return costs[firsts], shorts[np.append(firsts[1:], len(costs)) - 1]
