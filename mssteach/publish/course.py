"""Where the lessons are: inside the installed package, or beside it in a checkout."""

from pathlib import Path

from mssteach.model.checks import ModelError


def lesson_folder() -> Path:
    package = Path(__file__).resolve().parent.parent
    shipped = package / "lessons"
    return shipped if shipped.is_dir() else package.parent / "notebooks"


def lessons() -> list[Path]:
    """The notebooks, in the order of the course."""
    return sorted(lesson_folder().glob("[0-9][0-9]-*.ipynb"))


def notebooks() -> list[Path]:
    """The lessons, and then the glossary."""
    return [*lessons(), *lesson_folder().glob("glossary.ipynb")]


def course_files() -> list[Path]:
    """All that a student is given."""
    return [*notebooks(), *sorted(filter(Path.is_file, lesson_folder().glob("data/[!.]*")))]


def find_lesson(name: str) -> Path:
    """The lesson with this number or name: "3", "03" or "03-combined-method"."""
    wanted = name.strip().removesuffix(".ipynb").zfill(2)
    for lesson in lessons():
        if wanted in (lesson.stem, lesson.stem[:2], lesson.stem[3:]):
            return lesson
    choices = ", ".join(lesson.stem for lesson in lessons())
    raise ModelError(f"There is no lesson {name!r}. Choose from {choices}.")
