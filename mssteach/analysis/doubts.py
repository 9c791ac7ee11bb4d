"""What is uncertain in a system: each doubt turns random points into values of some rates.

Rates that are one unknown number, as those of copies are, belong to one doubt.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from mssteach.model.blocks import System, couplings
from mssteach.model.checks import Array, ModelError, number, quoted
from mssteach.model.component import Component, Transition
from mssteach.model.couplings import CommonCause, switches
from mssteach.model.lifetimes import LARGEST_VALUE, Lifetime

Place = tuple[str, Transition]  # One rate of one component.
Values = dict[Place, Sequence[Any] | Array]  # A rate or a lifetime for each draw.
EXAMPLE = "{'pump': {(1, 0): scipy.stats.gamma(5, scale=1 / 5000)}}"


@dataclass(frozen=True)
class Doubt:
    """`values` takes points in the unit cube: a row a draw, and a column for each label.

    Columns with the same label are ranked as one. With no labels, the rates are known.
    """

    labels: tuple[str, ...]
    places: tuple[Place, ...]
    values: Callable[[Array], Values]
    stretches: bool = False  # Whether a lifetime in the model keeps its shape.


def parts_of(systems: Iterable[System]) -> dict[str, Component]:
    """The components of all the systems by name, without the switches that a standby adds."""
    parts: dict[str, Component] = {}
    for system in systems:
        added = switches(system)
        parts = {part.name: part for part in system.components if part.name not in added} | parts
    return dict(sorted(parts.items()))


def check_rivals(systems: Sequence[System], doubts: Iterable[Doubt]) -> None:
    """One draw for a rate in which the rivals differ would wipe out that difference."""
    first, *others = (parts_of(systems), *(parts_of([system]) for system in systems[1:]))
    for name, move in (place for doubt in doubts for place in doubt.places):
        for part in (parts[name] for parts in others if name in parts):
            if len({(len(one.levels), one.rates.get(move)) for one in (part, first[name])}) > 1:
                raise ModelError(
                    f"uncertainty: the systems differ in the states or the rate {move} of "
                    f"{name!r}, but one name gets one draw. Give the components different names, "
                    "or give one system and make its rival in the question, as with scale_rates."
                )


def common_causes(systems: Iterable[System]) -> list[tuple[str, ...]]:
    """The names in each common cause, which have one failure rate between them."""
    rules = [block.phi for system in systems for block in couplings(system)]
    return [rule.names for rule in rules if isinstance(rule, CommonCause)]


def label_of(names: Iterable[str], move: Transition, states: int) -> str:
    """A rate in words.

    >>> label_of(["pump"], (1, 0), 2), label_of(["a", "b"], (1, 2), 3)
    ('pump failure', 'a, b repair 1 → 2')
    """
    kind = "failure" if move[1] < move[0] else "repair"
    return f"{', '.join(dict.fromkeys(names))} {kind}" + f" {move[0]} → {move[1]}" * (states > 2)


def usable(rates: Array) -> Array:
    """The far tail of a distribution may reach beyond the rates that a component takes."""
    return np.clip(rates, 1 / LARGEST_VALUE, LARGEST_VALUE)


def from_distribution(given: Any, label: str, places: tuple[Place, ...]) -> Doubt:
    """A rate with this distribution. A plain number is a rate that is known."""
    what = f"uncertainty: the rate of {label}"
    if isinstance(given, Lifetime):
        raise ModelError(
            f"{what} is {given!r}, which is a lifetime. Give the distribution of the rate itself, "
            f"as in {EXAMPLE}."
        )
    quantile = getattr(given, "ppf", None) or getattr(given, "icdf", None)
    if quantile is None:
        try:
            rate = number(given, what)
        except ModelError as error:
            raise ModelError(f"{error} Or give a distribution, as in {EXAMPLE}.") from None
        return Doubt((), places, lambda u: dict.fromkeys(places, [rate] * len(u)), True)
    try:
        ends = np.array([quantile(1e-6), quantile(0.5)], dtype=float)
    except TypeError:
        raise ModelError(f"{what} needs its parameters, as in {EXAMPLE}.") from None
    if ends.shape != (2,) or not np.isfinite(ends).all():
        raise ModelError(
            f"{what} has a distribution whose median is {quoted(ends[1].tolist())}. Check its "
            "parameters: each must be one number, and a scale must be above 0."
        )
    if ends[0] < 0:
        raise ModelError(
            f"{what} would be negative in {100 * float(given.cdf(0)):.2g}% of the draws. Take a "
            "distribution that starts at 0 or above, like scipy.stats.gamma or scipy.stats.lognorm."
        )
    return Doubt((label,), places, lambda u: dict.fromkeys(places, usable(quantile(u[:, 0]))), True)


def given_places(
    systems: Sequence[System], given: Mapping[Any, Any]
) -> Iterable[tuple[Any, str, tuple[Place, ...]]]:
    """For each entry of `{name: {transition: value}}`: the value, a label and the rates meant."""
    parts, causes, taken = parts_of(systems), common_causes(systems), set[Place]()
    for key, entries in given.items():
        keys = key if isinstance(key, tuple) and key else (key,)
        names = [one.name if isinstance(one, Component) else one for one in keys]
        chosen = [part for name in names for part in _named(parts, name)]
        if not isinstance(entries, Mapping) or not entries:
            raise ModelError(
                f"uncertainty: the entry for {quoted(key)} names no transition. Say which rate is "
                f"uncertain, as in {EXAMPLE}, where (1, 0) is the step from state 1 to state 0."
            )
        for move, value in entries.items():
            members = {part.name for part in chosen}
            for part in chosen:
                if move not in part.rates:
                    has = f"only {quoted(list(part.rates))}" if part.rates else "nor any rates"
                    raise ModelError(
                        f"uncertainty: {part.name!r} has no transition {quoted(move)}, {has}. Name "
                        "one as (from_state, to_state), or add it to the component first."
                    )
            while move == (1, 0) and (more := _joined(members, causes)):
                members |= more
            places = tuple((name, move) for name in sorted(members))
            for name, _ in sorted(taken.intersection(places))[:1]:
                raise ModelError(
                    f"uncertainty: the rate {move} of {name!r} is given twice. An original's name "
                    "stands for all its copies, and the members of a common cause share one "
                    "failure rate. To share one draw, give the names as one key, like ('a', 'b')."
                )
            taken.update(places)
            others = sorted(members - {part.name for part in chosen})
            move = int(move[0]), int(move[1])
            yield value, label_of(names + others, move, len(chosen[0].levels)), places


def _joined(members: set[str], causes: Iterable[tuple[str, ...]]) -> set[str]:
    return {name for cause in causes if members.intersection(cause) for name in cause} - members


def _named(parts: Mapping[str, Component], name: object) -> list[Component]:
    if isinstance(name, str):
        copies = [part for part in parts.values() if part.copy_of == name]
        if found := [parts[name], *copies] if name in parts else copies:
            return found
    choices = list(dict.fromkeys(part.copy_of or part.name for part in parts.values()))
    raise ModelError(
        f"uncertainty: there is no component {quoted(name)}, only {quoted(choices)}. Give rates "
        f"like {EXAMPLE}."
    )
