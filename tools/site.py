"""A built site on loopback, in a browser that can reach nothing else."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page

from tools.browser import NOTEBOOK


@dataclass
class Host:
    """`served` has each file that was sent, and `refused` each request for another host."""

    address: str = ""
    served: list[Path] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)

    @property
    def megabytes(self) -> float:
        return sum(path.stat().st_size for path in self.served) / 1e6


@contextmanager
def hosting(folder: Path) -> Iterator[Host]:
    """A plain web host, with no headers of its own. It is also a proxy that refuses all."""
    host = Host()

    class Handler(SimpleHTTPRequestHandler):
        def do_CONNECT(self) -> None:
            if "autofill" not in self.path:  # Chromium's own question about any form.
                host.refused.append(self.path)
            self.send_error(403)

        def do_GET(self) -> None:
            with suppress(ConnectionError):
                super().do_GET() if self.path.startswith("/") else self.do_CONNECT()

        def copyfile(self, source: Any, target: Any) -> None:
            host.served.append(Path(source.name))
            super().copyfile(source, target)

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        host.address = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield host
        finally:
            server.shutdown()


def isolated_page(browser: Browser, host: Host, **options: Any) -> Page:
    """A 1280×720 page with an empty cache, which sends all else to the host's proxy."""
    options = {"viewport": {"width": 1280, "height": 720}} | options
    context = browser.new_context(proxy={"server": host.address, "bypass": "127.0.0.1"}, **options)
    context.set_default_timeout(180_000)
    return context.new_page()


def wait_for_lesson(page: Page) -> None:
    """Until a student could press Run all, which is before Python has started."""
    page.wait_for_function(f"window.jupyterapp && {NOTEBOOK}?.sessionContext?.session?.kernel")
