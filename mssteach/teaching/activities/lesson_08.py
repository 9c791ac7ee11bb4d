"""The predictions and tasks of lesson 08."""

import math

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

Cuts = list[list[str]]
Chances = dict[str, float]

PREDICTIONS: dict[str, list[Prediction]] = {
    "station-bounds": [
        Prediction(
            question="Make every repair ten times as fast. Which of the exact value and the lower "
            "bound will rise?",
            choices=["both", "only the exact value", "only the lower bound", "neither"],
            answer="only the exact value",
            action="Move μ × up to 10.",
            move={"Factor on repair rates": 10},
            why="At 10 it is 0.8954, since a pump is nearly always back before the other fails. "
            "The bound stays at 0.7648. It asks which components never fail, and for a plant that "
            "starts new, repair has no say in that.",
            shows=["0.8954", "0.7648"],
        ),
        Prediction(
            question="Ask for 5 years without a dip, instead of half a year. What will the upper "
            "bound do?",
            choices=["fall with the exact value", "hardly move", "rise"],
            answer="hardly move",
            action="Move Length up to 5.",
            move={"Length": 5},
            why="It looks at a single moment, and in the steady state all moments are alike. At 5 "
            "years it is still 0.9783, while the exact value is down to 0.1603. Over a long "
            "interval it says almost nothing.",
            shows=["0.9783", "0.1603"],
        ),
    ],
    "pipeline-bounds": [
        Prediction(
            question="For one week the bounds differ 33-fold in risk. By what factor will they "
            "differ for a whole year?",
            choices=["about 3", "still about 33", "about 900"],
            answer="about 900",
            action="Move Length up to 1.",
            move={"Length": 1},
            tab="Risk",
            why="Every further week is a further chance of a dip, so in a year the risk grows to "
            "0.014. The bound from all cuts follows it, to 0.015. The bound from one moment stays "
            "where it was, and the factor becomes 910.",
            shows=["0.014<", "0.015<", "× 910"],
        ),
        Prediction(
            question="Back to one week, but now the refinery wants the full flow, w = 4. Where "
            "will the exact risk lie?",
            choices=["on the highest risk", "midway", "on the lowest risk"],
            answer="on the highest risk",
            action="Move w up to 4.",
            move={"Level w": 4},
            tab="Risk",
            why="At 4, every pump must stay at its top level. That is the only path, and nothing "
            "can take turns, so the lower bound on the availability is exact: 0.8349, a risk of "
            "0.17. With only one path, the library's upper bound counts every pump.",
            shows=["lower <b>0.8349", "exact <b>0.8349", "0.17<"],
        ),
    ],
}


def _factors(cuts: Cuts, stays: Chances) -> list[float]:
    return [1 - math.prod(1 - stays[name] for name in cut) for cut in cuts]


def _all_cuts(cuts: Cuts, stays: Chances) -> float:
    return math.prod(_factors(cuts, stays))


TASKS: dict[str, Task] = {
    "all-cuts": Task(
        title="The bound from all cuts",
        right=_all_cuts,
        cases=[
            ([["A", "B"]], {"A": 0.9, "B": 0.8}),
            ([["A", "B"], ["V"]], {"A": 0.6065, "B": 0.6065, "V": 0.9048}),
            ([["A", "B"], ["A", "C"], ["B", "C"]], {"A": 0.9, "B": 0.8, "C": 0.7}),
            ([["V"], ["A", "B", "C"]], {"A": 0.5, "B": 0.6, "C": 0.7, "V": 0.95, "lamp": 0.1}),
        ],
        hint="A cut's factor is 1 minus the product of 1 − stays[name] over its names. Start that "
        "product afresh for each cut.",
        slips={
            "That asks every component of a cut to stay up. One is enough.": lambda cuts, stays: (
                math.prod(stays[name] for cut in cuts for name in cut)
            ),
            "That is the chance that none stays up. Take it from 1.": lambda cuts, stays: (
                1 - _all_cuts(cuts, stays)
            ),
            "That is one cut's factor. Multiply them all, and return after the loop.": (
                lambda cuts, stays: _factors(cuts, stays)[0]
            ),
            "Multiply the cuts' factors. Adding their risks is only an approximation.": (
                lambda cuts, stays: 1 - sum(1 - factor for factor in _factors(cuts, stays))
            ),
        },
    )
}
