"""The site's parts are made aside, and then put in a folder that holds nobody else's work."""

import os
import shutil
from pathlib import Path
from urllib.parse import quote

from mssteach.files.storage import write_file
from mssteach.model.checks import ModelError
from mssteach.publish.course import notebooks
from mssteach.publish.course_pages import course_pages
from mssteach.publish.scratch import scratch_folder
from mssteach.publish.site.application import check_installed, write_application
from mssteach.publish.site.runtime import find_pyodide, write_runtime

LEDGER = ".mssteach-site"  # Lists the files that were made here, which alone may be replaced.


def build_site(folder: Path, pyodide: str | None) -> None:
    """`pyodide` is an address or a folder; by default, Pyodide's own distribution."""
    check_installed()
    folder = Path(os.path.realpath(folder))
    source, ours = find_pyodide(pyodide), _made_before(folder)
    with scratch_folder() as draft:
        write_application(draft / "live")
        write_runtime(draft / "live/runtime", source)
        pages = course_pages(notebooks(), live=live_address)
        for name, text in (pages | {".nojekyll": ""}).items():  # Jekyll would drop some files.
            (draft / name).write_text(text, encoding="utf-8")
        _put(draft, folder, ours)


def live_address(notebook: str) -> str:
    return f"live/notebooks/index.html?path={quote(notebook)}"


def _made_before(folder: Path) -> set[str]:
    if (folder / LEDGER).is_file():
        listed = (folder / LEDGER).read_text(encoding="utf-8", errors="replace").splitlines()
        return _files(folder) & set(listed)
    nearest = next(filter(os.path.lexists, folder.parents), folder)
    if not os.path.lexists(folder) and not (nearest.is_dir() and os.access(nearest, os.W_OK)):
        raise ModelError(f"{folder} cannot be made: {nearest} is no folder that you may write to.")
    if os.path.lexists(folder) and not (folder.is_dir() and not any(folder.iterdir())):
        raise ModelError(
            f"{folder} is there already, and mssteach site did not make it. "
            "Name a new or an empty folder."
        )
    return set()


def _put(draft: Path, folder: Path, ours: set[str]) -> None:
    new = _files(draft)
    for name in sorted(new - ours):
        if os.path.lexists(folder / name):
            raise ModelError(
                f"{folder / name} is in the way, and mssteach site did not make it. Move it away."
            )
    folder.mkdir(parents=True, exist_ok=True)
    _record(folder, ours | new)  # First, so that a run that is cut short can be repeated.
    for name in ours:
        (folder / name).unlink()
    for name in new:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(draft / name, folder / name)
    _record(folder, new)


def _record(folder: Path, names: set[str]) -> None:
    write_file(folder / LEDGER, "".join(f"{name}\n" for name in sorted(names)).encode())


def _files(folder: Path) -> set[str]:
    paths = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    return {path.relative_to(folder).as_posix() for path in paths}
