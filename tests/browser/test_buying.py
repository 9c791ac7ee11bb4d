from playwright.sync_api import expect

from tools import browser


def test_clicks_build_a_plant_and_only_then_is_the_front_on_offer(page, notebook):
    (cell,) = notebook(
        "buying.ipynb",
        "import mssteach as mss\nfrom mssteach import panels\n"
        "small = mss.Component('small', [0, 5], 1, 9)\n"
        "large = mss.Component('large', [0, 5], 1, 19)\n"
        "panels.buying_panel([[(small, 2), (large, 3)]], 5, budget=6)",
    )
    panel = browser.show_panel(page, cell)
    reveal, bought = panel.get_by_label("Show the front"), panel.locator('[aria-pressed="true"]')
    expect(reveal).to_be_disabled()
    panel.get_by_role("button", name="2 × large").click()
    expect(panel).to_contain_text("21.9 h a year", timeout=60_000)  # 8760 × 0.05²
    expect(bought).to_have_count(2)
    expect(panel).not_to_contain_text("The best")
    reveal.check()
    expect(panel).to_contain_text("8.76 h for 6", timeout=60_000)  # 8760 × 0.1³
    expect(panel.locator(".legendtext")).to_contain_text(["front"])
    panel.get_by_role("button", name="2 × large").press("Enter")  # The last one goes back.
    expect(panel).to_contain_text("438 h a year", timeout=60_000)
    panel.get_by_role("button", name="Reset", exact=True).click()
    expect(panel).to_contain_text("876 h a year", timeout=60_000)
    expect(bought).to_have_attribute("aria-label", "1 × small")
    expect(reveal).to_be_disabled()
