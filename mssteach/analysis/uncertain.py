"""Carry uncertain rates to any answer: draw the rates, ask the question, and look at the spread.

`doubts.py` and `estimation/posterior.py` say what is drawn, and `sampling.py` at which points.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mssteach import limits
from mssteach.analysis.doubts import (
    EXAMPLE,
    Doubt,
    check_rivals,
    from_distribution,
    given_places,
    parts_of,
)
from mssteach.analysis.estimation.dependence import some
from mssteach.analysis.estimation.fits import ComponentFit, Fit
from mssteach.analysis.estimation.lifetimes import LifetimeFit
from mssteach.analysis.estimation.posterior import from_fit, from_lifetime
from mssteach.analysis.sampling import (
    MOST_PIECES,
    SCRAMBLINGS,
    mean_error,
    sobol_points,
    variance_shares,
)
from mssteach.model.blocks import System, checked_system, map_components
from mssteach.model.checks import (
    Array,
    ModelError,
    PerTime,
    check_limit,
    checked_times,
    is_list,
    listed,
    number,
    quoted,
    whole_number,
)
from mssteach.model.component import Component, Transition, altered, behaviour, varying
from mssteach.progress import each

Rates = Fit | Mapping[Any, Mapping[Transition, Any]]
_QUESTION = "lambda system: solve(system).availability(1)"


@dataclass(frozen=True, eq=False, repr=False)
class Uncertain:
    """The answer for each draw of the rates, a row a draw.

    `shares` has each uncertain rate's own share of the variance, largest first. What they leave
    of 1 comes from rates acting together. `notes` say what was assumed.
    """

    samples: Array
    shares: dict[str, float]
    t: Array | None
    notes: tuple[str, ...]

    @property
    def mean(self) -> PerTime:
        """The mean answer. For a question of yes or no, the chance of yes."""
        return _plain(self.samples.mean(axis=0))

    @property
    def error(self) -> PerTime:
        """The standard error of `mean`. More draws shrink this, but not the interval."""
        return _plain(mean_error(self.samples))

    def interval(self, probability: float = 0.9) -> tuple[PerTime, PerTime]:
        """The two ends between which this share of the answers lies, with equal tails."""
        if not 0 < (share := number(probability, "The interval's probability")) < 1:
            raise ModelError(
                f"The interval's probability is {share:g}. Give one between 0 and 1, like 0.9."
            )
        low, high = np.quantile(self.samples, [(1 - share) / 2, (1 + share) / 2], axis=0)
        return _plain(low), _plain(high)

    def __repr__(self) -> str:
        draws = len(self.samples)
        rows = np.array([self.mean, *self.interval(), self.error]).reshape(4, -1).T
        lines = [_in_words(*row) for row in rows[[0, -1] if len(rows) > 6 else slice(None)]]
        if self.samples.ndim > 1:
            places = [f"entry {n}" for n in range(len(rows))]
            if self.t is not None and self.t.size == len(rows):
                places = [f"t = {time:.4g}" for time in self.t.flat]
            places = [places[0], f"… {places[-1]}"] if len(rows) > 6 else places
            lines = [f"{place}: {line}" for place, line in zip(places, lines, strict=True)]
        shares = [f"  {share:4.0%}  {label}" for label, share in self.shares.items()]
        shares[6:] = [f"  and {len(shares) - 6:,} more"] * (len(shares) > 6)
        title = f"From {draws:,} draws of the rates"
        return "\n".join([title, *lines, "Shares of the variance", *shares, *self.notes])


def uncertainty(
    system: "System | Sequence[System]",
    question: Callable[..., Any],
    rates: Rates | Sequence[Rates],
    *,
    draws: int = 1024,
    seed: int = 0,
    t: ArrayLike | None = None,
) -> Uncertain:
    """How far `question(system)` could be off, when the rates are uncertain.

    `rates` is a `Fit`, or `{name: {(from_state, to_state): distribution of the rate}}`, or a list
    of a `Fit` and such a dict, which overrules it. Copies share one draw, as do the names in a
    tuple. A list of rival systems gets the same draws, and `question(*systems)` compares them.
    With `t`, the times are the question's last argument.

    >>> from scipy import stats
    >>> from mssteach import Component, solve
    >>> pump = Component("pump", failure=1, repair=9)
    >>> doubt = {"pump": {(1, 0): stats.uniform(0, 2)}}
    >>> result = uncertainty(pump, lambda pump: solve(pump).availability(1), doubt)
    >>> [round(end, 2) for end in result.interval(0.9)]
    [0.83, 0.99]
    """
    given = listed(system, "uncertainty") if is_list(system) else [system]
    systems = [checked_system(one, "uncertainty") for one in given or [system]]
    if not callable(question):
        raise ModelError(
            f"uncertainty: the question is {quoted(question)}, not a function. Give one that "
            f"takes the system, like {_QUESTION}."
        )
    draws = whole_number(draws, "uncertainty: draws", 2 * SCRAMBLINGS)
    seed = whole_number(seed, "uncertainty: the seed", 0)
    times = None if t is None else checked_times(t)
    last = [] if times is None else [times if times.ndim else float(times)]
    _check_arguments(question, len(systems), bool(last))
    doubts, notes = _doubts(systems, rates)
    labels = [label for doubt in doubts for label in doubt.labels]
    check_limit(
        len(labels), limits.UNCERTAIN_RATES, "There are {} uncertain rates", "Share some draws."
    )
    _check_size(draws, MOST_PIECES * len(labels))
    points = sobol_points(draws, len(labels), seed)
    drawn, shapes = _drawn(doubts, points), dict[tuple[int, ...], None]()

    def answer(draw: int) -> Array:
        found = _checked(question(*[drawn(one, draw) for one in systems], *last), draw)
        _check_size(draws, found.size)
        shapes[found.shape] = None
        if len(shapes) > 1:
            raise ModelError(
                "uncertainty: the question's answers have the shapes {} and {}. It must give as "
                "many numbers for every draw.".format(*shapes)
            )
        return found

    samples = np.array(each(f"Drawing the rates {draws:,} times", answer, range(draws)))
    samples.flags.writeable = False
    notes += _remarks(samples)
    if not (shares := variance_shares(points, samples, labels)):
        notes.append(f"To rank {len(labels):,} rates, give draws={2 * len(labels)} or more.")
    return Uncertain(samples, shares, times, tuple(notes))


def _doubts(systems: Sequence[System], rates: object) -> tuple[list[Doubt], list[str]]:
    sources: list[Any] = listed(rates, "uncertainty") if is_list(rates) else [rates]
    fits = [source for source in sources if isinstance(source, Fit)]
    tables = [source for source in sources if not isinstance(source, Fit)]
    if fits[1:] or tables[1:] or not all(isinstance(table, Mapping) for table in tables):
        kind = type(rates).__name__ if isinstance(rates, ComponentFit | LifetimeFit) else None
        raise ModelError(
            f"uncertainty: the rates are {f'a {kind}' if kind else quoted(rates)}. Give the whole "
            f"result of estimate_rates, or distributions like {EXAMPLE}, or a list of one of each."
        )
    doubts, notes, parts = list[Doubt](), list[str](), parts_of(systems)
    for value, label, places in given_places(systems, tables[0]) if tables else ():
        if isinstance(value, LifetimeFit):
            doubt, note = from_lifetime(value, label, places, parts)
            notes.append(note)
        else:
            doubt = from_distribution(value, label, places)
            if aged := [name for name, move in places if move in varying(parts[name])]:
                notes.append(f"The lifetime of {some(aged)} keeps its shape; its rate is 1/mean.")
        doubts.append(doubt)
    for fit in fits:
        more, said = from_fit(systems, fit, {place for one in doubts for place in one.places})
        doubts, notes = more + doubts, said + _overruled(more, parts) + notes
    if not any(doubt.labels for doubt in doubts):
        raise ModelError(
            " ".join(
                ["uncertainty: no rate is uncertain.", *notes[1:], f"Give one like {EXAMPLE}."]
            )
        )
    check_rivals(systems, doubts)
    return doubts, list(dict.fromkeys(notes))


def _overruled(doubts: Sequence[Doubt], parts: Mapping[str, Component]) -> list[str]:
    """A rate that the log all but rules out may have been changed on purpose."""
    far = []
    for doubt in doubts:
        ends = np.repeat([[0.005], [0.995]], len(doubt.labels), axis=1)
        for (name, move), values in doubt.values(ends).items():
            own = dict(parts[name].transitions).get(move)
            if own and len(doubt.labels) == 1 and not min(values) <= own <= max(values):
                far.append(parts[name].copy_of or name)
    if not far:
        return []
    return [
        f"The draws replace the model's rates of {some(list(dict.fromkeys(far)))}, which are far "
        "from the log's. To study a changed rate, call scale_rates inside the question."
    ]


def _drawn(doubts: Sequence[Doubt], points: Array) -> Callable[[System, int], System]:
    """A function that gives a system with the rates of one draw."""
    changes: dict[str, list[tuple[Transition, Sequence[Any] | Array, bool]]] = {}
    ends = np.cumsum([len(doubt.labels) for doubt in doubts])
    for doubt, columns in zip(doubts, np.split(points, ends[:-1], axis=1), strict=True):
        for (name, move), values in doubt.values(columns).items():
            changes.setdefault(name, []).append((move, values, doubt.stretches))

    def changed(part: Component, draw: int, alike: dict[object, Component]) -> Component:
        rates, lifetimes = {}, dict(part.lifetimes)
        for move, values, stretches in changes.get(part.name, ()):
            rate = float(values[draw]) if isinstance(values, np.ndarray) else values[draw]
            is_stretched = stretches and move in lifetimes and rate
            rates[move] = lifetimes[move].with_mean(1 / rate) if is_stretched else rate
        if not rates:
            return part
        if (key := (behaviour(part), *rates.items())) not in alike:  # Copies are checked once.
            alike[key] = part.with_rates(rates)
        return altered(part, transitions=alike[key].transitions, lifetimes=alike[key].lifetimes)

    return lambda system, draw: map_components(system, partial(changed, draw=draw, alike={}))


def _check_arguments(question: Callable[..., Any], systems: int, has_times: bool) -> None:
    names = ["system"] if systems == 1 else [f"system{n + 1}" for n in range(systems)]
    names += ["t"] * has_times
    try:
        inspect.signature(question).bind(*names)
    except ValueError:  # A built-in function may have no signature.
        pass
    except TypeError as error:
        raise ModelError(
            f"uncertainty calls question({', '.join(names)}), which does not suit this one: "
            f"{error}. Write it as lambda {', '.join(names)}: ..."
            + " For a question over time, give t=times."
            * (not has_times)
        ) from None


def _check_size(draws: int, numbers: int) -> None:
    what = f"{draws:,} draws would hold {{}} numbers"
    check_limit(draws * numbers, limits.PROBABILITIES, what, "Take fewer draws, or fewer times.")


def _checked(answer: Any, draw: int) -> Array:
    try:
        found = np.asarray(answer)
    except (TypeError, ValueError):
        found = np.array(None)
    if found.dtype.kind not in "biuf" or not found.size:
        raise ModelError(
            f"uncertainty: the question gave {quoted(answer)}, but must return a number or a list "
            f"of numbers, as {_QUESTION} does. Of an expected cost, take .total."
        )
    if not np.isfinite(found).all():
        raise ModelError(
            f"uncertainty: the question gave {found[~np.isfinite(found)].flat[0]} for draw "
            f"{draw + 1}, so its answers have no mean. Ask for something finite, such as 1/answer "
            "or whether the answer passes a limit."
        )
    return found.astype(float)


def _remarks(samples: Array) -> list[str]:
    distances = np.abs(samples - samples.mean(axis=0)).reshape(len(samples), -1).max(axis=1)
    if (samples == samples[0]).all():
        return ["Every draw gave the same answer. Check that the question uses its argument."]
    if len(samples) >= 128 and np.sum((distances / distances.max()) ** 2) < 2:
        return ["One draw holds most of the variance. Trust the interval, not the mean or shares."]
    return []


def telling_digits(low: ArrayLike, high: ArrayLike) -> int:
    """Enough to tell the ends of the widest interval apart.

    >>> telling_digits(0.99991, 0.99997)
    7
    """
    width, size = np.subtract(high, low).max(), np.abs(np.array([low, high])).max()
    return min(3 + round(float(np.log10(size / width))), 15) if 0 < width < np.inf else 4


def _in_words(mean: float, low: float, high: float, error: float) -> str:
    digits = telling_digits(low, high)

    def text(value: float, digits: int) -> str:
        return f"{float(f'{value:.{digits}g}'):,.15g}"

    ends = f"{text(low, digits)} to {text(high, digits)}"
    return f"mean {text(mean, digits)} (sampling error {text(error, 1)}), 90% interval {ends}"


def _plain(values: Array) -> PerTime:
    return values if np.ndim(values) else float(values)
