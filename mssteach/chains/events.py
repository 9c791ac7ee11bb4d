"""What can happen to some components next, and how their couplings bear on it.

An *event* is a component's own transition, a waiting spare's failure, a common shock or a proof
test. Each has a law for its clock, and in each state a *pace* at which that clock runs: 0 for
the wear of a spare that waits, or for a repair that has no crew. The chain of a coupled group
and the simulation both work from this, on many states at once, a row each.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Coupling, System, couplings
from mssteach.model.checks import Array, Indices, Mask, check_limit
from mssteach.model.component import Component, crews_wanted, varying
from mssteach.model.couplings import CommonCause, SharedRepair, Standby
from mssteach.model.lifetimes import Lifetime
from mssteach.model.schedule import Schedule

Law = float | Lifetime | Schedule
Tie = tuple[Coupling, tuple[int, ...]]  # A coupling, and the positions of its members.


class Group(NamedTuple):
    """Components that depend on each other, and on no others."""

    parts: tuple[Component, ...]
    ties: tuple[Tie, ...] = ()


def one_group(system: System) -> Group:
    """All the system's components, with those of its couplings that make a difference."""
    position = {part.name: i for i, part in enumerate(system.components)}
    ties = []
    for block in couplings(system):
        rule = block.phi
        assert isinstance(rule, Coupling)
        members = rule.members(block)
        if isinstance(rule, SharedRepair):
            matters = rule.crews < sum(max(crews_wanted(part)) for part in members)
        elif isinstance(rule, CommonCause):
            matters, rule = rule.beta > 0, replace(rule, names=())
        else:
            matters = block.simplified is None
        ties += [(rule, tuple(position[part.name] for part in members))] * matters
    return Group(system.components, tuple(ties))


def coupled_groups(system: System) -> list[Group]:
    """The system's components, split wherever no coupling joins them."""
    parts, ties = one_group(system)
    joined = [{position} for position in range(len(parts))]
    for _, positions in ties:
        together = set[int]().union(*{id(joined[p]): joined[p] for p in positions}.values())
        for position in together:
            joined[position] = together
    own = defaultdict[int, list[Tie]](list)
    for tie in ties:
        own[id(joined[tie[1][0]])].append(tie)
    groups = []
    for key, members in {id(one): one for one in joined}.items():
        place = {position: i for i, position in enumerate(sorted(members))}
        moved = ((rule, tuple(map(place.__getitem__, places))) for rule, places in own[key])
        groups.append(Group(tuple(parts[position] for position in place), tuple(moved)))
    return groups


class Events:
    """A group's events. `sets[event, part]` is the state that it puts a part in, or −1."""

    def __init__(self, group: Group, repair: bool = True) -> None:
        self.group, parts = group, group.parts
        self.laws: list[Law] = []
        self.starts = [np.array(part.initial) for part in parts]  # But for the early shocks.
        self.early_shocks: list[tuple[list[int], float]] = []  # Among fixed probabilities.
        self._effects: list[dict[int, int]] = []
        beta = {
            p: rule.beta for rule, at in group.ties if isinstance(rule, CommonCause) for p in at
        }
        moves = []
        for position, part in enumerate(parts):
            lifetimes = varying(part)
            for (before, after), rate in part.transitions:
                if rate > 0 and (repair or after < before):
                    own = rate * (1 - beta.get(position, 0)) if after < before else rate
                    self._add(lifetimes.get((before, after), own), {position: after})
                    moves.append((position, before, after > before))
        # The components' own transitions come first.
        self.who, self._before, is_repair = np.array(moves, dtype=int).reshape(-1, 3).T
        self._is_repair, self._dormant = is_repair > 0, dict[int, int]()
        for rule, positions in group.ties:
            if isinstance(rule, Standby):
                for position, rate in zip(positions, rule.dormant_failure, strict=False):
                    self._dormant[position] = self._add(rate, {position: 0})
        for rule, positions in group.ties:
            if isinstance(rule, CommonCause):
                self._add_shock(list(positions), rule.beta)
        tested = defaultdict[Schedule, dict[int, int]](dict)
        for position, part in enumerate(parts):
            if part.tests and repair:
                tested[part.tests][position] = len(part.levels) - 1
        for schedule, effect in tested.items():
            self._add(schedule, effect)
        what = f"The events of {len(parts):,} dependent components take {{}} entries"
        check_limit(len(self.laws) * len(parts), limits.CHAIN_ENTRIES, what)
        self.sets = np.full((len(self.laws), len(parts)), -1, dtype=np.int16)
        for row, effect in zip(self.sets, self._effects, strict=True):
            row[list(effect)] = list(effect.values())
        self._can_happen = np.array([law != 0 for law in self.laws], dtype=bool)
        self._crews, self._levels = np.zeros((2, len(parts), max(map(len, self.starts))))
        for crews, levels, part in zip(self._crews, self._levels, parts, strict=True):
            crews[: len(part.levels)], levels[: len(part.levels)] = crews_wanted(part), part.levels

    def paces(self, states: Indices) -> Array:
        """How fast each event's clock (column) runs in each state (row)."""
        own, paces = len(self.who), np.zeros((len(states), len(self.laws)))
        paces[:, :own] = states[:, self.who] == self._before
        for event in range(own + len(self._dormant), len(self.laws)):  # If it changes anything.
            paces[:, event] = ((self.sets[event] >= 0) & (self.sets[event] != states)).any(axis=1)
        wear, mending = np.ones(states.shape), np.ones(states.shape)
        for rule, positions in self.group.ties:
            if isinstance(rule, Standby):
                units = list(positions[: len(rule.dormant_failure)])
                is_sound = self._levels[units, states[:, units]] > 0
                waits = is_sound & ~self._working(rule, positions, states)
                wear[:, units] = ~waits
                paces[:, [self._dormant[position] for position in units]] = waits
            elif isinstance(rule, SharedRepair):  # A repair goes as fast as it has crews.
                wanted = self._crews[positions, states[:, positions]]
                lacking = np.clip(wanted.cumsum(axis=1) - rule.crews, 0, wanted)
                mending[:, positions] = 1 - lacking / np.maximum(wanted, 1)
        paces[:, :own] *= np.where(self._is_repair, mending[:, self.who], wear[:, self.who])
        return paces * self._can_happen

    def after(self, states: Indices, events: Indices) -> Indices:
        """Each state after its event, but for the switches."""
        sets = self.sets[events]
        return np.where(sets < 0, states, sets)

    def switch_overs(self, before: Indices, after: Indices) -> Iterator[tuple[int, Indices, float]]:
        """For each switch that can fail: its position, how often each move calls it, its chance.

        A repair that ends fills all empty places again, which is written into `after`.
        """
        for rule, positions in self.group.ties:
            if isinstance(rule, Standby) and rule.switch < 1:
                *units, switch = positions
                is_mended = (after[:, units] > before[:, units]).any(axis=1)
                old, new = (self._working(rule, positions, rows) for rows in (before, after))
                after[is_mended, switch] = rule.running
                yield switch, (new & ~old).sum(axis=1) * ~is_mended, rule.switch

    def before_start(self, states: Indices) -> Indices:
        """A unit with fixed probabilities fails when it is first called, and calls a spare."""
        fixed = [-1 if part.transitions else len(part.levels) - 1 for part in self.group.parts]
        return np.maximum(states, np.array(fixed, dtype=states.dtype))

    def _working(self, rule: Standby, positions: Sequence[int], states: Indices) -> Mask:
        return rule.working(self._levels[positions, states[:, positions]].T).T

    def _add(self, law: Law, effect: dict[int, int]) -> int:
        self.laws.append(law)
        self._effects.append(effect)
        return len(self.laws) - 1

    def _add_shock(self, positions: list[int], beta: float) -> None:
        first = self.group.parts[positions[0]]
        if first.transitions:
            self._add(beta * dict(first.transitions).get((1, 0), 0), dict.fromkeys(positions, 0))
            return
        self.early_shocks.append((positions, beta * first.initial[0]))
        for position in positions:
            down, up = self.starts[position]
            self.starts[position] = np.array([(1 - beta) * down, up + beta * down])
