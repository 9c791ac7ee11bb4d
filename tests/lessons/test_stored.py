"""What the stored notebooks must be like, so that they read well without a kernel."""

import re

import nbformat
import pytest

from mssteach.publish.course import lessons
from tests.lessons.reading import sources

each_lesson = pytest.mark.parametrize("path", lessons(), ids=lambda path: path.stem)


def test_the_course_is_numbered_without_gaps():
    assert [int(path.name[:2]) for path in lessons()] == list(range(13))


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
