"""The predictions and tasks of lesson 09."""

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

Pumps = list[list[tuple[float, float]]]

PREDICTIONS: dict[str, list[Prediction]] = {
    "twenty-logs": [
        Prediction(
            question="Each bar is the interval from one log of one year. Keep the logs for 4 years "
            "instead. How wide will the intervals be?",
            choices=["as wide as now", "half as wide", "a quarter as wide"],
            answer="half as wide",
            action="Move Years up to 4.",
            move={"Years": 4},
            tab="20 logs",
            why="The error goes as 1/√n, so four times the failures only halve it. At 4 years the "
            "mean width has gone from 143% of λ to 69%.",
            shows=["69% of λ"],
        ),
        Prediction(
            question="Back to one year, but with better pumps, which fail a tenth as often. "
            "Relative to λ, how wide will the intervals be?",
            choices=["narrower", "as wide as now", "much wider"],
            answer="much wider",
            action="Move λ down to 0.3.",
            move={"λ": 0.3},
            tab="20 logs",
            why="At 0.3 their mean width is 557% of λ. A log then holds about one failure, and "
            "a bar without a dot had none. Failures make an estimate sharp, not years: the better "
            "the machine, the harder its rate is to measure.",
            shows=["557% of λ"],
        ),
        Prediction(
            question="With one year, 19 of the 20 intervals hold the true λ. Keep the logs for 20 "
            "years. Will that put an end to the misses?",
            choices=["yes, all but always", "no, about 1 in 20 still misses"],
            answer="no, about 1 in 20 still misses",
            action="Move Years up to 20.",
            move={"Years": 20},
            tab="20 logs",
            why="The estimates come closer, but the intervals shrink with them. That is what 95% "
            "means. At 20 years, 18 of these hold λ; press Draw again a few times. From inside "
            "one log you cannot tell whether it is a miss.",
            shows=["true λ: <b>18 of 20<"],
        ),
    ],
    "nine-rates": [
        Prediction(
            question="C2's λ₁₀ has the widest interval, for its size. Make C2's first step, λ₃₂, "
            "ten times as slow. What happens to the intervals of its other two rates?",
            choices=["they narrow", "they stay as they are", "they widen"],
            answer="they widen",
            action="Under C2, move λ₃₂ down to 0.1.",
            move={"C2 λ₃₂": 0.1},
            tab="Counts",
            why="C2 then seldom leaves state 3 before the others stop the unit. At 0.1 its last "
            "step is seen 9 times instead of 71, and the interval is 0.322 to 1.34. In a system, "
            "components censor each other.",
            shows=[">9<", "0.322 to 1.34"],
        ),
        Prediction(
            question="The ratio estimator's mean error is 15%, and the MLE's is 6%. Take 5,000 "
            "units. What becomes of the ratio estimator's?",
            choices=["it stays near 15%", "it falls, but stays behind", "it beats the MLE's"],
            answer="it falls, but stays behind",
            action="Move Units up to 5,000.",
            move={"Units": 5000},
            tab="Estimates",
            why="At 5,000 units this draw gives 2% against 1%. The order of the steps, with the "
            "time to the first, is enough to find the rates. But it takes more units than all "
            "their times would.",
            shows=["MLE <b>1%", "ratio <b>2%"],
        ),
    ],
}


def _count(pumps: Pumps) -> int:
    return sum(map(len, pumps))


def _days_down(pumps: Pumps) -> float:
    return sum(end - start for outages in pumps for start, end in outages)


def _failure_rate(pumps: Pumps, days: float) -> float:
    return _count(pumps) / (len(pumps) * days - _days_down(pumps))


def _without_censored(pumps: Pumps, days: float) -> float:
    watched = sum(outages[-1][1] for outages in pumps if outages)
    return _count(pumps) / (watched - _days_down(pumps))


TASKS: dict[str, Task] = {
    "failure-rate": Task(
        title="The failure rate",
        right=_failure_rate,
        cases=[
            ([[(30, 50)]], 100),
            ([[(60, 70), (220, 225)], [(100, 150)]], 365),
            ([[(60, 70)], [], [(220, 225)]], 365),
            ([[(5, 6), (20, 24), (48, 50)], [], [(10, 11.5)]], 50),
        ],
        hint="Each pump is up for days, less the sum of end − start over its outages. Divide all "
        "the failures by all the days up.",
        slips={
            "A pump that is down cannot fail. Take the days down off the time.": (
                lambda pumps, days: _count(pumps) / (len(pumps) * days)
            ),
            "The stay after the last outage is censored, but its time counts.": _without_censored,
            "That is the MTTF. The rate is its reciprocal.": (
                lambda pumps, days: 1 / _failure_rate(pumps, days)
            ),
            "That is the repair rate. Divide by the days up, not the days down.": (
                lambda pumps, days: _count(pumps) / _days_down(pumps)
            ),
            "Every pump is watched for that many days, so count them for each.": (
                lambda pumps, days: _count(pumps) / (days - _days_down(pumps))
            ),
            "That is the mean of the pumps' own rates. Add counts and times, and divide last.": (
                lambda pumps, days: sum(_failure_rate([one], days) for one in pumps) / len(pumps)
            ),
            "A pump that never failed was at risk too. Count its days.": (
                lambda pumps, days: _failure_rate([one for one in pumps if one], days)
            ),
        },
    )
}
