"""The Python packages that the site ships: this environment's own, less what no lesson uses."""

import zipfile
from collections.abc import Iterator
from fnmatch import fnmatch
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from mssteach.model.checks import ModelError

PYTHON = "3.14"
IN_BROWSER = {
    "sys_platform": "emscripten",
    "platform_system": "Emscripten",
    "platform_machine": "wasm32",
    "os_name": "posix",
    "python_version": PYTHON,
    "python_full_version": f"{PYTHON}.0",
    "extra": "",
}
FROM_PYODIDE = ("numpy", "scipy", "matplotlib", "micropip")  # Built for the browser.
FOR_A_SERVER = ("jupyterlab-widgets", "widgetsnbextension")
# Older ones cannot run on Pyodide's Python, or cannot talk to JupyterLite's page.
OLDEST = ("ipython>=9", "ipywidgets>=8.1")
LEFT_OUT = (
    *("../*", "*.pyc", "*.so", "*.pyd", "*.pth", "*.map", "*/RECORD", "*/direct_url.json"),
    *("*/tests/*", "*/labextension/*", "*/nbextension/*"),
    *("mssteach/lessons/*", "mssteach/publish/*", "mssteach/cli/*"),
    *("plotly/package_data/datasets/*", "plotly/package_data/widgetbundle.js"),
    *("jedi/third_party/django-stubs/*", "jedi/third_party/typeshed/stubs/*"),
)
PLOTLY_SCRIPT = "plotly/package_data/plotly.min.js"


class Package(NamedTuple):
    """`files` maps each name in the archive to where the file is now."""

    name: str
    files: dict[str, Path]

    @property
    def imports(self) -> list[str]:
        tops = (name.removesuffix("/__init__.py").removesuffix(".py") for name in self.files)
        return sorted(filter(str.isidentifier, tops))

    def write(self, path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for name, file in sorted(self.files.items()):
                archive.write(file, name)


def shipped_packages() -> Iterator[Package]:
    """mssteach and all that it needs in a browser. Of plotly, a panel needs only the script."""
    for name, distribution in _needed().items():
        files = {file.as_posix(): Path(file.locate()) for file in distribution.files or ()}
        if name == "mssteach":  # An editable installation does not list the source.
            source = Path(__file__).parents[2]
            files |= {
                path.relative_to(source.parent).as_posix(): path for path in source.rglob("*")
            }
        package = Package(name, {key: path for key, path in files.items() if _is_used(key, path)})
        if not package.imports:
            raise ModelError(f"{name} does not list its files. Install it again, with pip.")
        if PLOTLY_SCRIPT in package.files:
            yield Package("plotly-script", {PLOTLY_SCRIPT: package.files.pop(PLOTLY_SCRIPT)})
        yield package


def _needed() -> dict[str, metadata.Distribution]:
    found: dict[str, metadata.Distribution] = {}
    wanted = [Requirement(text) for text in ("mssteach", *OLDEST)]
    for requirement in wanted:
        name, marker = canonicalize_name(requirement.name), requirement.marker
        if name in (*found, *FROM_PYODIDE, *FOR_A_SERVER):
            continue
        if marker is None or marker.evaluate(IN_BROWSER):
            found[name] = _installed(requirement)
            wanted += map(Requirement, found[name].requires or ())
    return found


def _installed(requirement: Requirement) -> metadata.Distribution:
    for distribution in metadata.distributions(name=requirement.name):
        if requirement.specifier.contains(distribution.version, prereleases=True):
            return distribution
    wanted = f"{requirement.name}{requirement.specifier}"
    raise ModelError(f'The site needs {wanted} in this environment: pip install "{wanted}".')


def _is_used(name: str, path: Path) -> bool:
    return path.is_file() and not any(fnmatch(name, pattern) for pattern in LEFT_OUT)
