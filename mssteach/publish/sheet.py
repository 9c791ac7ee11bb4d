"""Variants of a problem sheet, and their answer key, as pages to print."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from mssteach import limits
from mssteach.figures.pages import page, typeset
from mssteach.figures.text import html_text, short_number
from mssteach.model.checks import ModelError, check_limit
from mssteach.progress import report
from mssteach.teaching.exercises import Exercise, pose, seed_text, title_of
from mssteach.teaching.question import Question, answer_text, margin
from mssteach.teaching.question_html import (
    STYLE,
    choices_html,
    letter,
    markdown_html,
    question_html,
    solution_html,
)

_PAGE_STYLE = """
main { max-width: 52rem; }
h1 { display: flex; justify-content: space-between; align-items: baseline; gap: 1em; }
h1 small { font-size: 0.65em; font-weight: normal; }
h2 { margin-top: 1em; font-size: 1.1em; }
section + section { break-before: page; margin-top: 3rem; }
.problem { break-inside: avoid; }
.blank { display: inline-block; width: 14em; height: 1.6em; border-bottom: 1px solid; }
@media print { main, section + section { margin: 0; padding: 0; max-width: none; } }
"""


@dataclass(frozen=True)
class Problem:
    """One exercise, posed for each variant of the sheet."""

    title: str
    variants: dict[str, Question]


def pose_problems(
    exercises: Sequence[Exercise], seeds: Sequence[int | str], secret: str = ""
) -> list[Problem]:
    """Each exercise for each seed. Without a secret, they are the notebook's own questions."""
    advice = "Make fewer variants, or take fewer exercises."
    check_limit(len(exercises) * len(seeds), limits.QUESTIONS, "That makes {} questions", advice)
    labels = distinct_seeds(seeds)
    keys = [f"{label}\n{secret}" if secret else label for label in labels]
    samples = [pose(exercise, keys[0]) for exercise in exercises]
    size = sum(len(typeset(_solved(one))) for one in samples) * len(seeds)
    check_limit(
        size, limits.KEY_CHARACTERS, "The answer key would hold about {} characters", advice
    )
    problems = []
    for done, exercise in enumerate(exercises):
        report(done / len(exercises))
        variants = {label: pose(exercise, key) for label, key in zip(labels, keys, strict=True)}
        problems.append(Problem(title_of(exercise), variants))
    return problems


def distinct_seeds(seeds: Sequence[int | str]) -> list[str]:
    labels = [seed_text(seed) for seed in seeds]
    if twice := [label for label, count in Counter(labels).items() if count > 1]:
        raise ModelError(f"The seed {twice[0]!r} is given twice. Give each variant its own.")
    return labels


def sheet_html(title: str, problems: Sequence[Problem]) -> str:
    """The students' sheets. Each variant starts a new page."""

    def asked(number: int, problem: Problem, label: str) -> str:
        question = problem.variants[label]
        return (
            f'<div class="problem">{_heading(number, problem)}{question_html(question)}'
            f'{choices_html(question)}<p>Answer: <span class="blank"></span> '
            f"{html_text(question.unit)}</p></div>"
        )

    sections = [
        f"{_title(title, f'Variant {label}')}<p>Name: <span class='blank'></span></p>"
        + "".join(asked(number, problem, label) for number, problem in enumerate(problems, 1))
        for label in problems[0].variants
    ]
    return _page(title, sections)


def key_html(title: str, problems: Sequence[Problem]) -> str:
    """A table of all the answers, then each variant with its known mistakes and solutions."""
    labels = list(problems[0].variants)
    summary = _title(title, "Answer key")
    for start in range(0, len(problems), 5):  # So many columns fit across a page.
        some = problems[start : start + 5]
        header = "".join(f"<th>Problem {start + i + 1}</th>" for i in range(len(some)))
        rows = "".join(
            f"<tr><th>{html_text(label)}</th>"
            + "".join(f"<td>{_accepted(problem.variants[label])}</td>" for problem in some)
            + "</tr>"
            for label in labels
        )
        summary += f"<table><thead><tr><th>Variant</th>{header}</tr></thead>{rows}</table>"
    sections = [
        _title(title, f"Solutions to variant {label}")
        + "".join(
            _heading(number, problem) + _solved(problem.variants[label])
            for number, problem in enumerate(problems, 1)
        )
        for label in labels
    ]
    return _page(f"{title}: answer key", [summary, *sections])


def _solved(question: Question) -> str:
    rows = "".join(
        f"<tr><td>{_value(question, value)}</td><td>{markdown_html(why)}</td></tr>"
        for why, value in question.mistakes.items()
    )
    mistakes = f"<table><tr><th>Wrong answer</th><th>Likely cause</th></tr>{rows}</table>"
    return (
        f"{question_html(question)}{choices_html(question)}"
        f"<p><strong>Answer: {_accepted(question)}</strong></p>"
        f"{solution_html(question)}{mistakes if rows else ''}"
    )


def _value(question: Question, value: str | float) -> str:
    if isinstance(value, str):
        return letter(question, value)
    return html_text(answer_text(question, value))


def _accepted(question: Question) -> str:
    allowed = 0 if question.choices else margin(question, question.answer)
    wide = allowed and allowed > 1e-11 * abs(question.answer)
    return _value(question, question.answer) + (f" ±&nbsp;{short_number(allowed, 2)}" * bool(wide))


def _title(title: str, part: str) -> str:
    return f"<h1>{html_text(title)} <small>{html_text(part)}</small></h1>"


def _heading(number: int, problem: Problem) -> str:
    return f"<h2>{number}. {html_text(problem.title)}</h2>"


def _page(title: str, sections: Sequence[str]) -> str:
    body = "\n".join(f'<section class="mss-question">{section}</section>' for section in sections)
    return page(title, typeset(body), style=STYLE + _PAGE_STYLE)
