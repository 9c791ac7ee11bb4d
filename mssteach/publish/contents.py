"""The course's front page. Its groups and questions come from the first lesson's own tables."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from mssteach.figures.text import html_text

TITLE = "Reliability of multi-state systems"
_ABOUT = (
    "A plant seldom just works or fails: more often it gives less than it could. These lessons "
    "show how to work out how much it delivers, how often it falls short, and what to improve."
)
# A paragraph that opens in bold, and the table below it.
_GROUP = re.compile(r"^\*\*(?P<name>.+?)\*\*(?P<rest>.*)\n\n(?P<table>(?:\|.*\n?)+)", re.MULTILINE)
_ROW = re.compile(r"^\| *\[.*?\]\((?P<name>[^)]+)\.ipynb\) *\|(?P<question>[^|]*)", re.MULTILINE)


@dataclass(frozen=True)
class Entry:
    """A notebook's title, and all its Markdown."""

    title: str
    text: str


def contents(
    entries: Mapping[str, Entry],
    markdown: Callable[[str], str],
    button: Callable[[str], str],
    note: str,
) -> str:
    """The page's body. `button` gives the HTML that stands beside the notebook of that name."""

    def item(name: str, question: str) -> str:
        link = f'<a href="{html_text(name)}.html">{html_text(entries[name].title)}</a>'
        return f"<li><div>{link}{markdown(question)}</div>{button(name)}</li>"

    def section(heading: str, words: str, questions: Mapping[str, str], look: str = "") -> str:
        items = "\n".join(item(name, question) for name, question in questions.items())
        above = f"<h2>{html_text(heading)}</h2>{markdown(words)}"
        return f'<section class="lessons{look}">{above}<ul>{items}</ul></section>'

    groups = _groups(entries)
    sections = [section(*group, "" if i else " route") for i, group in enumerate(groups)]
    listed = {name for *_, questions in groups for name in questions}
    if rest := {name: _aim(one.text) for name, one in entries.items() if name not in listed}:
        sections.append(section("For reference" if groups else "Lessons", "", rest))
    return f'<h1>{TITLE}</h1>\n<p class="about">{_ABOUT}</p>\n{note}\n' + "\n".join(sections)


def _groups(entries: Mapping[str, Entry]) -> Sequence[tuple[str, str, dict[str, str]]]:
    """Each group's heading, introduction and questions. The first lesson leads the first group."""
    groups: list[tuple[str, str, dict[str, str]]] = []
    for first, entry in list(entries.items())[:1]:
        for found in _GROUP.finditer(entry.text):
            rows = _ROW.findall(found["table"])
            if questions := {name: asked.strip() for name, asked in rows if name in entries}:
                name, rest = found["name"], found["rest"]
                words = rest.strip() if name.endswith(".") else name + rest
                lead = {} if groups else {first: _aim(entry.text)}
                groups.append(
                    (name.rstrip("."), words.replace("this tour", "the tour"), lead | questions)
                )
    return groups


def _aim(text: str) -> str:
    """The opening question, which is a paragraph in bold, or else the first two sentences."""
    opening = text.partition("\n## ")[0]
    if asked := re.search(r"^\*\*(.+\?)\*\*$", opening, re.MULTILINE):
        return asked[1]
    first = re.search(r"^\w.*", opening, re.MULTILINE)
    return " ".join(re.split(r"(?<=[.?]) ", first[0])[:2]) if first else ""
