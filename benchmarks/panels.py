"""The panels in a real browser: time to paint and to repaint, and the kernel's memory."""

import itertools
import shutil
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Locator, Page

from mssteach.publish.course import lesson_folder, lessons
from tools import browser

Row = list[str]
START = "import mssteach as mss\nfrom mssteach.papers import qin\npipes = qin.example_1()"
EXPLORER = "mss.explore(pipes, demand=2)"
PRECOMPUTED = """
from mssteach.panels.controls import rate_slider
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot
live, pictures = mss.explore(pipes, demand=2), []
for rate in (7, 7.33):
    live.control("C1 λ₁₀").value = rate
    pictures.append(live.tabs["Over time"][0].figure)
rate = rate_slider("λ₁₀", 7, name="C1 λ₁₀")
plot = Plot(str)
plot.show = lambda text: setattr(plot, "text", text)
plot.draw = [__import__("json").dumps(picture) for picture in pictures].__getitem__
Panel("", controls=[rate], compute=lambda _: rate.value > 7.1, tabs={"": [plot]}, summary=str)
"""
NUMBERS = """
import numpy as np
from mssteach.analysis.comparison import four_indices
times = np.linspace(0, 0.06, 101)
lines, dots = (four_indices(mss.solve(pipes, times, method=m), 2) for m in ("combined", "direct"))
import ipywidgets, plotly.graph_objects as go
small = {"height": 200, "width": 400, "margin": dict(l=40, r=10, t=10, b=30)}
def traces(row, **axes):
    return [go.Scatter(x=times, y=lines[row], **axes),
            go.Scatter(x=times[::10], y=dots[row, ::10], mode="markers", **axes)]
"""
FOUR_WIDGETS = """ipywidgets.GridBox(
    [go.FigureWidget(traces(row), layout=small) for row in range(4)],
    layout={"grid_template_columns": "1fr 1fr"})"""
ONE_WIDGET = """go.FigureWidget(
    [t for row in range(4) for t in traces(row, xaxis=f"x{row + 1}", yaxis=f"y{row + 1}")],
    layout={"grid": {"rows": 2, "columns": 2, "pattern": "independent"}})"""

# From a key press on a control to the frame after the panel's views have changed.
MOVE = """async (handle, key) => {
    const panel = handle.closest('.mss-panel'), started = performance.now();
    const changed = new Promise(resolve => {
        panel.addEventListener('mss-drawn', resolve, {once: true});
        if (!panel.querySelector('.mss-graph')) new MutationObserver(resolve).observe(
            panel.querySelector('.mss-views'), {childList: true, subtree: true});
        setTimeout(resolve, 3000, null);
    });
    if (handle.tagName === 'TEXTAREA') {
        const text = (handle.dataset.first ??= handle.value);
        handle.value = key === 'ArrowRight' ? '' : text;
        handle.dispatchEvent(new Event('input', {bubbles: true}));
    } else if (handle.tagName === 'SELECT') {
        handle.selectedIndex = key === 'ArrowRight' ? 0 : 1;
        handle.dispatchEvent(new Event('change', {bubbles: true}));
    } else handle.dispatchEvent(new KeyboardEvent('keydown', {key, bubbles: true}));
    if (await changed === null) return null;
    await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - started;
}"""
FIRST_PAINT = """async () => {
    const started = performance.now();
    jupyterapp.commands.execute('notebook:run-cell');
    while (document.querySelectorAll('.scatterlayer .trace').length < 8) {
        if (performance.now() - started > 90000) throw Error('Nothing was painted');
        await new Promise(requestAnimationFrame);
    }
    await new Promise(resolve => requestAnimationFrame(() => setTimeout(resolve)));
    return performance.now() - started;
}"""


@contextmanager
def opener() -> Iterator[Any]:
    """Gives a function that opens a lesson, or new cells, with a fresh page and kernel."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(lesson_folder(), folder, dirs_exist_ok=True)
        with browser.jupyter_lab(Path(folder)) as address, browser.chromium() as chromium:

            @contextmanager
            def notebook(name: str, *cells: str) -> Iterator[Page]:
                if cells:
                    browser.write_notebook(Path(folder, name), START, *cells)
                browser.open_notebook(page := browser.new_page(chromium), address, name)
                yield page
                browser.close_notebook(page)

            yield notebook


def repaint(panel: Locator, handle: Locator, moves: int) -> float | None:
    """Median milliseconds, or None if this control changes nothing in view."""
    times = []
    for move in range(moves + 2):
        times.append(handle.evaluate(MOVE, "ArrowLeft" if move % 2 else "ArrowRight"))
        panel.page.wait_for_timeout(150)
        if times[-1] is None and move:
            return None
    return statistics.median(times[2:])


def comparisons(notebook: Any) -> Iterator[Row]:
    with notebook("repaint.ipynb", EXPLORER, PRECOMPUTED) as page:
        cells, taken = browser.panel_cells(browser.run_all(page)), ([], [])
        for _ in range(5):
            for cell, record in zip(cells, taken, strict=True):
                panel = browser.show_panel(page, cell)
                handle = browser.slider(panel, "C1 λ₁₀").locator(".noUi-handle")
                record.append(repaint(panel, handle, 10))
    live, canned = map(statistics.median, taken)
    numbers = [f"{live:.0f} ms", f"{canned:.0f} ms", f"{live / canned:.2f}×", "at most 1.25×"]
    verdict = "met" if live <= 1.25 * canned else "missed"
    yield ["Slider to repaint, lesson 03", "precomputed numbers", *numbers, verdict]

    def first_paint(code: str) -> float:
        with notebook("paint.ipynb", code) as page:
            browser.command(page, "notebook:run-cell-and-select-next")
            page.wait_for_timeout(2000)
            return page.evaluate(FIRST_PAINT) / 1000

    codes = [EXPLORER, NUMBERS + FOUR_WIDGETS, NUMBERS + ONE_WIDGET]
    rounds = [[first_paint(code) for code in codes] for _ in range(3)]
    ours, *others = map(statistics.median, zip(*rounds, strict=True))
    for name, theirs in zip(("four `FigureWidget`s", "all four in one"), others, strict=True):
        numbers = [f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}×"]
        goal = ["3×", "met" if theirs >= 3 * ours else "missed"]
        yield ["Cell run to first paint", name, *numbers, *(goal if "Figure" in name else "––")]


def exercise_fully(panel: Locator) -> None:
    """Ask the most of a panel: every slider at its top, and the race if it has one."""
    for handle in panel.locator(".mss-slider .noUi-handle:visible").all():
        handle.dispatch_event("keydown", {"key": "End"})
        panel.page.wait_for_timeout(100)
    for button in panel.get_by_role("button", name="Race", exact=True).all():
        button.click()
    browser.settle(panel)


def lesson_rows(notebook: Any) -> Iterator[Row]:
    for lesson in lessons():
        with notebook(lesson.name) as page:
            timings = []
            for cell in browser.panel_cells(browser.run_all(page)):
                panel = browser.show_panel(page, cell)
                handles = panel.locator(".mss-controls :is(.noUi-handle, select):visible").all()
                handles += panel.locator("textarea:visible").all()
                handles.sort(key=lambda handle: handle.evaluate("h => h.tagName === 'SELECT'"))
                time = next(filter(None, (repaint(panel, one, 8) for one in handles[:4])), None)
                if time:
                    timings.append(f"{panel.locator('.mss-title').first.inner_text()}: {time:.0f}")
                exercise_fully(panel)
            yield [lesson.stem[:2], f"{browser.kernel_megabytes(page):.0f}", "; ".join(timings)]


def growth_rows(notebook: Any) -> Iterator[Row]:
    with notebook("growth.ipynb", f"panel = {EXPLORER}\npanel") as page:
        browser.run_all(page)

        def rerun() -> None:
            browser.command(page, "notebook:run-cell")

        keys = itertools.cycle(["ArrowRight"] * 10 + ["ArrowLeft"] * 10)

        def move() -> None:
            handle = browser.slider(page.locator(".mss-panel"), "C1 λ₁₀").locator(".noUi-handle")
            handle.evaluate(MOVE, next(keys))

        for name, count, action in (("runs of its cell", 50, rerun), ("slider moves", 1000, move)):
            sizes = []
            for _ in range(2):
                sizes.append(browser.kernel_megabytes(page, "VmRSS"))
                for _ in range(count):
                    action()
            sizes.append(browser.kernel_megabytes(page, "VmRSS"))
            yield [f"{count:,} {name}", *(f"{size:.0f} MB" for size in sizes)]
        server = browser.kernel_megabytes(
            page, process=browser.in_kernel(page, "__import__('os').getppid()")
        )
        yield ["JupyterLab's server, at its peak", "", "", f"{server:.0f} MB"]
