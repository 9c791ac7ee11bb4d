"""What a student meets after `mssteach lab`, with no JupyterLab settings of their own."""

import json
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from mssteach.teaching.bank import find_exercise
from mssteach.teaching.exercises import pose
from mssteach.teaching.record import FILE_NAME, SETTING
from tools import browser

expect.set_options(timeout=60_000)


@contextmanager
def students_lab(folder, monkeypatch, **settings):
    monkeypatch.delenv(SETTING)
    monkeypatch.setattr(browser, "SETTINGS", {"notebook-extension/tracker": settings})
    (config := folder / "config").mkdir()
    options = {"LabApp": {"expose_app_in_browser": True, "extension_manager": "readonly"}}
    (config / "jupyter_lab_config.json").write_text(json.dumps(options))
    port = browser.free_port()
    command = [sys.executable, "-m", "mssteach", "lab", folder, "--no-browser", f"--port={port}"]
    address = f"http://127.0.0.1:{port}"
    environment = {"JUPYTER_TOKEN": "secret", "JUPYTER_CONFIG_PATH": str(config)}
    with browser.serving(command, f"{address}/api", **environment):
        yield f"{address}/lab/tree/{{}}?reset&token=secret"


def test_no_news_and_one_number_for_two_notebooks(page, tmp_path, monkeypatch):
    start = "import mssteach as mss"
    browser.write_notebook(tmp_path / "a.ipynb", start, "mss.exercise('tour-flow')")
    browser.write_notebook(
        tmp_path / "b.ipynb", start, "mss.exercise('stay-up')", "mss.checklist()"
    )
    with students_lab(tmp_path, monkeypatch) as address:
        other = browser.new_page(page.context.browser)
        for one, name in (other, "b.ipynb"), (page, "a.ipynb"):
            browser.open_notebook(
                one, address.replace("/tree", f"/workspaces/{name[0]}/tree"), name
            )
            browser.run_all(one)
        panel = browser.show_panel(page, 1)
        assert not (tmp_path / FILE_NAME).exists()
        panel.get_by_label("Student number").fill("1234567")
        panel.get_by_label("Student number").press("Enter")
        question = pose(find_exercise("tour-flow"), 1234567)
        expect(panel).to_contain_text(question.text)
        panel.get_by_label("Answer").fill(str(question.answer))
        panel.get_by_role("button", name="Check").click()
        expect(panel.get_by_role("alert")).to_contain_text("is right")
        expect(browser.show_panel(other, 1).get_by_label("Student number")).to_have_value("1234567")
        expect(browser.show_panel(other, 2)).to_contain_text("✓ What does the line carry?")
        assert page.get_by_text("Jupyter news").count() == 0
        other.context.close()
    assert (tmp_path / FILE_NAME).read_text() == "student number: 1234567\nexercise: tour-flow\n"


@pytest.mark.parametrize("settings", [{}, {"windowingMode": "full"}], ids=["default", "full"])
def test_the_way_back_after_run_all(page, tmp_path, monkeypatch, settings):
    long = ["print('line\\n' * 15)"] * 8
    first, second = (f"mss.exercise({name!r})" for name in ("tour-flow", "stay-up"))
    cells = ["import mssteach as mss", *long, first, *long, second, *long]
    browser.write_notebook(tmp_path / "a.ipynb", *cells)
    with students_lab(tmp_path, monkeypatch, **settings) as address:
        browser.open_notebook(page, address, "a.ipynb")
        browser.run_all(page)
        browser.show_cell(page, len(cells) - 1)  # Outputs that were not stored push the end away.
        button = page.get_by_role("button", name="First panel")
        panel = page.locator(".mss-panel", has_text="What does the line carry?")
        expect(button).to_be_in_viewport()
        expect(panel).not_to_be_in_viewport()
        button.click()
        expect(button).to_be_hidden()
        page.wait_for_timeout(1000)
        expect(panel).to_be_in_viewport(ratio=1)
