"""In CI a skipped test fails, so that a missing browser cannot pass for a green run."""

import os
from collections.abc import Generator
from typing import Any

import pytest

# Tests run in several processes, which would fight over the cores with threads of their own.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# No test, and no kernel that one starts, reads or writes a student's record unless it asks to.
os.environ["MSSTEACH_PROGRESS"] = ""

# These need environments of their own, which `run.py front-ends` makes.
collect_ignore = ["tests/front_ends"]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport() -> Generator[None, Any, Any]:
    return _failing_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report() -> Generator[None, Any, Any]:
    return _failing_if_skipped((yield))


def _failing_if_skipped(report: Any) -> Any:
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Nothing may skip in CI: {report.longrepr}"
    return report
