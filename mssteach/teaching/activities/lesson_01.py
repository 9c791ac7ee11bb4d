"""The predictions and tasks of lesson 01."""

import numpy as np

from mssteach.model.checks import Array
from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

PREDICTIONS: dict[str, list[Prediction]] = {
    "many-pipes": [
        Prediction(
            question="Of ten pipes, the share that work (the green line) strays well away from the "
            "dashed curve. How far will it stray with a hundred times as many pipes?",
            choices=["Just as far", "About a tenth as far", "Not at all"],
            answer="About a tenth as far",
            action="Set Plants to 1,000.",
            tab="Many plants",
            start={"Plants": 10},
            move={"Plants": 1000},
            why="The straying shrinks as 1/√n for n pipes, so 1,000 of them hug the curve. "
            "That curve is A(t). It levels off at 0.9346, where repairs keep pace with failures, "
            "though each single pipe goes on jumping for ever.",
            shows=["of 1,000", "0.9346"],
        ),
        Prediction(
            question="Now count only the pipes that have not failed even once. What does their "
            "share do?",
            choices=["Levels off as before", "Falls in a straight line", "Falls ever more slowly"],
            answer="Falls ever more slowly",
            action="Set Count to “never short”.",
            tab="Many plants",
            start={"Plants": 1000},
            move={"Count": "never short"},
            why="No repair brings a pipe back into this count, so it heads for 0. The fewer are "
            "left, the fewer can fail, and so the curve flattens. This is the reliability R(t), "
            "and we find its formula next.",
            shows=["R(t, w) ="],
        ),
    ],
    "two-states": [
        Prediction(
            question="Make the pipe fail ten times as often. How soon does it settle into its "
            "steady state?",
            choices=["Ten times as fast", "Less than twice as fast", "Just as fast", "More slowly"],
            answer="Less than twice as fast",
            action="Type 70 in the box beside λ₁₀, press Enter, and watch ▲ on the time axis.",
            move={"C1 λ₁₀": 70},
            why="At λ = 70 the time constant goes from 0.0093 to 0.0059 year. The pace is λ + μ, "
            "which only goes from 107 to 170, since repair was most of it. Meanwhile the steady "
            "p₁ falls to 0.5882.",
            shows=["τ = 0.0059", "as given, 0.0093", "0.5882"],
        ),
        Prediction(
            question="The pipe fails ten times as often as it did. Now repair it ten times as fast "
            "too. Where does p₁(t) level off, beside the grey p₁ of the pipe as given?",
            choices=["Below the grey line", "On the grey line", "Above the grey line"],
            answer="On the grey line",
            action="Type 1000 in the box beside μ₀₁, and press Enter.",
            start={"Show": 1, "C1 λ₁₀": 70},
            move={"C1 μ₀₁": 1000},
            why="At μ = 1000 it is back at 0.9346, since the steady state depends only on the "
            "ratio λ/μ. The pipe stops more often, but more briefly. It is the same curve played "
            "ten times as fast, with τ = 0.00093 year.",
            shows=["τ = 0.00093", "0.9346"],
        ),
        Prediction(
            question="The rates are as given again, but this pipe starts out broken. Where does "
            "p₁(t) end up?",
            choices=["At 0.06542", "At 0.5", "At 0.9346", "At 1"],
            answer="At 0.9346",
            action="Set “Start in” to state 0.",
            move={"Start in": (1.0, 0.0)},
            why="It climbs to the same level from below, with the same τ. A component that can "
            "get from every state to every other forgets how it started.",
            shows=["as given, 0.0093", "τ = 0.0093", "0.9346"],
        ),
    ],
    "three-states": [
        Prediction(
            question="The repair μ₁₂ leads from state 1 to state 2, and does not touch state 0. "
            "Double it. What happens to the steady p₀?",
            choices=["Nothing", "It falls by a few percent", "It nearly halves"],
            answer="It nearly halves",
            action="Type 220 in the box beside μ₁₂, and press Enter.",
            start={"Show": 0},
            move={"C3 μ₁₂": 220},
            why="At 220, p₀ falls from 0.004838 to 0.00253. The only way to state 0 is through "
            "state 1, and the pipe now spends about half as long there. Mending small faults "
            "quickly prevents large ones.",
            shows=["0.00253<"],
        ),
        Prediction(
            question="Now nobody repairs the pipe at all. What shape has p₁(t), the probability "
            "of the middle state?",
            choices=["It rises and levels off", "It rises, then falls to 0", "It stays at 0"],
            answer="It rises, then falls to 0",
            action="Type 0 for both μ₀₁ and μ₁₂.",
            start={"Show": 1, "Horizon": 0.8, "Time": 0.12},
            move={"C3 μ₀₁": 0, "C3 μ₁₂": 0},
            why="With both repair rates at 0 it is a hump, with its top at 0.435 near t = 0.12 "
            "year. Probability only passes through state 1, and all of it ends in state 0. A "
            "state with no way out is called absorbing.",
            shows=["0.435"],
        ),
    ],
}


def _rates(lam10: float, lam21: float, mu01: float, mu12: float) -> Array:
    return np.array([[0, mu01, 0], [lam10, 0, mu12], [0, lam21, 0]])


def _generator(lam10: float, lam21: float, mu01: float, mu12: float) -> Array:
    rates = _rates(lam10, lam21, mu01, mu12)
    return rates - np.diag(rates.sum(axis=1))


TASKS: dict[str, Task] = {
    "generator-matrix": Task(
        title="The generator matrix",
        right=_generator,
        cases=[(7, 10, 120, 110), (1, 2, 30, 40), (0.05, 0.025, 0.2, 0.5), (3, 5, 0, 0)],
        hint="Row i holds the arrows that leave state i: the rate to state j in column j, 0 where "
        "there is no arrow, and on the diagonal minus the sum of the others. Use the four names, "
        "not one pipe's numbers.",
        slips={
            "Your matrix is transposed. A row is the state that an arrow comes from, so it is "
            "the rows that sum to 0.": lambda *rates: _generator(*rates).T,
            "The diagonal is missing. It holds minus the total rate out of each state.": _rates,
            "The diagonal is negative: it is what flows out.": lambda *r: abs(_generator(*r)),
            "The diagonal is minus the sum of the rest of its row, not of its column.": (
                lambda *rates: _rates(*rates) - np.diag(_rates(*rates).sum(axis=0))
            ),
            "Your states run from best to worst. Start with state 0, in rows and columns.": (
                lambda *rates: _generator(*rates)[::-1, ::-1]
            ),
            "Failures and repairs have changed places. A failure leads to a lower state, so it "
            "stands left of the diagonal.": lambda *rates: _generator(*rates[2:], *rates[:2]),
        },
    )
}
