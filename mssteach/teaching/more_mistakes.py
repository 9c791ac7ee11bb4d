"""Further slips that any system invites. Each is a wrong system, or a wrong reading of its UGF."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from mssteach.model.blocks import Block, Kind, System, couplings, map_components
from mssteach.model.component import Component, altered
from mssteach.model.levels import meets
from mssteach.solver.methods import solve
from mssteach.teaching.mistakes import known_mistakes, possible, rejoined

LOWEST_IN_PARALLEL = (
    "**Lowest level taken in parallel.** That is the rule for series. In parallel, levels add."
)
HIGHEST_IN_SERIES = (
    "**Highest level taken in series.** The flow must pass every block, so the lowest level counts."
)
RULES_SWAPPED = (
    "**Series and parallel swapped.** Levels add in parallel. In series the lowest level counts."
)
COLD_SPARE_AS_PARALLEL = (
    "**The spare taken as a parallel unit.** Two units that both run fail at the rate $2\\lambda$. "
    "A spare that waits is not running: a cold one cannot fail, and a warm one fails more slowly."
)
PARALLEL_AS_COLD_SPARE = (
    "**A parallel unit taken as a cold spare.** Both units run, so the first failure comes at the "
    "rate $2\\lambda$."
)
NOT_SCALED = "**Not scaled to 1.** Divide each state's weight by the sum of all the weights."
REPAIR_LEFT_OUT = "**Repair left out.** A unit may also have failed and been repaired by then."
ONLY_IN_EXPONENT = (
    "**Only {} in the exponent.** The start is forgotten at the rate $\\lambda + \\mu$."
)
STARTED_FAILED = "**Started failed.** At time 0 each unit works, so $p_1(0) = 1$."
ONLY_THE_DEMAND = "**Only the level equal to the demand counted.** Higher levels meet it too."
DEMAND_LEFT_OUT = "**Demand left out.** That is the chance of any output at all, however small."
ONLY_THE_BEST = "**Only the best level counted.** Lower levels count too."
MEANS_COMPOSED = "**Means composed.** Compose the levels first, and take the mean last."
NOT_WEIGHED = "**Levels not weighed.** Multiply each level by its probability before you add."
PROBABILITIES_ADDED = (
    "**Probabilities added.** Those of independent events multiply. Add only those of cases that "
    "exclude each other."
)
EXPONENT_SWAPPED = (
    "**Base and exponent swapped.** Each unit multiplies the count by its own number of states."
)
TWO_STATES_EACH = "**Each unit taken as up or down.** These have more than two states."


def more_mistakes(
    system: System, t: float = math.inf, demand: float | None = None
) -> dict[str, float]:
    """Wrong values of the availability for this demand, or with none, of the mean output.

    >>> pump = Component("pump", [0, 5], failure=1, repair=4)
    >>> wrong = more_mistakes(pump.with_standby(), demand=5)
    >>> round(wrong[COLD_SPARE_AS_PARALLEL], 6)  # Two pumps that both run: 1 - 0.2 * 0.2.
    0.96
    """

    def value(one: System) -> float:
        u = solve(one, t)
        return float(u.expected_performance() if demand is None else u.availability(demand))

    index = "expected_performance" if demand is None else "availability"
    found = known_mistakes(system, index, t=t, demand=demand)
    wrong = [*_misjoined(system), *_incomplete(system), *_missolved(system, t)]
    found |= possible({why: partial(value, one) for why, one in wrong if one != system})
    result = solve(system, t)
    levels, chances = result.levels, result.probabilities
    if demand is None:
        if not couplings(system):  # A coupled member has no mean of its own.
            found[MEANS_COMPOSED] = value(map_components(system, lambda p: _at_its_mean(p, t)))
        found[NOT_WEIGHED] = levels.mean()
        found[ONLY_THE_BEST] = levels[-1]
    else:
        found[DEMAND_LEFT_OUT] = result.availability()
        if meets(levels, demand).sum() > 1:
            found[ONLY_THE_DEMAND] = chances[np.isclose(levels, demand)].sum()
            found[ONLY_THE_BEST] = chances[-1]
    return {why: float(one) for why, one in found.items() if one > 0}  # Too many slips give 0.


def _misjoined(system: System) -> Iterator[tuple[str, System]]:
    kinds = _kinds(system)
    if "parallel" in kinds:
        yield LOWEST_IN_PARALLEL, rejoined(system, "parallel", "series")
    if "series" in kinds:
        highest = rejoined(system, "series", "best_of")
        yield HIGHEST_IN_SERIES, highest
        if kinds == {"series", "parallel"}:
            lowest = rejoined(highest, "parallel", "series")
            yield RULES_SWAPPED, rejoined(lowest, "best_of", "parallel")


def _incomplete(system: System) -> Iterator[tuple[str, System]]:
    """The outermost block with a component left out, or with nothing else."""
    if isinstance(system, Component) or system.kind not in ("series", "parallel"):
        return
    for part in system.blocks:
        rest = tuple(block for block in system.blocks if block is not part)
        if isinstance(part, Component) and rest:
            name = part.copy_of or part.name
            yield f"**{name} left out.** Every component counts.", replace(system, blocks=rest)
            if len(system.components) > 2 and not part.copy_of:
                yield f"That is {name} alone. The other components count too.", part


def _missolved(system: System, t: float) -> Iterator[tuple[str, System]]:
    """The system with wrong state probabilities."""
    ways: dict[str, Callable[[Component], Component]] = {COLD_SPARE_AS_PARALLEL: _spare_running}
    if t == math.inf:
        ways[NOT_SCALED] = _not_scaled
    else:
        ways[REPAIR_LEFT_OUT] = _without_repair
        ways[STARTED_FAILED] = _started_failed
        ways[ONLY_IN_EXPONENT.format("λ")] = lambda part: _settling_at(part, (1, 0))
        ways[ONLY_IN_EXPONENT.format("μ")] = lambda part: _settling_at(part, (0, 1))
    if couplings(system):  # The others misread a component's own chain, and a group has one chain.
        ways = {why: ways[why] for why in (REPAIR_LEFT_OUT, STARTED_FAILED) if why in ways}
    for why, change in ways.items():
        if any(change(part) is not part for part in system.components):
            yield why, map_components(system, change)


def _kinds(system: System) -> set[Kind]:
    return {system.kind}.union(*map(_kinds, system.blocks)) if isinstance(system, Block) else set()


def _spare_running(part: Component) -> Component:
    has_spare = len(part.levels) == 3 and part.levels[1] == part.levels[2] and (1, 0) in part.rates
    if not has_spare or part.lifetimes:
        return part
    return part.with_rates({(2, 1): 2 * part.rates[1, 0]})


def _not_scaled(part: Component) -> Component:
    """Each lower state keeps its weight against the best one, which takes what is left."""
    if part.tests or part.lifetimes:
        return part
    *lower, best = solve(part).probabilities.tolist()
    if not part.transitions or len(lower) != len(part.levels) - 1 or sum(lower) >= best:
        return part
    weights = [chance / best for chance in lower]
    return altered(part, transitions=(), repairers=(), initial=(*weights, 1 - sum(weights)))


def _without_repair(part: Component) -> Component:
    repairs = {(i, j): 0.0 for (i, j), rate in part.transitions if j > i and rate}
    return part.with_rates(repairs) if repairs else part


def _started_failed(part: Component) -> Component:
    return altered(part, initial=(1.0, 0.0)) if _is_repairable_pair(part) else part


def _settling_at(part: Component, step: tuple[int, int]) -> Component:
    """The same steady state, approached at the rate of this step alone."""
    if part.lifetimes or not _is_repairable_pair(part):
        return part
    share = part.rates[step] / sum(part.rates.values())
    return part.with_rates({one: share * rate for one, rate in part.transitions})


def _is_repairable_pair(part: Component) -> bool:
    return part.initial == (0, 1) and len(part.rates) == 2 and all(part.rates.values())


def _at_its_mean(part: Component, t: float) -> Component:
    mean = float(solve(part, t).expected_performance())
    return altered(
        part,
        levels=(0.0, mean),
        transitions=(),
        repairers=(),
        initial=(0.0, 1.0),
        lifetimes=(),
        tests=None,
    )
