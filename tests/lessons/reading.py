"""A lesson as the tests read it: its prose, its cells run in this process, and its numbers."""

import ast
import re
from decimal import Decimal

import nbformat

from mssteach.teaching.activities import find_predictions

NUMBER = re.compile(
    r"(?<![\w.])(\d{1,3}(?:,\d{3})+|\d+)(\.\d+)?"
    r"(?:(?:e| ?(?:\\times|×) ?10\^\{?)([-−]?\d+)\}?)?( ?\\?%)?"
)
# Addresses, code, subscripts, references and list marks hold no claim.
_NO_CLAIM = re.compile(
    r"\]\([^)]*\)|```.*?```|`[^`]*`|<[^<>$]*>|_\{[^}]*\}|_\d|^ *\**\d+\.(?!\d)|\(\d{4}\)|\[\d\d "
    r"|\b(?:lesson|equation|table|figure|example|section|theorem|exercise|page)s? "
    r"\d+(?:\.\d+)*(?:(?:,| and| to|–) ?\d+(?:\.\d+)*)*",
    re.IGNORECASE | re.DOTALL | re.MULTILINE,
)


def sources(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def predictions(path):
    code = "\n".join(sources(path, "code"))
    calls = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call)]
    names = [call.args[1].value for call in calls if ast.unparse(call.func).endswith("predict")]
    return [one for name in names for one in find_predictions(name)]


def prose(path):
    said = [[one.question, *one.choices, one.action, one.why] for one in predictions(path)]
    return "\n".join([*sources(path, "markdown"), *(text for texts in said for text in texts)])


def quoted_numbers(text):
    """Like '0.8109', '4096', '18.3%' and '2.5e-6'. Whole numbers up to 12 count as words."""
    found = set()
    for whole, part, power, percent in NUMBER.findall(_NO_CLAIM.sub(" ", text.replace("{,}", ","))):
        exponent = f"e{int(power.replace('−', '-'))}" if power else ""
        found.add(whole.replace(",", "") + part + exponent + "%" * bool(percent))
    return found - set(map(str, range(13)))


def rounds_to(value, printed):
    """Whether a value, rounded as the text is, gives it. '4300±50' says how round it is."""
    text, _, slack = printed.partition("±")
    shown = Decimal(text.removesuffix("%"))
    half = float(slack or Decimal(5).scaleb(shown.as_tuple().exponent - 1))
    return abs(abs(value) * (100 if "%" in text else 1) - float(shown)) <= half * (1 + 1e-9)


def run_cell(source, namespace):
    """The value of its last line, as in a notebook."""
    tree = ast.parse(source)
    last = tree.body.pop().value if isinstance(tree.body[-1], ast.Expr) else ast.Constant(None)
    exec(compile(tree, "cell", "exec"), namespace)
    return eval(compile(ast.fix_missing_locations(ast.Expression(last)), "cell", "eval"), namespace)
