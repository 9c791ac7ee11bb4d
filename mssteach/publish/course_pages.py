"""The course as static pages, made from the outputs that the lessons have stored.

No lesson is run. Each panel shows as its stored picture, and each formula as MathML.
"""

import base64
import html
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import nbformat
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath
from nbconvert.filters.strings import strip_dollars
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from mssteach.figures.pages import mathml, page, typeset
from mssteach.figures.text import html_text
from mssteach.model.checks import ModelError
from mssteach.publish.cells import is_open_task, predictions_in
from mssteach.teaching.predictions import Prediction

TITLE = "Reliability of multi-state systems"
_STILL = (
    "The panels and exercises on these pages are still pictures. To move their sliders, to "
    "answer and to have your code checked, open the lesson in Jupyter."
)


def course_pages(lessons: Sequence[Path]) -> dict[str, str]:
    """Each page by its file name: `index.html`, and one for each notebook."""
    notebooks = {lesson.stem: _read(lesson) for lesson in lessons}
    links = {
        name: f'<a href="{html_text(name)}.html">{html_text(_title(name, notebook))}</a>'
        for name, notebook in notebooks.items()
    }
    contents = "".join(f"<li>{link}</li>" for link in links.values())
    index = f'<h1>{TITLE}</h1>\n<ul>{contents}</ul>\n<p class="note">{_STILL}</p>'
    pages, order = {"index.html": page(TITLE, index)}, list(links.values())
    style = HtmlFormatter().get_style_defs(".highlight")
    for i, (name, notebook) in enumerate(notebooks.items()):
        before = f"← {order[i - 1]}" if i else ""
        after = f"{order[i + 1]} →" if i + 1 < len(order) else ""
        ways = [before, '<a href="index.html">Contents</a>', after]
        navigation = "<nav>" + "".join(f"<span>{way}</span>" for way in ways) + "</nav>"
        cells = _relinked("\n".join(map(_cell, notebook.cells)), notebooks)
        body = f'{navigation}\n{cells}\n<p class="note">{_STILL}</p>\n{navigation}'
        pages[f"{name}.html"] = page(_title(name, notebook), body, style=style)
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


def _title(name: str, notebook: NotebookNode) -> str:
    texts = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    found = re.search(r"^# +(.+)$", next(texts, ""), re.MULTILINE)
    return found[1] if found else name


def _markdown(source: str, attachments: NotebookNode | None = None) -> str:
    renderer = _Renderer(escape=False, anchor_link_text=" ", attachments=attachments)
    return MarkdownWithMath(renderer=renderer).render(source)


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
    if "image/svg+xml" in data:
        return _image("svg+xml", base64.b64encode(data["image/svg+xml"].encode()).decode(), text)
    if "image/png" in data:
        return _image("png", data["image/png"], text)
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
