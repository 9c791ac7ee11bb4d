import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mssteach as mss
from mssteach.analysis.closed_form import exponential_sum
from mssteach.papers import qin


def decays_and_coefficients(form):
    """The decay rates in order, and for each a row with every state's coefficient."""
    decays = sorted({round(term.decay, 9) for terms in form.terms for term in terms})
    coefficients = np.zeros((len(decays), len(form.terms)))
    for state, terms in enumerate(form.terms):
        for term in terms:
            coefficients[decays.index(round(term.decay, 9)), state] = term.coefficient
    return decays, coefficients


def test_three_states_decay_at_the_roots_of_a_quadratic():
    decays, coefficients = decays_and_coefficients(exponential_sum(qin.example_1().components[2]))
    weights = np.array([7 * 10, 120 * 10, 120 * 110])
    half, root = 247 / 2, math.sqrt(247**2 / 4 - weights.sum())
    assert_allclose(decays, [0, half - root, half + root])
    assert_allclose(coefficients[0], weights / weights.sum())


def test_a_chain_with_two_ends_has_one_constant_term():
    part = mss.Component.from_rates("a", [0, 1, 2], {(1, 0): 1, (1, 2): 3}, initial=1)
    decays, coefficients = decays_and_coefficients(exponential_sum(part))
    assert_allclose(decays, [0, 4])
    assert_allclose(coefficients, [[0.25, 0, 0.75], [-0.25, 1, -0.75]], atol=1e-15)


@pytest.mark.parametrize(
    "component",
    [
        mss.Component("equal rates", [0, 1, 2], failure=3),
        mss.Component.from_rates("cycle", [0, 1, 2], {(2, 1): 1, (1, 0): 1, (0, 2): 1}),
        mss.Component("stiff", [0, 1, 2], failure=[1e-9, 1e6], repair=[1e-9, 1e6]),
        mss.Component("nearly equal rates", range(4), [1, 1 + 1e-7, 1 + 2e-7]),
    ],
    ids=repr,
)
def test_no_formula_is_given_where_a_sum_of_exponentials_would_be_wrong(component):
    assert exponential_sum(component) is None


def test_whenever_there_is_a_formula_it_matches_the_solver():
    random, times, found = np.random.default_rng(1), np.append(0, np.logspace(-6, 7, 14)), 0
    for _ in range(200):
        steps = random.integers(0, 5)
        failure, repair = 10 ** random.uniform(-4, 4, (2, steps))
        part = mss.Component("a", range(steps + 1), failure, repair * (random.random(steps) < 0.7))
        if form := exponential_sum(part):
            found += 1
            assert_allclose(form.at(times), mss.solve(part, times).probabilities, atol=1e-7)
    assert found > 150


@pytest.mark.parametrize("scale", [1e-90, 1, 1e90])
def test_six_states_have_a_formula_in_any_unit_of_time(scale):
    part = mss.Component("a", range(6), scale * np.arange(1, 6), scale * 9)
    times = np.array([0, 0.01, 0.1, 1, 10]) / scale
    truth = mss.solve(part, times).probabilities
    assert_allclose(exponential_sum(part).at(times), truth, atol=1e-10)


def test_a_component_that_never_changes_has_only_constants():
    form = exponential_sum(mss.Component.from_probabilities("a", [0, 1], [0.3, 0.7]))
    assert_allclose(form.at(np.array([0, 5])), [[0.3, 0.7]] * 2)
