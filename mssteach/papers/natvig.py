"""The offshore power system in section 3 of Natvig's report.

Bent Natvig, "Multi-state Reliability Theory", Statistical Research Report No. 1, University of
Oslo, 2007.

Oil rig 1 has a main generator A1 and a standby A2, and rig 2 has a main generator A3. The
control unit U switches them, and the cables L carry what rig 1 can spare to rig 2. Every
component has the levels 0, 2 and 4. The system's level, 0 to 4, is the power that rig 2 can
get, in steps of 12.5 MW.

The report prints the structure function but no rates. Those here are illustrative.
"""

from mssteach.model.blocks import Block, structure
from mssteach.model.component import Component

__all__ = ["ILLUSTRATIVE_RATES", "LEVELS", "MEANINGS", "MEGAWATTS", "phi", "surplus", "system"]

LEVELS = (0, 2, 4)
MEGAWATTS = 12.5  # For each step of level.

_GENERATOR = ("no power", "25 MW", "50 MW")
# What each component does at each of LEVELS.
MEANINGS = {
    "A1": _GENERATOR,
    "A2": _GENERATOR,
    "A3": _GENERATOR,
    "U": ("switches all off", "cannot start A2", "works"),
    "L": ("carry nothing", "carry half", "carry all"),
}
# Failure and repair rates per year, as `Component` takes them: the lower step first.
ILLUSTRATIVE_RATES = {
    "A1": ((2, 4), (20, 30)),
    "A2": ((2, 4), (20, 30)),
    "A3": ((2, 4), (20, 30)),
    "U": ((0.5, 1), (50, 50)),
    "L": ((0.5, 1), (6, 6)),
}


def surplus(a1: float, a2: float, u: float) -> float:
    """What rig 1 has left after its own need of 4. A2 runs only if U is perfect."""
    return max(a1 + a2 * (u == 4) - 4, 0) * (u > 0)


def phi(a1: float, a2: float, a3: float, u: float, cables: float) -> float:
    """The structure function: the power that rig 2 can get.

    >>> phi(4, 2, 2, 4, 2)
    3.0
    """
    return min(a3 + surplus(a1, a2, u) * cables / 4, 4) * (u > 0)


def system() -> Block:
    """The components A1, A2, A3, U and L, in that order, with the illustrative rates."""
    parts = [
        Component(name, LEVELS, failure, repair, time_unit="year")
        for name, (failure, repair) in ILLUSTRATIVE_RATES.items()
    ]
    return structure(phi, parts)
