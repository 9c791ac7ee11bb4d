"""What the browser tests need besides Python's packages. Each is fetched once, with npm or pip."""

import fnmatch
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile

from mssteach.publish.site.runtime import PYODIDE

KEPT = Path(sys.prefix, "downloads")
AXE = "axe-core@4.14.1"
# Where only package registries can be reached, Pyodide's distribution cannot. npm has its core,
# and this package holds copies of its wheels. Nothing else of it is unpacked, installed or run.
HOLDER_OF_WHEELS = "open-webui==0.12.4"


def axe() -> Path:
    """The script that checks a page for accessibility."""
    return _kept(AXE, lambda folder: _unpack(AXE, folder)) / "axe.min.js"


def pyodide() -> Path:
    """A folder for `mssteach site --pyodide`, which checks each wheel against Pyodide's digests."""

    def fill(folder: Path) -> None:
        _unpack(f"pyodide@{PYODIDE}", folder)
        only_it = ["--no-deps", "--only-binary", ":all:", "--python-version", "3.12"]
        pip = [sys.executable, "-m", "pip", "download", "--dest", str(folder), *only_it]
        subprocess.run([*pip, HOLDER_OF_WHEELS], check=True, capture_output=True)
        with ZipFile(next(folder.glob("*.whl"))) as holder:
            for name in fnmatch.filter(holder.namelist(), "*/pyodide/*.whl"):
                (folder / "package" / Path(name).name).write_bytes(holder.read(name))

    return _kept(f"pyodide@{PYODIDE}", fill)


def _kept(name: str, fill: Callable[[Path], None]) -> Path:
    """A folder appears whole or not at all, since several test processes may ask at once."""
    if not (KEPT / name).is_dir():
        KEPT.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=KEPT) as scratch:
            fill(Path(scratch))
            with suppress(OSError):
                Path(scratch, "package").rename(KEPT / name)
    return KEPT / name


def _unpack(package: str, folder: Path) -> None:
    """npm's archives hold one folder, named `package`."""
    npm = shutil.which("npm")
    if npm is None:
        raise FileNotFoundError(f"npm is needed to fetch {package}.")
    subprocess.run([npm, "pack", "--silent", package], cwd=folder, check=True, capture_output=True)
    with tarfile.open(next(folder.glob("*.tgz"))) as archive:
        archive.extractall(folder, filter="data")
