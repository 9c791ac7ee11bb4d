"""What a keyboard and a screen reader need in a page, whoever wrote its parts."""

import re

# What is no HTML comes first, so that it is stepped over, and then what scrolls already.
_PARTS = re.compile(
    r"<(script|style|svg)\b.*?</\1>"
    r'|(?P<box><div tabindex="0"[^>]*>)?(?:(?P<table><table\b.*?</table>)'
    r'|(?P<wide><pre\b|<math\b(?=[^>]*display="block")))'
    r"|<h(?P<level>[1-6])\b(?P<heading>.*?)</h[1-6]>",
    re.DOTALL,
)
_EMPTY_HEADER = re.compile(r"<th\b([^>]*)>\s*</th>")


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
        if found["table"]:
            table = _EMPTY_HEADER.sub(r"<td\1></td>", found[0])
            return table if found["box"] else f'<div tabindex="0" class="wide">{table}</div>'
        return found[0] + ' tabindex="0"' * bool(found["wide"] and not found["box"])

    return _PARTS.sub(mend, body)
