"""A slider for each rate of a system, and for each of its other numbers, a page at a time."""

from collections.abc import Callable
from functools import partial

import ipywidgets
from traitlets import Bunch

from mssteach.figures.text import shorten
from mssteach.model.blocks import System
from mssteach.panels.controls import Slider, choice, close_tree, heading
from mssteach.panels.dials import Dial, Section, sections, turned

PAGE = 30  # A larger system gets a menu, and its sliders are made a page at a time.


class RateSliders(ipywidgets.VBox):
    """`edited()` is the system as the sliders have it. `watch` is told of each new page.

    `one_at_a_time` saves room, with a page for each kind of component.
    """

    def __init__(self, system: System, one_at_a_time: bool = False) -> None:
        self._system, self._one_at_a_time = system, one_at_a_time
        self._sliders: dict[Dial, Slider] = {}
        self._pages: dict[int, ipywidgets.VBox] = {}
        self._last: tuple[object, System] = ({}, system)
        self.watch: Callable[[ipywidgets.Widget], None] = lambda _: None
        rows = [[(section, dial) for dial in section.dials] for section in sections(system)]
        runs = rows if one_at_a_time else [[row for run in rows for row in run]]
        self._rows = [run[i : i + PAGE] for run in runs for i in range(0, len(run), PAGE)] or [[]]
        has_menu = len(self._rows) > 1 or (one_at_a_time and any(rows))
        names = [(self._page_name(page), n) for n, page in enumerate(self._rows) if has_menu]
        self._menu = [choice("Rates of", names)] if names else []
        super().__init__()
        self._turn_to(0)
        for menu in self._menu:
            menu.observe(lambda change: self._turn_to(change["new"]), "value")

    def edited(self) -> System:
        values = {dial: s.value for dial, s in self._sliders.items() if s.value != dial.start}
        if values != self._last[0]:
            self._last = values, turned(self._system, values)
        return self._last[1]

    def full_name(self, name: str) -> str:
        """The name of the one slider that also answers to this, as "pump β" does to "beta"."""
        found = [slider.name for dial, slider in self._sliders.items() if name in dial.other_names]
        is_free = all(slider.name != name for slider in self._sliders.values())
        return found[0] if len(found) == 1 and is_free else name

    def close(self) -> None:
        for page in getattr(self, "_pages", {}).values():
            close_tree(page)
        super().close()

    def _name(self, section: Section) -> str:
        is_counted = self._one_at_a_time and section.copies > 1  # No heading tells it.
        return f"{section.copies} × " * is_counted + section.title

    def _page_name(self, page: list[tuple[Section, Dial]]) -> str:
        (first, dial), (last, _) = page[0], page[-1]
        if first is last and len(page) == len(first.dials):
            return shorten(self._name(first), 24)
        if first is last:
            return f"{self._name(first)}, from {dial.label}"
        return f"{self._name(first)} to {self._name(last)}"

    def _turn_to(self, page: int) -> None:
        if page not in self._pages:
            rows, before = [], None
            for section, dial in self._rows[page]:
                if section is not before and not self._one_at_a_time:
                    notes = [f"{section.copies} copies"] * (section.copies > 1) + section.notes
                    rows.append(heading(shorten(section.title, 40), ", ".join(notes)))
                name = self._name(section).removesuffix(section.title) + dial.name
                rows.append(self._slider(dial, name))
                before = section
            self._pages[page] = ipywidgets.VBox(rows)
            self.watch(self._pages[page])
        self.children = [*self._menu, self._pages[page]]

    def _slider(self, dial: Dial, name: str) -> Slider:
        slider = self._sliders[dial] = dial.make(dial.label, dial.start, name=name)
        if dial.follows in self._sliders:
            self._sliders[dial.follows].observe(partial(_keep_up, slider), "value")
        return slider


def _keep_up(follower: Slider, change: Bunch) -> None:
    if follower.value == change["old"]:
        follower.value = change["new"]
