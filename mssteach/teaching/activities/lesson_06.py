"""The predictions and tasks of lesson 06."""

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task


def _with_spare(failure: float, repair: float, dormant: float, repairers: int) -> float:
    one = (failure + dormant) / repair
    none = one * failure / (repairers * repair)
    return (1 + one) / (1 + one + none)


PREDICTIONS: dict[str, list[Prediction]] = {
    "spare-or-better-rates": [
        Prediction(
            question="A better mill matches the spare mill at α = 0.0536. Keep the old mill, and "
            "improve the crusher C11 instead. Which α matches the spare mill now?",
            choices=["The same α", "A smaller α", "No α at all"],
            answer="No α at all",
            action="Under “Or improve”, choose C11.",
            move={"Or improve": ("C11",)},
            why="With C11 improved, the curve levels off at 0.8117, below the spare's 0.8442. Even "
            "a crusher that never fails leaves all the outages of the mill, and the mill is down "
            "more than the crusher ever was.",
            shows=["0.8117", "0.8442", "never reached"],
        ),
        Prediction(
            question="Now let all three machines fail less often, by one factor α. Alone, the mill "
            "needed 0.0536. About which α matches the spare mill?",
            choices=["0.02", "0.16", "0.6"],
            answer="0.6",
            action="Under “Or improve”, choose C11, C12, C21.",
            move={"Or improve": ("C11", "C12", "C21")},
            why="With all three improved, α = 0.6016: a cut of 40% in the failures is enough. The "
            "limit is now 1, so the spare's line is crossed early, where the curve is still steep.",
            shows=["α = 0.6016", "1.0000"],
        ),
        Prediction(
            question="Back to the mill alone. In the steady state σ = 1/α. Now take day 5 after a "
            "start with every machine sound. How does σ compare with 1/α?",
            choices=["σ is smaller", "They are still equal", "σ is larger"],
            answer="σ is larger",
            action="Set the time t to 5 days.",
            move={"t": 5},
            why="At t = 5, α = 0.02281, so 1/α is 44, but σ is 111. By day 5, a mill that fails "
            "less has reached only part of its long-run chance of being down. One with fast "
            "repairs has reached all of it, so they must be faster still.",
            shows=["α = 0.02281", "111.4"],
        ),
    ]
}

TASKS: dict[str, Task] = {
    "spared-machine": Task(
        title="A machine with a spare",
        right=_with_spare,
        cases=[(1, 10, 0, 2), (0.012, 0.1, 0.002, 2), (1, 10, 0, 1), (4, 20, 4, 1), (3, 2, 1, 2)],
        hint="Give state 2 the weight 1, and balance the flows to get those of states 1 and 0. "
        "Divide the weights of states 2 and 1 by the sum of all three.",
        slips={
            "A waiting spare can fail too: state 2 is left at failure + dormant.": (
                lambda failure, repair, dormant, repairers: _with_spare(
                    failure, repair, 0, repairers
                )
            ),
            "In state 1 no spare is waiting, so that state fails at the rate failure alone.": (
                lambda failure, repair, dormant, repairers: _with_spare(
                    failure + dormant, repair, 0, repairers
                )
            ),
            "With both units down every repairer is at work: state 0 is left at "
            "repairers * repair.": (
                lambda failure, repair, dormant, _: _with_spare(failure, repair, dormant, 1)
            ),
            "There are not always two repairers. Use the argument repairers.": (
                lambda failure, repair, dormant, _: _with_spare(failure, repair, dormant, 2)
            ),
            "That is p2 alone. The machine also works in state 1.": (
                lambda failure, repair, dormant, repairers: (
                    _with_spare(failure, repair, dormant, repairers)
                    / (1 + (failure + dormant) / repair)
                )
            ),
            "That is p0, the unavailability. Return p2 + p1.": (
                lambda failure, repair, dormant, repairers: (
                    1 - _with_spare(failure, repair, dormant, repairers)
                )
            ),
            "Those are weights, not probabilities. Divide by the sum of all three.": (
                lambda failure, repair, dormant, _: 1 + (failure + dormant) / repair
            ),
        },
    )
}
