"""A knot is a block that ⊗ cannot untie: its parts share components, or it has a rule of its own.

Its variables are the largest pieces of it that are independent of all the rest. Each is solved
by itself, and a decision diagram joins them. The order of the variables decides its size.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from mssteach.model.blocks import Block, Coupling, Reading, Rule, System, simplest
from mssteach.model.component import Component
from mssteach.model.network import Network
from mssteach.model.symmetry import names
from mssteach.structures.frontier import steps


class Gate(NamedTuple):
    """A block without its names and rates. An input is an earlier gate, or ~n for variable n."""

    needed: int | None
    phi: Callable[..., float] | Rule | None
    inputs: tuple[int, ...]


class Knot(NamedTuple):
    variables: list[System]
    gates: tuple[Gate, ...]  # The last is the knot itself.

    @property
    def has_function(self) -> bool:
        """Whether a rule is code, of which nothing is known: it may fall when a part rises."""
        return any(callable(phi) or isinstance(phi, Reading | Coupling) for _, phi, _ in self.gates)


def is_knot(block: Block) -> bool:
    return bool(block.shared) or not (block.phi is None or isinstance(block.phi, Reading))


def knot(system: System, *, flat: bool = False) -> Knot:
    """The system's variables and gates. If `flat`, the variables are its components."""
    whole = simplest(system)
    whole = whole if isinstance(whole, Block) else Block("series", (whole,))
    uses: Counter[object] = Counter()
    numbers: dict[object, int] = {}
    variables: list[System] = []
    gates: list[Gate] = []

    def key(part: System) -> object:
        return part.name if isinstance(part, Component) else id(part)

    def count(part: System) -> None:
        uses[key(part := simplest(part))] += 1
        for inner in part.blocks if isinstance(part, Block) else ():
            count(inner)

    def is_apart(part: System) -> bool:
        """Whether its components appear nowhere but in it."""
        inside = names(part)
        return not flat and sum(map(uses.__getitem__, set(inside))) == uses[key(part)] * len(inside)

    def add_variable(part: System) -> int:
        variables.append(part)
        return -len(variables)

    def visit(part: System) -> int:
        if key(part) not in numbers:
            if isinstance(part, Component) or is_apart(part):
                numbers[key(part)] = add_variable(part)
            else:
                numbers[key(part)] = add_gate(part)
        return numbers[key(part)]

    def add_gate(block: Block) -> int:
        parts, own = list(map(simplest, block.blocks)), {}
        if isinstance(block.phi, Network):
            parts = [parts[step.part] for step in steps(block.phi)]
        elif block.phi is None and block.k is None:  # Parts that stand only here make one variable.
            own = {key(p): p for p in parts if uses[key(p)] == uses[key(block)] and is_apart(p)}
        own = own if 1 < len(own) < len(parts) else {}
        inputs = [visit(part) for part in parts if key(part) not in own]
        if own:
            inputs.append(add_variable(Block(block.kind, tuple(own.values()))))
        needed = len(inputs) if block.kind == "series" else block.needed
        gates.append(Gate(needed, block.phi, tuple(inputs)))
        return len(gates) - 1

    count(whole)
    add_gate(whole)
    depth_first = [~n for n in range(len(variables))]
    order = min(
        depth_first, _beside_their_peers(gates, depth_first), key=lambda o: _waits(gates, o)
    )
    moved = {old: ~new for new, old in enumerate(order)}
    renumbered = (g._replace(inputs=tuple(moved.get(n, n) for n in g.inputs)) for g in gates)
    return Knot([variables[~n] for n in order], tuple(renumbered))


def _beside_their_peers(gates: Sequence[Gate], order: list[int]) -> list[int]:
    """The order with each variable moved up to the inputs of its gate that were met earlier."""
    places: dict[int, int] = {}
    for number, gate in enumerate(gates):
        met = [places[n] for n in gate.inputs if n in places and gate.phi is None]
        for n in gate.inputs:
            places.setdefault(n, max(met, default=~n))
        places[number] = max(places[n] for n in gate.inputs)
    return sorted(order, key=places.__getitem__)


def _waits(gates: Sequence[Gate], order: list[int]) -> int:
    """For how many layers each input must be remembered until its gates take the next, in all."""
    known, waits = {n: layer for layer, n in enumerate(order)}, Counter[int]()
    for number, gate in enumerate(gates):
        inputs = sorted(gate.inputs, key=known.__getitem__)
        known[number] = known[inputs[-1]]
        for one, following in itertools.pairwise(inputs):
            waits[one] = max(waits[one], known[inputs[-1] if gate.phi else following] - known[one])
    return waits.total()
