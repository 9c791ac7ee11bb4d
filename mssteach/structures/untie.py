"""From a knot to its decision diagram, gate by gate, and from there to its UGF."""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, partial

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Rule
from mssteach.model.checks import Array, TooLargeError, check_limit, check_terms
from mssteach.model.levels import meets
from mssteach.model.network import Network
from mssteach.model.performance import function_output
from mssteach.model.vectors import VectorRule
from mssteach.structures import readers
from mssteach.structures.compose import joined, kth_highest, total
from mssteach.structures.diagram import (
    Budget,
    CrowdedError,
    Diagram,
    diagram_ugf,
    reduced,
    sweep,
    variable,
)
from mssteach.structures.frontier import network_reader
from mssteach.structures.knots import Gate, Knot
from mssteach.structures.ugf import UGF, collect, time_shape

CROWD = 500  # With more cases than this under way, a block's halves are joined first.
KEPT_BRANCHES = 5_000_000  # In the diagrams that are kept for the next move of a slider.

_kept: dict[object, Diagram] = {}


def knot_ugf(knot: Knot, pieces: Sequence[UGF]) -> UGF:
    """The knot's UGF, given one for each of its variables.

    A diagram follows every running total, so a thousand different units behind one shared supply
    are too much for it. Where so little is shared, take each shared level in turn: ⊗ does the rest.
    """
    try:
        return diagram_ugf(knot_diagram(knot, [piece.levels for piece in pieces]), pieces)
    except TooLargeError:
        uses = Counter({len(knot.gates) - 1: 1})
        for number, gate in reversed(list(enumerate(knot.gates))):
            for n in gate.inputs:
                uses[n] += uses[number]
        shared = {~n: range(len(piece.levels)) for n, piece in enumerate(pieces) if uses[~n] > 1}
        if not shared or math.prod(map(len, shared.values())) * uses.total() > limits.HELD_PARTS:
            raise
    cases = []
    for terms in itertools.product(*shared.values()):
        known, weight = (
            {~n: piece for n, piece in enumerate(pieces)},
            np.ones((*time_shape(pieces), 1)),
        )
        for n, term in zip(shared, terms, strict=True):
            weight = weight * known[n].probabilities[..., [term]]
            known[n] = UGF(known[n].levels[[term]], np.ones(1))
        for number, gate in enumerate(knot.gates):
            known[number] = case = _gate_ugf(gate, [known[n] for n in gate.inputs])
        cases.append((case.levels, weight * case.probabilities))
        check_terms(sum(len(levels) for levels, _ in cases), weight.size)
    return collect(*(np.concatenate(column, axis=-1) for column in zip(*cases, strict=True)))


def knot_diagram(knot: Knot, ladders: Sequence[Array]) -> Diagram:
    """The diagram, given each variable's levels. Rates play no part, so recent ones are kept."""
    if knot.has_function:  # It may answer differently the next time.
        return builder(knot, ladders)(None)
    key = knot.gates, *(ladder.tobytes() for ladder in ladders)
    diagram = _kept.pop(key, None)
    diagram = _kept[key] = diagram or builder(knot, ladders)(None)  # The newest comes last.
    size = 0
    for old, one in reversed(list(_kept.items())):
        if (size := size + one.size + KEPT_BRANCHES // 100) > KEPT_BRANCHES:
            _kept.pop(old, None)
    return diagram


def builder(knot: Knot, ladders: Sequence[Array]) -> Callable[[float | None], Diagram]:
    """A function that gives the diagram of the level, or for a demand, of whether it is met.

    A vote meets a demand if enough of its parts do, so it need not follow their levels.
    """
    budget = Budget()

    @lru_cache(maxsize=2 * (len(knot.gates) + len(ladders)))
    def build(number: int, demand: float | None) -> Diagram:
        if demand is not None and (number < 0 or knot.gates[number].needed is None):
            whole = build(number, None)
            return reduced(whole.variables, whole.branches, meets(whole.levels, demand) * 1.0)
        if number < 0:
            return variable(~number, ladders[~number])
        needed, phi, inputs = knot.gates[number]
        parts = [build(inner, demand) for inner in inputs]
        return _joined(needed, parts, budget) if phi is None else _ruled(phi, parts, budget)

    def whole_knot(demand: float | None) -> Diagram:
        budget.branches = budget.work = 0
        return build(len(knot.gates) - 1, demand)

    return whole_knot


def _joined(needed: int | None, parts: Sequence[Diagram], budget: Budget) -> Diagram:
    """The sum of the parts' levels, or the level that `needed` of them reach."""
    if len(parts) == 1:
        return parts[0]
    parts = sorted(parts, key=lambda part: part.variables[-1])
    ladders, half = [part.levels for part in parts], len(parts) // 2
    reader = readers.running_rank(needed, ladders) if needed else readers.running_total(ladders)
    can_halve = len(parts) > 2 and needed in (None, 1, len(parts))
    try:
        return sweep(parts, reader, budget, CROWD if can_halve else math.inf)
    except CrowdedError:

        def join(some: Sequence[Diagram]) -> Diagram:
            return _joined(len(some) if needed == len(parts) else needed, some, budget)

        return join([join(parts[:half]), join(parts[half:])])


def _ruled(phi: Callable[..., float] | Rule, parts: Sequence[Diagram], budget: Budget) -> Diagram:
    ladders = [part.levels for part in parts]
    if isinstance(phi, Network):
        return sweep(parts, network_reader(phi, ladders), budget)
    if isinstance(phi, VectorRule):
        # A path guarantees its level. A cut allows at most the level before its own.
        levels, is_paths = [0.0, *(level for level, _ in phi.by_level)], phi.side == "paths"
        vectors = [(v, levels[i + is_paths]) for i, (_, vs) in enumerate(phi.by_level) for v in vs]
        reader = partial(readers.open_vectors, phi.side, otherwise=levels[0 if is_paths else -1])
        some = (vectors[start : start + 64] for start in range(0, len(vectors), 64))
        diagrams = [sweep(parts, reader(these, ladders=ladders), budget) for these in some]
        return _joined(1 if is_paths else len(diagrams), diagrams, budget)
    layers = (zip(part.variables, part.branches, strict=True) for part in parts)
    widths = {number: layer.shape[1] for own in layers for number, layer in own}
    cases = min(math.prod(map(len, ladders)), math.prod(widths.values()))
    what = "The structure would be evaluated on {} combinations of levels"
    check_limit(cases, limits.COMBINATIONS, what, "Write parts of it with series and parallel.")
    return sweep(parts, readers.whole_table(partial(function_output, phi), ladders), budget)


def _gate_ugf(gate: Gate, parts: Sequence[UGF]) -> UGF:
    """For independent parts."""
    if gate.phi is not None:
        leaves = [variable(n, part.levels) for n, part in enumerate(parts)]
        return diagram_ugf(_ruled(gate.phi, leaves, Budget()), parts)
    return kth_highest(gate.needed, parts) if gate.needed else joined(total, parts)
