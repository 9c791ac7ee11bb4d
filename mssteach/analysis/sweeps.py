"""One question, asked again and again while one or two things vary."""

import inspect
import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from itertools import combinations
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mssteach import limits
from mssteach.analysis.costs import Costs
from mssteach.analysis.settings import SIZE, setting
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import (
    Array,
    ModelError,
    TooLargeError,
    check_limit,
    is_list,
    listed,
    quoted,
)
from mssteach.model.demand import Demand
from mssteach.progress import each
from mssteach.solver.methods import solve

EXAMPLE = "sweep(system, over={'pump.repair': [10, 20, 50]})"
INDICES = ("availability", "unavailability", "expected_performance", "expected_deficiency")
OF_THE_QUESTION = ("demand", "t", "repair_crews")
SHOWN_ROWS = 30


@dataclass(frozen=True, repr=False, eq=False)
class Sweep:
    """`over` has the values of each swept thing, and `values` each answer, with an axis for each.

    As a sequence it gives its rows, so `pandas.DataFrame(result)` takes it.
    """

    over: dict[str, NDArray[Any]]
    values: dict[str, Array]

    @property
    def columns(self) -> dict[str, NDArray[Any]]:
        """The long table: a column for each swept thing and answer, and a row for each point."""
        grids = dict(zip(self.over, np.meshgrid(*self.over.values(), indexing="ij"), strict=True))
        return {name: grid.flatten() for name, grid in (grids | self.values).items()}

    def plot(self, **options: Any) -> Any:
        """The same as `mssteach.plot(self, ...)`."""
        return import_module("mssteach.figures.plotting").plot(self, **options)

    def __len__(self) -> int:
        return math.prod(map(len, self.over.values()))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        columns = self.columns
        for row in zip(*(column.tolist() for column in columns.values()), strict=True):
            yield dict(zip(columns, row, strict=True))

    def __getitem__(self, name: str) -> NDArray[Any]:
        columns = self.columns
        if not isinstance(name, str) or name not in columns:
            known = ", ".join(map(repr, columns))
            raise ModelError(f"The sweep has no column {quoted(name)}. It has {known}.")
        return columns[name]

    def __repr__(self) -> str:
        rows = self._cells()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)

    def _repr_html_(self) -> str:
        header, *rows = self._cells()
        return str(import_module("mssteach.figures.tables").Table(header, rows).html())

    def _cells(self) -> list[list[str]]:
        """The header and the rows as text; of a long table, the two ends."""
        rows = [list(map(_text, row.values())) for row in self]
        if len(rows) > SHOWN_ROWS:
            rows[5:-5] = [["…"] * len(rows[0])]
        return [[*self.over, *self.values], *rows]


def sweep(
    system: "System | Callable[..., System] | Mapping[str, System]",
    question: Any = None,
    over: Any = None,
    **more: Any,
) -> Sweep:
    """The answers to `question(system)` while one or two things vary. By default, availability.

    `over` names each thing with its values: a component's number like "pump.failure", "pump.mttr"
    or "pump.count", an argument of the question like "demand" or "t", or, if `system` is a
    function that builds one, an argument of that. Keywords do the same, and one with a single
    value holds throughout. A dict of labelled systems is one thing that varies. The question gives
    a number, or a dict of numbers.

    >>> from mssteach import Component
    >>> pump = Component("pump", [0, 5], failure=1, repair=9)
    >>> sweep(pump, over={"pump.count": [1, 2, 3]}, demand=5)
    pump.count  availability
             1           0.9
             2          0.99
             3         0.999
    """
    if isinstance(system, Mapping):
        rivals = {key: checked_system(one, f"sweep: {key!r}") for key, one in system.items()}
        system, more = lambda system: rivals[system], more | {"system": list(rivals)}
    question, axes, held = _arguments(question, over, more)
    shape = tuple(map(len, axes.values()))
    check_limit(math.prod(shape), limits.QUESTIONS, "The sweep has {} points", "Give fewer values.")
    names = [*axes, *held]
    build = system if callable(system) else lambda: checked_system(system, "sweep")
    label, ask = _question(question)
    built_with, asked_with = _routes(build, ask, names)
    of_system = [name for name in names if name in built_with or name not in asked_with]

    def value(name: str, at: Mapping[str, int]) -> Any:
        return axes[name][at[name]] if name in axes else held[name]

    def place(at: Mapping[str, int]) -> str:
        return ", ".join(f"{name} = {_text(axes[name][n])}" for name, n in at.items())

    overwritten: dict[object, object] = {}

    @lru_cache(maxsize=max(shape) if axes.keys() - of_system else 0)
    def system_at(*indices: tuple[str, int]) -> System:
        at = dict(indices)
        with _blaming(place({name: n for name, n in at.items() if name in built_with})):
            built = build(**{name: value(name, at) for name in built_with})
            built = checked_system(built, "sweep: what the function returns")
            given = {name: value(name, at) for name in of_system if name not in built_with}
            order = _in_order(built, list(given), _parameters(build))
        with _blaming(place(at)):
            for name in order:
                _warn_if_levelled(built, name, overwritten)
            for name in order:
                built = setting(built, name).apply(built, given[name])
        return built

    answers: list[dict[str, float]] = []

    def visit(indices: tuple[int, ...]) -> None:
        at = dict(zip(axes, indices, strict=True))
        one = system_at(*((name, n) for name, n in at.items() if name in of_system))
        with _blaming(place(at)):
            answer = ask(one, **{name: value(name, at) for name in asked_with})
            answers.append(_checked_answer(answer, label, axes, answers[:1]))

    each("Sweeping", visit, list(np.ndindex(shape)))
    return Sweep(
        {name: _array(values) for name, values in axes.items()},
        {name: np.reshape([one[name] for one in answers], shape) for name in answers[0]},
    )


def _arguments(
    question: Any, over: Any, more: dict[str, Any]
) -> tuple[Any, dict[str, list[Any]], dict[str, Any]]:
    """The question, the values of each swept thing, and what is held, however they were given."""
    if isinstance(over, str) and "values" in more:
        over = {over: more.pop("values")}
    elif isinstance(question, str) and is_list(over):
        question, over = None, {question: over}
    elif isinstance(question, Mapping) and not any(map(callable, question.values())):
        question, over = over, question
    if not isinstance(over, Mapping | None):
        raise ModelError(f"over is {quoted(over)}. Give each name with its values, like {EXAMPLE}.")
    axes, held = {}, {}
    for name, values in [*(over or {}).items(), *more.items()]:
        if not isinstance(name, str):
            raise ModelError(f"{quoted(name)} is not a name. Give text, like {EXAMPLE}.")
        if name in axes or name in held:
            raise ModelError(f"{name!r} is given twice. Keep one.")
        is_span = name in ("period", "interval") and isinstance(values, tuple) and len(values) == 2
        if is_span or not (is_list(values) or isinstance(values, set)):
            held[name] = values
            continue
        values = sorted(values) if isinstance(values, set) else listed(values, name)
        axes[name] = [x.item() if isinstance(x, np.generic) else x for x in values]
        if not values:
            raise ModelError(f"The list for {name!r} is empty. Give one or more values.")
    if not axes:
        raise ModelError(f"Nothing varies. Give a list of values, like {EXAMPLE}.")
    if len(axes) > 2:
        raise ModelError(
            f"A sweep varies one or two things, but {', '.join(map(repr, axes))} all have lists. "
            "Give the others one value each."
        )
    return question, axes, held


def _question(question: Any) -> tuple[str, Callable[..., Any]]:
    """The name of its answer, and the function to ask."""
    index = "availability" if question is None else question
    if isinstance(index, str) and index in INDICES:

        def ask(
            system: System,
            demand: float | Demand | None = None,
            t: float = math.inf,
            repair_crews: int | None = None,
        ) -> Any:
            method = "combined" if repair_crews is None else "lumped"
            answer = getattr(solve(system, t, method=method, repair_crews=repair_crews), index)
            return answer() if index == "expected_performance" else answer(demand)

        return index, ask
    if not callable(question):
        raise ModelError(
            f"The question is {quoted(question)}. Give a function of the system, like "
            "lambda system: mean_time_to_failure(system, 1), which may return a dict of several "
            f"numbers. Or give one of {', '.join(map(repr, INDICES))}."
        )
    name = getattr(getattr(question, "func", question), "__name__", "")
    return name if name.isidentifier() else "answer", question


def _parameters(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    try:
        return dict(inspect.signature(function).parameters)
    except ValueError:  # Some built-in functions have no signature.
        return {}


def _may_go_without(function: Callable[..., Any], name: str) -> bool:
    parameter = _parameters(function).get(name)
    return parameter is None or parameter.default is not parameter.empty


def _routes(
    build: Callable[..., Any], ask: Callable[..., Any], names: list[str]
) -> tuple[list[str], list[str]]:
    """The names that go to the function that builds the system, and those for the question."""

    def taken(parameters: list[inspect.Parameter], others: list[str], who: str) -> list[str]:
        own = [one for one in parameters if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL)]
        for one in own:
            if one.default is one.empty and one.name not in names:
                raise ModelError(
                    f"{who} needs {one.name!r}, but sweep was given {', '.join(map(repr, names))}. "
                    f"Spell them alike, or add {one.name}=... with one value or a list."
                )
        is_open = any(one.kind is one.VAR_KEYWORD for one in parameters)
        return [n for n in names if any(one.name == n for one in own) or (is_open and n in others)]

    free = [name for name in names if name.isidentifier() and name not in OF_THE_QUESTION]
    built_with = taken(list(_parameters(build).values()), free, "The function for the system")
    asked_with = taken(list(_parameters(ask).values())[1:], list(OF_THE_QUESTION), "The question")
    if "t" in built_with and "t" in asked_with and _may_go_without(ask, "t"):
        asked_with.remove("t")  # It may well be a test interval, and not the time of the question.
    for name in names:
        if name in OF_THE_QUESTION and name not in built_with + asked_with:
            raise ModelError(
                f"The question does not take {name!r}, so that would change nothing. Write it "
                f"like lambda system, {name}: ..."
            )
    return built_with, asked_with


def _in_order(system: System, names: list[str], arguments: Mapping[str, object]) -> list[str]:
    """The system's numbers in the order of their setting, once it is sure that all can be set."""
    try:
        settings = {name: setting(system, name) for name in names}
    except ModelError as error:
        if arguments:
            error.args = (f"{error} This function takes {', '.join(map(repr, arguments))}.",)
        raise
    for first, second in combinations(names, 2):
        if settings[first].sets & settings[second].sets:
            raise ModelError(f"{first!r} and {second!r} set the same number. Keep one.")
    return sorted(names, key=lambda name: settings[name].order)


def _warn_if_levelled(system: System, name: str, seen: dict[object, object]) -> None:
    """If the systems differ in a rate that the sweep sets, that difference is lost."""
    parts = {part.name: part for part in system.components}
    found = setting(system, name)
    for entry in found.sets if found.order == SIZE and "factor" not in name.lower() else ():
        owner, what = entry
        rate = dict(parts[owner].transitions).get(what[0]) if isinstance(what, tuple) else None
        if seen.setdefault(entry, rate) != rate and not seen.get(name):
            seen[name] = True
            warnings.warn(
                f"The systems differ in {name!r}, but the sweep gives them all one value. To keep "
                f"their difference, vary '{name}.factor'.",
                stacklevel=2,
            )


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    """Say at which point an error arose. It keeps its type."""
    try:
        yield
    except Exception as error:
        if place and isinstance(error, ModelError | TooLargeError):
            error.args = (f"At {place}: {error}",)
        elif place:
            error.add_note(f"The sweep was at {place}.")
        raise


def _checked_answer(
    answer: Any, label: str, axes: Mapping[str, object], first: list[dict[str, float]]
) -> dict[str, float]:
    """Each number by name. None, as for "no such factor", becomes NaN."""
    if isinstance(answer, Costs):
        answer = {x: getattr(answer, x) for x in ("total", "downtime", "shortfall", "repairs")}
    numbers = {}
    for key, value in (answer if isinstance(answer, Mapping) else {label: answer}).items():
        if isinstance(value, np.ndarray | np.generic) and value.size == 1:
            value = value.item()
        if not isinstance(value, Real | None):
            advice = (
                "To vary the time, give sweep t=[...]."
                if isinstance(value, np.ndarray)
                else "Pick one from it, like lambda system: solve(system).availability(1)."
            )
            raise ModelError(
                f"The question gave {quoted(value)}, not a number or a dict of numbers. {advice}"
            )
        name = f"{key} (answer)" if key in axes else str(key)
        numbers[name] = math.nan if value is None else float(value)
    if not numbers or (first and numbers.keys() != first[0].keys()):
        earlier = f", but {list(first[0])} before" if first else ""
        raise ModelError(
            f"The question gave the answers {list(numbers)}{earlier}. Give the same one or more "
            "at every point."
        )
    return numbers


def _array(values: list[Any]) -> NDArray[Any]:
    if all(isinstance(value, Real) for value in values):
        return np.array(values)
    return np.fromiter(values, object, len(values))


def _text(value: object) -> str:
    """Six digits, and more where those would all be nines."""
    if not isinstance(value, float):
        return str(value)
    nines = int(-math.log10(1 - value)) if 0.999 < value < 1 else 0
    return f"{value:.{min(max(6, nines + 3), 16)}g}"
