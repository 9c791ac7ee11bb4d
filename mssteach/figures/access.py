"""What a keyboard and a screen reader need in a page, whoever wrote its parts."""

import html
import re
from xml.etree import ElementTree

SHORT_FORMULA = 22  # Signs. A longer one may not fit across a telephone.
# What is no HTML comes first, so that it is stepped over, and then what scrolls already.
_PARTS = re.compile(
    r"<(script|style|svg)\b.*?</\1>"
    r'|(?P<box><div tabindex="0"[^>]*>)?(?:(?P<table><table\b.*?</table>)'
    r'|(?P<wide><pre\b|<math\b(?=[^>]*display="block")))'
    r"|<math\b(?P<inline>.*?)</math>(?P<stop>[.,;:?)]*)|<h(?P<level>[1-6])\b(?P<heading>.*?)</h[1-6]>",
    re.DOTALL,
)
_EMPTY_HEADER = re.compile(r"<th\b([^>]*)>\s*</th>")
_FORMULA_HEADER = re.compile(r"(<th\b[^>]*>\s*)(<math\b.*?</math>)", re.DOTALL)
_READINGS = {
    "msub": "{} sub {}",
    "msup": "{} to the {}",
    "msubsup": "{} sub {} to the {}",
    "mfrac": "({}) over ({})",
}


def accessible(body: str) -> str:
    """What may be too wide takes the focus, no header is empty, and no heading skips a level.

    >>> accessible("<h2>Title</h2><h4>Part</h4><pre>code</pre>")
    '<h1>Title</h1><h2>Part</h2><pre tabindex="0">code</pre>'
    """
    above: list[str] = []

    def mend(found: re.Match[str]) -> str:
        if found["level"]:
            above[:] = [*(level for level in above if level < found["level"]), found["level"]]
            return f"<h{len(above)}{found['heading']}</h{len(above)}>"
        if (found["inline"] or "").endswith("</mrow>") and _length(found[0]) > SHORT_FORMULA:
            # It may take two lines, so the stop that follows it goes inside.
            inside, end, _ = found["inline"].rpartition("</mrow>")
            stop = found["stop"] and f"<mtext>{found['stop']}</mtext>"
            return f'<math tabindex="0" class="long"{inside}{stop}{end}</math>'
        if found["table"]:
            table = _EMPTY_HEADER.sub(r"<td\1></td>", found[0])
            table = _FORMULA_HEADER.sub(_named, table)
            return table if found["box"] else f'<div tabindex="0" class="wide">{table}</div>'
        return found[0] + ' tabindex="0"' * bool(found["wide"] and not found["box"])

    return _PARTS.sub(mend, body)


def formula_words(formula: ElementTree.Element) -> str:
    """MathML on one line.

    >>> formula_words(ElementTree.fromstring("<math><msub><mi>p</mi><mn>0</mn></msub></math>"))
    'p sub 0'
    """
    tag, parts = formula.tag.rpartition("}")[2], [formula_words(part) for part in formula]
    if tag in _READINGS and _READINGS[tag].count("{}") == len(parts):
        return _READINGS[tag].format(*parts)
    words = ["root of" * (tag == "msqrt"), formula.text, *parts, formula.get("aria-description")]
    return " ".join(filter(None, words))


def _length(markup: str) -> int:
    return len(html.unescape(re.sub("<[^>]*>", "", markup)))


def _named(header: re.Match[str]) -> str:
    """A header is announced by its name, to which a formula adds nothing unless it has one."""
    words = html.escape(formula_words(ElementTree.fromstring(header[2])))
    return header[1] + header[2].replace("<math", f'<math aria-label="{words}"', 1)
