"""Long loops report how far they are, so that a panel or a cell can show a bar."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from html import escape
from typing import Any, TypeVar

QUIET_SECONDS = 2.0  # Shorter work shows no bar in a cell.
# A bar's output begins and ends as one transparent pixel. nbval compares no pictures, so a
# notebook passes whether or not the machine was slow enough for a bar.
_PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAQAAAC1HAwCAAAAC0lEQVR42mNg"
BLANK = {"image/png": _PIXEL + "YAAAAAMAASsJTYQAAAAASUVORK5CYII="}

Item = TypeVar("Item")
Result = TypeVar("Result")
_watcher: ContextVar[Callable[[float], None] | None] = ContextVar("watcher", default=None)


def report(fraction: float) -> None:
    """Tell the watcher, if there is one, what share of the present loop is done."""
    if watcher := _watcher.get():
        watcher(fraction)


@contextmanager
def watching(watcher: Callable[[float], None] | None) -> Iterator[None]:
    """Send reports to `watcher`, which stops the work by raising an exception."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def showing(label: str) -> Iterator[None]:
    """In a notebook's cell, draw the reports as a bar that goes away when the work ends.

    It does nothing outside a notebook, or where a panel or an outer call is watching already.
    """
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if _watcher.get() or not hasattr(shell, "kernel"):
        yield
        return
    due, handle = time.monotonic() + QUIET_SECONDS, None

    def draw(fraction: float) -> None:
        nonlocal due, handle
        if time.monotonic() >= due:
            display = sys.modules["IPython.display"].display
            handle = handle or display(BLANK, raw=True, display_id=True)
            bar = f'<progress value="{fraction:.3f}"></progress> {fraction:.0%}'
            handle.update({"text/html": f"{escape(label)} {bar}"}, raw=True)
            due = time.monotonic() + 0.25

    try:
        with watching(draw):
            yield
    finally:
        if handle:
            handle.update(BLANK, raw=True)


def each(label: str, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`work(item)` for each item, under one bar. Loops inside the work do not move it."""
    results: list[Any] = []
    with showing(label):
        outer = _watcher.get()
        with watching(outer and (lambda _: outer(len(results) / len(items)))):
            for item in items:
                report(0)
                results.append(work(item))
    return results
