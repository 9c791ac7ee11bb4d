"""`mssteach lab`: put the lessons in a working folder and open them in JupyterLab."""

import argparse
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import quote

from mssteach.cli import Commands
from mssteach.publish.copies import Copy, copy_course
from mssteach.publish.course import lesson_folder, lessons

# JupyterLab asks about news until a setting answers, whatever its command line says. This folder
# answers with a default, which the user's own settings still override.
DEFAULTS = Path(__file__).parent.parent / "publish/assets/jupyter"


def add_parser(commands: Commands) -> argparse.ArgumentParser:
    parser = commands.add_parser("lab", help="open the lessons in JupyterLab", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default="lessons", help="default: lessons")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--port", type=int, help="default: 8888, or the next that is free")
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    return parser


def run(options: argparse.Namespace) -> int:
    folder = Path(os.path.expanduser(options.folder)).resolve()
    print(*_told(folder, copy_course(folder)), sep="\n", flush=True)
    if options.copy_only:
        return 0
    flags = [f"--LabApp.default_url=/lab/tree/{quote(lessons()[0].name)}"]
    flags += ["--ServerApp.root_dir=."] + ["--no-browser"] * options.no_browser
    flags += [] if options.port is None else [f"--port={options.port}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--allow-root")  # In a container, root is often the only user.
    folders = [os.environ.get("JUPYTER_CONFIG_PATH"), str(DEFAULTS)]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    os.chdir(folder)

    from mssteach.publish.laboratory import run_jupyterlab

    run_jupyterlab(flags)
    return 0


def _told(folder: Path, copies: Sequence[Copy]) -> Iterator[str]:
    def name(path: Path) -> str:
        return str(path.relative_to(folder) if path.is_relative_to(folder) else path)

    def named(outcome: str) -> list[str]:
        return [name(one.path) for one in copies if one.outcome == outcome]

    yield f"The lessons are in {folder}: {len(named('copied'))} files copied."
    if names := ", ".join(named("updated")):
        yield f"Brought up to date, since you had not changed them: {names}."
    if names := ", ".join(named("unwritable")):
        yield f"Out of date, but cannot be written: {names}. The new ones are in {lesson_folder()}."
    if names := ", ".join(named("edited")):
        yield f"Left as you have them: {names}. Rename one to get a fresh copy."
    for path, _, newer in copies:
        if newer:
            yield f"The new version of {name(path)} is {name(newer)}."
