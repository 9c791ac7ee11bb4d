"""The predictions and tasks of lesson 04."""

import math

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

Terms = dict[float, float]


def _met(terms: Terms, w: float) -> float:
    return sum(p for g, p in terms.items() if g >= w)


def _above(terms: Terms, w: float) -> float:
    return sum(p for g, p in terms.items() if g > w)


def _bounds(least: float, kept: Terms) -> tuple[float, float]:
    return least, least + 1 - sum(kept.values())


PREDICTIONS: dict[str, list[Prediction]] = {
    "coal-bottleneck": [
        Prediction(
            question="The station now has its third conveyor. To pay for it, you sell a feeder. "
            "Is A(0.5, 200) then better or worse than the 0.899 that you began with?",
            choices=["Better", "About the same", "Worse"],
            answer="Better",
            start={"conveyors": 3},
            action="Move Feeders from 4 to 3.",
            move={"feeders": 3},
            why="Three feeders and three conveyors give 0.996456, with six units as before. "
            "The feeders had room to spare. Now each block has a little: the feeders fall short "
            "with probability 0.00223, and the conveyors with 0.00132.",
            shows=["0.996456", "0.00223", "0.00132"],
        ),
        Prediction(
            question="Four feeders and three conveyors. At 200 t/day the conveyors are still the "
            "bottleneck. A larger boiler needs 290 t/day. Which block is the bottleneck then?",
            choices=["Still the conveyors", "The feeders"],
            answer="The feeders",
            start={"conveyors": 3},
            action="Move Demand w to 290, and compare the two blocks' numbers above the plot.",
            move={"demand": 290},
            why="At 290 the feeders fall short with probability 0.0335, and the conveyors with "
            "0.0201. The feeders can now spare only 30 of their 320 t/day. A bottleneck belongs "
            "to a plant and a demand together.",
            shows=["0.0335", "0.0201"],
        ),
        Prediction(
            question="For four feeders and two conveyors the direct method has 2,304 equations, "
            "and the combined method 22. How many has the direct method for seven feeders?",
            choices=["About 4,000", "About 28,000", "About 150,000"],
            answer="About 150,000",
            tab="Equations",
            action="Move Feeders from 4 to 7.",
            move={"feeders": 7},
            why="Each feeder has four states, so three more make 4 × 4 × 4 times as many: "
            "147,456. The combined method gains 4 + 4 + 4, and has 34. A straight line on this "
            "logarithmic axis is exponential growth.",
            shows=["147,456 equations", "34 equations"],
        ),
    ],
    "coal-pruning": [
        Prediction(
            question="Prune ten times as hard, so that only four of the 14 terms are left. "
            "How far out is A(0.5, 200) from those four?",
            choices=["Less than 0.1%", "About 1%", "More than 10%"],
            answer="Less than 0.1%",
            action="Type 0.001 in the box beside “Drop terms below”, and press Enter.",
            move={"threshold": 0.001},
            why="At a threshold of 0.001 the kept terms give 0.898847, only 0.02% too low. Ten "
            "terms have gone, but together they hold just 0.000632. The error depends on the "
            "probability dropped, not on the number of terms.",
            shows=["4 of 14", "0.898847", "-0.02%", "0.000632"],
        ),
        Prediction(
            question="Keep those four terms. Below 100 t/day the boiler's flame goes out. "
            "How far out is the probability of that from the kept terms?",
            choices=["Less than 0.1%", "About 1%", "More than 10%"],
            answer="More than 10%",
            start={"threshold": 0.001},
            action="Move Demand w to 100, and read the column “falls short”.",
            move={"demand": 100},
            why="It is 100% out. No kept term lies below 100, so they say that the flame never "
            "goes out, but the true probability is 0.00045. When the question is about a rare "
            "event, the small terms are the answer.",
            shows=["-100%", "0.00045"],
        ),
    ],
}

_CONVEYOR = {0: 0.1, 70: 0.2, 120: 0.7}
_FEEDERS = {0: 0.05, 80: 0.15, 160: 0.8}

TASKS: dict[str, Task] = {
    "series-availability": Task(
        title="Blocks in series",
        right=lambda blocks, w: math.prod(_met(block, w) for block in blocks),
        cases=[
            ([_CONVEYOR], 50),
            ([_FEEDERS, _CONVEYOR], 100),
            ([_FEEDERS, _CONVEYOR], 70),
            ([_FEEDERS, _CONVEYOR, {0: 0.25, 200: 0.75}], 80),
            ([_FEEDERS, _CONVEYOR], 150),
        ],
        hint="In each block, add up p over the levels g that meet w. Then multiply these sums.",
        slips={
            "The bottleneck is only a ceiling. Every block must meet the demand, so multiply.": (
                lambda blocks, w: min(_met(block, w) for block in blocks)
            ),
            "A level equal to the demand meets it: use >=.": (
                lambda blocks, w: math.prod(_above(block, w) for block in blocks)
            ),
            "Adding the blocks' risks counts twice the case in which both fall short.": (
                lambda blocks, w: 1 - sum(1 - _met(block, w) for block in blocks)
            ),
            "Add within a block, but multiply between blocks.": (
                lambda blocks, w: sum(_met(block, w) for block in blocks)
            ),
        },
    ),
    "pruned-bounds": Task(
        title="Bounds after pruning",
        right=lambda kept, w: _bounds(_met(kept, w), kept),
        cases=[
            ({120: 0.1, 240: 0.88}, 200),
            ({70: 0.05, 190: 0.2, 240: 0.74}, 190),
            ({190: 0.09, 240: 0.9}, 100),
            ({190: 0.09, 240: 0.9}, 300),
            (_CONVEYOR, 100),
        ],
        hint="The lowest counts the kept terms that meet w. The highest adds all that was dropped.",
        slips={
            "A level equal to the demand meets it: use >=.": (
                lambda kept, w: _bounds(_above(kept, w), kept)
            ),
            "Scaling up to 1 is a guess, not a bound. All that was dropped may meet the demand.": (
                lambda kept, w: (_met(kept, w), _met(kept, w) / sum(kept.values()))
            ),
            "The kept terms are certain, so the dropped ones can only add to them.": (
                lambda kept, w: (
                    _met(kept, w) - 1 + sum(kept.values()),
                    _met(kept, w) + 1 - sum(kept.values()),
                )
            ),
        },
    ),
}
