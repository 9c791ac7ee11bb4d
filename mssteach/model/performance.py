"""The structure function: the system's level when each component's level is known."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from numbers import Real

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Block, Rule, System
from mssteach.model.checks import Array, Indices, ModelError, TooLargeError, check_limit, quoted
from mssteach.model.component import Component
from mssteach.model.levels import tidy, without_cancellation
from mssteach.model.pairs import numbered

OPERATORS = {"series": np.minimum, "parallel": np.add, "best_of": np.maximum}


def performance(system: System, level_of: Callable[[Component], Array]) -> Array:
    """The system's level in many cases at once.

    `level_of(component)` gives a flat array with that component's level in each case.
    """
    if isinstance(system, Component):
        return level_of(system)
    if system.simplified is not None:
        return performance(system.simplified, level_of)
    inputs = (performance(block, level_of) for block in system.blocks)
    if system.kind in OPERATORS:
        return _in_pairs(OPERATORS[system.kind], inputs)
    first = next(inputs)
    what = f"A block of {len(system.blocks):,} parts, in {len(first):,} cases, has {{}} levels"
    check_limit(
        len(system.blocks) * len(first),
        limits.INPUTS,
        f"{what} to compare",
        "Split it into smaller blocks.",
    )
    return block_output(system, [first, *inputs])


def system_output(system: System, inputs: Sequence[Array]) -> Array:
    """The system's level in many cases, given an array of levels for each component."""
    by_name = {part.name: levels for part, levels in zip(system.components, inputs, strict=True)}
    return performance(system, lambda component: by_name[component.name])


def block_output(block: Block, inputs: Sequence[Array]) -> Array:
    """One block's level in many cases, given a flat array of levels for each of its parts."""
    if block.kind in OPERATORS:
        return _in_pairs(OPERATORS[block.kind], inputs)
    if block.k is not None:
        return np.sort(inputs, axis=0)[-block.k]
    assert block.phi is not None
    return function_output(block.phi, inputs)


def function_output(phi: Callable[..., float] | Rule, inputs: Sequence[Array]) -> Array:
    """A rule's or a function's output in many cases. A function sees each combination once."""
    if isinstance(phi, Rule):
        return phi.on_arrays(inputs)
    case = np.zeros(len(inputs[0]), dtype=np.intp)  # Equal numbers for equal combinations.
    first = case
    for levels in inputs:
        values, places = np.unique(levels, return_inverse=True)
        _, first, case = np.unique(numbered(case, places, len(values)), True, True)
    rows = np.column_stack([tidy(levels[first]) for levels in inputs])
    outputs = np.array([_call(phi, row.tolist()) for row in rows])
    return without_cancellation(outputs, rows)[case]


def state_count(system: System) -> int:
    """How many states, and so equations, the whole chain has."""
    return math.prod(len(component.levels) for component in system.components)


def joint_states(sizes: Sequence[int], position: int) -> Indices:
    """One part's state in each combination of states. The last part changes fastest.

    >>> joint_states([2, 3], 0).tolist(), joint_states([2, 3], 1).tolist()
    ([0, 0, 0, 1, 1, 1], [0, 1, 2, 0, 1, 2])
    """
    run = np.repeat(np.arange(sizes[position]), math.prod(sizes[position + 1 :]))
    return np.tile(run, math.prod(sizes[:position]))


def joint_levels(system: System) -> Array:
    """The system's level in each combination of its components' states, as in `joint_states`."""
    sizes = [len(component.levels) for component in system.components]
    position = {component.name: i for i, component in enumerate(system.components)}
    return performance(
        system, lambda part: np.array(part.levels)[joint_states(sizes, position[part.name])]
    )


def _in_pairs(join: np.ufunc, inputs: Iterable[Array]) -> Array:
    """Join pairs, then pairs of pairs. Added one by one, thousands of tenths would drift."""
    waiting: list[Array] = []
    for count, levels in enumerate(inputs, 1):
        waiting.append(levels)
        while count % 2 == 0:
            waiting[-2:], count = [join(*waiting[-2:])], count // 2
    return reduce(join, waiting)


def _call(phi: Callable[..., float], levels: list[float]) -> float:
    try:
        output = phi(*levels)
    except (TooLargeError, MemoryError):
        raise
    except Exception as error:
        raise ModelError(
            f"The structure function failed on the levels {quoted(levels)} with "
            f"{type(error).__name__}: {error}. It must take one number for each block."
        ) from error
    if isinstance(output, np.ndarray | np.generic) and output.ndim == 0:
        # A float32 means the decimal that it prints as.
        output = float(str(output)) if output.dtype.kind == "f" else output.item()
    if not isinstance(output, float | Real) or not abs(output) < 1e300:
        raise ModelError(
            f"The structure function gave {quoted(output)} for the levels {quoted(levels)}. "
            "It must return one finite number."
        )
    return float(output)
