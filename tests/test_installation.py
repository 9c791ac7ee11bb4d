"""The package works away from the checkout, installed from a wheel or from a git address."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import urllib.error
import urllib.request
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from mssteach.publish.copies import LEDGER
from mssteach.publish.course import notebooks
from tools import browser

ROOT = Path(__file__).parent.parent
PIP = [sys.executable, "-m", "pip", "--quiet"]
# What Pyodide 314.0.3 has built in, of our dependencies.
PYODIDE = {"numpy": "2.4.3", "scipy": "1.18.0", "matplotlib": "3.10.8", "tomli-w": "1.2.0"}
PYODIDE |= {"ipython": "9.12.0", "traitlets": "5.14.3", "charset-normalizer": "3.4.7"}


def wheel(folder):
    subprocess.run([*PIP, "wheel", "--no-deps", "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_address(folder):
    if shutil.which("git") is None:
        pytest.skip("git is not installed")
    for name in ("mssteach", "notebooks"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy", "--no-gpg-sign"]):
        subprocess.run([*git, *arguments], check=True)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_address])
def test_lab_serves_the_shipped_lessons_behind_a_token(source, tmp_path, monkeypatch):
    site, course, port = tmp_path / "site", tmp_path / "course", browser.free_port()
    subprocess.run(
        [*PIP, "install", "--no-deps", "--target", site, source(tmp_path / "source")], check=True
    )
    for name in ("py.typed", "publish/assets/early-copies.txt", "publish/assets/jupyter/labconfig"):
        assert (site / "mssteach" / name).exists()
    (site / "mssteach/lessons/99-only-in-this-installation.ipynb").write_text("{}")
    monkeypatch.chdir(tmp_path)
    command = [sys.executable, "-m", "mssteach", "lab", "course", "--no-browser", f"--port={port}"]
    address, opener = f"http://127.0.0.1:{port}", urllib.request.build_opener()
    with browser.serving(command, f"{address}/api", PYTHONPATH=str(site), JUPYTER_TOKEN="secret"):
        with pytest.raises(urllib.error.HTTPError, match="403"):
            opener.open(f"{address}/api/contents")
        listed = json.load(opener.open(f"{address}/api/contents?token=secret"))["content"]
        assert "/lab/tree/00-tour.ipynb" in opener.open(f"{address}/?token=secret").url
    names = {"99-only-in-this-installation.ipynb", "data", *(path.name for path in notebooks())}
    assert {entry["name"] for entry in listed} == names == set(os.listdir(course)) - {LEDGER}


def pins_in(path):
    lines = (ROOT / path).read_text().splitlines()
    return dict(line.split("==") for line in lines if "==" in line)


def requirements_on(platform):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return {
        requirement.name: requirement.specifier
        for requirement in map(Requirement, project["dependencies"])
        if not requirement.marker or requirement.marker.evaluate({"sys_platform": platform})
    }


def outside_bounds(versions, platform):
    bounds = requirements_on(platform)
    return [name for name in bounds if name in versions and versions[name] not in bounds[name]]


def test_the_bounds_admit_what_colab_has():
    colab = pins_in("tests/front_ends/colab.txt")
    assert {"ipywidgets", "ipython", "traitlets", "jupyter-client", "plotly"} <= set(colab)
    assert outside_bounds(colab, "linux") == []


def test_the_bounds_admit_what_pyodide_has():
    assert set(PYODIDE) <= set(requirements_on("emscripten"))
    assert outside_bounds(PYODIDE, "emscripten") == []


@pytest.mark.parametrize("platform", ["linux", "darwin", "win32"])
def test_only_pyodide_goes_without_what_the_commands_need(platform):
    left_out = set(requirements_on(platform)) - set(requirements_on("emscripten"))
    assert left_out == {
        "jupyterlab",
        "voila",
        "nbconvert",
        "nbformat",
        "jupyter-client",
        "pygments",
    }


def test_a_notebook_imports_nothing_that_pyodide_goes_without():
    """IPython brings Pygments with it."""
    absent = set(requirements_on("linux")) - set(requirements_on("emscripten")) - {"pygments"}
    code = f"""
import importlib, pathlib, sys
sys.modules.update(dict.fromkeys({[name.replace("-", "_") for name in absent]}))
import mssteach
for name in mssteach.__all__:
    getattr(mssteach, name)
for path in pathlib.Path("mssteach").glob("*/**/[a-z]*.py"):
    if path.parts[1] not in ("publish", "cli"):
        importlib.import_module(".".join(path.with_suffix("").parts))
"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_binder_pins_every_dependency_within_its_bounds():
    pins = pins_in("binder/requirements.txt")
    assert set(requirements_on("linux")) <= set(pins)
    assert outside_bounds(pins, "linux") == []


def test_binder_replaces_nothing_in_its_base_image():
    """Its Notebook 7.4 needs a JupyterLab under 4.5, for one."""
    pins, image = pins_in("binder/requirements.txt"), pins_in("binder/base-image.txt")
    assert {"jupyterlab", "jupyter-server", "ipykernel"} <= set(pins) & set(image)
    assert [name for name in pins if image.get(name, pins[name]) != pins[name]] == []
