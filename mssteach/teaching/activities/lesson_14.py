"""The predictions and tasks of lesson 14."""

import math
from collections.abc import Callable

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Function, Task

Share = Callable[[float], float]  # A rate in units of λ, for a given β.

PREDICTIONS: dict[str, list[Prediction]] = {
    "coupled-pumps": [
        Prediction(
            question="If the pumps are independent, a third one makes stops 67 times rarer. With "
            "the common cause, two pumps stop every 8.57 years. How often do three?",
            choices=["Every 10 years", "Every 60 years", "Every 600 years"],
            answer="Every 10 years",
            action="Raise Pumps to 3.",
            move={"Pumps": 3},
            why="It is 9.94, where independence promises 3,434. A shock comes once in ten "
            "years, and takes three pumps as easily as two. The third pump prevents only the "
            "stops by coincidence, and those were few already.",
            shows=["<b>9.94 years</b>", "<b>3434 years</b>"],
        ),
        Prediction(
            question="A third pump gave 9.94 years between stops. Keep two instead, and give each "
            "its own power supply, which halves β. Is that better or worse?",
            choices=["Worse", "About the same", "Better"],
            answer="Better",
            action="Lower β to 0.05.",
            move={"β": 0.05},
            why="At β = 0.05 two pumps stop every 14.7 years, and no number of pumps does that at "
            "β = 0.1. In the upper plot the solid curve flattens out at βλ. More pumps only move "
            "you along that floor. A smaller β lowers it.",
            shows=["<b>14.7 years</b>", "with β = 0.05"],
            tab="More pumps",
        ),
        Prediction(
            question="In the lower plot a third pump still cuts the unavailability by 43%. But it "
            "came with a third crew. If one crew serves all the pumps, what does the third cut?",
            choices=["About 13%", "Still 43%", "About 70%"],
            answer="About 13%",
            action="Tick One crew as well, and read the lower plot.",
            move={"One crew as well": True},
            why="It falls only from 0.00117 to 0.00101. After a shock, the stop ends with the "
            "first repair, and three crews finish one sooner than two. So most of the gain came "
            "from the crew. With one crew the floor is about βλ/μ = 0.001.",
            shows=['"0.00117", "0.00101"'],
            tab="More pumps",
        ),
        Prediction(
            question="A cold spare halves the unavailability, if it always starts. Suppose that "
            "the switch-over fails once in 20 times. Is the spare still better than running both "
            "pumps?",
            choices=["Yes, a little", "They are level", "No, far worse"],
            answer="No, far worse",
            action="Lower Switch works to 0.95, and watch the bars of the cold spares.",
            move={"Switch works": 0.95},
            why="At 0.95 it is down 5.5 times as much. When a pump fails, a running partner is "
            "out only 1% of the time, but the spare now misses 5% of its calls. A failed switch "
            "acts like a shock: one event, and both pumps are lost.",
            shows=["0.000542  (×5.5)"],
        ),
    ],
    "tested-valves": [
        Prediction(
            question="The valve is tested once a year, and its PFDavg is 0.00993. Test it twice a "
            "year. It sticks just as readily as before. What happens to PFDavg?",
            choices=["It stays", "It halves", "It falls to a quarter"],
            answer="It halves",
            action="Lower Interval T to 0.5.",
            move={"Interval T": 0.5},
            why="At T = 0.5 it is 0.00498. The teeth climb as steeply as before, but for half as "
            "long. A test prevents no failure. It shortens the time for which one stays hidden.",
            shows=["PFDavg = <b>0.00498</b>"],
        ),
        Prediction(
            question="Fit a second valve, tested on the same day. Either can shut off the feed, "
            "and they fail independently. Is the pair's PFDavg 0.00993 × 0.00993?",
            choices=["No, lower", "Yes", "No, higher"],
            answer="No, higher",
            action="Raise Valves to 2, and compare the two level lines.",
            move={"Valves": 2},
            why="It is 0.000131, a third above the product of the means. The two valves are at "
            "their worst at the same time, just before the test. You may multiply their "
            "probabilities at each moment, but not their means.",
            shows=["PFDavg = <b>0.000131</b>", "product of the means"],
        ),
        Prediction(
            question="Still test each valve once a year, but one in January and the other in "
            "July. What happens to the pair's PFDavg of 0.000131?",
            choices=["It rises", "It stays", "It falls"],
            answer="It falls",
            action="Raise Offset to 0.5. Then try other offsets.",
            start={"Valves": 2},
            move={"Offset": 0.5},
            why="At an offset of 0.5 it is 37% lower, for no extra test, and even below the "
            "product of the means. When one valve is at its worst, the other is only halfway "
            "there. No other offset does as well.",
            shows=["PFDavg = <b>8.23×10⁻⁵</b>", "tested on one day"],
        ),
        Prediction(
            question="The same dirt can jam both valves: β = 0.1. Tested on one day, the pair now "
            "has a PFDavg of 0.00111. Which helps more, a third valve or staggered tests?",
            choices=["A third valve", "Staggered tests", "They are level"],
            answer="Staggered tests",
            action="Raise Offset to 0.5. The tab More valves has the third valve.",
            start={"Valves": 2, "β": 0.1},
            move={"Offset": 0.5},
            why="A third valve gives 0.00100, for the dirt jams that too. An offset of 0.5 gives "
            "0.000571. After a shock, the next test of either valve brings one back, and now "
            "there is a test every six months.",
            shows=["PFDavg = <b>0.000571</b>"],
        ),
    ],
}


def _pair(
    leaving: Share = lambda beta: 2 - beta,
    shock: Share = lambda beta: beta,
    last: Share = lambda _: 1,
    *,
    is_scaled: bool = True,
) -> Function:
    """The pair's p0, from the rates out of state 2, of the shock, and from state 1 to 0."""

    def down(failure: float, repair: float, beta: float, crews: int) -> float:
        one = leaving(beta) * failure / repair
        none = (shock(beta) + last(beta) * one) * failure / (crews * repair)
        return none / (1 + one + none) if is_scaled else none

    return down


def _with_two_crews(failure: float, repair: float, beta: float, _crews: int) -> float:
    return float(_pair()(failure, repair, beta, 2))


def _stuck(failure: float, *ages: float) -> float:
    """The chance that valves all are stuck, so long after their tests."""
    return math.prod(-math.expm1(-failure * age) for age in ages)


def _both_stuck(t: float, failure: float, every: float, delay: float) -> float:
    return _stuck(failure, t % every, (t - delay) % every)


TASKS: dict[str, Task] = {
    "pair-with-a-common-cause": Task(
        title="A pair with a common cause",
        right=_pair(),
        cases=[(1, 100, 0.1, 2), (1, 100, 0.1, 1), (4, 36, 0, 1), (3, 10, 0.25, 2), (2, 5, 1, 1)],
        hint="Give state 2 the weight 1. Balance the flows across the border below it to get the "
        "weight of state 1, and then across the next border. The shock crosses both.",
        slips={
            "That is the answer without a common cause. Use beta.": _pair(lambda _: 2, lambda _: 0),
            "The shocks are part of λ, not on top of it. A pump fails alone at (1 − β)λ.": (
                _pair(leaving=lambda beta: 2 + beta)
            ),
            "The shock leaves state 2 as well, so it crosses the border between 2 and 1.": (
                _pair(leaving=lambda beta: 2 * (1 - beta))
            ),
            "The shock goes straight from state 2 to state 0. Count it in the flow into state 0.": (
                _pair(shock=lambda _: 0)
            ),
            "One shock takes both pumps, so its rate is βλ, not 2βλ.": (
                _pair(leaving=lambda _: 2, shock=lambda beta: 2 * beta)
            ),
            "The last pump fails alone or by a shock, so at the whole rate λ.": (
                _pair(last=lambda beta: 1 - beta)
            ),
            "That is the weight of state 0. Divide it by the sum of the three weights.": (
                _pair(is_scaled=False)
            ),
            "That is the availability. Return the probability of state 0.": (
                lambda *given: 1 - _pair()(*given)
            ),
            "With one crew, state 0 is left at the rate μ, not 2μ.": _with_two_crews,
        },
    ),
    "staggered-sawtooth": Task(
        title="The sawtooth of two valves",
        right=_both_stuck,
        cases=[
            (0.75, 0.02, 1, 0),
            (2.75, 0.02, 1, 0),
            (2.75, 0.02, 1, 0.25),
            (3.125, 0.5, 0.5, 0.25),
        ],
        hint="Find the time since each valve's last test. A valve is stuck with probability "
        "1 − exp(−λ × that time), and the two probabilities multiply.",
        slips={
            "λ × time is only the rule of thumb. Use 1 − exp(−λ × time).": (
                lambda t, failure, every, delay: failure**2 * (t % every) * ((t - delay) % every)
            ),
            "That is the chance that at least one is stuck. One free valve is enough.": (
                lambda t, f, every, delay: _stuck(f, t % every + (t - delay) % every)
            ),
            "Each test starts a valve afresh. Count the time since its last test, not since 0.": (
                lambda t, failure, _, delay: _stuck(failure, t, t - delay)
            ),
            "The second valve is tested later than the first. Use delay.": (
                lambda t, failure, every, _: _both_stuck(t, failure, every, 0)
            ),
            "The second valve's tests come later, so take the delay away from t.": (
                lambda t, failure, every, delay: _both_stuck(t, failure, every, -delay)
            ),
            "Take the delay away before the %, or the time since the test can be negative.": (
                lambda t, failure, every, delay: _stuck(failure, t % every, t % every - delay)
            ),
        },
    ),
}
