"""Imports run one way, and the public interface only grows."""

import ast
import inspect
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import mssteach
from mssteach.cli import main
from mssteach.figures.tables import Table

PACKAGE = Path(mssteach.__file__).parent
ORDER = [
    *("model", "chains", "structures", "solver", "files", "analysis", "papers", "figures"),
    *("teaching", "panels", "publish", "cli"),
]
FOR_ALL = ["background", "limits", "progress"]
WIDGETS = {"ipywidgets", "anywidget"}
PUBLIC_MODULES = ["mssteach", "mssteach.panels"] + [
    f"mssteach.papers.{path.stem}" for path in sorted(PACKAGE.glob("papers/[a-z]*.py"))
]
# Public functions return these. Their members are promised, but not how they are made.
RESULTS = [
    "analysis.bounds.Bounds",
    "analysis.coherence.Classification",
    "analysis.coherence.Counterexample",
    "analysis.costs.Costs",
    "analysis.design.results.Design",
    "analysis.design.results.Front",
    "analysis.estimation.fits.Fit",
    "analysis.estimation.fits.ComponentFit",
    "analysis.estimation.lifetimes.LifetimeFit",
    "analysis.importance.Importance",
    "analysis.replacement.Replacement",
    "analysis.rounding.RoundingBounds",
    "analysis.sweeps.Sweep",
    "analysis.uncertain.Uncertain",
    "chains.histories.Band",
    "chains.histories.Simulation",
    "solver.methods.StateCounts",
    "teaching.draws.Draw",
    "teaching.project.student.Project",
    "teaching.worked.solution.Solution",
]
# Of these classes only some members are.
PARTLY_PUBLIC = {
    "figures.chart.Chart": ["save"],
    "model.blocks.Block": ["components", "blocks", "kind", "k", "unit", "time_unit"],
    "model.lifetimes.Lifetime": [
        *("mean", "parameters", "with_parameters", "with_mean", "survival", "density", "hazard"),
        *("cumulative_hazard", "age_at"),
    ],
    "model.log.Log": ["columns", "rows"],
    "panels.frame.Panel": ["control", "wait", "close"],
}


def imports(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from ((path, f"{node.module}.{alias.name}") for alias in node.names)


def test_every_folder_has_its_place_in_the_order():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(ORDER)


@pytest.mark.parametrize("folder", ORDER)
def test_a_folder_imports_only_from_earlier_ones(folder):
    for path, name in imports(folder):
        library, _, rest = name.partition(".")
        if library == "mssteach":
            assert rest.split(".")[0] in FOR_ALL + ORDER[: ORDER.index(folder) + 1], (
                f"{path}: {name}"
            )
        elif folder in ("model", "chains", "structures", "solver", "analysis"):
            assert library in {"numpy", "scipy", *sys.stdlib_module_names}, f"{path}: {name}"
        elif folder != "panels":
            assert library not in WIDGETS, f"{path}: {name}"


def test_importing_and_solving_load_no_widget_or_plotting_library():
    code = "import sys, mssteach as m; m.solve(m.Component('a', [0, 1], 1)); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "scipy" in loaded
    assert not loaded & {*WIDGETS, "plotly", "IPython", "openpyxl", "pandas"}


def test_importing_leaves_the_slow_parts_of_scipy_for_later():
    code = "import sys, mssteach; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "mssteach.solver.combined" in loaded
    assert not loaded & {"scipy.optimize", "scipy.special", "scipy.linalg"}


def described(name, value):
    """One line for a name, with its parameters, and one for each public member of a class."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, Exception)):
        yield name
        return
    signature = inspect.signature(value)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    yield f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"
    if inspect.isclass(value):
        for member in sorted({*vars(value), *inspect.get_annotations(value)}):
            if not member.startswith("_"):
                yield from described(f"{name}.{member}", getattr(value, member, None))


def interface(capture):
    for module in map(import_module, PUBLIC_MODULES):
        for name in module.__all__:
            yield from described(f"{module.__name__}.{name}", getattr(module, name))
    yield from described("mssteach.figures.tables.Table", Table)
    for path in [*RESULTS, *PARTLY_PUBLIC]:
        module, _, name = path.rpartition(".")
        _, *members = described(name, getattr(import_module(f"mssteach.{module}"), name))
        chosen = PARTLY_PUBLIC.get(path)
        yield from (line for line in members if not chosen or re.split(r"[.(]", line)[1] in chosen)
    for path in sorted(PACKAGE.glob("cli/[a-z]*.py")):
        with pytest.raises(SystemExit):
            main([path.stem, "--help"])
        flags = set(re.findall(r"(?<=\s)--?[a-z][a-z-]*", capture().out.split("options:")[1]))
        yield f"mssteach {path.stem} {' '.join(sorted(flags))}"


def test_public_names_and_signatures_are_as_promised(capsys, monkeypatch):
    """A line of the list may gain an optional argument, but must never go or change otherwise."""
    monkeypatch.setenv("COLUMNS", "500")
    promised = Path(__file__).with_name("public_interface.txt").read_text(encoding="utf-8")
    assert list(interface(capsys.readouterr)) == promised.splitlines()


def test_the_solver_is_short_and_keeps_clear_of_limits_and_progress():
    assert not [
        name for _, name in imports("solver") if re.search("limit|progress|check_terms", name)
    ]
    files = (PACKAGE / "solver").glob("*.py")
    assert sum(len(path.read_text(encoding="utf-8").splitlines()) for path in files) <= 500


def test_the_first_panel_loads_nothing_that_would_slow_the_course_site():
    code = "import sys, mssteach as m, mssteach.papers.qin as q; m.explore(q.example_1(), demand=2)"
    command = [sys.executable, "-c", f"{code}; print(*sys.modules)"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "scipy.sparse" in loaded
    assert not loaded & {"scipy.special", "scipy.linalg", "scipy.stats", "plotly", "matplotlib"}
