import os
import subprocess
import sys
from contextlib import contextmanager
from queue import Queue

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image
from playwright.sync_api import expect

import mssteach as mss
from mssteach.publish.course import notebooks
from mssteach.publish.opening import open_privately
from tools import browser


@contextmanager
def presenting(page, folder, *arguments):
    """Run the command, and yield the address that it prints. Nothing else may be fetched."""
    command = [sys.executable, "-m", "mssteach", "present", "--no-browser", *arguments]
    command += ["--port", str(browser.free_port())]
    environment = os.environ | {"IPYTHONDIR": str(folder), "JUPYTER_DATA_DIR": str(folder)}
    elsewhere = []

    def refuse(route):
        elsewhere.append(route.request.url)
        route.abort()

    page.context.route(lambda url: not url.startswith("http://127.0.0.1:"), refuse)
    options = {"cwd": folder, "env": environment, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **options) as server:
        try:
            yield next(line.strip() for line in server.stdout if line.startswith("http"))
        finally:
            page.goto("about:blank")
            server.terminate()
    assert (server.returncode, elsewhere) == (0, [])


def move_a_slider(page):
    """The first panel with a plot is large, fits the screen and follows a slider."""
    panel = page.locator(".mss-panel", has=page.locator(".mss-graph")).first
    panel.scroll_into_view_if_needed()
    browser.settle(panel)
    box = panel.bounding_box()
    assert box["height"] <= 720 and box["x"] + box["width"] <= 1280
    assert panel.evaluate("panel => getComputedStyle(panel).fontSize") == "20px"
    before = browser.plotted(panel)["data"]
    browser.drag(panel, panel.locator(".mss-slider", has_text="λ").first, 0.8)
    graph = panel.locator(".mss-graph").first.element_handle()
    changed = "([graph, old]) => JSON.stringify(graph.data) !== JSON.stringify(old)"
    page.wait_for_function(changed, arg=[graph, before])
    assert panel.locator(".mss-error").count() == 0
    assert "import mssteach" not in page.locator("body").inner_text()


def test_a_lesson_from_the_list(page, tmp_path):
    with presenting(page, tmp_path) as address:
        page.goto(address)
        expect(page.locator("li a")).to_have_count(len(notebooks()), timeout=60_000)
        page.locator("li a[href*='03-']").click()
        move_a_slider(page)


def test_a_model_file_behind_a_token(page, tmp_path):
    name = "the pump's model.toml"
    mss.save(mss.parallel(mss.Component("pump", [0, 5], 1, 9).copies(2)), tmp_path / name)
    (tmp_path / "voila.json").write_text('{"Voila": {"token": ""}}')
    with presenting(page, tmp_path, name, "--demand", "10") as address:
        assert address.startswith("http://127.0.0.1:")
        for without in (address.partition("?")[0], f"{address}0"):
            refusal = page.request.get(without, max_redirects=0)
            assert refusal.status == 302 and refusal.headers["location"].startswith("/login")
        page.goto(address)
        expect(page.locator(".mss-main")).to_contain_text("0.81", timeout=120_000)
        move_a_slider(page)


def test_an_own_notebook_shows_its_images_to_the_lecturer_alone(page, tmp_path):
    (tmp_path / "photos").mkdir()
    for name, width in {"plant.png": 31, "photos/pump.jpeg": 32, "valve.gif": 33}.items():
        Image.new("RGB", (width, 20)).save(tmp_path / name)
    cells = [new_markdown_cell('![plant](plant.png) <img alt="pump" src="photos/pump.jpeg">')]
    cells.append(new_code_cell('%%html\n<img alt="valve" src="valve.gif">'))
    nbformat.write(new_notebook(cells=cells), tmp_path / "week 3.ipynb")
    with presenting(page, tmp_path, "week 3.ipynb") as address:
        image = address.partition("/render/")[0] + "/files/plant.png"
        assert page.request.get(image, max_redirects=0).status in (302, 403)
        open_privately(address, (handed := Queue()).put)
        page.goto(handed.get(timeout=10))
        for name, width in {"plant": 31, "pump": 32, "valve": 33}.items():
            shown = page.locator(f"img[alt={name}]").first
            expect(shown).to_have_js_property("naturalWidth", width, timeout=60_000)
