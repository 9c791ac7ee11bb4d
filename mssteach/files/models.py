"""`load` reads a model file or a component table, and `save` writes a model file."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple, Unpack

from mssteach.files.components import read_components
from mssteach.files.model_format import model_text, read_model
from mssteach.files.storage import Upload, checked_path, decode, read_file, write_file
from mssteach.files.structure import Entry, assemble
from mssteach.files.tables.reader import Options
from mssteach.files.tables.report import Reading
from mssteach.files.tables.states import States
from mssteach.model.blocks import System, checked_system
from mssteach.model.checks import ModelError

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


class Contents(NamedTuple):
    """What a file holds. A table has no structure, but an account of how it was read."""

    entries: list[Entry]
    structure: str | None
    reading: Reading | None


def load(
    path: object,
    *,
    structure: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    units: Mapping[str, str] | None = None,
    states: States = None,
) -> System:
    """The system in a model file (TOML), or in a component table (CSV, TSV, xlsx, data frame).

    `structure` is text such as `'series(parallel(2 * Pump), "Main pipe")'`. Without one, a
    table's components are in parallel. `columns` maps fields to unusual headers, as in
    `{"capacity": "Leistung"}`. `units` gives those that the file lacks, as in `{"mttr": "h"}`,
    and `states` lists its states from the worst to the best. `sheet`, `encoding` and `decimal`
    settle what else it leaves open. What was assumed or left unread gives a `ReadWarning`.

    >>> load({"Name": ["Pump"], "Count": [2], "Capacity": [5], "FOR": [0.1]})
    parallel(Pump#1, Pump#2)
    """
    return read_system(
        path,
        structure,
        states,
        columns=columns,
        units=units,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )


def read_system(
    source: object, structure: str | None, states: States, **options: Unpack[Options]
) -> System:
    found = read_contents(source, states, str(structure or ""), **options)
    if structure is None and found.structure is not None:
        with _naming(source.name if isinstance(source, Upload) else str(source)):
            return assemble(found.entries, found.structure)
    if found.reading:
        found.reading.announce()
    system = assemble(found.entries, structure)
    if found.reading:
        found.reading.attach(system)
    return system


def save(system: System, path: str | os.PathLike[str]) -> None:
    """Write the system to a model file, which `load` reads back exactly.

    If anything goes wrong, a file that was there already stays as it was.
    """
    system = checked_system(system, "save")
    if checked_path(path).suffix.lower() in (*_TABLE_SUFFIXES, ".ipynb", ".py"):
        raise ModelError(f"{path}: save writes a model file. End the name with .toml.")
    write_file(path, model_bytes(system))


def model_bytes(system: System) -> bytes:
    """The model file, once it is certain that it can be read back."""
    text = model_text(system)
    assemble(*read_model(text))
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        broken = text[max(error.start - 20, 0) : error.end]
        raise ModelError(f"{broken!a} ends in half a character. Retype that name.") from None


def read_contents(
    source: object, states: States = None, structure: str = "", **options: Unpack[Options]
) -> Contents:
    """The components and the structure in a path, an `Upload` or a table in memory."""
    if isinstance(source, str | os.PathLike | Upload):
        source = read_file(source)
        if _is_model_file(source):
            text = decode(source, options.get("encoding"))
            with _naming(source.name):
                for option, value in {"states": states, **options}.items():
                    if value is not None and option not in ("encoding", "ignored", "reading"):
                        raise ModelError(f"{option} is for tables, and this is a model file.")
                entries, written = read_model(text)
                if not isinstance(written, str):
                    raise ModelError('it needs a line like structure = "series(A, B)".')
            return Contents(entries, written, None)
    reading = read_components(source, states, structure, **options)
    return Contents(reading.entries, None, reading)


def _is_model_file(file: Upload) -> bool:
    if file.name.lower().endswith((".toml", *_TABLE_SUFFIXES)):
        return file.name.lower().endswith(".toml")
    return bool(re.search(rb"(?m)^(\xef\xbb\xbf)?format *=", file.content[:10_000]))


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        raise ModelError(f"{name}: {error}") from None
