"""A log: which state each component of each unit was seen in, and when.

A unit is one system under observation. A component's first row is its starting state, and a
unit's last row ends the observation of all its components. Rows at one time keep their order.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mssteach.model.checks import Array, Indices, ModelError, number, quoted, whole_number
from mssteach.model.pairs import numbered

COLUMNS = ("unit", "component", "time", "state")


def _by_number(row: int) -> str:
    return f"The log, row {row + 1}"


@dataclass(frozen=True, eq=False, repr=False)
class Log:
    """Four columns of equal length. `unit` and `component` are places in `units` and `names`."""

    units: Sequence[object]
    names: Sequence[str]
    unit: Indices
    component: Indices
    time: Array
    state: Indices
    time_unit: str = ""
    where: Callable[[int], str] = _by_number  # How an error message points to a row.
    ends_apart: bool = False  # Whether each component's own last row ends its observation.
    layout: str = ""  # What a file's rows were taken for, and when they were observed.
    labels: Mapping[str, Mapping[str, int]] = field(
        default_factory=dict
    )  # By name: a file's states.

    @property
    def columns(self) -> dict[str, NDArray[np.generic]]:
        """The table by column name, as `pandas.DataFrame` takes it."""
        units, names = np.array(self.units), np.array(self.names, dtype=object)
        values = units[self.unit], names[self.component], self.time.copy(), self.state.copy()
        return dict(zip(COLUMNS, values, strict=True))

    def rows(self, count: int | None = None) -> list[tuple[object, str, float, int]]:
        """The first `count` rows, or all of them, as (unit, component, time, state)."""
        count = None if count is None else whole_number(count, "The number of rows", 0)
        columns = (getattr(self, name)[:count].tolist() for name in COLUMNS)
        return [(self.units[u], self.names[c], t, s) for u, c, t, s in zip(*columns, strict=True)]

    @cached_property
    def following(self) -> Indices:
        """For each row, the next row about the same component of the same unit, or -1."""
        subject = numbered(self.unit, self.component, len(self.names))
        order = np.lexsort((self.time, subject))
        result = np.full(len(self), -1)
        same = np.diff(subject[order]) == 0
        result[order[:-1][same]] = order[1:][same]
        return result

    @cached_property
    def ends(self) -> Array:
        """When the observation of each unit ends."""
        ends = np.full(len(self.units), -np.inf)
        np.maximum.at(ends, self.unit, self.time)
        return ends

    @cached_property
    def until(self) -> Array:
        """For each row, the time of the component's next row, or the end of its unit."""
        last = self.time if self.ends_apart else self.ends[self.unit]
        return np.where(self.following < 0, last, self.time[self.following])

    @cached_property
    def next_state(self) -> Indices:
        """For each row, the state in the component's next row; its own state if there is none."""
        return np.where(self.following < 0, self.state, self.state[self.following])

    def by_component(self) -> list[Indices]:
        """The rows about each of `names`."""
        counts = np.bincount(self.component, minlength=len(self.names))
        return np.split(np.argsort(self.component, kind="stable"), np.cumsum(counts)[:-1])

    def subject(self, row: int) -> str:
        """Whom a row is about."""
        name, unit = self.names[self.component[row]], self.units[self.unit[row]]
        return f"component {quoted(name)} of unit {quoted(unit)}"

    def __len__(self) -> int:
        return len(self.time)

    def __repr__(self) -> str:
        counts = {"row": len(self), "unit": len(self.units), "component": len(self.names)}
        parts = [f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items()]
        return f"<Log: {', '.join(parts)}>"


def checked_confidence(confidence: object) -> float:
    """The share of repeats in which an interval should hold the truth."""
    value = number(confidence, "The confidence")
    if not 0 < value <= 1 - 1e-12:
        raise ModelError(f"The confidence is {value:g}. Give a number between 0 and 1, like 0.95.")
    return value
