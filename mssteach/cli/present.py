"""`mssteach present` shows a lesson or a model on a projector: no code, and large type."""

import argparse
from functools import partial
from pathlib import Path

from mssteach.cli import Commands
from mssteach.model.checks import ModelError, whole_number
from mssteach.model.demand import constant_demand
from mssteach.publish.copies import copy_course
from mssteach.publish.course import find_lesson, notebooks
from mssteach.publish.scratch import scratch_folder


def add_parser(commands: Commands) -> argparse.ArgumentParser:
    summary = "show a lesson or a model without code, in large type"
    parser = commands.add_parser("present", help=summary, description=f"S{summary[1:]}.")
    parser.add_argument(
        "subject",
        nargs="?",
        metavar="LESSON|MODEL",
        help="a lesson's number or name, a model file, a component table, or a notebook of your "
        "own, which is run (default: a list of the lessons)",
    )
    parser.add_argument("--structure", help="how a table's components are joined")
    parser.add_argument("--demand", type=float, help="the demand at which a model opens")
    parser.add_argument("--no-text", action="store_true", help="of the prose, keep only headings")
    parser.add_argument("--font-size", type=int, metavar="PIXELS", help="(default: fit the screen)")
    parser.add_argument("--dark", action="store_true", help="light type on a dark ground")
    parser.add_argument("--port", type=int, default=8866, help="(default 8866, or the next free)")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    return parser


def run(options: argparse.Namespace) -> int:
    port = whole_number(options.port, "--port", 1, 65_000)
    if options.font_size is not None:
        whole_number(options.font_size, "--font-size", 10, 72)
    with scratch_folder() as folder:
        first = _first_notebook(options, folder)

        from mssteach.publish.lecture import for_projector
        from mssteach.publish.serving import serve

        prepare = partial(for_projector, font_size=options.font_size, text=not options.no_text)
        theme = "dark" if options.dark else "light"
        serve(first, prepare, port=port, theme=theme, open_browser=not options.no_browser)
    return 0


def _first_notebook(options: argparse.Namespace, folder: Path) -> Path:
    """The notebook to open. All but a lecturer's own are put in the scratch folder."""
    from mssteach.files.models import load
    from mssteach.publish.lecture import write_contents, write_model_notebook

    path = Path(options.subject or "")
    if path.suffix and path.suffix != ".ipynb":
        load(path, structure=options.structure)  # A fault is better told here than on the wall.
        demand = constant_demand(options.demand)
        return write_model_notebook(folder, path, options.structure, demand)
    if options.structure is not None or options.demand is not None:
        raise ModelError("--structure and --demand go with a model file. Name one, or drop them.")
    if path.suffix and path.is_file():
        return _checked_notebook(path)
    lesson = None if options.subject is None else find_lesson(options.subject)
    copy_course(folder)  # Lessons may write files.
    return folder / lesson.name if lesson else write_contents(folder, notebooks())


def _checked_notebook(path: Path) -> Path:
    import nbformat

    try:
        # On an invalid notebook Voilà would keep the browser waiting for ever.
        nbformat.validate(nbformat.reader.reads(path.read_bytes()), relax_add_props=True)
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise ModelError(
            f"{path} is not a valid notebook. Save it again from JupyterLab."
        ) from error
    return path.resolve()
