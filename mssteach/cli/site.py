"""`mssteach site` builds the course as a static site, whose lessons run in the browser."""

import argparse
import os
from pathlib import Path

from mssteach.cli import Commands


def add_parser(commands: Commands) -> argparse.ArgumentParser:
    summary = "build a site for any web host, where the lessons run in the browser"
    parser = commands.add_parser("site", help=summary, description=f"B{summary[1:]}.")
    parser.add_argument(
        "folder", type=Path, metavar="FOLDER", help="a new folder, or one that this command made"
    )
    parser.add_argument(
        "--pyodide",
        metavar="URL|FOLDER",
        help="where Python for the browser comes from; with a folder, the site needs no other "
        "host (default: Pyodide's own distribution, which each browser fetches)",
    )
    return parser


def run(options: argparse.Namespace) -> int:
    from mssteach.publish.site.building import build_site

    folder = Path(os.path.expanduser(options.folder))
    build_site(folder, options.pyodide)
    print(f"The site is in {folder}. Put it on a web host. To try it here, run")
    print(f'python -m http.server --bind 127.0.0.1 --directory "{folder}"')
    return 0
