"""Predictions and the task of lesson 13, on pumps whose hazard rate changes with age."""

import math

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Function, Task

PREDICTIONS: dict[str, list[Prediction]] = {
    "three-makers": [
        Prediction(
            question="Of maker X's pumps, 36.8% last a year. What share reach the mean life of "
            "2 years?",
            choices=["One in twenty", "One in seven", "One in four"],
            answer="One in four",
            action="Raise Must last from 1 to 2.",
            move={"Must last": 2},
            why="A second year as hard as the first would leave one in seven, but 24.3% get "
            "through. Even so, most never see the mean. A few very long lives hold it up, as a few "
            "millionaires hold up a town's mean income. Of Z's pumps, about half reach it.",
            shows=["<b>24.3%</b>", "<b>49.1%</b>"],
        ),
        Prediction(
            question="You are offered used pumps, which have run for 2 years with no failure. "
            "Whose is the likeliest to last one more year?",
            choices=["Maker X's", "Maker Y's", "Maker Z's"],
            answer="Maker X's",
            action="Raise Age now from 0 to 2. The bars then show the life that is left.",
            move={"Age now": 2},
            why="The order has turned round. X's weak pumps are gone, so a used one is better than "
            "a new one: 72.8% against 36.8%. Y's bars do not move, since it is memoryless. Z is "
            "wearing out, and has fallen from 91.5% to 18.4%.",
            shows=["<b>72.8%</b>", "<b>18.4%</b>"],
        ),
    ],
    "weibull-shape": [
        Prediction(
            question="Maker Z raises its shape from 3 to 8, and keeps the mean at 2 years. What "
            "happens to its chance of getting through the first year?",
            choices=["It falls", "It stays", "It rises"],
            answer="It rises",
            action="Raise Shape of Z to 8, and watch both solid curves.",
            tab="Hazard",
            move={"Shape of Z": 8},
            why="Now 99.8% get through. A high shape does not mean a bad pump. It means a "
            "predictable one: the hazard stays low and then shoots up, so nearly all fail close to "
            "the mean. The tab Lives shows how alike they have become.",
            shows=["<b>99.8%</b>"],
        ),
    ],
    "bathtub": [
        Prediction(
            question="Of new pumps, 22.1% fail within a year. Of those that reach the age of 2, "
            "what share fails within the next year?",
            choices=["About half as much", "About the same", "About twice as much"],
            answer="About half as much",
            action="Raise Age now from 0 to 2, and watch the shaded area.",
            move={"Age now": 2},
            why="Only 11.3% do: the early faults have mostly shown themselves, and wear has hardly "
            "begun. To swap this pump for a new one would double the risk. Go on to the age of 7, "
            "where a swap would help.",
            shows=["<b>11.3%</b>"],
        ),
        Prediction(
            question="Too many pumps fail in their first year. The maker fits harder bearings, "
            "which take twice as long to wear out. What becomes of the 22.1%?",
            choices=["It halves", "It falls a little", "Next to nothing changes"],
            answer="Next to nothing changes",
            action="Raise the scale of Wear-out from 8 to 16.",
            move={"Wear-out": 16},
            why="It is still 22.1%. The far wall of the tub has moved away, and the mean life has "
            "grown by years. But the shaded area owes almost nothing to wear. Each part of the "
            "curve has its own cure: early faults need more careful making and testing.",
            shows=["<b>22.1%</b>", "<b>6.5 years</b>"],
        ),
    ],
    "long-run": [
        Prediction(
            question="In year 1, a pump of X is down for 40 days on average, and one of Z for 2.4. "
            "Whose is down the most in year 20?",
            choices=["X's, by far", "All are about equal", "Z's, by far"],
            answer="All are about equal",
            action="Raise Years shown from 1 to 20.",
            move={"Years shown": 20},
            why="Y and Z are down for 17.4 days, and X is nearly there with 17.8. Each repair "
            "starts a new life, so the pumps are soon of all ages. Z's first wave of failures, "
            "near year 2, leaves only ripples. The other tab shows its pumps drift out of step.",
            shows=["<b>17.8</b>", "<b>17.4</b>"],
        ),
    ],
    "as-bad-as-old": [
        Prediction(
            question="Now the crew only patches each fault, and the pump stays as old as it was. "
            "Whose pump is down for more days in year 5 than before?",
            choices=["Every maker's", "Y's and Z's", "Only Z's"],
            answer="Only Z's",
            action="Set Leaves it to as bad as old.",
            start={"Years shown": 5},
            move={"Leaves it": True},
            why="Z goes from 17.6 days to 125.5, and worse is to come. Y has no age to forget, so "
            "it stays at 17.4. X even gains, from 20.4 to 8.5: its hazard keeps falling, where a "
            "fresh start would bring back the early faults.",
            shows=["<b>125.5</b>", "<b>8.5</b>"],
        ),
    ],
}


def _new(mean: float, shape: float, t: float) -> float:
    return math.exp(-((t * math.gamma(1 + 1 / shape) / mean) ** shape))


def _lasts(mean: float, shape: float, age: float, more: float) -> float:
    return _new(mean, shape, age + more) / _new(mean, shape, age)


def _with_gamma(power: int) -> Function:
    """The answer if the scale is too large by this power of Γ(1 + 1/shape)."""
    return lambda mean, shape, *job: _lasts(mean * math.gamma(1 + 1 / shape) ** power, shape, *job)


TASKS: dict[str, Task] = {
    "used-pump": Task(
        title="A used pump",
        right=_lasts,
        cases=[(2, 1, 0, 1), (2, 3, 0, 1), (2, 3, 2, 1), (2, 0.5, 2, 1), (900, 1.5, 300, 450)],
        hint="Find the scale from the mean. Then find the cumulative hazard H at both ages, and "
        "take exp of minus the difference.",
        slips={
            "That is the chance that it fails. Return the chance that it lasts.": (
                lambda mean, shape, age, more: 1 - _lasts(mean, shape, age, more)
            ),
            "That is a constant rate of 1/mean. The shape must play a part.": (
                lambda mean, shape, age, more: math.exp(-more / mean)
            ),
            "The scale is not the mean: divide the mean by gamma(1 + 1/shape).": (_with_gamma(1)),
            "For the scale, divide the mean by gamma(1 + 1/shape). You multiplied.": (
                _with_gamma(2)
            ),
            "That is a new pump's chance. This one starts at its age, not at 0.": (
                lambda mean, shape, age, more: _new(mean, shape, more)
            ),
            "That is a new pump's chance of reaching age + more. This one is known to have "
            "reached its age, so divide by R(age).": (
                lambda mean, shape, age, more: _new(mean, shape, age + more)
            ),
            "R(age) − R(age + more) is a share of all new pumps. Count only those that reached "
            "the age: divide the two.": lambda mean, shape, age, more: (
                1 - _new(mean, shape, age) + _new(mean, shape, age + more)
            ),
        },
    )
}
