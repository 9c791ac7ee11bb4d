"""A whole system's chain, written out state by state. It shares no code with the solver."""

import itertools
import math

import numpy as np

import mssteach as mss
from tests.systems import level_by_hand, random_component, random_system


def joint_states(system):
    return list(itertools.product(*(range(len(part.levels)) for part in system.components)))


def levels_by_hand(system):
    """The system's level in each state, rounded so that equal levels are the same float."""
    parts = system.components
    named = (
        {c.name: c.levels[s] for c, s in zip(parts, state, strict=True)}
        for state in joint_states(system)
    )
    return np.array([float(f"{round(level_by_hand(system, own), 14):.13g}") for own in named])


def whole_chain(system, crews=None):
    """The generator and the initial distribution. Crews go to the components in their order."""
    parts, states = system.components, joint_states(system)
    number = {state: i for i, state in enumerate(states)}
    generator, initial = np.zeros((len(states),) * 2), []
    for state in states:
        idle = math.inf if crews is None else crews
        for n, (part, s) in enumerate(zip(parts, state, strict=True)):
            moves = {j: rate for (i, j), rate in part.transitions if i == s and rate > 0}
            jobs = (part.repairers[s] if part.repairers else 1) if max(moves, default=s) > s else 0
            busy = min(jobs, idle)
            idle -= busy
            for j, rate in moves.items():
                after = number[(*state[:n], j, *state[n + 1 :])]
                generator[number[state], after] += rate if j < s else rate * busy / jobs
        initial.append(math.prod(part.initial[s] for part, s in zip(parts, state, strict=True)))
    return generator - np.diag(generator.sum(axis=1)), np.array(initial)


def chain_by_hand(system, demand, crews=None):
    """The same, and which states meet the demand."""
    return *whole_chain(system, crews), levels_by_hand(system) >= demand - 1e-9


def random_case(seed, **options):
    """A system and one of its own levels as the demand. One in three is not monotone."""
    system = random_system(seed, most=3 if seed % 3 == 0 else 4, **options)
    random = np.random.default_rng(seed)
    if seed % 3 == 0:
        other = random_component(random, "other", **options)
        system = mss.structure(lambda a, b, c: abs(a - b) + c, system, other, system.components[0])
    levels = mss.solve(system).levels
    return system, float(random.choice(levels[1:] if len(levels) > 1 else levels))
