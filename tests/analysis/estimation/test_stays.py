"""Which times `estimate_lifetime` takes from a table or a log. Censored ones are negative here."""

import numpy as np
import pytest

import mssteach as mss
from tests.files.samples import advice, doubts

HISTORY = "Time,State|0,2|10,1|13,2|33,0|35,2|42,1|47,0|48,2|50,2"


def taken(source, **options):
    fit, said = doubts(mss.estimate_lifetime, source, family="constant", **options)
    return np.where(fit.censored, -fit.times, fit.times).tolist(), said + " ".join(fit.notes)


@pytest.mark.parametrize(
    "source",
    [
        "Hours,Status|30,failed|10,Failed|50,running|20,failed",
        "Unit,Age,Status|a,30,F|b,10,F|c,50,S|d,20,F",
        "Hours to failure,Outcome|30,failed|10,failed|50,still running|20,failed",
        "Time,Failed|30,1|10,1|50,0|20,1",
        "Time,Event|30,1|10,1|50,0|20,1",
        "Time,Censored|30,0|10,0|50,1|20,0",
        "Time,Status (1 = failed)|30,1|10,1|50,0|20,1",
        "Time,Status (0=failed; 1=running)|30,0|10,0|50,1|20,0",
        "Installed,Removed,Status|2024-01-01,2024-01-31,failed|2024-01-01,2024-01-11,failed"
        "|2024-01-01,2024-02-20,running|2024-01-02,2024-01-22,failed",
        {"life": [30, 10, 50, 20], "suspended": [False, False, True, False]},
        [(30, "failed"), (10, "failed"), (50, "suspended"), (20, "failed")],
    ],
)
def test_tables_of_lifetimes(source):
    assert taken(source)[0] == [30, 10, -50, 20]


@pytest.mark.parametrize("header", ["Status", "Cens", "Flag"])
def test_ones_and_zeros_are_never_guessed(header):
    text = f"Time,{header}|30,1|10,1|50,0|20,1"
    with pytest.raises(mss.ModelError, match="does not say what 1") as refusal:
        taken(text)
    assert taken(text, **advice(refusal.value, "failed"))[0] == [30, 10, -50, 20]
    assert taken(text, **advice(refusal.value, "censored"))[0] == [-30, -10, 50, -20]


def test_rows_that_may_be_either_are_asked_about():
    text = "Time,Status|10,running|30,failed|35,running"
    with pytest.raises(mss.ModelError, match="a step in a history") as refusal:
        taken(text)
    assert taken(text, **advice(refusal.value, "failed"))[0] == [-10, 30, -35]
    assert taken(text, from_new=True, **advice(refusal.value, "state"))[0] == [20]


def test_a_lone_column_is_all_failures_with_a_warning():
    times, said = taken("Hours|40|60")
    assert times == [40, 60] and "Every lifetime was taken to end in a failure" in said


def test_other_ways_out_and_the_end_of_the_log_censor():
    assert taken(HISTORY, transition=(2, 1))[0] == [10, -20, 7, -2]
    assert taken(HISTORY, transition=(1, 0))[0] == [-3, 5]
    assert taken(HISTORY, transition=(0, 2))[0] == [2, 1]
    stays = "State,Duration|up,40|down,4|up,20|up,5|down,6|up,3"
    assert taken(stays)[0] == [40, 25, -3]
    assert taken(stays, transition=("down", "up"))[0] == [4, 6]


def test_the_first_stay_counts_only_if_its_age_is_known():
    times, said = taken(HISTORY, transition=(2, 1), from_new=False)
    assert times == [-20, 7, -2] and "Left out: 1" in said
    assert "as good as new" in taken(HISTORY, transition=(2, 1))[1]
    outages = "Start,End|2024-01-03,2024-01-04|2024-01-09,2024-01-12"
    window = {"observed": ["2024-01-01", "2024-01-20"]}
    assert taken(outages)[0] == [5]
    assert taken(outages, transition="repair", time_unit="hour")[0] == [24, 72]
    assert taken(outages, **window)[0] == [5, -8]
    assert taken(outages, from_new=True, **window)[0] == [2, 5, -8]


def test_a_simulation_pools_copies_and_agrees_with_the_rates():
    pumps = mss.Component("pump", failure=1, repair=4).copies(2)
    runs = mss.simulate(mss.series(*pumps, mss.Component("valve", failure=2)), 5, runs=20)
    fits = [mss.estimate_rates(runs)[pump.name] for pump in pumps]
    rate = sum(fit.counts[1, 0] for fit in fits) / sum(fit.exposure[1] for fit in fits)
    for source in runs, runs.log, runs.log.rows(), runs.log.columns:
        fit = mss.estimate_lifetime(source, "constant", component="pump")
        assert fit.constant_rate == pytest.approx(rate)
    one = mss.estimate_lifetime(runs, "constant", component=pumps[0], transition="repair")
    assert one.constant_rate == pytest.approx(fits[0].rates[0, 1])
    with pytest.raises(mss.ModelError, match="Choose one, like component='pump'"):
        mss.estimate_lifetime(runs)
    with pytest.raises(mss.ModelError, match="as at visits"):
        mss.estimate_lifetime(runs.inspect(range(6)), component="pump")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (HISTORY, {}, "several kinds of failure"),
        (HISTORY, {"transition": "wear"}, "'failure', 'repair' or two states"),
        (HISTORY, {"transition": (0, 1)}, "Every lifetime is censored"),
        (HISTORY, {"component": "fan"}, "no component 'fan'"),
        ("Day,State|5,up|10,up|15,down|20,down|25,up", {}, "as at visits"),
        ("Life,Failed|10,1|0,1", {}, "row 3: .* a time of 0"),
        ("Life,Status|10,failed|20,lost", {}, "row 3.*'lost'"),
        ("Hours,Status|30,failed|10,runing|20,failed", {}, "row 3.*'runing'"),
        ("Unit,Time,State|a,3,1|a,9,0|b,2,1|b,7,0", {}, "from_new=True"),
    ],
)
def test_refusals(text, options, cause):
    with pytest.raises(mss.ModelError, match=cause):
        taken(text, **options)
