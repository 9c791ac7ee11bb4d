"""A small chain's state probabilities as sums of exponentials, by the Laplace transform.

The transform of dp/dt = p Q is p̃(x) = p(0) (xI − Q)⁻¹, a ratio of polynomials. These are
found in exact fractions, so a repeated root is known to be repeated and is never mistaken
for two near ones. Partial fractions then turn a root r of multiplicity m into the terms
e^(rt), t e^(rt), ..., t^(m−1) e^(rt), and a pair of complex roots into a damped wave.

The solver does not work this way, since the terms can cancel. That makes the formula an
independent check on it.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

import numpy as np
from numpy.polynomial import polynomial as algebra
from numpy.typing import NDArray

from mssteach.model.blocks import is_plain
from mssteach.model.checks import Array
from mssteach.model.component import Component

LARGEST_ERROR = 1e-7
WIDEST_SPREAD = 1e12  # Of the decay rates. A slower one drowns in the rounding of the fastest.

Polynomial = NDArray[np.object_]  # Fractions, from the constant term up.


@dataclass(frozen=True)
class Term:
    """coefficient · t^power · exp(−decay · t) · wave(frequency · t)."""

    coefficient: float
    power: int
    decay: float
    frequency: float
    wave: Literal["cos", "sin"]

    def at(self, t: Array) -> Array:
        wave = getattr(np, self.wave)(self.frequency * t)
        return self.coefficient * t**self.power * np.exp(-self.decay * t) * wave


@dataclass(frozen=True)
class ClosedForm:
    """The terms of each state's probability, slowest first."""

    terms: list[list[Term]]

    def at(self, t: Array) -> Array:
        """The probability of each state (column) at each time (row)."""
        columns = [sum((term.at(t) for term in terms), np.zeros(len(t))) for terms in self.terms]
        return np.column_stack(columns)

    def rounded(self, digits: int) -> "ClosedForm":
        """The formula as it is printed with so many significant digits."""
        return ClosedForm([[_rounded(term, digits) for term in terms] for terms in self.terms])


@dataclass(frozen=True, eq=False)
class Transform:
    """Each state's transform is its numerator over the determinant."""

    numerators: list[Polynomial]
    determinant: Polynomial

    @np.errstate(all="ignore")
    def roots(self) -> list[tuple[complex, int]]:
        """Those of the determinant, with multiplicities; one root of each complex pair."""
        return [(root, count) for root, count in _roots(self.determinant) if root.imag >= 0]

    @np.errstate(all="ignore")
    def inverse(self) -> ClosedForm:
        """Roots that nearly coincide give large coefficients that cancel, or even infinite ones."""
        return ClosedForm([_invert(numerator, self.determinant) for numerator in self.numerators])


def exponential_sum(component: Component) -> ClosedForm | None:
    """The formula if it is a constant plus decaying exponentials, and accurate; otherwise None.

    >>> form = exponential_sum(Component("pump", [0, 5], failure=1, repair=9))
    >>> [(term.coefficient, term.decay) for term in form.rounded(9).terms[1]]
    [(0.9, 0.0), (0.1, 10.0)]
    """
    if not is_plain(component):
        return None
    unit = (
        max(dict(component.transitions).values(), default=0) or 1
    )  # So that no product overflows.
    states = laplace_transform(component, unit).inverse().terms
    terms = [term for state in states for term in state]
    if any(term.power or term.frequency for term in terms):
        return None
    if any(term.decay and term.decay < 1 / WIDEST_SPREAD for term in terms):
        return None
    for state, start in zip(states, component.initial, strict=True):
        # Rounding, in roots that nearly coincide or in terms that cancel, shows at time 0.
        sizes = [float(term.coefficient) for term in state]
        if not abs(sum(sizes) - start) + 2e-16 * sum(map(abs, sizes)) < LARGEST_ERROR:
            return None
    return ClosedForm([[replace(one, decay=one.decay * unit) for one in state] for state in states])


def laplace_transform(component: Component, unit: float = 1) -> Transform:
    """p(0) adj(xI − Q) and det(xI − Q), by the recurrence of Faddeev and LeVerrier.

    The rates, and so x, are counted in multiples of `unit`.
    """
    size = len(component.levels)
    identity = np.eye(size, dtype=int) * Fraction(1)
    generator = 0 * identity
    for (i, j), rate in component.transitions:
        generator[i, j] = _decimal(rate) / _decimal(unit)
        generator[i, i] -= generator[i, j]
    start = np.array([_decimal(probability) for probability in component.initial])
    adjugate, rows, determinant = identity, [], [Fraction(1)]
    for k in range(1, size + 1):
        rows.append(start @ adjugate)
        product = generator @ adjugate
        determinant.append(-product.trace() / k)
        adjugate = product + determinant[-1] * identity
    return Transform(list(np.array(rows[::-1]).T), np.array(determinant[::-1]))


def _decimal(value: float) -> Fraction:
    """The number as it was typed, so that rates of 0.1 and 0.2 add up to one of 0.3."""
    return Fraction(f"{value:.13g}")


def _common_factor(first: Polynomial, second: Polynomial) -> Polynomial:
    while any(second):
        first, second = second, algebra.polydiv(first, second)[1]
    first = algebra.polytrim(first)
    return first / first[-1]


def _quotient(first: Polynomial, second: Polynomial) -> Polynomial:
    return algebra.polydiv(first, second)[0]


def _roots(polynomial: Polynomial) -> list[tuple[complex, int]]:
    """Each root with its multiplicity, slowest first. Differentiating lowers each by one."""
    layers = []  # Layer k has each root of multiplicity above k, once.
    while len(polynomial) > 1:
        repeated = _common_factor(polynomial, algebra.polyder(polynomial))
        layers.append(_quotient(polynomial, repeated))
        polynomial = repeated
    found = []
    for count, layer in enumerate(layers, 1):
        simple = (_quotient(layer, layers[count]) if count < len(layers) else layer).astype(float)
        roots = np.roots(simple[::-1]).astype(complex)
        slope = algebra.polyder(simple)
        for _ in range(3):  # Newton's steps recover the slow roots of a stiff chain.
            roots -= algebra.polyval(roots, simple) / algebra.polyval(roots, slope)
        found += [(complex(root), count) for root in roots]
    return sorted(found, key=lambda pair: (-pair[0].real, pair[0].imag))


def _invert(numerator: Polynomial, denominator: Polynomial) -> list[Term]:
    """The inverse Laplace transform, by partial fractions."""
    if not any(numerator):
        return []
    common = _common_factor(denominator, numerator)
    top = _quotient(numerator, common).astype(float)
    roots, terms = _roots(_quotient(denominator, common)), []
    for root, count in roots:
        if root.imag < 0:
            continue
        # The Taylor series about this root of the fraction without this root's factor.
        orders = np.arange(count)
        derivatives = [algebra.polyval(root, algebra.polyder(top, k)) for k in range(count)]
        series = np.array([value / math.factorial(k) for k, value in enumerate(derivatives)])
        for other, repeats in roots:
            for _ in range(repeats if other != root else 0):
                series = np.convolve(series, -np.power(other - root, -1.0 - orders))[:count]
        for power, value in enumerate(series[::-1]):
            size = value / math.factorial(power) * (2 if root.imag else 1)
            for wave, part in (("cos", size.real), ("sin", -size.imag if root.imag else 0)):
                if not abs(part) <= 1e-13 * max(abs(size), abs(root.real) ** power * (count > 1)):
                    terms.append(Term(part, power, 0 - root.real, root.imag, wave))  # type: ignore[arg-type]
    return terms


def _rounded(term: Term, digits: int) -> Term:
    coefficient, decay, frequency = (
        float(f"{float(f'{value:.12g}'):.{digits}g}")
        for value in (term.coefficient, term.decay, term.frequency)
    )
    return Term(coefficient, term.power, decay, frequency, term.wave)
