"""P(Δ) = exp(QΔ) for many gaps Δ at once, and its gradient with respect to Q.

With q the highest rate of leaving a state and J = I + Q/q, a short step h has

    P(h) = Σₖ exp(−qh) (qh)ᵏ/k! · Jᵏ,

in which no term is negative. All gaps share the powers of J, and squaring takes each from its
step to its full length.
"""

import math
from collections.abc import Iterator

import numpy as np

from mssteach import limits
from mssteach.model.checks import Array

_EXTRA_TERMS = 16  # Beyond the longest path. With qh below 1/2 the rest is under 1e-18.


class Exponentials:
    """`matrices` holds P for each gap. `rates` is Q with zeros on the diagonal."""

    def __init__(self, rates: Array, gaps: Array) -> None:
        exits = rates.sum(axis=1)
        self._fastest = float(exits.max())
        self._jump = (rates + np.diag(self._fastest - exits)) / self._fastest
        self._squarings = max(0, math.frexp(self._fastest * gaps.max())[1] + 1)
        means = self._fastest * gaps[:, None] / 2.0**self._squarings
        orders = np.arange(1, min(len(rates), limits.VISIT_RATES) + _EXTRA_TERMS)
        self._weights = np.cumprod(np.c_[np.exp(-means), means / orders], axis=1)
        self._powers = [np.eye(len(rates))]
        for _ in orders:
            self._powers.append(self._powers[-1] @ self._jump)
        for matrices in self._doublings():
            self.matrices = matrices

    def gradient(self, weights: Array) -> Array:
        """The derivative of Σ weights · P, over all gaps and entries, by each entry of Q."""
        # These steps commute, as the powers of one matrix do, so they need not go backwards.
        for _, matrices in zip(range(self._squarings), self._doublings(), strict=False):
            turned = np.ascontiguousarray(matrices.transpose(0, 2, 1))
            weights = turned @ weights + weights @ turned
        by_power = np.tensordot(self._weights, weights, (0, 0))
        slope, carried = np.zeros_like(self._jump), np.zeros_like(self._jump)
        for k in range(len(self._powers) - 1, 0, -1):
            carried = by_power[k] + carried @ self._jump.T
            slope += self._powers[k - 1].T @ carried
        return slope / self._fastest

    def _doublings(self) -> Iterator[Array]:
        """P for the short steps, for twice those, and so on up to the gaps."""
        matrices = np.tensordot(self._weights, self._powers, 1)
        yield matrices
        for _ in range(self._squarings):
            matrices = matrices @ matrices
            matrices /= np.einsum("gij->gi", matrices)[..., None]  # Or the error would double.
            yield matrices
