import pytest

import mssteach as mss
from mssteach.teaching.question_html import component_table, markdown_html, question_html


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("$a_1 * b_2 * c$", r"<p>\(a_1 * b_2 * c\)</p>"),
        (r"$$a \\ b$$", r"<p>\[a \\ b\]</p>"),
        ("From $5 to $6.", "<p>From $5 to $6.</p>"),
        (r"\$a\$", "<p><span>$</span>a<span>$</span></p>"),
        ("`$a$`", "<p><code>$a$</code></p>"),
    ],
)
def test_formulas_among_markdown(text, html):
    assert markdown_html(text) == html


def test_a_bar_in_a_formula_splits_no_table_cell():
    assert r"<td>\(P(a|b)\)</td>" in markdown_html("| x | y |\n|---|---|\n| $P(a|b)$ | 2 |")


def test_the_table_gives_every_number_in_full():
    pumps = mss.Component("pump", [0, 1.2345678], 0.25, time_unit="h").copies(3)
    source = mss.Component.from_probabilities("source", [0, 4], [0.1, 0.9])
    table = component_table(mss.series(mss.parallel(pumps), source))
    assert table.header == ["Component", "Levels", "Probabilities", "Failure rates (per h)"]
    assert table.rows == [
        ("3 × pump", "0, 1.2345678", "–", "λ₁₀ = 0.25"),
        ("source", "0, 4", "0.1, 0.9", "–"),
    ]


def test_a_question_states_lifetimes_tests_and_couplings_in_full():
    pump = mss.Component("pump", failure=mss.Weibull(1234.56, 2), repair=0.5)
    valves = mss.Component("valve", failure=0.25).tested(8760.5).copies(2)
    spared = mss.standby(valves, dormant_failure=0.0123456, switch=0.9)
    system = mss.common_cause(mss.series(pump, spared), ["valve"], 0.123456)
    text = question_html(mss.Question("Find A.", 0.5, system=system)).partition("</svg>")[2]
    for fact in ("Weibull(1234.56, 2)", "every 8760.5", "rate 0.0123456", "β = 0.123456"):
        assert fact in text
    assert text.count("λ₁₀") == 1
    assert "switch of" not in text
