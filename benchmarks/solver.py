"""The solver beside its peers."""

import gc
import statistics
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import mssteach as mss
from benchmarks import cases, contestants
from benchmarks.contestants import ours, ours_fleet
from mssteach.figures.text import duration_text
from mssteach.panels.lessons.race_timing import RUNNERS
from mssteach.panels.lessons.race_timing import race as race_methods
from mssteach.papers import guilani

Row = list[str]
SECONDS = 4  # How long to go on repeating a pair.


def race(first: Callable[[], Any], second: Callable[[], Any]) -> tuple[float, float]:
    """Median seconds of each. They take turns in five rounds, so that both meet the same load."""
    taken: tuple[list[float], list[float]] = ([], [])
    for _ in range(5):
        for work, record in zip((first, second), taken, strict=True):
            gc.collect()
            deadline = time.perf_counter() + SECONDS / 10
            while (started := time.perf_counter()) < deadline:
                work()
                record.append(time.perf_counter() - started)
    return statistics.median(taken[0]), statistics.median(taken[1])


def beside(work: str, peer: Any, goal: float, we: Any, *arguments: Any, within: float) -> Row:
    name = {"textbook": "textbook loop", "storm": "Storm", "repyability": "RePyability"}
    label = name.get(peer.__name__.removesuffix("_connection"), peer.__name__)
    try:
        gap = float(np.abs(np.subtract(we(*arguments), peer(*arguments))).max())
    except ModuleNotFoundError as error:
        return [work, label, "", f"install {error.name}", "", f"{goal}×", "not run"]
    if not gap <= within:
        raise SystemExit(f"{work}: the answers of mssteach and {label} differ by {gap:.2g}")
    mine, theirs = race(partial(we, *arguments), partial(peer, *arguments))
    times, ratio = [duration_text(mine), duration_text(theirs)], theirs / mine
    return [work, label, *times, f"{ratio:.1f}×", f"{goal}×", "met" if ratio >= goal else "missed"]


def growth() -> Iterator[Row]:
    large, small = (partial(ours, cases.long_series(n), 100, 1) for n in (1000, 100))
    peaks = []
    for work in (large, small):
        tracemalloc.start()
        work()
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    work, peer = "1,000 subsystems of 20", "100 subsystems"
    yield at_most(f"{work}, time", peer, race(large, small), 12, duration_text)
    yield at_most(f"{work}, peak memory", peer, (peaks[0], peaks[1]), 12, "{:.2f} MB".format)


def at_most(work: str, peer: str, times: tuple[float, float], goal: float, text: Any) -> Row:
    ratio = times[0] / times[1]
    verdict = "met" if ratio <= goal else "missed"
    return [work, peer, *map(text, times), f"{ratio:.1f}×", f"at most {goal}×", verdict]


def criticality() -> Iterator[Row]:
    def plant(subsystems: int) -> Any:
        units = (mss.Component(f"U{i}", [0, 1, 2], 0.01 + i / 1e5, 1) for i in range(subsystems))
        return mss.series(mss.parallel(unit.copies(20)) for unit in units)

    for name, question in ("frequency", mss.failure_frequency), ("importance", mss.importance):
        times = race(*(partial(question, plant(n), 35) for n in (1000, 100)))
        yield at_most(f"1,000 subsystems of 20, {name}", "100 subsystems", times, 15, duration_text)


def importing() -> Row:
    codes = "import mssteach", "import numpy, scipy.sparse"
    times = race(*(partial(subprocess.check_call, [sys.executable, "-c", code]) for code in codes))
    return at_most("`import mssteach`", "NumPy and `scipy.sparse`", times, 1.3, duration_text)


def rows() -> Iterator[Row]:
    """Storm works to its default precision of 1e-6; the other peers are exact."""
    peers, direct = contestants, partial(ours, method="direct")
    work, arguments = "Example 2, 200 times", (cases.EXAMPLE_2, np.linspace(0.025, 5, 200), 200)
    yield beside(work, peers.textbook, 15, ours, *arguments, within=1e-12)
    yield beside(work, peers.storm, 500, ours, *arguments, within=1e-5)
    for label, times, goal in (("one time", [1.0], 2), ("50 times", np.linspace(0.02, 1, 50), 20)):
        arguments = cases.different_units(10), times, 180
        work = f"Direct, 59,049 states, {label}"
        yield beside(work, peers.storm, goal, direct, *arguments, within=1e-5)
    fleet = cases.fleet(200)
    demand = round(0.93 * sum(levels[-1] for levels, _ in fleet))
    for peer, goal in ((peers.gen_adequacy, 2), (peers.repyability, 50)):
        yield beside("200 units in parallel", peer, goal, ours_fleet, fleet, demand, within=1e-11)
    arguments = cases.EXAMPLE_1, np.linspace(0.0005, 0.1, 200), 2
    yield beside("Example 1, 200 times", peers.relibmss, 5, ours, *arguments, within=1e-12)
    work, arguments = "Connection, 8×8 grid", (cases.grid(8, 8), 63)
    yield beside(
        work, peers.repyability_connection, 1, peers.ours_connection, *arguments, within=1e-12
    )
    yield from growth()
    yield from criticality()
    yield importing()


def method_rows() -> Iterator[Row]:
    """The race of lesson 05: six groups of Guilani and others, made larger."""
    systems = [guilani.system([members] * 6) for members in (2, 3, 20, 200)]
    laps = {(lap.components, lap.method): lap.seconds for lap in race_methods(systems, 100, 24)}
    for size in (len(system.components) for system in systems):
        times = (laps.get((size, method)) for method in RUNNERS)
        yield [f"{size:,}", *(duration_text(one) if one else "out of time" for one in times)]
