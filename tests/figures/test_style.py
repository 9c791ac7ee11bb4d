import re
from pathlib import Path

import pytest

from mssteach.figures import style
from mssteach.figures.style import vertical_line
from mssteach.figures.tables import Table


@pytest.mark.parametrize(
    ("x", "anchor"), [(10, "left"), (14, "left"), (16, "right"), (20, "right")]
)
def test_a_label_goes_on_the_inner_side_of_its_line(x, anchor):
    assert vertical_line(x, "w", span=(10, 20))["label"]["xanchor"] == anchor


def test_without_a_span_the_label_is_centred():
    assert "xanchor" not in vertical_line(10, "w")["label"]


def test_figures_and_panels_choose_colours_and_hatching_by_meaning():
    package = Path(style.__file__).parent.parent
    plain = r'\b(BLUE|ORANGE|GREEN|RED|PURPLE|SKY|GREY|COLOURS)\b|#[0-9a-f]{6}|"shape": "[/x]"'
    paths = [*package.glob("figures/*.py"), *package.glob("panels/**/*.py")]
    found = {path.name for path in paths if re.search(plain, path.read_text(encoding="utf-8"))}
    assert found == {"style.py"}


def test_a_folded_table_keeps_its_rows_and_its_summary_stays_text():
    table = Table(["a"], [[1]])
    folded = table.folded("<all>")
    assert folded.html() == f"<details><summary>&lt;all&gt;</summary>{table.html()}</details>"
    assert repr(folded) == repr(table)
