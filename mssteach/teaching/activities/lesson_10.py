"""The predictions and tasks of lesson 10."""

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

Pump = tuple[float, float]  # Its failure rate and repair rate.

PREDICTIONS: dict[str, list[Prediction]] = {
    "never-short": [
        Prediction(
            question="At any moment, about 99% of these towns have water. What share of them gets "
            "through the first year without a single stop?",
            choices=["About 99%", "About 90%", "About half", "Almost none"],
            answer="About half",
            action="Set Count to “never short”.",
            start={"Plants": 1000},
            move={"Count": "never short"},
            why="A repair brings a town back among those that are up now, but never among those "
            "that have not been short. So A(t, w) levels off at 0.99, while the reliability R(t, "
            "w) keeps falling. At t = 1 it is 0.516.",
            shows=["R(t, w) = <b>0.5159</b>"],
            tab="Many plants",
        ),
        Prediction(
            question="The town grows, and needs both pumps: 100 l/s. It then has enough water 81% "
            "of the time. What share gets through the first year now?",
            choices=["About 81%", "About 40%", "Almost none"],
            answer="Almost none",
            action="Raise the demand to 100.",
            start={"Plants": 1000, "Count": "never short"},
            move={"Demand": 100},
            why="With no pump to spare, every failure of a pump is a stop. A(t, w) falls only to "
            "0.81, but R(t, w) collapses within months. A fair availability can hide a stop "
            "every few weeks.",
            shows=["A(t, w) = <b>0.8100</b>"],
            tab="Many plants",
        ),
    ],
    "stops": [
        Prediction(
            question="Let the pumps fail ten times as often, and be mended ten times as fast. "
            "Which changes: the availability A(w), or the reliability R(1, w)?",
            choices=["Both", "Only A(w)", "Only R(1, w)", "Neither"],
            answer="Only R(1, w)",
            action="Set All rates × to 10.",
            move={"All rates ×": 10},
            why="A(w) stays at 0.99, since it depends only on the ratio λ/μ. But at ten times the "
            "rates there are 7.2 stops a year, each a tenth as long, and R(1, w) falls to "
            "0.001174. A water tower would hide such short stops.",
            shows=["A(w) = <b>0.99</b>", "<b>7.2 per year</b>", "<b>0.001174</b>"],
        ),
        Prediction(
            question="Mend both pumps twice as fast. What happens to the stops of the supply?",
            choices=["Shorter, but as many", "Fewer, but as long", "Shorter and fewer"],
            answer="Shorter and fewer",
            action="Set Repair rates × to 2, and read f and MDT.",
            move={"Repair rates ×": 2},
            why="Doubling the repair rates halves the MDT. It also cuts f from 0.72 to 0.3989 a "
            "year: a failed pump is back sooner, so the other has less time in which to fail too.",
            shows=["<b>0.3989 per year</b>", "<b>0.006944 year</b>"],
        ),
        Prediction(
            question="The demand is now 100 l/s, so both pumps are needed. Does faster repair "
            "still raise the reliability R(t, w)?",
            choices=["Yes", "No"],
            answer="No",
            action="Set Repair rates × to 10, and watch the dashed curve.",
            start={"Demand w": 100, "Horizon": 0.25},
            move={"Repair rates ×": 10},
            why="A(t, w) rises, but R(t, w) stays at exp(−8t), and the MTTF at 0.125 year. The "
            "first failure of a pump is now a system failure, and no repair comes before it. "
            "Repair helps reliability only if a unit can be mended while the system is up.",
            shows=["MTTF = <b>0.125 year</b>", "<b>0.1353</b>", "A(w) = <b>0.9781</b>"],
        ),
    ],
    "improve": [
        Prediction(
            question="At a demand of 50 l/s a pump has the highest potential. Which component "
            "has it at 100 l/s?",
            choices=["A pump", "The filter", "The valve"],
            answer="The filter",
            action="Raise the demand to 100.",
            move={"Demand w": 100},
            why="The half-clogged filter passes 50 l/s. That was harmless, but above a demand of "
            "50 it is a system failure, and the filter's potential leaps to 0.139. Importance "
            "belongs to a component and a demand together.",
            shows=["Ranked first: <b>filter</b>", '"0.139"'],
        ),
        Prediction(
            question="Halve the failure rate of pump#1, and leave pump#2 as it is. What happens "
            "to the potential of pump#2?",
            choices=["It rises", "It stays", "It falls"],
            answer="It falls",
            action="Under What if, with pump#1 chosen, set Its failure rates × to 0.5.",
            move={"Its failure rates ×": 0.5},
            why="Pump#2 is critical only while pump#1 is down, which is now rarer. At half the "
            "rate its potential falls from 0.00991 to 0.00522, and the filter comes first. So "
            "rank again after each improvement.",
            shows=["Ranked first: <b>filter</b>", '["0.00657", "0.00522", "0.00522"', "0.01382"],
        ),
        Prediction(
            question="Halving the failure rate of pump#1 brought 1 − A(w) down to 0.01382. What "
            "does doubling its repair rate give instead?",
            choices=["Less", "The same", "More"],
            answer="The same",
            action="Set Its repair rates × to 2.",
            move={"Its repair rates ×": 2},
            why="A factor of 2 gives 0.01382 again. In the steady state only the ratio λ/μ counts "
            "for availability, which is why a pump's two bars are equally long in the Rates tab. "
            "The stops do differ: see the table after this panel.",
            shows=["1 − A(w) = <b>0.01382</b>"],
        ),
    ],
    "crews": [
        Prediction(
            question="The station has a crew for each of its four components, and the lines "
            "assume so. With one crew for all, where do the direct method's markers go?",
            choices=["Above the lines", "On them at first, then below", "On them"],
            answer="On them at first, then below",
            action="Lower Repair crews from 4 to 1, and watch the plot of A(w).",
            move={"Repair crews": 1},
            why="Nothing waits until two components need repair at once, which takes time to "
            "come about. In the long run one crew gives A(w) = 0.9617, where the combined method "
            "promises 0.9815: twice the down time.",
            shows=["Direct: A(w) = <b>0.9617</b>"],
        ),
        Prediction(
            question="One crew gives 0.9617, and four give 0.9815. How much of that gap does a "
            "second crew close?",
            choices=["A third", "Half", "Nearly all"],
            answer="Nearly all",
            action="Raise Repair crews from 1 to 2.",
            start={"Repair crews": 1},
            move={"Repair crews": 2},
            why="Two crews give 0.9811. A repair now waits only while three components need one, "
            "which is rare. Where queues are rare, the combined method is a good approximation, "
            "though a hopeful one.",
            shows=["Direct: A(w) = <b>0.9811</b>"],
        ),
    ],
}


def _down(pump: Pump) -> float:
    return pump[0] / sum(pump)


def _last_to_fail(pump: Pump, other: Pump) -> float:
    return (1 - _down(pump)) * _down(other) * pump[0]


def _as_if_working(first: Pump, second: Pump) -> float:
    return _down(second) * first[0] + _down(first) * second[0]


TASKS: dict[str, Task] = {
    "stops-a-year": Task(
        title="Stops a year",
        right=lambda first, second: _last_to_fail(first, second) + _last_to_fail(second, first),
        cases=[((4, 36), (4, 36)), ((4, 72), (4, 36)), ((2, 36), (4, 36)), ((1, 9), (30, 20))],
        hint="Two states are one failure from a stop. For each, multiply the probability that "
        "one pump works, the probability that the other is down, and the working pump's λ.",
        slips={
            "That counts every pump failure. Most leave the other pump running.": lambda *pumps: (
                sum((1 - _down(pump)) * pump[0] for pump in pumps)
            ),
            "Either pump can be the last to fail, so there are two terms.": _last_to_fail,
            "Only a working pump can fail: multiply by the probability that it works.": (
                _as_if_working
            ),
            "The pumps differ, so the two terms do too: do not double one.": (
                lambda *pumps: 2 * _last_to_fail(*pumps)
            ),
        },
    )
}
