"""The IEEE Reliability Test System of 1979: 32 generating units and a year of load.

The data are those of the IEEE Reliability Test System Task Force, "IEEE Reliability Test
System", IEEE Transactions on Power Apparatus and Systems 98(6), 2047–2054, 1979. The published
indices are as quoted in the RTS-GMLC repository of the Grid Modernization Laboratory Consortium.
The transmission network is left out, as it is in those indices. Power is in MW and time in hours.
"""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from mssteach.model.blocks import Block, parallel
from mssteach.model.checks import Array, ModelError, number, quoted
from mssteach.model.component import Component
from mssteach.model.demand import Demand
from mssteach.solver.methods import solve

__all__ = [
    "OUTAGE_RATES",
    "PEAK_LOAD",
    "PUBLISHED_DAYS",
    "PUBLISHED_ENERGY",
    "PUBLISHED_HOURS",
    "UNITS",
    "compare_indices",
    "daily_peaks",
    "generators",
    "hourly_load",
]

# Capacity, how many, mean time to failure, mean time to repair.
UNITS = (
    (12, 5, 2940, 60),
    (20, 4, 450, 50),
    (50, 6, 1980, 20),
    (76, 4, 1960, 40),
    (100, 3, 1200, 50),
    (155, 4, 960, 40),
    (197, 3, 950, 50),
    (350, 1, 1150, 100),
    (400, 2, 1100, 150),
)
# A unit's forced outage rate is no rate, but its unavailability in the steady state.
OUTAGE_RATES = MappingProxyType({size: down / (up + down) for size, _, up, down in UNITS})
PEAK_LOAD = 2850.0

PUBLISHED_DAYS = 1.36886  # Loss-of-load expectation on the daily peaks, a year.
PUBLISHED_HOURS = 9.39418  # Loss-of-load expectation on the hourly loads, a year.
PUBLISHED_ENERGY = 1176  # Expected energy not supplied, MWh a year.

# fmt: off
# Per cent: each week's peak of the year's, each day's of its week's, each hour's of its day's.
_WEEKS = (
    86.2, 90.0, 87.8, 83.4, 88.0, 84.1, 83.2, 80.6, 74.0, 73.7, 71.5, 72.7, 70.4,
    75.0, 72.1, 80.0, 75.4, 83.7, 87.0, 88.0, 85.6, 81.1, 90.0, 88.7, 89.6, 86.1,
    75.5, 81.6, 80.1, 88.0, 72.2, 77.6, 80.0, 72.9, 72.6, 70.5, 78.0, 69.5, 72.4,
    72.4, 74.3, 74.4, 80.0, 88.1, 88.5, 90.9, 94.0, 89.0, 94.2, 97.0, 100.0, 95.2,
)
_DAYS = (93, 100, 98, 96, 94, 77, 75)  # From Monday.
# Each season has a weekday and a weekend day.
_WINTER = (
    (67, 63, 60, 59, 59, 60, 74, 86, 95, 96, 96, 95,
     95, 95, 93, 94, 99, 100, 100, 96, 91, 83, 73, 63),
    (78, 72, 68, 66, 64, 65, 66, 70, 80, 88, 90, 91,
     90, 88, 87, 87, 91, 100, 99, 97, 94, 92, 87, 81),
)
_SUMMER = (
    (64, 60, 58, 56, 56, 58, 64, 76, 87, 95, 99, 100,
     99, 100, 100, 97, 96, 96, 93, 92, 92, 93, 87, 72),
    (74, 70, 66, 65, 64, 62, 62, 66, 81, 86, 91, 93,
     93, 92, 91, 91, 92, 94, 95, 95, 100, 93, 88, 80),
)
_MILD = (  # Spring and autumn.
    (63, 62, 60, 58, 59, 65, 72, 85, 95, 99, 100, 99,
     93, 92, 90, 88, 90, 92, 96, 98, 96, 90, 80, 70),
    (75, 73, 69, 66, 65, 65, 68, 74, 83, 89, 92, 94,
     91, 90, 90, 86, 85, 88, 92, 100, 97, 95, 90, 85),
)
# fmt: on
_SEASONS = (_WINTER,) * 8 + (_MILD,) * 9 + (_SUMMER,) * 13 + (_MILD,) * 13 + (_WINTER,) * 9


def generators(outage_rates: Mapping[int, float] = OUTAGE_RATES) -> Block:
    """The 32 units in parallel. `outage_rates`, like `{400: 0.06}`, changes some by their size.

    A new forced outage rate changes how often a unit fails, and leaves its repair time alone.

    >>> len(generators().components)
    32
    """
    if not isinstance(outage_rates, Mapping) or not outage_rates.keys() <= OUTAGE_RATES.keys():
        raise ModelError(
            f"The outage rates are {quoted(outage_rates)}. Give them by the units' size, like "
            f"{{400: 0.06}}. The sizes are {list(OUTAGE_RATES)}."
        )
    units: list[Component] = []
    for size, count, _, to_repair in UNITS:
        what = f"The forced outage rate of the {size} MW units"
        outage = number(outage_rates.get(size, OUTAGE_RATES[size]), what)
        if outage >= 1:
            raise ModelError(f"{what} is {outage:g}. Give a probability below 1, like 0.06.")
        failure, repair = outage / (1 - outage) / to_repair, 1 / to_repair
        unit = Component(f"U{size}", [0, size], failure, repair, unit="MW", time_unit="hour")
        units += unit.copies(count) if count > 1 else [unit]
    return parallel(units)


def daily_peaks(peak: float = PEAK_LOAD) -> Demand:
    """The highest load of each of the 364 days, so that durations are in days."""
    return Demand(_loads(peak).max(axis=1))


def hourly_load(peak: float = PEAK_LOAD) -> Demand:
    """The load in each of the 8,736 hours, from the first Monday of the year.

    >>> hourly_load()
    <Demand of 8736 levels from 965.616 to 2850, lasting 8736>
    """
    return Demand(_loads(peak).ravel())


def compare_indices() -> list[tuple[str, float, float]]:
    """The three indices. Columns: label, published, computed."""
    capacity, days, hours = solve(generators()), daily_peaks(), hourly_load()
    return [
        ("LOLE (days a year)", PUBLISHED_DAYS, capacity.loss_of_load_expectation(days)),
        ("LOLE (hours a year)", PUBLISHED_HOURS, capacity.loss_of_load_expectation(hours)),
        ("EENS (MWh a year)", PUBLISHED_ENERGY, capacity.expected_energy_not_supplied(hours)),
    ]


def _loads(peak: float) -> Array:
    """A row for each day and a column for each hour."""
    hours = np.array(_SEASONS)[:, [0, 0, 0, 0, 0, 1, 1]]
    millionths = np.outer(_WEEKS, _DAYS)[..., None] * hours
    return (number(peak, "The peak load") * millionths / 1e6).reshape(-1, 24)
