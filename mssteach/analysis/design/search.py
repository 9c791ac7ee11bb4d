"""The proven best choice of versions and counts, for stages in series.

Without mixing, a stage has few options, and all are listed. With it they are countless, so each
stage lists those up to some cost, and one *stand-in* for all the dearer ones, which is as cheap and
as good as any of them could be. If the best designs need no stand-in, they are proven. If they do,
that stage lists further.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from mssteach.analysis.design.joining import hopes_for, joined
from mssteach.analysis.design.pareto import Effort, Options, rising, together, unbeaten
from mssteach.analysis.design.results import (
    Design,
    Front,
    Stages,
    chance_text,
    checked_stages,
    price_of,
)
from mssteach.analysis.design.stages import Stage
from mssteach.chains.evolution import is_clockwork
from mssteach.chains.parts import source_of
from mssteach.model.checks import (
    Array,
    ModelError,
    TooLargeError,
    advising,
    number,
    quoted,
    reason,
    whole_number,
)
from mssteach.model.component import Component
from mssteach.model.demand import Demand, checked_demand
from mssteach.model.levels import common_step, threshold
from mssteach.solver.methods import solve
from mssteach.structures.ugf import UGF

ENOUGH = 1e-6  # The unavailability at which a front without a budget ends.
SMALLER = (
    "Try mixed=False, a lower most, fewer versions, a demand of fewer levels or a lower budget."
)

BANDS = 30

Within = Callable[[float, float, bool], Options]  # `joined`, given its last three arguments.
Goal = Callable[[Within], Options]  # It picks the designs that are wanted.


@advising(SMALLER, (TooLargeError,))
def cheapest_design(
    stages: Stages,
    demand: float | Demand | None,
    availability: float,
    *,
    mixed: bool = False,
    most: int = 10,
) -> Design:
    """The cheapest design whose availability in the long run is at least this.

    `stages` are in series. Each is a list of `(component, price)` versions, of which it takes up
    to `most` in parallel, and at least one unit. If `mixed`, a stage may combine versions.

    >>> small, large = Component("small", [0, 5], 1, 9), Component("large", [0, 10], 1, 9)
    >>> cheapest_design([[(small, 2), (large, 5)]], 10, 0.95)
    <Design of cost 6, availability 0.972000: 3 × small>
    """
    if (target := number(availability, "The availability to reach")) > 1:
        raise ModelError(f"The availability to reach is {target:g}. Give one like 0.99, up to 1.")
    search = _Search(stages, demand, mixed, most)
    if design := search.cheapest((1 - target) * (1 + 1e-12) + 1e-16 * (target < 1)):
        return design
    best = search.best(math.inf)
    advice = f"Lower the target or the demand, or allow more than most={most} of a version."
    raise ModelError(
        f"No design reaches an availability of {target:.15g}. The best is "
        f"{chance_text(best.unavailability)}, at a cost of {best.cost:.10g}. "
        + (search.dead_stage() or ("Give a target below 1." if target == 1 else advice))
    )


@advising(SMALLER, (TooLargeError,))
def best_design(
    stages: Stages,
    demand: float | Demand | None,
    budget: float,
    *,
    mixed: bool = False,
    most: int = 10,
) -> Design:
    """The most available design that costs no more than `budget`. See `cheapest_design`."""
    search = _Search(stages, demand, mixed, most)
    return search.remarked_on([search.best(search.checked_budget(budget))])[0]


@advising(SMALLER, (TooLargeError,))
def design_front(
    stages: Stages,
    demand: float | Demand | None,
    *,
    budget: float | None = None,
    mixed: bool = False,
    most: int = 10,
) -> Front:
    """Every design that no cheaper one beats, up to `budget`. See `cheapest_design`.

    Without a budget it ends at an unavailability of 1e-6, or at the best design there is.
    """
    search = _Search(stages, demand, mixed, most)
    if budget is None:
        budget = (search.cheapest(ENOUGH) or search.best(math.inf)).cost
    return Front(tuple(search.remarked_on(search.front(search.checked_budget(budget)))))


class _Search:
    def __init__(self, stages: Stages, demand: object, mixed: object, most: object) -> None:
        self.stages, most = checked_stages(stages), whole_number(most, "most", 1)
        if not isinstance(mixed, bool | np.bool_):
            raise ModelError(f"mixed is {quoted(mixed)}. Give True or False.")
        ugfs = [[_long_run(part) for part, _ in stage] for stage in self.stages]
        levels = np.concatenate([ugf.levels for own in ugfs for ugf in own])
        step = common_step(levels, 10**7)  # On a grid, sums are whole numbers and often coincide.
        needs, self.shares = _needs(checked_demand(demand), levels, step)
        self.effort, self.mixes = Effort(), list[Stage]()
        self.listed: list[tuple[Options, float]] = []
        for stage, own in zip(self.stages, ugfs, strict=True):
            versions = [
                (UGF(np.rint(ugf.levels / step), ugf.probabilities) if step else ugf, price)
                for ugf, (_, price) in zip(own, stage, strict=True)
            ]
            if mixed:
                self.mixes.append(Stage(versions, needs, most, self.effort))
                self.listed.append(self.mixes[-1].options(min(price for _, price in stage)))
                continue
            alone = [
                Stage([one], needs, most, self.effort).options(math.inf)[0] for one in versions
            ]
            places = np.eye(len(stage), dtype=np.int32)
            spread = (
                x._replace(choices=x.choices * at) for x, at in zip(alone, places, strict=True)
            )
            self.listed.append((unbeaten(together(list(spread)), self.effort), math.inf))

    def checked_budget(self, budget: object) -> float:
        money = (
            math.inf
            if isinstance(budget, float) and budget == math.inf
            else number(budget, "The budget")
        )
        if money * (1 + 1e-12) < (least := sum(min(x for _, x in stage) for stage in self.stages)):
            raise ModelError(
                f"A budget of {money:.10g} buys no design: one unit for each stage costs "
                f"{least:.10g} at the least."
            )
        return money

    def dead_stage(self) -> str:
        """What to say of a stage that gives nothing in the long run, if there is one."""
        for place, stage in enumerate(self.stages, 1):
            if not any(_long_run(part).availability() for part, _ in stage):
                return (
                    f"Designs are judged in the long run, when each version of stage {place} has "
                    "failed for good. Give them repair rates, or fixed probabilities."
                )
        return ""

    def remarked_on(self, designs: list[Design]) -> list[Design]:
        if designs[-1].availability < 1e-14:
            advice = self.dead_stage() or "Check the demand and its unit, or spend more."
            warnings.warn(
                f"No design within the budget ever meets the demand. {advice}", stacklevel=4
            )
        return designs

    def cheapest(self, worst: float) -> Design | None:
        def goal(within: Within) -> Options:
            dearest = within(math.inf, worst, False).costs.min(initial=math.inf)
            return within(dearest, worst, True).only(slice(1))

        return next(iter(self.proven(goal)), None)

    def best(self, dearest: float) -> Design:
        def goal(within: Within) -> Options:
            worst = (within(dearest, 2, False).shorts @ self.shares).min()
            return within(dearest, worst * (1 + 1e-11), True).only(slice(-1, None))

        return self.proven(goal)[0]

    def front(self, dearest: float) -> list[Design]:
        def goal(within: Within) -> Options:
            """One band of cost at a time, in which the guess before it has to be beaten."""
            guess = within(dearest, 2, False)
            guess = guess.only(slice(None, None, 1 + len(guess.costs) // BANDS))
            bands = zip([*guess.costs[1:], dearest], guess.shorts @ self.shares, strict=True)
            found = [within(cost, worst * (1 + 1e-11), True) for cost, worst in bands]
            return rising(together(found), self.shares)

        return self.proven(goal)

    def _within(self, stages: Sequence[Options]) -> Within:
        return partial(joined, stages, hopes_for(stages, self.effort), self.shares, self.effort)

    def proven(self, goal: Goal) -> list[Design]:
        """The designs that the goal picks, once no stand-in would do better."""
        while True:
            real = [options for options, _ in self.listed]
            found = hoped = goal(self._within(list(map(self._with_stand_in, range(len(real))))))
            if not len(hoped.costs):
                return []
            stands_in = hoped.choices == [len(options.costs) for options in real]
            if stands_in.any():  # One that gains under a part in 10⁹ is no better.
                found = goal(self._within(real))
                risks = np.append(np.inf, found.shorts @ self.shares)
                rivals = risks[found.costs.searchsorted(hoped.costs * (1 + 1e-12), "right")]
                stands_in &= (rivals > hoped.shorts @ self.shares * (1 + 1e-9) + 1e-15)[:, None]
            if not stands_in.any():
                return [
                    self._design(real, *one)
                    for one in zip(found.choices, found.shorts, strict=True)
                ]
            for place in np.flatnonzero(stands_in.any(axis=0)):
                self.listed[place] = self.mixes[place].options(1.2 * self.listed[place][1])

    def _with_stand_in(self, place: int) -> Options:
        options, beyond = self.listed[place]
        if beyond == math.inf:
            return options
        stand_in = Options(
            np.array([beyond]), self.mixes[place].utmost()[None], options.choices[:1]
        )
        return together([options, stand_in])

    def _design(self, real: Sequence[Options], rows: Sequence[int], shorts: Array) -> Design:
        counts = tuple(
            tuple(one.choices[row].tolist()) for one, row in zip(real, rows, strict=True)
        )
        risk = min(float(shorts @ self.shares), 1.0)
        return Design(counts, price_of(self.stages, counts), risk, self.stages)


def _long_run(part: Component) -> UGF:
    if part.tests or ((source := source_of(part)) and is_clockwork(source.process)):
        raise ModelError(
            f"Copies of {part.name!r} keep in step, by their tests or fixed times, but the search "
            "needs independent units. Compare such designs with solve, or with sweep over a count."
        )
    try:
        return solve(part)
    except ModelError as error:
        raise ModelError(
            f"A design is judged in the long run, which {part.name!r} has no value for. "
            f"{reason(error)} For one time, give Component.from_probabilities with its "
            "state_probabilities then."
        ) from None


def _needs(demand: float | Demand | None, levels: Array, step: float | None) -> tuple[Array, Array]:
    """The lowest level that meets each part of the demand, in steps if any, and its share."""
    if demand is None:
        demand = float(levels[levels > 0].min(initial=1))
    curve = demand if isinstance(demand, Demand) else Demand([demand])
    lowest = threshold(curve.levels[curve.durations > 0])
    needs, places = np.unique(np.ceil(lowest / step) if step else lowest, return_inverse=True)
    return needs, np.bincount(places, curve.durations[curve.durations > 0]) / curve.duration
