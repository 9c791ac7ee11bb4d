"""A problem sheet as Moodle XML: one category for each exercise, holding its variants."""

import base64
import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from mssteach.publish.sheet import Problem
from mssteach.teaching.marking import mark
from mssteach.teaching.question import Question, reach
from mssteach.teaching.question_html import markdown_html, question_html, solution_html


def moodle_xml(title: str, problems: Sequence[Problem]) -> str:
    """The file that Moodle's question bank imports."""
    quiz = Element("quiz")
    for number, problem in enumerate(problems, 1):
        folders = [
            _plain(name).replace("/", "//") for name in (title, f"{number}. {problem.title}")
        ]
        category = SubElement(quiz, "question", type="category")
        _add_text(category, "category", "/".join(["$course$", "top", *folders]))
        for label, question in problem.variants.items():
            quiz.append(_question(_plain(f"{problem.title} (variant {label})"), question))
    indent(quiz)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(quiz, encoding="unicode")}\n'


def _question(name: str, question: Question) -> Element:
    element = Element("question", type="multichoice" if question.choices else "numerical")
    _add_text(element, "name", name)
    _add_html(element, "questiontext", question_html(question))
    _add_html(element, "generalfeedback", solution_html(question))
    SubElement(element, "defaultgrade").text = "1"
    if question.choices:
        for tag, setting in {"single": "true", "shuffleanswers": "false"}.items():
            SubElement(element, tag).text = setting
    # Moodle takes the first number that matches, so the right one leads.
    for value in question.choices or dict.fromkeys([question.answer, *question.mistakes.values()]):
        fraction = "100" if value == question.answer else "0"
        if isinstance(value, str):
            answer = _add_html(element, "answer", markdown_html(value), fraction=fraction)
        else:
            answer = _add_text(element, "answer", repr(value), fraction=fraction)
            SubElement(answer, "tolerance").text = repr(reach(question, value))
        _add_html(answer, "feedback", markdown_html(mark(question, str(value)).message))
    for hint in question.hints:
        _add_html(element, "hint", markdown_html(hint))
    return element


def _add_text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = text
    return element


def _add_html(parent: Element, tag: str, html: str, **attributes: str) -> Element:
    """Pictures go as attached files, since Moodle's editors drop inline SVG."""
    pictures = list(dict.fromkeys(re.findall("<svg.*?</svg>", html, re.DOTALL)))
    for number, svg in enumerate(pictures):
        label = re.search('aria-label="([^"]*)"', svg)
        image = f'<img src="@@PLUGINFILE@@/{number}.svg" alt="{label[1] if label else ""}">'
        html = html.replace(svg, image)
    element = _add_text(parent, tag, html, format="html", **attributes)
    for number, svg in enumerate(pictures):
        file = SubElement(element, "file", name=f"{number}.svg", path="/", encoding="base64")
        file.text = base64.b64encode(svg.encode()).decode()
    return element


def _plain(name: str) -> str:
    """A name without what XML forbids, and without what Moodle would strip as a tag."""
    printable = "".join(sign if sign.isprintable() else " " for sign in name)
    return printable.translate(str.maketrans("<>", "‹›")).strip("/ ")
