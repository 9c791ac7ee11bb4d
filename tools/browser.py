"""A real JupyterLab on loopback, driven through Chromium, for tests, pictures and timings."""

import ast
import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

from playwright.sync_api import Browser, Error, Locator, Page, ViewportSize, sync_playwright

NOTEBOOK = "jupyterapp.shell.currentWidget"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "docmanager-extension/plugin": {"autosave": False},
}


def find_chromium() -> str | None:
    """The browser named by MSSTEACH_CHROMIUM, or else one on the PATH."""
    names = [os.environ.get("MSSTEACH_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    path = find_chromium()
    if path is None:
        raise SystemExit("Chromium is needed: install it, or set MSSTEACH_CHROMIUM to its path.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", *QUIET])
        try:
            yield browser
        finally:
            browser.close()


def new_page(browser: Browser, width: int = 1280, height: int = 720, touch: bool = False) -> Page:
    page = browser.new_page(viewport={"width": width, "height": height}, has_touch=touch)
    page.set_default_timeout(180_000)
    return page


def page_errors(page: Page) -> list[str]:
    """A list that gets the stack of each error that the page's scripts throw from now on."""
    stacks: list[str] = []
    # The `site` extra installs this extension, which throws in any JupyterLab but JupyterLite.
    other = "/lab/extensions/@jupyterlite/pyodide-kernel-extension/"

    def note(error: Error) -> None:
        if other not in (stack := error.stack or error.message):
            stacks.append(stack)

    page.on("pageerror", note)
    return stacks


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(command: Sequence[str], address: str, **environment: str) -> Iterator[None]:
    """Run a server, with Jupyter settings of its own, from when `address` answers."""
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile("w+") as log:
        for name in ("JUPYTER_CONFIG", "JUPYTER_DATA", "JUPYTER_RUNTIME", "JUPYTERLAB_WORKSPACES"):
            environment[f"{name}_DIR"] = str(Path(home, name))
        environment |= {"IPYTHONDIR": home, "JUPYTERLAB_SETTINGS_DIR": home}
        for plugin, values in SETTINGS.items():
            path = Path(home, "@jupyterlab", f"{plugin}.jupyterlab-settings")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(values))
        server = subprocess.Popen(command, env=os.environ | environment, stdout=log, stderr=log)
        try:
            deadline = time.monotonic() + 120
            while not _answers(address):
                if server.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"The server did not start:\n{log.read()}")
                time.sleep(0.2)
            yield
        finally:
            server.terminate()
            try:
                server.wait(20)
            except subprocess.TimeoutExpired:
                server.kill()


def _answers(address: str) -> bool:
    try:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            address, timeout=5
        ).close()
    except OSError as error:
        return hasattr(error, "code")
    return True


@contextmanager
def jupyter_lab(folder: Path) -> Iterator[str]:
    """Serve a folder. Yields an address with `{}` in the place of a notebook's name."""
    port, token = free_port(), secrets.token_hex(16)
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--expose-app-in-browser"]
    command += ["--ip=127.0.0.1", f"--port={port}", f"--ServerApp.root_dir={folder}"]
    command += ["--allow-root", "--LabApp.extension_manager=readonly", "--port-retries=0"]
    with serving(command, f"http://127.0.0.1:{port}/api", JUPYTER_TOKEN=token):
        yield f"http://127.0.0.1:{port}/lab/tree/{{}}?reset&token={token}"


def write_notebook(path: Path, *cells: str) -> None:
    """A notebook with these cells of code."""
    empty = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    content = [{**empty, "id": f"{path.stem}-{i}", "source": code} for i, code in enumerate(cells)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    notebook = {"cells": content, "metadata": kernel, "nbformat": 4, "nbformat_minor": 5}
    path.write_text(json.dumps(notebook))


def open_notebook(page: Page, address: str, name: str) -> None:
    page.goto(address.format(quote(name)))
    wait_for_notebook(page, name)


def wait_for_notebook(page: Page, name: str) -> None:
    page.wait_for_function(
        f"name => window.jupyterapp && {NOTEBOOK}?.context?.path === name && "
        f"{NOTEBOOK}.sessionContext.session?.kernel?.status === 'idle'",
        arg=name,
    )
    page.locator("#jupyterlab-splash").wait_for(state="detached")


def command(page: Page, name: str, **arguments: Any) -> None:
    """Run a JupyterLab command, such as "notebook:run-all-cells", to its end."""
    page.evaluate("async ([a, b]) => {await jupyterapp.commands.execute(a, b)}", [name, arguments])


def run_all(page: Page) -> list[dict[str, Any]]:
    """Run the open notebook and return its cells. An error in any cell is raised."""
    command(page, "notebook:run-all-cells")
    cells = page.evaluate(f"{NOTEBOOK}.model.toJSON().cells")
    for cell in cells:
        for output in cell.get("outputs", ()):
            if output["output_type"] == "error" or output.get("name") == "stderr":
                problem = output.get("text") or f"{output['ename']}: {output['evalue']}"
                raise RuntimeError(f"{problem}\nin the cell:\n{cell['source']}")
    return cells


def in_kernel(page: Page, expression: str) -> Any:
    """The value of a Python expression in the open notebook's kernel; it must suit JSON."""
    reply = page.evaluate(
        f"""async value => (await {NOTEBOOK}.sessionContext.session.kernel.requestExecute(
            {{code: '', silent: true, user_expressions: {{value}}}}).done).content""",
        f"__import__('json').dumps({expression})",
    )["user_expressions"]["value"]
    if reply["status"] != "ok":
        raise RuntimeError(f"{expression}: {reply['evalue']}")
    return json.loads(ast.literal_eval(reply["data"]["text/plain"]))


def kernel_megabytes(page: Page, field: str = "VmHWM", process: object = "self") -> float:
    """The kernel's peak memory, or with "VmRSS" its present memory. Linux only."""
    status = in_kernel(page, f"__import__('pathlib').Path('/proc/{process}/status').read_text()")
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6


def close_notebook(page: Page) -> None:
    """Stop the notebook's kernel and close the page."""
    page.evaluate(f"async () => {{await {NOTEBOOK}.sessionContext.shutdown()}}")
    page.context.close()


def panel_cells(cells: Sequence[dict[str, Any]]) -> list[int]:
    """The numbers of the cells that show a widget."""
    return [
        index
        for index, cell in enumerate(cells)
        if any(
            "widget-view" in kind for out in cell.get("outputs", ()) for kind in out.get("data", ())
        )
    ]


def show_cell(page: Page, index: int) -> Locator:
    """Scroll a cell's output into view, and return the cell."""
    page.evaluate(f"async i => {{await {NOTEBOOK}.content.scrollToItem(i).catch(() => 0)}}", index)
    cell = page.locator(f'.jp-NotebookPanel:visible .jp-Cell[data-windowed-list-index="{index}"]')
    cell.locator(".jp-OutputArea").evaluate("area => area.scrollIntoView({block: 'center'})")
    return cell


def show_panel(page: Page, index: int, seconds: float = 0.5) -> Locator:
    """Scroll to the first panel or plot in a cell, and return it once it is drawn."""
    panel = show_cell(page, index).locator(".mss-panel, .mss-figure").first
    panel.wait_for()
    settle(panel, seconds)
    panel.evaluate("panel => panel.scrollIntoView({block: 'center'})")
    return panel


def each_tab(panel: Locator) -> Iterator[str]:
    """Show each of a panel's tabs in turn, and give its name. A plot counts as one tab."""
    tabs = panel.locator(".mss-tabs:visible button").all()
    tabs.sort(key=lambda tab: "mod-active" not in str(tab.get_attribute("class")))
    yield tabs[0].inner_text() if tabs else ""
    for tab in tabs[1:]:
        tab.click()
        settle(panel, 0.3)
        yield tab.inner_text()


def use_theme(page: Page, name: str) -> None:
    """Change JupyterLab's theme to "Dark" or "Light". The server keeps it for later pages."""
    command(page, "apputils:change-theme", theme=f"JupyterLab {name}")
    page.wait_for_function("name => document.body.dataset.jpThemeName?.endsWith(name)", arg=name)
    page.locator("#jupyterlab-splash").wait_for(state="detached")


@contextmanager
def dark_theme(page: Page) -> Iterator[None]:
    use_theme(page, "Dark")
    try:
        yield
    finally:
        use_theme(page, "Light")


def resize(page: Page, size: ViewportSize) -> None:
    """Give JupyterLab a small screen, and close the file browser as its reader would."""
    page.evaluate("jupyterapp.shell.collapseLeft()")
    page.set_viewport_size(size)


def settle(panel: Locator, seconds: float = 0.5) -> None:
    """Wait until the kernel is idle, slow work is done, and the panel has stopped changing."""
    panel.evaluate(
        """async (panel, seconds) => {
            const pause = () => new Promise(resolve => setTimeout(resolve, 100));
            const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
            const waiting = '.mss-busy, .mss-graph[data-pending], .mss-views:empty';
            const deadline = Date.now() + 170000;
            for (let calm = 0, before; calm < 10 * seconds; await pause()) {
                if (Date.now() > deadline) throw Error('The panel never settled');
                const busy = kernel?.status === 'busy' || panel.querySelector(waiting);
                calm = !busy && panel.innerHTML === before ? calm + 1 : 0;
                before = panel.innerHTML;
            }
        }""",
        seconds,
    )


def drag(panel: Locator, slider: Locator, share: float, release: bool = True) -> None:
    """Drag a `.mss-slider` with the mouse to a share of its length."""
    handle = slider.locator(".noUi-handle")
    handle.hover()
    track, mouse = slider.locator(".noUi-base").bounding_box(), panel.page.mouse
    assert track is not None
    mouse.down()
    mouse.move(track["x"] + share * track["width"], track["y"] + track["height"] / 2, steps=12)
    if release:
        mouse.up()
    settle(panel)


def slider(panel: Locator, name: str) -> Locator:
    """The row of the slider with this name."""
    return panel.locator(".mss-slider").filter(has=panel.page.get_by_text(name, exact=True))


def plotted(panel: Locator) -> dict[str, Any]:
    """The data and the axis ranges of the panel's first plot, as plotly.js drew them."""
    return panel.locator(".mss-graph").first.evaluate(
        """graph => ({data: graph.data, ranges: Object.fromEntries(Object.entries(graph._fullLayout)
            .filter(([key]) => /^[xy]axis/.test(key)).map(([key, axis]) => [key, axis.range]))})"""
    )
