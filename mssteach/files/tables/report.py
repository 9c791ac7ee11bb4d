"""What a reader made of a file: each column's use, the rows left out, and what it assumed."""

import inspect
import warnings
import weakref
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mssteach.files.structure import Entry
    from mssteach.files.tables.cells import Column

_by_system: dict[int, "Reading"] = {}


class ReadWarning(UserWarning):
    """A reader assumed something, or left something unread. The message says how to settle it."""


@dataclass
class Reading:
    """It is filled in as the reader goes, so after an error it holds what was known by then."""

    file: str = ""
    columns: list["Column"] = field(default_factory=list)
    left_out: dict[int, str] = field(default_factory=dict)  # Each row's number and its text.
    doubts: list[str] = field(default_factory=list)
    entries: list["Entry"] = field(default_factory=list)

    def announce(self) -> None:
        """Warn of each doubt, at the caller's line. Unlike `warn`, do so on every run of it."""
        frame = inspect.currentframe()
        while frame and frame.f_back and frame.f_globals.get("__name__", "")[:9] == "mssteach.":
            frame = frame.f_back
        place = (frame.f_code.co_filename, frame.f_lineno) if frame else (self.file, 0)
        for doubt in self.doubts:
            warnings.warn_explicit(f"{self.file}: {doubt}", ReadWarning, *place)

    def attach(self, system: object) -> None:
        """Keep this beside the very object, so that nothing made from it inherits the reading."""
        _by_system[id(system)] = self
        weakref.finalize(system, _by_system.pop, id(system), None)


def reading_of(system: object) -> Reading | None:
    """How a system was read, if it came from a table."""
    return _by_system.get(id(system))
