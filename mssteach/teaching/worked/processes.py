"""The chain of a part that has lifetimes or tests, or stands for a group, in a form to print."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mssteach.chains import evolution
from mssteach.chains.process import Process
from mssteach.figures.marks import lifetime_label
from mssteach.model.checks import Array, Indices
from mssteach.model.component import Component, Transition, altered
from mssteach.model.lifetimes import Lifetime
from mssteach.model.schedule import Schedule
from mssteach.teaching.worked.chains import STATES_SHOWN, rate_name
from mssteach.teaching.worked.document import literal
from mssteach.teaching.worked.notation import figure

Moves = dict[Transition, float]


@dataclass(frozen=True)
class Chain:
    """`numbers` has the printed number of each state of the process."""

    part: Component
    process: Process
    numbers: Indices
    levels: Sequence[float]  # Of the printed states.

    @property
    def is_written_out(self) -> bool:
        """Whether it is short, and each of its states has a number of its own."""
        is_apart = len(set(self.numbers.tolist())) == len(self.numbers)
        return is_apart and len(self.levels) <= STATES_SHOWN

    @property
    def initial(self) -> Array:
        return self._printed(self.process.initial)

    @property
    def rates(self) -> Moves:
        """The constant ones."""
        return self.moves(self.process.rates)

    @property
    def clocks(self) -> list[tuple[Lifetime, Moves]]:
        return [(clock, self.moves(moves)) for clock, moves in self.process.clocks]

    @property
    def tests(self) -> list[tuple[Schedule, Moves]]:
        return [(schedule, self.moves(moves)) for schedule, moves in self.process.tests]

    def moves(self, matrix: sparse.csr_array | Array) -> Moves:
        entries = sparse.coo_array(matrix)
        pairs = zip(*(self.numbers[at].tolist() for at in (entries.row, entries.col)), strict=True)
        return dict(sorted(zip(pairs, entries.data.tolist(), strict=True)))

    def at(self, t: float, is_settled: bool = False) -> Array:
        """The solver's probability of each printed state."""
        found = evolution.probabilities(self.process, np.array([t]), None, is_settled)
        return self._printed(found[0])

    def as_component(self, initial: Array) -> Component:
        """A component with its constant rates alone."""
        return altered(
            Component.from_probabilities(self.part.name, [0], [1]),
            levels=tuple(self.levels),
            transitions=tuple(self.rates.items()),
            initial=tuple(initial.tolist()),
        )

    def _printed(self, chances: Array) -> Array:
        return np.bincount(self.numbers, chances, len(self.levels)).astype(float)


def named(lifetime: Lifetime) -> str:
    return literal(lifetime_label(lifetime, 10), 90)


def ways_out(chain: Chain, state: int) -> str:
    """A table's cell with each rate, lifetime and test that ends a stay in the state."""
    ways = [
        f"${rate_name(move)} = {figure(rate, 10)}$"
        for move, rate in chain.rates.items()
        if move[0] == state
    ]
    laws = [(f"after {named(clock)}", moves) for clock, moves in chain.clocks]
    for number, (_, moves) in enumerate(chain.tests, 1):
        laws.append((f"at a test{f' of plan {number}' * (len(chain.tests) > 1)}", moves))
    for words, moves in laws:
        ways += [
            f"to ${after}$ {words}" + rf" ($\times {figure(share)}$)" * (share != 1)
            for (before, after), share in moves.items()
            if before == state
        ]
    return ", ".join(ways[:STATES_SHOWN] + [r"$\dots$"] * (len(ways) > STATES_SHOWN)) or "none"
