"""Natvig's offshore system: set each component, and see which path holds or which cut blocks."""

from collections.abc import Callable
from typing import NamedTuple

import anywidget
import traitlets
from ipywidgets import Widget

from mssteach.analysis.vectors import minimal_cuts, minimal_paths, witnesses
from mssteach.figures.rigs import rig_diagram, vector_lists, vector_text
from mssteach.model.checks import ModelError, numbers, quoted, whole_number
from mssteach.model.component import Numbers
from mssteach.model.vectors import Side, Vector
from mssteach.panels.controls import Slider, choice, close_tree, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Text, View, readout, script
from mssteach.papers import natvig


class _Clickable(anywidget.AnyWidget, View):
    """An SVG picture that reports clicks on its parts that have a `data-name`."""

    _esm = script("""
    function render({ model, el }) {
      el.classList.add("mss-picture");
      el.style.setProperty("--share", 0.62);
      const draw = () => { el.innerHTML = model.get("picture"); };
      model.on("change:picture", draw);
      el.addEventListener("click", (event) => {
        const part = event.target.closest("[data-name]");
        if (part) model.send(part.dataset.name);
      });
      draw();
    }
    export default { initialize: keepListening, render };
    """)
    picture = traitlets.Unicode().tag(sync=True)

    def __init__(self, draw: Callable[["_Verdict"], str], clicked: Callable[[str], None]) -> None:
        super().__init__()
        self.draw, self.on_release = draw, False
        self.on_msg(lambda _widget, name, _buffers: clicked(name))

    def show(self, content: str) -> None:
        self.picture = content


class _Verdict(NamedTuple):
    levels: dict[str, float]
    power: float
    side: Side
    vectors: list[Vector]


def rigs_panel(levels: Numbers = (4, 4, 2, 4, 2), level: int | None = 4) -> Panel:
    """The power to rig 2 when A1, A2, A3, U and L are at `levels`, against the `level` asked.

    With `level=None` nothing is asked, and the paths and cuts are left out.
    """
    system, start = natvig.system(), numbers(levels, "rigs_panel", "component's level")
    if len(start) != 5 or not set(start) <= set(natvig.LEVELS):
        raise ModelError(
            f"rigs_panel: the levels are {quoted(levels)}. Give 0, 2 or 4 for each of A1, A2, "
            "A3, U and L."
        )
    is_asked = level is not None
    level = whole_number(level, "rigs_panel: the level", 1, 4) if is_asked else 4
    asked = Slider("w", level, 1, 4, whole=True, name="Level w")
    menus = {
        name: choice(
            name, [(f"{g}: {text}", g) for g, text in zip(natvig.LEVELS, texts, strict=True)], value
        )
        for (name, texts), value in zip(natvig.MEANINGS.items(), start, strict=True)
    }
    for menu in menus.values():
        menu.style.description_width = "2em"

    def lower(name: str) -> None:
        """One step down, and from the bottom back to the top."""
        menus[name].index = (menus[name].index - 1) % len(natvig.LEVELS)

    def compute(_: Panel) -> _Verdict:
        now = {name: menu.value for name, menu in menus.items()}
        side, vectors = witnesses(system, asked.value, tuple(now.values()))
        return _Verdict(now, natvig.phi(*now.values()), side, vectors)

    def lists(state: _Verdict) -> str:
        paths, cuts = minimal_paths(system, asked.value), minimal_cuts(system, asked.value)
        return vector_lists({"paths": paths, "cuts": cuts}, state.vectors)

    def verdict(state: _Verdict) -> list[tuple[str, str]]:
        why = "held by the path" if state.side == "paths" else "blocked by the cut"
        now = vector_text(tuple(state.levels.values()))
        if not is_asked:
            return [("Levels", now), ("rig 2 gets", f"{state.power * natvig.MEGAWATTS:g} MW")]
        return [
            (f"φ{now} =", f"{state.power:g}"),
            (f"level {asked.value} is {why}", vector_text(state.vectors[0])),
        ]

    def picture(state: _Verdict) -> str:
        return rig_diagram(state.levels, state.side, state.vectors[0] if is_asked else None)

    controls = [heading("Components", "or click the picture"), *menus.values()]
    views: list[Widget] = [_Clickable(picture, lower)]
    if is_asked:
        controls += [heading("Demand", f"in steps of {natvig.MEGAWATTS:g} MW"), asked]
        views.append(Text(lists, 0.38))
    else:
        close_tree(asked)
    return Panel(
        "Power for oil rig 2",
        controls=controls,
        compute=compute,
        tabs={"Rigs": views},
        headline=lambda state: readout(*verdict(state)),
        summary=lambda state: "; ".join(map(" ".join, verdict(state))),
    )
