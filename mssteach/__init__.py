"""Teach and explore the reliability of multi-state systems.

>>> import mssteach as mss
>>> c1 = mss.Component("C1", [0, 1.5], failure=[7], repair=[100])
>>> c2 = mss.Component("C2", [0, 2], failure=[10], repair=[80])
>>> c3 = mss.Component("C3", [0, 1.8, 4], failure=[7, 10], repair=[120, 110])
>>> pipes = mss.series(mss.parallel(c1, c2), c3)
>>> round(mss.solve(pipes, t=0.1).availability(2), 6)
0.810889
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from mssteach.figures.display import register as _register_display
from mssteach.model.blocks import best_of, k_out_of_n, parallel, series, structure
from mssteach.model.checks import ModelError, TooLargeError
from mssteach.model.component import Component
from mssteach.model.couplings import common_cause, shared_repair, standby
from mssteach.model.demand import Demand
from mssteach.model.lifetimes import Ageing, Fixed, Gamma, Lognormal, Weibull
from mssteach.model.network import network
from mssteach.model.vectors import from_cuts, from_paths
from mssteach.solver.methods import solve, state_counts, state_probabilities
from mssteach.structures.ugf import UGF

if TYPE_CHECKING:
    from mssteach.analysis.average import average_availability, average_unavailability
    from mssteach.analysis.bounds import availability_bounds, unavailability_bounds
    from mssteach.analysis.coherence import classify
    from mssteach.analysis.costs import expected_cost
    from mssteach.analysis.design.search import best_design, cheapest_design, design_front
    from mssteach.analysis.equivalence import equivalence_factor, scale_rates
    from mssteach.analysis.estimation.lifetimes import estimate_lifetime
    from mssteach.analysis.estimation.rates import estimate_rates
    from mssteach.analysis.frequency import failure_frequency, mean_down_time, mean_up_time
    from mssteach.analysis.importance import importance
    from mssteach.analysis.intervals import interval_availability, interval_unavailability
    from mssteach.analysis.reliability import (
        design_life,
        mean_time_to_failure,
        reliability,
        unreliability,
    )
    from mssteach.analysis.replacement import replacement_age
    from mssteach.analysis.rounding import rounding_bounds
    from mssteach.analysis.sweeps import sweep
    from mssteach.analysis.uncertain import uncertainty
    from mssteach.analysis.vectors import minimal_cuts, minimal_paths
    from mssteach.chains.simulation import simulate
    from mssteach.figures.plotting import plot
    from mssteach.files.catalogue import load_catalogue
    from mssteach.files.demand import load_demand
    from mssteach.files.logs import save_log
    from mssteach.files.models import load, save
    from mssteach.files.results import result_table, save_results
    from mssteach.files.tables.report import ReadWarning
    from mssteach.panels.builder import build
    from mssteach.panels.checklist import checklist
    from mssteach.panels.exercise import exercise
    from mssteach.panels.explorer import explore
    from mssteach.panels.play import play
    from mssteach.teaching.activities import check
    from mssteach.teaching.mistakes import known_mistakes
    from mssteach.teaching.project.student import project
    from mssteach.teaching.question import Question
    from mssteach.teaching.worked.solution import explain

__all__ = [
    "UGF",
    "Ageing",
    "Component",
    "Demand",
    "Fixed",
    "Gamma",
    "Lognormal",
    "ModelError",
    "Question",
    "ReadWarning",
    "TooLargeError",
    "Weibull",
    "availability_bounds",
    "average_availability",
    "average_unavailability",
    "best_design",
    "best_of",
    "build",
    "cheapest_design",
    "check",
    "checklist",
    "classify",
    "common_cause",
    "design_front",
    "design_life",
    "equivalence_factor",
    "estimate_lifetime",
    "estimate_rates",
    "exercise",
    "expected_cost",
    "explain",
    "explore",
    "failure_frequency",
    "from_cuts",
    "from_paths",
    "importance",
    "interval_availability",
    "interval_unavailability",
    "k_out_of_n",
    "known_mistakes",
    "load",
    "load_catalogue",
    "load_demand",
    "mean_down_time",
    "mean_time_to_failure",
    "mean_up_time",
    "minimal_cuts",
    "minimal_paths",
    "network",
    "parallel",
    "play",
    "plot",
    "project",
    "reliability",
    "replacement_age",
    "result_table",
    "rounding_bounds",
    "save",
    "save_log",
    "save_results",
    "scale_rates",
    "series",
    "shared_repair",
    "simulate",
    "solve",
    "standby",
    "state_counts",
    "state_probabilities",
    "structure",
    "sweep",
    "unavailability_bounds",
    "uncertainty",
    "unreliability",
]

# These load at their first use, so that the import costs little more than NumPy and SciPy do.
_LAZY = {
    "analysis.average": "average_availability average_unavailability",
    "analysis.bounds": "availability_bounds unavailability_bounds",
    "analysis.coherence": "classify",
    "analysis.costs": "expected_cost",
    "analysis.design.search": "best_design cheapest_design design_front",
    "analysis.sweeps": "sweep",
    "analysis.uncertain": "uncertainty",
    "analysis.equivalence": "equivalence_factor scale_rates",
    "analysis.estimation.lifetimes": "estimate_lifetime",
    "analysis.estimation.rates": "estimate_rates",
    "analysis.frequency": "failure_frequency mean_down_time mean_up_time",
    "analysis.importance": "importance",
    "analysis.intervals": "interval_availability interval_unavailability",
    "analysis.reliability": "design_life mean_time_to_failure reliability unreliability",
    "analysis.replacement": "replacement_age",
    "analysis.rounding": "rounding_bounds",
    "analysis.vectors": "minimal_cuts minimal_paths",
    "chains.simulation": "simulate",
    "figures.plotting": "plot",
    "files.catalogue": "load_catalogue",
    "files.demand": "load_demand",
    "files.logs": "save_log",
    "files.models": "load save",
    "files.results": "result_table save_results",
    "files.tables.report": "ReadWarning",
    "panels.builder": "build",
    "panels.checklist": "checklist",
    "panels.exercise": "exercise",
    "panels.explorer": "explore",
    "panels.play": "play",
    "teaching.activities": "check",
    "teaching.mistakes": "known_mistakes",
    "teaching.project.student": "project",
    "teaching.question": "Question",
    "teaching.worked.solution": "explain",
}

_register_display()


def __getattr__(name: str) -> object:
    for module, names in _LAZY.items():
        if name in names.split():
            return getattr(_import_module(f"mssteach.{module}"), name)
    raise AttributeError(f"module 'mssteach' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
