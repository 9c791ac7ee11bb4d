"""Static pictures of a lifetime, and of one that was fitted to data."""

import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from mssteach.figures import svg
from mssteach.figures.style import EXACT, PASSIVE, RIVAL, SAMPLED, faint, round_up
from mssteach.figures.text import short_number, shorten, with_unit
from mssteach.model.checks import Array, Mask
from mssteach.model.lifetimes import Ageing, Fixed, Lifetime

if TYPE_CHECKING:  # It loads scipy.stats, which the picture of a lifetime can do without.
    from mssteach.analysis.estimation.lifetimes import LifetimeFit

MOST_DOTS = 200
_PERCENTS = (50, 10, 90, 1, 99, 0.1, 99.9, 0.01, 1e-3, 1e-4, 30, 70, 3, 20, 5, 0.3, 0.03)

Ticks = Sequence[tuple[float, str]]


@dataclass(frozen=True)
class _Plot:
    """An area of the picture, and the values at its edges."""

    left: float
    top: float
    width: float
    height: float
    xs: tuple[float, float]
    ys: tuple[float, float]

    def at(self, x: float, y: float) -> svg.Point:
        across, up = (np.interp(v, span, (0, 1)) for v, span in [(x, self.xs), (y, self.ys)])
        return self.left + self.width * float(across), self.top + self.height * float(1 - up)

    def axes(self, x_ticks: Ticks, y_ticks: Ticks, x_title: str, y_title: str) -> str:
        (x0, x1), (y0, y1), bottom = self.xs, self.ys, self.top + self.height
        shapes = [
            svg.wire([self.at(x0, y1), self.at(x0, y0), self.at(x1, y0)], PASSIVE, 1),
            svg.text(self.left + self.width / 2, bottom + 32, x_title, 13),
            svg.text(self.left, self.top - 14, y_title, 13, anchor="start"),
        ]
        for x, label in x_ticks:
            shapes.append(svg.wire([self.at(x, y0), self.at(x, y1)], faint(PASSIVE), 1))
            shapes.append(svg.text(self.at(x, y0)[0], bottom + 13, label, 12))
        for y, label in y_ticks:
            shapes.append(svg.wire([self.at(x0, y), self.at(x1, y)], faint(PASSIVE), 1))
            shapes.append(svg.text(self.left - 6, self.at(x0, y)[1], label, 12, anchor="end"))
        return "".join(shapes)

    def curve(self, x: Array, y: Array, colour: str, dashed: bool = False) -> str:
        """It ends where it leaves the area, so that it never seems to level off there."""
        inside = (y >= self.ys[0]) & (y <= self.ys[1])
        shown = np.flatnonzero((np.convolve(inside, [1, 1, 1], "same") > 0) & ~np.isnan(y))
        runs = np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1)
        return "".join(
            svg.wire([self.at(x[i], y[i]) for i in run], colour, 2.5, dashed) for run in runs
        )


def lifetime_picture(lifetime: Lifetime) -> str:
    """The density and the hazard side by side, with the mean marked on both."""
    first, last = ages_shown(lifetime)
    quantiles = lifetime.age_at(-np.log1p(-np.linspace(0.001, 0.999, 60)))
    ages = np.unique(np.r_[np.linspace(first, last, 140), np.clip(quantiles, first, last)])
    mean, edge = lifetime.mean, (last - first) / 40
    is_ageing = isinstance(lifetime, Ageing)
    title = f"{shorten(repr(lifetime), 60)}: {'first ' * is_ageing}mean {short_number(mean)}"
    shapes = [svg.text(12, 18, title, 14, anchor="start", bold=True)]
    sides = [
        (76, "Density of the first stay" if is_ageing else "Density", lifetime.density),
        (406, "Hazard, which no repair resets" if is_ageing else "Hazard", lifetime.hazard),
    ]
    for left, name, function in sides:
        values, is_fixed = function(ages), isinstance(lifetime, Fixed)
        # What grows without bound at an end of the axis must not flatten all the rest.
        usual = np.isfinite(values) & (ages < lifetime.age_at(7))
        inner = values[usual & (ages > first + edge) & (ages < lifetime.age_at(math.inf) - edge)]
        highest, peak = inner.max(initial=0), values[usual].max(initial=0)
        top = round_up(1.15 * (peak if peak < 4 * highest else highest))
        plot = _Plot(left, 58, 232, 120, (first, last), (0, top))
        heights = [(0, "0"), (top, "∞" if is_fixed else short_number(top))]
        if not is_fixed and values[0] == math.inf:
            name += " (infinite at 0)"
        x_title = "Time since 0" if is_ageing else "Age"
        shapes.append(plot.axes(_even_ticks(first, last), heights, x_title, name))
        if is_fixed:
            end = last if name == "Density" else mean
            shapes.append(svg.wire([plot.at(0, 0), plot.at(end, 0)], EXACT, 2.5))
            shapes.append(svg.arrow(plot.at(mean, 0), plot.at(mean, top), None, EXACT, 2.5))
            continue
        shapes.append(plot.curve(ages, np.where(values > 0, values, 0), EXACT))
        x, y = plot.at(mean, top)
        if mean <= last:
            shapes.append(svg.wire([plot.at(mean, 0), (x, y)], svg.INK, 1.2, dashed=True))
        label, is_late = "mean" if mean <= last else "mean →", x > left + 190
        if left + 40 < x and not is_late:  # On the side where the curve is lower.
            is_late = function(mean - 2 * edge) < function(mean + 2 * edge)
        side = "end" if is_late else "start"
        shapes.append(svg.text(x + 4 - 8 * is_late, y + 9, label, 12, anchor=side))
    return svg.picture(670, 224, shapes, f"Density and hazard of {title}")


def ages_shown(lifetime: Lifetime) -> tuple[float, float]:
    """From 0 to where few are left; but only round the peak if that would be a thin line."""
    early, most, late = lifetime.age_at(-np.log1p(-np.array([0.001, 0.9, 0.995]))).tolist()
    if late - early <= 1e-12 * late:
        return 0.0, round_up(1.4 * late)
    if late - early < late / 8:
        return early - (late - early) / 5, late + (late - early) / 5
    return 0.0, round_up(max(min(late, 2 * most), min(1.1 * lifetime.mean, 10 * most), 1e-200))


def _even_ticks(first: float, last: float) -> Ticks:
    """A few round numbers, as many as their labels leave room for."""
    power = 10.0 ** math.floor(math.log10((last - first) / 5))
    digits = max(4, math.ceil(math.log10(last / power)) + 1)
    for step in power * np.array([1, 2, 5, 10, 20]):
        places = step * np.arange(math.ceil(first / step), math.floor(last / step + 1e-9) + 1)
        ticks = [(x, short_number(x, digits)) for x in places.tolist()]
        if max(svg.text_width(label, 12) + 14 for _, label in ticks) < 232 * step / (last - first):
            break
    return ticks


def plotting_positions(times: Array, censored: Mask) -> tuple[Array, Array]:
    """The times that ended, in order, and the share estimated to have ended by each.

    Johnson's ranks share each censored unit out among the later places, and Benard's formula
    turns a rank into a share.

    >>> plotting_positions(np.array([1.0, 2, 3]), np.array([False, True, False]))[1].round(3)
    array([0.206, 0.647])
    """
    order, count = np.lexsort((censored, times)), len(times)
    ended = ~censored[order]
    at_risk = np.arange(count, 0, -1)[ended]
    ranks = (count + 1) * (1 - np.cumprod(at_risk / (at_risk + 1)))
    return times[order][ended], (ranks - 0.3) / (count + 0.4)


def fit_picture(fit: "LifetimeFit") -> str:
    """The probability plot, beside the estimates and the verdict."""
    from mssteach.analysis.estimation.lifetimes import summary

    title, *estimates = summary(fit)
    shapes = [svg.text(12, 18, title, 14, anchor="start", bold=True), _probability_plot(fit)]
    y = 58.0
    for lines, size in [(estimates, 14), ([fit.verdict], 14), *(([n], 12) for n in fit.notes)]:
        for line in lines:
            unbroken = re.sub(" ([=<>≈]) ", "\xa0\\1\xa0", line.strip())
            for piece in textwrap.wrap(unbroken, 650 // size):
                shapes.append(svg.text(440, y, piece, size, anchor="start"))
                y += 1.4 * size
        y += 10
    return svg.picture(790, max(360, y), shapes, f"Probability plot. {fit!r}")


def _probability_plot(fit: "LifetimeFit") -> str:
    """A share stands as high as the logarithm of the age at which the fit reaches it.

    So the fit is a straight line. For a Weibull or a lognormal, this is their usual paper.
    """

    def height(cumulative_hazard: Array) -> Array:
        return np.log10(np.clip(fit.lifetime.age_at(cumulative_hazard), 1e-300, 1e300))

    times, shares = plotting_positions(fit.times, fit.censored)
    x, y = np.log10(times), height(-np.log1p(-shares))
    low, high = min(x.min(), y.min()), max(x.max(), y.max())
    room = (high - low) / 10 if high - low > 1e-9 else 0.5
    span = float(low - room), float(high + room)
    plot = _Plot(58, 58, 350, 230, span, span)

    percents: list[tuple[float, str]] = []
    levels = height(-np.log1p(-np.array(_PERCENTS) / 100)).tolist()
    for level, percent in zip(levels, _PERCENTS, strict=True):
        is_clear = all(abs(level - other) > (span[1] - span[0]) / 14 for other, _ in percents)
        if span[0] <= level <= span[1] and is_clear:
            percents.append((level, f"{percent:g}%"))
    done = "repaired" if fit._event == "repair" else "failed"
    x_title = with_unit("Time", shorten(fit.time_unit, 20)) + ", on a log scale"
    grid = np.linspace(*span, 120)
    shapes = [
        plot.axes(_log_ticks(*span), percents, x_title, f"Share {done}"),
        plot.curve(grid, height(fit.constant_rate * 10**grid), RIVAL, dashed=True),
        svg.wire([plot.at(end, end) for end in span], EXACT, 2.5),
    ]
    along = x + y  # Of many dots, those in the tails matter most: thin them evenly along the line.
    marks = np.linspace(along[0], along[-1], MOST_DOTS) if len(x) > MOST_DOTS else None
    dots = range(len(x)) if marks is None else np.unique(np.searchsorted(along, marks))
    shapes += [_dot(*plot.at(x[i], y[i])) for i in dots]
    shapes += [_dot(70, 344), svg.text(80, 344, f"{fit._event}s", 12, anchor="start")]
    for left, name, colour in [(160, "fitted", EXACT), (260, "constant rate", RIVAL)]:
        shapes.append(svg.wire([(left, 344), (left + 28, 344)], colour, 2.5, colour == RIVAL))
        shapes.append(svg.text(left + 34, 344, name, 12, anchor="start"))
    return "".join(shapes)


def _dot(x: float, y: float) -> str:
    return svg.box(x - 3.5, y - 3.5, 7, 7, fill="none", stroke=SAMPLED, thickness=1.8)


def _log_ticks(low: float, high: float) -> Ticks:
    if high - low < 0.8:
        return [(math.log10(x), label) for x, label in _even_ticks(10**low, 10**high)]
    powers = range(math.floor(low), math.ceil(high) + 1, math.ceil((high - low) / 6))
    digits = (1, 2, 5) if high - low < 2.4 else (1,)
    places = [power + math.log10(digit) for power in powers for digit in digits]
    return [(x, short_number(10**x)) for x in places if low <= x <= high]
