from datetime import timedelta

import pytest

import mssteach as mss
from mssteach.papers import ieee_rts
from tests.files.samples import PIPES, STRUCTURE, pipes, upload

pytestmark = pytest.mark.filterwarnings("ignore::mssteach.ReadWarning")

RTS = """\
Unit,Fuel,Size (MW),Number of units,Forced outage rate,MTTF (hrs),MTTR (hrs)
U12,oil,12,5,0.02,2940,60
U20,oil,20,4,0.10,450,50
U50,hydro,50,6,0.01,1980,20
U76,coal,76,4,0.02,1960,40
U100,oil,100,3,0.04,1200,50
U155,coal,155,4,0.04,960,40
U197,oil,197,3,0.05,950,50
U350,coal,350,1,0.08,1150,100
U400,nuclear,400,2,0.12,1100,150
"""


def one(headers, values, **options):
    text = f"Name,Capacity,{headers}\nA,5,{values}\n"
    return mss.load(upload(text), structure="A", **options)


def test_table_1_gives_the_availability_of_example_1(tmp_path):
    (tmp_path / "pipes.CSV").write_text(PIPES)
    system = mss.load(tmp_path / "pipes.CSV", structure=STRUCTURE)
    assert mss.solve(system, 0.1).availability(2) == pytest.approx(0.810889, abs=1e-6)


def test_without_a_structure_the_components_are_in_parallel():
    assert mss.load(upload(PIPES)) == mss.parallel(pipes().components)


@pytest.mark.parametrize("columns", [None, {"mttf": None, "mttr": None}, {"mttf": None}])
def test_a_fleet_list_gives_the_published_loss_of_load(columns):
    system = mss.load(upload(RTS), columns=columns)
    assert len(system.components) == 32
    days = mss.solve(system).loss_of_load_expectation(ieee_rts.daily_peaks())
    assert days == pytest.approx(1.36886, abs=1e-5)


@pytest.mark.parametrize(
    ("headers", "values", "failure", "repair", "clock"),
    [
        ("Failure rate,Repair rate", "2,50", 2, 50, ""),
        ("mttf_h,mttr_h", "500,20", 0.002, 0.05, "hour"),
        ("Mean time to failure (MTTF),MTTR", "4,0.5", 0.25, 2, ""),
        ("Failure rate (f/yr),MTTR (hours)", "2,24", 2, 365, "year"),
        ("MTTF in days,Repair rate (h^-1)", "10,0.5", 0.1, 12, "day"),
        ("Failure rate (per 10⁶ h),MTTR (min)", "250,30", 0.00025, 2, "hour"),
        ("λ (FIT),MTTR (h)", "500,4", 5e-7, 0.25, "hour"),
        ("MTTF,MTTR", "2 weeks,12 h", 0.5, 14, "week"),
        ("FOR (%),MTTR (h)", "20,10", 0.025, 0.1, "hour"),
        ("FOR,MTTF (h)", "20%,40", 0.025, 0.1, "hour"),
        ("Failure rate,MTTF,MTTR", "0.33,3,1", 0.33, 1, ""),
        ("MTTF,MTTR", "4,-", 0.25, None, ""),
        ("MTTF,Capacity factor", "4,0.8", 0.25, None, ""),
    ],
)
def test_rates_in_one_unit_of_time(headers, values, failure, repair, clock):
    part = one(headers, values)
    assert part.rates[1, 0] == pytest.approx(failure, rel=1e-14)
    assert part.rates.get((0, 1)) == (repair and pytest.approx(repair, rel=1e-14))
    assert (part.levels, part.time_unit) == ((0, 5), clock)


def test_probabilities_in_the_place_of_rates():
    assert one("FOR", "0.25") == mss.Component.from_probabilities("A", [0, 5], [0.25, 0.75])
    table = upload("Name,State,Level,Probability\nA,1,3,0.9\n,0,0,0.1\n")
    assert mss.load(table, structure="A").initial == (0.1, 0.9)


def test_a_column_that_is_not_needed_may_hold_anything():
    table = upload("Owner,Name,MW,FOR\nTotal,A,5,0.1\n")
    assert mss.load(table, structure="A").levels == (0, 5)


def test_unusual_headers():
    table = upload("Anlage;Anzahl;Leistung [kW];MTBF (h)\nPumpe;2;7,5;400\n")
    columns = {"name": "anlage", "count": "Anzahl", "capacity": "Leistung", "mttf": "MTBF (h)"}
    pump = mss.Component("Pumpe", [0, 7.5], 1 / 400, unit="kW", time_unit="hour")
    assert mss.load(table, columns=columns) == mss.parallel(pump.copies(2))
    with pytest.raises(mss.ModelError, match="no column for 'Zahl'"):
        mss.load(table, columns=columns | {"count": "Zahl"})
    with pytest.raises(mss.ModelError, match="any of name, state, count"):
        mss.load(table, columns={"Anlage": "name"})


@pytest.mark.parametrize(
    ("headers", "values", "message"),
    [
        ("Failure rate (1/year),MTTR", "2,24", "row 2, column 'MTTR'.*no stated unit"),
        ("Failure rate,MTTR (h)", "2,24", "column 'Failure rate'.*no stated unit"),
        ("Failure rate (per cycle),MTTR (h)", "2,24", "other rates or times are in cycles"),
        ("MTTF (h),Repair rate (h)", "2,24", "'h' is not a unit of rate"),
        ("MTTF (moons)", "2", "'moons' is not a unit of time"),
        ("MTTF,MTTR", "4,", "column 'MTTR': the cell is empty"),
        ("MTTF,MTTR", "0,1", "cannot be 0"),
        ("FOR", "2", r"put \(%\) in the header"),
        ("FOR", "", "no forced outage rate"),
        ("FOR,MTTF,MTTR", "0.2,98,2", "disagrees"),
        ("Failure rate,MTTF", "2,4", "disagrees"),
        ("Wear,MTTR", "4,1", "no column holds a failure rate.*not understood: .'Wear'"),
        ("MTTF,Time under repair", "4,1", "is this the mttr"),
        ("MTTF,No. of sets", "4,3", "is this the count"),
        ("MTTF,State", "4,Ohio", "'Ohio' is not a whole number.*'state': None"),
        ("MTTF,Count", "4,2.5", "not a whole number"),
        ("MTTF,Count", "4,", "column 'Count': the cell is empty"),
        ("MTTF", "4\nA,6,4", "row 3.*'A' is in row 2 too"),
        ("MTTF", "4\n,6,4", "row 3.*name is missing"),
        ("MTTF", "4\nB,6 kW,4", "row 3.*not in the column's unit"),
    ],
)
def test_faults_in_a_fleet_list(headers, values, message):
    with pytest.raises(mss.ModelError, match=message):
        one(headers, values)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("C1,0,0,-,100", "C1,0,0,7,100", "row 2, column 'Failure.*worst state"),
        (",2,4,10,-", ",2,4,10,110", "row 8, column 'Repair.*best state"),
        (",2,4,10,-", ",3,4,10,-", r"row 8, column 'State': 'C3' has the states \[0, 1, 3\]"),
        ("C2,0", ",0", "'C1' has the states"),
        (",1,1.8,7,110", ",1,1.8,,110", "row 7, column 'Failure.*empty"),
        (",2,4,", ",2,1,", "row 6.*level 1 comes after 1.8"),
    ],
)
def test_faults_in_a_table_of_states(old, new, message):
    with pytest.raises(mss.ModelError, match=message):
        mss.load(upload(PIPES.replace(old, new)))


@pytest.mark.parametrize("row", ["A,n/a,n/a", "A,-,-", "A,(5),(4)", "Pump,MW,-", "A,$5,$4"])
def test_a_bad_first_row_is_not_taken_for_a_row_of_units(row):
    with pytest.raises(mss.ModelError, match="row 2"):
        mss.load(upload(f"Name,Capacity,MTTF\n{row}\nB,5,4\n"))


def test_a_wild_count_is_refused_before_the_copies_are_made():
    with pytest.raises(mss.TooLargeError, match="1,000,000,002 parts"):
        mss.load(upload("Name,Count,Capacity,FOR\nA,1000000000,5,0.1\n"))


@pytest.mark.parametrize("header", ["FOR %", "FOR%", "% FOR", '"Outage rate, %"'])
def test_a_percent_sign_counts_without_brackets(header):
    assert mss.solve(one(header, "0.5")).unavailability() == pytest.approx(0.005)


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        ("Outage rate (per year),MTTR (h)", "0.5,20"),
        ("Failure rate (f/yr),Average outage duration (h)", "0.5,20"),
        ("mttfYears,mttrHours", "2,20"),
        ("Failure rate (1/year),Restoration rate (1/year)", "5×10⁻¹,4.38 x 10^2"),
        ("MTTF (years),MTTR (h),Grade,Repair crew", "2,20,A,north\nSource: the plant's records"),
    ],
)
def test_other_ways_to_write_the_same_rates(headers, values):
    assert dict(one(headers, values).rates) == pytest.approx({(1, 0): 0.5, (0, 1): 438})


@pytest.mark.parametrize(
    ("headers", "values", "message"),
    [
        ("Failure rate (×10³) (1/h),MTTR (h)", "2,20", "not a unit of rate"),
        ("Failure rate (per 10^-3 h),MTTR (h)", "2,20", "not a unit of rate"),
        ("FOR ‰", "0.5", "not a probability"),
        ("MTTF,Unit,MTTR,Unit", "2,y,30,h", "both 'y' and 'h'"),
        ("λ,μ,Per", "2,30,per year\nB,5,2,30,per hour", "both 'per year' and 'per hour'"),
        ("Measured in,FOR", "MW,0.1\nB,5,kW,0.1", "both 'MW' and 'kW'"),
        ("No.,FOR", "4,0.1", "is this the count"),
        ("Nr of pumps,FOR", "4,0.1", "is this the count"),
        ("Failure rate,Rep. rate", "2,30", "is this the repair"),
        ("State,FOR", "TX,0.1", "table of states"),
    ],
)
def test_what_would_change_the_answer_is_not_passed_over(headers, values, message):
    with pytest.raises(mss.ModelError, match=message):
        one(headers, values)


def test_a_column_that_numbers_the_rows_is_not_a_count():
    text = "No.,Name,Capacity,FOR\n1,A,5,0.1\n2,B,5,0.1\n3,C,5,0.1\n"
    assert len(mss.load(upload(text)).components) == 3


def test_a_total_capacity_is_not_given_to_each_unit():
    with pytest.raises(mss.ModelError, match="capacity of one unit"):
        mss.load(upload("Name,Count,Capacity (total),FOR\nA,2,24,0.1\n"))


def test_a_mean_time_may_be_formatted_as_a_duration():
    table = {"Name": ["A"], "Capacity": [5], "MTTF (years)": [2], "MTTR": [timedelta(hours=20)]}
    assert dict(mss.load(table, structure="A").rates) == pytest.approx({(1, 0): 0.5, (0, 1): 438})
