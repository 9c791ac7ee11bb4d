"""What the stored notebooks must be like, so that they read well without a kernel."""

import re

import nbformat
import pytest

from mssteach.publish.course import lesson_folder, lessons
from tests.lessons.reading import sources

each_lesson = pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)


def test_the_course_is_numbered_without_gaps():
    assert [int(path.name[:2]) for path in lessons()] == list(range(18))


@each_lesson
def test_a_lesson_is_small_and_holds_no_widget_state(path):
    text = path.read_text(encoding="utf-8")
    assert path.stat().st_size < 500_000
    assert "vnd.jupyter.widget" not in text
    assert not re.search("nbval|raises-exception", text, re.IGNORECASE)


@each_lesson
def test_every_panel_leaves_a_picture_and_a_summary(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    call = r"_panel\(|mss\.(explore|exercise|build|play|checklist)\("
    panels = [cell for cell in cells if re.search(call, cell.source)]
    assert sum("mss.exercise(" in cell.source for cell in panels) >= 2
    for cell in panels:
        assert set(cell.outputs[-1].data) == {"image/png", "text/plain"}, cell.source
        assert re.search(r"\d", cell.outputs[-1].data["text/plain"])


@each_lesson
def test_links_lead_to_lessons_and_the_next_is_among_them(path):
    prose = "".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "markdown")
    targets, names = set(re.findall(r"\]\((?!https?:)([^)#]+)", prose)), [p.name for p in lessons()]
    assert all((path.parent / target).exists() for target in targets), targets
    assert set(names[names.index(path.name) + 1 :][:1]) <= targets


@each_lesson
def test_a_lesson_has_the_course_s_shape(path):
    prose = "\n".join(sources(path, "markdown"))
    headings = re.findall(r"^## (.+)", prose, re.MULTILINE)
    recap = prose.split("## Recap\n")[1].split("\n## ")[0]
    assert len(re.findall(r"^- ", recap, re.MULTILINE)) == 5
    assert "](glossary.ipynb" in prose
    assert "Check the paper" not in headings[:-1]
    assert not re.search(r"\bequations? \d", prose.split("## Check the paper")[0], re.IGNORECASE)


def test_the_glossary_sends_each_term_to_a_lesson_that_has_it():
    page = "\n".join(sources(lesson_folder() / "glossary.ipynb", "markdown"))
    rows = re.findall(r"^\| \*\*(.+?)\*\* .*\]\((.+)\) \|$", page, re.MULTILINE)
    assert len(rows) == page.count("\n| **")
    missing = []
    for term, lesson in rows:
        prose = " ".join(sources(lesson_folder() / lesson, "markdown")).lower()
        names = re.sub(" bound| of a system", "", term).lower().split(", ")
        if not any(name.replace("-", " ") in prose.replace("-", " ") for name in names):
            missing.append(term)
    assert missing == []
