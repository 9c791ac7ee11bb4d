"""The `mssteach` command. Each public module here is a subcommand: `add_parser` and `run`."""

import argparse
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from typing import TypeAlias

from mssteach.model.checks import ModelError, TooLargeError

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one subcommand. Bad input gives one line on standard error and exit status 2."""
    parser = argparse.ArgumentParser(
        prog="mssteach", description="Teach and explore the reliability of multi-state systems."
    )
    parser.add_argument("--version", action="version", version=version("mssteach"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for found in pkgutil.iter_modules(__path__):
        if not found.name.startswith("_"):
            module = import_module(f"{__name__}.{found.name}")
            module.add_parser(commands).set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    try:
        return int(options.run(options))
    except (ModelError, TooLargeError, OSError) as error:
        print("mssteach:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
