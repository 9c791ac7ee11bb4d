"""Slow work runs on a thread, under a progress bar with a Stop button."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import ipywidgets

from mssteach.figures.text import html_text
from mssteach.progress import watching


class _Stopped(BaseException):
    """Raised inside the work at its next progress report, past any `except Exception`."""


@dataclass
class Job:
    """One piece of slow work. `result` is None until it is `done`."""

    key: object
    result: Any = None
    error: Exception | None = None
    done: bool = False
    stopped: bool = False
    thread: threading.Thread | None = field(default=None, repr=False)


class Jobs(ipywidgets.HBox):
    """The latest job under each label. `changed` is called when one ends or is resumed."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed, self._jobs = changed, dict[str, Job]()
        self._lock, self._seconds = threading.RLock(), dict[str, float]()
        self._threads: list[threading.Thread] = []
        self._label = ipywidgets.HTML()
        self._bar = ipywidgets.FloatProgress(max=1.0)
        self.button = ipywidgets.Button(description="Stop")
        self.button.on_click(lambda _: self.stop() if self._running() else self.resume())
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
                job = self._jobs[label] = Job(key)
                if self._seconds.get(label, 0) < patience:
                    self._attempt(label, job, work, patience)
            if start and job.thread is None and not (job.done or job.stopped):
                job.thread = threading.Thread(
                    target=self._run, args=(label, job, work), daemon=True
                )
                job.thread.start()
                self._threads = [*filter(threading.Thread.is_alive, self._threads), job.thread]
                self._bar.value = 0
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
            self._jobs = {label: job for label, job in self._jobs.items() if not job.stopped}
        self._changed()

    def wait(self, seconds: float) -> None:
        """Block until no job is running, since the end of one may start another."""
        deadline = time.monotonic() + seconds
        while True:
            with self._lock:
                thread = next(filter(threading.Thread.is_alive, self._threads), None)
            if thread is None:
                return
            if time.monotonic() > deadline:
                raise TimeoutError(f"The panel is still working after {seconds} seconds.")
            thread.join(0.1)

    def _running(self) -> list[str]:
        jobs = list(self._jobs.items())
        return [label for label, job in jobs if job.thread and not (job.done or job.stopped)]

    def _run(self, label: str, job: Job, work: Callable[[], object]) -> None:
        self._attempt(label, job, work, math.inf)
        if not job.stopped:
            self._changed()

    def _attempt(self, label: str, job: Job, work: Callable[[], object], patience: float) -> None:
        """Do the work, unless it is stopped or takes longer than `patience`."""
        started = shown = time.monotonic()

        def watcher(fraction: float) -> None:
            nonlocal shown
            now = time.monotonic()
            if job.stopped or now - started > patience:
                raise _Stopped
            if job.thread and now - shown > 0.2:
                shown, self._bar.value = now, fraction

        try:
            with watching(watcher):
                job.result = work()
            job.done = True
        except _Stopped:
            pass
        except Exception as error:
            # A traceback would hold on to the work's arrays.
            job.error, job.done = error.with_traceback(None), True
        if not job.stopped:
            self._seconds[label] = time.monotonic() - started

    def _show(self) -> None:
        running = self._running()
        stopped = [label for label, job in self._jobs.items() if job.stopped and not job.done]
        self._label.value = html_text(
            f"{running[0]}…" if running else f"{stopped[0]}: stopped" if stopped else ""
        )
        self.button.description = "Stop" if running else "Start again"
        states = {"mss-busy": bool(running), "mss-hidden": not running and not stopped}
        self._dom_classes = ["mss-job", *(name for name, holds in states.items() if holds)]
