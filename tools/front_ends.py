"""Try the panels on other front ends, each in a new environment that is then thrown away."""

import argparse
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).parent.parent
TESTS = ROOT / "tests/front_ends"
COLAB = str(TESTS / "colab.txt")
PROJECT = ["--editable", ".[test]"]

# For each front end, the arguments of one `pip install` after another.
INSTALLS = {
    "colab": [["--requirement", COLAB], ["--constraint", COLAB, *PROJECT]],
    "notebook7": [["notebook>=7,<8", *PROJECT]],
    "firefox": [["marionette-driver", *PROJECT]],
}


def passes(name: str, more: list[str]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        print(f"Setting up an environment for {name}. It takes a few minutes.", flush=True)
        venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        programs = Path(folder, "Scripts" if os.name == "nt" else "bin")
        path = {"PATH": f"{programs}{os.pathsep}{os.environ.get('PATH', '')}"}
        commands = [["pip", "install", "--quiet", *packages] for packages in INSTALLS[name]]
        commands.append(
            ["pytest", "--nbval", "--nbval-current-env", TESTS / f"test_{name}.py", *more]
        )
        return all(
            subprocess.call([programs / "python", "-m", *command], cwd=ROOT, env=os.environ | path)
            == 0
            for command in commands
        )


def main() -> int:
    parser = argparse.ArgumentParser(prog="run.py front-ends", description=__doc__)
    parser.add_argument("name", nargs="?", choices=INSTALLS, help="default: all")
    parser.add_argument("more", nargs=argparse.REMAINDER, help="for pytest, such as more tests")
    options = parser.parse_args()
    names = [options.name] if options.name else list(INSTALLS)
    if "colab" in names and sys.version_info >= (3, 13):
        parser.error("Colab's NumPy needs Python 3.11 or 3.12. Use one, or name another front end.")
    outcomes = {name: passes(name, options.more) for name in names}
    for name, passed in outcomes.items():
        print(f"{name}: {'passed' if passed else 'FAILED'}")
    return 0 if all(outcomes.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
