"""When does one component decide whether the system meets its demand?

The other components are independent of it. So their UGFs are composed as usual, except that
each term carries one level for every state of the chosen component. A term is critical for a
move if its level meets the demand before the move and not after. The critical terms are added
up, so a probability of 1e-30 survives, and the structure need not be monotone.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mssteach import limits
from mssteach.chains.markov import sum_groups
from mssteach.chains.steady import STEP_OVERHEAD
from mssteach.model.blocks import Block, System
from mssteach.model.checks import Array, TooLargeError, check_limit
from mssteach.model.component import Component, Transition, behaviour
from mssteach.model.demand import Demand, coverage
from mssteach.model.levels import distinct
from mssteach.model.performance import block_output, joint_states, system_output
from mssteach.progress import report
from mssteach.solver.combined import (
    component_ugfs,
    state_probabilities,
    system_ugf,
)
from mssteach.structures.compose import compose, term_table
from mssteach.structures.sharing import check_sharing, fits_table
from mssteach.structures.ugf import UGF

Terms = tuple[Array, Array]  # A row of levels for each term, and the terms' probabilities.


@dataclass(frozen=True)
class Effect:
    """What one component does to the system. Each array has a row for each time."""

    components: tuple[Component, ...]  # It holds for each of these, which are interchangeable.
    probabilities: Array  # Of each state.
    unavailability: Array  # Of the system, given each state.
    harm: dict[Transition, Array]  # The probability that a move takes the system down.


def effects(system: System, demand: float | Demand | None, times: Array) -> Iterator[Effect]:
    """The effect of each component, with the harm of its transitions and of every single step."""
    groups = interchangeable(system)
    shares = getattr(system, "places", 1) > len(system.components)
    check_sharing(system, len(times), repeats=1 + len(groups) // 4 * shares)
    known = component_ugfs(system, times)
    size = 2 * len(system_ugf(system, known).levels) * len(times) + STEP_OVERHEAD
    check_limit(
        len(groups) * len(system.components) * size,
        limits.X3,
        f"Trying each of {len(groups):,} different components takes about {{}} operations",
        "Ask for fewer times at once, or study one subsystem at a time.",
    )
    for done, group in enumerate(groups):
        report(done / len(groups))
        part = group[0]
        steps = [(s, s + 1) for s in range(len(part.levels) - 1)]
        moves = {*part.rates, *steps, *((j, i) for i, j in steps)}
        try:
            levels, chances = _outcomes(system, known, part)
        except TooLargeError:
            if not is_monotone(system):
                raise
            given, harm = _by_difference(system, known, part, demand, moves)
        else:
            short = coverage(levels.ravel(), demand)[1].reshape(levels.shape)
            given = chances @ short
            harm = {(i, j): chances @ np.maximum(short[:, j] - short[:, i], 0) for i, j in moves}
        probabilities = state_probabilities(part, times)
        harm = {move: np.broadcast_to(chance, times.shape) for move, chance in harm.items()}
        yield Effect(group, probabilities, np.broadcast_to(given, probabilities.shape), harm)


def is_monotone(system: System) -> bool:
    """Whether a better component is sure never to lower the level. Your own function may."""
    if isinstance(system, Component):
        return True
    return not callable(system.phi) and all(map(is_monotone, system.blocks))


def interchangeable(system: System) -> list[tuple[Component, ...]]:
    """The components, grouped with those that behave alike and have a like place."""

    def names(block: System) -> list[str]:
        if isinstance(block, Component):
            return [block.name]
        return [name for inner in block.blocks for name in names(inner)]

    def describe(block: System) -> tuple[Hashable, dict[str, Hashable]]:
        """What the block is, its names apart, and the place of each component in it."""
        if isinstance(block, Component):
            return block.name if uses[block.name] > 1 else behaviour(block), {block.name: None}
        if block.simplified is not None:
            return describe(block.simplified)
        shapes, inner = zip(*map(describe, block.blocks), strict=True)
        labels = tuple(enumerate(shapes)) if block.kind == "structure" else shapes
        places: dict[str, Hashable] = {}
        for label, own in zip(labels, inner, strict=True):
            places.update({name: (label, place) for name, place in own.items()})
        return (block.kind, block.k, id(block.phi), frozenset(Counter(labels).items())), places

    uses = Counter(names(system))
    places, groups = describe(system)[1], dict[Hashable, list[Component]]()
    for part in system.components:
        groups.setdefault((behaviour(part), places.get(part.name)), []).append(part)
    return [tuple(group) for group in groups.values()]


def _outcomes(system: System, known: Mapping[str, UGF], part: Component) -> Terms:
    """The system's terms, with one column of levels for each state of `part`."""
    states = len(part.levels)
    if not _holds(system, part):
        ugf = system_ugf(system, known)
        _check(len(ugf.levels), states, [ugf.probabilities])
        return ugf.levels[:, None].repeat(states, axis=1), ugf.probabilities
    if isinstance(system, Component):
        return np.array([part.levels]), np.ones(1)
    if system.simplified is not None:
        return _outcomes(system.simplified, known, part)
    if system.shared and fits_table(system, held := {**known, part.name: _certain(0.0)}):
        return _tabulated(system, held, part)
    for name in (shared.name for shared in system.shared if shared.name != part.name):
        if len((pivot := known[name]).levels) > 1:  # Take each level in turn, as `system_ugf` does.
            rows, chances = [], []
            for term, level in enumerate(pivot.levels):
                report(term / len(pivot.levels))
                case = _outcomes(system, {**known, name: _certain(level)}, part)
                rows.append(case[0])
                chances.append(case[1] * pivot.probabilities[..., term, None])
                _check(sum(map(len, rows)), states, chances)
            return _collected(np.concatenate(rows), np.concatenate(chances, axis=-1))
    # Each input is a list of columns, which are chosen together, with their probabilities.
    inputs: list[tuple[Sequence[Array], Array]] = []
    others = []
    for block in system.blocks:
        if system.kind == "structure" or _holds(block, part):
            levels, probabilities = _outcomes(block, known, part)
            inputs.append(([levels], probabilities))
        else:
            others.append(system_ugf(block, known))
    if others and system.k is not None:
        ranked, probabilities = _ranks(system.k, len(inputs), others)
        inputs.append(([column[:, None] for column in ranked.T], probabilities))
        system = Block("k_out_of_n", system.blocks, k=min(system.k, len(inputs)))
    elif others:
        rest = compose(system, others)
        inputs.append(([rest.levels[:, None]], rest.probabilities))
    return _combined(system, inputs, states)


def _tabulated(block: Block, known: Mapping[str, UGF], part: Component) -> Terms:
    """Every combination of the other components' terms. `known` has one term for `part`."""
    names = [component.name for component in block.components]
    inputs, chances = term_table(np.array, [known[name] for name in names])
    _check(inputs.shape[1], len(part.levels), [chances])
    rows = np.empty((inputs.shape[1], len(part.levels)))
    for state, level in enumerate(part.levels):
        inputs[names.index(part.name)] = level
        rows[:, state] = system_output(block, list(inputs))
    return _collected(rows, chances)


def _combined(block: Block, inputs: list[tuple[Sequence[Array], Array]], states: int) -> Terms:
    sizes = [chances.shape[-1] for _, chances in inputs]
    _check(math.prod(sizes), states * max(1, len(inputs) // 8), [chances for _, chances in inputs])
    flat: list[Array] = []
    probabilities: Array = np.ones(1)
    for position, (columns, chances) in enumerate(inputs):
        terms = joint_states(sizes, position)
        flat += [np.broadcast_to(column[terms], (len(terms), states)).ravel() for column in columns]
        probabilities = _products(probabilities, chances)
    return _collected(block_output(block, flat).reshape(-1, states), probabilities)


def _ranks(k: int, missing: int, parts: Sequence[UGF]) -> Terms:
    """The levels of those ranks among the parts that can come k-th, once `missing` more join."""
    best, last = max(k - missing, 1), min(k, len(parts))
    from_top = last <= len(parts) + 1 - best
    kept = last if from_top else len(parts) + 1 - best
    rows: Array = np.zeros((1, 0))
    chances: Array = np.ones(1)
    for ugf in parts:
        _check(len(rows) * len(ugf.levels), kept * len(parts) // 8 + 1, [chances])
        added = np.tile(ugf.levels, len(rows))
        rows = np.sort(np.column_stack([rows.repeat(len(ugf.levels), axis=0), added]), axis=1)
        rows = rows[:, ::-1] if from_top else rows
        rows, chances = _collected(rows[:, :kept], _products(chances, ugf.probabilities))
    return _collected(rows[:, best - last - 1 :], chances)


def _by_difference(
    system: System,
    known: Mapping[str, UGF],
    part: Component,
    demand: float | Demand | None,
    moves: set[Transition],
) -> tuple[Array, dict[Transition, Array]]:
    """A monotone system needs only its availability in each state, at some cost in accuracy."""
    cases = (system_ugf(system, {**known, part.name: _certain(level)}) for level in part.levels)
    indices = [(case.availability(demand), case.unavailability(demand)) for case in cases]
    up, down = np.moveaxis(np.array(indices), 0, -1)
    harm = {}
    for i, j in moves:
        rise = np.where(
            up[..., i] < down[..., j], up[..., i] - up[..., j], down[..., j] - down[..., i]
        )
        harm[i, j] = np.maximum(rise, 0) * (part.levels[j] < part.levels[i])
    return down, harm


def _holds(system: System, part: Component) -> bool:
    return any(component.name == part.name for component in system.components)


def _certain(level: float) -> UGF:
    return UGF(np.array([level]), np.ones(1))


def _products(first: Array, second: Array) -> Array:
    pairs = first[..., :, None] * second[..., None, :]
    return pairs.reshape(*pairs.shape[:-2], first.shape[-1] * second.shape[-1])


def _collected(rows: Array, probabilities: Array) -> Terms:
    """Add up the terms whose rows of levels are equal."""
    levels, places = distinct(rows.ravel())
    places = places.reshape(rows.shape)
    order = np.lexsort(places.T)
    is_new = np.append(True, np.diff(places[order], axis=0).any(axis=1))
    groups = np.empty(len(rows), dtype=np.intp)
    groups[order] = np.cumsum(is_new) - 1
    return levels[places[order[is_new]]], sum_groups(probabilities, groups)


def _check(terms: int, width: int, chances: Sequence[Array]) -> None:
    times = max(chance.size // chance.shape[-1] for chance in chances)
    what, advice = "Following one component through the structure takes {}", "Merge close levels."
    check_limit(terms * width, limits.X2, f"{what} levels", advice)
    check_limit(
        terms * times, limits.PROBABILITIES, f"{what} probabilities", "Ask for fewer times."
    )
