"""A component as it is typed into a form. The text is kept as it is, right or wrong."""

import re
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from mssteach.files.lifetime_text import CALL, OPENING, read_lifetime, read_number
from mssteach.files.storage import plain
from mssteach.files.structure import Entry
from mssteach.files.writing import component_fields, schedule_fields
from mssteach.model.checks import ModelError, number, quoted, whole_number
from mssteach.model.component import Component, altered
from mssteach.model.lifetimes import Lifetime

Value = TypeVar("Value")


class Draft(NamedTuple):
    """`jumps` holds any other transitions, and `start` a state or a list of probabilities."""

    name: str
    units: str = ""
    levels: str = ""
    failure: str = ""
    repair: str = ""
    jumps: str = ""
    start: str = ""
    tests: str = ""
    copy_of: str | None = None
    repairers: tuple[int, ...] = ()  # Not in the form. They last while the steps stay as many.


def draft_of(entry: Entry) -> Draft:
    """The text that describes an entry, to every digit."""

    def listed(values: Any) -> str:
        if isinstance(values, list):
            return ", ".join(map(listed, values))
        return values if isinstance(values, str) else number_text(values)

    fields = component_fields(entry.component)
    jumps = [f"{i}->{j}: {listed(rate)}" for (i, j), rate in fields.get("rates", {}).items()]
    if len(entry.component.levels) == 1:
        del fields["probabilities"]  # A lone 1 would read as a state.
    return Draft(
        entry.component.name,
        str(entry.units) if entry.units > 1 else "",
        listed(fields["levels"]),
        listed(fields.get("failure", "")),
        listed(fields.get("repair", "")),
        ", ".join(jumps),
        listed(fields.get("probabilities", fields.get("initial", ""))),
        ", first ".join(map(number_text, schedule_fields(entry.component).values())),
        entry.component.copy_of,
        entry.component.repairers,
    )


def entry_of(draft: Draft, unit: str, time_unit: str) -> Entry:
    """The component that a draft describes.

    >>> entry_of(Draft("Pump", "2", "0, 5", "1/4", "20"), "", "").component.rates
    {(0, 1): 20.0, (1, 0): 0.25}
    """
    owner = f"Component {quoted(draft.name)}"
    levels, start, units = (
        _numbers(getattr(draft, field), f"{owner}, {field.replace('units', 'count')}")
        for field in ("levels", "start", "units")
    )
    failure = _rates(draft.failure, f"{owner}, failure")
    repair = _rates(draft.repair, f"{owner}, repair")
    jumps = _jumps(draft.jumps, f"{owner}, jumps")
    if not (failure or jumps or len(start) > 1 or len(levels) < 2):
        raise ModelError(f"{owner} has no failure rate. Type one, or 0 if it never fails.")
    options: dict[str, Any] = {"initial": _one_or_all(start), "unit": plain(unit)}
    options["time_unit"] = plain(time_unit) if failure or repair or jumps else ""
    options["repairers"] = draft.repairers if len(draft.repairers) == len(levels) - 1 else None
    name = draft.name.replace("\n", " ").strip()
    if failure or repair:
        component = Component(
            name, levels, _one_or_all(failure) or 0, _one_or_all(repair), **options
        )
    else:
        component = Component.from_rates(name, levels, {}, **options)
    for i, j in jumps:
        if component.rates.get((i, j)):
            raise ModelError(f"{owner} has two rates from state {i} to {j}. Delete the jump.")
    count = whole_number(_one_or_all(units or [1.0]), f"{owner}: the count", 1)
    component = altered(component.with_rates(jumps), copy_of=draft.copy_of)
    tests = _tests(draft.tests, f"{owner}, tests")
    return Entry(component.tested(*tests) if tests else component, count)


def demand_of(text: str) -> float | None:
    """The demand that is typed, if any."""
    values = _numbers(text, "The demand")
    if len(values) > 1:
        raise ModelError(f"The demand is {quoted(text)}. Type one number, like 80 or 2.5.")
    return number(values[0], "The demand") if values else None


def number_text(value: float) -> str:
    """The shortest text that gives exactly this number.

    >>> [number_text(value) for value in (80.0, 0.1, 1 / 90, 24 / 438, 1 / 1234.567)]
    ['80', '0.1', '1/90', '4/73', '1/1234.567']
    """
    text = str(value).removesuffix(".0")
    if len(text) <= 12:
        return text
    forms = [str(Fraction(value).limit_denominator(100_000)), f"1/{1 / value:.12g}"]
    return min([text, *(form for form in forms if _numbers(form, "") == [value])], key=len)


def _one_or_all(values: list[Value]) -> Value | list[Value] | None:
    return values[0] if len(values) == 1 else values or None


def _numbers(text: str, what: str) -> list[float]:
    text = re.sub(" ?/ ?", "/", plain(text).strip("[]() "))
    if re.search(r"\d,\d", text) and re.search("[ ;]", text):
        raise ModelError(f"{what}: write decimals with a point, and lists like 0, 1.5, 3.")
    try:
        return [read_number(word) for word in re.findall("[^,; ]+", text)]
    except ModelError as error:
        raise ModelError(f"{what}: {error}") from None


def _rates(text: str, what: str) -> list[float | Lifetime]:
    """A list of numbers and lifetimes."""
    rates, end = list[float | Lifetime](), 0
    for call in CALL.finditer(text := plain(text)):
        rates += [*_numbers(text[end : call.start()], what), read_lifetime(call[0], what)]
        end = call.end()
    if unfinished := OPENING.search(text, end):
        raise ModelError(f"{what}: {quoted(text[unfinished.start() :])} needs a closing bracket.")
    return rates + _numbers(text[end:], what)


def _tests(text: str, what: str) -> list[float]:
    """The time between tests, and perhaps that of the first."""
    text = re.sub("^every[ =]*", "", plain(text).lower())
    times = [_numbers(part, what) for part in re.split("first(?: at)?[ =]*", text)] if text else []
    if len(times) > 2 or any(len(time) != 1 for time in times):
        raise ModelError(f"{what}: type the time between them, like 8760, or 8760, first 4380.")
    return [time for [time] in times]


def _jumps(text: str, what: str) -> dict[tuple[int, int], float | Lifetime]:
    jumps = {}
    for item in filter(str.strip, re.findall(r"(?:\([^()]*+\)|[^,;])+", plain(text))):
        found = re.fullmatch(r" ?(\d{1,6}) ?(?:->|→) ?(\d{1,6}) ?:(.+)", item)
        rates = _rates(found[3], what) if found else []
        if not found or len(rates) != 1 or (int(found[1]), int(found[2])) in jumps:
            raise ModelError(f"{what}: write each once, like 2->0: 0.5, not {quoted(item)}.")
        jumps[int(found[1]), int(found[2])] = rates[0]
    return jumps
