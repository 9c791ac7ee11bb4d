"""What `estimate_rates` returns: rates with their uncertainty, ready to become components."""

import warnings
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import NamedTuple

from mssteach.analysis.estimation.dependence import (
    Distortions,
    direction,
    distortion_notes,
    distortions,
    some,
)
from mssteach.files.tables.report import ReadWarning
from mssteach.model.blocks import System, checked_system, couplings, map_components
from mssteach.model.checks import Array, ModelError, number, quoted
from mssteach.model.component import Component, Numbers, Transition, altered, varying
from mssteach.model.couplings import CommonCause, switches
from mssteach.model.lifetimes import Lifetime, as_lifetime

Missing = float | Lifetime | Mapping[Transition, float | Lifetime] | None


class NoEstimate(ModelError, KeyError):
    """A rate or a component was looked up, and the fit has none."""

    __str__ = ModelError.__str__


class _Rates(dict[Transition, float]):
    """Estimates, which say why when one is absent."""

    name: str
    reasons: Mapping[Transition, str]

    def __missing__(self, transition: Transition) -> float:
        reason = self.reasons.get(transition, "the log does not show that transition")
        raise NoEstimate(
            f"Component {self.name!r}: the rate {quoted(transition)} is not estimable: {reason}."
        )


class Joint(NamedTuple):
    """The likeliest logarithms of some rates, and their covariance."""

    rates: Sequence[tuple[str, Transition]]
    logarithms: Array
    covariance: Array


@dataclass(frozen=True)
class Spread:
    """What `posterior.py` needs of a method that does not see every transition's time."""

    times: Mapping[int, float] = field(default_factory=dict)  # In each state, as estimated.
    unclear: Collection[Transition] = ()  # Not estimable, though they may well have happened.
    joint: Callable[[], Joint] | None = None  # Fits that were made together hold the same one.


@dataclass(frozen=True, repr=False)
class ComponentFit:
    """One component's estimates, each keyed by `(from_state, to_state)`.

    A rate that the log cannot tell is left out of `rates`; `not_estimable` says why.
    """

    name: str
    states: int  # One more than the highest state in the log or in the allowed transitions.
    rates: dict[Transition, float]
    not_estimable: dict[Transition, str]
    counts: dict[Transition, int]
    intervals: dict[Transition, tuple[float, float]] = field(default_factory=dict)
    exposure: dict[int, float] = field(default_factory=dict)  # Time spent in each state.
    time_unit: str = ""
    log_likelihood: float | None = field(default=None, compare=False)  # None for "ratio".
    _spread: Spread = field(default=Spread(), compare=False)

    def __post_init__(self) -> None:
        rates = vars(self)["rates"] = _Rates(self.rates)
        rates.name, rates.reasons = self.name, self.not_estimable

    def component(
        self, levels: Numbers | None = None, *, missing: Missing = None, unit: str = ""
    ) -> Component:
        """A component with these rates. Its levels are its state numbers, unless given.

        `missing` stands in for rates that are not estimable: one number, or `{(i, j): rate}`.
        """
        shown = list(range(self.states)) if levels is None else levels
        blank = Component.from_rates(self.name, shown, {}, unit=unit, time_unit=self.time_unit)
        unseen = [(s, s - 1) for s in range(self.states, len(blank.levels))]
        return self._fill(blank, [*self.not_estimable, *unseen], missing)

    def _fill(
        self,
        model: Component,
        needed: Iterable[Transition],
        missing: Missing,
        kept: Collection[str] = (),
    ) -> Component:
        """The model with these rates, but for its own failures or repairs if those are `kept`."""
        check_suits(self, model)
        rates = {pair: rate for pair, rate in model.rates.items() if direction(pair) in kept}
        rates |= {pair: rate for pair, rate in self.rates.items() if direction(pair) not in kept}
        for transition in needed:
            if transition not in rates:
                guess = missing.get(transition) if isinstance(missing, Mapping) else missing
                if guess is None:
                    reason = self.not_estimable.get(transition, "the log never shows it")
                    raise ModelError(
                        f"Component {self.name!r}: the rate {transition} is not estimable: "
                        f"{reason}. Collect more data, or state your own value with "
                        f"missing={{{transition}: ...}}."
                    )
                rates[transition] = as_lifetime(guess) or number(
                    guess, "The value for a missing rate"
                )
        return altered(model, transitions=(), lifetimes=()).with_rates(rates)

    def __repr__(self) -> str:
        lines = [f"Component {self.name!r}"]
        for transition in sorted([*self.rates, *self.not_estimable], key=reading_order):
            if transition in self.rates:
                text = f"{self.rates[transition]:.4g}"
                if transition in self.intervals:
                    text += " ({:.4g} to {:.4g})".format(*self.intervals[transition])
            else:
                text = f"not estimable: {self.not_estimable[transition]}"
            lines.append("  {} → {}: ".format(*transition) + text)
        return "\n".join(lines)


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Mapping[str, ComponentFit]):
    """The estimates for each component, by name. `notes` say how the log was taken."""

    by_name: dict[str, ComponentFit]
    method: str
    confidence: float
    notes: tuple[str, ...] = ()

    def applied_to(self, system: System, *, missing: Missing = None) -> System:
        """The system with estimated rates in each component that the log names.

        `missing` stands in for those of the system's rates that are not estimable. A warning
        tells of each lifetime replaced, and of each rate that a log cannot show and so is kept.
        """
        system = checked_system(system, "applied_to")
        added = switches(system)
        parts = [part for part in system.components if part.name not in added]
        kept = {key: why for key, why in distortions(system).items() if key[0] in self}
        fits, notes = dict(self.by_name), []
        for members, rate in self._common_rates(system, kept):
            for part in members:
                own = fits.get(part.name) or ComponentFit(part.name, 2, part.rates, {}, {})
                fits[part.name] = replace(own, rates=own.rates | {(1, 0): rate})
                kept.pop((part.name, "failure"), None)
            names = some([part.name for part in members])
            notes.append(f"{names} have a common cause, so they share the pooled rate {rate:.4g}.")
        fitted = {
            part.name: fits[part.name]._fill(
                part,
                [pair for pair, rate in part.transitions if rate > 0],
                missing,
                [kind for kind in ("failure", "repair") if (part.name, kind) in kept],
            )
            for part in parts
            if part.name in fits
        }
        if not fitted:
            raise ModelError(
                f"The log names {quoted(list(self))}, but the system has "
                f"{quoted([part.name for part in parts])}. Spell the names alike."
            )
        notes += [f"{note} The model's own are kept." for note in distortion_notes(kept)]
        if flat := [p.name for p in parts if varying(p).keys() - varying(fitted.get(p.name, p))]:
            notes.append(
                f"Constant rates have replaced the lifetimes of {some(flat)}. To keep a shape, "
                "use estimate_lifetime."
            )
        result = map_components(system, lambda part: fitted.get(part.name, part))
        for note in notes:
            warnings.warn(note, ReadWarning, stacklevel=2)
        return result

    def _common_rates(
        self, system: System, hidden: Distortions
    ) -> Iterator[tuple[tuple[Component, ...], float]]:
        """The members of each common cause, and the one failure rate that they must share."""
        for block in couplings(system):
            if isinstance(block.phi, CommonCause):
                names = [name for name in block.phi.names if (name, "failure") not in hidden]
                fits = [self[name] for name in names if name in self]
                if rates := [fit.rates[1, 0] for fit in fits if (1, 0) in fit.rates]:
                    time = sum(fit.exposure.get(1, 0) for fit in fits)
                    count = sum(fit.counts.get((1, 0), 0) for fit in fits)
                    yield block.phi.members(block), count / time if time else fmean(rates)

    def __getitem__(self, name: str) -> ComponentFit:
        if name not in self.by_name:
            raise NoEstimate(f"The log has no component {quoted(name)}, only {quoted(list(self))}.")
        return self.by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.by_name)

    def __len__(self) -> int:
        return len(self.by_name)

    def __repr__(self) -> str:
        title = f"Rates by the {self.method} method"
        if any(fit.intervals for fit in self.values()):
            title += f", with {100 * self.confidence:g}% intervals"
        return "\n".join([title, *map(repr, self.values()), *self.notes])


def check_suits(fit: ComponentFit, model: Component) -> None:
    """Refuse a component with too few states for the fit, or another unit of time."""
    if len(model.levels) < fit.states:
        raise ModelError(
            f"Component {fit.name!r} has {len(model.levels)} levels, but its states in the "
            f"log go up to {fit.states - 1}. Give a level for each state from 0 up, and "
            "check that the log holds state numbers, not levels."
        )
    if len({model.time_unit, fit.time_unit} - {""}) > 1:
        raise ModelError(
            f"Component {fit.name!r} has the time unit {model.time_unit!r}, but the log has "
            f"{fit.time_unit!r}. Estimate again with time_unit={model.time_unit!r}."
        )


def reading_order(transition: Transition) -> tuple[int, ...]:
    """A sort key: failures from the best state down, then repairs from the worst state up."""
    before, after = transition
    return (0, -before, -after) if after < before else (1, before, after)
