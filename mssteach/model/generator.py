"""A generator matrix as a student types it, with the slips that textbooks invite."""

import numpy as np

from mssteach.model.checks import ModelError, number, quoted


def matrix_rates(owner: str, given: object, states: int) -> dict[tuple[int, int], float]:
    """The rates above 0. The diagonal must make each row sum to 0, or be all zeros."""
    try:
        entries = np.asarray(given.toarray() if hasattr(given, "toarray") else given)
        matrix = entries.astype(float) if entries.dtype.kind in "iufO" else np.zeros(0)
    except (TypeError, ValueError, OverflowError):
        matrix = np.zeros(0)
    if matrix.shape != (states, states):
        raise ModelError(
            f"{owner}: give rates like {{(1, 0): 0.5}}, or a matrix of {states} by {states} "
            f"numbers for its {states} levels, not {quoted(given)}."
        )
    rates = {
        (i, j): number(matrix[i, j], f"{owner}: the rate from state {i} to {j}")
        for i, j in np.argwhere(matrix).tolist()
        if i != j
    }
    with np.errstate(over="ignore", invalid="ignore"):
        rows, columns = matrix.sum(axis=1), matrix.sum(axis=0)
        # Six digits allow for a diagonal that was rounded, or added up in single precision.
        margin = 1e-6 * np.abs(np.nan_to_num(matrix.diagonal(), posinf=0, neginf=0))
        is_wrong = ~(np.abs(rows) <= margin)
    if not is_wrong.any() or not matrix.diagonal().any():
        return rates
    if (np.abs(columns) <= margin).all():
        raise ModelError(
            f"{owner}: the matrix's columns sum to 0 and its rows do not, so it is transposed. "
            "Row i must hold the rates from state i: give np.transpose(matrix)."
        )
    if np.allclose(rows, 1) or np.allclose(columns, 1):
        raise ModelError(
            f"{owner}: the matrix sums to 1 along each line, so it holds the probabilities of "
            "one step, not rates. For a short step dt, the generator is (P − I)/dt."
        )
    state = int(is_wrong.argmax())
    leaving = sum(rate for (i, _), rate in rates.items() if i == state)
    raise ModelError(
        f"{owner}: row {state} of the matrix sums to {rows[state]:.6g}, not 0. Its diagonal "
        f"entry should be {0 - leaving:.10g}, minus the sum of the others, unless one is a slip."
    )
