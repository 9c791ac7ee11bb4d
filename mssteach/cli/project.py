"""`mssteach project` writes a class's data for lesson 17, the marking guide and the answers."""

import argparse
import re
from pathlib import Path

from mssteach import limits
from mssteach.cli import Commands
from mssteach.cli._options import check_folder
from mssteach.model.checks import ModelError, check_limit, quoted

FILES = ("key.html", "answers.csv")


def add_parser(commands: Commands) -> argparse.ArgumentParser:
    summary = "write each student's data for the project, the marking guide and the answers"
    parser = commands.add_parser("project", help=summary, description=f"W{summary[1:]}.")
    who = parser.add_mutually_exclusive_group(required=True)
    who.add_argument(
        "class_list", nargs="?", metavar="LIST", help="a text file with one student number a line"
    )
    who.add_argument("--seeds", nargs="+", metavar="SEED", help="the student numbers themselves")
    parser.add_argument(
        "-o", "--output", type=Path, default="marking", metavar="FOLDER", help="(default marking)"
    )
    parser.add_argument("--force", action="store_true", help="replace the key and the answers")
    return parser


def run(options: argparse.Namespace) -> int:
    from mssteach.files.results import write_csv
    from mssteach.files.storage import write_file
    from mssteach.publish.project_key import answer_row, key_html, reference
    from mssteach.publish.sheet import distinct_seeds
    from mssteach.teaching.project.case import case_of
    from mssteach.teaching.project.handed_out import folder_name, hand_out

    numbers = distinct_seeds(options.seeds or _class_list(options.class_list))
    check_limit(len(numbers), limits.QUESTIONS, "The class has {} students", "Split the list.")
    key, answers = check_folder(options.output, FILES, options.force)
    references = []
    for case in map(case_of, numbers):
        hand_out(case, folder := options.output / folder_name(case.number))
        references.append(reference(case))
        print(folder, flush=True)
    rows = [answer_row(one) for one in references]
    write_file(key, key_html(references).encode())
    write_csv(answers, list(rows[0]), [list(row.values()) for row in rows])
    print(key, answers, sep="\n")
    return 0


def _class_list(path: str) -> list[str]:
    """A line with a name or further columns would silently make another student's case."""
    from mssteach.files.storage import decode, plain, read_file

    if path.lower().endswith((".xlsx", ".xls", ".ods")):
        raise ModelError(
            f"{path} is a workbook. Save its column of student numbers as text or CSV."
        )
    numbers = []
    for place, line in enumerate(decode(read_file(path)).splitlines(), 1):
        if re.search(r"[\s,;]", number := plain(line).strip('"')):
            raise ModelError(
                f"{path}, line {place}: {quoted(line)} is not one student number. Keep only that "
                "column, with no header. Give a number that has a space or a comma with --seeds."
            )
        numbers += [number] * bool(number)
    if not numbers:
        raise ModelError(f"{path} has no student number. Write one on each line.")
    return numbers
