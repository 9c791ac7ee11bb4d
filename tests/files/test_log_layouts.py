"""The five layouts of a log. One history is up for 40, down for 4, up for 20 and down for 6."""

import pytest

import mssteach as mss
from tests.files.samples import advice, doubts, upload

OUTAGES = "Start (h),End (h)|40,44|64,70"


def fitted(text, **options):
    fit, said = doubts(mss.estimate_rates, text, **options)
    [part] = fit.values()
    return part, fit.notes[-1], said


@pytest.mark.parametrize(
    ("text", "kind", "doubt"),
    [
        ("Time (h),State|0,1|40,0|44,1|64,0|70,0", "transition", ""),
        ("Hours,Status|0,Running|40,Failed|44,running|64,FAILED|70,Failed", "transition", ""),
        ("Day,Hour,State|1,0,1|2,16,0|2,20,1|3,16,0|3,22,0", "transition", ""),
        ("State,Duration (h)|up,40|down,4|up,20|down,6", "stay", ""),
        ("From (h),To (h),State|44,64,1|0,40,1|40,44,0|64,70,0", "stay", ""),
        ("Start (h),Duration (min),State|0,2400,1|40,240,0|44,1200,1|64,360,0", "stay", ""),
        ("From (h),To (h),State|0,39,1|40,44,0|44,64,1|64,70,0", "stay", "Row 3 starts after"),
        (
            "Date,State|202402281200,1|202403010400,0|202403010800,1|202403020400,0|202403021000,0",
            "transition",
            "read as dates",
        ),
    ],
)
def test_transitions_and_stays(text, kind, doubt):
    part, note, said = fitted(text, time_unit="hour")
    assert part.rates == pytest.approx({(1, 0): 2 / 60, (0, 1): 1 / 10})
    assert f"one row for each {kind}." in note
    assert doubt in said and bool(doubt) == bool(said)


@pytest.mark.parametrize(
    "text",
    [
        OUTAGES,
        "Part,Failed at,Restored|P,2024-03-02 16:00,2024-03-02 22:00"
        "|P,2024-03-01 16:00,2024-03-01 20:00",
        "Start date,Start time,End date,End time,Duration (h)"
        "|13/03/2024,22:00,14/03/2024,02:00,4|14/03/2024,22:00,15/03/2024,04:00,6",
        "Failure time,Repair time|2024-03-01 00:00,2024-03-01 04:00|2024-03-02,2024-03-02 06:00",
        "Went down (h),Back up (h)|40,44|64,70",
        "Date,From,To|2024-03-13,22:00,02:00|2024-03-14,22:00,04:00",
        "Date,Downtime (h),State|2024-03-01,4,down|2024-03-02,6,down",
    ],
)
def test_outages_are_observed_from_the_first_to_the_last(text):
    part, note, said = fitted(text, time_unit="hour")
    assert part.rates == pytest.approx({(1, 0): 1 / 20, (0, 1): 2 / 10})
    assert "each outage" in note and "observed=" in said and "\n" not in said


def test_the_time_of_observation_may_be_given():
    part, note, said = fitted(OUTAGES, observed=(0, 100))
    assert (part.rates, said) == ({(1, 0): 2 / 90, (0, 1): 2 / 10}, "")
    assert "from 0 hours to 100 hours" in note
    dated = "Start,End|2024-01-03,2024-01-04|2024-01-09,"
    part, _, said = fitted(dated, observed=["2024-01-01", "2024-01-11"])
    assert part.rates == {(1, 0): 2 / 7, (0, 1): 1 / 3} and "Row 3 has no end" in said


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Unit,Time,Failed|a,10,1|b,30,0|c,60,1", ""),
        ("Time,Censored|10,no|30,yes|60,no", ""),
        ("Serial,Life,Status|a,10,Failed|b,30,Suspended|c,60,F", ""),
        ("Unit,Time,Status|a,10,1|b,30,0|c,60,1", "'Status' was taken for"),
        ("Installed,Removed,Failed|2024-01-01,2024-02-10,y|2024-01-01,2024-03-01,y", ""),
        ("Time to failure|40|60", "Every lifetime was taken to end in a failure"),
    ],
)
def test_lifetimes(text, doubt):
    part, note, said = fitted(text)
    assert part.rates == {(1, 0): 2 / 100} and "each lifetime" in note
    assert doubt in said and bool(doubt) == bool(said)


def test_events_at_one_time_keep_their_order():
    part, _, said = fitted("Time,State|0,2|10,1|10,0|12,2|12,2|20,0|20,2")
    assert (part.counts[2, 1], part.counts[1, 0], part.rates[0, 2], said) == (1, 1, 1, "")
    assert "Rows 2 and 3 have one time" in fitted("Time,State|9,1|9,0|0,1")[2]


def test_each_component_has_its_own_stays_and_words(tmp_path):
    text = "Part,State,Duration|A,up,5|A,worn,2|A,down,1|B,up,30|B,down,4|B,up,10"
    fit, _ = doubts(mss.estimate_rates, text)
    assert (fit["A"].exposure, fit["B"].exposure) == ({0: 1, 1: 2, 2: 5}, {0: 4, 1: 40})
    mss.save_log(upload(text.replace("|", "\n")), tmp_path / "log.csv")
    assert mss.estimate_rates(tmp_path / "log.csv") == fit


@pytest.mark.parametrize(
    ("text", "containing", "rates"),
    [
        ("Unit,Time,State|a,0,1|a,4,2|a,6,3|b,0,1|b,4,1", "states", {(2, 1): 1 / 8, (1, 0): 1 / 2}),
        ("Time,State|0,0|40,1|44,0|64,1", "states", {(1, 0): 2 / 60, (0, 1): 1 / 4}),
        ("Rig,Time,State|x,0,1|x,3,0|y,1,1|y,8,0", "'unit'", {(1, 0): 2 / 10}),
        ("State,Time|1,40|0,4|1,20|0,6", "'duration'", {(1, 0): 2 / 60, (0, 1): 1 / 10}),
        ("State,Days|1,40|0,4|1,20|0,6", "'duration'", {(1, 0): 2 / 60, (0, 1): 1 / 10}),
        ("State,Days|1,40|0,44", "'duration'", {(1, 0): 1 / 40}),
    ],
)
def test_the_advice_leads_to_the_right_rates(text, containing, rates):
    try:
        said = fitted(text)[2]
    except mss.ModelError as error:
        said = error
    part, _, said = fitted(text, **advice(said, containing))
    assert (part.rates, said) == (pytest.approx(rates), "")


def test_visits_are_known_by_their_repeats():
    text = "Time,State|0,1|1,1|2,1|3,0"
    _, note, said = fitted(text)
    assert "each visit" in note and 'method="inspection"' in said
    assert fitted(text, method="inspection")[2] == ""


def test_words_in_an_order_of_your_own():
    text, states = "Time,State|0,new|4,good|5,fair|7,poor", ["poor", "fair", ["good", "new"]]
    for transitions in (None, [(2, 1), (1, 0)], [("good", "fair"), ("fair", "poor")]):
        part, _, _ = fitted(text, states=states, transitions=transitions)
        assert part.rates == {(2, 1): 1 / 5, (1, 0): 1 / 2}


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Start,End|0,5|20,25|3,8", {}, "row 2 and row 4 overlap"),
        ("Start,End|5,3", {}, "row 2.*later than this row's end"),
        ("Start (h),End (min)|5,400", {}, "other times in 'h'"),
        ("Date,Duration|2024-01-01,3", {}, "'Duration': its unit of time is not known"),
        (OUTAGES, {"observed": (50, 90)}, "row 2: this outage is outside"),
        (OUTAGES, {"observed": 90}, "Give a start and an end"),
        ("Time,State|0,1|4,0", {"observed": (0, 9)}, "for a log of outages"),
        ("Time,State|0,good|4,fair", {}, r"not plain.*states=\["),
        ("Time,State|0,1|4,0|4,1", {"method": "ratio"}, "row 4.*same time"),
        ("Time,State|0,1|4,0|4,1", {"method": "inspection"}, "row 4.*same time"),
        ("Unit,Time,Failed|a,0,0|a,5,1", {}, "a unit has several rows"),
        ("Time,Failed|4,1|5,2", {}, "row 3.*not 1 or 0"),
        ("Time,Zustand|0,1|4,0", {}, "no column for 'state' among 'Time', 'Zustand'"),
    ],
)
def test_faults(text, options, message):
    with pytest.raises(mss.ModelError, match=message):
        fitted(text, **options)
