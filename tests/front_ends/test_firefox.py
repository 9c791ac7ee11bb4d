"""JupyterLab in Firefox. Playwright drives only its own build of it, so Marionette does."""

import shutil
from contextlib import contextmanager

from marionette_driver import By, Wait
from marionette_driver.marionette import Marionette

from tests.front_ends import pump
from tools import browser


@contextmanager
def firefox(folder):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "Firefox is not on the PATH."
    port, log = browser.free_port(), str(folder / "firefox.log")
    driver = Marionette(bin=program, port=port, headless=True, gecko_log=log)
    try:
        driver.start_session()
        driver.set_window_rect(width=1280, height=900)
        yield driver
    finally:
        driver.cleanup()


def test_a_drag_moves_the_plot(tmp_path):
    browser.write_notebook(tmp_path / "pump.ipynb", pump.PUMP, pump.EXPLORER)
    with browser.jupyter_lab(tmp_path) as address, firefox(tmp_path) as driver:

        def value_of(expression):
            return driver.execute_script(f"return {expression}", sandbox=None)

        def until(expression):
            return Wait(driver, 180).until(lambda _: value_of(expression), message=expression)

        driver.navigate(address.format("pump.ipynb"))
        kernel = f"window.jupyterapp && {browser.NOTEBOOK}?.sessionContext?.session?.kernel"
        until(f"{kernel}?.status === 'idle' && !document.querySelector('#jupyterlab-splash')")
        value_of("void jupyterapp.commands.execute('notebook:run-all-cells')")
        traces = "document.querySelector('.mss-graph:not([data-pending])')?.data"
        pump.assert_plotted(until(traces), pump.FAILURE)

        row = f"//*[contains(@class, 'mss-slider')][.//label[.='{pump.SLIDER}']]"
        slider = driver.find_element(By.XPATH, row)
        driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", [slider])
        handle = slider.find_element(By.CLASS_NAME, "noUi-handle")
        reach = round(0.4 * slider.find_element(By.CLASS_NAME, "noUi-base").rect["width"])
        mouse = driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(0, 0, origin=handle).pointer_down()
        mouse.pointer_move(reach, 0, duration=300, origin="pointer").perform()
        until("document.querySelector('.mss-dragging') !== null")
        driver.actions.release()

        def is_redrawn(_):
            failure = float(slider.find_element(By.TAG_NAME, "input").get_property("value"))
            assert failure > 10 * pump.FAILURE
            pump.assert_plotted(value_of(traces), failure)
            return True

        Wait(driver, 60, ignored_exceptions=AssertionError).until(is_redrawn)
