"""What students do in the lessons. Each `lesson_NN.py` has `PREDICTIONS` and `TASKS` by name."""

import difflib
from importlib import import_module
from typing import Any, Literal

from mssteach.model.checks import ModelError, quoted
from mssteach.teaching.bank import lesson_numbers
from mssteach.teaching.predictions import Prediction
from mssteach.teaching.record import add_to_record
from mssteach.teaching.tasks import Function, Report, Task, attempt


def check(task: str, function: Function) -> Report:
    """Try your function for one of the lessons' tasks, and show the first input that fails."""
    report = attempt(_find(task, "TASKS"), function)
    if report.outcome == "right":
        add_to_record("task", task)
    return report


def lesson_tasks(number: str) -> dict[str, Task]:
    return _of_lesson(number, "TASKS")


def find_predictions(name: str) -> list[Prediction]:
    return _find(name, "PREDICTIONS")


def _of_lesson(number: str, kind: Literal["TASKS", "PREDICTIONS"]) -> dict[str, Any]:
    return getattr(import_module(f"{__name__}.lesson_{number}"), kind)


def _find(name: object, kind: Literal["TASKS", "PREDICTIONS"]) -> Any:
    known: list[str] = []
    for number in lesson_numbers():
        found = _of_lesson(number, kind)
        if isinstance(name, str) and name in found:
            return found[name]
        known += found
    nearest = difflib.get_close_matches(str(name)[:100], known, n=1, cutoff=0)
    guess = f" Did you mean {nearest[0]!r}?" if nearest else ""
    raise ModelError(f"{quoted(name)} is not among the lessons' {kind.lower()}.{guess}")
