"""Every lesson runs in JupyterLab: its predictions come true, and each panel answers a control.

Each tab also passes axe-core, in the light theme at 1280×720 and in the dark on a phone's screen.
"""

import html
import sys

import pytest

from mssteach.publish.course import lessons
from tests.lessons import reading
from tools import browser
from tools.accessibility import barriers
from tools.small_screens import PHONE, misfits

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


def follow_predictions(panel, waiting):
    """Answer each of the panel's questions, and take it off the list of those that are waiting."""
    strip = panel.locator(".mss-predict")

    def press(label):
        strip.get_by_role("button", name=label, exact=True).click()
        browser.settle(panel)

    while waiting and strip.count() and waiting[0].question in strip.inner_text():
        one = waiting.pop(0)
        strip.get_by_role("button", name=one.answer, exact=True).click()
        press("Show me")
        shown = html.unescape(panel.locator(".mss-body").inner_html()) + panel.evaluate(PICTURE)
        assert [text for text in one.shows if text.replace('", "', '","') not in shown] == []
        assert panel.bounding_box()["height"] <= 600, f"{one.why} does not fit the screen"
        press(strip.get_by_role("button").last.inner_text())


@pytest.mark.parametrize("lesson", lessons(), ids=lambda path: path.stem)
def test_predictions_come_true_and_each_panel_answers_a_control(page, notebook, lesson):
    faults, found = browser.page_errors(page), {}
    cells, waiting = notebook(lesson.name), reading.predictions(lesson)
    assert len(cells) >= 3
    for cell in cells:
        panel = browser.show_panel(page, cell)
        if "mss-figure" in panel.get_attribute("class").split():  # A plot has no controls.
            assert panel.locator(".trace").count()
            found[cell] = barriers(panel)
            continue
        follow_predictions(panel, waiting)
        title, before = panel.locator(".mss-title").first.inner_text(), panel.evaluate(PICTURE)
        assert panel.bounding_box()["height"] <= 600, f"{title} does not fit the screen"
        for _ in moves(panel):
            browser.settle(panel)
            if panel.evaluate(PICTURE) != before:
                break
        assert panel.evaluate(PICTURE) != before, f"{title} did not change"
        assert panel.locator(".mss-error").all_inner_texts() == []
        found[cell] = barriers(panel)
    assert waiting == []
    assert page.locator("mjx-merror").count() == 0
    if sys.platform == "linux":
        assert browser.kernel_megabytes(page) < 300
    with browser.dark_theme(page):
        browser.resize(page, PHONE)
        for cell in cells:
            found[cell] += barriers(browser.show_panel(page, cell, 0.3), misfits)
    assert [f"cell {cell}, {fault}" for cell in cells for fault in found[cell]] == []
    assert faults == []
