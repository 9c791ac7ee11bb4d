"""The probability of each output level as a short sum of products of the parts' probabilities.

Split on the first part, putting together the states that leave the same event to the other
parts, and repeat. A factor that holds all of a part's states is 1 and drops out. For Example 1
of Qin, Niu and Li this gives their equation 34, term for term.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from mssteach.figures.latex import latex_level
from mssteach.model.checks import Array
from mssteach.model.performance import joint_states
from mssteach.teaching.worked.document import Equations
from mssteach.teaching.worked.notation import LINE_WIDTH, TERMS_SHOWN, Part, equation, figure, width

CASES_WRITTEN = 1_024
PARTS_SHOWN = 10
PRODUCTS_SHOWN = 70


def level_equations(
    result: Part, parts: Sequence[Part], output: Callable[[Sequence[Array]], Array]
) -> Equations | None:
    """One equation for each of the result's levels, or None if they are too long to read."""
    sizes = [len(part.levels) for part in parts]
    if (
        len(parts) > PARTS_SHOWN
        or math.prod(sizes) > CASES_WRITTEN
        or len(result.levels) > TERMS_SHOWN
    ):
        return None
    outputs = output([np.array(p.levels)[joint_states(sizes, i)] for i, p in enumerate(parts)])
    nearest = np.abs(outputs[:, None] - result.ugf.levels).argmin(axis=1)
    sums = [_collected(_products(nearest == j, parts)) for j in range(len(result.levels))]
    products = [product for terms in sums for product in terms]
    if len(products) > PRODUCTS_SHOWN or max(map(width, products)) > 0.75 * LINE_WIDTH:
        return None
    return by_level(result, sums)


def by_level(result: Part, sums: Sequence[Sequence[str]]) -> Equations:
    """Each level's probability as its sum of terms, and then as a number."""
    lines = []
    for j, terms in enumerate(sums):
        left = rf"\text{{level }}{latex_level(result.levels[j])}:\quad {result.symbol(j)}"
        lines += equation(left, terms, [figure(result.ugf.probabilities[j])])
    return Equations(lines)


def either(part: Part, states: Sequence[int]) -> str:
    """The probability that the part is in one of these states."""
    if len(states) > 3 and states[-1] - states[0] == len(states) - 1:
        return f"({part.symbol(states[0])} + \\cdots + {part.symbol(states[-1])})"
    total = " + ".join(map(part.symbol, states))
    return f"({total})" if len(states) > 1 else total


def _products(event: NDArray[np.bool_], parts: Sequence[Part]) -> Iterator[tuple[str, ...]]:
    if event.all():
        yield ()
        return
    rows = event.reshape(len(parts[0].levels), -1)
    alike: dict[bytes, list[int]] = {}
    for state in np.flatnonzero(rows.any(axis=1)).tolist():
        alike.setdefault(rows[state].tobytes(), []).append(state)
    for states in alike.values():
        factor = (either(parts[0], states),) if len(states) < len(rows) else ()
        for rest in _products(rows[states[0]], parts[1:]):
            yield factor + rest


def _collected(products: Iterator[tuple[str, ...]]) -> list[str]:
    """Identical parts share their symbols, which gives powers and whole coefficients."""
    alike: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
    for product in products:
        alike.setdefault(tuple(sorted(product)), []).append(product)
    terms = []
    for same in alike.values():
        factors = [str(len(same))] if len(same) > 1 else []
        for factor, power in Counter(same[0]).items():
            base = factor if factor.startswith("(") else f"({factor})"
            factors.append(factor if power == 1 else f"{base}^{{{power}}}")
        terms.append(r"\,".join(factors) or "1")
    return terms
