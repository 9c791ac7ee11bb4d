"""`mssteach sheet` writes variants of a problem sheet, their answer key and Moodle XML."""

import argparse
import runpy
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mssteach import limits
from mssteach.cli import Commands
from mssteach.cli._options import check_folder
from mssteach.model.checks import ModelError, check_limit, whole_number
from mssteach.teaching.bank import find_exercise, lesson_exercises, lesson_numbers
from mssteach.teaching.exercises import Exercise, exercises_in, title_of

FILES = ("sheet.html", "key.html", "moodle.xml")


def add_parser(commands: Commands) -> argparse.ArgumentParser:
    summary = "write variants of a problem sheet, with an answer key and Moodle XML"
    parser = commands.add_parser("sheet", help=summary, description=f"W{summary[1:]}.")
    parser.add_argument(
        "sources",
        nargs="*",
        metavar="EXERCISES",
        help="a lesson's number, an exercise's name, or a .py file of your own, which is run",
    )
    who = parser.add_mutually_exclusive_group()
    who.add_argument("-n", "--variants", type=int, metavar="N", help="seeds 1 to N (default 1)")
    who.add_argument("--seeds", nargs="+", metavar="SEED", help="such as student numbers")
    parser.add_argument("--secret", default="", help="any text, to give unforeseeable numbers")
    parser.add_argument("--title", default="Multi-state systems", help="the sheet's heading")
    parser.add_argument(
        "-o", "--output", type=Path, default="sheet", metavar="FOLDER", help="(default sheet)"
    )
    parser.add_argument("--force", action="store_true", help="replace files that are there")
    parser.add_argument("--list", action="store_true", help="name the exercises and stop")
    return parser


def run(options: argparse.Namespace) -> int:
    from mssteach.files.storage import write_file
    from mssteach.publish.moodle import moodle_xml
    from mssteach.publish.sheet import key_html, pose_problems, sheet_html

    if options.list:
        with _own_code(options.sources):
            for source in options.sources or lesson_numbers():
                for name, exercise in _exercises(source).items():
                    print(f"{source}  {name:<30}  {title_of(exercise)}")
        return 0
    if not options.sources:
        raise ModelError("Say which exercises, like: mssteach sheet 03. Add --list to see them.")
    count = whole_number(1 if options.variants is None else options.variants, "--variants", 1)
    check_limit(count, limits.QUESTIONS, "You asked for {} variants", "Ask for fewer.")
    paths = check_folder(options.output, FILES, options.force)
    with _own_code(options.sources):
        exercises = [one for source in options.sources for one in _exercises(source).values()]
        seeds = options.seeds or range(1, count + 1)
        problems = pose_problems(list(dict.fromkeys(exercises)), seeds, options.secret)
    texts = [write(options.title, problems) for write in (sheet_html, key_html, moodle_xml)]
    options.output.mkdir(parents=True, exist_ok=True)
    for path, text in zip(paths, texts, strict=True):
        write_file(path, text.encode())
        print(path)
    return 0


def _exercises(source: str) -> dict[str, Exercise]:
    if source.endswith(".py"):
        if not Path(source).is_file():
            raise ModelError(f"There is no file {source!r}. Check its name and folder.")
        if found := exercises_in(runpy.run_path(source)):
            return found
        raise ModelError(f"{source} holds no exercise. Write one as: def my_exercise(draw): ...")
    number = source.partition("-")[0]
    if not number.isdecimal():
        return {source: find_exercise(source)}
    if number.zfill(2) not in lesson_numbers():
        raise ModelError(f"There is no lesson {source}. Choose from {', '.join(lesson_numbers())}.")
    return lesson_exercises(number.zfill(2))


@contextmanager
def _own_code(sources: list[str]) -> Iterator[None]:
    """Report a fault in the lecturer's file in one line that says where it is."""
    try:
        yield
    except SyntaxError as error:
        raise ModelError(f"{error.filename}, line {error.lineno}: {error.msg}.") from error
    except Exception as error:
        own = [at for at in traceback.extract_tb(error.__traceback__) if at.filename in sources]
        if not own:
            raise
        where = f"{own[-1].filename}, line {own[-1].lineno}"
        raise ModelError(f"{where}: {type(error).__name__}: {error}") from error
