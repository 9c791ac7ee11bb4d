"""The student number and the ticks, from the panels down to their file."""

import subprocess
import sys
import time
from pathlib import Path

import pytest

import mssteach as mss
from mssteach.panels.checklist import SHORT_ROUTE
from mssteach.teaching import activities
from mssteach.teaching.bank import find_exercise, lesson_exercises, lesson_numbers
from mssteach.teaching.exercises import pose
from mssteach.teaching.question import Question
from mssteach.teaching.record import SETTING, add_to_record, read_record
from mssteach.teaching.tasks import Task
from tests.panels.sweeping import markup, sweep


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.setenv(SETTING, str(tmp_path / "progress.txt"))
    return tmp_path / "progress.txt"


def shown(panel):
    return panel.tabs["Question"][0].value


def solve_exercise(name, seed=5):
    panel = mss.exercise(name, seed)
    panel.control("Answer").value = str(pose(find_exercise(name), seed).answer)
    return panel


def test_without_a_number_the_question_is_that_of_seed_0_and_nothing_is_written(file):
    panel = mss.exercise("pipes-output")
    assert shown(panel) == shown(mss.exercise("pipes-output", 0))
    assert repr(panel) == "Exercise pipes-output, seed 0: not answered yet"
    assert "type your student number" in markup(panel)
    mss.checklist()
    assert not file.exists()


@pytest.mark.parametrize(("typed", "seed"), [(" 1234567 ", 1234567), ("S0<b>", "s0<b>")])
def test_the_number_is_asked_once_and_acts_as_the_seed(typed, seed):
    first, second = mss.exercise("pipes-output"), mss.exercise("pipes-levels")
    fixed = mss.exercise("pipes-output", seed=0)
    before = shown(fixed)
    second.control("Answer").label = "(a)"
    second.control("Hint").click()
    first.control("Student number").value = typed
    later = mss.exercise("tour-flow")
    for name, panel in {"pipes-output": first, "pipes-levels": second, "tour-flow": later}.items():
        assert shown(panel) == shown(mss.exercise(name, seed))
        assert repr(panel) == f"Exercise {name}, seed {seed}: not answered yet"
        assert panel.control("Student number").value == typed.strip()
        assert "Hint 1" not in markup(panel) and "type your student" not in markup(panel)
    second.control("Answer").value = pose(find_exercise("pipes-levels"), seed).answer
    assert repr(second).endswith(": right")
    assert shown(fixed) == before == shown(mss.exercise("pipes-output", seed=0))


def test_the_number_outlasts_reset_and_can_be_changed_or_cleared():
    panel = mss.exercise("tour-flow")
    box = panel.control("Student number")
    box.value = "12"
    panel.reset()
    assert "seed 12:" in repr(panel)
    box.value = "9" * 101
    assert "at most 100 characters" in markup(panel) and box.value == "12"
    for typed, seed in ("34", 34), ("", 0), ("12", 12):
        box.value = typed
        assert f"seed {seed}:" in repr(panel) and f"seed {seed}:" in repr(mss.exercise("tour-flow"))


def test_an_open_exercise_follows_another_kernel():
    panel = mss.exercise("tour-flow")
    code = "import mssteach as m; m.exercise('stay-up').control('Student number').value = '77'"
    subprocess.run([sys.executable, "-c", code], check=True)
    deadline = time.monotonic() + 30
    while "seed 77" not in repr(panel) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert shown(panel) == shown(mss.exercise("tour-flow", 77))


def test_only_right_answers_to_the_course_s_work_are_ticked(file, monkeypatch):
    def tour_flow(draw):
        return Question("Not the course's.", 3)

    task = Task(title="Double <it>", right=lambda x: 2 * x, cases=[(1,), (3,)], hint="Twice.")
    monkeypatch.setitem(activities.lesson_tasks("04"), "double", task)
    checklist = mss.checklist()
    mss.exercise(tour_flow).control("Answer").value = "3"
    mss.exercise("tour-flow").control("Answer").value = "-1"
    mss.check("double", lambda x: x + 1)
    mss.check("double", lambda x: ...)
    assert "✓" not in markup(checklist) and "○ Double &lt;it&gt;" in markup(checklist)
    for _ in range(2):
        solve_exercise("pipes-output").reset()
        mss.check("double", lambda x: x + x)
    assert "✓ The mean flow" in markup(checklist) and "✓ Double" in markup(checklist)
    assert repr(checklist) == repr(mss.checklist()) == "Checklist: 2 finished"
    assert file.read_text().splitlines() == ["exercise: pipes-output", "task: double"]
    assert f"1 of {sum(len(lesson_exercises(n)) for n in lesson_numbers())}<" in markup(checklist)
    checklist.control("Lessons").value = SHORT_ROUTE
    assert repr(checklist) == "Checklist: 1 finished"
    sweep(checklist)


def test_a_damaged_file_keeps_all_that_it_has(file):
    damaged = b"exercise: stay-up\r\n\xff\x00\xfe\nstudent number: 8\nstudent number: \xff\ntask: g"
    file.write_bytes(damaged)
    solve_exercise("tour-flow")
    assert file.read_bytes() == damaged + b"\nexercise: tour-flow\n"
    assert repr(mss.checklist()) == "Checklist: 2 finished"
    assert "seed 8:" in repr(mss.exercise("tour-flow"))


def test_what_cannot_be_written_is_shown_and_written_later(file, monkeypatch):
    def refuse(path, mode="r", *rest, **more):
        if "a" in mode:
            raise PermissionError("read-only")  # A folder's mode would not stop root.
        return original(path, mode, *rest, **more)

    file.write_text("exercise: stay-up\n")
    original = Path.open
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse)
        panel = mss.exercise("tour-flow")
        panel.control("Student number").value = "5"
        assert repr(solve_exercise("tour-flow")).endswith("right")
        checklist = mss.checklist()
        assert "seed 5:" in repr(panel) and repr(checklist) == "Checklist: 2 finished"
        assert "cannot be written" in markup(panel) and "cannot be written" in markup(checklist)
    solve_exercise("stay-down")
    assert len(file.read_text().splitlines()) == 4
    assert "cannot be written" not in markup(checklist)


def test_a_folder_in_the_place_of_the_file_raises_nothing(file):
    file.mkdir()
    assert solve_exercise("tour-flow").error is None
    assert repr(mss.checklist()) == "Checklist: 1 finished"


def test_two_kernels_lose_none_of_each_other_s_lines():
    code = "from mssteach.teaching.record import *; print(flush=True); input()\n"
    code += "for i in range(200): add_to_record('task', f'{sys.argv[1]}{i}')"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    kernels = [subprocess.Popen([sys.executable, "-c", code, name], **pipes) for name in "ab"]
    for kernel in kernels:
        kernel.stdout.readline()
    for kernel in kernels:
        kernel.stdin.write(b"\n")
        kernel.stdin.flush()
    for kernel in kernels:
        kernel.communicate()
    assert read_record().finished == {("task", f"{name}{i}") for name in "ab" for i in range(200)}


def test_a_script_keeps_nothing(tmp_path, monkeypatch):
    monkeypatch.delenv(SETTING)
    monkeypatch.chdir(tmp_path)
    add_to_record("task", "in-a-script")
    assert ("task", "in-a-script") in read_record().finished
    assert list(tmp_path.iterdir()) == []
