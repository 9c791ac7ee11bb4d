"""The panel that every front end opens: one pump, whose availability has a closed form."""

import secrets
import sys
from contextlib import contextmanager

import numpy as np
import pytest

from tools import browser

FAILURE, REPAIR = 7, 100
PUMP = f"import mssteach as mss\npump = mss.Component('pump', [0, 5], {FAILURE}, {REPAIR})"
EXPLORER = "(panel := mss.explore(pump, demand=5))"
SLIDER = "pump λ₁₀"


def availability(failure, times):
    total = failure + REPAIR
    return (REPAIR + failure * np.exp(-total * np.array(times))) / total


def assert_plotted(traces, failure):
    curves = [trace for trace in traces if trace.get("meta") == "A(t)"]
    assert curves
    for curve in curves:
        assert curve["y"] == pytest.approx(availability(failure, curve["x"]), abs=1e-9)


@contextmanager
def jupyter_notebook(folder, *options):
    """As `browser.jupyter_lab`, for whichever Jupyter Notebook is installed."""
    port, token = browser.free_port(), secrets.token_hex(16)
    command = [sys.executable, "-m", "notebook", "--no-browser", "--allow-root", *options]
    command += ["--ip=127.0.0.1", f"--port={port}", "--port-retries=0", f"--notebook-dir={folder}"]
    with browser.serving(command, f"http://127.0.0.1:{port}/api", JUPYTER_TOKEN=token):
        yield f"http://127.0.0.1:{port}/notebooks/{{}}?token={token}"
