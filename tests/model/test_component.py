import dataclasses
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import mssteach as mss
from mssteach import Component, ModelError, TooLargeError

PUMP = Component("pump", [0, 5], 1, 9)


def test_failure_leads_down_and_repair_leads_up():
    pipe = Component("C3", [0, 1.8, 4], failure=[7, 10], repair=[120, 110])
    assert pipe.rates == {(1, 0): 7, (2, 1): 10, (0, 1): 120, (1, 2): 110}
    assert pipe.initial == (0, 0, 1)
    assert pipe.components == (pipe,)


def test_one_number_stands_for_every_step_and_repair_is_optional():
    assert Component("a", [0, 1, 1, 2], 3).rates == {(1, 0): 3, (2, 1): 3, (3, 2): 3}


@pytest.mark.parametrize("half", [np.float32(0.5), np.array(0.5), Fraction(1, 2), Decimal("0.5")])
def test_any_kind_of_number_is_a_rate(half):
    assert Component("a", range(2), half).rates == {(1, 0): 0.5}


@pytest.mark.parametrize(("given", "start"), [(0, (1, 0, 0)), ([0.2, 0.3, 0.5], (0.2, 0.3, 0.5))])
def test_initial_is_a_state_or_a_distribution(given, start):
    assert_allclose(
        mss.solve(Component("a", [0, 1, 2], 1, 2, initial=given), 0).probabilities, start
    )


def test_a_component_cannot_be_changed_even_through_the_lists_it_was_given():
    levels, failure = np.array([0.0, 5]), [1]
    pump = Component("pump", levels, failure, 9)
    levels[1] = failure[0] = pump.rates[1, 0] = 77
    assert pump.with_rates({(1, 0): 2}).rates == {(0, 1): 9, (1, 0): 2}
    assert pump == PUMP == pickle.loads(pickle.dumps(pump))
    assert hash(pump) == hash(PUMP)
    with pytest.raises(dataclasses.FrozenInstanceError):
        pump.name = "other"


def test_copies_have_their_own_names_and_fail_apart():
    pair = PUMP.copies(2)
    assert len({PUMP.name, *(part.name for part in pair)}) == 3
    assert_allclose(mss.solve(mss.parallel(*pair)).probabilities, [0.01, 0.18, 0.81])


@pytest.mark.parametrize("dormant", [0, 0.4])
def test_a_standby_follows_the_balance_equations(dormant):
    both, one, none = 1, (1 + dormant) / 9, (1 + dormant) / 9 / 18
    unavailability = mss.solve(PUMP.with_standby(dormant)).unavailability()
    assert unavailability == pytest.approx(none / (both + one + none), rel=1e-13)


def test_a_cold_standby_without_repair_has_an_erlang_life():
    spared = Component("a", [0, 1], 2).with_standby()
    assert mss.solve(spared, 0.7).availability() == pytest.approx(2.4 * math.exp(-1.4), rel=1e-13)


@pytest.mark.parametrize(
    ("arguments", "value", "remedy"),
    [
        ({"failure": -7}, "-7", "0 or more"),
        ({"failure": [1, -7]}, "from state 2 to 1 is -7", "0 or more"),
        ({"repair": [-0.5, 1]}, "from state 0 to 1 is -0.5", "0 or more"),
        ({"failure": math.nan}, "nan", "finite number"),
        ({"repair": [1, math.nan]}, "nan", "finite number"),
        ({"repair": math.inf}, "inf", "finite number"),
        ({"failure": 10**400}, "inf", "finite number"),
        ({"failure": [1, 1e200]}, "1e+200", "Give 0, or from"),
        ({"failure": "0.5"}, "'0.5'", "Give one like"),
        ({"failure": None}, "None", "Give one like"),
        ({"failure": True}, "True", "Give one like"),
        ({"failure": 1j}, "1j", "Give one like"),
        ({"failure": [[1], [2]]}, "[1]", "Give one like"),
        ({"failure": [1]}, "[1] has length 1", "one rate for each step"),
        ({"repair": [1, 2, 3]}, "[1, 2, 3] has length 3", "one rate for each step"),
        ({"levels": [2, 1, 0]}, "1 comes after 2", "from the worst state to the best"),
        ({"levels": [-1, 0, 1]}, "-1", "0 or more"),
        ({"levels": [0, math.nan, 1]}, "nan", "finite number"),
        ({"levels": [0, 1, 1e200]}, "1e+200", "larger unit"),
        ({"levels": []}, "no levels", "one for each state"),
        ({"levels": 3}, "not 3", "give a list"),
        ({"levels": {0, 1, 2}}, "{0, 1, 2}", "give a list"),
        ({"initial": 3}, "3", "from 0 to 2"),
        ({"initial": -1}, "-1", "from 0 to 2"),
        ({"initial": 0.5}, "0.5", "whole number"),
        ({"initial": [0.5, 0.5]}, "length 2", "one for each level"),
        ({"initial": [0.2, 0.3, 0.6]}, "sum to 1.1", "typing slip"),
        ({"unit": 5}, "5", "as text"),
    ],
)
def test_bad_input_names_the_component_the_value_and_the_remedy(arguments, value, remedy):
    with pytest.raises(ModelError) as caught:
        Component("boiler", **{"levels": [0, 1, 2], "failure": 1, "repair": 2} | arguments)
    for words in ("boiler", value, remedy):
        assert words in str(caught.value)


@pytest.mark.parametrize(
    ("probabilities", "words"),
    [
        ([0.1, 0.8], "sum to 0.9,"),
        ([10, 90], "sum to 100,"),
        ([0, 0], "sum to 0,"),
        ([-0.1, 1.1], "-0.1"),
        ([math.nan, 1], "nan"),
        ([1], "length 1"),
        (1, "give a list"),
        (None, "give a list"),
    ],
)
def test_bad_probabilities(probabilities, words):
    with pytest.raises(ModelError, match=f"boiler.*{words}"):
        Component.from_probabilities("boiler", [0, 1], probabilities)


@pytest.mark.parametrize(
    "rates", [{(1, 1): 1}, {(2, 0): 1}, {(-1, 0): 1}, {1: 1}, {(1, 0): -1}, {("a", 0): 1}, [1]]
)
def test_bad_transitions(rates):
    with pytest.raises(ModelError, match=r"boiler.*[Gg]ive"):
        Component.from_rates("boiler", [0, 1], rates)


@pytest.mark.parametrize("name", ["", "  ", None, [0, 1]])
def test_a_name_is_text(name):
    with pytest.raises(ModelError, match="name"):
        Component(name, [0, 1], 1)


@pytest.mark.parametrize("count", [0, -1, 2.5, "2", True, math.nan, math.inf])
def test_bad_numbers_of_copies(count):
    with pytest.raises(ModelError, match=r"pump.*whole number"):
        PUMP.copies(count)


def test_a_standby_needs_two_states_and_a_sound_dormant_rate():
    with pytest.raises(ModelError, match="from_rates"):
        Component("a", [0, 1, 2], 1).with_standby()
    with pytest.raises(ModelError, match=r"pump.*dormant.*-1"):
        PUMP.with_standby(-1)


def test_too_many_states_or_copies_are_refused_with_the_count():
    with pytest.raises(TooLargeError, match="5,000 states"):
        Component("a", range(5000), 1)
    with pytest.raises(TooLargeError, match="1,000,000,000 copies"):
        PUMP.copies(10**9)


def test_both_errors_are_value_errors():
    assert issubclass(ModelError, ValueError)
    assert issubclass(TooLargeError, ValueError)


def test_mean_times_stand_in_the_place_of_rates():
    assert Component("a", mttf=4, mttr=0.5) == Component("a", [0, 1], 0.25, 2)
    graded = Component("a", [0, 1, 2], mttf=[2, math.inf], repair=3)
    assert graded.rates == {(1, 0): 0.5, (2, 1): 0, (0, 1): 3, (1, 2): 3}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "no failure rate"),
        ({"mttr": 1}, "no failure rate"),
        ({"mttf": 1, "failure": 1}, "both failure and mttf"),
        ({"mttf": 1, "mttr": 1, "repair": 1}, "both repair and mttr"),
        ({"mttf": 0}, "mttf is 0"),
        ({"mttf": 5, "mttr": -1}, "mttr is -1"),
        ({"mttf": "long"}, "mttf is 'long'"),
        ({"mttf": [1, 2]}, "length 2"),
        ({"mttf": 1, "repairers": [0]}, "repairers is 0"),
    ],
)
def test_bad_mean_times(arguments, words):
    with pytest.raises(ModelError, match=f"boiler.*{words}"):
        Component("boiler", **arguments)


GENERATOR = np.array([[-5.0, 0, 5], [1, -4, 3], [0.5, 2, -2.5]])


@pytest.mark.parametrize("form", [np.ndarray.tolist, np.array, sparse.csr_array, pandas.DataFrame])
def test_a_generator_goes_in_and_comes_out(form):
    unit = Component.from_rates("a", [0, 1, 2], form(GENERATOR))
    assert unit.rates == {(0, 2): 5, (1, 0): 1, (1, 2): 3, (2, 0): 0.5, (2, 1): 2}
    assert unit.generator.tolist() == GENERATOR.tolist()
    assert Component.from_rates("a", [0, 1, 2], form(np.maximum(GENERATOR, 0))) == unit


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (GENERATOR.T, "transposed"),
        (np.eye(3) + GENERATOR / 10, "probabilities of one step"),
        (GENERATOR + np.diag([0, 1, 0]), "row 1 .* should be -4"),
        (np.abs(GENERATOR), "row 0 .* should be -5"),
        (GENERATOR + np.diag([math.nan, 0, 0]), "row 0"),
        (-GENERATOR, "cannot be negative"),
        (GENERATOR[:2, :2], "3 by 3"),
        ([[0, 1], [1]], "3 by 3"),
    ],
)
def test_a_bad_generator_is_told_what_it_is(matrix, words):
    with pytest.raises(ModelError, match=f"boiler.*{words}"):
        Component.from_rates("boiler", [0, 1, 2], matrix)


def test_state_probabilities_keep_states_of_one_level_apart():
    spared, t = Component("a", failure=2).with_standby(), np.array([[0.5], [1.5]])
    found = mss.state_probabilities(spared, t)
    assert found.shape == (2, 1, 3)
    assert found[..., 1] == pytest.approx(2 * t * np.exp(-2 * t))
    assert mss.state_probabilities(spared).tolist() == [1, 0, 0]
    with pytest.raises(ModelError, match="one Component"):
        mss.state_probabilities(mss.series(spared))
