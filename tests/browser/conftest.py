import shutil

import pytest

from mssteach.publish.course import lesson_folder
from tools import browser


@pytest.fixture(scope="session")
def chromium():
    if browser.find_chromium() is None:
        pytest.skip("Chromium is not on the PATH: install it, or set MSSTEACH_CHROMIUM")
    with browser.chromium() as instance:
        yield instance


@pytest.fixture
def page(chromium):
    """A 1280×720 page."""
    page = browser.new_page(chromium)
    yield page
    page.context.close()


@pytest.fixture(scope="session")
def lab_folder(tmp_path_factory):
    """A copy of the lessons, to which a test may add notebooks."""
    return shutil.copytree(lesson_folder(), tmp_path_factory.mktemp("lab"), dirs_exist_ok=True)


@pytest.fixture(scope="session")
def lab(chromium, lab_folder):
    with browser.jupyter_lab(lab_folder) as address:
        yield address


@pytest.fixture
def notebook(page, lab, lab_folder):
    """Open a lesson, or with cells of code a new notebook, and run it. Gives its panels' cells."""

    def run(name, *cells):
        if cells:
            browser.write_notebook(lab_folder / name, "import mssteach as mss", *cells)
        browser.open_notebook(page, lab, name)
        return browser.panel_cells(browser.run_all(page))

    yield run
    browser.close_notebook(page)
