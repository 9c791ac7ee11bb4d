"""What a system is expected to cost: its time below the demand, its shortfall and its repairs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from mssteach.analysis.average import checked_period, period_mean
from mssteach.analysis.repairs import repair_bill
from mssteach.model.blocks import System, checked_system, named
from mssteach.model.checks import ModelError, advising, number
from mssteach.model.couplings import switches
from mssteach.model.demand import Demand, checked_demand
from mssteach.model.workload import simulation_advice
from mssteach.structures.ugf import UGF


@dataclass(frozen=True, repr=False)
class Costs:
    """The expected cost by its cause. If `is_rate`, each is per unit of time in the long run."""

    downtime: float
    shortfall: float
    repairs: float
    is_rate: bool = False

    @property
    def total(self) -> float:
        return self.downtime + self.shortfall + self.repairs

    def __repr__(self) -> str:
        causes = ", ".join(
            f"{x} {getattr(self, x):,.7g}" for x in ("downtime", "shortfall", "repairs")
        )
        return f"<Expected cost {self.total:,.7g}{' per unit of time' * self.is_rate}: {causes}>"


def expected_cost(
    system: System,
    period: float | tuple[float, float],
    *,
    demand: float | Demand | None = None,
    downtime: float = 0,
    shortfall: float = 0,
    repairs: float | Mapping[str, float] = 0,
) -> Costs:
    """The expected cost over `(start, end)`, or from 0 to a single time.

    The prices are per unit of time below the demand, per level × time short of it, and per
    finished repair: one number, or by name. For `math.inf` the costs are per unit of time in the
    long run.

    >>> from mssteach import Component
    >>> expected_cost(Component("pump", failure=1, repair=9), math.inf, downtime=500, repairs=20)
    <Expected cost 68 per unit of time: downtime 50, shortfall 0, repairs 18>
    """
    system, demand = checked_system(system, "expected_cost"), checked_demand(demand)
    (start, end), prices = checked_period(period), _repair_prices(system, repairs)
    downtime = number(downtime, "The price of downtime")
    if (shortfall := number(shortfall, "The price of a shortfall")) and demand is None:
        raise ModelError("A shortfall is measured from a demand. Give one, like demand=2.")
    length = 1 if end == math.inf else end - start
    below, short = (
        price and price * length * period_mean(index, system, demand, (start, end), None)
        for price, index in [(downtime, UGF.unavailability), (shortfall, UGF.expected_deficiency)]
    )
    with advising(lambda: simulation_advice(system, None)):
        return Costs(below, short, repair_bill(system, prices, start, end), end == math.inf)


def _repair_prices(system: System, given: object) -> dict[str, float]:
    """For each component. A copy's own name counts before its original's."""
    if not isinstance(given, Mapping):
        price = number(given, "The price of a repair")
        return dict.fromkeys({part.name for part in system.components} - switches(system), price)
    prices: dict[str, float] = {}
    chosen = [(named(system, name), price) for name, price in given.items()]
    for parts, price in sorted(chosen, key=lambda pair: -len(pair[0])):
        own = number(price, f"The price of a repair of {parts[0].name!r}")
        prices |= {part.name: own for part in parts}
    return prices
