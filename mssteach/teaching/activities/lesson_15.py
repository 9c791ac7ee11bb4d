"""The predictions and tasks of lesson 15."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from operator import ge, le, lt

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Function, Task

Point = tuple[float, float]  # A design's price, and its hours short.
Order = Callable[[float, float], bool]

PREDICTIONS: dict[str, list[Prediction]] = {
    "spending-the-budget": [
        Prediction(
            question="With one premium pump, this plant is short 106 hours a year. Two basic pumps "
            "cost 10,000 more, and each is down four times as much. What would they give?",
            choices=["About 30 hours", "About 200 hours", "About 400 hours"],
            answer="About 30 hours",
            action="Beside basic pump, click 2.",
            start={"small filter": 3, "chlorinator": 2, "premium pump": 1},
            move={"basic pump": 2},
            why="It is 32.2 hours. The premium pump is down 1% of the time. Both basic pumps are "
            "down together only 4% of 4% of the time, which is 0.16%. A better unit makes the "
            "share a few times smaller, but a spare squares it.",
            shows=["<b>32.2 h a year</b>"],
        ),
        Prediction(
            question="The plant is short 32.2 hours a year, and the pumps are its weakest stage. "
            "Forget the budget, and buy five pumps. How many hours are left?",
            choices=["Almost none", "About 2", "About 18"],
            answer="About 18",
            action="Beside basic pump, click 5.",
            start={"small filter": 3, "chlorinator": 2, "basic pump": 2},
            move={"basic pump": 5},
            why="It is 18.2 hours. The pumps now hardly ever fail together, but the other two "
            "stages are as they were. The best that money can do for one stage is to remove that "
            "stage's own hours. So a good design spreads its money.",
            shows=["<b>18.2 h a year</b>"],
        ),
        Prediction(
            question="This is the best plant for a budget of 220,000. Suppose that we had 240,000. "
            "Is the best plant then this one with something added?",
            choices=["Yes, with a filter", "Yes, with a chlorinator", "No, something must go"],
            answer="No, something must go",
            action="Raise Budget to 240,000, and point at the ringed design.",
            start={"small filter": 4, "chlorinator": 3, "basic pump": 2, "Show the front": True},
            move={"Budget": 240_000},
            why="For 240,000 the best plant gives up a chlorinator, to afford a third pump. It is "
            "short 8.72 hours. So you cannot find the best plant by adding the best unit, one at a "
            "time. You must compare whole designs.",
            shows=["8.72 h for 237,000"],
        ),
    ],
    "price-of-an-hour": [
        Prediction(
            question="If an hour without water costs 100, the lowest total has two pumps, three "
            "filters and two chlorinators. At the dairy an hour costs 400. What is worth adding?",
            choices=["Nothing", "A filter and a chlorinator", "Those, and a third pump"],
            answer="Those, and a third pump",
            action="Raise Price of an hour to 400, and watch the plant grow.",
            start={"Price of an hour": 100},
            move={"Price of an hour": 400},
            why="At 400 the lowest total is 256,293, and the third pump is the last to arrive. But "
            "the blue curve has a second dip, at a price of 207,000. That is the plant with two "
            "pumps, and it is not far behind.",
            shows=["<b>256,293</b>", "3 × basic pump"],
        ),
        Prediction(
            question="Now make an hour ten times as dear, at 4,000. How much more should we spend "
            "on the plant?",
            choices=["Nothing more", "About twice as much", "About ten times as much"],
            answer="Nothing more",
            action="Raise Price of an hour to 4,000, or type it in the box.",
            move={"Price of an hour": 4000},
            why="At 4,000 the same plant wins. It is short only 1.07 hours a year, so there is "
            "little left to save. A choice can be sure even when a price is not. What matters is "
            "how near you are to the point where the choice changes.",
            shows=["<b>294,929</b>", "<b>252,000</b>"],
        ),
        Prediction(
            question="An hour costs 400 again. But the dairy may move in five years, not ten, and "
            "leave the plant behind. Does that change what to buy?",
            choices=["No", "Yes, buy less", "Yes, buy more"],
            answer="Yes, buy less",
            action="Lower Years of service to 5.",
            move={"Years of service": 5},
            why="With five years, the third pump goes. It costs as much as before, and has half "
            "the time to earn that back. Halving the years does the same as halving the price of "
            "an hour.",
            shows=["<b>207,000</b>", "2 × basic pump"],
            tab="On the front",
        ),
    ],
}


def _front(on_price: Order = le, on_hours: Order = le) -> Function:
    """The designs that no other beats, by these two comparisons."""

    def front(designs: Sequence[Point]) -> set[Point]:
        return {
            one
            for one in designs
            if not any(
                other != one and on_price(other[0], one[0]) and on_hours(other[1], one[1])
                for other in designs
            )
        }

    return front


def _against_neighbours(designs: Sequence[Point]) -> set[Point]:
    row = sorted(designs)
    return {row[0], *(one for last, one in pairwise(row) if one[1] < last[1])}


def _spent(lives: Sequence[float], age: float, planned: float, unplanned: float) -> float:
    return sum(unplanned if life < age else planned for life in lives)


def _in_use(lives: Sequence[float], age: float) -> float:
    return sum(min(life, age) for life in lives)


def _cost_rate(lives: Sequence[float], age: float, planned: float, unplanned: float) -> float:
    return _spent(lives, age, planned, unplanned) / _in_use(lives, age)


def _mean_of_rates(lives: Sequence[float], *plan: float) -> float:
    return sum(_cost_rate([life], *plan) for life in lives) / len(lives)


_BELTS = [8, 14, 18, 22, 28]

TASKS: dict[str, Task] = {
    "unbeaten-designs": Task(
        title="The front",
        right=_front(),
        cases=[
            ([(100, 90), (120, 30), (130, 50), (160, 10)],),
            ([(150, 40), (100, 20), (170, 5), (120, 60)],),
            ([(100, 50), (100, 30), (140, 10)],),
            ([(100, 30), (120, 30), (140, 10)],),
        ],
        hint="Keep a design unless some other one costs no more and is short no more hours.",
        slips={
            "Nothing is left. Do not let a design beat itself, and join the two comparisons with "
            "and, not or.": lambda _: set(),
            "Those are the designs that are beaten. Return the others.": (
                lambda designs: set(designs) - _front()(designs)
            ),
            "Fewer hours are better: these are hours short, not hours of service.": _front(le, ge),
            "A lower price is better, and so are fewer hours.": _front(ge, ge),
            "Fewer hours alone do not beat a design. The other must also cost no more.": (
                _front(lambda *_: True, lt)
            ),
            "Compare with the best of all the cheaper designs, not only with the one before.": (
                _against_neighbours
            ),
            "At the same price, the design with fewer hours beats the other.": _front(lt, le),
            "With the same hours, the cheaper design beats the other.": _front(le, lt),
        },
    ),
    "cost-of-a-plan": Task(
        title="The cost rate of a plan",
        right=_cost_rate,
        cases=[
            (_BELTS, 12, 1000, 5000),
            (_BELTS, 6, 1000, 5000),
            (_BELTS, 100, 1000, 5000),
            ([3, 9, 4.5], 5, 20, 70),
        ],
        hint="Each belt serves for its life or until the age, whichever is less, and has one bill. "
        "Divide all the bills by all the time served.",
        slips={
            "A belt that is replaced on plan serves only until that age, not for its whole life.": (
                lambda lives, *plan: _spent(lives, *plan) / sum(lives)
            ),
            "A belt that snaps early serves only for its life, not until the planned age.": (
                lambda lives, age, *prices: _spent(lives, age, *prices) / (age * len(lives))
            ),
            "The price of a failure includes the new belt. Do not add the planned price to it.": (
                lambda lives, age, *prices: _cost_rate(lives, age, prices[0], sum(prices))
            ),
            "A belt fails if its life is shorter than the age. You have the two prices swapped.": (
                lambda lives, age, *prices: _cost_rate(lives, age, *prices[::-1])
            ),
            "Add up the bills and the times first, and divide once. A mean of each belt's own "
            "rate gives the short lives too much weight.": _mean_of_rates,
            "That is the cost of a belt. Divide by the time served, not by the number of belts.": (
                lambda lives, age, *prices: _spent(lives, age, *prices) / len(lives)
            ),
            "That is the sum of the bills. Divide it by the time that the belts served.": _spent,
        },
    ),
}
