"""The course site: how long a student waits for lesson 03, and how much the browser fetches."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page

from mssteach.publish.site.building import build_site, live_address
from tools import browser, downloads, site

HEADER = ["Lesson 03", "Seconds", "Megabytes fetched"]
STAGES = ["Its text", "Its first panel", "Its first plot, in the second panel"]
CELLS = f"{browser.NOTEBOOK}.model.toJSON().cells"


def rows() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        build_site(Path(folder), str(downloads.pyodide()))
        visits = [first_visit(Path(folder)) for _ in range(3)]
    for stage, measured in zip(STAGES, zip(*visits, strict=True), strict=True):
        seconds, megabytes = map(statistics.median, zip(*measured, strict=True))
        yield [stage, f"{seconds:.1f}", f"{megabytes:.0f}"]


def first_visit(folder: Path) -> list[tuple[float, float]]:
    """A new browser opens the lesson, and runs it as soon as it can."""
    with browser.chromium() as chromium, site.hosting(folder) as host:
        page, started = site.isolated_page(chromium, host), time.perf_counter()
        page.goto(f"{host.address}/{live_address('03-combined-method.ipynb')}")
        return [(time.perf_counter() - started, host.megabytes) for _ in _stages(page)]


def _stages(page: Page) -> Iterator[None]:
    site.wait_for_lesson(page)
    yield
    page.get_by_text("Run all", exact=True).first.click()
    for number, drawn in enumerate([".mss-picture svg", ".mss-graph:not([data-pending])"]):
        while len(cells := browser.panel_cells(page.evaluate(CELLS))) <= number:
            time.sleep(0.2)
        browser.show_cell(page, cells[number]).locator(drawn).first.wait_for(state="attached")
        yield
