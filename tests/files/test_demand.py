import pytest

import mssteach as mss
from tests.files.samples import advice, doubts, upload

pytestmark = pytest.mark.filterwarnings("ignore::mssteach.ReadWarning")


@pytest.mark.parametrize(
    ("text", "durations"),
    [
        ("Load (MW)\n1.5\n2\n3\n", [1, 1, 1]),
        ("Town, winter\nLoad\n1,5\n2\n3\n", [1, 1, 1]),
        ("Hours;Demand\n16;1,5\n6;2\n2;3\n", [16, 6, 2]),
        ("Hour,MW\n0,1.5\n6,2\n8,3\n", [6, 2, 2]),
        ("Day,Hour,Load\n1,1,1.5\n1,2,2\n2,1,3\n", [1, 1, 1]),
        ("Time,Load\n2024-01-01 23:30,1.5\n2024-01-02 00:00,2\n2024-01-02 00:30,3\n", [0.5] * 3),
        (
            "Date,Time,Load\n2024-01-01,23:00,1.5\n2024-01-02,00:00,2\n2024-01-02,02:00,3\n",
            [1, 2, 2],
        ),
        ("Time,Load\n00:00,1.5\n00:30,2\n08:00,3\n", [0.5, 7.5, 7.5]),
    ],
)
def test_levels_and_durations(text, durations):
    curve = mss.load_demand(upload(text))
    assert (curve.levels.tolist(), curve.durations.tolist()) == ([1.5, 2, 3], durations)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1500\n1600\n", "no column for 'demand'"),
        ("Load (kW)\n5\n", "in 'kW', but the system is in 'MW'"),
        ("Hours,Load\n1,5\n2,5\n3,5\n4,5\n", "times or durations"),
        ("Time,Load\n0,5\n2,5\n1,5\n", "row 4, column 'Time'.*not later"),
        ("From (h),To (h),Load\n30,40,5\n40,35,5\n", "row 3, column 'To .h.'.*not later"),
        ("Hours exceeded,Load\n5,2\n9,1\n1,3\n", "must rise or fall"),
        ("Duration,Load\n0,5\n", "plant.csv: Demand needs"),
        ("Time,Load\n0,5\n1,\n", "row 3, column 'Load': the cell is empty"),
    ],
)
def test_faults(text, message):
    with pytest.raises(mss.ModelError, match=message):
        mss.load_demand(upload(text), unit="MW")


def test_durations_under_another_header_are_read_or_queried():
    curve = mss.load_demand({"Load": [50, 100], "Fraction of time": [0.1, 0.9]})
    unit = mss.Component.from_probabilities("A", [0, 60], [0, 1])
    assert mss.solve(unit).availability(curve) == pytest.approx(0.1)
    with pytest.raises(mss.ModelError, match="is this the duration"):
        mss.load_demand({"Load": [50, 100], "Running hours": [10, 90]})


@pytest.mark.parametrize(
    ("text", "durations", "doubt"),
    [
        ("From (h),To (h),Load|0,7,1|7,9,2|9,24,3", [7, 2, 15], ""),
        ("Start,End,Load|23:00,07:00,1|07:00,07:30,2|07:30,23:00,3", [8, 0.5, 15.5], ""),
        ("Period,Load|00:00–07:00,1|07:00 - 19:00,2|19:00 to 24:00,3", [7, 12, 5], ""),
        ("Hours,Load|0-7,1|7-19,2|19-24,3", [7, 12, 5], ""),
        ("Hour,Load|1-7,1|8-19,2|20-24,3", [7, 12, 5], "include its last step"),
        ("Start,End,Load|2023-01-01,2023-01-31,1|2023-02-01,2023-02-28,2", [744, 672], "last step"),
        ("Start,End,Load|0,5,1|8,10,2", [5, 2], "Row 3 does not start where"),
        ("Period start,Load|2024-05-01 10:00,1|2024-05-01 10:10,2", [1 / 6, 1 / 6], ""),
        ("Date,Hour,Load|2024-05-01,23,1|2024-05-01,24,2|2024-05-02,1,3", [1, 1, 1], ""),
        ("Date,Load|45321,1|45322,2", [24, 24], "45321 as 2024-01-30"),
        ("Date,T,Load|2024-05-01,12,1|2024-05-02,17,2", [24, 24], "Not used: 'T'"),
        ("Load,Anteil|1,0.25|2,0.75", [0.25, 0.75], "'Anteil' was taken for the duration"),
        ("Load,Percent|1,10|2,90", [10, 90], "'Percent' was taken for the duration"),
        ("Load,h/yr|1,500|2,700", [500, 700], ""),
        ("Load,Share|1,1/3|2,2/3", [1 / 3, 2 / 3], ""),
        ("Load,Probability|3,0.1|2,0.6|1,1", [0.1, 0.6, 1], "running total"),
        ("Load,Hours exceeded|3,500|2,3000|1,8760", [500, 2500, 5760], "running totals"),
        ("Load,Cumulative probability|1,1|2,0.5|3,0.125", [0.5, 0.375, 0.125], "running totals"),
        ("Load,Duration (cumulative)|1,6|2,8|3,24", [6, 2, 16], "running totals"),
        ("Season,Load|Winter,7|Summer,4|Year total,11", [1, 1], "Row 4, 'Year total', was left"),
        ("Season,Hours,Load|Winter,7,1|Summer,4,2|Koko,11,", [7, 4], "Row 4, 'Koko', was left"),
        ("Load|5|5|10", [1, 1, 1], ""),
        ("Hour,Load|1,5|2,5|3,10", [1, 1, 1], ""),
    ],
)
def test_periods_shares_and_totals(text, durations, doubt):
    curve, said = doubts(mss.load_demand, text)
    assert curve.durations.tolist() == pytest.approx(durations)
    assert doubt in said and bool(doubt) == bool(said)


@pytest.mark.parametrize("text", ["Load,t (h)|9,100|8,250|7,900", "Load,Zeit|9,100|8,250|7,900"])
def test_the_advice_leads_to_the_durations(text):
    _, said = doubts(mss.load_demand, text)
    curve, said = doubts(mss.load_demand, text, **advice(said, "'duration'"))
    assert (curve.durations.tolist(), said) == ([100, 250, 900], "")
