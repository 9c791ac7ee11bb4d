from pathlib import Path

import pytest

import mssteach as mss
from mssteach.cli import main
from mssteach.papers import qin
from mssteach.publish.course import notebooks


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mss.save(qin.example_1(), "pipes.toml")


def text(name):
    return Path(name).read_text(encoding="utf-8")


def test_a_handout_is_named_after_its_model_and_not_replaced_unasked(capsys):
    assert main(["export", "pipes.toml"]) == 0
    assert capsys.readouterr().out == "pipes.html\n"
    assert main(["export", "pipes.toml", "--title", "Week 3"]) == 2
    assert "<h1>pipes</h1>" in text("pipes.html")
    assert main(["export", "pipes.toml", "--title", "Week 3", "--force"]) == 0
    assert "<h1>Week 3</h1>" in text("pipes.html")


@pytest.mark.parametrize("output", ["pipes.md", "pipes.tex"])
def test_the_suffix_asks_for_the_worked_solution_alone(output):
    assert main(["export", "pipes.toml", "--demand", "2", "-t", "0.1", "-o", output]) == 0
    assert "= 0.810889" in text(output)


def test_the_demand_may_be_a_curve_in_a_file():
    Path("load.csv").write_text("demand,duration\n1.5,16\n2,8\n")
    assert main(["export", "pipes.toml", "--demand", "load.csv", "-o", "pipes.md"]) == 0
    curve = mss.Demand([1.5, 2], [16, 8])
    assert text("pipes.md") == mss.explain(qin.example_1(), demand=curve).to_markdown()


def test_the_course_has_a_page_for_each_lesson():
    assert main(["export", "--course"]) == 0
    pages = {path.stem for path in Path("course").iterdir()}
    assert pages == {"index", *(lesson.stem for lesson in notebooks())}
    assert main(["export", "--course"]) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "either a model"),
        ("pipes.toml --course", "either a model"),
        ("missing.toml", "no file"),
        ("pipes.toml -o pipes.pdf", "must end in"),
        ("pipes.toml -o missing/pipes.md", "cannot be written"),
        ("pipes.toml --demand lots", "neither a number"),
        ("pipes.toml --demand nan", "finite"),
        ("pipes.toml --time -1", "clock starts at 0"),
        ("pipes.toml --horizon inf", "finite"),
        ("pipes.toml --horizon 1 -o pipes.md", "only for a handout"),
        ("--course --demand 2", "only for a model"),
    ],
)
def test_bad_input_gives_one_line_and_writes_nothing(arguments, message, capsys):
    assert main(["export", *arguments.split()]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert [path.name for path in Path().iterdir()] == ["pipes.toml"]
