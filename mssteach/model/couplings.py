"""Couplings: spares, shared crews and common causes make components depend on each other.

Each is a block. `chains/events.py` has what they do to their members' rates.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from mssteach.model.blocks import (
    Block,
    Coupling,
    Names,
    System,
    checked_system,
    couplings,
    different_members,
    named,
)
from mssteach.model.checks import (
    Array,
    Mask,
    ModelError,
    is_list,
    listed,
    number,
    quoted,
    whole_number,
)
from mssteach.model.component import Component, Numbers, crews_wanted, varying
from mssteach.model.lifetimes import as_lifetime, positive


@dataclass(frozen=True)
class Standby(Coupling):
    """Its parts are the units, and then the switch if that can fail.

    The switch's level is the number of places that it has not left empty.
    """

    running: int
    dormant_failure: tuple[float, ...]  # One for each unit.
    switch: float
    label = "standby"

    def units(self, block: Block) -> tuple[Component, ...]:
        return block.components[: len(self.dormant_failure)]

    def members(self, block: Block) -> tuple[Component, ...]:
        return block.components

    def working(self, levels: Sequence[Array] | Array) -> Mask:
        """Whether each unit (row) works in each case (column), given the parts' levels."""
        count = len(self.dormant_failure)
        is_sound = np.array(levels[:count]) > 0
        places = levels[count] if len(levels) > count else self.running
        return is_sound & (is_sound.cumsum(axis=0) <= places)

    def on_arrays(self, levels: Sequence[Array]) -> Array:
        return (self.working(levels) * levels[: len(self.dormant_failure)]).sum(axis=0)

    def simplify(self, blocks: Sequence[System]) -> "System | None":
        has_spares = self.running < len(self.dormant_failure)
        return None if has_spares else Block("parallel", tuple(blocks))

    def is_monotone(self, blocks: Sequence[System]) -> bool:
        """A failure raises the level if it brings in a stronger spare."""
        best_later = 0.0
        for block in reversed(blocks[: len(self.dormant_failure)]):
            levels = block.components[0].levels
            if any(0 < level < best_later for level in levels):
                return False
            best_later = max(best_later, levels[-1])
        return True

    def check(self, block: Block) -> None:
        for unit in block.blocks:
            if not isinstance(unit, Component):
                raise ModelError(
                    f"standby takes components, but {unit!r} is a block. Describe each train as "
                    "one Component: parts in series fail at the sum of their rates."
                )
            if unit.levels[0] > 0:
                raise ModelError(
                    f"standby: the worst level of {unit.name!r} is {unit.levels[0]:g}, so it "
                    "never fails and calls no spare. Give it a state with the level 0."
                )


@dataclass(frozen=True)
class SharedRepair(Coupling):
    """Its one part is the block that the crews serve."""

    crews: int
    label = "shared_repair"

    def members(self, block: Block) -> tuple[Component, ...]:
        return without_crews(block.blocks[0])


@dataclass(frozen=True)
class CommonCause(Coupling):
    """Its one part is a system that holds the named components."""

    names: tuple[str, ...]
    beta: float
    label = "common_cause"

    def members(self, block: Block) -> tuple[Component, ...]:
        names = set(self.names)
        return tuple(part for part in block.components if part.name in names)

    def check(self, block: Block) -> None:
        first, *others = members = self.members(block)
        if not others:
            raise ModelError(
                f"common_cause needs two or more components, but only {first.name!r} is named."
            )
        for part in members:
            if len(part.levels) != 2 or (1, 0) in varying(part):
                fault = f"{len(part.levels)} states" if len(part.levels) != 2 else part.rates[1, 0]
                raise ModelError(
                    f"common_cause: {part.name!r} has {fault}, but β splits the one constant "
                    "failure rate of a two-state component. Put the common cause in series, as "
                    "a component of its own."
                )
        for part in others:
            if (own := _failing(part)) != _failing(first):
                raise ModelError(
                    f"common_cause: {first.name!r} has {_failing(first)} and {part.name!r} has "
                    f"{own}, but β splits one value that they all share. Give them the same, or "
                    "put the common cause in series, as a component of its own."
                )


def standby(
    *units: Component | Iterable[Component],
    running: int = 1,
    dormant_failure: float | Numbers = 0.0,
    switch: float = 1.0,
) -> Block:
    """The first `running` sound units work, and their levels add. The others wait.

    A waiting unit fails at `dormant_failure`, one number or one for each unit: 0 is a cold spare.
    A switch-over succeeds with probability `switch`. If not, that place stays empty until a
    repair ends.

    >>> from mssteach import mean_time_to_failure
    >>> round(mean_time_to_failure(standby(Component("lamp", mttf=100).copies(2), switch=0.9), 1))
    190
    """
    parts = different_members("standby", units)
    running = whole_number(running, "standby: running", 1, len(parts))
    switch = _share(switch, "standby: switch", "the chance that a switch-over succeeds")
    given = dormant_failure
    rates = listed(given, "standby") if is_list(given) else [given] * len(parts)
    if len(rates) != len(parts):
        raise ModelError(
            f"standby has {len(parts)} units, but dormant_failure has length {len(rates)}. Give "
            "one rate for each unit, the running ones too, or one number for them all."
        )
    if switch < 1 and running < len(parts):
        name, places = f"switch of {parts[0].components[0].name}", np.arange(running + 1.0)
        parts += (Component.from_rates(name, places, {}),)
    return Block("structure", parts, phi=Standby(running, tuple(map(_dormant, rates)), switch))


def shared_repair(block: System, crews: int = 1) -> Block:
    """The block, with so many repair crews for it alone. They serve its components in order.

    >>> from mssteach import parallel, solve
    >>> solve(shared_repair(parallel(Component("pump", failure=1, repair=2).copies(2))))
    0.2 z^0 + 0.4 z^1 + 0.4 z^2
    """
    block = checked_system(block, "shared_repair")
    return with_crews(block, whole_number(crews, "shared_repair: crews", 1))


def common_cause(system: System, names: Names, beta: float) -> Block:
    """The system, in which the share `beta` of these components' failures strikes them all.

    Each fails alone at (1 − β)λ, and a shock at βλ fails all that are up. Each is repaired by
    itself. A fixed probability q splits into independent events of (1 − β)q and βq. The name of
    a component that was copied stands for all its copies.

    >>> from mssteach import parallel, solve
    >>> pair = parallel(Component.from_probabilities("valve", [0, 1], [0.1, 0.9]).copies(2))
    >>> round(solve(common_cause(pair, ["valve"], 0.2)).unavailability(), 6)
    0.026272
    """
    system = checked_system(system, "common_cause")
    beta = _share(beta, "common_cause: beta", "the share of failures that are common")
    members = tuple(part.name for part in named(system, names))
    return Block("structure", (system,), phi=CommonCause(members, beta))


def with_crews(system: System, crews: int) -> Block:
    return Block("structure", (system,), phi=SharedRepair(crews))


def without_crews(system: System) -> tuple[Component, ...]:
    """The components that are repaired, but not by the crews of a `shared_repair` within."""
    inner = [block for block in couplings(system) if isinstance(block.phi, SharedRepair)]
    served = {part.name for block in inner for part in block.components}
    return tuple(p for p in system.components if p.name not in served and any(crews_wanted(p)))


def switches(system: System) -> set[str]:
    """The names of the components that `standby` has added, which are no part of the plant."""
    return {
        part.name
        for block in couplings(system)
        if isinstance(block.phi, Standby)
        for part in block.components[len(block.phi.dormant_failure) :]
    }


def _failing(part: Component) -> str:
    if part.transitions:
        return f"the failure rate {dict(part.transitions).get((1, 0), 0):.12g}"
    return f"the failure probability {part.initial[0]:.12g}"


def _dormant(value: object) -> float:
    what = "standby: the dormant failure rate"
    if as_lifetime(value):
        raise ModelError(f"{what} is {quoted(value)}, but must be constant. Give one like 0.001.")
    return number(value, what) and positive(value, what)


def _share(value: object, what: str, meaning: str) -> float:
    if (share := number(value, what)) > 1:
        raise ModelError(f"{what} is {share:g}, but it is {meaning}. Give one from 0 to 1.")
    return share
