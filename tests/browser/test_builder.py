from playwright.sync_api import expect

import mssteach as mss
from tests.files.samples import PIPES, STRUCTURE, pipes
from tools import browser

expect.set_options(timeout=60_000)


def test_from_an_upload_to_a_download_and_the_explorer(page, notebook, tmp_path):
    [cell] = notebook("builder.ipynb", "mss.build(mss.Component('A', [0, 1], 1))")
    panel = browser.show_panel(page, cell)
    structure, file = panel.get_by_label("Structure"), tmp_path / "pipes.csv"

    for text, words in [(PIPES.replace("1.5", "x"), "pipes.csv, row 3"), (PIPES, "Read pipes.csv")]:
        file.write_text(text)
        with page.expect_file_chooser() as chooser:
            panel.get_by_role("button", name="Upload").click()
        chooser.value.set_files(file)
        expect(panel).to_contain_text(words)

    structure.fill("")
    structure.press_sequentially(STRUCTURE[:-1])
    expect(panel.get_by_role("alert")).to_contain_text("character 28")
    structure.press(")")
    expect(panel).to_contain_text("Full output 3.5")
    name = panel.get_by_label("Name")
    name.press("End")
    name.press_sequentially(" typed quickly")
    browser.settle(panel)
    expect(name).to_have_value("C1 typed quickly")
    name.fill("C1")
    expect(panel.get_by_role("alert")).to_have_count(0)

    with page.expect_download() as download:
        panel.get_by_role("button", name="Download").click()
    assert download.value.suggested_filename == "pipes.toml"
    assert mss.load(download.value.path()) == pipes()

    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    panel.get_by_role("button", name="Python").click()
    panel.get_by_role("button", name="Copy the code").click()
    expect(panel).to_contain_text("Copied")
    variables = {}
    exec(page.evaluate("navigator.clipboard.readText()"), variables)
    assert variables["system"] == pipes()

    panel.get_by_role("button", name="Explore").click()
    expect(panel.locator(".mss-panel .js-plotly-plot").first).to_be_visible()
    panel.get_by_role("button", name="Back to the builder").click()
    expect(structure).to_have_value(STRUCTURE)


def test_a_menu_mends_a_reading(page, notebook, tmp_path):
    [cell] = notebook("mending.ipynb", "mss.build()")
    panel, file = browser.show_panel(page, cell), tmp_path / "fleet.csv"
    file.write_text("Name,Sets,MW,MTTF (d),MTTR\nA,3,5,9,24\n")
    with page.expect_file_chooser() as chooser:
        panel.get_by_role("button", name="Upload").click()
    chooser.value.set_files(file)
    expect(panel.get_by_role("alert")).to_contain_text("no stated unit")
    panel.get_by_label("Unit of MTTR").fill("h")
    panel.get_by_label("Unit of MTTR").press("Enter")
    expect(panel).to_contain_text("Not used: 'Sets'")
    panel.get_by_label("Sets", exact=True).select_option(label="count")
    expect(panel).to_contain_text("Full output 15 MW")
    expect(panel).not_to_contain_text("⚠")


def test_undo_takes_back_typing(page, notebook):
    [cell] = notebook("undoing.ipynb", "mss.build(mss.Component('A', [0, 1], 1, 9), demand=1)")
    panel = browser.show_panel(page, cell)
    failure, undo = panel.get_by_label("Failure λ"), panel.get_by_role("button", name="Undo")
    failure.press("End")
    failure.press("1")
    expect(panel).to_contain_text("A(1) = 0.4500")
    panel.get_by_label("Structure").fill("series(")
    expect(panel.get_by_role("alert")).to_be_visible()
    undo.click()
    expect(panel.get_by_label("Structure")).to_have_value("A")
    undo.click()
    expect(failure).to_have_value("1")
    expect(panel).to_contain_text("A(1) = 0.9000")
    expect(undo).to_be_disabled()
    panel.get_by_role("button", name="Redo").click()
    expect(failure).to_have_value("11")


def test_no_box_or_label_hides_its_text(page, notebook, lab_folder):
    (lab_folder / "long.csv").write_text(
        "Name,State,Performance (t/min),Failure rate (per 1000 hours),Repair rate (per year)\n"
        + "".join(
            f"The northern feed water pump with its motor and coupling,{s},{1000.125 * s},"
            f"{s**0.5 or '-'},{(4 - s) ** 0.5 or '-'}\n"
            for s in range(5)
        )
    )
    [cell] = notebook("clipping.ipynb", "mss.build('long.csv')")
    panel = browser.show_panel(page, cell)
    panel.get_by_label("Structure").fill("parallel(\n\n\n'The northern feed water pump')")
    browser.settle(panel)
    assert len(panel.get_by_label("Failure λ").input_value()) > 50
    clipped = panel.locator(
        ":is(textarea, input, .mss-reading > * > * > label):visible"
    ).evaluate_all(
        """all => all.filter(one => !one.closest('.mss-unit') || one.tagName !== 'LABEL')
            .filter(one => one.scrollWidth > one.clientWidth + 1
                || one.scrollHeight > one.clientHeight + 1)
            .map(one => one.value ?? one.textContent)"""
    )
    assert clipped == []


def test_the_explorer_s_rate_boxes_show_all_their_digits(page, notebook):
    code = "mss.build(mss.Component('A', [0, 1, 2], [1e-9 / 3, 1 / 87600], [1 / 90, 1e5 / 3]))"
    [cell] = notebook("rates.ipynb", code)
    panel = browser.show_panel(page, cell)
    panel.get_by_role("button", name="Explore").click()
    expect(panel.locator(".mss-panel .js-plotly-plot").first).to_be_visible()
    boxes = panel.locator(".mss-slider input:visible")
    assert boxes.count() >= 6
    hidden = "all => all.filter(box => box.scrollWidth > box.clientWidth).map(box => box.value)"
    assert boxes.evaluate_all(hidden) == []
