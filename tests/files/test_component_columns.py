"""Each column, row, title and unit of a component table is used, harmless or reported."""

import copy
import pickle
import warnings

import pytest

import mssteach as mss
from mssteach.files.tables.report import reading_of
from tests.files.samples import PIPES, advice, doubts, upload

CLEAN = "Name,Capacity (MW),MTTF (h),MTTR (h)|A,40,900,100|B,25,800,50"


def rates(system):
    return [(part.rates.get((1, 0)), part.rates.get((0, 1))) for part in system.components]


@pytest.mark.parametrize(
    ("headers", "values", "failure", "repair", "doubt"),
    [
        ("MTTF (h),Availability", "900,0.9", 1 / 900, 1 / 100, ""),
        ("Availability (%),MTTR (h)", "90,100", 1 / 900, 1 / 100, ""),
        ("MTTF (h),Time to restore (min)", "900,30", 1 / 900, 2, ""),
        ("MTBF (h),MTTR (h)", "900,2", 1 / 900, 0.5, "'MTBF (h)' was taken as the mean up time"),
        ("Uptime %,MTTR (h)", "90,100", 1 / 900, 1 / 100, "taken for the availability"),
        ("MTBF (h),Unavailability", "900,0.1", 1 / 900, 1 / 100, "mean up time"),
        ("MTTF (h),MTBF (h),MTTR (h)", "900,902,2", 1 / 900, 0.5, "Not used: 'MTBF (h)'"),
        ("MTTF (h),MTTR (h),Availability", "900,2,0.5", 1 / 900, 0.5, "Not used: 'Availability'"),
        ("λ (1/h),μ (1/h)", "1/400,2 / 5", 1 / 400, 0.4, ""),
        ("MTTF (h),MTTR", "900,2:30", 1 / 900, 0.4, ""),
        ("FITs,MTTR (h)", "300,2", 3e-7, 0.5, ""),
        ("λ (FPMH),MTTR (h)", "3,2", 3e-6, 0.5, ""),
        ("λ (10⁻⁵ h⁻¹),MTTR (h)", "3,2", 3e-5, 0.5, ""),
        ("λ (%/1000 h),MTTR (h)", "3,2", 3e-5, 0.5, ""),
        ("Failure rate (×10⁻³) (1/h),MTTR (h)", "2,20", 2e-3, 0.05, ""),
        ("MTTF (h) (x1000),MTTR (h)", "2,20", 1 / 2000, 0.05, ""),
        ("MTTF (h) (Tsd.),MTTR (h)", "2,20", 0.5, 0.05, "'Tsd.' was taken as a remark"),
        ("λ (1/h),MTTR|,,(1E-4),h", "2,20", 2e-4, 0.05, ""),
        ("No. of failures,Operating hours,Total downtime (h)", "4,8000,10", 1 / 2000, 0.4, ""),
        ("Failures,Years in service,MTTR (days)", "6,3,5", 2, 73, ""),
        ("Failures,Period (h),MTTR (h)", "6,300,5", 0.02, 0.2, "'Period (h)' was taken for"),
        ("Failures,Repair rate", "6,50", 6, 50, "'Failures' was taken as a rate"),
        ("MTTF (h),MTTR (h),FOR", "0,0,0", 0, None, "never fails"),
        ("MTTF (h),MTTR (h)", "∞,-", 0, None, ""),
        ("λ (1/h),MTTR (h)", "0,", 0, None, ""),
        ("MTTF (h)", "900", 1 / 900, None, "no repair data"),
        ("MTTF,MTTR", "900,2", 1 / 900, 0.5, "No unit of time is stated for 'MTTF', 'MTTR'"),
        ("MTTF (h),MTTR (h),MTTF unit", "9,2,years", 1 / 9, 0.5, "'years' in 'MTTF unit'"),
        ("MTTF (h),MTTR (h),Site,Maker", "900,2,North,Acme 3", 1 / 900, 0.5, ""),
        ("MTTF (h),MTTR (h),Serviced", "900,2,3 May 2020", 1 / 900, 0.5, "Not used: 'Serviced'"),
        ("MTTF (h),MTTR (h),", "900,2,3", 1 / 900, 0.5, "Not used: 'column 5'"),
    ],
)
def test_rates_and_what_is_said_of_them(headers, values, failure, repair, doubt):
    system, said = doubts(mss.load, f"Name,Capacity,{headers}|A,5,{values}")
    assert rates(system) == [(pytest.approx(failure), repair and pytest.approx(repair))]
    assert doubt in said and bool(doubt) == bool(said)


@pytest.mark.parametrize(
    ("above", "below", "failure", "repair", "doubt"),
    [
        ("Failure rates per 1000 hours, MTTR in minutes|", "", 0.002, 2, ""),
        ("", "|Note: failure rate per day; repair times in hours", 2, 0.8, ""),
        (",,per day,h|", "", 2, 0.8, ""),
        ("Units: days, hours|", "", 2, 1 / 30, "Row 1"),
        ("All times in hours|", "", 2, 1 / 30, "stated for 'Failure rate'"),
        ("Failure rates are in thousandths of a percent|", "", 2, 1 / 30, "Row 1"),
    ],
)
def test_units_in_titles_and_notes(above, below, failure, repair, doubt):
    system, said = doubts(mss.load, f"{above}Name,Capacity,Failure rate,MTTR|A,5,2,30{below}")
    assert rates(system) == [pytest.approx((failure, repair))]
    assert doubt in said and bool(doubt) == bool(said)


@pytest.mark.parametrize(
    ("title", "is_reported"),
    [("Fleet of 2024, north", False), ("MTTR in days", True), ("Capacity: 20", True)],
)
def test_a_title_is_reported_if_it_may_say_more(title, is_reported):
    system, said = doubts(mss.load, f"{title}|{CLEAN}")
    assert rates(system) == [(1 / 900, 1 / 100), (1 / 800, 1 / 50)]
    assert ("Row 1" in said) == is_reported == bool(said)


@pytest.mark.parametrize(
    ("rows", "names", "doubt"),
    [
        ("|Plant total,65,420,80", "AB", "Row 4, 'Plant total', was left out"),
        ("|Итого,1,1,1", "AB", "was left out"),
        ("|Jumla,65,,", "AB", "Row 4, 'Jumla', was left out"),
        ("|Jumla,65,-,-", "AB", "was left out"),
        ("|,65,420,80", "AB", "Row 4, '', was left out"),
        ("|Subtotal east,65,1,1|C,9,1,1|D,2,1,1|Subtotal west,11,1,1", "ABCD", "Row 7"),
        ("|C,65,420,80", "ABC", "Row 4, 'C', was kept"),
        ("|C,65,-,-|D,1,1,1", "ABCD", "Row 4, 'C', was kept"),
        ("|Total Gas 2,7,1,1", ["A", "B", "Total Gas 2"], "was kept"),
        ("|Gas turbines|C,9,1,1", "ABC", "Row 4, 'Gas turbines', has no data"),
        ("|Sump,7,1,1", ["A", "B", "Sump"], ""),
    ],
)
def test_totals(rows, names, doubt):
    system, said = doubts(mss.load, CLEAN + rows)
    assert [part.name for part in system.components] == list(names)
    assert doubt in said and bool(doubt) == bool(said)


def test_a_total_may_weigh_by_count_or_come_first_and_a_structure_vouches_for_a_row():
    system, said = doubts(mss.load, "Name,Qty,MW,FOR|Jumla,,130,|A,2,40,0.1|B,2,25,0.1")
    assert len(system.components) == 4 and "Row 2" in said
    system, said = doubts(
        mss.load, CLEAN + "|Main,65,-,-", structure="series(parallel(A, B), Main)"
    )
    assert (len(system.components), said) == (3, "")
    assert len(doubts(mss.load, PIPES + "Total,,9.3,34,410")[0].components) == 3


def test_no_name_and_no_capacity():
    system, said = doubts(mss.load, "No. Units,Availability|2,0.75|1,0.5")
    assert [part.name for part in system.components] == ["C1#1", "C1#2", "C2"]
    assert mss.solve(system).availability(3) == 0.75**2 * 0.5
    assert doubts(mss.load, "Availability|0.75", **advice(said))[1] == ""


def test_a_name_tells_the_rows_apart():
    system, said = doubts(mss.load, "Type,Asset UID,MW,FOR (outage)|gas,g1,5,0.1|gas,g2,5,0.1")
    assert ([part.name for part in system.components], said) == (["g1", "g2"], "")


@pytest.mark.parametrize("headers", ["MW now,MW max", "Summer capacity,Winter capacity"])
def test_two_possible_capacities_are_a_question(headers):
    text = f"Name,{headers},FOR|A,3,8,0.1"
    with pytest.raises(mss.ModelError, match="both") as caught:
        doubts(mss.load, text)
    system, _ = doubts(mss.load, text, **advice(caught.value, headers.split(",")[1]))
    assert system.components[0].levels == (0, 8)


def test_one_warning_lists_the_unused_columns_and_its_advice_works():
    text = "No.,Name,Stk,Year,MW,FOR|1,A,3,1999,5,0.1|2,B,1,2005,7,0.1|3,C,1,2001,9,0.1"
    system, said = doubts(mss.load, text)
    assert "Not used: 'Stk', 'Year'." in said and "\n" not in said
    assert doubts(mss.load, text, **advice(said, "None")) == (system, "")
    assert len(doubts(mss.load, text, **advice(said, "'Stk'}"))[0].components) == 5
    with pytest.raises(mss.ModelError, match="'Yaer', which is no header"):
        doubts(mss.load, text, columns={"Yaer": None})


def test_units_that_the_file_does_not_state():
    text = "Name,Capacity,λ,MTTR|A,5,2,12"
    system, said = doubts(mss.load, text, **advice(doubts(mss.load, text)[1]))
    assert (rates(system), system.time_unit, said) == ([(2, 730)], "year", "")
    for units, message in [
        ({"mttr": "days"}, "header says 'h', but units says 'days'"),
        ({"repair": "1/h"}, "units names 'repair'"),
        ("h", "Give a dictionary"),
    ]:
        with pytest.raises(mss.ModelError, match=message):
            doubts(mss.load, CLEAN, units=units)


@pytest.mark.parametrize(
    ("names", "states", "doubt"),
    [
        (["hel", "halv", "nede"], None, ""),
        (["Hel", "halv", "nede"], ["nede", "halv", "hel"], ""),
        ([1, 2, 3], None, "states=[3, 2, 1]"),
        ([1, 2, 3], [3, 2, 1], ""),
    ],
)
def test_states_as_words_or_counted_from_the_best(names, states, doubt):
    text = "Name,State,MW,λ (1/d),μ (1/d)|G,{1},4,2,9|G,{0},8,3,-|G,{2},0,-,7".format(*names)
    system, said = doubts(mss.load, text, states=states, structure="G")
    assert system == mss.Component("G", [0, 4, 8], [2, 3], [7, 9], unit="MW", time_unit="day")
    assert doubt in said and bool(doubt) == bool(said)


@pytest.mark.parametrize(
    ("text", "states", "message"),
    [
        (CLEAN, ["down", "up"], "no column of states"),
        (PIPES, [0, 1], "'2' is not among the states"),
        (PIPES, "012", "List the file's states"),
        (PIPES, [0, 0, 1], "once each"),
    ],
)
def test_faults_in_states(text, states, message):
    with pytest.raises(mss.ModelError, match=message):
        doubts(mss.load, text, states=states)


def test_a_warning_points_at_the_call_and_comes_every_time():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        for _ in range(2):
            mss.load(upload("Name,FOR\nA,0.1"))
    assert [(w.category, w.filename) for w in caught] == [(mss.ReadWarning, __file__)] * 2


def test_the_reading_is_no_part_of_the_system():
    part, _ = doubts(mss.load, "Name,MW,FOR|A,5,0.25", structure="A")
    typed = mss.Component.from_probabilities("A", [0, 5], [0.25, 0.75], unit="MW")
    assert reading_of(part).file == "plant.csv"
    assert (hash(part), vars(part)) == (hash(typed), vars(typed))
    for other in (copy.copy(part), pickle.loads(pickle.dumps(part)), part.with_rates({(1, 0): 1})):
        assert reading_of(other) is None
