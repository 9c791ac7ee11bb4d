"""Where a structure stands among Natvig's classes (Definitions 1 to 3).

Each class lies inside the one before it. The definitions put the components and the system on
one scale from 0 to M; its levels j are those that any of them can take.
"""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import Array, Indices, advising
from mssteach.model.levels import distinct
from mssteach.model.vectors import Vector
from mssteach.structures.level_grid import FEWER, LevelGrid, system_grid


@dataclass(frozen=True)
class Counterexample:
    """Why a property fails: in words, and the component, level and vectors that show it."""

    reason: str
    component: str | None = None
    level: float | None = None
    vectors: tuple[Vector, ...] = ()

    def __str__(self) -> str:
        return self.reason


@dataclass(frozen=True, repr=False)
class Classification:
    """Which classes a system is in. `counterexamples` has an entry for each that it is not in."""

    non_decreasing: bool
    monotone: bool
    weakly_coherent: bool
    coherent: bool
    strongly_coherent: bool
    binary_type: bool
    counterexamples: Mapping[str, Counterexample]

    def __repr__(self) -> str:
        lines = [
            f"{label:<19}{'yes' if getattr(self, key) else 'no'}" for key, label in CLASSES.items()
        ]
        reason = next(iter(self.counterexamples.values()), "")
        return "\n".join(lines + textwrap.wrap(str(reason), 80))


CLASSES = {
    "non_decreasing": "non-decreasing",
    "monotone": "monotone",
    "weakly_coherent": "weakly coherent",
    "coherent": "coherent",
    "strongly_coherent": "strongly coherent",
    "binary_type": "binary type",
}


@dataclass(frozen=True)
class _Structure:
    """A grid whose inputs and outputs are ranked on one common scale."""

    grid: LevelGrid
    names: Sequence[str]
    scale: Array
    inputs: Sequence[Indices]
    outputs: Indices


def classify(system: System) -> Classification:
    """Test a system against each of Natvig's definitions.

    Outside one class, it is outside the later ones too, and they share the counterexample.

    >>> from mssteach import Component, structure
    >>> a, b = Component("unit", [0, 1, 2], 0.1).copies(2)
    >>> result = classify(structure(lambda x, y: (x + y) // 2, a, b))
    >>> result.strongly_coherent, result.binary_type
    (True, False)
    >>> result.counterexamples["binary_type"].vectors
    ((1.0, 0.0), (2.0, 0.0))
    """
    system = checked_system(system, "classify")
    with advising(FEWER):
        grid = system_grid(system)
    scale, places = distinct(np.concatenate([*grid.ladders, grid.levels]))
    *inputs, outputs = np.split(places, np.cumsum([len(ladder) for ladder in grid.ladders]))
    names = [component.name for component in system.components]
    structure = _Structure(grid, names, scale, inputs, outputs)
    tests = [_decreases, _off_scale, _not_weak, _idle_step, _idle_level, _not_binary]
    counterexamples, failure = {}, None
    for key, test in zip(CLASSES, tests, strict=True):
        if failure := failure or test(structure):
            counterexamples[key] = failure
    verdicts = {key: key not in counterexamples for key in CLASSES}
    return Classification(**verdicts, counterexamples=counterexamples)


def _decreases(s: _Structure) -> Counterexample | None:
    """Definition 1 (i): improving a component never harms the system."""
    if (decrease := s.grid.decrease()) is None:
        return None
    position, lower, upper = decrease
    name, values = s.names[position], f"{s.grid.describe(lower)} but {s.grid.describe(upper)}"
    vectors = s.grid.vector(lower), s.grid.vector(upper)
    return Counterexample(f"Improving {name} harms the system: {values}.", name, None, vectors)


def _off_scale(s: _Structure) -> Counterexample | None:
    """Definition 1 (ii): the components and the system all run from 0 to the same M."""
    top = max(ranks[-1] for ranks in s.inputs)
    rule = f"The classes need one scale, from 0 to m = {s.scale[top]:g}"
    if s.scale[top] == 0:
        return Counterexample("No component has a level above 0.")
    for name, ladder, ranks in zip(s.names, s.grid.ladders, s.inputs, strict=True):
        if ladder[0] != 0 or ranks[-1] != top:
            span = f"{name} runs from {ladder[0]:g} to {ladder[-1]:g}"
            return Counterexample(f"{rule}, but {span}.", name)
    for case, wrong in (0, s.grid.levels[0] != 0), (len(s.grid.outputs) - 1, s.outputs[-1] != top):
        if wrong:
            reason = f"{rule}, but {s.grid.describe(case)}."
            return Counterexample(reason, vectors=(s.grid.vector(case),))
    return None


def _not_weak(s: _Structure) -> Counterexample | None:
    """Definition 2 (i) and (iv): φ lies between series and parallel; each component matters."""
    outputs = s.outputs[s.grid.outputs]
    lowest = np.full_like(s.grid.outputs, len(s.scale))
    highest = np.zeros_like(lowest)
    for position, ranks in enumerate(s.inputs):
        for extreme, pick in (lowest, np.minimum), (highest, np.maximum):
            view = s.grid.along(extreme, position)
            view[:] = pick(view, ranks[:, None])
    for wrong, place in (
        (outputs < lowest, "below its worst"),
        (outputs > highest, "above its best"),
    ):
        if wrong.any():
            case = int(wrong.argmax())
            reason = f"The system is {place} component in {s.grid.describe(case)}."
            return Counterexample(reason, vectors=(s.grid.vector(case),))
    for position, along in s.grid.steps():
        if (along[:, 0] == along[:, -1]).all():
            name = s.names[position]
            return Counterexample(f"{name} never makes any difference to the system.", name)
    return None


def _idle_step(s: _Structure) -> Counterexample | None:
    """Definition 2 (iii): every step of each component matters to the system."""
    for position, along in s.grid.steps():
        idle = (along[:, 1:] == along[:, :-1]).all(axis=(0, 2))
        if idle.any():
            name, (low, high) = s.names[position], s.grid.ladders[position][idle.argmax() :][:2]
            reason = f"Raising {name} from {low:g} to {high:g} never makes any difference."
            return Counterexample(reason, name, float(high))
    return None


def _idle_level(s: _Structure) -> Counterexample | None:
    """Definition 2 (ii): a component that crosses any level j can take the system across j."""
    for position, along in s.grid.steps():
        ranks, size = s.inputs[position], len(s.scale) + 1
        # Each step takes both the component and the system across the levels in (above, up_to].
        above = np.maximum(s.outputs[along[:, :-1]], ranks[:-1, None])
        up_to = np.minimum(s.outputs[along[:, 1:]], ranks[1:, None])
        opened, closed = (np.bincount(end[above < up_to], minlength=size) for end in (above, up_to))
        idle = np.cumsum(opened - closed)[: len(s.scale) - 1] == 0
        if idle.any():
            name, level = s.names[position], float(s.scale[idle.argmax() + 1])
            reason = f"Whether {name} reaches {level:g} never decides whether the system does."
            return Counterexample(reason, name, level)
    return None


def _not_binary(s: _Structure) -> Counterexample | None:
    """Definition 3: the system crosses a level only when a component crosses that same level."""
    for position, along in s.grid.steps():
        ranks = s.inputs[position][:, None]
        before, after = s.outputs[along[:, :-1]], s.outputs[along[:, 1:]]
        for wrong, crossed in (before < ranks[:-1], before + 1), (after > ranks[1:], after):
            wrong = wrong & (before < after)
            if wrong.any():
                lower, upper = s.grid.first_pair(position, wrong)
                level = float(s.scale[crossed.flat[wrong.argmax()]])
                reason = (
                    f"{s.grid.describe(lower)} and {s.grid.describe(upper)} lie on either side "
                    f"of level {level:g}, though the same components reach it."
                )
                vectors = s.grid.vector(lower), s.grid.vector(upper)
                return Counterexample(reason, s.names[position], level, vectors)
    return None
