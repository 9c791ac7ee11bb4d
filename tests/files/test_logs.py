import datetime as dt

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mssteach as mss
from mssteach.files.logs import save_log
from mssteach.papers.qin import example_1

pytestmark = pytest.mark.filterwarnings("ignore::mssteach.ReadWarning")

HEADER = ("unit", "component", "time", "state")
ROWS = [(1, "pump", 0, 1), (1, "pump", 1.5, 0), (2, "pump", 1, 1), (2, "pump", 31.5, 1)]
RATE = 1 / 32
START = dt.datetime(2024, 1, 1)
DATED = [(u, c, START + dt.timedelta(t), s) for u, c, t, s in ROWS]


def rate(log, **options):
    return mss.estimate_rates(log, **options)["pump"].rates[1, 0]


def written(folder, text, encoding="utf-8"):
    path = folder / "log.csv"
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("rows", [ROWS, DATED, ROWS[::-1], ROWS + ROWS[:2]])
def test_every_kind_of_table(rows):
    frame = pd.DataFrame(rows, columns=HEADER)
    for table in [
        rows,
        iter(rows),
        [HEADER, *rows],
        np.array(rows, dtype=object),
        frame,
        frame.convert_dtypes(),
        {name: frame[name].tolist() for name in HEADER},
        frame.to_dict("records"),
        frame.to_records(index=False),
        frame[list(HEADER[::-1])].to_records(),
        {name: frame[name].to_numpy() for name in HEADER},
    ]:
        assert rate(table) == pytest.approx(RATE)


def test_durations_as_times():
    frame = pd.DataFrame(ROWS, columns=HEADER)
    frame["time"] = pd.to_timedelta(frame["time"], unit="D")
    for table in (frame, {name: frame[name].to_numpy() for name in HEADER}):
        assert rate(table, time_unit="hour") == pytest.approx(RATE / 24)


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M", "%d.%m.%Y %H:%M", "%b %d, %Y %I:%M %p"])
def test_dates_in_a_file(tmp_path, form):
    lines = [f"{u};{c};{t:{form}};{s}" for u, c, t, s in DATED]
    path = written(tmp_path, "\r\n".join(["Log", "Unit;Component;Date;State", *lines]), "utf-16")
    assert rate(path) == RATE
    assert rate(str(path), time_unit="year") == pytest.approx(365 * RATE)


def test_day_or_month_first_is_never_guessed(tmp_path):
    path = written(tmp_path, "unit,component,time,state\n1,pump,01/01/2024,1\n1,pump,02/01/2024,0")
    with pytest.raises(mss.ModelError, match="day_first"):
        rate(path)
    assert (rate(path, day_first=True), rate(path, day_first=False)) == (1, 1 / 31)


def test_a_workbook_with_headers_of_its_own(tmp_path):
    book = openpyxl.Workbook()
    for row in [("rig", "component", "time", "state"), *DATED]:
        book.active.append(row)
    book.save(tmp_path / "log.xlsx")
    assert rate(tmp_path / "log.xlsx", columns={"unit": "rig"}) == RATE


def test_the_unit_in_the_header(tmp_path):
    path = written(tmp_path, "unit;component;time (h);state\n1;pump;0;1\n1;pump;1,5;0")
    assert mss.estimate_rates(path)["pump"].component().time_unit == "hour"
    assert rate(path, time_unit="day") == 16
    with pytest.raises(mss.ModelError, match="cannot be turned"):
        rate(path, time_unit="cycle")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (",pump,1,0", "column 'unit': the cell is empty"),
        ("1,Pump,1,0", "column 'component': 'Pump' differs from 'pump' in row 2"),
        ("1,pump.,1,0", "column 'component': 'pump.' differs"),
        ("1,ｐｕ mp,1,0", "column 'component': .* differs"),
        ("1,pump,soon,0", "column 'time': 'soon' is not a number"),
        ("1,pump,-1,0", "column 'time': '-1' is out of range"),
        ("1,pump,1e200,0", "column 'time': .*larger unit"),
        ("1,pump,1,0.5", "column 'state': '0.5' is not a whole number"),
        ("1,pump,1,5000", "column 'state': .*not performance levels"),
        ("1,pump,1", "column 'state': the cell is empty"),
    ],
)
def test_errors_name_file_row_column_and_cause(tmp_path, line, message):
    with pytest.raises(mss.ModelError, match=rf"log\.csv, row 3, {message}"):
        rate(written(tmp_path, f"unit,component,time,state\n1,pump,0,1\n{line}\n"))


@pytest.mark.parametrize("log", [None, 3, [], [(1, "pump", 0)], [1, 2], {"unit": [1]}, "none.csv"])
def test_what_is_no_log(log):
    with pytest.raises(mss.ModelError):
        rate(log)


def test_a_simulated_log_survives_a_file_and_a_frame(tmp_path):
    log = mss.simulate(example_1(), 0.5, runs=20).log
    save_log(log, tmp_path / "log.csv")
    fit = mss.estimate_rates(log)
    assert mss.estimate_rates(tmp_path / "log.csv") == fit
    assert mss.estimate_rates(pd.DataFrame(log.columns), time_unit="year") == fit


ROW = st.tuples(
    st.sampled_from([1, 2]),
    st.sampled_from(["A", "B"]),
    st.sampled_from([0, 0, 0, 1, 2, 3.5, 1e-80, 1e-9, 1e9, 1e80]),
    st.integers(0, 3),
)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(ROW, max_size=10, unique_by=lambda row: row[:3]), st.text(max_size=3))
def test_any_log_gives_positive_rates_or_a_clear_error(rows, junk):
    for log in (rows, [*rows, (1, "A", junk, junk)]):
        for method in ("mle", "ratio", "inspection"):
            try:
                fit = mss.estimate_rates(log, method=method)
            except (mss.ModelError, mss.TooLargeError):  # The junk may be a state like 100.
                continue
            for part in fit.values():
                assert all(0 < rate < np.inf for rate in part.rates.values())
                assert sorted([*part.rates, *part.not_estimable]) == sorted(part.counts)


@pytest.mark.parametrize("clock", [["08:00", "20:00"], ["8:00 AM", "8:00 PM"]])
def test_the_date_and_the_time_of_day_may_have_a_column_each(clock):
    log = {"Unit": [1, 1], "Component": ["A", "A"], "Date": ["2024-01-01", "2024-01-03"]}
    log["State"] = [1, 0]
    assert mss.estimate_rates(log | {"Time": clock})["A"].rates[1, 0] == pytest.approx(1 / 2.5)
    assert mss.estimate_rates(log | {"Hour": [8, 20]})["A"].rates[1, 0] == pytest.approx(1 / 2.5)
    with pytest.raises(mss.ModelError, match="not a time of day"):
        mss.estimate_rates(log | {"Time": [8, 20]})


@pytest.mark.parametrize("kind", ["M8[ns]", "m8[ns]", "M8[s]"])
def test_numpy_times_in_any_resolution(kind):
    times = np.array([0, 60], f"{kind[0]}8[h]").astype(kind)
    records = np.rec.fromarrays(
        [[1, 1], ["A", "A"], times, [1, 0]], names="unit,component,time,state"
    )
    for log in (records, list(records), {name: records[name] for name in records.dtype.names}):
        assert mss.estimate_rates(log)["A"].rates[1, 0] == pytest.approx(1 / 2.5)
    curve = mss.load_demand({"Time": times, "Load": [1, 2]})
    assert curve.durations.tolist() == [60, 60]


def test_dates_that_became_nanoseconds_are_refused():
    times = np.array(["2024-01-01", "2024-01-03"], "M8[ns]").tolist()
    with pytest.raises(mss.ModelError, match="nanoseconds"):
        rate([(1, "pump", times[0], 1), (1, "pump", times[1], 0)])
