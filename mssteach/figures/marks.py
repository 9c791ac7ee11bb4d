"""The words with which diagrams and tables show lifetimes, tests and couplings."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from mssteach.figures.text import short_number, shorten
from mssteach.model.blocks import Block, System, couplings
from mssteach.model.component import Component
from mssteach.model.couplings import CommonCause, SharedRepair, Standby
from mssteach.model.lifetimes import Ageing, FromSciPy, Lifetime
from mssteach.model.schedule import Schedule

Causes = Mapping[str, str]  # For each member of a common cause, that cause's mark.


class Marks(NamedTuple):
    """What is written on a box: its common causes above, and all else below."""

    above: str
    below: Sequence[str] = ()


def lifetime_label(lifetime: Lifetime, digits: int = 4) -> str:
    """The lifetime as it is typed, but shorter.

    >>> from mssteach import Weibull
    >>> lifetime_label(Ageing(Weibull(1000, 2.5)))
    'Ageing(Weibull(1000, 2.5))'
    """
    if isinstance(lifetime, Ageing):
        return f"Ageing({lifetime_label(lifetime.distribution, digits)})"
    values = {name: short_number(value, digits) for name, value in lifetime.parameters.items()}
    if isinstance(lifetime, FromSciPy):
        stated = [f"{name}={text}" for name, text in values.items() if (name, text) != ("loc", "0")]
        return f"{_family(lifetime)}({', '.join(stated)})"
    return f"{_family(lifetime)}({', '.join(values.values())})"


def schedule_label(tests: Schedule, digits: int = 4) -> str:
    first = f", first at {short_number(tests.start, digits)}" * (tests.start != tests.every)
    return f"tested every {short_number(tests.every, digits)}{first}"


def long_run_name(system: System) -> str:
    """What t = ∞ stands for. Under tests nothing is steady."""
    return "long-run mean" if any(part.tests for part in system.components) else "steady state"


def cause_marks(system: System) -> Causes:
    """If there are several common causes, a number tells them apart."""
    causes = [block.phi for block in couplings(system) if isinstance(block.phi, CommonCause)]
    return {
        name: f"cause {number}: " * (len(causes) > 1) + f"β = {short_number(cause.beta)}"
        for number, cause in enumerate(causes, 1)
        for name in cause.names
    }


def cause_note(causes: Causes) -> str:
    return "β: the share of failures that strike all so marked." * bool(causes)


def marks(hidden: Iterable[System], causes: Causes) -> Marks:
    """The marks of one box, which stands for all these systems."""
    above, below = [], []
    for system in hidden:
        below += [_kind(block) for block in couplings(system)]
        for part in system.components:
            above.append(causes.get(part.name, ""))
            for (before, after), lifetime in sorted(part.lifetimes, reverse=True):
                below.append(_family(lifetime) + " repair" * (after > before))
            below += schedule_label(part.tests).split(", ") if part.tests else []
    return Marks("; ".join(_few(above)), tuple(_few(below)))


def caption(block: Block, in_full: bool = False) -> list[str]:
    """The lines at the head of a coupling's frame. A common cause has no frame."""
    rule = block.phi
    if isinstance(rule, SharedRepair):
        return [_kind(block)]
    if not isinstance(rule, Standby):
        return []
    rates = [short_number(rate, 10 if in_full else 4) for rate in rule.dormant_failure]
    count = len(rates)
    lines = [f"{_kind(block)}: {rule.running:,} of {count:,} run{'s' * (rule.running == 1)}"]
    if any(rule.dormant_failure):
        several = ", ".join(rates if count <= 4 or in_full else [*rates[:2], "…", rates[-1]])
        lines.append(f"dormant rate {rates[0] if len(set(rates)) == 1 else several}")
    return lines + [f"switch works: {short_number(rule.switch, 10)}"] * (rule.switch < 1)


def branches(block: Block) -> tuple[System, ...]:
    """The parts that the flow passes. A standby's switch is none of them."""
    return block.phi.units(block) if isinstance(block.phi, Standby) else block.blocks


def is_wrapper(system: System) -> bool:
    """Whether it couples the components of its one part, and leaves the level to that."""
    return not isinstance(system, Component) and isinstance(system.phi, SharedRepair | CommonCause)


def _kind(block: Block) -> str:
    rule = block.phi
    if isinstance(rule, SharedRepair):
        return f"{rule.crews:,} repair crew{'s' * (rule.crews > 1)}"
    if isinstance(rule, Standby):
        return f"{'warm' if any(rule.dormant_failure) else 'cold'} standby"
    return ""


def _family(lifetime: Lifetime) -> str:
    if isinstance(lifetime, FromSciPy):
        return shorten(str(lifetime.family.name), 16)
    return type(lifetime).__name__


def _few(words: Iterable[str]) -> list[str]:
    different = list(dict.fromkeys(filter(None, words)))
    return different if len(different) <= 3 else [*different[:2], "…"]
