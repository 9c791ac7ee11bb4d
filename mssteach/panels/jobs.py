"""Slow work runs in the background, under a progress bar with a Stop button.

Without a thread, as in a browser's own Python, the panel stands still while work runs. So there
work gives up after `TURN` seconds, and a button offers it a longer try.
"""

import math
import threading
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import ipywidgets

from mssteach.background import Background
from mssteach.figures.text import html_text
from mssteach.panels.controls import close_tree
from mssteach.progress import watching

TURN = 5.0
LONGER = 4  # Each further try may take this many times as long.


class _Stopped(BaseException):
    """Raised inside the work at its next progress report, past any `except Exception`."""


@dataclass
class Job:
    """One piece of slow work. `result` is None until it is `done`.

    Work that is a generator keeps its own steps short, and the panel redraws after each.
    """

    key: object
    turn: float = math.inf  # The seconds that it may take without a thread.
    result: Any = None
    error: Exception | None = None
    done: bool = False
    stopped: bool = False
    out_of_time: bool = False
    steps: Generator[object, None, None] | None = field(default=None, repr=False)
    background: Background | None = field(default=None, repr=False)


class Jobs(ipywidgets.HBox):
    """The latest job under each label. `changed` is called when one ends or is resumed."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed, self._jobs = changed, dict[str, Job]()
        self._lock, self._seconds = threading.RLock(), dict[str, float]()
        self._started, self._is_awaited = list[Background](), False
        self._label = ipywidgets.HTML()
        self._bar = ipywidgets.FloatProgress(max=1.0)
        # Two buttons, since a click on Stop may arrive after the work has given up by itself.
        self._stop, self._resume = ipywidgets.Button(description="Stop"), ipywidgets.Button()
        self._stop.on_click(lambda _: self.stop())
        self._resume.on_click(lambda _: self.resume())
        self.button = self._resume  # The one on show.
        super().__init__([self._label, self._bar, self.button])
        self.add_class("mss-job")
        self.add_class("mss-hidden")

    def request(
        self, label: str, key: object, work: Callable[[], object], start: bool, patience: float
    ) -> Job:
        """The job for `key`. A job for another key under this label is out of date, and stops."""
        with self._lock:
            job = self._jobs.get(label)
            if job is None or job.key != key:
                if job is not None:
                    job.stopped = True
                job = self._jobs[label] = Job(key, TURN)
                if self._seconds.get(label, 0) < patience:
                    self._attempt(label, job, work, patience)
            if start and job.background is None and not (job.done or job.stopped):
                self._bar.value = 0
                job.background = Background(partial(self._step, label, job, work))
                job.background.start()
                self._started = [one for one in self._started if one.is_alive] + [job.background]
            self._show()
            return job

    def keep_only(self, labels: set[str]) -> None:
        """Drop the unfinished jobs that nothing on screen waits for any more."""
        with self._lock:
            for label in [label for label in self._jobs if label not in labels]:
                if not self._jobs[label].done:
                    self._jobs.pop(label).stopped = True
            self._show()

    def clear(self) -> None:
        self.keep_only(set())
        self._jobs = {}

    def stop(self) -> None:
        with self._lock:
            for job in self._jobs.values():
                job.stopped = not job.done
            self._show()
        self._changed()

    def resume(self) -> None:
        with self._lock:
            self._jobs = {
                label: Job(job.key, job.turn * LONGER) if job.out_of_time else job
                for label, job in self._jobs.items()
                if job.out_of_time or not job.stopped
            }
        self._changed()

    def wait(self, seconds: float) -> None:
        """Block until no job is running, since the end of one may start another."""
        deadline, self._is_awaited = time.monotonic() + seconds, True
        try:
            while True:
                with self._lock:
                    running = [one for one in self._started if one.is_alive]
                if not running:
                    return
                if time.monotonic() > deadline:
                    raise TimeoutError(f"The panel is still working after {seconds} seconds.")
                running[0].help_on()
        finally:
            self._is_awaited = False

    def _running(self) -> list[str]:
        jobs = list(self._jobs.items())
        return [label for label, job in jobs if job.background and not (job.done or job.stopped)]

    def _step(self, label: str, job: Job, work: Callable[[], object]) -> bool:
        """Do the work, or its next step. The result is whether there is more."""
        if job.stopped:
            return False
        has_thread = job.background and job.background.has_thread
        patience = math.inf if has_thread or job.steps or self._is_awaited else job.turn
        self._attempt(label, job, work, patience)
        if job.stopped:
            return False
        job.stopped = job.out_of_time = not (job.done or job.steps)
        self._changed()
        return not (job.done or job.stopped)

    def _attempt(self, label: str, job: Job, work: Callable[[], object], patience: float) -> None:
        """Do the work, unless it is stopped or takes longer than `patience`."""
        started = shown = time.monotonic()

        def watcher(fraction: float) -> None:
            nonlocal shown
            now = time.monotonic()
            if job.stopped or now - started > patience:
                raise _Stopped
            if job.background and now - shown > 0.2:
                shown, self._bar.value = now, fraction

        try:
            with watching(watcher):
                if job.steps:
                    job.done = next(job.steps, job) is job
                elif isinstance(result := work(), Generator):
                    job.steps = result
                else:
                    job.result, job.done = result, True
        except _Stopped:
            pass
        except Exception as error:
            # A traceback would hold on to the work's arrays.
            job.error, job.done = error.with_traceback(None), True
        if not job.stopped:
            self._seconds[label] = time.monotonic() - started

    def _show(self) -> None:
        running, jobs = self._running(), self._jobs.items()
        stopped = [(label, job) for label, job in jobs if job.stopped and not job.done]
        text, offer = f"{stopped[0][0]}: stopped" if stopped else "", "Start again"
        for label, job in stopped:
            if job.out_of_time:
                text = f"{label}: takes over {job.turn:g} s"
                offer = f"Allow {job.turn * LONGER:g} s"
        self._label.value = html_text(f"{running[0]}…" if running else text)
        self._resume.description, self.button = offer, self._stop if running else self._resume
        self.children = self._label, self._bar, self.button
        states = {"mss-busy": bool(running), "mss-hidden": not running and not stopped}
        self._dom_classes = ["mss-job", *(name for name, holds in states.items() if holds)]

    def close(self) -> None:
        for button in (self._stop, self._resume):  # One of them is no child.
            close_tree(button)
        super().close()
