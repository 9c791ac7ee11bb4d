"""Fitted rates in systems that have lifetimes, tests and couplings."""

import pytest

import mssteach as mss
from mssteach.chains.histories import Simulation
from mssteach.files.logs import read_log

# Up for 10 and down for 2; up for 30 and down for 5.
ROWS = [(1, "a", 0, 1), (1, "a", 10, 0), (1, "a", 12, 1), (2, "b", 0, 1), (2, "b", 30, 0)]
ROWS += [(2, "b", 35, 1)]
A, B, C = (mss.Component(name, failure=3, repair=7) for name in "abc")
OF_A, OF_B = {(1, 0): 0.1, (0, 1): 0.5}, {(1, 0): 1 / 30, (0, 1): 0.2}


def applied(system, warning, rows=ROWS):
    with pytest.warns(mss.ReadWarning, match=warning):
        return mss.estimate_rates(rows).applied_to(system).components


def test_a_lifetime_is_replaced_with_a_warning():
    worn = [mss.Component(name, failure=mss.Weibull(5, 2), repair=mss.Fixed(1)) for name in "ac"]
    a, c = applied(mss.series(worn), "replaced the lifetimes of 'a'\\.")
    assert (a.rates, a.lifetimes, c) == (OF_A, (), worn[1])


def test_a_lifetime_may_stand_in_for_a_missing_rate():
    part = mss.estimate_rates(ROWS)["a"].component([0, 1, 2], missing=mss.Fixed(4))
    assert part.rates == OF_A | {(2, 1): mss.Fixed(4)}


def test_tests_are_kept_and_are_no_repair_rate():
    valve = mss.Component("a", failure=3).tested(12)
    [a] = applied(valve, "wait for the next test")
    assert (a.rates, a.tests) == ({(1, 0): 0.1}, valve.tests)


def test_a_spare_keeps_its_failure_rate_and_the_switch_stays_as_it_is():
    system = mss.standby(A, B, switch=0.9)
    rows = [*ROWS, *((3, "switch of a", time, state) for time, state in [(0, 1), (1, 0), (2, 1)])]
    a, b, switch = applied(system, "failure of 'b'.*a spare", rows)
    assert (a.rates, b.rates, switch) == (OF_A, OF_B | {(1, 0): 3}, system.components[2])
    runs = Simulation(system, read_log(rows), 35, False, None)
    for method in "mle", "inspection":
        fit = mss.estimate_rates(runs, method=method)
        assert list(fit) == ["a", "b"] and "a spare" in " ".join(fit.notes)
    assert "a spare" in mss.estimate_lifetime(runs, "constant", component="b").notes[-1]


def test_the_wait_for_a_crew_is_not_counted_twice():
    a, b = applied(mss.shared_repair(mss.parallel(A, B)), "repair of 'b'.*for a crew")
    assert (a.rates, b.rates) == (OF_A, OF_B | {(0, 1): 7})


def test_a_common_cause_shares_the_pooled_rate():
    system = mss.common_cause(mss.parallel(A, B, C), ["a", "b", "c"], 0.1)
    rates = [part.rates for part in applied(system, "pooled rate 0.05")]
    assert rates == [{(1, 0): 2 / 40, (0, 1): repair} for repair in (0.5, 0.2, 7)]
