"""Jupyter Notebook 7, in Chromium."""

from importlib.metadata import version

from tests.front_ends import pump
from tools import browser


def test_a_drag_moves_the_plot(tmp_path):
    assert version("notebook").startswith("7.")
    browser.write_notebook(tmp_path / "pump.ipynb", pump.PUMP, pump.EXPLORER)
    server = pump.jupyter_notebook(tmp_path, "--expose-app-in-browser")
    with server as address, browser.chromium() as chromium:
        page = browser.new_page(chromium)
        browser.open_notebook(page, address, "pump.ipynb")
        panel = browser.show_panel(page, *browser.panel_cells(browser.run_all(page)))
        pump.assert_plotted(browser.plotted(panel)["data"], pump.FAILURE)

        slider = browser.slider(panel, pump.SLIDER)
        browser.drag(panel, slider, 0.9, release=False)
        assert browser.in_kernel(page, "panel.dragging")
        failure = float(slider.locator("input").input_value())
        assert failure > 10 * pump.FAILURE
        pump.assert_plotted(browser.plotted(panel)["data"], failure)
