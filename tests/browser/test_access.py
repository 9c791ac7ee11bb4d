"""The general panels under a finger, and as a screen reader finds them."""

import io
import zipfile

import pytest
from playwright.sync_api import expect

from tools import browser
from tools.accessibility import barriers, faults
from tools.small_screens import PHONE, TABLET, misfits

expect.set_options(timeout=60_000)

PUMP = 'pump = mss.Component("<b>pump", [0, 5], failure=2, repair=8)'
PIPES = "from mssteach.papers import qin\npipes = qin.example_1()"
LISTEN = """voice => {
    window.heard = [];
    new MutationObserver(() => heard.push(voice.textContent)).observe(voice, {childList: true});
}"""
WAITING = """
import time
from mssteach import progress
from mssteach.panels.frame import Panel

def work():
    while True:
        progress.report(0.4)
        time.sleep(0.3)

compute = lambda panel: panel.slow("Counting", 0, work)
Panel("Slow", controls=[], compute=compute, tabs={"Nothing": []}, summary=str)
"""


@pytest.fixture
def page(chromium):
    """A touch screen."""
    page = browser.new_page(chromium, touch=True)
    yield page
    page.context.close()


def swipe(page, part, across, down=0):
    box, session = part.bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for step in range(9):
        points = [{"x": x + across * step / 8, "y": y + down * step / 8}]
        kind = "touchMove" if step else "touchStart"
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_the_general_panels_on_a_tablet_and_a_phone(page, notebook):
    title = "A title that is a good deal wider than the screen of any phone"
    explorer, _, builder, exercise, *_ = cells = notebook(
        "small.ipynb",
        PIPES,
        "mss.explore(pipes, demand=2)",
        "mss.play(pipes, demand=2)",
        "mss.build(pipes, demand=2)",
        "mss.exercise('tour-flow')",
        f"mss.plot({{{title!r}: pipes}}, t=0.1).update_layout(title={title!r})",
    )
    browser.resize(page, TABLET)
    panel = browser.show_panel(page, exercise)
    while (hint := panel.get_by_role("button", name="Hint")).is_enabled():
        hint.tap()
        browser.settle(panel)
    panel.get_by_role("button", name="Worked solution").tap()
    for cell in cells:
        assert barriers(browser.show_panel(page, cell), misfits) == []

    browser.resize(page, PHONE)
    browser.show_panel(page, builder).get_by_role("button", name="Explore").tap()
    expect(browser.show_panel(page, builder).locator(".mss-graph")).to_be_visible()
    for cell in (builder, exercise, cells[-1]):
        panel = browser.show_panel(page, cell)
        assert faults(panel) + misfits(panel) == []

    panel = browser.show_panel(page, explorer)
    panel.get_by_role("button", name="Over time").tap()
    browser.settle(panel)
    graph, last = panel.locator(".mss-graph"), panel.get_by_role("slider").last
    last.evaluate("handle => handle.scrollIntoView({block: 'nearest'})")
    panel.locator(".mss-controls").evaluate("box => box.scrollIntoView({block: 'start'})")
    expect(last).to_be_in_viewport(ratio=0.9)
    expect(graph).to_be_in_viewport(ratio=1)
    before = browser.plotted(panel)
    swipe(page, last, -last.locator("xpath=../..").bounding_box()["width"])
    expect(panel.get_by_label("Repair crews, exact value")).to_have_value("1")
    browser.settle(panel)
    assert (after := browser.plotted(panel))["data"] != before["data"]
    assert misfits(panel) == []

    with page.expect_download() as download:  # What is saved has none of the phone's line breaks.
        panel.get_by_role("button", name="Save plot").tap()
    saved = zipfile.ZipFile(io.BytesIO(download.value.path().read_bytes()))
    (picture,) = (saved.read(name).decode() for name in saved.namelist() if name.endswith(".svg"))
    assert ": A(t, w) =" in picture and ": A(t, w) =" not in graph.inner_html()

    graph.scroll_into_view_if_needed()
    top = graph.bounding_box()["y"]
    swipe(page, graph.locator(".nsewdrag").first, 10, 60)  # It scrolls, and does not zoom.
    browser.settle(panel)
    assert graph.bounding_box()["y"] > top and browser.plotted(panel)["ranges"] == after["ranges"]


def test_what_a_screen_reader_is_told(page, notebook):
    explorer, plant, slow = notebook(
        "reader.ipynb",
        PUMP,
        "mss.explore(pump, demand=5, t=100)",
        "mss.play(pump, demand=5, t=1)",
        WAITING,
    )
    page.emulate_media(reduced_motion="reduce")
    panel = browser.show_panel(page, plant)
    chart, clock = panel.get_by_role("img", name="over time").first, panel.locator(".mss-clock")
    assert "At t = 1" in chart.get_attribute("aria-label")
    clock.evaluate(LISTEN)
    panel.get_by_role("button", name="Play").click()
    page.wait_for_function("heard.length >= 2")
    count = page.evaluate("heard.length")
    page.wait_for_timeout(1500)
    assert page.evaluate("heard.length") - count <= 3
    assert panel.locator(".mss-voice").inner_text() == ""
    panel.get_by_role("button", name="Pause").click()
    expect(panel.locator(".mss-voice")).to_contain_text(f"At {clock.inner_text()}")

    panel = browser.show_cell(page, slow)
    expect(panel.get_by_role("progressbar", name="Counting")).to_have_attribute(
        "aria-valuenow", "40"
    )
    assert faults(panel.locator(".mss-panel")) == []
    panel.get_by_role("button", name="Stop").click()

    panel = browser.show_panel(page, explorer)
    voice, handle = panel.locator(".mss-voice"), panel.get_by_role("slider", name="<b>pump λ₁₀")
    box = panel.get_by_label("<b>pump λ₁₀, exact value")
    assert (handle.get_attribute("aria-valuetext"), voice.inner_text()) == ("2", "")
    expect(panel.get_by_role("img", name="A(t), is 0.8 at")).to_have_count(1)  # μ / (λ + μ)
    assert "probability" not in panel.locator(".mss-graph").aria_snapshot().partition("\n")[2]

    voice.evaluate(LISTEN)
    browser.drag(panel, panel.locator(".mss-slider", has=page.get_by_text("λ₁₀")), 0.8, False)
    page.wait_for_timeout(1000)
    assert page.evaluate("heard") == []
    page.mouse.up()
    rate = float(box.input_value())
    expect(voice).to_contain_text("A(t), is")
    told = float(voice.inner_text().split("A(t), is")[1].split()[0])
    assert told == pytest.approx(8 / (rate + 8), abs=5e-4)
    assert rate > 20 and float(handle.get_attribute("aria-valuetext")) == rate

    box.fill("0")  # A log slider has no place for it.
    box.press("Enter")
    expect(handle).to_have_attribute("aria-valuetext", "0")
    panel.get_by_role("button", name="Reset", exact=True).click()
    expect(handle).to_have_attribute("aria-valuetext", "2")

    panel.get_by_role("button", name="Worked solution").click()
    expect(panel.get_by_role("button", pressed=True)).to_have_text("Worked solution")


def test_the_keyboard_stays_in_the_predictions(page, notebook):
    code = 'mss.panels.predict(mss.explore(pipes, demand=2, t=0.1), "tour-explorer")'
    (cell,) = notebook("keys.ipynb", f"import mssteach.panels\n{PIPES}", code)
    strip = browser.show_panel(page, cell).locator(".mss-predict")
    strip.get_by_role("button").first.press("Enter")
    expect(strip.get_by_role("button", name="Show me")).to_be_focused()
    expect(strip.locator("[aria-live=polite]")).to_contain_text("Now try it")
