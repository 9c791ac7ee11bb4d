import base64
import re
import runpy
from pathlib import Path
from xml.etree import ElementTree

import pytest

import mssteach as mss
from mssteach import limits
from mssteach.cli import main
from mssteach.teaching.bank import find_exercise
from mssteach.teaching.exercises import pose
from mssteach.teaching.mistakes import SUMMED_IN_SERIES

DOCS = Path(__file__).parents[2] / "docs" / "exercises.md"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(*arguments):
    assert main(["sheet", "--force", *arguments]) == 0
    pages = [Path("sheet", name).read_text(encoding="utf-8") for name in ("sheet.html", "key.html")]
    return *pages, ElementTree.parse("sheet/moodle.xml").getroot()


def graded(question, value):
    """The mark and feedback of the first answer that matches, which is Moodle's rule."""
    for answer in question.findall("answer"):
        if abs(float(answer.findtext("text")) - value) <= float(answer.findtext("tolerance")):
            return answer.get("fraction"), answer.findtext("feedback/text")
    return "0", ""


def test_variants_with_their_key():
    students, key, quiz = written("3", "-n", "3")
    assert re.findall(r"Variant (\d)", students) == ["1", "2", "3"]
    assert students.count('class="problem"') == 15 and "<math" in students
    for seed in (1, 2, 3):
        answer = f"{pose(find_exercise('pipes-availability'), seed).answer:.4f}"[:5]
        assert answer in key.split(f"Solutions to variant {seed}")[1].split("</section>")[0]
    assert "Summed in series" in key
    assert not any(words in students for words in ("Summed", "collected", "±"))
    kinds = [question.get("type") for question in quiz]
    assert [kinds.count(kind) for kind in ("category", "numerical", "multichoice")] == [5, 12, 3]


def test_moodle_marks_as_the_notebook_does():
    quiz = written("pipes-availability", "pipes-levels", "--seeds", "S123", "--title", "A/B")[2]
    category, numerical, _, multichoice = quiz
    assert category.findtext("category/text").startswith("$course$/top/A//B/1. Availability")
    question = pose(find_exercise("pipes-availability"), "s123")
    assert graded(numerical, round(question.answer, 3))[0] == "100"
    assert graded(numerical, question.answer + 0.003) == ("0", "")
    fraction, feedback = graded(numerical, question.mistakes[SUMMED_IN_SERIES])
    assert fraction == "0" and "<strong>Summed in series.</strong>" in feedback
    assert len(numerical.findall("hint")) == 3
    assert r"\(U(z) = " in numerical.findtext("generalfeedback/text")
    picture = numerical.find("questiontext/file")
    assert f"@@PLUGINFILE@@/{picture.get('name')}" in numerical.findtext("questiontext/text")
    assert ElementTree.fromstring(base64.b64decode(picture.text)).tag.endswith("svg")
    right = [answer.findtext("text") for answer in multichoice.findall("answer[@fraction='100']")]
    assert right == [f"<p>{pose(find_exercise('pipes-levels'), 's123').answer}</p>"]


def test_a_secret_changes_the_numbers_but_can_be_repeated():
    plain, first, again, other = (
        written("pipes-output", "--secret", secret)[0] for secret in ("", "May", "May", "June")
    )
    assert first == again and len({plain, first, other}) == 3 and "May" not in first


def test_the_example_in_the_docs_works_in_a_sheet_and_in_a_notebook():
    blocks = re.findall("```python\n(.*?)```", DOCS.read_text(encoding="utf-8"), re.DOTALL)
    Path("mine.py").write_text(next(block for block in blocks if "def two_pumps" in block))
    question = written("mine.py")[2][1]
    rates = re.findall(r"[λμ]\w\w = (\d+)</td>", question.findtext("questiontext/text"))
    failure, repair = map(int, rates[:2])
    by_hand = (1 - (failure / (failure + repair)) ** 2) * 50 / 51
    assert float(question.findtext("answer/text")) == pytest.approx(by_hand)
    panel = mss.exercise(runpy.run_path("mine.py")["two_pumps"], seed=1)
    panel.control("Answer").value = f"{by_hand:.4f}"
    assert repr(panel).endswith("right")


def test_text_stays_text():
    Path("odd.py").write_text(
        "import mssteach as mss\n"
        "def odd(draw):\n"
        "    '<u>Title</u> ]]> &'\n"
        "    part = mss.series(mss.Component('<u>\\x01', [0, 1], 1))\n"
        "    return mss.Question('<u>\\x02 $a<u>b$', 2.5, unit='<u>', system=part, hints='<u>')\n"
    )
    students, key, quiz = written("odd.py", "--title", "<u>\x03", "--seeds", "<u>")
    assert "<u>" not in students + key + "".join(quiz.itertext())


def test_listing(capsys):
    assert main(["sheet", "--list", "03-combined-method"]) == 0
    assert re.search("pipes-output +The mean flow", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ([], "", "Say which exercises"),
        (["99"], "", "no lesson 99"),
        (["pipes"], "", "no exercise 'pipes'"),
        (["3", "-n", "0"], "", "1 or more"),
        (["3", "-n", "1000000000000"], "", "limit is 10,000"),
        (["3", "-n", "5000"], "", "25,000 questions"),
        (["3", "--seeds", "a", "A"], "", "twice"),
        (["3", "-o", "mine.py"], "", "name of a folder"),
        (["absent.py"], "", "no file"),
        (["mine.py"], "x = 1", "holds no exercise"),
        (["mine.py"], "def one(draw)", "mine.py, line 1"),
        (["mine.py"], "def one(draw):\n    1 / 0", "mine.py, line 2: ZeroDivisionError"),
    ],
)
def test_bad_input_gives_one_line_and_no_files(arguments, code, words, capsys):
    Path("mine.py").write_text(code)
    assert main(["sheet", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line and not Path("sheet").exists()


def test_too_long_a_key_is_refused(monkeypatch, capsys):
    monkeypatch.setattr(limits, "KEY_CHARACTERS", 100_000)
    assert main(["sheet", "3", "-n", "100"]) == 2
    assert "answer key would hold" in capsys.readouterr().err


def test_files_are_not_replaced_unasked(capsys):
    before = written("pipes-states")[0]
    assert main(["sheet", "pipes-output"]) == 2
    assert "--force" in capsys.readouterr().err
    assert Path("sheet/sheet.html").read_text(encoding="utf-8") == before
