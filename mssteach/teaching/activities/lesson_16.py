"""The predictions and tasks of lesson 16."""

from collections.abc import Sequence
from statistics import fmean, median

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

Draws = Sequence[float]
_BOTH = {"μ is uncertain too": True}

PREDICTIONS: dict[str, list[Prediction]] = {
    "possible-plants": [
        Prediction(
            question="With 1,024 draws, the interval runs from 4 to 51 hours. Let the computer "
            "make eight times as many draws. What happens to the interval's width?",
            choices=["It stays", "It halves", "It falls to an eighth"],
            answer="It stays",
            action="Choose 8,192 under Draws.",
            move={"Draws": 8192},
            why="It is still 4 to 51. More draws trace the same curve more finely. They shrink "
            "only the sampling error: how far the computer's mean may be from that of endless "
            "draws. They tell us nothing new about the pump.",
            shows=["<b>4 to 51 hours</b>", "<b>0.007</b>"],
        ),
        Prediction(
            question="Watch the pump four times as long instead: 20 failures in 10 years. The "
            "estimate is still 2 a year. What happens to the interval's width?",
            choices=["It stays", "It about halves", "It falls to a quarter"],
            answer="It about halves",
            action="Raise Failures to 20.",
            move={"Failures": 20},
            why="With 20 failures it is 7 to 28 hours. The lower curve narrows, and the dots "
            "gather round the estimate. As in lesson 09, four times the failures buy half the "
            "width. Only data narrow an interval, and they do it slowly.",
            shows=["<b>7 to 28 hours</b>"],
        ),
        Prediction(
            question="So far we took μ = 48 as known. But it rests on just five repairs. Draw μ "
            "too. Where does the interval's upper end go, from 51 hours?",
            choices=["To about 55", "To about 100", "To about 500"],
            answer="To about 100",
            action="Tick μ is uncertain too.",
            move=_BOTH,
            why="The interval is now 2 to 97 hours. The dots leave the curve, since each has a μ "
            "of its own. Slow repairs do as much harm as frequent failures, and some draws have "
            "both. An interval is too narrow if you leave a doubt out.",
            shows=["<b>2 to 97 hours</b>"],
        ),
    ],
    "third-pump": [
        Prediction(
            question="Suppose that an hour short cost only 250 euros. At the estimates, the third "
            "pump would then lose 11,000. What is its mean saving over the draws?",
            choices=["A larger loss", "The same loss", "Still a gain"],
            answer="Still a gain",
            action="Lower Price to 250.",
            start=_BOTH,
            move={"Price": 250},
            why="At 250 it wins in only 39% of the draws, yet it saves 18,000 on average. It "
            "loses often and a little, and wins seldom and a lot. Here the estimates alone would "
            "have led you to the wrong plant.",
            shows=["<b>39% of the draws</b>", "<b>18,000</b>", "<b>−11,000</b>"],
            tab="A third pump?",
        ),
        Prediction(
            question="With five failures, three pumps win in 57% of the draws. Suppose that we "
            "had 100 failures, from 50 years, and the same estimates. How often would they win?",
            choices=["In about 75%", "In about 95%", "In over 99%"],
            answer="In about 75%",
            action="Raise Failures to 100, and watch the pink area.",
            start=_BOTH,
            move={"Failures": 100},
            why="Even 50 years leave it open, because λ = 2 is so near the break-even rate of "
            "1.82. But the pink area has almost gone. When the data cannot tell two plants "
            "apart any more, it matters little which you take.",
            shows=["<b>75% of the draws</b>"],
            tab="A third pump?",
        ),
        Prediction(
            question="Back to five failures, but suppose that they had come in half the time, so "
            "that the estimate is 4. How often would three pumps win?",
            choices=["Still in 57%", "In about 70%", "In about 90%"],
            answer="In about 90%",
            action="Raise Estimate of λ to 4.",
            start=_BOTH,
            move={"Estimate of λ": 4},
            why="They win in 89%. The rate is as vague as before, but nearly all its plausible "
            "values now lead to the same choice. You need not know a rate well. You need to know "
            "on which side of the break-even rate it lies.",
            shows=["<b>89% of the draws</b>"],
            tab="A third pump?",
        ),
    ],
}


def _down(failures: Draws, repairs: Draws) -> list[float]:
    return [failure / (failure + repair) for failure, repair in zip(failures, repairs, strict=True)]


def _mean_hours(failures: Draws, repairs: Draws, pumps: int) -> float:
    return 8760 * fmean(q**pumps for q in _down(failures, repairs))


def _at_the_means(failures: Draws, repairs: Draws, pumps: int) -> float:
    return _mean_hours([fmean(failures)], [fmean(repairs)], pumps)


def _unshared(failures: Draws, repairs: Draws, pumps: int) -> float:
    return 8760 * fmean(_down(failures, repairs)) ** pumps


def _with_odds(failures: Draws, repairs: Draws, pumps: int) -> float:
    pairs = zip(failures, repairs, strict=True)
    return 8760 * fmean((failure / repair) ** pumps for failure, repair in pairs)


def _savings(old: Draws, new: Draws) -> list[float]:
    return [before - after for before, after in zip(old, new, strict=True)]


def _compare(old: Draws, new: Draws) -> tuple[float, float]:
    savings = _savings(old, new)
    return fmean(saving > 0 for saving in savings), fmean(savings)


TASKS: dict[str, Task] = {
    "mean-over-draws": Task(
        title="The mean over the draws",
        right=_mean_hours,
        cases=[
            ([1, 2, 6], [48, 48, 48], 2),
            ([1, 2, 6], [60, 20, 40], 2),
            ([0.5, 3, 1.5, 4], [30, 90, 45, 25], 3),
            ([2], [48], 1),
        ],
        hint="In each draw a pump is down with chance q = λ/(λ + μ), and all are down with chance "
        "q ** pumps. Turn that into hours, and take the mean last.",
        slips={
            "That is the answer at the mean rates. Solve each draw, and take the mean last.": (
                _at_the_means
            ),
            "That gives each pump a draw of its own. They share one, so raise q to the power "
            "before you take the mean.": (_unshared),
            "λ/μ is the odds of being down. The chance is λ/(λ + μ).": _with_odds,
            "That is a share of the time. A year has 8,760 hours.": (
                lambda *given: _mean_hours(*given) / 8760
            ),
            "That is the sum. Divide it by the number of draws.": (
                lambda failures, *rest: _mean_hours(failures, *rest) * len(failures)
            ),
            "That is one pump. The plant is short only while all are down.": (
                lambda *given: _mean_hours(given[0], given[1], 1)
            ),
            "There may be more pumps than two, or fewer. Use pumps.": (
                lambda *given: _mean_hours(given[0], given[1], 2)
            ),
        },
    ),
    "compare-rivals": Task(
        title="Two rivals, draw by draw",
        right=_compare,
        cases=[
            ([230, 420, 250, 300, 210], [253, 270, 255, 260, 252]),
            ([10, 50, 30, 90], [35, 40, 95, 20]),
            ([7, 8, 9], [1, 2, 3]),
        ],
        hint="Take old − new in each draw. Return the share of those savings that are above 0, "
        "and then their mean.",
        slips={
            "The saving is old − new: it is above 0 where the new plant is cheaper.": (
                lambda old, new: _compare(new, old)
            ),
            "The share is right, but the saving is old − new.": (
                lambda old, new: (_compare(old, new)[0], -_compare(old, new)[1])
            ),
            "That is the number of wins. Divide it by the number of draws.": (
                lambda old, new: (len(old) * _compare(old, new)[0], _compare(old, new)[1])
            ),
            "That is the middle saving. The mean also feels how large the rare ones are.": (
                lambda old, new: (_compare(old, new)[0], median(_savings(old, new)))
            ),
            "That is the mean of the wins alone. Count the losses too.": lambda old, new: (
                _compare(old, new)[0],
                fmean([saving for saving in _savings(old, new) if saving > 0] or [0]),
            ),
            "Do not sort the costs. Each pair belongs to one draw.": (
                lambda old, new: _compare(sorted(old), sorted(new))
            ),
            "Return the share first, and the mean saving second.": (
                lambda old, new: _compare(old, new)[::-1]
            ),
        },
    ),
}
