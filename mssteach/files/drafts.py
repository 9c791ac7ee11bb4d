"""A component as it is typed into a form. The text is kept as it is, right or wrong."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

from mssteach.files.storage import plain
from mssteach.files.structure import Entry
from mssteach.files.writing import component_fields
from mssteach.model.checks import ModelError, number, quoted, whole_number
from mssteach.model.component import Component, altered


class Draft(NamedTuple):
    """`jumps` holds any other transitions, and `start` a state or a list of probabilities."""

    name: str
    units: str = ""
    levels: str = ""
    failure: str = ""
    repair: str = ""
    jumps: str = ""
    start: str = ""
    copy_of: str | None = None
    repairers: tuple[int, ...] = ()  # Not in the form. They last while the steps stay as many.


def draft_of(entry: Entry) -> Draft:
    """The text that describes an entry, to every digit."""

    def listed(values: object) -> str:
        return ", ".join(map(number_text, values)) if isinstance(values, list) else str(values)

    fields = component_fields(entry.component)
    jumps = [f"{i}->{j}: {number_text(rate)}" for (i, j), rate in fields.get("rates", {}).items()]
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
        entry.component.copy_of,
        entry.component.repairers,
    )


def entry_of(draft: Draft, unit: str, time_unit: str) -> Entry:
    """The component that a draft describes.

    >>> entry_of(Draft("Pump", "2", "0, 5", "1/4", "20"), "", "").component.rates
    {(0, 1): 20.0, (1, 0): 0.25}
    """
    owner = f"Component {quoted(draft.name)}"
    levels, failure, repair, start, units = (
        _numbers(getattr(draft, field), f"{owner}, {field.replace('units', 'count')}")
        for field in ("levels", "failure", "repair", "start", "units")
    )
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
    count = whole_number(_one_or_all(units or [1]), f"{owner}: the count", 1)
    return Entry(altered(component.with_rates(jumps), copy_of=draft.copy_of), count)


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


def _one_or_all(values: list[float]) -> float | list[float] | None:
    return values[0] if len(values) == 1 else values or None


def _numbers(text: str, what: str) -> list[float]:
    text = re.sub(" ?/ ?", "/", plain(text).strip("[]() "))
    if re.search(r"\d,\d", text) and re.search("[ ;]", text):
        raise ModelError(f"{what}: write decimals with a point, and lists like 0, 1.5, 3.")
    values = []
    for word in re.findall("[^,; ]+", text):
        top, slash, bottom = word.partition("/")
        try:
            values.append(float(top) / float(bottom) if slash else float(top))
        except (ValueError, ZeroDivisionError):
            cause = f"{quoted(word)} is not a number. Type one like 0.5 or 1/400."
            raise ModelError(f"{what}: {cause}") from None
    return values


def _jumps(text: str, what: str) -> dict[tuple[int, int], float]:
    jumps = {}
    for item in filter(str.strip, re.split("[,;]", plain(text))):
        found = re.fullmatch(r" ?(\d{1,6}) ?(?:->|→) ?(\d{1,6}) ?:(.+)", item)
        rates = _numbers(found[3], what) if found else []
        if not found or len(rates) != 1 or (int(found[1]), int(found[2])) in jumps:
            raise ModelError(f"{what}: write each once, like 2->0: 0.5, not {quoted(item)}.")
        jumps[int(found[1]), int(found[2])] = rates[0]
    return jumps
