"""The course's panels: ipywidgets controls and layout, with no mathematics."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mssteach.panels.importance import importance_panel
    from mssteach.panels.lessons.bounds import bounds_panel
    from mssteach.panels.lessons.buying import buying_panel
    from mssteach.panels.lessons.component import component_panel
    from mssteach.panels.lessons.composition import composition_panel
    from mssteach.panels.lessons.counting import counting_panel
    from mssteach.panels.lessons.dependence import dependence_panel
    from mssteach.panels.lessons.equivalence import equivalence_panel
    from mssteach.panels.lessons.estimation import estimation_panel
    from mssteach.panels.lessons.growth import growth_panel
    from mssteach.panels.lessons.logbook import logbook_panel
    from mssteach.panels.lessons.power import power_panel
    from mssteach.panels.lessons.pruning import pruning_panel
    from mssteach.panels.lessons.race import race_panel
    from mssteach.panels.lessons.rigs import rigs_panel
    from mssteach.panels.lessons.uncertainty import uncertainty_panel
    from mssteach.panels.lessons.wear import wear_panel
    from mssteach.panels.predictions import predict
    from mssteach.panels.reliability import reliability_panel

__all__ = [
    "bounds_panel",
    "buying_panel",
    "component_panel",
    "composition_panel",
    "counting_panel",
    "dependence_panel",
    "equivalence_panel",
    "estimation_panel",
    "growth_panel",
    "importance_panel",
    "logbook_panel",
    "power_panel",
    "predict",
    "pruning_panel",
    "race_panel",
    "reliability_panel",
    "rigs_panel",
    "uncertainty_panel",
    "wear_panel",
]
_GENERAL = {
    "importance_panel": "importance",
    "predict": "predictions",
    "reliability_panel": "reliability",
}


def __getattr__(name: str) -> object:
    """Load only the panel that is asked for."""
    if name not in __all__:
        raise AttributeError(f"module 'mssteach.panels' has no attribute {name!r}")
    module = _GENERAL.get(name) or f"lessons.{name.removesuffix('_panel')}"
    return getattr(_import_module(f"mssteach.panels.{module}"), name)


def __dir__() -> list[str]:
    return __all__
