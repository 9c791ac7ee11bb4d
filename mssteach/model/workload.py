"""The door to the solver: estimate a job, refuse it if it is too large, and say what would do.

What cannot be foreseen from a count, such as the size of a decision diagram, is checked where it
grows. `way_forward` gives the advice for those refusals too.
"""

import math
from collections.abc import Sequence

import numpy as np

from mssteach import limits
from mssteach.model.blocks import System, is_plain, simplest
from mssteach.model.checks import Array, InexactError, TooLargeError, check_limit, check_terms
from mssteach.model.component import Component, behaviour, varying
from mssteach.model.flow import FEWER_LINKS
from mssteach.model.levels import common_step
from mssteach.model.performance import performance, state_count
from mssteach.model.symmetry import Group, count_of_states, groups


def admit(system: System, times: Array, method: str, crews: int | None = None) -> None:
    """Raise `TooLargeError` if this method is sure to pass a limit."""
    if method == "direct":
        for part in system.components:
            for lifetime in varying(part).values():
                raise InexactError(
                    f"The direct method needs constant rates, but {part.name!r} has {lifetime!r}."
                )
        _check_chain([(part,) for part in system.components], "The direct model")
    elif method == "lumped" and crews is not None:
        _check_chain(groups(system, crews), "The lumped chain")
    elif method == "lumped":
        chains = {(behaviour(group[0]), len(group)): group for group in groups(system)}.values()
        for group in chains:
            _check_chain([group], f"The lumped chain of {len(group):,} like {group[0].name!r}")
        states = sum(map(count_of_states, chains))
        check_limit(states, limits.LUMPED_STATES, "The lumped chains have {} states in all")
    else:
        kinds = {behaviour(part): part for part in system.components}.values()
        check_terms(sum(len(part.levels) for part in kinds), times.size)
        work = sum(len(part.levels) ** 3 for part in kinds if part.transitions and is_plain(part))
        if (times < math.inf).any():
            what = "The components' own chains take over {} operations"
            check_limit(work, limits.COMPONENT_WORK, what, "Merge similar states.")
    if method == "recursive":
        steps = _recursion_steps(system) * (1 + times.size / 5)
        check_limit(steps, limits.RECURSION_STEPS, "The recursion takes about {} steps")


def way_forward(system: System, method: str, crews: int | None) -> str:
    """What to try when this method fails. It names none that could send the user back."""
    if crews is None and method != "combined":
        advice = 'Use method="combined", which solves each component alone.'
        return f"{advice} {simulation_advice(system, None)}"
    if crews is not None and not is_plain(system):
        is_open = method in ("combined", "recursive") or (
            method == "direct" and fits(system, "lumped", crews)
        )
        if is_open and not any(map(varying, system.components)):
            return 'Use method="lumped", which makes one chain of the components that queue.'
    elif crews is not None and method != "lumped" and fits(system, "lumped", crews):
        if lumped_states(system, crews) < state_count(system):
            return 'Use method="lumped", which counts identical components.'
        if method != "direct":
            return 'Use method="direct".'
    return simulation_advice(system, crews)


def simulation_advice(system: System, crews: int | None, arguments: str = "horizon") -> str:
    """How to simulate the system, unless a network in it is too dense even for that."""
    try:
        performance(system, lambda part: np.array(part.levels[-1:]))
    except TooLargeError:
        return FEWER_LINKS
    with_crews = "" if crews is None else f", repair_crews={crews}"
    return f"An estimate can come from simulate(system, {arguments}{with_crews})."


def fits(system: System, method: str, crews: int | None) -> bool:
    try:
        admit(system, np.zeros(1), method, crews)
    except TooLargeError:
        return False
    return True


def lumped_states(system: System, crews: int | None) -> int:
    """The states of one chain for the whole system, with its twins counted."""
    return math.prod(map(count_of_states, groups(system, crews)))


def _check_chain(sets: Sequence[Group], name: str) -> None:
    states = math.prod(map(count_of_states, sets))
    check_limit(states, limits.CHAIN_STATES, f"{name} has {{}} states")
    moves = sum(
        len(group[0].transitions) * count_of_states(group, -1) * (states // count_of_states(group))
        for group in sets
    )
    check_limit(moves, limits.CHAIN_ENTRIES, f"{name} has {{}} transitions")


def _recursion_steps(system: System) -> float:
    """Each member of a parallel block meets every total of those before it."""
    if isinstance(system := simplest(system), Component):
        return 0
    steps, totals, span = sum(map(_recursion_steps, system.blocks)), 1.0, 0.0
    members = [part for part in system.blocks if isinstance(part, Component)]
    if system.kind == "parallel" and members:
        step = common_step(np.concatenate([part.levels for part in members]), limits.TERMS)
        seen: dict[object, int] = {}
        for part in members:
            steps += len(part.levels) * totals
            span += (part.levels[-1] - part.levels[0]) / step if step else math.inf
            seen[part.levels] = twins = seen.get(part.levels, 0) + 1
            totals = min(totals * (twins + len(part.levels) - 1) / twins, span + 1, limits.TERMS)
    return steps
