"""`mssteach export` writes a model's handout or worked solution, or the course as static pages."""

import argparse
import math
from pathlib import Path

from mssteach.cli import Commands
from mssteach.cli._options import add_table_options, advice_as_flags, check_free, read_inputs
from mssteach.cli.solve import time_as_flag
from mssteach.model.checks import ModelError


def add_parser(commands: Commands) -> argparse.ArgumentParser:
    summary = "write a model's handout, or the course as static pages; both work offline"
    parser = commands.add_parser("export", help=summary, description=f"W{summary[1:]}.")
    parser.add_argument(
        "model", nargs="?", type=Path, metavar="MODEL", help="a model file or a component table"
    )
    parser.add_argument("--course", action="store_true", help="export the lessons, not a model")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="PATH",
        help="an .html handout (the default, named after the model), a .md or .tex worked "
        "solution, or the course's folder (default course)",
    )
    parser.add_argument("--structure", help="how a table's components are joined")
    parser.add_argument("--demand", metavar="W", help="a number, or a file with a demand curve")
    parser.add_argument("-t", "--time", type=float, metavar="T", help="(default the steady state)")
    parser.add_argument("--horizon", type=float, metavar="T", help="the last time in the plots")
    parser.add_argument("--title", help="the handout's heading (default the model's name)")
    parser.add_argument("--force", action="store_true", help="replace files that are there")
    add_table_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    if options.course == (options.model is not None):
        raise ModelError("Give either a model, like: mssteach export plant.toml, or --course.")
    print(_export_course(options) if options.course else _export_model(options))
    return 0


@time_as_flag()
def _export_model(options: argparse.Namespace) -> Path:
    from mssteach.files.storage import write_file
    from mssteach.publish.handout import handout
    from mssteach.teaching.worked.solution import explain

    with advice_as_flags():
        system, demand = read_inputs(str(options.model), options)
    output = options.output or Path(f"{options.model.stem}.html")
    if output.suffix.lower() not in (".html", ".md", ".tex"):
        raise ModelError(f"The output {output} must end in .html, .md or .tex.")
    check_free([output], options.force)
    t = math.inf if options.time is None else options.time
    if output.suffix.lower() == ".html":
        title = options.title or options.model.stem
        text = handout(system, title=title, t=t, demand=demand, horizon=options.horizon)
        write_file(output, text.encode())
    else:
        _check_unused(options, ["title", "horizon"], "a handout, whose name ends in .html")
        explain(system, t=t, demand=demand).save(output)
    return output


def _export_course(options: argparse.Namespace) -> Path:
    from mssteach.files.storage import write_file
    from mssteach.publish.course import notebooks
    from mssteach.publish.course_pages import course_pages

    _check_unused(options, ["structure", "demand", "time", "horizon", "title"], "a model")
    _check_unused(options, ["column", "sheet", "encoding", "decimal"], "a table")
    folder, pages = options.output or Path("course"), course_pages(notebooks())
    check_free([folder / name for name in pages], options.force)
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in pages.items():
        write_file(folder / name, text.encode())
    return folder / "index.html"


def _check_unused(options: argparse.Namespace, names: list[str], purpose: str) -> None:
    for name in names:
        if getattr(options, name) is not None:
            raise ModelError(f"--{name} is only for {purpose}. Leave it out.")
