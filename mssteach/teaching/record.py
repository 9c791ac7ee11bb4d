"""A student's number and finished work, in a text file beside their notebooks.

Lines are only ever added. So two kernels need no lock, and a damaged line harms no other.
"""

import os
import re
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Protocol
from weakref import WeakSet

from mssteach.background import Background

FILE_NAME = "my-progress.txt"
SETTING = "MSSTEACH_PROGRESS"  # Names another file, or if it is empty, none.
LONGEST_NUMBER = 100
SECONDS_BETWEEN_LOOKS = 1.0

Kind = Literal["student number", "exercise", "task"]

_LINE = re.compile(rf"(student number|exercise|task): *([^\x00-\x1f\ufffd]{{0,{LONGEST_NUMBER}}})")


class Follower(Protocol):
    def refresh(self) -> None: ...


@dataclass(frozen=True)
class Record:
    """`finished` holds pairs of a kind and a name. `is_saved` if the file has all of it."""

    number: str
    finished: frozenset[tuple[str, str]]
    is_saved: bool


_unsaved: dict[Path | None, list[str]] = {}
_followers: WeakSet[Follower] = WeakSet()
_lock = threading.Lock()
_watcher: Background | None = None
_seen: Record | None = None


def record_file() -> Path | None:
    """It is in the folder where the kernel started. A script has none, and keeps nothing."""
    if SETTING in os.environ:
        return Path(os.environ[SETTING]) if os.environ[SETTING] else None
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return Path(shell.starting_dir, FILE_NAME) if shell and hasattr(shell, "kernel") else None


def read_record() -> Record:
    path, text = record_file(), ""
    with _lock:
        with suppress(OSError):
            if path and path.is_file():
                text = path.read_text(encoding="utf-8-sig", errors="replace")
        waiting = list(_unsaved.get(path, ()))
    matches = (_LINE.fullmatch(line.strip()) for line in [*text.splitlines(), *waiting])
    entries = [(found[1], found[2]) for found in matches if found]
    finished = frozenset(entry for entry in entries if entry[0] != "student number")
    return Record(dict(entries).get("student number", ""), finished, not waiting)


def add_to_record(kind: Kind, value: str) -> None:
    """What cannot be written is kept in memory, and tried again at the next call."""
    path, before = record_file(), read_record()
    is_new = (kind, value) not in {*before.finished, ("student number", before.number)}
    with _lock:
        waiting = _unsaved.setdefault(path, [])
        waiting += [f"{kind}: {value}"] * is_new
        if path and waiting:
            with suppress(OSError):
                _append(path, waiting)
                waiting.clear()
    if read_record() != before:
        _tell_followers()


def follow_record(follower: Follower) -> None:
    """Refresh the follower whenever the record changes, in this kernel or in another."""
    global _watcher
    with _lock:
        _followers.add(follower)
        if record_file() and not _watcher:
            _watcher = Background(_look, SECONDS_BETWEEN_LOOKS)
            _watcher.start()


def _append(path: Path, lines: list[str]) -> None:
    with path.open("a+b") as file:
        file.seek(max(file.tell() - 1, 0))
        opening = "" if file.read(1) in (b"", b"\n") else "\n"
        file.write((opening + "\n".join(lines) + "\n").encode())


def _tell_followers() -> None:
    with _lock:
        followers = list(_followers)
    for follower in followers:
        follower.refresh()


def _look() -> bool:
    global _seen
    if record_file() and (now := read_record()) != _seen:
        _seen = now
        _tell_followers()
    return True
