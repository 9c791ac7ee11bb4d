"""Work that goes on beside a notebook, with a thread or without.

Python in a browser cannot start one. There each step runs between two of the kernel's messages,
and nothing else happens until it ends. So steps must be short.
"""

import asyncio
import threading
import time
from collections.abc import Callable
from contextlib import suppress

BREATH = 0.05  # Seconds between steps without a thread, in which a click can arrive.


class Background:
    """Once started, calls `step` for as long as it returns True, each time after `pause`."""

    def __init__(self, step: Callable[[], bool], pause: float = 0) -> None:
        self._step, self._pause = step, pause
        self._thread = threading.Thread(target=self._run, daemon=True)
        self.is_alive, self.has_thread = True, True

    def start(self) -> None:
        try:
            self._thread.start()
        except RuntimeError:
            self.has_thread = False
            self._ask_for_turn()

    def help_on(self) -> None:
        """For one who waits for the end: give the thread a moment, or take the next step."""
        if self.has_thread:
            self._thread.join(0.1)
        elif self.is_alive:
            self.is_alive = False  # And so it stays, if the step fails.
            self.is_alive = self._step()

    def _run(self) -> None:
        try:
            while self.is_alive:
                time.sleep(self._pause)
                self.is_alive = self._step()
        finally:
            self.is_alive = False

    def _ask_for_turn(self) -> None:
        with suppress(RuntimeError):  # A script has no event loop, and must call `help_on`.
            asyncio.get_running_loop().call_later(max(self._pause, BREATH), self._take_turn)

    def _take_turn(self) -> None:
        self.help_on()
        if self.is_alive:
            self._ask_for_turn()
