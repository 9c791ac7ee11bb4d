import json
import shlex
from pathlib import Path

import pytest

import mssteach as mss
from mssteach.cli import main
from tests.files.samples import PIPES, STRUCTURE, pipes

STEADY = 80 / 90 * (1 / (1 + 10 / 110 * (1 + 7 / 120)))  # C2 works and C3 is in its best state.


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("pipes.csv").write_text(PIPES)
    Path("odd.csv").write_text(PIPES.replace("Performance", "Flux"))
    Path("load.csv").write_text("Bedarf,Hours\n2,10\n9,1\n")
    mss.save(pipes(), "pipes.toml")


def test_a_table_with_a_structure(capsys):
    assert main(["solve", "pipes.csv", "--structure", STRUCTURE, "--demand", "2"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[:2] == ["Time (year) steady state", f"Availability {STEADY:.6g}"]


def test_json_and_csv(capsys):
    arguments = "solve pipes.toml --demand 2 --time 0.1 inf --json --method direct --output out.csv"
    assert main(arguments.split()) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["unit"], answer["time_unit"]) == ("t/min", "year")
    found = {row["time"]: row["availability"] for row in answer["results"]}
    assert found == pytest.approx({0.1: 0.810889, None: STEADY}, abs=1e-6)
    assert Path("out.csv").read_text().splitlines()[1].startswith("0.1,0.810889")


def test_a_demand_curve_and_an_unusual_header(capsys):
    arguments = "solve pipes.toml --demand load.csv --column demand=Bedarf --json"
    assert main(arguments.split()) == 0
    [row] = json.loads(capsys.readouterr().out)["results"]
    assert row["loss_of_load_expectation"] == pytest.approx(10 * (1 - STEADY) + 1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("absent.csv", "There is no file 'absent.csv'"),
        ("odd.csv", "--column capacity='its header'"),
        ("odd.csv --column Flux", "like capacity=Leistung"),
        ("pipes.csv --structure series(C1", "character 10"),
        ("pipes.toml --time soon", "--time is 'soon'"),
        ("pipes.toml --time -1", "the clock starts at 0"),
        ("pipes.toml --demand -2", "cannot be negative"),
        ("pipes.toml --demand 2,5", "--demand is '2,5'"),
        ("pipes.toml --method fast", "no method 'fast'"),
        ("pipes.toml --repair-crews 1", '--method "direct"'),
    ],
)
def test_bad_input_gives_one_line(capsys, arguments, message):
    assert main(["solve", *arguments.split()]) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert message in error


def test_the_output_replaces_a_file_only_by_force(capsys):
    assert main(["solve", "pipes.csv", "--output", "pipes.csv"]) == 2
    assert "--force" in capsys.readouterr().err and Path("pipes.csv").read_text() == PIPES
    assert main(["solve", "pipes.csv", "--output", "odd.csv", "--force"]) == 0
    assert Path("odd.csv").read_text().startswith("time,")


@pytest.mark.parametrize("command", ["solve", "export --output out.md --force"])
def test_solve_and_export_read_their_inputs_alike(command, capsys):
    Path("town.csv").write_text("Load (kg/s)\n2\n3\n")
    assert main([*command.split(), "pipes.toml", "--demand", "town.csv"]) == 2
    assert "the demand is in 'kg/s'" in capsys.readouterr().err
    assert main([*command.split(), "odd.csv"]) == 2
    assert "--column capacity=" in capsys.readouterr().err
    assert main([*command.split(), "odd.csv", "--column", "capacity=Flux"]) == 0


def test_what_was_read_follows_the_results_and_warnings_are_plain_lines(capsys):
    Path("fleet.csv").write_text("Name,MW,λ,MTTR,Year built\nA,5,2,438,1999\nTotal,5,,,\n", "utf-8")
    Path("town.csv").write_text("Load,Temp\n5,20\n")
    assert main(["solve", "fleet.csv"]) == 0
    out, error = capsys.readouterr()
    assert "3 Total: a total" in " ".join(out.split())
    assert all(line.startswith("mssteach: warning: fleet.csv") for line in error.splitlines())
    units, ignore = "--units failure='per year' --units mttr='h'", "--column 'Year built'="
    assert units in error and ignore in error
    line = f"solve fleet.csv {units} {ignore} --demand town.csv --column Temp="
    assert main(shlex.split(line)) == 0
    out, error = capsys.readouterr()
    assert "MTTR MTTR h rate per year = 8760 ÷ value" in " ".join(out.split())
    assert out.split()[-6:] == ["A", "1", "5", "0.5", "0.05", f"{10 / 11:.6g}"]
    assert error.count("\n") == 1 and "Total" in error


@pytest.mark.parametrize("states", ["b,a", "b a"])
def test_states(capsys, states):
    Path("words.csv").write_text("Name,State,Probability\nA,a,0.75\nA,b,0.25\n")
    assert main(f"solve words.csv --json --states {states}".split()) == 0
    assert json.loads(capsys.readouterr().out)["results"][0]["availability"] == 0.75


def test_under_tests_the_long_run_is_called_a_mean(capsys):
    mss.save(mss.Component("valve", failure=0.1).tested(1), "valve.toml")
    assert main(["solve", "valve.toml"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[:2] == ["Time long-run mean", "Availability 0.951626"]  # (1 − e^−0.1) / 0.1


@pytest.mark.parametrize("command", ["solve", "export"])
def test_ageing_asks_for_a_time_as_a_flag(command, capsys):
    mss.save(mss.Component("pump", [0, 1], mss.Ageing(mss.Weibull(900, 2)), 0.1), "old.toml")
    assert main([command, "old.toml"]) != 0
    assert capsys.readouterr().err.strip().endswith("Give a time, as in --time 1000.")
    assert main([command, "old.toml", "--time", "1000"]) == 0
