"""Web pages that need neither a kernel nor a network. Browsers typeset their MathML themselves."""

import html
import re
from importlib import resources
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element

from mssteach.figures.access import SHORT_FORMULA, accessible, formula_words
from mssteach.figures.text import html_text

# What holds no formula comes first, so that it is stepped over.
_FORMULAS = re.compile(
    r"<(svg|pre|code|script|style)\b.*?</\1>|<[^>]*>"
    r"|\\\((?P<inline>[^<]+?)\\\)|\\\[(?P<block>[^<]+?)(?<!\\)\\\]",
    re.DOTALL,
)
_FORMULA_HEADER = re.compile(r"(<th\b[^>]*>)(\\\(((?:(?!\\\))[^<])+)\\\))(?=</th>)")
# Browsers would start a new line with the punctuation that follows a formula.
_LOOSE_STOP = re.compile(r"<math\b(?:(?!</math>).)*</math>[.,;:?)]+")


def asset(path: str) -> str:
    """A text file of the package."""
    return (resources.files("mssteach") / path).read_text(encoding="utf-8")


def page(title: str, body: str, *, style: str = "") -> str:
    """A whole HTML document. Its policy forbids the browser to fetch anything from elsewhere."""
    policy = "default-src 'unsafe-inline' 'unsafe-eval' data: blob:"
    body = _LOOSE_STOP.sub(r'<span style="white-space:nowrap">\g<0></span>', accessible(body))
    return (
        '<!doctype html>\n<html lang="en-GB">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<title>{html_text(title)}</title>\n<link rel="icon" href="data:,">\n'
        f"<style>\n{asset('figures/page.css')}{style}</style>\n"
        f"</head>\n<body>\n<main>\n{body}\n</main>\n</body>\n</html>\n"
    )


def typeset(fragment: str) -> str:
    r"""The HTML with MathML in the place of each formula between \( \) or \[ \]."""

    def replace(found: re.Match[str]) -> str:
        formula = found["inline"] or found["block"]
        return mathml(html.unescape(formula), bool(found["block"])) if formula else found[0]

    return _FORMULAS.sub(replace, fragment)


def mathml(formula: str, is_block: bool = False) -> str:
    """One LaTeX formula as MathML."""
    element = _element(formula, is_block)
    if not is_block and len("".join(element.itertext())) > SHORT_FORMULA:
        element[:] = _pieces(element[0])
    return ElementTree.tostring(element, encoding="unicode", short_empty_elements=False)


def with_named_headers(fragment: str) -> str:
    """A table's header that is only a formula has no name once MathJax has typeset it."""

    def named(found: re.Match[str]) -> str:
        words = html_text(formula_words(_element(html.unescape(found[3]))))
        return f'{found[1]}<span role="math" aria-label="{words}">{found[2]}</span>'

    return _FORMULA_HEADER.sub(named, fragment)


def _pieces(row: ElementTree.Element) -> list[ElementTree.Element]:
    """The row, cut before each = and + outside brackets. A line may break there."""
    pieces, depth = [ElementTree.Element("mrow")], 0
    for node in row:
        if node.tag == "mo" and node.text in ("=", "≈", "+") and not depth and len(pieces[-1]):
            pieces.append(ElementTree.Element("mrow"))
            node.set("form", "infix")
        pieces[-1].append(node)
        signs = "".join(node.itertext())
        depth += sum(map(signs.count, "([{")) - sum(map(signs.count, ")]}"))
    return pieces


def _element(formula: str, is_block: bool = False) -> ElementTree.Element:
    source = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", formula)
    element = convert_to_element(source, display="block" if is_block else "inline")
    for node in element.iter():
        # The converter leaves character references in the text. Resolve these and no others,
        # so that writing the tree escapes whatever stood in \text.
        node.text = re.sub(r"&#x(\w+);", lambda code: chr(int(code[1], 16)), node.text or "")
    for node in list(element.iter()):
        if node.tag == "mover" and node[1].text in ("¯", "―", "‾"):
            # Chromium often draws no bar at all, which would turn a complement into its opposite.
            node.remove(node[1])
            node.tag, node.attrib = "mrow", {"class": "barred", "aria-description": "bar"}
        elif node.tag == "msup" and node[1].text in ("′", "″"):
            node.tag = "mrow"  # The sign is raised already.
    return element
