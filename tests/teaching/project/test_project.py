"""Each student's project: its files, its one clear answer, its checks and its page."""

import decimal
import gc
import hashlib
import re
from collections import Counter

import pytest
from PIL import Image

import mssteach as mss
from mssteach.teaching.project.case import case_of
from mssteach.teaching.project.handed_out import brief, load_text, log_text
from mssteach.teaching.record import SETTING
from tests.teaching.project import as_a_student as student

DATA = ["brief.md", "load.csv", "outages.csv"]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def project():
    return mss.project("s1234567")


@pytest.fixture(scope="module")
def cases():
    return [case_of(number) for number in range(100)]


def test_a_number_keeps_its_files_in_every_release(project, cases):
    """Students hold these files, and instructors their answers. Never renew the digests."""
    own = b"".join((project.folder / name).read_bytes() for name in DATA)
    others = "".join(brief(case) + load_text(case) + log_text(case) for case in cases).encode()
    assert [hashlib.sha256(text).hexdigest()[:16] for text in (own, others)] == [
        "e8569b73012df197",
        "17db20cba5205aff",
    ]


def test_the_case_ignores_the_spelling_of_the_number_and_the_users_decimal_context(cases):
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_UP):
        assert case_of(" 7 ") == cases[7]
    assert case_of("S12") == case_of("s12") != case_of("s13")


def test_every_case_has_one_clear_answer_and_answers_differ(cases):
    choices, agreeing = Counter(), 0
    for case in cases:
        (best, lowest), (_, second), *_ = case.costs().items()
        assert second >= 1.05 * lowest
        assert all(n * capacity >= max(case.load)[0] for n, capacity in case.stages.values())
        assert sum(hours for _, hours in case.load) == 8760
        choices[best] += 1
        agreeing += best == next(iter(case.potentials()))
    assert len(choices) == 5
    assert max(choices.values()) <= 35
    assert agreeing <= 75, "the ranking alone must not settle the choice"


@pytest.mark.parametrize("number", [*range(20), "s1234567", "Ünal 2025/17"])
def test_the_files_lead_to_the_reference_answers(number):
    project, case = mss.project(number), case_of(number)
    raw, right = project.folder / "outages.csv", student.answers(project.folder)
    assert len(student.fit_of(raw)) == 5, "the log reads as it is, with two misspelt kinds"
    assert project.check("log", raw).outcome == "wrong"
    assert {project.check(*answer).outcome for answer in right.items()} == {"right"}
    exact = {offer: float(cost) for offer, cost in case.costs().items()}
    assert exact == pytest.approx(student.plain_costs(project.folder), rel=1e-9)
    assert exact == pytest.approx(right["costs"], rel=1e-7)
    ranked = {name.partition("#")[0]: value for name, value in right["ranking"]}
    assert list(ranked) == list(case.potentials())
    assert ranked == pytest.approx({k: float(v) for k, v in case.potentials().items()}, rel=1e-7)


def test_a_changed_file_is_kept_and_a_missing_one_comes_back(project):
    load = (project.folder / "load.csv").read_bytes()
    (project.folder / "load.csv").unlink()
    for name in "outages.csv", "recommendation.md":
        (project.folder / name).write_text("mine")
    again = mss.project("S1234567").folder
    assert (again / "load.csv").read_bytes() == load
    assert {(again / name).read_text() for name in ("outages.csv", "recommendation.md")} == {"mine"}


def test_the_number_comes_from_the_record(tmp_path, monkeypatch):
    (tmp_path / "record.txt").write_text("student number: S77\n")
    monkeypatch.setenv(SETTING, str(tmp_path / "record.txt"))
    assert mss.project().folder == tmp_path / "project-s77"
    assert mss.project(0).folder == tmp_path / "project-0"


def test_without_a_number_nothing_is_left_behind(tmp_path):
    project = mss.project()
    folder = project.folder
    assert "only a sample" in repr(project)
    assert (folder / "outages.csv").read_text() == log_text(case_of(0))
    del project
    gc.collect()
    assert not folder.exists()
    assert not list(tmp_path.iterdir())


def test_any_number_gets_a_folder_of_its_own_and_stays_text(tmp_path):
    projects = [mss.project(number) for number in ("a/b", "a-b", "a b", "..", "<b>" + "x" * 300)]
    assert sorted(one.folder for one in projects) == sorted(tmp_path.iterdir())
    assert "&lt;b&gt;x" in projects[-1]._repr_html_()


def test_bad_arguments_are_named(project, tmp_path):
    (tmp_path / "project-5").write_text("mine")
    for call, words in [
        (lambda: mss.project(5), "cannot be made"),
        (lambda: mss.project(1.5), "student number"),
        (lambda: project.check("cost", 1), "'costs'"),
    ]:
        with pytest.raises(mss.ModelError, match=words):
            call()


@pytest.mark.parametrize("step", ["log", "rates", "hours", "ranking", "costs"])
def test_any_answer_gets_a_report(project, step):
    assert project.check(step, ...).outcome == "unfinished"
    for odd in ["washer", 3, float("nan"), [1, 2], {"crusher": "high"}, {}, print, 10**400]:
        assert project.check(step, odd).outcome == "wrong"


def test_each_slip_in_the_log_is_named(project):
    top, rows = student.clean(project.folder)
    planned = [*rows[0][:2], "01/01/2024 00:00", "01/01/2024 01:00", "PM"]
    closed = [[*row[:3], row[3] or "31/12/2025 23:00", row[4]] for row in rows]
    slips = {
        "too many failures": [planned, *rows],
        "not yet over": [row for row in rows if row[3]],
        "too few failures": [row for row in rows if "planned" not in row[4]],
        "overlap": [*rows, rows[0]],
        "finished repairs": closed,
    }
    for words, wrong in slips.items():
        log = student.saved(project.folder / "mine.csv", top, wrong)
        assert words in project.check("log", log).hint


def test_each_later_slip_is_named_and_no_answer_is_given(project):
    folder, right = project.folder, student.answers(project.folder)
    plant, load = student.works(folder, right["rates"]), student.load_of(folder)
    _, penalty, prices = student.letter(folder)
    pooled = student.COLUMNS | {"component": None}
    slips = [
        ("rates", student.fit_of(right["log"], observed=None), "observed"),
        ("rates", student.fit_of(right["log"], time_unit="day"), "per year"),
        ("rates", student.fit_of(right["log"], columns=pooled), "pooled"),
        ("rates", student.fit_of(folder / "outages.csv"), "kinds of machine"),
        ("hours", 8760 * mss.solve(plant).unavailability(load.levels.max()), "peak"),
        ("hours", 8760 * mss.solve(plant).unavailability(mss.Demand(load.levels)), "not weighed"),
        ("hours", mss.solve(plant).availability(load), "availability"),
        ("hours", right["hours"] * 1.02, ""),
        ("ranking", mss.importance(plant, load).ranking("birnbaum"), "improvement potential"),
        ("costs", {o: cost - prices[o] for o, cost in right["costs"].items()}, "price"),
        ("costs", {o: p + penalty * right["hours"] for o, p in prices.items()}, "not changed"),
    ]
    for step, answer, words in slips:
        report = project.check(step, answer)
        assert report.outcome == "wrong"
        assert words in report.hint
        assert not re.search(r"\d\d", report.hint.replace("8,760", ""))


def test_the_page_needs_a_figure_no_blanks_and_few_words(project):
    text, page = project.folder / "recommendation.md", project.folder / "recommendation.html"
    assert project.page().outcome == "unfinished"
    Image.new("RGB", (4, 3)).save(project.folder / "figure.png")
    filled = text.read_text().replace("____", "<b>this</b>")
    for content, words in [
        (text.read_text(), "Blanks left: 13"),
        (filled.replace("![](figure.png)", ""), "figure.png"),
        (filled + "word " * 250, "one page holds 300"),
        ("", "empty"),
    ]:
        text.write_text(content)
        assert words in project.page().hint
        assert not page.exists()
    text.write_text(filled)
    assert project.page().outcome == "right"
    for part in "&lt;b&gt;this", '<img src="data:image/png;base64,iVBOR', "number s1234567":
        assert part in page.read_text()
