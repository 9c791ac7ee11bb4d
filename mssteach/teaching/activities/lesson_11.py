"""The predictions and tasks of lesson 11."""

from functools import partial

from mssteach.model.blocks import parallel, series
from mssteach.model.component import Component
from mssteach.solver.methods import solve
from mssteach.teaching.predictions import Prediction
from mssteach.teaching.tasks import Task

_FOURTH_PUMP = {"Structure": "series(parallel(4 * Pump), parallel(2 * Filter), Main)"}
_THIRD_FILTER = {"Structure": "series(parallel(3 * Pump), parallel(3 * Filter), Main)"}
_REPAIRED = {"Time out (h)": "mttr"}
_STAGES = {"Structure": "series(parallel(Pump), parallel(Filter), Main)"}
_NO_CROSS = {
    "Structure": "network(works, town, works -> a: P1, works -> b: P2, a -> town: P3, "
    "b -> town: P4)"
}
_DELETE_CROSS = "In Structure, delete the last link, “, a <-> b: Cross”, but keep the bracket."

PREDICTIONS: dict[str, list[Prediction]] = {
    "pump-or-filter": [
        Prediction(
            question="The plant meets the demand with probability A(80) = 0.8764. Where will a "
            "fourth pump take that?",
            choices=["about 0.90", "about 0.95", "about 0.99"],
            answer="about 0.90",
            action="In Structure, change 3 * Pump to 4 * Pump, and read A(80) above the diagram.",
            move=_FOURTH_PUMP,
            why="With 4 * Pump, A(80) is 0.8983. The pumps' stage goes from 0.972 to 0.9963, but "
            "a series is never better than its weakest stage, and the filters stay at 0.9025.",
            shows=["0.8983"],
        ),
        Prediction(
            question="We are back to three pumps. Will a third filter do more or less than the "
            "fourth pump's 0.8983?",
            choices=["less", "about the same", "more"],
            answer="more",
            action="Change 2 * Filter to 3 * Filter.",
            move=_THIRD_FILTER,
            why="With 3 * Filter, A(80) is 0.9640. A filter is down less than a pump, but "
            "the pumps already had a spare and the filters had none. Their stage goes from "
            "0.9025 to 0.9928.",
            shows=["0.9640"],
        ),
        Prediction(
            question="The town grows, and needs 100 l/s. With the third filter, A(100) is 0.7230. "
            "Would the fourth pump have done more or less?",
            choices=["less", "about the same", "more"],
            answer="more",
            start={"Demand": "100", **_THIRD_FILTER},
            action="Make it 4 * Pump and 2 * Filter.",
            move=_FOURTH_PUMP,
            why="With 4 * Pump and 2 * Filter, A(100) is 0.8544. This demand needs all three "
            "pumps, so they have no spare either, and at 0.729 they are the weakest stage. The "
            "best buy depends on the demand.",
            shows=["0.8544"],
        ),
    ],
    "messy-register": [
        Prediction(
            question="A(80) is 0, for the reader found no repair times, and so every unit ends up "
            "failed. Once it has them, will A(80) be our 0.8764?",
            choices=["yes", "no, lower", "no, higher"],
            answer="no, higher",
            tab="As read",
            action="Set the menu beside Time out (h) to MTTR.",
            move=_REPAIRED,
            why="With Time out (h) as MTTR it is 0.9999, which is pleasing and wrong. A table "
            "holds no structure, so all is in parallel: the main alone seems to supply the town. "
            "The full output of 250 l/s gives it away.",
            shows=["0.9999", "250 l/s"],
        ),
        Prediction(
            question="So give it the right structure. Will A(80) then be 0.8764? Look through the "
            "menus before you answer.",
            choices=["yes", "no, lower", "no, higher"],
            answer="no, lower",
            tab="As read",
            start=_REPAIRED,
            action="In Structure, type series(parallel(Pump), parallel(Filter), Main).",
            move=_STAGES,
            why="With series(parallel(Pump), parallel(Filter), Main) it is 0. The column Sets is "
            "not used, as a warning below the menus says. So there is one pump, and the full "
            "output is 40 l/s.",
            shows=["0.0000", "40 l/s"],
        ),
        Prediction(
            question="One menu is left to mend. What should the full output be, once the reader "
            "knows how many units there are?",
            choices=["120 l/s", "150 l/s", "390 l/s"],
            answer="120 l/s",
            tab="As read",
            start=_REPAIRED | _STAGES,
            action="Set the menu beside Sets to count.",
            move={"Sets": "count"},
            why="The stages carry 120, 120 and 150, and a series takes the lowest. With Sets as "
            "the count, A(80) is 0.8764, as by hand. Of the three warnings left below the menus, "
            "two are harmless. The text settles the third.",
            shows=["120 l/s", "0.8764"],
        ),
    ],
    "bridge": [
        Prediction(
            question="The town needs 60 l/s, and A(60) is 0.7873. Cross carries only 20. What "
            "happens to A(60) without it?",
            choices=["it stays", "it falls by 0.01", "it falls by more than 0.1"],
            answer="it falls by more than 0.1",
            action=_DELETE_CROSS,
            move=_NO_CROSS,
            why="Without Cross, A(60) is 0.6561 = 0.9⁴. Each route has a pipe of 40, so all four "
            "pipes are needed. With Cross, 60 still gets through when one narrow pipe fails. The "
            "full output drops too, from 100 to 80.",
            shows=["0.6561", "80 l/s"],
        ),
        Prediction(
            question="Cross is back, and the town needs 80 l/s. What happens to A(80) without it?",
            choices=["it stays", "it falls by 0.01", "it falls by more than 0.1"],
            answer="it stays",
            start={"Demand": "80"},
            action=_DELETE_CROSS,
            move=_NO_CROSS,
            why="A(80) is 0.6561 with Cross or without. Once any other pipe fails, at most 60 can "
            "leave the works or reach the town, and no link in the middle can mend that. What a "
            "link is worth depends on the demand.",
            shows=["0.6561", "Not in the structure"],
        ),
    ],
}


def _days_short(count: int, hours: float, demand: float) -> float:
    return 365 * _risk(count, hours, demand)


def _risk(count: int, hours: float, demand: float, slip: str = "") -> float:
    """The dairy's unavailability, or what a usual slip makes of it."""

    def unit(name: str, level: float, days_up: float, hours_down: float) -> Component:
        days_down = hours_down if slip in ("hours", f"{name} hours") else hours_down / 24
        rates = (days_up, days_down) if slip == "times" else (1 / days_up, 1 / days_down)
        return Component(name, [0, level], *rates)

    chillers = parallel(unit("chiller", 30, 60, hours).copies(count))
    pump = unit("pump", 100, 200, 12)
    wrong = {"no pump": chillers, "parallel": parallel(chillers, pump)}
    return float(solve(wrong.get(slip, series(chillers, pump))).unavailability(demand))


def _slipped(slip: str, count: int, hours: float, demand: float) -> float:
    return 365 * _risk(count, hours, demand, slip)


TASKS: dict[str, Task] = {
    "dairy": Task(
        title="The dairy",
        right=_days_short,
        cases=[(2, 48, 60), (3, 48, 60), (3, 120, 45), (4, 24, 90), (4, 24, 120)],
        hint="Make each component with levels [0, capacity] and rates per day. Join the chillers "
        "in parallel, and that block in series with the pump. Then take 365 × (1 − A(w)).",
        slips={
            "The repair times are in hours, and the times to failure in days. A repair of 12 "
            "hours has the rate 24 / 12 per day.": partial(_slipped, "hours"),
            "The chiller's repair time is in hours, so its rate per day is 24 / hours.": (
                partial(_slipped, "chiller hours")
            ),
            "The pump's repair takes 12 hours, so its rate per day is 24 / 12.": (
                partial(_slipped, "pump hours")
            ),
            "You gave mean times where rates belong. A rate is 1 divided by the mean time.": (
                partial(_slipped, "times")
            ),
            "The pump is missing. When it stops, all cooling stops.": partial(_slipped, "no pump"),
            "The pump adds no cooling of its own. All must pass through it, so it is in series "
            "with the chillers.": partial(_slipped, "parallel"),
            "That is the share of the time. Multiply it by 365 days.": _risk,
            "That is the availability. The dairy is short for the rest of the time, and a year "
            "has 365 days.": lambda *case: 1 - _risk(*case),
            "Those are the days on which the demand is met. Count the others.": (
                lambda *case: 365 - _days_short(*case)
            ),
        },
    )
}
