"""A component: a few states, each with a performance level, and the rates between them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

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
from mssteach.model.generator import matrix_rates
from mssteach.model.levels import TOLERANCE
from mssteach.model.lifetimes import (
    LARGEST_VALUE,
    Fixed,
    Lifetime,
    as_lifetime,
    is_constant,
    positive,
)
from mssteach.model.schedule import Schedule

Transition = tuple[int, int]
Numbers = Sequence[float] | Array
Steps = float | Lifetime | Sequence[float | Lifetime] | Array


@dataclass(frozen=True, init=False, repr=False)
class Component:
    """One physical unit: its states, and the rates between them. State 0 is the worst.

    `failure[s]` is the rate from state s+1 down to s, and `repair[s]` from s up to s+1; one
    number stands for every step. `mttf` and `mttr` give mean times in their place. The
    component starts in its best state, unless `initial` gives a state or a distribution.
    A lifetime such as `Weibull(1000, 2)` may stand wherever a rate or a mean time does.
    `unit` and `time_unit` label levels and times. `repairers[s]` is how many crews work at
    once to give the repair rate from state s; it matters only when crews are scarce.

    >>> pipe = Component("C3", [0, 1.8, 4], failure=[7, 10], repair=[120, 110])
    >>> pipe.rates
    {(0, 1): 120.0, (1, 0): 7.0, (1, 2): 110.0, (2, 1): 10.0}
    """

    name: str
    levels: tuple[float, ...]
    transitions: tuple[tuple[Transition, float], ...]  # For a lifetime, 1/mean: a time scale.
    initial: tuple[float, ...]
    unit: str
    time_unit: str
    copy_of: str | None
    repairers: tuple[int, ...] = ()  # Empty if every repair takes one crew.
    lifetimes: tuple[tuple[Transition, Lifetime], ...] = ()
    tests: Schedule | None = None
    _group: ClassVar[object] = None  # Set only in a part that the solver makes of a coupled group.

    def __init__(
        self,
        name: str,
        levels: Numbers = (0, 1),
        failure: Steps | None = None,
        repair: Steps | None = None,
        *,
        mttf: Steps | None = None,
        mttr: Steps | None = None,
        initial: int | Numbers | None = None,
        unit: str = "",
        time_unit: str = "",
        repairers: Sequence[int] | None = None,
    ) -> None:
        self._describe(name, levels, initial, unit, time_unit, repairers)
        if failure is None and mttf is None:
            raise ModelError(
                f"Component {name!r} has no failure rate: failure is None. Give one like "
                "failure=0.01, or a mean time like mttf=100. If it never fails, give failure=0."
            )
        down = self._steps("failure", failure, "mttf", mttf)
        up = self._steps("repair", repair, "mttr", mttr)
        rates = {(s + 1, s): rate for s, rate in enumerate(down)}
        rates |= {(s, s + 1): rate for s, rate in enumerate(up)}
        vars(self).update(_as_fields(self._checked_rates(rates)))

    @classmethod
    def from_rates(
        cls,
        name: str,
        levels: Numbers,
        rates: Mapping[Transition, float | Lifetime] | ArrayLike,
        *,
        initial: int | Numbers | None = None,
        unit: str = "",
        time_unit: str = "",
        repairers: Sequence[int] | None = None,
    ) -> "Component":
        """A component with any transitions: `{(from_state, to_state): rate}`, or a generator.

        The generator matrix has a row for each state left, from state 0 up.

        >>> Component.from_rates("pump", [0, 1], [[-9, 9], [1, -1]]).rates
        {(0, 1): 9.0, (1, 0): 1.0}
        """
        component = cls.__new__(cls)
        component._describe(name, levels, initial, unit, time_unit, repairers)
        if not isinstance(rates, Mapping):
            rates = matrix_rates(f"Component {name!r}", rates, len(component.levels))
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
    def rates(self) -> dict[Transition, Any]:
        """The rate or the lifetime of each transition, as `{(from_state, to_state): rate}`."""
        lifetimes = dict(self.lifetimes)
        return {move: lifetimes.get(move, rate) for move, rate in self.transitions}

    @property
    def generator(self) -> Array:
        """The matrix Q: the rates from each state (row), with minus their sum on the diagonal."""
        for lifetime in varying(self).values():
            raise ModelError(
                f"Component {self.name!r} has no generator, since {lifetime!r} is no constant "
                "rate. For its states over time, use state_probabilities(component, t)."
            )
        rates = rate_matrix(self)
        return rates - np.diag(rates.sum(axis=1))

    @property
    def components(self) -> tuple["Component", ...]:
        """A component is a system too, of itself alone."""
        return (self,)

    def with_rates(self, rates: Mapping[Transition, float | Lifetime]) -> "Component":
        """The same component with these rates changed or added."""
        return _testable(altered(self, **_as_fields(self.rates | self._checked_rates(rates))))

    def tested(self, every: float, first: float | None = None) -> "Component":
        """The same component with hidden failures, which each test finds and mends at once.

        The tests are at `first`, `first + every` and so on; by default the first is at `every`.
        A value at a test's time is that after the test.

        >>> from mssteach import solve
        >>> valve = Component("valve", failure=1e-6).tested(every=1000)
        >>> solve(valve, [999, 1000, 1500]).unavailability().round(6).tolist()
        [0.000999, 0.0, 0.0005]
        """
        every = positive(every, f"Component {self.name!r}: the time between tests")
        if first is not None:
            first = number(first, f"Component {self.name!r}: the time of the first test")
        return _testable(altered(self, tests=Schedule(every, first)))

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
        failed unit takes a repair crew of its own.
        """
        waiting = number(dormant_failure, f"Component {self.name!r}: the dormant failure rate")
        if self.tests or varying(self):
            raise ModelError(
                f"Component {self.name!r} has a lifetime or tests, but with_standby needs plain "
                "rates. Use standby(component.copies(2))."
            )
        if len(self.levels) != 2 or not self.transitions:
            raise ModelError(
                f"Component {self.name!r} has {len(self.levels)} states and {len(self.rates)} "
                "rates, but with_standby needs two states and a failure rate. Write the chain "
                "with its spare out in Component.from_rates."
            )
        own = dict(self.transitions)
        failure, repair = own.get((1, 0), 0.0), own.get((0, 1))
        rates = {(1, 0): failure, (2, 1): failure + waiting}
        if repair is not None:
            rates |= {(0, 1): 2 * repair, (1, 2): repair}
        levels, initial = (*self.levels, self.levels[1]), (0.0, *self.initial)
        spared = altered(self, levels=levels, initial=initial, transitions=()).with_rates(rates)
        return altered(spared, repairers=() if repair is None else (2, 1))

    def __repr__(self) -> str:
        levels = [f"{level:g}" for level in self.levels]
        shown = levels if len(levels) <= 8 else [*levels[:4], "…", levels[-1]]
        return f"<Component {self.name!r} with levels {', '.join(shown)}>"

    def _describe(
        self,
        name: object,
        levels: object,
        initial: object,
        unit: object,
        time_unit: object,
        repairers: object = None,
    ) -> None:
        """Check and set everything but the rates."""
        if not isinstance(name, str) or not name.strip():
            raise ModelError(f"A component's name is {quoted(name)}. Give some text, like 'C1'.")
        owner = f"Component {name!r}"
        if not isinstance(unit, str) or not isinstance(time_unit, str):
            raise ModelError(f"{owner}: give units as text, like 'MW', not {(unit, time_unit)}.")
        levels = _checked_levels(owner, levels)
        initial = _checked_initial(owner, initial, len(levels))
        vars(self).update(name=name, levels=levels, transitions=(), initial=initial)
        vars(self).update(unit=unit, time_unit=time_unit, copy_of=None, repairers=())
        if repairers is not None:
            given = self._each_step(repairers, "repairers")
            crews = tuple(whole_number(n, f"{owner}: repairers", 1, limits.COPIES) for n in given)
            vars(self)["repairers"] = crews if max(crews, default=1) > 1 else ()

    def _steps(self, kind: str, rates: object, mean: str, times: object) -> list[object]:
        """The rate of each step between neighbouring states, from rates or from mean times."""
        owner = f"Component {self.name!r}"
        if times is None:
            if rates is not None and not is_list(rates):
                rates = as_lifetime(rates) or number(rates, f"{owner}: the {kind} rate")
            return [] if rates is None else self._each_step(rates, f"{kind} rates", "rate")
        if rates is not None:
            raise ModelError(f"{owner} has both {kind} and {mean}, which is 1/{kind}. Keep one.")
        what, given = f"{owner}: the {mean}", self._each_step(times, mean)
        means = [
            x if isinstance(x, float) and x == math.inf else as_lifetime(x) or number(x, what)
            for x in given
        ]
        if 0 in means:
            raise ModelError(f"{owner}: the {mean} is 0. Give a time above 0; math.inf is never.")
        return [time if isinstance(time, Lifetime) else 1 / time for time in means]

    def _each_step(self, values: object, what: str, one: str = "number") -> list[object]:
        steps = len(self.levels) - 1
        if not is_list(values):
            return [values] * steps
        values = listed(values, f"Component {self.name!r}")
        if len(values) != steps:
            raise ModelError(
                f"Component {self.name!r} has {steps + 1} levels, so its list of {what} needs "
                f"length {steps}, but {quoted(values)} has length {len(values)}. Give one "
                f"{one} for each step between neighbouring states, or one number for them all."
            )
        return values

    def _checked_rates(self, rates: object) -> dict[Transition, float | Lifetime]:
        owner, best = f"Component {self.name!r}", len(self.levels) - 1
        if not isinstance(rates, Mapping):
            raise ModelError(f"{owner}: give rates like {{(1, 0): 0.5}}, not {quoted(rates)}.")
        checked: dict[Transition, float | Lifetime] = {}
        for pair, rate in rates.items():
            if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
                raise ModelError(
                    f"{owner}: {quoted(pair)} is not a transition. Give two different states, "
                    "like (1, 0) for the step from state 1 to state 0."
                )
            i, j = (whole_number(s, f"{owner}: a state in {pair}", 0, best) for s in pair)
            what = f"{owner}: the {'failure' if j < i else 'repair'} rate from state {i} to {j}"
            if type(rate) is not float and (lifetime := as_lifetime(rate)):
                checked[i, j] = lifetime
                continue
            checked[i, j] = value = number(rate, what)
            if value and not 1 / LARGEST_VALUE <= value <= LARGEST_VALUE:
                raise ModelError(f"{what} is {value}. Give 0, or from 1e-100 to 1e100.")
        return checked


def altered(component: Component, **fields: object) -> Component:
    """A component that differs in some fields, whose values the caller has checked."""
    result = Component.__new__(Component)
    vars(result).update(vars(component), **fields)
    return result


def behaviour(component: Component) -> tuple[object, ...]:
    """What identical components have in common: all but their names."""
    chain = component.levels, component.transitions, component.initial, component.repairers
    return *chain, component.lifetimes, component.tests, component._group


def varying(component: Component) -> dict[Transition, Lifetime]:
    """The transitions whose rates are not constant."""
    return {move: lifetime for move, lifetime in component.lifetimes if not is_constant(lifetime)}


def sped_up(component: Component, moves: Iterable[Transition], factor: float) -> Component:
    """With these rates multiplied by the factor. A lifetime shrinks, and keeps its shape."""
    rates = component.rates
    for move in moves:
        is_stretched = factor and isinstance(rates[move], Lifetime)
        rates[move] = (
            rates[move].with_mean(rates[move].mean / factor)
            if is_stretched
            else factor and rates[move] * factor
        )
    return component.with_rates(rates)


def crews_wanted(component: Component) -> list[int]:
    """How many repair crews the component can keep busy in each of its states."""
    wanted = [0] * len(component.levels)
    for (before, after), rate in component.transitions:
        if after > before and rate > 0:
            wanted[before] = component.repairers[before] if component.repairers else 1
    return wanted


def rate_matrix(component: Component) -> Array:
    """The rate from each state (row) to each other state (column), with a zero diagonal."""
    matrix = np.zeros((len(component.levels),) * 2)
    for transition, rate in component.transitions:
        matrix[transition] = rate
    return matrix


def _as_fields(rates: Mapping[Transition, float | Lifetime]) -> dict[str, object]:
    moves = sorted(rates.items())
    deadlines = [(before, rate.time) for (before, _), rate in moves if isinstance(rate, Fixed)]
    for state, time in {one for one in deadlines if deadlines.count(one) > 1}:
        raise ModelError(
            f"Two ways out of state {state} both take Fixed({time:g}), so neither comes first. "
            "Give them different times."
        )
    return {
        "transitions": tuple([(m, x if isinstance(x, float) else 1 / x.mean) for m, x in moves]),
        "lifetimes": tuple([(move, x) for move, x in moves if not isinstance(x, float)]),
    }


def _testable(component: Component) -> Component:
    if component.tests and not component.transitions:
        raise ModelError(
            f"Component {component.name!r} has fixed probabilities, which no test changes. Give "
            "it the rate of its hidden failures, like failure=1e-6."
        )
    if component.tests and any(crews_wanted(component)):
        raise ModelError(
            f"Component {component.name!r} has both tests and a repair rate, but a hidden failure "
            "waits for the next test, and is then mended at once. Leave out the repair. For "
            "failures that show at once, put a second, repairable component in series."
        )
    return component


def _checked_levels(owner: str, given: object) -> tuple[float, ...]:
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


def _checked_initial(owner: str, given: object, states: int) -> tuple[float, ...]:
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
