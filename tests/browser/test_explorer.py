"""The main job, as a lecturer does it: open lesson 03 and drag a rate."""

import pytest
from playwright.sync_api import expect

import mssteach as mss
from mssteach.papers import qin
from tools import browser

EXAMPLE = "from mssteach.papers import qin\npanel = mss.explore(qin.example_1(), demand=2)\npanel"

CLIPPED = """panel => {
    const frame = panel.getBoundingClientRect(), plot = panel.querySelector('.mss-graph');
    const outside = (box, room) => box.left < room.left - 1 || box.right > room.right + 1
        || box.top < room.top - 1 || box.bottom > room.bottom + 1;
    return [...panel.querySelectorAll('.mss-graph text, input, button, .widget-label-basic')]
        .filter(part => part.checkVisibility())
        .filter(part => outside(part.getBoundingClientRect(),
                plot.contains(part) ? plot.getBoundingClientRect() : frame)
            || (part instanceof HTMLElement && part.scrollWidth > part.clientWidth + 1))
        .map(part => part.textContent || part.outerHTML);
}"""


def assert_plot_matches_the_solver(panel):
    rate = float(browser.slider(panel, "C2 λ₁₀").locator("input").input_value())
    c1, c2, c3 = qin.example_1().components
    system = mss.series(mss.parallel(c1, c2.with_rates({(1, 0): rate})), c3)
    traces = browser.plotted(panel)["data"]
    assert [trace["name"] for trace in traces] == ["Combined", "Direct"] * 4
    for trace in traces:
        result = mss.solve(system, trace["x"])
        expected = {
            "A(t)": result.availability(),
            "A(t, w)": result.availability(2),
            "E(t)": result.expected_performance(),
            "D(t, w)": result.expected_deficiency(2),
        }
        assert trace["y"] == pytest.approx(expected[trace["meta"]], abs=1e-10)
    return rate


def test_lesson_03_follows_a_drag_a_reload_and_a_narrow_window(page, notebook):
    cell = notebook("03-combined-method.ipynb")[1]
    panel = browser.show_panel(page, cell)
    assert assert_plot_matches_the_solver(panel) == 10
    box = panel.bounding_box()
    assert 90 <= box["y"] < box["y"] + box["height"] <= 695  # Between toolbar and status bar.
    assert panel.evaluate(CLIPPED) == []

    before = browser.plotted(panel)["ranges"]
    browser.drag(panel, browser.slider(panel, "C2 λ₁₀"), 0.9, release=False)
    assert assert_plot_matches_the_solver(panel) > 100
    assert browser.plotted(panel)["ranges"] == before
    page.mouse.up()
    browser.settle(panel)
    assert browser.plotted(panel)["ranges"]["yaxis2"][0] < before["yaxis2"][0]
    rate = assert_plot_matches_the_solver(panel)

    browser.command(page, "docmanager:save")
    page.reload()
    browser.wait_for_notebook(page, "03-combined-method.ipynb")
    panel = browser.show_panel(page, cell)
    assert assert_plot_matches_the_solver(panel) == rate

    wide = panel.locator(".main-svg").first.bounding_box()["width"]
    page.set_viewport_size({"width": 820, "height": 720})
    panel = browser.show_panel(page, cell)
    assert panel.locator(".main-svg").first.bounding_box()["width"] < wide - 100
    assert panel.evaluate(CLIPPED) == []


def test_the_steady_state_is_one_click_away(page, notebook):
    panel = browser.show_panel(page, notebook("steady.ipynb", EXAMPLE)[0])
    panel.get_by_label("Steady state").check()
    expect(panel.locator(".mss-graph")).to_contain_text(f"A(w) = {80 / 90 * 1320 / 1447:.4f}")
    expect(browser.slider(panel, "Time").locator("input")).to_be_disabled()
    assert panel.evaluate(CLIPPED) == []


def test_keyboard_bad_input_and_the_dark_theme(page, notebook):
    panel = browser.show_panel(page, notebook("keys.ipynb", EXAMPLE)[0])
    row = browser.slider(panel, "C2 λ₁₀")
    row.locator(".noUi-handle").focus()
    for _ in range(3):
        page.keyboard.press("ArrowRight")
    browser.settle(panel)
    assert assert_plot_matches_the_solver(panel) == 11.5  # Three steps of 0.02 decades.
    assert row.locator(".noUi-handle").get_attribute("aria-label") == "C2 λ₁₀"

    before = browser.plotted(panel)["data"]
    page.keyboard.press("Tab")
    page.keyboard.type("-4\n")
    assert "cannot be negative" in panel.locator(".mss-error").inner_text()
    assert browser.plotted(panel)["data"] == before

    browser.command(page, "apputils:change-theme", theme="JupyterLab Dark")
    expect(panel.locator(".xtick text, .x3tick text").first).to_have_css(
        "fill", "rgb(255, 255, 255)", timeout=60_000
    )


def test_a_value_past_the_end_stays_and_reset_undoes_it(page, notebook):
    panel = browser.show_panel(page, notebook("ends.ipynb", EXAMPLE)[0])
    boxes = [browser.slider(panel, name).locator("input") for name in ("C2 λ₁₀", "Time")]
    for box, text in zip(boxes, ("12345", "0.7"), strict=True):
        box.fill(text)
        box.press("Enter")
        browser.settle(panel)
    assert [box.input_value() for box in boxes] == ["12345", "0.7"]
    assert_plot_matches_the_solver(panel)
    panel.get_by_role("button", name="Reset", exact=True).click()
    browser.settle(panel)
    assert [box.input_value() for box in boxes] == ["10", "0.03"]
    handle = browser.slider(panel, "Time").locator(".noUi-handle")
    track = browser.slider(panel, "Time").locator(".noUi-base").bounding_box()
    assert (handle.bounding_box()["x"] - track["x"]) / track["width"] == pytest.approx(
        0.5, abs=0.06
    )


def test_running_a_cell_again_frees_its_old_widgets(page, notebook):
    cell = notebook("again.ipynb", EXAMPLE)[0]
    count = "len(__import__('ipywidgets').widgets.widget._instances)"
    before = browser.in_kernel(page, count)
    for _ in range(3):
        browser.command(page, "notebook:run-cell")
    assert browser.in_kernel(page, count) == before
    assert_plot_matches_the_solver(browser.show_panel(page, cell))


def test_a_long_direct_solution_can_be_stopped(page, notebook):
    units = "[mss.Component(f'U{i}', [0, 1, 2], 0.01, 1) for i in range(10)]"
    cell = notebook("stop.ipynb", f"mss.explore(mss.parallel({units}), demand=19)")[0]
    panel = browser.show_panel(page, cell)
    box = browser.slider(panel, "U0 μ₀₁").locator("input")
    box.fill("2000")  # This makes the chain stiff, and the direct method takes many seconds.
    box.press("Enter")
    panel.get_by_role("button", name="Stop").click()
    panel.get_by_role("button", name="Start again").wait_for()
    browser.drag(panel, browser.slider(panel, "Demand"), 0.3)
    traces = browser.plotted(panel)["data"]
    assert {trace["name"] for trace in traces} == {"Combined"}
    assert min(traces[1]["y"]) > 0.9999


LARGE = """
pipe = mss.Component("pipe", [0, 1], 1, 9)
ends = [(n, n + 1) for n in range(64) if (n + 1) % 8] + [(n, n + 8) for n in range(56)]
links = [(*pair, copy) for pair, copy in zip(ends, pipe.copies(112))]
mss.explore(mss.network(0, 63, two_way=links, flow=False), demand=1, t=5)
"""
SHOP = """
shop = mss.parallel(mss.Component("machine", mttf=50, mttr=1).copies(20))
mss.explore(shop, demand=20, t=500, repair_crews=1)
"""


def test_a_grid_and_a_machine_shop_follow_their_sliders(page, notebook):
    def last(panel, name, index):
        traces = browser.plotted(panel)["data"]
        return next(t["y"][-1] for t in traces if (t["name"], t["meta"]) == (name, index))

    cells = notebook("large.ipynb", LARGE, SHOP)
    panel = browser.show_panel(page, cells[0])
    assert last(panel, "Combined", "A(t)") == pytest.approx(0.9756612644820698)
    browser.drag(panel, browser.slider(panel, "pipe λ₁₀"), 0.7)
    assert last(panel, "Combined", "A(t)") < 0.9
    panel.get_by_role("button", name="Diagram").click()
    expect(panel.locator(".mss-picture text", has_text="pipe#112")).to_have_count(1)
    assert panel.locator(".mss-picture").evaluate("box => box.scrollWidth > 2 * box.clientWidth")

    panel = browser.show_panel(page, cells[1])
    assert 20 - last(panel, "Lumped", "E(t)") == pytest.approx(0.60473, abs=5e-6)
    browser.drag(panel, browser.slider(panel, "Repair crews"), 0.5)
    assert 20 - last(panel, "Lumped", "E(t)") == pytest.approx(20 / 51)


def test_a_plot_follows_its_slider_though_the_page_was_too_busy_to_load_it_in_time(page, notebook):
    page.add_init_script(
        "const late = AbortSignal.timeout; AbortSignal.timeout = () => late.call(AbortSignal, 0)"
    )
    (cell,) = notebook("busy.ipynb", EXAMPLE)
    panel = browser.show_panel(page, cell)
    browser.drag(panel, browser.slider(panel, "C2 λ₁₀"), 0.8)
    assert assert_plot_matches_the_solver(panel) > 10
