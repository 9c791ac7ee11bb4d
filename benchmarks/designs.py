"""The search for the cheapest design, on benchmark problems given in a file."""

import json
import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import mssteach as mss
from mssteach.figures.text import duration_text


def rows(problems: Path) -> Iterator[list[str]]:
    """Each problem has `subsystems` of (availability, cost, capacity), a demand and `optima`."""
    for name, problem in json.loads(problems.read_text(encoding="utf-8")).items():
        stages = [
            [
                (mss.Component.from_probabilities(f"{i}.{j}", [0, level], [1 - up, up]), price)
                for j, (up, price, level) in enumerate(stage)
            ]
            for i, stage in enumerate(problem["inputs"]["subsystems"])
        ]
        demand = mss.Demand(*zip(*problem["inputs"]["demand_level_and_duration"], strict=True))
        for mixed, goal in [(False, 1), (True, 10)]:
            costs, slowest = [], 0.0
            for known in (one for one in problem["optima"] if one["mixed"] == mixed):
                taken = []
                for _ in range(3):
                    started = time.perf_counter()
                    design = mss.cheapest_design(stages, demand, known["target"], mixed=mixed)
                    taken.append(time.perf_counter() - started)
                if abs(design.cost - known["cost"]) > 1e-9:
                    raise SystemExit(f"{name}: found {design.cost}, not {known['cost']}")
                costs.append(f"{design.cost:g}")
                slowest = max(slowest, statistics.median(taken))
            work, verdict = name + ", mixed" * mixed, "met" if slowest <= goal else "missed"
            yield [work, ", ".join(costs), duration_text(slowest), f"{goal} s", verdict]
