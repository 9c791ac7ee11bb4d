"""Take screenshots in a real JupyterLab: each tab of each panel, and if asked the whole page."""

import argparse
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import Page

from mssteach.publish.course import find_lesson, lesson_folder
from tools import browser


def photograph_panels(page: Page, cells: list[int], prefix: Path) -> None:
    for index in cells:
        panel = browser.show_panel(page, index)
        tabs = panel.locator(".mss-tabs button")
        for tab in range(max(1, tabs.count())):
            if tab:
                tabs.nth(tab).click()
                browser.settle(panel)
            page.screenshot(path=(path := f"{prefix}-cell{index}-tab{tab}.png"))
            print(path, *panel.locator(".mss-error").all_inner_texts())


def photograph_pages(page: Page, prefix: Path) -> None:
    page.set_viewport_size({"width": 1280, "height": 1900})
    scroller = page.locator(".jp-NotebookPanel:visible .jp-WindowedPanel-outer")
    for number in range(40):
        scroller.evaluate("(outer, top) => outer.scrollTo(0, top)", 1700 * number)
        page.wait_for_timeout(1200)
        scroller.screenshot(path=(path := f"{prefix}-page{number}.png"))
        print(path)
        if scroller.evaluate("e => e.scrollTop + 2 * e.clientHeight - 200 >= e.scrollHeight"):
            break


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where the screenshots go")
    parser.add_argument("lessons", nargs="*", help="numbers or names")
    parser.add_argument("--code", action="append", default=[], help="a cell; mss is imported")
    parser.add_argument("--pages", action="store_true", help="the whole notebook, top to bottom")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--width", type=int, default=1280)
    parser.add_argument("--height", type=int, default=720)
    parser.add_argument("--touch", action="store_true", help="as on a phone or a tablet")
    options = parser.parse_intermixed_args()
    names = [find_lesson(name).name for name in options.lessons]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(lesson_folder(), folder, dirs_exist_ok=True)
        if options.code:
            start = "import mssteach as mss\nfrom mssteach import panels"
            browser.write_notebook(Path(folder, "code.ipynb"), start, *options.code)
            names.append("code.ipynb")
        with browser.jupyter_lab(Path(folder)) as address, browser.chromium() as chromium:
            for name in names:
                page = browser.new_page(chromium, options.width, options.height, options.touch)
                page.on("pageerror", lambda error: print("Page error:", error))
                browser.open_notebook(page, address, name)
                if options.dark:
                    browser.use_theme(page, "Dark")
                if options.touch:
                    browser.resize(page, {"width": options.width, "height": options.height})
                prefix = options.folder / Path(name).stem
                cells = browser.panel_cells(browser.run_all(page))
                if options.pages:
                    photograph_pages(page, prefix)
                else:
                    photograph_panels(page, cells, prefix)
                browser.close_notebook(page)


if __name__ == "__main__":
    main()
