from playwright.sync_api import expect

from tools import browser

COUNT_FRAMES = """async () => {
    const real = window.requestAnimationFrame;
    let count = 0;
    window.requestAnimationFrame = (draw) => (count += draw.name === "tick", real(draw));
    await new Promise((resolve) => setTimeout(resolve, 600));
    window.requestAnimationFrame = real;
    return count;
}"""


def test_the_plant_plays_without_the_kernel_breaks_by_key_and_stops_when_closed(page, notebook):
    faults = browser.page_errors(page)
    (cell,) = notebook("play.ipynb", "(plant := mss.play(mss.Component('pump', [0, 5], 1, 9)))")
    panel = browser.show_panel(page, cell)
    clock, pump = panel.locator(".mss-clock"), panel.locator("[data-unit]")
    assert page.evaluate(COUNT_FRAMES) == 0

    panel.get_by_label("Time", exact=True).fill("0")
    for face in ("✕ 0", "● 5"):
        panel.get_by_role("button", name="Step").click()
        expect(pump).to_contain_text(face)
    moment = clock.inner_text()
    pump.press("Enter")
    expect(panel).to_contain_text("no longer a fair sample", timeout=60_000)
    expect(pump).to_contain_text("✕ 0")
    expect(pump).to_be_focused()
    expect(clock).to_have_text(moment)

    sleep = "sessionContext.session.kernel.requestExecute({code: 'import time; time.sleep(3)'})"
    page.evaluate(f"() => {{{browser.NOTEBOOK}.{sleep}}}")
    panel.get_by_role("button", name="Play").click()
    expect(clock).not_to_have_text(moment, timeout=2_000)
    assert page.evaluate(COUNT_FRAMES) > 0

    panel.get_by_role("button", name="Many plants").click()
    expect(panel.locator(".mss-scene")).to_contain_text("of 100 up now", timeout=60_000)
    assert page.evaluate(COUNT_FRAMES) == 0
    panel.get_by_role("button", name="Replay").click()
    assert page.evaluate(COUNT_FRAMES) > 0
    browser.in_kernel(page, "plant.close()")
    expect(panel).to_have_count(0)
    assert page.evaluate(COUNT_FRAMES) == 0
    assert faults == []


def test_a_spare_waits_until_a_click_and_repairs_queue(page, notebook):
    pump = "mss.Component('pump', failure=1e-9, repair=1e-9)"
    plant = f"mss.shared_repair(mss.standby({pump}.copies(3), switch=1 - 1e-12))"
    (cell,) = notebook("spares.ipynb", f"mss.play({plant}, t=1)")
    first, second, third, switch = browser.show_panel(page, cell).locator("[data-unit]").all()
    expect(second).to_contain_text("waiting")
    first.click()
    expect(second).to_contain_text("● 1", timeout=60_000)
    second.click()
    expect(second).to_contain_text("queued", timeout=60_000)
    expect(third).to_contain_text("● 1")
    expect(switch).to_contain_text("ready")
    expect(switch).to_have_attribute("role", "img")
