"""What runs the lessons in a browser: Pyodide, the packages, and the script that starts them."""

import hashlib
import json
import os
import shutil
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from zipfile import ZipFile

from packaging.utils import canonicalize_name

from mssteach.figures.pages import asset
from mssteach.model.checks import ModelError
from mssteach.publish.course import course_files, lesson_folder
from mssteach.publish.site.application import extension_folder
from mssteach.publish.site.packages import FROM_PYODIDE, PYTHON, Package, shipped_packages

PYODIDE = "314.0.3"  # The one that the tests run.
LOCK = "pyodide-lock.json"
CORE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip")
# What the first panel needs is fetched all at once. The rest waits until it is imported.
FIRST = (
    *("mssteach", "numpy", "scipy", "plotly-script", "ipywidgets", "anywidget", "psygnal", "comm"),
    *("ipython", "traitlets", "pygments", "typing-extensions", "micropip", "piplite"),
    *("pyodide-kernel", "ipykernel", "charset-normalizer", "mistune"),
    "matplotlib-inline",  # matplotlib looks for its entry point without importing it.
)


def find_pyodide(given: str | None) -> str | Path:
    """The address of a distribution's folder, or a folder here that has all that is needed."""
    if given is None:
        from jupyterlite_pyodide_kernel.constants import PYODIDE_CDN_URL, PYODIDE_VERSION

        return PYODIDE_CDN_URL.replace(PYODIDE_VERSION, PYODIDE) + "/"
    if "://" in given:
        return _checked_address(given)
    folder = Path(os.path.expanduser(given))
    _used_part(folder)
    return folder


def write_runtime(folder: Path, pyodide: str | Path) -> None:
    folder.mkdir()
    if isinstance(pyodide, Path):
        _copy_pyodide(pyodide, folder / "pyodide")
    entries = []
    for package in shipped_packages():
        package.write(folder / f"{package.name}.zip")
        entries.append(_entry(package))
    # The kernel's own wheels. Of two versions the later one stands.
    wheels = sorted((extension_folder("jupyterlite-pyodide-kernel") / "static/pypi").glob("*.whl"))
    for name, wheel in {canonicalize_name(one.name.split("-")[0]): one for one in wheels}.items():
        shutil.copyfile(wheel, folder / f"{name}.zip")
        with ZipFile(wheel) as archive:
            content = Package(name, dict.fromkeys(archive.namelist(), wheel))
        entries.append(_entry(content))
    data = [path for path in course_files() if path.suffix != ".ipynb"]
    names = (path.relative_to(lesson_folder()).as_posix() for path in data)
    Package("data", dict(zip(names, data, strict=True))).write(folder / "data.zip")
    site = {
        "pyodide": "pyodide/" if isinstance(pyodide, Path) else pyodide,
        "packages": entries,
        "fromPyodide": FROM_PYODIDE,
        "first": FIRST,
        "onDemand": asset("publish/site/on_demand.py"),
    }
    script = f"const SITE = {json.dumps(site)};\n{asset('publish/site/start.js')}"
    (folder / "start.js").write_text(script, encoding="utf-8")


def _entry(package: Package) -> dict[str, object]:
    return {"name": package.name, "file_name": f"{package.name}.zip", "imports": package.imports}


def _checked_address(given: str) -> str:
    address = given.removesuffix("pyodide.mjs").removesuffix("pyodide.js").rstrip("/")
    try:
        parts = urlsplit(address)
        is_web = parts.scheme in ("http", "https") and parts.hostname
    except ValueError:
        is_web = False
    if not is_web or parts.query or parts.fragment or address.endswith((".bz2", ".gz", ".zip")):
        raise ModelError(
            f"--pyodide {given} is not the web address of a folder that holds pyodide.mjs. "
            "Give one, or unpack Pyodide here and name its folder."
        )
    return address + "/"


def _copy_pyodide(source: Path, folder: Path) -> None:
    lock = _used_part(source)
    folder.mkdir()
    for name in (*CORE, *(package["file_name"] for package in lock["packages"].values())):
        shutil.copyfile(source / name, folder / name)
    (folder / LOCK).write_text(json.dumps(lock), encoding="utf-8")


def _used_part(folder: Path) -> dict[str, Any]:
    """The folder's lock file with only the packages that we use, each checked to be whole."""
    advice = f"Unpack the full distribution of Pyodide {PYODIDE}, and name the folder with {LOCK}."

    def content(name: str) -> bytes:
        if Path(name).name != name or not (folder / name).is_file():
            raise ModelError(f"--pyodide {folder} has no {name}. {advice}")
        return (folder / name).read_bytes()

    used, wanted = {}, list(FROM_PYODIDE)
    try:
        lock = json.loads(content(LOCK))
        if not (python := lock["info"]["python"]).startswith(f"{PYTHON}."):
            raise ModelError(f"--pyodide {folder} has Python {python}, not {PYTHON}. {advice}")
        for name in map(canonicalize_name, wanted):
            if name not in used:
                package = used[name] = lock["packages"][name]
                if hashlib.sha256(content(package["file_name"])).hexdigest() != package["sha256"]:
                    raise ModelError(f"{folder / package['file_name']} is damaged. {advice}")
                wanted += package["depends"]
    except ModelError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        raise ModelError(f"{folder / LOCK} does not list NumPy and the rest. {advice}") from None
    for part in CORE:
        content(part)
    return lock | {"packages": used}
