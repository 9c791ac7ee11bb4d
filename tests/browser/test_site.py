"""The site on loopback, under a sub-path, with every other host refused."""

import math
import os
import re

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

from mssteach.cli import main
from mssteach.publish.course import lessons
from mssteach.publish.site.building import live_address
from tests.browser.test_lessons import follow_predictions
from tests.lessons import reading
from tools import browser, downloads, site

PLACE = "a teacher/course"
EVERY_LESSON = os.environ.get("MSSTEACH_SITE_LESSONS") == "all"


@pytest.fixture(scope="module")
def folder(chromium, tmp_path_factory):
    root = tmp_path_factory.mktemp("host")
    assert main(["site", str(root / PLACE), "--pyodide", str(downloads.pyodide())]) == 0
    return root


@pytest.fixture
def host(folder):
    with site.hosting(folder) as host:
        yield host


@pytest.fixture
def page(chromium, host):
    page = site.isolated_page(chromium, host)
    yield page
    page.context.close()


def open_live(page, host, name):
    page.goto(f"{host.address}/{PLACE}/{live_address(name)}")
    site.wait_for_lesson(page)


def run_cell(page, code):
    """Run code in a new last cell. The result is the cell's number and what it printed."""
    cell = page.evaluate(
        f"""source => {{
            const notebook = {browser.NOTEBOOK}.content;
            notebook.model.sharedModel.addCell({{cell_type: 'code', source}});
            return notebook.activeCellIndex = notebook.widgets.length - 1;
        }}""",
        code,
    )
    browser.command(page, "notebook:run-cell")
    outputs = page.evaluate(f"{browser.NOTEBOOK}.model.toJSON().cells.at(-1).outputs")
    assert not (told := "\n".join(line for one in outputs for line in one.get("traceback", ()))), (
        told
    )
    return cell, "".join(one.get("text", "") for one in outputs)


def up(failure, repair, t):
    return (repair + failure * math.exp(-(failure + repair) * t)) / (failure + repair)


def availability(c2_failure, t):
    """Example 1 meets a demand of 2 when C2 works and C3 is at its best."""
    rates = np.array([[-120, 120, 0], [7, -117, 110], [0, 10, -10]])
    values, vectors = np.linalg.eig(rates)
    best = (vectors * np.exp(values * t) @ np.linalg.inv(vectors))[2, 2]
    return up(c2_failure, 80, t) * best


def test_lesson_03_runs_from_the_front_page_and_follows_a_drag(page, host):
    page.goto(f"{host.address}/{PLACE}/")
    page.get_by_role("link", name="The combined method").first.click()
    expect(page.locator("h1")).to_contain_text("The combined method")
    page.get_by_role("link", name="Open this lesson live").first.click()
    site.wait_for_lesson(page)
    page.get_by_text("Run all", exact=True).first.click()
    last = f"{browser.NOTEBOOK}.model.toJSON().cells.findLast(cell => cell.cell_type === 'code')"
    page.wait_for_function(f"{last}.outputs.length", polling=500)
    expect(page.get_by_role("heading", name="Lesson 03")).to_be_in_viewport()

    cells = page.evaluate(f"{browser.NOTEBOOK}.model.toJSON().cells")
    panel = browser.show_panel(page, browser.panel_cells(cells)[1])
    slider = browser.slider(panel, "C2 λ₁₀")
    browser.drag(panel, slider, 0.8)
    rate = float(slider.locator("input").input_value())
    traces = [one for one in browser.plotted(panel)["data"] if one["meta"] == "A(t, w)"]
    assert rate > 50 and [one["name"] for one in traces] == ["Combined", "Direct"]
    for trace in traces:
        assert trace["y"] == pytest.approx([availability(rate, t) for t in trace["x"]], abs=1e-9)

    assert host.refused == []
    fetched = {re.sub(r"(-\d.*\.whl|\.zip)$", "", path.name) for path in host.served}
    assert "scipy" in fetched and not fetched & {"matplotlib", "jedi", "openpyxl", "plotly"}
    assert host.megabytes < 45


FILES = """
import matplotlib.pyplot, mssteach as mss, openpyxl, pathlib
book = openpyxl.Workbook()
for row in ["name", "capacity", "failure rate", "repair rate"], ["pump", 5, 1, 3]:
    book.active.append(row)
book.save("mine.xlsx")
plant = mss.load("mine.xlsx")
for _ in range(2):
    mss.save(plant, "mine.toml")
mss.plot(mss.solve(plant, [0, 1, 2])).save("mine.png")
mss.exercise("tour-flow").control("Student number").value = "77"
print(mss.solve(plant).availability(5), pathlib.Path("mine.png").read_bytes()[1:4])
"""


def test_a_students_files_and_cells_are_there_after_a_reload(page, host):
    open_live(page, host, "11-your-own-system.ipynb")
    assert run_cell(page, FILES)[1].endswith("0.75 b'PNG'\n")
    cell = run_cell(page, "mss.checklist()")[0]
    page.wait_for_function(f"!{browser.NOTEBOOK}.model.dirty")  # It saves itself.
    page.reload()
    site.wait_for_lesson(page)
    assert page.evaluate(f"{browser.NOTEBOOK}.model.toJSON().cells.at(-2).source") == FILES
    expect(browser.show_cell(page, cell)).to_contain_text("Press Run all")
    again = "import mssteach as mss\nprint(mss.solve(mss.load('mine.toml')).availability(5))"
    printed = run_cell(page, f"{again}\nprint(repr(mss.exercise('tour-flow')))")[1]
    assert printed.startswith("0.75\n") and "seed 77" in printed
    page.goto(f"{host.address}/{PLACE}/live/tree/")
    page.get_by_text("data", exact=True).dblclick()
    page.get_by_text("pipes.csv").wait_for()
    assert page.reload().ok
    assert host.refused == []


def test_slow_panels_work_without_threads(page, host):
    open_live(page, host, "05-counting-states.ipynb")
    start = "import mssteach as mss\nfrom mssteach import panels\npanel = "

    panel = browser.show_panel(page, run_cell(page, f"{start}panels.race_panel(20)\npanel")[0])
    panel.get_by_role("button", name="Race").click()
    expect(panel.locator(".mss-readout")).not_to_contain_text("none yet", timeout=60_000)
    panel.get_by_role("button", name="Stop").click()
    panel.get_by_text("Racing: stopped").wait_for()

    panel = browser.show_panel(page, run_cell(page, f"{start}panels.growth_panel()\npanel")[0])
    panel.get_by_role("button", name="Time", exact=True).click()
    browser.settle(panel)
    assert int(run_cell(page, "print(len(panel.state.seconds('direct')))")[1]) >= 2

    units = "[mss.Component(f'U{i}', [0, 1, 2], 1, 10 + i) for i in range(7)]"
    cell = run_cell(page, f"mss.explore(mss.parallel({units}), demand=13)")[0]
    panel = browser.show_panel(page, cell)
    browser.drag(panel, browser.slider(panel, "U0 μ₀₁"), 0.7)
    assert {trace["name"] for trace in browser.plotted(panel)["data"]} == {"Combined", "Direct"}
    assert page.locator(".mss-error").all_inner_texts() == []


def test_a_student_is_told_when_python_is_out_of_reach(page, host, folder):
    assert main(["site", str(folder / "far"), "--pyodide", "https://python.example/314"]) == 0
    page.goto(f"{host.address}/far/{live_address('00-tour.ipynb')}")
    page.get_by_text("Python could not start").first.wait_for()
    assert set(host.refused) == {"python.example:443"}


def shown(cell):
    """A cell's outputs as nbval compares them."""
    texts = (
        one.get("text") or one.get("data", {}).get("text/plain", "") for one in cell["outputs"]
    )
    return "".join("".join(text) for text in texts)


# Lesson 11 reads the data files. All the lessons take about twelve minutes.
@pytest.mark.parametrize(
    "lesson", lessons() if EVERY_LESSON else lessons()[11:12], ids=lambda path: path.stem
)
def test_a_lesson_gives_its_stored_outputs_and_its_predictions_come_true(page, host, lesson):
    open_live(page, host, lesson.name)
    cells, waiting = browser.run_all(page), reading.predictions(lesson)
    stored = nbformat.read(lesson, as_version=4).cells
    for live, original in zip(cells[1:], stored, strict=True):
        if original.cell_type == "code":
            assert shown(live) == shown(original), original.source
    for cell in browser.panel_cells(cells):
        follow_predictions(browser.show_panel(page, cell), waiting)
    assert waiting == [] and page.locator(".mss-error").all_inner_texts() == []
    assert host.refused == []
