"""The model file, in TOML. docs/model-files.md defines its formats, and every release reads all."""

import difflib
import math
import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

import tomli_w

from mssteach import limits
from mssteach.files.lifetime_text import read_lifetime
from mssteach.files.structure import Entry
from mssteach.files.writing import component_fields, disassemble, schedule_fields
from mssteach.model.blocks import System, couplings
from mssteach.model.checks import ModelError, check_limit, quoted, whole_number
from mssteach.model.component import Component, altered
from mssteach.model.network import Network

FORMAT = 2  # The newest. A model that format 1 can hold is written in that.

_UNITS = ("unit", "time_unit")
_FILE_KEYS = ("format", "structure", "component", *_UNITS)
_TESTS = {"every": "test_interval", "first": "first_test"}
_MOVING = ("initial", "repairers", *_TESTS.values())
_CHAINS = {"failure": ("repair", *_MOVING), "rates": _MOVING, "probabilities": ()}
_COMPONENT_KEYS = ("name", "levels", "count", "copy_of", "repair", *_MOVING, *_CHAINS, *_UNITS)
# The time that tomllib needs grows with the square of a dotted key's length.
_DOTTED = re.compile(
    r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.){0,99}+"|'[^'\n]{0,99}+')[ \t]*+){20}"""
)


def model_text(system: System) -> str:
    """The system as a model file."""
    entries, structure = disassemble(system)
    units = {key: getattr(entries[0].component, key) for key in _UNITS}
    for key in _UNITS:
        if any(getattr(entry.component, key) != units[key] for entry in entries):
            units[key] = ""
    version = 1 if _fits_format_1(system) else 2
    lines = [_line(key, value) for key, value in {"format": version, **units}.items() if value]
    lines.append(tomli_w.dumps({"structure": structure}, multiline_strings=True))
    for component, count in entries:
        fields: dict[str, Any] = {"name": component.name, "count": count if count > 1 else None}
        fields |= {"copy_of": component.copy_of, **component_fields(component)}
        fields |= {_TESTS[key]: time for key, time in schedule_fields(component).items()}
        fields |= {key: getattr(component, key) or None for key in _UNITS if not units[key]}
        fields |= {"repairers": None} if version == 1 else {}
        lines.append("\n[[component]]\n")
        lines += [_line(key, value) for key, value in fields.items() if value is not None]
    return "".join(lines)


def read_model(text: str) -> tuple[list[Entry], str | None]:
    """The components in a model file, and its structure."""
    advice = "Write identical components once, with a count."
    check_limit(len(text), limits.MODEL_CHARACTERS, "The model file has {} characters", advice)
    marks = sum(map(text.count, "[{."))
    check_limit(marks, limits.MODEL_MARKS, "The model file has {} lists and decimals", advice)
    try:
        if _DOTTED.search(text):
            raise RecursionError
        data = tomllib.loads(text)
    except RecursionError:
        raise ModelError("its keys or lists are nested too deeply for a model file.") from None
    except ValueError as error:
        hidden = " Retype its no-break spaces as ordinary ones." if "\xa0" in text else ""
        if re.search(r"(?m)^[^\"'#\n]*=[ \[]*+[A-Za-z][\w.]*+\(", text[:100_000]):
            hidden += ' A lifetime needs quotation marks: failure = "Weibull(1000, 2)".'
        raise ModelError(f"this is not valid TOML: {str(error)[:200]}.{hidden}") from None
    _check_format(data.get("format"))
    _check_keys(data, _FILE_KEYS, "the file")
    listed = data.get("component")
    if not isinstance(listed, list) or not all(isinstance(fields, dict) for fields in listed):
        raise ModelError("there are no components. Start each with the line [[component]].")
    units = {key: data.get(key, "") for key in _UNITS}
    entries = [_entry(units | fields, number) for number, fields in enumerate(listed, 1)]
    if data["format"] == 1:
        entries = [entry._replace(component=_from_format_1(entry.component)) for entry in entries]
    return entries, data.get("structure")


def _from_format_1(component: Component) -> Component:
    """Format 1 has no `repairers`, so a chain just like that of `with_standby` is taken for one."""
    levels, rates = component.levels, component.rates
    is_alike = len(levels) == 3 and len(rates) == 4 and levels[1] == levels[2]
    if component.repairers or component.lifetimes or not is_alike:
        return component
    is_standby = rates.get((0, 1)) == 2 * rates.get((1, 2), -1) and not component.initial[0]
    is_standby = is_standby and rates.get((2, 1), -1) >= rates.get((1, 0), math.inf)
    return altered(component, repairers=(2, 1)) if is_standby else component


def _fits_format_1(system: System) -> bool:
    if isinstance(system, Component):
        return _from_format_1(altered(system, repairers=(), lifetimes=(), tests=None)) == system
    if isinstance(system.phi, Network) and (system.phi.nodes or not system.phi.flow):
        return False
    return not couplings(system) and all(map(_fits_format_1, system.blocks))


def _line(key: str, value: Any) -> str:
    if key == "rates":
        steps = [f"from = {i}, to = {j}, {_line('rate', x)[:-1]}" for (i, j), x in value.items()]
        return "rates = [\n" + "".join(f"    {{ {step} }},\n" for step in steps) + "]\n"
    text = tomli_w.dumps({key: value})
    if isinstance(value, list):  # Numbers read better on one line.
        return " ".join(text.split()).replace("[ ", "[").replace(", ]", "]") + "\n"
    return text


def _check_format(number: object) -> None:
    if type(number) is int and number > FORMAT:
        raise ModelError(
            f"it has format {quoted(number)}, and this mssteach reads up to {FORMAT}. "
            "Upgrade mssteach to open it."
        )
    if type(number) is not int or number < 1:
        found = "no format" if number is None else f"the format {quoted(number)}"
        raise ModelError(f"it has {found}. A model file starts with the line format = 1.")


def _check_keys(fields: Mapping[str, object], known: Sequence[str], owner: str) -> None:
    for key in fields:
        if key not in known:
            close = difflib.get_close_matches(key[:30].lower(), known, 1)
            advice = f"Did you mean {close[0]!r}?" if close else f"The keys are {', '.join(known)}."
            if key in ("format", "structure"):
                advice = "Move it above the first [[component]]."
            raise ModelError(f"{owner} has the unknown key {quoted(key)}. {advice}")


def _entry(fields: dict[str, Any], number: int) -> Entry:
    owner = f"component {quoted(fields.get('name', number))}"
    _check_keys(fields, _COMPONENT_KEYS, owner)
    for key in ("name", "levels"):
        if key not in fields:
            raise ModelError(f"{owner} has no {key}. Add a line that starts with {key} =.")
    count = whole_number(fields.pop("count", 1), f"the count of {owner}", 1)
    copy_of = fields.pop("copy_of", None)
    if copy_of is not None and (not isinstance(copy_of, str) or not copy_of.strip()):
        raise ModelError(f"{owner} has copy_of = {quoted(copy_of)}. Give a name, in quotes.")
    kind = next((key for key in _CHAINS if key in fields), None)
    if kind is None:
        raise ModelError(f"{owner} needs one of failure, rates or probabilities.")
    for key in fields:
        if key not in ("name", "levels", kind, *_CHAINS[kind], *_UNITS):
            raise ModelError(f"{owner} has both {kind} and {key}. Keep one of them.")
    tests = {name: fields.pop(key) for name, key in _TESTS.items() if key in fields}
    if tests and "every" not in tests:
        raise ModelError(f"{owner} has a first_test, but no test_interval. Add one.")
    component = altered(_component(fields, kind, owner), copy_of=copy_of)
    return Entry(component.tested(**tests) if tests else component, count)


def _component(fields: dict[str, Any], kind: str, owner: str) -> Component:
    if kind == "failure":
        for key in filter(fields.__contains__, ("failure", "repair")):
            given, what = fields[key], f"{owner}, {key}"
            is_list = isinstance(given, list)
            fields[key] = [_rate(step, what) for step in given] if is_list else _rate(given, what)
        return Component(**fields)
    if kind == "probabilities":
        fields["initial"] = fields.pop("probabilities")
        if not isinstance(fields["initial"], list):
            raise ModelError(f"{owner} needs a list of probabilities, one for each level.")
    fields["rates"] = _rates(fields.get("rates", []), owner)
    return Component.from_rates(**fields)


def _rate(value: object, what: str) -> object:
    return read_lifetime(value, what) if isinstance(value, str) else value


def _rates(listed: object, owner: str) -> dict[tuple[int, int], Any]:
    rates = {}
    for step in listed if isinstance(listed, list) else [None]:
        if not isinstance(step, dict) or set(step) != {"from", "to", "rate"}:
            raise ModelError(
                f"{owner} has the rates {quoted(listed)}. Write each like "
                "rates = [{ from = 1, to = 0, rate = 0.5 }]."
            )
        i, j = (whole_number(step[end], f"{owner}: a state", 0) for end in ("from", "to"))
        if (i, j) in rates:
            raise ModelError(f"{owner} has two rates from state {i} to {j}. Keep one.")
        rates[i, j] = _rate(step["rate"], f"{owner}, rates")
    return rates
