"""A private folder that is removed afterwards, even if its files are let go a little late."""

import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PATIENCE = 5.0  # Seconds.


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Windows cannot remove what an ending kernel or a virus scanner has open, so try again.

    There `TemporaryDirectory` can end in a `RecursionError`, even when told to ignore errors.
    """
    folder = Path(tempfile.mkdtemp(prefix="mssteach-"))
    try:
        yield folder
    finally:
        deadline = time.monotonic() + PATIENCE
        shutil.rmtree(folder, ignore_errors=True)
        while folder.exists() and time.monotonic() < deadline:
            time.sleep(0.1)
            shutil.rmtree(folder, ignore_errors=True)
        if folder.exists():
            print(f"mssteach: warning: {folder} is still in use. Delete it later.", file=sys.stderr)
