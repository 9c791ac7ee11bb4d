import pytest

import mssteach as mss
from mssteach.papers import mihova


def log_of(orders, first=0.5, later=1.0):
    """Units that start with A in state 2 and B in state 2, and fail in the given orders."""
    rows = []
    for unit, order in enumerate(orders):
        states = {"A": 2, "B": 2}
        rows += [(unit, name, 0, 2) for name in states]
        for step, name in enumerate(order):
            states[name] -= 1
            rows.append((unit, name, first + step * later, states[name]))
    return rows


# Visits, and who came next:
#   (2, 2): 10, A 6, B 4     (1, 2): 6, A 2, B 4     (2, 1): 4, A 1, B 3     (1, 1): 5, A 4, B 1
ORDERS = ["AA"] * 2 + ["ABA"] * 3 + ["ABB"] + ["BB"] * 3 + ["BAA"]


def test_a_log_worked_by_hand():
    fit = mss.estimate_rates(log_of(ORDERS), method="ratio")
    reference = 1 / (0.5 * (1 + 4 / 6))
    assert fit["A"].rates[2, 1] == pytest.approx(reference)
    assert fit["B"].rates == pytest.approx({(2, 1): reference * 4 / 6, (1, 0): reference * 3})
    assert fit["A"].rates[1, 0] == pytest.approx(reference * 4 / 6 * 2 / 4)  # Through B's state 2.
    assert not fit["A"].intervals


def test_another_reference():
    # B's state 1 meets A's state 1 five times, and A's state 2 only four.
    fit = mss.estimate_rates(log_of(ORDERS), method="ratio", reference="B")
    assert fit["B"].rates == pytest.approx({(2, 1): 0.8, (1, 0): 0.8 * (2 / 4) * (1 / 4)})


@pytest.mark.parametrize(
    ("form", "alpha"), [("weighted", (8 * 2 / 4 + 2 * 1 / 1) / 10), ("most_frequent", 2 / 4)]
)
def test_the_two_forms(form, alpha):
    # A races B in (1, 1, 1): 8 visits, A 4, B 2, C 2; and in (1, 1, 0): 2 visits, A 1, B 1.
    rows = []
    for unit, order in enumerate(["A"] * 4 + ["B"] * 2 + ["CA", "CB"]):
        rows += [(unit, name, 0, 1) for name in "ABC"]
        rows += [(unit, name, step, 0) for step, name in enumerate(order, 1)]
    fit = mss.estimate_rates(rows, method="ratio", form=form)
    assert fit["A"].rates[1, 0] == pytest.approx(1 / (1 + alpha + 0.5))
    assert fit["B"].rates[1, 0] == pytest.approx(alpha / (1 + alpha + 0.5))


def test_only_the_first_time_matters():
    fits = [mss.estimate_rates(log_of(ORDERS, later=x), method="ratio") for x in (1, 77)]
    assert fits[0] == fits[1]


def test_a_unit_without_a_transition_adds_its_time():
    rows = [*log_of(ORDERS), (99, "A", 0, 2), (99, "B", 0, 2), (99, "A", 5, 2)]
    assert mss.estimate_rates(rows, method="ratio")["A"].rates[2, 1] == pytest.approx(0.6)


def test_a_count_of_zero_is_never_divided_by():
    fit = mss.estimate_rates(log_of(["AA", "BB"]), method="ratio")
    assert fit["A"].rates == fit["B"].rates == {(2, 1): 1}
    assert "never competes" in fit["A"].not_estimable[1, 0]


def test_steps_of_unknown_order_are_left_out_and_reported():
    fit = mss.estimate_rates(
        [*log_of(ORDERS), *log_of([""] * 10 + ["AB"], later=0)[20:]], method="ratio"
    )
    assert fit["B"].rates[2, 1] / fit["A"].rates[2, 1] == pytest.approx(4 / 6)
    assert fit["B"].rates[2, 1] + fit["A"].rates[2, 1] == pytest.approx(2)
    assert "1 of the steps" in fit.notes[0]


def test_every_component_must_start_with_its_unit():
    with pytest.raises(mss.ModelError, match=r"unit '?1'? starts here without .* 'B'"):
        mss.estimate_rates([*log_of(["A"]), (1, "A", 0, 2)], method="ratio")


@pytest.mark.parametrize("form", ["weighted", "most_frequent"])
def test_large_samples_find_the_true_rates(form):
    repaired = mss.series(
        mss.Component("A", [0, 1, 2], [1, 2], [3, 2]), mss.Component("B", [0, 1], 1, 2)
    )
    for histories in (mihova.histories("M3", 20_000), mss.simulate(repaired, 4, runs=5000)):
        fit = mss.estimate_rates(histories, method="ratio", form=form)
        for part in histories.system.components:
            assert fit[part.name].rates == pytest.approx(part.rates, rel=0.15)
