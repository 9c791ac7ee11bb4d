"""One thing's share of a plot, and the pens that tell several things apart."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from numpy.typing import ArrayLike

from mssteach.figures import style
from mssteach.figures.style import Properties, Trace
from mssteach.model.checks import Array, ModelError, quoted

SHORT_NAMES = {
    "performance": "expected_performance",
    "deficiency": "expected_deficiency",
    "frequency": "failure_frequency",
    "survival": "reliability",
}


class Quantity(NamedTuple):
    """What an axis measures. Things share a plot if these agree; an empty part agrees with any."""

    name: str
    unit: str = ""
    detail: str = ""  # Part of the title only if all things have it.


@dataclass(frozen=True)
class Drawing:
    traces: list[Trace]
    x: Quantity
    y: Quantity
    layout: Properties = field(default_factory=dict)


class Pen(NamedTuple):
    colour: str
    dash: str
    symbol: str
    pattern: str

    def line(self, x: ArrayLike, y: ArrayLike, name: str, **more: object) -> Trace:
        return style.line(x, y, name, self.colour, self.dash, **more)

    def dots(self, x: ArrayLike, y: ArrayLike, name: str, size: int = 8, **more: object) -> Trace:
        look = {"color": self.colour, "symbol": self.symbol, "size": size}
        return style.markers(x, y, name, marker=look) | more

    def bars(self, x: ArrayLike, y: ArrayLike, name: str, **more: object) -> Trace:
        return style.bars(x, y, name, self.colour, self.pattern, **more)


@dataclass(frozen=True)
class Place:
    """A thing's place in the plot. Its `label` is empty if it stands alone."""

    label: str
    counter: Iterator[int]
    log_x: bool
    log_y: bool

    def pen(self, alone: str | None = None) -> Pen:
        """The next one. The first 36 differ in colour or dash, and neighbours in everything."""
        place = next(self.counter)
        turn, step = divmod(place, len(style.SERIES))
        return Pen(
            alone if alone and not self.label else style.SERIES[step],
            style.DASHES[(step + turn) % len(style.DASHES)],
            style.SYMBOLS[(step + 2 * turn + turn // 3) % len(style.SYMBOLS)],
            style.PATTERNS[place % len(style.PATTERNS)],
        )

    def name(self, part: str) -> str:
        """For one of the several traces that a thing has."""
        return f"{self.label}: {part}" if self.label else part[:1].upper() + part[1:]

    def banded(
        self, x: Array, middle: Array, ends: tuple[Array, Array], *names: str
    ) -> list[Trace]:
        """A sampled curve in its band. `names` are those of the two."""
        pen = self.pen(style.SAMPLED)
        return [
            style.band(x, *ends, self.name(names[1]), pen.colour),
            pen.line(x, middle, self.name(names[0])),
        ]


def chosen(index: object, offered: Collection[str]) -> str:
    """The index that was asked for, or else the first."""
    if index is None:
        return next(iter(offered))
    if isinstance(index, str):
        spelt = index.strip().lower().replace(" ", "_")
        for name in (index, spelt, SHORT_NAMES.get(spelt)):
            if name in offered:
                return str(name)
    choices = ", ".join(map(repr, offered))
    raise ModelError(f"This plot has no index {quoted(index)}. Choose one of {choices}.")
