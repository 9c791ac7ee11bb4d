"""Read a log from a file or a table, and write one. Rows may come in any order."""

import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from mssteach import limits
from mssteach.files.log_columns import log_table
from mssteach.files.log_layouts import parsed_log
from mssteach.files.log_times import Settings
from mssteach.files.results import write_csv
from mssteach.files.storage import Upload
from mssteach.files.tables import units
from mssteach.files.tables.reader import Options
from mssteach.model.checks import ModelError, check_limit, is_list, quoted
from mssteach.model.log import COLUMNS, Log
from mssteach.model.pairs import numbered


class _Unnamed(dict[str, list[object]]):
    """Rows of four values, whose layout needs no telling."""


def read_log(
    source: object,
    time_unit: str | None = None,
    settings: Settings | None = None,
    **options: Unpack[Options],
) -> Log:
    """The log in a file, a data frame, a dictionary of columns or a list of rows.

    Times are converted to `time_unit`; without it, dates count in days.
    """
    check_time_unit(time_unit)
    settings = settings or Settings()
    if isinstance(source, Log) and settings.states is None and settings.observed is None:
        log = source
    else:
        rows = _with_headers(source.columns if isinstance(source, Log) else source)
        table = log_table(rows, settings, **options)
        log = parsed_log(table, settings)
        table.finish()
        table.reading.announce()
        if isinstance(source, Log):
            log = replace(log, time_unit=source.time_unit)
        if isinstance(rows, _Unnamed):
            log = replace(log, layout="")
    if not time_unit or not log.time_unit or units.same_unit(time_unit, log.time_unit):
        return replace(log, time_unit=time_unit) if time_unit else log
    old, new = units.time_unit(log.time_unit), units.time_unit(time_unit)
    if old is None or new is None:
        raise ModelError(
            f"The log's times are in {log.time_unit!r}, which cannot be turned into "
            f"{time_unit!r}. The units known are {', '.join(units.HOURS)}."
        )
    factor = float(units.HOURS[old] / units.HOURS[new])
    return replace(log, time=log.time * factor, time_unit=time_unit)


def check_time_unit(time_unit: object) -> None:
    if time_unit is not None and (not isinstance(time_unit, str) or not time_unit.strip()):
        raise ModelError(f"The time unit is {quoted(time_unit)}. Give one like 'hour'.")


def save_log(log: object, path: object) -> None:
    """Write a log, such as `simulate(...).log`, as a CSV file that `estimate_rates` reads."""
    table = read_log(log)
    check_limit(len(table), limits.ROWS, "The log has {} rows", "Simulate fewer runs.")
    if table.ends_apart:  # In a file a unit's last row ends all its components, so part them.
        places, unit = np.unique(
            numbered(table.unit, table.component, len(table.names)), return_inverse=True
        )
        table = replace(table, units=range(1, len(places) + 1), unit=unit)
    time = f"time ({table.time_unit})" if table.time_unit else "time"
    write_csv(path, ["unit", "component", time, "state"], table.rows())


def _with_headers(source: Any) -> object:
    """Rows without headers have their values in the order of `COLUMNS`."""
    if hasattr(source, "itertuples") or isinstance(source, Upload) or not is_list(source):
        return source
    if isinstance(source, np.ndarray) and source.dtype.names:
        return {title: source[title] for title in source.dtype.names}
    rows = list(itertools.islice(source, limits.ROWS + 1))
    if not rows:
        raise ModelError("The log is empty. Give rows like (1, 'pump', 0.0, 2).")
    if all(isinstance(row, np.void) and row.dtype.names for row in rows):
        return [{title: row[title] for title in row.dtype.names} for row in rows]
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if all(isinstance(row, Mapping) for row in rows):
        return rows
    for number, row in enumerate(rows):
        rows[number] = list(itertools.islice(row, 5)) if is_list(row) else []
        if len(rows[number]) != len(COLUMNS):
            raise ModelError(
                f"The table, row {number + 1}: {quoted(row)} is not a row of a log. Give four "
                "values: unit, component, time and state."
            )
    has_header = {str(value).strip().lower() for value in rows[0]} >= {"component", "state"}
    header = map(str, rows.pop(0)) if has_header else COLUMNS
    return _Unnamed({title: [row[i] for row in rows] for i, title in enumerate(header)})
