"""The files that a student is given. Like the cases, the data in them may never change."""

import hashlib
import os
import re
from datetime import datetime, timedelta
from pathlib import Path

from mssteach.files.storage import write_file
from mssteach.model.checks import ModelError
from mssteach.teaching.project.case import YEAR, Case

COLUMNS = {"unit": "Machine", "component": "Kind", "time": "Stopped", "end": "Running again"}
OBSERVED = ("01/01/2024", "01/01/2026")
BLANK = "____"

RECOMMENDATION = f"""\
# Recommendation to the manager of the gravel works

**We recommend** {BLANK}. That costs {BLANK} euros a year in all, against {BLANK} for the
next best choice, which is {BLANK}.

## Why

Today the works can expect to be short for {BLANK} hours a year. The machine that matters most
is {BLANK}, because {BLANK}.

![](figure.png)

The figure shows {BLANK}.

## How sure we are

With a probability of 90%, the long-run mean lies between {BLANK} and {BLANK} hours short a year.
We would choose otherwise if {BLANK}.

## What we did to the data, and what we assumed

In the log we {BLANK}. The model assumes {BLANK}.
"""


def brief(case: Case) -> str:
    """The manager's letter, in Markdown."""
    stages = "\n".join(
        f"| {kind} | {machines} | {capacity} |"
        for kind, (machines, capacity) in case.stages.items()
    )
    gives = {"nothing": "the works as it is", "service": "every repair takes half as long"}
    offers = "\n".join(
        f"| {offer} | {gives.get(offer, f'one more {offer}, like the others')} | {price:,} |"
        for offer, price in case.prices.items()
    )
    return f"""\
All our gravel is crushed, then screened, then washed. The machines of one kind share the work.
Each gives its full capacity or nothing, and has a fitter of its own. We keep no stock.

| Kind | Machines | Capacity of each (t/h) |
|---|--:|--:|
{stages}

For each hour in which we cannot meet the load, we pay a penalty of **{case.penalty} euros**.
Planned work is agreed with the customers, and costs no penalty. We can take one of these offers.
**Which should it be?**

| Offer | What we get | Price (euros a year) |
|---|---|--:|
{offers}
"""


def log_text(case: Case) -> str:
    lines = [
        "Gravel works: stoppage book",
        "Kept from 1 January 2024 to the end of 31 December 2025",
        ",".join([*COLUMNS.values(), "Remark"]),
    ]
    for machine, kind, start, end, cause in case.rows:
        lines.append(f"{machine},{kind},{_date(start)},{_date(end) if end else ''},{cause}")
    return "\n".join(lines) + "\n"


def load_text(case: Case) -> str:
    rows = "".join(f"{level},{hours}\n" for level, hours in case.load)
    return f"Gravel works: orders in a usual year\nLoad (t/h),Hours\n{rows}Total,{YEAR}\n"


def folder_name(number: str) -> str:
    """A name that every file system takes, and that no other number gets.

    >>> folder_name("s1234567"), folder_name("2025/17")
    ('project-s1234567', 'project-2025-17.7bb743d6')
    """
    safe = re.sub("[^a-z0-9_-]", "-", number)[:40]
    digest = hashlib.sha256(number.encode(errors="backslashreplace")).hexdigest()[:8]
    return f"project-{safe}" + f".{digest}" * (safe != number)


def hand_out(case: Case, folder: Path) -> None:
    """Write each file that is missing. One that is there may hold the student's work."""
    texts = {
        "brief.md": brief(case),
        "outages.csv": log_text(case),
        "load.csv": load_text(case),
        "recommendation.md": RECOMMENDATION,
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ModelError(
            f"The folder {folder} cannot be made: {str(error.strerror).lower()}. Work in a folder "
            "that you may write to, and that has no file of this name."
        ) from None
    for name, text in texts.items():
        if not os.path.lexists(folder / name):
            write_file(folder / name, text.encode())


def _date(hours: int) -> str:
    return f"{datetime(2024, 1, 1) + timedelta(hours=hours):%d/%m/%Y %H:%M}"
