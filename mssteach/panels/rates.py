"""A slider for each rate of a system. Copies share theirs."""

from collections.abc import Callable

import ipywidgets

from mssteach.figures.text import rate_symbol, shorten
from mssteach.model.blocks import System, families, map_components
from mssteach.model.component import Component, Transition, altered
from mssteach.panels.controls import Slider, choice, close_tree, heading, rate_slider

PAGE = 30  # A larger system gets a menu, and its sliders are made a page at a time.


class RateSliders(ipywidgets.VBox):
    """`edited()` is the system as the sliders have it. `watch` is told of each new page.

    `one_at_a_time` saves room, with a page for each kind of component.
    """

    def __init__(self, system: System, one_at_a_time: bool = False) -> None:
        self._one_at_a_time = one_at_a_time
        self._system, self._families = system, families(system)
        self._sliders: dict[tuple[int, Transition], Slider] = {}
        self._pages: dict[int, ipywidgets.VBox] = {}
        self._last: tuple[object, System] = ({}, system)
        self.watch: Callable[[ipywidgets.Widget], None] = lambda _: None
        rates = [
            [(family, step) for step in sorted(group[0].rates, key=lambda s: (s[0] < s[1], s))]
            for family, group in enumerate(self._families)
        ]
        runs = rates if one_at_a_time else [[rate for run in rates for rate in run]]
        self._rates = [run[i : i + PAGE] for run in runs for i in range(0, len(run), PAGE)] or [[]]
        has_menu = len(self._rates) > 1 or (one_at_a_time and any(rates))
        names = [(self._page_name(page), n) for n, page in enumerate(self._rates) if has_menu]
        self._menu = [choice("Rates of", names)] if names else []
        super().__init__()
        self._turn_to(0)
        for menu in self._menu:
            menu.observe(lambda change: self._turn_to(change["new"]), "value")

    def edited(self) -> System:
        changes: dict[int, dict[Transition, float]] = {}
        for (family, transition), slider in self._sliders.items():
            if slider.value != self._families[family][0].rates[transition]:
                changes.setdefault(family, {})[transition] = slider.value
        if changes != self._last[0]:
            new: dict[str, Component] = {}
            for family, rates in changes.items():
                transitions = self._families[family][0].with_rates(rates).transitions
                new |= {c.name: altered(c, transitions=transitions) for c in self._families[family]}
            self._last = changes, map_components(self._system, lambda c: new.get(c.name, c))
        return self._last[1]

    def close(self) -> None:
        for page in getattr(self, "_pages", {}).values():
            close_tree(page)
        super().close()

    def _name(self, family: int) -> str:
        group = self._families[family]
        count = f"{len(group)} × " if self._one_at_a_time else ""  # No heading tells it.
        return f"{count}{group[0].copy_of}" if len(group) > 1 else group[0].name

    def _page_name(self, page: list[tuple[int, Transition]]) -> str:
        first, last = page[0], page[-1]
        if first[0] == last[0] and len(page) == len(self._families[first[0]][0].rates):
            return shorten(self._name(first[0]), 24)
        if first[0] == last[0]:
            return f"{self._name(first[0])}, from {rate_symbol(first[1])}"
        return f"{self._name(first[0])} to {self._name(last[0])}"

    def _turn_to(self, page: int) -> None:
        if page not in self._pages:
            rows, before = [], None
            for family, transition in self._rates[page]:
                group, symbol = self._families[family], rate_symbol(transition)
                if family != before and not self._one_at_a_time:
                    notes = [f"{len(group)} copies"] * (len(group) > 1)
                    notes += [f"per {group[0].time_unit}"] * bool(group[0].time_unit)
                    rows.append(heading(shorten(self._name(family), 40), ", ".join(notes)))
                rates, before = group[0].rates, family
                name, typical = f"{self._name(family)} {symbol}", max(rates.values()) or 1
                rows.append(rate_slider(symbol, rates[transition], name=name, typical=typical))
                self._sliders[family, transition] = rows[-1]
            self._pages[page] = ipywidgets.VBox(rows)
            self.watch(self._pages[page])
        self.children = [*self._menu, self._pages[page]]
