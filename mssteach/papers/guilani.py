"""Guilani, Sharifi, Niaki and Zaretalab, "Reliability evaluation of non-reparable three-state
systems using Markov model and its comparison with the UGF and the recursive methods".

A component works fully (state and level 2), by half (1) or not at all (0). The paper's rates
λ₁, λ₂ and λ₃ are those from state 2 to 1, from 2 to 0 and from 1 to 0. A subsystem is in state
(w, m) when w members work fully and m by half, and it works until it reaches (0, 0).
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import exprel

from mssteach import limits
from mssteach.chains.counts import count_states, moves
from mssteach.chains.group import group_chain
from mssteach.chains.markov import distribution
from mssteach.model.blocks import System, parallel, series
from mssteach.model.checks import (
    Array,
    ModelError,
    check_limit,
    is_list,
    listed,
    number,
    numbers,
    quoted,
    whole_number,
)
from mssteach.model.component import Component

__all__ = [
    "MISSION_TIME",
    "PRINTED_SECONDS",
    "PRINTED_STATES",
    "PRINTED_TABLE_1",
    "PRINTED_TABLE_3",
    "PRINTED_TABLE_4",
    "RATE_RANGE",
    "TABLE_2",
    "component",
    "random_reliabilities",
    "random_system",
    "state_probabilities",
    "states",
    "symbolic_rates",
    "system",
]


State = tuple[int, int]
SYMBOLS = {(2, 1): "λ₁", (2, 0): "λ₂", (1, 0): "λ₃"}

MISSION_TIME = 100  # Hours.
RATE_RANGE = (0.001, 0.01)  # Table 4's rates are uniform over this.
TABLE_2 = (
    (0.008, 0.004, 0.006),
    (0.006, 0.003, 0.005),
    (0.009, 0.0045, 0.0055),
    (0.009, 0.005, 0.007),
    (0.005, 0.002, 0.004),
    (0.007, 0.002, 0.004),
)

# Equation 17.
PRINTED_STATES = ((0, 0), (0, 1), (0, 2), (0, 3), (1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (3, 0))
# From the state of the row to the state of the column. Entries left out are 0.
PRINTED_TABLE_1 = {
    (3, 0): {(2, 1): "3λ₁", (2, 0): "3λ₂"},
    (2, 1): {(2, 0): "λ₃", (1, 2): "2λ₁", (1, 1): "2λ₂"},
    (2, 0): {(1, 1): "2λ₁", (1, 0): "2λ₂"},
    (1, 2): {(1, 1): "2λ₃", (0, 3): "λ₁", (0, 2): "λ₂"},
    (1, 1): {(1, 0): "λ₃", (0, 2): "λ₁", (0, 1): "λ₂"},
    (0, 3): {(0, 2): "3λ₃"},
    (1, 0): {(0, 1): "λ₁", (0, 0): "λ₂"},
    (0, 2): {(0, 1): "2λ₃"},
    (0, 1): {(0, 0): "λ₃"},
    (0, 0): {},
}
# The size of each subsystem, and the reliability by the paper's own method.
PRINTED_TABLE_3 = {
    (1, 1, 1, 1, 1, 1): 0.095292153001846,
    (2, 2, 2, 2, 2, 2): 0.496583514004698,
    (3, 3, 3, 3, 3, 3): 0.786476134630772,
    (3, 3, 3, 3, 3, 4): 0.793428887877881,
    (3, 3, 3, 3, 4, 4): 0.799589834224654,
    (3, 3, 3, 4, 4, 4): 0.839413937221604,
    (3, 3, 4, 4, 4, 4): 0.870312965681434,
    (3, 4, 4, 4, 4, 4): 0.886260344819907,
    (4, 4, 4, 4, 4, 4): 0.915772045303859,
    (5, 5, 5, 5, 5, 5): 0.967058717629245,
    (6, 6, 6, 6, 6, 6): 0.987011788482230,
}
# The times of Table 3, row by row, for its own method, the UGF and the recursion.
PRINTED_SECONDS = (
    (0.0656, 0.0574, 0.0427),
    (0.0586, 0.4629, 0.1138),
    (0.0611, 87.0891, 2.5351),
    (0.0642, 165.8123, 3.5186),
    (0.0654, 301.1299, 5.0299),
    (0.0639, 525.7848, 7.0673),
    (0.0652, 911.0609, 9.3240),
    (0.0681, 1512.6467, 9.6901),
    (0.0704, 2559.4165, 11.6725),
    (0.0734, None, 16.5213),  # None is "more than 4 hours".
    (1.0732, None, 23.7146),
)
# The number of subsystems and the size of each, and the reliability.
PRINTED_TABLE_4 = {
    (100, 10): 0.926465191004012,
    (100, 20): 0.999646546733508,
    (500, 10): 0.639578721781569,
    (500, 20): 0.998491285747658,
    (1000, 10): 0.346322178822173,
    (1000, 20): 0.995734802698279,
}


def component(rates: Sequence[float] = TABLE_2[0], name: str = "S1") -> Component:
    """A three-state component with the rates (λ₁, λ₂, λ₃) per hour."""
    rates = numbers(rates, f"Component {name!r}", "failure rate")
    if len(rates) != len(SYMBOLS):
        raise ModelError(f"The rates are {quoted(rates)}. Give three: (λ₁, λ₂, λ₃).")
    steps = dict(zip(SYMBOLS, rates, strict=True))
    return Component.from_rates(name, [0, 1, 2], steps, time_unit="hour")


def system(sizes: Sequence[int], rates: Sequence[Sequence[float]] = TABLE_2) -> System:
    """Subsystems in series, each with its number of parallel members and its row of `rates`.

    >>> system([1, 2])
    series(parallel(S1#1), parallel(S2#1, S2#2))
    """
    if are_lists := is_list(sizes) and is_list(rates):
        sizes, rates = listed(sizes, "The sizes"), listed(rates, "The rates")
    if not are_lists or len(sizes) > len(rates):
        raise ModelError(
            f"The sizes are {quoted(sizes)}. Give a list like [3, 3, 4], with a row of rates "
            "for each: Table 2 has six."
        )
    rows = enumerate(zip(sizes, rates, strict=False), 1)
    return series(parallel(component(row, f"S{i}").copies(n)) for i, (n, row) in rows)


def random_system(subsystems: int, n: int, seed: int = 0) -> System:
    """A system like those of Table 4, with its rates drawn from `RATE_RANGE`."""
    rates = _draw(1, subsystems, seed)[0].tolist()
    size = len(rates) * whole_number(n, "The number of members", 1)
    check_limit(size, limits.BOXES, "The system would have {} components", "Ask for fewer.")
    return system([n] * len(rates), rates)


def random_reliabilities(subsystems: int, n: int, draws: int = 1000, seed: int = 0) -> Array:
    """The reliabilities of many such systems, from the closed-form solution of equation 18.

    The first is that of `random_system` with the same seed.
    """
    halving, failing, ending = np.moveaxis(_draw(draws, subsystems, seed) * MISSION_TIME, -1, 0)
    full = np.exp(-halving - failing)
    half = halving * full * exprel(halving + failing - ending)
    return np.prod(1 - (1 - full - half) ** whole_number(n, "The number of members", 1), axis=1)


def states(n: int) -> list[State]:
    """The states (w, m) of a subsystem of n members, in the order of equation 17.

    >>> states(2)
    [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (2, 0)]
    """
    n = whole_number(n, "The number of members", 1)
    check_limit(n, limits.LISTED_MEMBERS, "You asked to list {} members", "Use state_counts.")
    return [(w, m) for _, m, w in count_states(n, 3).tolist()]


def symbolic_rates(n: int) -> dict[State, dict[State, str]]:
    """Table 1 for n members, read from the chain that the lumped method solves.

    >>> symbolic_rates(2)[2, 0]
    {(1, 1): '2λ₁', (1, 0): '2λ₂'}
    """
    names = states(n)
    best_first = sorted(names, key=lambda state: (2 * state[0] + state[1], state), reverse=True)
    table: dict[State, dict[State, str]] = {state: {} for state in best_first}
    counts = count_states(int(n), 3)
    for transition, symbol in SYMBOLS.items():
        for origin, target, members in zip(*moves(counts, *transition), strict=True):
            table[names[origin]][names[target]] = f"{members if members > 1 else ''}{symbol}"
    return table


def state_probabilities(
    n: int, rates: Sequence[float] = TABLE_2[0], t: float = MISSION_TIME
) -> dict[State, float]:
    """The probability of each state (w, m) at time `t`: the solution of equation 13."""
    names, times = states(n), np.array([number(t, "The time")])
    chain = group_chain([component(rates).copies(int(n))])
    chances = distribution(chain.rates, chain.initial, times)[0]
    return dict(zip(names, chances.tolist(), strict=True))


def _draw(draws: int, subsystems: int, seed: int) -> Array:
    draws = whole_number(draws, "The number of draws", 1)
    subsystems = whole_number(subsystems, "The number of subsystems", 1)
    what = "You asked for {} random subsystems"
    check_limit(draws * subsystems, limits.DRAWN_SUBSYSTEMS, what, "Ask for fewer.")
    random = np.random.default_rng(whole_number(seed, "The seed", 0))
    return random.uniform(*RATE_RANGE, (draws, subsystems, len(SYMBOLS)))
