import math
import subprocess
import sys

import pytest

import mssteach as mss
from mssteach.figures.reading import entry_table, reading_html
from mssteach.files.tables.report import reading_of
from tests.files.samples import PIPES, doubts

NOTEBOOK = """
from IPython.core.interactiveshell import InteractiveShell
formatted = InteractiveShell.instance().display_formatter.format
import mssteach as mss
plant = mss.load({"Name": ["A"], "MW": [5], "FOR": [0.1], "Bus": [7]})
print(formatted(plant)[0]["text/html"], *formatted(mss.series(plant))[0])
"""


def test_mean_times_and_availability():
    system, _ = doubts(mss.load, "Name,MW,MTTF (d),MTTR (h)|A,5,9,24|B,6,4,-")
    assert entry_table(reading_of(system).entries).rows == [
        pytest.approx(["A", 1, 5, 9, 1, 0.9]),
        pytest.approx(["B", 1, 6, 4, math.inf, 0]),
    ]
    # From its best state C3 takes 1/10 to step down, and then (1 + 110/10)/7 to fail.
    third = entry_table(reading_of(doubts(mss.load, PIPES)[0]).entries).rows[2]
    assert third[3:5] == pytest.approx([0.1 + 12 / 7, 1 / 120])


def test_lifetimes_and_tests_are_shown_in_the_models_unit():
    text = "Name,MW,MTTF (d),MTTR (h),Test interval (weeks)"
    rows = "A,5,Gamma(3, 3),Fixed(24),|B,5,Ageing(Gamma(3, 3)),24,|C,5,14,,2"
    reading = reading_of(doubts(mss.load, f"{text}|{rows}")[0])
    shares = [row[-1] for row in entry_table(reading.entries).rows]
    assert shares == [pytest.approx(0.9), None, pytest.approx(1 - math.exp(-1))]
    for words in "repair Fixed(time=1); failure Gamma(scale=3, shape=3)", "tested every 14":
        assert words in reading_html(reading)
    assert [column.remark for column in reading.columns][-1] == "days = time × 7"


def test_users_text_stays_text():
    system, _ = doubts(mss.load, "<i>title|Name,MW (<i>),FOR,<i>x|<i>A,5,0.1,3")
    html = reading_html(reading_of(system))
    assert "<i>" not in html and html.count("&lt;i&gt;") > 5


def test_a_notebook_shows_the_reading_and_plain_warnings():
    done = subprocess.run(
        [sys.executable, "-Xutf8", "-c", NOTEBOOK], capture_output=True, encoding="utf-8"
    )
    assert done.stdout.startswith("⚠ The table: Not used: 'Bus'") and not done.stderr
    assert "data:image/svg" in done.stdout and "forced outage rate" in done.stdout
    assert done.stdout.split()[-2:] == ["text/plain", "image/svg+xml"]
