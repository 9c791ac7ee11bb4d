"""`mssteach solve FILE` prints the indices of the system in a model file or a table."""

import argparse
import json
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mssteach.cli import Commands
from mssteach.cli._options import (
    add_table_options,
    advice_as_flags,
    check_free,
    read_inputs,
    read_number,
)
from mssteach.files.tables.report import reading_of
from mssteach.model.blocks import System
from mssteach.model.checks import ModelError, TooLargeError, whole_number

_LABELS = {
    "time": "Time",
    "availability": "Availability",
    "unavailability": "Unavailability",
    "expected_performance": "Expected performance",
    "expected_deficiency": "Expected deficiency",
    "loss_of_load_expectation": "Loss-of-load expectation",
    "expected_energy_not_supplied": "Energy not supplied",
}


def add_parser(commands: Commands) -> argparse.ArgumentParser:
    about = "print the indices of the system in a model file or a component table"
    parser = commands.add_parser("solve", help=about, description=about)
    add = parser.add_argument
    add("file", metavar="FILE", help="a model file (TOML), or a table (CSV, TSV or xlsx)")
    add("--structure", metavar="TEXT", help='like "series(parallel(C1, C2), C3)"')
    add("--demand", metavar="W", help="a level, or a file with a demand curve; default: any output")
    add("--time", metavar="T", nargs="+", action="extend", help="default: inf, the steady state")
    add("--method", default="combined", help="combined (default), direct, lumped or recursive")
    add("--repair-crews", metavar="K", help="how many repairs go on at once; direct or lumped only")
    add("--json", action="store_true", help="print JSON, with every digit")
    add("--output", metavar="CSV", help="also write the indices to this file")
    add("--force", action="store_true", help="replace that file if it is there")
    add_table_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    from mssteach.figures.reading import reading_text
    from mssteach.files.results import result_table, save_results
    from mssteach.solver.methods import solve

    times = [read_number(text, "--time") for text in options.time or ["inf"]]
    crews = None
    if options.repair_crews:
        crews = whole_number(read_number(options.repair_crews, "--repair-crews"), "repair_crews", 0)
    if options.output is not None:
        check_free([Path(options.output)], options.force)
    with advice_as_flags(), time_as_flag():
        system, demand = read_inputs(options.file, options)
        result = solve(system, times, method=options.method, repair_crews=crews)
    table = result_table(result, demand)
    if options.output is not None:
        save_results(result, options.output, demand)
    if options.json:
        rows = [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]
        rows = [row | {"time": None} if row["time"] == math.inf else row for row in rows]
        units = {"unit": system.unit, "time_unit": system.time_unit}
        print(json.dumps({**units, "results": rows}, indent=2))
    else:
        text = _text(table, system)
        if reading := reading_of(system):
            text += f"\n\n{reading_text(reading)}"
        print(text)
    return 0


@contextmanager
def time_as_flag() -> Iterator[None]:
    """Where there is no long run, ask for a time in the way that a command takes it."""
    try:
        yield
    except (ModelError, TooLargeError) as error:
        advice = "Give a time, as in --time 1000."
        raise type(error)(re.sub(r"Give a time, as in solve\(.*", advice, str(error))) from None


def _text(table: dict[str, list[float]], system: System) -> str:
    """One row for each index and one column for each time, or the reverse for many times."""
    from mssteach.figures.marks import long_run_name
    from mssteach.figures.tables import Table
    from mssteach.figures.text import with_unit
    from mssteach.files.storage import plain

    units = {"time": system.time_unit}
    units |= dict.fromkeys(["expected_performance", "expected_deficiency"], system.unit)
    lines = [
        [plain(with_unit(_LABELS[name], units.get(name, ""))), *(f"{x:.6g}" for x in column)]
        for name, column in table.items()
    ]
    lines[0] = [long_run_name(system) if text == "inf" else text for text in lines[0]]
    if len(lines[0]) > 5:
        lines = [list(row) for row in zip(*lines, strict=True)]
    return repr(Table(lines[0], lines[1:]))
