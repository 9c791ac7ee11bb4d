"""`project`: a student's own files, the checks of the steps, and the page to hand in."""

import base64
import re
import shutil
import tempfile
import weakref
from pathlib import Path

from mssteach.figures.pages import page, typeset
from mssteach.figures.style import verdict_html
from mssteach.figures.text import typeset_html_text
from mssteach.files.storage import decode, read_file, write_file
from mssteach.model.checks import ModelError
from mssteach.teaching.project.case import Case, case_of
from mssteach.teaching.project.handed_out import BLANK, brief, folder_name, hand_out
from mssteach.teaching.project.steps import checked_step
from mssteach.teaching.question_html import markdown_html
from mssteach.teaching.record import read_record
from mssteach.teaching.tasks import Report

MOST_WORDS = 300

_FIGURE = re.compile(r'<img src="figure\.png"')
_PAGE_STYLE = """
main { max-width: 46rem; }
h1 { font-size: 1.4em; }
h2 { margin-top: 0.8em; font-size: 1.1em; }
p { margin: 0.4em 0; }
img { display: block; max-height: 80mm; margin: auto; }
@page { margin: 16mm; }
@media print { main { max-width: none; padding: 0; font-size: 10pt; line-height: 1.35; } }
"""


class Project:
    """Shows the manager's letter. `folder` holds the student's files."""

    folder: Path

    def __init__(self, case: Case, folder: Path | None) -> None:
        self._case, self._is_practice = case, folder is None
        self.folder = folder or Path(tempfile.mkdtemp(prefix="mssteach-practice-"))
        if self._is_practice:
            weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        hand_out(case, self.folder)

    def check(self, step: str, answer: object) -> Report:
        """Check the "log", "rates", "hours", "ranking" or "costs", and give no answer away."""
        return checked_step(self._case, step, answer)

    def page(self) -> Report:
        """Join `recommendation.md` and `figure.png` into `recommendation.html`, to hand in."""
        if not (self.folder / "figure.png").exists():
            advice = 'Save it with figure.save(project.folder / "figure.png").'
            return Report("unfinished", "The page: there is no figure yet.", hint=advice)
        path = self.folder / "recommendation.html"
        try:
            text = decode(read_file(self.folder / "recommendation.md"))
            picture = base64.b64encode(read_file(self.folder / "figure.png").content).decode()
            body = typeset(markdown_html(text))
            if fault := _page_fault(text, body):
                return Report("wrong", "✗ The page: not yet.", hint=fault)
            body = _FIGURE.sub(f'<img src="data:image/png;base64,{picture}"', body)
            body = body.replace(' alt=""', ' alt="The figure that supports the recommendation"')
            body += f'<p class="note">Student number {typeset_html_text(self._case.number)}</p>'
            write_file(path, page("Recommendation", body, style=_PAGE_STYLE).encode())
        except ModelError as error:
            return Report("wrong", "✗ The page: not yet.", hint=str(error))
        advice = (
            "Open it in a browser, read it once more, and print it or hand it in. "
            "If this notebook runs on a web site, download the page first."
        )
        return Report(
            "right", f"✓ The page is written: {self.folder.name}/{path.name}", hint=advice
        )

    def __repr__(self) -> str:
        if self._is_practice:
            return (
                "No student number yet, so this is only a sample. Give yours to get your own files."
            )
        return (
            f"The works of student number {self._case.number}. Its files are in {self.folder.name}."
        )

    def _repr_html_(self) -> str:
        return verdict_html(f"<b>{typeset_html_text(repr(self))}</b>") + markdown_html(
            brief(self._case)
        )


def project(seed: int | str | None = None) -> Project:
    """The project of a student number: by default, the one that was typed into an exercise.

    Its files go in the folder `project-NUMBER`. A file that is there already is left as it is.
    """
    if seed is None and not (seed := read_record().number.strip()):
        return Project(case_of(0), None)
    case = case_of(seed)
    return Project(case, Path(folder_name(case.number)).absolute())


def _page_fault(text: str, body: str) -> str:
    if blanks := len(re.findall(f"{BLANK}+", text)):
        return f"Fill in each {BLANK} in recommendation.md, and save it. Blanks left: {blanks}."
    if not _FIGURE.search(body):
        return "Put the line ![](figure.png) back in recommendation.md, where the figure belongs."
    if (words := len(re.findall(r"\S*\w\S*", text))) > MOST_WORDS:
        return f"It has {words:,} words, and one page holds {MOST_WORDS}. Cut what is not needed."
    return ""
