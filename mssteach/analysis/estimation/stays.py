"""Lifetimes to fit, from a list or from the stays in a log.

Each way out of a state has its own clock, so a stay that ends another way only shows that this
clock had not yet rung. It is censored, as is the stay under way when observation ends.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mssteach.analysis.estimation.dependence import some
from mssteach.analysis.estimation.rates import checked_pairs
from mssteach.files.log_layouts import FileLog
from mssteach.model.checks import Array, Indices, Mask, ModelError, is_list, listed, quoted
from mssteach.model.component import Component, Transition
from mssteach.model.lifetimes import positive
from mssteach.model.log import Log


@dataclass(frozen=True, eq=False)
class Sample:
    """Times, and which of them had not ended. The rest is known only of a log."""

    times: Array
    censored: Mask
    names: Sequence[str] = ()
    transition: Transition = (1, 0)
    notes: tuple[str, ...] = ()


def listed_sample(values: Sequence[object], censored: object) -> Sample:
    times = np.array([positive(time, f"Lifetime {i + 1}") for i, time in enumerate(values)])
    if censored is None:
        return Sample(times, np.zeros(len(times), dtype=bool))
    advice = "Give True for each lifetime that had not ended, and False for each that had."
    if not is_list(censored):
        raise ModelError(f"censored is {quoted(censored)}, not a list. {advice}")
    flags = listed(censored, "censored")
    if len(flags) != len(times):
        raise ModelError(
            f"The lifetimes have length {len(times)}, but censored has {len(flags)}. {advice}"
        )
    for flag in flags:
        if not isinstance(flag, int | float | np.bool_ | np.number) or flag not in (0, 1):
            raise ModelError(f"censored holds {quoted(flag)}. {advice}")
    return Sample(times, np.array(flags, dtype=bool))


def logged_sample(log: Log, component: object, transition: object, from_new: bool | None) -> Sample:
    """The stays that one transition ends, or could have ended."""
    kind = log.kind if isinstance(log, FileLog) else ""
    names = _chosen_names(log, component)
    rows = np.flatnonzero(np.isin(log.component, [log.names.index(name) for name in names]))
    rows = rows[np.lexsort((log.time[rows], log.component[rows], log.unit[rows]))]
    is_last, moves = log.following[rows] < 0, log.next_state[rows] != log.state[rows]
    repeats = ~moves & ~is_last & ~np.roll(is_last, -1)  # The last row may only close the log.
    if kind == "visit" or (not kind and 10 * repeats.sum() > (~is_last).sum()):
        raise ModelError(
            "States often repeat in this log, as at visits, which do not show when a stay began "
            'or ended. For constant rates, use estimate_rates(log, method="inspection").'
        )
    closes = is_last | moves
    starts, ends = rows[np.roll(closes, 1)], rows[closes]
    before, after = log.state[starts], log.next_state[ends]
    source, target = move = _chosen_transition(log, names, before, after, transition)
    lengths, ended = log.until[ends] - log.time[starts], after == target
    wanted = (before == source) & (ended | (lengths > 0))

    notes = [log.layout] if log.layout else []
    if kind != "lifetime":
        who = some(names)
        notes.append(f"Stays of {who} in state {source}, ended by a move to state {target}.")
        is_first = np.roll(is_last[closes], 1)
        if kind == "outage":  # Its start is known. Only the time up may have begun earlier.
            is_first &= before == max(log.labels.get(names[0], {"up": 1}).values())
        opening = wanted & is_first
        is_at_0 = not (isinstance(log, FileLog) and log.is_dated) and (log.time[starts] == 0)
        is_new = is_at_0 if from_new is None else np.bool_(from_new)
        unknown = opening & ~(is_new & (lengths > 0))
        wanted &= ~unknown
        if (opening & ~unknown).any():
            notes.append(
                "A stay under way when observation began was taken to begin then, as good as "
                "new. If it was older, give from_new=False."
            )
        if count := int((unknown & (lengths > 0)).sum()):
            notes.append(
                f"Left out: {count:,} under way when observation began, at an unknown age. If "
                "all was new then, give from_new=True."
            )
    for row in ends[wanted & (lengths == 0)][:1]:
        raise ModelError(
            f"{log.where(log.following[row])}: a stay in state {source} ends after a time of 0, "
            "which no lifetime does. Give finer times, or delete the row."
        )
    return Sample(lengths[wanted], ~ended[wanted], names, move, tuple(notes))


def _chosen_names(log: Log, component: object) -> list[str]:
    """The name of an original stands for all its copies."""
    originals = {name: re.sub(r"#\d+$", "", name) for name in log.names}
    choices = list(dict.fromkeys(originals.values()))
    if component is None and len(choices) > 1:
        raise ModelError(
            f"The log has the components {quoted(choices)}. Choose one, like "
            f"component={choices[0]!r}, or give a list of those to pool."
        )
    given = listed(component, "component") if is_list(component) else [component]
    wanted = [one.name if isinstance(one, Component) else one for one in given]
    wanted = [*choices] if component is None else wanted
    for name in wanted or [wanted]:
        if not isinstance(name, str) or not (name in originals or name in choices):
            raise ModelError(f"The log has no component {quoted(name)}, only {quoted(choices)}.")
    pooled = set(wanted) if component is None else set(wanted) - originals.keys()
    names = [name for name in log.names if name in wanted or originals[name] in pooled]
    for name in names:
        if log.labels.get(name) != log.labels.get(names[0]):
            raise ModelError(
                f"{names[0]!r} and {name!r} have different states in the log. To pool them, list "
                "all the states from the worst to the best in states=[...]."
            )
    return names


def _chosen_transition(
    log: Log, names: Sequence[str], before: Indices, after: Indices, given: object
) -> Transition:
    if not isinstance(given, str) and is_list(given):
        return checked_pairs([given], log.labels.get(names[0], {})).pop()
    if not isinstance(given, str) or given not in ("failure", "repair"):
        raise ModelError(
            f"The transition is {quoted(given)}. Give 'failure', 'repair' or two states, like "
            "(2, 1)."
        )
    fits = after < before if given == "failure" else after > before
    seen = sorted(set(zip(before[fits].tolist(), after[fits].tolist(), strict=True)), reverse=True)
    if len(seen) > 1:
        raise ModelError(
            f"The log has several kinds of {given}: {quoted(seen)}. Each has a lifetime of its "
            f"own, so choose one, like transition={seen[0]}."
        )
    return seen[0] if seen else (1, 0) if given == "failure" else (0, 1)
