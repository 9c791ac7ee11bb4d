"""A group of interchangeable components: count them, do not name them.

A state says how many members are in each of their own states. If c members are in state i,
then one of them moves to state j at c times the rate of a single member. For three states
without repair this is the (w, m) chain of Guilani, Sharifi, Niaki and Zaretalab (equation 13).
"""

import math

import numpy as np

from mssteach.model.checks import Array, Indices


def count_states(n: int, states: int) -> Indices:
    """How many of n members are in each state (column), in every way (row).

    Rows are in dictionary order, reading from the best state.

    >>> count_states(2, 3).tolist()
    [[2, 0, 0], [1, 1, 0], [0, 2, 0], [1, 0, 1], [0, 1, 1], [0, 0, 2]]
    """
    counts = np.array([[n]])
    for _ in range(states - 1):  # Split the first column in two, in every way.
        ways = counts[:, 0] + 1
        moved = np.arange(ways.sum()) - np.repeat(ways.cumsum() - ways, ways)
        counts = np.repeat(counts, ways, axis=0)
        counts = np.column_stack([counts[:, 0] - moved, moved, counts[:, 1:]])
    return counts


def moves(counts: Indices, before: int, after: int) -> tuple[Indices, Indices, Indices]:
    """One member changes state: from which rows, to which rows, and how many could do so.

    The move keeps rows in order, so the rows with a member in `before` pair off with the
    rows that have one in `after`.
    """
    origins = np.flatnonzero(counts[:, before])
    return origins, np.flatnonzero(counts[:, after]), counts[origins, before]


def multinomial(counts: Indices, chances: Array) -> Array:
    """The probability of each row of counts, for independent members with these chances."""
    n = int(counts[0].sum())
    if n == 1:
        return chances
    factorials = np.array([math.lgamma(count + 1) for count in range(n + 1)])
    logs = counts @ np.log(np.where(chances > 0, chances, 1)) - factorials[counts].sum(axis=1)
    return np.exp(np.where(counts @ (chances == 0), -math.inf, logs + factorials[n]))
