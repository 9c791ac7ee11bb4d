import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from bs4 import BeautifulSoup
from nbconvert.filters import markdown2html_mistune

import mssteach as mss
from mssteach.figures.latex import latex_text, polynomial
from mssteach.figures.pages import mathml, typeset
from mssteach.papers import qin
from mssteach.teaching.worked.document import Equations
from mssteach.teaching.worked.solution import Solution
from tests.teaching.models import AWKWARD, CHAINS, LARGE, NAMES, REAL, SYSTEMS


def loose_formulas():
    formulas = [*map(latex_text, NAMES), polynomial(mss.solve(qin.example_2(), [0.1, 1, 2, 3]))]
    return Solution([Equations([formula]) for formula in formulas], "")


def together(*names):
    return mss.series(REAL[name] for name in names)


PRINTED = {
    "example 1": lambda: mss.explain(qin.example_1(), t=0.1, demand=2),
    "example 2": lambda: mss.explain(qin.example_2(), demand=mss.Demand(range(100, 200, 5))),
    "awkward names": lambda: mss.explain(AWKWARD, t=1, demand=1),
    "bridge": lambda: mss.explain(SYSTEMS["bridge"], t=1, demand=1),
    "shared": lambda: mss.explain(SYSTEMS["shared with a spare"], t=1, demand=1),
    "waves": lambda: mss.explain(mss.k_out_of_n(2, CHAINS["cycle"].copies(3)), t=1),
    "stiff": lambda: mss.explain(CHAINS["stiff"], t=1e-9),
    "abridged": lambda: mss.explain(LARGE["40 states shared"](), t=1, demand=3),
    "wear": lambda: mss.explain(
        together("no repair", "cold wear", "switch", "staggered cause"), t=7
    ),
    "tests": lambda: mss.explain(together("tested wear", "staggered cause", "fixed cause")),
    "cases": lambda: mss.explain(REAL["bridge"], t=1),
}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("name", [*PRINTED, "loose formulas"])
def test_the_latex_compiles_and_keeps_inside_the_margins(name, tmp_path):
    PRINTED.get(name, loose_formulas)().save(tmp_path / "solution.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "solution.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
    log = (tmp_path / "solution.log").read_text(errors="replace")
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]
    assert not re.findall(r"(?:Overfull \\hbox|Missing character).*", log)


@pytest.mark.parametrize("name", PRINTED)
def test_a_saved_page_has_every_formula_typeset(name, tmp_path):
    solution = PRINTED[name]()
    solution.save(tmp_path / "solution.html")
    page = (tmp_path / "solution.html").read_text(encoding="utf-8")
    formulas = re.findall("<math.*?</math>", page, re.DOTALL)
    fragment = re.sub("<svg.*?</svg>", "", solution.to_html(), flags=re.DOTALL)
    assert len(formulas) == len(re.findall(r"\\[(\[]", fragment)) > 20
    signs = {node.text or "" for one in formulas for node in ElementTree.fromstring(one).iter()}
    assert not [sign for sign in signs if re.match(r"\\\w", sign)]


@pytest.mark.parametrize("form", ["fragment", "notebook", "markdown"])
def test_names_and_units_stay_text(form):
    solution = mss.explain(AWKWARD, t=1, demand=1)
    markup = {
        "fragment": lambda: typeset(solution.to_html()),
        "notebook": solution._repr_html_,
        "markdown": lambda: markdown2html_mistune(solution.to_markdown()),
    }[form]()
    page = BeautifulSoup(markup, "html.parser")
    assert not page.select("b, i, script, code, a:not(.anchor-link)")
    headings = "\n".join(heading.text for heading in page.select("h3, h4, [role=heading]"))
    for name in NAMES:
        assert name.replace("\n", " ") in headings
    assert "m³/$ <i>" in page.text


def test_markup_inside_a_formula_stays_text():
    assert ElementTree.fromstring(mathml(r"\text{<b>}"))[0][0].text == "<b>"


@pytest.mark.parametrize("formula", [r"\bar A", r"\bar{A}", r"\overline{A}"])
def test_a_bar_is_drawn_by_the_style_sheet(formula):
    barred = BeautifulSoup(mathml(formula), "html.parser").select(".barred")
    assert [one.text for one in barred] == ["A"]


def test_pictures_are_inline_in_the_fragment_and_images_in_a_notebook():
    solution = PRINTED["example 1"]()
    assert solution.to_html().count("<svg") == 4
    assert "<svg" not in solution._repr_html_()
    assert "<h2" not in solution._repr_html_()
    for markup in (solution._repr_html_(), markdown2html_mistune(solution.to_markdown())):
        assert markup.count('<img src="data:image/svg+xml') == 4


def test_save_chooses_the_form_by_the_suffix(tmp_path):
    solution = PRINTED["awkward names"]()
    solution.save(str(tmp_path / "solution.MD"))
    assert (tmp_path / "solution.MD").read_text(encoding="utf-8") == solution.to_markdown()
    with pytest.raises(mss.ModelError, match=r"ends in \.md, \.tex or \.html"):
        solution.save(tmp_path / "solution.pdf")
    with pytest.raises(mss.ModelError, match="cannot be written"):
        solution.save(tmp_path / "missing" / "solution.md")
