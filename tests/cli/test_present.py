"""What `present` hands to the server. The server itself is tested in a browser."""

import json
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import mssteach as mss
from mssteach.cli import main
from mssteach.publish import serving
from mssteach.publish.course import notebooks as course_notebooks
from mssteach.publish.lecture import MODEL_CODE, write_model_notebook
from tests.lessons.reading import run_cell


@pytest.fixture
def served(tmp_path, monkeypatch):
    """Run the command, and return the notebook that the browser would be sent to."""
    notebooks = []

    def serve(first, prepare, **_):
        notebooks.append(prepare(nbformat.read(first, as_version=4)))

    def run(*arguments):
        assert main(["present", *arguments]) == 0
        return notebooks.pop()

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(serving, "serve", serve)
    return run


def sources(notebook, kind):
    """The cells of one kind, after the first, which sets the style."""
    return [cell.source for cell in notebook.cells[1:] if cell.cell_type == kind]


def own_notebook(name, minor, **more):
    cell = {"cell_type": "markdown", "metadata": {}, "source": "# Week 3", **more}
    content = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": minor}
    Path(name).write_text(json.dumps(content))


def test_an_own_notebook_in_an_older_format_stays_valid(served):
    own_notebook("week 3.ipynb", 2)
    notebook = served("week 3.ipynb")
    nbformat.validate(notebook)
    assert sources(notebook, "markdown") == ["# Week 3"]


def test_with_no_argument_every_lesson_is_offered(served):
    (contents,) = sources(served(), "markdown")
    assert contents.count("](") == len(course_notebooks()) > 0
    assert all(f"]({lesson.name})" in contents for lesson in course_notebooks())


def test_without_text_only_headings_are_left_of_the_prose(served):
    whole, brief = served("3"), served("03", "--no-text", "--font-size", "24")
    assert sources(brief, "code") == sources(whole, "code") != []
    lines = "\n".join(sources(brief, "markdown")).splitlines()
    assert lines and all(line.startswith("#") for line in lines)
    assert "--mss-font-size: 24px" in brief.cells[0].source


def test_a_task_shows_its_stub_and_still_runs_but_its_checker_is_silent(served):
    stub = "rate = 3\ndef f(x):\n    ...  # Yours."
    folded = "## Task\n<details><summary>Solution</summary>\n\n### Step 1\n</details>"
    cells = [new_code_cell(f'{stub}\n\nmss.check("t", f)  # Try it.'), new_markdown_cell(folded)]
    nbformat.write(new_notebook(cells=[*cells, new_code_cell("%time x = ...")]), "own.ipynb")
    whole, brief = served("own.ipynb"), served("own.ipynb", "--no-text")
    assert sources(whole, "markdown") == [f"```python\n{stub}\n```", folded]
    assert sources(brief, "markdown") == ["## Task"]
    task, other = sources(whole, "code")
    names = {"mss": SimpleNamespace(check=lambda *_: "nothing is returned yet")}
    assert (run_cell(task, names), names["rate"], other) == (None, 3, "%time x = ...")


def test_names_and_structure_reach_the_kernel_as_data(served, tmp_path, monkeypatch):
    name, structure = "it's ''' {a} é.csv", 'series("A\'s pump", B)'
    Path(name).write_text("Name,Capacity,MTTF,MTTR\nA's pump,5,90,10\nB,8,80,20\n")
    assert sources(served(name, "--structure", structure), "code") == [MODEL_CODE]
    write_model_notebook(tmp_path, Path(name), structure, 4.0)
    monkeypatch.setitem(
        vars(mss), "explore", lambda system, demand: opened.append((system, demand))
    )
    opened = []
    exec(MODEL_CODE, {})
    ((system, demand),) = opened
    assert (mss.solve(system).availability(demand), demand) == (pytest.approx(0.9 * 0.8), 4)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["99"], "no lesson '99'"),
        (["absent.toml"], "absent.toml"),
        (["absent.ipynb"], "absent.ipynb"),
        (["broken.ipynb"], "not a valid notebook"),
        (["invalid.ipynb"], "not a valid notebook"),
        (["pump.toml", "--structure", "series(pump, valve)"], "valve"),
        (["pump.toml", "--demand", "-1"], "negative"),
        (["03", "--demand", "2"], "model file"),
        (["--port", "70000"], "--port"),
        (["--font-size", "2"], "from 10 to 72"),
    ],
)
def test_bad_input_is_told_before_any_server_starts(served, arguments, words, capsys):
    Path("broken.ipynb").write_text("[1, 2]")
    own_notebook("invalid.ipynb", 5, id="no spaces here")
    mss.save(mss.Component("pump", [0, 5], 1, 9), "pump.toml")
    assert main(["present", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
