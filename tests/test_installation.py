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


def test_binder_pins_every_dependency_within_its_bounds():
    lines = (ROOT / "binder/requirements.txt").read_text().splitlines()
    pins = dict(line.lower().replace("_", "-").split("==") for line in lines if "==" in line)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for requirement in map(Requirement, project["dependencies"]):
        assert pins[requirement.name] in requirement.specifier
