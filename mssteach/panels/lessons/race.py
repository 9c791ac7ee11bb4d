"""The methods race each other on Guilani, Sharifi, Niaki and Zaretalab's systems."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from mssteach.analysis.comparison import Lap
from mssteach.figures.counting import RUNNER_NAMES, race_figure, race_table
from mssteach.figures.style import Figure
from mssteach.figures.text import short_number
from mssteach.model.blocks import System
from mssteach.model.checks import whole_number
from mssteach.panels.controls import Slider, button, checkbox, choice, heading
from mssteach.panels.frame import Panel
from mssteach.panels.lessons.race_timing import race
from mssteach.panels.views import Plot, Text, readout
from mssteach.papers import guilani

LONGEST_BUDGET = 120

# The number of components at each lap.
_COURSES = {
    "larger groups": (14, 15, 16, 18, 20, 24, 36, 60, 120, 240, 600, 1200, 2400),
    "more groups": (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000),
}


@dataclass(eq=False)
class _Race:
    course: str
    budget: float = 0  # Until it is started.
    laps: list[Lap] = field(default_factory=list)


def race_panel(budget: int = 12) -> Panel:
    """Time the methods as the system grows, within `budget` seconds. A button starts the race."""
    budget = whole_number(budget, "The time budget in seconds", 1, LONGEST_BUDGET)
    course = choice("Grow by", list(_COURSES))
    seconds = Slider("Time budget (s)", budget, 1, LONGEST_BUDGET, log=True, whole=True)
    printed = checkbox("Show the paper's times", True)
    current = _Race(course.value)

    def line_up(budget: float = 0) -> None:
        nonlocal current
        current = _Race(course.value, budget)

    def run(entry: _Race) -> Iterator[None]:
        entry.laps = laps = []
        systems = [_system(entry.course, size) for size in _COURSES[entry.course]]
        for lap in race(systems, guilani.MISSION_TIME, entry.budget):
            laps.append(lap)
            yield

    def compute(panel: Panel) -> _Race:
        if current.course != course.value:
            line_up()
        entry = current
        if entry.budget and (error := panel.slow("Racing", entry, lambda: run(entry)).error):
            raise error
        return _Race(entry.course, entry.budget, list(entry.laps))

    def plot(entry: _Race) -> Figure:
        sizes = _COURSES[entry.course]
        paper = printed.value and entry.course == "larger groups"
        return race_figure(entry.laps, (sizes[0], sizes[-1]), paper)

    return Panel(
        "A race between the methods",
        controls=[
            heading("System", "groups in series"),
            course,
            heading("Race", "each method gets a quarter of the time"),
            seconds,
            printed,
        ],
        compute=compute,
        tabs={"Plot": [Plot(plot)], "Table": [Text(lambda entry: race_table(entry.laps).html())]},
        headline=_standings,
        summary=lambda entry: (
            f"Race of {len(RUNNER_NAMES)} methods on {entry.course}, "
            f"up to {_COURSES[entry.course][-1]:,} components: {len(entry.laps)} laps run"
        ),
        actions=[button("Race", lambda: line_up(seconds.value), "Time the methods now")],
        on_reset=line_up,
    )


def _system(course: str, components: int) -> System:
    if course == "more groups":
        return guilani.random_system(components // 10, 10)
    return guilani.system([(components + i) // 6 for i in range(6)])


def _standings(entry: _Race) -> str:
    """The largest system that each method has solved."""
    best = {lap.method: lap for lap in entry.laps if lap.seconds is not None}
    items = [
        (f"{RUNNER_NAMES[method]}:", f"{lap.components:,} in {short_number(lap.seconds or 0, 2)} s")
        for method, lap in best.items()
    ]
    return readout(("Components solved:", "" if items else "none yet"), *items)
