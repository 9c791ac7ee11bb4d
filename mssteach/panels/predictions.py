"""`predict`: a strip in a panel that asks for a guess, then for a move, and then says why."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets

from mssteach.figures.text import html_text
from mssteach.model.checks import ModelError, quoted
from mssteach.panels.controls import Slider, close_tree
from mssteach.panels.frame import Panel
from mssteach.teaching.activities import find_predictions
from mssteach.teaching.predictions import Prediction

NEAR_ENOUGH = 0.99  # Of the way that a slider is asked to go.


def predict(panel: Panel, name: str) -> Panel:
    """The panel, with the lessons' predictions of this name above its controls."""
    if not isinstance(panel, Panel):
        raise ModelError(f"{quoted(panel)} is not a panel. Give one like mss.explore(system).")
    top, body = panel.children[:2], panel.children[-1]
    for earlier in panel.children[2:-1]:
        close_tree(earlier)
    panel.children = (*top, Strip(panel, find_predictions(name)), body)
    panel.add_class("mss-predicting")
    return panel


class Strip(ipywidgets.Box):
    """Each prediction is asked, then tried, then explained."""

    def __init__(self, panel: Panel, predictions: Sequence[Prediction]) -> None:
        self.panel, self.predictions, self.place = panel, predictions, 0
        self.guess, self.is_tried = "", False
        self._watched: dict[ipywidgets.Widget, object] = {}  # Each with its value before the move.
        self.text, self.buttons = ipywidgets.HTML(), ipywidgets.Box()
        super().__init__([self.text, self.buttons])
        self.add_class("mss-predict")
        if predictions[0].start or predictions[0].tab:
            self._set(predictions[0].start)
        self._show()

    @property
    def prediction(self) -> Prediction:
        return self.predictions[self.place]

    def commit(self, guess: str) -> None:
        self.guess = guess
        self._set(self.prediction.start)  # The reason quotes numbers that hold only from there.
        self._watch([self.panel.control(name) for name in self.prediction.move])
        self._show()

    def show_me(self) -> None:
        self._set(self.prediction.move, self.prediction.start)
        self._tried()

    def next(self) -> None:
        self._watch([])
        self.place, self.guess, self.is_tried = (self.place + 1) % len(self.predictions), "", False
        self._set(self.prediction.start)
        self._show()

    def _set(self, values: Mapping[str, object], first: Mapping[str, object] | None = None) -> None:
        """Reset the panel, and then set each control in turn: one may bring the next into being."""
        self.panel.tab.value = self.prediction.tab or next(iter(self.panel.tabs))
        self.panel.reset()
        for name, value in [*(first or {}).items(), *values.items()]:
            self.panel.control(name).value = value

    def _watch(self, controls: list[ipywidgets.Widget]) -> None:
        for control in self._watched:
            control.unobserve(self._moved, "value")
        self._watched = {control: control.value for control in controls}
        for control in controls:
            control.observe(self._moved, "value")

    def _moved(self, _change: object) -> None:
        moves = zip(self._watched.items(), self.prediction.move.values(), strict=True)
        if not self.panel.error and all(_has_arrived(*start, goal) for start, goal in moves):
            self._tried()

    def _tried(self) -> None:
        if not self.is_tried:
            self.is_tried = True
            self._show()

    def _show(self) -> None:
        now, count = self.prediction, len(self.predictions)
        actions: dict[str, Callable[[], None]] = {"Show me": self.show_me}
        if not self.guess:
            opening, text = f"Predict ({self.place + 1} of {count}).", now.question
            actions = {choice: partial(self.commit, choice) for choice in now.choices}
        elif not self.is_tried:
            opening, text = f"You say: {self.guess}. Now try it.", now.action
        else:
            is_right = self.guess == now.answer
            opening = f"✓ Right: {now.answer}." if is_right else f"✗ The answer is: {now.answer}."
            text = now.why
            actions["Next question" if self.place + 1 < count else "From the first"] = self.next
        self.text.value = f'<div role="status"><b>{html_text(opening)}</b> {html_text(text)}</div>'
        (self.remove_class if self.guess else self.add_class)("mss-asking")
        old, self.buttons.children = self.buttons.children, [_button(*a) for a in actions.items()]
        for button in old:
            close_tree(button)


def _has_arrived(control: ipywidgets.Widget, before: Any, goal: Any) -> bool:
    """A slider may stop a little short of its goal, or pass it. Text may be worded in any way."""
    if isinstance(control, Slider):
        return bool(goal == before or (control.value - before) / (goal - before) >= NEAR_ENOUGH)
    if isinstance(control, ipywidgets.Text | ipywidgets.Textarea):
        return bool("".join(control.value.split()) != "".join(before.split()))
    return bool(control.value == goal)


def _button(label: str, action: Callable[[], None]) -> ipywidgets.Button:
    button = ipywidgets.Button(description=label, tooltip=label)
    button.on_click(lambda _: action())
    return button
