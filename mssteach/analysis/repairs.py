"""How many repairs are expected to finish in a period, each at its price.

A repair is any step of a component to a better state. One that a rate or a lifetime ends is counted
from the flow along that step, and one that a proof test makes from the chances just before it.
"""

import math
from collections import Counter
from collections.abc import Mapping
from itertools import groupby

import numpy as np
from scipy import sparse

from mssteach.analysis.average import integral
from mssteach.chains import evolution, renewal
from mssteach.chains.coupled import group_process, twins_of
from mssteach.chains.cycles import process_corners
from mssteach.chains.events import Group, coupled_groups
from mssteach.chains.process import Process
from mssteach.model.blocks import System
from mssteach.model.checks import Array
from mssteach.model.component import behaviour, crews_wanted
from mssteach.model.lifetimes import Ageing
from mssteach.model.schedule import SLACK, cycle
from mssteach.model.symmetry import parents


def repair_bill(system: System, prices: Mapping[str, float], start: float, end: float) -> float:
    """From just after `start` to `end`; if that is infinite, per unit of time in the long run."""
    places, kinds, counts = parents(system), {}, Counter[object]()
    for group in coupled_groups(system):
        own = tuple(prices.get(part.name, 0.0) for part in group.parts)
        if any(
            x and (p.tests or any(crews_wanted(p))) for p, x in zip(group.parts, own, strict=True)
        ):
            runs = (groupby(run, own.__getitem__) for run in twins_of(group, places))
            twins = tuple(tuple(alike) for run in runs for _, alike in run)
            key = tuple(map(behaviour, group.parts)), group.ties, own, twins
            kinds[key], counts[key] = (group, twins, np.array(own)), counts[key] + 1
    return float(sum(counts[key] * _of_group(*kind, start, end) for key, kind in kinds.items()))


def _of_group(
    group: Group, twins: tuple[tuple[int, ...], ...], prices: Array, start: float, end: float
) -> float:
    states, process = group_process(group, twins)

    def rises(moves: sparse.csr_array) -> Array:
        """For each move, the price of each member that it makes better."""
        origins, targets = moves.nonzero()
        return (states[targets] > states[origins]) * prices

    length, is_settled = 1.0, end == math.inf
    if is_settled and process.tests:
        start, length, _ = cycle(schedule for schedule, _ in process.tests)
        end = start + length
    # Twins may swap places, but only one is repaired at a time.
    bill = _between_tests(process, rises(process.rough_rates).max(axis=1), start, end, is_settled)
    for schedule, moves in process.tests:
        tests = schedule.between(start, end)
        tests = tests[(tests > start * (1 + SLACK)) | (start == 0 < end and not is_settled)]
        chances = evolution.probabilities(process, tests * (1 - 3 * SLACK), None, is_settled)
        chances[tests == 0] = process.initial
        bill += (chances[:, moves.nonzero()[0]] @ (moves.data * rises(moves).sum(axis=1))).sum()
    return bill / length


def _between_tests(
    process: Process, prices: Array, start: float, end: float, is_settled: bool
) -> float:
    def spending(times: Array) -> Array:
        flows = evolution.flows(process, times.ravel(), is_settled)
        return (flows[:, prices > 0] @ prices[prices > 0]).reshape(times.shape)

    if not prices.any() or end - start < 1e-250:
        return 0.0
    if end == math.inf:
        return float(spending(np.array([end]))[0])
    mended, kinds = 0.0, {isinstance(clock, Ageing) for clock, _ in process.clocks}
    # A fixed time can end many repairs at one moment, which no flow shows. So count them,
    if evolution.method(process) is renewal:
        return float(np.diff(renewal.counts(process, np.array([start, end])) @ prices)[0])
    if len(kinds) > 1:  # or with two states count the failures, less those still to be repaired.
        origin = process.rough_rates.nonzero()[0][prices.argmax()]
        down = evolution.probabilities(process, np.array([start, end]))[:, origin]
        mended, prices = float(down[0] - down[1]) * prices.max(), prices[::-1]
    corners, scale = (
        process_corners([process], start, end),
        1 / process.rough_rates.sum(axis=1).max(),
    )
    return mended + integral(spending, start, end, scale, corners, 1e-9 if kinds else 1e-11)
