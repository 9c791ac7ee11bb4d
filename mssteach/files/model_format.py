"""The model file, in TOML. docs/model-files.md defines format 1, and every release must read it."""

import difflib
import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

import tomli_w

from mssteach import limits
from mssteach.files.structure import Entry
from mssteach.files.writing import component_fields, disassemble
from mssteach.model.blocks import System
from mssteach.model.checks import ModelError, check_limit, quoted, whole_number
from mssteach.model.component import Component, altered

FORMAT = 1

_UNITS = ("unit", "time_unit")
_FILE_KEYS = ("format", "structure", "component", *_UNITS)
_CHAINS = {"failure": ("repair", "initial"), "rates": ("initial",), "probabilities": ()}
_COMPONENT_KEYS = ("name", "levels", "count", "copy_of", "repair", "initial", *_CHAINS, *_UNITS)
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
    lines = [_line(key, value) for key, value in {"format": FORMAT, **units}.items() if value]
    lines.append(tomli_w.dumps({"structure": structure}, multiline_strings=True))
    for component, count in entries:
        fields = {"name": component.name, "count": count if count > 1 else None}
        fields |= {"copy_of": component.copy_of, **component_fields(component)}
        fields |= {key: getattr(component, key) or None for key in _UNITS if not units[key]}
        lines.append("\n[[component]]\n")
        lines += [_line(key, value) for key, value in fields.items() if value is not None]
    return "".join(lines)


def read_model(text: str) -> tuple[list[Entry], Any]:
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
        raise ModelError(f"this is not valid TOML: {str(error)[:200]}.{hidden}") from None
    _check_format(data.get("format"))
    _check_keys(data, _FILE_KEYS, "the file")
    listed = data.get("component")
    if not isinstance(listed, list) or not all(isinstance(fields, dict) for fields in listed):
        raise ModelError("there are no components. Start each with the line [[component]].")
    units = {key: data.get(key, "") for key in _UNITS}
    entries = [_entry(units | fields, number) for number, fields in enumerate(listed, 1)]
    return entries, data.get("structure")


def _line(key: str, value: Any) -> str:
    if key == "rates":
        steps = [{"from": i, "to": j, "rate": rate} for (i, j), rate in value.items()]
        return tomli_w.dumps({key: steps})
    text = tomli_w.dumps({key: value})
    if isinstance(value, list):  # Numbers read better on one line.
        return " ".join(text.split()).replace("[ ", "[").replace(", ]", "]") + "\n"
    return text


def _check_format(number: Any) -> None:
    if type(number) is int and number > FORMAT:
        raise ModelError(
            f"it has format {quoted(number)}, and this mssteach reads format {FORMAT}. "
            "Upgrade mssteach to open it."
        )
    if type(number) is not int or number < 1:
        found = "no format" if number is None else f"the format {quoted(number)}"
        raise ModelError(f"it has {found}. A model file starts with the line format = {FORMAT}.")


def _check_keys(fields: Mapping[str, Any], known: Sequence[str], owner: str) -> None:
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
    if kind == "failure":
        return Entry(altered(Component(**fields), copy_of=copy_of), count)
    if kind == "probabilities":
        fields["initial"] = fields.pop("probabilities")
        if not isinstance(fields["initial"], list):
            raise ModelError(f"{owner} needs a list of probabilities, one for each level.")
    fields["rates"] = _rates(fields.get("rates", []), owner)
    return Entry(altered(Component.from_rates(**fields), copy_of=copy_of), count)


def _rates(listed: Any, owner: str) -> dict[tuple[int, int], Any]:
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
        rates[i, j] = step["rate"]
    return rates
