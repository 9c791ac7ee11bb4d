"""The sizes that people bring, each from nothing to its answer, with the memory capped at 1 GB."""

import json
import math
import resource
import statistics
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np

import mssteach as mss
from benchmarks import cases
from benchmarks.contestants import forget, network
from mssteach.figures.text import duration_text
from mssteach.model.blocks import System
from mssteach.papers import ieee_rts

TIMES = np.linspace(0.01, 2, 200)
MACHINE = mss.Component("machine", mttf=50, mttr=1)


def seconds(work: Callable[[], object]) -> float:
    """The median of three runs."""
    taken = []
    for _ in range(3):
        forget()
        started = time.perf_counter()
        work()
        taken.append(time.perf_counter() - started)
    return statistics.median(taken)


def verdict(taken: float, goal: float | None) -> list[str]:
    return (
        ["–", "–"] if goal is None else [duration_text(goal), "met" if taken <= goal else "missed"]
    )


def fault_tree(tree: dict) -> System:
    """A gate is [k, inputs], and fails when k of its inputs have."""
    chance = tree["event_probability"]

    @cache
    def block(name: str) -> System:
        if name not in tree["gates"]:
            return mss.Component(name, failure=chance, repair=1 - chance)
        k, inputs = tree["gates"][name]
        return mss.k_out_of_n(len(inputs) - k + 1, map(block, inputs))

    return block(tree["top"])


def knots(trees: Path | None) -> Iterator[tuple[str, Callable[[], System], float, float | None]]:
    """Each with a demand, and the goal for one time."""
    two, three = mss.Component("link", [0, 1], 1, 9), mss.Component("link", [0, 1, 2], 1, [2, 3.5])
    rim = [(n + layer, (n + 1) % 8 + layer) for layer in (0, 8) for n in range(8)]
    prism = rim + [(n, n + 8) for n in range(8)]
    yield "Connection, prism of 24 links", partial(network, prism, 4, two, False), 1, None
    for rows, columns in (4, 4), (8, 8), (2, 100):
        build = partial(network, cases.grid(rows, columns), rows * columns - 1, two, False)
        yield f"Connection, {rows}×{columns} grid", build, 1, None
    yield "Flow, 6×6 grid, two states", partial(network, cases.grid(6, 6), 35, two, True), 2, 10
    yield "Flow, 5×5 grid, three states", partial(network, cases.grid(5, 5), 24, three, True), 2, 10
    for name, tree in json.loads(trees.read_text(encoding="utf-8")).items() if trees else []:
        if isinstance(tree, dict):
            yield f"Fault tree {name}", partial(fault_tree, tree), 1, 1


def knot_rows(trees: Path | None) -> Iterator[list[str]]:
    for name, build, demand, goal in knots(trees):
        questions = [mss.solve, partial(mss.solve, t=TIMES), partial(mss.importance, demand=demand)]
        questions.append(partial(mss.failure_frequency, demand=demand, t=TIMES))
        taken = [seconds(lambda ask=ask, build=build: ask(build())) for ask in questions]
        yield [name, *map(duration_text, taken), *verdict(taken[0], goal)]


def chain_rows() -> Iterator[list[str]]:
    def shop(count: int, crews: int, t: object = math.inf) -> object:
        return mss.solve(
            mss.parallel(MACHINE.copies(count)), t, method="lumped", repair_crews=crews
        )

    def interval(stations: int, size: int, needed: int) -> object:
        units = MACHINE.copies(stations * size)
        plant = mss.series(mss.parallel(units[i::stations]) for i in range(stations))
        return mss.interval_availability(plant, needed, (10, 10 + 100 * TIMES))

    def different(count: int, decades: float) -> list[mss.Component]:
        paces = np.logspace(0, -decades, count)
        return [mss.Component(f"U{i}", [0, 1], x, (19 + i) * x) for i, x in enumerate(paces)]

    mean, rts, most = (
        mss.mean_time_to_failure,
        ieee_rts.generators(),
        mss.k_out_of_n(18, different(20, 1)),
    )
    for name, work, goal in [
        ("20 machines, one crew, steady state", partial(shop, 20, 1), 0.1),
        ("200 machines, three crews, steady state", partial(shop, 200, 3), 0.1),
        ("200 machines, three crews, 200 times", partial(shop, 200, 3, 200 * TIMES), 0.1),
        ("Mean time to failure, IEEE test system", partial(mean, rts, 2850), 5),
        ("Mean time to failure, 18 of 20 different units", partial(mean, most, 1), 5),
        ("200 intervals, 30 identical units", partial(interval, 1, 30, 27), 1),
        ("200 intervals, five stations of four", partial(interval, 5, 4, 3), 1),
        (
            "Direct steady state, 13 units over six decades",
            partial(mss.solve, mss.parallel(different(13, 6)), method="direct"),
            None,
        ),
    ]:
        yield [name, duration_text(taken := seconds(work)), *verdict(taken, goal)]


def capped(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (10**9, before[1]))
    yield from rows
    resource.setrlimit(resource.RLIMIT_AS, before)
