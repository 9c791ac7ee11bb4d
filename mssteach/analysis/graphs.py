"""The chains of both methods at one time, state by state, for pictures of them."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from mssteach.chains.coupled import group_process, levels_in, twins_of
from mssteach.chains.events import Group, coupled_groups
from mssteach.chains.markov import distribution
from mssteach.chains.parts import joint_part, source_of
from mssteach.chains.process import Process
from mssteach.model.blocks import Block, System, families, is_plain
from mssteach.model.checks import Array, Indices, Mask
from mssteach.model.component import Component, rate_matrix
from mssteach.model.levels import meets
from mssteach.model.performance import joint_levels, performance, state_count
from mssteach.model.symmetry import parents
from mssteach.model.workload import admit
from mssteach.solver.direct import as_one_part, joint_chain
from mssteach.solver.methods import state_probabilities


@dataclass(frozen=True)
class JointStates:
    """Each state of the direct model at one time, in the order of `joint_states`."""

    levels: Array
    probabilities: Array
    moves: sparse.csr_array  # Not zero where a state (row) can lead to another (column).


@dataclass(frozen=True)
class Chain:
    """One of the combined method's chains, from its worst state to its best."""

    states: Indices  # A row for each, with a column for each member.
    probabilities: Array
    levels: Array | None  # None for a group whose members do not make up a block.
    is_enough: Mask  # Whether the demand is met, with all other components at their best.
    moves: sparse.csr_array


def solve_states(system: System, t: float, crews: int | None = None) -> JointStates:
    admit(system, np.array([t]), "direct", crews)
    if is_plain(system):
        moves, initial = joint_chain(system, crews)
        probabilities = distribution(moves, initial, np.array([t]))[0]
    else:
        source = source_of(as_one_part(system, crews))
        assert source is not None
        probabilities, moves = _solved(source.process, t)
    return JointStates(joint_levels(system), probabilities[: state_count(system)], moves)


def chain_groups(system: System) -> list[tuple[Group, int]]:
    """Each coupled group, and each other kind of component with the number of its copies."""
    coupled = {part.name: g for g in coupled_groups(system) if g.ties for part in g.parts}
    found = {group.parts[0].name: (group, 1) for group in coupled.values()}
    for family in families(system):
        if free := [part for part in family if part.name not in coupled]:
            found[free[0].name] = Group((free[0],)), len(free)
    return [found[part.name] for part in system.components if part.name in found]


def solve_chain(system: System, group: Group, t: float, demand: float) -> Chain:
    if group.ties:
        states, process = group_process(group, twins_of(group, parents(system)))
        probabilities, moves = _solved(process, t)
    else:
        (part,) = group.parts
        states, rates = np.arange(len(part.levels))[:, None], rate_matrix(part)
        rates[:-1, -1] += bool(part.tests)
        probabilities, moves = state_probabilities(part, t), sparse.csr_array(rates)
    order = np.lexsort([*states.T[::-1], states.sum(axis=1)])
    own, names = levels_in(states[order], group), {part.name for part in group.parts}

    def level_of(part: Component) -> Array:
        return own(part) if part.name in names else np.full(len(states), part.levels[-1])

    block = _block_of(system, names) if group.ties else group.parts[0]
    levels = None if block is None else performance(block, own)
    is_enough = meets(performance(system, level_of), demand)
    return Chain(states[order], probabilities[order], levels, is_enough, moves[order][:, order])


def _solved(process: Process, t: float) -> tuple[Array, sparse.csr_array]:
    states = np.arange(len(process.initial))  # With a "level" for each, that tells them all apart.
    probabilities = state_probabilities(joint_part("all", 1.0 * states, process, states), t)
    return probabilities, sum((moves for _, moves in process.tests), process.rough_rates)


def _block_of(system: System, names: set[str]) -> "System | None":
    """The largest block that holds these components and no others."""
    held = {part.name for part in system.components}
    if not isinstance(system, Block) or not held > names:
        return system if held == names else None
    return next(filter(None, (_block_of(block, names) for block in system.blocks)), None)
