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
