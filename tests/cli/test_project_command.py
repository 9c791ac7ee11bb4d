"""`mssteach project`, held to answers that are worked from the students' files alone."""

import csv
import re

import numpy as np
import pytest

import mssteach as mss
from mssteach.cli import main
from mssteach.figures.pages import asset
from mssteach.publish.project_key import holding_range
from mssteach.teaching.project.case import case_of
from tests.teaching.project import as_a_student as student


@pytest.fixture(scope="module")
def marking(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    (folder / "class.txt").write_text('\ufeffS1234567\r\n\r\n"42"\r\n', encoding="utf-8")
    assert main(["project", str(folder / "class.txt"), "-o", str(folder / "marking")]) == 0
    return folder / "marking"


def test_the_answers_are_those_of_the_students_files(marking, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = list(csv.DictReader((marking / "answers.csv").read_text().splitlines()))
    assert [row["student number"] for row in rows] == ["s1234567", "42"]
    for row in rows:
        folder = mss.project(row["student number"]).folder
        given, own = (
            {path.name: path.read_bytes() for path in one.iterdir()}
            for one in (marking / folder.name, folder)
        )
        assert given == own
        costs, counted = student.plain_costs(folder), student.counted(folder)
        assert row["choice"] == min(costs, key=costs.get)
        assert {o: int(row[f"cost of {o}"]) for o in costs} == pytest.approx(costs, abs=0.51)
        gamma, drawn = np.random.default_rng(1).gamma, {}
        for kind, (n, up, m, down) in counted.items():
            assert float(row[f"{kind} failure rate"]) == pytest.approx(n / up, abs=0.00051)
            assert float(row[f"{kind} repair rate"]) == pytest.approx(m / down, abs=0.051)
            drawn[kind] = gamma(n + 0.5, 1 / up, 50_000), gamma(m + 0.5, 1 / down, 50_000)
        ends = np.quantile(student.enumerated(folder, drawn), [0.05, 0.95])
        assert [int(row["90% from"]), int(row["90% to"])] == pytest.approx(ends, rel=0.03)


def test_the_keys_line_numbers_clean_the_log(marking):
    section = (marking / "key.html").read_text(encoding="utf-8").split("Student number 42")[1]
    listed = re.findall(r">([\d, ]+)</td><td[^>]*>delete", section)
    deleted = {int(line) for lines in listed for line in lines.split(",")}
    lines = (marking / "project-42/outages.csv").read_text().splitlines()
    kept = [line.split(",") for n, line in enumerate(lines, 1) if n > 3 and n not in deleted]
    assert [row[2:] for row in kept] == [r[2:] for r in student.clean(marking / "project-42")[1]]
    mended = int(re.search(r">(\d+)</td><td[^>]*>mend", section)[1])
    assert [row for row in kept if row[1] not in student.KINDS.values()] == [
        lines[mended - 1].split(",")
    ]


@pytest.mark.parametrize("number", range(8))
def test_the_choice_holds_exactly_within_its_range_of_penalties(number):
    case = case_of(number)
    (low, high), hours = holding_range(case), {o: float(case.hours_short(o)) for o in case.prices}
    best = [
        min(hours, key=lambda o: case.prices[o] + penalty * hours[o]) for penalty in range(3000)
    ]
    holding = [penalty for penalty in range(3000) if best[penalty] == best[case.penalty]]
    assert holding == [penalty for penalty in range(3000) if low <= penalty < high]


def test_the_guides_marks_add_up():
    marks = re.findall(r"\| (\d+) \| (\d+) \|", asset("publish/assets/marking-guide.md"))
    assert np.array(marks, int).sum(axis=0).tolist() == [40, 60]


def test_force_replaces_the_key_but_no_students_file(tmp_path, capsys):
    (tmp_path / "project-_b_").mkdir()
    (log := tmp_path / "project-_b_/outages.csv").write_text("mine")
    (tmp_path / "key.html").write_text("old")
    command = ["project", "--seeds", "_b_", "=<b>", "-o", str(tmp_path)]
    assert main(command) == 2
    assert "--force" in capsys.readouterr().err
    assert main([*command, "--force"]) == 0
    assert log.read_text() == "mine"
    assert "Student number =&lt;b&gt;" in (tmp_path / "key.html").read_text(encoding="utf-8")
    assert "\n'=<b>," in (tmp_path / "answers.csv").read_text()


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("class.csv", "s1\ns2,Group A\n", "line 2"),
        ("class.txt", "Student number\ns1\n", "no header"),
        ("class.txt", "s1\nS1\n", "twice"),
        ("class.txt", '""\n', "no student number"),
        ("class.xlsx", "s1", "workbook"),
    ],
)
def test_a_doubtful_class_list_is_refused_before_anything_is_written(
    name, text, words, tmp_path, capsys
):
    (tmp_path / name).write_text(text)
    assert main(["project", str(tmp_path / name), "-o", str(tmp_path / "out")]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
