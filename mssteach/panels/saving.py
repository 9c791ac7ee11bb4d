"""The button that downloads a panel's plots and their numbers, as one zip file."""

import base64
import io
import json
import re
import zipfile
from collections.abc import Callable
from typing import Any

import anywidget

from mssteach.figures.numbers import plotted_numbers
from mssteach.files.results import csv_bytes
from mssteach.panels.views import asset, script


class SaveButton(anywidget.AnyWidget):
    """`subject()` gives the words that the files are named after."""

    _esm = script(asset("download.js") + asset("saving.js"))

    def __init__(self, subject: Callable[[], str]) -> None:
        super().__init__()
        self._subject = subject
        self.add_class("mss-save")
        self.on_msg(_pack)


def _pack(button: SaveButton, message: dict[str, Any], _buffers: object) -> None:
    """The numbers are those that the browser drew, though the kernel may have moved on since."""
    name = "-".join(re.findall(r"[^\W_]+", button._subject().lower()))[:50].strip("-") or "plot"
    plots, packed = message["plots"], io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, plot in enumerate(plots, 1):
            stem = f"{name}-{number}" if len(plots) > 1 else name
            archive.writestr(f"{stem}.png", base64.b64decode(plot["png"]))
            archive.writestr(f"{stem}.svg", plot["svg"])
            archive.writestr(f"{stem}.csv", csv_bytes(*plotted_numbers(json.loads(plot["figure"]))))
    button.send({"ticket": message["ticket"], "name": f"{name}.zip"}, [packed.getvalue()])
