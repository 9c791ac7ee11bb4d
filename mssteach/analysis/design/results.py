"""A catalogue of versions, and the designs that can be bought from it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, overload

import numpy as np

from mssteach.model.blocks import Block, parallel, series
from mssteach.model.checks import Array, ModelError, is_list, listed, number, quoted
from mssteach.model.component import Component, altered
from mssteach.model.demand import Demand
from mssteach.model.levels import tidy
from mssteach.solver.methods import solve

Stages = Sequence[Sequence[tuple[Component, float]]]
Counts = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, repr=False)
class Design:
    """`counts[stage][version]` says how many to buy. The availability is that of the long run."""

    counts: Counts
    cost: float
    unavailability: float
    _stages: Stages = field(compare=False)

    @property
    def availability(self) -> float:
        return 1 - self.unavailability

    @cached_property
    def system(self) -> Block:
        """The stages in series, each with its copies in parallel."""
        return series(
            parallel(*(part.copies(n) for (part, _), n in zip(stage, own, strict=True) if n))
            for stage, own in zip(self._stages, self.counts, strict=True)
        )

    def __repr__(self) -> str:
        return (
            f"<Design of cost {self.cost:.10g}, availability {chance_text(self.unavailability)}: "
            f"{'; '.join(purchases(self))}>"
        )


@dataclass(frozen=True, repr=False)
class Front(Sequence[Design]):
    """The designs that no cheaper one beats, the cheapest first."""

    _designs: tuple[Design, ...]

    @property
    def costs(self) -> Array:
        return np.array([design.cost for design in self])

    @property
    def availabilities(self) -> Array:
        return 1 - self.unavailabilities

    @property
    def unavailabilities(self) -> Array:
        return np.array([design.unavailability for design in self])

    @overload
    def __getitem__(self, place: int) -> Design: ...
    @overload
    def __getitem__(self, place: slice) -> "Front": ...
    def __getitem__(self, place: int | slice) -> "Design | Front":
        return Front(self._designs[place]) if isinstance(place, slice) else self._designs[place]

    def __len__(self) -> int:
        return len(self._designs)

    def __repr__(self) -> str:
        span = f", costing {self[0].cost:.10g} to {self[-1].cost:.10g}" if self else ""
        return f"<Front of {len(self):,} design{'s' * (len(self) != 1)}{span}>"


def purchases(design: Design) -> list[str]:
    """What is bought for each stage."""
    return [
        " + ".join(f"{n} × {part.name}" for (part, _), n in zip(stage, own, strict=True) if n)
        for stage, own in zip(design._stages, design.counts, strict=True)
    ]


def chance_text(unavailability: float) -> str:
    """The availability, with enough digits to tell it from 1."""
    digits = max(6, 2 - math.floor(math.log10(unavailability))) if unavailability else 0
    return f"{1 - unavailability:.{digits}f}" if digits < 13 else f"1 − {unavailability:.3g}"


def price_of(stages: Stages, counts: Counts) -> float:
    pairs = (zip(stage, own, strict=True) for stage, own in zip(stages, counts, strict=True))
    return float(tidy(np.array([math.fsum(n * x for one in pairs for (_, x), n in one)]))[0])


def design_of(
    stages: Stages, demand: float | Demand | None, counts: Sequence[Sequence[int]]
) -> Design:
    """The design with these counts. A stage with no unit lets nothing through."""
    stages, own = checked_stages(stages), tuple(tuple(map(int, row)) for row in counts)
    cost = price_of(stages, own)
    if not all(map(any, own)):
        return Design(own, cost, 1.0, stages)
    return Design(
        own, cost, solve(Design(own, cost, 0, stages).system).unavailability(demand), stages
    )


def checked_stages(given: Any) -> Stages:
    """The catalogue, in which no two versions have one name: each purchase is a unit of its own."""
    example = "like [[(small, 3), (large, 5)], [(filter, 2)]]"
    if not is_list(given) or not (stages := listed(given, "The stages")):
        raise ModelError(
            f"The stages are {quoted(given)}. Give a list with the versions of each, {example}."
        )
    checked = []
    for place, stage in enumerate(stages, 1):
        versions = listed(stage, f"Stage {place}") if is_list(stage) else []
        pairs = [listed(one, f"Stage {place}") if is_list(one) else [] for one in versions]
        if not pairs or not all(len(one) == 2 and isinstance(one[0], Component) for one in pairs):
            raise ModelError(
                f"Stage {place} is {quoted(stage)}. Give each stage as a list of one or more "
                f"(component, price) pairs, {example}."
            )
        checked.append([(part, number(x, f"The price of {part.name!r}")) for part, x in pairs])
    uses = Counter(part.name for stage in checked for part, _ in stage)
    for place, stage in enumerate(checked, 1):
        own = Counter(part.name for part, _ in stage)
        for version, (part, price) in enumerate(stage):
            if uses[part.name] > 1:
                where = f"stage {place}" + f", version {version + 1}" * (own[part.name] > 1)
                stage[version] = altered(part, name=f"{part.name} ({where})"), price
    series(part for stage in checked for part, _ in stage)  # Their units must agree.
    return checked
