"""`present` and `lab` as real processes: who gets in, how the browser starts, and how they end."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from urllib.parse import urlsplit

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tools.browser import free_port

LAUNCH = """
import signal, sys
from mssteach.cli import main
for stop in (signal.SIGINT, signal.SIGHUP):  # As in a terminal, whatever started the tests.
    signal.signal(stop, signal.default_int_handler if stop == signal.SIGINT else signal.SIG_DFL)
sys.exit(main())
"""

# On Windows Ctrl+C arrives in a thread of its own, and wakes no `select`. And a file cannot be
# removed while a kernel has it open, or for a moment afterwards.
AS_WINDOWS = """
import _thread, os, threading, time
def console():
    while os.read(0, 1):
        _thread.interrupt_main()
threading.Thread(target=console, daemon=True).start()
unlink, tried = os.unlink, {}
def unlink_unless_held(path, **more):
    if os.path.basename(path) == "held" and time.time() < tried.setdefault(path, time.time()) + 1:
        raise PermissionError(13, "The file is being used by another process")
    unlink(path, **more)
os.unlink = unlink_unless_held
"""

KERNEL = """
import ipykernel, os, pathlib
pathlib.Path(ipykernel.get_connection_file()).with_name("held").touch()
pathlib.Path("draft").write_text(str(os.getpid()))
os.rename("draft", "kernel")
"""


@contextmanager
def running(folder, *arguments, before=""):
    """The command, with a temporary folder of its own and a browser that notes its arguments."""
    (folder / "temporary").mkdir()
    browser = folder / "browser"
    browser.write_text(f'#!/bin/sh\necho "$@" > "{folder}/d" && mv "{folder}/d" "{folder}/opened"')
    browser.chmod(0o700)
    environment = os.environ | {"BROWSER": str(browser), "TMPDIR": str(folder / "temporary")}
    for name in ("IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR"):
        environment[name] = str(folder / "settings")
    command = [sys.executable, "-c", before + LAUNCH, *arguments, f"--port={free_port()}"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, cwd=folder, env=environment, text=True, **pipes) as server:
        try:
            yield server
        finally:
            server.terminate()
            with suppress(subprocess.TimeoutExpired):
                server.wait(20)
            server.kill()


def when_written(path):
    deadline = time.monotonic() + 90
    while not path.exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    return path.read_text().strip()


def printed_address(server):
    return next(line.strip() for line in server.stdout if line.startswith("http"))


def ask(address, method="GET", **headers):
    parts = urlsplit(address)
    assert (parts.scheme, parts.hostname) in [("http", "127.0.0.1"), ("http", "localhost")]
    connection = HTTPConnection(parts.netloc, timeout=120)
    connection.request(method, f"{parts.path}?{parts.query}".rstrip("?"), headers=headers)
    return connection.getresponse()


def own_notebook(folder, *cells):
    nbformat.write(new_notebook(cells=[new_code_cell(cell) for cell in cells]), folder / "a.ipynb")
    return "a.ipynb"


def test_no_route_answers_without_the_token(tmp_path):
    settings = "settings/voila/templates/mine/static/secret.css"
    for name in ("marks.png", "exam/answers.svg", "photo.jpeg", settings):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("private")
    there = ["files/marks.png", "files/exam/answers.svg", "files/photo.jpeg", "tree", "tree/exam"]
    there += ["templates/mine/static/secret.css", "templates/lab/static/voila.js", "api/contents"]
    there += ["static/voila.js", "labextensions/anywidget/package.json", "render/a.ipynb"]
    there += ["api/themes/@jupyterlab/theme-light-extension/index.css"]
    kernel = "/api/kernels/1-2-3-4-5"
    others = ["/voila/files/absent.png", "/voila/render/marks.png", kernel, f"{kernel}/channels"]
    with running(tmp_path, "present", own_notebook(tmp_path), "--no-browser") as server:
        address = urlsplit(printed_address(server))
        site, there = f"http://{address.netloc}", ["/", *(f"/voila/{path}" for path in there)]
        for path in [*there, *others, "/voila/api/shutdown/1-2-3-4-5"]:
            for method, query in [("GET", ""), ("HEAD", ""), ("POST", ""), ("GET", "?token=0")]:
                reply = ask(site + path + query, method)
                to_login = reply.getheader("Location", "").startswith("/login")
                assert reply.status == 403 or to_login, (method, path, reply.status)
                assert b"private" not in reply.read()
        for path in ("/login", "/voila/static/style/index.css", "/voila/static/logo/logo.png"):
            assert ask(site + path).status == 200
        cookie = ask(f"{site}/voila/api/contents?{address.query}").getheader("Set-Cookie")
        cookie = cookie.partition(";")[0]
        for path in there:
            assert ask(site + path, Cookie=cookie).status == 200, path
        assert ask(f"{site}/voila/files/marks.png", Cookie=cookie).read() == b"private"
        assert ask(f"{site}/voila/files/a.ipynb", Cookie=cookie).status == 403
        server.terminate()
        assert "Traceback" not in server.stderr.read()


@pytest.mark.parametrize("arguments", [["present", "03"], ["lab"]], ids=lambda words: words[0])
def test_the_browser_gets_no_file_and_no_lasting_secret(tmp_path, arguments):
    with running(tmp_path, *arguments):
        handed = when_written(tmp_path / "opened")
        address = urlsplit(ask(handed).getheader("Location"))
        assert ask(handed).status == 403
        assert address.path.endswith(("/03-combined-method.ipynb", "/lab/tree/00-tour.ipynb"))
        assert address.query.removeprefix("token=") not in handed
        contents = address._replace(path="/voila" * (len(arguments) - 1) + "/api/contents")
        assert ask(contents.geturl()).status == 200
        ticket = handed.rpartition("/")[2]
        assert ask(contents._replace(query=f"token={ticket}").geturl()).status == 403


@pytest.mark.parametrize(
    ("stop", "last_cell"),
    [("windows", "1"), (signal.SIGINT, "while True: pass"), (signal.SIGHUP, "1")],
    ids=["as on Windows", "while a cell runs", "terminal closed"],
)
def test_present_ends_its_kernels_and_leaves_nothing(tmp_path, stop, last_cell):
    arguments = ["present", own_notebook(tmp_path, KERNEL, last_cell), "--no-browser"]
    with running(tmp_path, *arguments, before=AS_WINDOWS) as server:
        page = ask(printed_address(server))
        kernel = int(when_written(tmp_path / "kernel"))
        if last_cell == "1":
            page.read()
        time.sleep(0.5)
        for _ in range(3):  # An impatient lecturer.
            if stop == "windows":
                os.write(server.stdin.fileno(), b"\n")
            else:
                server.send_signal(stop)
            time.sleep(0.25)
        assert server.wait(20) == 0
        with pytest.raises(ProcessLookupError):
            os.kill(kernel, 0)
        told = server.stderr.read()
        assert "Traceback" not in told and "Error" not in told, told
    assert list((tmp_path / "temporary").iterdir()) == []
