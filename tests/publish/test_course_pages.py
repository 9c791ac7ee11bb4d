import re

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import mssteach as mss
from mssteach.figures.diagrams import component_picture
from mssteach.publish.course import lessons, notebooks
from mssteach.publish.course_pages import course_pages
from tests.lessons import reading

TEXT = r"""# First & best

The rate $\lambda_{10} < a_*b_*$ and `$code$`:

$$
\begin{aligned} A &= 1 \\ B &= 2 \end{aligned}
$$

| $w$ | cost |
|---|---|
| $1$ | 2 |

<details><summary>Answer</summary>It is $x_1$.</details>

[Next](01-second.ipynb#Top), [data](data/plant.csv), [paper](https://example.org/paper).
"""


@pytest.fixture
def pages(tmp_path):
    outputs = [
        new_output("stream", text="a < b\n"),
        new_output("display_data", {"image/png": "AAAA\n", "text/plain": 'Panel "A" = 0.5'}),
        new_output("display_data", {"text/latex": "$z^{2}$", "text/plain": "z^2"}),
        new_output("display_data", {"text/html": r"<p>\(q\)</p>", "text/plain": "q"}),
    ]
    paths = [tmp_path / "00-first.ipynb", tmp_path / "01-second.ipynb"]
    cells = [new_markdown_cell(TEXT), new_code_cell("print('$a$')", outputs=outputs)]
    nbformat.write(new_notebook(cells=cells), paths[0])
    nbformat.write(new_notebook(cells=[new_markdown_cell("# Second")]), paths[1])
    return {name: BeautifulSoup(text, "html.parser") for name, text in course_pages(paths).items()}


def test_formulas_are_typeset_everywhere_but_in_code(pages):
    page = pages["00-first.html"]
    formulas = [formula.text for formula in page.select("math")]
    assert formulas == ["λ10<a*b*", "A=1B=2", "w", "1", "x1", "z2", "q"]
    assert page.code.text == "$code$"
    assert page.select_one(".highlight").text.strip() == "print('$a$')"


def test_outputs_show_as_text_and_as_described_pictures(pages):
    page = pages["00-first.html"]
    assert page.select_one(".output pre").text == "a < b\n"
    assert page.img.attrs == {"src": "data:image/png;base64,AAAA", "alt": 'Panel "A" = 0.5'}


def test_links_lead_to_pages(pages):
    assert [a.text for a in pages["index.html"].select("li a")] == ["First & best", "Second"]
    links = [a["href"] for a in pages["00-first.html"].select("p a")]
    assert links == ["01-second.html#Top", "https://example.org/paper"]
    ways = [a["href"] for a in pages["01-second.html"].nav.select("a")]
    assert ways == ["00-first.html", "index.html"]


def test_a_broken_lesson_is_named(tmp_path):
    (tmp_path / "00-broken.ipynb").write_text("{")
    with pytest.raises(mss.ModelError, match="00-broken"):
        course_pages([tmp_path / "00-broken.ipynb"])


@pytest.mark.parametrize("lesson", notebooks(), ids=lambda lesson: lesson.stem)
def test_no_lesson_shows_raw_latex(lesson):
    page = BeautifulSoup(course_pages([lesson])[f"{lesson.stem}.html"], "html.parser")
    for meant in [*page.select("pre, code"), *page.find_all(["mi", "mo"], string="\\")]:
        meant.decompose()
    assert not re.findall(r".{0,30}(?:\\[a-zA-Z(\[]|\$\S[^$\n]*\S\$).{0,30}", page.main.text)


@pytest.mark.parametrize("lesson", lessons(), ids=lambda lesson: lesson.stem)
def test_predictions_and_tasks_can_be_tried_on_paper(lesson):
    page = BeautifulSoup(course_pages([lesson])[f"{lesson.stem}.html"], "html.parser")
    assert "nothing is returned yet" not in page.main.text
    assert page.select("details .highlight"), "a task's solution is folded"
    folded = " ".join(part.extract().text for part in page.select("details"))
    assert reading.predictions(lesson)
    for one in reading.predictions(lesson):
        assert one.question in page.main.text and one.why not in page.main.text
        assert one.why in folded


def test_the_front_page_marks_the_short_route_and_asks_each_lessons_question():
    index = BeautifulSoup(course_pages(notebooks())["index.html"], "html.parser")
    assert sorted(a["href"] for a in index.select("li a")) == [
        f"{path.stem}.html" for path in notebooks()
    ]
    route = [a["href"][:2] for a in index.select(".route li a")]
    assert route == ["00", "01", "02", "03", "10", "11"]
    asked = {item.a["href"][:2]: item.p.text for item in index.select("li")}
    assert asked["15"] == "Is a third pump worth its price?"
    assert all(asked[lesson.stem[:2]].endswith("?") for lesson in lessons())
    assert not index.select(".live") and "open the lesson in Jupyter" in index.text


def test_each_lesson_has_buttons_that_open_it_live():
    made = course_pages(notebooks(), live=lambda name: f'lab/?a="1"&path={name}')
    index = BeautifulSoup(made["index.html"], "html.parser")
    addresses = [f'lab/?a="1"&path={lesson.name}' for lesson in lessons()]
    assert sorted(a["href"] for a in index.select("li a.live")) == addresses
    page = BeautifulSoup(made["03-combined-method.html"], "html.parser")
    top, foot = page.select("a.live")
    assert top["href"] == foot["href"] == addresses[3]
    assert top.text == "Open this lesson live"
    assert not top.find_previous("h2") and not foot.find_next("h2")
    for one in (index, page):
        assert "nothing to install" in one.text and "open the lesson in Jupyter" not in one.text


def test_a_picture_is_described_by_the_fullest_words_that_were_stored(tmp_path):
    diagram = component_picture(mss.Component('"a" <b>', [0, 5], failure=2, repair=9))
    shown = {"image/png": "AAAA", "text/plain": "short"}
    outputs = [
        new_output("display_data", shown, metadata={"image/png": {"alt": "It <falls>."}}),
        new_output("display_data", shown | {"image/svg+xml": diagram}),
    ]
    path = tmp_path / "00-first.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell("x", outputs=outputs)]), path)
    first, second = BeautifulSoup(course_pages([path])["00-first.html"], "html.parser")("img")
    assert first["alt"] == "It <falls>."
    assert second["alt"].startswith('State diagram of "a" <b>, with levels 0 and 5.')
    assert re.search(r"From state 1 to 0: \D*2\.", second["alt"].replace("₁₀", ""))
