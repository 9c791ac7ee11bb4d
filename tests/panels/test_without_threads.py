"""Python in a browser cannot start a thread. Slow work then takes turns on the event loop."""

import asyncio
import subprocess
import sys
import threading
import time

import pytest

import mssteach as mss
from mssteach.panels import jobs
from mssteach.panels.controls import Slider
from mssteach.panels.frame import Panel
from mssteach.panels.lessons.growth import growth_panel
from mssteach.panels.lessons.race import race_panel
from mssteach.panels.views import Text
from mssteach.progress import report
from mssteach.teaching import record


@pytest.fixture(autouse=True)
def run(monkeypatch):
    """Runs a coroutine as a kernel would, on a loop of its own. Playwright may hold this one's."""

    def refuse(_):
        raise RuntimeError("can't start new thread")

    def run(coroutine):
        before = asyncio._get_running_loop()
        asyncio._set_running_loop(None)
        try:
            asyncio.run(coroutine)
        finally:
            asyncio._set_running_loop(before)

    monkeypatch.setattr(threading.Thread, "start", refuse)
    return run


async def until(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        await asyncio.sleep(0.005)


def told(panel):
    return panel.jobs.children[0].value


def panel_of(work):
    slider = Slider("x", 1, 0, 9)

    def compute(panel):
        return panel.slow("Sum", slider.value, lambda: work(slider.value)).result

    tabs = {"one": [Text(str)]}
    return slider, Panel("Test", controls=[slider], compute=compute, tabs=tabs, summary=str)


def test_work_waits_for_the_picture_and_only_the_last_request_is_done(run):
    async def student():
        done = []
        slider, panel = panel_of(lambda x: done.append(x) or 10 * x)
        slider.value = 2
        assert done == [] and told(panel) == "Sum…"
        await until(lambda: panel.state)
        assert (done, panel.state) == ([2], 20)

    run(student())


def test_long_work_gives_the_sliders_back_and_can_be_allowed_longer(run, monkeypatch):
    def work(x):
        started = time.monotonic()
        while time.monotonic() < started + 0.2:
            report(0.5)
        return 10 * x

    async def student():
        slider, panel = panel_of(work)
        stop = panel.control("Stop")
        await until(lambda: told(panel) == "Sum: takes over 0.1 s")
        stop.click()  # It was pressed while the work held the kernel.
        await asyncio.sleep(0.4)
        assert panel.state is None
        panel.control("Allow 10 s").click()
        await until(lambda: panel.state == 10)
        slider.value = 2
        await until(lambda: "takes over 0.1 s" in told(panel))  # The leave was for one try.

    monkeypatch.setattr(jobs, "TURN", 0.1)
    monkeypatch.setattr(jobs, "LONGER", 100)
    run(student())


def test_a_race_shows_each_lap_and_can_be_stopped_between_two(run):
    async def student():
        panel = race_panel(budget=120)
        panel.control("Race").click()
        await until(lambda: panel.state.laps)
        panel.control("Stop").click()
        laps = len(panel.state.laps)
        await asyncio.sleep(0.3)
        assert len(panel.state.laps) == laps < 4
        assert told(panel) == "Racing: stopped"

    run(student())


def test_waiting_does_the_work_however_long_it_takes(monkeypatch):
    monkeypatch.setattr(jobs, "TURN", 0)
    growth = growth_panel()
    growth.tab.value = "Time"
    assert growth.wait().error is None
    assert len(growth.state.seconds("direct")) >= 3
    units = [mss.Component(f"U{i}", [0, 1, 2], 1, 10) for i in range(8)]
    explorer = mss.explore(mss.parallel(units), demand=15).wait()
    assert explorer.error is None and explorer.state.whole.result is not None


def test_an_open_exercise_follows_another_kernel(run, monkeypatch, tmp_path):
    async def student():
        panel = mss.exercise("tour-flow")
        code = "import mssteach as m; m.exercise('stay-up').control('Student number').value = '77'"
        subprocess.run([sys.executable, "-c", code], check=True)
        await until(lambda: "seed 77" in repr(panel))

    monkeypatch.setenv(record.SETTING, str(tmp_path / record.FILE_NAME))
    monkeypatch.setattr(record, "_watcher", None)
    monkeypatch.setattr(record, "read_record", in_this_thread(record.read_record))
    run(student())


def in_this_thread(read):
    """A watcher thread that an earlier test started must see no news."""
    main = threading.current_thread()
    return lambda: read() if threading.current_thread() is main else record._seen
