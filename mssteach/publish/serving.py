"""A Voilà server for one folder of notebooks, open only to this computer and to a token."""

import asyncio
import logging
import mimetypes
import os
import secrets
import signal
import sys
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server import DEFAULT_STATIC_FILES_PATH
from jupyter_server.auth.login import LoginFormHandler
from jupyter_server.base.handlers import JupyterHandler
from nbformat import NotebookNode
from tornado.ioloop import PeriodicCallback
from tornado.web import HTTPError, RequestHandler, StaticFileHandler
from traitlets.config import Config
from voila.app import Voila

from mssteach.publish.opening import LOOPBACK, open_privately
from mssteach.publish.scratch import scratch_folder

# Ctrl+C, `kill`, a terminal that is closed, and Ctrl+Break on Windows.
_STOPS = [one for one in signal.Signals if one.name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")]


class _ThisPython(KernelSpecManager):
    """Knows no installed kernel, so notebooks run on the Python that has this package."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _Guard(JupyterHandler):
    """Lets a request through only with the token, or with the cookie that the token earned."""

    async def prepare(self) -> None:  # type: ignore[override]
        await super().prepare()
        if self.current_user is None and not self._finished:
            raise HTTPError(403)

    def write_error(self, status_code: int, **details: Any) -> None:
        RequestHandler.write_error(self, status_code, **details)  # Voilà cannot render Jupyter's.


class _Server(Voila):
    """Voilà with every route guarded, and with an end that is the same on every system."""

    _stopping = False

    def init_handlers(self) -> list[tuple[Any, ...]]:
        """Voilà asks for no token on its files, templates, themes and extensions."""
        # The guard forbids the browser to guess a type, and Windows may have these two wrong.
        mimetypes.add_type("text/javascript", ".js")
        mimetypes.add_type("text/css", ".css")
        login_styles = r"/voila/static/((?:style|logo)/[\w.-]+|favicon\.ico)"
        routes: list[tuple[Any, ...]] = [
            (login_styles, StaticFileHandler, {"path": DEFAULT_STATIC_FILES_PATH})
        ]
        for pattern, handler, *arguments in super().init_handlers():
            if not issubclass(handler, LoginFormHandler):
                handler = type(handler.__name__, (_Guard, handler), {})
            routes.append((pattern, handler, *arguments))
        return routes

    def _pass_on(self, pipe: int) -> None:
        """Show the kernels' messages until the end, when one that is busy gives a traceback."""
        with open(pipe, encoding="utf-8", errors="backslashreplace") as lines:
            for line in lines:
                if not self._stopping:
                    print(line, end="", file=sys.stderr)

    def listen(self) -> None:
        """A signal only leaves a note, so that it never breaks into other work.

        On Windows no signal wakes the event loop that Voilà chooses. The timer does.
        """
        reader, writer = os.pipe()
        self.kernel_manager.start_kernel = partial(self.kernel_manager.start_kernel, stderr=writer)
        threading.Thread(target=self._pass_on, args=[reader], daemon=True).start()
        for stop in _STOPS:
            if signal.getsignal(stop) != signal.SIG_IGN:
                signal.signal(stop, lambda *_: setattr(self, "_stopping", True))

        def look() -> None:
            if self._stopping:
                timer.stop()
                self.ioloop.stop()

        timer = PeriodicCallback(look, 200)
        timer.start()
        super().listen()

    def stop(self) -> None:
        """Voilà would remove the kernels' folder first, and leave them running if that failed."""
        for stop in _STOPS:
            signal.signal(stop, signal.SIG_IGN)  # A second Ctrl+C must not cut the tidying short.
        logging.disable()  # A page that is still being made would report its kernel's death.
        self.ioloop.run_sync(self._end_kernels)

    async def _end_kernels(self) -> None:
        await self.kernel_manager.shutdown_all()
        for task in (others := asyncio.all_tasks() - {asyncio.current_task()}):
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)


def serve(
    first: Path,
    prepare: Callable[[NotebookNode], NotebookNode],
    *,
    port: int,
    theme: str,
    open_browser: bool,
) -> None:
    """Serve the folder of the notebook `first` until interrupted, each notebook as prepared."""
    token = secrets.token_hex(24)

    class Server(_Server):
        def launch_browser(self) -> None:
            """Voilà calls this once it has found a free port."""
            address = f"{self.connection_url}voila/render/{quote(first.name)}?token={token}"
            print(f"Open this address, and press Ctrl+C here to stop:\n{address}", flush=True)
            if open_browser:
                open_privately(address)

    def hook(_request: object, notebook: NotebookNode, cwd: str) -> NotebookNode:
        return prepare(notebook)

    config = Config()
    config.VoilaConfiguration.update(
        strip_sources=True,
        theme=theme,
        prelaunch_hook=hook,
        kernel_spec_manager_class=_ThisPython,
        allow_template_override="NO",
        file_allowlist=[r".*\.(png|jpe?g|gif|svg|webp)"],
    )
    # Voilà's page asks another site for a style sheet, and would wait for it in a room offline.
    policy = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline' blob: data:"
    with scratch_folder() as private:
        server = Server(
            config=config,
            config_file_paths=[str(private)],  # So that no stray voila.json opens the server up.
            connection_dir_root=str(private),
            root_dir=str(first.parent),
            ip=LOOPBACK,
            port=port,
            token=token,
            log_level="ERROR",
            tornado_settings={
                "allow_remote_access": False,
                "headers": {"Content-Security-Policy": policy},
            },
        )
        server.initialize([])
        server.start()
