"""The predictions and tasks of lesson 00."""

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

PREDICTIONS: dict[str, list[Prediction]] = {
    "tour-explorer": [
        Prediction(
            question="Let C2 fail three times as often. What becomes of A(t, w), now 0.81, in "
            "the plot at the top right?",
            choices=["It stays at 0.81", "It falls to 0.66", "It falls to 0.27"],
            answer="It falls to 0.66",
            action="Under C2, set the failure rate λ₁₀ to 30: drag its slider, or type in its box "
            "and press Enter.",
            move={"C2 λ₁₀": 30},
            why="At 30 it is 0.6634. The line needs C2 to carry 2 t/min, so each of its failures "
            "counts. But repairs are quick, and C2 still works for most of the time.",
            shows=["0.6634"],
        ),
        Prediction(
            question="C2 is as it was. Now the refinery asks for only 1.5 t/min, a quarter less. "
            "What becomes of A(t, w)?",
            choices=["It stays at 0.81", "It rises to 0.86", "It rises to 0.99"],
            answer="It rises to 0.99",
            action="Set the demand w to 1.5.",
            move={"Demand": 1.5},
            why="At 1.5 either of C1 and C2 is enough, and C3 may be partly blocked. The line now "
            "falls short only if both are down or C3 is fully blocked, and A(t, w) is 0.9879. An "
            "availability means little until you know the demand.",
            shows=["A(t, w) = <b>0.9879"],
        ),
    ],
}

TASKS: dict[str, Task] = {
    "tour-line": Task(
        title="What the line carries",
        right=lambda g1, g2, g3: min(g1 + g2, g3),
        cases=[(1.5, 2, 4), (1.5, 2, 1.8), (0, 2, 4), (1.5, 0, 1.8), (1.5, 2, 0)],
        hint="Add the levels of the two pipes in parallel. Then take the lower of that sum and g3.",
        slips={
            "Only C1 and C2 add. C3 is in series with them, so take the lower of their sum and "
            "g3.": lambda g1, g2, g3: g1 + g2 + g3,
            "C1 and C2 lie side by side, so add their levels before you take the lower.": (
                lambda g1, g2, g3: min(g1, g2, g3)
            ),
            "C1 and C2 both carry oil at once, so their levels add.": (
                lambda g1, g2, g3: min(max(g1, g2), g3)
            ),
            "All the oil must also pass through C3, which can carry only g3.": (
                lambda g1, g2, _: g1 + g2
            ),
            "In series the narrowest part sets the flow: use min, not max.": (
                lambda g1, g2, g3: max(g1 + g2, g3)
            ),
        },
    )
}
