"""The course as static pages, made from the outputs that the lessons have stored.

No lesson is run. Each panel shows as its stored picture, and each formula as MathML.
"""

import base64
import html
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import nbformat
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbconvert.filters.strings import strip_dollars
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from mssteach.figures import svg
from mssteach.figures.pages import asset, mathml, page, typeset
from mssteach.figures.text import html_text
from mssteach.model.checks import ModelError
from mssteach.publish.cells import is_open_task, predictions_in
from mssteach.publish.contents import TITLE, Entry, contents
from mssteach.teaching.predictions import Prediction

_STILL = (
    "The panels and exercises on these pages are still pictures. To move their sliders, to "
    "answer and to have your code checked, open the lesson in Jupyter."
)
_LIVE = (
    "The panels and exercises on these pages are still pictures. The button runs the lesson in "
    "your browser itself, with nothing to install. The first start takes a little while. Your work "
    "is kept in this browser alone, so download what matters."
)


def course_pages(
    lessons: Sequence[Path], *, live: Callable[[str], str] | None = None
) -> dict[str, str]:
    """Each page by its file name: `index.html`, and one for each notebook.

    `live` takes a notebook's file name, and gives the address at which it runs.
    """
    notebooks = {lesson.stem: _read(lesson) for lesson in lessons}
    entries = {name: _entry(name, notebook) for name, notebook in notebooks.items()}
    note = f'<p class="note">{_LIVE if live else _STILL}</p>'

    def button(name: str) -> str:
        if live is None or not any(cell.cell_type == "code" for cell in notebooks[name].cells):
            return ""
        address, title = html_text(live(f"{name}.ipynb")), html_text(entries[name].title)
        return f'<a class="live" href="{address}" title="{title}">Open this lesson live</a>'

    style = asset("publish/assets/course.css")
    pages = {"index.html": page(TITLE, contents(entries, _markdown, button, note), style=style)}
    style = HtmlFormatter(style="xcode").get_style_defs(".highlight") + "\n" + style
    order = [
        f'<a href="{html_text(name)}.html">{html_text(entry.title)}</a>'
        for name, entry in entries.items()
    ]
    for i, (name, notebook) in enumerate(notebooks.items()):
        before = f"← {order[i - 1]}" if i else ""
        after = f"{order[i + 1]} →" if i + 1 < len(order) else ""
        ways = "".join(
            f"<span>{way}</span>" for way in [before, '<a href="index.html">Contents</a>', after]
        )
        cells = _relinked("\n".join(map(_cell, notebook.cells)), notebooks)
        start = button(name) and f'<div class="start">{button(name)}{note}</div>'
        body = [
            f'<nav aria-label="Lessons">{ways}</nav>',
            cells.replace("</h1>", f"</h1>{start}", 1) if "</h1>" in cells else start + cells,
            start if live else note,
            f'<nav aria-label="Where next">{ways}</nav>',
        ]
        pages[f"{name}.html"] = page(entries[name].title, "\n".join(body), style=style)
    return pages


class _Renderer(IPythonRenderer):
    """Jupyter's own reading of Markdown, with the formulas typeset."""

    def inline_math(self, body: str) -> str:
        return mathml(body)

    def block_math(self, body: str) -> str:
        return mathml(body, is_block=True)

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def block_html(self, html: str) -> str:
        """Jupyter typesets formulas inside tags too, as in a folded answer's first lines."""
        return re.sub(r"(\$\$?)([^$]+)\1", lambda found: mathml(found[2], found[1] == "$$"), html)


def _read(lesson: Path) -> NotebookNode:
    try:
        return nbformat.read(lesson, as_version=4)
    except (ValueError, nbformat.ValidationError) as error:
        raise ModelError(f"{lesson.name} is not a notebook. Install mssteach again.") from error


def _entry(name: str, notebook: NotebookNode) -> Entry:
    texts = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    found = re.search(r"^# +(.+)$", "".join(texts[:1]), re.MULTILINE)
    return Entry(found[1] if found else name, "\n\n".join(texts))


def _markdown(source: str, attachments: NotebookNode | None = None) -> str:
    renderer = _Renderer(escape=False, anchor_link_text=" ", attachments=attachments)
    rendered = MarkdownWithMath(renderer=renderer).render(source)
    return re.sub(r'<a class="anchor-link"[^>]*> </a>', "", rendered)


def _cell(cell: NotebookNode) -> str:
    if cell.cell_type == "markdown":
        return _markdown(cell.source, cell.get("attachments"))
    if cell.cell_type != "code" or not cell.source.strip():
        return ""
    shown = [] if is_open_task(cell.source) else cell.outputs
    parts = [f'<div class="output">{_output(output)}</div>' for output in shown]
    parts += map(_prediction, predictions_in(cell.source))
    return highlight(cell.source, PythonLexer(), HtmlFormatter()) + "\n".join(parts)


def _prediction(one: Prediction) -> str:
    """The panel's picture holds only the first question, and no answer."""
    choices = "".join(f"<li>{html_text(choice)}</li>" for choice in one.choices)
    return (
        f"<p><strong>Predict.</strong> {html_text(one.question)}</p><ul>{choices}</ul>"
        f"<details><summary>Answer</summary><p><strong>{html_text(one.answer)}.</strong> "
        f"{html_text(one.why)}</p></details>"
    )


def _output(output: NotebookNode) -> str:
    """The richest form of an output that a static page can show."""
    if output.output_type == "error":
        return f"<pre>{html.escape(f'{output.ename}: {output.evalue}')}</pre>"
    data = output.get("data", {})
    text = output.get("text", data.get("text/plain", ""))
    if "text/html" in data:
        return typeset(data["text/html"])
    if picture := data.get("image/svg+xml"):
        words = html.unescape(svg.description(picture)) or text
        return _image("svg+xml", base64.b64encode(picture.encode()).decode(), words)
    if "image/png" in data:
        return _image(
            "png", data["image/png"], output.metadata.get("image/png", {}).get("alt", text)
        )
    if "text/markdown" in data:
        return _markdown(data["text/markdown"])
    if "text/latex" in data:
        return mathml(strip_dollars(data["text/latex"]), is_block=True)
    return f"<pre>{html.escape(text)}</pre>"


def _image(kind: str, encoded: str, description: str) -> str:
    return f'<img src="data:image/{kind};base64,{encoded.strip()}" alt="{html_text(description)}">'


def _relinked(body: str, lessons: Mapping[str, NotebookNode]) -> str:
    """Links to lessons lead to their pages. A link to any other file would lead nowhere."""

    def relink(found: re.Match[str]) -> str:
        name = found["file"].removeprefix("./").removesuffix(".ipynb")
        if name in lessons:
            return f'<a href="{name}.html{found["place"]}">{found["text"]}</a>'
        return found["text"]

    pattern = r'<a href="(?P<file>[^"#:]+)(?P<place>(?:#[^"]*)?)"[^>]*>(?P<text>.*?)</a>'
    return re.sub(pattern, relink, body, flags=re.DOTALL)
