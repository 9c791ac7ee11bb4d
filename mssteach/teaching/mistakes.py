"""The slips that students often make, and the number that each one leads to."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from mssteach.analysis.reliability import reliability
from mssteach.model.blocks import Kind, System, checked_system, map_components
from mssteach.model.checks import ModelError, TooLargeError, one_time, quoted
from mssteach.model.component import Component
from mssteach.model.demand import Demand, constant_demand
from mssteach.solver.methods import solve
from mssteach.teaching.question import Question, too_close

SUMMED_IN_SERIES = (
    "**Summed in series.** Blocks in series pass only the lowest of their levels. "
    "Levels add in parallel."
)
HIGHEST_IN_PARALLEL = (
    "**Highest level taken in parallel.** These blocks share the load, so their levels add."
)
STRICTLY_ABOVE = "**Used > for ≥.** A level exactly equal to the demand meets it."
RATES_SWAPPED = (
    "**λ and μ swapped.** A failure rate λ leads down to a worse state, "
    "and a repair rate μ leads up to a better one."
)
STEADY_FOR_TRANSIENT = (
    "**Steady state for transient.** That is the value in the long run. "
    "At the time asked for, the starting state still matters."
)
AVAILABILITY_FOR_RELIABILITY = (
    "**Availability for reliability.** That is the chance of meeting the demand at that moment. "
    "Reliability asks that it was met all the way there."
)

PROBABILITIES = ("availability", "unavailability", "reliability")
INDICES = (*PROBABILITIES, "expected_performance", "expected_deficiency")


def known_mistakes(
    system: System,
    index: str = "availability",
    *,
    t: float = math.inf,
    demand: float | Demand | None = None,
    only: Iterable[str] | None = None,
) -> dict[str, float]:
    """The `mistakes` of a question that asks for this index of the system.

    They are the ones that give a clearly different number, or else exactly those in `only`.
    A slip that leads to a system with no exact answer has no number, and is left out.

    >>> pump = Component("pump", [0, 5], failure=1, repair=9)
    >>> wrong = known_mistakes(pump, demand=5)
    >>> wrong[STRICTLY_ABOVE], round(wrong[RATES_SWAPPED], 6), len(wrong)
    (0.0, 0.1, 2)
    """
    checked_system(system, "known_mistakes")
    if index not in INDICES:
        raise ModelError(f"There is no index {quoted(index)}. Choose from {', '.join(INDICES)}.")
    t = one_time(t, "known_mistakes")
    right = Question("", _value(system, index, t, demand), probability=index in PROBABILITIES)
    ways: dict[str, Callable[[], float]] = {
        SUMMED_IN_SERIES: lambda: _value(rejoined(system, "series", "parallel"), index, t, demand),
        HIGHEST_IN_PARALLEL: lambda: _value(
            rejoined(system, "parallel", "best_of"), index, t, demand
        ),
        RATES_SWAPPED: lambda: _value(with_rates_swapped(system), index, t, demand),
    }
    if index in PROBABILITIES and demand is not None and not isinstance(demand, Demand):
        ways[STRICTLY_ABOVE] = lambda: _value(system, index, t, demand * (1 + 1e-9) or None)
    if index == "reliability":
        ways[AVAILABILITY_FOR_RELIABILITY] = lambda: _value(system, "availability", t, demand)
    elif any(j > i and rate for part in system.components for (i, j), rate in part.transitions):
        ways[STEADY_FOR_TRANSIENT] = lambda: _value(system, index, math.inf, demand)
    if only is None:
        return {why: value for why, value in possible(ways).items() if not too_close(right, value)}
    wanted = [only] if isinstance(only, str) else list(only)
    if missing := [why for why in wanted if why not in ways]:
        raise ModelError(
            f"{quoted(missing[0])} is not a known mistake for this system's {index}. Leave it out."
        )
    values = {}
    for why in wanted:
        try:
            values[why] = ways[why]()
        except (ModelError, TooLargeError) as error:
            message = f"{quoted(why)} leads to no number here, so leave it out. {error}"
            raise type(error)(message) from None
    return values


def possible(ways: Mapping[str, Callable[[], float]]) -> dict[str, float]:
    """The value of each slip, but for those that lead to a system that is refused."""
    values = {}
    for why, way in ways.items():
        with suppress(ModelError, TooLargeError):
            values[why] = way()
    return values


def rejoined(system: System, right: Kind, wrong: Kind) -> System:
    """The system with each block of one kind taken for a block of another."""
    if isinstance(system, Component):
        return system
    blocks = tuple(rejoined(block, right, wrong) for block in system.blocks)
    return replace(system, kind=wrong if system.kind == right else system.kind, blocks=blocks)


def with_rates_swapped(system: System) -> System:
    """The system with failure and repair exchanged, wherever two states are joined both ways."""

    def swapped(component: Component) -> Component:
        rates = component.rates
        pairs = (((i, j), rate and (rates.get((j, i)) or rate)) for (i, j), rate in rates.items())
        return component.with_rates(dict(pairs))

    return map_components(system, swapped)


def _value(system: System, index: str, t: float, demand: float | Demand | None) -> float:
    if index == "reliability":
        return float(reliability(system, constant_demand(demand), t))
    arguments = () if index == "expected_performance" else (demand,)
    return float(getattr(solve(system, t), index)(*arguments))
