"""Pictures of draws: how an uncertain rate spreads an answer, and what a choice wins or loses."""

import numpy as np

from mssteach.figures import style
from mssteach.figures.speech.clauses import course
from mssteach.figures.speech.sentence import stating
from mssteach.figures.speech.words import spoken
from mssteach.figures.style import Figure, Properties, Trace, axis, figure, line, markers
from mssteach.model.checks import Array

MOST_DOTS = 512


def spread_figure(
    rates: Array,
    density: Array,
    curve: Array,
    draws: tuple[Array, Array],
    best: tuple[float, float],
) -> Figure:
    """The answer against the rate, with a dot for each draw, over the rate's own distribution."""
    drawn, answers = draws
    first, last = np.quantile(drawn, [0.05, 0.95])
    low, high = np.quantile(answers, [0.05, 0.95])
    inside = np.linspace(first, last, 60)
    dots = markers(drawn[:MOST_DOTS], answers[:MOST_DOTS], "draws", style.SAMPLED, "circle")
    dots["marker"] = {"color": style.faint(style.SAMPLED, 0.55), "size": 7}
    dots["hovertemplate"] = "λ = %{x:.2f}: %{y:.1f} hours<extra></extra>"
    point = markers([best[0]], [best[1]], "estimate", style.INK, "diamond")
    ends = rates[[0, -1]]
    below: Properties = {"yaxis": "y2", "showlegend": False, "hoverinfo": "skip"}
    middle = _area(inside, np.interp(inside, rates, density), "90% of the rates", style.SAMPLED)
    traces = [
        style.band(ends, np.full(2, low), np.full(2, high), "90% interval", style.SAMPLED),
        line(rates, curve, "μ known", style.EXACT, hoverinfo="skip"),
        dots,
        point,
        middle | below,
        line(rates, density, "belief", style.SAMPLED) | below,
    ]
    top = style.round_up(max(curve[-1], 1.1 * high))
    whole = figure(
        traces,
        axis("The pump's failure rate λ (per year)", ends.tolist(), anchor="y2"),
        axis("Hours short a year", (0, top), domain=[0.32, 1]),
        yaxis2=axis("Belief", domain=[0, 0.25], showticklabels=False, showgrid=False)
        | {"rangemode": "tozero"},
    )
    return stating(
        whole,
        f"Hours short a year against the pump's failure rate, from {spoken(ends[0])} to "
        f"{spoken(ends[1])} a year. With μ known, the curve {course(rates, curve)}.",
        f"The estimate, a rate of {spoken(best[0])}, gives {spoken(best[1])} hours.",
        f"90% of the drawn rates lie between {spoken(first)} and {spoken(last)}, and 90% of the "
        f"answers between {spoken(low)} and {spoken(high)} hours.",
    )


def saving_figure(savings: Array, best: float) -> Figure:
    """The savings from the worst draw to the best. The two areas are the mean loss and gain."""
    shares = 100 * (np.arange(len(savings)) + 0.5) / len(savings)
    step = max(len(savings) // MOST_DOTS, 1)
    x, y = shares[step // 2 :: step], np.sort(savings)[step // 2 :: step]
    traces = [
        _area(x, np.minimum(y, 0), "two win", style.RIVAL),
        _area(x, np.maximum(y, 0), "three win", style.EXACT),
        line([0, 100], [savings.mean()] * 2, "mean", style.SAMPLED),
        line([0, 100], [best] * 2, "estimate", style.INK, "dot"),
    ]
    top = style.round_up(max(float(np.quantile(savings, 0.95)), 1.1 * savings.mean(), 50_000))
    drawn = figure(
        traces,
        axis("The draws, from the lowest saving to the highest", (0, 100), ticksuffix="%"),
        axis("The third pump saves (euros)", (-50_000, top), tickformat=",", zeroline=True),
    )
    return stating(
        drawn,
        "What the third pump saves in each draw, from the lowest saving to the highest.",
        f"Three pumps win in {(savings > 0).mean():.0%} of the draws, and two in the rest.",
        f"The savings run from {savings.min():,.0f} to {savings.max():,.0f} euros. Their mean is "
        f"{savings.mean():,.0f}, and the estimate alone gives {best:,.0f}.",
    )


def _area(x: Array, y: Array, name: str, colour: str) -> Trace:
    trace = line(x, y, name, colour, fill="tozeroy", fillcolor=style.faint(colour, 0.45))
    trace["line"]["width"] = 0
    return trace
