"""A student's own plot on screen and in a file, and the button that saves a panel's plots."""

import csv
import io
import json
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import mssteach as mss
from tests.browser.test_present import presenting
from tools import browser

NAME = "=1+1 <b>$x$"
PUMP = f"pump = mss.Component({NAME!r}, [0, 5], failure=1, repair=9, time_unit='year')"
PLOT = (
    "mss.plot({pump.name: pump}, t=1, title='<i>Mine').add_hline(y=0.95).update_layout(width=500)"
)


def check_plot(holder):
    browser.settle(holder)
    [curve] = browser.plotted(holder)["data"]
    assert curve["y"] == pytest.approx(0.9 + 0.1 * np.exp(-10 * np.array(curve["x"])))
    assert holder.locator(".legendtext").text_content() == NAME
    assert holder.locator(".gtitle").text_content() == "<i>Mine"
    assert holder.locator(".shapelayer path").count() == 1
    assert holder.locator(".main-svg").first.bounding_box()["width"] == 500


def saved(panel):
    """The files that the button gives when it is reached from the next one by keyboard."""
    panel.get_by_role("button", name="Save plot").focus()
    panel.page.keyboard.press("Tab")
    panel.page.keyboard.press("Shift+Tab")
    with panel.page.expect_download() as started:
        panel.page.keyboard.press("Enter")
    with zipfile.ZipFile(started.value.path()) as archive:
        return {name.rpartition(".")[2]: archive.read(name) for name in archive.namelist()}


def rows_of(files):
    return list(csv.DictReader(io.StringIO(files["csv"].decode("utf-8-sig"))))


def test_a_plot_shows_and_a_panel_saves_what_is_on_screen(page, notebook):
    ranking = "from mssteach import panels\npanels.importance_panel(pump)"
    plot, explorer, ranking = notebook(
        "figures.ipynb", PUMP, PLOT, "mss.explore(pump, demand=5)", ranking
    )
    check_plot(browser.show_panel(page, plot))
    [output] = page.evaluate(f"{browser.NOTEBOOK}.model.toJSON().cells")[plot]["outputs"]
    assert output["data"]["text/plain"] == "<Plot: <i>Mine>"
    assert "image/png" in output["data"] and len(json.dumps(output)) < 60_000

    browser.command(page, "apputils:change-theme", theme="JupyterLab Dark")
    try:
        page.wait_for_function("document.body.dataset.jpThemeLight === 'false'")
        page.locator("#jupyterlab-splash").wait_for(state="detached")
        panel = browser.show_panel(page, explorer)
        box = panel.locator(".mss-slider", has_text="μ").locator("input")
        box.fill("4")
        box.press("Enter")
        browser.settle(panel)
        files = saved(panel)
    finally:
        browser.command(page, "apputils:change-theme", theme="JupyterLab Light")
        page.wait_for_function("document.body.dataset.jpThemeLight === 'true'")
    rows = [row for row in rows_of(files) if (row["plot"], row["series"]) == ("A(t)", "Combined")]
    times, values = (np.array([float(row[key]) for row in rows]) for key in ("Time t (year)", "y"))
    assert len(times) > 50 and values == pytest.approx(0.8 + 0.2 * np.exp(-5 * times), abs=1e-12)
    picture = Image.open(io.BytesIO(files["png"])).convert("RGBA")
    assert picture.width > 1500 and picture.getpixel((1, 1)) == (255, 255, 255, 255)
    assert (34, 34, 34, 255) in {colour for _, colour in picture.getcolors(10**6)}
    assert "Time t (year)" in ElementTree.fromstring(files["svg"]).itertext()

    button, graph = (panel.locator(part).bounding_box() for part in (".mss-save", ".mss-graph"))
    assert button["y"] + button["height"] <= graph["y"]
    panel.get_by_role("button", name="Diagram").click()
    panel.locator(".mss-save button").wait_for(state="hidden")
    assert rows_of(saved(browser.show_panel(page, ranking)))[0]["y label"] == f"'{NAME}"


def test_both_work_in_lecture_mode_with_no_network(page, tmp_path):
    cells = "import mssteach as mss", PUMP, PLOT, "mss.explore(pump)"
    browser.write_notebook(tmp_path / "mine.ipynb", *cells)
    with presenting(page, tmp_path, "mine.ipynb") as address:
        page.goto(address)
        check_plot(page.locator(".mss-figure"))
        browser.settle(panel := page.locator(".mss-panel"))
        assert set(saved(panel)) == {"png", "svg", "csv"}


def test_a_saved_page_draws_itself_with_no_network(page, tmp_path):
    pump = mss.Component(NAME, [0, 5], failure=1, repair=9)
    figure = mss.plot({NAME: pump, "</script>": pump}, t=1, title="</title>")
    figure.save(path := tmp_path / "plot.html")
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(path.as_uri())
    page.locator(".legendtext").first.wait_for()
    assert page.locator(".legendtext").all_text_contents() == [NAME, "</script>"]
    assert (page.title(), fetched) == ("</title>", [path.as_uri()])
