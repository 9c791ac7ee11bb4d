"""Notebooks as a projector shows them: in large type, with panels that fill the screen."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, upgrade

from mssteach.figures.pages import asset
from mssteach.publish.cells import is_open_task

# The model's file name and structure reach the kernel as data, so the code is always this.
MODEL_CODE = """\
import json
import pathlib

import mssteach as mss

request = json.loads(pathlib.Path("request.json").read_bytes())
mss.explore(mss.load(request["path"], structure=request["structure"]), demand=request["demand"])
"""


def for_projector(notebook: NotebookNode, font_size: int | None, text: bool) -> NotebookNode:
    """The notebook in large type. Without `text`, only the headings are left of its prose."""
    size = f":root {{ --mss-font-size: {font_size}px; }}" if font_size else ""
    cells = [new_code_cell(f"%%html\n<style>{asset('publish/assets/lecture.css')}{size}</style>")]
    notebook = upgrade(notebook)  # The new cells have identifiers, as older formats do not.
    for cell in notebook.cells:
        if cell.cell_type == "code" and is_open_task(cell.source):
            # Nobody can type here. So show what is to be written, and not the checker's reply.
            stub = re.sub(r"(?ms)^mss\.check\(.*", "", cell.source).strip()
            cells += [new_markdown_cell(f"```python\n{stub}\n```")] * text
            cells.append(new_code_cell(f"{cell.source}\npass"))
        elif text or cell.cell_type != "markdown":
            cells.append(cell)
        elif headings := _headings(cell.source):
            cells.append(new_markdown_cell("\n".join(headings)))
    return NotebookNode({**notebook, "cells": cells})


def write_model_notebook(
    folder: Path, model: Path, structure: str | None, demand: float | None
) -> Path:
    """A notebook that opens the explorer on a model file."""
    request = {"path": str(model.resolve()), "structure": structure, "demand": demand}
    (folder / "request.json").write_text(json.dumps(request), encoding="ascii")
    return _write(folder / "model.ipynb", new_code_cell(MODEL_CODE))


def write_contents(folder: Path, lessons: Sequence[Path]) -> Path:
    """A notebook that links to each lesson."""
    lines = ["# Lessons", ""]
    for lesson in lessons:
        cells = nbformat.read(lesson, as_version=4).cells
        prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
        title = next(iter(_headings(prose)), lesson.stem).lstrip("# ")
        lines.append(f"- [{title}]({quote(lesson.name)})")
    return _write(folder / "lessons.ipynb", new_markdown_cell("\n".join(lines)))


def _headings(markdown: str) -> list[str]:
    unfolded = re.sub("(?s)```.*?```|<details.*?</details>", "", markdown)
    return re.findall("^#{1,6} .*", unfolded, re.MULTILINE)


def _write(path: Path, cell: NotebookNode) -> Path:
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(new_notebook(cells=[cell], metadata={"kernelspec": kernel}), path)
    return path
