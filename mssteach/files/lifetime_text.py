"""A lifetime as text, spelled as in Python. The text is parsed, and never run.

lifetime = kind "(" arguments ")" | "scipy.stats." name "(" arguments ")" | "Ageing(" lifetime ")"
argument = [parameter "="] number

Commas or semicolons part the arguments.
"""

import re
import warnings
from collections.abc import Callable
from dataclasses import fields
from typing import NamedTuple

from mssteach.files.storage import plain
from mssteach.model.checks import ModelError, quoted
from mssteach.model.lifetimes import (
    Ageing,
    Fixed,
    FromSciPy,
    Gamma,
    Lifetime,
    Lognormal,
    Weibull,
    as_lifetime,
)

KINDS = {kind.__name__.lower(): kind for kind in (Weibull, Gamma, Lognormal, Fixed)}
# Any name with brackets after it, and the start of one that is sure to be a lifetime.
CALL = re.compile(r"([A-Za-z][\w.-]{0,40}+) ?\(((?:[^()]|\([^()]*+\))*+)\)")
OPENING = re.compile(
    r" *((mss\.)?(weibull|gamma|log-?normal|fixed|age?ing)|(scipy\.)?stats\.\w+) ?\(", re.I
)


class Spelling(NamedTuple):
    """A lifetime whose numbers are still text, since each kind of file has its way with them."""

    arguments: dict[str, str]
    make: Callable[..., Lifetime]


def lifetime_text(lifetime: Lifetime, is_python: bool = False) -> str:
    """The text that gives exactly this lifetime.

    >>> lifetime_text(Ageing(Weibull(1000, 2.5)))
    'Ageing(Weibull(scale=1000, shape=2.5))'
    """
    name, values = "mss." * is_python + type(lifetime).__name__, lifetime.parameters
    if type(lifetime) is Ageing:
        return f"{name}({lifetime_text(lifetime.distribution, is_python)})"
    if isinstance(lifetime, FromSciPy) and isinstance(lifetime.key, str):
        name = f"scipy.stats.{lifetime.key}"
        values = {key: value for key, value in values.items() if value or key != "loc"}
    elif type(lifetime) not in KINDS.values():
        raise ModelError(
            "its distribution is of your own making, and so is code, but a model file holds only "
            "data. Take Weibull, Gamma, Lognormal, Fixed or one that scipy.stats has by name, or "
            "keep the code."
        )
    text = ", ".join(f"{key}={str(value).removesuffix('.0')}" for key, value in values.items())
    if is_python:
        text = re.sub("(?<==)-?inf", r"float('\g<0>')", text)
    return f"{name}({text})"


def read_lifetime(text: str, what: str) -> Lifetime:
    """The lifetime that the text spells, with decimal points. `what` starts any complaint.

    >>> read_lifetime("weibull(1000, shape=1/2)", "The failure")
    Weibull(scale=1000, shape=0.5)
    """
    try:
        arguments, make = spelling(text)
        return make(**{name: read_number(word) for name, word in arguments.items()})
    except ModelError as error:
        raise ModelError(f"{what}: {error}") from None


def read_number(word: str) -> float:
    """A number with a decimal point, or a fraction."""
    top, slash, bottom = word.partition("/")
    try:
        return float(top) / float(bottom) if slash else float(top)
    except (ValueError, ZeroDivisionError):
        raise ModelError(f"{quoted(word)} is not a number. Type one like 0.5 or 1/400.") from None


def spelling(text: str) -> Spelling:
    found = CALL.fullmatch(text := plain(text))
    if not found or not OPENING.match(text):
        raise ModelError(
            f"{quoted(text)} is not a number or a lifetime. Give a plain number for a constant "
            "rate, or one of Weibull(scale, shape), Gamma(scale, shape), Lognormal(median, sigma), "
            "Fixed(time), Ageing(Weibull(...)) and scipy.stats.name(...)."
        )
    name, inside = found[1].lower().replace("-", "").removeprefix("mss."), found[2]
    if name in ("ageing", "aging"):
        if not CALL.fullmatch(inside.strip()):
            raise ModelError(f"{quoted(text)}: write it like Ageing(Weibull(1000, 2)).")
        inner = spelling(inside)
        return inner._replace(make=lambda **values: Ageing(inner.make(**values)))
    if name not in KINDS:
        return _from_scipy(name.rpartition(".")[2], text, inside)
    names = [field.name for field in fields(KINDS[name])]
    words = inside.split(";" if ";" in inside else ",")
    if len(words) > len(names) and ";" not in inside:  # Some commas may be inside numbers.
        words = re.split(r",(?!\d)", inside)
    return Spelling(_by_name(text, words, names, len(names)), KINDS[name])


def _from_scipy(name: str, text: str, inside: str) -> Spelling:
    from scipy import stats

    family = vars(stats).get(name)
    if not isinstance(family, stats.rv_continuous):
        raise ModelError(
            f"scipy.stats has no continuous distribution {quoted(name)}. Take one like "
            "scipy.stats.weibull_min(2, scale=1000)."
        )
    if ";" not in inside and re.search(r"\d,\d", inside) and ", " in inside:
        raise ModelError(f"{quoted(text)}: write decimals with a point, and ', ' between numbers.")

    def make(**values: float) -> Lifetime:
        try:
            with warnings.catch_warnings(action="ignore"):
                lifetime = as_lifetime(family(**values))
        except ModelError:
            raise
        except Exception:  # Each family fails in its own way on parameters that it cannot take.
            raise ModelError(f"SciPy cannot work with {quoted(text)}. Check its numbers.") from None
        assert lifetime
        return lifetime

    shapes = (family.shapes or "").replace(",", " ").split()
    words = inside.split(";" if ";" in inside else ",")
    return Spelling(_by_name(text, words, [*shapes, "loc", "scale"], len(shapes)), make)


def _by_name(text: str, words: list[str], names: list[str], needed: int) -> dict[str, str]:
    """Python's rule: arguments in their order, and then those with names."""
    given = [word.rpartition("=") for word in words] if "".join(words).strip() else []
    keys = [key.strip().lower() for key, _, _ in given]
    in_order = keys.count("")
    keys = [*names[:in_order], *keys[in_order:]]
    if len(set(keys)) < len(given) or not set(names[:needed]) <= set(keys) <= set(names):
        raise ModelError(
            f"{quoted(text)} needs its {' and '.join(names)}, each once, in that order or by "
            "those names. With decimal commas, put a semicolon between the numbers."
        )
    return {key: value.strip() for key, (_, _, value) in zip(keys, given, strict=True)}
