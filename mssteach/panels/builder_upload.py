"""The builder's Upload button, which is the same on ipywidgets 7 and 8."""

from typing import Any

import ipywidgets
import traitlets


class UploadButton(ipywidgets.FileUpload):
    """`value` lists the chosen files, each with its "name" and "content".

    The page decides how files arrive, whatever the kernel has: Colab pairs version 8 on the page
    with 7 in the kernel.
    """

    value = traitlets.Any(()).tag(sync=True, echo_update=False)

    def set_state(self, sync_data: dict[str, Any]) -> None:
        if "metadata" in sync_data:  # Version 7 sends names and contents apart.
            self.send_state(set(sync_data) & set(self.keys))  # This empties the button again.
            files = zip(sync_data["metadata"], sync_data["data"], strict=True)
            sync_data = {"value": [about | {"content": content} for about, content in files]}
        super().set_state(sync_data)
