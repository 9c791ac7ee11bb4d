import subprocess
import sys
from types import SimpleNamespace

import IPython
import IPython.display
import nbformat
import pytest

from mssteach import progress


@pytest.fixture
def shown(monkeypatch):
    """What a notebook would be sent, if all work were long."""
    sent = []

    def display(data, **_):
        sent.append(data)
        return SimpleNamespace(update=display)

    monkeypatch.setattr(IPython, "get_ipython", lambda: SimpleNamespace(kernel=None))
    monkeypatch.setattr(IPython.display, "display", display)
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    return sent


def test_one_bar_serves_nested_loops_and_goes_away(shown):
    def inner(n):
        return sum(progress.each("inner", abs, [n, -n]))

    assert progress.each("a <b>", inner, [1, 2]) == [2, 4]
    assert shown[0] == shown[-1] == progress.BLANK
    assert {one["text/html"][:20] for one in shown[1:-1]} == {"a &lt;b&gt; <progres"}


def test_an_error_takes_the_bar_away(shown):
    with pytest.raises(ZeroDivisionError):
        progress.each("dividing", lambda n: 1 / n, [1, 0])
    assert len(shown) > 2 and shown[-1] == progress.BLANK


def test_a_panel_s_watcher_and_short_work_show_no_bar(shown, monkeypatch):
    seen = []
    with progress.watching(seen.append):
        progress.each("watched", abs, [1, 2])
    monkeypatch.setattr(progress, "QUIET_SECONDS", 60)
    progress.each("short", abs, [1, 2])
    assert (seen, shown) == ([0, 0.5], [])


def test_a_bar_does_not_upset_nbval(tmp_path):
    """The stored output is that of a machine too quick for a bar."""
    source = "from mssteach import progress\nprogress.QUIET_SECONDS = 0\n"
    output = nbformat.v4.new_output("execute_result", {"text/plain": "[1]"}, execution_count=1)
    cell = nbformat.v4.new_code_cell(f"{source}progress.each('x', abs, [-1])", outputs=[output])
    cell.execution_count = 1
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "bar.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "bar.ipynb"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "1 passed" in run.stdout, run.stdout
