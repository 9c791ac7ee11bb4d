"""The predictions and tasks of lesson 02."""

from collections.abc import Callable
from itertools import product

from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

Terms = dict[float, float]
Rule = Callable[[list[float]], float]

PREDICTIONS: dict[str, list[Prediction]] = {
    "two-pumps": [
        Prediction(
            question="The six products collect into four terms. How many terms will U(z) have "
            "if the small pump gives 30 t/h instead of 40?",
            choices=["3", "4", "5", "6"],
            answer="6",
            action="Under “Levels of small pump”, set g₁ to 30.",
            move={"second level 1": 30},
            why="At 30 the sums are 0, 30, 40, 70, 80 and 110. No two are equal, so there is "
            "nothing to collect, and each product has a bar to itself.",
            shows=["Terms in U(z): <b>6</b>", ">110<"],
        ),
        Prediction(
            question="And how many terms if the small pump gives 80 t/h?",
            choices=["3", "4", "5", "6"],
            answer="5",
            action="Under “Levels of small pump”, set g₁ to 80.",
            move={"second level 1": 80},
            why="At 80 the levels are 0, 40, 80, 120 and 160. Only 0 + 80 and 80 + 0 coincide, and "
            "their bars pile up. Terms collect only where two pairs have the same sum.",
            shows=["Terms in U(z): <b>5</b>", ">160<"],
        ),
        Prediction(
            question="The small pump is back at 40 t/h. How many terms if the two pumps are "
            "joined in series?",
            choices=["2", "3", "4", "6"],
            answer="2",
            action="Set Join to “series: lower”.",
            move={"Join": "series"},
            why="In series only 0 and 40 are left. A minimum is always one of the levels that "
            "went in, so a series block never makes a new level, and never passes more than its "
            "narrowest part.",
            shows=["Terms in U(z): <b>2</b>", "0.72 z"],
        ),
    ]
}


def _compose(rule: Rule, first: Terms, second: Terms) -> Terms:
    result: Terms = {}
    for (g1, p1), (g2, p2) in product(first.items(), second.items()):
        level = rule([g1, g2])
        result[level] = result.get(level, 0) + p1 * p2
    return result


def _overwritten(rule: Rule, first: Terms, second: Terms) -> Terms:
    return {rule([g1, g2]): first[g1] * second[g2] for g1, g2 in product(first, second)}


def _added(rule: Rule, first: Terms, second: Terms) -> Terms:
    return {rule([g1, g2]): first[g1] + second[g2] for g1, g2 in product(first, second)}


def _first_terms(terms: Terms) -> Terms:
    return dict(list(terms.items())[:1])


_MAIN, _SMALL = {0: 0.1, 40: 0.2, 80: 0.7}, {0: 0.2, 40: 0.8}

TASKS: dict[str, Task] = {
    "compose": Task(
        title="The composition operator",
        right=_compose,
        cases=[
            (sum, {0: 0.1, 30: 0.9}, _SMALL),
            (sum, _MAIN, _SMALL),
            (min, {0: 0.02, 40: 0.12, 80: 0.3, 120: 0.56}, {0: 0.05, 100: 0.95}),
            (max, _SMALL, _MAIN),
            (min, {1.5: 1.0}, {0: 0.25, 1: 0.25, 2: 0.5}),
        ],
        hint="Put one loop inside another. For each pair of terms the level is rule([g1, g2]), "
        "with the square brackets, and p1 * p2 is added to result.get(level, 0).",
        slips={
            "Like terms are not collected: a later product replaces an earlier one of the same "
            "level. Add to what is there already.": _overwritten,
            "The probabilities of independent terms multiply. You have added them.": _added,
            "Your levels always add. Let the rule decide: rule([g1, g2]).": (
                lambda _, first, second: _compose(sum, first, second)
            ),
            "Only the first row of the term table is there. Is return inside the outer loop?": (
                lambda rule, first, second: _compose(rule, _first_terms(first), second)
            ),
            "Only the first cell of the term table is there. Is return inside the loops?": (
                lambda rule, first, second: _compose(rule, *map(_first_terms, (first, second)))
            ),
        },
    )
}
