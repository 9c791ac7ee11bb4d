"""Sweeps, against closed forms and against systems that are built by hand for each point."""

import math
import re

import numpy as np
import pandas as pd
import pytest

import mssteach as mss
from mssteach.analysis.settings import setting
from mssteach.progress import watching

PUMP = mss.Component("pump", [0, 50], failure=1, repair=9)
PIPE = mss.Component("main 1.5", [0, 60, 100], failure=[7, 10], repair=[120, 110])
WORN = mss.Component("worn", failure=mss.Weibull(1000, 2), mttr=50)
VALVE = mss.Component("valve", failure=1e-4)
PAIR = mss.parallel(PUMP.copies(2))
PLANT = mss.series(PAIR, PIPE)
MU = np.array([4.0, 9, 19])


def plant(n, repair=9):
    return mss.parallel(mss.Component("pump", [0, 50], 1, repair).copies(n))


def changed(system, name, value):
    return setting(system, name).apply(system, value)


@pytest.mark.parametrize(
    "call",
    [
        lambda: mss.sweep(PAIR, over={"pump.repair": MU}),
        lambda: mss.sweep(PAIR, {"pump.repair": MU}),
        lambda: mss.sweep(PAIR, {"pump.repair": MU}, lambda s: mss.solve(s).availability()),
        lambda: mss.sweep(PAIR, lambda s: mss.solve(s).availability(), {"pump.repair": MU}),
        lambda: mss.sweep(PAIR, "pump.repair", MU),
        lambda: mss.sweep(PAIR, over="pump.repair", values=MU),
        lambda: mss.sweep(PAIR, "availability", {"pump.mttr": 1 / MU}),
        lambda: mss.sweep(PAIR, over={"pump.repair.factor": MU / 9}),
        lambda: mss.sweep(PAIR, over={"pump.mttr.factor": 9 / MU}),
        lambda: mss.sweep(PAIR, over={"pump.failure": 9 / MU}),
        lambda: mss.sweep(PAIR, over={"pump.mttf": MU / 9}),
        lambda: mss.sweep(PAIR, pump_repair_rate=pd.Series(MU, index=[7, 5, 3])),
        lambda: mss.sweep(PAIR, repair=(mu for mu in MU)),
        lambda: mss.sweep(PUMP, repair={19, 9, 4}, count=2),
        lambda: mss.sweep(plant, n=2, repair=MU),
        lambda: mss.sweep(plant, over={"pump.repair": MU}, n=2),
        lambda: mss.sweep(lambda **given: plant(**given), n=2, repair=MU, demand=50),
    ],
)
def test_every_way_to_ask_gives_the_closed_form(call):
    [answers] = call().values.values()
    assert answers == pytest.approx(1 - (1 + MU) ** -2, rel=1e-12)


def test_two_things_give_a_grid_and_a_long_table():
    def question(system, demand):
        result = mss.solve(system)
        return {"A": result.availability(demand), "mean": result.expected_performance()}

    result = mss.sweep(plant, question, n=range(1, 4), demand=[50, 100])
    assert result.over["n"].tolist() == [1, 2, 3]
    assert result.values["A"] == pytest.approx(np.array([[0.9, 0], [0.99, 0.81], [0.999, 0.972]]))
    frame = pd.DataFrame(result)
    pd.testing.assert_frame_equal(frame, pd.DataFrame(result.columns))
    assert frame.iloc[3].to_dict() == pytest.approx({"n": 2, "demand": 100, "A": 0.81, "mean": 90})
    assert (len(result), result["demand"].tolist()) == (6, [50, 100] * 3)


def test_the_question_takes_the_time_the_crews_and_its_own_arguments():
    t = np.array([0, 0.1, math.inf])
    assert mss.sweep(PUMP, t=t)["availability"] == pytest.approx(0.9 + 0.1 * np.exp(-10 * t))
    crews = mss.sweep(PAIR, "unavailability", repair_crews=[1, 2])
    assert crews["unavailability"] == pytest.approx([2 / 101, 0.01])
    lives = mss.sweep(PAIR, mss.mean_time_to_failure, {"pump.repair": MU}, demand=50)
    assert lives["mean_time_to_failure"] == pytest.approx((3 + MU) / 2)
    mean = mss.sweep(PUMP, mss.average_availability, demand=[50, 60], period=(0, 1))
    assert mean["average_availability"] == pytest.approx([0.91 - 0.01 * math.exp(-10), 0])
    curves = mss.sweep(PAIR, demand=[mss.Demand([50, 100]), 50])
    assert curves["availability"] == pytest.approx([0.9, 0.99])


def test_labelled_systems_are_one_thing_that_varies():
    result = mss.sweep({"one": PUMP, "two": PAIR}, {"pump.repair": MU})
    assert result.over["system"].tolist() == ["one", "two"]
    assert result.values["availability"] == pytest.approx(1 - np.power.outer(1 + MU, [-1, -2]))


def test_a_functions_own_t_is_not_taken_for_the_time():
    result = mss.sweep(lambda t: VALVE.tested(t), "unavailability", t=[1000])
    assert result["unavailability"] == pytest.approx([1 + math.expm1(-0.1) / 0.1])


def test_a_system_is_built_once_for_all_demands():
    built = []
    mss.sweep(lambda n: built.append(n) or plant(n), demand=[0, 50, 100], n=[1, 2])
    assert built == [1, 2]


@pytest.mark.parametrize(
    ("part", "name", "value", "rates"),
    [
        (PIPE, "failure[1]", 3, {(2, 1): 3}),
        (PIPE, "mttr[0]", 0.5, {(0, 1): 2}),
        (PIPE, "rate[1, 2]", 5, {(1, 2): 5}),
        (PIPE, "failure.factor", 2, {(1, 0): 14, (2, 1): 20}),
        (VALVE, "repair", 2, {(0, 1): 2}),
        (PUMP, "mttf", math.inf, {(1, 0): 0}),
        (PUMP, "failure", mss.Fixed(3), {(1, 0): mss.Fixed(3)}),
        (WORN, "shape", 3, {(1, 0): mss.Weibull(1000, 3)}),
        (WORN, "failure.scale", 5, {(1, 0): mss.Weibull(5, 2)}),
    ],
)
def test_a_name_sets_its_own_rates_only(part, name, value, rates):
    assert changed(part, f"{part.name}.{name}", value).rates == part.rates | rates


def test_one_copy_can_change_alone():
    assert mss.sweep(PAIR, {"pump#2.repair": MU})["availability"] == pytest.approx(
        1 - 0.1 / (1 + MU)
    )


def test_a_swept_mean_holds_for_every_shape():
    def question(system):
        return system.rates[1, 0].parameters

    result = mss.sweep(WORN, question, {"worn.mttf": [100], "worn.shape": [0.5, 2]})
    assert result["scale"] == pytest.approx([50, 200 / math.sqrt(math.pi)])
    assert result["shape"].tolist() == [0.5, 2]


def test_staggered_tests_stay_staggered():
    first, second = VALVE.copies(2)
    pair = mss.parallel(first.tested(100), second.tested(100, first=50))
    expected = mss.parallel(first.tested(30), second.tested(30, first=15))
    assert changed(pair, "valve.test_interval", 30) == expected


def test_a_level_and_a_fixed_availability_can_vary():
    unit = mss.Component.from_probabilities("unit", [0, 5], [0.5, 0.5])
    result = mss.sweep(unit, "expected_performance", availability=[0.1, 1], level=[2, 30])
    assert result["expected_performance"] == pytest.approx([0.2, 3, 2, 30])


SPARE = mss.Component("spare", [0, 50], failure=2, repair=5)


@pytest.mark.parametrize(
    "build",
    [
        lambda pumps: mss.series(mss.parallel(pumps), PIPE),
        lambda pumps: mss.series(PIPE, pumps),
        lambda pumps: mss.k_out_of_n(2, SPARE, pumps),
        lambda pumps: mss.shared_repair(mss.best_of(pumps, SPARE)),
        lambda pumps: mss.standby(pumps, running=2, switch=0.9, dormant_failure=0.1),
        lambda pumps: mss.standby(SPARE, pumps, dormant_failure=[0] + [0.5] * len(pumps)),
        lambda pumps: mss.common_cause(mss.series(mss.parallel(pumps), PIPE), "pump", 0.1),
        lambda pumps: mss.parallel(mss.series(mss.parallel(pumps), end) for end in (PIPE, SPARE)),
        lambda pumps: mss.network("s", "t", one_way=[("s", "t", mss.parallel(pumps))]),
    ],
)
@pytest.mark.parametrize("count", [2, 4])
def test_copies_are_added_where_the_others_stand(build, count):
    assert changed(build(PUMP.copies(3)), "pump.count", count) == build(PUMP.copies(count))


def test_a_single_component_gains_copies_in_parallel():
    assert changed(mss.series(PUMP, PIPE), "pump.count", 2) == PLANT


def test_a_single_copy_has_no_common_cause():
    result = mss.sweep(mss.common_cause(PAIR, "pump", 0.3), count=[1], failure=[1, 3])
    assert result["availability"] == pytest.approx([0.9, 0.75])


ONE, TWO = PUMP.copies(2)


@pytest.mark.parametrize(
    ("system", "given", "message"),
    [
        (PLANT, {"pmp.repair": MU}, "The components are 'pump', 'main 1.5'"),
        (PLANT, {"repair": MU}, "'pump.count', 'pump.failure', 'pump.mttf', 'pump.repair'"),
        (PLANT, {"main 1.5.speed": MU}, "'main 1.5.failure[1]'"),
        (PLANT, {"main 1.5.repair": MU}, "like 'main 1.5.repair[0]', or multiply"),
        (WORN, {"worn.sigma": MU}, "'worn.failure.shape'"),
        (VALVE.tested(5), {"valve.repair": MU}, "'valve.test_interval'"),
        (plant, {"m": [1]}, "needs 'n', but sweep was given 'm'"),
        (plant, {"n": 1, "mu": MU}, "This function takes 'n', 'repair'"),
        (PAIR, {"pump.repair": MU, "pump#1.mttr": MU}, "set the same number"),
        (WORN, {"scale": MU, "mttf": MU}, "set the same number"),
        (PAIR, {"pump.repair": [1, -2]}, "At pump.repair = -2: The rate is -2"),
        (PAIR, {"pump.mttr": np.ones((2, 2))}, "which is not a number"),
        (PAIR, {"pump.count": [1, 2.5]}, "At pump.count = 2.5: "),
        (PAIR, {"demand": [1, -1], "t": [3]}, "At demand = -1, t = 3: "),
        (plant, {"n": [1, 0], "demand": [5]}, "At n = 0: "),
        (mss.k_out_of_n(2, ONE, TWO), {"count": [2, 1]}, "At count = 1: k_out_of_n"),
        (mss.series(mss.parallel(ONE, PIPE), TWO), {"pump.count": [3]}, "side by side"),
        (mss.parallel(ONE, TWO.with_rates({(1, 0): 2})), {"count": [3]}, "differ from each other"),
        (lambda n: None, {"n": [1]}, "At n = 1: sweep: what the function returns"),
        ("plant.csv", {"demand": [1]}, "is not a system"),
        (PAIR, {"pump.repair": 5}, "Nothing varies"),
        (PAIR, {"pump.repair": []}, "is empty"),
        (PAIR, {"repair": MU, "t": MU, "demand": MU}, "one or two things"),
        (PAIR, {PUMP: MU}, "is not a name"),
        (PAIR, "pump.repair", "Give each name with its values"),
    ],
)
def test_a_mistake_is_named(system, given, message):
    with pytest.raises(mss.ModelError, match=re.escape(message)):
        mss.sweep(system, over=given)


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (lambda system: 1, "does not take 'demand'"),
        (lambda system, w: 1, "needs 'w'"),
        (lambda system, demand: mss.solve(system), "not a number or a dict"),
        (lambda system, demand: mss.solve(system, [1, 2]).availability(), "t=[...]"),
        (lambda system, demand: {demand: 1}, "the same one or more"),
        (0.99, "Give a function"),
    ],
)
def test_a_wrong_question_is_named(question, message):
    with pytest.raises(mss.ModelError, match=re.escape(message)):
        mss.sweep(PAIR, question, demand=[1, 2])


def test_the_users_own_error_keeps_its_type_and_gains_the_point():
    with pytest.raises(ZeroDivisionError) as caught:
        mss.sweep(PAIR, lambda system, demand: 1 / demand, demand=[1, 0])
    assert caught.value.__notes__ == ["The sweep was at demand = 0."]


def test_no_answer_is_nan_and_no_answer_hides_a_swept_column():
    result = mss.sweep(PAIR, lambda system, demand: {"demand": demand or None}, demand=[0, 2])
    assert result["demand"].tolist() == [0, 2]
    np.testing.assert_array_equal(result["demand (answer)"], [math.nan, 2])


def test_a_vast_sweep_is_refused_before_it_starts():
    with pytest.raises(mss.TooLargeError, match="1,000,000 points"):
        mss.sweep(pytest.fail, lambda system, t: 0, reason=range(1000), t=range(1000))


def test_progress_is_that_of_the_whole_sweep():
    shares = []
    with watching(shares.append):
        mss.sweep(PAIR, lambda system, t: mss.simulate(system, t, runs=5) and 1, t=[1, 2, 3, 4])
    assert shares == sorted(shares)
    assert set(shares) == {0, 0.25, 0.5, 0.75}


def test_the_table_shows_its_ends_its_nines_and_text_as_text():
    assert repr(mss.sweep(PUMP, count=[8])).split() == ["count", "availability", "8", "0.99999999"]
    assert len(repr(mss.sweep(PUMP, t=range(100))).splitlines()) == 12
    assert "&lt;b&gt;" in mss.sweep(lambda kind: PUMP, kind=["<b>"])._repr_html_()


def test_expected_cost_is_a_question_as_it_stands():
    pump = mss.Component("pump", failure=1, repair=9)
    found = mss.sweep(pump, mss.expected_cost, count=[1, 2], period=np.inf, downtime=100, repairs=1)
    assert found["total"] == pytest.approx([10.9, 2.8])
    assert found["repairs"] == pytest.approx([0.9, 1.8])


def test_a_value_that_wipes_out_a_difference_is_warned_of(recwarn):
    pump = mss.Component("pump", failure=1, repair=9)
    rivals = {"as it is": pump, "quicker": mss.scale_rates(pump, "pump", 2, rate="repair")}
    found = mss.sweep(rivals, over={"pump.repair.factor": [1]})
    assert found["availability"] == pytest.approx([0.9, 18 / 19])
    mss.sweep(rivals, over={"pump.failure": [1, 2]})
    assert not recwarn
    with pytest.warns(UserWarning, match="vary 'pump.repair.factor'"):
        mss.sweep(rivals, over={"pump.repair": [9]})
