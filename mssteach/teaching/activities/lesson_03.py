"""The predictions and tasks of lesson 03."""

import math
import operator
from collections.abc import Callable
from functools import partial
from itertools import product

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

Pipe = tuple[float, float, float]  # Its level, failure rate and repair rate.

PREDICTIONS: dict[str, list[Prediction]] = {
    "two-methods": [
        Prediction(
            question="On the left are the pipes' own chains, and on the right the 12 joint "
            "states. If C2 fails eight times as often, which probabilities change?",
            choices=["C2's and 6 joint ones", "C2's and all 12 joint ones", "All, on both sides"],
            answer="C2's and all 12 joint ones",
            action="Raise C2's failure rate λ₁₀ from 10 to 80.",
            move={"C2 λ₁₀": 80},
            why="C1 and C3 take no notice of C2. But each joint probability is a product with "
            "one factor from C2, so all of them move. At λ₁₀ = 80, state 112 has "
            "0.937 × 0.504 × 0.916 = 0.433.",
            shows=[">0.937<", ">0.504<", ">0.916<", ">0.433<"],
            tab="States",
        ),
        Prediction(
            question="The lines are the combined method, and the markers the direct one. Make C3 "
            "leave its best state a hundred times as often. Do the markers leave the lines?",
            choices=["Yes, for good", "Only at first", "No"],
            answer="No",
            action="Drag C3's λ₂₁ to its right end, 1000.",
            move={"C3 λ₂₁": 1000},
            why="The curves move, and the markers go with them. The combined method is exact at "
            "any rates. The largest difference, above the plots, is only the computer's rounding.",
            shows=["A(t, w) = <b>0.0845</b>", "Largest difference"],
        ),
        Prediction(
            question="So far each pipe has had its own repair crew, so no repair has had to "
            "wait. Now let one crew look after all three. Do the markers leave the lines?",
            choices=["Yes", "No"],
            answer="Yes",
            action="Lower Repair crews from 3 to 1.",
            move={"Repair crews": 1},
            why="A pipe may now wait while another is mended, so the pipes are no longer "
            "independent and the products fail. The direct method knows of the queue, and it is "
            "right: at t = 0.03, A(t, w) is 0.8060 in place of 0.8210, and the gap grows with "
            "time. The like gap in A(t), upper left, is easier to see.",
            shows=["Direct: A(t, w) = <b>0.8060</b>", "Repairs queue"],
        ),
    ],
    "which-pipe": [
        Prediction(
            question="Make C1 fail ten times as often. Which falls: the availability A(w) at the "
            "demand 2, or the mean flow E?",
            choices=["Both", "Only A(w)", "Only E", "Neither"],
            answer="Only E",
            action="Raise C1's failure rate λ₁₀ from 7 to 70.",
            move={"C1 λ₁₀": 70},
            why="A(w) stays at 0.8109, for P₃ + P₄ = (a₀ + a₁) b₁ c₂ = b₁ c₂ has no C1 in it. "
            "Alone C1 is too small for this demand, and beside C2 it is not needed. But it adds "
            "to the flow: at λ₁₀ = 70, E has fallen from 3.046 to 2.567 t/min.",
            shows=["A(w) = <b>0.8109</b>", "E = <b>2.567</b>"],
        ),
        Prediction(
            question="Lower the demand slowly from 2 to 1.8. How does A(w) rise?",
            choices=["Smoothly", "In one jump, just below 2", "In one jump, at 1.8"],
            answer="In one jump, at 1.8",
            action="Drag the demand down to 1.8, and watch the value of A(w).",
            move={"Demand": 1.8},
            why="A(w) stays at 0.8109 until the demand reaches the next level of the line, 1.8. "
            "There it jumps to 0.8846, as that level now meets the demand. Availability is a "
            "staircase in w, whereas the mean shortfall D(w) changes without jumps.",
            shows=["A(w) = <b>0.8846</b>"],
        ),
        Prediction(
            question="You can pay to double one repair rate. Which does most for A(w) at the "
            "demand 2?",
            choices=["C1's μ₀₁", "C2's μ₀₁", "C3's μ₀₁", "C3's μ₁₂"],
            answer="C2's μ₀₁",
            action="Type 160 for C2's μ₀₁. Then double each of the others, with Reset in between.",
            move={"C2 μ₀₁": 160},
            why="A(w) = b₁ c₂, and b₁ is the weaker factor. Doubling C2's rate lifts A(w) from "
            "0.8109 to 0.8586. Try the others: C3's μ₁₂ gives 0.8481, C3's μ₀₁ gives 0.8128, and "
            "C1's gives nothing.",
            shows=["A(w) = <b>0.8586</b>"],
        ),
    ],
}


def _working(failure: float, repair: float, t: float) -> float:
    return (repair + failure * math.exp(-(failure + repair) * t)) / (failure + repair)


def _pair(
    first: Pipe,
    second: Pipe,
    t: float,
    w: float,
    working: Callable[[float, float, float], float] = _working,
    join: Callable[[float, float], float] = operator.add,
    meets: Callable[[float, float], bool] = operator.ge,
) -> float:
    pipes = [(level, working(failure, repair, t)) for level, failure, repair in (first, second)]
    terms = product(*([(0.0, 1 - p), (level, p)] for level, p in pipes))
    return sum(p1 * p2 for (g1, p1), (g2, p2) in terms if meets(join(g1, g2), w))


TASKS: dict[str, Task] = {
    "pair-availability": Task(
        title="Two pipes in parallel",
        right=lambda first, second, t, w: _pair(first, second, t, w),
        cases=[
            ((1.5, 7, 100), (2, 10, 80), 0.01, 1),
            ((1.5, 7, 100), (2, 10, 80), 0.01, 3),
            ((1.5, 7, 100), (2, 10, 80), 0.01, 2),
            ((40, 2, 6), (30, 1, 9), 0.25, 35),
            ((40, 2, 6), (30, 1, 9), 0, 70),
            ((40, 2, 6), (30, 1, 9), 5, 80),
        ],
        hint="Each pipe works with probability (μ + λ exp(−(λ + μ) t)) / (λ + μ). Go through the "
        "four combinations, and add the products of those whose levels sum to w or more.",
        slips={
            "That is the steady state. The pipes are new at time 0, so add the transient.": partial(
                _pair, working=lambda failure, repair, _: _working(failure, repair, math.inf)
            ),
            "The rates are swapped: each pipe is (level, failure rate, repair rate).": partial(
                _pair, working=lambda failure, repair, t: _working(repair, failure, t)
            ),
            "Repair is left out: exp(−λt) is the chance of no failure at all until t.": partial(
                _pair, working=lambda failure, _, t: math.exp(-failure * t)
            ),
            "The pipes are in parallel, so add their levels.": partial(_pair, join=max),
            "A level equal to the demand meets it: use >=.": partial(_pair, meets=operator.gt),
        },
    )
}
