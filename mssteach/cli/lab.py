"""`mssteach lab`: put the lessons in a working folder and open them in JupyterLab."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote

from mssteach.cli import Commands
from mssteach.publish.course import lesson_folder, lessons


def add_parser(commands: Commands) -> argparse.ArgumentParser:
    parser = commands.add_parser("lab", help="open the lessons in JupyterLab", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default="lessons", help="default: lessons")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--port", type=int, help="default: 8888, or the next that is free")
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    return parser


def run(options: argparse.Namespace) -> int:
    folder = options.folder.expanduser().resolve()
    copied, kept = copy_lessons(folder)
    print(f"The lessons are in {folder}: {len(copied)} files copied.", flush=True)
    if kept:
        names = ", ".join(path.name for path in kept)
        print(f"Left as you have them: {names}. Rename one to get a fresh copy.", flush=True)
    if options.copy_only:
        return 0
    command = [sys.executable, "-m", "jupyterlab"]
    command += [f"--LabApp.default_url=/lab/tree/{quote(lessons()[0].name)}"]
    command += ["--ServerApp.root_dir=."] + ["--no-browser"] * options.no_browser
    command += [] if options.port is None else [f"--port={options.port}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")  # In a container, root is often the only user.
    if os.name == "nt":
        return subprocess.call(command, cwd=folder)
    os.chdir(folder)
    os.execv(sys.executable, command)  # JupyterLab takes over, and gets Ctrl-C itself.


def copy_lessons(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copy the files that are missing. Returns those, and the ones that differ and were kept."""
    source, copied, kept = lesson_folder(), [], []
    for original in [*lessons(), *sorted(source.glob("data/*"))]:
        target = folder / original.relative_to(source)
        if not os.path.lexists(target):
            target.parent.mkdir(parents=True, exist_ok=True)
            unfinished = target.with_name(f".{target.name}.part")
            shutil.copyfile(original, unfinished)
            unfinished.replace(target)
            copied.append(target)
        elif not target.is_file() or target.read_bytes() != original.read_bytes():
            kept.append(target)
    return copied, kept
