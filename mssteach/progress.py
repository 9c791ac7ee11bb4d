"""Long loops report how far they are, so that a panel can show a bar and stop them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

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
