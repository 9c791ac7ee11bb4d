"""A private folder that is removed afterwards, even if its files are let go a little late."""

import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PATIENCE = 5.0  # Seconds.


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Windows cannot remove what an ending kernel or a virus scanner has open, so try again."""
    scratch = tempfile.TemporaryDirectory(prefix="mssteach-", ignore_cleanup_errors=True)
    folder = Path(scratch.name)
    try:
        yield folder
    finally:
        deadline = time.monotonic() + PATIENCE
        scratch.cleanup()
        while folder.exists() and time.monotonic() < deadline:
            time.sleep(0.1)
            scratch.cleanup()
        if folder.exists():
            print(f"mssteach: warning: {folder} is still in use. Delete it later.", file=sys.stderr)
