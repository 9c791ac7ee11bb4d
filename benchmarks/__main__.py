"""Time mssteach beside its peers, and print the tables of docs/performance.md."""

import argparse
import itertools
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Before NumPy loads: every contestant gets one core.

from benchmarks import designs, lifetimes, panels, site, sizes, solver

HEADER = ["Work", "Beside", "mssteach", "Peer", "Ratio", "Goal", ""]


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print("|", " | ".join(row), "|", flush=True)
    print()


parser = argparse.ArgumentParser(prog="benchmarks", description=__doc__)
in_python, in_browser = (
    ["sizes", "solver", "lifetimes", "designs", "methods"],
    ["paint", "lessons", "memory"],
)
parser.add_argument("--only", choices=[*in_python, *in_browser, "site"])
parser.add_argument("--lifetimes", type=Path, help="a JSON file with the right values of A(t)")
parser.add_argument("--trees", type=Path, help="a JSON file of fault trees to time as well")
parser.add_argument("--designs", type=Path, help="a JSON file of design problems to time as well")
options = parser.parse_args()
only = options.only
if only in (None, "sizes"):
    header = ["Work", "One time", "200 times", "Importance", "Frequency, 200 times", "Goal", ""]
    table(header, sizes.capped(sizes.knot_rows(options.trees)))
    table(["Work", "Time", "Goal", ""], sizes.capped(sizes.chain_rows()))
if only in (None, "solver"):
    table(HEADER, solver.rows())
if only in (None, "lifetimes"):
    header = ["Work", "mssteach", "RePyability", "Ratio", "Our error", "Its error", ""]
    table(header, lifetimes.rows(options.lifetimes))
if only in (None, "designs") and options.designs:
    table(["Problem", "Least costs", "Slowest", "Goal", ""], designs.rows(options.designs))
if only in (None, "methods"):
    table(["Components", *solver.RUNNERS], solver.method_rows())
if only in (None, "site"):
    table(site.HEADER, site.rows())
if only in (None, *in_browser):
    with panels.opener() as notebook:
        if only in (None, "paint"):
            table(HEADER, panels.comparisons(notebook))
        if only in (None, "lessons"):
            header = ["Lesson", "Kernel's peak (MB)", "Slider to repaint (ms)"]
            table(header, panels.lesson_rows(notebook))
        if only in (None, "memory"):
            table(
                ["The explorer", "Before", "After", "After as many again"],
                panels.growth_rows(notebook),
            )
