"""Catalogues of versions and prices, as people keep them."""

import re
import warnings

import openpyxl
import pandas as pd
import pytest

import mssteach as mss

pytestmark = pytest.mark.filterwarnings("error::mssteach.ReadWarning")
HEADER = "Stage,Name,Capacity,Availability,Price\n"


@pytest.fixture
def load(tmp_path):
    def read(text, **options):
        (tmp_path / "offers.csv").write_text(text, encoding="utf-8")
        return mss.load_catalogue(tmp_path / "offers.csv", **options)

    return read


def offers(stages):
    return [[(part.name, part.levels[-1], price) for part, price in stage] for stage in stages]


def priced(*prices, header="Price", availability=1, **options):
    table = {"Stage": "a", "MW": 5, "Availability": availability}
    rows = [table | {header: price} for price in prices]
    return [price for _, price in mss.load_catalogue(rows, **options)[0]]


@pytest.mark.parametrize(
    "rows",
    [
        "Pumps,S,40,0.9,3\nPumps,M,60,0.9,4\nPumps,L,100,0.9,7\nFilters,F,50,0.8,2",
        "Pumps,S,40,0.9,3\n,M,60,0.9,4\n,L,100,0.9,7\nFilters,F,50,0.8,2",
        "Pumps,S,40,0.9,3\nFilters,F,50,0.8,2\npumps,M,60,0.9,4\nPUMPS,L,100,0.9,7",
        "Pumps\n,S,40,0.9,3\n,M,60,0.9,4\n,L,100,0.9,7\n\nFilters,,,,\n,F,50,0.8,2",
        ",,MW,,€\nPumps,S,40,90%,3\n-,M,60,0.9,4\n〃,L,100,0.9,7\nFilters,F,50,0.8,2",
    ],
)
def test_stages_keep_their_order_however_they_are_marked(load, rows):
    stages = load(HEADER + rows)
    assert offers(stages) == [[("S", 40, 3), ("M", 60, 4), ("L", 100, 7)], [("F", 50, 2)]]
    assert stages[1][0][0].initial == (0.2, 0.8)


def test_the_search_takes_it(load):
    stages = load(HEADER + "Pumps,small,5,0.9,2\n,large,10,0.9,5\nPipes,main,10,1,1")
    design = mss.cheapest_design(stages, 10, 0.95)
    assert (design.counts, design.cost) == (((3, 0), (1,)), 7)
    assert design.availability == pytest.approx(0.9**3 + 3 * 0.9**2 * 0.1)


@pytest.mark.parametrize(
    ("columns", "names"),
    [
        ({}, ["Pump version 1", "Pump version 2", "Stage 7 version 1"]),
        ({"Version": [3, 5, 3]}, ["Pump version 3", "Pump version 5", "Stage 7 version 3"]),
        (
            {"Version": ["3.0", "5,0", "3"]},
            ["Pump version 3", "Pump version 5", "Stage 7 version 3"],
        ),
        ({"Name": [None] * 3}, ["Pump version 1", "Pump version 2", "Stage 7 version 1"]),
        ({"Type": ["A", "B", "A"]}, ["Pump A", "Pump B", "Stage 7 A"]),
        ({"Name": ["x", "y", "z"], "Version": [1, 2, 1]}, ["x", "y", "z"]),
        ({"Name": ["x", "x", "z"], "Version": [1, 2, 1]}, ["x 1", "x 2", "z 1"]),
        ({"Model": ["x", "y", "z"], "Remarks": ["loud", "new", "old"]}, ["x", "y", "z"]),
    ],
)
def test_every_version_gets_a_name_of_its_own(columns, names):
    table = {"Subsystem": ["Pump", None, 7], "MW": [1, 2, 3], "FOR": [0] * 3, "Cost": [1, 2, 3]}
    stages = mss.load_catalogue(pd.DataFrame(table | columns))
    assert [part.name for stage in stages for part, _ in stage] == names


def test_components_are_read_as_load_reads_them(load, tmp_path):
    stages = load(
        "Stage,Name,Capacity (l/s),MTTF (days),Weibull shape,MTTR (h),Test interval (h),Cost\n"
        'Pumps,P,40,90,2,"Lognormal(12, 0.5)",,1\nValves,V,50,1000,,,48,2\n'
    )
    with pytest.warns(mss.ReadWarning, match="Not used: 'Cost'"):
        system = mss.load(tmp_path / "offers.csv")
    pump, valve = (stage[0][0] for stage in stages)
    assert (pump, valve) == system.components
    assert (pump.rates[0, 1], valve.tests.every) == (mss.Lognormal(0.5, 0.5), 2)


@pytest.mark.parametrize("version", ["Version", "Ignored"])
def test_a_version_may_have_several_states(load, version):
    stages = load(
        f"Stage,{version},State,Capacity,Probability,Price\n"
        "Mill,1,0,0,0.1,9\n,,1,4,0.2,\n,,2,8,0.7,9\n,2,0,0,0.4,\n,,1,5,0.6,3\n"
        "Belt,1,1,9,0.5,2\n,,0,0,0.5,\n",
        columns={"Ignored": None} if version == "Ignored" else None,
    )
    assert [[(part.levels, part.initial, price) for part, price in own] for own in stages] == [
        [((0, 4, 8), (0.1, 0.2, 0.7), 9), ((0, 5), (0.4, 0.6), 3)],
        [((0, 9), (0.5, 0.5), 2)],
    ]


@pytest.mark.parametrize(
    ("text", "price"),
    [
        *[(text, 1200) for text in ("$1,200", "US$ 1,200", "£1,200.00", "1 200 kr", "1.200,00 €")],
        *[(text, 1200) for text in ("EUR 1200", "1'200.– CHF", "1200,-", "1\u202f200 zł", 1200)],
        ("€1.234.567", 1234567),
        ("1,234,567.5", 1234567.5),
        ("0,535", 0.535),
        (0, 0),
    ],
)
def test_prices_as_people_write_them(text, price):
    assert priced(text) == [price]


def test_three_digits_after_a_mark_are_settled_or_reported():
    assert priced("1,200", availability="0.9") == priced("1.200", availability="0,9") == [1200]
    assert priced("7.525", "0.59") == [7.525, 0.59]
    assert priced("€ 1.200", decimal=",") == [1200]
    for text in ("1,200", "€ 1.200"):
        with pytest.warns(mss.ReadWarning, match="was taken as 1200"):
            assert priced(text, "950") == [1200, 950]
    with pytest.warns(mss.ReadWarning, match="was taken as 1.2,"):
        assert priced("€ 1.200", availability="0.9") == [1.2]


def test_one_currency_may_have_several_spellings():
    assert priced("€5", "6 EUR", 7, header="Price (euros)") == [5, 6, 7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "a,x,1,1,$5\n,y,1,1,€5", "row 3, column 'Price': the prices are in both"),
        (HEADER.replace("Price", "Price (EUR)") + "a,x,1,1,$5", "both 'EUR' and '$'"),
        (HEADER[:-1] + ",Currency\na,x,1,1,5,USD\n,y,1,1,5,GBP", "both 'USD' and 'GBP'"),
        (HEADER + "a,x,1,1,5\n,y,1,1,", "row 3, column 'Price': 'y' has no price"),
        (HEADER + "a,x,1,1,on request", "'on request' is not a number"),
        (HEADER + "a,x,1,1,$1.2M", "is not a number"),
        (HEADER + "a,x,1,1,-5", "out of range"),
        (HEADER + ",x,1,1,5", "row 2, column 'Stage': the stage is missing"),
        (HEADER + "a,x,1,1,5\n,,1,1,5", "row 3, column 'Name': the version has no name"),
        (HEADER + "a,x,1,1,5\n,x,2,1,6", "'x' is in row 2 too. Rename one, or add"),
        (HEADER + "a,x,1,,5\n,y,1,1,5", "there is no availability. Give one, or 1."),
        (HEADER + "Pumps", "has stages, but no versions"),
        ("Name,Capacity,FOR,Price\nx,1,0,5", "columns={'stage': None}"),
        ("Stage,Capacity,FOR\nx,1,0", "no column for 'price'"),
        ("Stage,Capacity,Price\nx,1,5", "no column holds a failure rate"),
        ("Stage,Capacity,FOR,Price,Cost\nx,1,0,5,6", "both 'Price' and 'Cost'"),
        ("Stage,State,MW,Probability,Price\na,0,0,0.5,1\n,1,5,0.5,2", "row 2 has another price"),
    ],
)
def test_a_fault_is_named(load, text, message):
    with pytest.raises(mss.ModelError, match=re.escape(message)):
        load(text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (HEADER + "a,x,1,1,5\nTotal,,1,,5", "left out as a row of totals"),
        (HEADER + "a,x,1,1,5\nAll without tax", "has no data, and was left out"),
        (HEADER[:-1] + ",Quantity\na,x,1,1,5,3", "Not used: 'Quantity'"),
        (HEADER[:-1] + ",Repair cost\na,x,1,1,5,3", "Not used: 'Repair cost'"),
        (HEADER.replace("Price", "Cost ($/kW)") + "a,x,1,1,5", "the price of one whole unit"),
        (HEADER.replace("Availability", "Reliability") + "a,x,1,1,5", "for the availability"),
        ("Component,Version,MW,FOR,Price\nPump,x,1,0,5", "'Component' was taken for the stage"),
    ],
)
def test_a_doubt_is_reported(load, text, doubt):
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert offers(load(text)) == [[("x", 1, 5)]]
    assert [doubt in str(one.message) for one in caught] == [True]


def test_a_note_that_could_be_a_stage_is_reported(load):
    with pytest.warns(mss.ReadWarning, match="'Used ones', was taken for the stage"):
        assert len(load(HEADER + "a,x,1,1,5\nUsed ones\n,y,1,1,2")) == 2


def test_the_options_and_merged_cells_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in ["Stufe", "MW", "MTTF", "MTTR", "Preis"], ["P", 4, 2, 12, 7], [None, 8, 4, 6, 9]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(path := tmp_path / "offers.xlsx")
    units = {"mttf": "days", "mttr": "h"}
    [stage] = mss.load_catalogue(path, columns={"stage": "Stufe", "price": "Preis"}, units=units)
    assert [(part.rates, price) for part, price in stage] == [
        ({(0, 1): 2, (1, 0): 0.5}, 7),
        ({(0, 1): 4, (1, 0): 0.25}, 9),
    ]


def test_a_table_without_stages_may_be_one(load):
    stages = load("Name,MW,FOR,Price\nx,1,0,5\ny,2,0,6", columns={"stage": None})
    assert offers(stages) == [[("x", 1, 5), ("y", 2, 6)]]


def test_it_shows_how_it_was_read(load):
    html = load(HEADER + '<i>a,x,40,0.9,"$1,200"')._repr_html_()
    cells = re.findall(r"<t[dh] [^>]*>(.*?)</t[dh]>", re.sub("</?span>", "", html))
    assert cells[-14:-10] == ["Stage", "Version", "Price ($)", "Capacity"]
    assert cells[-7:] == ["&lt;i&gt;a", "x", "1,200", "40", "–", "–", "0.9"]
