#!/usr/bin/env python3
"""Set up mssteach in `.venv` and run it. This needs nothing but Python 3.11 or later.

python3 run.py lab         open the lessons in JupyterLab
python3 run.py test        run every test but those of other front ends
python3 run.py quick       run the tests of the mathematics, in one to two minutes
python3 run.py front-ends  try the panels on Colab's versions, Notebook 7 and Firefox
python3 run.py lint        run ruff and mypy
python3 run.py refresh     run the lessons and store their outputs
python3 run.py look DIR    take screenshots of panels

Any other command goes to mssteach itself: try `python3 run.py --help`.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")

# The cells of one lesson must go to one process, and loadscope sees to that.
PYTEST = "pytest --numprocesses auto --maxprocesses 4 --dist loadscope"
QUICK = ["model", "chains", "structures", "solver", "analysis", "papers", "figures"]
QUICK += ["test_against_the_whole_chain.py", "test_architecture.py"]

# For each developer's command: the extras that it needs, and the modules that it runs.
TOOLS = {
    "test": ("[test]", [f"{PYTEST} --nbval --nbval-current-env"]),
    "quick": ("[test]", [" tests/".join([f"{PYTEST} mssteach", *QUICK])]),
    "front-ends": ("", ["tools.front_ends"]),
    "lint": ("[test,lint]", ["ruff check", "ruff format --check", "mypy"]),
    "refresh": ("[test]", ["tools.refresh"]),
    "look": ("[test]", ["tools.look"]),
    "benchmark": ("[test]", ["benchmarks"]),
}


def install(extras: str) -> None:
    """Install once, and again when the requirements change or the folder moves."""
    wanted = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    stamp = ENVIRONMENT / f"installed{extras}-{hashlib.sha256(wanted).hexdigest()[:12]}"
    if stamp.exists():
        return
    print(f"Setting up {ENVIRONMENT}. The first time takes a few minutes.", file=sys.stderr)
    if not any(PROGRAMS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--editable", f".{extras}"]
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip says why above. Mend that and run this again.")
    stamp.touch()


def run(command: "list[str]", folder: Path) -> int:
    path = {"PATH": f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"}
    process = subprocess.Popen([PYTHON, "-m", *command], cwd=folder, env=os.environ | path)
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            pass  # Ctrl-C reaches the program too, and it decides when to stop.


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"mssteach needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    if sys.argv[1] not in TOOLS:
        install("")
        return run(["mssteach", *sys.argv[1:]], Path.cwd())
    extras, modules = TOOLS[sys.argv[1]]
    install(extras)
    return max(run([*module.split(), *sys.argv[2:]], ROOT) for module in modules)


if __name__ == "__main__":
    sys.exit(main())
