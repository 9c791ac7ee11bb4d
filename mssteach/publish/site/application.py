"""JupyterLite, with the lessons and only the extensions that they use."""

import json
import os
import shutil
import subprocess
import sys
from importlib import import_module, metadata
from pathlib import Path

import nbformat

from mssteach.model.checks import ModelError
from mssteach.publish.course import course_files, lesson_folder
from mssteach.publish.scratch import scratch_folder

# Each distribution that brings a part of the page, and the name of its extension.
EXTENSIONS = {
    "jupyterlite-pyodide-kernel": "pyodide-kernel-extension",
    "jupyterlab-widgets": "jupyterlab-manager",
    "anywidget": "anywidget",
}
KERNEL = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
RUN_ALL = {"name": "run-all", "command": "mssteach:run-all", "rank": 1}
PAGE = {
    "appName": "mssteach",
    "exposeAppInBrowser": True,  # For the tests.
    "showLoadingIndicator": True,
    # It would put a folder's name in the address, which a plain host could not serve on a reload.
    "disabledExtensions": ["@jupyter-notebook/application-extension:tree-updater"],
    "litePluginSettings": {
        "@jupyterlite/pyodide-kernel-extension:kernel": {
            "pyodideUrl": "./runtime/start.js",
            # The kernel would install each of these in turn, but start.js has seen to them.
            "loadPyodideOptions": {
                "packages": [
                    *("micropip", "piplite", "ipykernel", "comm", "pyodide-kernel"),
                    *("jedi", "ipython"),
                ]
            },
        }
    },
    "settingsOverrides": {
        "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 5},
        "@jupyterlab/notebook-extension:panel": {"toolbar": [RUN_ALL]},
    },
}
WELCOME = (
    "Press **Run all** above to start. Python runs in this browser, and takes a little while to "
    "load. Your work is kept in this browser alone: **File ▸ Download** gives you a copy."
)


def check_installed() -> None:
    for name in ("jupyterlite_core", "jupyterlite_pyodide_kernel"):
        try:
            import_module(name)
        except ImportError:
            raise ModelError(
                f"The site needs JupyterLite, and {name} is not installed. Install mssteach with "
                'its extra "site": in a clone, pip install ".[site]".'
            ) from None


def extension_folder(distribution: str) -> Path:
    ending = (EXTENSIONS[distribution], "package.json")
    for file in metadata.files(distribution) or ():
        if "share" in file.parts and file.parts[-2:] == ending:
            return Path(file.locate()).resolve().parent
    raise ModelError(f"{distribution} is installed without its extension. Install it again.")


def write_application(folder: Path) -> None:
    with scratch_folder() as plan:
        _write_lessons(plan / "files")
        extensions = [*map(extension_folder, EXTENSIONS), _write_extension(plan / "extension")]
        page = {"jupyter-lite-schema-version": 0, "jupyter-config-data": PAGE}
        build = {
            "output_dir": str(folder),
            "apps": ["notebooks", "tree", "edit", "lab"],
            "federated_extensions": list(map(str, extensions)),
            "ignore_sys_prefix": True,
            "no_sourcemaps": True,
        }
        (plan / "jupyter-lite.json").write_text(json.dumps(page), encoding="utf-8")
        settings = json.dumps({"LiteBuildConfig": build})
        (plan / "jupyter_lite_config.json").write_text(settings, encoding="utf-8")
        _run_builder(plan)


def _write_extension(folder: Path) -> Path:
    built = {"load": "extension.js", "extension": "./extension"}
    about = {"name": "mssteach", "version": metadata.version("mssteach")}
    folder.mkdir()
    (folder / "package.json").write_bytes(
        json.dumps(about | {"jupyterlab": {"_build": built}}).encode()
    )
    shutil.copyfile(Path(__file__).with_name("extension.js"), folder / "extension.js")
    return folder


def _write_lessons(folder: Path) -> None:
    """Without their outputs, in which a panel's picture would pass for a panel that hangs."""
    for original in course_files():
        path = folder / original.relative_to(lesson_folder())
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix != ".ipynb":
            shutil.copyfile(original, path)
            continue
        notebook = nbformat.read(original, as_version=4)
        notebook.metadata.kernelspec = KERNEL
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        for cell in code:
            cell.update(outputs=[], execution_count=None)
            cell.metadata.trusted = True  # Or the page would call an empty lesson "Not Trusted".
        if code:
            notebook.cells.insert(0, nbformat.v4.new_markdown_cell(WELCOME, id="welcome"))
        path.write_text(json.dumps(notebook, indent=1), encoding="utf-8")  # nbformat drops trust.


def _run_builder(plan: Path) -> None:
    """The user's settings for other JupyterLite sites have no say."""
    environment = {key: text for key, text in os.environ.items() if "JUPYTERLITE" not in key}
    environment |= {"JUPYTER_NO_CONFIG": "1", "PYTHONUTF8": "1"}
    command = [sys.executable, "-m", "jupyterlite_core", "build"]
    done = subprocess.run(command, cwd=plan, env=environment, capture_output=True)
    if done.returncode:
        lines = (done.stdout + done.stderr).decode(errors="replace").strip().splitlines()
        raise ModelError(f"JupyterLite could not build the site: {' '.join(lines[-3:])}")
