"""Each lesson's numbers, predictions and tasks, held to what the student will see.

`numbers_NN.py` has `GIVEN`, the numbers that lesson NN only states, and `computed()`, which gives
the value behind each other number in its prose.
"""

import contextlib
import html
import json
import re
import shutil
from bisect import bisect
from importlib import import_module

import pytest

from mssteach.panels.frame import Panel
from mssteach.panels.predictions import Strip
from mssteach.publish.course import lesson_folder, lessons
from mssteach.teaching.activities import lesson_tasks
from mssteach.teaching.tasks import attempt
from tests.lessons import reading
from tests.panels.sweeping import figures, markup


@pytest.fixture(scope="module", params=lessons(), ids=lambda path: path.stem[:2])
def path(request):
    return request.param


@pytest.fixture(scope="module")
def lesson(path, tmp_path_factory):
    """The lesson's names, and each cell's source with its value."""
    folder, namespace = tmp_path_factory.mktemp("lesson"), {}
    shutil.copytree(lesson_folder() / "data", folder / "data")
    cells = [cell for cell in reading.sources(path, "code") if "mss.exercise(" not in cell]
    with contextlib.chdir(folder):
        values = {cell: reading.run_cell(cell, namespace) for cell in cells}
        yield namespace, values
    for value in values.values():
        if isinstance(value, Panel):
            value.close()


def on_show(panel, strip):
    shown = markup(panel).replace(strip.text.value, "")
    return html.unescape(shown) + json.dumps(figures(panel), ensure_ascii=False)


def test_every_number_in_the_prose_is_given_or_computed(path):
    numbers = import_module(f"tests.lessons.numbers_{path.stem[:2]}")
    computed = numbers.computed()
    assert not {text: v for text, v in computed.items() if not reading.rounds_to(v, text)}
    listed = {text.partition("±")[0] for text in computed} | set(numbers.GIVEN.split())
    quoted = reading.quoted_numbers(reading.prose(path))
    assert not quoted - listed, "these are in the lesson, but not checked"
    assert not listed - quoted, "these are checked, but not in the lesson"


def test_the_panel_shows_what_each_prediction_says(lesson):
    panels = [value for value in lesson[1].values() if isinstance(value, Panel)]
    strips = [(one, part) for one in panels for part in one.children if isinstance(part, Strip)]
    assert strips
    for panel, strip in strips:
        for one in strip.predictions:
            before = on_show(panel, strip)
            strip.buttons.children[one.choices.index(one.answer)].click()
            strip.buttons.children[0].click()
            after = on_show(panel, strip)
            assert panel.error is None
            assert "✓" in strip.text.value
            assert not [text for text in one.shows if text not in after], one.question
            assert any(text not in before for text in one.shows), one.question
            strip.buttons.children[1].click()


def test_each_move_made_by_hand_brings_its_reason(lesson):
    panels = [value for value in lesson[1].values() if isinstance(value, Panel)]
    for strip in [part for one in panels for part in one.children if isinstance(part, Strip)]:
        for one in strip.predictions:
            strip.commit(one.answer)
            for name, value in one.move.items():
                assert not strip.is_tried, one.action
                strip.panel.control(name).value = value
            assert strip.is_tried, one.action
            strip.next()


def test_a_plant_that_is_said_to_open_with_all_units_working_does(path, lesson):
    is_said = "**Reset** goes back to a moment when all" in reading.prose(path)
    assert is_said == (path.stem[:2] in ("00", "11"))
    if is_said:
        film = next(value for code, value in lesson[1].items() if "mss.play(" in code).state.film
        frame = bisect(film["times"], film["opening"]) - 1
        for unit in film["units"]:
            assert unit["faces"][unit["states"][bisect(unit["from"], frame) - 1]][0] == "best"


def test_predictions_fit_their_strip(path):
    for one in reading.predictions(path):
        assert 2 <= len(set(one.choices)) == len(one.choices) <= 4
        assert len("".join(one.choices)) <= 90, one.choices
        assert max(len(one.question), len(one.action)) <= 220, one.question
        assert len(one.answer + one.why) <= 360, one.why


def test_each_task_starts_unfinished_and_its_folded_solution_passes(path, lesson):
    namespace, values = lesson
    folded = re.findall(
        r"<summary>Solution</summary>(?:(?!</details>).)*?```python\n(.*?)```",
        "\n".join(reading.sources(path, "markdown")),
        re.DOTALL,
    )
    cells = [source for source in values if "mss.check(" in source]
    assert len(cells) == len(folded) == len(lesson_tasks(path.stem[:2])) > 0
    for cell, solution in zip(cells, folded, strict=True):
        assert values[cell].outcome == "unfinished"
        call = cell[cell.rindex("mss.check(") :]
        report = reading.run_cell(f"{solution}\n{call}", dict(namespace))
        assert report.outcome == "right", report


def test_each_usual_slip_in_a_task_gets_its_own_hint(path):
    for task in lesson_tasks(path.stem[:2]).values():
        assert len(task.cases) >= 3
        assert task.slips
        for hint, slip in task.slips.items():
            assert attempt(task, slip).hint == f"Hint: {hint}"
