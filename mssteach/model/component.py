"""A component: a few states, each with a performance level, and the rates between them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mssteach import limits
from mssteach.model.checks import (
    Array,
    ModelError,
    check_limit,
    is_list,
    listed,
    number,
    numbers,
    quoted,
    whole_number,
)
from mssteach.model.levels import TOLERANCE

LARGEST_VALUE = 1e100  # So that no sum of rates or levels overflows.

Transition = tuple[int, int]
Numbers = Sequence[float] | Array


@dataclass(frozen=True, init=False, repr=False)
class Component:
    """One physical unit, modelled as a Markov chain. State 0 is the worst.

    `failure[s]` is the rate from state s+1 down to s, and `repair[s]` from s up to s+1; one
    number stands for every step. The component starts in its best state, unless `initial`
    gives a state or a distribution. `unit` and `time_unit` label levels and times.

    >>> pipe = Component("C3", [0, 1.8, 4], failure=[7, 10], repair=[120, 110])
    >>> pipe.rates
    {(0, 1): 120.0, (1, 0): 7.0, (1, 2): 110.0, (2, 1): 10.0}
    """

    name: str
    levels: tuple[float, ...]
    transitions: tuple[tuple[Transition, float], ...]
    initial: tuple[float, ...]
    unit: str
    time_unit: str
    copy_of: str | None

    def __init__(
        self,
        name: str,
        levels: Numbers,
        failure: float | Numbers,
        repair: float | Numbers | None = None,
        *,
        initial: int | Numbers | None = None,
        unit: str = "",
        time_unit: str = "",
    ) -> None:
        self._describe(name, levels, initial, unit, time_unit)
        rates = {(s + 1, s): rate for s, rate in enumerate(self._steps(failure, "failure"))}
        if repair is not None:
            rates |= {(s, s + 1): rate for s, rate in enumerate(self._steps(repair, "repair"))}
        vars(self)["transitions"] = self._checked_rates(rates)

    @classmethod
    def from_rates(
        cls,
        name: str,
        levels: Numbers,
        rates: Mapping[Transition, float],
        *,
        initial: int | Numbers | None = None,
        unit: str = "",
        time_unit: str = "",
    ) -> "Component":
        """A component with any transitions, given as `{(from_state, to_state): rate}`."""
        component = cls.__new__(cls)
        component._describe(name, levels, initial, unit, time_unit)
        return component.with_rates(rates)

    @classmethod
    def from_probabilities(
        cls, name: str, levels: Numbers, probabilities: Numbers, *, unit: str = ""
    ) -> "Component":
        """A component whose distribution does not change with time."""
        if not is_list(probabilities):
            raise ModelError(
                f"Component {name!r}: give a list with one probability for each level, "
                f"not {quoted(probabilities)}."
            )
        component = cls.__new__(cls)
        component._describe(name, levels, probabilities, unit, "")
        return component

    @property
    def rates(self) -> dict[Transition, float]:
        """The rate of each transition, as `{(from_state, to_state): rate}`."""
        return dict(self.transitions)

    @property
    def components(self) -> tuple["Component", ...]:
        """A component is a system too, of itself alone."""
        return (self,)

    def with_rates(self, rates: Mapping[Transition, float]) -> "Component":
        """The same component with these rates changed or added."""
        changed = self.rates | dict(self._checked_rates(rates))
        return altered(self, transitions=tuple(sorted(changed.items())))

    def copies(self, n: int) -> tuple["Component", ...]:
        """`n` independent components like this one, each with its own name.

        A second call gives the same names, and so the same physical units. For two groups,
        make all the copies at once and divide them.

        >>> [pump.name for pump in Component("pump", [0, 1], 0.1).copies(2)]
        ['pump#1', 'pump#2']
        """
        n = whole_number(n, f"Component {self.name!r}: the number of copies", 1)
        check_limit(n, limits.COPIES, "You asked for {} copies", "Use fewer, larger units.")
        return tuple(
            altered(self, name=f"{self.name}#{i}", copy_of=self.name) for i in range(1, n + 1)
        )

    def with_standby(self, dormant_failure: float = 0.0) -> "Component":
        """This two-state component with a spare, which fails at `dormant_failure` while it waits.

        The new state counts the sound units: 0, 1 or 2. The switch never fails, and each
        failed unit has its own repairer.
        """
        waiting = number(dormant_failure, f"Component {self.name!r}: the dormant failure rate")
        if len(self.levels) != 2 or not self.transitions:
            raise ModelError(
                f"Component {self.name!r} has {len(self.levels)} states and {len(self.rates)} "
                "rates, but with_standby needs two states and a failure rate. Write the chain "
                "with its spare out in Component.from_rates."
            )
        failure, repair = self.rates.get((1, 0), 0.0), self.rates.get((0, 1))
        rates = {(1, 0): failure, (2, 1): failure + waiting}
        if repair is not None:
            rates |= {(0, 1): 2 * repair, (1, 2): repair}
        levels, initial = (*self.levels, self.levels[1]), (0.0, *self.initial)
        return altered(self, levels=levels, initial=initial, transitions=()).with_rates(rates)

    def __repr__(self) -> str:
        levels = [f"{level:g}" for level in self.levels]
        shown = levels if len(levels) <= 8 else [*levels[:4], "…", levels[-1]]
        return f"<Component {self.name!r} with levels {', '.join(shown)}>"

    def _describe(self, name: Any, levels: Any, initial: Any, unit: Any, time_unit: Any) -> None:
        """Check and set everything but the rates."""
        if not isinstance(name, str) or not name.strip():
            raise ModelError(f"A component's name is {quoted(name)}. Give some text, like 'C1'.")
        owner = f"Component {name!r}"
        if not isinstance(unit, str) or not isinstance(time_unit, str):
            raise ModelError(f"{owner}: give units as text, like 'MW', not {(unit, time_unit)}.")
        levels = _checked_levels(owner, levels)
        initial = _checked_initial(owner, initial, len(levels))
        vars(self).update(name=name, levels=levels, transitions=(), initial=initial)
        vars(self).update(unit=unit, time_unit=time_unit, copy_of=None)

    def _steps(self, rates: Any, kind: str) -> list[Any]:
        """One rate for each step between neighbouring states."""
        steps = len(self.levels) - 1
        if not is_list(rates):
            return [number(rates, f"Component {self.name!r}: the {kind} rate")] * steps
        rates = listed(rates, f"Component {self.name!r}")
        if len(rates) != steps:
            raise ModelError(
                f"Component {self.name!r} has {steps + 1} levels, so its list of {kind} rates "
                f"needs length {steps}, but {quoted(rates)} has length {len(rates)}. Give one "
                "rate for each step between neighbouring states, or one number for them all."
            )
        return rates

    def _checked_rates(self, rates: Any) -> tuple[tuple[Transition, float], ...]:
        owner, best = f"Component {self.name!r}", len(self.levels) - 1
        if not isinstance(rates, Mapping):
            raise ModelError(f"{owner}: give rates like {{(1, 0): 0.5}}, not {quoted(rates)}.")
        checked = {}
        for pair, rate in rates.items():
            if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
                raise ModelError(
                    f"{owner}: {quoted(pair)} is not a transition. Give two different states, "
                    "like (1, 0) for the step from state 1 to state 0."
                )
            i, j = (whole_number(s, f"{owner}: a state in {pair}", 0, best) for s in pair)
            what = f"{owner}: the {'failure' if j < i else 'repair'} rate from state {i} to {j}"
            checked[i, j] = value = number(rate, what)
            if value and not 1 / LARGEST_VALUE <= value <= LARGEST_VALUE:
                raise ModelError(f"{what} is {value}. Give 0, or from 1e-100 to 1e100.")
        return tuple(sorted(checked.items()))


def altered(component: Component, **fields: Any) -> Component:
    """A component that differs in some fields, whose values the caller has checked."""
    result = Component.__new__(Component)
    vars(result).update(vars(component), **fields)
    return result


def behaviour(component: Component) -> tuple[object, ...]:
    """What identical components have in common: all but their names."""
    return component.levels, component.transitions, component.initial


def is_repairable(component: Component) -> bool:
    return any(after > before for (before, after), _ in component.transitions)


def rate_matrix(component: Component) -> Array:
    """The rate from each state (row) to each other state (column), with a zero diagonal."""
    matrix = np.zeros((len(component.levels),) * 2)
    for transition, rate in component.transitions:
        matrix[transition] = rate
    return matrix


def _checked_levels(owner: str, given: Any) -> tuple[float, ...]:
    levels = numbers(given, owner, "performance level")
    if not levels:
        raise ModelError(f"{owner} has no levels. Give one for each state, like [0, 50, 100].")
    check_limit(
        len(levels), limits.COMPONENT_STATES, f"{owner} has {{}} states", "Merge similar states."
    )
    for state in range(1, len(levels)):
        if levels[state] < levels[state - 1] * (1 - TOLERANCE):
            raise ModelError(
                f"{owner}: level {levels[state]:g} comes after {levels[state - 1]:g}. List the "
                "levels from the worst state to the best, and the rates in the same order."
            )
    if levels[-1] > LARGEST_VALUE:
        raise ModelError(f"{owner}: level {levels[-1]} is above 1e100. Use a larger unit.")
    return levels


def _checked_initial(owner: str, given: Any, states: int) -> tuple[float, ...]:
    if given is None or not is_list(given):
        start = states - 1 if given is None else given
        start = whole_number(start, f"{owner}: the initial state", 0, states - 1)
        return tuple(float(state == start) for state in range(states))
    probabilities = numbers(given, owner, "probability")
    if len(probabilities) != states:
        raise ModelError(
            f"{owner} has {states} levels, but the probabilities {quoted(list(probabilities))} "
            f"have length {len(probabilities)}. Give one for each level."
        )
    total = sum(probabilities)
    if abs(total - 1) > 1e-9:
        raise ModelError(
            f"{owner}: the probabilities {quoted(list(probabilities))} sum to {total:.10g}, "
            "not 1. The component is always in exactly one state, so look for a typing slip."
        )
    if math.isclose(total, 1, rel_tol=1e-14) and max(probabilities) <= 1:
        return probabilities
    return tuple(probability / total for probability in probabilities)
