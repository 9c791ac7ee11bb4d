"""Mihova and Popeska's experiment: draw histories from known rates, and try to get them back."""

from dataclasses import dataclass

import numpy as np

from mssteach.analysis.estimation.fits import Fit
from mssteach.analysis.estimation.rates import estimate_rates
from mssteach.chains.histories import Simulation
from mssteach.figures.estimates import count_table, estimate_figure, history_figure, implied_figure
from mssteach.figures.style import Figure, round_up
from mssteach.figures.text import rate_symbol
from mssteach.model.checks import whole_number
from mssteach.panels.controls import Slider, button, choice, heading
from mssteach.panels.frame import Panel
from mssteach.panels.lessons.recovery import implied_reliability, longest_life, typical_error
from mssteach.panels.views import Plot, Text, readout
from mssteach.papers import mihova
from mssteach.solver.methods import solve

LARGEST_SAMPLE = 5_000
_FORMS = [("weighted", "weighted"), ("most frequent state", "most_frequent")]


@dataclass(frozen=True)
class _Sample:
    histories: Simulation
    fits: dict[str, Fit]
    seed: int

    def errors(self) -> list[tuple[str, str]]:
        """Each estimator's mean error, and how many rates it leaves open."""
        system, result = self.histories.system, []
        for label, fit in self.fits.items():
            error = typical_error(system, fit)
            unknown = sum(len(part.rates) - len(fit[part.name].rates) for part in system.components)
            parts = [f"{error:.0%}"] if error is not None else []
            parts += [f"({unknown} unknown)"] if unknown else []
            result.append((label, " ".join(parts)))
        return result


def estimation_panel(cut_set: str = "M1", systems: int = 50, *, seed: int = 0) -> Panel:
    """Sliders for the true rates and the sample size, against both estimators."""
    parts = mihova.system(cut_set).components
    systems = whole_number(systems, "The number of systems", 1, LARGEST_SAMPLE)
    seeds = [whole_number(seed, "The seed", 0)]
    size = Slider("Units", systems, 1, LARGEST_SAMPLE, log=True, whole=True)
    cuts = choice("Cut set", list(mihova.CUT_SETS), cut_set)
    form = choice("Ratio", _FORMS)
    controls, sliders = [size, cuts, form], []
    for part in parts:
        row = [
            Slider(
                rate_symbol(pair), rate, 0.1, 10, log=True, name=f"{part.name} {rate_symbol(pair)}"
            )
            for pair, rate in part.transitions
        ]
        sliders.append(row)
        controls += [heading(part.name, "true rates"), *reversed(row)]

    def compute(_: Panel) -> _Sample:
        rates = [[slider.value for slider in row] for row in sliders]
        histories = mihova.histories(cuts.value, size.value, rates=rates, seed=seeds[0])
        ratio = estimate_rates(histories, method="ratio", form=form.value)
        return _Sample(histories, {"MLE": estimate_rates(histories), "ratio": ratio}, seeds[0])

    def headline(sample: _Sample) -> str:
        vectors = " ".join("({},{},{})".format(*cut) for cut in mihova.CUT_SETS[cuts.value])
        draw = readout(("Draw", str(sample.seed - seed + 1)), (f"Cuts {vectors}", ""))
        return draw + readout(("Mean error:", ""), *sample.errors())

    def use_seed(value: int) -> None:
        seeds[0] = value

    return Panel(
        "Estimating rates",
        controls=controls,
        compute=compute,
        tabs={
            "Histories": [Plot(lambda sample: history_figure(sample.histories.log))],
            "Estimates": [Plot(_estimates)],
            "Counts": [Text(lambda s: count_table(s.histories.system, s.fits["MLE"]).html())],
            "Reliability": [Plot(_reliability)],
        },
        headline=headline,
        summary=lambda sample: (
            f"{cuts.value}, {sample.histories.runs} units. Mean error: "
            + ", ".join(map(" ".join, sample.errors()))
        ),
        actions=[button("Draw again", lambda: use_seed(seeds[0] + 1), "Take a new random sample")],
        on_reset=lambda: use_seed(seed),
    )


def _estimates(sample: _Sample) -> Figure:
    system = sample.histories.system
    rates = [
        r for fit in sample.fits.values() for part in fit.values() for r in part.rates.values()
    ]
    rates += [rate for part in system.components for rate in part.rates.values()]
    span = min(0.08, min(rates) / 1.2), max(12, 1.2 * max(rates))
    return estimate_figure(system, sample.fits, span)


def _reliability(sample: _Sample) -> Figure:
    system = sample.histories.system
    times = np.linspace(0, round_up(longest_life(system)), 121)
    implied = {label: implied_reliability(system, fit, times) for label, fit in sample.fits.items()}
    return implied_figure(times, solve(system, times).availability(), implied)
