"""A Voilà server for one folder of notebooks, open only to this computer and to a token."""

import html
import secrets
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from jupyter_client.kernelspec import KernelSpecManager
from nbformat import NotebookNode
from traitlets.config import Config
from voila.app import Voila

LOOPBACK = "127.0.0.1"


class _ThisPython(KernelSpecManager):
    """Knows no installed kernel, so notebooks run on the Python that has this package."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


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

    class Server(Voila):
        def launch_browser(self) -> None:
            """Voilà calls this once it has found a free port."""
            address = f"{self.connection_url}voila/render/{quote(first.name)}?token={token}"
            print(f"Open this address, and press Ctrl+C here to stop:\n{address}", flush=True)
            if open_browser:
                _open(address, Path(private))

    def hook(_request: object, notebook: NotebookNode, cwd: str) -> NotebookNode:
        return prepare(notebook)

    config = Config()
    config.VoilaConfiguration.update(
        strip_sources=True,
        theme=theme,
        prelaunch_hook=hook,
        kernel_spec_manager_class=_ThisPython,
        allow_template_override="NO",
    )
    # Voilà's page asks another site for a style sheet, and would wait for it in a room offline.
    policy = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline' blob: data:"
    with tempfile.TemporaryDirectory() as private:
        server = Server(
            config=config,
            config_file_paths=[private],  # So that no stray voila.json opens the server up.
            connection_dir_root=private,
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


def _open(address: str, private: Path) -> None:
    """Go by way of a private file, since other users can read a browser's command line."""
    page = private / "open.html"
    page.write_text(f'<meta http-equiv="refresh" content="0;url={html.escape(address)}">')
    threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()
