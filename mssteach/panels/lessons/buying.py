"""Build a plant within a budget and meet the front, or let the price of downtime choose from it."""

import math
from functools import partial
from typing import NamedTuple

import anywidget
import ipywidgets
import traitlets
from traitlets import Bunch

from mssteach.analysis.buying import downtime_bills, every_design, purchases, units_on_offer
from mssteach.analysis.design.results import (
    Design,
    Front,
    Stages,
    checked_stages,
    design_of,
)
from mssteach.analysis.design.search import design_front
from mssteach.figures.buying import (
    designs_figure,
    hours_text,
    money_text,
    plant_picture,
    totals_figure,
)
from mssteach.figures.style import Figure, round_up
from mssteach.model.checks import Array, ModelError, number
from mssteach.model.demand import Demand, checked_demand
from mssteach.panels.controls import Slider, checkbox, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Picture, Plot, asset, readout, script

_TRAIL = 40  # So many of the designs that were tried stay on the plot.
_PICTURE = 0.26
_YEARS = 10


class _Shelf(anywidget.AnyWidget, ipywidgets.ValueWidget):
    """A version, with a box for each unit that can be bought. `value` of them are."""

    _esm = script(asset("shelf.js"))
    _css = asset("shelf.css")
    value = traitlets.Int().tag(sync=True)
    description = traitlets.Unicode().tag(sync=True)
    note = traitlets.Unicode().tag(sync=True)
    most = traitlets.Int().tag(sync=True)

    @traitlets.validate("value")
    def _on_offer(self, proposal: Bunch) -> int:
        return min(max(proposal["value"], 0), self.most)


class _Shop(NamedTuple):
    stages: Stages
    demand: float | Demand
    most: int
    front: Front
    cloud: tuple[Array, Array]

    def picture(self, design: Design) -> str:
        return plant_picture(purchases(self.stages, self.demand, design))

    def frame(self, price: float) -> list[Design]:
        """The part of the front that a plot must hold, for a plant of about this price."""
        return list(self.front[: 1 + (self.front.costs <= 1.3 * price).sum()])


def buying_panel(
    stages: Stages,
    demand: float | Demand,
    *,
    budget: float | None = None,
    per_hour: float | None = None,
) -> Panel:
    """Choose a design from `stages`, as `design_front` takes them, with one version in a stage.

    With a `budget`, build it by clicking, and then compare it with the front. With `per_hour`, the
    price of an hour below the demand, see which design has the lowest total cost.
    """
    if (budget is None) == (per_hour is None):
        raise ModelError(
            "buying_panel needs one of budget=..., to build a plant by clicking, and per_hour=..., "
            "to let the price of an hour's downtime choose one. For both, call it twice."
        )
    stages, needed = checked_stages(stages), checked_demand(demand)
    if needed is None:
        raise ModelError("buying_panel needs a demand. Give one, like buying_panel(stages, 100).")
    most = units_on_offer(stages, needed)
    front = design_front(stages, needed, budget=math.inf, most=most)
    if not (front := front[int((front.availabilities < 1e-12).sum()) :]):
        raise ModelError(
            f"buying_panel: no design with up to {most} units a stage ever meets the demand. "
            "Lower it, or add a larger version."
        )
    shop = _Shop(stages, needed, most, front, every_design(stages, needed, most))
    if budget is None:
        return _pricing_panel(shop, number(per_hour, "The price of an hour"))
    return _building_panel(shop, number(budget, "The budget"))


def _building_panel(shop: _Shop, budget: float) -> Panel:
    cheapest, shelves, controls = shop.front[0], [], list[ipywidgets.Widget]()
    for place, (stage, counts) in enumerate(zip(shop.stages, cheapest.counts, strict=True), 1):
        row = []
        for (part, price), count in zip(stage, counts, strict=True):
            note = f"{max(part.levels):g} {part.unit}".strip() + f" for {money_text(price)}"
            row.append(_Shelf(description=part.name, note=note, most=shop.most))
            row[-1].value = count
            row[-1].observe(partial(_clear_others, row), "value")
        shelves.append(row)
        controls += [heading(f"Stage {place}", "click how many to buy" * (place == 1)), *row]
    top = round_up(1.5 * max(budget, cheapest.cost))
    money = Slider("Budget", budget, 0, top, stretch=True)
    reveal, tried = checkbox("Show the front"), dict[object, Design]()

    def compute(_: Panel) -> Design:
        yours = design_of(shop.stages, shop.demand, [[one.value for one in row] for row in shelves])
        number(money.value, "The budget")
        tried.pop(yours.counts, None)
        tried[yours.counts] = yours
        reveal.disabled = len(tried) < 2 and not reveal.value  # First try a design of your own.
        return yours

    def best() -> Design | None:
        within = shop.front[: int((shop.front.costs <= money.value * (1 + 1e-12)).sum())]
        return within[-1] if within and reveal.value else None

    def plot(yours: Design) -> Figure:
        return designs_figure(
            shop.frame(max(budget, money.value)),
            budget=money.value,
            yours=yours,
            tried=list(tried.values())[-_TRAIL:-1],
            cloud=shop.cloud if reveal.value else None,
            front=shop.front if reveal.value else None,
            best=best(),
        )

    def numbers(yours: Design) -> list[tuple[str, str]]:
        left = money.value - yours.cost
        found = [
            ("Yours is short", f"{hours_text(yours.unavailability)} a year"),
            ("for", money_text(yours.cost)),
            ("leaving" if left >= 0 else "⚠ over the budget by", money_text(abs(left))),
        ]
        if rival := best():
            text = f"{hours_text(rival.unavailability)} for {money_text(rival.cost)}"
            found.append(
                ("The best within the budget:", "yours" if rival.counts == yours.counts else text)
            )
        return found

    return Panel(
        "Build a plant",
        controls=[*controls, money, reveal],
        compute=compute,
        tabs={"Build": [Picture(shop.picture, _PICTURE), Plot(plot, 1 - _PICTURE)]},
        headline=lambda yours: readout(*numbers(yours)),
        summary=lambda yours: " ".join(map(" ".join, numbers(yours)[:3])),
        on_reset=tried.clear,
    )


def _clear_others(row: list[_Shelf], change: Bunch) -> None:
    """A stage has one version."""
    for shelf in row:
        if change["new"] and shelf is not change["owner"]:
            shelf.value = 0


def _pricing_panel(shop: _Shop, per_hour: float) -> Panel:
    middle = per_hour or 1
    price = Slider("Price of an hour", per_hour, middle / 100, middle * 100, log=True, stretch=True)
    years, front = Slider("Years of service", _YEARS, 1, 40, whole=True), shop.front

    def compute(_: Panel) -> tuple[Array, int]:
        hour = number(price.value, "The price of an hour")
        bills = downtime_bills(front.unavailabilities, hour, years.value)
        return bills, int((front.costs + bills).argmin())

    def frame(best: int) -> list[Design]:
        return shop.frame(front[max(best, opening)].cost)

    def on_the_front(state: tuple[Array, int]) -> Figure:
        best = front[state[1]]
        return designs_figure(frame(state[1]), cloud=shop.cloud, front=front, best=best)

    def numbers(state: tuple[Array, int]) -> list[tuple[str, str]]:
        bill, best = state[0][state[1]], front[state[1]]
        return [
            ("Lowest total", money_text(best.cost + bill)),
            ("= price", money_text(best.cost)),
            ("+ downtime", money_text(bill)),
        ]

    opening = int((front.costs + downtime_bills(front.unavailabilities, per_hour, _YEARS)).argmin())
    plots = {
        "Total cost": lambda state: totals_figure(frame(state[1]), front, *state),
        "On the front": on_the_front,
    }
    return Panel(
        "The price of downtime chooses",
        controls=[heading("Downtime", "below the demand"), price, years],
        compute=compute,
        tabs={
            tab: [
                Picture(lambda state: shop.picture(front[state[1]]), _PICTURE),
                Plot(draw, 1 - _PICTURE),
            ]
            for tab, draw in plots.items()
        },
        headline=lambda state: readout(*numbers(state)),
        summary=lambda state: " ".join(map(" ".join, numbers(state))),
    )
