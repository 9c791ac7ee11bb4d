"""Purchases with their chances of falling short, and dropping those that others beat."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mssteach import limits
from mssteach.model.checks import Array, Indices, Mask, check_limit
from mssteach.progress import report


class Options(NamedTuple):
    """A row for each: its cost, its chance of falling short of each need, and what it holds."""

    costs: Array
    shorts: Array
    choices: Indices

    def only(self, rows: Indices | Mask | slice) -> "Options":
        return Options(self.costs[rows], self.shorts[rows], self.choices[rows])


def together(several: list[Options]) -> Options:
    return Options(*map(np.concatenate, zip(*several, strict=True)))


@dataclass
class Effort:
    """What a search has cost so far. Each step is paid for before it is taken."""

    work: float = 0

    def spend(self, work: float, numbers: float = 0) -> None:
        self.work += work
        report(min(self.work / limits.SEARCH_WORK, 1))
        check_limit(numbers, limits.PROBABILITIES, "The search would hold {} probabilities at once")
        check_limit(self.work, limits.SEARCH_WORK, "Proving the best design takes {} steps or more")


def unbeaten(options: Options, effort: Effort) -> Options:
    """Those for which no other costs no more and falls short of no need more often."""
    totals = options.shorts.sum(axis=1)
    options = options.only(np.lexsort((options.choices.sum(axis=1), totals, options.costs)))
    shorts, kept = np.ascontiguousarray(options.shorts.T), np.zeros(0, dtype=np.intp)
    order = np.argsort(np.arange(len(shorts)) * 0.618 % 1)  # Needs far apart tell the most.
    for start in range(0, len(totals), 256):
        new = np.arange(start, min(start + 256, len(totals)))
        for rivals in (kept[-200:], kept[:-200], None):  # The likeliest to beat them come first.
            rivals = new if rivals is None else rivals
            effort.spend(3 * len(new) * len(rivals) + 20_000)
            beats = rivals < new[:, None]
            for column in shorts[order[:4]]:
                beats &= column[rivals] <= column[new, None] * (1 + 1e-13)
            losers, winners = np.nonzero(beats)
            for column in (shorts[need] for need in order[4:]):
                if not len(losers):
                    break
                effort.spend(10 * len(losers) + 5_000)
                still = column[rivals][winners] <= column[new][losers] * (1 + 1e-13)
                losers, winners = losers[still], winners[still]
            new = np.delete(new, losers)
        kept = np.append(kept, new)
    return options.only(kept)


def rising(options: Options, shares: Array) -> Options:
    """Those that are more available than all that cost no more, the cheapest first."""
    options = options.only(np.lexsort((options.shorts @ shares, options.costs)))
    risks = options.shorts @ shares
    best_before = np.minimum.accumulate(np.append(np.inf, risks[:-1]))
    return options.only(risks < best_before * (1 - 1e-12))
