"""A result's indices as a table, for pandas or for a spreadsheet."""

import csv
import io
import math
import os
from collections.abc import Iterable, Sequence

import numpy as np

from mssteach.files.storage import checked_path, write_file
from mssteach.files.tables.cells import FORMULA_STARTS
from mssteach.model.checks import ModelError, quoted
from mssteach.model.demand import Demand
from mssteach.structures.ugf import UGF


def result_table(result: UGF, demand: float | Demand | None = None) -> dict[str, list[float]]:
    """The indices of what `solve` returned, as columns with one row for each time.

    `pandas.DataFrame(result_table(result, demand))` makes a data frame of them.

    >>> from mssteach import Component, solve
    >>> table = result_table(solve(Component("pump", [0, 4], failure=1, repair=3)), demand=2)
    >>> table["time"], table["availability"], table["expected_deficiency"]
    ([inf], [0.75], [0.5])
    """
    if not hasattr(result, "expected_deficiency"):
        raise ModelError(f"{quoted(result)} is not a result. Give what solve(system) returns.")
    columns = {
        "availability": result.availability(demand),
        "unavailability": result.unavailability(demand),
        "expected_performance": result.expected_performance(),
    }
    if demand is not None:
        columns["expected_deficiency"] = result.expected_deficiency(demand)
    if isinstance(demand, Demand):
        columns["loss_of_load_expectation"] = result.loss_of_load_expectation(demand)
        columns["expected_energy_not_supplied"] = result.expected_energy_not_supplied(demand)
    times = math.nan if result.t is None else result.t
    columns = {"time": np.broadcast_to(times, np.shape(columns["availability"])), **columns}
    return {name: np.ravel(column).tolist() for name, column in columns.items()}


def save_results(
    result: UGF, path: str | os.PathLike[str], demand: float | Demand | None = None
) -> None:
    """Write `result_table(result, demand)` to a CSV file, with every digit kept."""
    table = result_table(result, demand)
    write_csv(path, list(table), zip(*table.values(), strict=True))


def write_csv(path: object, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table all or nothing. A spreadsheet shows its text, and never runs it."""
    suffix = checked_path(path).suffix.lower()
    if suffix in (".xlsx", ".xls", ".ods", ".toml"):
        raise ModelError(f"{path}: this table is written as CSV. End the name with .csv.")
    write_file(path, csv_bytes(header, rows, "\t" if suffix == ".tsv" else ","))


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]], between: str = ",") -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=between)
    writer.writerow(map(_as_text, header))
    writer.writerows(map(_as_text, row) for row in rows)
    content = text.getvalue()
    # Excel needs a byte-order mark to see that accents are UTF-8.
    return content.encode("utf-8" if content.isascii() else "utf-8-sig", "replace")


def _as_text(value: object) -> object:
    is_formula = isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS)
    return f"'{value}" if is_formula else value
