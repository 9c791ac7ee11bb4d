"""What several subcommands share: reading a model and a demand, and sparing existing files."""

import argparse
import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from mssteach.files.tables.report import ReadWarning
from mssteach.model.blocks import System
from mssteach.model.checks import ModelError, quoted
from mssteach.model.demand import Demand

if TYPE_CHECKING:
    from mssteach.files.tables.reader import Options


def add_table_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for a table that leaves these open").add_argument
    add("--column", metavar="FIELD=HEADER", action="append", help="like capacity=Leistung")
    add("--units", metavar="FIELD=UNIT", action="append", help="like mttr=h")
    add("--states", metavar="STATE", nargs="+", help="from the worst to the best, like down,up")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="like cp1251")
    add("--decimal", metavar="MARK", help="the decimal mark: . or ,")


def check_free(paths: Iterable[Path], force: bool) -> None:
    if not force and (taken := [path for path in paths if path.exists()]):
        raise ModelError(f"{taken[0]} is there already. Add --force, or choose another --output.")


def check_folder(folder: Path, names: Iterable[str], force: bool) -> list[Path]:
    """The paths of the files that are to be written in the output folder."""
    if folder.is_file():
        raise ModelError(f"{folder} is a file. Give --output the name of a folder.")
    paths = [folder / name for name in names]
    check_free(paths, force)
    return paths


def read_inputs(path: str, options: argparse.Namespace) -> tuple[System, float | Demand | None]:
    """The system in a file, and the demand: None, a number or a curve in the same unit."""
    from mssteach.files import component_columns
    from mssteach.files import demand as curves
    from mssteach.files.models import read_system

    columns, units = (
        _pairs(options.column, "--column", "capacity=Leistung"),
        _pairs(options.units, "--units", "mttr=h"),
    )
    fields = {*component_columns.FIELDS, *curves.FIELDS}
    ignored = [key for key, header in columns.items() if not header and key not in fields]

    def share(pairs: dict[str, str], is_curve: bool) -> dict[str, str]:
        return {
            k: v for k, v in pairs.items() if (k in curves.FIELDS) == is_curve and k not in ignored
        }

    def reading(is_curve: bool) -> "Options":
        is_model = not is_curve and path.lower().endswith(".toml")
        return {
            "columns": {field: text or None for field, text in share(columns, is_curve).items()}
            or None,
            "ignored": ignored,
            "units": share(units, is_curve) or None,
            "sheet": None if is_curve else options.sheet,
            "encoding": options.encoding,
            "decimal": None if is_model else options.decimal,
        }

    states = options.states and [state.strip() for state in ",".join(options.states).split(",")]
    system = read_system(path, options.structure, states, **reading(is_curve=False))
    if options.demand is None:
        return system, None
    if re.fullmatch(r"[-+]?([\d.,]+([eE][-+]?\d+)?|nan|inf)( ?[a-zA-Z/]{1,4})?", options.demand):
        return system, read_number(options.demand, "--demand")
    if not Path(options.demand).is_file():
        raise ModelError(
            f"The demand {quoted(options.demand)} is neither a number, like 2.5, nor a file."
        )
    return system, curves.read_curve(options.demand, system.unit, None, **reading(is_curve=True))


def _pairs(given: list[str] | None, flag: str, example: str) -> dict[str, str]:
    for pair in given or []:
        if "=" not in pair:
            raise ModelError(f"{flag} is {quoted(pair)}. Write it like {example}.")
    return dict(pair.split("=", 1) for pair in given or [])


def read_number(text: str, flag: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ModelError(f"{flag} is {quoted(text)}. Give a plain number, like 0.5.") from None


@contextmanager
def advice_as_flags() -> Iterator[None]:
    """Give the readers' warnings as plain lines, and their advice and any error's as flags."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ReadWarning)
            yield
    except ModelError as error:
        raise ModelError(_with_flags(str(error))) from None
    for warning in caught:
        print("mssteach: warning:", _with_flags(str(warning.message)), file=sys.stderr)


def _with_flags(message: str) -> str:
    text = r"""(?:'[^']*'|"[^"]*")"""

    def flags(call: re.Match[str]) -> str:
        flag = "--column" if call[1] == "columns" else "--units"
        pairs = re.findall(rf"({text}|field): ({text}|None|\.\.\.)", call[2])
        words = [
            (re.sub(r"^'(\w+)'$", r"\1", key), "" if to == "None" else to) for key, to in pairs
        ]
        return " ".join(f"{flag} {key}={to}" for key, to in words)

    message = re.sub(rf"\b(columns|units)=\{{((?:{text}|[^'\"}}])*)\}}", flags, message)
    message = re.sub(
        r"\bstates=\[([^\]]*)\]", lambda c: f"--states {c[1].replace(', ', ',')}", message
    )
    message = message.replace("repair_crews=", "--repair-crews ")
    return re.sub(r"\b(sheet|encoding|decimal|method)=", r"--\1 ", message)
