"""Every lesson runs from top to bottom in JupyterLab, and each of its panels answers a control."""

import sys

import pytest

from mssteach.publish.course import lessons
from tools import browser

PICTURE = """panel => [...panel.querySelectorAll('.mss-graph')].map(g => JSON.stringify(g.data))
    + panel.querySelector('.mss-main').innerText"""


def moves(panel):
    """Use the panel's controls, one after another."""
    for slider in panel.locator(".mss-slider:visible").all():
        yield browser.drag(panel, slider, 0.3)
    for menu in panel.locator("select:visible").all():
        yield menu.select_option(index=0 if menu.evaluate("m => m.selectedIndex") else 1)
    for box in panel.locator("textarea:visible").all():
        yield box.fill("")  # With no structure, all is in parallel.
    for hint in panel.get_by_role("button", name="Hint").all():
        yield hint.click()


@pytest.mark.parametrize("lesson", [path.name for path in lessons()])
def test_each_panel_answers_a_control(page, notebook, lesson):
    faults = []
    page.on("pageerror", lambda error: faults.append(error.stack))
    cells = notebook(lesson)
    assert len(cells) >= 3
    for cell in cells:
        panel = browser.show_panel(page, cell)
        title, before = panel.locator(".mss-title").first.inner_text(), panel.evaluate(PICTURE)
        assert panel.bounding_box()["height"] <= 600, f"{title} does not fit the screen"
        for _ in moves(panel):
            browser.settle(panel)
            if panel.evaluate(PICTURE) != before:
                break
        assert panel.evaluate(PICTURE) != before, f"{title} did not change"
        assert panel.locator(".mss-error").all_inner_texts() == []
    assert page.locator("mjx-merror").count() == 0
    assert faults == []
    if sys.platform == "linux":
        assert browser.kernel_megabytes(page) < 300
