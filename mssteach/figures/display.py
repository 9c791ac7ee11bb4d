"""How models and results show in a notebook. The mathematics knows nothing of this."""

import sys
from importlib import import_module
from typing import Any

from mssteach.model.blocks import Block
from mssteach.model.component import Component
from mssteach.structures.ugf import UGF


def register() -> None:
    """Teach a running IPython to draw our types. The drawing code loads at its first use."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None:
        return

    def figures(module: str) -> Any:
        return import_module(f"mssteach.figures.{module}")

    formatters = shell.display_formatter.formatters
    pictures, formulas = formatters["image/svg+xml"], formatters["text/latex"]
    pictures.for_type(Component, lambda part: figures("diagrams").component_picture(part))
    pictures.for_type(Block, lambda block: figures("diagrams").system_picture(block))
    formulas.for_type(UGF, lambda ugf: rf"$\displaystyle {figures('latex').polynomial(ugf)}$")
    formatters["text/html"].for_type(
        "mssteach.analysis.importance.Importance",
        lambda result: figures("importance").importance_table(result).html(),
    )
