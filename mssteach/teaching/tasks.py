"""A task: the student writes a function, and it is tried on several inputs."""

import copy
import inspect
import traceback
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from mssteach.figures.style import verdict_html
from mssteach.figures.text import html_text, shorten
from mssteach.model.checks import ModelError, quoted

Function = Callable[..., Any]


@dataclass(frozen=True, kw_only=True)
class Task:
    """`right` answers each of the `cases`, which are tuples of arguments, the simplest first.

    `slips` are usual mistakes: what to say, and a function that makes the mistake.
    """

    title: str
    right: Function
    cases: Sequence[tuple[object, ...]]
    hint: str
    slips: Mapping[str, Function] = field(default_factory=dict)


@dataclass(frozen=True, repr=False)
class Report:
    """What became of an attempt. `lines` show the first input that failed."""

    outcome: Literal["right", "wrong", "unfinished"]
    verdict: str
    lines: Sequence[str] = ()
    hint: str = ""

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self.verdict, *self.lines, self.hint]))

    def _repr_html_(self) -> str:
        code = html_text("\n".join(self.lines))
        shown = f'<pre style="white-space:pre-wrap;background:none">{code}</pre>' * bool(code)
        content = f"<b>{html_text(self.verdict)}</b>{shown}<div>{html_text(self.hint)}</div>"
        return verdict_html(content, {"right": True, "wrong": False}.get(self.outcome))


def attempt(task: Task, function: Function) -> Report:
    """Whatever the function does, this returns a report."""
    if not callable(function):
        raise ModelError(
            f"{quoted(function)} is not a function. Give its name alone, with no brackets after it."
        )
    names = list(inspect.signature(task.right).parameters)
    for number, case in enumerate(task.cases, 1):
        wanted, hint = task.right(*copy.deepcopy(case)), task.hint
        try:
            given = function(*copy.deepcopy(case))
        except NotImplementedError:
            given = None
        except Exception as error:
            line = _line(error, function)
            result = f"stops{line} with {type(error).__name__}: {shorten(str(error), 200)}"
            given = error
        if given is None or given is Ellipsis:
            if number == 1:
                advice = "Write your lines in place of the dots, end with return, and run the cell."
                return Report("unfinished", f"{task.title}: nothing is returned yet.", hint=advice)
            result = "returns nothing"
        elif is_same(given, wanted):
            continue
        elif not isinstance(given, Exception):
            result = f"returns {_text(given)}"
            slips = task.slips.items()
            hint = next((say for say, slip in slips if _makes(slip, case, given)), hint)
        inputs = [f"{name} = {_text(value)}" for name, value in zip(names, case, strict=True)]
        lines = [*inputs, f"yours {result}", f"right is {_text(wanted)}"]
        verdict = f"✗ {task.title}: input {number} of {len(task.cases)} fails."
        return Report("wrong", verdict, lines, f"Hint: {hint}")
    return Report("right", f"✓ {task.title}: right on all {len(task.cases)} inputs.")


def is_same(given: object, wanted: object) -> bool:
    """Whether they agree to six digits. Lists, tuples and arrays are alike.

    >>> is_same({0.1 + 0.2: 0.5, 7: 0}, {0.3: 0.5}), is_same([(1, 0)], {(1, 0)}), is_same([1], 1)
    (True, True, False)
    """
    try:
        if isinstance(wanted, Mapping) and isinstance(given, Mapping):
            given, wanted = (
                [pair for pair in sorted(m.items()) if pair[1]] for m in (given, wanted)
            )
        elif isinstance(wanted, Set) and isinstance(given, Set | list | tuple):
            given, wanted = sorted(_plain(given)), sorted(_plain(wanted))
        if isinstance(wanted, list | tuple | np.ndarray):
            is_list = isinstance(given, list | tuple | np.ndarray)
            return is_list and all(is_same(*pair) for pair in zip(given, wanted, strict=True))  # type: ignore[call-overload]
        if isinstance(wanted, str | Mapping | Set) or isinstance(given, str):
            return bool(given == wanted)
        return np.ndim(given) == 0 and bool(np.isclose(given, wanted, rtol=1e-6, atol=1e-12))  # type: ignore[call-overload, arg-type]
    except (TypeError, ValueError):
        return False


def _makes(slip: Function, case: tuple[object, ...], given: object) -> bool:
    try:
        return is_same(given, slip(*copy.deepcopy(case)))
    except ArithmeticError:
        return False


def _line(error: Exception, function: Function) -> str:
    """The student's own line on which an error came."""
    file = getattr(getattr(function, "__code__", None), "co_filename", None)
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f" at «{shorten(own[-1].line, 80)}»" if own and own[-1].line else ""


def _plain(value: Any) -> Any:
    """Lists in place of arrays, tuples and sets."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple | Set) else value


def _text(value: object) -> str:
    """As Python would show it, with seven digits and without NumPy's types."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, Mapping):
        text = "{" + ", ".join(f"{_text(key)}: {_text(item)}" for key, item in value.items()) + "}"
    elif isinstance(value, list | tuple | Set) and value:
        ends = "[]" if isinstance(value, list) else "()" if isinstance(value, tuple) else "{}"
        text = ends[0] + ", ".join(map(_text, value)) + ends[1]
    else:
        text = getattr(value, "__name__", None) or repr(value)
    return shorten(text, 400)
