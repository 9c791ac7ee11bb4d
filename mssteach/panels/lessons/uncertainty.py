"""What a short log leaves open: the dairy's hours short, and whether a third pump pays."""

from typing import NamedTuple

import numpy as np

from mssteach.analysis.third_pump import REPAIR, Trial, hours_short, saving
from mssteach.analysis.uncertain import Uncertain
from mssteach.figures.draws import saving_figure, spread_figure
from mssteach.figures.style import Figure
from mssteach.panels.controls import Slider, checkbox, choice, heading
from mssteach.panels.frame import Panel
from mssteach.panels.views import Plot, readout

_HOURS, _CHOICE = "Hours short", "A third pump?"


class _State(NamedTuple):
    trial: Trial
    answers: Uncertain  # Of the tab on show.
    best: float  # The answer at the estimates.
    is_choice: bool


def uncertainty_panel() -> Panel:
    """The dairy's plant for many draws of its pump's rates, given a log of a few failures."""
    count = Slider("Failures", 5, 1, 500, log=True, whole=True)
    failure = Slider("Estimate of λ", 2, 0.5, 4, step=0.05)
    doubts_repair = checkbox("μ is uncertain too")
    draws = choice("Draws", [(f"{n:,}", n) for n in (16, 128, 1024, 8192)], 1024)
    price = Slider("Price", 400, 100, 1000, step=10)

    def compute(panel: Panel) -> _State:
        trial = Trial(count.value, failure.value, doubts_repair.value, draws.value)
        price.enable(is_choice := panel.tab.value == _CHOICE)
        answers, best = (
            saving(price.value, *rates) if is_choice else hours_short(2, *rates)
            for rates in (trial.rates, (trial.failure, REPAIR))
        )
        return _State(trial, Uncertain(answers, {}, None, ()), best, is_choice)

    return Panel(
        "How sure are we?",
        controls=[
            *(heading("The log", "rates per year"), count, failure, doubts_repair),
            *(heading("The computer"), draws, heading("An hour short", "euros"), price),
        ],
        compute=compute,
        tabs={
            _HOURS: [Plot(_spread)],
            _CHOICE: [Plot(lambda state: saving_figure(state.answers.samples, state.best))],
        },
        headline=lambda state: "".join(readout(*row) for row in _numbers(state)),
        summary=lambda state: ", ".join(map(" ".join, _numbers(state)[1])),
    )


def _spread(state: _State) -> Figure:
    trial = state.trial
    rates = np.linspace(0, trial.failure * max(3, 6 / trial.count**0.5), 401)
    draws, best = (trial.rates[0], state.answers.samples), (trial.failure, state.best)
    return spread_figure(rates, trial.density(rates), hours_short(2, rates), draws, best)


def _numbers(state: _State) -> list[list[tuple[str, str]]]:
    """Two rows for the headline."""
    trial, answers = state.trial, state.answers
    log = "Log:", f"n = {trial.count} in T = {trial.count / trial.failure:.3g} years"
    if state.is_choice:
        first = [log, ("saving at the estimates", _euros(state.best))]
        second = [
            ("Three pumps win in", f"{(answers.samples > 0).mean():.0%} of the draws"),
            ("mean saving", _euros(answers.mean)),
        ]
    else:
        first = [log, ("two pumps, at the estimates", f"{state.best:.1f} hours")]
        second = [
            ("90% interval", "{:.0f} to {:.0f} hours".format(*answers.interval())),
            ("mean", f"{answers.mean:.1f}"),
            ("its sampling error", f"{float(f'{answers.error:.1g}'):g}"),
        ]
    return [first, second]


def _euros(amount: float) -> str:
    return f"{int(round(amount, -3)):,}".replace("-", "−")
