"""A table as people really save it reads like a clean one, or says what is wrong and where."""

import re
from datetime import datetime

import pandas
import pytest

import mssteach as mss
from mssteach import limits
from mssteach.files.storage import Upload
from mssteach.files.tables.dates import read_times
from mssteach.files.tables.headers import Field
from mssteach.files.tables.reader import read_table
from tests.files.samples import PIPES, STRUCTURE, pipes, rows_of, upload, with_part, workbook

HEADER, BODY = PIPES.split("\n", 1)
SHEET = "xl/worksheets/sheet1.xml"
SAVED = {
    "clean": upload(PIPES),
    "byte-order mark": upload(PIPES, "utf-8-sig"),
    "UTF-16 with tabs": upload(PIPES.replace(",", "\t"), "utf-16"),
    "UTF-16 without a mark": upload(PIPES, "utf-16-be"),
    "UTF-32": upload(PIPES, "utf-32"),
    "code page": upload(PIPES.replace("-", "–"), "cp1252"),
    "Windows lines": upload(PIPES.replace("\n", "\r\n")),
    "old Mac lines": upload(PIPES.replace("\n", "\r")),
    "decimal commas": upload(PIPES.replace(",", ";").replace(".", ",")),
    "stated separator": upload("sep=;\n" + PIPES.replace(",", ";")),
    "spaces": upload(PIPES.replace(",", " ,\xa0")),
    "trailing separators": upload(PIPES.replace("\n", ",\n") + ",,,,,\n"),
    "titles": upload("Table 1; pipes\nName,Ada\n\n" + PIPES.replace("C2", "\nC2")),
    "comment": upload(PIPES.replace("C2", "# The second pipe\nC2")),
    "code fence": upload(f"```csv\n{PIPES}```\n"),
    "header spelling": upload(
        "COMPONENT,states, Performance [t/min],failure_rate_per_year,Repair Rate μ (yr⁻¹)\n" + BODY
    ),
    "slashes": upload("Name,State,Level / t/min,Failures/year,Repair rate / year\n" + BODY),
    "row of units": upload("Name,State,Level,λ,μ\n,-,(t/min),1/year,per year\n" + BODY),
    "row of symbols": upload(f'{HEADER}\ni,j,$g_j^i$,"λ_j,j-1","μ_j,j+1"\n{BODY}'),
    "no dashes": upload(PIPES.replace(",-", ",")),
    "states reversed": upload(
        PIPES.replace("C1,0,0,-,100\n,1,1.5,7,-", "C1,1,1.5,7,-\n,0,0,-,100")
    ),
    "states scattered": upload(PIPES.replace(",1,1.5,7,-\n", "") + "C1,1,1.5,7,-\n"),
    "states from 1": upload(
        PIPES.replace("\n,2,", "\n,3,").replace("\n,1,", "\n,2,").replace(",0,0,", ",1,0,")
    ),
    "workbook": workbook(Data=rows_of(PIPES)),
    "second sheet": workbook(Notes=[["Read me"]], Data=[[], *([None, *r] for r in rows_of(PIPES))]),
    "wrong dimensions": with_part(
        workbook(Data=rows_of(PIPES)), SHEET, lambda xml: xml.replace(b"A1:E8", b"A1:B3")
    ),
    "data frame": pandas.DataFrame(rows_of(BODY), columns=HEADER.split(",")),
}


@pytest.mark.filterwarnings("error::mssteach.ReadWarning")
@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_papers_example(way):
    assert mss.load(SAVED[way], structure=STRUCTURE) == pipes()


def table_of(*values, separator=";", **options):
    text = "\n".join(f'"{value}"{separator}x' for value in ["Value", *values])
    return read_table(upload(text), {"value": Field("number", "value")}, ["value"], **options)


def column(*values, **options):
    return table_of(*values, **options).cells("value")


def times(*values, **options):
    table = table_of(*values)
    return read_times(table, table.cells("value"), **options)[:2]


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        (["1,234", "2,5"], {}, [1.234, 2.5]),
        (["1,234", "2.5"], {}, [1234, 2.5]),
        (["1.234", "0,125"], {}, [1234, 0.125]),
        (["1.234,5", "1 234,5", "1.234.567"], {}, [1234.5, 1234.5, 1234567]),
        (["1'234.5", "1,234E-3", "１２．５", ".5", "+2"], {}, [1234.5, 0.001234, 12.5, 0.5, 2]),
        (["1.234"], {"separator": ","}, [1.234]),
        (["1.234"], {"decimal": ","}, [1234]),
        (["1,234"], {"decimal": ","}, [1.234]),
    ],
)
def test_decimal_marks(values, options, expected):
    assert [cell.number() for cell in column(*values, **options)] == expected


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("1,234", "may be 1.234 or 1234"),
        ("1.234", "may be 1.234 or 1234"),
        ("n/a", "not a number"),
        ("1,2,3", "not a number"),
        ("1_000", "not a number"),
        ("3-5", "not a number"),
        ("nan", "not a number"),
        ("-1", "out of range"),
        ("1e999", "out of range"),
        ("1e-999", "out of range"),
        ("5 kW", "header states no unit"),
    ],
)
def test_a_doubtful_number_names_its_file_row_and_column(value, cause):
    with pytest.raises(mss.ModelError, match=f"^plant.csv, row 3, column 'Value': .*{cause}"):
        column("7", value)[1].number()


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Pompe à eau", "Kühlgebläse", "Größe 2"], "cp1252"),
        (["Питательный насос", "Главный трубопровод", "Котёл высокого давления"], "cp1251"),
        (["給水ポンプ", "主配管のバルブ", "ボイラーの燃料タンク", "非常用の発電機"], "cp932"),
    ],
)
def test_code_pages(names, encoding):
    text = "Name;Capacity;FOR\n" + "".join(f"{name};5;0,1\n" for name in names)
    assert [part.name for part in mss.load(upload(text, encoding)).components] == names


@pytest.mark.parametrize(
    ("name", "encoding"), [("Насос", "cp1251"), ("Koło", "cp1250"), ("泵", "gbk")]
)
def test_too_little_text_to_tell_the_code_page(name, encoding):
    file = upload("Name,MW,FOR\n" + "".join(f"{name}{i},5,0.1\n" for i in range(20)), encoding)
    with pytest.raises(mss.ModelError, match=r"line 2.*encoding="):
        mss.load(file)
    assert mss.load(file, encoding=encoding).components[0].name == f"{name}0"


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (upload(" \n"), "plant.csv is empty"),
        (upload(HEADER), "nothing below its header in row 1"),
        (upload(PIPES.replace("1.5", "1,5")), "row 3: there are 6 cells under 5 headers"),
        (upload(PIPES.replace("C2", '"C2')), "row 4: a cell never ends"),
        (upload("Name,MW,FOR\nTotal,5,0.1\n"), "has only totals"),
        (Upload("a.xlsx", b"PK\x03\x04mimetypeapplication/vnd.oasis.opendocument"), "ods.*xlsx"),
        (upload(PIPES.replace("Performance", "Flux")), "row 1: there is no column for 'capacity'"),
        (upload("Name,Capacity,Output,FOR\nA,1,2,0\n"), "both 'Capacity' and 'Output'"),
        (Upload("a.xls", b"\xd0\xcf\x11\xe0\0"), "old xls workbook"),
        (Upload("a.xlsx", SAVED["workbook"].content[:900]), "a.xlsx is damaged"),
        (with_part(SAVED["workbook"], SHEET, lambda xml: xml[:-400]), "is damaged"),
        (workbook(A=rows_of(PIPES), B=rows_of(PIPES)), "sheet 'A' and plant.xlsx, sheet 'B'"),
        (
            workbook(A=[["Name", "MW", "FOR", "Count"], ["A", 5, 0, "=1+1"]]),
            "row 2.*no stored value",
        ),
        (workbook(A=[["Name", "MW", "FOR"], ["A", datetime(2024, 5, 1), 0]]), "is a date"),
        ("no-such-file.csv", "There is no file 'no-such-file.csv'"),
        (42, "42 is not a table"),
    ],
)
def test_faults(file, message):
    with pytest.raises(mss.ModelError, match=message):
        mss.load(file)


def test_choosing_a_sheet():
    file = workbook(Old=rows_of(PIPES.replace("1.5", "1")), New=rows_of(PIPES))
    assert mss.load(file, structure=STRUCTURE, sheet="new") == pipes()
    with pytest.raises(mss.ModelError, match="Choose one of 'Old', 'New'"):
        mss.load(file, sheet="Newest")


@pytest.mark.parametrize("header", ["FOR", "FOR (%)"])
def test_a_cell_formatted_as_a_percentage(header):
    file = workbook([("C2", "0.0%")], Data=[["Name", "MW", header], ["A", 5, 0.07]])
    assert mss.load(file).components[0].initial == (0.07, 1 - 0.07)


@pytest.mark.filterwarnings("error::mssteach.ReadWarning")
@pytest.mark.parametrize("forms", [('0 "weeks"', '0.0" hrs"'), (r"0\ \w\k", r"0\h;-0")])
def test_units_in_cell_formats(forms):
    rows = [["Name", "MW", "MTTF", "MTTR"], ["A", 5, 4, 84]]
    part = mss.load(workbook(list(zip(["C2", "D2"], forms, strict=True)), Data=rows), structure="A")
    assert (part.rates, part.time_unit) == ({(1, 0): 0.25, (0, 1): 2}, "week")
    rows[0][3] = "MTTR (days)"
    with pytest.raises(mss.ModelError, match="says 'days', but its cell format says"):
        mss.load(workbook(list(zip(["C2", "D2"], forms, strict=True)), Data=rows))


@pytest.mark.parametrize(
    ("stored", "asks", "down"), [(b"0", b"1", None), (b"0", b"0", 0), (b"0.25", b"1", 0.25)]
)
def test_a_stored_zero_counts_only_if_it_was_calculated(stored, asks, down):
    file = workbook(Data=[["Name", "MW", "FOR"], ["A", 5, "=1/4"]])
    file = with_part(
        file, SHEET, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>%s</v>" % stored, xml)
    )
    file = with_part(file, "xl/workbook.xml", lambda x: x.replace(b'Load="1', b'Load="' + asks))
    if down is None:
        with pytest.raises(mss.ModelError, match="'=1/4' has no stored value"):
            mss.load(file)
    else:
        assert mss.load(file).components[0].initial[0] == down


@pytest.mark.parametrize(
    "dates",
    [
        ["2024-01-31", "2024-02-01T12:00"],
        ["2024-01-31T01:00+01:00", "2024-02-01 12:00Z"],
        ["31/01/2024", "01/02/2024 12:00"],
        ["1/31/2024 12:00 AM", "2/1/2024 12:00 PM"],
        ["31.01.24", "01.02.24 12:00:00"],
        ["2024/01/31", "2024/02/01 12:00"],
        ["31 Jan 2024", "February 1, 2024 12:00"],
    ],
)
def test_dates(dates):
    assert times(*dates) == ([0, 1.5], "day")


def test_dates_that_could_be_either_way_round():
    dates = "01/02/2024", "01/03/2024"
    with pytest.raises(mss.ModelError, match=r"row 2.*day_first"):
        times(*dates)
    assert times(*dates, day_first=True)[0] == [0, 29]
    assert times(*dates, day_first=False, date_unit="h") == ([0, 24], "hour")
    with pytest.raises(mss.ModelError, match=r"row 3.*other way round"):
        times("31/01/2024", "01/31/2024")
    with pytest.raises(mss.ModelError, match=r"row 3.*time zone"):
        times("2024-01-31", "2024-02-01T00:00Z")


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.BYTES + 1)
    with pytest.raises(mss.TooLargeError, match="20,000,001 bytes"):
        mss.load(tmp_path / "huge.csv")


def test_too_many_rows_cells_or_columns():
    with pytest.raises(mss.TooLargeError, match="200,001 rows"):
        mss.load_demand(upload("Load\n" + "1\n" * (limits.ROWS + 1)))
    with pytest.raises(mss.TooLargeError, match="cells"):
        mss.load_demand(upload("Load" + "," * (limits.CELLS + 1)))
    with pytest.raises(mss.TooLargeError, match="601 columns"):
        mss.load_demand(upload("Load" + ",x" * 600))


@pytest.mark.parametrize(
    ("part", "before", "filling", "times", "message"),
    [
        (SHEET, b"</sheetData>", b" " * 1000, 51_000, "unpacks to"),
        (SHEET, b"</row>", b"<c/>", 1_100_000, "entries"),
        ("xl/styles.xml", b"</cellXfs>", b"<xf/>", 210_000, "formats"),
        (SHEET, b"</sheetData>", b'<row r="2000000000"/>', 1, "rows|cells"),
        (SHEET, b"</sheetData>", b'<row><c r="XFD9"/></row>', 200, "cells"),
    ],
)
def test_a_small_workbook_that_unpacks_hugely(part, before, filling, times, message):
    def swell(xml):
        return xml.replace(before, filling * times + before, 1)

    file = with_part(SAVED["workbook"], part, swell)
    assert len(file.content) < 300_000
    with pytest.raises(mss.TooLargeError, match=message):
        mss.load(file)
