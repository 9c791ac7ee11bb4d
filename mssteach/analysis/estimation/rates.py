"""Estimate transition rates from a log.

Equation numbers are those of Mihova and Popeska, "Estimating the failure intensities of
multi-component system with multi-state components". When every transition is timed, the most
likely rate from state i to state j is

    transitions from i to j / time spent in i.          (1)

A stay that was still going on when observation ended is censored: it adds time, but no count.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import gammaincinv

from mssteach import limits
from mssteach.analysis.estimation.dependence import distortion_notes, distortions, some
from mssteach.analysis.estimation.fits import ComponentFit, Fit, reading_order
from mssteach.analysis.estimation.inspection import fit_visits
from mssteach.analysis.estimation.ratio import FORMS, fit_ratios
from mssteach.chains.histories import Simulation
from mssteach.files.log_times import Settings
from mssteach.files.logs import read_log
from mssteach.files.tables.states import States, state_key
from mssteach.model.blocks import System
from mssteach.model.checks import (
    Indices,
    ModelError,
    check_limit,
    is_list,
    listed,
    quoted,
    whole_number,
)
from mssteach.model.component import Transition, varying
from mssteach.model.couplings import switches
from mssteach.model.log import Log, checked_confidence
from mssteach.progress import report

METHODS = ("mle", "ratio", "inspection")

Allowed = Iterable[Transition] | Mapping[str, Iterable[Transition]] | None


def estimate_rates(
    log: object,
    *,
    method: str = "mle",
    confidence: float = 0.95,
    transitions: Allowed = None,
    form: str = "weighted",
    reference: str | None = None,
    time_unit: str | None = None,
    day_first: bool | None = None,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    units: Mapping[str, str] | None = None,
    states: States = None,
    exact: Sequence[object] | None = None,
    observed: Sequence[object] | None = None,
) -> Fit:
    """Each component's rates, from a log of transitions, visits, outages, stays or lifetimes.

    `"mle"` needs the time of every transition, `"ratio"` only their order and the time of the
    first, and `"inspection"` only the states seen at visits. `transitions` lists the possible
    ones, for all components or by name. `form` and `reference` belong to `"ratio"`.
    `states` lists the file's states from the worst to the best, and `exact` those whose time of
    entry is known, as a death's is; it makes the other rows visits. `observed` is the start and
    the end of a record of outages. The rates are per `time_unit`; the other arguments say how to
    read a file.

    >>> log = [(1, "pump", 0, 1), (1, "pump", 3, 0), (2, "pump", 0, 1), (2, "pump", 5, 1)]
    >>> estimate_rates(log)["pump"].rates[1, 0]
    0.125
    """
    for kind, choice, choices in [("method", method, METHODS), ("form", form, FORMS)]:
        if not isinstance(choice, str) or choice not in choices:
            offered = ", ".join(map(repr, choices))
            raise ModelError(f"There is no {kind} {quoted(choice)}. Choose one of {offered}.")
    if method != "ratio" and (form != FORMS[0] or reference is not None):
        raise ModelError(f'form and reference belong to method="ratio", not to {method!r}.')
    if exact is not None:
        if method == "ratio":
            raise ModelError('exact belongs to a log of visits. Leave out method="ratio".')
        method = "inspection"
    confidence = checked_confidence(confidence)
    settings = Settings(day_first, states, observed, method == "inspection")
    source = log.log if isinstance(log, Simulation) else log
    table = read_log(
        source,
        time_unit,
        settings,
        columns=columns,
        units=units,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    if method != "mle":
        _refuse_ties(table, method)
    timed = _exact_states(exact, table)
    said: tuple[str, ...] = (table.layout,) if table.layout else ()
    skipped: set[str] = set()
    if isinstance(log, Simulation):
        said, skipped = _assumptions(log.system) + said, switches(log.system)
    rows = dict(zip(table.names, table.by_component(), strict=True))
    allowed = _allowed(transitions, table)
    blanks: dict[str, ComponentFit] = {}
    size = 0
    for name in sorted(rows, key=_natural_order):
        blanks[name] = _survey(
            table, rows[name], allowed.get(name), method != "inspection", timed.get(name, [])
        )
        size += len(blanks[name].counts)
        what = "The log calls for {} rates or more"
        check_limit(
            size, limits.FITTED_RATES, what, "Check that it holds state numbers, not levels."
        )
    if method == "ratio":
        fits, notes = fit_ratios(table, blanks, form, reference)
        fits = {name: fit for name, fit in fits.items() if name not in skipped}
        return Fit(fits, method, confidence, notes + said)
    fits = {}
    for name, blank in blanks.items():
        report(len(fits) / len(blanks))
        if name in skipped:
            continue
        if method == "mle":
            fits[name] = _most_likely(table, rows[name], blank, confidence)
        else:
            fits[name] = fit_visits(table, rows[name], blank, confidence, timed.get(name, []))
    stayed = ((table.following >= 0) & (table.next_state == table.state)).any()
    mistaken = method == "inspection" and not stayed and (table.following >= 0).any()
    note = 'Every visit finds a new state. If these are the times of transitions, use method="mle".'
    return Fit(fits, method, confidence, (note, *said) if mistaken else said)


def _assumptions(system: System) -> tuple[str, ...]:
    """Where a simulated system is not made of independent components with constant rates."""
    notes = distortion_notes(distortions(system))
    if names := [part.name for part in system.components if varying(part)]:
        notes += (f"The rates of {some(names)} are not constant. See estimate_lifetime.",)
    return notes


def _most_likely(log: Log, rows: Indices, blank: ComponentFit, confidence: float) -> ComponentFit:
    """Equation 1, with the χ² interval for a Poisson count (Garwood's)."""
    exposure = np.bincount(log.state[rows], log.until[rows] - log.time[rows], blank.states).tolist()
    tail = (1 - confidence) / 2
    rates, intervals, reasons = {}, {}, {}
    for transition, count in blank.counts.items():
        time = exposure[transition[0]]
        if time == 0:
            reasons[transition] = f"no time was spent in state {transition[0]}"
            continue
        lower = float(gammaincinv(count, tail)) / time if count else 0.0
        intervals[transition] = lower, float(gammaincinv(count + 1, 1 - tail)) / time
        if count:
            rates[transition] = count / time
        else:
            reasons[transition] = (
                f"it never happened in a time of {time:.4g} in state {transition[0]}, "
                f"which only suggests a rate below {intervals[transition][1]:.3g}"
            )
    # At the maximum, rate × time is the count, so n log λ − λT is n (log λ − 1).
    likelihood = math.fsum(blank.counts[pair] * (math.log(r) - 1) for pair, r in rates.items())
    blank = replace(blank, exposure=dict(enumerate(exposure)), log_likelihood=likelihood)
    return replace(blank, rates=rates, not_estimable=reasons, intervals=intervals)


def _refuse_ties(log: Log, method: str) -> None:
    for row in np.flatnonzero((log.until == log.time) & (log.next_state != log.state))[:1]:
        raise ModelError(
            f"{log.where(log.following[row])}: {log.subject(row)} has two states at this same "
            f'time, which the {method} method cannot use. Give finer times, or use method="mle".'
        )


def _exact_states(exact: Sequence[object] | None, log: Log) -> dict[str, list[int]]:
    """By component, the numbers of the file's states that are entered at known times."""
    if exact is None:
        return {}
    keys = [state_key(state) for state in (listed(exact, "exact") if is_list(exact) else [exact])]
    plain = {str(state): state for state in range(log.state.max() + 1)}
    orders = {name: log.labels.get(name, plain) for name in log.names}
    known = list(dict.fromkeys(key for order in orders.values() for key in order))
    if strangers := [key for key in keys if key not in known]:
        raise ModelError(
            f"exact names {quoted(strangers[0])}, but the log's states are {quoted(known)}. "
            "Write it as the file does."
        )
    return {name: [order[key] for key in keys if key in order] for name, order in orders.items()}


def _survey(
    log: Log, rows: Indices, allowed: set[Transition] | None, timed: bool, exact: Sequence[int]
) -> ComponentFit:
    """A fit without estimates yet: which rates to look for, and how often each change shows."""
    before, after = log.state[rows], log.next_state[rows]
    moved = before != after
    seen = Counter(zip(before[moved].tolist(), after[moved].tolist(), strict=True))
    best = int(before.max())
    if allowed is None:
        allowed = {(s + 1, s) for s in range(best)} | (set(seen) if timed else set())
        if (after > before).any():
            allowed |= {(s, s + 1) for s in range(best)}
        allowed = {(i, j) for i, j in allowed if i not in exact or (before[moved] == i).any()}
    elif timed and (forbidden := seen.keys() - allowed):
        i, j = min(forbidden)
        row = log.following[rows[(before == i) & (after == j)][0]]
        raise ModelError(
            f"{log.where(row)}: {log.subject(row)} goes from state {i} to {j}, which is not among "
            f'the transitions allowed. Add ({i}, {j}), or use method="inspection" if the states '
            "between went unseen."
        )
    counts = {pair: seen[pair] for pair in sorted(allowed, key=reading_order)}
    states = 1 + max([best, *map(max, allowed)])
    name = log.names[log.component[rows[0]]]
    return ComponentFit(name, states, {}, {}, counts, time_unit=log.time_unit)


def _allowed(given: object, log: Log) -> dict[str, set[Transition]]:
    if given is None:
        return {}
    if not isinstance(given, Mapping) or all(isinstance(key, tuple) for key in given):
        given = dict.fromkeys(log.names, list(given) if isinstance(given, Iterator) else given)
    if strangers := [name for name in given if name not in log.names]:
        raise ModelError(
            f"transitions names {quoted(strangers[0])}, but the log has {quoted(log.names)}. "
            "Spell the names alike."
        )
    return {name: checked_pairs(pairs, log.labels.get(name, {})) for name, pairs in given.items()}


def checked_pairs(given: object, order: Mapping[str, int]) -> set[Transition]:
    """States are numbered as in the result; or as in the file, where only that makes sense."""
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    listing = [list(item) if isinstance(item, Iterable) and is_list(item) else [] for item in items]
    keys = {state_key(state) for ends in listing for state in ends}
    if keys <= order.keys() and not keys <= set(map(str, order.values())):
        listing = [[order[state_key(state)] for state in ends] for ends in listing]
    pairs = set()
    for item, ends in zip(items, listing, strict=True):
        states = [
            whole_number(s, "A state in transitions", 0, limits.COMPONENT_STATES - 1) for s in ends
        ]
        if len(states) != 2 or states[0] == states[1]:
            raise ModelError(
                f"transitions holds {quoted(item)}. Give a list of pairs of different states, "
                "like [(2, 1), (1, 0), (0, 2)]."
            )
        pairs.add((states[0], states[1]))
    return pairs


def _natural_order(name: str) -> list[str | tuple[int, str]]:
    """C2 before C10, whatever the order of the rows."""
    parts = re.split(r"([0-9]+)", name)
    return [(len(part), part) if i % 2 else part for i, part in enumerate(parts)]
