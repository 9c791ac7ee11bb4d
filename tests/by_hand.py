"""A whole system's chain, written out state by state. It shares no code with the solver."""

import itertools
import math

import numpy as np

import mssteach as mss
from tests.systems import level_by_hand, random_component, random_system


def chain_by_hand(system, demand, crews=None):
    """The generator, the initial distribution, and which states meet the demand."""
    parts = system.components
    states = list(itertools.product(*(range(len(part.levels)) for part in parts)))
    number = {state: i for i, state in enumerate(states)}
    generator, initial, is_up = np.zeros((len(states),) * 2), [], []
    for state in states:
        pairs = list(zip(parts, state, strict=True))
        moves = [
            (n, j, rate)
            for n, (part, s) in enumerate(pairs)
            for (i, j), rate in part.transitions
            if i == s and rate > 0
        ]
        served = sorted({n for n, j, _ in moves if j > state[n]})[:crews]
        for n, j, rate in moves:
            if j < state[n] or n in served:
                generator[number[state], number[(*state[:n], j, *state[n + 1 :])]] += rate
                generator[number[state], number[state]] -= rate
        initial.append(math.prod(part.initial[s] for part, s in pairs))
        level = level_by_hand(system, {part.name: part.levels[s] for part, s in pairs})
        is_up.append(level >= demand - 1e-9)
    return generator, np.array(initial), np.array(is_up)


def random_case(seed, **options):
    """A system and one of its own levels as the demand. One in three is not monotone."""
    system = random_system(seed, most=3 if seed % 3 == 0 else 4, **options)
    random = np.random.default_rng(seed)
    if seed % 3 == 0:
        other = random_component(random, "other", **options)
        system = mss.structure(lambda a, b, c: abs(a - b) + c, system, other, system.components[0])
    levels = mss.solve(system).levels
    return system, float(random.choice(levels[1:] if len(levels) > 1 else levels))
