"""Systems given by their path vectors or their cut vectors (Natvig, Definition 4).

A vector lists one level for each component. The system reaches level j when its components are
at or above a path vector to level j, and falls short when they are at or below a cut vector.
"""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from mssteach import limits
from mssteach.model.blocks import Block, Rule, System, different_members
from mssteach.model.checks import (
    Array,
    Indices,
    ModelError,
    check_limit,
    is_list,
    number,
    numbers,
    quoted,
)
from mssteach.model.component import Component, Numbers
from mssteach.model.levels import meets, threshold

Vector = tuple[float, ...]
Side = Literal["paths", "cuts"]
Given = Iterable[Numbers] | Mapping[float, Iterable[Numbers]]


@dataclass(frozen=True)
class VectorRule(Rule):
    """The path or cut vectors to each system level, in ascending order of level."""

    side: Side
    by_level: tuple[tuple[float, tuple[Vector, ...]], ...]

    @property
    def label(self) -> str:  # type: ignore[override]
        return f"from_{self.side}"

    def on_arrays(self, levels: Sequence[Array]) -> Array:
        @cache
        def agrees(position: int, entry: float) -> Indices:  # Eight cases to a byte.
            pair = (levels[position], entry) if self.side == "paths" else (entry, levels[position])
            return np.packbits(pair[0] >= threshold(pair[1]))

        cases = len(levels[0])
        output, blocked = np.zeros(cases), np.zeros(cases, dtype=bool)
        for level, vectors in self.by_level:
            matched = np.packbits(np.zeros(cases, dtype=bool))
            for vector in vectors:
                matches = agrees(0, vector[0])
                for position in range(1, len(vector)):
                    matches = matches & agrees(position, vector[position])
                matched |= matches
            hit = np.unpackbits(matched, count=cases).astype(bool)
            blocked |= hit  # A cut to one level blocks the higher levels too.
            output[hit if self.side == "paths" else ~blocked] = level
        return output


def from_paths(paths: Given, *blocks: "System | Iterable[System]") -> Block:
    """The system that reaches a level whenever its blocks are at or above one of its `paths`.

    A list of vectors gives a system with levels 0 and 1. For other levels, or several, give
    `{level: vectors}`. The vectors need not be minimal.

    >>> pumps = Component("pump", [0, 1, 2], 0.1).copies(2)
    >>> from_paths({1: [(1, 0), (0, 1)], 2: [(2, 0), (1, 1), (0, 2)]}, *pumps)
    from_paths(pump#1, pump#2)
    """
    return _from_vectors("paths", paths, blocks)


def from_cuts(cuts: Given, *blocks: "System | Iterable[System]") -> Block:
    """The system that misses a level whenever its blocks are at or below one of its `cuts`.

    A list of vectors gives a system with levels 0 and 1. For other levels, or several, give
    `{level: vectors}`. The vectors need not be minimal.

    >>> from_cuts([(1, 0), (0, 1)], Component("pump", [0, 1, 2], 0.1).copies(2))
    from_cuts(pump#1, pump#2)
    """
    return _from_vectors("cuts", cuts, blocks)


def _from_vectors(side: Side, given: object, blocks: Sequence[object]) -> Block:
    caller = f"from_{side}"
    if isinstance(given, Component | Block):
        raise ModelError(f"{caller}: give the vectors first, like {caller}([(1, 0)], a, b).")
    members = different_members(caller, blocks)
    by_level: dict[float, tuple[Vector, ...]] = {}
    room = limits.GIVEN_VECTORS
    for key, listed in given.items() if isinstance(given, Mapping) else [(1, given)]:
        level = number(key, f"{caller}: the system level")
        if level == 0:
            raise ModelError(f"{caller}: every system reaches level 0. List only higher levels.")
        if not is_list(listed) and not isinstance(listed, set | frozenset):
            raise ModelError(
                f"{caller}: {quoted(listed)} is not a list of vectors. Give one like "
                "[(1, 0), (0, 1)], or {level: vectors} for several levels."
            )
        rows = list(itertools.islice(listed, room + 1))
        room -= len(rows)
        advice = "Keep only the minimal ones, or write the system with series and parallel."
        check_limit(
            limits.GIVEN_VECTORS - room,
            limits.GIVEN_VECTORS,
            f"{caller} got {{}} vectors or more",
            advice,
        )
        by_level[level] = tuple(sorted({_checked_vector(caller, row, members) for row in rows}))
    if room == limits.GIVEN_VECTORS:
        raise ModelError(f"{caller} got no vectors. Give one or more, like [(1, 0), (0, 1)].")
    return Block("structure", members, phi=VectorRule(side, tuple(sorted(by_level.items()))))


def _checked_vector(caller: str, given: object, members: Sequence[System]) -> Vector:
    if not is_list(given):
        raise ModelError(
            f"{caller}: {quoted(given)} is not a vector. Give a list of vectors, even if there "
            "is only one, like [(1, 0)]."
        )
    vector = numbers(given, caller, "level in a vector")
    if len(vector) != len(members):
        raise ModelError(
            f"{caller}: the vector {quoted(given)} has length {len(vector)}, but needs length "
            f"{len(members)}. Give one level for each component, in the same order."
        )
    for entry, member in zip(vector, members, strict=True):
        if not isinstance(member, Component) or entry in member.levels:
            continue
        if not (meets(member.levels, entry) & (entry >= threshold(member.levels))).any():
            raise ModelError(
                f"{caller}: the vector {quoted(given)} puts {member.name!r} at {entry:g}, but its "
                f"levels are {quoted(list(member.levels))}. Give levels, not state numbers."
            )
    return vector
