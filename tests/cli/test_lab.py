import json
import os
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from mssteach.cli import lab, main
from mssteach.model.checks import ModelError
from mssteach.publish import copies, course
from mssteach.publish.course import course_files, lessons

ROOT = Path(__file__).parents[2]
RELEASED = Path(__file__).with_name("data")  # Files of the first release, without their outputs.


def test_the_lessons_are_copied_and_edits_are_never_overwritten(tmp_path, capsys):
    folder = tmp_path / "my course"
    assert main(["lab", str(folder), "--copy-only"]) == 0
    first, second = (folder / lesson.name for lesson in lessons()[:2])
    assert {path.name for path in folder.rglob("[!.]*.*")} == {p.name for p in course_files()}
    first.write_text("my work")
    second.unlink()
    capsys.readouterr()
    assert main(["lab", str(folder), "--copy-only"]) == 0
    assert first.read_text() == "my work"
    assert second.read_bytes() == lessons()[1].read_bytes()
    assert f"Left as you have them: {first.name}." in capsys.readouterr().out


def test_a_file_in_the_place_of_the_folder_gives_one_clear_line(tmp_path, capsys):
    (tmp_path / "taken").write_text("notes")
    assert main(["lab", str(tmp_path / "taken"), "--copy-only"]) == 2
    assert "taken" in (message := capsys.readouterr().err)
    assert message.count("\n") == 1


@pytest.fixture
def release(tmp_path, monkeypatch):
    """Install a version of a course of one lesson, a glossary and a data file."""
    source = tmp_path / "source"
    (source / "data").mkdir(parents=True)
    for module in (course, copies, lab):
        monkeypatch.setattr(module, "lesson_folder", lambda: source)

    def install(version):
        text = new_markdown_cell(f"# Version {version}\n\n[terms](glossary.ipynb#Hazard-rate)")
        nbformat.write(new_notebook(cells=[text, new_code_cell("1\n2")]), source / "00-a.ipynb")
        terms = new_markdown_cell("# Glossary\n## Hazard rate")
        nbformat.write(new_notebook(cells=[terms]), source / "glossary.ipynb")
        (source / "data/a.csv").write_text(f"version\n{version}\n")
        return source

    install(1)
    return install


@pytest.fixture
def mine(tmp_path):
    return tmp_path / "mine"


@pytest.fixture
def copy(release, mine, capsys):
    """Run the command, and give what it said. It has been run once."""

    def run():
        assert main(["lab", str(mine), "--copy-only"]) == 0
        return capsys.readouterr().out

    run()
    return run


def run_and_save(path, *more):
    notebook = nbformat.read(path, 4)
    notebook.cells[1].update(execution_count=7, outputs=[new_output("stream", text="2")])
    notebook.cells[0].metadata["jp-MarkdownHeadingCollapsed"] = True
    notebook.metadata["language_info"] = {"name": "python", "version": "3.13"}
    notebook.cells += map(new_code_cell, more)
    path.write_text(json.dumps(notebook))


def test_a_copy_that_was_only_run_follows_each_new_version(release, copy, mine):
    for version in (2, 3):
        run_and_save(mine / "00-a.ipynb", "")
        saved = (mine / "00-a.ipynb").read_bytes()
        assert copy().count("\n") == 1 and (mine / "00-a.ipynb").read_bytes() == saved
        (mine / "data/a.csv").write_bytes(b"version\r\n%d\r\n" % (version - 1))
        source = release(version)
        assert f"not changed them: 00-a.ipynb, {Path('data/a.csv')}." in copy()
        for name in ("00-a.ipynb", "data/a.csv"):
            assert (mine / name).read_bytes() == (source / name).read_bytes()


def test_an_edited_copy_stays_and_the_new_version_goes_beside_it(release, copy, mine):
    run_and_save(mine / "00-a.ipynb", "my_answer = 3")
    (mine / "data/a.csv").write_text("my plant")
    work = {path: path.read_bytes() for path in (mine / "00-a.ipynb", mine / "data/a.csv")}
    assert "new version" not in copy()
    for version in (2, 2, 3):
        release(version)
        assert "The new version of 00-a.ipynb is 00-a-new.ipynb." in copy()
        assert f"Version {version}" in (mine / "00-a-new.ipynb").read_text()
        assert (mine / "data/a-new.csv").read_text() == f"version\n{version}\n"
    run_and_save(mine / "00-a-new.ipynb", "more_work = 4")
    work[mine / "00-a-new.ipynb"] = (mine / "00-a-new.ipynb").read_bytes()
    assert "is 00-a-new.ipynb." in copy()
    release(4)
    assert "is 00-a-new-2.ipynb." in copy()
    assert {path: path.read_bytes() for path in work} == work


@pytest.mark.parametrize("text", ["", "[1]", '{"cells": [{"source": 3}]}', "[" * 10**5], ids=len)
def test_what_is_not_known_to_be_unedited_is_kept(release, copy, mine, text):
    (mine / "00-a.ipynb").write_text(text)
    (mine / copies.LEDGER).write_bytes(b"\xff\x00")
    release(2)
    assert "Left as you have them: 00-a.ipynb" in copy()
    assert (mine / "00-a.ipynb").read_text() == text
    assert (mine / "data/a.csv").read_text() == "version\n1\n"


def test_a_folder_that_cannot_be_written_still_opens(release, copy, mine, monkeypatch):
    def refuse(path, _content):
        raise ModelError(f"{path} cannot be written.")

    (mine / "data/a.csv").write_text("my plant")
    source = release(2)
    monkeypatch.setattr(copies, "write_file", refuse)
    told = copy()
    assert "cannot be written: 00-a.ipynb" in told and f"is {source / 'data/a.csv'}." in told


def test_a_copy_from_before_the_ledger_is_brought_up_to_date(tmp_path):
    (tmp_path / "data").mkdir()
    for name in ("00-tour.ipynb", "data/waterworks.csv"):
        (tmp_path / name).write_bytes((RELEASED / f"{Path(name).name}.old").read_bytes())
    outcomes = {one.path.name: one.outcome for one in copies.copy_course(tmp_path)}
    assert outcomes["00-tour.ipynb"] == outcomes["waterworks.csv"] == "updated"
    assert (tmp_path / "00-tour.ipynb").read_bytes() == lessons()[0].read_bytes()


def test_the_glossary_is_copied_and_is_a_page_that_links_reach(copy, mine, tmp_path):
    assert (mine / "glossary.ipynb").exists()
    assert main(["export", "--course", "-o", str(tmp_path / "pages")]) == 0
    pages = {path.stem: path.read_text("utf-8") for path in (tmp_path / "pages").iterdir()}
    assert '<a href="glossary.html#Hazard-rate">terms</a>' in pages["00-a"]
    assert 'id="Hazard-rate"' in pages["glossary"] and 'href="glossary.html"' in pages["index"]


def test_binder_gets_the_same_defaults(tmp_path):
    environment = os.environ | {"NB_PYTHON_PREFIX": str(tmp_path)}
    subprocess.run(["bash", "binder/postBuild"], cwd=ROOT, env=environment, check=True)
    name = "labconfig/default_setting_overrides.json"
    assert (tmp_path / "etc/jupyter" / name).read_bytes() == (lab.DEFAULTS / name).read_bytes()
