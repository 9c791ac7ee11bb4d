"""The `mssteach` command. Each public module here is a subcommand: `add_parser` and `run`."""

import argparse
import pkgutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version
from typing import TypeAlias

from mssteach.cli._streams import tolerant_streams
from mssteach.model.checks import ModelError, TooLargeError

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one subcommand. Bad input gives one line on standard error and exit status 2."""
    with tolerant_streams():
        try:
            return _run(arguments)
        except (ModelError, TooLargeError, OSError) as error:
            message = " ".join(str(error).splitlines())
        except UnicodeEncodeError as error:  # Such as a name whose bytes were not text.
            near = error.object[max(error.start - 20, 0) : error.end + 20]
            message = f"{near!a} cannot be written in {error.encoding}. Choose another name."
        except KeyboardInterrupt:
            return 130
        with suppress(OSError):
            print("mssteach:", message, file=sys.stderr)
        return 2


def _run(arguments: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(
        prog="mssteach", description="Teach and explore the reliability of multi-state systems."
    )
    parser.add_argument("--version", action="version", version=version("mssteach"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(__path__):
        if not found.name.startswith("_"):
            module = import_module(f"{__name__}.{found.name}")
            module.add_parser(commands).set_defaults(run=module.run)
    try:
        options = parser.parse_args(arguments)
        return int(options.run(options))
    finally:
        sys.stdout.flush()  # Here a full disk can still be reported.
