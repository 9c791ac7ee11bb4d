"""Odd arguments are understood, or refused with one of the two errors."""

import copy
import itertools
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import mssteach as mss
from mssteach.papers import hu

PUMP = mss.Component("pump", [0, 1], 1, 9)
CALLS = {
    "rate": lambda x: mss.Component("a", [0, 1], x),
    "initial": lambda x: mss.Component("a", [0, 1], 1, initial=x),
    "k": lambda x: mss.k_out_of_n(x, PUMP),
    "block": mss.series,
    "demand": lambda x: mss.reliability(PUMP, x, 1),
    "names": lambda x: mss.scale_rates(PUMP, x, 2),
    "rows": lambda x: mss.simulate(PUMP, 1, runs=1).log.rows([x]),
    "reference": lambda x: mss.estimate_rates(mss.simulate(PUMP, 1), method="ratio", reference=x),
    "parameters": lambda x: hu.system(parameters=x),
    "row": lambda x: hu.system(parameters={"C11": x}),
    "standby": lambda x: hu.system(standby=x),
}
ODD = {
    "duration": np.timedelta64(1, "D"),
    "signalling": Decimal("sNaN"),
    "vast": 10**5000,
    "negative": np.array(-1),
    "matrix": np.ones((2, 2)),
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("value", ODD)
def test_odd_values_are_model_errors(call, value):
    with pytest.raises(mss.ModelError):
        CALLS[call](ODD[value])


def test_numpy_scalars_are_numbers():
    assert len(PUMP.copies(np.float32(2))) == len(PUMP.copies(np.array(2))) == 2
    system = mss.structure(lambda g: np.float32(0.7 * g), PUMP)
    assert mss.solve(system).availability(0.7) == pytest.approx(0.9)


def test_a_ugf_checks_its_shapes_and_its_threshold():
    with pytest.raises(mss.ModelError, match="comes from solve"):
        mss.UGF(np.arange(2.0), np.ones(3))
    with pytest.raises(mss.ModelError, match=r"as likely as 0\.95"):
        mss.solve(PUMP).pruned(Fraction(19, 20))


@pytest.mark.parametrize(
    "call",
    [
        lambda: mss.solve(PUMP, np.broadcast_to(1.0, 10**11)),
        lambda: mss.Demand(np.broadcast_to(1.0, 10**11)),
        lambda: mss.scale_rates(PUMP, itertools.repeat("pump"), 2),
        lambda: mss.network(0, 1, one_way=itertools.repeat((0, 1, PUMP))),
        lambda: mss.solve(
            mss.structure(max, mss.Component("a", [1], 0).copies(99), PUMP.copies(21))
        ),
        lambda: mss.solve(mss.series(mss.Component(f"a{i}", range(1000), i) for i in range(11)), 1),
    ],
)
def test_vast_input_is_refused_before_it_is_worked_on(call):
    with pytest.raises(mss.TooLargeError):
        call()


def test_a_copy_of_a_demand_curve_is_read_only_too():
    curve = mss.Demand([1, 2], [3, 4])
    for twin in copy.deepcopy(curve), pickle.loads(pickle.dumps(curve)):
        assert twin.durations.tolist() == [3, 4]
        assert not twin.levels.flags.writeable


def test_a_vast_count_of_states_can_be_shown():
    text = repr(mss.state_counts(mss.parallel(PUMP.copies(20_000))))
    assert text.startswith("StateCounts(direct=4.0e+6020, combined=(2, 2, ")
    assert text.endswith("… 19,950 more), lumped=(20001,))")
