import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

import mssteach as mss
from tests.by_hand import chain_by_hand, random_case

PUMP = mss.Component("pump", [0, 1], failure=2, repair=8)


@pytest.mark.parametrize("crews", [None, 1])
def test_the_average_matches_the_integral_of_the_matrix_exponential(crews):
    for seed in range(12):
        system, demand = random_case(seed)
        generator, initial, is_up = chain_by_hand(system, demand, crews)
        counting = np.pad(generator, (0, 1))  # One more column adds up the time spent up.
        counting[:-1, -1] = is_up
        early, late = (initial @ expm(counting * t)[:-1, -1] for t in (0.5, 3))
        found = mss.average_availability(system, demand, (0.5, 3), repair_crews=crews)
        assert found == pytest.approx((late - early) / 2.5, rel=1e-9)


@pytest.mark.parametrize("end", [1e-12, 0.1, 1e3, 1e12, 1e60])
@pytest.mark.parametrize(("failure", "repair"), [(2, 8), (1e6, 0), (1e6, 1e-9), (1e-9, 1e6)])
def test_one_component_however_stiff(failure, repair, end):
    total = failure + repair
    expected = (repair - failure * math.expm1(-total * end) / total / end) / total
    found = mss.average_availability(mss.Component("unit", [0, 1], failure, repair), 1, end)
    assert_allclose(found, expected, rtol=1e-10)


def test_a_sudden_drop_is_found():
    lamps = mss.parallel(mss.Component("lamp", [0, 1], 1).copies(400))
    life = sum(1 / working for working in range(200, 401))
    assert mss.average_availability(lamps, 200, 50) == pytest.approx(life / 50, rel=1e-10)


def test_limits_and_curves():
    assert mss.average_availability(PUMP, 1, (0, 0)) == 1
    assert mss.average_availability(PUMP, 1, 5e-324) == 1
    assert mss.average_availability(PUMP, 1, (3, math.inf)) == pytest.approx(0.8)
    assert mss.average_availability(PUMP, 2, 1) == 0
    assert mss.average_availability(PUMP, mss.Demand([0, 1]), (50, 60)) == pytest.approx(0.9)
    fixed = mss.Component.from_probabilities("fixed", [0, 1], [0.3, 0.7])
    assert mss.average_availability(fixed, None, 5) == pytest.approx(0.7)


@pytest.mark.parametrize("period", [(2, 1), (1, 2, 3), [], -1, None, "year", (0, math.nan)])
def test_bad_periods(period):
    with pytest.raises(mss.ModelError, match=r"period|time"):
        mss.average_availability(PUMP, 1, period)
