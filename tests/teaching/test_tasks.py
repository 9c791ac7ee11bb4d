import numpy as np
import pytest

import mssteach as mss
from mssteach.teaching.tasks import Task, attempt, is_same

TASK = Task(
    title="Mean wait",
    right=lambda rate: 1 / rate,
    cases=[(1,), (4,), (0.5,)],
    hint="Think of the units.",
    slips={"That is the rate itself.": lambda rate: rate},
)


def unwritten(rate):
    raise NotImplementedError


def misspelt(rate):
    return 1 / rat  # noqa: F821


@pytest.mark.parametrize("function", [lambda rate: None, lambda rate: ..., unwritten])
def test_an_unfinished_task_is_no_failure(function):
    assert attempt(TASK, function).outcome == "unfinished"


@pytest.mark.parametrize(
    ("function", "lines", "hint"),
    [
        (lambda rate: rate, "rate = 4\nyours returns 4\nright is 0.25", "the rate itself"),
        (lambda rate: min(1, 1 / rate), "rate = 0.5\nyours returns 1\nright is 2", "the units"),
        (lambda rate: 1 if rate == 1 else None, "rate = 4\nyours returns nothing", "the units"),
        (misspelt, "stops at «return 1 / rat  # noqa: F821» with NameError", "the units"),
        (lambda: 1, "with TypeError", "the units"),
    ],
)
def test_the_first_input_that_fails_is_shown_with_a_hint(function, lines, hint):
    report = attempt(TASK, function)
    assert report.outcome == "wrong"
    assert lines in repr(report) and hint in report.hint


def test_a_function_that_changes_its_input_spoils_no_later_attempt():
    task = Task(title="Last", right=lambda items: items[-1], cases=[([1, 2],)], hint="")
    assert [attempt(task, list.pop).outcome for _ in range(2)] == ["right", "right"]


def test_what_a_function_returns_stays_text():
    assert "<script>" not in attempt(TASK, lambda rate: "<script>")._repr_html_()


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        (np.nan, 1),
        ("1", 1),
        ([1], [1, 1]),
        (np.eye(2), [[1, 0], [1, 1]]),
        ({1: 0.5}, {2: 0.5}),
        ({"a": 1, 2: 1}, {2: 1}),
        (1.00001, 1),
        (object(), [1]),
    ],
)
def test_unlike_answers_differ(given, wanted):
    assert not is_same(given, wanted)


def test_bad_calls_name_their_cause():
    with pytest.raises(mss.ModelError, match="not among the lessons' tasks"):
        mss.check("no such task", unwritten)
    with pytest.raises(mss.ModelError, match="not a function"):
        attempt(TASK, 0.25)
