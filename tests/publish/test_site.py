"""What `mssteach site` writes, and what it refuses. tests/browser/test_site.py runs the result."""

import hashlib
import json
import re
import shutil
import sys
from pathlib import Path

import nbformat
import pytest

from mssteach.cli import main
from mssteach.publish.course import course_files, lesson_folder, lessons
from mssteach.publish.site import building, runtime

ROOT = Path(__file__).parents[2]


@pytest.fixture
def small(monkeypatch):
    """One file stands for JupyterLite, and one for the runtime."""

    def write(folder, *_):
        folder.mkdir()
        (folder / "part.js").write_text("made")

    monkeypatch.setattr(building, "write_application", write)
    monkeypatch.setattr(building, "write_runtime", write)
    monkeypatch.setattr(building, "notebooks", lambda: lessons()[:1])


def held(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def refusal(capsys, *arguments):
    assert main(["site", *map(str, arguments)]) == 2
    return capsys.readouterr().err


def test_the_site_has_every_lesson_and_no_trace_of_where_it_was_built(tmp_path):
    site = tmp_path / "a new é folder/site"
    assert main(["site", str(site), "--pyodide", "https://python.example/314/pyodide.mjs"]) == 0
    for original in course_files():
        copy = site / "live/files" / original.relative_to(lesson_folder())
        if original.suffix != ".ipynb":
            assert copy.read_bytes() == original.read_bytes()
            continue
        live, stored = (nbformat.read(path, as_version=4) for path in (copy, original))
        assert live.metadata.kernelspec.name == "python"
        sources = [cell.source for cell in live.cells if cell.id != "welcome"]
        assert sources == [cell.source for cell in stored.cells]
        assert not any(cell.get("outputs") for cell in live.cells)
    front = (site / "index.html").read_text(encoding="utf-8")
    for lesson in lessons():
        button = f'href="live/notebooks/index.html?path={lesson.name}"'
        assert button in front and f'href="{lesson.stem}.html"' in front
        assert button in (site / f"{lesson.stem}.html").read_text(encoding="utf-8")
    assert '"https://python.example/314/"' in (site / "live/runtime/start.js").read_text("utf-8")
    for path in site.rglob("*.json"):
        text = path.read_text(encoding="utf-8")
        assert str(ROOT) not in text and "/mssteach-" not in text, path
    assert not [*site.rglob("*.map"), *site.rglob("*voila*"), *site.rglob("jupyterlab-plotly")]


@pytest.mark.parametrize("name", ["index.html", "thesis.tex", ".git/config"])
def test_a_folder_that_it_did_not_make_is_left_alone(name, tmp_path, capsys, small):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = held(tmp_path)
    assert "did not make it" in refusal(capsys, tmp_path)
    assert "did not make it" in refusal(capsys, tmp_path / name)
    assert "did not make it" in refusal(capsys, tmp_path / "absent/..")
    assert "has no" in refusal(capsys, tmp_path / "site", "--pyodide", "~no-such-user/pyodide")
    assert "cannot be made" in refusal(capsys, tmp_path / name / "site")
    assert held(tmp_path) == before


def test_building_again_replaces_its_own_files_and_no_others(tmp_path, monkeypatch, small):
    site, outside = tmp_path / "site", tmp_path / "outside.txt"
    site.mkdir()
    assert main(["site", str(site)]) == 0
    for path in (site / "CNAME", site / "live/slides.pdf", site / "live/part.js", outside):
        path.write_text("mine")
    with (site / building.LEDGER).open("a") as ledger:
        ledger.write(f"../outside.txt\n{outside}\n")
    monkeypatch.setattr(building, "notebooks", lambda: lessons()[1:2])
    assert main(["site", str(site)]) == 0
    assert {path.read_text() for path in (site / "CNAME", site / "live/slides.pdf", outside)} == {
        "mine"
    }
    assert (site / "live/part.js").read_text() == "made"
    assert {path.stem for path in site.glob("*.html")} == {"index", lessons()[1].stem}


def test_a_file_in_the_way_or_a_failed_build_changes_nothing(tmp_path, monkeypatch, capsys, small):
    assert main(["site", str(tmp_path)]) == 0
    (tmp_path / f"{lessons()[1].stem}.html").write_text("mine")
    before = held(tmp_path)
    monkeypatch.setattr(building, "notebooks", lambda: lessons()[:2])
    assert f"{lessons()[1].stem}.html is in the way" in refusal(capsys, tmp_path)
    monkeypatch.undo()
    monkeypatch.setattr("sys.executable", shutil.which("false"))
    assert "JupyterLite could not build" in refusal(capsys, tmp_path)
    assert held(tmp_path) == before


def test_without_jupyterlite_it_says_what_to_install(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "jupyterlite_pyodide_kernel", None)
    assert 'pip install ".[site]"' in refusal(capsys, tmp_path / "site")
    assert held(tmp_path) == {}


@pytest.fixture
def pyodide(tmp_path):
    """A distribution in which each file holds its own name."""
    folder, packages = tmp_path / "pyodide", {}
    folder.mkdir()
    needs = {"scipy": ["numpy"], "matplotlib": ["Python_Dateutil"], "pandas": ["numpy"]}
    for name in ("numpy", "micropip", "python-dateutil", *needs):
        digest = hashlib.sha256(f"{name}.whl".encode()).hexdigest()
        packages[name] = {
            "file_name": f"{name}.whl",
            "sha256": digest,
            "depends": needs.get(name, []),
        }
    for name in (*runtime.CORE, *(package["file_name"] for package in packages.values())):
        (folder / name).write_text(name)
    lock = {"info": {"python": "3.14.0"}, "packages": packages}
    (folder / runtime.LOCK).write_text(json.dumps(lock))
    return folder


def test_only_what_is_used_of_pyodide_is_copied(pyodide, tmp_path, monkeypatch):
    monkeypatch.setattr(runtime, "shipped_packages", list)
    runtime.write_runtime(tmp_path / "runtime", pyodide)
    copy, used = tmp_path / "runtime/pyodide", {"numpy", "scipy", "matplotlib", "micropip"}
    listed = json.loads((copy / runtime.LOCK).read_text())["packages"]
    assert {path.stem for path in copy.glob("*.whl")} == set(listed) == used | {"python-dateutil"}


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("scipy.whl", None, "has no scipy.whl"),
        ("pyodide.asm.wasm", None, "has no pyodide.asm.wasm"),
        (runtime.LOCK, None, "has no pyodide-lock.json"),
        ("numpy.whl", "cut sh", "numpy.whl is damaged"),
        (runtime.LOCK, '{"info": {"python": "3.13.2"}}', "has Python 3.13.2, not 3.14"),
        (runtime.LOCK, "<html>", "does not list"),
        (runtime.LOCK, "[]", "does not list"),
    ],
)
def test_a_faulty_pyodide_is_refused_by_name(name, text, reason, pyodide, tmp_path, capsys):
    (pyodide / name).write_text(text) if text else (pyodide / name).unlink()
    assert reason in refusal(capsys, tmp_path / "site", "--pyodide", pyodide)
    assert not (tmp_path / "site").exists()


@pytest.mark.parametrize(
    "address", ["ftp://a.example/", "https://", "https://a.example/pyodide.tar.bz2", "http://[x"]
)
def test_an_address_that_a_browser_could_not_use_is_refused(address, tmp_path, capsys):
    assert "is not the web address" in refusal(capsys, tmp_path / "site", "--pyodide", address)


def test_the_workflow_publishes_the_folder_that_it_builds():
    workflow = (ROOT / ".github/workflows/site.yml").read_text(encoding="utf-8")
    built = re.search(r"run: mssteach site (\S+)", workflow)[1]
    assert f"path: {built}\n" in workflow and '".[site]"' in workflow
    assert "://" not in workflow
