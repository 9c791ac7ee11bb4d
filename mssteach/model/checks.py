"""The errors, and the checks that raise them in a student's words."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import contextmanager
from decimal import Decimal
from itertools import islice
from numbers import Real
from typing import Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import NDArray

from mssteach import limits

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
# A float for one time, and otherwise an array shaped like the times. As a union it would make
# every caller tell the type checker which it is.
PerTime: TypeAlias = Any
GIVE_A_TIME = (
    "Give a time, as in solve(system, t), or a period, as in "
    "average_availability(system, demand, (0, t))."
)


class ModelError(ValueError):
    """The model or an argument makes no sense. The message says why, and what to do."""


class TooLargeError(ValueError):
    """The work is past a stated limit. The message gives the count and a way forward."""


class InexactError(ModelError):
    """The model is sound, but no exact method answers this question. A simulation does."""


def count_text(count: float) -> str:
    """A count for people to read, however large.

    >>> count_text(2304), count_text(3**20000)
    ('2,304', '2.7e+9542')
    """
    if count < 10**13:
        return f"{round(count):,}"
    return f"{Decimal(count):.1e}" if count != math.inf else "more than 1e+308"


def check_limit(count: float, limit: float, what: str, advice: str = "") -> None:
    """Refuse work before it starts. `what` holds `{}` where the count goes."""
    if count > limit:
        need = count_text(count).join(what.rsplit("{}", 1))  # A user's name may come before it.
        raise TooLargeError(f"{need}; the limit is {count_text(limit)}. {advice}".strip())


@contextmanager
def advising(
    advice: str | Callable[[], str],
    kinds: tuple[type[ValueError], ...] = (TooLargeError, InexactError),
) -> Iterator[None]:
    """End any refusal with this advice, in the place of that from a call further in.

    A chain or a diagram knows that it is too large, but not what else would answer the question.
    """
    try:
        yield
    except kinds as error:
        cause = vars(error).setdefault("cause", str(error))
        error.args = (f"{cause} {advice if isinstance(advice, str) else advice()}".strip(),)
        raise


def reason(error: Exception) -> str:
    """Why the solver refused, without the advice that only a caller in code could follow."""
    return str(vars(error).get("cause", error)).partition(" Give a ")[0]


def check_terms(terms: float, times: int) -> None:
    """Refuse a polynomial that would not fit in memory."""
    advice = (
        "Levels on a common grid give fewer terms: rounding_bounds(system, step) rounds them "
        "down and up, and brackets the exact answer."
    )
    check_limit(terms, limits.TERMS, "The polynomial would have {} terms", advice)
    check_limit(
        terms * times,
        limits.PROBABILITIES,
        f"{terms:,.0f} terms at {times:,} times are {{}} probabilities",
        "Ask for fewer times at once.",
    )


def quoted(value: object) -> str:
    """A value as an error message shows it."""
    is_plain = isinstance(value, np.generic) and value.dtype.kind not in "mM"
    try:
        text = repr(value.item() if is_plain else value)  # type: ignore[attr-defined]
    except ValueError:  # Python refuses to write out an integer of thousands of digits.
        text = "far too long to show"
    return text if len(text) <= 60 else text[:57] + "..."


def number(value: Any, what: str) -> float:
    """`value` as a finite float that is not negative."""
    if type(value) is float and 0 < value < math.inf:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, int | Real | Decimal):
        raise ModelError(f"{what} is {quoted(value)}, which is not a number. Give one like 0.5.")
    try:
        # A float32 means the decimal that it prints as.
        result = float(str(value) if isinstance(value, np.float32 | np.float16) else value)
    except OverflowError:
        result = math.inf
    except ValueError:
        result = math.nan
    if not math.isfinite(result):
        raise ModelError(f"{what} is {result}. Give a finite number, 0 or more.")
    if result < 0:
        raise ModelError(f"{what} is {quoted(value)}, but cannot be negative. Give 0 or more.")
    return result + 0.0  # Adding zero turns -0.0 into 0.0.


def whole_number(value: Any, what: str, lowest: int, highest: float = math.inf) -> int:
    """`value` as an int between the two bounds."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    is_whole = isinstance(value, int | np.integer) or (
        isinstance(value, float | np.floating) and float(value).is_integer()
    )
    if isinstance(value, bool | np.timedelta64) or not is_whole or not lowest <= value <= highest:
        span = f"{lowest} or more" if highest == math.inf else f"from {lowest} to {highest}"
        raise ModelError(f"{what} is {quoted(value)}. Give a whole number, {span}.")
    return int(value)


def is_list(value: object) -> TypeGuard[Iterable[Any]]:
    """Whether `value` holds several items in an order."""
    if isinstance(value, list | tuple):
        return True
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | Set)


def listed(values: Iterable[Any], owner: str) -> list[Any]:
    """The items, unless they are so many that listing them could fill the memory."""
    items = list(islice(values, limits.LISTED + 1))
    check_limit(
        len(items), limits.LISTED, f"{owner}: a list has {{}} items or more", "Give far fewer."
    )
    return items


def numbers(values: object, owner: str, what: str) -> tuple[float, ...]:
    """A list of finite numbers that are not negative."""
    if not is_list(values):
        raise ModelError(f"{owner}: give a list with each {what}, not {quoted(values)}.")
    label = f"{owner}: a {what}"
    return tuple([number(value, label) for value in listed(values, owner)])


def one_time(t: object, caller: str) -> float:
    """`t` as a single time from 0 to infinity."""
    times = checked_times(t)
    if times.ndim:
        raise ModelError(f"{caller} takes one time, not a list. Give one number, or math.inf.")
    return float(times)


def checked_times(t: object) -> Array:
    """`t` as an array of times from 0 to infinity, in the shape given."""
    if isinstance(t, np.ndarray):
        check_limit(t.size, limits.TIMES, "There are {} times", "Ask for fewer times at once.")
    elif isinstance(t, range):
        t = listed(t, "The times")
    elif isinstance(t, list | tuple):
        t = [listed(row, "The times") if isinstance(row, range) else row for row in t]
    try:
        given = np.asarray(t)
        if given.dtype.kind not in "iufO" or t is None:
            raise TypeError
        times = given.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise ModelError(
            f"The time is {quoted(t)}. Give a number, a list of numbers, "
            "or math.inf for the steady state."
        ) from None
    if not (times >= 0).all():
        raise ModelError(
            f"The time {times[~(times >= 0)].flat[0]:g} is not possible: the clock starts at 0. "
            "Give 0 or more, or math.inf for the steady state."
        )
    return times


def shaped_like(times: Array, values: Array) -> PerTime:
    """A float for one time, and otherwise an array shaped like the times."""
    return values.reshape(times.shape) if times.ndim else float(values[0])
