"""Colab's versions of every package, with Notebook 6 in the place of Colab's own page."""

import csv
import io
import json
import subprocess
import sys
import zipfile
from importlib.metadata import version

import pytest
from packaging.utils import canonicalize_name
from playwright.sync_api import expect

from mssteach.teaching.bank import find_exercise
from mssteach.teaching.exercises import pose
from tests.files.samples import PIPES
from tests.front_ends import pump
from tests.test_installation import ROOT, pins_in
from tools import browser

COLAB = pins_in("tests/front_ends/colab.txt")
PIP = [sys.executable, "-m", "pip", "--quiet"]

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebooks")
    with pump.jupyter_notebook(folder) as address, browser.chromium() as chromium:
        yield folder, address, chromium


@pytest.fixture
def show(server, tmp_path):
    """Run a cell after the one that makes the pump, and give its panel or plot."""
    folder, address, chromium = server
    page, name, faults = browser.new_page(chromium), f"{tmp_path.name}.ipynb", []

    def run(code):
        browser.write_notebook(folder / name, pump.PUMP, code)
        page.goto(address.format(name))
        kernel = "window.Jupyter?.notebook?.kernel"
        page.wait_for_function(f"{kernel}?.info_reply?.status === 'ok' && {kernel}.widget_manager")
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        panel = page.locator(".mss-panel, .mss-figure").first
        browser.settle(panel)
        return panel

    yield run
    assert faults == []
    page.evaluate("new Promise(done => Jupyter.notebook.session.delete(done, done))")
    page.context.close()


def test_installing_replaced_nothing():
    assert {name: version(name) for name in COLAB} == COLAB
    assert subprocess.call([*PIP, "check"]) == 0


def test_without_constraints_pip_would_leave_the_kernel_alone(tmp_path):
    """A new JupyterLab may want a newer server, which is why the first cell has constraints."""
    report = tmp_path / "report.json"
    plan = ["install", "--dry-run", "--report", report, "--upgrade", "jupyterlab", ROOT]
    subprocess.run([*PIP, *plan], check=True)
    planned = json.loads(report.read_text(encoding="utf-8"))["install"]
    names = {canonicalize_name(package["metadata"]["name"]) for package in planned}
    assert "mssteach" in names
    assert names & set(COLAB) <= {"jupyter-server", "idna"}


def test_a_drag_moves_the_plot_and_holds_the_axes(show):
    panel = show(pump.EXPLORER)
    before, mouse = browser.plotted(panel), panel.page.mouse
    pump.assert_plotted(before["data"], pump.FAILURE)

    slider = browser.slider(panel, pump.SLIDER)
    slider.locator(".ui-slider-handle").hover()
    track = slider.locator(".ui-slider").bounding_box()
    mouse.down()
    mouse.move(track["x"] + 0.9 * track["width"], track["y"], steps=12)
    expect(slider.locator("input")).not_to_have_value(str(pump.FAILURE))
    browser.settle(panel)
    failure = float(slider.locator("input").input_value())
    assert failure > 10 * pump.FAILURE
    pump.assert_plotted(browser.plotted(panel)["data"], failure)
    assert browser.plotted(panel)["ranges"] == before["ranges"]

    mouse.up()
    browser.settle(panel)
    pump.assert_plotted(browser.plotted(panel)["data"], failure)
    assert browser.plotted(panel)["ranges"]["yaxis"][0] < before["ranges"]["yaxis"][0]


def test_handles_are_large_on_a_phone(show):
    panel = show(pump.EXPLORER)
    panel.page.set_viewport_size({"width": 390, "height": 844})
    browser.settle(panel)
    boxes = [handle.bounding_box() for handle in panel.locator(".ui-slider-handle:visible").all()]
    assert min(min(box["width"], box["height"]) for box in boxes) >= 24


def test_save_plot(show):
    panel = show(pump.EXPLORER)
    with panel.page.expect_download() as started:
        panel.get_by_role("button", name="Save plot").click()
    with zipfile.ZipFile(started.value.path()) as archive:
        files = {name.rpartition(".")[2]: archive.read(name) for name in archive.namelist()}
    assert files["png"].startswith(b"\x89PNG") and b"<svg" in files["svg"]
    assert len(list(csv.reader(io.StringIO(files["csv"].decode("utf-8-sig"))))) > 10


def test_a_plot_of_its_own(show):
    figure = show("mss.plot(mss.solve(pump, [0, 0.01, 0.02]))")
    [curve] = browser.plotted(figure)["data"]
    assert curve["y"] == pytest.approx(pump.availability(pump.FAILURE, [0, 0.01, 0.02]))


def test_the_builder_takes_one_file_again_and_again(show, tmp_path):
    panel, file = show("mss.build(pump)"), tmp_path / "pipes.csv"
    wrong = PIPES.replace("1.5", "x")
    for text, words in [(wrong, "pipes.csv, row 3"), (PIPES, "Read pipes.csv")] * 2:
        file.write_text(text)
        with panel.page.expect_file_chooser() as chooser:
            panel.get_by_role("button", name="Upload").click()
        chooser.value.set_files(file)
        expect(panel).to_contain_text(words)
    expect(panel).not_to_contain_text("row 3")


def test_the_plant_plays_and_breaks(show):
    panel = show("mss.play(pump)")
    panel.get_by_label("Time", exact=True).fill("0")
    panel.locator("[data-unit]").click()
    expect(panel).to_contain_text("no longer a fair sample")
    moment = panel.locator(".mss-clock").inner_text()
    panel.get_by_role("button", name="Play").click()
    expect(panel.locator(".mss-clock")).not_to_have_text(moment)


def test_an_exercise_is_marked_and_typeset(show):
    panel = show("mss.exercise('pipes-availability', seed=42)")
    answer = pose(find_exercise("pipes-availability"), 42).answer
    panel.get_by_label("Answer").fill(f"{answer:.5f}")
    panel.get_by_role("button", name="Check").click()
    expect(panel.get_by_role("alert")).to_contain_text("is right")
    expect(panel).not_to_contain_text("\\(")
