import math

import pytest

import mssteach as mss
from mssteach.teaching import mistakes
from mssteach.teaching.mistakes import known_mistakes
from mssteach.teaching.more_mistakes import MEANS_COMPOSED, REPAIR_LEFT_OUT, more_mistakes
from tests.teaching.models import REAL

A, B, C = (
    mss.Component("A", [0, 1], 1, 9),
    mss.Component("B", [0, 2], 2, 8),
    mss.Component("C", [0, 3], 3, 7),
)
PLANT = mss.series(mss.parallel(A, B), C)


def up(failure, repair, t):
    return (repair + failure * math.exp(-(failure + repair) * t)) / (failure + repair)


def test_each_mistake_has_its_closed_form():
    a, b, c = up(1, 9, 0.1), up(2, 8, 0.1), up(3, 7, 0.1)
    assert known_mistakes(PLANT, t=0.1, demand=2) == pytest.approx(
        {
            mistakes.SUMMED_IN_SERIES: 1 - (1 - b) * (1 - c),
            mistakes.STRICTLY_ABOVE: a * b * c,
            mistakes.RATES_SWAPPED: up(8, 2, 0.1) * up(7, 3, 0.1),
            mistakes.STEADY_FOR_TRANSIENT: 0.8 * 0.7,
        }
    )


def test_other_indices():
    wrong = known_mistakes(PLANT, "expected_performance")
    assert wrong[mistakes.SUMMED_IN_SERIES] == pytest.approx(0.9 + 1.6 + 2.1)
    assert wrong[mistakes.HIGHEST_IN_PARALLEL] == pytest.approx(0.7 * (1.6 + 0.2 * 0.9))
    assert known_mistakes(A, "expected_deficiency", demand=1) == {
        mistakes.RATES_SWAPPED: pytest.approx(0.9)
    }
    assert known_mistakes(A, "unavailability", demand=0) == {
        mistakes.STRICTLY_ABOVE: pytest.approx(0.1)
    }


def test_availability_for_reliability():
    wrong = known_mistakes(A, "reliability", t=0.5, demand=1)
    assert wrong[mistakes.AVAILABILITY_FOR_RELIABILITY] == pytest.approx(up(1, 9, 0.5))
    assert wrong[mistakes.RATES_SWAPPED] == pytest.approx(math.exp(-9 * 0.5))


def test_slips_that_change_nothing_are_left_out_unless_asked_for():
    assert known_mistakes(mss.Component("worn", [0, 2], 1), t=1, demand=1) == {}
    assert known_mistakes(A, demand=0.5, only=[mistakes.STRICTLY_ABOVE]) == {
        mistakes.STRICTLY_ABOVE: pytest.approx(0.9)
    }


@pytest.mark.parametrize(
    "options",
    [{"index": "speed"}, {"t": [1, 2]}, {"only": [mistakes.AVAILABILITY_FOR_RELIABILITY]}],
)
def test_bad_arguments(options):
    with pytest.raises(mss.ModelError):
        known_mistakes(A, **options)


def test_lifetimes_are_swapped_whole():
    pump = mss.Component("pump", failure=mss.Fixed(8), repair=mss.Fixed(2))
    assert known_mistakes(pump)[mistakes.RATES_SWAPPED] == pytest.approx(0.2)
    assert known_mistakes(pump, t=3)[mistakes.RATES_SWAPPED] == pytest.approx(0, abs=1e-9)


def test_a_slip_with_no_answer_is_left_out_or_refused_with_the_reason():
    assert list(known_mistakes(REAL["ageing"], t=3)) == [mistakes.RATES_SWAPPED]
    with pytest.raises(mss.ModelError, match=r"leave it out\. There is no steady state"):
        known_mistakes(REAL["ageing"], t=3, only=mistakes.STEADY_FOR_TRANSIENT)


def test_further_slips_take_lifetimes_tests_and_couplings():
    worn = more_mistakes(mss.Component("C", failure=mss.Weibull(10, 2), repair=1), 5, 1)
    assert worn[REPAIR_LEFT_OUT] == pytest.approx(math.exp(-0.25))
    assert not [why for why in worn if "exponent" in why]
    valves = mss.series(mss.Component("v", failure=0.1).tested(4).copies(2))
    assert more_mistakes(valves)[MEANS_COMPOSED] == pytest.approx(-math.expm1(-0.4) / 0.4)
    assert MEANS_COMPOSED not in more_mistakes(REAL["switch"])
