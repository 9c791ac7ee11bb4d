"""What a lesson's code cell asks of the student, for forms of the course that cannot ask it."""

import ast

from mssteach.teaching.activities import find_predictions
from mssteach.teaching.predictions import Prediction


def is_open_task(source: str) -> bool:
    """Whether the cell checks a function that still has dots in the place of its lines.

    >>> is_open_task("def f(x):\\n    ...\\nmss.check('double', f)"), is_open_task("x[..., 0]")
    (True, False)
    """
    dots = (node for node in _nodes(source) if isinstance(node, ast.Constant) and node.value is ...)
    return bool(_calls(source, "mss.check")) and any(dots)


def predictions_in(source: str) -> list[Prediction]:
    """Those that the cell puts in its panel."""
    given = [call.args[-1] for call in _calls(source, "panels.predict") if call.args]
    names = [str(one.value) for one in given if isinstance(one, ast.Constant)]
    return [one for name in names for one in find_predictions(name)]


def _calls(source: str, name: str) -> list[ast.Call]:
    calls = (node for node in _nodes(source) if isinstance(node, ast.Call))
    return [call for call in calls if ast.unparse(call.func).endswith(name)]


def _nodes(source: str) -> list[ast.AST]:
    try:
        return list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):  # A cell may hold IPython's own commands.
        return []
