"""Mihova and Popeska, "Estimating the failure intensities of multi-component system with
multi-state components": its three systems and its printed estimates.

A matrix of rates has a row for each component, and columns λ₁₀, λ₂₁, λ₃₂. Each printed matrix
comes from one random sample, so it can be reproduced only in distribution: the `compare_...`
functions repeat the experiment and place the printed values within the spread.
"""

from collections.abc import Sequence
from types import MappingProxyType

import numpy as np

from mssteach import limits
from mssteach.analysis.estimation.rates import estimate_rates
from mssteach.chains.histories import Simulation
from mssteach.chains.simulation import simulate
from mssteach.model.blocks import Block
from mssteach.model.checks import Array, ModelError, check_limit, is_list, quoted, whole_number
from mssteach.model.component import Component
from mssteach.model.vectors import from_cuts
from mssteach.progress import report, watching

__all__ = [
    "CUT_SETS",
    "EXAMPLE_1",
    "EXAMPLE_2",
    "RATES",
    "compare_example_1",
    "compare_example_2",
    "histories",
    "sampling_spread",
    "system",
]


Row = tuple[str | float | None, ...]
Rates = Sequence[Sequence[float]]

RATES = ((1, 2, 3), (1, 2, 1), (1, 2, 2))
# fmt: off
CUT_SETS = MappingProxyType({
    "M1": ((3, 0, 1), (1, 2, 1), (0, 1, 3), (1, 3, 0), (3, 1, 0), (0, 3, 1), (1, 0, 3)),
    "M2": ((1, 0, 1), (0, 1, 2), (2, 1, 0), (0, 3, 0), (3, 0, 0)),  # (0, 3, 0) is printed twice.
    "M3": ((2, 0, 0), (0, 0, 2), (0, 2, 0), (1, 1, 1)),
})
# By cut set and number of systems. The cell for M1 with 50 is illegible in our copy.
EXAMPLE_1 = MappingProxyType({
    ("M1", 500): ((0.97, 2.17, 3.23), (1.00, 2.03, 1.00), (0.89, 1.89, 1.90)),
    ("M2", 500): ((1.02, 1.94, 3.02), (1.16, 2.00, 0.98), (0.89, 1.99, 2.10)),
    ("M3", 500): ((0.96, 1.98, 3.04), (0.93, 1.93, 1.04), (1.00, 1.81, 2.02)),
    ("M2", 50): ((1.08, 2.08, 2.81), (1.75, 2.07, 0.88), (1.01, 2.01, 2.32)),
    ("M3", 50): ((0.99, 2.25, 3.07), (1.16, 2.65, 1.11), (0.78, 1.61, 2.65)),
    ("M1", 10): ((1.79, 1.75, 3.38), (0.49, 1.28, 0.88), (0.50, 1.13, 1.33)),
    ("M2", 10): ((1.20, 1.31, 2.74), (0.74, 2.02, 0.99), (0.94, 2.26, 3.30)),
    ("M3", 10): ((0.58, 3.11, 2.71), (1.04, 2.88, 1.53), (0.75, 1.50, 4.60)),
})
# fmt: on
EXAMPLE_2 = ((0.68, 2.06, 2.60), (0.94, 2.05, 0.93), (1.17, 2.13, 1.81))  # M1, 500 systems.

_NAMES = ("C1", "C2", "C3")
_STEPS = ((1, 0), (2, 1), (3, 2))
_SYMBOLS = ("λ₁₀", "λ₂₁", "λ₃₂")


def system(cut_set: str = "M1", rates: Rates = RATES) -> Block:
    """Three four-state components without repair, which fail at or below a cut vector.

    >>> system("M3")
    from_cuts(C1, C2, C3)
    """
    if not isinstance(cut_set, str) or cut_set not in CUT_SETS:
        raise ModelError(f"There is no cut set {quoted(cut_set)}. Choose 'M1', 'M2' or 'M3'.")
    if not is_list(rates) or len(rates := list(rates)) != len(_NAMES):
        raise ModelError(f"The rates are {quoted(rates)}. Give three rows, like {RATES}.")
    parts = [Component(name, [0, 1, 2, 3], row) for name, row in zip(_NAMES, rates, strict=True)]
    return from_cuts(CUT_SETS[cut_set], parts)


def histories(
    cut_set: str = "M1", systems: int = 500, *, rates: Rates = RATES, seed: int = 0
) -> Simulation:
    """The paper's experiment: so many systems, each watched until it fails."""
    return simulate(system(cut_set, rates), runs=systems, seed=seed, until_failure=True)


def sampling_spread(
    cut_set: str = "M1",
    systems: int = 500,
    *,
    method: str = "mle",
    form: str = "weighted",
    repeats: int = 200,
) -> Array:
    """A matrix of estimates for each repeat of the experiment, masked where not estimable."""
    repeats = whole_number(repeats, "The number of repeats", 1)
    size = repeats * (500 + whole_number(systems, "The number of systems", 1))
    what = "The repeats take as long as simulating {} systems"
    check_limit(size, limits.REPEATED_SYSTEMS, what, "Ask for fewer repeats.")
    estimates = []
    for seed in range(repeats):
        report(seed / repeats)
        with watching(None):
            fit = estimate_rates(histories(cut_set, systems, seed=seed), method=method, form=form)
        estimates.append([[fit[name].rates.get(step, -1) for step in _STEPS] for name in _NAMES])
    return np.ma.masked_less(estimates, 0)


def compare_example_1(cut_set: str = "M1", systems: int = 500, *, repeats: int = 200) -> list[Row]:
    """Equation 1. Columns: label, printed, true, the two ends of the central 95% of the repeats,
    and the percentage of repeats below the printed value. What is not printed is None.
    """
    spread = sampling_spread(cut_set, systems, repeats=repeats)
    return _compare(EXAMPLE_1.get((cut_set, systems)), spread)


def compare_example_2(form: str = "weighted", *, repeats: int = 200) -> list[Row]:
    """Equation 2, in the columns of `compare_example_1`."""
    return _compare(EXAMPLE_2, sampling_spread(method="ratio", form=form, repeats=repeats))


def _compare(printed: Rates | None, spread: Array) -> list[Row]:
    rows: list[Row] = []
    for i, j in np.ndindex(3, 3):
        estimates = np.ma.compressed(spread[:, i, j])
        value = printed[i][j] if printed else None
        ends = np.quantile(estimates, [0.025, 0.975]).tolist() if len(estimates) else [None] * 2
        below = 100 * float(np.mean(estimates < value)) if value and len(estimates) else None
        rows.append((f"{_NAMES[i]} {_SYMBOLS[j]}", value, RATES[i][j], *ends, below))
    return rows
