"""What a system's couplings and tests do to a log, which shows states but not who was waiting."""

from mssteach.model.blocks import System, couplings
from mssteach.model.component import Transition, crews_wanted
from mssteach.model.couplings import SharedRepair, Standby

Distortions = dict[tuple[str, str], str]


def distortions(system: System) -> Distortions:
    """By a component's name and "failure" or "repair", why a log does not show its own times."""
    found = {
        (part.name, "repair"): "its failures wait for the next test"
        for part in system.components
        if part.tests
    }
    for block in couplings(system):
        if isinstance(block.phi, Standby):
            for spare in block.phi.units(block)[block.phi.running :]:
                found[spare.name, "failure"] = "its time up includes the time that it was a spare"
        elif isinstance(block.phi, SharedRepair):
            busy = 0
            for part in block.phi.members(block):
                busy += max(crews_wanted(part))
                if busy > block.phi.crews:
                    found[part.name, "repair"] = "its time down includes the wait for a crew"
    return found


def direction(transition: Transition) -> str:
    return "repair" if transition[1] > transition[0] else "failure"


def distortion_notes(found: Distortions) -> tuple[str, ...]:
    """One sentence for each reason."""
    names: dict[tuple[str, str], list[str]] = {}
    for (name, kind), reason in found.items():
        names.setdefault((kind, reason), []).append(name)
    return tuple(
        f"The log does not show the true times to {kind} of {some(group)}: {reason}."
        for (kind, reason), group in names.items()
    )


def some(names: list[str]) -> str:
    """A few names, or the first and how many more."""
    shown = list(map(repr, names))
    return ", ".join(shown) if len(shown) <= 4 else f"{shown[0]} and {len(shown) - 1:,} more"
