"""What a fit leaves uncertain, as distributions to draw rates and lifetimes from.

After n transitions in a time T, Jeffreys' prior 1/√λ leaves the rate the distribution

    Gamma(shape n + ½, rate T),

which holds for n = 0 too. Visits and the order of events have no such formula. There the
logarithms of the rates are taken as jointly normal, around the summit of their likelihood.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import gammaincinv, ndtri

from mssteach import limits
from mssteach.analysis.doubts import (
    Doubt,
    Place,
    Values,
    common_causes,
    label_of,
    parts_of,
    usable,
)
from mssteach.analysis.estimation.dependence import (
    Distortions,
    direction,
    distortion_notes,
    distortions,
    some,
)
from mssteach.analysis.estimation.fits import ComponentFit, Fit, check_suits, reading_order
from mssteach.analysis.estimation.lifetimes import LifetimeFit
from mssteach.model.blocks import System
from mssteach.model.checks import Array, ModelError, check_limit, quoted
from mssteach.model.component import Component, Transition, varying
from mssteach.model.lifetimes import Lifetime

_PRIOR = "Jeffreys' prior: after n events in a time T, a rate is Gamma(shape n + ½, rate T)."
_NORMAL = (
    "The logarithms of the rates are taken as jointly normal around the likeliest, with a flat "
    "prior. That is rough if few transitions were seen."
)


@dataclass(frozen=True)
class _Unknown:
    """One unknown number: the rates that it stands for, and the fits that tell of it."""

    label: str
    move: Transition
    places: tuple[Place, ...]
    fits: tuple[ComponentFit, ...]

    @property
    def count(self) -> int:
        return sum(fit.counts.get(self.move, 0) for fit in self.fits)

    @property
    def is_estimated(self) -> bool:
        return any(self.move in fit.rates for fit in self.fits)


def rate_quantile(count: int, time: float, share: Array) -> Array:
    """The rate below which this share of the belief lies, after so many events in this time."""
    return usable(gammaincinv(count + 0.5, share) / time)


def from_fit(
    systems: Sequence[System], fit: Fit, settled: Collection[Place]
) -> tuple[list[Doubt], list[str]]:
    """The doubts about the systems' rates, but for the `settled` ones, and what was assumed."""
    parts = parts_of(systems)
    unknowns, notes = _unknowns(systems, parts, fit, settled)
    doubts, untimed, unseen, kept = [], [], [], []
    for one in unknowns:
        time = sum(_time(own, one.move) for own in one.fits)
        if fit.method != "mle" and one.is_estimated:
            untimed.append(one)
        elif time:
            count = one.count if one.is_estimated else 0
            doubts.append(_gamma(one.label, one.places, count, time))
            unseen += [one.label] * (not count)
        else:
            kept.append(one.label)
    doubts += _jointly_normal(untimed)
    if unseen:
        notes.append(
            f"Never seen, but not zero: {some(unseen)}. Each is Gamma(shape ½, rate T), by "
            "Jeffreys' prior, where T is the time in which it could have happened."
        )
    if kept:
        notes.append(
            f"The log cannot tell {some(kept)}, so the model's own value is taken as certain. To "
            "doubt it too, give rates=[fit, {name: {transition: distribution}}]."
        )
    places = [place for doubt in doubts for place in doubt.places]
    if flat := sorted({name for name, move in places if move in varying(parts[name])}):
        notes.append(
            f"Constant rates have replaced the lifetimes of {some(flat)}. To keep a shape, give "
            "the result of estimate_lifetime in the place of a distribution."
        )
    return doubts, [_PRIOR if fit.method == "mle" else _NORMAL, *notes, *fit.notes]


def from_lifetime(
    fit: LifetimeFit, label: str, places: tuple[Place, ...], parts: Mapping[str, Component]
) -> tuple[Doubt, str]:
    """The logarithms of the parameters are normal, stretched on each side to their intervals."""
    for name, _ in places:
        check_suits(ComponentFit(name, 0, {}, {}, {}, time_unit=fit.time_unit), parts[name])
    if list(fit.intervals) == ["scale"] and fit.lifetime.parameters.get("shape") == 1:
        return _gamma(label, places, int((~fit.censored).sum()), float(fit.times.sum())), _PRIOR
    names, ends = list(fit.intervals), np.array(list(fit.intervals.values()))
    if not (np.isfinite(ends) & (ends > 0)).all():
        raise ModelError(
            f"uncertainty: the lifetime of {label} has a parameter whose interval reaches 0 or "
            "infinity, so it cannot be drawn. Fit more lifetimes, or the family 'constant'."
        )
    best = np.log([fit.lifetime.parameters[name] for name in names])
    below, above = np.abs(np.log(ends).T - best) / ndtri((1 + fit.confidence) / 2)

    def lifetime(point: Array) -> Lifetime:
        return fit.lifetime.with_parameters(**dict(zip(names, np.exp(point).tolist(), strict=True)))

    def cost(point: Array) -> float:
        life = lifetime(point)
        hazards = life.hazard(fit.times[~fit.censored])
        return float(life.cumulative_hazard(fit.times).sum() - np.log(hazards).sum())

    steps = np.diag(np.minimum(below, above) / 100)
    sums = [[cost(best + a + b) + cost(best - a - b) for a in steps] for b in (*steps, *-steps)]
    mixing = _root(np.linalg.inv(np.subtract(*np.split(np.array(sums), 2))))
    mixing /= np.linalg.norm(mixing, axis=1, keepdims=True)

    def values(u: Array) -> Values:
        z = ndtri(u) @ mixing.T
        try:
            drawn = [lifetime(point) for point in best + z * np.where(z < 0, below, above)]
        except ModelError as error:
            raise ModelError(
                f"uncertainty: the lifetime of {label} is too uncertain to draw. {error} Fit more "
                "lifetimes, or the family 'constant'."
            ) from None
        return dict.fromkeys(places, drawn)

    note = "A fitted lifetime's parameters are drawn together, each to match its own interval."
    return Doubt((label,) * len(names), places, values), note


def _unknowns(
    systems: Sequence[System], parts: Mapping[str, Component], fit: Fit, settled: Collection[Place]
) -> tuple[list[_Unknown], list[str]]:
    """Copies have one rate, and so have the failures of a common cause. Their records pool."""
    family = {name: part.copy_of or name for name, part in parts.items()}
    records: dict[str, list[ComponentFit]] = {name: [] for name in family.values()}
    for name, own in fit.items():
        original = family.get(name, name if name in records else re.sub(r"#\d+$", "", name))
        records.get(original, []).append(own)
    if not any(records.values()):
        raise ModelError(
            f"uncertainty: the log names {quoted(list(fit))}, but the system has "
            f"{quoted(list(records))}. Spell the names alike."
        )
    hidden = {key: why for system in systems for key, why in distortions(system).items()}
    joined = {name: {name} for name in records}
    for cause in common_causes(systems):
        together = set().union(*(joined[family[name]] for name in cause))
        joined |= dict.fromkeys(together, together)
    groups: dict[tuple[tuple[str, ...], Transition], list[Place]] = {}
    for name, part in parts.items():
        moves = {move for move, rate in part.transitions if rate > 0}
        for own in records[family[name]]:
            check_suits(own, part)
            sound = [move for move in own.rates if (own.name, direction(move)) not in hidden]
            moves |= {move for move in sound if not (part.tests and direction(move) == "repair")}
        if len(joined[family[name]]) > 1 and part.transitions:
            moves.add((1, 0))
        for move in sorted(moves, key=reading_order):
            originals = joined[family[name]] if move == (1, 0) else {family[name]}
            if (name, move) not in settled:
                groups.setdefault((tuple(sorted(originals)), move), []).append((name, move))
    unknowns, pooled, left = [], dict[str, None](), Distortions()
    for (names, move), places in groups.items():
        kind, found = direction(move), [own for name in names for own in records[name]]
        left |= {key: hidden[key] for own in found if (key := (own.name, kind)) in hidden}
        if fits := tuple(own for own in found if (own.name, kind) not in hidden):
            label = label_of(names, move, len(parts[places[0][0]].levels))
            unknowns.append(_Unknown(label, move, tuple(places), fits))
            if fits[1:]:
                pooled[some([own.name for own in fits])] = None
    notes = [f"The records of {names} are pooled, since they share a rate." for names in pooled]
    notes += [f"{note} Those times are left out." for note in distortion_notes(left)]
    drawn = {family[name] for one in unknowns for name, _ in one.places}
    drawn |= {family[name] for name, _ in settled}
    if absent := [name for name in records if name not in drawn and not records[name]]:
        notes.append(f"Taken as certain, since the log has nothing on them: {some(absent)}.")
    return unknowns, notes


def _time(fit: ComponentFit, move: Transition) -> float:
    """The time in which the transition could have happened, or 0 if the fit cannot tell."""
    if fit.exposure:
        return fit.exposure.get(move[0], 0.0)
    return 0.0 if move in fit._spread.unclear else fit._spread.times.get(move[0], 0.0)


def _gamma(label: str, places: tuple[Place, ...], count: int, time: float) -> Doubt:
    def values(u: Array) -> Values:
        return dict.fromkeys(places, rate_quantile(count, time, u[:, 0]))

    return Doubt((label,), places, values)


def _jointly_normal(unknowns: Sequence[_Unknown]) -> list[Doubt]:
    """Each fit adds its information. Rates that one fit told together are drawn together."""
    what = f"Drawing {len(unknowns):,} rates together takes {{}} entries"
    check_limit(len(unknowns) ** 2, limits.PROBABILITIES, what, "Ask about a part of the system.")
    row = {(fit.name, one.move): i for i, one in enumerate(unknowns) for fit in one.fits}
    sources = dict.fromkeys(fit._spread.joint for one in unknowns for fit in one.fits if fit.rates)
    information, weighted = np.zeros((len(unknowns),) * 2), np.zeros(len(unknowns))
    for joint in (source() for source in sources if source):
        there = [i for i, rate in enumerate(joint.rates) if rate in row]
        here = np.array([row[joint.rates[i]] for i in there], dtype=int)
        own = np.linalg.inv(joint.covariance[np.ix_(there, there)])
        np.add.at(information, np.ix_(here, here), own)
        np.add.at(weighted, here, own @ joint.logarithms[there])

    def doubt(rows: list[int]) -> Doubt:
        covariance = np.linalg.inv(information[np.ix_(rows, rows)])
        members = [unknowns[i] for i in rows]

        def values(u: Array) -> Values:
            rates = usable(np.exp(covariance @ weighted[rows] + ndtri(u) @ _root(covariance).T))
            return {place: rates[:, i] for i, one in enumerate(members) for place in one.places}

        labels = tuple(one.label for one in members)
        return Doubt(labels, tuple(place for one in members for place in one.places), values)

    count, group = connected_components(information != 0) if unknowns else (0, [])
    return [doubt(np.flatnonzero(np.equal(group, n)).tolist()) for n in range(count)]


def _root(covariance: Array) -> Array:
    """The symmetric square root: of all roots, it keeps each column nearest to its own rate."""
    values, vectors = np.linalg.eigh(covariance)
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T)
