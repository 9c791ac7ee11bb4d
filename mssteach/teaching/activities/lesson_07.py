"""The predictions and tasks of lesson 07."""

from itertools import product

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task


def _station(a: float, b: float, supply: int, pipe: float) -> float:
    return min([0, max(a, b), a + b][supply], pipe)


PREDICTIONS: dict[str, list[Prediction]] = {
    "rig-power": [
        Prediction(
            question="This morning rig 2 gets its 50 MW. Suppose that A1, on the other rig, drops "
            "to 25 MW. What does rig 2 get then?",
            choices=["50 MW", "37.5 MW", "25 MW", "Nothing"],
            answer="37.5 MW",
            action="Click A1 in the picture once, to lower it to level 2.",
            move={"A1": 2},
            why="With A1 at 25 MW, rig 1 makes 75 and keeps 50. The cables carry half of the other "
            "25. Rig 2 adds those 12.5 MW to its own 25.",
            shows=["37.5 MW"],
        ),
        Prediction(
            question="A1 is sound again. Suppose instead that the control unit U drops to level 2, "
            "where it cannot start A2. What does rig 2 get?",
            choices=["50 MW", "37.5 MW", "25 MW", "Nothing"],
            answer="25 MW",
            action="Click U in the picture once.",
            move={"U": 2},
            why="With U at 2, A2 is sound but idle, so rig 1 has nothing to spare. U makes no "
            "power and carries none: it decides which generators run.",
            shows=["<b>25 MW"],
        ),
    ],
    "rig-paths-and-cuts": [
        Prediction(
            question="Suppose that A3 is repaired to level 4. How many of the other four "
            "components could then fail completely, all at once, with rig 2 still at level 4?",
            choices=["None", "One", "Three", "All four"],
            answer="Three",
            action="Choose 4 in the menu for A3.",
            move={"A3": 4},
            why="With A3 at 4, the path (0, 0, 4, 2, 0) holds. Its zeros say that A1, A2 and L "
            "are not needed. U is: at level 0 it would switch A3 off.",
            shows=["✓ (0, 0, 4, 2, 0)"],
        ),
        Prediction(
            question="A3 is at half strength again, and U has dropped to 2, so level 4 is lost. "
            "The crew offers to mend the cables L. Look at the cut: will that bring level 4 back?",
            choices=["Yes", "No, but it adds some power", "No, it adds nothing"],
            answer="No, it adds nothing",
            start={"U": 2},
            action="Choose 4 in the menu for L.",
            move={"L": 4},
            why="The cut (4, 4, 2, 2, 4) already allows for perfect cables, and φ stays at 2. To "
            "escape a cut, some component must rise above its entry: here A3 or U.",
            shows=["φ(4, 4, 2, 2, 4) = <b>2", "✗ (4, 4, 2, 2, 4)"],
        ),
        Prediction(
            question="This morning's vector (4, 4, 2, 4, 2) is a minimal path to level 4. If the "
            "rig needs only level 2, what is it then?",
            choices=["Still a minimal path", "A path, but not minimal", "A minimal cut"],
            answer="A path, but not minimal",
            action="Move the demand w to 2.",
            move={"Level w": 2},
            why="At w = 2 it lies above two minimal paths: (0, 0, 2, 2, 0), the rig's own power, "
            "and (4, 4, 0, 4, 2), its neighbour's. Either is enough, so there is slack. Each "
            "demand has its own paths and cuts.",
            shows=["✓ (0, 0, 2, 2, 0)", "✓ (4, 4, 0, 4, 2)"],
        ),
    ],
}

_TELLING = [(20, 30, 2, 60), (40, 30, 2, 60), (20, 30, 1, 60), (40, 30, 1, 60), (40, 30, 0, 60)]
_EVERY = product((0, 20, 40), (0, 30), (0, 1, 2), (0, 30, 60))

TASKS: dict[str, Task] = {
    "pumping-station": Task(
        title="The pumping station",
        right=_station,
        cases=list(dict.fromkeys([*_TELLING, *_EVERY])),
        hint="First find what the pumps give, for each of the three levels of the supply. Then "
        "let the pipe limit it.",
        slips={
            "The pipe carries no more than its level: take a minimum last.": (
                lambda a, b, supply, _: _station(a, b, supply, a + b)
            ),
            "With supply 1 only one pump runs, so the flows do not add.": (
                lambda a, b, supply, pipe: _station(a, b, 2 * (supply > 0), pipe)
            ),
            "With supply 1 the stronger pump runs. That may be either of them: use max.": (
                lambda a, b, supply, pipe: min([0, a, a + b][supply], pipe)
            ),
            "With supply 0 no pump runs.": (
                lambda a, b, supply, pipe: _station(a, b, max(supply, 1), pipe)
            ),
            "The supply is no flow, so it does not belong in the minimum. It says which pumps "
            "run.": lambda a, b, supply, pipe: min(a + b, supply, pipe),
        },
    )
}
