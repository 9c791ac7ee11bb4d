"""The numbers in the comments of docs/how-do-i.md are what its lines give, to the digits shown."""

import ast
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "how-do-i.md").read_text(encoding="utf-8")
_ITEM = r"'[^']*'|\d+(?:,\d{3})*(?:\.\d+)?"


def written_like(value, shown):
    """The value with as many digits as `shown`. A whole number's last zeros may be rounding."""
    if shown.startswith("'"):
        return repr(value)
    if "." in shown:
        return f"{value:,.{len(shown.partition('.')[2])}f}"
    digits = shown.replace(",", "")
    return f"{round(value, max(len(digits.rstrip('0')), 3) - len(digits)):,.0f}"


@pytest.mark.filterwarnings("error")
def test_each_comment_gives_its_lines_value(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "notebooks" / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall(r"^```python\n(.*?)^```", PAGE, re.M | re.S))
    names, said, found = {}, [], []
    for statement in ast.parse(code).body:
        source = ast.unparse(statement)
        comment = code.splitlines()[statement.end_lineno - 1].partition("  # ")[2]
        if claim := re.match(rf"\((.*?)\)|({_ITEM})", comment):
            shown, value = re.findall(_ITEM, claim[0]), eval(source, names)
            values = value if claim[1] else [value]
            said.append((source, shown))
            found.append((source, [written_like(*x) for x in zip(values, shown, strict=True)]))
        else:
            exec(source, names)
    assert found == said
    assert len(said) == len(re.findall(r"  # .*\d", code)) > 20


def test_there_are_twenty_questions_and_each_leads_to_its_section():
    questions = re.findall(r"^\*\*(\d+)\. .*\]\(.*\)$", PAGE, re.M)
    assert questions == [str(n) for n in range(1, 21)]
    for page, anchor in re.findall(r"\]\(([^)#]+)#([^)]+)\)", PAGE):
        titles = re.findall(r"^#+ (.*)", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.M)
        assert anchor in [
            re.sub(r"[^\w-]", "", title.lower().replace(" ", "-")) for title in titles
        ]
