"""`exercise`: a question that marks itself, then gives hints, then the worked solution."""

from dataclasses import dataclass

import ipywidgets

from mssteach.figures.style import BLUE, GREEN, ORANGE, RED
from mssteach.figures.text import shorten, typeset_html_text
from mssteach.model.checks import ModelError, quoted
from mssteach.panels.controls import button
from mssteach.panels.frame import Panel
from mssteach.panels.views import Formulas
from mssteach.teaching.bank import find_exercise
from mssteach.teaching.exercises import Exercise, name_of, pose, seed_text, title_of
from mssteach.teaching.marking import Verdict, mark
from mssteach.teaching.question import Question, answer_text
from mssteach.teaching.question_html import (
    STYLE,
    choices_html,
    letter,
    markdown_html,
    question_html,
    solution_html,
)

FULL_HEIGHT = 1000  # Text to read is never boxed in behind a scroll bar.
OPENINGS = {
    "right": ("✓ {} is right.", GREEN),
    "mistake": ("✗ {} is not right, but it is a known slip.", RED),
    "close": ("≈ {} is close, but not close enough.", ORANGE),
    "wrong": ("✗ {} is not right.", RED),
    "unreadable": ("? {} cannot be read as a number.", ORANGE),
}
_PANEL_STYLE = """
.mss-panel .mss-question .mss-table { margin: 0.4em 0; }
.mss-panel .mss-reply { flex-wrap: wrap; align-items: center; }
.mss-panel .mss-reply > .widget-text { width: 16em; }
.mss-panel .mss-reply > .widget-html { margin-right: 0.6em; }
.mss-panel .mss-reply > .widget-toggle-buttons { display: flex; align-items: center; gap: 0.5em;
  margin-right: 1.2em; }
.mss-panel .mss-reply .mod-active { font-weight: bold; outline: 2px solid; outline-offset: -2px; }
.mss-panel .mss-question > .widget-htmlmath-content { flex: 1; }
"""


@dataclass
class _Progress:
    """How far the student has come."""

    verdict: Verdict | None = None
    hints_shown: int = 0
    solution_shown: bool = False


def exercise(name_or_definition: str | Exercise, seed: int | str = 0) -> Panel:
    """One of the course's exercises by name, or a function of your own that makes a `Question`.

    Each seed, such as a student number, gets its own numbers, the same on every machine.
    """
    given = name_or_definition
    definition = find_exercise(given) if isinstance(given, str) else given
    if not callable(definition):
        raise ModelError(
            f"{quoted(given)} is not an exercise. Give its name, like 'pipes-output', or a "
            "function that takes `draw` and returns a Question."
        )
    question, progress = pose(definition, seed), _Progress()

    def start_again() -> None:
        answer.value = None if question.choices else ""
        progress.hints_shown, progress.solution_shown = 0, False

    def next_hint() -> None:
        progress.hints_shown = min(progress.hints_shown + 1, len(question.hints))

    def toggle_solution() -> None:
        progress.solution_shown = not (progress.solution_shown or solution.disabled)

    def compute(_panel: Panel) -> _Progress:
        progress.verdict = mark(question, answer.value) if answer.value else None
        is_right = progress.verdict is not None and progress.verdict.outcome == "right"
        hint.disabled = progress.hints_shown == len(question.hints)
        solution.disabled = not (hint.disabled or is_right or progress.solution_shown)
        return progress

    def summary(_: _Progress) -> str:
        outcome = progress.verdict.outcome if progress.verdict else "not answered yet"
        name, key = shorten(name_of(definition), 40), shorten(seed_text(seed), 20)
        return f"Exercise {name}, seed {key}: {outcome}"

    answer, *beside = _answer_controls(question)
    hint = button("Hint", next_hint, "Show the next hint")
    solution = button("Worked solution", toggle_solution, "Opens after a right answer or the hints")
    reply = ipywidgets.HBox([answer, *beside, hint, solution]).add_class("mss-reply")
    asked = f"<style>{STYLE}{_PANEL_STYLE}</style>{question_html(question)}{choices_html(question)}"
    views = [
        Formulas(draw, FULL_HEIGHT, on_release=False).add_class("mss-question")
        for draw in (
            lambda _: asked,
            lambda _: _feedback(question, answer.value, progress.verdict),
            lambda _: _help(question, progress),
        )
    ]
    return Panel(
        f"Exercise: {title_of(definition)}",
        controls=[],
        compute=compute,
        tabs={"Question": [views[0], reply, *views[1:]]},
        summary=summary,
        on_reset=start_again,
    )


def _answer_controls(question: Question) -> list[ipywidgets.Widget]:
    if question.choices:
        options = [(letter(question, choice), choice) for choice in question.choices]
        return [ipywidgets.ToggleButtons(description="Answer", options=options, value=None)]
    # The box sends its text on Enter and on losing the focus, so a click on Check sends it too.
    box = ipywidgets.Text(description="Answer", continuous_update=False)
    unit = ipywidgets.HTML(typeset_html_text(question.unit))
    return [box, unit, button("Check", lambda: None, "Check the answer, as Enter does")]


def _feedback(question: Question, given: str, verdict: Verdict | None) -> str:
    if verdict is None:
        return ""
    opening, colour = OPENINGS[verdict.outcome]
    shown = letter(question, given) if question.choices else shorten(given.strip(), 30)
    message = verdict.message
    if not message and verdict.outcome == "wrong":
        message = "Try again, or take a hint." if question.hints else "Try again."
    content = f"<p><b>{typeset_html_text(opening.format(shown))}</b></p>{markdown_html(message)}"
    return f'<div role="alert">{_note(content, colour)}</div>'


def _help(question: Question, progress: _Progress) -> str:
    notes = [
        markdown_html(f"**Hint {number} of {len(question.hints)}.** {hint}")
        for number, hint in enumerate(question.hints[: progress.hints_shown], 1)
    ]
    if progress.solution_shown:
        answer = letter(question, question.answer) if question.choices else answer_text(question)
        notes.append(f"{solution_html(question)}<p><b>Answer: {typeset_html_text(answer)}</b></p>")
    return "".join(_note(note, BLUE) for note in notes)


def _note(content: str, colour: str) -> str:
    style = f"border-left:5px solid {colour};background:{colour}18;overflow:auto hidden"
    return f'<div style="margin:0.35em 0;padding:0 0.7em;{style}">{content}</div>'
