"""Lesson 17: a project."""

from collections.abc import Sequence
from functools import partial
from math import comb

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

PREDICTIONS: dict[str, list[Prediction]] = {
    "sawmill": [
        Prediction(
            question="The mill is short for the share 0.08538 of the time, and a saw ranks first. "
            "What becomes of that share if one saw is repaired twice as fast?",
            choices=["it falls by about a fifth", "it halves", "it falls to a quarter"],
            answer="it falls by about a fifth",
            action="With saw#1 as the Component, move Its repair rates × to 2.",
            move={"Its repair rates ×": 2},
            why="With the factor 2 it is 0.06904. That saw is down about half as much, but the "
            "other saw and the planer are as before. Even a saw that never failed would take off "
            "only its improvement potential, 0.0345.",
            shows=["0.06904"],
        ),
        Prediction(
            question="Birnbaum's measure asks how much it matters whether a machine is up, however "
            "seldom it fails. Which machine does it rank first?",
            choices=["a saw", "the planer"],
            answer="the planer",
            action="Set Rank by to Birnbaum.",
            move={"Rank by": "birnbaum"},
            why="The planer has 0.933, for without it nothing leaves the mill. A saw matters only "
            "when the load is high or the other saw is down. Two measures give two rankings, so "
            "say which one you used.",
            shows=["0.933"],
        ),
    ]
}

Load = Sequence[tuple[float, float]]


def _stage_hours(machines: int, capacity: float, down: float, load: Load) -> float:
    return _slipped("", machines, capacity, down, load)


def _slipped(slip: str, machines: int, capacity: float, down: float, load: Load) -> float:
    """A stage's hours short, or what a usual slip makes of them."""

    def short(level: float) -> float:
        q = 1 - down if slip == "swapped" else down
        return sum(
            (1 if slip == "orders" else comb(machines, up)) * (1 - q) ** up * q ** (machines - up)
            for up in range(machines + 1)
            if up * capacity < level or (slip == "equal" and up * capacity == level)
        )

    year = sum(hours for _, hours in load)
    if slip == "peak":
        return year * short(max(load)[0])
    if slip == "mean":
        return year * short(sum(level * hours for level, hours in load) / year)
    return sum(hours * short(level) for level, hours in load) / (year if slip == "share" else 1)


TASKS: dict[str, Task] = {
    "stage-hours": Task(
        title="One stage's hours short",
        right=_stage_hours,
        cases=[
            (1, 100, 0.02, [(60, 6000), (90, 2760)]),
            (2, 60, 0.1, [(40, 6000), (100, 2760)]),
            (2, 60, 0.1, [(60, 6000), (100, 2760)]),
            (3, 50, 0.05, [(40, 3000), (100, 4000), (160, 1760)]),
        ],
        hint="For each level of the load, add the chances of those numbers of machines up that "
        "give less than it. Multiply by that level's hours, and add over the levels.",
        slips={
            "`down` is the chance that a machine is down, so it is up with 1 - down.": (
                partial(_slipped, "swapped")
            ),
            "That is the share of the time. Keep the hours: do not divide by their sum.": (
                partial(_slipped, "share")
            ),
            "There are math.comb(machines, up) ways to choose which machines are up.": (
                partial(_slipped, "orders")
            ),
            "A stage that gives exactly the load meets it. It is short only below that.": (
                partial(_slipped, "equal")
            ),
            "The peak lasts only for its own hours. Take each level in turn.": (
                partial(_slipped, "peak")
            ),
            "The mean load hides the peak. Take each level in turn.": partial(_slipped, "mean"),
        },
    )
}
