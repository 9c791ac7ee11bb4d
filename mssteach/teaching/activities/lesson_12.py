"""The predictions and tasks of lesson 12."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

Capacity = Mapping[float, float]
Periods = Sequence[tuple[float, float]]

PREDICTIONS: dict[str, list[Prediction]] = {
    "power": [
        Prediction(
            question="The peak load grows by 5%, to 2,990 MW, and every other load with it. By how "
            "much does LOLE grow from its 1.369 days a year?",
            choices=["about 5%", "about 25%", "more than 100%"],
            answer="more than 100%",
            action="Drag Peak load to 2990, or type that in its box.",
            tab="By week",
            move={"Peak load (MW)": 2990},
            why="At 2,990 MW it is 3.116 days. The load grew by 5%, but that took a quarter of the "
            "reserve. The tab Risk and peak shows a steady climb on a logarithmic axis: each step "
            "in the load multiplies the risk.",
            shows=["3.116"],
        ),
        Prediction(
            question="A common planning rule allows a LOLE of 0.1 days a year. The fleet has 555 "
            "MW in reserve. To keep the rule, how much would it need?",
            choices=["about 600 MW", "about 900 MW", "about 1,400 MW"],
            answer="about 900 MW",
            tab="By week",
            action="Open the tab Risk and peak. Lower Peak load until the diamond is just under "
            "the dashed line. The reserve is 3,405 MW less that peak.",
            move={"Peak load (MW)": 2480},
            why="The rule is just kept at a peak of 2,480 MW, where LOLE is 0.09628 days. That "
            "leaves 925 MW in reserve: enough to lose both of the 400 MW units at once.",
            shows=["0.09628"],
        ),
        Prediction(
            question="We halved the forced outage rate of the four 20 MW units, and LOLE fell only "
            "from 1.369 to 1.329 days. Now halve it for the two 400 MW units too. What is LOLE?",
            choices=["about 1.3 days", "about 1 day", "about 0.5 days"],
            answer="about 0.5 days",
            start={"U20": 0.05},
            tab="Which unit?",
            action="Take U400 from 0.12 down to 0.06.",
            move={"U400": 0.06},
            why="With U400 at 0.06 it is 0.5453 days. One large outage takes most of the reserve, "
            "and a small one hardly touches it. The bars show what one perfect unit of each size "
            "would save: its improvement potential, in hours.",
            shows=["0.5453"],
        ),
    ]
}


def _lost_load(capacity: Capacity, periods: Periods) -> tuple[float, float]:
    return _sums(lambda g, w: g < w, lambda g, w: max(w - g, 0), capacity, periods)


def _sums(
    is_lost: Callable[[float, float], bool],
    shortfall: Callable[[float, float], float],
    capacity: Capacity,
    periods: Periods,
) -> tuple[float, float]:
    spells = [(g, w, p * hours) for g, p in capacity.items() for w, hours in periods]
    return (
        sum(hours for g, w, hours in spells if is_lost(g, w)),
        sum(hours * shortfall(g, w) for g, w, hours in spells),
    )


_TOWN = {0: 0.02, 50: 0.08, 100: 0.18, 150: 0.72}

TASKS: dict[str, Task] = {
    "lost-load": Task(
        title="Lost load",
        right=_lost_load,
        cases=[
            ({0: 0.1, 100: 0.9}, [(60, 10)]),
            (_TOWN, [(120, 8), (80, 16)]),
            (_TOWN, [(100, 24)]),
            ({40: 0.25, 90: 0.75}, [(30, 5), (70, 3), (110, 2)]),
        ],
        hint="Go through each load w and each level g below it. That pair is expected to last "
        "p × hours. Add this to LOLE, and this × (w − g) to EENS.",
        slips={
            "A capacity equal to the load meets it. Test g < w.": partial(
                _sums, lambda g, w: g <= w, lambda g, w: max(w - g, 0)
            ),
            "Only the part of the load above the capacity is lost: w − g, not w.": partial(
                _sums, lambda g, w: g < w, lambda g, w: w * (g < w)
            ),
            "Spare capacity makes up for nothing. Add w − g only where g < w.": partial(
                _sums, lambda g, w: g < w, lambda g, w: w - g
            ),
            "Weigh each load by the hours that it lasts.": lambda capacity, periods: _lost_load(
                capacity, [(w, 1) for w, _ in periods]
            ),
            "Those are the right numbers the wrong way round. Return LOLE first.": (
                lambda *case: _lost_load(*case)[::-1]
            ),
        },
    )
}
