"""How models and results show in a notebook. The mathematics knows nothing of this."""

import sys
import warnings
from importlib import import_module
from types import ModuleType

from mssteach.files.tables.report import ReadWarning, reading_of
from mssteach.model.blocks import Block, System
from mssteach.model.component import Component
from mssteach.model.lifetimes import Lifetime
from mssteach.structures.ugf import UGF


def register() -> None:
    """Teach a running IPython to draw our types. The drawing code loads at its first use."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None:
        return

    def figures(module: str) -> ModuleType:
        return import_module(f"mssteach.figures.{module}")

    def with_reading(system: System) -> str | None:
        """A system from a table shows how it was read. Any other has only its picture."""
        if (reading := reading_of(system)) is None:
            return None
        return str(figures("reading").reading_html(reading, pictures(system) or ""))

    usual = warnings.showwarning

    def in_plain_words(
        message: object, category: type[Warning], *place: object, **more: object
    ) -> None:
        if issubclass(category, ReadWarning):
            print(f"⚠ {message}")
        else:
            usual(message, category, *place, **more)  # type: ignore[arg-type]

    warnings.showwarning = in_plain_words
    formatters = shell.display_formatter.formatters
    pictures, formulas = formatters["image/svg+xml"], formatters["text/latex"]
    pictures.for_type(Component, lambda part: figures("diagrams").component_picture(part))
    pictures.for_type(Block, lambda block: figures("diagrams").system_picture(block))
    pictures.for_type(Lifetime, lambda life: figures("lifetimes").lifetime_picture(life))
    pictures.for_type(
        "mssteach.analysis.estimation.lifetimes.LifetimeFit",
        lambda fit: figures("lifetimes").fit_picture(fit),
    )
    for kind in (Component, Block):
        formatters["text/html"].for_type(kind, with_reading)
    formulas.for_type(UGF, lambda ugf: rf"$\displaystyle {figures('latex').polynomial(ugf)}$")
    formatters["text/html"].for_type(
        "mssteach.analysis.importance.Importance",
        lambda result: figures("importance").importance_table(result).html(),
    )
    for name, table in [
        ("costs.Costs", lambda costs: figures("decisions").costs_html(costs)),
        ("design.results.Design", lambda design: figures("decisions").design_html(design)),
        ("design.results.Front", lambda front: figures("decisions").front_html(front)),
        ("uncertain.Uncertain", lambda result: figures("decisions").uncertain_html(result)),
    ]:
        formatters["text/html"].for_type(f"mssteach.analysis.{name}", table)
