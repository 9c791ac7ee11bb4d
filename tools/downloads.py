"""What the browser tests need besides Python's packages. Each is fetched once, with npm or pip."""

import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

KEPT = Path(sys.prefix, "downloads")
AXE = "axe-core@4.14.1"


def axe() -> Path:
    """The script that checks a page for accessibility."""
    return _kept(AXE, lambda folder: _unpack(AXE, folder)) / "axe.min.js"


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
