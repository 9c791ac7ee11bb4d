"""Bounds on availability and unavailability in an interval (Natvig, Theorem 1).

They need the minimal vectors, and two numbers for each level g of each component: p, the chance
of staying at or above g throughout, and q, of staying below g. With ∐ aᵢ = 1 − ∏ (1 − aᵢ),

    best path   ℓ′ = max over paths y of ∏ᵢ pᵢ(yᵢ)
    all cuts    ℓ* = ∏ over cuts z of ∐ᵢ pᵢ(the level above zᵢ)
    best cut    ℓ̄′ = max over cuts z of ∏ᵢ qᵢ(the level above zᵢ)
    all paths   ℓ̄* = ∏ over paths y of ∐ᵢ qᵢ(yᵢ)

B is the largest ℓ′ or ℓ* to this level or a higher one, and bounds the availability from below.
B̄ is the largest ℓ̄′ or ℓ̄* to this level or a lower one, and does so for the unavailability.
What holds throughout holds at each moment, so one minus the other's bound at any single moment
is an upper bound. All products are sums of logarithms, so that both x and 1 − x keep their digits.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np
from scipy import sparse

from mssteach import limits
from mssteach.analysis.intervals import Interval, checked_interval
from mssteach.analysis.vectors import Finder
from mssteach.chains.markov import sum_groups
from mssteach.chains.passage import stay_and_leave
from mssteach.model.blocks import System, checked_system, is_plain
from mssteach.model.checks import (
    Array,
    InexactError,
    PerTime,
    TooLargeError,
    advising,
    check_limit,
    check_terms,
    shaped_like,
)
from mssteach.model.component import Component, behaviour, rate_matrix
from mssteach.model.demand import constant_demand
from mssteach.model.levels import distinct
from mssteach.model.vectors import Side
from mssteach.progress import report
from mssteach.solver.combined import state_probabilities
from mssteach.structures.diagram import batches
from mssteach.structures.level_grid import FEWER

MOMENTS = 48  # Evenly spread, and as many again that crowd towards the start.
INGREDIENTS = {"best_path": 0, "all_cuts": 1, "best_cut": 1, "all_paths": 0}  # Paths 0, cuts 1.

# Logarithms of a chance (first) and of its complement (second), for each row and each time.
Logs = tuple[Array, Array]
Picks = tuple["sparse.csr_array | None", ...]  # One level's paths and cuts.


@dataclass(frozen=True, eq=False, repr=False)
class Bounds:
    """Theorem 1's bounds, and what they are made of. Each number is shaped like the end time.

    `lower` ≤ the exact value ≤ `upper` ≤ `simple_upper`, which skips the search for the worst
    moment. The four ingredients are for the level asked, over the whole interval.
    `stays_at_or_above[name][g]` is a component's p, and `stays_below[name][g]` its q.
    Where the paths or the cuts are too many to list, the bounds rest on the others alone.
    """

    lower: PerTime
    upper: PerTime
    simple_upper: PerTime
    stays_at_or_above: Mapping[str, Mapping[float, PerTime]]
    stays_below: Mapping[str, Mapping[float, PerTime]]
    _ingredients: Mapping[str, PerTime]
    _refusal: str

    best_path = property(lambda self: self._ingredient("best_path"))
    all_cuts = property(lambda self: self._ingredient("all_cuts"))
    best_cut = property(lambda self: self._ingredient("best_cut"))
    all_paths = property(lambda self: self._ingredient("all_paths"))

    def _ingredient(self, name: str) -> PerTime:
        if name not in self._ingredients:
            raise TooLargeError(f"The bounds hold, but were found without {name}. {self._refusal}")
        return self._ingredients[name]

    def __repr__(self) -> str:
        if np.ndim(self.lower):
            return f"<Bounds for {self.lower.size} intervals>"
        return f"<Bounds from {self.lower:.6g} to {self.upper:.6g}>"


def availability_bounds(system: System, level: float, interval: Interval) -> Bounds:
    """Bounds on `interval_availability` that need no model of the whole system.

    >>> from mssteach import Component, parallel
    >>> pumps = parallel(Component("pump", [0, 5], failure=1, repair=9).copies(2))
    >>> availability_bounds(pumps, 5, (0, 0.5))
    <Bounds from 0.845182 to 0.990134>
    """
    return _bounds(True, checked_system(system, "availability_bounds"), level, interval)


def unavailability_bounds(system: System, level: float, interval: Interval) -> Bounds:
    """Bounds on `interval_unavailability` that need no model of the whole system."""
    return _bounds(False, checked_system(system, "unavailability_bounds"), level, interval)


def _bounds(available: bool, system: System, level: float, interval: Interval) -> Bounds:
    demand, (start, given) = constant_demand(level), checked_interval(interval)
    if not is_plain(system):
        raise InexactError(
            "Natvig's bounds need independent components with constant rates and no tests. Use "
            f"interval_{'' if available else 'un'}availability, or count the runs that stay among "
            "simulate(system, end).paths(1000)."
        )
    with advising(FEWER):
        source, ends, parts = Finder(system), given.ravel(), system.components
        rank, top = source.rank(demand), len(source.levels) - 1
        vectors, refusals = _vector_matrices(source, sorted({rank, *range(1, top + 1)}))
    levels = {True: range(rank, max(rank, top) + 1), False: range(rank, min(rank, 1) - 1, -1)}
    _check_work(parts, vectors, levels[not available], len(ends))

    def ingredients(up: bool, chances: Logs) -> Array:
        """log ℓ′ and log ℓ*, or their duals, to each level that counts: the one asked first."""
        sides = [vectors[k] if up else vectors[k][::-1] for k in levels[up]]
        return np.array([_best_and_all(pair, chances) for pair in sides])

    def ceiling(times: Array) -> Array:
        """One minus the bound on the opposite event, at single moments."""
        below, above = _stacked(parts, lambda part: _at_moments(part, times))
        chances = _logs(below, above) if available else _logs(above, below)
        return _complement(ingredients(not available, chances).max(axis=(0, 1)))

    p = _stacked(parts, lambda part: _throughout(part, True, start, ends))
    q = _stacked(parts, lambda part: _throughout(part, False, start, ends))
    logs = {True: ingredients(True, _logs(*p)), False: ingredients(False, _logs(*q))}
    simple_upper = _complement(logs[not available].max(axis=(0, 1)))
    upper = np.minimum(_infimum(ceiling, parts, start, ends), simple_upper)
    lower = np.minimum(np.exp(logs[available].max(axis=(0, 1))), upper)  # They cross by rounding.

    def by_name(table: Array) -> dict[str, dict[float, PerTime]]:
        rows = (shaped_like(given, row) for row in table)
        pairs = zip(parts, source.ladders, strict=True)
        return {part.name: {g: next(rows) for g in ladder.tolist()} for part, ladder in pairs}

    values = np.exp([*logs[True][0], *logs[False][0]])
    found = {
        name: shaped_like(given, value)
        for (name, side), value in zip(INGREDIENTS.items(), values, strict=True)
        if vectors[rank][side] is not None
    }
    lower, upper, simple_upper = (shaped_like(given, x) for x in (lower, upper, simple_upper))
    refusal = refusals.get(rank, "")
    return Bounds(lower, upper, simple_upper, by_name(p[0]), by_name(q[0]), found, refusal)


def _vector_matrices(
    source: Finder, levels: Sequence[int]
) -> tuple[dict[int, Picks], dict[int, str]]:
    """Each level's paths and cuts, as rows that pick their factors from a table of chances.

    The table has a row for each level of each component. A path picks its own levels and a cut
    the next ones up. Nothing is picked for a component's lowest level, or past its highest.
    A side that is too long to list is None, and the second dictionary says why.
    """
    check_limit(len(levels), limits.BOUND_LEVELS, "The bounds need vectors to {} levels")
    sizes = np.array([len(ladder) for ladder in source.ladders])
    offsets, matrices, factors = np.cumsum(sizes) - sizes, {}, 0
    refusals: dict[int, str] = {}
    for done, level in enumerate(levels):
        report(done / len(levels))
        pair: list[sparse.csr_array | None] = []
        for side in get_args(Side):
            try:
                ranks = source.find(side, level) + (side == "cuts")
            except TooLargeError as error:
                if level in refusals:
                    raise
                refusals[level] = f"{error} {FEWER}"
                pair.append(None)
                continue
            rows, columns = ((ranks > 0) & (ranks < sizes)).nonzero()
            factors += len(rows) + len(ranks)
            check_limit(factors, limits.BOUND_FACTORS, "The bounds have over {} factors")
            places = np.array([rows, offsets[columns] + ranks[rows, columns]], dtype=np.int32)
            picks = np.ones(len(rows), dtype=np.int8), tuple(places)
            pair.append(sparse.csr_array(picks, shape=(len(ranks), sizes.sum())))
        matrices[level] = tuple(pair)
    return matrices, refusals


def _best_and_all(picks: Picks, chances: Logs) -> tuple[Array, Array]:
    """The logarithms of max ∏ over the first vectors, and of ∏ ∐ over the second.

    Vectors that are None give the bound 0, which always holds.
    """
    (any_one, every_one), times = picks, chances[0].shape[1]
    best, product = np.full((2, times), -math.inf)
    longest = max(rows.shape[0] for rows in (any_one, every_one) if rows is not None)
    for these in batches(times, longest):
        report(these.start / times)
        if any_one is not None:
            best[these] = (any_one @ chances[0][:, these]).max(axis=0, initial=-math.inf)
        if every_one is not None:
            none = every_one @ chances[1][:, these]
            product[these] = _logs(_complement(none), np.exp(none))[0].sum(axis=0)
    return best, product


def _throughout(part: Component, up: bool, start: float, ends: Array) -> Array:
    """For each level: the chance of staying at or above it (or below it), and of not doing so."""
    ladder, ranks = distinct(np.array(part.levels))
    rates, initial = rate_matrix(part), np.array(part.initial)
    sets = [(ranks >= rank) == up for rank in range(len(ladder))]
    return np.stack([stay_and_leave(rates, initial, inside, start, ends) for inside in sets], 1)


def _at_moments(part: Component, times: Array) -> Array:
    """For each level: the chance of being below it, and of being at or above it."""
    chances = sum_groups(state_probabilities(part, times), distinct(np.array(part.levels))[1]).T
    below = np.vstack([np.zeros(len(times)), chances[:-1].cumsum(axis=0)])
    return np.stack([below, chances[::-1].cumsum(axis=0)[::-1]])


def _stacked(parts: Sequence[Component], table: Callable[[Component], Array]) -> Array:
    """The components' tables, one below another. Identical components are solved once."""
    kinds = {behaviour(part): part for part in parts}
    solved = {kind: table(part) for kind, part in kinds.items()}
    return np.concatenate([solved[behaviour(part)] for part in parts], axis=1)


def _infimum(
    value: Callable[[Array], Array], parts: Sequence[Component], start: float, ends: Array
) -> Array:
    """The least value found at moments from the start up to each end.

    Any moment in the interval gives a true bound, so a dip that is missed only costs sharpness.
    """
    times = np.append(start, ends)
    rates = [rate for part in parts for _, rate in part.transitions if rate > 0]
    if rates and start < times.max():
        settled = 50 * max(len(part.levels) for part in parts) / min(rates)
        span = min(times.max() - start, settled)
        offsets = np.geomspace(min(0.01 / max(rates), span), span, MOMENTS)
        extra = start + np.append(offsets, np.linspace(0, span, MOMENTS))
        times = np.append(times, extra[extra <= times.max()])
    times = np.unique(times)
    values = value(times)
    for _ in range(3):  # Look closer at the deepest dips.
        inner, sides = values[1:-1], np.array([values[:-2], values[2:]])
        is_dip = (inner <= sides.min(axis=0)) & (inner < sides.max(axis=0) * (1 - 1e-10))
        dips = np.flatnonzero(is_dip & (times[2:] < math.inf))
        if not len(dips):
            break
        dips = dips[np.argsort(inner[dips])[:3]]
        extra = np.linspace(times[dips], times[dips + 2], 18)[1:-1].ravel()
        times, places = np.unique(np.append(times, extra), return_index=True)
        values = np.append(values, value(extra))[places]
    return np.minimum.accumulate(values)[np.searchsorted(times, ends)]


def _logs(chance: Array, complement: Array) -> Logs:
    """Both logarithms, each from whichever of the two numbers is small and so accurate."""
    with np.errstate(divide="ignore"):
        small = np.minimum(chance, complement)
        of_small, of_large = np.log(small), np.log1p(-small)
    is_small = chance < complement
    return np.where(is_small, of_small, of_large), np.where(is_small, of_large, of_small)


def _complement(logarithm: Array) -> Array:
    return 0.0 - np.expm1(logarithm)


def _check_work(
    parts: Sequence[Component], vectors: Mapping[int, Picks], searched: range, ends: int
) -> None:
    """`searched` holds the levels whose vectors are used again at each moment of the search."""
    moments = ends + 3 * MOMENTS
    check_terms(3 * sum(len(part.levels) for part in parts) + 2 * len(vectors), 2 * ends + moments)
    sizes = [len(part.levels) for part in {behaviour(part): part for part in parts}.values()]
    chains = sum(size * (200_000 + size**2 * (size + ends)) for size in sizes)
    advice = "Ask for fewer end times at once, or merge similar states."
    check_limit(
        chains, limits.BOUND_CHAIN_WORK, "The components' chains take {} operations", advice
    )
    cost = {
        k: sum(rows.nnz + 30 * rows.shape[0] for rows in pair if rows is not None)
        for k, pair in vectors.items()
    }
    work = ends * sum(cost.values()) + moments * sum(cost[k] for k in searched)
    check_limit(work, limits.BOUND_WORK, "The bounds take about {} operations", advice)
