"""`exercise`: a question that marks itself, then gives hints, then the worked solution."""

from dataclasses import dataclass

import ipywidgets

from mssteach.figures.style import verdict_html
from mssteach.figures.text import shorten, typeset_html_text
from mssteach.files.storage import plain
from mssteach.model.checks import ModelError, quoted
from mssteach.panels.checklist import warn_if_unsaved
from mssteach.panels.controls import button
from mssteach.panels.frame import Panel
from mssteach.panels.views import Formulas
from mssteach.teaching import bank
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
from mssteach.teaching.record import LONGEST_NUMBER, add_to_record, follow_record, read_record

FULL_HEIGHT = 1000  # Text to read is never boxed in behind a scroll bar.
OPENINGS = {
    "right": ("✓ {} is right.", True),
    "mistake": ("✗ {} is not right. Here is why.", False),
    "close": ("≈ {} is close, but not close enough.", False),
    "wrong": ("✗ {} is not right.", False),
    "unreadable": ("? {} cannot be read as a number.", None),
}
_INVITATION = (
    '<div class="mss-note">For a question of your own, type your student number above and press '
    "Enter. Once is enough for the whole course.</div>"
)
_PANEL_STYLE = """
.mss-panel .mss-number { width: 17em; }
.mss-panel .mss-question .mss-table { margin: 0.4em 0; }
.mss-panel .mss-reply { flex-wrap: wrap; align-items: center; }
.mss-panel .mss-reply > .widget-text { width: 16em; max-width: calc(100% - 4px); }
.mss-panel .mss-reply > .widget-html { margin-right: 0.6em; }
.mss-panel .mss-reply > .widget-toggle-buttons { display: flex; align-items: center; gap: 0.5em;
  margin-right: 1.2em; }
.mss-panel .mss-reply .mod-active { font-weight: bold; outline: 2px solid; outline-offset: -2px; }
.mss-panel .mss-question > .widget-htmlmath-content { flex: 1; }
"""


class _NoSeed(int):
    """A seed of 0 that gives way to the student number, as a 0 that was asked for does not."""


NO_SEED = _NoSeed()


@dataclass
class _Progress:
    """The question that a seed got, and how far the student has come with it."""

    seed: str
    question: Question
    verdict: Verdict | None = None
    hints_shown: int = 0
    solution_shown: bool = False


class _NumberBox(ipywidgets.Text):
    """The student number. One that is typed goes into the record, and all boxes follow that."""

    value: str
    survives_reset = True

    def __init__(self) -> None:
        super().__init__(description="Student number", continuous_update=False)
        self.add_class("mss-number")
        self._shown = ""

    def number(self, panel: Panel) -> str:
        typed = plain(self.value).replace("\ufffd", "?")
        if len(typed) > LONGEST_NUMBER:
            panel.warn(f"A student number has at most {LONGEST_NUMBER} characters.")
        elif typed != plain(self._shown):
            add_to_record("student number", typed)
        self.value = self._shown = read_record().number
        return self._shown


def exercise(name_or_definition: str | Exercise, seed: int | str = NO_SEED) -> Panel:
    """One of the course's exercises by name, or a function of your own that makes a `Question`.

    Each seed gets its own numbers, the same on every machine. Without one, the panel asks for the
    student number, once for the whole course, and shows the question of seed 0 until it has it.
    """
    given = name_or_definition
    definition = find_exercise(given) if isinstance(given, str) else given
    if not callable(definition):
        raise ModelError(
            f"{quoted(given)} is not an exercise. Give its name, like 'pipes-output', or a "
            "function that takes `draw` and returns a Question."
        )
    first = seed_text((read_record().number or 0) if seed is NO_SEED else seed)
    progress = _Progress(first, pose(definition, first))
    box = _NumberBox() if seed is NO_SEED else None
    is_in_course = str(getattr(definition, "__module__", "")).startswith(f"{bank.__name__}.")

    def answer() -> ipywidgets.ValueWidget:
        return reply.children[0]

    def start_again() -> None:
        answer().value = None if progress.question.choices else ""
        progress.hints_shown, progress.solution_shown = 0, False

    def next_hint() -> None:
        progress.hints_shown = min(progress.hints_shown + 1, len(progress.question.hints))

    def toggle_solution() -> None:
        progress.solution_shown = not (progress.solution_shown or solution.disabled)

    def ask_anew(panel: Panel, key: str) -> None:
        nonlocal progress
        progress, old = _Progress(key, pose(definition, key)), reply.children[:-2]
        reply.children = [*_answer_controls(progress.question), hint, solution]
        panel.watch(reply)
        for control in old:
            panel.forget(control)

    def compute(panel: Panel) -> _Progress:
        if box and (key := seed_text(box.number(panel) or 0)) != progress.seed:
            ask_anew(panel, key)
        before, typed = progress.verdict, answer().value
        progress.verdict = mark(progress.question, typed) if typed else None
        is_right = progress.verdict is not None and progress.verdict.outcome == "right"
        if is_right and is_in_course and progress.verdict != before:
            add_to_record("exercise", name_of(definition))
        if box:
            warn_if_unsaved(panel, read_record())
        hint.disabled = progress.hints_shown == len(progress.question.hints)
        solution.disabled = not (hint.disabled or is_right or progress.solution_shown)
        return progress

    def summary(_: _Progress) -> str:
        outcome = progress.verdict.outcome if progress.verdict else "not answered yet"
        name, key = shorten(name_of(definition), 40), shorten(progress.seed, 20)
        return f"Exercise {name}, seed {key}: {outcome}"

    hint = button("Hint", next_hint, "Show the next hint")
    solution = button("Worked solution", toggle_solution, "Opens after a right answer or the hints")
    reply = ipywidgets.HBox([*_answer_controls(progress.question), hint, solution])
    asked, *after = (
        Formulas(draw, FULL_HEIGHT, on_release=False).add_class("mss-question")
        for draw in (_asked, lambda _: _feedback(progress, answer().value), _help)
    )
    panel = Panel(
        f"Exercise: {title_of(definition)}",
        controls=[],
        compute=compute,
        tabs={"Question": [asked, reply.add_class("mss-reply"), *after]},
        summary=summary,
        headline=lambda _: _INVITATION if box and not box.value else "",
        actions=[box] if box else [],
        on_reset=start_again,
    )
    if box:
        follow_record(panel)
    return panel


def _answer_controls(question: Question) -> list[ipywidgets.Widget]:
    if question.choices:
        options = [(letter(question, choice), choice) for choice in question.choices]
        return [ipywidgets.ToggleButtons(description="Answer", options=options, value=None)]
    # The box sends its text on Enter and on losing the focus, so a click on Check sends it too.
    box = ipywidgets.Text(description="Answer", continuous_update=False)
    unit = ipywidgets.HTML(typeset_html_text(question.unit))
    return [box, unit, button("Check", lambda: None, "Check the answer, as Enter does")]


def _asked(progress: _Progress) -> str:
    question = progress.question
    return f"<style>{STYLE}{_PANEL_STYLE}</style>{question_html(question)}{choices_html(question)}"


def _feedback(progress: _Progress, given: str) -> str:
    question, verdict = progress.question, progress.verdict
    if verdict is None:
        return ""
    opening, is_right = OPENINGS[verdict.outcome]
    shown = letter(question, given) if question.choices else shorten(given.strip(), 30)
    message = verdict.message
    if not message and verdict.outcome == "wrong":
        message = "Try again, or take a hint." if question.hints else "Try again."
    content = f"<p><b>{typeset_html_text(opening.format(shown))}</b></p>{markdown_html(message)}"
    return f'<div role="alert">{verdict_html(content, is_right)}</div>'


def _help(progress: _Progress) -> str:
    question = progress.question
    notes = [
        markdown_html(f"**Hint {number} of {len(question.hints)}.** {hint}")
        for number, hint in enumerate(question.hints[: progress.hints_shown], 1)
    ]
    if progress.solution_shown:
        answer = letter(question, question.answer) if question.choices else answer_text(question)
        notes.append(f"{solution_html(question)}<p><b>Answer: {typeset_html_text(answer)}</b></p>")
    return "".join(map(verdict_html, notes))
