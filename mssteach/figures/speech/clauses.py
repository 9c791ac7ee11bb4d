"""What one series does, in a few words."""

import numpy as np

from mssteach.figures.speech.series import Scale, Series
from mssteach.figures.speech.words import counted, listed, spoken
from mssteach.figures.style import Trace
from mssteach.figures.text import unmarked
from mssteach.model.checks import Array

ALL_NAMED = 5  # Of more bars than this, only the largest three are.
SEEN = 0.005  # A turn that is less than this share of a curve's height is not.


def clause(one: Series, along: Scale, up: Scale, ends: tuple[float, float] | None) -> str:
    """`ends` are those that the sentence has given already for its curves."""

    def point(i: int) -> str:
        value, place = up.say(one.y[i]), along.say(one.x[i])
        return f"{value} {'for' if one.x[i] in along.names else 'at'} {place}"

    x, y, count = one.x, one.y, len(one.x)
    if one.kind == "band":
        first, last = (
            " to ".join(dict.fromkeys(map(up.say, (y[i], one.upper[i])))) for i in (0, -1)
        )
        start, end = along.say(x[0]), along.say(x[-1])
        if (y == y[0]).all() and (one.upper == one.upper[0]).all():
            return f"a band that covers {first}"
        return f"a band that covers {first} at {start}, and {last} at {end}"
    if one.kind == "curve":
        return _course(one, along, up, ends) + ", with a gap" * one.has_gap
    if count <= ALL_NAMED and one.kind != "strokes":
        return listed(map(point, range(count)))
    reach = "" if along.names else f" from {along.say(x.min())} to {along.say(x.max())}"
    if one.kind == "bars":
        top = np.argsort(-y, kind="stable")[: 3 if along.names else 1]
        largest = f"the largest {'are' if len(top) > 1 else 'is'} {listed(map(point, top))}"
        return f"{counted(count, 'bar')}{reach}, of which {largest}"
    what = counted(count, "mark") if one.kind == "dots" else "lines"
    return (
        f"{what}{reach}, the lowest {point(int(y.argmin()))}, the highest {point(int(y.argmax()))}"
    )


def course(x: Array, y: Array) -> str:
    """Which way a curve goes, for a figure that states its own sentence.

    >>> course(np.arange(3), np.array([0, 2, 1]))
    'rises from 0 to a peak of 2 at 1, then falls to 1'
    """
    up, is_finite = Scale({}, is_measured=True), np.isfinite(y)
    if not is_finite.any():
        return "is not drawn"
    x, y = x[is_finite], y[is_finite]
    up.tell_apart(y.min(), y.max())
    return _course(Series("", "curve", x, y, y), Scale({}), up, (x[0], x[-1]))


def _course(curve: Series, along: Scale, up: Scale, ends: tuple[float, float] | None) -> str:
    x, y = curve.x, curve.y
    drawn = up.drawn(y)
    if up.is_log:  # What is below the axis, like 0, is not seen to move.
        drawn = np.maximum(drawn, (up.span[0] if up.span else drawn[y > 0].min(initial=300)) - 0.1)
    low, high = int(drawn.argmin()), int(drawn.argmax())
    is_whole = (x[0], x[-1]) == ends or curve.is_rule

    def point(i: int, is_placed: bool = True) -> str:
        return up.say(y[i]) + f" at {along.say(x[i])}" * is_placed

    if (least := up.say(y[low])) == up.say(y[high]):
        return f"stays at {least}" + f" from {along.say(x[0])} to {along.say(x[-1])}" * (
            not is_whole
        )
    first, last = point(0, not is_whole), point(-1, not is_whole)
    seen, steps = SEEN * min(drawn[high] - drawn[low], up.height), " in steps" * bool(curve.steps)
    travel = np.abs(np.diff(drawn)).sum() - 2 * seen  # All its ups and downs, but for a ripple.
    way = "rises" if drawn[-1] > drawn[0] else "falls"
    if travel <= abs(drawn[-1] - drawn[0]):
        return f"{way}{steps} from {first} to {last}{_pace(x, drawn, 4 * seen, along)}"
    if travel <= 2 * drawn[high] - drawn[0] - drawn[-1]:
        return f"rises{steps} from {first} to a peak of {point(high)}, then falls to {last}"
    if travel <= drawn[0] + drawn[-1] - 2 * drawn[low]:
        return f"falls{steps} from {first} to a low of {point(low)}, then rises to {last}"
    is_top = np.concatenate([[False], drawn >= drawn[high] - seen, [False]])
    tops = np.flatnonzero(np.diff(is_top)).reshape(-1, 2)
    peak = point(tops[0, 0] + int(drawn[slice(*tops[0])].argmax()))
    turns = [f"{len(tops):,} equal peaks, the first of {peak}"] * (len(tops) > 1)
    turns = turns or [f"a peak of {peak}"] * (0 < high < len(x) - 1)
    turns += [f"a low of {point(low)}"] * bool(drawn[low] < min(drawn[0], drawn[-1]) - seen)
    if not turns and abs(drawn[-1] - drawn[0]) > seen:
        return f"{way} unevenly from {first} to {last}"
    extremes = f" with {listed(turns)}" * bool(turns)
    return f"starts at {first}, goes up and down{extremes}, and ends at {last}"


def _pace(x: Array, drawn: Array, near: float, along: Scale) -> str:
    """Where a curve that goes one way has all but arrived, if that is well before its end."""
    arrived = np.flatnonzero(abs(drawn - drawn[-1]) > near).max(initial=0) + 1
    start, place, end = along.drawn(x[[0, arrived, -1]])
    if along.names or place - start > 0.7 * (end - start):
        return ""
    return f", and is nearly level from {along.say(x[arrived])} on"


def heat_clause(trace: Trace, across: Scale, up: Scale) -> str:
    """The size of a heat map, and its two extremes."""
    try:
        z = np.atleast_2d(np.asarray(trace.get("z", []), float))
    except (TypeError, ValueError):  # Plotly also takes uneven rows, and words.
        return "a map"
    if not np.isfinite(z).any():
        return "an empty map"
    x = across.numbers(trace.get("x", range(z.shape[1])))
    y = up.numbers(trace.get("y", range(z.shape[0])))

    def cell(place: np.intp) -> str:
        row, column = divmod(int(place), z.shape[1])
        value = spoken(z[row, column])
        if np.shape(trace.get("text", "")) == z.shape:
            value = unmarked(trace["text"][row][column])
        if row >= len(y) or column >= len(x):
            return value
        return f"{value} in row {up.say(y[row])}, column {across.say(x[column])}"

    size = f"{counted(z.shape[0], 'row')} and {counted(z.shape[1], 'column')}"
    return f"a map of {size}, from {cell(np.nanargmin(z))}, to {cell(np.nanargmax(z))}"
