"""Open an address that holds a token in the browser, and show the token to no other user.

Other users can read a browser's command line. Jupyter therefore hands over a private file, which
a browser in a snap or a Flatpak, or on the Windows side of WSL, cannot read. Any of them can reach
this computer's ports. So the browser gets the address of a redirect that works once.
"""

import os
import secrets
import threading
import time
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer

LOOPBACK = "127.0.0.1"
PATIENCE = 120.0  # Seconds, for a browser that starts slowly.
SOCKET_TABLES = (Path("/proc/net/tcp"), Path("/proc/net/tcp6"))


def open_privately(address: str, browse: Callable[[str], object] = webbrowser.open) -> None:
    """Send the browser to the address. It returns at once, though `browse` may not."""
    ticket, spent = f"/{secrets.token_hex(24)}", threading.Lock()

    class Redirect(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if (
                secrets.compare_digest(self.path.encode(), ticket.encode())
                and not _is_another_user(self.client_address[1], port)
                and time.monotonic() < deadline
                and spent.acquire(blocking=False)
            ):
                self.send_response(HTTPStatus.FOUND)
                self.send_header("Location", address)
                self.send_header("Cache-Control", "no-store")
                self.end_headers()
            else:
                self.send_error(HTTPStatus.FORBIDDEN, "Open the address that the terminal shows")

        def handle(self) -> None:
            with suppress(ConnectionError):  # Browsers open spare connections, and drop them.
                super().handle()

        def log_message(self, *_: object) -> None:
            pass

    def wait() -> None:
        with server:
            while time.monotonic() < deadline:
                server.handle_request()

    server = ThreadingTCPServer((LOOPBACK, 0), Redirect)
    server.daemon_threads, server.timeout = True, 1
    port, deadline = server.server_address[1], time.monotonic() + PATIENCE
    threading.Thread(target=wait, daemon=True).start()
    threading.Thread(target=browse, args=[f"http://{LOOPBACK}:{port}{ticket}"], daemon=True).start()


def _is_another_user(client_port: int, server_port: int) -> bool:
    """Whether Linux lists the caller as someone else's, who may have read the ticket first.

    Root can read the token anyway, and may be relaying for a browser outside, as in WSL.
    """
    ports = [f"{client_port:04X}", f"{server_port:04X}"]
    for table in SOCKET_TABLES:
        with suppress(OSError):
            for fields in map(str.split, table.read_text("ascii").splitlines()[1:]):
                ends, owner = [end[-4:] for end in fields[1:3]], int(fields[7])
                if ends == ports and owner not in (0, os.geteuid()):
                    return True
    return False
