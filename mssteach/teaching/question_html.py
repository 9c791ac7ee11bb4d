r"""The parts of a question as HTML, with formulas between \( \) and \[ \]."""

import re
from collections.abc import Iterator, Sequence
from string import ascii_lowercase

import mistune

from mssteach.figures.diagrams import system_picture
from mssteach.figures.marks import caption, lifetime_label, schedule_label
from mssteach.figures.pages import with_named_headers
from mssteach.figures.tables import Table
from mssteach.figures.text import html_text, rate_symbol, short_number, typeset_html_text, with_unit
from mssteach.model.blocks import Block, Coupling, System, couplings, families
from mssteach.model.component import Component, Transition
from mssteach.model.couplings import CommonCause, switches
from mssteach.model.lifetimes import Lifetime
from mssteach.teaching.question import Question, instruction

STYLE = """
.mss-question p, .mss-question ol { margin: 0.45em 0; }
.mss-question li p { margin: 0.2em 0; }
.mss-question table { border-collapse: collapse; margin: 0.4em 0; }
.mss-question :is(td, th) { padding: 0.15em 0.6em; border-bottom: 1px solid #8c8c8c55; }
.mss-question .mss-given { display: flex; flex-wrap: wrap; align-items: center; gap: 0 1.5em; }
.mss-question .mss-given > svg { max-width: 100%; height: auto; }
"""

_markdown = mistune.create_markdown(escape=True, plugins=["table"])
_CODE_OR_FORMULA = re.compile(
    r"\\.|(`+).+?\1|\$\$(?P<block>.+?)\$\$|\$(?=\S)(?P<inline>(?:\\.|[^$\\])+)(?<=\S)\$", re.DOTALL
)


def markdown_html(text: str) -> str:
    r"""Markdown as HTML. Formulas are set aside meanwhile, so that their * and | stay theirs.

    >>> print(markdown_html("**Is** $|a| < b$ <i>so</i>?"))
    <p><strong>Is</strong> \(|a| &lt; b\) &lt;i&gt;so&lt;/i&gt;?</p>
    """
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if found[0] == r"\$":
            formulas.append("<span>$</span>")  # MathJax finds no formula across tags.
        elif found["block"] or found["inline"]:
            source = html_text(found["block"] or found["inline"])
            formulas.append(rf"\[{source}\]" if found["block"] else rf"\({source}\)")
        else:
            return found[0]
        return f"\ue000{len(formulas) - 1}\ue001"

    printable = re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ue000\ufffe\uffff]", " ", text)
    page = str(_markdown(_CODE_OR_FORMULA.sub(set_aside, printable))).strip()
    page = re.sub("\ue000([0-9]+)\ue001", lambda found: formulas[int(found[1])], page)
    return with_named_headers(page)


def question_html(question: Question) -> str:
    """The text, the system and the instruction."""
    system, given = question.system, ""
    if system is not None:
        picture = system_picture(system) if isinstance(system, Block) else ""
        given = f'<div class="mss-given">{picture}{component_table(system).html()}</div>'
        given += "".join(f"<p>{typeset_html_text(line)}</p>" for line in _coupling_lines(system))
    form = f"<p><em>{instruction(question)}</em></p>" if instruction(question) else ""
    return markdown_html(question.text) + given + form


def choices_html(question: Question) -> str:
    """The choices, lettered."""
    items = "".join(f"<li>{markdown_html(choice)}</li>" for choice in question.choices)
    return f'<ol style="list-style:lower-alpha">{items}</ol>' if items else ""


def letter(question: Question, choice: str) -> str:
    return f"({ascii_lowercase[question.choices.index(choice)]})"


def solution_html(question: Question) -> str:
    solution = question.solution
    return markdown_html(solution) if isinstance(solution, str) else solution.to_html()


def component_table(system: System) -> Table:
    """All that is known of each component, with one row for a family of copies.

    >>> component_table(Component("pump", [0, 2, 5], [1, 2], 9, initial=0, unit="t/h"))
    Component  Levels (t/h)  Failure rates     Repair rates      At time 0
    pump       0, 2, 5       λ₁₀ = 1, λ₂₁ = 2  μ₀₁ = 9, μ₁₂ = 9  state 0
    """
    added = switches(system)
    groups = [group for group in families(system) if group[0].name not in added]
    parts = [group[0] for group in groups]
    per_time = system.time_unit and f"per {system.time_unit}"
    columns = {
        "Component": [
            f"{len(group)} × {group[0].copy_of}" if group[1:] else group[0].name for group in groups
        ],
        with_unit("Levels", system.unit): [_listed(part.levels) for part in parts],
        "Probabilities": ["" if part.transitions else _listed(part.initial) for part in parts],
        with_unit("Failure rates", per_time): [_rates(part, "λ") for part in parts],
        with_unit("Repair rates", per_time): [_rates(part, "μ") for part in parts],
        with_unit("Times to failure", system.time_unit): [_times(part, "λ") for part in parts],
        with_unit("Times to repair", system.time_unit): [_times(part, "μ") for part in parts],
        with_unit("Proof tests", system.time_unit): [
            schedule_label(part.tests, 10) if part.tests else "" for part in parts
        ],
    }
    if any(part.transitions and part.initial[-1] != 1 for part in parts):
        columns["At time 0"] = [_start(part) if part.transitions else "" for part in parts]
    filled = {
        name: [cell or "–" for cell in cells] for name, cells in columns.items() if any(cells)
    }
    return Table(list(filled), list(zip(*filled.values(), strict=True)))


def _listed(values: Sequence[float]) -> str:
    return ", ".join(short_number(value, 10) for value in values)


def _steps(component: Component, kind: str) -> list[tuple[Transition, float | Lifetime]]:
    return [(step, law) for step, law in component.rates.items() if rate_symbol(step)[0] == kind]


def _rates(component: Component, kind: str) -> str:
    return ", ".join(
        f"{rate_symbol(step)} = {_listed([rate])}"
        for step, rate in _steps(component, kind)
        if not isinstance(rate, Lifetime)
    )


def _times(component: Component, kind: str) -> str:
    return ", ".join(
        f"{i} → {j}: " * (len(component.levels) > 2) + lifetime_label(life, 10)
        for (i, j), life in _steps(component, kind)
        if isinstance(life, Lifetime)
    )


def _coupling_lines(system: System) -> Iterator[str]:
    """Each coupling with every digit and every member, which a diagram may leave out."""
    added = switches(system)
    for block in couplings(system):
        rule = block.phi
        assert isinstance(rule, Coupling)
        names = ", ".join(part.name for part in rule.members(block) if part.name not in added)
        facts = caption(block, in_full=True)
        if isinstance(rule, CommonCause):
            facts = [f"a common cause with β = {_listed([rule.beta])}"]
        if names:
            yield f"For {names}: {'; '.join(facts)}."


def _start(component: Component) -> str:
    initial = component.initial
    return f"state {initial.index(1)}" if 1 in initial else f"probabilities {_listed(initial)}"
