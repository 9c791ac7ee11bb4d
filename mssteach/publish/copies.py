"""A student's copies of the course's files: made, brought up to date, and never overwritten.

A copy is unedited if its fingerprint is one that the file had when it was handed out. Each folder
lists those in `LEDGER`, so a new version of a lesson needs no entry anywhere. Folders that are
older than their ledger are served by `assets/early-copies.txt`, which is complete.
"""

import hashlib
import json
import os
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Literal, NamedTuple

from mssteach.files.storage import write_file
from mssteach.model.checks import ModelError
from mssteach.publish.course import course_files, lesson_folder

LEDGER = ".mssteach-copies"
EARLY_COPIES = Path(__file__).with_name("assets") / "early-copies.txt"

Outcome = Literal["copied", "current", "updated", "edited", "unwritable"]


class Copy(NamedTuple):
    """What became of a file. `newer` has the present version, if an edited copy is older."""

    path: Path
    outcome: Outcome
    newer: Path | None = None


def copy_course(folder: Path) -> list[Copy]:
    source, before = lesson_folder(), _entries(folder / LEDGER)
    handed_out = before | _entries(EARLY_COPIES)
    copies, given = [], set(before)
    try:
        for original in course_files():
            path, content = folder / original.relative_to(source), original.read_bytes()
            outcome = _renew(folder, path, content, handed_out, given)
            newer = None
            if outcome == "edited" and _entry(folder, path, content) not in given:
                newer = _put_beside(folder, path, content, handed_out, given)
            copies.append(Copy(path, outcome, newer))
    finally:
        if given != before and folder != source:
            with suppress(ModelError):  # Then these copies will count as edited, which is safe.
                write_file(folder / LEDGER, "".join(f"{e}\n" for e in sorted(given)).encode())
    return copies


def fingerprint(name: str, content: bytes) -> str:
    """Of a notebook only the cells' text counts. Running it may add an empty cell at its end."""
    content = content.replace(b"\r\n", b"\n")
    if name.endswith(".ipynb"):
        with suppress(ValueError, LookupError, TypeError, RecursionError):
            cells = [(c["cell_type"], "".join(c["source"])) for c in json.loads(content)["cells"]]
            content = json.dumps([cell for cell in cells if cell[1].strip()]).encode()
    return hashlib.sha256(content).hexdigest()[:20]


def _renew(
    folder: Path, path: Path, content: bytes, handed_out: set[str], given: set[str]
) -> Outcome:
    """Put the content at the path, unless the student's work is there. `given` gains its entry."""
    outcome: Outcome
    entry, present = _entry(folder, path, content), None
    with suppress(OSError):
        present = _entry(folder, path, path.read_bytes()) if path.is_file() else None
    if not os.path.lexists(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_file(path, content)
        outcome = "copied"
    elif present == entry:
        outcome = "current"
    elif present not in handed_out or path.is_symlink():
        return "edited"
    else:
        try:
            write_file(path, content)
        except ModelError:
            return "unwritable"
        outcome = "updated"
    given.add(entry)
    return outcome


def _put_beside(
    folder: Path, path: Path, content: bytes, handed_out: set[str], given: set[str]
) -> Path:
    """The new version goes in the same folder, so that its links and data files still work."""
    for number in count(1):
        place = path.with_stem(f"{path.stem}-new" + f"-{number}" * (number > 1))
        try:
            _renew(folder, place, content, handed_out, given)
        except ModelError:
            break
        if _entry(folder, place, content) in given:
            return place
    return lesson_folder() / path.relative_to(folder)


def _entry(folder: Path, path: Path, content: bytes) -> str:
    return f"{path.relative_to(folder).as_posix()} {fingerprint(path.name, content)}"


def _entries(path: Path) -> set[str]:
    try:
        return set(path.read_text(encoding="utf-8", errors="replace").splitlines())
    except OSError:
        return set()
