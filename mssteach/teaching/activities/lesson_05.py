"""The predictions and tasks of lesson 05."""

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

Arrows = dict[tuple[int, int], float]


def _arrows(n2: int, n1: int, clogging: float, failing: float, ending: float) -> Arrows:
    """Each rate is that of the whole group."""
    return {(n2 - 1, n1 + 1): clogging, (n2 - 1, n1): failing, (n2, n1 - 1): ending}


PREDICTIONS: dict[str, list[Prediction]] = {
    "counting-pumps": [
        Prediction(
            question="Three pumps make the ten lumped states below. How many states do six make?",
            choices=["20", "28", "56", "100"],
            answer="28",
            action="Move n from 3 to 6.",
            move={"n": 6},
            why="Six stars and two bars fill 8 places, and the bars can stand in 8 × 7 / 2 = 28 "
            "ways. Each new pump only adds a row to the triangle, while it triples the direct "
            "model, here to 729 states.",
            shows=["28 states", "729 states"],
        ),
        Prediction(
            question="Ten pumps have a 1% risk of falling short within 100 hours. The fitters "
            "are delayed, and the pumps must last for 200 hours. What is the risk now?",
            choices=["About 2%", "About 4%", "About 10%", "About 30%"],
            answer="About 30%",
            tab="Reliability",
            start={"n": 10},
            action="Move t from 100 to 200, and read 1 − R.",
            move={"t": 200},
            why="At 200 hours 1 − R is 0.312. Risk does not grow in step with time: the spare "
            "pumps hold R near 1 at first, and once they are used up R falls steeply.",
            shows=["0.312"],
        ),
        Prediction(
            question="Three pumps of another make seldom fail at half power: λ₁₀ = 0.0006. "
            "Any flow will do, so w = 1. If they clog ten times as fast, what happens to R?",
            choices=["It falls", "It stays the same", "It rises"],
            answer="It rises",
            start={"w": 1, "λ₁₀": 0.0006},
            action="Move λ₂₁ from 0.008 to 0.08, and watch where the probability gathers.",
            move={"λ₂₁": 0.08},
            why="At λ₂₁ = 0.08, R has risen from 0.9845 to 0.9991. These pumps fail at 0.004 per "
            "hour at full power but at 0.0006 at half, so clogging shelters them: the "
            "probability gathers at the top right. That helps only while half power is enough.",
            shows=["0.9991"],
        ),
    ],
}

TASKS: dict[str, Task] = {
    "lumped-arrows": Task(
        title="The arrows of the lumped chain",
        right=lambda n2, n1, lam21, lam20, lam10: {
            state: rate
            for state, rate in _arrows(n2, n1, n2 * lam21, n2 * lam20, n1 * lam10).items()
            if rate
        },
        cases=[
            (1, 1, 0.008, 0.004, 0.006),
            (3, 2, 0.008, 0.004, 0.006),
            (2, 0, 0.5, 0.1, 0.3),
            (0, 4, 0.5, 0.1, 0.3),
        ],
        hint="Each move takes one pump from a count. Its rate is that count times one pump's rate.",
        slips={
            "Any of the pumps in a state may make the move. Multiply each rate by their number.": (
                lambda n2, n1, lam21, lam20, lam10: _arrows(n2, n1, lam21, lam20, lam10)
            ),
            "A pump at full power can also fail outright, at the rate lam20.": (
                lambda n2, n1, lam21, lam20, lam10: _arrows(n2, n1, n2 * lam21, 0, n1 * lam10)
            ),
            "A pump that clogs joins those at half power, so n1 goes up as n2 goes down.": (
                lambda n2, n1, lam21, lam20, lam10: _arrows(n2, n1, 0, n2 * lam20, n1 * lam10)
            ),
            "Only the n1 pumps at half power can fail at the rate lam10.": (
                lambda n2, n1, lam21, lam20, lam10: _arrows(
                    n2, n1, n2 * lam21, n2 * lam20, n2 * lam10
                )
            ),
        },
    ),
}
