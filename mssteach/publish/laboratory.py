"""JupyterLab in this process, where it gets Ctrl+C itself, opened as any browser can follow."""

import webbrowser
from functools import partial

from jupyter_server import serverapp
from jupyter_server.utils import url_path_join
from jupyterlab.labapp import LabApp
from tornado.httputil import url_concat

from mssteach.publish.opening import open_privately


class ServerApp(serverapp.ServerApp):
    """It keeps the name, by which Jupyter finds its flags and the user's settings."""

    def launch_browser(self) -> None:
        try:
            browser = webbrowser.get(self.browser or None)
        except webbrowser.Error:
            self.log.warning("No browser was found. Open the address yourself.")
            return
        address = url_path_join(self.connection_url, self.default_url.removeprefix(self.base_url))
        if token := self.identity_provider.token:
            address = url_concat(address, {"token": token})
        open_privately(address, partial(browser.open, new=self.webbrowser_open_new))


def run_jupyterlab(arguments: list[str]) -> None:
    """Do as `jupyter lab` does with these arguments."""
    LabApp.serverapp_class = ServerApp
    LabApp.launch_instance(arguments)
