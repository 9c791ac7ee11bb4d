"""Run lessons in a real JupyterLab and store their outputs, with a picture for each panel and plot.

A stored widget would add megabytes or open as "model not found", and a notebook that is not
yet trusted hides SVG. A PNG shows everywhere, and nbval ignores it.
"""

import argparse
import base64
import io
import os
import shutil
import tempfile
from pathlib import Path

import nbformat
from PIL import Image
from playwright.sync_api import Locator, Page

from mssteach.progress import BLANK
from mssteach.publish.course import find_lesson, lesson_folder, lessons
from mssteach.teaching.record import SETTING
from tools import browser

WIDGET = "application/vnd.jupyter.widget-view+json"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
# What a picture of a widget shows: its title, its headline, its plots' sentences and its text.
IN_WORDS = """subject => {
    const parts = '.mss-title, .mss-readout > span, [role="img"], .mss-scroll, .mss-question';
    const shown = [...subject.querySelectorAll(parts)].filter(part => part.checkVisibility());
    const said = shown.filter(part => !shown.some(other => other !== part && other.contains(part)));
    const words = said.map(part => (part.role === "img" && part.ariaLabel) || part.innerText || "")
        .filter(text => text.trim());
    return (words.length ? words : [subject.innerText])
        .map(text => text.replace(/\\s+/g, " ").trim().replace(/([^.?!:])$/, "$1."))
        .join(" ");
}"""


def small_png(picture: bytes) -> bytes:
    image = Image.open(io.BytesIO(picture)).convert("RGB")
    packed = io.BytesIO()
    image.quantize(128, Image.Quantize.FASTOCTREE).save(packed, "PNG", optimize=True)
    return packed.getvalue()


def refresh(page: Page, address: str, lesson: Path) -> None:
    browser.open_notebook(page, address, lesson.name)
    cells = browser.run_all(page)
    notebook = nbformat.read(lesson, as_version=4)
    notebook.metadata, count = nbformat.from_dict(METADATA), 0
    for index, (stored, cell) in enumerate(zip(notebook.cells, cells, strict=True)):
        stored.metadata = {key: stored.metadata[key] for key in ["tags"] if key in stored.metadata}
        if cell["cell_type"] != "code":
            continue
        stored.execution_count = count = count + 1
        for position, output in enumerate(cell["outputs"]):
            data = output.get("data", {})
            if "execution_count" in output:
                output["execution_count"] = count
            if WIDGET in data or "image/svg+xml" in data:
                area = browser.show_cell(page, index).locator(".jp-OutputArea-output").nth(position)
                subject = _subject(area, is_widget := data.pop(WIDGET, None) is not None)
                data["image/png"] = base64.b64encode(small_png(subject.screenshot())).decode()
                if is_widget:
                    output["metadata"]["image/png"] = {"alt": subject.evaluate(IN_WORDS)}
        # What a progress bar leaves depends on the machine's speed.
        kept = [output for output in cell["outputs"] if output.get("data") != BLANK]
        stored.outputs = nbformat.from_dict(kept)
    nbformat.write(notebook, lesson)
    print(f"{lesson.name}: {lesson.stat().st_size // 1000} kB")


def _subject(area: Locator, is_widget: bool) -> Locator:
    subject = area.locator(".mss-panel, .mss-figure" if is_widget else "img").first
    if is_widget:
        browser.settle(subject)
        if subject.locator(".mss-error").count():
            raise RuntimeError(subject.locator(".mss-error").inner_text())
    return subject


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lessons", nargs="*", help="numbers or names; all if none is given")
    chosen = [find_lesson(name) for name in parser.parse_args().lessons] or lessons()
    os.environ[SETTING] = ""  # Your own student number and ticks stay out of the pictures.
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(lesson_folder(), folder, dirs_exist_ok=True)
        with browser.jupyter_lab(Path(folder)) as address, browser.chromium() as chromium:
            for lesson in chosen:
                page = browser.new_page(chromium, height=1400)
                refresh(page, address, lesson)
                browser.close_notebook(page)


if __name__ == "__main__":
    main()
